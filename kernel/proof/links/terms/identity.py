"""Two formulas for a(n), with or without parameters, are equal from some index on.

Their difference obeys a recurrence. Beyond the zeros of its last coefficient, as many terms 0 as its order are followed
by no others.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from flint import fmpq_mpoly

from gf.algebra.precursive import within_reach
from gf.expansion.sequences.terms import Evaluation
from gf.problems.term_formula import TermFormula
from gf.record import record
from kernel.proof.chain import expect
from kernel.proof.links.equality.equal import Differ, EqualFrom
from kernel.proof.statements.pair import are_equal
from kernel.proof.sums.operators import Operators, Stored, read_operators
from kernel.proof.sums.parameters import excluded_values
from kernel.proof.sums.tails import beyond_zeros, obeyed


@record
class Identity:
    operators: Operators
    version = 3

    def follow(self, subject: object) -> EqualFrom:
        problems = [expect(side, TermFormula) for side in expect(subject, tuple)]
        return equal_from(problems, *obeyed(problems, Stored(self.operators)))

    def as_json(self) -> dict[str, Any]:
        return {"kind": "identity", **self.operators.as_json()}


def equal_from(problems: Sequence[TermFormula], recurrence: Sequence[fmpq_mpoly], start: int) -> EqualFrom:
    """Given what `obeyed` gives for the two. Raises Differ where they are not equal."""
    left, right = map(Evaluation, problems)
    start = within_reach(max(start, beyond_zeros(recurrence[-1])))
    for index in range(start, start + len(recurrence) - 1):
        if not are_equal(left.term(index), right.term(index)):
            raise Differ(index)
    return EqualFrom(start, excluded_values((left, right)))


def read(data: Mapping[str, Any]) -> Identity:
    return Identity(read_operators(data))
