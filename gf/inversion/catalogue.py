"""The classes that are counted in polynomial time: Tables 1 and 2 of the paper, and some further pairs.

A class has a recurrence, or a rule that `gf.objects.patterns` finds. A file in problems/ holds a rule or equations only
where they are the paper's, or where some set of the row gets no rule from its patterns. Where problems/ has what `gfkit
solve --avoid PATTERNS --json` printed for a class, the terms are expanded from that polynomial.
"""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from gf.inversion import growing, removing, shifted, splitting
from gf.inversion.recurrence import CountingRecurrence
from gf.problems.patterns import Patterns
from gf.record import record
from gf.residues.rows import Row

PROBLEMS = Path(__file__).with_name("problems")

GROWING = "growing on the right"
REMOVING = "removing the maximum"
SPLITTING = "splitting at the maximum"
SHIFTED = "shifted sequences"
RULE = "succession rule"
EQUATION = "functional equation"


@record
class Entry:
    """`names` are sets of patterns with the same counts, such as '000,201 000,210'. Files bear the first."""

    names: str
    oeis: str | None
    method: str
    recurrence: CountingRecurrence | None = None
    divergent: bool = False  # Where k zeros and then distinct values, k^(n-k) in all, show what the criteria do not.
    like: str | None = None  # The name of another entry, whose files serve for this one.

    @property
    def pattern_sets(self) -> list[Patterns]:
        return [tuple(name.split(",")) for name in self.names.split()]

    @property
    def stem(self) -> str:
        return self.like or "-".join(self.pattern_sets[0])

    def file(self, *suffixes: str) -> Path | None:
        paths = (PROBLEMS / (self.stem + suffix) for suffix in suffixes)
        return next((path for path in paths if path.exists()), None)


def _cubic(function: Callable[..., Row], divisor: float) -> CountingRecurrence:
    return CountingRecurrence(function, 3, divisor, cells=0.55, multiplies=False)


SINGLE_PATTERNS = (
    Entry("000", "A000111", RULE),
    Entry("001", "A000079", RULE),
    Entry("010", "A263779", SPLITTING, CountingRecurrence(splitting.count_010, 5, 100, cells=3.2)),
    Entry("011", "A000110", RULE, divergent=True),
    Entry("012", "A001519", RULE),
    Entry("021", "A006318", RULE),
    Entry("100", "A263780", RULE),
    Entry("101 110", "A113227", RULE),
    Entry("102", "A200753", EQUATION),
    Entry("120", "A263778", SPLITTING, CountingRecurrence(splitting.count_120, 4, 12, cells=2.2)),
    Entry("201 210", "A263777", RULE),
)
PAIRS_OF_THE_PAPER = (
    Entry("000,100", "A279564", GROWING, _cubic(growing.count_000_100, 2)),
    Entry("102,201", "A279566", GROWING),
    Entry("000,102", "A374541", REMOVING),
    Entry("102,210", "A374542", REMOVING),
    Entry("000,201 000,210", "A374543", REMOVING, _cubic(removing.count_000_201, 5)),
    Entry("100,110", "A374544", REMOVING, _cubic(removing.count_100_110, 1.5)),
    Entry("100,101", "A374545", REMOVING, _cubic(removing.count_100_101, 1)),
    Entry("110,201", "A374546", REMOVING, _cubic(removing.count_110_201, 1.5)),
    Entry("101,210", "A374547", REMOVING, _cubic(removing.count_101_210, 1)),
    Entry("011,120", "A374548", SPLITTING, CountingRecurrence(splitting.count_011_120, 4, 40, cells=4.7)),
    Entry("100,120", "A374549", SPLITTING, CountingRecurrence(splitting.count_100_120, 4, 20, cells=3.2)),
    Entry("120,201", "A374550", SPLITTING, CountingRecurrence(splitting.count_120_201, 4, 20, cells=2.7)),
    Entry("110,120", "A279570", SPLITTING, CountingRecurrence(splitting.count_110_120, 4, 20, cells=4.2)),
    Entry("010,120", "A279559", SPLITTING, CountingRecurrence(splitting.count_010_120, 4, 20, cells=4.2)),
    Entry("101,120", "A374551", SPLITTING, CountingRecurrence(splitting.count_101_120, 4, 10, cells=3.2, divides=True)),
    Entry("000,120", "A374552", SPLITTING, CountingRecurrence(splitting.count_000_120, 4, 25, cells=10.7)),
    Entry("000,010", "A279552", SPLITTING, CountingRecurrence(splitting.count_000_010, 5, 1800, cells=3.2)),
    Entry("010,201 010,210", "A360052", SPLITTING, CountingRecurrence(splitting.count_010_210, 5, 80, cells=2.2)),
    Entry(
        "010,110", "A359191", SPLITTING, CountingRecurrence(splitting.count_010_110, 5, 60, cells=13, cubic_cells=0.26)
    ),
    Entry("010,102", "A374553", SHIFTED, CountingRecurrence(shifted.count_010_102, 4, 20, cells=2.7, divides=True)),
    Entry("100,102", "A374554", SHIFTED, CountingRecurrence(shifted.count_100_102, 4, 30, cells=5.2)),
)
# A stored file is for the first pair of its row, or for the single pattern that the row is `like`. The other pairs are
# Wilf-equivalent to it.
FURTHER_PAIRS = (
    Entry("000,001", "A000045", RULE),
    Entry("000,021", None, RULE),
    Entry("001,010 001,011 001,012", "A000027", RULE),
    Entry("001,021 001,110 001,120", "A000124", RULE),
    Entry("001,100", "A000071", RULE),
    Entry("001,101 001,102 001,201 000,011 010,012 011,012", "A000079", RULE, like="001"),
    Entry("001,210", "A000125", RULE),
    Entry("010,011", "A026898", RULE, divergent=True),
    Entry("010,021 011,021", "A000108", RULE),
    Entry("011,100", None, RULE, divergent=True),
    Entry("011,101 011,110 000,101 000,110 010,100 010,101", "A000110", RULE, like="011"),
    Entry("011,210 011,201", None, RULE),
    Entry("012,021 012,110", "A000325", RULE),
    Entry("012,100", None, RULE),
    Entry("012,101", None, RULE),
    Entry("012,102 012,120 011,102", "A001519", RULE, like="012"),
    Entry("012,210 012,201", None, RULE),
    Entry("021,100 021,110", None, RULE),
    Entry("021,101 101,102", "A106228", RULE),
    Entry("021,102", None, RULE),
    Entry("021,120 102,110 102,120", None, RULE),
    Entry("021,201 021,210", "A006318", RULE, like="021"),
    Entry("100,210 100,201 101,201 110,210", "A117106", RULE),
    Entry("101,110", "A074664", RULE),
    Entry("120,210", None, RULE),
    Entry("201,210", "A212198", RULE),
)
ENTRIES = SINGLE_PATTERNS + PAIRS_OF_THE_PAPER + FURTHER_PAIRS
BY_PATTERNS = {patterns: entry for entry in ENTRIES for patterns in entry.pattern_sets}
