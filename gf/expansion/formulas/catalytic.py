"""The search for a well-founded form of rational relations with catalytic variables, such as a kernel equation.

The multiplier M is the inverse of the lowest terms in x of the Jacobian matrix: each equation is divided by the
coefficient that its unknown has at x = 0. Where that depends on the unknowns, their values at x = 0 are put in first.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from math import lcm

from flint import fmpq_mpoly

from gf.algebra.linear import solve_linear
from gf.algebra.polynomial import ring
from gf.algebra.ratio import Ratio, collect, integral, univariate, variables_of
from gf.errors import InputError, LimitError
from gf.expansion.formulas import choice
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.fixed_point import Multiplier, Start, fixed_point_system, has_first_values
from gf.expansion.formulas.puiseux.failures import no_solution
from gf.expansion.formulas.radicals import without_radicals
from gf.expansion.system import Atom, System, needed_for_last
from gf.expansion.terms import count_equations
from gf.problems.equations import Equation, Equations
from gf.problems.expression import Negative, Sum
from gf.problems.formula import Formula
from gf.problems.terms import Terms
from gf.record import record
from gf.syntax.formulas.parser import signatures_in
from gf.syntax.trees.calls.writing import with_plain_calls
from gf.syntax.trees.substitution import free_names

Values = Mapping[str, fmpq_mpoly]  # Of unknowns at x = 0.


@record
class WellFounded:
    """`remark` is for the user, where there may be other solutions."""

    start: Start
    multipliers: Mapping[str, Multiplier]
    system: Equations
    remark: str | None = None


def is_catalytic(formula: Formula) -> bool:
    """Whether a catalytic variable is left, once the definitions that only lend one are written out."""
    if not formula.catalytic:
        return False
    definitions = Definitions(formula := _prepared(formula, {}))
    sides = [formula.wanted, *(side for r in definitions.relations for side in (r.left, r.right))]
    return any(not free_names(side).isdisjoint(formula.catalytic) for side in sides)


def as_written(formula: Formula, start: Start) -> WellFounded | None:
    """With M = 1, if each unknown stands alone on the left and the system is then well-founded."""
    return _unmultiplied(_prepared(formula, start), start)


def _prepared(formula: Formula, start: Start) -> Formula:
    return with_plain_calls(formula, Definitions(formula, start).explicit)


def _unmultiplied(formula: Formula, start: Start) -> WellFounded | None:
    definitions = Definitions(formula)
    subjects = [definitions.subject(relation) for relation in definitions.relations]
    if sorted(map(str, subjects)) != sorted(definitions.names):
        return None
    one = ring("x").constant(1)
    with suppress(InputError):
        return _tried(formula, start, {str(name): Multiplier({i: one}, one) for i, name in enumerate(subjects)})
    return None


def well_founded(formula: Formula, first: Terms | None, known: Start) -> WellFounded:
    """`first` are terms of the wanted series, and `known` those of unknowns. Raises as `choice.choose` does."""
    formula = without_radicals(_prepared(formula, known))
    if found := _unmultiplied(formula, known):
        return _filtered(formula, [found], None)[0]
    search = _WellFoundedSearch(formula)
    if known:
        return search.attempt({name: search.value(terms[0]) for name, terms in known.items()})
    failures: list[InputError] = []
    options = []
    for values in [{}, *search.starts({})]:
        try:
            options.append(search.attempt(values))
        except LimitError:
            raise
        except InputError as failure:
            failures.append(failure)
        if options and not values:
            return _filtered(formula, options, None)[0]
    limit = search.iterated()
    if not options and not limit:
        raise failures[-1]
    if len(options) == 1 and len(failures) == 1:
        return _filtered(formula, options, None)[0]
    if (
        limit
        and _fits(formula, limit, first)
        and (len(options) < 2 or sum(_fits(formula, o, first) for o in options) > 1)
    ):
        return replace(limit, remark=choice.iteration_remark(_terms(limit, choice.SHOWN_TERMS - 1)))
    options = _filtered(formula, options, first)
    texts = [choice.first_terms_text(_terms(option, choice.SHOWN_TERMS - 1)) for option in options]
    if len(options) > 1:
        raise choice.several_solutions(formula, texts)
    return (
        options[0] if first or formula.first_values else replace(options[0], remark=f"taking the solution {texts[0]}")
    )


def _tried(formula: Formula, start: Start, multipliers: Mapping[str, Multiplier]) -> WellFounded:
    found = WellFounded(start, multipliers, fixed_point_system(formula, start, multipliers))
    _terms(found, 2)
    return found


def _terms(found: WellFounded, n: int) -> list:
    return count_equations(needed_for_last(found.system), n)


def _fits(formula: Formula, found: WellFounded, first: Terms | None) -> bool:
    if first and not formula.exponential:
        given = [(n, term) for n, term in enumerate(first.values, first.offset) if 0 <= n < choice.SHOWN_TERMS]
        terms = _terms(found, choice.SHOWN_TERMS)
        if any(terms[n] != term for n, term in given):
            return False
    return has_first_values(formula, found.system)


def _filtered(formula: Formula, options: list[WellFounded], first: Terms | None) -> list[WellFounded]:
    if fitting := [option for option in options if _fits(formula, option, first)]:
        return fitting
    raise no_solution(formula.location)


class _WellFoundedSearch:
    """`gaps` are the relations, each as left - right."""

    def __init__(self, formula: Formula) -> None:
        self.formula, self.definitions = formula, Definitions(formula)
        variables, relations = (formula.variable, *formula.catalytic), self.definitions.relations
        if len(relations) != len(self.definitions.names):
            raise InputError("there must be one equation for each unknown", None, formula.location)
        equations = (
            Equation(name, variables, Sum((relation.left, Negative(relation.right))), relation.location)
            for name, relation in zip(self.definitions.names, relations)
        )
        self.system = System(Equations(tuple(equations)))
        self.gaps, self.ring = list(self.system.rights.values()), self.system.ring
        self.positions = {}
        letters, signatures = dict(zip(variables, self.system.base.gens())), signatures_in(formula)
        for name in self.definitions.names:
            own = tuple(letters.get(letter, self.system.base.constant(0)) for letter in signatures[name])
            if (atom := Atom(name, (0,) * len(own), own)) not in self.system.atoms:
                raise InputError(f"no equation has {name} at its own variables", None, formula.location)
            self.positions[name] = self.system.width + self.system.atoms.index(atom)

    def value(self, coefficients: tuple) -> fmpq_mpoly:
        return sum((c * self.ring.gen(1) ** i for i, c in enumerate(coefficients)), self.ring.constant(0))

    def attempt(self, values: Values) -> WellFounded:
        """A definition such as F = (1 - S)/x^2 may hide its own unknown behind S. It is then left as it is."""
        try:
            return self._attempt(values, {})
        except InputError as failure:
            with suppress(InputError):
                if self.definitions.explicit and not isinstance(failure, LimitError):
                    return self._attempt(values, {id(r): name for name, r in self.definitions.explicit.items()})
            raise

    def _attempt(self, values: Values, defined: Mapping[int, str]) -> WellFounded:
        rows, scales = [], []
        for relation, gap in zip(self.definitions.relations, self.gaps):
            if name := defined.get(id(relation)):
                gap = Ratio.of(self.ring.gen(self.positions[name]))
            slopes = [self._lowest(gap.derivative(i), values) for i in self.positions.values()]
            order = min((power for power, _ in filter(None, slopes)), default=0)
            row = [slope[1] if slope and slope[0] == order else Ratio.of(self.ring.constant(0)) for slope in slopes]
            common, *numerators = _over_one_denominator(row)
            rows.append(numerators)
            scales.append(Ratio.of(common) / Ratio.of(self.ring.gen(0)) ** order)
        units = [[self.ring.constant(int(i == j)) for i in range(len(rows))] for j in range(len(rows))]
        try:
            if max(variables_of(*(entry for row in rows for entry in row)), default=0) >= self.system.width:
                raise ZeroDivisionError
            determinant, columns = solve_linear(rows, units)
        except ZeroDivisionError:
            cause = f"the equations do not determine their unknowns at {self.formula.variable} = 0"
            raise InputError(cause, "Write each with its unknown alone on the left.", self.formula.location) from None
        multipliers = {
            name: self._multiplier([Ratio.of(column[i], determinant) * scale for column, scale in zip(columns, scales)])
            for i, name in enumerate(self.positions)
        }
        return _tried(self.formula, self._start(values), multipliers)

    def starts(self, values: Values) -> Iterator[Values]:
        """The values at x = 0 that the equations allow, as far as they give them for one unknown after another."""
        for gap in self.gaps:
            if lowest := self._lowest(Ratio.of(gap.numerator), values):
                atoms = {i for i in lowest[1].variables() if i >= self.system.width}
                for name, i in self.positions.items():
                    if atoms == {i} and name not in values:
                        for root in self._roots(lowest[1].numerator, i):
                            yield from self.starts({**values, name: root})
                        return
        if values:
            yield values

    def iterated(self) -> WellFounded | None:
        """The limit of iteration from 0."""
        subjects = [self.definitions.subject(relation) for relation in self.definitions.relations]
        if None in subjects:
            return None
        values = {str(name): self.ring.constant(0) for name in subjects}
        with suppress(ZeroDivisionError):
            for _ in range(min(len(values), 8) + 2):
                before = dict(values)
                for name, gap in zip(values, self.gaps):
                    if (lowest := self._lowest(gap, values, tails=False)) and lowest[0] <= 0:
                        if lowest[0] < 0 or not lowest[1].denominator.is_one():
                            return None
                        values[name] = values[name] - lowest[1].numerator
                if values == before:
                    return _unmultiplied(self.formula, self._start(values))
        return None

    def _start(self, values: Values) -> Start:
        if not variables_of(*values.values()) <= {1}:
            raise InputError("a value at 0 has two catalytic variables", None, self.formula.location)
        return {name: (tuple(univariate(value, 1).coeffs()),) for name, value in values.items()}

    def _roots(self, polynomial: fmpq_mpoly, position: int) -> Iterator[fmpq_mpoly]:
        for factor, _ in polynomial.factor()[1]:
            if factor.degrees()[position] == 1 and (slope := factor.derivative(position)).is_constant():
                yield -factor.subs({position: 0}) / slope

    def _lowest(self, ratio: Ratio, values: Values, tails: bool = True) -> tuple[int, Ratio] | None:
        """The lowest power of x with its coefficient, once the values are put in. None for 0."""
        images, width = list(self.ring.gens()), self.system.width
        for i, atom in enumerate(self.system.atoms, width):
            if (value := values.get(atom.name)) is not None:
                for variable, order in enumerate(atom.derivatives[1:], 1):
                    for _ in range(order):
                        value = value.derivative(variable)
                point = [argument.project_to_context(self.ring) for argument in atom.arguments]
                head = value.compose(*point, *self.ring.gens()[len(point) :]) * int(not atom.derivatives[0])
                images[i] = head + self.ring.gen(0) * images[i] * int(tails)
        top, bottom = (collect(part.compose(*images), [0]) for part in (ratio.numerator, ratio.denominator))
        if not bottom:
            raise ZeroDivisionError if not tails else InputError("the equations divide by 0")
        return (min(top)[0] - min(bottom)[0], Ratio.of(top[min(top)], bottom[min(bottom)])) if top else None

    def _multiplier(self, row: list[Ratio]) -> Multiplier:
        parts = _over_one_denominator(row)
        scale = lcm(*(int(c.q) for part in parts for c in part.coeffs()))
        bottom, *tops = (integral(part * scale, ring(*self.system.base.names())) for part in parts)
        return Multiplier({j: top for j, top in enumerate(tops) if top != 0}, bottom)


def _over_one_denominator(row: list[Ratio]) -> list[fmpq_mpoly]:
    """The denominator, and then the numerators."""
    common = row[0].denominator
    for entry in row:
        common = common * (entry.denominator / entry.denominator.gcd(common))
    return [common, *(entry.numerator * (common / entry.denominator) for entry in row)]
