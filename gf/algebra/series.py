"""Truncated power series, held as FLINT polynomials over Q or modulo a prime.

FLINT's own series types obey a process-wide cap on their length, so they are not used.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from flint import fmpq_poly, fmpz_mod_poly_ctx, nmod_poly

from gf.algebra.numbers import Term, from_fmpq, to_fmpq
from gf.platform import WORD_BITS

Series = Any  # fmpq_poly or nmod_poly; one computation uses one kind


def from_terms(terms: Sequence[Term]) -> fmpq_poly:
    return fmpq_poly([to_fmpq(term) for term in terms])


def to_terms(series: fmpq_poly, length: int) -> list[Term]:
    """Exactly `length` terms, trailing zeros included."""
    return [from_fmpq(series[n]) for n in range(length)]


def modulo(series: fmpq_poly, prime: int) -> nmod_poly:
    """The series modulo a prime. Raises ZeroDivisionError where the prime divides a denominator."""
    if series.denom() % prime == 0:
        raise ZeroDivisionError(f"{prime} divides a denominator")
    return nmod_poly(series.numer(), prime) * pow(int(series.denom()), -1, prime)


def polynomials_modulo(modulus: int) -> Callable[[list[Any]], Series]:
    """From coefficients to a polynomial modulo any number, of the faster kind if that fits a word."""
    return (lambda numbers: nmod_poly(numbers, modulus)) if modulus < 2**WORD_BITS else fmpz_mod_poly_ctx(modulus)


def valuation(series: Series) -> int | None:
    """The index of the first term that is not zero, or None."""
    return next((n for n in range(series.length()) if series[n] != 0), None)


def inverse(series: Series, length: int) -> Series:
    """1/series to `length` terms. The constant term must not vanish."""
    if isinstance(series, nmod_poly):
        return series.inverse_series_trunc(length)
    if length <= 1:
        return fmpq_poly([1 / series[0]])
    half = inverse(series, (length + 1) // 2)
    return half.mul_low(2 - series.mul_low(half, length), length)


def substitute(coefficients: Sequence[Series], series: Series, length: int) -> Series:
    """The sum of coefficients[j] * series^j, to `length` terms."""
    total = series * 0
    for coefficient in reversed(coefficients):
        total = total.mul_low(series, length) + coefficient.truncate(length)
    return total
