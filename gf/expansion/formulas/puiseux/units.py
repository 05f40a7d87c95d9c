"""The first terms of the inverse, the powers, the logarithm and the exponential of a series, by Newton's iteration.

Each step doubles the number of known terms, and multiplies only the half that is new.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from gf.expansion.formulas.puiseux.constants import ONE, Polynomial, as_fmpq

_HIGHEST_NEWTON_ROOT = 16
_SHORT = 12  # Terms of a divisor up to which long division is faster than Newton's iteration.


def from_numbers(numbers: Sequence[fmpq]) -> fmpq_poly:
    """The polynomial with these coefficients. FLINT's constructor would rescale it for each new denominator."""
    common = fmpz(1)
    for number in reversed(numbers):
        if common % number.q:
            common = common.lcm(number.q)
    return fmpq_poly(fmpz_poly([number.p * (common // number.q) for number in numbers]), common)


def unit_inverse(unit: Polynomial, length: int) -> Polynomial:
    """A unit, here and below, starts with 1."""
    value = ONE
    for known, wanted in doublings(length):
        error = unit.truncated(wanted).times(value, wanted).shifted(-known)
        value -= error.times(value, wanted - known).shifted(known)
    return value


def unit_quotient(top: Polynomial, unit: Polynomial, length: int) -> Polynomial:
    divisor = unit.rational()
    if divisor is None or divisor.length() > _SHORT or divisor.denom() != 1:
        return top.times(unit_inverse(unit, length), length)
    backwards = _reversed(divisor.numer(), divisor.length())

    def divided(part: fmpq_poly) -> fmpq_poly:
        dividend = _reversed(part.numer(), length).left_shift(divisor.degree())
        return fmpq_poly(_reversed(dividend // backwards, length), part.denom())

    return top.truncated(length).map(divided)


def unit_power(unit: Polynomial, exponent: Fraction, length: int) -> Polynomial:
    if unit == ONE:
        return ONE
    if (degree := exponent.denominator) == 1:
        base = unit if exponent > 0 else unit_quotient(ONE, unit, length)
        return whole_power(base, abs(exponent.numerator), length)
    if degree > _HIGHEST_NEWTON_ROOT:
        return unit_exp(unit_log(unit, length).scaled(as_fmpq(exponent)), length)
    root = ONE  # unit^(-1/degree)
    for known, wanted in doublings(length):
        error = unit.truncated(wanted).times(whole_power(root, degree, wanted), wanted).shifted(-known)
        root -= error.times(root, wanted - known).scaled(fmpq(1, degree)).shifted(known)
    above = max(-(-exponent // 1), 0)
    return whole_power(unit, above, length).times(whole_power(root, int((above - exponent) * degree), length), length)


def whole_power(base: Polynomial, exponent: int, length: int) -> Polynomial:
    value = ONE
    for bit in bin(exponent)[2:]:
        value = value.times(value, length)
        value = value.times(base, length) if bit == "1" else value
    return value


def unit_log(unit: Polynomial, length: int) -> Polynomial:
    slope = unit_quotient(unit.map(fmpq_poly.derivative), unit, max(length - 1, 1))
    return slope.map(fmpq_poly.integral).truncated(length)


def unit_exp(small: Polynomial, length: int) -> Polynomial:
    """Of a series that starts with 0. If y is right to some terms, then h - log(y) has the derivative h' - y'/y."""
    value, reciprocal, slope = ONE, ONE, small.map(fmpq_poly.derivative)
    for known, wanted in doublings(length):
        reciprocal = reciprocal.times(Polynomial.of(2) - value.times(reciprocal, known), known)
        excess = value.times(slope.truncated(wanted - 1), wanted - 1).shifted(1 - known)
        error = excess.times(reciprocal, wanted - known).shifted(known - 1).map(fmpq_poly.integral).shifted(-known)
        value += error.times(value, wanted - known).shifted(known)
    return value


def doublings(length: int) -> Iterator[tuple[int, int]]:
    if length > 1:
        known = (length + 1) // 2
        yield from doublings(known)
        yield known, length


def _reversed(polynomial: fmpz_poly, length: int) -> fmpz_poly:
    return fmpz_poly(polynomial.coeffs()[::-1]).left_shift(length - polynomial.length())
