"""Exact arithmetic in Q(x, T), for an algebraic series T. An element is a polynomial in T over a polynomial in x."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from flint import fmpq_mpoly, fmpq_poly, fmpz_mpoly

from gf import series as power_series
from gf.algebraic import AlgebraicSeries
from gf.ratio import Ratio, collect, multivariate, rational_ring, univariate

RING = rational_ring(["T", "x"])
T, X = 0, 1


def embed(polynomial: fmpz_mpoly) -> fmpq_mpoly:
    """A polynomial in x and F, with T for F."""
    return RING.from_dict({(j, i): c for (i, j), c in polynomial.terms()})


class Field:
    def __init__(self, generator: AlgebraicSeries) -> None:
        self.generator = generator
        self.polynomial = embed(generator.polynomial)
        self._leading = _leading(self.polynomial)

    def constant(self, polynomial: fmpq_poly) -> Ratio:
        return Ratio.of(multivariate(polynomial, RING, X))

    def dot(self, pairs: Sequence[tuple[Ratio, Ratio]]) -> Ratio:
        top, bottom = RING.constant(0), RING.constant(1)
        for a, b in pairs:
            below = a.denominator * b.denominator
            common = bottom.gcd(below)
            top = top * (below / common) + a.numerator * b.numerator * (bottom / common)
            bottom *= below / common
        return self._element(top, bottom)

    def over_derivative(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> Ratio:
        """numerator/(denominator dP/dT), where P is the polynomial of T. Elements are short in this form."""
        return self.dot([(Ratio.of(numerator, denominator), self._inverse_of_derivative)])

    def euler(self, element: Ratio) -> Ratio:
        """x d/dx."""
        x = RING.gen(X)
        slope = self.over_derivative(-x * self.polynomial.derivative(X), x**0)
        return self.dot([(element.derivative(X), Ratio.of(x)), (element.derivative(T), slope)])

    def is_root(self, element: Ratio, polynomial: fmpz_mpoly) -> bool:
        parts, total = collect(embed(polynomial), [T]), Ratio.of(RING.constant(0))
        for k in reversed(range(polynomial.degrees()[1] + 1)):
            total = self.dot([(total, element), (Ratio.of(parts.get((k,), RING.constant(0))), total**0)])
        return bool(total.numerator.is_zero())

    def series(self, element: Ratio, length: int) -> fmpq_poly | None:
        """The first terms, or None where the element has a pole at x = 0."""
        bottom = univariate(element.denominator, X)
        shift = power_series.valuation(bottom) or 0
        parts = collect(element.numerator, [T])
        rows = [univariate(parts.get((k,), RING.constant(0)), X) for k in range(self.generator.degree)]
        top = power_series.substitute(rows, self.generator.series(length + shift), length + shift)
        if not top.truncate(shift).is_zero():
            return None
        return top.right_shift(shift).mul_low(power_series.inverse(bottom.right_shift(shift), length), length)

    def _element(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Ratio:
        excess = top.degrees()[T] - self.generator.degree + 1
        if excess > 0:
            scale = self._leading**excess
            top, bottom = top * scale % self.polynomial, bottom * scale
        return Ratio.of(top, bottom)

    @cached_property
    def _inverse_of_derivative(self) -> Ratio:
        """By Euclid's algorithm. Each pair (r, s) keeps r = s dP/dT in the field."""
        (r, s), (next_r, next_s) = (
            (self.polynomial, RING.constant(0)),
            (self.polynomial.derivative(T), RING.constant(1)),
        )
        while next_r.degrees()[T] > 0:
            scale = _leading(next_r)
            while (gap := r.degrees()[T] - next_r.degrees()[T]) >= 0:
                step = _leading(r) * RING.gen(T) ** gap
                r, s = scale * r - step * next_r, scale * s - step * next_s
            common = _leading(r).gcd(_leading(s)).gcd(r).gcd(s) * r.leading_coefficient()
            (r, s), (next_r, next_s) = (next_r, next_s), (r / common, s / common)
        return self._element(next_s, next_r)


def _leading(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    return polynomial // RING.gen(T) ** max(polynomial.degrees()[T], 0)
