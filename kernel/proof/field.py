"""Exact arithmetic in Q(x, T), for an algebraic series T. An element is a polynomial in T over a polynomial in x.

With marks t, the field is Q(x, t, T). Its arithmetic is exact in t, and its elements are expanded at numbers for t.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property, reduce
from itertools import zip_longest
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz, fmpz_mpoly

from gf.algebra import series as power_series
from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.ratio import Ratio, collect, multivariate, rational_ring, univariate
from gf.expansion.system import MARK

T, X = 0, 1

_Pair = tuple[list[Any], list[Any]]


def field_ring(marks: int) -> fmpq_mpoly_ctx:
    return rational_ring(["T", "x", *(f"{MARK}{j}" for j in range(marks))])


def embed(polynomial: fmpz_mpoly) -> fmpq_mpoly:
    """A polynomial in x, any marks and F, with T for F."""
    return field_ring(polynomial.context().nvars() - 2).from_dict({(p[-1], *p[:-1]): c for p, c in polynomial.terms()})


class Field:
    """`marked` is the polynomial of T with the marks. At the `numbers` it must be that of `generator`."""

    def __init__(self, generator: AlgebraicSeries, marked: fmpz_mpoly | None = None, numbers: Iterable[int] = ()):
        self.generator, self.numbers = generator, dict(enumerate(numbers, 2))
        self.polynomial = embed(generator.polynomial if marked is None else marked)
        self.ring, self._roots = self.polynomial.context(), dict[int, fmpq_poly]()
        self._leading = self.polynomial // self.ring.gen(T) ** generator.degree

    def constant(self, polynomial: fmpq_poly) -> Ratio:
        return Ratio.of(multivariate(polynomial, self.ring, X))

    def dot(self, pairs: Sequence[tuple[Ratio, Ratio]]) -> Ratio:
        top, bottom = self.ring.constant(0), self.ring.constant(1)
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
        x = self.ring.gen(X)
        slope = self.over_derivative(-x * self.polynomial.derivative(X), x**0)
        return self.dot([(element.derivative(X), Ratio.of(x)), (element.derivative(T), slope)])

    def is_root(self, element: Ratio, polynomial: fmpz_mpoly) -> bool:
        parts, total = collect(embed(polynomial), [T]), Ratio.of(self.ring.constant(0))
        for k in reversed(range(polynomial.degrees()[-1] + 1)):
            total = self.dot([(total, element), (Ratio.of(parts.get((k,), self.ring.constant(0))), total**0)])
        return bool(total.numerator.is_zero())

    def series(self, element: Ratio, length: int) -> fmpq_poly | None:
        """The first terms, or None where the element has a pole at x = 0, or at the numbers."""
        bottom = univariate(element.denominator.subs(self.numbers), X)
        if (shift := power_series.valuation(bottom)) is None:
            return None
        parts = collect(element.numerator.subs(self.numbers), [T])
        rows = [univariate(parts.get((k,), self.ring.constant(0)), X) for k in range(self.generator.degree)]
        if length + shift not in self._roots:
            self._roots[length + shift] = self.generator.series(length + shift)
        top = power_series.substitute(rows, self._roots[length + shift], length + shift)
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
        return self.inverse(self.polynomial.derivative(T))

    def inverse(self, polynomial: fmpq_mpoly) -> Ratio:
        """Of a polynomial g that is not 0 at T. In Euclid's algorithm, each pair (r, s) keeps r = s g."""
        old: _Pair = self._coefficients(self.polynomial), []
        new: _Pair = self._coefficients(polynomial), self._coefficients(polynomial**0)
        while len(new[0]) > 1:
            old, new = new, _remainder(old, new)
        bottom, top = ([c if self.numbers else multivariate(c, self.ring, X) for c in row] for row in new)
        return self._element(sum(c * self.ring.gen(T) ** k for k, c in enumerate(top)), bottom[0])

    def _coefficients(self, polynomial: fmpq_mpoly) -> list[Any]:
        """By powers of T. Without marks, FLINT's type for one variable is much faster."""
        parts = collect(polynomial, [T])
        rows = [parts.get((k,), polynomial * 0) for k in range(polynomial.degrees()[T] + 1)]
        return rows if self.numbers else [univariate(row, X) for row in rows]


def _remainder(old: _Pair, new: _Pair) -> _Pair:
    (r, s), (divisor, cofactor) = old, new
    while (gap := len(r) - len(divisor)) >= 0:
        scale, step, padding = divisor[-1], r[-1], [r[0] * 0] * gap
        r, s = (
            [scale * a - step * b for a, b in zip_longest(mine, padding + theirs, fillvalue=0)]
            for mine, theirs in ((r, divisor), (s, cofactor))
        )
        while r[-1] == 0:
            r.pop()
    common = r[-1]
    for row in r + s:
        common = common.gcd(row)
    common *= _content([row // common for row in r + s])
    return [row // common for row in r], [row // common for row in s]


def _content(rows: Sequence[Any]) -> fmpq:
    numbers = [c for row in rows for c in row.coeffs()]
    return fmpq(reduce(fmpz.gcd, (c.p for c in numbers)), reduce(fmpz.lcm, (c.q for c in numbers)))
