"""Partial sums U(x, y) of F(x, j) over first(x) <= j <= y, inside a sum whose own index moves y and not x.

A step in y adds a term. For steps in x, the telescoping identity is summed up to j = y, inside one of its sectors:

    c_0(x) U(x, y) + ... + c_r(x) U(x + r, y) = G(x, y + 1) + the edge terms below that sector.

So U(x, y), ..., U(x + r - 1, y) are symbols. On a line, where y is linear in x, U is a sum like any other.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import ceil

from kernel.proof.sums.normal import Normal, Sequence, described
from kernel.proof.sums.regions import Linear, NotSingle, Refine, Region, Sector, Space
from kernel.proof.sums.sequences import Recurrent, registered
from kernel.proof.sums.summation import Relation, Summand, relation_of, rounded

_OUTSIDE = "an inner sum is used outside the piece on which it has a recurrence"


@dataclass(eq=False)
class PartialSums:
    """The last limit of `summand` is not used. `on_line` gives U where x and y depend on one form."""

    name: str
    summand: Summand
    on_line: Callable[[Linear, Linear, Region], Normal]
    _relations: dict[Fraction, Relation] = field(default_factory=dict)
    _rows: dict[tuple[Fraction, int, Linear], _Row] = field(default_factory=dict)

    def at(self, x: Linear, y: Linear, region: Region) -> Normal:
        first = self.summand.limits(x, region)[0]
        if region.is_negative(y - first):
            return Normal.of(region.space, 0)
        if (y - first).is_constant:
            return self.summand.over(x, first, y, region)
        if x.a * y.b == x.b * y.a:
            return self.on_line(x, y, region)
        if x.b or x.a < 0 or not isinstance(region, Sector):
            raise NotSingle
        top = max(y.a + y.b * slope for slope in (region.low, region.high)) / x.a
        relation = self._relation(top, region.space)
        place = sum(not region.is_negative(_above(sector.low, x, y)) for sector in relation.pieces.sectors[1:])
        anchor = y - y.c + region.anchors.setdefault((self, x.a, y.a, y.b), y.c)
        row = self._rows.setdefault((top, place, anchor), _Row(self, relation, place, anchor))
        row.require_inside(x, region)
        for i in range(len(relation.coefficients)):  # A certificate may name them all.
            self.along(x + i, region.space)
        return row.at(x, region) + self.summand.between(x, anchor, y, region)

    def along(self, x: Linear, space: Space) -> Sequence:
        return registered(space, _Column(self, x))

    def _relation(self, top: Fraction, space: Space) -> Relation:
        def limits(x: Linear, region: Region) -> tuple[Linear, Linear]:
            return self.summand.limits(x, region)[0], rounded(ceil, top, x)

        if top not in self._relations:
            try:
                relation = relation_of(replace(self.summand, limits=limits), space, is_open=True)
            except Refine:
                raise NotSingle from None
            if not relation or relation.pieces.step > 1:
                raise NotSingle
            self._relations[top] = relation
        return self._relations[top]


def _above(slope: Fraction, x: Linear, y: Linear) -> Linear:
    """A positive multiple of y - slope x."""
    return y * slope.denominator - x * slope.numerator


class _Column(Sequence):
    """U as a sequence in y, for a form x without k."""

    is_unit = False

    def __init__(self, sums: PartialSums, x: Linear) -> None:
        super().__init__(f"{sums.name} at {described(x)}")
        self.sums, self.x = sums, x

    def moved(self, n: Linear, space: Space) -> Sequence:
        return self.sums.along(n * self.x.a + self.x.c, space)

    def at(self, x: Linear, region: Region) -> Normal:
        return self.sums.at(self.x, x, region)


class _Row(Recurrent):
    """U as a sequence in x, for a form y that stays in the sector with this place."""

    def __init__(self, sums: PartialSums, relation: Relation, place: int, y: Linear) -> None:
        super().__init__(sums.name, relation.coefficients, relation.edges[: place + 1], relation.start)
        self.sums, self.y = sums, y
        self.sector, self.following = relation.pieces.sectors[place], relation.following[place]

    def require_inside(self, x: Linear, region: Region) -> None:
        region.require(_above(self.sector.low, x, self.y - self.sector.above), _OUTSIDE)
        region.require(-_above(self.sector.high, x, self.y + self.sector.below), _OUTSIDE)

    def right(self, x: Linear, region: Region) -> Normal:
        self.require_inside(x, region)
        return super().right(x, region) + self.following.at(x, self.y, region)

    def symbol(self, x: Linear, space: Space, exponent: int = 1) -> Normal:
        return self.sums.along(x, space).symbol(self.y, space, exponent)
