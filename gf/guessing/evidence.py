"""How much a correct prediction is worth, in digits, and how much a guess needs.

A term of d digits is hit by chance about once in 10^d times. But digits that need no equation do not count: those that
a term shares with the one before, a factor that the two have in common, and all but the range of a difference that
stays bounded. So the terms of a Beatty sequence are worth next to nothing, however long they are.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from math import inf, log10
from typing import Literal, NamedTuple

from flint import fmpq

from gf.algebra.numbers import Term, to_fmpq
from gf.record import record

LEAST_SPARE = 3
ENOUGH_DIGITS = 5
LEAST_WORTH = 0.5  # So ten predictions are enough, whatever their size.
MOST_WEIGHED = 50  # Further predictions get the least worth.
_SURVEYED = 48  # The terms that show whether a difference stays bounded.
_MOST_DIFFERENCES = 4

Strength = Literal["weak", "fair", "strong"]


class Evidence(NamedTuple):
    """The terms that an equation predicted without having been fitted to them, and their worth."""

    terms: int = 0
    digits: float = 0.0

    @property
    def strength(self) -> Strength:
        return "weak" if self.digits < 10 else "fair" if self.digits < 30 else "strong"

    def with_unweighed(self, count: int) -> Evidence:
        """With further predictions, which get the least worth without a look at them."""
        return Evidence(self.terms + count, self.digits + LEAST_WORTH * count)


class Guessed:
    """An equation with its evidence."""

    evidence: Evidence

    @property
    def spare_terms(self) -> int:
        return self.evidence.terms


@record
class Demand:
    """What a guess must predict: `spare` terms, or by default enough digits.

    Where the terms are a transform of others, `origin` holds those, up to the same last index, and a prediction is
    worth no more than it is there. `with_zeros` says that zeros in the transform come from terms that are not zero.
    """

    spare: int | None = None
    origin: Sequence[Term] = ()
    with_zeros: bool = False

    @property
    def least_terms(self) -> int:
        return LEAST_SPARE if self.spare is None else self.spare

    def is_met(self, evidence: Evidence) -> bool:
        return evidence.terms >= self.least_terms and (self.spare is not None or evidence.digits >= ENOUGH_DIGITS)

    def __str__(self) -> str:
        return f"{'enough' if self.spare is None else self.spare} to spare"


Spare = int | Demand | None


class TermWorth:
    """The worth of each term of one sequence.

    >>> round(TermWorth([1, 2, 10, 56, 346, 2252, 15184]).worth(6), 1)
    4.2
    >>> TermWorth([314, 628, 942, 1256, 1570, 1884, 2199, 2513]).worth(7)
    0.5
    """

    def __init__(self, terms: Sequence[Term]) -> None:
        self._terms = terms
        surveyed = [to_fmpq(term) for term in terms[:_SURVEYED]]
        self._unit = fmpq(0)
        for term in surveyed:
            self._unit = self._unit.gcd(term)
        self._unit = self._unit or fmpq(1)
        self._most = _bounded_digits([term / self._unit for term in surveyed])

    def worth(self, index: int) -> float:
        term, before = (to_fmpq(self._terms[n]) / self._unit if n >= 0 else fmpq(0) for n in (index, index - 1))
        sizes = [self._most, _digits(term), _digits(2 * abs(term - before) + 1)]
        if before:
            ratio = term / before
            sizes.append(1 + _digits(ratio) + _digits(1 / ratio) if ratio else 0)
        return max(LEAST_WORTH, min(sizes))


def _digits(number: fmpq) -> float:
    return log10(max(1, abs(int(number.p))))


def _bounded_digits(values: list[fmpq]) -> float:
    """The digits in the range of the terms, or of a difference, that is hardly wider than in their first half.

    A higher difference that is constant shows a polynomial, and is no rival to the equation.
    """
    least = inf
    for order in range(_MOST_DIFFERENCES + 1):
        if len(values) < max(4 * order, 2):
            break
        early, whole = (max(part) - min(part) + 1 for part in (values[: (len(values) + 1) // 2], values))
        if whole == 1 and order > 1:
            break
        if whole <= 2 * early:
            least = min(least, _digits(whole))
        values = [b - a for a, b in pairwise(values)]
    return least
