"""A description of paths, words or walks in the quadrant, as the problem of a certificate."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from gf.algebra.numbers import Term
from gf.counting.rules import affordable_terms
from gf.objects.paths.translation import description_rule
from gf.plain import paths as plain
from gf.plain.budget import Budget
from gf.problems.paths import Paths, Quadrant
from gf.syntax.paths.parser import parse_description
from gf.syntax.paths.printer import in_words
from kernel.proof.fields import field, optional


@dataclass(frozen=True)
class Described:
    """Its series has 1 for each mark. `series` names another series of the equations that it leads to."""

    description: Paths | Quadrant
    series: str | None = None
    version = 3

    def subject(self) -> Described:
        return self

    def text(self) -> str:
        return in_words(self.description, with_marks=False)

    def first_terms(self, most: int, seconds: float) -> list[Term]:
        """They may refute a claim, and have no part in its proof."""
        return [] if self.series else list(affordable_terms(description_rule(self.description), most, seconds))

    def plain_terms(self, budget: Budget) -> Iterator[Any]:
        return iter(()) if self.series else plain.description_terms(self.description, budget)

    def as_json(self) -> dict[str, Any]:
        return {"kind": "paths", "text": self.description.typed, "series": self.series}


def read(data: Mapping[str, Any]) -> Described:
    description = parse_description(field(data, "text", str), "the certificate's problem")
    return Described(description, optional(data, "series", str))
