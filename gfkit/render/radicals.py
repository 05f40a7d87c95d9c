"""Closed forms and first terms as text, LaTeX and SymPy: factored, and in rising powers."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Literal

from flint import fmpq_poly, fmpz, fmpz_mpoly

from gf.lazy import lazy
from gf.syntax.printing.latex import name_latex
from gfkit.render.formulas import names_of, to_sympy
from kernel.closed_form import ClosedForm, lowest_coefficient

if TYPE_CHECKING:
    import sympy
else:
    sympy = lazy("sympy")

Style = Literal["text", "python", "latex"]

WIDEST_FRACTION = 64  # Printed characters beyond which a form is spread over several lines.
LONGEST_SERIES = 80

MOST_FACTORED = 400  # The degree beyond which factors would take longer to find than the answer did.


def closed_form_text(form: ClosedForm, style: Style = "text") -> str:
    """`text` writes powers with ^, and `python` with **."""
    parts = _parts(form, style)
    top = _joined(parts)
    bottom = _product(form.denominator, style)[1]
    if bottom == ["1"]:
        return top
    if style == "latex":
        return rf"\frac{{{top}}}{{{_bare(bottom, style)}}}"
    top = f"({top})" if len(parts) > 1 else top
    return f"{top}/{bottom[0]}" if len(bottom) == 1 else f"{top}/({'*'.join(bottom)})"


def closed_form_latex(form: ClosedForm, left: str) -> list[str]:
    """Lines for `gfkit.render.typesetting.display`."""
    room = WIDEST_FRACTION - _width(left)
    if max(_width(_joined(_parts(form, "latex"))), _width("".join(_product(form.denominator, "latex")[1]))) <= room:
        return [f"{left} = {closed_form_text(form, 'latex')}"]
    if form.multiplier.is_zero() or form.plain.is_zero():
        return _in_named_parts(form, left)
    lines = []
    for top, root in ((form.plain, ""), (form.multiplier, rf" \sqrt{{{_sum(form.radicand, 'latex')}}}")):
        common = top.gcd(form.denominator)
        common *= 1 if lowest_coefficient(common) > 0 else -1
        negative, above = _product(top / common, "latex")
        below = _product(form.denominator / common, "latex")[1]
        if max(_width("".join(above)), _width("".join(below))) + _width(root) > room:
            return _in_named_parts(form, left)
        sign = "- " if negative else "+ " * bool(root)
        lines.append(rf"{sign}\frac{{{_bare(above, 'latex')}}}{{{_bare(below, 'latex')}}}{root}")
    return [f"{left} = {lines[0]}", rf"\qquad {{}} {lines[1]}"]


def _in_named_parts(form: ClosedForm, left: str) -> list[str]:
    """For a form whose polynomials are too long for a fraction."""
    rational = form.multiplier.is_zero()
    parts = {"p": form.plain} if rational else {"p": form.plain, "q": form.multiplier, r"\Delta": form.radicand}
    top = "p" if rational else r"p + q \sqrt{\Delta}"
    lines = [rf"{left} = \frac{{{top}}}{{r}}, \quad \text{{where}}"]
    for name, polynomial in (parts | {"r": form.denominator}).items():
        (negative, first), *rest = _terms(polynomial, "latex") or [(False, "0")]
        lines.append(rf"\quad {name} = {'-' * negative}{first}")
        for negative, term in rest:
            if _width(f"{lines[-1]} + {term}") > WIDEST_FRACTION:
                lines.append(r"\qquad {}")
            lines[-1] += f" {'-' if negative else '+'} {term}"
    return lines


def _width(latex: str) -> int:
    """About how many characters wide it prints. A sign takes the room of two and a half."""
    bare = re.sub(r"[{}^_ ]", "", re.sub(r"\\[A-Za-z]+", "..", latex))
    return len(bare) + 3 * sum(map(bare.count, "+-")) // 2


def closed_form_sympy(form: ClosedForm) -> sympy.Expr:
    def factored(polynomial: fmpz_mpoly) -> sympy.Expr:
        content, factors = _factors(polynomial)
        return sympy.Mul(int(content), *(to_sympy(factor) ** exponent for factor, exponent in factors))

    top = factored(form.plain) + factored(form.multiplier) * sympy.sqrt(to_sympy(form.radicand))
    return top / factored(form.denominator)


def series_text(expand: Callable[[int], fmpq_poly], style: Style = "text", shown: int = 7) -> str:
    """The first terms that are not zero, of the series whose first n terms are `expand(n)`."""
    length = 8 * shown
    series, terms = expand(length), []
    for n, c in [(n, c) for n, c in enumerate(series.coeffs()) if c][: shown + 1]:
        number = rf"\tfrac{{{abs(c.p)}}}{{{c.q}}}" if style == "latex" and c.q != 1 else str(abs(c))
        pieces = [number] * (abs(c) != 1 or n == 0) + [_power("x", n, style)] * (n > 0)
        terms.append((c < 0, _times(style).join(pieces)))
        if len(terms) > shown or len(terms) > 3 and len(_joined(terms)) > LONGEST_SERIES - 8 * (style == "latex"):
            terms.pop()
            length = n
            break
    return _joined([*terms, (False, f"O({_power('x', length, style)})")])


def _parts(form: ClosedForm, style: Style) -> list[tuple[bool, str]]:
    """The signed summands of the numerator."""
    if form.multiplier.is_zero():
        if form.plain.is_zero() or form.denominator.is_constant():
            return _terms(form.plain, style) or [(False, "0")]
        negative, factors = _product(form.plain, style)
        return _terms(form.plain, style) if _is_lone_sum(factors) else [(negative, _times(style).join(factors))]
    negative, factors = _product(form.multiplier, style)
    radicand = _sum(form.radicand, style)
    root = rf"\sqrt{{{radicand}}}" if style == "latex" else f"sqrt({radicand})"
    radical = (negative, _times(style).join([*(factor for factor in factors if factor != "1"), root]))
    plain = _terms(form.plain, style)
    if plain:
        sign, pieces = _product(form.plain, style)
        product = _times(style).join(pieces)
        plain = [(sign, product)] if len(product) < len(_joined(plain)) else plain
    return [*plain, radical] if plain and not plain[0][0] or negative else [radical, *plain]


def _factors(polynomial: fmpz_mpoly) -> tuple[fmpz, list[tuple[fmpz_mpoly, int]]]:
    content, factors = (
        polynomial.factor() if polynomial.total_degree() <= MOST_FACTORED else polynomial.factor_squarefree()
    )
    oriented = []
    for factor, exponent in factors:
        sign = 1 if lowest_coefficient(factor) > 0 else -1
        content *= sign**exponent
        oriented.append((factor * sign, int(exponent)))
    return content, sorted(oriented, key=lambda pair: (len(pair[0]) > 1, pair[0].total_degree(), str(pair[0])))


def _product(polynomial: fmpz_mpoly, style: Style) -> tuple[bool, list[str]]:
    content, factors = _factors(polynomial)
    pieces = [
        _power(_sum(factor, style) if len(factor) == 1 else f"({_sum(factor, style)})", exponent, style)
        for factor, exponent in factors
    ]
    return content < 0, [str(abs(content)), *pieces] if abs(content) != 1 or not pieces else pieces


def _terms(polynomial: fmpz_mpoly, style: Style) -> list[tuple[bool, str]]:
    terms, names = [], [name_latex(name) if style == "latex" else name for name in names_of(polynomial)]
    for powers, c in reversed(list(polynomial.terms())):
        pieces = [_power(name, power, style) for name, power in zip(names, powers) if power]
        terms.append((c < 0, _times(style).join([str(abs(c)), *pieces] if abs(c) != 1 or not pieces else pieces)))
    return terms


def _sum(polynomial: fmpz_mpoly, style: Style) -> str:
    return _joined(_terms(polynomial, style))


def _joined(terms: list[tuple[bool, str]]) -> str:
    (negative, first), *rest = terms
    return " ".join(["-" * negative + first, *(f"{'-' if sign else '+'} {term}" for sign, term in rest)])


def _bare(factors: list[str], style: Style) -> str:
    """A product, without the brackets of a lone factor."""
    return factors[0][1:-1] if _is_lone_sum(factors) else _times(style).join(factors)


def _is_lone_sum(factors: list[str]) -> bool:
    return len(factors) == 1 and factors[0].endswith(")")


def _power(base: str, exponent: int, style: Style) -> str:
    if exponent == 1:
        return base
    return f"{base}^{{{exponent}}}" if style == "latex" else f"{base}{'^' if style == 'text' else '**'}{exponent}"


def _times(style: Style) -> str:
    return " " if style == "latex" else "*"
