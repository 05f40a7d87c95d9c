"""Classes that grow faster than any exponential. An algebraic series has a positive radius, so theirs are not.

Each construction is a fixed start of at most 2k entries, followed by k distinct values in any order. That makes k!
objects of a length up to 3k, for every k. They contain a pattern just when it splits into a part that the start
contains and a part without a repeated letter, in the right relative position. A class whose patterns do not split so
holds all these objects. To ask for adjacent letters only makes a pattern rarer, so brackets are ignored.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from gf.problems.avoidance import Avoidance
from gf.problems.patterns import shape_of


class Construction(NamedTuple):
    """`starts` tells the patterns that some start contains. With `above`, the k values are larger than the start."""

    families: tuple[str, ...]
    words: str
    starts: Callable[[str], bool]
    above: bool = True

    def contains(self, pattern: str) -> bool:
        """False only if none of the objects contains the pattern."""
        letters, _ = shape_of(pattern)
        splits = ((letters[:cut], letters[cut:]) for cut in range(len(letters) + 1))
        return any(
            self.starts(head) and len(set(tail)) == len(tail) and not (self.above and _overlap(head, tail))
            for head, tail in splits
        )


def _overlap(head: str, tail: str) -> bool:
    return bool(head and tail) and min(tail) <= max(head)


def _falls(word: str) -> int:
    """The places where a word does not rise."""
    return sum(a >= b for a, b in zip(word, word[1:]))


_LARGER = "followed by k larger values in any order"
PAIRS = Construction(
    ("inversion",),
    f"0, 0, 1, 1, ..., k-1, k-1 {_LARGER}",
    lambda word: list(word) == sorted(word) and all(word.count(letter) <= 2 for letter in word),
)
CONSTRUCTIONS = (
    PAIRS,
    Construction(("inversion",), f"k zeros {_LARGER}", lambda word: len(set(word)) <= 1),
    Construction(
        ("inversion", "ascent", "partition"),
        "0, 1, ..., k-1 followed by the same values in any order",
        lambda word: _falls(word) == 0,
        above=False,
    ),
    Construction(("inversion", "ascent"), f"0, 1, ..., k-1 twice, {_LARGER}", lambda word: _falls(word) <= 1),
    Construction(("inversion", "ascent"), f"0, 1 repeated k times, {_LARGER}", lambda word: len(set(word)) <= 2),
    Construction(("permutation", "cayley"), "k values in any order", lambda word: not word),
)


def factorial_part(avoidance: Avoidance) -> str | None:
    """Objects of the class that outnumber every exponential, in words. None decides nothing.

    >>> factorial_part(Avoidance(("000",), "partition"))
    'the k! sequences of 0, 1, ..., k-1 followed by the same values in any order, for every k'
    """
    for construction in CONSTRUCTIONS:
        if avoidance.family in construction.families and not any(map(construction.contains, avoidance.patterns)):
            return f"the k! sequences of {construction.words}, for every k"
    return None
