"""Series in several variables, or with parameters, by their parts of each total degree.

Each part is a rational function, and is computed when it is first asked for. Powers, exp and log follow from
f' g = e f g' for f = g^e, and its like: the derivative there multiplies each part by its degree.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from math import inf

from flint import fmpq

from gf.expansion.sequences.values import RATIONAL, Field, NoValue, Value, power, quotient

_MOST_ZEROS = 500  # Parts that cancel at the start of a divisor.


class Graded(Field):
    """`rule(d)` is the part of the degree d, for low <= d <= high, and may use the parts before it. The rest are 0."""

    def __init__(self, rule: Callable[[int], Value], low: int = 0, high: float = inf) -> None:
        self.rule, self.low, self.high = rule, low, high
        self._parts: list[Value] = []
        self._degrees: list[int] = []  # Of the parts that are not 0.

    @staticmethod
    def of(value: Value, degree: int = 0) -> Graded:
        return value if isinstance(value, Graded) else Graded(lambda _: value, degree, degree)

    def __getitem__(self, degree: int) -> Value:
        if not self.low <= degree <= self.high:
            return 0
        while len(self._parts) <= degree - self.low:
            self._parts.append(part := self.rule(reached := self.low + len(self._parts)))
            if part != 0:
                self._degrees.append(reached)
        return self._parts[degree - self.low]

    def _between(self, first: float, last: float) -> list[int]:
        """The degrees in this range whose parts are not 0."""
        if first <= (last := int(min(last, self.high))):
            self[last]
        return self._degrees[bisect_left(self._degrees, first) : bisect_right(self._degrees, last)]

    def __add__(self, value: Value) -> Graded:
        other = self.of(value)
        return Graded(lambda d: self[d] + other[d], min(self.low, other.low), max(self.high, other.high))

    def __mul__(self, value: Value) -> Graded:
        other = self.of(value)

        def part(d: int) -> Value:
            return sum(self[i] * other[d - i] for i in self._between(d - other.high, d - other.low))

        return Graded(part, self.low + other.low, self.high + other.high)

    def inverse(self) -> Graded:
        return self.raised(-1)

    def raised(self, exponent: Value) -> Graded:
        if exponent == 0:
            return self.of(1)
        is_natural = isinstance(exponent, RATIONAL) and exponent.denominator == 1 and exponent > 0
        last = int(min(self.high, self.low + _MOST_ZEROS))
        if (low := next((d for d in range(self.low, last + 1) if self[d] != 0), None)) is None:
            if is_natural and last == self.high:
                return self.of(0)
            raise NoValue("divides by 0, or raises a series that cannot be told from 0")
        lead, start = self[low], low * exponent
        if not isinstance(start, RATIONAL) or start.denominator != 1:
            raise NoValue("takes a coefficient of a series with fractional powers")

        def part(d: int) -> Value:
            if (m := d - int(start)) == 0:
                return 1 if lead == 1 else power(lead, exponent)
            steps = (degree - low for degree in self._between(low + 1, low + m))
            total = sum((exponent * j - (m - j)) * self[low + j] * result[d - j] for j in steps if result[d - j] != 0)
            return quotient(total, m * lead)

        result = Graded(part, int(start), self.high * int(exponent) if is_natural else inf)
        return result

    def exp(self) -> Graded:
        self._require_start(0, "exp")
        result: Graded = Graded(lambda d: quotient(self._weighted(result, d, d), d) if d else 1)
        return result

    def log(self) -> Graded:
        self._require_start(1, "log")
        result: Graded = Graded(lambda d: self[d] - quotient(result._weighted(self, d, d - 1), d), 1)
        return result

    def _weighted(self, other: Graded, degree: int, last: int) -> Value:
        return sum(j * self[j] * part for j in self._between(1, last) if (part := other[degree - j]) != 0)

    def _require_start(self, constant: int, name: str) -> None:
        if self[0] != constant or any(self[d] != 0 for d in range(self.low, 0)):
            raise NoValue(f"has {name} of a series in several letters that does not start with {constant}")


OF_GRADED: dict[str, Callable[[Graded], Graded]] = {
    "exp": Graded.exp,
    "log": Graded.log,
    "sqrt": lambda series: series.raised(fmpq(1, 2)),
}
