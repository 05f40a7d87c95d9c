"""Two problems whose sequences are compared, as the problem of a certificate."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from flint import fmpq, fmpq_mpoly

from gf.algebra.numbers import from_fmpq, to_fmpq
from gf.algebra.ratio import Ratio, rational_ring
from gf.plain.budget import Budget, Undefined, first_terms
from gf.record import record
from kernel.proof.certificate import read_part
from kernel.proof.chain import Statement
from kernel.proof.fields import damaged, field


@record
class Pair:
    """Its term is 1 where the two differ at an index from `start` on, and 0 elsewhere."""

    left: Statement
    right: Statement
    start: int
    series = None
    version = 3

    def subject(self) -> Pair:
        return self

    def text(self) -> str:
        sides = [
            side.text().rstrip() + f"\nseries: {side.series!r}" * bool(side.series) for side in (self.left, self.right)
        ]
        return "\nand\n".join(sides)

    def plain_terms(self, budget: Budget) -> Iterator[int]:
        for index, terms in enumerate(zip(self.left.plain_terms(budget), self.right.plain_terms(budget))):
            yield int(index >= self.start and not are_equal(*terms))

    def first_terms(self, most: int, seconds: float) -> list[int]:
        try:
            return first_terms(self.plain_terms, Budget(seconds), most + 1)
        except Undefined:
            return []

    def as_json(self) -> dict[str, Any]:
        return {"kind": "pair", "left": self.left.as_json(), "right": self.right.as_json(), "start": self.start}


def start_of(statement: Statement | None) -> int:
    """The index at which its sequence begins. The zeros before it are a convention, and are not compared."""
    return getattr(statement, "start", 0)


def are_equal(one: Any, other: Any) -> bool:
    """For numbers, and rational functions in any parameters. Further variables of a series are 1."""
    terms = [from_fmpq(sum(term.coeffs(), fmpq())) if isinstance(term, fmpq_mpoly) else term for term in (one, other)]
    names = {name for term in terms if isinstance(term, Ratio) for name in term.numerator.context().names()}
    if not names:
        return bool(terms[0] == terms[1])
    ring = rational_ring(sorted(names))
    (a, b), (c, d) = (
        (term.numerator.project_to_context(ring), term.denominator.project_to_context(ring))
        if isinstance(term, Ratio)
        else (ring.constant(to_fmpq(term)), 1)
        for term in terms
    )
    return bool(a * d == b * c)


def read(data: Mapping[str, Any]) -> Pair:
    sides = [field(data, side, Mapping) for side in ("left", "right")]
    if any(side.get("kind") == "pair" for side in sides):
        raise damaged("a side is no sequence")
    return Pair(read_part("statements", sides[0]), read_part("statements", sides[1]), int(field(data, "start", int)))
