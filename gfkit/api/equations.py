"""The functional equations of a rule, or of a built-in class of inversion sequences."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from gf.equations import Equations
from gf.errors import InputError, OutOfReach, Status
from gf.rule import Rule
from gf.syntax.latex import equations_latex
from gf.syntax.printer import equations_text
from gf.terms import Terms
from gfkit.deadline import run_within
from gfkit.results import Result
from gfkit.sources import SourceLike, as_source
from kernel.derivation import derive


def equations(source: SourceLike, *, timeout: float | None = None) -> Equations:
    """Functional equations that hold at every level. `str` of them is an .eq file, and they are a source themselves.

    Raises `OutOfReach`, with the reason, where the sums of a rule have no closed form.

    >>> print(equations("axiom (0) \\n (k) -> (k+1) \\n (k) -> (k-1) if k > 0 \\n count (0)"))
    # A(x,y) is the sum of x^level * y^k over the nodes (k).
    # F(x) is the sum of x^level over the nodes that count.
    A(x,y) = 1 + x/y*((1 + y^2)*A(x,y) - A(x,0))
    F(x) = A(x,0)
    """
    given = as_source(source)
    if isinstance(given, Terms):
        raise InputError("a list of terms has no equations to derive", "Use guess to fit an equation to the terms.")
    problem = given if isinstance(given, Rule | Equations) else given.problem
    if problem is None:
        raise OutOfReach(f"no succession rule and no system of equations is built in for {given}")
    return run_within(timeout, _equations_of, problem)


def _equations_of(problem: Rule | Equations) -> Equations:
    return derive(problem) if isinstance(problem, Rule) else problem


@dataclass(frozen=True)
class EquationsReport(Result):
    """Equations as the command prints them. They are never abridged, since the output is a file to be read back."""

    system: Equations
    status: Status = "proved"

    def as_text(self, brief: bool = False) -> str:
        return equations_text(self.system)

    def as_latex(self, brief: bool = False) -> str:
        return equations_latex(self.system)

    def as_json(self) -> dict[str, Any]:
        lines = equations_text(replace(self.system, notes=())).replace("\n    ", " ").replace("^", "**").splitlines()
        return {
            "status": self.status,
            "equations": lines,
            "notes": list(self.system.notes),
            "catalytic_variables": max(len(equation.variables) for equation in self.system.equations) - 1,
        }
