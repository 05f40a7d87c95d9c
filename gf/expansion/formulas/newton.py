"""The coefficients that the equations force on their implicit unknowns, by Newton's iteration on sets of series.

Let P hold the known terms of the unknowns, and P + d be any solution. By the mean value theorem E(P) + L d = 0, where
the linear operator L is among those that the slopes of E over all such series stand for. Each power of x at which E(P)
and L are known gives a linear equation in the coefficients of d. What these force is true of every solution, whether
the equations differentiate, compose or are multiplied out. In most cases one step doubles the number of known terms.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import ceil, inf, perm

from flint import fmpq

from gf import progress
from gf.errors import InputError, LimitError, Location
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.evaluation import Evaluator, to_precision
from gf.expansion.formulas.puiseux.constants import ONE, ZERO, Polynomial
from gf.expansion.formulas.puiseux.failures import NoValue, no_solution
from gf.expansion.formulas.puiseux.jets import Change, Integral, Slope
from gf.expansion.formulas.puiseux.series import Exponent, Series
from gf.expansion.formulas.puiseux.units import from_numbers
from gf.problems.expression import Expression, Negative, Sum
from gf.record import record

Prefixes = Mapping[str, tuple[fmpq, ...]]
Variable = tuple[str, int]  # An unknown, and a power of x.

_MARGINS = (3, 12, 48)


@record
class Condition:
    """The expression is 0. With `values`, it has only to have these coefficients from x^first on."""

    expression: Expression
    first: int = 0
    values: tuple[Polynomial, ...] | None = None
    location: Location | None = None

    def window(self, series: Series) -> Series:
        return series if self.values is None else series.beyond(self.first).until(self.first + len(self.values))

    def residual(self, series: Series) -> Series:
        given = sum((value.shifted(i) for i, value in enumerate(self.values or ())), ZERO)
        return self.window(series) - Series(given, self.first, series.precision)


def conditions_of(definitions: Definitions) -> list[Condition]:
    """The equations, and then the first values."""
    conditions = [Condition(Sum((r.left, Negative(r.right))), location=r.location) for r in definitions.equations]
    for first in definitions.formula.first_values:
        if first.name not in definitions.names:
            continue
        value = Evaluator(definitions, {}).evaluate(first.value, 4).series.coefficient(0)
        scaled = value.scaled(fmpq(1, perm(first.order)))
        conditions.append(Condition(definitions.plain(first.name), first.order, (scaled,), first.location))
    return conditions


def as_series(prefixes: Prefixes, padding: int = 0) -> dict[str, Series]:
    """Every series that starts so, or with `padding`, those that go on with so many zeros."""
    return {name: Series(Polynomial.of(from_numbers(p)), 0, len(p) + padding) for name, p in prefixes.items()}


def extended(definitions: Definitions, conditions: Sequence[Condition], prefixes: Prefixes, length: int) -> Prefixes:
    """At least `length` terms of each unknown, or all that linear steps force. Raises Unsolvable at a contradiction."""
    while (known := min(map(len, prefixes.values()), default=length)) < length:
        progress.report("solving the equations", known, length)
        goal = length
        while goal > 2 * known + 2:
            goal = (goal + 1) // 2 + (goal > 8)
        for margin in _MARGINS:
            if (longer := _step(definitions, conditions, prefixes, goal - known + margin)) != prefixes:
                break
        else:
            break
        if min(map(len, longer.values())) == known and max(map(len, longer.values())) > 2 * known + _MARGINS[-1]:
            return longer  # One unknown stands still, however far the others run ahead.
        prefixes = longer
    return prefixes


def _step(definitions: Definitions, conditions: Sequence[Condition], prefixes: Prefixes, gain: int) -> Prefixes:
    known = {name: len(prefix) for name, prefix in prefixes.items()}
    whole, rows = Evaluator.of(definitions, as_series(prefixes), slopes=True), []
    for condition in conditions:
        try:
            operator = _Linearisation(whole.evaluate(condition.expression, min(known.values()) + gain).slope)
            start = min(operator.floor(name, k) for name, k in known.items())
            end = ceil(start if start < inf else 0) + gain
            if condition.values is not None:
                if start >= condition.first + len(condition.values):
                    end = condition.first + len(condition.values)
                end = min(end, condition.first + len(condition.values))

            def at_prefixes(length: int, node: Expression = condition.expression) -> Series:
                return Evaluator.of(definitions, as_series(prefixes, length)).evaluate(node, length).series

            value = to_precision(at_prefixes, end) + operator.column(None, 0, end)
        except (LimitError, NoValue):
            raise
        except InputError:
            continue  # Until more terms are known, it says nothing.
        rows.append(_ConditionRow(condition, operator, condition.residual(value), end - gain, dict(known)))
    forced, longer = _PowerByPower(rows).solve(), {}
    for name, prefix in prefixes.items():
        terms = list(prefix)
        while (name, len(terms)) in forced:
            terms.append(forced[name, len(terms)])
        longer[name] = tuple(terms)
    return longer


class _Linearisation:
    """The linear operator of a slope."""

    def __init__(self, slope: Slope) -> None:
        self.slope = slope
        self._inner = {c.source: _Linearisation(c.source.slope) for c in slope if isinstance(c.source, Integral)}
        self._powers: dict[Change, tuple[int, Series]] = {}

    def floor(self, name: str | None, n: int) -> Exponent | float:
        """A bound on the order of the image of x^n in this unknown, and of all later powers."""
        return min((self._floor(change, name, n) for change in self.slope), default=inf)

    def column(self, name: str | None, n: int, precision: Exponent) -> Series:
        """The image of x^n in this unknown. For None, the tails of infinite sums."""
        total = Series.small(precision)
        for change, c in self.slope.items():
            if (floor := self._floor(change, name, n)) >= precision:
                continue
            length = ceil(precision - floor)
            if isinstance(change.source, Integral):
                image = self._inner[change.source].column(name, n, precision - c.low + change.order).integral()
                for _ in range(change.order):
                    image = image.derivative()
                total += c * (image.at(change.point) if change.point else image)
            elif name is None:
                total += c
            elif n >= change.order:
                total += (c.shortened(length) * self._power(change, n - change.order, length)).scaled(
                    perm(n, change.order)
                )
        return total

    def _floor(self, change: Change, name: str | None, n: int) -> Exponent | float:
        if isinstance(change.source, Integral):
            order = self._inner[change.source].floor(name, n) + 1 - change.order
        else:
            order = max(n - change.order, 0) if change.source == name else inf
        return self.slope[change].low + order * (change.point.low if change.point else 1)

    def _power(self, change: Change, exponent: int, length: Exponent) -> Series:
        if change.point is None or not exponent:
            return Series.term(ONE, exponent, length)
        point, (last, value) = change.point.shortened(length), self._powers.get(change, (-1, None))
        self._powers[change] = exponent, value * point if value and last == exponent - 1 else point**exponent
        return self._powers[change][1]


@dataclass
class _ConditionRow:
    """One condition: residual + the sum of variable * column = 0. Variables from `waiting` on have no column yet."""

    condition: Condition
    operator: _Linearisation
    residual: Series
    start: Exponent
    waiting: dict[str, int]
    columns: dict[Variable, Series] = field(default_factory=dict)

    def position(self) -> Exponent:
        return min(series.low for series in (self.residual, *self.columns.values()))

    def limit(self) -> Exponent:
        return min(series.precision for series in (self.residual, *self.columns.values()))


class _PowerByPower:
    """Gauss's elimination, from the lowest powers of x up. `solved` has each pivot in terms of later variables."""

    def __init__(self, rows: list[_ConditionRow]) -> None:
        self.rows = rows
        self.solved: dict[Variable, tuple[fmpq, dict[Variable, fmpq]]] = {}

    def solve(self) -> dict[Variable, fmpq]:
        while self.rows:
            row = min(self.rows, key=lambda row: row.position() - row.start)
            if not self._admit(row):
                if row.position() < row.limit():
                    self._pivot(row)
                else:
                    self.rows.remove(row)
        values: dict[Variable, dict[Variable | None, fmpq]] = {}
        for variable, (number, others) in reversed(self.solved.items()):
            value = {None: number}
            for other, factor in others.items():
                for free, weight in values.get(other, {other: fmpq(1)}).items():
                    value[free] = value.get(free, 0) + factor * weight
            values[variable] = {free: weight for free, weight in value.items() if weight or free is None}
        return {variable: value[None] for variable, value in values.items() if len(value) == 1}

    def _admit(self, row: _ConditionRow) -> bool:
        """Give a column to one more variable, if it may occur at the row's lowest power."""
        position, limit = row.position(), row.limit()
        floor, name = min((row.operator.floor(name, n), name) for name, n in row.waiting.items())
        if floor > position or floor >= limit:
            return False
        n = row.waiting[name]
        row.waiting[name] += 1
        self._add(row, (name, n), row.condition.window(row.operator.column(name, n, limit)))
        return True

    def _add(self, row: _ConditionRow, variable: Variable, column: Series) -> None:
        if variable not in self.solved:
            row.columns[variable] = row.columns[variable] + column if variable in row.columns else column
            return
        number, others = self.solved[variable]
        if number:
            row.residual += column.scaled(number)
        for other, factor in others.items():
            self._add(row, other, column.scaled(factor))

    def _pivot(self, row: _ConditionRow) -> None:
        position = row.position()
        leads = {variable: column.lead for variable, column in row.columns.items() if column.low == position}
        if not leads:
            raise no_solution(row.condition.location)
        variable = max(leads, key=lambda variable: variable[::-1])
        monomial, part = next(iter(leads.pop(variable).parts.items()))
        others = {other: -lead.parts[monomial][0] / part[0] for other, lead in leads.items() if monomial in lead.parts}
        own = row.residual.coefficient(position).parts
        self.solved[variable] = -own[monomial][0] / part[0] if monomial in own else fmpq(0), others
        for each in self.rows:
            if variable in each.columns:
                self._add(each, variable, each.columns.pop(variable))
