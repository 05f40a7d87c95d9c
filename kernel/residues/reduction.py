"""The choice of the two bases of a family: a narrow one for its masters, and a wide one for their relations.

A narrow base may miss terms that the shifts in t bring in, and a wide base shows more relations, but each raises the
degrees. So several are tried side by side, the cheapest first. A master that a wider base shows to be needless costs
more later, in the recurrence, than it does to remove it here.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from gf.errors import OutOfReach
from gf.progress import report
from kernel.proof.residues.series import Series
from kernel.proof.residues.system import Reduction
from kernel.proof.residues.terms import DIVIDING, Factor, Shape, Term
from kernel.residues.relations import Relations, is_gamma, later

MOST_MONOMIALS, MOST_MASTERS = 1200, 32
_BASES = ((0, 0), (1, 0), (0, 1), (1, 1), (2, 1), (3, 1))  # The steps of t that the masters span, and the slack.
_FEW_MASTERS, _MOST_PRUNED = 4, 300


def reduction(sums: Sequence[Sequence[Term]], series: Series) -> Reduction:
    """For sums of terms of one family. Raises OutOfReach where the linear algebra would pass its limit."""
    own, attempts = _widest(term.shape for terms in sums for term in terms), {}
    for span, slack in _BASES:
        narrow = _widest([own, later(own, span)])
        wide = _widest([narrow, later(narrow, 1)])
        wide = _widened(wide, range(len(wide.factors) * slack))
        attempts[Relations(sums, series, narrow, wide)] = 1 + span + slack
    while affordable := [attempt for attempt in attempts if attempt.size <= MOST_MONOMIALS]:
        best = min(affordable, key=lambda attempt: (attempt.size + 10 * attempt.tries) * attempts[attempt])
        report(f"looking for relations among {best.size:,} terms")
        if best.closes():
            if len((best := _pruned(best)).masters) > MOST_MASTERS:
                raise OutOfReach(
                    f"the recurrence of one sum or coefficient may have an order above the limit of {MOST_MASTERS}"
                )
            return best.solved()
    raise OutOfReach(f"the sums need relations among more than the limit of {MOST_MONOMIALS:,} terms")


def _pruned(best: Relations) -> Relations:
    """Widened by each factor that takes a master away."""
    is_changed = len(best.places) > 1
    while is_changed:
        is_changed = False
        for nature in sorted({factor.nature for factor in best.wide.factors if _has_degree(factor)}):
            if len(best.masters) <= _FEW_MASTERS or best.size > _MOST_PRUNED:
                return best
            places = [i for i, factor in enumerate(best.wide.factors) if factor.nature == nature]
            other = Relations(best.sums, best.series, best.narrow, _widened(best.wide, places))
            other.degree = max(other.degree, best.degree + len(places))
            if other.closes() and len(other.masters) < len(best.masters):
                best, is_changed = other, True
    return best


def _has_degree(factor: Factor) -> bool:
    return factor.kind == "power" or is_gamma(factor)


def _widest(shapes: Iterable[Shape]) -> Shape:
    """The base of which all these are multiples."""
    listed = list(shapes)
    columns = zip(listed[0].factors, zip(*(shape.offsets for shape in listed)))
    return listed[0].family.at([(max if f.kind in (*DIVIDING, "step") else min)(offsets) for f, offsets in columns])


def _widened(shape: Shape, places: Sequence[int]) -> Shape:
    moves = ((f, i in places and _has_degree(f)) for i, f in enumerate(shape.factors))
    return shape._replace(factors=tuple(f.moved(move if f.kind in DIVIDING else -move) for f, move in moves))
