"""Rational functions in several variables over Q, in lowest terms."""

from __future__ import annotations

import copyreg
from collections.abc import Iterable, Sequence
from math import lcm
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from gf.record import record


def rational_ring(names: Iterable[str]) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(tuple(names), "lex")


def variables_of(*polynomials: fmpq_mpoly) -> set[int]:
    """The positions of the variables that occur."""
    return {i for polynomial in polynomials for i, degree in enumerate(polynomial.degrees()) if degree > 0}


@record
class Ratio:
    """Coprime polynomials, with a denominator whose leading coefficient is 1."""

    numerator: fmpq_mpoly
    denominator: fmpq_mpoly

    @classmethod
    def of(cls, numerator: fmpq_mpoly, denominator: fmpq_mpoly | None = None) -> Ratio:
        if denominator is None:
            return cls(numerator, numerator.context().constant(1))
        if denominator.is_zero():
            raise ZeroDivisionError("division by zero")
        if denominator.is_one():
            return cls(numerator, denominator)
        common = numerator.gcd(denominator) * denominator.leading_coefficient()
        return cls(numerator / common, denominator / common)

    def __add__(self, other: Ratio) -> Ratio:
        common = self.denominator.gcd(other.denominator)
        mine, theirs = self.denominator / common, other.denominator / common
        return Ratio.of(self.numerator * theirs + other.numerator * mine, self.denominator * theirs)

    def __neg__(self) -> Ratio:
        return Ratio(-self.numerator, self.denominator)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        return Ratio.of(self.numerator * other.numerator, self.denominator * other.denominator)

    def __truediv__(self, other: Ratio) -> Ratio:
        return Ratio.of(self.numerator * other.denominator, self.denominator * other.numerator)

    def __pow__(self, exponent: int) -> Ratio:
        if exponent < 0:
            return Ratio.of(self.denominator**-exponent, self.numerator**-exponent)
        return Ratio(self.numerator**exponent, self.denominator**exponent)

    def variables(self) -> set[int]:
        return variables_of(self.numerator, self.denominator)

    def derivative(self, variable: int) -> Ratio:
        top, bottom = self.numerator, self.denominator
        return Ratio.of(top.derivative(variable) * bottom - top * bottom.derivative(variable), bottom**2)


def evaluate(polynomial: fmpq_mpoly, values: Sequence[Ratio]) -> Ratio:
    """Replace each variable by its value. The values may lie in another ring."""
    target = values[0].numerator.context()
    parts: dict[str, tuple[fmpq_mpoly, fmpq_mpoly]] = {}
    for powers, coefficient in polynomial.terms():
        top, bottom = target.constant(coefficient), target.constant(1)
        for value, power in zip(values, powers, strict=True):
            if power:
                top, bottom = top * value.numerator**power, bottom * value.denominator**power
        key = str(bottom)
        parts[key] = (parts[key][0] + top if key in parts else top, bottom)
    return sum((Ratio.of(top, bottom) for top, bottom in parts.values()), Ratio.of(target.constant(0)))


def collect(polynomial: fmpq_mpoly, variables: Sequence[int]) -> dict[tuple[int, ...], fmpq_mpoly]:
    """The coefficient of each monomial in some of the variables, by its exponents."""
    groups: dict[tuple[int, ...], dict] = {}
    for powers, coefficient in polynomial.terms():
        rest = list(powers)
        for i in variables:
            rest[i] = 0
        groups.setdefault(tuple(int(powers[i]) for i in variables), {})[tuple(rest)] = coefficient
    return {key: polynomial.context().from_dict(group) for key, group in groups.items()}


def univariate(polynomial: fmpq_mpoly, variable: int) -> fmpq_poly:
    """A polynomial in which only this variable occurs."""
    coefficients = [0] * (polynomial.degrees()[variable] + 1)
    for powers, coefficient in polynomial.terms():
        coefficients[powers[variable]] = coefficient
    return fmpq_poly(coefficients)


def multivariate(polynomial: fmpq_poly | fmpz_poly, ring: fmpq_mpoly_ctx, variable: int) -> fmpq_mpoly:
    before, after = (0,) * variable, (0,) * (ring.nvars() - variable - 1)
    return ring.from_dict({(*before, i, *after): c for i, c in enumerate(polynomial.coeffs()) if c})


def with_integers(ratio: Ratio) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    """Its numerator and its denominator, with integer coefficients."""
    parts = ratio.numerator, ratio.denominator
    scale = lcm(*(int(c.q) for part in parts for c in part.coeffs()))
    ring = fmpz_mpoly_ctx.get(parts[0].context().names(), "lex")
    above, below = (ring.from_dict({e: (c * scale).p for e, c in part.terms()}) for part in parts)
    return above, below


def integral(polynomial: fmpq_mpoly, ring: fmpz_mpoly_ctx) -> fmpz_mpoly:
    """An integer multiple, in a ring of the first variables. The others must not occur."""
    scale = lcm(*(int(c.q) for c in polynomial.coeffs()))
    return ring.from_dict({powers[: ring.nvars()]: (c * scale).p for powers, c in polynomial.terms()})


def _rebuild(names: tuple[str, ...], terms: dict[tuple[int, ...], tuple[int, int]]) -> fmpq_mpoly:
    return rational_ring(names).from_dict({powers: fmpq(*c) for powers, c in terms.items()})


def _flatten(polynomial: fmpq_mpoly) -> tuple[Any, ...]:
    terms = {tuple(map(int, powers)): (int(c.p), int(c.q)) for powers, c in polynomial.terms()}
    return _rebuild, (tuple(polynomial.context().names()), terms)


# Proofs cross process boundaries when work runs under a time limit.
copyreg.pickle(fmpq_mpoly, _flatten)
