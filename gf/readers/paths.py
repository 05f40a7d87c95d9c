"""Whether a text describes paths, words or walks. Their keywords may also name series, or be the title of terms."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, TypeVar

from gf.errors import InputError
from gf.lazy import lazy
from gf.progress import remark
from gf.syntax.grammar.tokens import plain_lines

if TYPE_CHECKING:
    from gf.problems.paths import Paths, Quadrant
    from gf.syntax.paths import parser
else:
    parser = lazy("gf.syntax.paths.parser")

Other = TypeVar("Other")

_STARTS = "ste let alp dyc mot sch qua exc mea bri wal hei siz avo con req mat mar sta end"  # Of the keywords.
_PLAINLY = r"[^\W\d]+(?:\s+[-+\w^.@$\[]|$)"  # A word, and no sign of an equation.
_LIKE_ANOTHER = r"\w+\s*(?:\([a-z\d\s,+*-]*[nxz][^()]*\)|(?:\([^()]*\)\s*)?(?:=(?!\s*\{)|[-~]>|→))"
_PLUS = r"[\w)*]\+[\w(]"  # Between two parts of a factor.
_OF_RULE = r"(?i:axiom)|\w*\([^()]*\)[\s\d-]{0,9}(?:[-~=]>|→)"  # A rule may open with `mark t`.


def read_or_else(text: str, lines: list[str], name: str | None, other: Callable[[], Other]) -> Paths | Quadrant | Other:
    """The description, or what `other` reads. `lines` are the first of the text, in plain signs."""
    if not lines or lines[0][:3].lower() not in _STARTS.split():
        return other()
    parts = [part for line in lines for part in map(str.strip, line[:2000].split(";")) if part]
    if not re.match(parser.KEYWORD, parts[0]):
        return other()
    is_certain = len(parts) > 1 and all(re.match(parser.KEYWORD, part) for part in parts)
    is_certain = is_certain and any(re.match(_PLAINLY, part) for part in parts)
    if not is_certain and re.match(r"\w+\s*[:=]", parts[0]):  # As in `letters: 1, 2, 5`, which is a list of terms.
        with suppress(InputError):
            return other()
    try:
        return _remarked(parser.parse_description(text, name), text)
    except InputError as error:
        if is_certain:
            raise
        refusal = error
    try:
        return other()
    except InputError:
        is_rule = any(re.match(_OF_RULE, part) for part in parts)
        if is_rule or re.match(_LIKE_ANOTHER, parts[0]) or any(re.match(r"[-+\[{]?\d", line) for line in lines):
            raise
    raise refusal


def _remarked(description: Paths | Quadrant, text: str) -> Paths | Quadrant:
    """With a note on each sign that its writer may have meant otherwise."""
    plain = "\n".join(line for _, line in plain_lines(text)).rstrip()
    if getattr(description, "are_words", False) and re.search(_PLUS, re.sub(r"(?i)\bsize\b[^;\n]*", "", plain)):
        remark("+ means 'one or more'; for 'or', write |")
    if re.search(r"[\w)]\.", plain[-2:]):
        remark("the last . stands for any one step or letter; if it only ends a sentence, leave it out")
    return description
