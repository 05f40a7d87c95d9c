"""Equations and formulas, solved one coefficient after another.

Each implicit unknown is a power series, of which at first nothing is known, or the first terms that name its branch.
If it stands alone on the left, the right side tells more of it. Otherwise three values are tried for its next
coefficient, and the first term of the equation that depends on this gives it, if it does so linearly.
Where the unknowns hold each other up, values are tried for all at once.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from math import ceil, factorial
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_mpoly

from gf.algebra.numbers import from_fmpq
from gf.algebra.ratio import Ratio, rational_ring
from gf.plain.budget import Budget, Stop, Undefined
from gf.plain.coefficients import Coefficient, Quotient
from gf.plain.expressions import nodes
from gf.plain.series import ONE, ZERO, Imprecise, Ring, Series
from gf.plain.unknowns import Body, Unknowns
from gf.problems.equations import Equations
from gf.problems.expression import Expression, Name, Negative, Sum, Unknown, lone, variables_of
from gf.problems.formula import FirstValue, Formula
from gf.problems.traversal import names_in
from gf.record import record

Branch = Mapping[str, Sequence[Sequence[fmpq]]]
"""First terms of unknowns. Each lists its coefficients in the first catalytic variable."""

_FIRST_LENGTH, _LONGEST = 9, 300


@record
class _Relation:
    left: Expression
    right: Expression
    variables: tuple[str, ...]

    def own(self, node: Expression) -> tuple[int, ...] | None:
        """The numbers of the variables, for an unknown at distinct variables with x first."""
        arguments = node.arguments if isinstance(node, Unknown) else ()
        places = tuple(
            self.variables.index(a.name) for a in arguments if isinstance(a, Name) and a.name in self.variables
        )
        return places if places[:1] == (0,) and len(set(places)) == len(arguments) else None

    @property
    def subject(self) -> str | None:
        """The unknown that stands alone on the left."""
        left = self.left
        return left.name if isinstance(left, Unknown) and self.own(left) and not any(left.derivatives) else None

    @property
    def gap(self) -> Body:
        return Body(Sum((self.left, Negative(self.right))), self.variables)


def terms_of_equations(system: Equations, budget: Budget) -> Iterator[Any]:
    relations = [
        _Relation(Unknown(e.name, (0,) * len(e.variables), tuple(map(Name, e.variables))), e.right, e.variables)
        for e in system.equations
    ]
    return _Solution(Body(relations[-1].left, relations[-1].variables), relations, {}, budget).coefficients()


def terms_of_formula(formula: Formula, branch: Branch, budget: Budget, at_one: bool = True) -> Iterator[Any]:
    """With `at_one`, only as far as 1 may be put for the catalytic variables in the formula itself."""
    variables = (formula.variable, *formula.catalytic)
    relations = [_Relation(relation.left, relation.right, variables) for relation in formula.relations]
    solution = _Solution(Body(formula.wanted, variables), relations, branch, budget, formula.first_values)
    own = variables_of(call)[1:] if (call := lone(formula.wanted)) else sorted(names_in(formula.wanted))
    order = [name for name in dict.fromkeys([*own, *formula.catalytic]) if name in formula.catalytic]
    for n, coefficient in enumerate(solution.coefficients(at_one)):
        if isinstance(coefficient, fmpq_mpoly):  # The variables of the series come first, in its own order.
            coefficient = coefficient.compose(*(solution.catalytic.gen(order.index(v)) for v in formula.catalytic))
        yield coefficient * factorial(n) if formula.exponential else coefficient


class _Solution:
    def __init__(
        self, wanted: Body, relations: list[_Relation], branch: Branch, budget: Budget, given: Sequence[FirstValue] = ()
    ) -> None:
        self.wanted, self.budget, self.given = wanted, budget, given
        width = max([len(wanted.variables), *(len(relation.variables) for relation in relations)])
        self.catalytic = rational_ring(f"y{i}" for i in range(1, width))
        self.places: dict[str, tuple[int, ...]] = {}
        self.relations = self._needed(relations)
        self.defined: dict[str, Body] = {}
        for relation in list(self.relations):
            name = relation.subject
            if name and name not in (*branch, *self.defined) and name not in self._reached(relation.right):
                self.defined[name] = Body(relation.right, relation.variables)
                self.relations.remove(relation)
        self.known = {name: self._start(name, branch.get(name, ())) for name in self.places if name not in self.defined}

    def _needed(self, relations: list[_Relation]) -> list[_Relation]:
        """Without those that only define an unknown which occurs nowhere else. It also fills `places`."""
        calls = [self._calls((relation.left, relation.right)) for relation in relations]
        names, wanted = [{call.name for call in row} for row in calls], {c.name for c in self._calls(self.wanted.tree)}
        kept = list(range(len(relations)))
        while True:
            self.budget.spend(len(kept))
            counts = Counter(name for i in kept for name in names[i])
            if not (idle := [i for i in kept if any(counts[name] == 1 for name in names[i] - wanted)]):
                break
            kept.remove(idle[0])
        self.places = {call.name: tuple(range(len(call.arguments))) for i in kept for call in calls[i]}
        self.places |= {c.name: own for i in kept for c in calls[i] if (own := relations[i].own(c))}
        self.places |= {r.subject: r.own(r.left) or () for i in reversed(kept) if (r := relations[i]).subject}
        if not wanted <= set(self.places):
            raise Stop
        return [relations[i] for i in kept]

    def _calls(self, tree: object) -> list[Unknown]:
        found = list(nodes(tree))
        self.budget.spend(len(found))
        return [node for node in found if isinstance(node, Unknown)]

    def _reached(self, tree: Expression) -> set[str]:
        """The unknowns in a tree, and in their definitions."""
        reached, pending = set[str](), [tree]
        while pending:
            for name in {call.name for call in self._calls(pending.pop())} - reached:
                reached.add(name)
                pending += [self.defined[name].tree] if name in self.defined else []
        return reached

    def _start(self, name: str, terms: Sequence[Sequence[fmpq]]) -> Series:
        def coefficient(term: Sequence[fmpq]) -> Coefficient:
            if len(term) <= 1:
                return sum(term, ZERO)
            y = self.catalytic.gen(self.places[name][1] - 1)
            return Quotient.of(Ratio.of(sum(c * y**i for i, c in enumerate(term))))

        return Ring(len(terms), self.budget).series(dict(enumerate(map(coefficient, terms))), len(terms))

    def _unknowns(self, length: int) -> Unknowns:
        return Unknowns(Ring(length, self.budget), self.catalytic, self.places, self.defined, self.known)

    def coefficients(self, at_one: bool = True) -> Iterator[Any]:
        """Those of the wanted series: numbers or, if it has catalytic variables, polynomials in these."""
        has_variables = any(Name(name) in nodes(self.wanted.tree) for name in self.wanted.variables[1:])
        n, spare = 0, 2 if self.known else _FIRST_LENGTH
        while spare < _LONGEST:
            unknowns = self._unknowns(spare + min((min(s.precision, _LONGEST) for s in self.known.values()), default=0))
            if not self._advance(unknowns):
                spare *= 2
            with suppress(Imprecise):
                series = unknowns.value(self.wanted)
                if has_variables and at_one:
                    unknowns.require_regular([unknowns.ring(ONE)] * self.catalytic.nvars())
                odd = [e for e in series.terms if e < 0 or e != int(e)]
                for e in range(n, ceil(min(series.precision, unknowns.ring.length, *odd))):
                    yield self._term(series[e], has_variables)
                    n = e + 1
                if odd:
                    raise Undefined("it is not a power series")

    def _term(self, c: Coefficient, has_variables: bool) -> Any:
        if isinstance(c, Quotient):
            return c.polynomial()
        if not isinstance(c, fmpq):
            return c
        return self.catalytic.constant(c) if has_variables else from_fmpq(c)

    def _advance(self, unknowns: Unknowns) -> bool:
        """Whether one pass through the equations has told more of some unknown."""
        before = [series.precision for series in self.known.values()]
        for given in self.given:
            self._by_first_value(unknowns, given)
        for relation in self.relations:
            if relation.subject in self.known and self._by_iteration(unknowns, relation):
                continue
            for name in self._reached(relation.gap.tree) & set(self.known):
                with suppress(Imprecise):
                    self._by_trial(unknowns, relation.gap, name)
        if len(before) > 1 and before == [series.precision for series in self.known.values()]:
            with suppress(Imprecise, Undefined):
                self._by_joint_trial(unknowns)
        return before != [series.precision for series in self.known.values()]

    def _extended(self, name: str, coefficient: Coefficient) -> Series:
        terms, k = self.known[name].terms, self.known[name].precision
        return Ring(k + 1, self.budget).series({**terms, k: coefficient}, k + 1)

    def _by_first_value(self, unknowns: Unknowns, given: FirstValue) -> None:
        known = self.known.get(given.name)
        if known is None or len(self.places[given.name]) > 1 or known.precision < given.order:
            return
        coefficient = unknowns.value(Body(given.value, ()))[0] / fmpq(factorial(given.order))
        if known.precision == given.order:
            self.known[given.name] = self._extended(given.name, coefficient)
        elif known[given.order] - coefficient:
            raise Undefined(f"a first value of {given.name} fails")

    def _by_iteration(self, unknowns: Unknowns, relation: _Relation) -> bool:
        name = str(relation.subject)
        try:
            old, new = self.known[name], unknowns.value(Body(relation.right, relation.variables))
        except Imprecise:
            return False
        if relation.own(relation.left) != self.places[name]:
            raise Stop
        if (new - old).terms or any(e != int(e) for e in new.terms):
            raise Undefined(f"the equation of {name} fails")
        if new.precision > old.precision:
            self.known[name] = unknowns.ring.series(new.terms, ceil(min(new.precision, unknowns.ring.length)))
        return self.known[name].precision > old.precision

    def _tried(self, unknowns: Unknowns, gap: Body, coefficients: Mapping[str, Coefficient]) -> Series:
        return replace(unknowns, trial={name: self._extended(name, c) for name, c in coefficients.items()}).value(gap)

    def _by_trial(self, unknowns: Unknowns, gap: Body, name: str) -> None:
        try:
            one, two, three = (self._tried(unknowns, gap, {name: fmpq(t)}) for t in (1, 2, 3))
        except Undefined:
            return
        slope = two - one
        if one.terms and one.order < min(slope.order, (three - two).order):
            raise Undefined(f"an equation of {name} fails")
        if slope.terms and (three - two - slope).order > slope.order:
            self.known[name] = self._extended(name, ONE - one[slope.order] / slope[slope.order])

    def _by_joint_trial(self, unknowns: Unknowns) -> None:
        """The next coefficient of every unknown at once, from a linear system."""
        names, rows = list(self.known), []
        for relation in self.relations:
            base, *moved = (
                self._tried(unknowns, relation.gap, {name: fmpq(1 + (name == other)) for name in names})
                for other in (None, *names)
            )
            e = min((series - base).order for series in moved)
            rows.append([*(series[e] - base[e] for series in moved), -base[e]])
        if not all(isinstance(entry, fmpq) for row in rows for entry in row):
            return
        reduced, rank = fmpq_mat(rows).rref()
        if rank == len(names) and reduced[rank - 1, rank - 1]:
            found = {name: ONE + reduced[i, rank] for i, name in enumerate(names)}
            if not any(self._tried(unknowns, relation.gap, found).terms for relation in self.relations):
                self.known |= {name: self._extended(name, c) for name, c in found.items()}
