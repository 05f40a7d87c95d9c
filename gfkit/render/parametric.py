"""A recurrence whose coefficients and terms have parameters, as `recurrence` and `check` show it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from math import lcm
from typing import TYPE_CHECKING, Any

from flint import fmpq_mpoly, fmpz_mpoly

from gf.algebra.polynomial import polynomial_text, ring
from gf.algebra.ratio import Ratio, with_integers
from gf.record import record
from gf.syntax.printing.latex import name_latex
from gfkit.render.equation_forms import EquationForm, Style, power
from gfkit.render.formulas import to_sympy
from gfkit.render.typesetting import prose

if TYPE_CHECKING:
    import sympy

    from kernel.proof.links.parametric import ParametricSequence

SHOWN_TERMS, _LONGEST_TERMS = 5, 200  # And the characters that those may take which are not needed.


@record
class ParametricDisplay:
    """The polynomials are in n, an unused k, and these `names`. The first `needed` terms start it."""

    polynomials: Sequence[fmpq_mpoly]
    names: tuple[str, ...]
    valid_from: int
    terms: Sequence[Ratio] = ()
    needed: int = 0

    @classmethod
    def of(cls, sequence: ParametricSequence, names: tuple[str, ...]) -> ParametricDisplay:
        terms = sequence.terms(max(SHOWN_TERMS, len(sequence.values)) - 1)
        return cls(sequence.recurrence, names, sequence.start, terms, len(sequence.values))

    def coefficients(self) -> list[sympy.Expr]:
        return list(map(to_sympy, self._integral()))

    def lines(self, brief: bool) -> list[str]:
        return [f"recurrence: {self._form().text(brief)} = 0 for n >= {self.valid_from}", *self._terms(brief)]

    def latex(self, brief: bool) -> list[str]:
        terms = (line for text in self._terms(brief) for line in prose(text))
        return [*self._form().latex(brief, " = 0"), rf"\qquad \text{{for }} n \ge {self.valid_from}", *terms]

    def fields(self) -> dict[str, Any]:
        return {
            "recurrence": [_text(c, "python") for c in self._integral()],
            "valid_from": self.valid_from,
            "differential_equation": None,
            "terms": [_ratio_text(term, "python") for term in self.terms],
            "parameters": list(self.names),
        }

    def _integral(self) -> list[fmpz_mpoly]:
        scale, integers = lcm(*(int(c.q) for p in self.polynomials for c in p.coeffs())), ring("n", *self.names)
        scale *= -1 if self.polynomials[-1].leading_coefficient() < 0 else 1
        return [
            integers.from_dict({(e[0], *e[2:]): (c * scale).p for e, c in polynomial.terms()})
            for polynomial in self.polynomials
        ]

    def _form(self) -> EquationForm:
        summands: Any = tuple((c, ((i, 1),)) for i, c in enumerate(self._integral()) if c)
        return _Form("n", summands[::-1])

    def _terms(self, brief: bool) -> list[str]:
        listed = ""
        for index, term in enumerate(self.terms):
            if len(longer := f"{listed}{_ratio_text(term, 'text')}, ") > _LONGEST_TERMS and (
                brief or index >= self.needed
            ):
                break
            listed = longer
        return [f"terms: {listed}..."] * bool(listed)


class _Form(EquationForm):
    """Its coefficients are in several variables."""

    def _factors(self, coefficient: Any, style: Style) -> list[str]:
        return _factor_texts(coefficient, style)

    def _summary(self) -> str:
        return f"order {self.summands[0][1][0][0]}, with {len(self._heights())} terms"


def _factor_texts(polynomial: fmpz_mpoly, style: Style) -> list[str]:
    content, factors = polynomial.factor()
    factors.sort(key=lambda pair: (len(pair[0]) > 1, pair[0].total_degree(), len(pair[0]), str(pair[0])))
    texts = (power(f"({_text(f, style)})" if len(f) > 1 else _text(f, style), e, style) for f, e in factors)
    return [*[str(content)] * (content != 1), *texts]


def _text(polynomial: fmpz_mpoly, style: Style) -> str:
    """By falling powers of the first variable."""
    names = polynomial.context().names()[::-1]
    turned = polynomial.project_to_context(ring(*names))
    text = polynomial_text(turned, list(map(name_latex, names)) if style == "latex" else names)
    if style == "latex":
        return re.sub(r"\*\*(\d+)", r"^{\1}", text).replace("*", " ")
    return text if style == "python" else text.replace("**", "^")


def _ratio_text(term: Ratio, style: Style) -> str:
    above, below = (_text(part, style) for part in with_integers(term))
    if below == "1":
        return above
    return (f"({above})" if " " in above else above) + "/" + (f"({below})" if re.search("[ *]", below) else below)
