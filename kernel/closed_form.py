"""Closed forms (p + q sqrt(d))/r of series whose minimal polynomial has degree 1 or 2."""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq_mpoly, fmpz, fmpz_mpoly

from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.polynomial import ring
from gf.algebra.ratio import multivariate, rational_ring
from gf.record import record


@record
class ClosedForm:
    """Polynomials in x, and any marks. The square root is the power series whose lowest term is positive."""

    plain: fmpz_mpoly
    multiplier: fmpz_mpoly
    radicand: fmpz_mpoly
    denominator: fmpz_mpoly


def closed_form_of(series: AlgebraicSeries) -> ClosedForm | None:
    return closed_form(series.polynomial, lambda length: multivariate(series.series(length), rational_ring("x"), 0))


def closed_form(polynomial: fmpz_mpoly, truncated: Callable[[int], fmpq_mpoly]) -> ClosedForm | None:
    """`truncated(n)` is the series modulo x^n, in x and any marks. It settles the sign of the root."""
    degree = polynomial.degrees()[-1]
    if degree > 2:
        return None
    base = ring(*polynomial.context().names()[:-1])
    c, b, a = (base.from_dict({k[:-1]: v for k, v in polynomial.terms() if k[-1] == j}) for j in range(3))
    if degree == 1:
        return ClosedForm(-c * _sign(b), a, a + 1, b * _sign(b))
    content, factors = (b * b - 4 * a * c).factor_squarefree()
    multiplier, radicand = base.constant(1), base.constant(content)
    for factor, exponent in factors:
        multiplier, radicand = multiplier * factor ** (exponent // 2), radicand * factor ** (exponent % 2)
    # The radicand's lowest coefficient is a square, and its content divides it.
    square = _square_part(abs(content), abs(lowest_coefficient(radicand)) // abs(content))
    multiplier, radicand = multiplier * square, radicand / square**2
    length = int(min(powers[0] for powers in multiplier.monoms())) + 1
    series = truncated(length)
    top, bottom = (series.context().from_dict(p.to_dict()) for p in (b, 2 * a))
    multiplier *= _sign(multiplier) * _sign(bottom * series + top)
    common = b.gcd(multiplier).gcd(2 * a)
    common *= _sign(common) * _sign(a)
    return ClosedForm(-b / common, multiplier / common, radicand, 2 * a / common)


def lowest_coefficient(polynomial: fmpz_mpoly) -> fmpz:
    return polynomial.coeffs()[-1]


def _sign(polynomial: fmpz_mpoly | fmpq_mpoly) -> int:
    """Near the origin, where x is much smaller than the marks."""
    return 1 if lowest_coefficient(polynomial) > 0 else -1


def _square_part(content: fmpz, rest: fmpz) -> fmpz:
    """A large s whose square divides `content`, without factoring, given that content * rest is a square."""
    return (content // content.gcd(rest)).isqrt()
