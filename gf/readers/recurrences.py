"""Whether a text is a recurrence, and not an equation or a formula that looks like one."""

from __future__ import annotations

import re

from gf.errors import InputError, Location
from gf.problems.equations import Equations
from gf.problems.recurrence import RecurrenceProblem
from gf.progress import remark
from gf.readers.series import is_polynomial
from gf.syntax.equations.parser import parse_equations
from gf.syntax.grammar.vocabulary import ENTRY
from gf.syntax.recurrences.clauses import bare, letters
from gf.syntax.recurrences.parser import parse_recurrence

_SERIES_VARIABLE = re.compile(r"(?<![^\W\d])(?<![\\.'])[xyztq](?![^\W\d]|[(\[_])")
_ARRAY = re.compile(r"\b(\w+)[(\[]\s*n\s*,\s*\w\s*[)\]]\s*=.*\b\1[(\[]\s*n\s*-\s*\d")
_OEIS_DATA = re.compile(r"^%[STU]\s", re.MULTILINE)


def read_recurrence(text: str, name: str | None = None) -> RecurrenceProblem | None:
    """None if the text is no recurrence. Raises InputError if it is one that cannot be read."""
    if "=" not in text or _OEIS_DATA.search(text):
        return None
    plain = bare(text)
    if _ARRAY.search(plain[:2000]):
        remedy = "Give a succession rule, or an equation for the generating function."
        raise InputError("a recurrence with two indices is not read", remedy, Location(1, 1, name))
    names = letters(plain)
    if names is None or names.index not in "nNkmij" or _SERIES_VARIABLE.search(plain):
        return None
    if not names.shifted and names.index != "n":
        return None
    # These may also be equations for a series: C(n) = 1 + n*C(n)^2, and F(n,k) = 1 + n(k+1)F(n,k).
    is_variable = re.search(rf"(?<!\w){names.name}\s*,", plain)
    if (is_variable or not names.shifted) and (system := _equations(text)):
        is_equation_file = (name or "").lower().removesuffix(".txt").endswith(".eq")
        if is_variable:
            return None
        may_round = re.search(r"=.*\[.*/", plain[:2000])
        is_term = names.name.islower() and (may_round or _is_polynomial(system)) or ENTRY.fullmatch(names.name)
        if is_equation_file or not is_term:
            remark(f"n is read as the variable of a series; if {names.name}(n) is a term, add 'for n >= 0'")
            return None
        remark(f"{names.name}(n) is read as a term; for a series, write x in place of n")
    return recurrence_with_notes(text, name)


def recurrence_with_notes(text: str, name: str | None = None) -> RecurrenceProblem:
    """A text that is known to be a recurrence, with a remark on each choice in reading it."""
    problem = parse_recurrence(text, name)
    for note in problem.notes[:5]:
        remark(note)
    return problem


def _equations(text: str) -> Equations | None:
    try:
        return parse_equations(text)
    except InputError:
        return None


def _is_polynomial(system: Equations) -> bool:
    """Such as a(n) = n*(n+1)/2, which nobody asks about as a series."""
    return len(system.equations) == 1 and is_polynomial(system.equations[0].right)
