"""A class of objects that avoid patterns, as the problem of a certificate."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

from gf.algebra.numbers import Term
from gf.objects.patterns.search import affordable_search
from gf.plain import classes as plain
from gf.plain.budget import Budget
from gf.problems.avoidance import MARK, Avoidance
from gf.record import record
from kernel.proof.fields import field, optional, strings


@record
class ClassProblem:
    """`series` names another series of the equations that the class leads to."""

    avoidance: Avoidance
    series: str | None = None

    @property
    def version(self) -> int:
        return version_of(self.avoidance)

    @property
    def letters(self) -> tuple[str, ...]:
        """For display. Another series has the mark and the catalytic variables that it names, in this order."""
        if self.series is None:
            return ("x", MARK) if self.avoidance.statistic else ("x",)
        named = "".join(re.findall(r"(?<![A-Za-z])[t-z]+(?![a-z])", self.series))
        return "x", *(letter for letter in f"{MARK}yzuvw" if letter in named)

    def subject(self) -> ClassProblem:
        return self

    def text(self) -> str:
        return self.avoidance.in_words()

    def first_terms(self, most: int, seconds: float) -> list[Term]:
        """By the exhaustive search. They may refute a claim, and have no part in its proof."""
        return [] if self.series or self.avoidance.statistic else list(affordable_search(self.avoidance, most, seconds))

    def plain_terms(self, budget: Budget) -> Iterator[Any]:
        return iter(()) if self.series else plain.terms(self.avoidance, budget)

    def as_json(self) -> dict[str, Any]:
        return {"kind": "avoidance", **class_json(self.avoidance), "series": self.series}


def version_of(avoidance: Avoidance) -> int:
    is_old = avoidance.is_classical and avoidance.family in ("inversion", "permutation", "ascent", "partition")
    return 2 if is_old else 3


def class_json(avoidance: Avoidance) -> dict[str, Any]:
    more = {"letters": avoidance.letters, "statistic": avoidance.statistic}
    given = {name: value for name, value in more.items() if value is not None}
    return {"family": avoidance.family, "patterns": avoidance.written, **given}


def read_class(data: Mapping[str, Any]) -> Avoidance:
    letters, statistic = optional(data, "letters", int), optional(data, "statistic", str)
    return Avoidance(
        tuple(strings(data.get("patterns"))), field(data, "family", str), letters=letters, statistic=statistic
    )


def read(data: Mapping[str, Any]) -> ClassProblem:
    return ClassProblem(read_class(data), optional(data, "series", str))
