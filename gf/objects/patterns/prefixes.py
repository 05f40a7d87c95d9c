"""All that matters of a prefix: which cells may still be used, and its partial occurrences of the patterns.

When one letter of an occurrence is left, and has no glue, its interval is forbidden for good: those cells are deleted,
and the others renumbered. They stay, as *dead* cells, where they still count: below a ceiling, and for the value of the
last entry. A partial occurrence is dropped when an interval is empty, when another covers it, or when too few entries
remain to complete it. A gap that is chosen first becomes a gap, a value and a gap. Those of a statistic's patterns are
all kept, each with the number of times that it occurs. Proofs for words trust this module.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from gf.objects.patterns.families import GAP, VALUE, Family
from gf.objects.patterns.partials import COMPLETE, ENDLESS, NONE, Partials, bits
from gf.problems.patterns import Patterns, shape_of

Counted = tuple[tuple[int, int], ...]


class Prefix(NamedTuple):
    """`cells` is how many are on offer, the `dead` ones included. `kinds` has a letter for each, where they differ."""

    cells: int
    mark: int | None
    partials: tuple[int, ...] = ()
    dead: int = 0
    kinds: str = ""
    counted: Counted = ()


class Prefixes:
    """The steps from prefix to prefix. `counted` are the patterns of the `statistic`, if it has any."""

    def __init__(
        self, patterns: Patterns, family: Family, statistic: str | None = None, counted: Patterns = ()
    ) -> None:
        self.patterns, self.family, self.statistic, self.table = patterns, family, statistic, Partials()
        self.fresh = [self.table.whole(shape_of(pattern)) for pattern in patterns if len(pattern) > 1]
        self.longest = max((len(shape_of(pattern)[0]) for pattern in patterns), default=1)
        self._fresh_counted = tuple((self.table.whole(shape_of(pattern)), 1) for pattern in counted)
        self._has_glue = "[" in "".join(patterns)
        self._keeps_dead = family.ceiling or statistic == "last"

    def empty(self, values: int, growing: bool) -> Prefix:
        """The first entry has `values` cells to choose from. If `growing`, the family says how more come on offer."""
        if "0" in self.patterns:
            return Prefix(0, None)
        high = {"zeros": 1, "records": ENDLESS, "distinct": ENDLESS}.get(self.statistic or "")
        counted = ((self.table.number("0", ((0, high),)), 1),) if high else ()
        return Prefix(values, 0 if growing and self.family.rising else None, (), 0, GAP * self.family.mixed, counted)

    def offered(self, prefix: Prefix) -> Sequence[int]:
        closed = prefix.dead
        for letters, intervals, _ in map(self.table.known.__getitem__, prefix.partials if self._has_glue else ()):
            closed |= bits(*intervals[0]) if len(letters) == 1 else 0
        return [cell for cell in range(prefix.cells) if not closed >> cell & 1] if closed else range(prefix.cells)

    def weight(self, prefix: Prefix, cell: int, is_last: bool) -> int:
        """What an entry in this cell adds to the statistic."""
        if self.statistic == "last":
            return is_last * (cell // 2 + 1 if self.family.mixed else cell + self.family.gaps)
        known = [(self.table.known[partial], times) for partial, times in (*prefix.counted, *self._fresh_counted)]
        return sum(
            times for (letters, ((low, high), *_), _), times in known if len(letters) == 1 and low <= cell < high
        )

    def after(self, prefix: Prefix, value: int, left: int) -> Prefix:
        """After an entry in this cell, when `left` entries remain."""
        (cells, mark, partials, dead, kinds, counted), table, family = prefix, self.table, self.family
        deleted = 0
        if family.gaps or kinds[value : value + 1] == GAP:
            partials = table.widened(partials, value)
            counted = counted and tuple(zip(table.widened(tuple(dict(counted)), value), dict(counted).values()))
            kinds = kinds and f"{kinds[:value]}{GAP}{VALUE}{kinds[value:]}"
            dead = dead and (dead >> value << value + 2) | dead & (1 << value) - 1
            cells, value, deleted = cells + 2, value + 1, family.gaps << value + 1
        kept = {partial for partial in partials if not table.known[partial][2] & 1} if self._has_glue else set(partials)
        for partial in (*self.fresh, *partials):
            new, closed = table.advanced.get((partial, value)) or table.advance(partial, value)
            if closed:
                dead |= closed
            else:
                kept.add(new)
        kept.discard(NONE)
        if not self._keeps_dead:
            dead, deleted = 0, deleted | dead
        grows = mark is not None and deleted >= 0
        deleted &= (1 << cells) - 1
        offer = value + 2 if family.ceiling else cells - deleted.bit_count() + (grows and value >= (mark or 0))
        mark = family.mark(value + 1 - (deleted & ((2 << value) - 1)).bit_count(), offer - 1) if grows else None
        later = self._counted_after(counted, value) if self.statistic else Counter()
        if deleted or not (grows or family.ceiling):
            place = table.renumbered(kept.union(later), deleted, ENDLESS if grows else offer)
            kept, later = {place[partial] for partial in kept} - {NONE}, later and _moved(later, place)
            kinds = kinds and "".join(kind for cell, kind in enumerate(kinds) if not deleted >> cell & 1)
            dead = dead and sum((dead >> old & 1) << new for new, old in enumerate(_others(cells, deleted)))
        if left < self.longest - 1:
            kept = {partial for partial in kept if len(table.known[partial][0]) <= left}
        return Prefix(offer, mark, tuple(sorted(kept)), dead, kinds, tuple(sorted(later.items())))

    def reduced(self, prefix: Prefix) -> Prefix:
        """Without the partial occurrences that others cover."""
        partials, is_covered = prefix.partials, self.table.is_covered
        return prefix._replace(
            partials=tuple(a for a in partials if not any(is_covered(a, b) for b in partials if b != a))
        )

    def _counted_after(self, counted: Counted, value: int) -> Counter[int]:
        """A value that is used is no new one again, and no value up to it is a record again."""
        table, later = self.table, Counter[int]()
        for partial, times in counted:
            _, ((low, high), *_), glue = table.known[partial]
            if self.statistic in ("records", "distinct"):
                later[table.number("0", ((max(low, value + 1), high),))] += 1
                later[table.number("0", ((low, min(high, value) * (self.statistic == "distinct")),))] += 1
            elif not glue & 1:
                later[partial] += times
        for partial, times in (*counted, *self._fresh_counted):
            later[(table.advanced.get((partial, value)) or table.advance(partial, value))[0]] += times
        del later[NONE], later[COMPLETE]
        return later


def _moved(counted: Counter[int], place: dict[int, int]) -> Counter[int]:
    moved: Counter[int] = Counter()
    for partial, times in counted.items():
        moved[place[partial]] += times
    del moved[NONE]
    return moved


def _others(cells: int, deleted: int) -> list[int]:
    return [cell for cell in range(cells) if not deleted >> cell & 1]
