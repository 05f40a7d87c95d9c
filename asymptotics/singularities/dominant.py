"""The dominant singularities of an algebraic series, on its own branch.

A singularity is a root of the leading coefficient or of the discriminant. These candidates are taken by increasing
modulus. The series is analytic up to the first one not yet cleared, so it can be continued along the radius to it.
There it is analytic if it is bounded and comes back to itself after one turn; otherwise its Puiseux series decides.
"""

from __future__ import annotations

from bisect import insort
from collections.abc import Iterator

from flint import arb

from asymptotics.balls import NeedPrecision
from asymptotics.local.numbers import AlgebraicNumber
from asymptotics.local.roots import tightened
from asymptotics.singularities.continuation import Continuation
from asymptotics.singularities.puiseux import PuiseuxBranch, branches
from gf.algebra.algebraic import AlgebraicSeries
from gf.progress import report
from gf.record import record

MOST_EXACT_DEGREE = 16  # Beyond it, Puiseux series cost so much that a point gets more tries to be cleared without.


@record
class Singularity:
    point: AlgebraicNumber
    branch: PuiseuxBranch


@record
class Survey:
    """The dominant singularities, the candidates where the series is analytic, and all that lie farther out."""

    dominant: list[Singularity]
    regular: list[AlgebraicNumber]
    farther: list[AlgebraicNumber]


def survey(series: AlgebraicSeries, candidates: list[AlgebraicNumber]) -> Survey:
    """The series must not be a polynomial. The candidates come by the lower bounds of their moduli."""
    continuation = Continuation(series)
    singular: list[Singularity] = []
    regular: list[AlgebraicNumber] = []
    candidates = list(candidates)
    for point in _in_order(candidates, singular):
        if all(other in regular for other in candidates if other.ball.overlaps(point.ball.conjugate(exact=True))):
            regular.append(point)
            continue
        report("following the branch", len(regular) + len(singular))
        analytic = (singular[0].point if singular else point).ball.abs_lower()
        if branch := _singular_branch(continuation, point, candidates, analytic):
            singular.append(Singularity(point, branch))
        else:
            regular.append(point)
    if not all(singular[0].point.has_modulus_of(found.point) for found in singular[1:]):
        raise NeedPrecision
    seen = {*regular, *(found.point for found in singular)}
    return Survey(singular, regular, [point for point in candidates if point not in seen])


def _in_order(candidates: list[AlgebraicNumber], singular: list[Singularity]) -> Iterator[AlgebraicNumber]:
    """Those not beyond a singularity found so far, each with the least lower bound on its modulus of all that are left.

    The list gets a tight ball for each, and is kept sorted.
    """
    tight: set[AlgebraicNumber] = set()
    index = 0
    while index < len(candidates):
        point = candidates[index]
        if any(abs(point.ball) > abs(found.point.ball) for found in singular):
            index += 1
        elif point in tight:
            index += 1
            yield point
        else:
            point = AlgebraicNumber(point.polynomial, tightened(point.polynomial, point.ball))
            tight.add(point)
            del candidates[index]
            insort(candidates, point, index, key=lambda number: number.ball.abs_lower())


def _singular_branch(
    continuation: Continuation, point: AlgebraicNumber, candidates: list[AlgebraicNumber], analytic: arb
) -> PuiseuxBranch | None:
    columns = continuation.columns
    if len(columns) == 2:
        return branches(columns, point)[0]
    clear = min([arb(1)] + [(1 - other.ball / point.ball).abs_lower() for other in candidates if other is not point])
    if not clear > 0:
        raise NeedPrecision
    bounded = columns[-1].gcd(point.polynomial).degree() == 0
    tries = 0 if not bounded else 2 if point.degree <= MOST_EXACT_DEGREE else 5
    u, value = continuation.approach(point.ball, analytic, clear / 2)
    for attempt in range(tries):
        if attempt:
            u, value = continuation.approach(point.ball, analytic, u / 2)
        if continuation.is_unramified(point.ball, u, value, 8 << (attempt + 1) // 2):
            return None
    branch = continuation.choose(branches(columns, point), point.ball, clear, u, value)
    return branch if branch.leading_step else None
