"""A formula for a(n), as the problem of a certificate."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from gf.expansion.sequences.terms import Evaluation
from gf.plain import term_formulas as plain
from gf.plain.budget import Budget
from gf.problems.term_formula import TermFormula
from gf.record import record
from gf.syntax.sequences.parser import parse_term_formula
from gf.syntax.sequences.printer import term_formula_text
from kernel.proof.fields import as_typed, field


@record
class TermStatement:
    """The first link has to show that the formula has a value at every index from its start on."""

    problem: TermFormula
    series = None
    version = 3

    @property
    def start(self) -> int:
        return self.problem.start

    def subject(self) -> TermFormula:
        return self.problem

    def first_terms(self, most: int, seconds: float) -> list[Any]:
        return Evaluation(self.problem).affordable(most, seconds)

    def text(self) -> str:
        return term_formula_text(self.problem)

    def plain_terms(self, budget: Budget) -> Iterator[Any]:
        return plain.terms(self.problem, budget)

    def as_json(self) -> dict[str, Any]:
        printed = partial(term_formula_text, self.problem)
        return {"kind": "term_formula", "text": as_typed(self.problem.typed, self.problem, parse_term_formula, printed)}


def read(data: Mapping[str, Any]) -> TermStatement:
    return TermStatement(parse_term_formula(field(data, "text", str), "the certificate's problem"))
