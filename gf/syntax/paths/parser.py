"""A description of paths, of words or of walks in the quadrant. docs/reference/path-language.md has the language."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from gf import limits
from gf.errors import InputError, LimitError, Location
from gf.problems.paths import Heights, Mark, Paths, Pattern, Quadrant, Step
from gf.syntax.grammar.tokens import quoted
from gf.syntax.paths.cursor import Cursor, statements
from gf.syntax.paths.factors import Factor, read_factors, read_heights, spread
from gf.syntax.paths.steps import MOST_STEPS, read_letters, read_size, read_steps

# Each kind of statement, with the words that open it.
_KEYWORDS = {
    "steps": "steps?",
    "letters": "letters?|alphabet",
    "family": "(?:dyck|motzkin|schr(?:oe|ö|o)der)(?: paths)?",
    "Quadrant": "quadrant",
    "shape": "excursions?|meanders?|bridges?|walks?",
    "heights": "heights?",
    "start": "start",
    "end": "end",
    "size": "size",
    "avoid": "avoid(?:s|ing)?",
    "contain": "contain(?:s|ing)?|requires?",
    "match": "match(?:es|ing)?",
    "mark": "mark",
}
KEYWORD = rf"(?i:{'|'.join(_KEYWORDS.values())})\b"
_SENTENCE = r"(?is:(?:\w+ +){0,2}(?:avoid|contain|match)ing\b.*[\w)](\.)\s*\Z)"
_OPENINGS = ("steps", "letters", "family", "Quadrant")
_OF_FACTORS = ("avoid", "contain", "match", "mark")
_FAMILIES = {
    "d": (Step("U", (1,)), Step("D", (-1,), size=0)),
    "m": (Step("U", (1,)), Step("H"), Step("D", (-1,))),
    "s": (Step("U", (1,)), Step("H", width=2), Step("D", (-1,), size=0)),
}
_COMPASS = {"N": (0, 1), "E": (1, 0), "S": (0, -1), "W": (-1, 0)}
_COMPASS |= {a + b: (_COMPASS[b][0], _COMPASS[a][1]) for a in "NS" for b in "EW"}

_APART = "Separate statements by a semicolon or a new line, and factors by commas."
_AFTER = "A factor has one condition. Further statements follow the bracket, after a semicolon."
_OPEN = "Begin with steps U = 1, D = -1, with letters a, b, or with Dyck(), Motzkin(), Schroeder() or Quadrant(...)."
_WALKS = "Write the steps as in Quadrant(W, S, NE), or as vectors such as (2, -1)."
_POINT = "Write a point as in (1, 0). In an end, * is any coordinate."


class _Statements:
    """By kind, each after its keyword. `words` and `places` are those of the first of each kind."""

    def __init__(self, text: str, file: str | None) -> None:
        self.of: defaultdict[str, list[Cursor]] = defaultdict(list)
        self.words: dict[str, str] = {}
        self.places: dict[str, Location] = {}
        self.read: list[Factor] = []
        for cursor in statements(text, file):
            location = cursor.location
            if sentence := cursor.sees(_SENTENCE):
                cursor.place = sentence.start(1)
                cause = "this . is ambiguous: it may end the sentence, or stand for any step"
                raise InputError(cause, "Leave it out, or write (.) for any step.", cursor.location)
            kind, word = next(((k, w[0]) for k, words in _KEYWORDS.items() if (w := cursor.word(words))), ("", ""))
            if not kind:
                known = "steps, letters, excursions, meanders, bridges, walks, heights, start, end, size, avoid, "
                raise cursor.unexpected("a statement", f"One begins with {known}contain, match or mark.")
            rivals = _OPENINGS if kind in _OPENINGS else () if kind in _OF_FACTORS else (kind,)
            for rival in (self.words[other] for other in rivals if other in self.words):
                raise InputError(f"{word!r} comes after {rival!r}, which settles that", "Keep one of them.", location)
            cursor.take("[:=]")
            self.of[kind].append(cursor)
            self.words.setdefault(kind, word)
            self.places.setdefault(kind, location)
        self.opening = next((kind for kind in _OPENINGS if kind in self.words), "")
        if not self.opening:
            raise InputError("the description names no steps and no letters", _OPEN, Location(1, 1, file))

    def refuse(self, kinds: tuple[str, ...], remedy: str) -> None:
        for kind in (kind for kind in self.words if kind in kinds):
            cause = f"{self.words[kind]!r} does not go with {self.words[self.opening]!r}"
            raise InputError(cause, remedy, self.places[kind])

    def factors(
        self, cursors: list[Cursor], steps: Sequence[Step], is_whole: bool = False, bracket: str = r"\{"
    ) -> tuple[Pattern, ...]:
        """Those of these statements, which may have them in a bracket."""
        first = len(self.read)
        for cursor in cursors:
            opening = cursor.take(bracket)
            own = read_factors(cursor, [step.name for step in steps], self.opening == "letters", is_whole)
            if opening:
                cursor.need(r"\)" if opening[0] == "(" else r"\}", "a closing bracket", _AFTER)
            cursor.finish(_APART)
            if is_whole and len(own) > 1:
                cause = "several expressions after one match are ambiguous"
                raise InputError(cause, "Join them by | if any will do, or give each its own match.", own[1][0])
            self.read += own
        return tuple(pattern for _, pattern in self.read[first:])

    def shape(self) -> str:
        """Its first letter, or ''."""
        for cursor in self.of["shape"]:
            cursor.finish(_APART)
        return self.words.get("shape", "")[:1].lower()


def parse_description(text: str, file: str | None = None) -> Paths | Quadrant:
    """Raises InputError, with the place, where the text is not one description.

    >>> parse_description("Dyck(UUU)") == parse_description("steps U = 1, D = -1; excursions; size U; avoid UUU")
    True
    """
    found = _Statements(text, file)
    if found.opening == "Quadrant":
        return replace(_quadrant(found), typed=text)
    paths = _shaped(found)
    for cursor in found.of["size"]:
        paths = replace(paths, steps=tuple(read_size(cursor, paths.steps)))
    marks: list[Mark] = []
    for cursor in found.of["mark"]:
        location = cursor.location
        name = cursor.need(r"([^\W\d_]\w{0,19})\s*[:=]", "a letter and a colon", "Write it as in mark t: UD.")[1]
        if name == "x" or any(name == mark.name for mark in marks):
            cause = "x marks the size" if name == "x" else f"the mark {name} is given twice"
            raise InputError(cause, "Choose another letter, or list the factors of one mark together.", location)
        if not name[0].islower():
            raise InputError(f"the mark {name} does not start with a small letter", "Write mark t: UD.", location)
        if len(marks) == limits.MARKS:
            raise LimitError(f"there are more marks than the limit of {limits.MARKS}", "Leave some out.", location)
        marks.append(Mark(name, found.factors([cursor], paths.steps)))
    paths = replace(
        paths,
        avoided=paths.avoided + found.factors(found.of["avoid"], paths.steps),
        required=found.factors(found.of["contain"], paths.steps),
        matched=found.factors(found.of["match"], paths.steps, is_whole=True),
        marks=tuple(marks),
        typed=text,
    )
    largest = max(found.read, key=lambda factor: spread(factor[1]), default=None)
    return replace(paths, location=largest[0] if largest else found.places[found.opening])


def _shaped(found: _Statements) -> Paths:
    """With the steps, the strip and the ends."""
    [cursor], shape, location = found.of[found.opening], found.shape(), found.places[found.opening]
    if found.opening == "letters":
        found.refuse(("shape", "heights", "start", "end"), "Words have no heights. Declare steps to give them some.")
        return Paths(tuple(read_letters(cursor)), are_words=True)
    avoided: tuple[Pattern, ...] = ()
    if found.opening == "family":
        if shape != "e":
            found.refuse(("shape",), "These are excursions. For others, declare steps, as in steps U = 1, D = -1.")
        steps, shape = _FAMILIES[found.words["family"][0].lower()], "e"
        if not cursor.take(r"\(\s*\)") and cursor.sees(r"\("):
            avoided = found.factors([cursor], steps, bracket=r"\(")
        elif cursor.word(_KEYWORDS["avoid"]):
            avoided = found.factors([cursor], steps)
        cursor.finish(_APART)
        steps = tuple(replace(step, location=location) for step in steps)
    else:
        steps = tuple(read_steps(cursor))
    if not shape:
        remedy = "Add excursions (never below 0, ending at 0), meanders (never below), bridges (ending at 0) or walks."
        raise InputError("the description does not say where the paths may go", remedy, location)
    strip = Heights(0 if shape in "em" else None)
    for cursor in found.of["heights"]:
        strip = _strip(cursor, strip)
    if shape in "eb":
        for kind in (kind for kind in ("start", "end") if kind in found.words):
            remedy = "Use meanders or walks, with a start and an end."
            raise InputError("excursions and bridges start and end at 0", remedy, found.places[kind])
    start, end = (_height(found.of[kind]) for kind in ("start", "end"))
    paths = Paths(steps, strip, start or 0, 0 if shape in "eb" else end, avoided)
    for kind, height in (("start", paths.start), ("end", paths.end)):
        if height is not None and height not in strip:
            cause = f"the paths {kind} at the height {height}, which is not among their heights"
            raise InputError(
                cause, f"Change the heights or the {kind}.", found.places.get(kind) or found.places["heights"]
            )
    return paths


def _strip(cursor: Cursor, allowed: Heights) -> Heights:
    if cursor.sees(r"[-+]?\s*[0-9]+\s*\Z"):
        remedy = "Give a range, as in heights 0..3, or heights <= 3."
        raise InputError("one height is ambiguous: it may be a bound, or one to reach", remedy, cursor.location)
    strip = read_heights(cursor)
    cursor.finish("Write it as in heights -2..3, or heights <= 3.")
    return strip if allowed.low is None else Heights(max(strip.low or 0, 0), strip.high)


def _height(cursors: list[Cursor]) -> int | None:
    for cursor in cursors:
        cursor.word("at")
        cursor.word("height|level")
        height = cursor.number("Write it as in end at height 2.")
        cursor.finish(_APART)
        return height
    return None


def _quadrant(found: _Statements) -> Quadrant:
    found.refuse(("heights", "size", *_OF_FACTORS), "Walks in the quadrant take a start and an end, or excursions.")
    [cursor], shape = found.of["Quadrant"], found.shape()
    steps: dict[tuple[int, int], str] = {}
    cursor.need(r"\(\s*\{?", "'('", _WALKS)
    while not steps or cursor.take(","):
        location = cursor.location
        if cursor.sees(r"[(\[]"):
            a, b = _point(cursor)
            step, name = (a or 0, b or 0), f"({a},{b})"
        elif (name := cursor.need(r"\w+", "a step", _WALKS)[0].upper()) in _COMPASS:
            step = _COMPASS[name]
        else:
            raise InputError(f"there is no step {quoted(name)}", f"The steps are {', '.join(_COMPASS)}.", location)
        if step in steps or len(steps) == MOST_STEPS:
            cause = f"{name} is given twice" if step in steps else f"there are over {MOST_STEPS} steps, the limit"
            raise InputError(cause, "Leave it out.", location)
        steps[step] = name
    cursor.need(r"\}?\s*\)", "')'", "A start or an end follows the bracket, as in Quadrant(N, E); end (0, 0).")
    cursor.finish(_APART)
    points: dict[str, tuple[int | None, int | None]] = {"start": (0, 0), "end": (None, None)}
    for kind in points:
        for cursor in found.of[kind]:
            cursor.word("at")
            location = cursor.location
            points[kind] = (0, 0) if cursor.word("(?:the )?origin") else _point(cursor, may_be_free=kind == "end")
            cursor.finish(_APART)
            if any((coordinate or 0) < 0 for coordinate in points[kind]):
                raise InputError(f"the {kind} lies outside the quadrant", "Both coordinates are 0 or more.", location)
    if shape not in ("", "w"):
        if shape != "e" or "start" in found.words or "end" in found.words:
            found.refuse(("shape",), "Excursions go from the origin to the origin. Otherwise give a start and an end.")
        points["end"] = (0, 0)
    a, b = points["start"]
    return Quadrant(tuple((name, *step) for step, name in steps.items()), (a or 0, b or 0), points["end"])


def _point(cursor: Cursor, may_be_free: bool = False) -> tuple[int | None, int | None]:
    def coordinate(before: str, what: str) -> int | None:
        cursor.need(before, what, _POINT)
        return None if may_be_free and cursor.take(r"\*") else cursor.number(_POINT)

    point = coordinate(r"[(\[]", "a point"), coordinate(",", "','")
    cursor.need(r"[)\]]", "')'", _POINT)
    return point
