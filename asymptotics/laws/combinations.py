"""One P-recursive sequence s(n) as a sum of r_i(n) a(n - i), for another a and rational r_i. Proofs trust `_start`.

The r_i are fitted to terms. By the recurrence of a, each a(n + j) is a combination of a few fixed ones, so whether the
sum obeys the recurrence of s is an identity of rational functions. Then enough equal terms in a row make it s.
"""

from __future__ import annotations

from fractions import Fraction
from math import lcm

from flint import fmpz_mat, fmpz_poly

from gf.algebra.operators import VARIABLE, integer_roots
from gf.algebra.precursive import PRecursive, within_reach
from gf.algebra.ratio import Ratio, multivariate, rational_ring
from gf.record import record

MOST_DEGREE = 8
_SPARE = 6  # Terms beyond those that a fit needs.
_RING = rational_ring("n")


@record
class Combination:
    """s(n) is the sum of tops[i](n) a(n - i), over bottom(n), for n >= start."""

    tops: tuple[fmpz_poly, ...]
    bottom: fmpz_poly
    start: int


def combination(sums: PRecursive, total: PRecursive, shifts: int) -> Combination | None:
    """With so many r_i. None where none is found.

    >>> from gf.algebra.operators import Recurrence
    >>> doubling = PRecursive(Recurrence((-2 * VARIABLE**0, VARIABLE**0)), (1,))
    >>> combination(PRecursive(Recurrence((-2 * VARIABLE - 4, VARIABLE + 1)), (1,)), doubling, 1)
    Combination(tops=(x + 1,), bottom=1, start=0)
    """
    first = max(len(sums.values), len(total.values)) + shifts + 2
    last = first + ((shifts + 1) * (MOST_DEGREE + 1) + _SPARE) * max(total.recurrence.order, 1)
    s, a = sums.terms(last), total.terms(last)
    points = [(n, [*(a[n - i] for i in range(shifts)), -s[n]]) for n in range(first, last + 1) if a[n]]
    for size in range(1, MOST_DEGREE + 2):
        if not shifts or len(points) < (needed := (shifts + 1) * size + _SPARE):
            break
        rows = [[c * n**k for c in _whole(values) for k in range(size)] for n, values in points[:needed]]
        kernel, nullity = fmpz_mat(rows).nullspace()
        if nullity:
            *tops, bottom = (fmpz_poly([kernel[i * size + k, 0] for k in range(size)]) for i in range(shifts + 1))
            for top in [common := bottom, *tops]:
                common = common.gcd(top)
            if bottom == 0:
                break
            common *= 1 if bottom.leading_coefficient() > 0 else -1
            tops, bottom = [top // common for top in tops], bottom // common
            start = _start(tops, bottom, sums, total)
            return None if start is None else Combination(tuple(tops), bottom, start)
    return None


def _whole(values: list[int | Fraction]) -> list[int]:
    scale = lcm(*(value.denominator for value in values))
    return [int(value * scale) for value in values]


def _start(tops: list[fmpz_poly], bottom: fmpz_poly, sums: PRecursive, total: PRecursive) -> int | None:
    """An index from which the combination is proved."""

    def at(polynomial: fmpz_poly, shift: int) -> Ratio:
        return Ratio.of(multivariate(polynomial(VARIABLE + shift), _RING, 0))

    (*lower, lead), own, back = total.recurrence.coefficients, sums.recurrence.coefficients, len(tops) - 1
    zero, order = at(VARIABLE * 0, 0), len(lower)
    # vectors[j] is a(n - back + j), in the first `order` of these.
    vectors = [[at(VARIABLE**0 * (i == j), 0) for i in range(order)] for j in range(order)]
    for j in range(len(own) + back - order):
        weights = [-at(c, j - back) / at(lead, j - back) for c in lower]
        vectors.append([sum((w * v[i] for w, v in zip(weights, vectors[j:])), zero) for i in range(order)])
    parts = [(at(c, 0) * at(top, j) / at(bottom, j), j - i) for j, c in enumerate(own) for i, top in enumerate(tops)]
    if any(sum((w * vectors[back + j][i] for w, j in parts), zero).numerator for i in range(order)):
        return None
    roots = [*integer_roots(bottom), *integer_roots(own[-1]), *(root + back for root in integer_roots(lead))]
    start = max(sums.start, total.start + back, *(root + 1 for root in roots))
    s, a = sums.terms(last := within_reach(start + len(own))), total.terms(last)
    sides = (
        (int(bottom(n)) * s[n], [int(p(n)) * a[n - i] for i, p in enumerate(tops)]) for n in range(start, last + 1)
    )
    return start if all(left == sum(right) for left, right in sides) else None
