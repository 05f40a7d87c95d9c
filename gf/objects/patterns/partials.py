"""Partial occurrences of patterns, as the exhaustive search keeps them. Proofs for words trust this module.

Each is the rest of its pattern, with an interval of cells for each letter, and glue as in `words`. They are known by
their numbers, so that each step on one is done once.
"""

from __future__ import annotations

from gf.problems.patterns import Shape, standard

ENDLESS = 2**60
NONE, COMPLETE = -1, -2  # In place of a number: it cannot be completed, and it has been.

Intervals = tuple[tuple[int, int], ...]  # They hold their lower end only.


class Partials:
    """All that were met, each as its letters, its intervals and its glue."""

    def __init__(self) -> None:
        self.known: list[tuple[str, Intervals, int]] = []
        self.advanced: dict[tuple[int, int], tuple[int, int]] = {}
        self._numbers: dict[tuple[str, Intervals, int], int] = {}
        self._moved: dict[tuple[int, int], dict[int, int]] = {}

    def whole(self, shape: Shape) -> int:
        """A pattern of which no letter is placed yet."""
        return self.number(shape[0], ((0, ENDLESS),) * len(shape[0]), shape[1])

    def number(self, letters: str, intervals: Intervals, glue: int = 0) -> int:
        if any(low >= high for low, high in intervals):
            return NONE
        number = self._numbers.setdefault((letters, intervals, glue), len(self.known))
        if number == len(self.known):
            self.known.append((letters, intervals, glue))
        return number

    def advance(self, partial: int, value: int) -> tuple[int, int]:
        """Take `value` for the next letter: what is left, and if that is one letter without glue, its cells as bits."""
        pattern, ((low, high), *rest), glue = self.known[partial]
        result = NONE, 0
        if low <= value < high:
            intervals = tuple(
                (
                    max(a, value + (letter > pattern[0])) if letter >= pattern[0] else a,
                    min(b, value + (letter == pattern[0])) if letter <= pattern[0] else b,
                )
                for letter, (a, b) in zip(pattern[1:], rest)
            )
            new = self.number(standard(pattern[1:]), intervals, glue >> 1) if rest else COMPLETE
            result = new, bits(*intervals[0]) if len(rest) == 1 and new != NONE and not glue >> 1 else 0
        self.advanced[partial, value] = result
        return result

    def widened(self, partials: tuple[int, ...], gap: int) -> tuple[int, ...]:
        """The same, once this gap has become three cells."""
        table = self._moved.setdefault((-1, gap), {})
        for partial in set(partials).difference(table):
            letters, intervals, glue = self.known[partial]
            wider = tuple((a + 2 * (a > gap), b + 2 * (gap < b < ENDLESS)) for a, b in intervals)
            table[partial] = self.number(letters, wider, glue)
        return tuple(map(table.__getitem__, partials))

    def renumbered(self, partials: set[int], deleted: int, end: int) -> dict[int, int]:
        """What at least these become when the cells with these bits are deleted, and `end` is past the last cell."""

        def place(value: int) -> int:
            return end if value == ENDLESS else value - (deleted & ((1 << value) - 1)).bit_count()

        table = self._moved.setdefault((deleted, end), {})
        for partial in partials.difference(table):
            letters, intervals, glue = self.known[partial]
            table[partial] = self.number(letters, tuple((place(low), place(high)) for low, high in intervals), glue)
        return table

    def is_covered(self, partial: int, by: int) -> bool:
        """Whether whatever completes the first completes the second."""
        (letters, narrow, glue), (other, wide, less) = self.known[partial], self.known[by]
        return letters == other and not less & ~glue and all(c <= a and b <= d for (a, b), (c, d) in zip(narrow, wide))


def bits(low: int, high: int) -> int:
    """The cells of an interval. The number is negative if they are endless."""
    return (0 if high == ENDLESS else 1 << high) - (1 << low)
