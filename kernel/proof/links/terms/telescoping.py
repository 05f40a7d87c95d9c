"""From a formula for a(n), made of closed forms and sums, to its terms as a P-recursive sequence.

Its normal form shows that it has a value, and obeys the recurrence, from some index on. The terms before that index,
and those that the recurrence leaves free, are evaluated one by one.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import lcm
from typing import Any

from flint import fmpq_mpoly

from gf.algebra.operators import Recurrence
from gf.algebra.precursive import PRecursive
from gf.algebra.ratio import univariate
from gf.expansion.sequences.terms import terms
from gf.problems.term_formula import TermFormula
from gf.record import record
from kernel.proof.chain import expect, require
from kernel.proof.sums.operators import Operators, Stored, read_operators
from kernel.proof.sums.regions import N
from kernel.proof.sums.tails import obeyed

COMPARED_TERMS = 4  # Beyond those that the argument needs.


@record
class Telescoped:
    operators: Operators
    version = 3

    def follow(self, subject: object) -> PRecursive:
        problem = expect(subject, TermFormula)
        require(not problem.parameters, "the formula has parameters")
        return sequence_of(problem, *obeyed([problem], Stored(self.operators)))

    def as_json(self) -> dict[str, Any]:
        return {"kind": "telescoping", **self.operators.as_json()}


def sequence_of(problem: TermFormula, coefficients: Sequence[fmpq_mpoly], start: int) -> PRecursive:
    """For a formula without parameters, and what `obeyed` gives for it."""
    scale = lcm(*(int(c.q) for polynomial in coefficients for c in polynomial.coeffs()))
    recurrence = Recurrence(tuple(univariate(polynomial * scale, N).numer() for polynomial in coefficients))
    first: list[Any] = []

    def evaluated(last: int) -> list[Any]:
        first.extend(terms(problem, last + COMPARED_TERMS))
        return first

    sequence = PRecursive.of(recurrence, evaluated, start)
    require(sequence.terms(len(first) - 1) == first, "the first terms do not fit the recurrence")
    return sequence


def read(data: Mapping[str, Any]) -> Telescoped:
    return Telescoped(read_operators(data))
