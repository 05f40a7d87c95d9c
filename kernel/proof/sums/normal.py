"""Normal forms: sums of monomials in symbols, with rational functions of n, k and the parameters as coefficients.

A symbol is a sequence at a linear form, such as (n - k)! or 2^k. Each normal form that a region hands out has a value
at all its points: the symbols have, and no denominator is 0. Sums and products keep that. So a normal form without
terms is a function that is 0 on the region. Nothing rests on the converse, or on the symbols being independent.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from operator import mul
from typing import Any

from flint import fmpq, fmpq_mpoly

from gf.algebra.ratio import Ratio, variables_of
from gf.errors import OutOfReach
from gf.record import record
from kernel.proof.sums.regions import ALONG_K, ZERO, K, Linear, N, Ray, Refine, Region, Space, Undecided

MOST_PERIOD = 360  # Of the remainders by which an index is split.
MOST_MONOMIALS = 2_000
MOST_DEGREE = 5_000


class Sequence:
    """A function of one integer. Its name tells it from all others in the proof."""

    is_unit = True  # It is never 0.
    square: int | None = None  # What the square of each of its symbols is, if that is a number.

    def __init__(self, name: str) -> None:
        self.name = name

    def at(self, x: Linear, region: Region) -> Normal:
        """By default, it is a constant."""
        return self.symbol(ZERO, region.space)

    def moved(self, n: Linear, space: Space) -> Sequence:
        """With this form for n, on which only a partial sum depends."""
        return self

    def symbol(self, x: Linear, space: Space, exponent: int = 1) -> Normal:
        symbol = space.known.setdefault((self, x), Symbol(self, x))
        return Normal(space, {frozenset({(symbol, exponent)} if exponent else ()): Ratio.of(space.ring.constant(1))})


@dataclass(frozen=True, eq=False)
class Symbol:
    sequence: Sequence
    argument: Linear


Monomial = frozenset[tuple[Symbol, int]]
PLAIN: Monomial = frozenset()


@record
class Normal:
    """No coefficient is 0.

    >>> space = Space((), None)
    >>> (Normal.of(space, space.n + 1) ** 2 - Normal.of(space, 1)).rational("a sum").numerator
    n^2 + 2*n
    """

    space: Space
    terms: dict[Monomial, Ratio]

    @staticmethod
    def of(space: Space, value: Ratio | fmpq_mpoly | fmpq | Linear | int) -> Normal:
        if isinstance(value, Linear):
            value = space.polynomial(value)
        ratio = value if isinstance(value, Ratio) else Ratio.of(space.ring.constant(0) + value)
        return Normal(space, {PLAIN: ratio} if ratio.numerator else {})

    @staticmethod
    def sum(space: Space, parts: Iterable[Normal]) -> Normal:
        return _collected(space, (term for part in parts for term in part.terms.items()))

    def __add__(self, other: Normal) -> Normal:
        return Normal.sum(self.space, (self, other))

    def __neg__(self) -> Normal:
        return Normal(self.space, {monomial: -c for monomial, c in self.terms.items()})

    def __sub__(self, other: Normal) -> Normal:
        return self + -other

    def __mul__(self, other: Normal) -> Normal:
        if len(self.terms) * len(other.terms) > 20 * MOST_MONOMIALS:
            raise OutOfReach(_TOO_MANY)
        return _collected(self.space, (_times(*s, *t) for s in self.terms.items() for t in other.terms.items()))

    def __pow__(self, exponent: int) -> Normal:
        """With a negative exponent, the caller knows the value to be never 0. Otherwise it calls `inverse`."""
        if exponent <= 0:
            return self._reciprocal() ** -exponent if exponent else Normal.of(self.space, 1)
        if exponent == 1:
            return self
        if any(exponent * _size(c) > MOST_DEGREE for c in self.terms.values()):
            raise OutOfReach(f"the formula has a power beyond the limit of {MOST_DEGREE:,} on degrees")
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def inverse(self, region: Region) -> Normal:
        """Its product with the normal form is 1, and it has a value at all points. So neither is 0 at any."""
        found = self._reciprocal()
        for coefficient in found.terms.values():
            region.avoid(coefficient.denominator)
        return found

    def _reciprocal(self) -> Normal:
        if not self.terms:
            raise Undecided("the formula divides by 0")
        symbols = [symbol for monomial in self.terms for symbol, _ in monomial]
        if len(self.terms) > 1:
            self.fix_signs()
        if root := next((symbol for symbol in symbols if symbol.sequence.square), None):
            conjugate = Normal(self.space, {m: -c if (root, 1) in m else c for m, c in self.terms.items()})
            return conjugate * (self * conjugate)._reciprocal()
        if len(self.terms) > 1 or not all(symbol.sequence.is_unit for symbol in symbols):
            raise Undecided("the formula divides by what is no hypergeometric term")
        ((monomial, c),) = self.terms.items()
        scale = c.numerator.leading_coefficient()
        return Normal(
            self.space, {frozenset((s, -e) for s, e in monomial): Ratio(c.denominator / scale, c.numerator / scale)}
        )

    def at(self, n: Linear, k: Linear, region: Region) -> Normal:
        """With these forms put in. The caller sees to it that they take the region into the form's own."""
        space, parts = self.space, []
        for monomial, c in self.terms.items():
            factors = [
                s.sequence.moved(n, space).at(n * s.argument.a + k * s.argument.b + s.argument.c, region) ** e
                for s, e in ordered(monomial)
            ]
            ratio = Ratio.of(space.composed(c.numerator, n, k), space.composed(c.denominator, n, k))
            parts.append(reduce(mul, [*factors, Normal.of(space, ratio)]))
        return Normal.sum(space, parts)

    def rational(self, role: str) -> Ratio:
        """The normal form as a rational function. `role` says where it stands in the formula."""
        if self.terms.keys() - {PLAIN}:
            self.fix_signs()
            raise OutOfReach(f"{role} is no rational function")
        return self.terms.get(PLAIN) or Ratio.of(self.space.ring.constant(0))

    def affine(self, role: str) -> tuple[Linear, Ratio]:
        """The normal form as a n + b k, with integers a and b, plus a constant."""
        value, ring = self.rational(role), self.space.ring
        slopes = (
            [value.derivative(N), value.derivative(K)]
            if not value.denominator.is_one()
            else [Ratio.of(value.numerator.derivative(index)) for index in (N, K)]
        )
        if any(slope.variables() for slope in slopes):
            raise OutOfReach(f"{role} is not linear in the indices")
        a, b = (number(slope) for slope in slopes)
        if a.q > 1 or b.q > 1:
            raise Refine(int(a.q), int(b.q))
        form = Linear(int(a), int(b), 0)
        return form, value - Ratio.of(ring.constant(0) + self.space.polynomial(form))

    def linear(self, role: str) -> Linear:
        form, constant = self.affine(role)
        if constant.variables() or number(constant).q > 1:
            raise Undecided(f"{role} is no integer")
        return form + int(number(constant))

    @property
    def is_constant(self) -> bool:
        """Whether it is free of the indices."""
        polynomials = (part for c in self.terms.values() for part in (c.numerator, c.denominator))
        arguments = (symbol.argument for monomial in self.terms for symbol, _ in monomial)
        return not variables_of(*polynomials) & {N, K} and all(x.is_constant for x in arguments)

    def fix_signs(self) -> None:
        """Raises Refine where (-1)^n or (-1)^k occurs."""
        for monomial in self.terms:
            for symbol, _ in monomial:
                if symbol.sequence.square:
                    symbol.argument.divided(2)


_TOO_MANY = f"multiplied out, the formula has more than the limit of {MOST_MONOMIALS:,} terms"


def number(value: Ratio) -> fmpq:
    """Of a constant without parameters."""
    return value.numerator.leading_coefficient()


def ordered(monomial: Monomial) -> list[tuple[Symbol, int]]:
    return sorted(monomial, key=lambda factor: (factor[0].sequence.name, *described(factor[0].argument)))


def described(x: Linear) -> tuple[int, int, int]:
    return x.a, x.b, x.c


def _size(c: Ratio) -> float:
    return max(int(max(c.numerator.total_degree(), c.denominator.total_degree())), (number(c).height_bits() - 1) / 1000)


def _times(first: Monomial, c: Ratio, second: Monomial, d: Ratio) -> tuple[Monomial, Ratio]:
    product = c * d
    if not first or not second:
        return first or second, product
    exponents = dict(first)
    for symbol, exponent in second:
        exponents[symbol] = exponents.get(symbol, 0) + exponent
        if (square := symbol.sequence.square) and exponents[symbol] == 2:
            exponents[symbol], product = 0, Ratio(product.numerator * square, product.denominator)
    return frozenset(factor for factor in exponents.items() if factor[1]), product


def _collected(space: Space, terms: Iterable[tuple[Monomial, Ratio]]) -> Normal:
    total: dict[Monomial, Ratio] = {}
    for monomial, c in terms:
        total[monomial] = total[monomial] + c if monomial in total else c
    if len(total) > MOST_MONOMIALS:
        raise OutOfReach(_TOO_MANY)
    return Normal(space, {monomial: c for monomial, c in total.items() if c.numerator})


@record
class ByResidue:
    """A function of x, for x >= start: at x = M n + r it is values[r], where M is the number of values."""

    values: tuple[Any, ...]
    start: int

    @property
    def is_zero(self) -> bool:
        return not any(value.terms for value in self.values)

    def at(self, x: Linear, region: Region) -> Normal:
        """For values that are normal forms."""
        quotient, remainder = x.divided(len(self.values))
        region.require(x - self.start, "a sequence is used before its start")
        return self.values[remainder].at(quotient, ALONG_K, region)


def by_residue(space: Space, work: Callable[[Linear, Ray], Any]) -> ByResidue:
    """What `work` gives for x = M n + r, with a modulus M that it accepts."""
    modulus = 1
    while True:
        rays = [Ray(space) for _ in range(modulus)]
        try:
            values = tuple(work(Linear(modulus, 0, r), ray) for r, ray in enumerate(rays))
        except Refine as finer:
            modulus = within_period(modulus * finer.n)
            continue
        return ByResidue(values, max(modulus * (ray.start - 1) + r + 1 for r, ray in enumerate(rays)))


def within_period(modulus: int) -> int:
    if modulus > MOST_PERIOD:
        raise OutOfReach(f"the formula depends on remainders by more than the limit of {MOST_PERIOD}")
    return modulus
