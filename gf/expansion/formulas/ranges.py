"""Bounds on numbers and series that depend on indices, by polynomials in variables that run over 0, 1, 2, ..."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from math import inf, prod

from flint import fmpq, fmpq_mpoly, fmpq_poly

from gf.algebra.ratio import collect, rational_ring
from gf.expansion.formulas.puiseux.constants import ONE, Polynomial, as_fmpq
from gf.expansion.formulas.puiseux.series import Series
from gf.problems.expression import Binary, Expression, Function, Name, Negative, Product, Sum
from gf.record import record
from gf.syntax.trees.calls.bodies import Limit

RING = rational_ring(f"m{i}" for i in range(6))
ZERO = RING.constant(0)
_HIGHEST_POWER = 8
_SIZE = 32  # Powers such as 2^n are bounded as if n were no larger than this at the start.

# Functions f with f(n) >= a*n + b for all n >= 0 where they are defined.
_GROWING = {
    "factorial": (1, 0),
    "double_factorial": (1, 0),
    "prime": (1, 1),
    "Fibonacci": (1, -1),
    "Lucas": (1, 0),
    "Catalan": (1, 0),
    "Bell": (1, 0),
    "sigma": (1, 0),
    "tau": (0, 1),
    "totient": (0, 1),
}


class Unbounded(Exception):
    """No bound is found."""


class Undefined(Unbounded):
    """A term is not shown to exist."""


@record
class Range:
    """None is no bound."""

    low: fmpq_mpoly | None
    high: fmpq_mpoly | None

    @classmethod
    def exactly(cls, value: fmpq | int) -> Range:
        return cls(ZERO + value, ZERO + value)

    @property
    def floor(self) -> fmpq_mpoly:
        if self.low is None:
            raise Unbounded
        return self.low

    @property
    def is_exact(self) -> bool:
        return self.low is not None and self.high is not None and self.low == self.high

    @property
    def is_whole(self) -> bool:
        return self.is_exact and all(c.q == 1 for c in self.floor.coeffs())

    def multiple_of(self, other: Range) -> int:
        """The positive whole number by which this is the other, or 0."""
        if not (self.is_exact and other.is_exact) or other.floor == 0:
            return 0
        ratio = self.floor.leading_coefficient() / other.floor.leading_coefficient()
        return int(ratio.p) if ratio > 0 and ratio.q == 1 and self.floor == other.floor * ratio else 0

    def __add__(self, other: Range) -> Range:
        pairs = ((self.low, other.low), (self.high, other.high))
        return Range(*(None if a is None or b is None else a + b for a, b in pairs))

    def __neg__(self) -> Range:
        return Range(*(None if end is None else -end for end in (self.high, self.low)))

    def __mul__(self, other: Range) -> Range:
        if Range.exactly(0) in (self, other):
            return Range.exactly(0)
        if self.is_exact and other.is_exact:
            return Range(self.floor * other.floor, self.floor * other.floor)
        for a, b in ((self, other), (other, self)):
            if a.is_exact and is_nonnegative(a.low):
                return Range(*(None if end is None else a.floor * end for end in (b.low, b.high)))
            if a.is_exact and is_nonnegative(-a.floor):
                return -(-a * b)
        if is_nonnegative(self.low) and is_nonnegative(other.low):
            return Range(self.floor * other.floor, None)
        return _ANY


_ANY = Range(None, None)


@dataclass(frozen=True)
class Shape:
    """c x^v + O(x^(v + gap)), for some v in the range `order`. With the gap None, nothing follows the first term.

    A gap that may be 0 leaves only O(x^v). `lead` is c, if that is one known constant; `is_firm` says that c is not 0.
    """

    order: Range
    gap: fmpq_mpoly | None = field(default_factory=lambda: ZERO)
    lead: Polynomial | None = None
    is_firm: bool = False

    @classmethod
    def of(cls, series: Series) -> Shape:
        order = Range.exactly(as_fmpq(series.low))
        if not series.body:
            return cls(order)
        second = Series(series.body - series.lead, series.low, series.precision, series.step).low
        return cls(order, ZERO + as_fmpq(second - series.low), series.lead, not series.lead.has_symbols())

    @property
    def has_lead(self) -> bool:
        return self.gap is None or is_positive(self.gap)

    def __mul__(self, other: Shape) -> Shape:
        lead = self.lead.times(other.lead) if self.lead and other.lead else None
        return Shape(self.order + other.order, _narrower(self.gap, other.gap), lead, self.is_firm and other.is_firm)

    def __add__(self, other: Shape) -> Shape:
        for big, small in ((self, other), (other, self)):
            if big.order.high is not None and is_positive(distance := small.order.floor - big.order.high):
                return replace(big, gap=_narrower(big.gap, distance))
        gap = _narrower(self.gap, other.gap)
        if not (self.order == other.order and self.order.is_exact):
            return Shape(Range(least(self.order.floor, other.order.floor), None))
        lead = self.lead + other.lead if self.lead and other.lead else None
        if lead is not None and not lead and gap is not None:
            return Shape(Range(self.order.floor + gap, None))
        return Shape(self.order, gap, lead or None, bool(lead and not lead.has_symbols()))

    def __pow__(self, exponent: Range) -> Shape:
        if not (self.has_lead and self.is_firm or is_nonnegative(exponent.low)):
            raise Undefined
        if self.has_lead and self.is_firm or self.gap is None:
            return Shape(self.order * exponent, self.gap, ONE if self.lead == ONE else None, self.is_firm)
        return Shape(Range((Range(self.order.floor, self.order.floor) * exponent).floor, None))

    def at(self, inner: Shape) -> Shape:
        """The shape of the composition with a series that tends to 0."""
        if not is_positive(inner.order.floor):
            raise Unbounded
        rest = replace(self, order=Range.exactly(0), gap=None if self.gap is None else self.gap * inner.order.floor)
        return rest if self.order == rest.order else rest * inner**self.order

    def limit(self) -> Limit:
        if not is_nonnegative(self.order.low):
            return inf
        if self.lead and self.has_lead and self.order == Range.exactly(0):
            return self.lead.number()
        return fmpq(0) if is_positive(self.order.low) else None


@record
class Ranges:
    """`fixed` are the indices with known values, and `moving` those with a range."""

    rational: Callable[[Expression, Mapping[str, int]], fmpq | None]
    free: Callable[[Expression], frozenset[str]]
    fixed: Mapping[str, int]
    moving: Mapping[str, Range]
    spans: tuple[fmpq_mpoly | None, ...] = (None,)  # The highest value of each variable in use.

    def is_fixed(self, node: Expression) -> bool:
        return self.free(node).isdisjoint(self.moving)

    def bound(self, index: str, value: fmpq_mpoly) -> Ranges:
        return replace(self, moving={**self.moving, index: Range(value, value)})

    def running(self, index: str, start: fmpq_mpoly, span: fmpq_mpoly | None) -> tuple[Ranges, int]:
        """With an index that is its start plus a new variable, which runs from 0 to `span`, and its position."""
        if (position := len(self.spans)) == RING.nvars():
            raise Unbounded
        return replace(self.bound(index, start + RING.gen(position)), spans=(*self.spans, span)), position

    def lowest(self, value: fmpq_mpoly) -> fmpq_mpoly:
        """A lower bound while the newest variable runs."""
        position, span = len(self.spans) - 1, self.spans[-1]
        start = value.subs({position: 0})
        if is_nonnegative(value - start):
            return start
        if span is None:
            raise Unbounded
        falling = value if value.degrees()[position] == 1 else start + least(value - start, ZERO)
        bound = least(start, _with(falling, position, span))
        return ZERO if not is_nonnegative(bound) and self.stays_nonnegative(value) else bound

    def stays_nonnegative(self, value: fmpq_mpoly | None) -> bool:
        """Such as n - k, for k <= n. The slack of an index takes the place of a variable that is in it once."""
        if value is None:
            return False
        slacks = [span - RING.gen(i) for i, span in enumerate(self.spans) if span is not None]
        rates = ((slack, i, slack.derivative(i)) for slack in slacks for i in range(RING.nvars()))
        return any(
            is_nonnegative(_with(value, i, RING.gen(i) + (RING.gen(i) - slack) / rate))
            for slack, i, rate in rates
            if rate.is_constant() and is_positive(rate)
        )

    def of(self, node: Expression) -> Range:
        if self.is_fixed(node):
            return _ANY if (value := self.rational(node, self.fixed)) is None else Range.exactly(value)
        match node:
            case Name(name):
                return self.moving[name]
            case Negative(operand):
                return -self.of(operand)
            case Sum(terms):
                return reduce(Range.__add__, map(self.of, terms))
            case Product(factors):
                return reduce(Range.__mul__, map(self.of, factors))
            case Binary("/", left, right) if divisor := _number(self.of(right)):
                return self.of(left) * Range.exactly(1 / divisor)
            case Binary("^", base, exponent):
                return _power(self.of(base), self.of(exponent))
            case Function("floor" | "ceiling" as name, (argument,)):
                return self.of(argument) + (Range(ZERO - 1, ZERO) if name == "floor" else Range(ZERO, ZERO + 1))
            case Function("abs", (argument,)):
                inner = self.of(argument)
                return next((side for side in (inner, -inner) if is_nonnegative(side.low)), Range(ZERO, None))
            case Function("binomial", (top, bottom)):
                n, k = self.of(top), _number(self.of(bottom))
                if n.is_exact and k is not None and k.q == 1 and 0 <= k <= _HIGHEST_POWER:
                    value = prod(((n.floor - i) / (i + 1) for i in range(int(k.p))), start=ZERO + 1)
                    return Range(value, value)
            case Function(name, (argument,)) if name in _GROWING and is_nonnegative((inner := self.of(argument)).low):
                slope, start = _GROWING[name]
                return Range(inner.floor * slope + start, None)
        return _ANY


def is_nonnegative(value: fmpq_mpoly | None) -> bool:
    return value is not None and all(c >= 0 for c in value.coeffs())


def is_positive(value: fmpq_mpoly | None) -> bool:
    return value is not None and is_nonnegative(value) and value[(0,) * RING.nvars()] > 0


def least(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    return a + RING.from_dict({powers: c for powers, c in (b - a).terms() if c < 0})


def summed(value: fmpq_mpoly, position: int, span: fmpq_mpoly) -> fmpq_mpoly:
    """The sum as the variable at this position runs from 0 to `span`, by Bernoulli's polynomials."""
    total = ZERO
    for (power,), coefficient in collect(value, [position]).items():
        weights = fmpq_poly.bernoulli_poly(power + 1).coeffs()
        total += coefficient * sum(c * (span + 1) ** i for i, c in enumerate(weights) if i) / (power + 1)
    return total


def _with(value: fmpq_mpoly, position: int, image: fmpq_mpoly) -> fmpq_mpoly:
    return value.compose(*(image if i == position else variable for i, variable in enumerate(RING.gens())))


def _number(value: Range) -> fmpq | None:
    return value.floor.leading_coefficient() if value.is_exact and value.floor.is_constant() else None


def _power(base: Range, exponent: Range) -> Range:
    power = _number(exponent)
    if power is not None and power.q == 1 and 0 <= power <= _HIGHEST_POWER:
        return prod([base] * int(power.p), start=Range.exactly(1))
    if base.low is not None and is_nonnegative(base.low - 2) and is_nonnegative(exponent.low):
        start = min(exponent.floor[(0,) * RING.nvars()].floor(), _SIZE)
        head = base.low * 2 ** int(start - 1) if start else ZERO + 1
        return Range(head * (1 + (exponent.floor - start) / 2), None)  # 2^t >= 1 + t/2
    return _ANY


def _narrower(a: fmpq_mpoly | None, b: fmpq_mpoly | None) -> fmpq_mpoly | None:
    return b if a is None else a if b is None else least(a, b)
