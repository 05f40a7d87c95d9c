"""From an algebraic series to its coefficients as a P-recursive sequence, by a linear differential equation."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.operators import DifferentialEquation
from gf.algebra.precursive import PRecursive
from gf.holonomic.algebraic import annihilates, as_sequence
from gf.record import record
from kernel.proof.chain import expect, require
from kernel.proof.operator_fields import operator_json, read_equation


@record
class Differentiated:
    """Every root of the minimal polynomial satisfies `equation`."""

    equation: DifferentialEquation

    def follow(self, subject: object) -> PRecursive:
        series = expect(subject, AlgebraicSeries)
        require(annihilates(self.equation, series.polynomial), "the series does not satisfy the differential equation")
        return as_sequence(series, self.equation)

    def as_json(self) -> dict[str, Any]:
        return {"kind": "differential", "theta": operator_json(self.equation.coefficients)}


def read(data: Mapping[str, Any]) -> Differentiated:
    return Differentiated(read_equation(data))
