"""Zeilberger's algorithm, for summands whose monomials span a finite space under k -> k + 1.

On each sector, G is sought as a sum of x_j(k) w_j(k) m_j, where the m_j are those monomials, the w_j are the factors
that `denominators` allows, and the x_j are unknown polynomials. The telescoping identity is then linear in these and in
the c_i. The order and the degrees are found at one point modulo a prime, and only that one system is solved exactly.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import reduce
from typing import Any

from flint import fmpq_mpoly, nmod, nmod_poly

from gf.algebra.ratio import Ratio
from gf.errors import OutOfReach
from gf.progress import report
from kernel.proof.sums.normal import Normal
from kernel.proof.sums.regions import ALONG_K, ALONG_N, K
from kernel.proof.sums.summation import MOST_ORDER, Part, Pieces, Telescoper, product_of
from kernel.telescoping.denominators import Factoring, Span, symbols_of
from kernel.telescoping.elimination import (
    PRIME,
    SPECIAL_POINT,
    Rows,
    at_point,
    common_multiple,
    echelon,
    entry,
    first_dependence,
    image,
)

MOST_UNKNOWNS = 2_000  # On one sector.
MOST_GROWTH = 128  # The degree of F(n + r, k)/F(n, k).
_SLACK = 4  # Degrees beyond the likely one, for each monomial.

Vector = Mapping[int, Any]  # A coefficient for each monomial.
Unknown = tuple[int, int]  # (j, e) is the coefficient of k^e in x_j.


def telescoper(pieces: Pieces) -> Telescoper:
    """Of the least order that this form of G allows. Raises OutOfReach beyond the limits."""
    factoring = Factoring(pieces.space)
    spans = [Span(sector, factoring) for sector in pieces.sectors]
    for order in range(MOST_ORDER + 1):
        report(f"looking for a telescoper of order {order}")
        if order > 1 and order * (_size(pieces.shifted(1)) - _size(pieces.shifted(0))) > MOST_GROWTH:
            raise OutOfReach(
                f"the telescoper of a sum has an order above {order - 1}, the limit for so large a summand"
            )
        for span, summand in zip(spans, pieces.shifted(order)):
            span.add(summand)
        trials, weights = _tried(spans, order)
        if weights:
            break
    while weights and not weights[0]:  # The last shift brought in a monomial that serves a lower order too.
        trials, weights = _tried(spans, order := order - 1)
    if not weights:
        raise OutOfReach(f"a sum has no telescoper of an order up to the limit of {MOST_ORDER}")
    report(f"solving for the telescoper of order {order}")
    systems = [_Exact(trial.span, order, trial.needed(weights)) for trial in trials]
    vectors: list[dict[Hashable, Ratio]] = [{} for _ in weights]
    for place, system in enumerate(systems):
        for vector, remainder in zip(vectors, system.remainders()):
            vector.update({(place, key): value for key, value in remainder.items()})
    coefficients = first_dependence(vectors, pieces.space.k)
    certificates = (system.certificate(coefficients) for system in systems)
    return Telescoper(coefficients, tuple(next(certificates) if span.monomials else () for span in spans))


def _size(summands: Sequence[Normal]) -> int:
    parts = (p for summand in summands for c in summand.terms.values() for p in (c.numerator, c.denominator))
    return int(max((part.total_degree() for part in parts), default=0))


def _tried(spans: Sequence[Span], order: int) -> tuple[list[_Trial], list[Any]]:
    """The systems of the sectors on which the summand is not 0, and the c_i if there are any."""
    trials = [_Trial(span, order) for span in spans if span.monomials]
    reduced, pivots = echelon([[0] * (order + 1), *(row for trial in trials for row in trial.conditions)])
    return trials, [*(-reduced[i, order] for i in range(order)), 1] if pivots == [*range(order)] else []


class _System:
    """The telescoping identity on one sector, with the denominators of each monomial cleared.

    `here[j]` is w_j m_j, and `ahead[j]` is that at k + 1. Each of `summands` is a shift of F, times the one of `scales`
    that frees it of denominators without k. Every polynomial passes through `view` first.
    """

    def __init__(self, span: Span, order: int, view: Callable[[fmpq_mpoly], fmpq_mpoly]) -> None:
        def seen(vector: Vector) -> dict[int, Ratio]:
            return {j: Ratio(view(c.numerator), view(c.denominator)) for j, c in vector.items()}

        space, size = span.sector.space, len(span.monomials)
        self.span, self.k, self.size, self.factors = span, space.k, size, span.factors()
        shifts, steps = [*map(seen, span.summands[: order + 1])], map(seen, span.steps)
        weights = [product_of([(view(p), e) for p, e in factors], space) for factors in self.factors]
        following = (
            Ratio(*(space.composed(p, ALONG_N, ALONG_K + 1) for p in (w.numerator, w.denominator))) for w in weights
        )
        self.scales = [common_multiple([self.k**0, *(_content(c.denominator) for c in f.values())]) for f in shifts]
        vectors = _cleared(
            [{j: w} for j, w in enumerate(weights)]
            + [_times(step, w) for step, w in zip(steps, following)]
            + [_times(f, Ratio.of(scale)) for f, scale in zip(shifts, self.scales)],
            size,
        )
        self.here, self.ahead, self.summands = vectors[:size], vectors[size : 2 * size], vectors[2 * size :]
        self.degrees = list(map(_degree, weights))
        self.highest = max((_degree(c) for f in shifts for c in f.values()), default=0) + _SLACK * size


class _Trial(_System):
    """At one point, modulo the prime. `conditions` are linear forms in the c_i that have to be 0."""

    def __init__(self, span: Span, order: int) -> None:
        super().__init__(span, order, at_point)
        unknowns = [(j, e) for j, degree in enumerate(self.degrees) for e in range(self.highest - degree + 1)]
        if len(unknowns) > MOST_UNKNOWNS:
            raise OutOfReach(f"the certificate of a sum has more than the limit of {MOST_UNKNOWNS:,} unknowns")
        unknowns.sort(key=lambda unknown: unknown[1] + self.degrees[unknown[0]])
        here, ahead, summands = (
            [{j: image(c) for j, c in v.items()} for v in part] for part in (self.here, self.ahead, self.summands)
        )
        columns = [*(_difference(here[j], ahead[j], nmod_poly([0, 1], PRIME), e) for j, e in unknowns), *summands]
        rows: list[Sequence[nmod | int]] = []
        for j in range(self.size):
            lists: list[list[Any]] = [column[j].coeffs() if j in column else [] for column in columns]
            length = max(map(len, lists))
            rows += zip(*(values + [0] * (length - len(values)) for values in lists))
        reduced, pivots = echelon(rows)
        solved = [[reduced[i, j] for j in range(len(unknowns), len(columns))] for i in range(len(pivots))]
        self._independent = [(unknowns[pivot], row) for pivot, row in zip(pivots, solved) if pivot < len(unknowns)]
        self.conditions = solved[len(self._independent) :]

    def needed(self, weights: Sequence[nmod | int]) -> list[Unknown]:
        """The independent unknowns, up to the degrees that these c_i need."""
        highest = {j: e for (j, e), row in self._independent if sum(c * weight for c, weight in zip(row, weights))}
        return [(j, e) for (j, e), _ in self._independent if e <= highest.get(j, -1)]


class _Exact(_System):
    def __init__(self, span: Span, order: int, unknowns: Sequence[Unknown]) -> None:
        super().__init__(span, order, lambda polynomial: polynomial)
        gains = [int(self.here[j][j].degrees()[K]) - degree for j, degree in enumerate(self.degrees)]
        self.unknowns, self.lifts = unknowns, [max(gains) - gain for gain in gains]

    def remainders(self) -> Iterator[dict[int, Ratio]]:
        """What is left of each shift of F, once differences have been taken off."""
        rows = Rows(1)
        for row in self._differences(1):
            rows.add(row)
        for summand, scale in zip(self.summands, self.scales):
            row = rows.reduced(self._packed(summand, 1) + scale)
            yield {p: Ratio(c, row % self.k) for p in range(1, row.degrees()[K] + 1) if (c := entry(row, p))}

    def certificate(self, coefficients: Sequence[fmpq_mpoly]) -> tuple[Part, ...]:
        k, offset = self.k, len(self.unknowns) + 1
        rows = Rows(offset)
        for place, row in enumerate(self._differences(offset), 1):
            rows.add(row + k**place)
        common = common_multiple(scale / scale.gcd(c) for scale, c in zip(self.scales, coefficients))
        terms = (
            self._packed(f, offset) * (c * common / s) for f, c, s in zip(self.summands, coefficients, self.scales)
        )
        if (record := rows.add(sum(terms, common))) is None:
            raise OutOfReach(SPECIAL_POINT)
        numerators = [k * 0] * self.size
        for place, (j, e) in enumerate(self.unknowns, 1):
            numerators[j] -= entry(record, place) * k**e
        parts = zip(numerators, self.factors, self.span.monomials)
        return tuple(Part(x, (*factors, (record % k, -1)), symbols_of(monomial)) for x, factors, monomial in parts if x)

    def _differences(self, offset: int) -> Iterator[fmpq_mpoly]:
        return (self._packed(_difference(self.here[j], self.ahead[j], self.k, e), offset) for j, e in self.unknowns)

    def _packed(self, vector: Vector, offset: int) -> fmpq_mpoly:
        """As one row. Its places are in the order of the degrees before denominators were cleared, so it is banded."""
        spread = [self.size if i == K else 1 for i in range(self.k.context().nvars())]
        places = {j: offset + j + self.size * self.lifts[j] for j in vector}
        return sum((c.inflate(spread) * self.k ** places[j] for j, c in vector.items()), self.k * 0)


def _cleared(vectors: Sequence[Vector], size: int) -> list[dict[int, fmpq_mpoly]]:
    """With the coefficients of each monomial multiplied by what makes them coprime polynomials."""
    cleared: list[dict[int, fmpq_mpoly]] = [{} for _ in vectors]
    for j in range(size):
        column = {place: vector[j] for place, vector in enumerate(vectors) if j in vector}
        bottom = common_multiple(c.denominator for c in column.values())
        top = reduce(fmpq_mpoly.gcd, sorted((c.numerator for c in column.values()), key=len))
        for place, c in column.items():
            cleared[place][j] = c.numerator / top * (bottom / c.denominator)
    return cleared


def _times(vector: Vector, factor: Any) -> dict[int, Any]:
    return {j: c * factor for j, c in vector.items()}


def _difference(here: Vector, ahead: Vector, k: Any, e: int) -> dict[int, Any]:
    """Of k^e w_j m_j."""
    found = _times(ahead, (k + 1) ** e)
    return found | {j: found.get(j, 0) - c * k**e for j, c in here.items()}


def _degree(value: Ratio) -> int:
    return int(value.numerator.degrees()[K] - value.denominator.degrees()[K])


def _content(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    """Its greatest factor without k."""
    return polynomial.gcd(entry(polynomial, polynomial.degrees()[K]))
