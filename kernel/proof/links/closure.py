"""From a formula that is D-finite by its form to its terms as a P-recursive sequence.

Whatever in the formula is no power series over Q, such as a term x^(101/2), solves the differential equation by itself.
So it begins at a root of the indicial polynomial, and an expansion beyond all those roots shows that there is none.
That expansion also shows that each part exists, and that no divisor is 0.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from flint import fmpq_poly

from gf.algebra.operators import DifferentialEquation
from gf.algebra.precursive import PRecursive, within_reach
from gf.expansion.formulas.existence import require_solution
from gf.holonomic.closure import solves
from gf.record import record
from kernel.proof.chain import expect, require
from kernel.proof.operator_fields import operator_json, read_equation
from kernel.proof.statements.formula import TypedFormula

COMPARED_TERMS = 8  # Beyond those that the argument needs.


@record
class Closure:
    """The formula as typed solves `equation`. Its expansion gives the terms that the equation leaves free."""

    equation: DifferentialEquation

    def follow(self, subject: object) -> PRecursive:
        statement = expect(subject, TypedFormula)
        branch = statement.expansion()
        is_solved = solves(statement.formula, self.equation, branch.is_nonzero)
        require(is_solved, "the formula does not satisfy the differential equation")
        require_solution(branch)
        recurrence = self.equation.recurrence()
        roots = (int(root.ceil()) + recurrence.order for root, _ in fmpq_poly(recurrence.coefficients[-1]).roots())
        first = branch.coefficients(within_reach(max([recurrence.order, *roots])) + COMPARED_TERMS)
        coefficients = PRecursive.of(recurrence, lambda last: first)
        require(coefficients.terms(len(first) - 1) == first, "the first terms do not fit the differential equation")
        return coefficients.times_factorial() if statement.formula.exponential else coefficients

    def as_json(self) -> dict[str, Any]:
        return {"kind": "closure", "theta": operator_json(self.equation.coefficients)}


def read(data: Mapping[str, Any]) -> Closure:
    return Closure(read_equation(data))
