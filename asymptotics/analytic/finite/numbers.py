"""Complex numbers that are known as balls, and remember how they were made, so that a 0 among them can be proved.

Only when a ball holds 0 is the number written as a quotient of polynomials in generators, for the test of `ideal`.
The relations are the equations that were assumed, and E^q = F^p wherever E = exp(u), F = exp(v) and q u = p v.
"""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from fractions import Fraction
from typing import Literal, NamedTuple

from flint import acb, arb, fmpq, fmpq_mpoly

from asymptotics.analytic.finite.ideal import Ideal, TooLarge, limited
from asymptotics.balls import to_fraction
from gf.algebra.numbers import to_fmpq

Operation = Literal["rational", "+", "*", "inverse", "exp", "log", "sqrt", "named"]
LARGEST_DENOMINATOR = 60


class Quotient(NamedTuple):
    top: fmpq_mpoly
    bottom: fmpq_mpoly


class Exponential(NamedTuple):
    """value = exp(exponent)."""

    exponent: Number
    value: Number


class Number:
    """`label` is the value of a rational number, and for a named one the function that gives it from its operands."""

    __slots__ = ("ball", "field", "label", "operands", "operation", "quotient")

    def __init__(
        self, field: Field, ball: acb, operation: Operation, operands: tuple[Number, ...] = (), label: Hashable = None
    ) -> None:
        self.field, self.ball, self.operation, self.operands, self.label = field, ball, operation, operands, label
        self.quotient: Quotient | None = None

    def __bool__(self) -> bool:
        """False only for the rational number 0."""
        return self.operation != "rational" or self.label != 0

    def __add__(self, other: Number | fmpq | int) -> Number:
        other = self.field.lifted(other)
        if self.operation == other.operation == "rational":
            return self.field.lifted(fmpq(self.label) + other.label)
        return Number(self.field, self.ball + other.ball, "+", (self, other)) if self and other else self or other

    def __mul__(self, other: Number | fmpq | int) -> Number:
        other = self.field.lifted(other)
        if self.operation == other.operation == "rational":
            return self.field.lifted(fmpq(self.label) * other.label)
        return Number(self.field, self.ball * other.ball, "*", (self, other)) if self and other else self and other

    def __neg__(self) -> Number:
        return self * -1

    def __sub__(self, other: Number | fmpq | int) -> Number:
        return self + -other

    def __pow__(self, exponent: int) -> Number:
        if exponent <= 0:
            return self.inverse() ** -exponent if exponent else self.field.lifted(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def inverse(self) -> Number:
        if self.ball.contains(0):
            raise Undecided
        if self.operation == "rational":
            return self.field.lifted(1 / fmpq(self.label))
        return Number(self.field, 1 / self.ball, "inverse", (self,))

    def exp(self) -> Number:
        return Number(self.field, self.ball.exp(), "exp", (self,)) if self else self.field.lifted(1)

    def log(self, ball: acb) -> Number:
        """The logarithm that lies in this ball."""
        return self.field.lifted(0) if ball.is_zero() else Number(self.field, ball, "log", (self,))

    def sqrt(self) -> Number:
        """One of the two roots: near the positive or the positive imaginary axis."""
        ball = (-self.ball).sqrt() * acb(0, 1) if self.ball.real < 0 else self.ball.sqrt()
        return Number(self.field, ball, "sqrt", (self,))

    def is_zero(self) -> bool:
        """Whether that is proved."""
        if not self.ball.contains(0) or self.ball.is_zero():
            return bool(self.ball.is_zero())
        with suppress(TooLarge, RecursionError):
            self.field.settle()
            return self.field.ideal.holds(self.field.quotient(self).top)
        return False

    def is_nonzero(self) -> bool:
        """Raises Undecided where neither this nor the opposite is proved."""
        if self.ball.contains(0) and not self.is_zero():
            raise Undecided
        return not self.ball.contains(0)

    def rational(self) -> fmpq | None:
        """Its value, if that is proved to be a small fraction."""
        if self.operation == "rational":
            return fmpq(self.label)
        guess = small_fraction(self.ball)
        return guess if guess is not None and (self - guess).is_zero() else None


class Undecided(Exception):
    """A number is 0 as far as its ball shows, and is not proved to be."""


def small_fraction(ball: acb) -> fmpq | None:
    """One that the ball holds."""
    if not ball.is_finite() or not ball.imag.contains(0) or not abs(ball) < 1e6:
        return None
    guess = to_fmpq(to_fraction(ball.real).limit_denominator(LARGEST_DENOMINATOR))
    return guess if ball.real.overlaps(arb(guess)) else None


class Field:
    """The numbers of one analysis.

    >>> field = Field()
    >>> s = field.named(acb(2).log())
    >>> field.assume(s.exp() - 2)
    >>> ((s * -3).exp() * 8 - 1).is_zero()
    True
    """

    def __init__(self) -> None:
        self.ideal = Ideal()
        self.exponentials: list[Exponential] = []
        self.functions: list[Number] = []  # The named numbers that have a label and a generator.
        self._assumed: list[Number] = []
        self._links: list[tuple[Exponential, Exponential, fmpq]] = []  # Conjectured.
        self.i, self.pi = self.named(acb(0, 1), "i"), self.named(acb.pi(), "pi")
        self.assume(self.i * self.i + 1)
        self._note(self.i * self.pi, self.lifted(-1))

    def lifted(self, value: Number | fmpq | int) -> Number:
        return value if isinstance(value, Number) else Number(self, acb(value), "rational", (), fmpq(value))

    def named(self, ball: acb, function: Hashable = None, *operands: Number) -> Number:
        """A new number, or the value of a function. Equal functions have equal values at equal operands."""
        return Number(self, ball, "named", operands, function)

    def turn(self, share: Fraction) -> Number:
        """exp(2 pi i share)."""
        if (4 * share).denominator == 1:
            return (self.i if 4 * share % 2 else self.lifted(1)) * (1 if 4 * share % 4 < 2 else -1)
        return (self.i * self.pi * to_fmpq(2 * (share % 1))).exp()

    def assume(self, zero: Number) -> None:
        """The caller has proved that this number is 0."""
        self._assumed.append(zero)

    def settle(self) -> None:
        """Turn what was assumed into relations."""
        while self._assumed:
            with suppress(TooLarge):
                self.ideal.add(self.quotient(self._assumed.pop(0)).top)
            self._link()

    def quotient(self, number: Number) -> Quotient:
        """Its denominator is not 0 at the generators. Raises TooLarge."""
        if number.quotient is None:
            number.quotient = self._quotient(number, [self.quotient(operand) for operand in number.operands])
            if number.operation in ("exp", "log"):
                self._note(*(number.operands[0], number)[:: 1 if number.operation == "exp" else -1])
        return number.quotient

    def _quotient(self, number: Number, parts: list[Quotient]) -> Quotient:
        one = self.ideal.ring.constant(1)
        match number.operation, parts:
            case "rational", _:
                return Quotient(one * number.label, one)
            case "inverse", [a]:
                return Quotient(a.bottom, a.top)
            case (("+" | "*"), [a, b]):
                top = a.top * b.top if number.operation == "*" else a.top * b.bottom + b.top * a.bottom
                common = limited(top).gcd(bottom := limited(a.bottom * b.bottom))
                return Quotient(top / common, bottom / common)
            case "exp", [a] if self.ideal.holds(a.top):
                return Quotient(one, one)
            case "log", [a] if abs(number.ball) < 1 and self.ideal.holds(a.top - a.bottom):
                return Quotient(0 * one, one)
        name = number.operation, number.label
        if name != ("named", None):
            for other in self.functions:  # Two roots or logarithms of one number that are so near are equal.
                if (other.operation, other.label) == name and other.ball.overlaps(number.ball) and _is_sharp(number):
                    pairs = zip(other.operands, number.operands)
                    if _is_sharp(other) and all(self._equal(a, b) for a, b in pairs):
                        return self.quotient(other)
        generator = self.ideal.generator(number.ball)
        self.functions += [number] * (name != ("named", None))
        if number.operation == "sqrt":
            self.ideal.add(generator**2 * parts[0].bottom - parts[0].top)
        return Quotient(generator, one)

    def _equal(self, a: Number, b: Number) -> bool:
        return bool(a.ball.overlaps(b.ball)) and self.ideal.holds(self.quotient(a - b).top)

    def _note(self, exponent: Number, value: Number) -> None:
        new = Exponential(exponent, value)
        if exponent.ball.contains(0) or any(_is_same(new, old) for old in self.exponentials):
            return
        for old in self.exponentials:
            if (ratio := small_fraction(exponent.ball / old.exponent.ball)) and abs(ratio.p) <= LARGEST_DENOMINATOR:
                self._links.append((new, old, ratio))
        self.exponentials.append(new)
        self._link()

    def _link(self) -> None:
        """Of q u = p v and exp(u)^q = exp(v)^p, each gives the other where the two sides of the first are near."""
        links, self._links = self._links, []
        for new, old, ratio in links:
            p, q = int(ratio.p), int(ratio.q)
            sums, powers = new.exponent * q - old.exponent * p, new.value**q - old.value**p
            with suppress(TooLarge):
                sides = self.quotient(sums).top, self.quotient(powers).top
                if self.ideal.holds(sides[0]):
                    self.ideal.add(sides[1])
                elif abs(sums.ball) < 1 and self.ideal.holds(sides[1]):
                    self.ideal.add(sides[0])
                else:
                    self._links.append((new, old, ratio))


def _is_sharp(number: Number) -> bool:
    return bool(4 * number.ball.rad() < (abs(number.ball) if number.operation == "sqrt" else 1))


def _is_same(a: Exponential, b: Exponential) -> bool:
    return all(s.quotient is not None and s.quotient == t.quotient for s, t in zip(a, b))
