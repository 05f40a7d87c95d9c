"""The words that say which series F is, wherever a result is about another than its problem plainly names."""

from __future__ import annotations

from flint import fmpz_mpoly

from gf.syntax.grammar.tokens import plain_lines
from kernel.proof.chain import Statement


def series_meant(statement: Statement, series: str | None = None) -> str | None:
    """`series` is a tidier text for that of the statement."""
    read = " ".join(line for _, line in plain_lines(series or statement.series or ""))  # A comment could hide a line.
    text = " ".join("".join(c if c.isprintable() else " " for c in read).split())
    if (formula := getattr(statement, "formula", None)) and formula.exponential:
        return f"F = sum of a(n) x^n, where a(n)/n! are the coefficients of {text or 'the formula'}"
    return f"F = {text}" if text else None


def letters_meant(statement: Statement, polynomial: fmpz_mpoly) -> tuple[str, ...]:
    """The user's letters for the size and the marks of a polynomial with marks. Otherwise none."""
    own = polynomial.context().names()[:-1]
    letters = getattr(statement, "letters", own) if len(own) > 1 else ()
    return tuple(own if "F" in letters else letters)
