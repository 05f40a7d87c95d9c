"""Series in rational powers of x, as tables of their terms. Each knows from which power on its terms are unknown."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, inf
from typing import Any

from flint import fmpq

from gf.plain.budget import Budget, Stop, Undefined
from gf.plain.coefficients import Coefficient, Quotient, root
from gf.record import record

Exponent = Any  # An integer, a Fraction or, for what is known exactly, infinity.

ZERO, ONE = fmpq(0), fmpq(1)


class Imprecise(Exception):
    """More terms of an operand are needed."""


@dataclass(frozen=True)
class Ring:
    """Powers from x^length on are dropped. Their coefficients may have the poles of those in `reciprocals`."""

    length: int
    budget: Budget
    reciprocals: list[Quotient] = field(default_factory=list)

    def __call__(self, value: Series | Coefficient) -> Series:
        return value if isinstance(value, Series) else self.series({0: value})

    def series(self, terms: Mapping[Exponent, Coefficient], precision: Exponent = inf) -> Series:
        self.budget.spend(1 + len(terms) // 4)
        if precision > self.length and (precision < inf or any(e >= self.length and c for e, c in terms.items())):
            precision = self.length
        return Series(self, {e: c for e, c in terms.items() if e < precision and c}, precision)


@record
class Series:
    """The sum of c x^e over `terms`, plus O(x^precision)."""

    ring: Ring
    terms: dict[Exponent, Coefficient]
    precision: Exponent

    @property
    def order(self) -> Exponent:
        """A lower bound, where no term is known."""
        return min(self.terms, default=self.precision)

    def __getitem__(self, exponent: Exponent) -> Coefficient:
        if exponent >= self.precision:
            raise Imprecise
        return self.terms.get(exponent, ZERO)

    def __add__(self, other: Series | Coefficient) -> Series:
        other, terms = self.ring(other), dict(self.terms)
        for e, c in other.terms.items():
            terms[e] = terms[e] + c if e in terms else c
        return self.ring.series(terms, min(self.precision, other.precision))

    def __mul__(self, other: Series | Coefficient) -> Series:
        other, terms = self.ring(other), dict[Exponent, Coefficient]()
        precision = min(self.precision + other.order, other.precision + self.order)
        end = precision if precision == inf else min(precision, self.ring.length)
        self.ring.budget.spend(len(self.terms) * len(other.terms) // 4)
        for e, c in self.terms.items():
            for f, d in other.terms.items():
                if (g := e + f) < end:
                    terms[g] = terms[g] + c * d if g in terms else c * d
        return self.ring.series(terms, precision)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Series:
        return self * fmpq(-1)

    def __sub__(self, other: Series | Coefficient) -> Series:
        return self + -other

    def __truediv__(self, other: Series | Coefficient) -> Series:
        return self * self.ring(other) ** -ONE

    def __pow__(self, exponent: fmpq) -> Series:
        """The principal value, for a small positive x."""
        if exponent.q == 1 and exponent >= 0:
            if exponent <= 1:
                return self if exponent else self.ring(ONE)
            half = self ** fmpq(exponent.p // 2)
            return half * half * self if exponent.p % 2 else half * half
        if self.order == inf and exponent > 0:
            return self
        if exponent.q == 1 and exponent != -1:
            return (self**-ONE) ** -exponent
        lead, order, unit = self.factored()
        scale = ONE / lead if exponent == -1 else root(lead, exponent)
        shift = order * Fraction(int(exponent.p), int(exponent.q))
        return (unit - ONE).taylor(ONE, lambda k: (exponent - k) / (k + 1)).shifted(shift) * scale

    def factored(self) -> tuple[Coefficient, Exponent, Series]:
        """c, v and u, where the series is c x^v u and u starts with 1."""
        if not self.terms:
            raise Undefined("it divides by 0") if self.precision == inf else Imprecise
        if isinstance(lead := self.terms[self.order], Quotient):
            self.ring.reciprocals.append(lead.inverse())
        return lead, self.order, self.shifted(-self.order) * (ONE / lead)

    def shifted(self, shift: Exponent) -> Series:
        shift = int(shift) if shift == int(shift) else shift
        return self.ring.series({e + shift: c for e, c in self.terms.items()}, self.precision + shift)

    def taylor(self, first: fmpq, ratio: Callable[[int], fmpq]) -> Series:
        """The power series at this one, whose coefficient k + 1 is ratio(k) times the one before."""
        coefficients = [first]

        def coefficient(k: int) -> fmpq:
            coefficients.append(coefficients[-1] and coefficients[-1] * ratio(k))
            return coefficients[k]

        return self.power_series(coefficient)

    def power_series(self, coefficient: Callable[[int], Coefficient]) -> Series:
        """The sum of coefficient(k) times the k-th power of this series, which must tend to 0."""
        if self.order <= 0:
            raise Stop if self.terms else Imprecise
        total, power = self.ring(coefficient(0)), self
        if self.order == inf:
            return total
        end = min(self.precision, self.ring.length)
        for k in range(1, ceil(end / self.order)):
            total, power = total + power * coefficient(k), power * self
        return self.ring.series(total.terms, end)

    def derivative(self) -> Series:
        return self.ring.series({e - 1: c * _number(e) for e, c in self.terms.items()}, self.precision - 1)

    def integral(self) -> Series:
        """From 0."""
        if self.order <= -1:
            raise Stop if self.terms else Imprecise
        return self.ring.series({e + 1: c / _number(e + 1) for e, c in self.terms.items()}, self.precision + 1)

    def reversion(self) -> Series:
        """By Lagrange's formula: the coefficient of x^n is that of 1/x in the series to the power -n, over n."""
        if self.factored()[1] != 1 or any(e != int(e) for e in self.terms):
            raise Stop
        unit, power, terms = self.shifted(-1) ** -ONE, self.ring(ONE), {}
        end = min(unit.precision + 1, self.ring.length)
        for n in range(1, ceil(end)):
            power *= unit
            terms[n] = power[n - 1] / fmpq(n)
        return self.ring.series(terms, ceil(end))

    def power_at(self, exponent: Exponent) -> Series:
        return self ** _number(exponent)


def _number(exponent: Exponent) -> fmpq:
    return fmpq(exponent.numerator, exponent.denominator)
