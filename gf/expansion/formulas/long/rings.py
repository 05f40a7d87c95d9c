"""Polynomials over the rationals or modulo a number, with the inverse and the exponential by Newton's iteration."""

from __future__ import annotations

from math import gcd
from typing import Any

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from gf.algebra.series import Series, polynomials_modulo
from gf.expansion.formulas.puiseux.units import doublings, from_numbers


class NotModular(Exception):
    """A step divides by a factor of the modulus, or needs to know a number exactly."""


class Ring:
    """Of the coefficients. A number is an fmpq, or with a modulus any int of its class."""

    def __init__(self, modulus: int | None) -> None:
        self.modulus = modulus
        self.polynomial: Any = polynomials_modulo(modulus) if modulus else from_numbers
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

    def of(self, series: fmpq_poly | fmpz_poly) -> Series:
        series = fmpq_poly(series)
        return (
            self.polynomial(series.numer().coeffs()) * self.number(1 / fmpq(series.denom())) if self.modulus else series
        )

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
        value = self.one * self.number(1 / head)
        for known, wanted in doublings(length):
            error = series.truncate(wanted).mul_low(value, wanted).right_shift(known)
            value -= error.mul_low(value.truncate(wanted - known), wanted - known).left_shift(known)
        return value

    def integral(self, series: Series, length: int) -> Series:
        """To `length` terms. A residue 0 cannot be divided by a factor of the modulus either."""
        if self.modulus and fmpz.primorial_ui(min(length - 1, self.modulus)).gcd(self.modulus) != 1:
            raise NotModular
        return series.integral()

    def exp(self, slope: Series, length: int) -> Series:
        """The y with y(0) = 1 and y' = slope y. Where its terms are integers, so is every number on the way."""
        value = reciprocal = self.one
        reached = 1
        for known, wanted in doublings(length):
            error = value.mul_low(reciprocal, known).right_shift(reached)
            reciprocal -= error.mul_low(reciprocal, known - reached).left_shift(reached)
            excess, reached = value.mul_low(slope.truncate(wanted - 1), wanted - 1).right_shift(known - 1), known
            error = self.integral(excess.mul_low(reciprocal, wanted - known).left_shift(known - 1), wanted).right_shift(
                known
            )
            value += error.mul_low(value, wanted - known).left_shift(known)
        return value
