"""The search for orders of slots under which only finitely many rows come. Nothing here is trusted.

It is a game. A row is lost if it has too many slots, or if every order of its slots leads to a lost row. Any other row
takes the order that brings the fewest slots in new rows, and chooses again if one of these turns out to be lost. The
limit on slots rises until the first row is not lost. Work is counted in templates.
"""

from __future__ import annotations

import re
import time
from collections.abc import Iterator
from functools import lru_cache

from gf import platform, progress
from gf.objects.patterns.fillings import MOST_SLOTS, Filling
from gf.objects.patterns.slots import Row, emptied, filled, initial
from gf.problems.avoidance import Avoidance

WORK = 300_000
LESS_WORK = 40_000  # Where a pattern has both glue and gaps, or a counted one has gaps, there is often nothing to find.
SECONDS = 12.0 * platform.PATIENCE
RULE_SHARE = 3  # A rule may take so many times the work that a system took.
_LEAST_WORK = 20_000


class _GaveUp(Exception):
    pass


def fillings(avoidance: Avoidance) -> Iterator[Filling]:
    """One with products, and then, unless that is a rule already, one without."""
    mixed = [pattern for pattern in avoidance.patterns if "[" in pattern] + list(avoidance.counted)
    most = WORK if all(re.fullmatch(r"\[\d+\]", pattern) for pattern in mixed) else LESS_WORK
    found, work, slots = _attempt(avoidance, True, most, 2)
    if found:
        yield found
        if not found.is_rule and (
            rule := _attempt(avoidance, False, min(RULE_SHARE * work + _LEAST_WORK, most), slots)[0]
        ):
            yield rule


@lru_cache(1024)
def _attempt(avoidance: Avoidance, products: bool, work: int, slots: int) -> tuple[Filling | None, int, int]:
    """What is found with at least so many slots, the work that it took, and the slots that it needed."""
    game = _Game(avoidance, products, work, time.thread_time() + SECONDS)
    try:
        return game.won(slots), game.work, game.most_slots
    except _GaveUp:
        return None, game.work, game.most_slots


class _Game:
    def __init__(self, avoidance: Avoidance, products: bool, most_work: int, end: float) -> None:
        self.avoidance, self.products, self.most_work, self.end = avoidance, products, most_work, end
        self.work = self.most_slots = 0
        self.known: dict[tuple[Row, int], tuple[Row, ...]] = {}
        self.lost: set[Row] = set()
        self.moves: dict[Row, tuple[tuple[int, ...], list[Row]]] = {}  # An order, and the rows that it leads to.

    def won(self, least_slots: int) -> Filling:
        root = initial(self.avoidance)
        for self.most_slots in range(least_slots, MOST_SLOTS + 1):
            if self._play(root):
                rows = [root]
                for row in rows:
                    rows += [new for new in dict.fromkeys(self.moves[row][1]) if new not in rows]
                return Filling(self.avoidance, tuple(self.moves[row][0] for row in rows), self.products)
        raise _GaveUp

    def _play(self, root: Row) -> bool:
        self.lost, self.moves = set(), {}
        parents: dict[Row, list[Row]] = {}
        waiting = [root]
        while waiting and root not in self.lost:
            progress.report(f"looking for labels with up to {self.most_slots} slots", self.work, self.most_work)
            row = waiting.pop()
            users = [parent for parent in parents.get(row, ()) if row in self.moves.get(parent, ((), ()))[1]]
            if row in self.moves or row in self.lost or not (users or row == root):
                continue
            if move := self._move(row):
                self.moves[row] = move
                for new in sorted(move[1], key=lambda new: len(new.bases)):
                    parents.setdefault(new, []).append(row)
                    waiting.append(new)
            else:
                self.lost.add(row)
                for parent in users:
                    self.moves.pop(parent, None)
                waiting += users
        return root not in self.lost

    def _move(self, row: Row) -> tuple[tuple[int, ...], list[Row]] | None:
        left, order, led = list(range(len(row.bases))), [], list[Row]()
        while left:
            costs = []
            for place in sorted(range(len(left)), key=row.bases.__getitem__):
                if not any(map(self._is_lost, rows := self._rows(row, place))):
                    costs.append((sum(len(new.bases) for new in rows if new not in self.moves), place))
                    if not costs[-1][0]:
                        break
            if not costs:
                return None
            _, place = min(costs, key=lambda cost: cost[0])
            order.append(left.pop(place))
            row, led = emptied(row, place), [*led, *self._rows(row, place)]
        return tuple(order), led

    def _rows(self, row: Row, slot: int) -> tuple[Row, ...]:
        self.work += 1
        if (row, slot) not in self.known:
            self.work += 5 + len(row.forbidden) + len(row.counted)
            if self.work > self.most_work or time.thread_time() > self.end:
                raise _GaveUp
            branch = filled(row, slot, self.products)
            self.known[row, slot] = branch.rows if branch else ()
        return self.known[row, slot]

    def _is_lost(self, row: Row) -> bool:
        """Bases and multiplicities are limited too, or a few slots could go on for ever."""
        sizes = (len(row.bases), *row.bases, *(times for _, times in row.counted))
        return max(sizes) > self.most_slots or row in self.lost
