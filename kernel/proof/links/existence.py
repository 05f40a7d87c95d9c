"""That equations with several catalytic variables have a solution whose coefficients are polynomials.

Those derived from a rule have one: its generating functions. Any other equation S = N/D must map series to series,
whatever the unknowns are, and contract. An unknown may be restricted to the multiples of a monomial for this.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from flint import fmpq_mpoly

from gf.algebra.graphs import blocks
from gf.algebra.ratio import variables_of
from gf.expansion.solution import Expansion
from gf.expansion.system import Atom, System, needed_for_last
from gf.problems.equations import Equation, Equations
from gf.problems.rule import Rule
from gf.record import record
from kernel.proof.chain import Rejected, expect, require
from kernel.proof.fields import field
from kernel.proof.problem import Problem
from kernel.proof.several.fields import read_numbers
from kernel.proof.several.forms import VARIABLES, Form
from kernel.proof.several.satisfied import Satisfied, right_side

Orders = Mapping[str, Sequence[int]]


@record
class Existence:
    """`orders` has the exponents of the catalytic variables in a monomial that divides an unknown, unless it is 1."""

    orders: Orders

    def follow(self, subject: object) -> Satisfied:
        problem = expect(subject, Problem)
        system, doubtful = needed_for_last(problem.equations()), in_doubt(problem)
        sizes = {equation.name: len(equation.variables) - 1 for equation in doubtful}
        require(all(len(row) == sizes.get(name) for name, row in self.orders.items()), "an order belongs to no unknown")
        alone = {equation.name: System(Equations((equation,))) for equation in doubtful}
        at_once = {name: _needed_at_once(single) for name, single in alone.items()}
        for name, *others in blocks(at_once):
            require(not others and name not in at_once[name], f"{name} depends on itself without a factor of x")
        for equation in doubtful:
            require(
                maps_series(equation, self.orders), f"a division in the equation for {equation.name} may not be exact"
            )
        if any(single.cancelled[name] for name, single in alone.items()):
            Expansion(System(system))  # It exists only if these divisors are not 0.
        return Satisfied(system)

    def as_json(self) -> dict[str, Any]:
        return {"kind": "existence", "orders": {name: list(row) for name, row in self.orders.items()}}


def read(data: Mapping[str, Any]) -> Existence:
    return Existence({name: read_numbers(row) for name, row in field(data, "orders", Mapping).items()})


def in_doubt(problem: Problem) -> list[Equation]:
    """The equations that are needed, and that no rule vouches for."""
    derived = problem.source_equations.equations if isinstance(problem.source, Rule) else ()
    names = {equation.name for equation in derived}
    return [equation for equation in needed_for_last(problem.equations()).equations if equation.name not in names]


def maps_series(equation: Equation, orders: Orders) -> bool:
    """Whether N/D is a multiple of its unknown's monomial whenever the other unknowns are multiples of theirs."""
    right = right_side(equation)
    divisor = right.bottom.content()
    for variable, order in enumerate(orders.get(equation.name, ()), 1):
        divisor *= VARIABLES[variable] ** order

    def kept(atom: Atom) -> Form:
        places = zip(atom.arguments[1:], atom.derivatives[1:], orders.get(atom.name, ()), strict=False)
        return Form() if any(point.is_zero() and taken < order for point, taken, order in places) else Form.of(atom)

    for factor, multiplicity in divisor.factor()[1]:
        if not _is_unit(factor):
            variable, zero = _zero_of(factor, equation)
            slopes = (right.top.derivative(variable, order) for order in range(multiplicity))
            if any(slope.substituted({variable: zero}).replaced(kept) for slope in slopes):
                return False
    return True


def _needed_at_once(system: System) -> set[str]:
    """The unknowns in N at x = 0. There, D must be free of atoms, and a constant once its content is divided out."""
    [equation] = system.equations.values()
    right, bottom = system.rights[equation.name], right_side(equation).bottom
    top, start = right.numerator.subs({0: 0}), right.denominator.subs({0: 0})
    content = bottom.content().subs({0: 0}).project_to_context(system.ring)
    is_unit = 0 != start * content.leading_coefficient() == content * start.leading_coefficient()
    require(is_unit, f"the denominator in the equation for {equation.name} may not be invertible")
    return {system.atoms[i - system.width].name for i in variables_of(top) if i >= system.width}


def _is_unit(factor: fmpq_mpoly) -> bool:
    start = factor.subs({0: 0})
    return bool(start.is_constant() and not start.is_zero())


def _zero_of(factor: fmpq_mpoly, equation: Equation) -> tuple[int, fmpq_mpoly]:
    """A catalytic variable v and a polynomial c without v, for a factor that is v - c up to a constant."""
    for variable in sorted(variables_of(factor) - {0}):
        if (slope := factor.derivative(variable)).is_constant():
            return variable, VARIABLES[variable] - factor / slope
    raise Rejected(f"a division in the equation for {equation.name} may not be exact")
