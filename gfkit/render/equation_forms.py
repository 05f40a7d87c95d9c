"""Rational functions, recurrences and differential equations as text, LaTeX, Python and SymPy.

An equation is a sum of polynomial coefficients times unknowns: a(n + i), or products of derivatives of F(x).
"""

from __future__ import annotations

import re
from math import prod
from typing import TYPE_CHECKING, Literal

from flint import fmpz_mpoly, fmpz_poly

from gf.algebra.operators import DifferentialEquation, Recurrence
from gf.algebra.polynomial import coefficients_in_f, polynomial_text, ring
from gf.holonomic.nonlinear import NonlinearEquation
from gf.lazy import lazy
from gf.record import record
from gfkit.render.formulas import LATEX_WIDTH, LONGEST_ON_SCREEN, collected_latex, collected_text, to_sympy

if TYPE_CHECKING:
    import sympy
else:
    sympy = lazy("sympy")

Style = Literal["text", "latex", "python"]
Unknowns = tuple[tuple[int, int], ...]  # A shift or the order of a derivative, and its exponent.

_FACTORED_UP_TO = 120  # Degree.


@record
class EquationForm:
    variable: Literal["n", "x"]
    summands: tuple[tuple[fmpz_poly, Unknowns], ...]  # The highest comes first.

    @classmethod
    def of_recurrence(cls, recurrence: Recurrence, lowest: int = 0) -> EquationForm:
        """Its first coefficient is that of a(n + lowest)."""
        return cls("n", tuple((c, ((i, 1),)) for i, c in enumerate(recurrence.coefficients, lowest) if c)[::-1])

    @classmethod
    def of_linear(cls, equation: DifferentialEquation) -> EquationForm:
        return cls("x", tuple((c, ((k, 1),)) for k, c in enumerate(equation.in_derivatives()) if c)[::-1])

    @classmethod
    def of_derivatives(cls, equation: NonlinearEquation) -> EquationForm:
        rows: dict[tuple[int, ...], fmpz_poly] = {}
        for (i, *powers), c in equation.polynomial.terms():
            rows[tuple(powers)] = rows.get(tuple(powers), 0) + fmpz_poly([c]).left_shift(i)
        ordered = sorted(rows, key=lambda powers: powers[::-1], reverse=True)
        return cls("x", tuple((rows[p], tuple((k, int(e)) for k, e in enumerate(p) if e)) for p in ordered))

    def text(self, brief: bool = False) -> str:
        """One line, or one line for each summand where that would be long."""
        if brief and self._is_large():
            return f"<{self._summary()}>"
        parts = self._parts("text")
        return (" " if sum(map(len, parts)) <= 100 else "\n  ").join(parts)

    def python(self) -> str:
        return " ".join(self._parts("python"))

    def latex(self, brief: bool = False, after: str = "") -> list[str]:
        """Lines for `gfkit.render.typesetting.display`."""
        if brief and self._is_large():
            return [rf"\langle\text{{{self._summary()}}}\rangle{after}"]
        lines = [""]
        for part in self._parts("latex"):
            # A summand is broken only if it is longer than a line, and never inside a(n+1).
            for piece in [part] if _width(part) <= LATEX_WIDTH else re.split(r" (?=[-+] )", part):
                if lines[-1] and _width(lines[-1] + piece) > LATEX_WIDTH:
                    lines.append("")
                lines[-1] += " " + piece
        lines[-1] += after
        return [lines[0].strip(), *(r"\quad {}" + line for line in lines[1:])]

    def expression(self) -> sympy.Expr:
        variable = sympy.Symbol(self.variable)

        def unknown(k: int) -> sympy.Expr:
            if self.variable == "n":
                return sympy.Function("a")(variable + k)
            return sympy.Derivative(sympy.Function("F")(variable), (variable, k))

        return sympy.Add(
            *(
                to_sympy(in_variable(c, self.variable)) * prod(unknown(k) ** e for k, e in unknowns)
                for c, unknowns in self.summands
            )
        )

    def _parts(self, style: Style) -> list[str]:
        parts: list[str] = []
        for coefficient, unknowns in self.summands:
            negative = coefficient.leading_coefficient() < 0
            factors = self._factors(-coefficient if negative else coefficient, style)
            factors += [power(self._unknown(k, style), e, style) for k, e in unknowns]
            sign = ("- " if negative else "+ ") if parts else "-" * negative
            parts.append(sign + ((r"\," if style == "latex" else "*").join(factors) or "1"))
        return parts

    def _factors(self, coefficient: fmpz_poly, style: Style) -> list[str]:
        content, factors = coefficient.factor() if coefficient.degree() <= _FACTORED_UP_TO else (1, [(coefficient, 1)])
        texts = [str(content)] if content != 1 else []
        for factor, exponent in sorted(factors, key=lambda pair: (pair[0].degree(), pair[0].coeffs()[::-1])):
            text = univariate_text(factor, self.variable, style)
            texts.append(power(text if text == self.variable else f"({text})", exponent, style))
        return texts

    def _unknown(self, k: int, style: Style) -> str:
        if self.variable == "n":
            return "a(n)" if k == 0 else f"a(n{k:+})"
        if style == "python" and k:
            return "Derivative(F(x), x)" if k == 1 else f"Derivative(F(x), (x, {k}))"
        return "F" + ("'" * k if k < 4 else f"^{{({k})}}" if style == "latex" else f"^({k})") + "(x)"

    def _heights(self) -> list[int]:
        return [c.bit_length() for coefficient, _ in self.summands for c in coefficient.coeffs() if c]

    def _is_large(self) -> bool:
        return sum(6 + 0.302 * bits for bits in self._heights()) > LONGEST_ON_SCREEN

    def _summary(self) -> str:
        order = max(k for _, unknowns in self.summands for k, _ in unknowns)
        degree = max(c.degree() for c, _ in self.summands)
        digits = len(str(max(abs(c) for coefficient, _ in self.summands for c in coefficient.coeffs())))
        return (
            f"order {order}, degree {degree} in {self.variable}; {len(self._heights())} terms of up to {digits} digits"
        )


def fraction(polynomial: fmpz_mpoly, style: Style) -> str:
    """The root of a polynomial of degree 1 in F, in rising powers of x."""
    top, bottom = coefficients_in_f(polynomial)
    sign = 1 if next(c for c in bottom.coeffs() if c) > 0 else -1
    above, below = _rising(-sign * top, style), _rising(sign * bottom, style)
    if below == "1":
        return above
    if style == "latex":
        return rf"\frac{{{above}}}{{{below}}}"
    return (f"({above})" if " " in above else above) + "/" + (f"({below})" if re.search("[ *]", below) else below)


def _rising(polynomial: fmpz_poly, style: Style) -> str:
    text = ""
    for i, c in enumerate(polynomial.coeffs()):
        if c:
            factors = [str(abs(c))] * (abs(c) != 1 or i == 0) + [power("x", i, style)] * (i > 0)
            text += (" - " if c < 0 else " + ") if text else "-" * (c < 0)
            text += (" " if style == "latex" else "*").join(factors)
    return text


def univariate_text(polynomial: fmpz_poly, variable: str, style: Style) -> str:
    named = in_variable(polynomial, variable)
    if style == "latex":
        return " ".join(collected_latex(named)).replace(r" \quad {}", "")
    return polynomial_text(named) if style == "python" else collected_text(named)


def in_variable(polynomial: fmpz_poly, variable: str) -> fmpz_mpoly:
    return ring(variable).from_dict({(i,): c for i, c in enumerate(polynomial.coeffs()) if c})


def power(base: str, exponent: int, style: Style) -> str:
    if exponent == 1:
        return base
    return base + {"text": f"^{exponent}", "latex": f"^{{{exponent}}}", "python": f"**{exponent}"}[style]


def _width(latex: str) -> int:
    return len(re.sub(r"\\,|[ {}^]", "", latex)) + 2 * len(re.findall("[-+]", latex))
