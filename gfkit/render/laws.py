"""A table by size and marks, its moments and its limit law, as lines of text and of LaTeX."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import floor, log10
from typing import TYPE_CHECKING, Any

from asymptotics.laws.law import DISCRETE, SHIFTED, Law, Leading
from asymptotics.laws.table import Limit
from gf.algebra.numbers import Term, term_text
from gf.lazy import lazy
from gfkit.render.asymptotic_text import (
    LONGEST_CLOSED_FORM,
    Line,
    closed_form,
    decimal_text,
    error_text,
    round_to,
    sentence,
)
from gfkit.render.typesetting import PROSE_WIDTH, prose, words

if TYPE_CHECKING:
    import sympy
else:
    sympy = lazy("sympy")

DIGITS = 20
ROWS_ON_SCREEN, WIDTH_ON_SCREEN = 25, 116
SHOWN_PROBABILITIES = 6
_ROW_WIDTH = 58  # In LaTeX.


def table_lines(rows: Sequence[Any], marks: Sequence[str], brief: bool) -> Iterator[Line]:
    """A row is a list of counts or, with several marks, a map from their values to counts."""
    if len(marks) == 1:
        yield sentence(f"counts by the size n, for {marks[0]} = 0, 1, 2, ...")
    else:
        yield sentence(f"counts by the size n, for each value of ({','.join(marks)})")
    width = len(str(len(rows) - 1))
    for n, row in enumerate(rows[: ROWS_ON_SCREEN if brief else None]):
        entries = map(term_text, row) if isinstance(row, list) else (_entry(*pair) for pair in row.items())
        text = ", ".join(entries) or "none"
        text = f"{text[:WIDTH_ON_SCREEN].rpartition(', ')[0]}, ..." if brief and len(text) > WIDTH_ON_SCREEN else text
        first, *others = textwrap.wrap(text, _ROW_WIDTH)
        latex = [rf"n = {n}\colon\ {words(first)}", *(rf"\qquad {words(line)}" for line in others)]
        yield Line(f"  {n:>{width}}: {text}", latex)
    if brief and len(rows) > ROWS_ON_SCREEN:
        yield sentence(f"  ... and {len(rows) - ROWS_ON_SCREEN} more rows")


def _entry(powers: tuple[int, ...], count: Term) -> str:
    return f"{term_text(count)} at ({','.join(map(str, powers))})"


def moment_table(means: Mapping[int, Fraction], variances: Mapping[int, Fraction], brief: bool) -> Iterator[Line]:
    """LaTeX has decimals for a fraction that would not fit a line."""
    sizes = list(means)[: ROWS_ON_SCREEN if brief else None]
    cells = [(str(n), term_text(means[n]), term_text(variances[n])) for n in sizes]
    if cells:
        first, second = (min(max(len(row[i]) for row in (("n", "mean"), *cells)), 40) for i in (0, 1))
        yield Line(f"  {'n':>{first}}  {'mean':<{second}}  variance", [])
        for n, (size, mean, variance) in zip(sizes, cells):
            latex = rf"n = {n}\colon\ \text{{mean }} {_short(means[n])},\ \text{{variance }} {_short(variances[n])}"
            yield Line(f"  {size:>{first}}  {mean:<{second}}  {variance}", [latex])


def _short(value: Fraction) -> str:
    return text if len(text := term_text(value)) <= 24 else rf"\approx {float(value):.10g}"


def formula_line(name: str, expression: sympy.Expr, start: int) -> Line:
    """In LaTeX, each term of a long sum has its line."""
    expression = sympy.factor(expression) if expression.is_polynomial() else expression
    terms = expression.as_ordered_terms() if len(str(expression)) > PROSE_WIDTH else [expression]
    first, *others = map(sympy.latex, terms)
    latex = [rf"\text{{{name}}} = {first}", *(rf"\quad {{}} {'+' * (term[0] != '-')} {term}" for term in others)]
    latex[-1] += rf" \quad\text{{for }} n \ge {start}"
    legend = ", where a(n) counts the objects" * expression.has(sympy.Function("a"))
    return Line(f"{name} = {_text(expression)} for n >= {start}{legend}", [*latex, *prose(legend[2:])])


def closed(leading: Leading) -> sympy.Expr | None:
    """The constant exactly, where that is short."""
    if leading.closed is None:
        return closed_form(leading.minpoly, leading.constant)
    return leading.closed if len(str(leading.closed)) <= LONGEST_CLOSED_FORM else None


def growth_line(name: str, leading: Leading) -> Line:
    """As in 'mean ~ C * n^(1/2), C = sqrt(pi) = 1.77..., proved'."""
    factors = [("n", "n", leading.exponent), ("log(n)", r"(\log n)", leading.log_power)]
    text = "".join(f" * {base}{_raised(power)}" for base, _, power in factors if power)
    latex = "".join(rf"\, {base}" + f"^{{{power}}}" * (power != 1) for _, base, power in factors if power)
    exact, digits = closed(leading), decimal_text(round_to(leading.constant, DIGITS))
    values = [] if exact is None else [(_text(exact), sympy.latex(exact))]
    if leading.error:
        error = error_text(leading.error)
        values.append((f"{digits} +/- {error}", rf"{words(digits)} \pm {words(error)}"))
    elif exact is None or not exact.is_Rational:
        values.append((digits, words(digits)))
    plain, typeset = (" = ".join(column) for column in zip(*values))
    status = rf"\quad\text{{({leading.status})}}"
    return Line(
        f"{name} ~ C{text}, C = {plain} ({leading.status})",
        [rf"\text{{{name}}} \sim C{latex}, \quad C = {typeset} {status}"],
    )


def _raised(power: int | Fraction) -> str:
    return "" if power == 1 else f"^{power}" if power > 0 and power.denominator == 1 else f"^({power})"


def law_lines(law: Law | None, mark: str, limits: Mapping[Fraction, Limit], reason: str | None) -> Iterator[Line]:
    if law is None:
        yield sentence(f"limit law: not given, since {reason}")
        return
    yield sentence(f"limit law: {law.name}, {law.status} {law.basis}" + f"; not proved, since {reason}" * bool(reason))
    if law.name in (DISCRETE, SHIFTED) and limits:
        likeliest = sorted(sorted(limits, key=lambda k: -float(limits[k].value))[:SHOWN_PROBABILITIES])
        pairs = ", ".join(f"{value}: {probability(limits[value])}" for value in likeliest)
        yield sentence(f"estimated limit probabilities of {shifted(mark, law.slope)}: {pairs}")


def shifted(mark: str, slope: Fraction) -> str:
    return mark if not slope else f"{mark} - n" if slope == 1 else f"{mark} - {slope}*n"


def probability(limit: Limit) -> str:
    """With the decimals that its error leaves, and six at most."""
    return f"{max(float(limit.value), 0.0) + 0.0:.{min(floor(-log10(limit.error + 1e-9)), 6)}f}"


def _text(expression: sympy.Expr) -> str:
    return str(expression).replace("**", "^")
