"""A grammar, as the problem of a certificate. docs/referees/grammars.md has the argument."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from gf.lazy import lazy
from gf.objects.grammars.foundation import require_well_founded
from gf.objects.grammars.translation import Translation, translated
from gf.plain import grammars as plain
from gf.plain.budget import Budget
from gf.problems.grammar import Grammar
from gf.record import record
from gf.syntax.specifications.parser import parse_grammar, with_wanted
from gf.syntax.specifications.printer import grammar_text, in_words
from kernel.proof.fields import field, optional
from kernel.proof.statements.formula import TypedFormula

if TYPE_CHECKING:
    from gf.objects.grammars import counting
else:
    counting = lazy("gf.objects.grammars.counting")


@record
class GrammarStatement:
    """The series of a class. `series` names another class than the text does, or puts 1 for marks."""

    typed: Grammar
    series: str | None = None
    version = 3

    @cached_property
    def grammar(self) -> Grammar:
        return self.typed if self.series is None else with_wanted(self.typed, self.series)

    @cached_property
    def translation(self) -> Translation:
        return translated(self.grammar)

    @property
    def letters(self) -> tuple[str, ...]:
        return (self.translation.formula.variable, *self.grammar.marks)

    def subject(self) -> TypedFormula:
        return TypedFormula(self.translation.formula, self.translation.branch)

    def first_terms(self, most: int, seconds: float) -> list[int]:
        """They may refute a claim, and have no part in its proof."""
        require_well_founded(self.grammar)
        return [] if self.grammar.marks else counting.affordable_terms(self.grammar, most, seconds)

    def text(self) -> str:
        return f"{grammar_text(self.grammar)}\n# {in_words(self.grammar)}"

    def plain_terms(self, budget: Budget) -> Iterator[Any]:
        return plain.terms(self.grammar, budget)

    def as_json(self) -> dict[str, Any]:
        return {"kind": "grammar", "text": self.typed.typed, "series": self.series}


def read(data: Mapping[str, Any]) -> GrammarStatement:
    grammar = parse_grammar(field(data, "text", str), "the certificate's problem")
    return GrammarStatement(grammar, optional(data, "series", str))
