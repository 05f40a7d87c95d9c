"""A file or a text to the problem that it states. An extension says which kind that is, or else the content does.

Each kind of reader is loaded only when a text may be for it.
"""

from __future__ import annotations

import os
import re
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Literal

from gf import limits
from gf.errors import InputError, LimitError, Location
from gf.lazy import lazy
from gf.problems.terms import Terms
from gf.readers import grammars, paths
from gf.readers.decoding import decode
from gf.readers.term_formulas import read_or_else
from gf.syntax.grammar.tokens import plain_lines, quoted

if TYPE_CHECKING:
    from gf.problems.avoidance import Avoidance
    from gf.problems.equations import Equations
    from gf.problems.formula import Formula
    from gf.problems.grammar import Grammar
    from gf.problems.paths import Paths, Quadrant
    from gf.problems.recurrence import RecurrenceProblem
    from gf.problems.rule import Rule
    from gf.problems.term_formula import TermFormula

    Objects = Avoidance | Paths | Quadrant | Grammar
    Problem = Rule | Equations | Formula | RecurrenceProblem | TermFormula | Objects | Terms
    from gf.readers import classes, recurrences, rules, series, truncated
    from gf.readers import terms as term_lists
else:
    classes = lazy("gf.readers.classes")
    recurrences = lazy("gf.readers.recurrences")
    rules = lazy("gf.readers.rules")
    series = lazy("gf.readers.series")
    term_lists = lazy("gf.readers.terms")
    truncated = lazy("gf.readers.truncated")

Kind = Literal["rule", "series", "terms"]

_EXTENSIONS: dict[str, Kind] = {".rule": "rule", ".eq": "series", ".csv": "terms", ".tsv": "terms"}
_DECIDING_LINES = 50

# These are compiled when they are first used.
_OEIS_TERMS = r"%[STUVWXOI]\s"
_NUMBERS = r"""[\s\d,;|"'.…/+\-\[\]{}()]*"""
_ARROW = r"(?:[-~=]>|→|\\(?:to|leadsto|mapsto|\w*rightarrow|rightsquigarrow|overset|stackrel)\b)"
_RULE_LINE = rf"\)(?:[\s&$~\d-]|\\[ ,;:!]|\\q?quad){{0,40}}{_ARROW}"
_NAMED_NUMBERS = r"""[^\W\d][^=:]{0,80}(?::?=|:)[\s\[{("']*[-+]?\d+["']?(?:\s*[,;]\s*|\s+)["']?[-+]?\d"""
_INDEXED_TERM = r"\w+ ?[(\[] ?-?\d+ ?[)\]] *:?=[^A-Za-z]*"
_SCIENTIFIC = r"(?<=[\d.])[eE][-+]?\d+"
_MATHEMATICS = "|".join(
    [
        r"[\w)\]}'!] *(?::?=|[*^])|[\\√²³]|(?i:g\.f\.|expansion of)",  # a sign or word that lists do not have
        r"[\d)!] ?[-+/] ?[^\W\d]|\w ?[-+/] ?[(\d]",  # arithmetic with a letter
        r"(?:^-?|[\d(\[-]|! ?|(?:exp|log|sin|cos|tan|sec)h? )[xztq]\b",  # a variable
        r"(?<![A-Za-z])n\)?!|^\w{2,}[(\[][^()]*n[^()]*[)\]]$|\bn (?:mod|%) ?\d",  # a formula for a(n)
    ]
)
_INDEXED = r"(?:[^\W\d]|A[0-9]{6}(?=\()) ?(?:[(\[]|_[({]?) ?[\d*]*[nNkmij]\b"
_OPEN_END = r"\+ ?(?:\.\.\.|…|O[(\[])"
_TERM_START = r"""[-+\[{("'%\d]"""
_CLASS = r"[^()\n=]{0,40}\([^()]*+(?:\)[.$]*)?"


def file_bytes(name: str) -> bytes:
    try:
        with open(name, "rb") as file:
            _check_size(os.fstat(file.fileno()).st_size, name)
            data = bytearray()
            while chunk := file.read(1 << 20):  # A pipe has no size to look at first.
                data += chunk
                _check_size(len(data), name)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot read {name}: {reason.lower()}", "Check the path of the file.") from None
    return bytes(data)


def read_bytes(data: bytes, name: str | None = None, offset: int | None = None) -> Problem:
    """What these bytes hold. `name` is the file that they come from, if there is one."""
    _check_size(len(data), name)
    return read_text(decode(data, name), name, offset)


def read_text(text: str, name: str | None = None, offset: int | None = None) -> Problem:
    """What this text holds."""
    kind = _kind_by_name(name)
    if kind is not None:
        return _read_other(text, [], kind, name, offset)
    lines = list(islice(filter(None, (line.strip() for _, line in plain_lines(text))), _DECIDING_LINES))
    other = partial(grammars.read_or_else, text, name, partial(_read_other, text, lines, None, name, offset))
    problem = paths.read_or_else(text, lines, name, other)
    return problem if isinstance(problem, Terms) else _without_offset(problem, "a description of objects", offset)


def _read_other(text: str, lines: list[str], kind: Kind | None, name: str | None, offset: int | None) -> Problem:
    if kind is None:
        is_class = re.fullmatch(_CLASS, "\n".join(lines)[:2000])
        if is_class and (avoidance := classes.read_class("\n".join(line for _, line in plain_lines(text)))):
            return _without_offset(avoidance, "a class", offset)
        kind = _kind_by_content([line[:2000] for line in lines], name)
    if kind == "series" and re.search(_OPEN_END, text[-200:]) and (terms := truncated.read_truncated(text)):
        return _without_offset(terms, "a series", offset)
    if kind == "terms":
        return _read_terms(text, name, offset)
    if kind == "rule":
        return _without_offset(rules.read_rule(text, name), "a rule", offset)
    return _without_offset(read_series_or_recurrence(text, name), "a formula, equations or a recurrence", offset)


def read_series_or_recurrence(text: str, name: str | None = None) -> Problem:
    labelled = r"(?i)\W*(?:%\w A\d+ )?(?:(?:[eo]\.)?g\.f\.|expansion of)"
    if re.match(labelled, text):
        return series.read_series(text, name)
    return read_or_else(text, name, partial(_recurrence_or_series, text, name))


def _recurrence_or_series(text: str, name: str | None) -> Problem:
    if re.search(_INDEXED, text) and (recurrence := recurrences.read_recurrence(text, name)):
        return recurrence
    return series.read_series(text, name)


def _read_terms(text: str, name: str | None, offset: int | None) -> Terms:
    """A text is taken for terms when it is nothing else. If not even its start is a term, it may be none."""
    try:
        return term_lists.parse_terms(text, name, offset)
    except InputError as error:
        lines = [line.strip() for _, line in islice(plain_lines(text[:20_000]), _DECIDING_LINES) if line.strip()]
        is_at_start = error.location and error.location.column <= 1 + len(text) - len(text.lstrip())
        is_prose = lines and is_at_start and not any(re.match(_TERM_START, line) for line in lines)
        if not is_prose or isinstance(error, LimitError) or _kind_by_name(name):
            raise
    remedy = "Give a rule, equations, a formula, a recurrence, a class such as Av(1342), or terms."
    remedy += " If it names a file, check the path." * (name is None)
    raise InputError(f"the text {quoted(lines[0])} is not understood", remedy, Location(1, 1, name))


def _without_offset(problem: Problem, noun: str, offset: int | None) -> Problem:
    if offset is not None:
        raise InputError(f"an offset is for a list of terms, but this is {noun}", "Leave the offset out.")
    return problem


def _check_size(size: int, name: str | None) -> None:
    if size > limits.FILE_BYTES:
        cause = f"{name or 'the input'} is larger than the limit of {limits.FILE_BYTES // 10**6} MB"
        raise LimitError(cause, "Keep only its first terms.")


def _kind_by_name(name: str | None) -> Kind | None:
    # Editors add .txt to whatever name they are given.
    return _EXTENSIONS.get(os.path.splitext((name or "").lower().removesuffix(".txt"))[1])


def _is_row(line: str) -> bool:
    """Whether it is bare numbers, and does not go on with the line above or open a list."""
    return not (line[0].isalpha() or line[0] in "+-/()]}" or line in "[{") and bool(re.fullmatch(_NUMBERS, line))


def _kind_by_content(lines: list[str], name: str | None) -> Kind:
    """The first lines decide. A row of bare numbers marks terms, whatever a title above it looks like."""
    if not lines:
        remedy = "Give a rule, a formula, equations, a recurrence or the terms of a sequence."
        raise InputError("the input is empty, or has only comments", remedy, Location(1, 1, name))
    if any(line.startswith("%") and re.match(_OEIS_TERMS, line) for line in lines):
        return "terms"
    if any(line.lower().startswith("axiom") for line in lines):
        return "rule"
    rows = [line for line in lines if _is_row(line)]
    if rows and 2 * len(rows) >= len(lines):
        return "terms"
    if any(re.search(_RULE_LINE, line) for line in lines if not set(line).isdisjoint(">→\\")):
        return "rule"
    if rows and _is_row(lines[-1]) and (_is_row(lines[-2]) or len(re.findall(r"\d+", lines[-1])) > 2):
        return "terms"
    if not rows and "=" in lines[0] and "*" in lines[0]:
        return "series"  # The usual case, which needs no more patterns to be compiled.
    lines = [re.sub(_SCIENTIFIC, "", line) for line in lines]
    others = [line for line in lines if not re.match(_NAMED_NUMBERS, line) and not re.fullmatch(_INDEXED_TERM, line)]
    is_series = any(any(map(str.isalpha, line)) and re.search(_MATHEMATICS, line) for line in others)
    return "series" if is_series and not (rows and not any("=" in line for line in lines)) else "terms"
