"""The families of objects, by the way in which each grows on the right.

The next entry is one of the *cells* on offer, and at first there is one. For sequences a cell is a value. To choose a
cell at or above the *mark* puts one more value on offer, above all others. Words have all their values from the start.
For permutations a cell is a gap between the values so far: the entry goes inside it, and leaves two gaps. Cayley
permutations have cells of both kinds, since the entry's value may be used again.
"""

from __future__ import annotations

from typing import Literal

from gf.record import record

GAP, VALUE = "g", "v"
PAIR = GAP + VALUE


@record
class Family:
    """`rising` names the cells from the mark up: all, those above the last entry, or the highest alone.

    With `gaps` all cells are gaps, and with `mixed` some are. With `ceiling`, an entry is at most 1 above the last.
    """

    gaps: bool = False
    rising: Literal["all", "above", "highest"] | None = None
    mixed: bool = False
    ceiling: bool = False

    def mark(self, above: int, highest: int) -> int:
        """The mark after an entry, from the place just above that entry and the highest place."""
        return above if self.rising == "above" else highest if self.rising == "highest" else 0


INVERSION = Family(rising="all")
FAMILIES = {
    "inversion": INVERSION,  # Entry i is below i.
    "permutation": Family(gaps=True),
    "ascent": Family(rising="above"),  # An entry is at most one more than the number of ascents before it.
    "partition": Family(rising="highest"),  # An entry is at most one more than the largest before it.
    "catalan": Family(ceiling=True),
    "cayley": Family(mixed=True),
    "word": Family(),
}
