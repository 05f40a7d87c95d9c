"""The recurrence of a sum T(x) of F(x, k) over first(x) <= k <= last(x), from a telescoper and its certificates.

The range is cut along lines k = slope x into sectors, on each of which F has one normal form. There the identity

    c_0(x) F(x, k) + ... + c_r(x) F(x + r, k) = G(x, k + 1) - G(x, k)

is checked on normal forms, so it holds at every point that the sector keeps. Summing it over k leaves the values of G
at the two borders. What no sector keeps is a fixed number of terms beside each line, and these are taken one by one
from the formula itself. So c_0(x) T(x) + ... + c_r(x) T(x + r) is the sum of an edge term for each line.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial, reduce
from itertools import pairwise
from math import ceil, floor, prod
from operator import mul

from flint import fmpq_mpoly

from gf.algebra.ratio import Ratio, variables_of
from gf.errors import OutOfReach
from gf.problems.expression import Iterated
from gf.progress import report
from gf.record import record
from kernel.proof.chain import require
from kernel.proof.sums.normal import ByResidue, Normal, by_residue, within_period
from kernel.proof.sums.regions import ALONG_K, ALONG_N, K, Linear, Ray, Refine, Region, Sector, Space, Split
from kernel.proof.sums.sequences import within_steps

MOST_SINGLE_TERMS = 40_000
MOST_SECTORS = 24
MOST_ORDER = 24  # Of a telescoper.


@record
class Part:
    """A term of a certificate G: the numerator, times each factor and each sequence at a form, to its exponent."""

    numerator: fmpq_mpoly
    factors: tuple[tuple[fmpq_mpoly, int], ...]
    symbols: tuple[tuple[str, Linear, int], ...]

    def normal(self, sector: Sector) -> Normal:
        space = sector.space
        for factor in (factor for factor, exponent in self.factors if exponent < 0):
            sector.avoid(factor)
        values = [Normal.of(space, Ratio.of(self.numerator) * product_of(self.factors, space))]
        for name, argument, exponent in self.symbols:
            require(name in space.sequences, "a certificate of telescoping names a sequence that the formula lacks")
            value = space.sequences[name].at(argument, sector)
            values.append(value**exponent if exponent >= 0 else value.inverse(sector) ** -exponent)
        return reduce(mul, reversed(values))


def product_of(factors: Sequence[tuple[fmpq_mpoly, int]], space: Space) -> Ratio:
    top, bottom = (prod((p ** abs(e) for p, e in factors if e * side > 0), start=space.n**0) for side in (1, -1))
    return Ratio.of(top, bottom)


@record
class Telescoper:
    """The polynomials c_0(n), ..., c_r(n), and the terms of G on each sector."""

    coefficients: tuple[fmpq_mpoly, ...]
    certificates: tuple[tuple[Part, ...], ...]


@record
class Summand:
    """`term(x, k, region)` is F(x, k), and `limits(x, region)` are the first and the last k.

    `tree` is the sum and `index` its free index in terms of x, for whoever explains the proof.
    """

    term: Callable[[Linear, Linear, Region], Normal]
    limits: Callable[[Linear, Region], tuple[Linear, Linear]]
    tree: Iterated
    index: Linear = ALONG_N

    def over(self, x: Linear, first: Linear, last: Linear, region: Region) -> Normal:
        """The sum over a range of fixed length."""
        length = last - first + 1
        require(length.is_constant and length.c >= 0, "the pieces of a sum do not fit together")
        region.space.single_terms += within_steps(length.c)
        if region.space.single_terms > MOST_SINGLE_TERMS:
            raise OutOfReach(f"more than the limit of {MOST_SINGLE_TERMS:,} terms of sums have to be taken one by one")
        return Normal.sum(region.space, [self.term(x, first + i, region) for i in range(length.c)])

    def between(self, x: Linear, old: Linear, new: Linear, region: Region) -> Normal:
        """What the sum gains when its last limit moves by a number."""
        return self.over(x, old + 1, new, region) if new.c >= old.c else -self.over(x, new + 1, old, region)


class Pieces:
    """The sectors of a sum. In them, k stands for the `step` terms from step * k on.

    `slopes` are those of the limits, and `first` and `last` bound what the limits have beyond slope * x.
    """

    def __init__(self, summand: Summand, space: Space, limits: ByResidue, slopes: tuple[Fraction, Fraction]) -> None:
        self.summand, self.space, self.step = summand, space, 1
        self.first = max(first.c - slopes[0] * r for r, (first, _) in enumerate(limits.values))
        self.last = min(last.c - slopes[1] * r for r, (_, last) in enumerate(limits.values))
        cuts = set(slopes)
        while True:
            self.sectors = [Sector(space, low / self.step, high / self.step) for low, high in pairwise(sorted(cuts))]
            self._shifts: dict[int, list[Normal]] = {}
            try:
                self.shifted(0)
                return
            except Split as split:
                cuts.add(split.slope * self.step)
            except Refine as finer:
                if finer.n > 1:
                    raise Refine(finer.n, 1) from None
                self.step = within_period(self.step * finer.k)
            if len(cuts) > MOST_SECTORS + 1:
                raise OutOfReach(f"the range of a sum falls into more than the limit of {MOST_SECTORS} pieces")

    def shifted(self, i: int) -> list[Normal]:
        """The summand at x + i, on each sector."""
        if i not in self._shifts:
            first = ALONG_K * self.step
            over = partial(self.summand.over, ALONG_N + i, first, first + (self.step - 1))
            self._shifts[i] = [over(sector) for sector in self.sectors]
        return self._shifts[i]


@record
class Relation:
    """For x >= start, the operator takes the sum to the total of the edge terms, which begin at the first limit.

    `following` has G(x, k + 1) for each sector. From `start` on, the first and last coefficients are not 0.
    """

    pieces: Pieces
    coefficients: tuple[fmpq_mpoly, ...]
    edges: list[ByResidue]
    following: list[Normal]
    start: int


def relation_of(summand: Summand, space: Space, is_open: bool = False) -> Relation | None:
    """None if the length of the sum does not grow. Raises Refine where x has to be split.

    With `is_open`, the edge term at the last limit is left out.
    """
    limits = by_residue(space, summand.limits)
    modulus = len(limits.values)
    slopes, *others = {(Fraction(first.a, modulus), Fraction(last.a, modulus)) for first, last in limits.values}
    if others:
        raise Refine(modulus, 1)
    if slopes[0] >= slopes[1]:
        return None
    pieces = Pieces(summand, space, limits, slopes)
    telescoper: Telescoper = space.witness.telescoper(pieces)
    coefficients, sectors, step = telescoper.coefficients, pieces.sectors, pieces.step
    try:
        primitives = _checked(pieces, telescoper)
    except (Split, Refine):
        raise OutOfReach("a certificate of telescoping has a pole inside the range of its sum") from None
    # No two sectors meet, and at each of x, ..., x + r all lie within the limits.
    lowest, highest, order = sectors[0], sectors[-1], len(coefficients) - 1
    for sector in sectors[1:]:
        sector.above = max(sector.above, 1)
    lowest.above = max(lowest.above, ceil(max(lowest.low * order, 0) + pieces.first / step))
    highest.below = max(highest.below, ceil(max(-highest.high * order, 0) + (step - 1 - pieces.last) / step))
    places = range(len(sectors) + (not is_open))
    edges = [by_residue(space, partial(_edge, pieces, coefficients, primitives, place)) for place in places]
    ray = Ray(space)
    ray.avoid(coefficients[0])
    ray.avoid(coefficients[-1])
    start = max(ray.start, limits.start, *(edge.start for edge in edges), *(s.inhabited_from() for s in sectors))
    space.relations.append(Relation(pieces, coefficients, edges, [following for _, following in primitives], start))
    return space.relations[-1]


def _checked(pieces: Pieces, telescoper: Telescoper) -> list[tuple[Normal, Normal]]:
    """G(x, k) and G(x, k + 1) on each sector, where the telescoping identity holds."""
    space, sectors, coefficients = pieces.space, pieces.sectors, telescoper.coefficients
    is_in_n = coefficients and coefficients[0] and coefficients[-1] and K not in variables_of(*coefficients)
    require(is_in_n and len(coefficients) <= MOST_ORDER + 1, "a telescoper is no operator in n within the limit")
    require(len(telescoper.certificates) == len(sectors), "a sum has another number of pieces than of certificates")
    primitives = []
    for place, (sector, parts) in enumerate(zip(sectors, telescoper.certificates)):
        report("checking the telescoping identity", place, len(sectors))
        left = Normal.sum(space, (Normal.of(space, c) * pieces.shifted(i)[place] for i, c in enumerate(coefficients)))
        here = Normal.sum(space, (part.normal(sector) for part in parts))
        following = Normal.sum(space, (_following(part, space).normal(sector) for part in parts))
        require(left == following - here, "the telescoping identity does not hold")
        primitives.append((here, following))
    return primitives


def _following(part: Part, space: Space) -> Part:
    """At k + 1."""
    shifted = partial(space.composed, n=ALONG_N, k=ALONG_K + 1)
    symbols = tuple((name, x + x.b, exponent) for name, x, exponent in part.symbols)
    return Part(shifted(part.numerator), tuple((shifted(p), exponent) for p, exponent in part.factors), symbols)


def _edge(
    pieces: Pieces,
    coefficients: tuple[fmpq_mpoly, ...],
    primitives: list[tuple[Normal, Normal]],
    place: int,
    x: Linear,
    ray: Ray,
) -> Normal:
    """The edge term between the sectors place - 1 and place. Beyond the outermost ones stand the limits of the sum."""
    report("adding up the terms at the edges of a sum", place, len(primitives) + 1)
    space, step, parts = pieces.space, pieces.step, []
    first = last = None
    if place > 0:
        sector = pieces.sectors[place - 1]
        end = rounded(floor, sector.high, x) - sector.below
        parts.append(primitives[place - 1][1].at(x, end, ray))
        first = (end + 1) * step
    if place < len(primitives):
        sector = pieces.sectors[place]
        beginning = rounded(ceil, sector.low, x) + sector.above
        parts.append(-primitives[place][0].at(x, beginning, ray))
        last = beginning * step - 1
    for i, c in enumerate(coefficients):
        limits = pieces.summand.limits(x + i, ray) if not (first and last) else (x, x)
        between = pieces.summand.over(x + i, first or limits[0], last or limits[1], ray)
        parts.append(Normal.of(space, space.composed(c, x)) * between)
    return Normal.sum(space, parts)


def rounded(way: Callable[[Fraction], int], slope: Fraction, x: Linear) -> Linear:
    if (slope * x.a).denominator > 1:
        raise Refine((slope * x.a).denominator, 1)
    return Linear(int(slope * x.a), 0, way(slope * x.c))
