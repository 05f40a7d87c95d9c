"""The claim of `gfkit verify --equals`: two sequences are equal from the start of their pair on.

A link of its own shows that they are equal from some index on. The terms before that index are compared here.
"""

from __future__ import annotations

import time
from collections.abc import Mapping
from math import inf
from typing import Any

from gf.algebra.precursive import within_reach
from gf.errors import OutOfReach
from gf.plain.comparison import against, difference
from gf.record import record
from kernel.proof.certificate import read_part
from kernel.proof.chain import Link, Statement, expect, require
from kernel.proof.fields import damaged, field
from kernel.proof.statements.pair import Pair, are_equal, start_of


@record
class EqualFrom:
    """What a link gives for the subjects of two statements: from `start` on, their terms are equal.

    `caveat` names the values of parameters that this excludes. `sequences` give the terms of each, if it has them.
    """

    start: int
    caveat: str | None = None
    sequences: tuple[Any, Any] | None = None

    def terms(self, n: int) -> list[int]:
        """Those of the pair, once the claim holds."""
        return [0] * (n + 1)


class Differ(OutOfReach):
    """Two sequences are not equal at this index."""

    def __init__(self, index: int) -> None:
        super().__init__(index)
        self.index = index


@record
class Equal:
    way: Link
    version = 3

    def follow(self, subject: object) -> EqualFrom:
        pair = expect(subject, Pair)
        require(pair.start >= max(start_of(pair.left), start_of(pair.right)), "a sequence begins later than is stated")
        found = followed(self.way, pair.left, pair.right)
        require(not differences(pair, found), "the sequences differ")
        return found

    def as_json(self) -> dict[str, Any]:
        return {"kind": "equal", "way": self.way.as_json()}


def followed(way: Link, left: Statement, right: Statement) -> EqualFrom:
    """Each sequence on the way is held against its plain evaluator."""
    since = time.perf_counter()
    found = expect(way.follow((left.subject(), right.subject())), EqualFrom)
    seconds = time.perf_counter() - since
    for side, sequence in zip((left, right), found.sequences or ()):
        objection = difference(side.plain_terms, against(sequence.terms), seconds)
        require(objection is None, f"for one side, {objection}")
    return found


def differences(pair: Pair, found: EqualFrom) -> list[tuple[int, Any, Any]]:
    """Each index from the start of the pair on at which its sides differ, with their terms."""
    if found.start <= pair.start:
        return []
    last = within_reach(found.start) - 1
    if found.sequences:
        rows = [sequence.terms(last) for sequence in found.sequences]
    else:
        rows = [side.first_terms(last, inf) for side in (pair.left, pair.right)]  # type: ignore[attr-defined]
    if any(len(row) <= last for row in rows):
        raise OutOfReach(f"the terms up to a({last}) are needed, and are too large")
    return [
        (n, one, other) for n, (one, other) in enumerate(zip(*rows)) if n >= pair.start and not are_equal(one, other)
    ]


def read(data: Mapping[str, Any]) -> Equal:
    if (way := field(data, "way", Mapping)).get("kind") == "equal":
        raise damaged("its links do not fit together")
    return Equal(read_part("links", way))
