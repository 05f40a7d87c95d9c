"""Ball arithmetic that several modules need: roots of polynomials, power series roots, and decimal output.

Every function works at the precision that its caller has set, and raises NeedPrecision where that is too low.
FLINT keeps one precision for the whole process, so it is only ever set through `working_precision`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from decimal import (
    MAX_EMAX,
    MIN_EMIN,
    Context,
    Decimal,
)
from fractions import Fraction
from operator import mul
from typing import Any

from flint import acb, acb_poly, arb, ctx, fmpq

from gf.algebra.precision import working_precision as working_precision


class NeedPrecision(Exception):
    """The balls are too wide to decide. The whole computation is repeated with more bits."""


def to_decimal(ball: arb, digits: int) -> Decimal:
    """The midpoint, rounded to this many significant digits."""
    if ball.mid().is_zero():
        return Decimal(0)
    middle, _, exponent = ball.mid().mid_rad_10exp(digits + 5)
    return Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN).create_decimal(f"{middle}E{exponent}")


def to_fraction(ball: arb) -> Fraction:
    """The midpoint, exactly."""
    value = ball.mid().fmpq()
    return Fraction(int(value.p), int(value.q))


def to_ball(value: int | Fraction | Decimal) -> arb:
    return arb(fmpq(*value.as_integer_ratio()))


def is_isolating(polynomial: acb_poly, ball: acb) -> bool:
    """Whether the derivative varies so little on the ball that it holds one root at most."""
    slope = _centred(polynomial.derivative(), ball)
    return bool(8 * slope.rad() < slope.abs_lower())


def tighten(polynomial: acb_poly, ball: acb) -> acb:
    """Shrink a ball that is known to hold a root, by the interval form of Newton's iteration."""
    derivative = polynomial.derivative()
    while True:
        smaller = ball.mid() - polynomial(ball.mid()) / _centred(derivative, ball)
        if not (smaller.is_finite() and 2 * smaller.rad() < ball.rad()):
            return ball
        ball = smaller


def simple_roots(polynomial: acb_poly) -> list[acb]:
    """All roots of a polynomial that is known to be squarefree."""
    if polynomial[polynomial.degree()].contains(0):
        raise NeedPrecision
    degree = polynomial.degree()
    if all(polynomial[j].is_zero() for j in range(1, degree)):
        power = -polynomial[0] / polynomial[degree]
        turn = int(power.real < 0)  # Keeps the ball off the cut of the root.
        root = (-power if turn else power).root(degree)
        return [root * acb(fmpq(2 * k + turn, degree)).exp_pi_i() for k in range(degree)]
    try:
        tolerance = (polynomial.root_bound() * arb(2) ** -(ctx.prec // 4)).mid()
        return [tighten(polynomial, root) for root in polynomial.roots(tolerance, maxprec=8 * ctx.prec)]
    except ValueError:
        raise NeedPrecision from None


def inflate(polynomial: Any, factor: int) -> Any:
    """t -> t^factor, for balls or rational numbers."""
    spread = [0] * (polynomial.length() * factor)
    spread[::factor] = polynomial.coeffs()
    return type(polynomial)(spread)


def exponential_series(slopes: Sequence[Any]) -> list[Any]:
    """As many coefficients of exp(f), where f(0) = 0, from those of t f'(t). They are balls or rational numbers."""
    coefficients = [slopes[0] * 0 + 1]
    for n in range(1, len(slopes)):
        coefficients.append(sum(map(mul, slopes[n:0:-1], coefficients)) / n)
    return coefficients


def shifted(columns: Sequence[acb_poly], value: acb | acb_poly) -> list[acb_poly]:
    """The coefficients of sum(columns[j] (value + T)^j) as a polynomial in T."""
    result = list(columns)
    for start in range(len(result) - 1):
        for j in reversed(range(start, len(result) - 1)):
            result[j] += result[j + 1] * value
    return result


def series_root(columns: Sequence[acb_poly]) -> Iterator[tuple[acb_poly, int]]:
    """The root T(t) of sum(columns[j](t) T^j) that is simple and 0 at t = 0, to 2, 4, 8, ... terms."""
    slopes = [column * j for j, column in enumerate(columns)][1:]
    root, known = acb_poly([]), 1
    inverse = acb_poly([1 / _substitute(slopes, root, 1)[0]])
    while True:
        if half := known // 2:
            excess = (_substitute(slopes, root, known) * inverse).truncate(known).right_shift(half)
            inverse -= (excess * inverse).truncate(half).left_shift(half)
        error = _substitute(columns, root, 2 * known).right_shift(known)
        root -= (error * inverse).truncate(known).left_shift(known)
        known *= 2
        yield root, known


def _centred(polynomial: acb_poly, ball: acb) -> acb:
    """Its value, by way of the expansion at the midpoint: Horner's rule alone loses whatever cancels."""
    return polynomial(acb_poly([ball.mid(), 1]))(ball - ball.mid())


def _substitute(columns: Sequence[acb_poly], series: acb_poly, length: int) -> acb_poly:
    total = acb_poly([])
    for column in reversed(columns):
        total = (total * series + column).truncate(length)
    return total
