"""Error bars that are not proofs: how far an estimate still moves, and whether other methods agree with it.

An estimate whose error falls like n^-d has moved by (r^d - 1) times that error since the index n / r. The slowest
convergence allowed for is d = SLOWEST, so a steady creep counts many times over.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import takewhile

from flint import arb

from asymptotics.balls import to_decimal
from gf.record import record

SLOWEST = 0.4
SETTLED_INDEX = 50  # Before it, sequences are often far from their final behaviour, and errors are enlarged.
SCATTER = 6  # Noise counts so many times its largest deviation.
RIVAL = 3  # A model with at most so many times the least error has its full say in the error.
FLOOR_BITS = 300  # No estimate claims more, whatever the working precision.


@record
class Estimate:
    """Both numbers are exact points; Arb serves here as floating point."""

    value: arb
    error: arb

    @classmethod
    def around(cls, value: arb, *errors: arb) -> Estimate:
        floor = (abs(value) + 1) * arb(2) ** -FLOOR_BITS
        return cls(value.mid(), max(abs(error).mid() for error in (floor, *errors)))

    @classmethod
    def between(cls, low: arb, high: arb) -> Estimate:
        return cls.around((low + high) / 2, (high - low) / 2)

    def widened(self, factor: float = 1, *reached: arb) -> Estimate:
        """With the error times a factor, and at least twice the distance to each of some other values."""
        return Estimate.around(self.value, factor * self.error, *(2 * (value - self.value) for value in reached))

    def doubted(self, rivals: Iterable[Estimate]) -> Estimate:
        """The steadiest of several models may be so by chance. Its error is doubled, and reaches towards the others."""
        says = ((r.value - self.value) * min(arb(1), (RIVAL * self.error / r.error).mid()) for r in rivals)
        return self.widened(2, *(self.value + say for say in says))

    def exceeds(self, factor: float) -> bool:
        """Whether the value is more than so many errors away from 0."""
        return bool(abs(self.value) > factor * self.error)

    def allows(self, value: arb | int) -> bool:
        return bool(abs(self.value - value) <= self.error)

    def agrees_with(self, other: Estimate) -> bool:
        return bool(abs(self.value - other.value) <= self.error + other.error)

    def rounded(self, least: int = 0, most: int = 200) -> tuple[Decimal, Decimal]:
        """The value to two places beyond its error's digits, and the error with what rounding adds."""
        error = max(self.error, (abs(self.value) * arb(10) ** (1 - most)).mid())
        shown = to_decimal(error * 1.06, 2)
        digits = max(least, to_decimal(self.value, 2).adjusted() - shown.adjusted() + 4)
        return (to_decimal(self.value, min(digits, most)) if digits > 0 else Decimal(0)), shown

    def exp(self) -> Estimate:
        value = self.value.exp()
        return Estimate(value.mid(), (value * min(self.error, arb(20)).expm1()).mid())


def trend_error(indices: Sequence[int], values: Sequence[arb]) -> arb:
    """The error of the last value, judged by the earlier ones: their trend is extrapolated, their scatter is not."""
    places = [(indices[-1] / n) ** SLOWEST - 1 for n in indices]
    centre = sum(places) / len(places)
    moves = [value - values[-1] for value in values]
    trend = sum((place - centre) * move for place, move in zip(places, moves)) / sum((p - centre) ** 2 for p in places)
    scatter = max(abs(move - trend * place).mid() for place, move in zip(places, moves))
    return ((abs(trend) + SCATTER * scatter) * max(1.0, SETTLED_INDEX / indices[-1])).mid()


def reconcile(estimates: Iterable[Estimate]) -> Estimate:
    """The sharpest estimate, widened to reach those that contradict it, unless a sharper one bears it out."""
    best, *others = sorted(estimates, key=lambda estimate: estimate.error)
    gaps = [2 * abs(other.value - best.value) for other in takewhile(lambda e: not e.agrees_with(best), others)]
    return Estimate(best.value, max([best.error, *(gap.mid() for gap in gaps)]))


def median(values: Iterable[arb]) -> arb:
    ordered = sorted(value.mid() for value in values)
    return ordered[len(ordered) // 2]
