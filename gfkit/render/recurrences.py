"""The claims about recurrences, as `recurrence`, `verify` and `check` all show them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from gf.algebra.numbers import Term, term_text
from gf.algebra.operators import DifferentialEquation, Recurrence
from gf.algebra.polynomial import polynomial_text
from gf.problems.recurrence import RecurrenceProblem
from gf.record import record
from gf.syntax.recurrences.printer import equation_text
from gfkit.render.equation_forms import EquationForm, in_variable
from gfkit.render.formulas import to_sympy
from gfkit.render.typesetting import listed_terms, prose

SHOWN_TERMS = 12


@record
class RecurrenceDisplay:
    """A recurrence, an equation for the ordinary series, and terms from a(0). The first `needed` start it."""

    recurrence: Recurrence
    valid_from: int
    equation: DifferentialEquation
    terms: Sequence[Term]
    needed: int

    def coefficients(self) -> list[Any]:
        return [to_sympy(in_variable(c, "n")) for c in self.recurrence.coefficients]

    def lines(self, brief: bool) -> list[str]:
        return [
            f"recurrence: {EquationForm.of_recurrence(self.recurrence).text(brief)} = 0 for n >= {self.valid_from}",
            f"differential equation: {EquationForm.of_linear(self.equation).text(brief)} = 0, "
            "for F(x) = sum of a(n) x^n",
            self._terms(brief),
        ]

    def latex(self, brief: bool) -> list[str]:
        return [
            *EquationForm.of_recurrence(self.recurrence).latex(brief, " = 0"),
            rf"\qquad \text{{for }} n \ge {self.valid_from}",
            *EquationForm.of_linear(self.equation).latex(brief, " = 0"),
            r"\qquad \text{for } F(x) = \sum a(n)\,x^n",
            *prose(self._terms(brief)),
        ]

    def fields(self) -> dict[str, Any]:
        return {
            "recurrence": [polynomial_text(in_variable(c, "n")) for c in self.recurrence.coefficients],
            "valid_from": self.valid_from,
            "differential_equation": EquationForm.of_linear(self.equation).python(),
            "terms": list(map(term_text, self.terms)),
        }

    def _terms(self, brief: bool) -> str:
        return f"terms: {listed_terms(map(term_text, self.terms[: max(SHOWN_TERMS, self.needed)]), brief)}"


def assumed_values(conjecture: RecurrenceProblem) -> list[str]:
    """A line for its values at negative indices, if it has any. They are not checked, but complete the sequence."""
    values = [f"a({index}) = {term_text(value)}" for index, value in conjecture.values if index < 0]
    return [f"taking {', '.join(values)}"] * bool(values)


def conjecture_latex(conjecture: RecurrenceProblem, brief: bool) -> list[str]:
    if conjecture.right or conjecture.divisors:
        return prose(equation_text(conjecture))
    return EquationForm.of_recurrence(conjecture.left, conjecture.lowest).latex(brief, " = 0")
