"""Equations with marks, solved near one number for each. docs/referees/marks.md gives the argument.

A mark t that every unknown passes on unchanged is a parameter. Put t = c + x^N s, for a number c, a new variable s and
a large N. Then t is a series like any section, and the proof for one catalytic variable applies: its congruences are
identities in t, and its first terms are those at t = c. The substitution is one to one, so the result holds for t.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce

from flint import fmpq_mpoly, fmpz_mpoly

from gf.algebra.marked import MarkedSeries, as_row, polynomial_ring
from gf.algebra.polynomial import primitive
from gf.algebra.ratio import collect, integral, rational_ring
from gf.errors import OutOfReach
from gf.expansion.solution import Expansion
from gf.expansion.system import System
from gf.problems.equations import Equation, Equations
from gf.problems.expression import Expression, Name, Unknown
from gf.problems.traversal import rebuilt
from kernel.proof import bivariate
from kernel.proof.chain import require
from kernel.proof.field import T, embed
from kernel.proof.reduction import Y
from kernel.proof.symbols import Section, is_composed
from kernel.proof.verification import Verified
from kernel.proof.witness import Witness

Places = Mapping[str, Sequence[int]]
"""For each unknown, the place of each mark among its variables, or 0 where it does not have that mark."""


def with_parameters(equations: Equations, places: Places) -> System:
    """The same equations, with the marks left out of all arguments."""
    count = len(places.get(equations.equations[-1].name, ()))
    marks = [f"#{j}" for j in range(count)]
    for equation in equations.equations:
        own = [place for place in places.get(equation.name, ()) if place]
        fits = len(places.get(equation.name, ())) == count > 0 and len(set(own)) == len(own)
        require(fits and set(own) <= {*range(len(equation.variables))}, f"the marks of {equation.name} are not placed")
    require(all(places[equations.equations[-1].name]), "the series lacks a mark")

    def others(name: str, entries: tuple) -> tuple:
        return tuple(entry for i, entry in enumerate(entries) if not i or i not in places[name])

    def changed(node: Expression, names: Mapping[str, str]) -> Expression:
        if isinstance(node, Name):
            return Name(names.get(node.name, node.name))
        node = rebuilt(node, lambda child: changed(child, names))
        if not isinstance(node, Unknown):
            return node
        for mark, place in zip(marks, places[node.name]):
            is_passed = node.arguments[place] == Name(mark) and not node.derivatives[place]
            require(not place or is_passed, f"a mark is not passed on to {node.name} as it is")
        return Unknown(node.name, others(node.name, node.derivatives), others(node.name, node.arguments))

    def without_marks(equation: Equation) -> Equation:
        names = {equation.variables[place]: mark for mark, place in zip(marks, places[equation.name]) if place}
        right = changed(equation.right, names)
        return Equation(equation.name, others(equation.name, equation.variables), right, equation.location)

    return System(Equations(tuple(map(without_marks, equations.equations))), marks=marks)


def is_ordinary(expansion: Expansion, numbers: Sequence[int]) -> bool:
    """Whether each divisor keeps its degree in y at these numbers, and so is not 0 there."""
    values = dict(zip(expansion.system.marks.values(), numbers, strict=True))
    return all(d.subs(values).degrees()[Y] == d.degrees()[Y] for d in expansion.divisors.values())


def doubtful_divisors(expansion: Expansion) -> dict[str, fmpq_mpoly]:
    """The factor in the marks alone of each divisor that has one. No other factor can put a mark in a denominator."""
    contents = {name: reduce(fmpq_mpoly.gcd, collect(d, [Y]).values()) for name, d in expansion.divisors.items()}
    return {name: content for name, content in contents.items() if not content.is_constant()}


class MarkedSolution:
    """Exists only where the witness is right for all values of the marks. `expansion` keeps them as variables."""

    def __init__(self, expansion: Expansion, numbers: Sequence[int], witness: Witness) -> None:
        self.expansion, self._witness, system = expansion, witness, expansion.system
        self._marks = list(system.marks.values())
        require(len(numbers) == len(self._marks), "there is not one number for each mark")
        require(is_ordinary(expansion, numbers), "a divisor loses its leading term at the numbers for the marks")
        expansion.wanted(1 + max(map(len, expansion.forced.values())))  # So no negative power of x is left.
        marked, generator = witness.marked, witness.generator.polynomial
        assert marked is not None
        there = marked.subs(dict(enumerate(numbers, 1))).project_to_context(generator.context())
        is_same = primitive(there) == generator and marked.degrees()[-1] == generator.degrees()[-1]
        require(is_same, "the generator has another polynomial at the numbers for the marks")
        self.verified = Verified(expansion.at(numbers), witness)
        for section in {Section.of(atom) for atom in system.atoms if is_composed(atom)}:
            assert section
            root = self._root(witness.composed[section.label], section)
            start = self.verified.field.series(self.verified.section(section), len(root.branch) + 1)
            agrees = start is not None and all(start[n] == row(*numbers) for n, row in enumerate(root.branch))
            require(agrees and root.divisor(*numbers), f"{section.label} may have a pole at the numbers for the marks")

    def require_polynomials(self) -> None:
        """So far the coefficients are rational in the marks. The first to have a pole has it at a zero of a content."""
        for name, content in doubtful_divisors(self.expansion).items():
            is_section = len(self.expansion.system.equations[name].variables) == 1
            if not is_section or not self._series(name).divisor.gcd(as_row(content, self._marks)).is_constant():
                raise OutOfReach(f"the coefficients of {name} are not shown to be polynomials in the marks")

    def series(self, places: Sequence[int]) -> MarkedSeries:
        """The one that is wanted, which has the marks at these places, and y at any other."""
        system = self.expansion.system
        if system.is_bivariate:
            polynomial, variables = bivariate.minimal_polynomial(self.verified), [Y, *self._marks]
        else:
            polynomial, variables = self._polynomial(Section(system.wanted)), self._marks
        order = [dict(zip(places, self._marks)).get(place, Y) for place in range(1, len(variables) + 1)]
        x, *marks, unknown = polynomial.context().gens()
        polynomial = primitive(polynomial.compose(x, *(marks[order.index(i)] for i in variables), unknown))
        wanted = system.plain(system.wanted)
        return MarkedSeries.starting(polynomial, lambda n: as_row(self.expansion.coefficient(wanted, n), order))

    def _series(self, name: str) -> MarkedSeries:
        return self._root(self._polynomial(Section(name)), Section(name))

    def _root(self, polynomial: fmpz_mpoly, section: Section) -> MarkedSeries:
        atom = section.atom(self.expansion.system)
        return MarkedSeries.starting(polynomial, lambda n: as_row(self.expansion.coefficient(atom, n), self._marks))

    def _polynomial(self, section: Section) -> fmpz_mpoly:
        """The norm of F - section is a power of its minimal polynomial, times a factor without F."""
        element, field = self._witness.sections[section.label], self.verified.field
        space = rational_ring([*field.ring.names()[1:], "F", "T"])
        parts = embed(element.numerator), embed(element.denominator) * field.polynomial.derivative(T), field.polynomial
        top, bottom, modulus = (part.project_to_context(space) for part in parts)
        norm = modulus.resultant(bottom * space.gens()[-2] - top, "T")
        [factor] = [factor for factor, _ in norm.factor()[1] if factor.degrees()[-2]]
        return primitive(integral(factor, polynomial_ring(len(self._marks))))
