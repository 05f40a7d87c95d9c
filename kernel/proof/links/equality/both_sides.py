"""Two sequences are equal, by a chain of links for each that ends in a minimal polynomial or in a recurrence."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.precursive import PRecursive
from gf.holonomic.equality import equal_from
from gf.record import record
from kernel.proof.certificate import read_part
from kernel.proof.chain import Link, Rejected, expect
from kernel.proof.fields import damaged, field
from kernel.proof.links.equality.equal import EqualFrom


@record
class BothSides:
    left: tuple[Link, ...]
    right: tuple[Link, ...]

    def follow(self, subject: object) -> EqualFrom:
        ends = []
        for end, chain in zip(expect(subject, tuple), (self.left, self.right), strict=True):
            for link in chain:
                end = link.follow(end)
            ends.append(end)
        if (found := joined(*ends)) is None:
            raise Rejected("the sequences differ")
        return found

    def as_json(self) -> dict[str, Any]:
        chains = {"left": self.left, "right": self.right}
        return {"kind": "both_sides", **{side: [link.as_json() for link in chain] for side, chain in chains.items()}}


def joined(one: Any, other: Any) -> EqualFrom | None:
    """None for two algebraic series that differ, and for two P-recursive sequences that do so infinitely often."""
    if isinstance(one, AlgebraicSeries):
        # A branch is the shortest start that singles out one root of the minimal polynomial.
        return EqualFrom(0, None, (one, other)) if one == expect(other, AlgebraicSeries) else None
    start = equal_from(expect(one, PRecursive), expect(other, PRecursive))
    return None if start is None else EqualFrom(start, None, (one, other))


def read(data: Mapping[str, Any]) -> BothSides:
    chains = [field(data, side, list) for side in ("left", "right")]
    if any(isinstance(link, Mapping) and link.get("kind") in ("both_sides", "equal") for c in chains for link in c):
        raise damaged("its links do not fit together")
    left, right = (tuple(read_part("links", link) for link in chain) for chain in chains)
    return BothSides(left, right)
