"""From a description of paths, words or walks to its succession rule.

The link holds nothing: its check is the translation. docs/referees/paths.md has the argument.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from kernel.proof.chain import expect
from kernel.proof.problem import Problem
from kernel.proof.statements.paths import Described


@dataclass(frozen=True)
class Stepwise:
    version = 3

    def follow(self, subject: object) -> Problem:
        return expect(subject, Described).problem()

    def as_json(self) -> dict[str, Any]:
        return {"kind": "steps"}


def read(data: Mapping[str, Any]) -> Stepwise:
    return Stepwise()
