"""From a P-recursive sequence to an algebraic series.

The two solve one linear differential equation, and agree on all the terms that its recurrence leaves free.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from flint import fmpz_mpoly

from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.numbers import Term, term_text
from gf.algebra.operators import DifferentialEquation
from gf.algebra.precursive import PRecursive
from gf.holonomic.algebraic import annihilates
from gf.holonomic.division import satisfies
from gf.record import record
from kernel.proof.chain import expect, require
from kernel.proof.fields import field, read_rows, read_terms, rows_json
from kernel.proof.operator_fields import operator_json, read_equation


@record
class SameSolution:
    """The series is the root of `polynomial` that begins with `branch`."""

    polynomial: fmpz_mpoly
    branch: tuple[Term, ...]
    equation: DifferentialEquation

    def follow(self, subject: object) -> AlgebraicSeries:
        sequence, root = expect(subject, PRecursive), AlgebraicSeries.from_terms(self.polynomial, self.branch)
        require(annihilates(self.equation, root.polynomial), "the root does not satisfy the differential equation")
        require(satisfies(sequence, self.equation), "the series does not satisfy the differential equation")
        free = PRecursive.of(self.equation.recurrence(), root.terms).values
        require(list(free) == sequence.terms(len(free) - 1), "the series and the root begin differently")
        return root

    def as_json(self) -> dict[str, Any]:
        return {
            "kind": "same_solution",
            "polynomial": rows_json(self.polynomial),
            "branch": list(map(term_text, self.branch)),
            "theta": operator_json(self.equation.coefficients),
        }


def read(data: Mapping[str, Any]) -> SameSolution:
    polynomial = read_rows(field(data, "polynomial", list))
    return SameSolution(polynomial, read_terms(field(data, "branch", list)), read_equation(data))
