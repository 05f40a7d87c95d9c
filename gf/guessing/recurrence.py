"""Linear recurrences and differential equations with polynomial coefficients, fitted to the first terms.

The operator of least order is found modulo primes, lifted, and checked exactly on every term.

A recurrence can excuse itself at any index m by a factor n - m, or by a root of its leading coefficient. That is right
for the first few terms of many sequences, but it would also fit any step function. So spare terms are counted only
from twice the last such index, and from twice the order.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import fmpz_poly, nmod_poly

from gf.algebra.lifting import lifts
from gf.algebra.numbers import Term
from gf.algebra.operators import DifferentialEquation, Recurrence, normalised, substituted
from gf.errors import OutOfReach
from gf.guessing.evidence import Evidence, Guessed, Spare
from gf.guessing.sample import MOST_FITTED, Sample
from gf.holonomic.ore import Annihilator, differential_annihilator, shift_annihilator
from gf.problems.terms import Terms
from gf.progress import report
from gf.record import record

_CONFIRMING = 10  # The terms to spare among those that an operator supplies itself.

Coefficients = tuple[fmpz_poly, ...]
Finder = Callable[[nmod_poly, int, int, int], Annihilator | None]


@record
class RecurrenceGuess(Guessed):
    recurrence: Recurrence
    evidence: Evidence


@record
class DifferentialGuess(Guessed):
    equation: DifferentialEquation
    evidence: Evidence


def guess_recurrence(
    terms: Sequence[Term], spare: Spare = None, offset: int = 0, most_fitted: int = MOST_FITTED
) -> RecurrenceGuess:
    """The recurrence of least order for a(offset), a(offset + 1), ... It holds for every n from the offset on.

    >>> from math import comb
    >>> guess_recurrence([comb(2 * n, n) for n in range(20)]).recurrence.coefficients
    ((-4)*x + (-2), x + 1)
    """
    sample = Sample(terms, spare, with_head=True)
    sample.require()
    if found := _search(_SHIFT, sample, most_fitted):
        whole = _spread(Recurrence(found.coefficients), offset + sample.start, sample.step)
        failures = whole.failures(Terms(tuple(terms[: sample.start + whole.order]), offset))
        failures += [offset + sample.start + sample.step * n for n in found.failures]
        return RecurrenceGuess(whole.excusing(failures), found.evidence)
    sizes = sample.sizes(most_fitted, "order", "degree", lost=1)
    raise OutOfReach(f"no recurrence fits the {len(terms)} terms with {sample.demand}: {sizes}")


def guess_differential(
    terms: Sequence[Term], spare: Spare = None, offset: int = 0, most_fitted: int = MOST_FITTED
) -> DifferentialGuess:
    """The homogeneous differential equation of least order for the series that starts at x^offset with these terms."""
    sample = Sample(terms, spare)
    sample.require()
    if found := _search(_THETA, sample, most_fitted):
        equation = DifferentialEquation(found.coefficients).spread(offset + sample.start, sample.step)
        return DifferentialGuess(equation, found.evidence)
    sizes = sample.sizes(most_fitted, "order in x d/dx", "degree in x")
    raise OutOfReach(f"no linear differential equation fits the {len(terms)} terms with {sample.demand}: {sizes}")


class _Algebra(NamedTuple):
    """What differs between operators in the shift and in theta."""

    name: str
    find: Finder
    recurrence: Callable[[Coefficients], Recurrence]
    on_series: bool  # It must then hold everywhere, and also on the zeros before the first term.


class _FittedOperator(NamedTuple):
    coefficients: Coefficients
    evidence: Evidence
    failures: list[int]


_SHIFT = _Algebra("a recurrence", shift_annihilator, Recurrence, on_series=False)
_THETA = _Algebra(
    "a linear equation", differential_annihilator, lambda c: DifferentialEquation(c).recurrence(), on_series=True
)


def _search(algebra: _Algebra, sample: Sample, most_fitted: int) -> _FittedOperator | None:
    rejected = []
    for length, width in sample.shapes(most_fitted):
        report(f"looking for {algebra.name} of order {width - 1} in {length} terms")
        images = _Images(sample, algebra.find, length, width - 1)
        for row in lifts(images.at):
            if (row, images.fitted) in rejected:
                continue
            found = _checked(algebra, normalised(row), sample, images.fitted)
            if sample.demand.is_met(found.evidence):
                return _lowered(algebra, found, sample, images.fitted) or found
            rejected.append((row, images.fitted))
    return None


def _checked(algebra: _Algebra, coefficients: Coefficients, sample: Sample, fitted: int) -> _FittedOperator:
    """Count the terms that the operator predicts exactly."""
    recurrence = algebra.recurrence(coefficients)
    before = recurrence.order * algebra.on_series
    failures = recurrence.failures(Terms((0,) * before + sample.values, -before))
    if failures and algebra.on_series:
        return _FittedOperator(coefficients, Evidence(), failures)
    free = [index for index in recurrence.singular_indices() if index < len(sample.values)]
    last = max([recurrence.order, *free, *(n + recurrence.order for n in failures)])
    return _FittedOperator(coefficients, sample.evidence(max(fitted, 2 * last)), failures)


def _lowered(algebra: _Algebra, found: _FittedOperator, sample: Sample, fitted: int) -> _FittedOperator | None:
    """With barely enough terms, one multiple of the least operator shows up alone. It gives the terms for others."""
    order = len(found.coefficients) - 1
    length = fitted + 3 * order + _CONFIRMING
    if order < 2:
        return None
    try:
        terms = algebra.recurrence(found.coefficients).extend(Terms(sample.values), length - 1)
        longer = Sample(terms, _CONFIRMING, thin=False)
    except OutOfReach:
        return None
    images = _Images(longer, algebra.find, length, order)

    def lower(prime: int) -> list[nmod_poly] | None:
        operator = images.at(prime)
        return operator if operator and len(operator) <= order else None

    candidates = (_checked(algebra, normalised(row), sample, fitted) for row in lifts(lower))
    return next((candidate for candidate in candidates if sample.demand.is_met(candidate.evidence)), None)


class _Images:
    """One operator modulo each prime. The first prime settles the cheapest way to it."""

    def __init__(self, sample: Sample, find: Finder, length: int, order: int) -> None:
        self.sample, self.find, self.length, self.order = sample, find, length, order
        self.horizon = sample.horizon(length)
        self.fitted = 0

    def at(self, prime: int) -> list[nmod_poly] | None:
        series = self.sample.modulo(self.length, prime)
        found = self.find(series, self.length, self.horizon, self.order)
        if found is None:
            return None
        if not self.fitted:
            self.fitted = found.fitted
            least = len(found.operator) - 1
            narrow = self.find(series, self.length, self.horizon, least) if least < self.order else None
            if narrow and len(narrow.operator) == len(found.operator):
                self.order, self.fitted = least, min(self.fitted, narrow.fitted)
        return found.operator


def _spread(recurrence: Recurrence, start: int, step: int) -> Recurrence:
    """From the recurrence of G to that of x^start G(x^step)."""
    coefficients = [fmpz_poly() for _ in range(recurrence.order * step + 1)]
    coefficients[::step] = [substituted(c, start, step, recurrence.degree) for c in recurrence.coefficients]
    return Recurrence(normalised(coefficients))
