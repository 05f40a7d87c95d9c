"""`gfkit.classes`, the list of built-in classes, and the counts of words and of shifted inversion sequences."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from gf.errors import InputError, LimitError, Status
from gf.inversion import relatives
from gf.inversion.catalogue import ENTRIES, Entry
from gf.inversion.classes import counting_problem, stored_series
from gf.inversion.growth import growth_criteria
from gf.problems.avoidance import Avoidance
from gf.problems.patterns import Patterns, PatternsLike, read_patterns
from gf.problems.rule import Rule
from gf.record import record
from gf.residues.projection import require_room_for_terms
from gfkit.api.count import LARGEST_INDEX
from gfkit.render.results import Result
from gfkit.render.typesetting import display, words
from gfkit.sources.arguments import as_integer

_HEADINGS = ("patterns", "OEIS", "method", "given as", "series")
_NOTE = "Sets on one row have the same counts. For any other set of patterns, a rule is looked for."
_CAVEAT = "That the built-in methods count these classes is taken as given."
_SETS_PER_LINE = 2


@record
class ClassRow:
    """Sets of patterns with the same counts. `problem` is 'rule' or 'equations' where `solve` has one to work on."""

    patterns: tuple[Patterns, ...]
    oeis: str | None
    method: str
    problem: str | None
    nature: str


@dataclass(frozen=True)
class Classes(Result):
    """The built-in classes. It can be iterated over."""

    rows: tuple[ClassRow, ...]
    status: Status = "proved"

    def __iter__(self) -> Iterator[ClassRow]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def _plain(self, brief: bool) -> str:
        lines = [_HEADINGS, *(line for row in self.rows for line in _lines(row))]
        widths = [max(map(len, column)) for column in zip(*lines)]
        table = ("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
        return "\n".join([*table, "", _CAVEAT, _NOTE])

    def _typeset(self, brief: bool) -> str:
        lines = [_HEADINGS, *(line for row in self.rows for line in _lines(row, 1))]
        cells = ([words(line[column]) for column in (0, 1, 2, 4)] for line in lines)
        return display(r"\quad && ".join(rf"{{\scriptstyle {cell}}}" for cell in row) for row in cells)

    def _fields(self) -> dict[str, Any]:
        rows = [{**vars(row), "patterns": [",".join(patterns) for patterns in row.patterns]} for row in self.rows]
        return {"status": self.status, "classes": rows, "caveat": _CAVEAT}


def classes() -> Classes:
    """The classes of inversion sequences that are counted in polynomial time.

    >>> [(row.oeis, row.nature) for row in classes() if ("102", "201") in row.patterns]
    [('A279566', 'algebraic, degree 2')]
    """
    return Classes(tuple(map(_row, ENTRIES)))


def count_words(patterns: PatternsLike | Avoidance, n: int, *, letters: int, surjective: bool = False) -> list[int]:
    """How many words of the lengths 0, ..., n over `letters` letters avoid the patterns.

    With `surjective`, only the words that use every letter count.

    >>> count_words("010,120", 6, letters=3, surjective=True)
    [0, 0, 0, 5, 21, 56, 120]
    """
    letters = as_integer(letters, "the number of letters")
    return relatives.count_words(_patterns(patterns), _index(n), letters, bool(surjective))


def count_shifted(patterns: PatternsLike | Avoidance, n: int, *, shift: int) -> list[int]:
    """How many sequences of the sizes 0, ..., n with 0 <= e(i) < i + shift avoid the patterns.

    >>> count_shifted("100,102", 3, shift=1)
    [1, 2, 6, 21]
    """
    return relatives.count_shifted(_patterns(patterns), _index(n), as_integer(shift, "the shift"))


def _index(n: int) -> int:
    if (n := as_integer(n, "n")) > LARGEST_INDEX:
        raise LimitError(f"n is beyond the limit of {LARGEST_INDEX:,}", "Ask for fewer terms.")
    require_room_for_terms([0], n)
    return n


def _patterns(given: PatternsLike | Avoidance) -> Patterns:
    if not isinstance(given, Avoidance):
        return read_patterns(given)
    if given.family != "inversion" or given.statistic:
        raise InputError(f"words and shifted sequences are not counted for {given}", "Leave out the family.")
    return given.patterns


def _row(entry: Entry) -> ClassRow:
    found = counting_problem(Avoidance(entry.pattern_sets[0]), primes=True)
    problem = None if found is None else "rule" if isinstance(found, Rule) else "equations"
    return ClassRow(tuple(sorted(entry.pattern_sets)), entry.oeis, entry.method, problem, _nature(entry))


def _nature(entry: Entry) -> str:
    """Only what is proved: by `solve`, or by the criteria for growth."""
    if series := stored_series(entry):
        return "rational" if series.degree == 1 else f"algebraic, degree {series.degree}"
    verdicts = {growth_criteria(patterns).verdict for patterns in entry.pattern_sets}
    if entry.divergent or "super-exponential" in verdicts:
        return "divergent, so not algebraic"
    return "convergent; no polynomial known" if "at most exponential" in verdicts else "unknown"


def _lines(row: ClassRow, per_line: int = _SETS_PER_LINE) -> Iterator[tuple[str, ...]]:
    names = [",".join(patterns) for patterns in row.patterns]
    yield " or ".join(names[:per_line]), row.oeis or "-", row.method, row.problem or "-", row.nature
    for start in range(per_line, len(names), per_line):
        yield "  or " + " or ".join(names[start : start + per_line]), "", "", "", ""
