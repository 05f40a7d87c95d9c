"""Zeilberger's algorithm, for summands whose monomials span a finite space under k -> k + 1.

On each sector, G is sought as a sum of x_j(k) w_j(k) m_j, where the m_j are those monomials, the w_j are the factors
that `denominators` allows, and the x_j are unknown polynomials. The telescoping identity is then linear in these and in
the c_i. The order and the degrees are found at one point modulo a prime, and only that one system is solved exactly.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import reduce
from typing import Any

from flint import fmpq_mpoly, nmod, nmod_poly

from gf.algebra.ratio import Ratio
from gf.errors import OutOfReach
from gf.progress import report
from kernel.proof.sums.regions import ALONG_K, ALONG_N, K
from kernel.proof.sums.summation import MOST_ORDER, Part, Pieces, Telescoper, product_of
from kernel.telescoping.denominators import Factoring, Span, symbols_of
from kernel.telescoping.elimination import PRIME, Rows, common_multiple, echelon, entry, first_dependence, image

MOST_SIZE = 100_000
_SLACK = 4  # Degrees beyond the likely one, for each monomial.

Vector = Mapping[int, Any]  # A coefficient for each monomial.


def telescoper(pieces: Pieces) -> Telescoper:
    """Of the least order that this form of G allows. Raises OutOfReach beyond the limits."""
    factoring = Factoring(pieces.space)
    spans = [Span(sector, factoring) for sector in pieces.sectors]
    for order in range(MOST_ORDER + 1):
        report(f"looking for a telescoper of order {order}")
        for span, summand in zip(spans, pieces.shifted(order)):
            span.add(summand)
        systems, weights = _solved_at_point(spans, order)
        if weights:
            break
    while weights and not weights[0]:  # The last shift brought in a monomial that serves a lower order too.
        systems, weights = _solved_at_point(spans, order := order - 1)
    if not weights:
        raise OutOfReach(f"a sum has no telescoper of an order up to the limit of {MOST_ORDER}")
    report(f"solving for the telescoper of order {order}")
    vectors: list[dict[Hashable, Ratio]] = [{} for _ in weights]
    for place, system in enumerate(systems):
        system.narrow(weights)
        for vector, remainder in zip(vectors, system.remainders()):
            vector.update({(place, key): value for key, value in remainder.items()})
    coefficients = first_dependence(vectors, pieces.space.k)
    certificates = (system.certificate(coefficients) for system in systems)
    return Telescoper(coefficients, tuple(next(certificates) if span.monomials else () for span in spans))


def _solved_at_point(spans: Sequence[Span], order: int) -> tuple[list[_System], list[Any]]:
    """The systems of the sectors on which the summand is not 0, and the c_i if there are any."""
    systems = [_System(span, order) for span in spans if span.monomials]
    reduced, pivots = echelon([[0] * (order + 1), *(row for system in systems for row in system.conditions())])
    return systems, [*(-reduced[i, order] for i in range(order)), 1] if pivots == [*range(order)] else []


class _System:
    """The telescoping identity on one sector, with the denominators of each monomial cleared.

    An unknown (j, e) is the coefficient of k^e in x_j. `here[j]` is w_j m_j, and `ahead[j]` is that at k + 1. Each of
    `summands` is a shift of F, times the one of `scales` that frees it of denominators without k.
    """

    def __init__(self, span: Span, order: int) -> None:
        space, shifts = span.sector.space, span.summands[: order + 1]
        self.k, self.size, self.monomials, self.factors = space.k, len(span.monomials), span.monomials, span.factors()
        weights = [product_of(factors, space) for factors in self.factors]
        following = [
            Ratio(*(space.composed(p, ALONG_N, ALONG_K + 1) for p in (w.numerator, w.denominator))) for w in weights
        ]
        self.scales = [common_multiple([self.k**0, *(_content(c.denominator) for c in f.values())]) for f in shifts]
        vectors = _cleared(
            [{j: w} for j, w in enumerate(weights)]
            + [_times(step, w) for step, w in zip(span.steps, following)]
            + [_times(f, Ratio.of(scale)) for f, scale in zip(shifts, self.scales)],
            self.size,
        )
        self.here, self.ahead, self.summands = (
            vectors[: self.size],
            vectors[self.size : 2 * self.size],
            vectors[2 * self.size :],
        )
        degrees = list(map(_degree, weights))
        gains = [int(self.here[j][j].degrees()[K]) - degree for j, degree in enumerate(degrees)]
        self.lifts = [max(gains) - gain for gain in gains]
        highest = max(_degree(c) for f in shifts for c in f.values()) + _SLACK * self.size
        unknowns = ((j, e) for j, degree in enumerate(degrees) for e in range(highest - degree + 1))
        self.unknowns = sorted(unknowns, key=lambda unknown: unknown[1] + degrees[unknown[0]])
        if len(self.unknowns) * (order + 1) > MOST_SIZE:
            raise OutOfReach(
                f"the order of a telescoper, times the unknowns of its certificate, exceeds the limit of {MOST_SIZE:,}"
            )

    def conditions(self) -> list[list[nmod]]:
        """The linear conditions on the c_i, at the point."""
        here, ahead, summands = (
            [{j: image(c) for j, c in vector.items()} for vector in part]
            for part in (self.here, self.ahead, self.summands)
        )
        columns = [_difference(here[j], ahead[j], nmod_poly([0, 1], PRIME), e) for j, e in self.unknowns]
        columns += [_times(f, 1 / image(scale)[0]) for f, scale in zip(summands, self.scales)]
        rows: list[Sequence[nmod | int]] = []
        for j in range(self.size):
            lists: list[list[Any]] = [column[j].coeffs() if j in column else [] for column in columns]
            length = max(map(len, lists))
            rows += zip(*(values + [0] * (length - len(values)) for values in lists))
        reduced, self._pivots = echelon(rows)
        first = len(self.unknowns)
        self._solved = [[reduced[i, j] for j in range(first, len(columns))] for i in range(len(self._pivots))]
        return [row for row, pivot in zip(self._solved, self._pivots) if pivot >= first]

    def narrow(self, weights: Sequence[nmod | int]) -> None:
        """Keep the independent unknowns, up to the degrees that these c_i need at the point."""
        independent = [(self.unknowns[p], row) for p, row in zip(self._pivots, self._solved) if p < len(self.unknowns)]
        highest = {j: e for (j, e), row in independent if sum(c * weight for c, weight in zip(row, weights))}
        self.unknowns = [(j, e) for (j, e), _ in independent if e <= highest.get(j, -1)]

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
            raise OutOfReach("the point at which a telescoper was sought is a special one")
        numerators = [k * 0] * self.size
        for place, (j, e) in enumerate(self.unknowns, 1):
            numerators[j] -= entry(record, place) * k**e
        parts = zip(numerators, self.factors, self.monomials)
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
