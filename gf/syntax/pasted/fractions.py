"""A continued fraction that ends in dots, written out by the rule that its levels show.

The levels, but for the first one or two, must repeat one form or a few in turn. Each number in a form must be a
polynomial in the depth, of a degree up to 2, and be shown once more than it takes to fix that polynomial.
"""

from __future__ import annotations

import re
from itertools import pairwise

_DOTS = re.compile(r"(?:(?<=[-+/(xzqt])|(?<=[xzqt]\^\d))\s*(?:\.{3,}|…)")
_PART = re.compile(r"(?<![A-Za-z^\d])(?:(\d+)\*?)?([xzqt])(?![A-Za-z])(?:\^(\d+))?|\d+")
_MOST_LEVELS = 40

Level = tuple[str, list[int]]  # A form with {} for each number, and the numbers.


def with_levels(text: str) -> tuple[str, str] | None:
    """The text with a definition in place of the dots, and a note. None unless the rule is clear.

    >>> with_levels("1/(1-x/(1-2x/(1-3x/(1-...")[0]
    '1/K(0), where K(k) = 1-(1+k)*x/K(k+1)'
    """
    if not (dots := _DOTS.search(text)) or "{" in text[: dots.start()] or not (name := _free_name(text)):
        return None
    openings: list[int] = []
    for place, character in enumerate(text[: dots.start()]):
        openings = [*openings, place] if character == "(" else openings[:-1] if character == ")" else openings
    nested = openings[max((i + 1 for i, at in enumerate(openings) if text[:at].rstrip()[-1:] != "/"), default=0) :]
    *shown, last = ["".join(text[a + 1 : b].split()) for a, b in pairwise([*nested, dots.start()])] or [""]
    shown += [last] * last.endswith("/")
    if not 2 <= len(shown) <= _MOST_LEVELS:
        return None
    levels = list(map(_level, shown))
    for skipped, period in sorted(((s, p) for s in range(3) for p in (1, 2, 3)), key=sum):
        rules = [_rule(levels[skipped + i :: period]) for i in range(period)]
        if None in rules or not _goes_on(levels[skipped + (len(levels) - skipped) % period :: period], last):
            continue
        forms = [str(rule) for rule in rules]
        is_periodic = all("k" not in form and re.fullmatch(r"[1-9]\d*[-+].*[xzqt]\^[1-9]\d*/", form) for form in forms)
        first, own, following = (name,) * 3 if is_periodic else (f"{name}(0)", f"{name}(k)", f"{name}(k+1)")
        head = "".join(f"({level}" for level in shown[:skipped]) + first + ")" * skipped
        definition = f"{own} = {'('.join(forms)}{following}{')' * (period - 1)}"
        definition = re.sub(r"(?<![\w^])1\*|\^1(?![0-9])", "", definition)
        rest = re.sub(rf"^(?:\s*\)){{0,{len(nested)}}}", "", text[dots.end() :]).rstrip(" .,")
        joint = ", " if re.search(r"\bwhere\b", text) else ", where "
        return f"{text[: nested[0]]}{head}{rest}{joint}{definition}", f"the dots are read as the levels {definition}"
    return None


def as_equation(text: str) -> str | None:
    """A continued fraction whose levels do not depend on their depth, with one unknown for all of them.

    >>> as_equation("G.f.: 1/G(0), where G(k) = 1 + x - 2*x/G(k+1)")
    'G.f.: 1/G(x), where G(x) = 1 + x - 2*x/G(x)'
    """
    if "..." in text and (continued := with_levels(text)):
        text = continued[0]
    if not (level := re.search(r"\b([A-Z])\(k\) ?=", text)) or not re.search(r"\bx\b|\dx", text):
        return None
    text = re.sub(rf"\b{level[1]}\((?:0|k|k ?\+ ?1)\)", f"{level[1]}(x)", text)
    return None if re.search(rf"(?<![A-Za-z])k(?![A-Za-z])|\b{level[1]}(?![A-Za-z.]|\(x\))", text) else text


def _free_name(text: str) -> str | None:
    return None if re.search(r"\bk\b", text) else next((name for name in "KQWV" if name not in text), None)


def _level(text: str) -> Level:
    numbers: list[int] = []

    def blank(part: re.Match[str]) -> str:
        numbers.extend([int(part[1] or 1), int(part[3] or 1)] if part[2] else [int(part[0][:100])])
        return f"{{}}*{part[2]}^{{}}" if part[2] else "{}"

    return _PART.sub(blank, text), numbers


def _rule(levels: list[Level]) -> str | None:
    if len(levels) < 2 or len({form for form, _ in levels}) > 1:
        return None
    columns = [_polynomial(list(column)) for column in zip(*(numbers for _, numbers in levels))]
    return None if None in columns else levels[0][0].format(*columns)


def _goes_on(levels: list[Level], begun: str) -> bool:
    """Whether the level that the dots break off is the next of these, as far as it has the variable."""
    if begun.endswith("/") or not re.search("[xzqt]", begun):
        return True
    form, numbers = _level(begun.rstrip("+-"))
    columns = [list(column) for column in zip(*(earlier for _, earlier in levels))]
    is_next = all(_polynomial([*column, number]) == _polynomial(column) for column, number in zip(columns, numbers))
    return is_next and levels[0][0].startswith(form)


def _polynomial(values: list[int]) -> str | None:
    """In k, by Newton's differences."""
    parts = []
    for basis in ("", "*k", "*k*(k-1)/2"):
        parts.append(f"{values[0]:+}{basis}")
        if not (values := [later - earlier for earlier, later in pairwise(values)]):
            return None
        if not any(values):
            return f"({''.join(parts)[1:]})" if basis else parts[0][1:]
    return None
