"""The limits on a number of parts: card >= 2, 1 <= card <= 5, odd card, and subscripts such as >= 1, 2 or 1..3."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterator

from gf.errors import InputError, LimitError, Location
from gf.problems.grammar import Cards, Kind
from gf.syntax.grammar.tokens import quoted

MOST_PARTS, MOST_SET_PARTS = 1_000, 100  # A number in a limit; and for an unlabelled set.
FORM = "Write card >= 2, card <= 5, card = 3, odd card or even card, with commas between several."
_SIGNS = {"<": operator.lt, "<=": operator.le, "=": operator.eq, "==": operator.eq, "!=": operator.ne}
_SIGNS |= {">": operator.gt, ">=": operator.ge}
_SIGN, _LIST = "([<>=!]=|[<>=])", r"\d+(?:,\d+)*"

Test = Callable[[int], bool]


def cards_of(kind: Kind, subscript: str, conditions: str, location: Location) -> Cards:
    """Both texts are without spaces, and either may be empty.

    >>> cards_of("CYC", "odd", "card!=3", Location(1))
    Cards(listed=(1,), start=5, step=2)
    """
    most = MOST_SET_PARTS if kind in ("MSET", "PSET") else MOST_PARTS
    numbers = re.findall(r"\d+", f"{subscript} {conditions}")
    if any(len(number) > 9 or int(number) > most for number in numbers):
        cause = f"the number of parts is beyond the limit of {most:,} for {kind}"
        raise LimitError(cause, "Use a smaller number, or no limit.", location)
    texts = re.split(r",(?![\d,]*[}])|and", conditions) if conditions else []
    tests = [test for text in [*_as_condition(subscript), *texts] for test in _tests(text, location)]
    top = max(map(int, numbers), default=0) + 2  # Beyond the numbers, only the parity counts.
    allowed = [k for k in range(kind in ("CYC", "DIH"), top + 1) if all(test(k) for test in tests)]
    if not allowed:
        remedy = "A cycle has at least one part." if kind in ("CYC", "DIH") else "Check its limits."
        raise InputError(f"no number of parts fits this {kind}", remedy, location)
    if allowed[-1] < top - 1:
        return Cards(tuple(allowed))
    step, start = 1 if allowed[-2:] == [top - 1, top] else 2, allowed.pop()
    while allowed and allowed[-1] == start - step:
        start = allowed.pop()
    return Cards(tuple(allowed), start, step)


def _as_condition(subscript: str) -> list[str]:
    text = subscript.replace("{", "").replace("}", "")
    if re.fullmatch(_LIST, text):
        return [f"cardin{{{text}}}"]
    if re.fullmatch(rf"{_SIGN}\d+|\d+\.\.\.?\d+", text):
        return ["card" + "=" * text[0].isdigit() + text]
    return [text] if text else []


def _tests(text: str, location: Location) -> Iterator[Test]:
    if found := re.fullmatch(r"(?i)(?:card(?:is)?)?(odd|even)(?:card)?|card(?:mod|%)2==?([01])", text):
        parity = int(found[2] or found[1].lower() == "odd")
        yield lambda k: k % 2 == parity
    elif found := re.fullmatch(r"card(?:=|in|∈)(\d+)\.\.\.?(\d+)", text):
        yield range(int(found[1]), int(found[2]) + 1).__contains__
    elif found := re.fullmatch(rf"card(?:in|∈)\{{({_LIST})\}}", text):
        yield set(map(int, found[1].split(","))).__contains__
    elif text != "card" and (found := re.fullmatch(rf"(?:(\d+){_SIGN})?card(?:{_SIGN}(\d+))?", text)):
        low, below, above, high = found.groups()
        yield lambda k: (not low or _SIGNS[below](int(low), k)) and (not high or _SIGNS[above](k, int(high)))
    else:
        raise InputError(f"{quoted(text)} is not a limit on the number of parts", FORM, location)
