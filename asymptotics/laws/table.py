"""What the rows of one mark say: exact moments, and by extrapolation their growth and a law. None of that is proof.

A limit is taken by Richardson's method in 1/n or in 1/sqrt(n). Its error is how far it moves when up to a third of
the sizes are left out.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from decimal import ROUND_UP, Context
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, product
from math import gcd
from typing import Any, NamedTuple

from flint import arb, fmpq_mpoly, fmpq_poly

from asymptotics.balls import to_ball, to_decimal, working_precision
from asymptotics.laws.law import DISCRETE, Law, Leading
from asymptotics.laws.shapes import SHAPES
from gf.algebra.numbers import Term, from_fmpq
from gf.algebra.ratio import univariate
from gf.algebra.series import from_terms
from gf.record import record

FEWEST_SIZES = 10
MOST_VALUES = 40  # Of a discrete law, whose probabilities are estimated.
_ORDERS = (0, 1, 2, 3, 4, 6, 8, 11, 14)
_SAFETY, _TOLERANCE, _SHAPE_TOLERANCE = 6, 0.01, 0.02
_BITS = 320


class Limit(NamedTuple):
    value: arb | float
    error: float


@record
class Table:
    """Row n counts the objects of size n by powers of the mark.

    >>> y = fmpq_poly([0, 1])
    >>> Table([(1 + y) ** n for n in range(4)]).variances
    {0: Fraction(0, 1), 1: Fraction(1, 4), 2: Fraction(1, 2), 3: Fraction(3, 4)}
    """

    rows: Sequence[fmpq_poly]

    @classmethod
    def of(cls, rows: Sequence[fmpq_mpoly], place: int) -> Table:
        """That of one mark, with 1 for the others."""
        others = {j: 1 for j in range(rows[0].context().nvars()) if j != place}
        return cls([univariate(row.subs(others) if others else row, place) for row in rows])

    def __reduce__(self) -> tuple[Any, ...]:
        return _table, ([list(map(from_fmpq, row.coeffs())) for row in self.rows],)

    @cached_property
    def power_sums(self) -> list[list[Fraction]]:
        """For each size, the sums of the powers 0 to 4 of the mark."""
        found = []
        for row in self.rows:
            found.append([Fraction(from_fmpq(row(1)))])
            for _ in range(4):
                row = row.derivative().left_shift(1)
                found[-1].append(Fraction(from_fmpq(row(1))))
        return found

    @cached_property
    def _moments(self) -> dict[int, list[Fraction]]:
        """Sizes without objects are left out."""
        return {n: [s / total for s in sums] for n, (total, *sums) in enumerate(self.power_sums) if total}

    @cached_property
    def means(self) -> dict[int, Fraction]:
        return {n: moments[0] for n, moments in self._moments.items()}

    @cached_property
    def variances(self) -> dict[int, Fraction]:
        return {n: b - a * a for n, (a, b, _, _) in self._moments.items()}

    def shape(self, n: int) -> tuple[arb, arb]:
        """The skewness and the kurtosis."""
        (a, b, c, d), deviation = self._moments[n], to_ball(self.variances[n]).sqrt()
        third, fourth = c - 3 * a * b + 2 * a**3, d - 4 * a * c + 6 * a * a * b - 3 * a**4
        return to_ball(third) / deviation**3, to_ball(fourth) / deviation**4

    @working_precision(_BITS)
    def probabilities(self, slope: Fraction = Fraction(0)) -> dict[Fraction, Limit]:
        """The limits for the likeliest values of X_n - slope * n."""
        last = self.rows[n := max(self.means)]
        likeliest = sorted(range(last.length()), key=lambda k: last[k], reverse=True)[:MOST_VALUES]
        found = {}
        for value in sorted(k - slope * n for k in likeliest if last[k]):
            places = {m: value + slope * m for m in self.means}
            column = {m: self.rows[m][int(k)] if k >= 0 and k.denominator == 1 else 0 for m, k in places.items()}
            if estimate := limit({m: arb(c) / to_ball(self.power_sums[m][0]) for m, c in column.items()}):
                found[value] = Limit(float(estimate.value), estimate.error)
        return found

    @working_precision(_BITS)
    def law(self) -> Law | None:
        """A conjecture, where the table bears one out."""
        sizes = [n for n, variance in self.variances.items() if variance]
        if len(sizes) < FEWEST_SIZES or not _is_every_late_size(sizes, self.means):
            return None
        basis, spread = f"from the table up to n = {sizes[-1]}", estimated(self.variances)
        if spread and spread.order <= (0, 0):
            mean, limits = estimated(self.means), self.probabilities().values()
            missing = abs(1 - sum(float(p.value) for p in limits)) + sum(p.error for p in limits)
            return (
                Law(DISCRETE, "conjectured", basis) if mean and mean.order == (0, 0) and missing < _TOLERANCE else None
            )
        shapes = {n: self.shape(n) for n in sizes}
        skewness, kurtosis = (limit({n: pair[i] for n, pair in shapes.items()}) for i in (0, 1))
        for name, shape in SHAPES.items() if skewness and kurtosis else ():
            assert skewness and kurtosis
            gaps = abs(abs(float(skewness.value)) - shape.skewness), abs(float(kurtosis.value) - shape.kurtosis)
            if max(*gaps, skewness.error, kurtosis.error) < _SHAPE_TOLERANCE:
                return Law(name, "conjectured", basis)
        return None


def _is_every_late_size(chosen: Collection[int], sizes: Collection[int]) -> bool:
    """Otherwise a moment is 0 at some large sizes, and what holds at the others is no limit."""
    middle = max(sizes) // 2
    return all(n in chosen for n in sizes if n > middle)


def _table(rows: list[list[Term]]) -> Table:
    return Table([from_terms(row) for row in rows])


@working_precision(_BITS)
def estimated(moments: Mapping[int, Fraction]) -> Leading | None:
    """The leading term of a mean or a variance, if its exponent is a small fraction, or it is a multiple of log n.

    >>> found = estimated({n: Fraction(n * n + 1, 3 * n + 2) for n in range(40)})
    >>> found.exponent, round(float(found.constant), 6)
    (Fraction(1, 1), 0.333333)
    """
    values = {n: to_ball(value) for n, value in moments.items() if n and value > 0}
    if len(values) < FEWEST_SIZES or not _is_every_late_size(values, moments):
        return None
    steps = [(m, n, (arb(n) / m).log()) for m, n in zip(values, list(values)[2:])]
    power = limit({n: (values[n] / values[m]).log() / gap for m, n, gap in steps})
    if power and power.error < 0.05:
        exponent = Fraction(float(power.value)).limit_denominator(4)
        found = _rounded(limit({n: v / arb(n) ** to_ball(exponent) for n, v in values.items()}), exponent, 0)
        if found and abs(float(power.value) - exponent) <= max(power.error, 1e-6):
            return found
    return _rounded(limit({n: (values[n] - values[m]) / gap for m, n, gap in steps}), Fraction(0), 1)


def _rounded(constant: Limit | None, exponent: Fraction, log_power: int) -> Leading | None:
    if not constant or not constant.error < _TOLERANCE * float(constant.value):
        return None
    error = Context(2, ROUND_UP).create_decimal_from_float(max(constant.error, float(constant.value) * 1e-19))
    value = to_decimal(constant.value, 20)
    value = to_decimal(constant.value, min(value.adjusted() - error.adjusted() + 2, 20))
    return Leading(value, exponent, log_power, "estimated", error)


def limit(values: Mapping[int, arb]) -> Limit | None:
    """By the method that agrees best with itself. It must also agree between neighbouring sizes."""
    sizes = [n for n in values if n]
    step = gcd(*(n - m for m, n in pairwise(sizes[len(sizes) // 2 :]))) or 1
    best = None
    for stride, power, order in product((step, 2 * step, 6 * step), (arb(-1), arb(-0.5)), _ORDERS) if sizes else ():
        ends = (sizes[-1], sizes[-1] - step, *(sizes[k * len(sizes) // 12 - 1] for k in (8, 9, 10, 11)))
        windows = [range(end, end - stride * (order + 1), -stride) for end in ends]
        if all(n > 0 and n in values for window in windows for n in window):
            last, *others = (_extrapolated([(arb(n) ** power, values[n]) for n in window]) for window in windows)
            error = _SAFETY * max(float(abs(last - other).upper()) for other in others)
            if best is None or error < best.error:
                best = Limit(last, error)
    return best


def _extrapolated(points: list[tuple[arb, arb]]) -> arb:
    """The value at 0 of the polynomial through them, by Neville's scheme."""
    places, values = map(list, zip(*points))
    for gap in range(1, len(points)):
        pairs = zip(places, places[gap:], values, values[1:])
        values = [(near * high - far * low) / (near - far) for near, far, low, high in pairs]
    return values[0]
