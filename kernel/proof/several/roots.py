"""The kernel method in one variable z, with the other catalytic variables carried along.

The atoms that have z are solved for by linear algebra. Each becomes N/D, where N and D are polynomials in z. A factor K
of D that is monic in z at x = 0 has a small factor P, whose coefficients are new unknowns. Then P divides N, and the
coefficients of the remainder are linear equations for the sections, in which z no longer occurs.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mpoly

from gf.algebra.linear import solve_linear
from gf.algebra.ratio import Ratio, collect, variables_of
from gf.expansion.system import Atom
from gf.record import record
from kernel.proof.chain import Rejected, require
from kernel.proof.several.forms import VARIABLES, Form, Quotient, Symbols, X, plain
from kernel.proof.several.satisfied import Satisfied


@record
class Kernel:
    """A polynomial K, with the small factor P = z^d - the sum of roots[i] z^i. Without `roots`, P is K up to a unit."""

    polynomial: fmpq_mpoly
    variable: int
    roots: tuple[str, ...]

    def start(self) -> Form:
        """K at x = 0, made monic in z."""
        return Form.of(self.polynomial.subs({0: 0}) / self._scale())

    def definitions(self) -> dict[Atom, Form]:
        """With K = start + x L, the equations P = start + x (L mod P). They have a solution, for which P divides K."""
        rest = (Form.of(self.polynomial / self._scale()) - self.start()).over(X)
        parts = (self.start() + Form.of(X) * _remainder(rest, self.modulus(), self.variable)).coefficients(
            self.variable
        )
        return {root: Form() - parts.get(i, Form()) for i, root in enumerate(self._unknowns())}

    def modulus(self) -> Form:
        z, degree = VARIABLES[self.variable], max(self.start().coefficients(self.variable))
        if not self.roots:
            require(degree == self.polynomial.degrees()[self.variable], "a kernel has roots that are not small")
            return Form.of(self.polynomial)
        require(degree == len(set(self.roots)) == len(self.roots), "a small factor has the wrong degree")
        return Form.of(z**degree) - Form.sum(Form.of(root) * Form.of(z**i) for i, root in enumerate(self._unknowns()))

    def conditions(self, member: Quotient) -> list[Form]:
        """Forms that vanish: the coefficients of z^0, z^1, ... in N modulo P^m, where K^m divides D."""
        free = all(self.variable not in variables_of(*atom.arguments) for atom in member.atoms())
        require(free, "the kernel's variable is left in the arguments of an unknown")
        modulus, rest = Form.of(1), member.bottom.content()
        while (rest % self.polynomial).is_zero():
            modulus, rest = modulus * self.modulus(), rest / self.polynomial
        parts = _remainder(member.top, modulus, self.variable).coefficients(self.variable)
        return [parts.get(i, Form()) for i in range(max(modulus.coefficients(self.variable)))]

    def _unknowns(self) -> list[Atom]:
        size = 1 + max(variables_of(self.polynomial, X) - {self.variable})
        require(0 < size <= self.variable, "the variable of a kernel is not its last")
        return [plain(name, size) for name in self.roots]

    def _scale(self) -> fmpq_mpoly:
        parts = collect(self.polynomial.subs({0: 0}), [self.variable])
        degree = max(parts, default=(0,))
        require(degree[0] > 0 and parts[degree].is_constant(), "a kernel is not monic in its variable at x = 0")
        return parts[degree]


Condition = tuple[int, int, int]
"""The places of a kernel, of a member, and of a coefficient in the remainder."""


@record
class RootStep:
    """An equation for `section`: a sum of multiples of forms that vanish, each a condition or an atom's own equation.

    `members` are the atoms that have z.
    """

    members: tuple[Atom, ...]
    multiples: tuple[tuple[Condition | Atom, Form], ...]
    section: Atom

    def equation(self, system: Satisfied, kernels: Sequence[Kernel], solved: Sequence[Quotient]) -> Quotient:
        """The system has the roots of the kernels among its unknowns, and `solved` is the solution for the members."""

        def vanishing(origin: Condition | Atom) -> Form:
            if isinstance(origin, Atom):
                return system.residual(origin)
            kernel, member, place = origin
            try:
                return kernels[kernel].conditions(solved[member])[place]
            except IndexError:
                raise Rejected("a kernel does not give the condition that is used") from None

        for _, multiplier in self.multiples:
            system.require_series(multiplier)
        return Form.sum(times * vanishing(origin) for origin, times in self.multiples).solved_for(self.section)


def solution(system: Satisfied, members: Sequence[Atom]) -> list[Quotient]:
    """Of their own equations, by Cramer's rule. The determinant is not 0, so its factors may be cancelled."""
    require(members, "a kernel belongs to no unknown")
    relations = list(map(system.residual, members))
    symbols = Symbols([*members, *(atom for relation in relations for atom in relation.atoms())])
    positions, polynomials = [symbols.positions[atom] for atom in members], list(map(symbols.polynomial, relations))
    matrix = [[polynomial.derivative(i) for i in positions] for polynomial in polynomials]
    require(not any(variables_of(*row).intersection(positions) for row in matrix), "a system is not linear")
    try:
        determinant, [tops] = solve_linear(matrix, [[-p.subs(dict.fromkeys(positions, 0)) for p in polynomials]])
    except ZeroDivisionError:
        raise Rejected("a linear system is singular") from None
    require(system.is_nonzero(symbols.form(determinant)), "a linear system is singular")
    return [symbols.quotient(Ratio.of(top, determinant)) for top in tops]


def _remainder(form: Form, modulus: Form, variable: int) -> Form:
    """Of the form times a power of the leading coefficient of the modulus."""
    degree, leading = max(modulus.coefficients(variable).items())
    while (top := max((parts := form.coefficients(variable)), default=-1)) >= degree:
        form = form * leading - modulus * parts[top] * Form.of(VARIABLES[variable] ** (top - degree))
    return form
