"""Polynomials over the rationals or modulo a number, with the inverse and the exponential by Newton's iteration.

An integral to n terms divides by the indices. Let L be the part of lcm(1, ..., n - 1) that is made of the modulus's
primes. If y' = s y holds modulo L M, for a multiple M of these primes, then y is the solution times exp(M w), for a
series w without these primes below. That factor is 1 modulo M. So an exponential, like a logarithm, costs a factor L of
the modulus once, however many steps it takes (Lairez and Vaccon, 2016), and the work starts with a margin for these.
"""

from __future__ import annotations

from math import gcd, prod
from typing import TYPE_CHECKING, Any

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from gf.algebra.series import Series, polynomials_modulo, valuation
from gf.expansion.formulas.puiseux.units import doublings, from_numbers
from gf.lazy import lazy

if TYPE_CHECKING:
    from gf.expansion.formulas.long import sparse
else:
    sparse = lazy("gf.expansion.formulas.long.sparse")

_LONG, _SMALL_BITS, _FEW_TERMS = 20_000, 12, range(30, 1500)  # Of a divisor for `sparse`, which has NumPy to load.


class NotModular(Exception):
    """A step divides by a factor of the modulus, or needs to know a number exactly."""


class Imprecise(NotModular):
    """The margin is spent: a step needs the factor `loss` of it."""

    def __init__(self, loss: int) -> None:
        self.loss = loss


class Ring:
    """Of the coefficients. A number is an fmpq, or with a modulus any int of its class.

    The work is modulo `wanted` times `margin`. All results so far are right modulo `sure`, a multiple of `wanted`.
    """

    def __init__(self, wanted: int | None, margin: int = 1) -> None:
        self.wanted, self.modulus = wanted or 0, (wanted or 0) * margin
        self.sure = self.modulus
        self.polynomial: Any = polynomials_modulo(self.modulus) if wanted else from_numbers
        self.zero, self.one = self.number(fmpq(0)), self.polynomial([self.number(fmpq(1))])

    def number(self, value: Any) -> Any:
        """From an int or an fmpq."""
        if not self.modulus:
            return fmpq(value)
        if value.denominator == 1:
            return int(value) % self.modulus
        if gcd(bottom := int(value.denominator), self.modulus) != 1:
            raise NotModular
        return int(value.numerator) * pow(bottom, -1, self.modulus) % self.modulus

    def numbers(self, series: Series) -> list[Any]:
        return list(map(int, series.coeffs())) if self.modulus else series.coeffs()

    def valuation(self, series: Series) -> int | None:
        return valuation(series if self.sure == self.modulus else series * (self.modulus // self.sure))

    def of(self, series: fmpq_poly | fmpz_poly) -> Series:
        series = fmpq_poly(series)
        return (
            self.polynomial(series.numer().coeffs()) * self.number(1 / fmpq(series.denom())) if self.modulus else series
        )

    def scaled(self, series: Series, factor: Any) -> Series:
        """A denominator may share primes with the modulus, where the result has no such denominator."""
        bottom = int(factor.denominator)
        if not self.modulus or (loss := gcd(bottom, pow(self.wanted, bottom.bit_length(), bottom))) == 1:
            return series * self.number(factor)
        self._spend(loss)
        numbers = self.numbers(series)
        if any(number % loss for number in numbers):
            raise NotModular
        return self.polynomial([number // loss for number in numbers]) * self.number(factor * loss)

    def inflated(self, series: Series, factor: int) -> Series:
        """At x^factor."""
        if factor == 1 or series.length() <= 1:
            return series
        if not self.modulus:
            return fmpq_poly(series.numer().inflate(factor), series.denom())
        spread = [0] * (series.degree() * factor + 1)
        spread[::factor] = series.coeffs()
        return self.polynomial(spread)

    def inverse(self, series: Series, head: fmpq, length: int) -> Series:
        """Of one that starts with `head`."""
        is_long = not self.modulus and length >= _LONG and head == 1
        if is_long and (terms := _few_terms(series)) and (found := sparse.sparse_inverse(terms, length)):
            return fmpq_poly(found)
        value = self.one * self.number(1 / head)
        for known, wanted in doublings(length):
            error = series.truncate(wanted).mul_low(value, wanted).right_shift(known)
            value -= error.mul_low(value.truncate(wanted - known), wanted - known).left_shift(known)
        return value

    def integral(self, series: Series, length: int) -> Series:
        """To `length` terms."""
        return self._integral(series, 0, self._spend(loss_of(self.wanted, length)))

    def exp(self, slope: Series, length: int) -> Series:
        """The y with y(0) = 1 and y' = slope y. Where its terms are integers, so is every number on the way."""
        value = reciprocal = self.one
        reached, loss = 1, self._spend(loss_of(self.wanted, length))
        for known, wanted in doublings(length):
            error = value.mul_low(reciprocal, known).right_shift(reached)
            reciprocal -= error.mul_low(reciprocal, known - reached).left_shift(reached)
            excess, reached = value.mul_low(slope.truncate(wanted - 1), wanted - 1).right_shift(known - 1), known
            error = self._integral(excess.mul_low(reciprocal, wanted - known), known - 1, loss).right_shift(known)
            value += error.mul_low(value, wanted - known).left_shift(known)
        return value

    def _spend(self, loss: int) -> int:
        """A residue 0 cannot be divided for nothing either."""
        if loss > 1 and self.sure % (loss * self.wanted):
            raise Imprecise(loss)
        self.sure //= loss
        return loss

    def _integral(self, series: Series, shift: int, loss: int) -> Series:
        """Of x^shift times the series."""
        if loss == 1:
            return series.left_shift(shift).integral()
        numbers = self.numbers(series)
        for i, number in enumerate(numbers):
            if number:
                whole, rest = divmod(number, common := gcd(index := shift + i + 1, loss))
                if rest:
                    raise NotModular
                numbers[i] = whole * pow(index // common, -1, self.modulus) % self.modulus
        return self.polynomial(numbers).left_shift(shift + 1)


def _few_terms(series: fmpq_poly) -> dict[int, int]:
    """Those after the constant, if they are small integers and their recurrence beats Newton's iteration."""
    if series.denom() != 1 or (whole := series.numer()).height_bits() > _SMALL_BITS:
        return {}
    terms = {power: int(number) for power, number in enumerate(whole.coeffs()) if number and power}
    return terms if len(terms) in _FEW_TERMS else {}


def loss_of(modulus: int, length: int) -> int:
    """The largest divisor of lcm(1, ..., length - 1) with no other primes than the modulus, which is 0 for exact work.

    >>> loss_of(10**9, 101)
    1600
    """
    small = fmpz.primorial_ui(max(min(length - 1, modulus), 0)).gcd(modulus)
    return prod(_highest_power(int(prime), length) for prime, _ in small.factor())


def _highest_power(prime: int, bound: int) -> int:
    power = prime
    while power * prime < bound:
        power *= prime
    return power
