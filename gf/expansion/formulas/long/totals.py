"""The sum of many series in high powers of x, at a cost of their terms alone, and a product by the sum of logarithms.

A logarithm is held as its x d/dx, whose terms are integers where those of the product are. Factors (1 - x^k)^e(k) are
only listed. If the sum of e(d) moebius(k/d) over the divisors d of k is nearly always 0, their product is a quotient of
a few of Euler's series (1 - x^k)(1 - x^2k)..., which are sparse and need no division by an index.
"""

from __future__ import annotations

from functools import reduce
from itertools import count, takewhile
from operator import mul
from typing import Any

from flint import fmpq, fmpz_poly

from gf.expansion.formulas.long.rings import Ring
from gf.expansion.formulas.long.values import Value
from gf.expansion.formulas.puiseux.series import Exponent

_DENSE = 3  # A series with a step up to this is added as a whole.
_MOST_ETAS = 12


class Total:
    """Up to x^length."""

    def __init__(self, ring: Ring, length: int) -> None:
        self.ring, self.length = ring, length
        self.numbers = [ring.zero] * length
        self.dense = Value.small(ring, length)
        self.precision: Exponent = length
        self.lowest = length  # Of the powers in `numbers`.

    def add(self, value: Value) -> None:
        if 0 < value.step <= _DENSE or value.low <= 0 or value.low.denominator != 1:
            self.dense += value
            return
        self.precision = min(self.precision, value.precision)
        self.lowest = min(self.lowest, low := int(value.low))
        for place, number in zip(range(low, self.length, value.step or 1), self.ring.numbers(value.body)):
            self.numbers[place] += number

    def add_copy(self, shape: Value, numbers: list[Any], power: int, weight: Any) -> None:
        """The weight times a series at x^power. It has these numbers where `shape`, which tends to 0, has its own."""
        self.precision, weight = min(self.precision, shape.precision * power), self.ring.number(weight)
        self.lowest = min(self.lowest, low := int(shape.low) * power)
        for place, number in zip(range(low, self.length, (shape.step or 1) * power), numbers):
            self.numbers[place] += weight * number

    def add_term(self, number: Any, power: int) -> None:
        """For a power above 0."""
        if power < self.length:
            self.lowest = min(self.lowest, power)
            self.numbers[power] += self.ring.number(number)

    def value(self) -> Value:
        body = self.ring.polynomial(self.numbers[self.lowest :])
        return self.dense + Value(self.ring, body, self.lowest, self.precision, 1)


class Logarithm(Total):
    """`add` takes x d/dx of a logarithm."""

    def __init__(self, ring: Ring, length: int) -> None:
        super().__init__(ring, length)
        self.exponents: list[Any] = [0] * length

    def add_binomial(self, number: Any, power: int, exponent: Any) -> None:
        """The factor (1 + number x^power)^exponent, for a power above 0."""
        if power >= self.length:
            return
        if number == -1:
            self.exponents[power] += exponent
        elif number == 1:
            self.exponents[power] -= exponent
            self.add_binomial(-1, 2 * power, exponent)
        else:
            ratio, term = self.ring.number(-number), self.ring.number(-power * exponent)
            for place in range(power, self.length, power):
                self.add_term(term := self.ring.number(term * ratio), place)

    def product(self) -> Value:
        if (etas := self._etas()) is None:
            for power, exponent in enumerate(self.exponents):
                if exponent:
                    self.lowest, term = min(self.lowest, power), self.ring.number(-power * exponent)
                    self.numbers[power::power] = [number + term for number in self.numbers[power::power]]
        rest = (
            self.value().exp_of_slope()
            if self.lowest < self.length
            else self.dense.until(self.precision).exp_of_slope()
        )
        above = [self._euler(step, exponent) for step, exponent in etas or () if exponent > 0]
        below = [self._euler(step, -exponent) for step, exponent in etas or () if exponent < 0]
        return reduce(mul, above, rest) / reduce(mul, below) if below else reduce(mul, above, rest)

    def _etas(self) -> list[tuple[int, int]] | None:
        left, found = list(self.exponents), list[tuple[int, int]]()
        for step in range(1, self.length):
            if exponent := left[step]:
                if len(found) == _MOST_ETAS or exponent.denominator != 1:
                    return None
                found.append((step, int(exponent)))
                left[step::step] = [other - exponent for other in left[step::step]]
        return found

    def _euler(self, step: int, exponent: int) -> Value:
        """By the pentagonal theorem."""
        signs = [1] + [0] * (self.length // step)
        for j in takewhile(lambda j: j * (3 * j - 1) // 2 < len(signs), count(1)):
            for place in (j * (3 * j - 1) // 2, j * (3 * j + 1) // 2):
                if place < len(signs):
                    signs[place] = (-1) ** j
        return Value(self.ring, self.ring.of(fmpz_poly(signs)), 0, self.length, step, fmpq(1)) ** exponent
