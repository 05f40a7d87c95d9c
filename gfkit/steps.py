"""The derivation of a solution, as text, LaTeX or JSON."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass, replace
from typing import Any

from gf.equations import Equations
from gf.errors import Status
from gf.expression import Expression
from gf.syntax.latex import equations_lines, expression_latex, formula_lines
from gf.syntax.printer import equations_text, expression_text
from gfkit.formulas import LONGEST_ON_SCREEN, collected_latex, collected_text
from gfkit.radicals import closed_form_latex, closed_form_text, series_text
from gfkit.results import Result
from gfkit.typesetting import display, prose
from kernel.closed_form import ClosedForm, closed_form_of
from kernel.solver import Proof
from kernel.steps import Step, Value, retell

WIDTH = 100
_TOO_LONG = "(too long for a screen)"


@dataclass(frozen=True)
class Steps(Result):
    """The equations, the kernels with their small roots, the sections, and then the solution."""

    _equations: Equations
    _steps: tuple[Step, ...]
    _solution: Result
    status: Status = "proved"

    @classmethod
    def of(cls, proof: Proof, solution: Result) -> Steps:
        equations, steps = retell(proof)
        return cls(equations, tuple(steps), solution)

    def as_text(self, brief: bool = False) -> str:
        paragraphs = [
            "\n".join(
                [
                    textwrap.fill(f"{number}. {text}", WIDTH, subsequent_indent="   "),
                    *(textwrap.indent(line, "    ") for line in lines),
                ]
            )
            for number, (text, lines) in enumerate(self._paragraphs(brief), 1)
        ]
        return "\n\n".join([*paragraphs, self._solution.as_text(brief)])

    def as_latex(self, brief: bool = False) -> str:
        lines = prose("\n".join(["1. The equations.", *self._equations.notes]))
        displays = [display([*lines, *(rf"\quad {line}" for line in equations_lines(self._equations))])]
        for number, step in enumerate(self._steps, 2):
            lines = [rf"\quad {line}" for left, right in step.formulas for line in self._latex(left, right, brief)]
            displays.append(display([*prose(f"{number}. {step.text}"), *lines]))
        return "\n".join([*displays, self._solution.as_latex(brief)])

    def as_json(self) -> dict[str, Any]:
        steps = [{"text": text, "formulas": lines} for text, lines in self._paragraphs(brief=False)]
        return self._solution.as_json() | {"steps": steps}

    @property
    def _renamed(self) -> Equations:
        """The unknowns with the variables x and y, which name their derivatives in the steps."""
        return Equations(tuple(replace(e, variables=("x", "y")[: len(e.variables)]) for e in self._equations.equations))

    def _paragraphs(self, brief: bool) -> list[tuple[str, list[str]]]:
        rest = [(step.text, [self._text(*formula, brief) for formula in step.formulas]) for step in self._steps]
        return [("The equations.", equations_text(self._equations).splitlines()), *rest]

    def _text(self, left: Expression, right: Expression | Value, brief: bool) -> str:
        name = expression_text(left, self._renamed)
        if not isinstance(right, Value):
            formula = f"{name} = {expression_text(right, self._renamed)}"
            return _TOO_LONG if brief and len(formula) > LONGEST_ON_SCREEN else formula
        if form := _form(right):
            return f"{name} = {closed_form_text(form)}"
        root = f"\n  a root F of {collected_text(right.exact.polynomial, brief)}" if right.exact else ""
        return f"{name} = {series_text(right.terms.truncate)}{root}"

    def _latex(self, left: Expression, right: Expression | Value, brief: bool) -> list[str]:
        if not isinstance(right, Value):
            too_long = self._text(left, right, brief) == _TOO_LONG
            return prose(_TOO_LONG) if too_long else formula_lines(left, right, self._renamed)
        name = expression_latex(left, self._renamed)
        if form := _form(right):
            return closed_form_latex(form, name)
        lines = [f"{name} = {series_text(right.terms.truncate, 'latex')}"]
        if right.exact:
            first, *rest = collected_latex(right.exact.polynomial, brief)
            lines += [rf"\quad \text{{a root }} F \text{{ of }} {first}", *rest]
        return lines


def _form(value: Value) -> ClosedForm | None:
    return closed_form_of(value.exact) if value.exact else None
