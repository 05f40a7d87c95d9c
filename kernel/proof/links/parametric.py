"""The claim of `gfkit recurrence` for a formula with parameters: a recurrence whose coefficients have them too."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from flint import fmpq_mpoly

from gf.algebra.precursive import within_reach
from gf.algebra.ratio import Ratio
from gf.expansion.sequences.terms import Evaluation
from gf.problems.term_formula import TermFormula
from gf.record import record
from kernel.proof.chain import expect, require
from kernel.proof.fields import damaged, field, strings
from kernel.proof.sums.operators import Operators, Stored, read_operators
from kernel.proof.sums.parameters import excluded_values
from kernel.proof.sums.tails import beyond_zeros, obeyed


@record
class ParametricSequence:
    """It begins with `values`, and `recurrence`, which it obeys from `start` on, gives the rest."""

    recurrence: tuple[fmpq_mpoly, ...]
    start: int
    values: tuple[Ratio, ...]
    caveat: str | None

    def terms(self, n: int) -> list[Any]:
        """a(0), ..., a(n), as rational functions of the parameters."""
        found, order = list(self.values), len(self.recurrence) - 1
        for m in range(len(found) - order, n + 1 - order):
            found.append(-_applied(self.recurrence[:-1], found, m) / _at(self.recurrence[-1], m, found[0]))
        return found[: n + 1]


@record
class Parametric:
    """`valid_from` is the least n >= 0 from which the formula obeys the last of the operators."""

    operators: Operators
    names: tuple[str, ...]
    valid_from: int
    version = 3

    def follow(self, subject: object) -> ParametricSequence:
        problem = expect(subject, TermFormula)
        require(self.names and self.names == problem.parameters, "the formula has other parameters")
        sequence = sequence_of(problem, *obeyed([problem], Stored(self.operators)))
        require(sequence.start == self.valid_from, "the recurrence holds from another n than is stated")
        return sequence

    def as_json(self) -> dict[str, Any]:
        own = {"names": list(self.names), "valid_from": self.valid_from}
        return {"kind": "parametric", **own, **self.operators.as_json()}


def sequence_of(problem: TermFormula, recurrence: tuple[fmpq_mpoly, ...], start: int) -> ParametricSequence:
    """For a formula with parameters, and what `obeyed` gives for it."""
    evaluation = Evaluation(problem)
    regular, order = beyond_zeros(recurrence[-1]), len(recurrence) - 1
    values = [evaluation.term(index) for index in range(within_reach(max(start, regular) + order) + 1)]
    first = max(failures(recurrence, values), default=-1) + 1
    require(first <= start, "the first terms do not fit the recurrence")
    needed = max(max(first, regular) + order, 1)
    return ParametricSequence(recurrence, first, tuple(values[:needed]), excluded_values([evaluation]))


def failures(recurrence: Sequence[fmpq_mpoly], terms: Sequence[Ratio]) -> list[int]:
    """The n at which the terms contradict the recurrence."""
    return [n for n in range(len(terms) - len(recurrence) + 1) if _applied(recurrence, terms, n).numerator]


def _applied(coefficients: Sequence[fmpq_mpoly], terms: Sequence[Ratio], n: int) -> Ratio:
    return sum((_at(c, n, terms[0]) * terms[n + i] for i, c in enumerate(coefficients)), terms[0] - terms[0])


def _at(coefficient: fmpq_mpoly, n: int, term: Ratio) -> Ratio:
    """In the ring of the term."""
    ring = term.numerator.context()
    return Ratio.of(coefficient.compose(ring.constant(n), ring.constant(0), *ring.gens(), ctx=ring))


def read(data: Mapping[str, Any]) -> Parametric:
    operators, names = read_operators(data), tuple(strings(data.get("names")))
    if len(names) != data["parameters"]:
        raise damaged("'names' has the wrong length")
    return Parametric(operators, names, int(field(data, "valid_from", int)))
