"""The numbers in Meinardus' theorem, as balls and in closed form. The digits that are shown come from the balls.

For exponents of period M, D(s) is the sum of c M^(i-s) zeta(s - i, r/M) over the terms c k^i of each class r = 1..M.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import factorial, gcd
from typing import TYPE_CHECKING, Any

from flint import arb, arb_series, fmpq, fmpq_poly

from asymptotics.analytic.products.exponents import Exponents
from gf.lazy import lazy

if TYPE_CHECKING:
    import sympy

    from asymptotics.analytic.products import zeta
else:
    sympy = lazy("sympy")
    zeta = lazy("asymptotics.analytic.products.zeta")

LONGEST_CLOSED_FORM = 120


def dirichlet_value(e: Exponents, k: int) -> fmpq:
    """D(-k), since zeta(-i, a) is -B_(i+1)(a)/(i + 1).

    >>> dirichlet_value(Exponents(((fmpq(1),),)), 0)
    -1/2
    """
    values = (-c * fmpq_poly.bernoulli_poly(i + k + 1)(a) / (i + k + 1) for c, i, a in _hurwitz(e))
    return sum(values, fmpq(0)) * e.period**k


def pole_terms(field: Balls | Closed, e: Exponents) -> dict[int, Any]:
    """h_j, which is Gamma(j) zeta(j + 1) times the residue of D at j, for j = 1, ..., d.

    >>> pole_terms(Closed(), Exponents(((fmpq(1),),)))
    {1: pi**2/6}
    """
    mean = sum((e.at(k) for k in range(e.period)), fmpq_poly()) / e.period
    return {j: field.rational(mean[j - 1] * factorial(j - 1)) * field.zeta(j + 1) for j in range(1, e.degree + 2)}


class Balls:
    """At the caller's precision."""

    rational = arb
    exp = staticmethod(arb.exp)

    def __init__(self) -> None:
        self.pi = arb.pi()

    def zeta(self, s: int) -> arb:
        return arb(s).zeta()

    def exp_of_slope(self, e: Exponents) -> arb:
        """exp(D'(0))."""
        slopes = (c * arb_series([-i, 1], 2).zeta(arb(a))[1] for c, i, a in _hurwitz(e))
        return sum(slopes, -dirichlet_value(e, 0) * arb(e.period).log()).exp()


class Closed:
    """SymPy's nan stands for a number that has no closed form here."""

    def __init__(self) -> None:
        self.pi, self.exp, self.zeta = sympy.pi, sympy.exp, sympy.zeta

    @staticmethod
    def rational(value: fmpq) -> Any:
        return sympy.Rational(int(value.p), int(value.q))

    def exp_of_slope(self, e: Exponents) -> Any:
        """By Riemann's zeta function if e(k) depends on gcd(k, M) alone, and by Lerch's formula for the degree 0."""
        period, result = e.period, sympy.Integer(1)
        if all(e.at(k) == e.at(gcd(k, period)) for k in range(period)):
            parts: dict[int, fmpq_poly] = {}  # e(k) is the sum of these over the divisors of k.
            for d in (d for d in range(1, period + 1) if period % d == 0):
                parts[d] = e.at(d) - sum(part for smaller, part in parts.items() if d % smaller == 0)
                for i, c in enumerate(map(self.rational, parts[d](fmpq_poly([0, d])).coeffs())):
                    result *= zeta.exp_of_derivative(i, c) * sympy.Integer(d) ** (-c * sympy.zeta(-i))
            return result
        if e.degree > 0:
            return sympy.nan
        for r in range(1, period + 1):
            a, c = sympy.Rational(r, period), self.rational(e.at(r)[0])
            value = (
                sympy.gamma(a) if 2 * r <= period or a == 1 else self.pi / sympy.sin(self.pi * a) / sympy.gamma(1 - a)
            )
            result *= (value / sympy.sqrt(2 * self.pi)) ** c
        return result * sympy.Integer(period) ** -self.rational(dirichlet_value(e, 0))


def short(closed: Any) -> Any:
    """The closed form, or None if it is too long to help."""
    return None if closed.has(sympy.nan) or len(str(closed)) > LONGEST_CLOSED_FORM else closed


def _hurwitz(e: Exponents) -> Iterator[tuple[fmpq, int, fmpq]]:
    for r in range(1, e.period + 1):
        yield from ((c * e.period**i, i, fmpq(r, e.period)) for i, c in enumerate(e.at(r).coeffs()) if c)
