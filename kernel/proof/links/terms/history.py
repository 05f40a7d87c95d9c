"""From a recurrence over the whole history to an equation for its ordinary or exponential series.

The equation says, from some power of x on, just what the recurrence says. So a series that has the right first terms
and satisfies it is the series of the sequence. If the equation is a differential one, that may be a polynomial's root.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from flint import fmpz_mpoly

from gf.algebra.numbers import to_fmpq
from gf.algebra.operators import VARIABLE, DifferentialEquation
from gf.holonomic.closure import solves
from gf.problems.term_formula import TermFormula
from gf.record import record
from gf.syntax.formulas.parser import parse_formula
from kernel.proof.chain import expect, require
from kernel.proof.fields import field, optional, read_rows, rows_json
from kernel.proof.residues.convolutions import Convolution
from kernel.proof.statements.formula import TypedFormula


@record
class History:
    """With a `polynomial` in x and the series, its root is shown to satisfy the equation, and takes its place."""

    exponential: bool
    polynomial: fmpz_mpoly | None = None
    version = 3

    def follow(self, subject: object) -> TypedFormula:
        problem = expect(subject, TermFormula)
        require(not problem.parameters, "the formula has parameters")
        return self.formula(Convolution(problem, self.exponential))

    def formula(self, found: Convolution) -> TypedFormula:
        relations = [f"{found.left} = {found.right}", *found.definitions]
        if self.polynomial is not None:
            require(self.polynomial.degrees()[1] > 0, "the polynomial does not have the series in it")
            relations[0] = " + ".join(f"({c})*x^{i}*A(x)^{j}" for (i, j), c in self.polynomial.terms()) + " = 0"
            gap = parse_formula(f"G.f.: {found.left} - ({found.right}), where {', '.join(relations)}")
            require(solves(gap, DifferentialEquation((VARIABLE**0,))), "the root does not satisfy the equation")
        formula = parse_formula(f"G.f.: A(x), where {', '.join(relations)}")
        typed = TypedFormula(replace(formula, exponential=self.exponential), {"A": tuple((c,) for c in found.first)})
        if self.polynomial is not None:  # Of degree 1, it leaves its root no choice of first terms.
            first = list(map(to_fmpq, typed.coefficients(len(found.first) - 1)))
            require(first == found.first, "the root has other first terms")
        return typed

    def as_json(self) -> dict[str, Any]:
        polynomial = None if self.polynomial is None else rows_json(self.polynomial)
        return {"kind": "history", "exponential": self.exponential, "polynomial": polynomial}


def read(data: Mapping[str, Any]) -> History:
    rows = optional(data, "polynomial", list)
    return History(field(data, "exponential", bool), None if rows is None else read_rows(rows))
