"""Polynomials P with P(x, F) = 0, fitted to the first terms of F.

A relation between 1, F, F^2, ... is found modulo primes and lifted. That P(x, F) vanishes to high order is not enough:
a product of two factors does so when each vanishes to half the order. So an irreducible factor must have a power
series root that reproduces every term exactly.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import TYPE_CHECKING

from flint import fmpq_poly, fmpz_mpoly, nmod_poly

from gf.algebra import series as power_series
from gf.algebra.algebraic import AlgebraicSeries, AmbiguousBranch
from gf.algebra.lifting import lifts
from gf.algebra.numbers import Term
from gf.algebra.pade import predictive_relations
from gf.algebra.polynomial import XF, coefficients_in_f, from_coefficients, primitive
from gf.errors import InputError, OutOfReach
from gf.guessing.evidence import Demand, Evidence, Guessed, Spare
from gf.guessing.sample import MOST_FITTED, MOST_WIDTH, Sample
from gf.lazy import lazy
from gf.progress import report
from gf.record import record

if TYPE_CHECKING:
    from gf.holonomic import expand
else:
    expand = lazy("gf.holonomic.expand")

EVIDENT_TERMS = 10
_SUBSTITUTED_TERMS = 400
# The (p, q) for which the roots of 1 + p x + q x^2 are roots of unity.
_EVIDENT = ((0, -1), (0, 1), (-2, 1), (2, 1), (1, 1), (-1, 1))


@record
class AlgebraicGuess(Guessed):
    series: AlgebraicSeries
    evidence: Evidence


def guess_algebraic(
    terms: Sequence[Term], spare: Spare = None, max_degree: int = MOST_WIDTH - 1, most_fitted: int = MOST_FITTED
) -> AlgebraicGuess:
    """The algebraic series that starts with a(0), a(1), ..., if it predicts `spare` terms, or by default enough digits.

    >>> from math import comb
    >>> found = guess_algebraic([comb(2 * n, n) // (n + 1) for n in range(20)])
    >>> print(found.series, found.spare_terms)
    x*F**2 - F + 1 = 0, F = 1, 1, 2, 5, 14, 42, 132, 429, ... 15
    """
    try:
        return _fitted(terms, spare, max_degree, most_fitted)
    except OutOfReach:
        if found := evident(terms, spare):
            return found
        raise


def evident(terms: Sequence[Term], spare: Spare) -> AlgebraicGuess | None:
    """The series of terms that alternate, have a short period or rise by a constant, though their digits are few.

    These recurrences have no coefficient to fit, and are so few that `EVIDENT_TERMS` terms are enough by default.

    >>> print(evident([1, -1] * 5, None).series.polynomial)
    x*F + F - 1
    """
    if spare not in (None, Demand()) or not any(terms):
        return None
    start = max(next(n for n, term in enumerate(terms) if term) - 1, 0)
    for first, (p, q) in product((start, start + 1), _EVIDENT):
        values = terms[first:]
        if len(values) >= EVIDENT_TERMS and all(
            c + p * b + q * a == 0 for a, b, c in zip(values, values[1:], values[2:])
        ):
            bottom = fmpq_poly([1, p, q])
            top = (power_series.from_terms(terms[: first + 2]) * bottom).truncate(first + 2)
            polynomial = from_coefficients([-top.numer(), bottom.numer() * top.denom()])
            factor = next(factor for factor, _ in polynomial.factor()[1] if factor.degrees()[1])
            return AlgebraicGuess(AlgebraicSeries.from_terms(factor, terms), Evidence().with_unweighed(len(values) - 2))
    return None


def _fitted(terms: Sequence[Term], spare: Spare, max_degree: int, most_fitted: int) -> AlgebraicGuess:
    sample = Sample(terms, spare, with_head=True)
    sample.require()
    search = _PolynomialSearch(sample)
    for length, width in sample.shapes(most_fitted, max_degree + 1):
        report(f"looking for a polynomial of degree {width - 1} in {length} terms")
        if (series := search.attempt(length, width)) and sample.demand.is_met(left := sample.evidence(search.fitted)):
            return AlgebraicGuess(_spread(series, sample, terms), left)
    if max_degree == 1:
        degree = max(sample.horizon(min(len(sample.values), most_fitted)) - 1, 0) // 2 * sample.step
        raise OutOfReach(
            f"no rational function fits the {len(terms)} terms with {sample.demand}: none up to degree {degree}"
        )
    sizes = sample.sizes(most_fitted, "degree in F", "degree in x", max_degree + 1)
    raise OutOfReach(f"no polynomial fits the {len(terms)} terms with {sample.demand}: {sizes}")


class _PolynomialSearch:
    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self.fitted = 0
        self._powers: dict[tuple[int, int], list[nmod_poly]] = {}
        self._rejected: list[fmpz_mpoly] = []

    def attempt(self, length: int, width: int) -> AlgebraicSeries | None:
        for row in lifts(partial(self._image, length, width)):
            for factor, _ in from_coefficients(row).factor()[1]:
                if factor.degrees()[1] < 1 or factor in self._rejected:
                    continue
                series = _root(factor, self.sample.values)
                if series and _reproduces(series, self.sample.values):
                    if series.degree + 1 < width:
                        self._narrow(length, series)
                    return series
                self._rejected.append(factor)
        return None

    def _narrow(self, length: int, series: AlgebraicSeries) -> None:
        """Repeat the search in the degree that was found, where it needs the fewest terms."""
        fitted = self.fitted
        row = next(lifts(partial(self._image, length, series.degree + 1)), None)
        same = row is not None and primitive(from_coefficients(row)) == series.polynomial
        self.fitted = min(fitted, self.fitted) if same else fitted

    def _image(self, length: int, width: int, prime: int) -> list[nmod_poly] | None:
        if (length, prime) not in self._powers:
            if len(self._powers) > 8:
                self._powers.clear()
            self._powers[length, prime] = [nmod_poly([1], prime), self.sample.modulo(length, prime)]
        powers = self._powers[length, prime]
        while len(powers) < width:
            powers.append(powers[-1].mul_low(powers[1], length))
        # Every other relation is a multiple of the minimal polynomial, so that one comes first.
        order = -1 if width == 2 else 1  # A denominator tends to be longer than its numerator, so it grows first.
        found = predictive_relations(powers[:width][::order], length, self.sample.horizon(length))
        if not found:
            return None
        self.fitted = found[0].fitted
        return found[0].polynomials[::order]


def _root(polynomial: fmpz_mpoly, terms: Sequence[Term]) -> AlgebraicSeries | None:
    """The root that the first terms single out, from as few of them as will do."""
    length = 4
    while True:
        try:
            return AlgebraicSeries.from_terms(polynomial, terms[:length])
        except AmbiguousBranch:
            if length >= len(terms):
                return None
            length *= 4
        except InputError:
            return None


def _reproduces(series: AlgebraicSeries, terms: Sequence[Term]) -> bool:
    """Whether the root starts with all these terms, given that it is the only one that starts with the first few.

    If P_F has the valuation v < N at the N terms, they start a root exactly when P vanishes there to the order N + v.
    That costs a third of an expansion by Newton's iteration, but more than one by a recurrence when N is large.
    """
    if len(terms) <= _SUBSTITUTED_TERMS:
        given, rows = power_series.from_terms(terms), [fmpq_poly(c) for c in coefficients_in_f(series.polynomial)]
        slope = power_series.substitute([c * j for j, c in enumerate(rows)][1:], given, min(len(terms), 24))
        if (valuation := power_series.valuation(slope)) is not None:
            return bool(power_series.substitute(rows, given, len(terms) + valuation) == 0)
    return expand.algebraic_terms(series, len(terms) - 1) == list(terms)


def _spread(series: AlgebraicSeries, sample: Sample, terms: Sequence[Term]) -> AlgebraicSeries:
    """From G to head + x^start G(x^step)."""
    if (sample.start, sample.step) == (0, 1):
        return series
    x, unknown = XF.gens()
    index, head = next(((n, term) for n, term in enumerate(sample.head) if term), (0, 0))
    tail, scale = head.denominator * unknown - head.numerator * x**index, head.denominator * x**sample.start
    polynomial = XF.constant(0)
    for (i, j), coefficient in series.polynomial.terms():
        polynomial += coefficient * x ** (i * sample.step) * tail**j * scale ** (series.degree - j)
    return AlgebraicSeries.from_terms(polynomial, terms[: sample.start + sample.step * len(series.branch) + 1])
