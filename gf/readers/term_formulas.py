"""Whether a text is a formula for a(n). One that is a linear recurrence, or a series, stays that."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from gf.errors import InputError
from gf.lazy import lazy
from gf.problems.expression import Binary, Function, Hypergeometric, Iterated
from gf.problems.traversal import names_in, walk
from gf.progress import reading_remarks, remark

if TYPE_CHECKING:
    from gf.problems.term_formula import TermFormula
    from gf.syntax.sequences import parser
else:
    parser = lazy("gf.syntax.sequences.parser")

Other = TypeVar("Other")

# These are compiled when they are first used.
_TERM = r"(?:[^\W\d]|A[0-9]{6}(?=\()) ?(?:[(\[]|_[({]?) ?[\d*+ ]*[nNkmij](?:_?\b|_Integer)[-+\d ]*[)\]}]?"
_DEFINED = rf"{_TERM}[^;]{{0,200}}?=|:= *\(?[a-z]\)? *->"
_PROGRAM = r"\[n_(?:Integer)?\] *:?=|:= *\(?n\)? *->"  # Its n is an index, also in a polynomial.
_OWN_N = r"(?<![A-Za-z])n(?![A-Za-z])"
_BOUND_N = r"(?i:sum|prod\w*|add|mul|∑|∏)\W{0,3}_?\W{0,3}n ?(?:>|=|≥|\\ge| in )|, ?\{?n ?(?:=|, ?\d)"
_OF_SERIES = r"(?<![^\W\d])[^\W\d]\w*'* ?\( ?[xzqt] ?[,)][^=;]{0,20}="


def read_or_else(text: str, name: str | None, read_other: Callable[[], Other]) -> Other | TermFormula:
    """`read_other` reads the text as a linear recurrence or as a series. Where both fail, the later fault is named."""
    remarks: list[str] = []
    try:
        with reading_remarks(remarks.append):
            other = read_other()
    except InputError as first:
        if not _may_be_formula(text):
            raise
        try:
            return formula_with_notes(text, name)
        except InputError as second:
            raise (first if _place(second) < _place(first) else second) from None
    variable = getattr(other, "variable", "x")
    is_program = variable == "n" and re.search(_PROGRAM, text[:4000])
    if (is_program or variable in ("n", "k", "m", "i", "j") and _has_index(other)) and _may_be_formula(text):
        return formula_with_notes(text, name)
    for note in remarks:
        remark(note)
    return other


def formula_with_notes(text: str, name: str | None = None) -> TermFormula:
    """A text that is known to be a formula for a(n), with a remark on each choice in reading it."""
    problem = parser.parse_term_formula(text, name)
    for note in problem.notes[:5]:
        remark(note)
    return problem


def _may_be_formula(text: str) -> bool:
    """Whether it defines a term, or has an n that is no index of a series."""
    head = text[:4000]
    if re.search(_DEFINED, head):
        return not re.match(rf"[^=]*?{_OF_SERIES}", head)
    is_table = re.match(r"\s*(?:Table\[|seq\()", head)
    return bool(is_table or re.search(_OWN_N, head) and not re.search(f"{_BOUND_N}|{_OF_SERIES}", head))


def _has_index(formula: Any) -> bool:
    """Whether the variable of what was read as a series stands where only an integer can."""
    for node in (part for tree in (formula.wanted, *(r.right for r in formula.relations)) for part in walk(tree)):
        match node:
            case Iterated(_, _, first, last, _):
                parts = [end for end in (first, last) if end]
            case Hypergeometric(upper, lower, _):
                parts = [*upper, *lower]
            case Function("binomial" | "mod" | "gcd" | "Stirling1" | "Stirling2", arguments):
                parts = [*arguments]
            case Binary("^", base, exponent) if formula.variable == "n" or formula.variable not in names_in(base):
                parts = [exponent]
            case _:
                continue
        if any(formula.variable in names_in(part) for part in parts):
            return True
    return False


def _place(error: InputError) -> tuple[float, int]:
    return (error.location.line, error.location.column) if error.location else (float("inf"), 0)
