"""From an exponential generating function to its terms, by a proof about the same formula as an ordinary series."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gf.algebra.precursive import PRecursive
from gf.record import record
from kernel.proof.certificate import Certificate
from kernel.proof.chain import expect, require
from kernel.proof.fields import damaged, field
from kernel.proof.statements.formula import TypedFormula


@record
class Exponential:
    """`ordinary` leads from the formula to its coefficients, which n! turns into the terms."""

    ordinary: Certificate

    def follow(self, subject: object) -> PRecursive:
        statement = expect(subject, TypedFormula)
        require(statement.formula.exponential, "the series is not an exponential one")
        same = replace(statement, formula=replace(statement.formula, exponential=False))
        require(self.ordinary.problem == same, "the ordinary series has another formula")
        return expect(replace(self.ordinary, problem=same).check(), PRecursive).times_factorial()

    def as_json(self) -> dict[str, Any]:
        return {"kind": "exponential", "ordinary": self.ordinary.as_json()}


def read(data: Mapping[str, Any]) -> Exponential:
    try:
        return Exponential(Certificate.from_json(field(data, "ordinary", Mapping)))
    except RecursionError:
        raise damaged("its proofs lie too deep within each other") from None
