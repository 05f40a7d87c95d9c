"""Factors: regular expressions over the names of the steps, each with an optional condition on the height.

The condition is put into the expression: at its @, or else at its start.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from gf import limits
from gf.errors import InputError, LimitError, Location
from gf.problems.paths import Anchor, At, Chain, Choice, Heights, Letters, Pattern, Repeat
from gf.syntax.grammar.tokens import quoted
from gf.syntax.paths.cursor import Cursor, bounded

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_RUN = rf"[^\W{_RAISED}]+"
_CONDITION = r"(?i:at\s+(?:an?\s+)?(?:(odd|even)\s+)?(?:height|level)s?)(?![^\W\d])"
_TURN = r"(?i:(peak|valley)s?)\b"
_TURNS = {"peak": ("U", "D"), "valley": ("D", "U")}
_SIGNS = "Factors are made of steps and the signs ( ) | * + ? . ^ $ @, and are separated by commas."
_HEIGHTS = "Write heights as in 0, -2..3 or >= 2."
_ANYWHERE = At(Heights())

Factor = tuple[Location, Pattern]


def read_heights(cursor: Cursor) -> Heights:
    """One of `2`, `>= 2`, `-2..3` and `0..`."""
    location = cursor.location
    sign = (cursor.take(r"[<>]=?|[≤≥]|==?") or [""])[0]
    low: int | None
    high: int | None
    low = high = value = cursor.number(_HEIGHTS)
    if sign in (">", ">=", "≥"):
        low, high = value + (sign == ">"), None
    elif sign in ("<", "<=", "≤"):
        low, high = None, value - (sign == "<")
    elif cursor.take(r"\.{2,3}|…"):
        high = cursor.number(_HEIGHTS) if cursor.sees(r"[-+0-9]") else None
        if high is not None and high < value:
            raise InputError(f"there are no heights from {value} up to {high}", "Put the lower one first.", location)
    return Heights(low, high)


def read_factors(cursor: Cursor, names: Sequence[str], are_words: bool, is_whole: bool = False) -> list[Factor]:
    """One or more, with commas. `is_whole` says that they are to fit a whole word, which may be empty."""
    reader = _Reader(cursor, names, are_words)
    factors = [(cursor.location, reader.factor(is_whole))]
    while cursor.take(","):
        if dots := cursor.sees(r"\w*\s*(\.{3,})\s*(?:[,)}]|\Z)"):
            cursor.place = dots.start(1)
            cause = "dots in a list are ambiguous: they may mean 'and so on', or a step each"
            raise InputError(cause, "Write ab+a for aba, abba and so on, or .{3} for any three steps.", cursor.location)
        factors.append((cursor.location, reader.factor(is_whole)))
    return factors


class _Reader:
    def __init__(self, cursor: Cursor, names: Sequence[str], are_words: bool) -> None:
        self.cursor, self.names, self.are_words = cursor, tuple(names), are_words
        self.noun = "letter" if are_words else "step"

    def factor(self, is_whole: bool) -> Pattern:
        cursor, location = self.cursor, self.cursor.location
        pattern = self._choice(0)
        if not is_whole and _fits_everywhere(pattern) and not cursor.sees(_CONDITION):
            cause = f"this factor may have no {self.noun} at all, and so it occurs at every place"
            raise InputError(cause, "Write + for one or more, where * is for none or more.", location)
        if self.are_words and cursor.sees(_CONDITION):
            raise InputError("words have no heights", "Declare steps, as in steps U = 1, D = -1.", cursor.location)
        if not (condition := cursor.take(_CONDITION)):
            return pattern
        parity = {"odd": 1, "even": 0, "": None}[(condition[1] or "").lower()]
        bounds = Heights() if parity is not None and not cursor.sees(r"[-+0-9<>=≤≥]") else read_heights(cursor)
        at, places = At(Heights(bounds.low, bounds.high, parity)), _places(pattern)
        if places not in ({0}, {1}):
            cause = "the place of the height is ambiguous: a match of this factor may pass no @, or more than one"
            raise InputError(cause, "Give each alternative one @, outside any repetition.", location)
        return _with(pattern, at) if places == {1} else _joined(Chain, [at, pattern])

    def _choice(self, depth: int) -> Pattern:
        if depth > limits.NESTING // 2:
            cause = f"a factor is nested deeper than the limit of {limits.NESTING // 2}"
            raise LimitError(cause, "Leave out needless brackets.", self.cursor.location)
        options = [self._sequence(depth)]
        while self.cursor.take(r"\|"):
            options.append(self._sequence(depth))
        return _joined(Choice, options)

    def _sequence(self, depth: int) -> Pattern:
        parts: list[Pattern] = []
        while not self.cursor.sees(rf"[|),}}]|\Z|{_CONDITION}"):
            location = self.cursor.location if self.cursor.sees(r"\^") or parts[-1:] == [Anchor("$")] else None
            *first, last = self._atoms(depth)
            if location and (last == Anchor("^") or not isinstance(last, At)):
                _require_room(parts, last, location)
            parts += [*first, last if isinstance(last, Anchor | At) else self._repeated(last)]
        if not parts:
            raise self.cursor.unexpected(f"a {self.noun}", f"{_SIGNS} A part that may be missing ends in ?.")
        return _joined(Chain, parts)

    def _atoms(self, depth: int) -> list[Pattern]:
        """Several, for a run of names."""
        cursor, start = self.cursor, self.cursor.place
        union = cursor.sees(r"\((\w+\+[\w+]+)\)") if self.are_words else None
        if union and sorted(union[1].split("+")) == sorted(self.names):  # As books on automata write any letter.
            cause = f"{quoted(union[0])} is ambiguous: + may mean 'or', or 'one or more'"
            raise InputError(cause, "Write | for 'or', and {1,} for 'one or more'.", cursor.location)
        if cursor.take(r"\("):
            inner = self._choice(depth + 1)
            cursor.need(r"\)", "')'", "Alternatives in brackets are separated by |, and a height follows the factor.")
            return [inner]
        if opening := cursor.take(r"\[(\^?)"):
            listed = self._run()
            while not cursor.take(r"\]"):
                listed += self._run()
            if len(set(listed)) < len(listed):
                cursor.place = start
                cause = f"square brackets stand for one {self.noun} out of several, and these have one twice"
                raise InputError(cause, "Write a factor without brackets: it is always consecutive.", cursor.location)
            return [Letters(tuple(name for name in self.names if (name in listed) != bool(opening[1])))]
        if cursor.take(r"\."):
            return [Letters(self.names)]
        if sign := cursor.take(r"[$^@]"):
            return [_ANYWHERE if sign[0] == "@" else Anchor("^" if sign[0] == "^" else "$")]
        turn = cursor.sees(_TURN)
        if turn and not self._splittings(turn[0]):
            before, after = _TURNS[turn[1].lower()]
            if not {before, after} <= set(self.names):
                cause = f"{turn[0]} stands for {before}@{after}, but U and D are not both {self.noun}s"
                raise InputError(cause, "Write the factor out, with @ where it turns.", cursor.location)
            cursor.place = turn.end()
            if cursor.sees(_RUN) and not cursor.sees(_CONDITION):
                raise self._space()
            return [Chain((Letters((before,)), _ANYWHERE, Letters((after,))))]
        run = self._run()
        following = cursor.sees(_RUN) if not cursor.sees(_CONDITION) else None
        others = self._splittings(following[0]) if following else []
        if len(run + others[0]) > 2 if others else cursor.sees(_TURN):
            raise self._space()
        return [Letters((name,)) for name in run]

    def _space(self) -> InputError:
        cause = "a space here is ambiguous: it may lie within one factor, or between two"
        return InputError(cause, "Put a comma between factors, and no space within one.", self.cursor.location)

    def _run(self) -> tuple[str, ...]:
        start = self.cursor.place
        run = self.cursor.need(_RUN, f"a {self.noun}", _SIGNS)
        if len(found := self._splittings(run[0])) == 1:
            return found[0]
        self.cursor.place = start
        if found:
            cause = f"{quoted(run[0])} is ambiguous: it may be {' or '.join(quoted(' '.join(f)) for f in found)}"
            raise InputError(cause, f"Give the {self.noun}s names that do not overlap.", self.cursor.location)
        known = re.match(f"(?:{'|'.join(map(re.escape, sorted(self.names, key=len, reverse=True)))})*+", run[0])
        self.cursor.place = run.start() + (known.end() if known else 0)
        rest = self.cursor.text[self.cursor.place : run.end()]
        unknown = rest if rest == run[0] and len(rest) > 1 and rest.islower() else rest[0]
        remedy = f"The {self.noun}s are {quoted(', '.join(self.names))[1:-1]}."
        remedy += " A condition reads as in UD at height 0, or at odd height." * (unknown in ("at", "on", "of"))
        raise InputError(f"there is no {self.noun} {quoted(unknown)}", remedy, self.cursor.location)

    def _splittings(self, run: str) -> list[tuple[str, ...]]:
        """The ways to cut a run into names: none, one, or two of several."""
        if all(len(name) == 1 for name in self.names):
            return [tuple(run)] * set(run).issubset(self.names)
        ways: list[list[tuple[str, int]]] = [[("", 0)]]  # For each length: the last name, and the way before it.
        lengths, names = sorted(set(map(len, self.names))), set(self.names)
        for end in range(1, len(run) + 1):
            lasts = [run[end - n : end] for n in lengths if n <= end and run[end - n : end] in names]
            ways.append([(name, i) for name in lasts for i in range(len(ways[end - len(name)]))][:2])
        found = []
        for way in range(len(ways[-1])):
            parts, end = [], len(run)
            while end:
                name, way = ways[end][way]
                parts.append(name)
                end -= len(name)
            found.append(tuple(reversed(parts)))
        return found

    def _repeated(self, part: Pattern) -> Pattern:
        cursor = self.cursor
        if cursor.text[cursor.place : cursor.place + 1].isspace() and cursor.sees(r"\+"):
            cause = "a + after a space is ambiguous: it may mean 'or', or 'one or more'"
            raise InputError(cause, "Write | for 'or'. For 'one or more', leave out the space.", cursor.location)
        if sign := cursor.take(r"\^?([*+?])|\^\{([*+])\}"):
            return Repeat(part, int("+" in sign[0]), 1 if sign[0][-1] == "?" else None)
        times = rf"\^?\{{\s*([0-9]+)\s*(?:(,)\s*([0-9]*)\s*)?\}}|\^([0-9]+)|([{_RAISED}]+)"
        if not cursor.sees(times):
            return part
        location, found = cursor.location, cursor.need(times, "", "")
        if found[4] and any(found[4][i:].startswith(self.names) for i in range(1, len(found[4][:20]))):
            cause = f"{quoted(found[0])} is ambiguous, since digits are {self.noun}s here"
            raise InputError(cause, "Put the exponent in braces, as in 0^{2}1.", location)
        least = bounded(found[1] or found[4] or "".join(str(_RAISED.index(c)) for c in found[5]), location)
        most = least if not found[2] else bounded(found[3], location) if found[3] else None
        if most is not None and most < least:
            raise InputError(f"{quoted(found[0])} allows no number of times", "Put the lower one first.", location)
        return Repeat(part, least, most)


def _require_room(before: list[Pattern], part: Pattern, location: Location) -> None:
    """An anchor in the midst of a factor would make it fit nothing, so something else was meant."""
    if part == Anchor("^") and not all(map(_fits_everywhere, before)):
        cause = "^ is the start of the word, and nothing can come before it"
        raise InputError(cause, "A power has a number, as in U^3 or U{3,}.", location)
    if before[-1:] == [Anchor("$")] and not _fits_everywhere(part):
        raise InputError("$ is the end of the word, and nothing can follow it", "Leave out signs of LaTeX.", location)


def _joined(kind: type[Chain | Choice], parts: Sequence[Pattern]) -> Pattern:
    flat = [inner for part in parts for inner in (part.parts if isinstance(part, kind) else [part])]
    return flat[0] if len(flat) == 1 else kind(tuple(flat))


def _fits_everywhere(pattern: Pattern) -> bool:
    match pattern:
        case Chain(parts):
            return all(map(_fits_everywhere, parts))
        case Choice(parts):
            return any(map(_fits_everywhere, parts))
        case Repeat(part, least):
            return least == 0 or _fits_everywhere(part)
    return pattern == _ANYWHERE


def spread(pattern: Pattern) -> int:
    """A measure of the states that it may need: its steps, written out, where a choice of steps counts more."""
    match pattern:
        case Chain(parts) | Choice(parts):
            return sum(map(spread, parts))
        case Repeat(part, least, most):
            return spread(part) * (most or least + 1)
        case Letters(names):
            return 1 if len(names) == 1 else 10
    return 0


def _places(pattern: Pattern) -> set[int]:
    """How many @ a match may pass. 2 stands for any other number than one, where there is an @."""
    match pattern:
        case Chain(parts):
            totals = {0}
            for places in map(_places, parts):
                totals = {min(a + b, 2) for a in totals for b in places}
            return totals
        case Choice(parts):
            return set().union(*map(_places, parts))
        case Repeat(part):
            return {0} if _places(part) == {0} else {2}
    return {int(isinstance(pattern, At))}


def _with(pattern: Pattern, at: At) -> Pattern:
    """With this in place of each @, of which none is repeated."""
    if isinstance(pattern, Chain | Choice):
        return type(pattern)(tuple(_with(part, at) for part in pattern.parts))
    return at if isinstance(pattern, At) else pattern
