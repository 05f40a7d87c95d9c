"""The series of the moments of an algebraic series with marks. Proofs trust this module.

The k-th is (t d/dt)^k F at t = 1: its coefficient adds up the k-th powers of the mark over all objects of one size.
Implicit differentiation of P(x, t, F) = 0 makes it a rational function of x and F(x, 1), and a resultant gives its
polynomial.
"""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq, fmpq_mpoly, fmpz_mpoly

from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.marked import MarkedSeries, as_row, polynomial_ring
from gf.algebra.numbers import Term, from_fmpq
from gf.algebra.polynomial import XF, ring
from gf.algebra.ratio import rational_ring
from gf.errors import OutOfReach
from gf.progress import report

_LONGEST = 256  # Rows, to tell the factors of a polynomial apart.


def marginal(series: MarkedSeries, place: int) -> MarkedSeries:
    """With 1 for every mark but that at this place.

    >>> x, y, y2, F = polynomial_ring(2).gens()
    >>> marginal(MarkedSeries((1 - x * y - x**2 * y2) * F - 1, ()), 1).rows(4)
    [1, 1, y + 1, 2*y + 1, y^2 + 3*y + 1]
    """
    if series.marks == 1:
        return series
    target, rational = polynomial_ring(1), rational_ring(polynomial_ring(1).names())
    others = {j: 1 for j in range(series.marks) if j != place}
    x, y, f = target.gens()
    polynomial = series.polynomial.compose(x, *(x**0 if j in others else y for j in range(series.marks)), f, ctx=target)
    factors, length = [factor for factor, _ in polynomial.factor()[1] if factor.degrees()[2] > 0], 4

    def rows(n: int) -> list[fmpq_mpoly]:
        return [as_row(row.subs(others), [place]) for row in series.rows(n)]

    while len(factors) > 1 and (length := 2 * length) <= _LONGEST:  # One of them vanishes at the series.
        start = rational.from_dict({(n, k, 0): c for n, row in enumerate(rows(length - 1)) for (k,), c in row.terms()})
        rests = (rational.from_dict(factor.to_dict()).compose(*rational.gens()[:2], start) for factor in factors)
        factors = [factor for factor, rest in zip(factors, rests) if all(i >= length for i, _, _ in rest.monoms())]
    if len(factors) != 1:
        raise OutOfReach("the polynomial is lost when the other marks are 1")
    return MarkedSeries.starting(factors[0], lambda n: rows(n)[n])


def moment_series(series: MarkedSeries, power: int) -> AlgebraicSeries:
    """For a series with one mark. Raises OutOfReach if its root of P is multiple where the mark is 1.

    >>> x, y, F = polynomial_ring(1).gens()
    >>> moment_series(MarkedSeries((1 - x - x * y) * F - 1, ()), 2).terms(4)
    [0, 1, 6, 24, 80]
    """
    sums = series.sums()
    if power == 0:
        return sums
    report("differentiating in the mark")
    polynomial, t = series.polynomial, series.polynomial.context().gen(1)
    by_t, by_f = t * polynomial.derivative(1), polynomial.derivative(2)

    def moved(value: fmpz_mpoly) -> fmpz_mpoly:
        """P_F times t d/dt of value(x, t, F(x, t))."""
        return t * value.derivative(1) * by_f - value.derivative(2) * by_t

    top = -by_t
    for k in range(1, power):  # The k-th derivative is top / P_F^(2k - 1).
        top = moved(top) * by_f - (2 * k - 1) * top * moved(by_f)
    space = ring("x", "F", "G")
    x, f, g = space.gens()
    top, slope = (side.compose(x, x**0, f, ctx=space) for side in (top, by_f))
    minimal = sums.polynomial.compose(x, f, ctx=space)
    if slope.gcd(minimal).degrees()[1] != 0:
        raise OutOfReach("two branches of the series coincide where the mark is 1")
    relation = g * slope ** (2 * power - 1) - top
    common = relation.derivative(2).gcd(top)
    found = minimal.resultant(relation / common, 1).compose(XF.gen(0), XF.constant(0), XF.gen(1), ctx=XF)
    return AlgebraicSeries.starting(found, _terms(series, power))


def power_sum(row: fmpq_mpoly, power: int) -> Term:
    """Of the mark, over the objects that a row with one mark counts.

    >>> y = rational_ring("y").gen(0)
    >>> power_sum(1 + 3 * y + y**2, 2)
    7
    """
    return from_fmpq(sum((c * k**power for (k,), c in row.terms()), fmpq()))


def _terms(series: MarkedSeries, power: int) -> Callable[[int], list[Term]]:
    return lambda n: [power_sum(row, power) for row in series.rows(n)]
