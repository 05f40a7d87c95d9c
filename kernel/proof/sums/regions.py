"""The sets of integer points (n, k) on which a formula has one normal form: rays, and sectors between two lines.

A region starts as large as it can be. Whenever a step needs the sign of a linear form, or a divisor without zeros, the
region gives up the points near its border where that might fail. It only shrinks, so every earlier step stays true. If
no margin is enough, it raises `Split` or `Refine`, and the work starts again on smaller regions.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, gcd, lcm
from typing import Any

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from gf.algebra.ratio import collect, rational_ring, variables_of
from gf.errors import OutOfReach

N, K = 0, 1  # The places of the two indices in the ring. The parameters follow.


@dataclass(frozen=True, slots=True)
class Linear:
    """The form a n + b k + c, with integer coefficients."""

    a: int
    b: int
    c: int

    def __add__(self, other: Linear | int) -> Linear:
        if isinstance(other, int):
            return Linear(self.a, self.b, self.c + other)
        return Linear(self.a + other.a, self.b + other.b, self.c + other.c)

    def __mul__(self, factor: int) -> Linear:
        return Linear(self.a * factor, self.b * factor, self.c * factor)

    def __neg__(self) -> Linear:
        return self * -1

    def __sub__(self, other: Linear | int) -> Linear:
        return self + -other

    @property
    def is_constant(self) -> bool:
        return not self.a and not self.b

    def divided(self, modulus: int) -> tuple[Linear, int]:
        """The quotient and the remainder. Raises Refine unless the remainder is constant."""
        if self.a % modulus or self.b % modulus:
            raise Refine(modulus // gcd(self.a, modulus), modulus // gcd(self.b, modulus))
        return Linear(self.a // modulus, self.b // modulus, self.c // modulus), self.c % modulus


ZERO, ALONG_N, ALONG_K = Linear(0, 0, 0), Linear(1, 0, 0), Linear(0, 1, 0)


class Refine(Exception):
    """n and k have to be split further, by their remainders modulo these numbers."""

    def __init__(self, n: int, k: int) -> None:
        self.n, self.k = n, k


class Split(Exception):
    """A form changes its sign inside a sector, along a line with this slope."""

    def __init__(self, slope: Fraction) -> None:
        self.slope = slope


class Undecided(OutOfReach):
    """The formula has, or may have, no value at some n."""


class NotSingle(OutOfReach):
    """The formula has a part that is no single sum, and cannot be taken apart into such."""

    def __init__(self, reason: str = "an inner sum depends on two outer indices") -> None:
        super().__init__(reason)


def ring_with(parameters: int) -> fmpq_mpoly_ctx:
    return rational_ring(["n", "k", *(f"p{i}" for i in range(parameters))])


class Space:
    """What the regions of one proof share: the ring, the sequences and symbols by name, and who gives telescopers."""

    def __init__(self, parameters: tuple[str, ...], witness: Any) -> None:
        self.parameters, self.witness = parameters, witness
        self.ring = ring_with(len(parameters))
        self.n, self.k = self.ring.gens()[:2]
        self.sequences: dict[str, Any] = {}
        self.known: dict[Any, Any] = {}
        self.partial_sums: dict[Any, Any] = {}
        self.relations: list[Any] = []  # Of the sums, as they are proved.
        self.single_terms = 0  # Of sums, taken one by one so far.

    def polynomial(self, form: Linear) -> fmpq_mpoly:
        return self.n * form.a + self.k * form.b + form.c

    def composed(self, polynomial: fmpq_mpoly, n: Linear, k: Linear = ALONG_K) -> fmpq_mpoly:
        return polynomial.compose(self.polynomial(n), self.polynomial(k), *self.ring.gens()[2:])


class Region(ABC):
    """Its points have n >= `start`."""

    def __init__(self, space: Space) -> None:
        self.space, self.start = space, 0
        self.anchors: dict[Any, int] = {}
        self.known: dict[Any, Any] = {}

    @abstractmethod
    def _falls(self, form: Linear) -> bool:
        """Whether the form, which is not constant, tends to minus infinity in the middle of the region."""

    @abstractmethod
    def _keep(self, form: Linear) -> None:
        """Give up the points at which a form that rises is still negative."""

    def is_negative(self, form: Linear) -> bool:
        """The answer is the same at all points that remain."""
        if form.is_constant:
            return form.c < 0
        falls = self._falls(form)
        self._keep(-form - 1 if falls else form)
        return falls

    def sign(self, form: Linear) -> int:
        return -1 if self.is_negative(form) else 0 if self.is_negative(form - 1) else 1

    def require(self, form: Linear, failure: str) -> None:
        """That the form is at least 0."""
        if self.is_negative(form):
            raise Undecided(failure)

    def avoid(self, divisor: fmpq_mpoly) -> None:
        """Give up its zeros. With parameters, it is 0 only where all its coefficients in these are."""
        if divisor.is_zero():
            raise Undecided("the formula divides by 0")
        for factor, _ in divisor.factor()[1]:
            if variables_of(factor) - {N, K}:
                parts = collect(factor, range(2, self.space.ring.nvars())).values()
                self.avoid(min(parts, key=fmpq_mpoly.total_degree))
            elif factor.total_degree() == 1:
                coefficients = [factor[powers + (0,) * len(self.space.parameters)] for powers in _LINEAR]
                scale = lcm(*(int(c.q) for c in coefficients))
                form = Linear(*(int(c * scale) for c in coefficients))
                if form.c % gcd(form.a, form.b) == 0:
                    self.sign(form)
            elif not _is_univariate(factor):  # Otherwise it has no rational zero, as it is irreducible.
                raise Undecided("the formula divides by a polynomial in two indices that is no product of linear ones")


_LINEAR = ((1, 0), (0, 1), (0, 0))


def _is_univariate(polynomial: fmpq_mpoly) -> bool:
    """Whether it is a polynomial in one linear form."""
    in_n, in_k = polynomial.derivative(N), polynomial.derivative(K)
    return not in_n or not in_k or in_n * in_k.leading_coefficient() == in_k * in_n.leading_coefficient()


class Ray(Region):
    """All n from `start` on. Its forms have no k.

    >>> ray = Ray(Space((), None))
    >>> ray.is_negative(Linear(-2, 0, 7)), ray.start
    (True, 4)
    """

    def _falls(self, form: Linear) -> bool:
        assert not form.b
        return form.a < 0

    def _keep(self, form: Linear) -> None:
        self.start = max(self.start, -(form.c // form.a))


class Sector(Region):
    """The points with low n + above <= k <= high n - below, where low < high, and no margin is negative.

    >>> sector = Sector(Space((), None), Fraction(0), Fraction(1, 2))
    >>> sector.is_negative(Linear(1, -2, -5)), sector.below
    (False, 3)
    """

    def __init__(self, space: Space, low: Fraction, high: Fraction) -> None:
        super().__init__(space)
        self.low, self.high, self.above, self.below = low, high, 0, 0

    def _falls(self, form: Linear) -> bool:
        at_low, at_high = form.a + form.b * self.low, form.a + form.b * self.high
        if at_low * at_high < 0:
            raise Split(Fraction(-form.a, form.b))
        return at_low + at_high < 0

    def _keep(self, form: Linear) -> None:
        # For each n, the form is least on one of the two borders.
        if slope := form.a + form.b * (self.low if form.b > 0 else self.high):
            self.start = max(self.start, ceil(-form.c / slope))
        elif form.b > 0:
            self.above = max(self.above, -(form.c // form.b))
        else:
            self.below = max(self.below, -(form.c // -form.b))

    def inhabited_from(self) -> int:
        """An n from which each n has a point."""
        return max(self.start, ceil((self.above + self.below + 1) / (self.high - self.low)))
