"""A description of paths, words or walks in the quadrant, as the problem of a certificate."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from gf.algebra.numbers import Term
from gf.counting.rules import affordable_terms
from gf.objects.paths.translation import description_rule, left_out
from gf.plain import paths as plain
from gf.plain.budget import Budget
from gf.problems.expression import Number, Sum
from gf.problems.paths import Paths, Quadrant
from gf.problems.rule import Child, letters_beside, weight_of
from gf.record import record
from gf.syntax.paths.parser import parse_description
from gf.syntax.paths.printer import in_words
from kernel.proof.chain import expect, require
from kernel.proof.fields import field, optional
from kernel.proof.problem import Problem


@record
class Described:
    """Its series has a variable for each mark. `series` names another series of the equations that it leads to."""

    description: Paths | Quadrant
    series: str | None = None
    version = 3

    def subject(self) -> Described:
        return self

    def text(self) -> str:
        return in_words(self.description)

    @property
    def letters(self) -> tuple[str, ...]:
        if self.series is not None:
            return self.problem().letters
        return (letters_beside(marks := self.description.mark_names)[0], *marks)

    def without_marks(self) -> Described:
        """Its terms are the sums of the rows."""
        require(self.series is None, "without its marks, a description has other equations")
        return Described(replace(expect(self.description, Paths), marks=()))

    def problem(self) -> Problem:
        """Its rule or, where objects of size 0 bear marks, the rule's equations with these added to the last."""
        rule = description_rule(self.description)
        if not (first := left_out(self.description)):
            return Problem(rule, self.series)
        derived = Problem(rule).equations()
        *others, last = derived.equations
        added = (weight_of(Child("", (), Number(n), tuple(map(Number, w))), rule.marks) for w, n in first.items())
        last = replace(last, right=Sum((last.right, *added)))
        return Problem(replace(derived, equations=(*others, last)), self.series)

    def first_terms(self, most: int, seconds: float) -> list[Term]:
        """They may refute a claim, and have no part in its proof."""
        if self.series or self.description.mark_names:
            return []
        return list(affordable_terms(description_rule(self.description), most, seconds))

    def plain_terms(self, budget: Budget) -> Iterator[Any]:
        return iter(()) if self.series else plain.description_terms(self.description, budget)

    def as_json(self) -> dict[str, Any]:
        return {"kind": "paths", "text": self.description.typed, "series": self.series}


def read(data: Mapping[str, Any]) -> Described:
    description = parse_description(field(data, "text", str), "the certificate's problem")
    return Described(description, optional(data, "series", str))
