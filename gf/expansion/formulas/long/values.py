"""x^low body(x^step) + O(x^precision), over a `Ring`. Each operation tracks what is known of its result.

A residue does not show whether a number is 0 or 1, on which a quotient, a root and a logarithm depend. So the
coefficient of x^low is also kept exactly, as the `head`, for as long as it is known.
"""

from __future__ import annotations

from fractions import Fraction
from math import gcd
from typing import Any

from flint import fmpq

from gf.algebra.series import Series, valuation
from gf.expansion.formulas.long.rings import NotModular, Ring
from gf.expansion.formulas.puiseux.constants import as_fmpq
from gf.expansion.formulas.puiseux.series import Exponent


class Unsuited(Exception):
    """A part of the formula is left to the general evaluator."""


class Value:
    """The step is a whole number, and 0 for a single term. Where no term is known, `low` is the precision."""

    __slots__ = ("body", "head", "low", "precision", "ring", "step")

    def __init__(self, ring: Ring, body: Series, low: Exponent, precision: Exponent, step: int, head: Any = None):
        count = _count(precision - low, step)
        body = body.truncate(count) if body.length() > count else body
        if not ring.modulus:
            skipped = 0 if (head := body[0]) else valuation(body) or count
            head = body[skipped] if skipped else head
        else:
            skipped, head = (1, None) if head == 0 else (0, head)
        if skipped >= count:
            body, low, step, head = body.truncate(0), precision, 0, None
        elif skipped:
            body, low = body.right_shift(skipped), low + skipped * step
        self.ring, self.body, self.low, self.precision, self.step, self.head = ring, body, low, precision, step, head

    @classmethod
    def term(cls, ring: Ring, number: Any, exponent: Exponent, length: Exponent) -> Value:
        return cls(ring, ring.one * ring.number(number), exponent, exponent + length, 0, fmpq(number))

    @classmethod
    def small(cls, ring: Ring, precision: Exponent) -> Value:
        return cls(ring, ring.one, precision, precision, 0)

    @property
    def length(self) -> Exponent:
        return self.precision - self.low

    @property
    def starts_with_one(self) -> bool:
        return self.low == 0 and self.head == 1

    def assuming(self, precision: Exponent) -> Value:
        """Cut short, or followed by zeros."""
        return Value(self.ring, self.body, self.low, precision, self.step, self.head if self.length else 0)

    def until(self, precision: Exponent) -> Value:
        return self if precision >= self.precision else self.assuming(precision)

    def without_zeros(self) -> Value:
        """For a factor whose head nobody asks for. Its first residues that are 0 would cost precision."""
        if (skipped := self.ring.valuation(self.body)) is None:
            return Value.small(self.ring, self.precision)
        return Value(
            self.ring, self.body.right_shift(skipped), self.low + skipped * self.step, self.precision, self.step
        )

    def scaled(self, factor: Any) -> Value:
        head = None if self.head is None else self.head * factor
        return Value(self.ring, self.ring.scaled(self.body, factor), self.low, self.precision, self.step, head)

    def at(self, factor: Any, power: int) -> Value:
        """At factor x^power."""
        body, head = self.body, self.head
        if factor != 1:
            if self.low.denominator != 1 or not factor:
                raise Unsuited
            ring, first = self.ring, fmpq(factor) ** int(self.low)
            weight, ratio, numbers = ring.number(first), ring.number(fmpq(factor) ** self.step), []
            for number in ring.numbers(body):
                numbers.append(number * weight)
                weight = ring.number(weight * ratio)
            body, head = ring.polynomial(numbers), head and head * first
        return Value(self.ring, body, self.low * power, self.precision * power, self.step * power, head)

    def __add__(self, other: Value) -> Value:
        first, second = (self, other) if self.low <= other.low else (other, self)
        precision, gap = min(self.precision, other.precision), second.low - first.low
        if second.low >= precision:
            return first.until(precision)
        if gap.denominator != 1:
            raise Unsuited
        step = gcd(self.step, other.step, int(gap))
        body = first._in(step, precision) + second._in(step, precision).left_shift(int(gap) // (step or 1))
        head = first.head if gap else None if first.head is None or second.head is None else first.head + second.head
        return Value(self.ring, body, first.low, precision, step, head)

    def __mul__(self, other: Value) -> Value:
        length, low, step = min(self.length, other.length), self.low + other.low, gcd(self.step, other.step)
        a, b = self._in(step, self.low + length), other._in(step, other.low + length)
        body = a.mul_low(b, min(_count(length, step), a.length() + b.length()))
        head = None if self.head is None or other.head is None else self.head * other.head
        return Value(self.ring, body, low, low + length, step, head)

    def __truediv__(self, other: Value) -> Value:
        return self * other.until(other.low + max(self.length, 1)) ** -1

    def __pow__(self, exponent: Exponent) -> Value:
        """The exponent is not 0."""
        if exponent.denominator != 1:
            unit = Value(self.ring, self.body, 0, self.length, self.step, self.head)
            root, low = unit.log_slope().scaled(as_fmpq(exponent)).exp_of_slope(), _plain(self.low * exponent)
            return Value(self.ring, root.body, low, low + root.precision, root.step, root.head)
        value = self
        for bit in bin(abs(int(exponent)))[3:]:
            value = value * value * self if bit == "1" else value * value
        if exponent > 0:
            return value
        if value.head is None:
            raise self.doubt()
        body = self.ring.inverse(value.body, value.head, _count(value.length, value.step))
        return Value(self.ring, body, -value.low, value.length - value.low, value.step, 1 / value.head)

    def slope(self) -> Value:
        """x d/dx."""
        number = self.ring.number
        body = self.body * number(as_fmpq(self.low)) + self.body.derivative().left_shift(1) * number(self.step)
        return Value(self.ring, body, self.low, self.precision, self.step, None if self.low else 0)

    def log_slope(self) -> Value:
        """x d/dx of the logarithm."""
        if not self.starts_with_one:
            raise self.doubt()
        return self.slope() / self

    def exp_of_slope(self) -> Value:
        """The series that starts with 1 and has this `log_slope`."""
        slope, step = self._derivative()
        return Value(self.ring, self.ring.exp(slope, _count(self.precision, step)), 0, self.precision, step, fmpq(1))

    def log(self) -> Value:
        slope, step = (whole := self.log_slope())._derivative()
        return Value(self.ring, self.ring.integral(slope, _count(whole.precision, step)), 0, whole.precision, step, 0)

    def _derivative(self) -> tuple[Series, int]:
        """Of the series whose `slope` this is, in y = x^step, and that step."""
        if self.low <= 0 or self.length and self.low.denominator != 1:
            raise self.doubt()
        if not self.length:
            return self.body, 0
        step = gcd(self.step, int(self.low))
        body = self._in(step, self.precision).left_shift(int(self.low) // step - 1)
        return self.ring.scaled(body, fmpq(1, step)), step

    def _in(self, step: int, precision: Exponent) -> Series:
        """The body up to this power of x, as a polynomial in x^step."""
        body = self.body.truncate(_count(precision - self.low, self.step)) if precision < self.precision else self.body
        return self.ring.inflated(body, self.step // step) if self.step > step else body

    def doubt(self) -> Exception:
        return NotModular() if self.ring.modulus else Unsuited()


def _count(length: Exponent, step: int) -> int:
    return 0 if length <= 0 else int(-(-length // step)) if step else 1


def _plain(exponent: Fraction | int) -> Exponent:
    return exponent.numerator if exponent.denominator == 1 else exponent
