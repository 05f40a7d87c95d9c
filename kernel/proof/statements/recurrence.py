"""A linear recurrence with its first values, as the problem of a certificate."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from gf.algebra.numbers import Term
from gf.algebra.precursive import PRecursive
from gf.holonomic.typed import first_index, sequence_of
from gf.plain import recurrences as plain
from gf.plain.budget import Budget
from gf.problems.recurrence import RecurrenceProblem
from gf.record import record
from gf.syntax.recurrences.parser import parse_recurrence
from gf.syntax.recurrences.printer import recurrence_text
from kernel.proof.fields import as_typed, field


@record
class RecurrenceStatement:
    problem: RecurrenceProblem
    series = None

    @property
    def start(self) -> int:
        return max(first_index(self.problem), 0)

    def subject(self) -> PRecursive:
        return sequence_of(self.problem)

    def first_terms(self, most: int, seconds: float) -> list[Term]:
        return self.subject().terms(most)

    def text(self) -> str:
        return recurrence_text(self.problem)

    def plain_terms(self, budget: Budget) -> Iterator[Any]:
        return plain.terms(self.problem, budget)

    def as_json(self) -> dict[str, Any]:
        return {"kind": "recurrence", "text": typed_text(self.problem)}


def typed_text(problem: RecurrenceProblem) -> str:
    return as_typed(problem.typed, problem, parse_recurrence, partial(recurrence_text, problem))


def read(data: Mapping[str, Any]) -> RecurrenceStatement:
    return RecurrenceStatement(parse_recurrence(field(data, "text", str), "the certificate's problem"))
