"""A typed formula with the branch that it means, as the problem of a certificate."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from gf.algebra.numbers import Term, to_fmpq
from gf.expansion.formulas.fixed_point import Start
from gf.expansion.formulas.terms import Branch
from gf.plain.budget import Budget
from gf.plain.equations import terms_of_formula
from gf.problems.formula import Formula
from gf.record import record
from gf.syntax.formulas.parser import parse_formula, signatures_in, with_wanted
from gf.syntax.formulas.printer import formula_text
from gf.syntax.trees.wanted import marks_of
from kernel.proof.fields import as_typed, damaged, field, optional, read_terms, strings


@record
class TypedFormula:
    """The terms of the formula, on the one solution whose unknowns start as `branch` says.

    With --series, `formula` has that series as the one wanted.
    """

    formula: Formula
    branch: Start
    series: str | None = None

    def expansion(self) -> Branch:
        return Branch.starting(self.formula, self.branch)

    def coefficients(self, n: int) -> list[Term]:
        """Those of x^0, ..., x^n, before any factor n!. Raises InputError unless the relations force each."""
        return self.expansion().coefficients(n)

    def first_terms(self, most: int, seconds: float) -> list[Term]:
        return self.expansion().affordable(most, seconds)

    @property
    def letters(self) -> tuple[str, ...]:
        return (self.formula.variable, *marks_of(self.formula))

    def subject(self) -> TypedFormula:
        return self

    def text(self) -> str:
        signatures = signatures_in(self.formula)
        lines = [formula_text(self.formula)]
        for name, terms in self.branch.items():
            if terms and name in signatures:
                shown = (_term_text(term, (*signatures[name], "y")[1]) for term in terms)
                lines.append(f"# the solution in which the coefficients of {name} start {', '.join(shown)}, ...")
        return "\n".join(lines)

    def plain_terms(self, budget: Budget) -> Iterator[Any]:
        return terms_of_formula(self.formula, self.branch, budget)

    def as_json(self) -> dict[str, Any]:
        branch = {name: [" ".join(map(str, term)) for term in terms] for name, terms in self.branch.items()}
        formula, series = self.formula, self.series
        text = as_typed(formula.typed, formula, lambda text: _parsed(text, series), lambda: formula_text(formula))
        return {"kind": "formula", "text": text, "series": series, "branch": branch}


def read(data: Mapping[str, Any]) -> TypedFormula:
    series = optional(data, "series", str)
    formula = _parsed(field(data, "text", str), series)
    branch = {
        name: tuple(tuple(map(to_fmpq, read_terms(term.split()))) for term in strings(terms))
        for name, terms in field(data, "branch", Mapping).items()
    }
    signatures = signatures_in(formula)
    for name, terms in branch.items():
        is_radical = formula.catalytic and name not in signatures and re.fullmatch("S[0-9]*", name)  # Of `fixed_point`.
        variables = signatures.get(name, ())
        if not (variables or is_radical) or len(variables) == 1 and any(len(term) > 1 for term in terms):
            raise damaged("the branch does not fit the unknowns")
    return TypedFormula(formula, branch, series)


def _parsed(text: str, series: str | None) -> Formula:
    formula = replace(parse_formula(text, "the certificate's problem"), typed=text)
    return formula if series is None else with_wanted(formula, series)


def _term_text(term: tuple, variable: str) -> str:
    return " + ".join(f"{c}*{variable}^{i}" if i else str(c) for i, c in enumerate(term) if c) or "0"
