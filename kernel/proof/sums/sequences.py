"""The sequences that symbols stand for: powers, products over a range, and the solutions of a recurrence.

On each region, the first argument a n + b k + c at which a sequence is needed is its anchor for a n + b k. Its values
at other c are brought to the anchor by its recurrence. The region shrinks so that each step of this is true.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from math import prod
from operator import mul
from typing import TypeVar

from flint import fmpq_mpoly, fmpz

from gf.algebra.primes import small_factors
from gf.algebra.ratio import collect
from gf.errors import OutOfReach
from kernel.proof.sums.normal import ByResidue, Normal, Sequence, described, ordered
from kernel.proof.sums.regions import ALONG_K, ALONG_N, ZERO, K, Linear, Region, Space

MOST_STEPS = 2_000  # From an anchor, or through a range of fixed length.
_LARGEST_FACTORIAL = 100_000
_SMOOTH_BITS = 20

Kind = TypeVar("Kind", bound=Sequence)


def registered(space: Space, sequence: Kind) -> Kind:
    """The one sequence with its name."""
    return space.sequences.setdefault(sequence.name, sequence)


def within_steps(steps: int) -> int:
    if abs(steps) > MOST_STEPS:
        raise OutOfReach(f"the formula has a shift or a range of fixed length beyond the limit of {MOST_STEPS:,}")
    return steps


def constant(space: Space, name: str, square: int | None = None) -> Normal:
    """A number other than 0, of which nothing is used but its square, if that is given."""
    sequence = registered(space, Sequence(name))
    sequence.square = square
    return sequence.symbol(ZERO, space)


def name_of(value: Normal) -> str:
    """Two normal forms have the same name only if they are equal."""
    parts = []
    for monomial, c in value.terms.items():
        symbols = (f"*[{s.sequence.name} at {described(s.argument)}]^{e}" for s, e in ordered(monomial))
        parts.append(f"({c.numerator})" + f"/({c.denominator})" * (not c.denominator.is_one()) + "".join(symbols))
    return " + ".join(sorted(parts))


class Power(Sequence):
    """base^x, for a constant base other than 0. Its symbols are base^n and base^k."""

    def __init__(self, base: Normal) -> None:
        super().__init__(f"power of {name_of(base)}")
        self.base = base
        self.square = 1 if base == Normal.of(base.space, -1) else None

    def at(self, x: Linear, region: Region) -> Normal:
        a, b, c = (x.a % 2, x.b % 2, x.c % 2) if self.square else described(x)
        return self.symbol(ALONG_N, region.space, a) * self.symbol(ALONG_K, region.space, b) * self.base**c


def geometric(base: Normal, x: Linear, region: Region) -> Normal:
    """base^x, for a constant base. It is factored, so that 4^n and 2^(2 n) get the same normal form."""
    space = region.space
    if (key := ("powers", name_of(base))) not in space.known:
        base.inverse(region)
        space.known[key] = [(registered(space, Power(factor)), e) for factor, e in _factors(base)]
    return reduce(mul, (power.at(x * e, region) for power, e in space.known[key]), Normal.of(space, 1))


def _factors(base: Normal) -> list[tuple[Normal, int]]:
    if any(base.terms):  # It has a symbol.
        return [(base, 1)]
    value = base.rational("a base")
    (above, top), (below, bottom) = value.numerator.factor(), value.denominator.factor()
    scale = above / below
    top += [*small_factors(abs(scale.p), _SMOOTH_BITS), *[(-1, 1)] * (scale < 0)]
    bottom += small_factors(scale.q, _SMOOTH_BITS)
    return [(Normal.of(base.space, p), int(e) * sign) for side, sign in ((top, 1), (bottom, -1)) for p, e in side]


def square_root(space: Space, value: fmpz) -> Normal:
    """Of a positive integer."""
    roots = (constant(space, f"sqrt({p})", int(p)) ** int(e) for p, e in small_factors(value, _SMOOTH_BITS))
    return reduce(mul, roots, Normal.of(space, 1))


def centred(polynomial: fmpq_mpoly, space: Space) -> tuple[fmpq_mpoly, int]:
    """p(k) as q(k + h), where q is monic, and the same for all shifts of p. For p = k it is q = k + 1."""
    parts, degree = collect(polynomial, [K]), int(polynomial.degrees()[K])
    lead, following = parts[degree,], parts.get((degree - 1,), polynomial * 0)
    h = int((following[lead.monomial(0)] / (degree * lead.leading_coefficient())).ceil()) - 1
    shifted = space.composed(polynomial, ALONG_N, ALONG_K - h)
    return shifted / shifted.leading_coefficient(), h


class Rising(Sequence):
    """R(0) = 1 and R(x + 1) = p(x) R(x), for an irreducible p(k) as `centred` gives it.

    Only p = k + 1 has an integer root. Then R(x) is x!, for x >= 0. Every other R has a value at all integers.
    """

    def __init__(self, factor: fmpq_mpoly, space: Space) -> None:
        self.factor, self.is_factorial = factor, factor == space.k + 1
        super().__init__("factorial" if self.is_factorial else f"product of {factor}")

    def at(self, x: Linear, region: Region) -> Normal:
        space = region.space
        if self.is_factorial:
            region.require(x, "the formula has the factorial of a negative integer")
            if x.is_constant and x.c <= _LARGEST_FACTORIAL:
                return Normal.of(space, fmpz.fac_ui(x.c))
        if (self, x) not in region.known:
            anchor = x - x.c + (0 if x.is_constant else region.anchors.setdefault((self, x.a, x.b), x.c))
            steps = range(within_steps(x.c - anchor.c)) or range(x.c - anchor.c, 0)
            between = prod((space.composed(self.factor, ALONG_N, anchor + i) for i in steps), start=space.n**0)
            symbol = self.symbol(anchor, space, int(not x.is_constant))
            region.known[self, x] = symbol * Normal.of(space, between) ** (1 if x.c > anchor.c else -1)
        return region.known[self, x]


def factorial(x: Linear, region: Region) -> Normal:
    return registered(region.space, Rising(region.space.k + 1, region.space)).at(x, region)


def rising(factor: fmpq_mpoly, first: Linear, stop: Linear, region: Region) -> Normal:
    """The product of factor(k) over first <= k < stop, where first <= stop. The factor is irreducible, and has no n."""
    space = region.space
    monic, h = centred(factor, space)
    sequence, first, stop = registered(space, Rising(monic, space)), first + h, stop + h
    scale = factor.leading_coefficient()
    if sequence.is_factorial and region.is_negative(first):
        if not region.is_negative(stop):
            return Normal.of(space, 0)
        scale, first, stop = -scale, -stop - 1, -first - 1
    found = sequence.at(stop, region) * sequence.at(first, region) ** -1
    return found if scale == 1 else found * geometric(Normal.of(space, scale), stop - first, region)


class Recurrent(Sequence):
    """T(x), where the sum of coefficients[i](x) T(x + i) is that of the `edges` at x, for all x >= start.

    From `start` on, T has a value, and the first and last coefficients are not 0. `value` gives T at a number.
    """

    is_unit = False

    def __init__(
        self,
        name: str,
        coefficients: tuple[fmpq_mpoly, ...],
        edges: list[ByResidue],
        start: int,
        value: Callable[[int], Normal] | None = None,
    ) -> None:
        super().__init__(name)
        self.coefficients, self.start, self.value = coefficients, start, value
        self.edges = [edge for edge in edges if not edge.is_zero]

    def at(self, x: Linear, region: Region) -> Normal:
        if x.is_constant and self.value:
            return self.value(x.c)
        for edge in self.edges:
            x.divided(len(edge.values))
        region.require(x - self.start, "a sum is used before its start")
        order = len(self.coefficients) - 1
        anchor = region.anchors.setdefault((self, x.a, x.b), x.c) if order else x.c
        if 0 <= (distance := within_steps(x.c - anchor)) < order:
            return self.symbol(x, region.space)
        if (self, x) not in region.known:
            for nearer in range(order, distance) or range(-1, distance, -1):
                self.at(x - distance + nearer, region)  # In this order, no call goes deep.
            place = order if distance >= 0 else 0
            region.known[self, x] = self._solved(x - place, place, region)
        return region.known[self, x]

    def right(self, x: Linear, region: Region) -> Normal:
        return Normal.sum(region.space, (edge.at(x, region) for edge in self.edges))

    def _solved(self, x: Linear, place: int, region: Region) -> Normal:
        """T(x + place), by the recurrence at x."""
        space = region.space
        weights = [Normal.of(space, space.composed(c, x)) for c in self.coefficients]
        others = (-weight * self.at(x + i, region) for i, weight in enumerate(weights) if i != place and weight.terms)
        return Normal.sum(space, [self.right(x, region), *others]) * weights[place] ** -1
