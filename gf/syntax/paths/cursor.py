"""The statements of a description, each read from left to right by regular expressions, with true places for errors.

The tokens of formulas do not serve here: in a factor, each character is a step or a sign of its own.
"""

from __future__ import annotations

import re
from dataclasses import dataclass

from gf.errors import InputError, LimitError, Location
from gf.syntax.grammar.tokens import plain_lines, quoted

LONGEST_TEXT = 100_000
LARGEST_NUMBER = 1_000

TIMES = "•"  # For every sign of a product but *, which repeats a factor.
_PRODUCTS = str.maketrans(dict.fromkeys("×·⋅∙", TIMES))
_SPACE = re.compile(r"\s*")


@dataclass
class Cursor:
    """What is left of a statement is `text[place:end]`."""

    text: str
    place: int
    end: int
    file: str | None

    @property
    def location(self) -> Location:
        place = self._next()
        return Location(self.text.count("\n", 0, place) + 1, place - self.text.rfind("\n", 0, place), self.file)

    def sees(self, pattern: str) -> re.Match[str] | None:
        return re.compile(pattern).match(self.text, self._next(), self.end)

    def take(self, pattern: str) -> re.Match[str] | None:
        if found := self.sees(pattern):
            self.place = found.end()
        return found

    def word(self, pattern: str) -> re.Match[str] | None:
        """A keyword, in any case."""
        return self.take(rf"(?i:{pattern})\b")

    def need(self, pattern: str, what: str, remedy: str) -> re.Match[str]:
        if found := self.take(pattern):
            return found
        raise self.unexpected(what, remedy)

    def number(self, remedy: str) -> int:
        """An integer, with or without a sign."""
        location = self.location
        return bounded(self.need(r"[-+]?\s*[0-9]+(?![0-9]|\.[0-9])", "a whole number", remedy)[0], location)

    def finish(self, remedy: str) -> None:
        if not self.sees(r"\Z"):
            raise self.unexpected("the end of the statement", remedy)

    def unexpected(self, what: str, remedy: str) -> InputError:
        rest = self.text[self._next() : self.end].partition("\n")[0].rstrip()
        found = f"found {quoted(rest)}" if rest else "the statement ends"
        return InputError(f"expected {what}, but {found}", remedy, self.location)

    def _next(self) -> int:
        space = _SPACE.match(self.text, self.place, self.end)
        return space.end() if space else self.place


def bounded(digits: str, location: Location) -> int:
    digits = "".join(digits.split())
    if len(digits) > 20 or abs(int(digits)) > LARGEST_NUMBER:
        cause = f"the number {quoted(digits)} is beyond the limit of {LARGEST_NUMBER:,} for paths and words"
        raise LimitError(cause, "Use a smaller one.", location)
    return int(digits)


def statements(text: str, file: str | None) -> list[Cursor]:
    """A semicolon ends one. So does a line's end, unless a bracket is open or a comma comes just before."""
    if len(text) > LONGEST_TEXT:
        cause = f"the description is longer than the limit of {LONGEST_TEXT:,} characters"
        raise LimitError(cause, "A regular expression can stand for many factors.", Location(1, 1, file))
    plain = "\n".join(line for _, line in plain_lines(text.translate(_PRODUCTS))).rstrip()
    ends, depth = [-1], 0
    for sign in re.finditer(r"[()\[\]{};\n]|,\s*", plain):
        depth += (sign[0] in "([{") - (sign[0] in ")]}")
        if sign[0] == ";" or (sign[0] == "\n" and depth <= 0):
            ends.append(sign.start())
            depth = 0
    cursors = (Cursor(plain, start + 1, end, file) for start, end in zip(ends, [*ends[1:], len(plain)]))
    return [cursor for cursor in cursors if not cursor.sees(r"\Z")]
