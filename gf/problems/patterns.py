"""Patterns, as they are kept and as they are written.

A pattern is a word up to order isomorphism, kept with the digits 0, 1, ... and no gaps. A sequence contains it if some
subsequence has its equalities and inequalities, so 132 and 021 are one pattern. Letters in brackets must be adjacent in
the sequence, as in 0[12]. Papers underline them or, after Babson and Steingrímsson, put a dash wherever two letters
need not be adjacent.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import combinations, islice, pairwise

from gf.errors import InputError, LimitError

Patterns = tuple[str, ...]
PatternsLike = str | int | Iterable["PatternsLike"]
Shape = tuple[str, int]  # The letters of a pattern, and its *glue*: bit i if letter i must follow letter i - 1 at once.

LONGEST_PATTERN = 12
MOST_PATTERNS = 1000
_MOST_LISTED = 100_000  # With repetitions.
_FEWER = "Leave out those that contain another: the class stays the same."
_HOW = 'Write each pattern in digits and separate patterns by commas, as in 102,201 or avoiding("102", "201").'
_BRACKETS = "Put letters that must be adjacent in square brackets, as in 1[23], and separate patterns by commas."

_UNDERLINED = r"\\(?:underline|underbracket|uline) *\{([0-9 ]*)\}|((?:[0-9]\u0332)+)"
_DASH = r"\\(?:text|textrm|mbox|hbox) *\{-{1,2}\}|\{-\}|--|[−–‐‑]"
_TEX_SPACE = r"\\[,;:! ]|~"


def standard(word: Sequence[int] | str) -> str:
    """The classical pattern that a word is an occurrence of."""
    ranks = {letter: rank for rank, letter in enumerate(sorted(set(word)))}  # type: ignore[type-var]
    return "".join(str(ranks[letter]) for letter in word)


def shape_of(pattern: str) -> Shape:
    """The standard letters of a pattern, with its glue.

    >>> shape_of("1[43]"), with_brackets("021", 0b100)
    (('021', 4), '0[21]')
    """
    if "[" not in pattern:
        return standard(pattern), 0
    glued = [place > 0 for block in re.findall(r"(?<=\[)\d+|\d", pattern) for place in range(len(block))]
    return standard(re.sub(r"\D", "", pattern)), sum(bit << place for place, bit in enumerate(glued))


def with_brackets(letters: Sequence[str], glue: int, gap: str = "") -> str:
    """The letters, with each block of glued ones in brackets."""
    ends = [place for place in range(len(letters) + 1) if not (place and glue >> place & 1)]
    return gap.join(f"[{gap.join(letters[a:b])}]" if b > a + 1 else letters[a] for a, b in pairwise(ends))


def kept_glue(glue: int, places: Sequence[int]) -> int:
    """The glue of the letters at these places. Bit 0, which ties the first letter to the start, stays with it."""
    neighbours = (new for new, place in enumerate(places) if place == (places[new - 1] + 1 if new else 0))
    return glue and sum((glue >> places[new] & 1) << new for new in neighbours)


def is_permutation(word: str) -> bool:
    """Whether a word has each of 1, ..., n once, or each of 0, ..., n - 1."""
    digits = "".join(sorted(filter(str.isdigit, word)))
    return digits in ("123456789"[: len(digits)], "0123456789"[: len(digits)])


def standard_patterns(words: Iterable[str]) -> Patterns:
    """The distinct patterns among these words, sorted."""
    shapes = sorted(set(map(shape_of, words)), key=lambda shape: (len(shape[0]), shape))
    if len(shapes) > MOST_PATTERNS:
        raise LimitError(f"{len(shapes)} patterns are over the limit of {MOST_PATTERNS}", _FEWER)
    return tuple(with_brackets(*shape) for shape in shapes)


def read_patterns(given: PatternsLike) -> Patterns:
    """The standard forms of the patterns that matter, sorted. A list or tuple of integers 0..9 is one pattern.

    A pattern is dropped if each of its occurrences holds one of another.

    >>> read_patterns(["312", "132, 0132", (5, 5, 7)]), read_patterns("[12], 3[45], 1[32], [132]")
    (('001', '021', '201'), ('[01]', '0[21]'))
    """
    shapes = {pattern: shape_of(pattern) for pattern in standard_patterns(typed_words(given))}
    glues: dict[str, list[int]] = {}
    for letters, glue in shapes.values():
        glues.setdefault(letters, []).append(glue)
    lengths = set(map(len, glues))

    def is_needed(letters: str, glue: int) -> bool:
        parts = (part for length in lengths for part in _parts(letters, glue, length))
        held = ((part, other) for part, kept in parts for other in glues.get(part, ()) if not other & ~kept)
        return all(shape == (letters, glue) for shape in held)

    return tuple(pattern for pattern, shape in shapes.items() if is_needed(*shape))


def _parts(letters: str, glue: int, length: int) -> set[Shape]:
    if not glue:
        return {(standard("".join(part)), 0) for part in set(combinations(letters, length))}
    choices = combinations(range(len(letters)), length)
    return {(standard("".join(letters[i] for i in places)), kept_glue(glue, places)) for places in choices}


def typed_words(given: object) -> list[str]:
    """Each pattern in the digits in which it was written, with brackets for adjacent letters.

    >>> typed_words("1-23, 3-2-1"), typed_words(r"2\\underline{41}3")
    (['1[23]', '321'], ['2[41]3'])
    """
    words = _words(given, 3)
    dashed, plain = [word for word in words if "-" in word], [word for word in words if "-" not in word]
    if dashed and plain:
        raise InputError(
            f"the patterns are ambiguous: {dashed[0]} has dashes and {plain[0]} has none, and beside dashes, letters "
            "without one are adjacent",
            f"{_BRACKETS} Use no dashes then: {dashed[0]} is {_without_dashes(dashed[0])}.",
        )
    return plain or list(map(_without_dashes, dashed))


def _without_dashes(word: str) -> str:
    return "".join(f"[{block}]" if len(block) > 1 else block for block in word.split("-"))


def _words(given: object, depth: int) -> list[str]:
    if isinstance(given, int) and not isinstance(given, bool) and 0 <= given < 10**LONGEST_PATTERN:
        return [str(given)]
    if isinstance(given, str):
        words = _split(given)
        if not words:
            raise InputError("a pattern is empty", _HOW)
        if len(words) > 1 and all(len(word) == 1 for word in words):
            raise InputError(f"{given[:40]!r} would be several patterns of one letter each", _HOW)
        return [_checked(word) for word in words]
    if depth and isinstance(given, Iterable) and not isinstance(given, bytes):
        if len(parts := list(islice(given, _MOST_LISTED + 1))) > _MOST_LISTED:
            raise LimitError(f"a list of patterns is longer than the limit of {_MOST_LISTED:,}", _FEWER)
        if len(parts) > 1 and all(type(part) is int and 0 <= part <= 9 for part in parts):
            return [_checked("".join(map(str, parts)))]
        return [word for part in parts for word in _words(part, depth - 1)]
    raise InputError(f"this {type(given).__name__} is not a pattern", _HOW)


def _split(text: str) -> list[str]:
    """A space separates patterns, but not in brackets, around a dash, or between a lone letter and a bracket."""
    is_tex = "\\" in text
    if is_tex or not text.isascii() or "-" in text:
        text = re.sub(_DASH, "-", re.sub(_TEX_SPACE, "", " ".join(text.split()))).replace(" - ", "-")
        text = re.sub(_UNDERLINED, lambda found: f"[{found[1] or found[2] or ''}]", text).replace("\u0332", "")
    words: list[str] = []
    for item in re.split(r"[,;{}]", re.sub(r"\[[0-9 ]*\]", _closed_up, text)):
        pieces = item.split()
        if "[" in item and any(len(piece) == 1 for piece in pieces):
            pieces = ["".join(pieces)]
        if "[" in item and len(pieces) > 1 and (is_tex or _may_be_blocks(pieces)):
            raise _one_or_several(" ".join(pieces), "Take the space out, or put a comma in its place.")
        words += pieces
    return words


def _closed_up(block: re.Match[str]) -> str:
    """Spaces in brackets may stand between letters, but [102 201] looks like a list."""
    pieces = block[0][1:-1].split()
    if len(pieces) > 1 and any(len(piece) > 1 for piece in pieces):
        raise _one_or_several(block[0], _BRACKETS)
    return f"[{''.join(pieces)}]"


def _one_or_several(text: str, remedy: str) -> InputError:
    return InputError(f"it is not clear whether {text[:40]} is one pattern or several", remedy)


def _may_be_blocks(pieces: list[str]) -> bool:
    """Whether they look like parts of one pattern: one is short, or their lowest digits differ."""
    digits = [re.findall("[0-9]", piece) for piece in pieces]
    return any(len(own) < 3 for own in digits) or len(set(map(min, digits))) > 1


def _checked(word: str) -> str:
    if not re.fullmatch(r"[0-9]+(?:-[0-9]+)+|(?:[0-9]|\[[0-9]{2,}\])+", word):
        if re.search(r"\\(?:overline|bar)|[\u0304\u0305]", word):
            raise InputError("barred patterns, and patterns with adjacent values, are not supported", _BRACKETS)
        raise InputError(f"{word[:40]!r} is not a pattern", _BRACKETS if re.search(r"[-_\[\]\\]", word) else _HOW)
    if (length := sum(map(str.isdigit, word))) > LONGEST_PATTERN:
        raise LimitError(f"a pattern of {length} letters is over the limit of {LONGEST_PATTERN}", _HOW)
    return word
