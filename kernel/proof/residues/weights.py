"""The series whose coefficients are a product of factors in one index m, for m >= 0, if possible in closed form."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from gf.algebra.ratio import univariate
from gf.errors import OutOfReach
from kernel.proof.residues.faces import merged
from kernel.proof.residues.terms import DIVIDING, ONE, Factor, Shape, T, Term, gain, place, rebased

_M = fmpq_poly([0, 1])
_NAMED = {"Fibonacci": "x/(1 - x - x^2)", "Lucas": "(2 - x)/(1 - x - x^2)"}


class Weight(NamedTuple):
    """The product is multiplier(m) ratio^m times the coefficient of x^(step m + shift) in the series.

    That is a formula in x, or None for the series of the sequence itself.
    """

    series: str | None
    shift: int = 0
    multiplier: fmpq_poly = _M**0
    ratio: fmpq = fmpq(1)
    step: int = 1


def weight_of(factors: Sequence[Factor]) -> Weight:
    """Their forms have t alone, which stands for m. No factorial among them has a negative argument."""
    if any(factor.kind == "sequence" for factor in factors):
        (_, (shift, step), name), *others = factors
        if others or not 1 <= step <= 2:
            raise OutOfReach("an earlier term in a sum is not multiplied as in a convolution")
        return Weight(_NAMED.get(name), shift, step=step)
    first = univariate(merged(Term(ONE, Shape(tuple(factors)).substituted({T: (0,)}))).coefficient.numerator, place(T))
    ratio, upper, lower = fmpq(1), Counter[fmpq](), Counter[fmpq]()
    for factor in factors:  # From m to m + 1 the product gains ratio (m + upper).../(m + lower)...
        slope = factor.form[T]
        change = univariate(gain(factor.moved(max(slope, 0)), abs(slope)), place(T))
        rises = (slope > 0) != (factor.kind in DIVIDING)
        ratio *= change.leading_coefficient() ** (1 if rises else -1)
        (upper if rises else lower).update({-root: count for root, count in change.roots()})
    above, below = sorted((upper - lower).elements()), sorted((lower - upper).elements())
    if not above and not below:
        return Weight("1/(1 - x)", 0, first, ratio)
    if len(below) == 1 and below[0].q == 1 and len(above) <= 1 and all(a.q != 1 for a in above):
        shift = int(below[0]) - 1
        for j in range(shift):  # Divide by the coefficient at the shift.
            first *= (j + 1) / (above[0] - shift + j if above else fmpq(1))
        return Weight(f"(1 - x)^({shift - above[0]})" if above else "exp(x)", shift, first, ratio)
    listed = [", ".join(map(str, side)) for side in ([*above, 1], below)]
    return _of_trees(factors) or Weight(f"hypergeom([{listed[0]}], [{listed[1]}], x)", 0, first, ratio)


def _of_trees(factors: Sequence[Factor]) -> Weight | None:
    """If B = 1 + x B^p, the coefficient of x^j in B^r is r (p j + r - 1)!/(j! ((p - 1) j + r)!), for p j + r > 0."""
    ordered = sorted(factors, key=lambda factor: (factor.kind, factor.form[T:]))
    if [factor.kind for factor in ordered] != ["factorial", "reciprocal", "reciprocal"]:
        return None
    (top, p), (shift, one), (rest, others) = (factor.form for factor in ordered)
    r = top - p * shift + 1 or -1
    if one != 1 or others != p - 1 or p < 2 or rest > r + others * shift:
        return None
    multiplier = univariate(rebased(Shape(tuple(ordered)), (p * shift + r - 1, shift, others * shift + r))[0], place(T))
    trees = "(1 - sqrt(1 - 4*x))/(2*x)" if p == 2 else f"1 + Series_Reversion(x/(1 + x)^{p})"
    return Weight(f"({trees})^({r})", shift, multiplier / r)
