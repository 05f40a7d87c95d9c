"""Algebraic differential equations Q(x, F, F', ..., F^(r)) = 0, and the terms that they determine.

Adding t x^n to F changes Q by t I(n) x^(n + s) and higher powers of x, as soon as n > s + 2r. The shift s and the
indicial polynomial I come from the lowest terms of the partial derivatives of Q at F. From there on each term follows
from the earlier ones, except at the roots of I, and Newton's iteration nearly doubles their number at each step.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from flint import fmpq_poly, fmpz_mpoly, fmpz_mpoly_ctx

from gf.algebra import series as power_series
from gf.algebra.numbers import Term
from gf.algebra.operators import VARIABLE, integer_roots
from gf.algebra.polynomial import ring
from gf.algebra.series import Series
from gf.errors import OutOfReach
from gf.record import record


def derivative_ring(order: int) -> fmpz_mpoly_ctx:
    """Polynomials in x, F0, F1, ..., where Fk stands for the derivative of order k."""
    return ring("x", *(f"F{k}" for k in range(order + 1)))


@record
class NonlinearEquation:
    polynomial: fmpz_mpoly  # in a `derivative_ring`

    @property
    def order(self) -> int:
        return max(k for k, degree in enumerate(self.polynomial.degrees()[1:]) if degree)

    def determined_from(self, terms: Sequence[Term]) -> int | None:
        """The index from which the given terms all follow from the earlier ones. None if they fail the equation."""
        series = power_series.from_terms(terms)
        if (lowest := self._indicial(series, len(terms))) is None:
            return None
        shift, indicial = lowest
        if _value(self.polynomial, series, len(terms) + shift) != 0:
            return None
        free = [root for root in integer_roots(indicial.numer()) if root < len(terms)]
        return max([shift + 2 * self.order, *free]) + 1

    def extend(self, terms: Sequence[Term], n: int) -> list[Term]:
        """The coefficients of x^0, ..., x^n of the solution that starts with these terms."""
        known = len(terms)
        if n < known:
            return list(terms[: n + 1])
        series = power_series.from_terms(terms)
        lowest = self._indicial(series, known)
        if lowest is None or known <= lowest[0] + 2 * self.order:
            raise OutOfReach("the terms are too few to single out a solution of the equation")
        shift, indicial = lowest
        for root in integer_roots(indicial.numer()):
            if known <= root <= n:
                raise OutOfReach(f"the equation leaves a({root}) free; give the terms up to that one")
        while known <= n:
            stop = min(2 * known - shift - 2 * self.order, n + 1)
            slopes = self._slopes(series, stop - known + shift + self.order)
            error = _value(self.polynomial, series, stop + shift).right_shift(known + shift)
            slopes = [
                slope.left_shift(self.order - k).right_shift(shift + self.order) for k, slope in enumerate(slopes)
            ]
            series += _correction(slopes, indicial, error, known, stop - known).left_shift(known)
            known = stop
        return power_series.to_terms(series, n + 1)

    def _slopes(self, series: fmpq_poly, length: int) -> list[fmpq_poly]:
        return [_value(self.polynomial.derivative(k + 1), series, length) for k in range(self.order + 1)]

    def _indicial(self, series: fmpq_poly, known: int) -> tuple[int, fmpq_poly] | None:
        """The shift and the indicial polynomial, if the known terms show them."""
        length, most = 16, known - self.order
        while True:
            length = min(length, most)
            slopes = self._slopes(series, length) if length > 0 else []
            shifts = [v - k for k, slope in enumerate(slopes) if (v := power_series.valuation(slope)) is not None]
            if shifts and (shift := min(shifts)) + self.order < length:
                lowest = (fmpq_poly(_falling(k)) * s[shift + k] for k, s in enumerate(slopes) if shift + k >= 0)
                return shift, sum(lowest, fmpq_poly())
            if length == most:
                return None
            length *= 4


def monomial_value(powers: tuple[int, ...], known: dict[tuple[int, ...], Series], length: int) -> Series:
    """A product of series. `known` starts with the empty product and each series alone, and keeps what is computed."""
    if powers not in known:
        k = next(k for k, power in enumerate(powers) if power)
        alone = tuple(int(j == k) for j in range(len(powers)))
        rest = monomial_value(tuple(a - b for a, b in zip(powers, alone)), known, length)
        known[powers] = rest.mul_low(known[alone], length)
    return known[powers]


def first_monomials(series: Series, order: int, theta: bool = False) -> dict[tuple[int, ...], Series]:
    """What `monomial_value` starts from: 1 and the derivatives, by d/dx or by x d/dx."""
    known = {(0,) * (order + 1): series * 0 + 1}
    for k in range(order + 1):
        known[tuple(int(j == k) for j in range(order + 1))] = series
        series = series.derivative().left_shift(int(theta))
    return known


def _value(polynomial: fmpz_mpoly, series: fmpq_poly, length: int) -> fmpq_poly:
    order = polynomial.context().nvars() - 2
    known = first_monomials(series.truncate(length + order), order)
    coefficients: dict[tuple[int, ...], fmpq_poly] = {}
    for (i, *powers), coefficient in polynomial.terms():
        coefficients[tuple(powers)] = coefficients.get(tuple(powers), 0) + fmpq_poly([coefficient]).left_shift(i)
    products = (c.mul_low(monomial_value(powers, known, length), length) for powers, c in coefficients.items())
    return sum(products, fmpq_poly())


def _correction(slopes: list[fmpq_poly], indicial: fmpq_poly, error: fmpq_poly, start: int, count: int) -> fmpq_poly:
    """T, to `count` terms, such that adding x^start T to F cancels the error. The equation is linear in T."""
    if count == 1:
        return fmpq_poly([-error[0] / indicial(start)])
    half = count // 2
    low = change = _correction(slopes, indicial, error.truncate(half), start, half)
    for k, slope in enumerate(slopes):
        error += slope.truncate(count).mul_low(change, count)
        change = change.derivative().left_shift(1) + (start - k) * change
    return low + _correction(slopes, indicial, error.right_shift(half), start + half, count - half).left_shift(half)


def _falling(k: int) -> fmpq_poly:
    return prod((VARIABLE - j for j in range(k)), start=fmpq_poly([1]))
