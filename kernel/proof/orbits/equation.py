"""One linear equation A(y,z) = N + x * (the sum of c(y,z) A(p) over points p), and combinations of its images.

The coefficients of A are polynomials, so A has a value in Q(y,z)[[x]] at any pair of rational functions, and the
equation holds there wherever its own coefficients are defined.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

from flint import fmpq_mpoly

from gf.algebra.ratio import Ratio, evaluate, rational_ring
from gf.errors import OutOfReach
from gf.expansion.explicit import explicit_values, is_series
from gf.expansion.system import Atom, System
from gf.record import record
from kernel.proof.chain import require

RING = rational_ring(["x", "y", "y2"])  # That of a system with two catalytic variables.
X, Y, Z = 0, 1, 2
x, y, z = (Ratio.of(variable) for variable in RING.gens())
ZERO, ONE = x - x, x / x

Point = tuple[Ratio, Ratio]
Form = list[tuple[Point, Ratio]]  # The sum of weight * A(point).


def at(value: Ratio, point: Point, size: Ratio = x) -> Ratio:
    """With the point for (y, z), and `size` for x. Raises ZeroDivisionError at a pole."""
    return evaluate(value.numerator, [size, *point]) / evaluate(value.denominator, [size, *point])


def moved(point: Point, place: Point) -> Point:
    return at(point[0], place), at(point[1], place)


def collected(terms: Iterable[tuple[Point, Ratio]]) -> Form:
    """With each point once, and no weight 0."""
    sums: dict[str, tuple[Point, Ratio]] = {}
    for point, weight in terms:
        sums[repr(point)] = point, weight + sums.get(repr(point), (point, ZERO))[1]
    return [(point, weight) for point, weight in sums.values() if weight != ZERO]


def root_of(factor: fmpq_mpoly, variable: int) -> Ratio:
    """Of a polynomial of degree 1 in this variable."""
    return Ratio.of(-factor.subs({variable: 0}), factor.derivative(variable))


@record
class KernelEquation:
    """The wanted series is `offset` + `scale` * A(`target`), where the first two are rational in x."""

    name: str
    constant: Ratio
    terms: Form
    offset: Ratio
    scale: Ratio
    target: Point

    @classmethod
    def of(cls, system: System) -> KernelEquation:
        """Raises OutOfReach unless the system has this form, apart from unknowns that are rational in x."""
        known = {name: v for name, v in explicit_values(system).items() if len(system.equations[name].variables) == 1}
        others = [name for name in system.equations if name not in known and name != system.wanted]
        if system.width != 3 or system.is_bivariate or len(others) != 1:
            raise OutOfReach("orbit sums cover one unknown with two catalytic variables")
        constant, terms = _linear(system, others[0], others[0], known)
        terms = [(point, weight / x) for point, weight in terms]
        offset, wanted = _linear(system, system.wanted, others[0], known)
        if any(X in weight.variables() for _, weight in terms) or len(wanted) != 1:
            raise OutOfReach("orbit sums cover steps of one level, and a series that is one value of the unknown")
        [(target, scale)] = wanted
        return cls(others[0], constant, terms, offset, scale, target)

    @property
    def steps(self) -> Ratio:
        """S, where 1 - x S is the kernel."""
        return sum((weight for point, weight in self.terms if point == (y, z)), ZERO)

    def divided(self, divisor: Ratio) -> KernelEquation:
        """The equation of A over a monomial. Raises Rejected unless its solution has polynomial coefficients.

        Then the monomial times that solution is A, since each coefficient of A follows from the one before.
        """
        terms = collected((point, weight * at(divisor, point) / divisor) for point, weight in self.terms)
        constant, failure = self.constant / divisor, "the equation is not seen to keep polynomials polynomials"
        require(is_series(constant), failure)
        common = reduce(lambda a, b: a * b / a.gcd(b), (weight.denominator for _, weight in terms), RING.constant(1))
        for factor, exponent in common.factor()[1]:
            require(exponent == 1 and 1 in factor.degrees(), failure)
            place = (y, root_of(factor, Z)) if factor.degrees()[Z] == 1 else (root_of(factor, Y), z)
            poles = ((moved(point, place), at(weight * Ratio.of(common), place)) for point, weight in terms)
            require(not collected(poles), failure)
        scale = self.scale * at(divisor, self.target)
        return KernelEquation(self.name, constant, terms, self.offset, scale, self.target)

    def combination(self, weights: Form, size: Ratio = x) -> tuple[Form, Ratio]:
        """Both sides of a combination of the equation at several places, with `size` for x in its coefficients."""
        left, right = list(weights), ZERO
        for place, weight in weights:
            left += [(moved(point, place), -size * weight * at(c, place)) for point, c in self.terms]
            right += weight * at(self.constant, place, size)
        return collected(left), right


def _linear(system: System, name: str, unknown: str, known: dict[str, Ratio]) -> tuple[Ratio, Form]:
    """The right side of an equation, as a part without the unknown and a form in it."""
    right, atoms = system.rights[name], system.atoms_of(name)
    used = {system.width + system.atoms.index(atom): atom for atom in atoms if atom.name == unknown}
    is_plain = all(_is_value(atom) if atom.name == unknown else atom == system.plain(atom.name) for atom in atoms)
    is_linear = all(sum(powers[i] for i in used) <= 1 for powers in right.numerator.monoms())
    if not is_plain or not is_linear or any(right.denominator.degrees()[i] > 0 for i in used):
        raise OutOfReach("orbit sums cover linear equations without derivatives")
    if any(atom.name != unknown and atom.name not in known for atom in atoms):
        raise OutOfReach("orbit sums cover one unknown with two catalytic variables")
    values = [x, y, z, *(known.get(atom.name, ZERO) for atom in system.atoms)]
    if (below := evaluate(right.denominator, values)) == ZERO:
        raise OutOfReach(f"the equation for {name} divides by zero")
    form = (
        (
            (Ratio.of(atom.arguments[Y]), Ratio.of(atom.arguments[Z])),
            evaluate(right.numerator.derivative(i), values) / below,
        )
        for i, atom in used.items()
    )
    return evaluate(right.numerator, values) / below, collected(form)


def _is_value(atom: Atom) -> bool:
    size, *point = atom.arguments
    return (
        len(point) == 2 and size == RING.gen(X) and not any(atom.derivatives) and all(p.degrees()[X] < 1 for p in point)
    )
