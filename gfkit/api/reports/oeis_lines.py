"""Results as the formula lines of an OEIS entry. Estimates give none, and a conjecture says that it is one."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import fmpz_poly

from gf.algebra.operators import Recurrence
from gf.lazy import lazy
from gfkit.render.asymptotic_text import decimal_text
from gfkit.render.equation_forms import EquationForm
from gfkit.render.formulas import collected_text, is_large
from gfkit.render.radicals import closed_form_text
from gfkit.render.recurrences import RecurrenceDisplay

if TYPE_CHECKING:
    from gf.syntax.sequences import printer
    from gfkit.api.asymptotic_result import Asymptotics
    from gfkit.api.recurrence import RecurrenceResult
    from gfkit.api.solve import Solution
else:
    printer = lazy("gf.syntax.sequences.printer")

LONGEST_LINE = 2000
_DECIMAL = r"-?\d+\.\d+[1-9]"  # Its last digit is rounded, and those before it are right.


def oeis_lines(results: Mapping[str, Any]) -> list[str]:
    """`results` are under the names of their commands."""
    found = {name: result for name, result in results.items() if result.status in ("proved", "conjectured")}
    lines: dict[str, list[str]] = {}
    if "solve" in found:
        lines["solve"] = list(_series(found["solve"]))
    if "recurrence" in found:
        lines["recurrence"] = list(_recurrence(found["recurrence"]))
    if "asymptotics" in found:
        lines["asymptotics"] = list(_growth(found["asymptotics"]))
    return [
        "Conjecture: " * (found[name].status == "conjectured")
        + " ".join(line.split())
        + "." * (not line.endswith("..."))
        for name in lines
        for line in lines[name]
        if len(line) <= LONGEST_LINE
    ]


def _series(solution: Solution) -> Iterator[str]:
    if solution.algebraic is None or is_large(solution.algebraic.polynomial):
        return
    if form := solution._shown_form(brief=True):
        yield f"G.f.: {closed_form_text(form)}"
    else:
        yield f"G.f. A(x) satisfies {collected_text(solution.algebraic.polynomial).replace('F', 'A(x)')} = 0"


def _recurrence(result: RecurrenceResult) -> Iterator[str]:
    if result._formula:
        yield f"a(n) = {printer.tree_text(result._formula.tree)} for n >= {result.formula_from}"
    if isinstance(result._shown, RecurrenceDisplay) and (order := result._shown.recurrence.order):
        *lower, leading = (c(fmpz_poly([-order, 1])) for c in result._shown.recurrence.coefficients)
        left = EquationForm("n", ((leading, ((0, 1),)),)).text()
        right = EquationForm.of_recurrence(Recurrence(tuple(-c for c in lower)), -order).text() or "0"
        opening = "D-finite with recurrence: " * (result._shown.recurrence.degree > 0)
        yield f"{opening}{left} = {right} for n >= {result._shown.valid_from + order}"


def _growth(result: Asymptotics) -> Iterator[str]:
    """Only the plain form c * d^n * n^alpha, perhaps times a power of n!."""
    form, power = result.scaled or result, result.factorial_power
    is_plain = form.period == 1 and not form.stretches and not form.log_power and not form.exponent_imaginary
    if not is_plain or form.growth is None or not isinstance(form.exponent, int | Fraction) or not any(form.constants):
        return
    named: list[str] = []

    def number(name: str, exact: object, decimal: str) -> str:
        if exact is None:
            named.append(f"{name} = {decimal[:-1] + '...' if re.fullmatch(_DECIMAL, decimal) else decimal}")
        return (
            name if exact is None else re.sub(r"\bpi\b", "Pi", str(exact).replace("**", "^").replace("gamma", "Gamma"))
        )

    polynomial = form._form.growth_minpoly
    rate = Fraction(-polynomial[0], polynomial[1]) if polynomial and len(polynomial) == 2 else None
    base = number("d", rate, decimal_text(form.growth))
    constant = number("c", next(iter(form.closed_forms), None), decimal_text(form.constants[0]))
    factors = [f"({constant})" if re.search(" [-+] ", constant) else constant] * (constant != "1")
    factors += [f"({base})^n" if "/" in base else f"{base}^n"] * (base != "1")
    factors += [_power("n!", power)] if power else []
    text = " * ".join(factors) or "1"
    if form.exponent:
        text += f" {'*' if form.exponent > 0 else '/'} {_power('n', abs(form.exponent))}"
    yield f"a(n) ~ {text.removeprefix('1 * ')}" + f", where {' and '.join(named)}" * bool(named)


def _power(base: str, exponent: object) -> str:
    return base if exponent == 1 else f"{base}^{exponent}" if str(exponent).isdecimal() else f"{base}^({exponent})"
