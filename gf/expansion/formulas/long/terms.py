"""The terms of a branch, by Newton's iteration on its implicit unknowns.

Let P hold the known terms, and P + d be the solution. With the unknowns at x^k taken as given, the mean value theorem
says E(P) + J d = 0, for a matrix J that the slopes over all series that start with P enclose. Gauss's elimination gives
d, and with it how many of its terms are known: about as many as P has.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from math import lcm
from typing import Any

from flint import fmpq, fmpz

from gf import progress
from gf.algebra.numbers import Term, from_fmpq
from gf.errors import InputError
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.evaluation import MOST_LOST_TERMS, Evaluator
from gf.expansion.formulas.long.evaluation import Declined, LongEvaluator
from gf.expansion.formulas.long.forms import Forms
from gf.expansion.formulas.long.rings import Imprecise, NotModular, Ring, loss_of
from gf.expansion.formulas.long.values import Unsuited, Value
from gf.expansion.formulas.puiseux.jets import Change, Jet
from gf.expansion.formulas.puiseux.units import from_numbers
from gf.expansion.formulas.terms import Branch
from gf.problems.expression import Binary, Function, Iterated, Name, Sum, Unknown, lone
from gf.problems.traversal import Node, children, names_in, walk

_SETTLED, _SPARE, _MARGINS = 12, 4, 6
_NOT_COVERED = (Declined, Unsuited, InputError, ZeroDivisionError, RecursionError)
_jet: Any = Jet


def long_terms(
    branch: Branch, n: int, modulus: int | None = None, before_exact: Callable[[], None] = lambda: None
) -> list[Term] | None:
    """a(0), ..., a(n), or None for a formula that is not covered. They are residues where that saves work.

    `before_exact` may refuse the work in exact numbers.

    >>> from gf.syntax.formulas.parser import parse_formula
    >>> long_terms(Branch(parse_formula("Product_{k>=1} 1/(1 - x^k)"), {}), 200)[200]
    3972999029388
    """
    try:
        if modulus:
            with suppress(NotModular):
                return _residues(branch, n, modulus)
    except _NOT_COVERED:
        return None
    if gains_exactly(branch):
        before_exact()
        with suppress(*_NOT_COVERED):
            return _Expansion(branch, Ring(None)).terms(n)
    return None


def _residues(branch: Branch, n: int, modulus: int) -> list[Term]:
    """An exponential costs its part of the margin in each of Newton's steps.

    A sum that divides in each of its terms would need a margin longer than the exact numbers, so few are tried.
    """
    margin = 1
    for _ in range(_MARGINS):
        try:
            return _Expansion(branch, Ring(modulus, margin)).terms(n)
        except Imprecise as spent:
            steps = n.bit_length() if branch.prefixes else 1
            margin = lcm(margin**2, spent.loss, loss_of(modulus, n + _SETTLED) ** steps)
    raise NotModular


def gains_exactly(branch: Branch) -> bool:
    """Whether the formula has a part that is expanded faster here, even without a modulus."""
    definitions = branch.definitions
    sides = (definitions.formula.wanted, *(side for r in definitions.relations for side in (r.left, r.right)))
    return any(
        (isinstance(node, Iterated) and _is_sparse(node.body, node.index, definitions))
        or (isinstance(node, Unknown) and not lone(node))
        or (isinstance(node, Function) and node.name.startswith(("eta", "theta")))
        for side in sides
        for node in walk(side)
    )


def _is_sparse(node: Node, index: str, definitions: Definitions) -> bool:
    """Whether x occurs only in powers of a monomial that depend on the index, as in a series in x^k."""
    if isinstance(node, Binary) and node.operator == "^" and index in names_in(node.right):
        compound = (part for part in walk(node.left) if isinstance(part, Sum | Function | Unknown))
        if not any(definitions.variable in definitions.free(part) for part in compound):
            return True
    return node != Name(definitions.variable) and all(_is_sparse(part, index, definitions) for part in children(node))


class _Expansion:
    def __init__(self, branch: Branch, ring: Ring) -> None:
        self.branch, self.ring, self.spare = branch, ring, _SPARE
        self.settled = max([_SETTLED, *map(len, branch.start.values())])
        self.forms = Forms(Evaluator.of(branch.definitions, branch.unknowns(self.settled)))
        branch.unknowns(3 * self.settled)
        self.unknowns = {name: self._known(prefix) for name, prefix in branch.prefixes.items()}

    def terms(self, n: int) -> list[Term]:
        formula = self.branch.definitions.formula
        while True:
            self._extend(length := n + 1 + self.spare)
            jets = {name: _jet(value) for name, value in self.unknowns.items()}
            value = LongEvaluator(self.forms, self.ring, length, jets, self.settled).value(formula.wanted, {}).series
            if value.precision > n:
                break
            self._make_room(n + 1 - value.precision)
        if (value := value.until(n + 1).without_zeros()).low < 0 or value.low.denominator != 1:
            raise Declined
        is_whole = not self.ring.modulus and value.body.denom() == 1
        numbers, body = [0] * (n + 1), value.body.numer().coeffs() if is_whole else self.ring.numbers(value.body)
        step, modulus = value.step or 1, self.ring.wanted
        numbers[int(value.low) : int(value.low) + step * len(body) : step] = body
        if formula.exponential:
            scale = fmpz(1)
            for index in range(1, n + 1):
                scale = scale * index % modulus if modulus else scale * index
                numbers[index] *= int(scale) if modulus else scale
        if modulus:
            return [number % modulus for number in numbers]
        return list(map(int, numbers)) if is_whole else [from_fmpq(number) if number else 0 for number in numbers]

    def _known(self, prefix: tuple[fmpq, ...]) -> Value:
        """A prefix of zeros keeps its last one. Otherwise later residues that are 0 would pass for terms that are."""
        low = next((i for i, term in enumerate(prefix) if term), len(prefix) - 1)
        return Value(self.ring, self.ring.of(from_numbers(prefix[low:])), low, len(prefix), 1, prefix[low] or None)

    def _make_room(self, lacking: Any) -> None:
        if (spare := 2 * self.spare + int(lacking)) > 2 * MOST_LOST_TERMS:
            raise Declined
        self.spare = spare

    def _extend(self, length: int) -> None:
        while (known := int(min((value.precision for value in self.unknowns.values()), default=length))) < length:
            progress.report("solving the equations", known, length)
            goal, reach = length, max(2 * known - self.spare, known + known // 2)
            while goal > reach:
                goal = max(min((goal + self.spare + 1) // 2, goal * 3 // 4), known + 1)
            self._step(known, goal)
            reached = min(value.precision for value in self.unknowns.values())
            if reached <= known + (goal - known) // 4:
                raise Declined
            if reached < goal:
                self._make_room(goal - reached)

    def _step(self, known: int, goal: int) -> None:
        forms, ring, settled, length = self.forms, self.ring, self.settled, goal + self.spare
        jets = {name: _jet(v, {Change(name): Value.term(ring, 1, 0, length)}) for name, v in self.unknowns.items()}
        around = LongEvaluator(forms, ring, known + settled + self.spare, jets, settled)
        jets = {name: _jet(value.assuming(length)) for name, value in self.unknowns.items()}
        centre, rows = LongEvaluator(forms, ring, length, jets, settled, around), list[dict[Any, Value]]()
        for equation in (condition.expression for condition in self.branch.conditions if condition.values is None):
            row = {change.source: c for change, c in around.value(equation, {}).slope.items()}
            rows.append({**row, None: centre.value(equation, {}).series.without_zeros()})
        for name, change in _solved(rows, list(self.unknowns)).items():
            value = (jets[name].series + change.scaled(-1)).until(goal)
            if value.precision > self.unknowns[name].precision:
                self.unknowns[name] = value


def _solved(rows: list[dict[Any, Value]], names: list[str]) -> dict[str, Value]:
    """The d for which each row's sum of row[name] d[name] is row[None]."""
    if not names:
        return {}
    name, *others = names
    if not (usable := [row for row in rows if name in row and row[name].head]):
        raise rows[0][None].doubt()
    pivot = min(usable, key=lambda row: row[name].low)
    inverse = pivot[name] ** -1
    rest, ratios = [row for row in rows if row is not pivot], {k: c * inverse for k, c in pivot.items() if k != name}
    for row in (row for row in rest if name in row):
        factor = row.pop(name).scaled(-1)
        row.update({key: row[key] + c * factor if key in row else c * factor for key, c in ratios.items()})
    found = _solved(rest, others)
    value = ratios.pop(None)
    for other, c in ratios.items():
        value += (c * found[other]).scaled(-1)
    return {name: value, **found}
