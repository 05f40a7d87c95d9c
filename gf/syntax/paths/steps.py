"""The statements `steps`, `letters` and `size`."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from gf import limits
from gf.errors import InputError, LimitError
from gf.problems.paths import Step
from gf.syntax.grammar.tokens import quoted
from gf.syntax.paths.cursor import TIMES, Cursor, bounded
from gf.syntax.paths.factors import read_heights

MOST_STEPS = 200  # Of a description. A family with an end counts for each of its steps.

_NAME = r"[^\W_⁰¹²³⁴⁵⁶⁷⁸⁹][^\W⁰¹²³⁴⁵⁶⁷⁸⁹]*"
_STEPS = "Write them as in steps U = 1, H = 0, D = -1, or D = -k for k >= 1."
_LETTERS = "Write them as in letters a, b, c."
_SIZE = "Write it as in size 2*H + U. Each step adds a whole number, 0 or more."
_RANGE = "Write it as in for k >= 1, or for k in 1..3."


def read_steps(cursor: Cursor) -> list[Step]:
    """The first coordinate of a vector is its size."""
    kinds: set[bool] = set()
    names: list[str] = []

    def step() -> list[Step]:
        location, named = cursor.location, cursor.take(rf"({_NAME})\s*(?::?=|:)")
        is_vector = bool(cursor.sees(r"\([^()]*,"))
        if kinds == {not is_vector}:
            raise InputError("some steps are vectors, and some are not", "Write them all in one way.", location)
        kinds.add(is_vector)
        if named:
            names.append(named[1])
        width = 1
        if is_vector:
            cursor.take(r"\(")
            if (width := cursor.number(_STEPS)) < 0:
                raise InputError("a step of a path cannot go left", "For the plane, see Quadrant(W, S, NE).", location)
            cursor.need(",", "','", _STEPS)
        letter, slope, constant = _linear(cursor)
        if is_vector:
            cursor.need(r"\)", "')'", _STEPS)
        changes, stride = _family(cursor, letter, slope, constant) if letter else ((constant,), 0)
        if letter and not named:
            raise InputError("a family of steps needs a name", _STEPS, location)
        if names and not named:
            cause = f"this is ambiguous: it may be a further value of {quoted(names[-1])}, or a step without a name"
            raise InputError(cause, "Name it, or write a family, as in D = -k for k in 1..3.", location)
        name = named[1] if named else f"({width},{constant})" if is_vector else f"({constant})"
        return [Step(name, changes, stride, width, width, location)]

    return _listed(cursor, step, ",", _STEPS)


def read_letters(cursor: Cursor) -> list[Step]:
    def letters() -> list[Step]:
        location = cursor.location
        if not (ends := cursor.take(r"(\w)\s*(?:\.{2,3}|…)\s*(\w)\b")):
            return [Step(cursor.need(_NAME, "a letter", _LETTERS)[0], location=location)]
        if not re.fullmatch(r"[0-9]{2}|[a-z]{2}|[A-Z]{2}", ends[1] + ends[2]) or ends[1] > ends[2]:
            raise InputError(f"{quoted(ends[0])} is no range of letters", "Write it as in a..d or 0..9.", location)
        return [Step(chr(code), location=location) for code in range(ord(ends[1]), ord(ends[2]) + 1)]

    start = cursor.place
    first, *others = found = _listed(cursor, letters, r",|(?=\w)", _LETTERS)
    for step in (step for step in found if step.name.lower() in ("avoid", "match", "contain", "mark", "size", "and")):
        remedy = "Separate letters by commas, and statements by a semicolon or a new line."
        raise InputError(f"{step.name!r} cannot be the name of a letter", remedy, step.location)
    if len({len(step.name) > 1 for step in found}) > 1 and re.search(r"\w\s+\w", cursor.text[start : cursor.end]):
        raise InputError("letters and longer words are mixed without commas", _LETTERS, first.location)
    if not others and (len(first.name) > 1 or first.name in "23456789"):
        cause = f"{quoted(first.name)} is ambiguous: it would be the name of one letter"
        raise InputError(cause, _LETTERS, first.location)
    return found


def read_size(cursor: Cursor, steps: Sequence[Step]) -> list[Step]:
    """The steps with these sizes."""
    sizes = dict.fromkeys((step.name for step in steps), 0)
    while True:
        location, whole = cursor.location, cursor.sees(rf"({_NAME})\s*(?:\+|\Z)")
        times = None if whole and whole[1] in sizes else cursor.take(rf"([0-9]+)\s*(?:[*{TIMES}]|(?=[^\W\d]))")
        place, name = cursor.location, cursor.need(_NAME, "the name of a step", _SIZE)[0]
        if name not in sizes:
            raise InputError(f"{quoted(name)} is not among {quoted(', '.join(sizes))[1:-1]}", _SIZE, place)
        sizes[name] = bounded(str(sizes[name] + (bounded(times[1], location) if times else 1)), location)
        if not cursor.take(r"\+"):
            cursor.finish(_SIZE)
            return [replace(step, size=sizes[step.name]) for step in steps]


def _listed(cursor: Cursor, read: Callable[[], list[Step]], separator: str, remedy: str) -> list[Step]:
    """To the end of the statement, in braces or without."""
    steps: list[Step] = []
    opening = cursor.take(r"[{\[]")
    while not steps or cursor.take(separator):
        for step in read():
            if len(step.name) > limits.NAME_CHARACTERS:
                cause = f"a name is longer than the limit of {limits.NAME_CHARACTERS} characters"
                raise LimitError(cause, "Shorten it.", step.location)
            if any(step.name == other.name for other in steps):
                raise InputError(f"{quoted(step.name)} is given twice", "Give each its own name.", step.location)
            steps.append(step)
            if sum(len(other.changes) for other in steps) > MOST_STEPS:
                cause = f"there are more than the limit of {MOST_STEPS} steps or letters"
                raise LimitError(cause, "Use fewer.", step.location)
    if opening:
        cursor.need(r"[}\]]", "a closing bracket", remedy)
    cursor.finish(remedy)
    return steps


def _linear(cursor: Cursor) -> tuple[str | None, int, int]:
    """A number, or slope*k + constant with its letter k."""
    term = rf"(?:([0-9]+)(?![0-9./])(?:\s*[*{TIMES}]?\s*([a-z])\b)?|([a-z])\b)"
    outer = cursor.take(r"([-+]?)\s*\(")
    letter, parts = None, [0, 0]
    sign = cursor.take("[-+]?")
    while sign:
        location, found = cursor.location, cursor.need(term, "a whole number", _STEPS)
        own = found[2] or found[3]
        if own and own != (letter := letter or own):
            raise InputError("a family of steps has more than one letter", _STEPS, location)
        is_negative = (sign[0] == "-") != bool(outer and outer[1] == "-")
        parts[not own] += (-1) ** is_negative * bounded(found[1] or "1", location)
        sign = cursor.take("[-+]") if letter or cursor.sees(r"[-+][^,]*[a-z]\b") else None
    if outer:
        cursor.need(r"\)", "')'", _STEPS)
    return letter, parts[0], parts[1]


def _family(cursor: Cursor, letter: str, slope: int, constant: int) -> tuple[tuple[int, ...], int]:
    """The changes and the stride."""
    location = cursor.location
    cursor.need(r",?\s*(?i:for(?:\s+(?:all|any|each))?)\b", f"the range of {letter}", _RANGE)
    low: int | None
    if cursor.sees(r"[-+0-9]"):
        low = cursor.number(_RANGE) + (cursor.need("<=?|≤", "'<='", _RANGE)[0] == "<")
        cursor.need(rf"{letter}\s*(?=[<≤])", f"'{letter} <='", _RANGE)
        high = read_heights(cursor).high
    else:
        cursor.need(rf"{letter}\b\s*(?:in\b)?", f"the letter {letter}", _RANGE)
        values = read_heights(cursor)
        low, high = values.low, values.high
    if slope == 0 or (low is not None and high is not None and low > high):
        raise InputError("this is no family of different steps", _RANGE, location)
    if low is None or high is None:
        first, direction = (low, 1) if low is not None else (high or 0, -1)
        changes, stride = [slope * first + constant], slope * direction
    else:
        changes, stride = [slope * k + constant for k in range(low, high + 1)], 0
    return tuple(bounded(str(change), location) for change in changes), stride
