"""The derivation of a solution, as text, LaTeX or JSON."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass, replace
from typing import Any, Protocol

from gf.errors import Status
from gf.problems.equations import Equations
from gf.problems.expression import Expression
from gf.syntax.printing.latex import equations_lines, expression_latex, formula_lines
from gf.syntax.printing.text import equations_text, expression_text
from gfkit.render.formulas import LONGEST_ON_SCREEN, collected_latex, collected_text, summary
from gfkit.render.radicals import closed_form_latex, closed_form_text, series_text
from gfkit.render.results import Result
from gfkit.render.series_meant import letters_meant
from gfkit.render.typesetting import display, prose, words
from kernel.closed_form import ClosedForm, closed_form_of
from kernel.solver import Paragraph, Proof
from kernel.steps import Step, Value, proof_steps

WIDTH = 100
_TEXT_WIDTH = 60  # In LaTeX.
MOST_TERMS_IN_A_STEP = 40  # A longer polynomial is summarised on a screen, where it would bury the argument.
_TOO_LONG = "(too long for a screen)"


class Solved(Protocol):
    """The solution that the steps end in."""

    def as_text(self, brief: bool = False) -> str: ...

    def as_json(self) -> dict[str, Any]: ...

    def _latex_lines(self, brief: bool) -> list[str]: ...


@dataclass(frozen=True)
class Steps(Result):
    """The way to the equations, the kernels with their small roots, the sections, and then the solution."""

    _explanation: tuple[Paragraph, ...]
    _equations: Equations
    _steps: tuple[Step, ...]
    _solution: Solved
    status: Status = "proved"
    _letters: tuple[str, ...] = ("x", "y")

    @classmethod
    def of(cls, proof: Proof, solution: Solved) -> Steps:
        if not proof.core:
            return cls(proof.explanation, Equations(()), (), solution)
        equations, steps, letters = proof_steps(proof, letters_meant(proof.certificate.problem, proof.polynomial))
        return cls(proof.explanation, equations, tuple(steps), solution, _letters=letters)

    def _plain(self, brief: bool) -> str:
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

    def _typeset(self, brief: bool) -> str:
        return "\n".join(display(lines, at_margin=True) for lines in self._latex_paragraphs(brief))

    def _repr_latex_(self) -> str:
        # One display keeps the steps flush with each other in every viewer. Each but the first follows an empty line.
        return display([line for lines in self._latex_paragraphs(brief=True) for line in ["", *lines]][1:], whole=True)

    def _fields(self) -> dict[str, Any]:
        steps = [{"text": text, "formulas": lines} for text, lines in self._paragraphs(brief=False)]
        return self._solution.as_json() | {"steps": steps}

    @property
    def _renamed(self) -> Equations:
        """The unknowns with the variables that name their derivatives in the steps."""
        return Equations(
            tuple(replace(e, variables=self._letters[: len(e.variables)]) for e in self._equations.equations)
        )

    def _paragraphs(self, brief: bool) -> list[tuple[str, list[str]]]:
        rest = [(step.text, [self._text(*formula, brief) for formula in step.formulas]) for step in self._steps]
        system = [("The equations.", equations_text(self._equations).splitlines())] if self._steps else []
        return [*((part.text, list(part.lines)) for part in self._explanation), *system, *rest]

    def _latex_paragraphs(self, brief: bool) -> list[list[str]]:
        steps = [
            (part.text, _wrapped(part.lines) if part.latex is None else list(part.latex)) for part in self._explanation
        ]
        if self._steps:
            steps.append(("\n".join(["The equations.", *self._equations.notes]), equations_lines(self._equations)))
        for step in self._steps:
            steps.append((step.text, [line for formula in step.formulas for line in self._latex(*formula, brief)]))
        paragraphs = [
            [*prose(f"{number}. {text}"), *(rf"\quad {line}" for line in lines)]
            for number, (text, lines) in enumerate(steps, 1)
        ]
        return [*paragraphs, self._solution._latex_lines(brief)]

    def _text(self, left: Expression, right: Expression | Value, brief: bool) -> str:
        name = expression_text(left, self._renamed)
        if not isinstance(right, Value):
            formula = f"{name} = {expression_text(right, self._renamed)}"
            return _TOO_LONG if brief and len(formula) > LONGEST_ON_SCREEN else formula
        if form := _form(right):
            return f"{name} = {closed_form_text(form)}"
        if brief and (size := _size_if_long(right)):
            return f"{name} = {series_text(right.terms.truncate)}\n  {size}"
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
        if brief and (size := _size_if_long(right)):
            lines += [rf"\quad {line}" for line in prose(size)]
        elif right.exact:
            first, *rest = collected_latex(right.exact.polynomial, brief)
            opening = r"\quad \text{a root } F \text{ of }"
            lines += (
                [opening, *(rf"\quad {line}" for line in (first, *rest))]
                if len(first) > 60
                else [f"{opening} {first}", *rest]
            )
        return lines


def _wrapped(lines: tuple[str, ...]) -> list[str]:
    """Lines of text in LaTeX, each broken to fit the page, with its later parts set in."""
    rows = (textwrap.wrap(line, _TEXT_WIDTH) for line in lines)
    return [r"\qquad " * bool(place) + words(part) for row in rows for place, part in enumerate(row)]


def _size_if_long(value: Value) -> str | None:
    if value.exact and len(value.exact.polynomial) > MOST_TERMS_IN_A_STEP:
        return f"a root F of a polynomial of {summary(value.exact.polynomial)}"
    return None


def _form(value: Value) -> ClosedForm | None:
    return closed_form_of(value.exact) if value.exact else None
