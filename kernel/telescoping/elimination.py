"""Linear algebra over the rational functions of n and the parameters.

A row is one polynomial, whose entry in place p is its coefficient of k^p, so that FLINT does a whole row at once. Which
rows and places matter is found first, at one point modulo a prime.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import reduce

from flint import fmpq, fmpq_mpoly, nmod, nmod_mat, nmod_poly

from gf.algebra.lifting import search_primes
from gf.algebra.linear import Echelon
from gf.algebra.ratio import Ratio, multivariate, univariate
from gf.errors import OutOfReach
from gf.progress import report
from kernel.proof.sums.regions import K, N

PRIME = next(search_primes())
MOST_TERMS = 12_000  # In one row of the last elimination, and times 20 in the others.
SPECIAL_POINT = "the point at which a recurrence was sought is a special one"
_TOO_LARGE = "the recurrence of the formula is too large to derive"


class Rows:
    """Elimination without fractions. The places below `offset` record which combination a row is."""

    def __init__(self, offset: int) -> None:
        self.offset = offset
        self._pivots: dict[int, tuple[fmpq_mpoly, fmpq_mpoly]] = {}

    def reduced(self, row: fmpq_mpoly) -> fmpq_mpoly:
        """A multiple of it, plus multiples of the earlier rows, that is 0 in the place of each pivot."""
        for place in sorted(self._pivots, reverse=True):
            row = self._cleared(row, place)
        return row

    def add(self, row: fmpq_mpoly) -> fmpq_mpoly | None:
        """None if it is independent of the earlier rows, and otherwise the record of a combination that is 0."""
        while (place := int(row.degrees()[K])) in self._pivots:
            row = self._cleared(row, place)
        if place < self.offset:
            return row
        self._pivots[place] = entry(row, place), row
        return None

    def _cleared(self, row: fmpq_mpoly, place: int) -> fmpq_mpoly:
        if not (c := entry(row, place)):
            return row
        lead, pivot = self._pivots[place]
        common = c.gcd(lead)
        scale = lead / common
        row = row * scale - pivot * (c / common)
        if len(row) > 20 * MOST_TERMS:
            raise OutOfReach(_TOO_LARGE)
        if row and not scale.is_constant():
            row /= row.gcd(entry(row, row.degrees()[K]))
        return row / row.leading_coefficient() if row else row


def first_dependence(vectors: Iterable[Mapping[Hashable, Ratio]], k: fmpq_mpoly) -> tuple[fmpq_mpoly, ...]:
    """Polynomials c, the last not 0, with sum(c[i] vectors[i]) = 0. The entries have no k."""
    taken: list[Mapping[Hashable, Ratio]] = []
    images: list[dict[Hashable, nmod]] = []
    keys: list[Hashable] = []
    for vector in vectors:
        taken.append(vector)
        images.append({key: image(c.numerator)[0] / image(c.denominator)[0] for key, c in vector.items()})
        sizes = {key: len(c.numerator) + len(c.denominator) for earlier in taken for key, c in earlier.items()}
        candidates = sorted(sizes, key=sizes.__getitem__)
        pivots = echelon([[row.get(key, 0) for key in candidates] for row in images])[1] if candidates else []
        keys = [candidates[pivot] for pivot in pivots]
        if len(pivots) < len(taken):
            break
    if len(keys) == len(taken):
        raise OutOfReach(f"the formula has no recurrence of an order up to the limit of {len(taken) - 1}")
    return _dependence([{(key,): vector[key] for key in keys if key in vector} for vector in taken], k)


def _dependence(vectors: Sequence[Mapping[Hashable, Ratio]], k: fmpq_mpoly) -> tuple[fmpq_mpoly, ...]:
    """Exactly. Without parameters it uses dense polynomials, which FLINT divides far faster."""
    ring, rows = k.context(), Echelon[Hashable]()
    is_dense = ring.nvars() == 2
    for i, vector in enumerate(vectors):
        report("eliminating", i, len(vectors))
        scale = common_multiple([k**0, *(c.denominator for c in vector.values())])
        row = dict(
            zip([i, *vector], primitive([scale, *(c.numerator * (scale / c.denominator) for c in vector.values())]))
        )
        if not is_dense and sum(map(len, row.values())) > MOST_TERMS:
            raise OutOfReach(_TOO_LARGE)
        row = rows.reduced({key: univariate(c, N).numer() if is_dense else c for key, c in row.items()})
        if not (places := [key for key in row if not isinstance(key, int)]):
            found = [row.get(j, k * 0) for j in range(i + 1)]
            return primitive([multivariate(c, ring, N) if is_dense and c else c for c in found])
        if sum(map(len, row.values())) > MOST_TERMS:
            raise OutOfReach(_TOO_LARGE)
        rows.add(row, min(places, key=lambda key: len(row[key])))
    raise OutOfReach(SPECIAL_POINT)


def entry(row: fmpq_mpoly, place: int) -> fmpq_mpoly:
    k = row.context().gen(K)
    return row // k**place % k


def primitive(entries: Sequence[fmpq_mpoly]) -> tuple[fmpq_mpoly, ...]:
    """With integer coefficients, no common factor, and a positive first coefficient in the last."""
    common = reduce(fmpq_mpoly.gcd, entries)
    entries = [c / common for c in entries]
    scale = reduce(fmpq.gcd, (c for polynomial in entries for c in polynomial.coeffs()))
    return tuple(c / (scale if entries[-1].leading_coefficient() > 0 else -scale) for c in entries)


def common_multiple(polynomials: Iterable[fmpq_mpoly]) -> fmpq_mpoly:
    return reduce(lambda a, b: a * (b / a.gcd(b)), polynomials)


def at_point(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    """With fixed numbers for n and the parameters."""
    return polynomial.subs({i: pow(7 + i, 1001, 2**31 - 1) for i in range(polynomial.context().nvars()) if i != K})


def image(polynomial: fmpq_mpoly) -> nmod_poly:
    """In k, at the point, modulo `PRIME`."""
    coefficients = [0] * (polynomial.degrees()[K] + 1)
    for powers, c in at_point(polynomial).terms():
        coefficients[powers[K]] = nmod(c, PRIME)
    return nmod_poly(coefficients, PRIME)


def echelon(rows: Sequence[Sequence[nmod | int]]) -> tuple[nmod_mat, list[int]]:
    """The reduced echelon form, and the column of each pivot."""
    reduced, rank = nmod_mat(rows, PRIME).rref()
    columns: list[int] = []
    for i in range(rank):
        columns.append(next(j for j in range(columns[-1] + 1 if i else 0, reduced.ncols()) if reduced[i, j]))
    return reduced, columns
