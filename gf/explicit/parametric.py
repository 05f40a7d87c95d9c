"""The formula for a recurrence of order 1 whose coefficients have parameters.

In the ratio a(n + 1)/a(n), two factors that differ by a shift leave a rational function. Each other factor has to be
n + u, and gives a rising factorial. Over a factorial, that is a binomial coefficient.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from gf.algebra.numbers import from_fmpq
from gf.algebra.ratio import Ratio, rational_ring
from gf.explicit.trees import Factors, Linear, N, factorial, total, without_sign
from gf.problems.expression import Binary, Expression, Function, Name
from gf.problems.term_formula import INDEX

_MOST_SHIFT = 12


def closed_form(recurrence: Sequence[fmpq_mpoly], names: Sequence[str], first: int, value: Ratio) -> Expression | None:
    """For n >= first, where a(first) is the value. The coefficients are in n, an unused k, and the parameters."""
    if len(recurrence) == 1:
        return total([])
    if len(recurrence) > 2 or not recurrence[0]:
        return None
    ring = rational_ring([INDEX, *names])
    n = ring.gen(0)
    rational = Ratio(*(part.project_to_context(ring) for part in (value.numerator, value.denominator)))
    (top, above), (bottom, below) = (_split(c, ring, first) for c in (-recurrence[0], recurrence[-1]))
    for steps in range(1, _MOST_SHIFT + 1):
        for high, low, sign in ((above, below, 1), (below, above, -1)):
            while found := [f for f in low if _at(f, n + steps) in high]:
                low.remove(found[0])
                high.remove(_at(found[0], n + steps))
                for i in range(steps):
                    rational *= Ratio.of(*(_at(found[0], n - first + i), _at(found[0], n * 0 + i))[::sign])
    if not all(f.derivative(0).is_constant() for f in (*above, *below)):
        return None
    base = Ratio.of(*(prod((f.derivative(0) for f in side), start=c) for side, c in ((above, top), (below, bottom))))
    above, below = ([f / f.derivative(0) - n for f in side] for side in (above, below))
    return without_sign((_factored(rational) * _risings(base, above, below, Linear(INDEX) - first)).tree())


def _split(coefficient: fmpq_mpoly, ring: fmpq_mpoly_ctx, first: int) -> tuple[fmpq_mpoly, list[fmpq_mpoly]]:
    """At n + first: its part without n, and its other factors."""
    n, *parameters = ring.gens()
    constant, factors = coefficient.compose(n + first, n * 0, *parameters, ctx=ring).factor()
    each = [f for f, exponent in factors for _ in range(exponent)]
    return prod((f for f in each if not f.degrees()[0]), start=n**0 * constant), [f for f in each if f.degrees()[0]]


def _at(polynomial: fmpq_mpoly, n: fmpq_mpoly) -> fmpq_mpoly:
    return polynomial.compose(n, *polynomial.context().gens()[1:])


def _risings(base: Ratio, above: list[fmpq_mpoly], below: list[fmpq_mpoly], count: Linear) -> Factors:
    """base^count, and the rising factorials of this length."""
    found, offset = Factors(), base.numerator.context().gen(0) + int(count[""])
    for side, other, sign in ((above, below, 1), (below, above, -1)):
        while offset**0 in other and (free := [u for u in side if not u.is_constant()]):
            side.remove(u := free[0])
            other.remove(offset**0)
            is_falling = u.leading_coefficient() < 0
            base = -base if is_falling else base
            top = _tree(-u if is_falling else u + offset - 1)
            found *= Factors(1, ((Function("binomial", (top, count.tree())), sign),))
    for side, sign in ((above, 1), (below, -1)):
        for u in side:
            rising = factorial(count) if u == 1 else Function("Pochhammer", (_tree(u), count.tree()))
            found *= Factors(1, ((rising, sign),))
    parts = _factored(base)
    powers = tuple((Binary("^", part, (count * abs(e)).tree()), 1 if e > 0 else -1) for part, e in parts.parts)
    return Factors(1, powers, ((parts.constant, count),)) * found


def _factored(ratio: Ratio) -> Factors:
    (top, above), (bottom, below) = ratio.numerator.factor(), ratio.denominator.factor()
    parts = ((_tree(f), int(e) * sign) for side, sign in ((above, 1), (below, -1)) for f, e in side)
    return Factors(from_fmpq(top / bottom), tuple(parts))


def _tree(polynomial: fmpq_mpoly) -> Expression:
    names = [N, *map(Name, polynomial.context().names()[1:])]
    return total(Factors(from_fmpq(c), tuple(zip(names, map(int, e)))).tree() for e, c in polynomial.terms())
