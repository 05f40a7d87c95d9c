"""From a series with marks to the sums of its rows: every mark becomes 1. Later links are about these sums."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.marked import MarkedSeries
from gf.problems.rule import Rule, at_numbers
from kernel.proof.chain import Rejected, Statement, expect
from kernel.proof.problem import Problem


@dataclass(frozen=True)
class Sums:
    version = 3
    sets_marks = True  # `check` says so.

    def follow(self, subject: object) -> AlgebraicSeries | Problem | Statement:
        if isinstance(subject, MarkedSeries):
            return subject.sums()
        if without_marks := getattr(subject, "without_marks", None):  # A description of objects.
            return without_marks()
        rule = (problem := expect(subject, Problem)).source
        if not isinstance(rule, Rule) or problem.series is not None:
            raise Rejected("its links do not fit together")
        return Problem(at_numbers(rule, [1] * len(rule.marks)))

    def as_json(self) -> dict[str, Any]:
        return {"kind": "sums"}


def read(data: Mapping[str, Any]) -> Sums:
    return Sums()
