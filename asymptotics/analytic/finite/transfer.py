"""From a singular expansion to that of the coefficients (Flajolet and Odlyzko).

[x^n] (1 - x)^-z = n^(z-1) (e_0(z) + e_1(z)/n + ...)/Gamma(z), by Stirling's series. A factor log(1/(1 - x))^b is b
derivatives in z, and Leibniz's rule for them stays true, as an asymptotic series, for negative b. A remainder
O(t^a L^b) adds O(n^(-a-1) log(n)^b). So a term in n has the order that it would have in t, or a later one.
"""

from __future__ import annotations

from functools import cache
from math import factorial, floor, prod

from flint import acb, fmpq, fmpq_poly

from asymptotics.analytic.finite.expansions import EXACT, UNIT, Expansion, Order
from asymptotics.analytic.finite.numbers import Field, Number
from asymptotics.analytic.finite.sites import is_singular
from asymptotics.balls import exponential_series


def transferred(expansion: Expansion, is_meromorphic: bool, depth: int) -> tuple[dict[Order, Number], Order]:
    """The coefficient of n^(-a-1) log(n)^b, by the order of t^a L^b, and the order of what is left.

    >>> from flint import arb
    >>> from asymptotics.analytic.finite.expansions import Neighbourhood
    >>> terms, _ = transferred(Neighbourhood(Field(), arb(0.5), 3).term(1, (-3 * UNIT, 0)), True, 3)
    >>> [(-a // UNIT - 1, float(c.ball.real)) for (a, _), c in terms.items()]
    [(2, 0.5), (1, 1.5), (0, 1.0)]
    """
    field = expansion.near.field
    singular = {order: c for order, c in expansion.terms.items() if is_singular(order) and not c.is_zero()}
    if is_meromorphic and expansion.order[0] >= 0:  # What is left is analytic, and poles give polynomials.
        end, last = EXACT, 0
    else:
        ends = ((a + depth * UNIT, b) if b <= 0 else (a, b + depth + 1) for a, b in singular)
        last = (end := min(expansion.order, *ends))[0] + 1
    found: dict[Order, Number] = {}
    for (a, minus_b), c in singular.items():
        z, b, shifts = fmpq(-a, UNIT), -minus_b, range(a, last, UNIT)
        count = b + 1 if b >= 0 else depth + 1
        gammas = _reciprocal_gamma(field, z, count)
        for shift, stirling in zip(shifts, _stirling(len(shifts))):
            local = stirling(fmpq_poly([z, 1]))
            for k in range(count):
                if (order := (shift, k - b)) < end:
                    part = sum((gammas[k - i] * local[i] for i in range(k + 1)), field.lifted(0))
                    found[order] = c * part * prod(b - i for i in range(k)) + found.get(order, 0)
    return {order: c for order, c in found.items() if c}, end


@cache
def _stirling(count: int) -> list[fmpq_poly]:
    """The e_j."""
    slopes = [fmpq_poly()]
    for m in range(1, count):
        bernoulli = fmpq_poly.bernoulli_poly(m + 1)
        slopes.append((bernoulli - bernoulli(1)) * fmpq((-1) ** (m + 1), m + 1))
    return exponential_series(slopes)


def _reciprocal_gamma(field: Field, z: fmpq, count: int) -> list[Number]:
    """Its first Taylor coefficients at z, from those at the point of (0, 1] that differs by an integer."""
    steps = -floor(-z) - 1
    base = z - int(steps)
    slopes = [acb(0), *(-acb(base).polygamma(k) / factorial(k) for k in range(count - 1))]
    balls = [acb(base).rgamma() * c for c in exponential_series(slopes)]
    series = [
        field.named(ball, ("1/gamma", base, k)) if k or base != 1 else field.lifted(1) for k, ball in enumerate(balls)
    ]
    for j in range(int(steps)):  # Divide by base + j + epsilon.
        for k in range(count):
            series[k] = (series[k] - (series[k - 1] if k else 0)) * (1 / (base + j))
    for j in range(-1, int(steps) - 1, -1):
        series = [c * (base + j) + (series[k - 1] if k else 0) for k, c in enumerate(series)]
    return series
