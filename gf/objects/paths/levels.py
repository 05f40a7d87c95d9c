"""A machine whose every move has a positive size, for one that has moves of size 0.

For paths with fixed ends, adding a multiple of the change of height to each size leaves the total as it is. If the
moves of size 0 only go down, give a move the length unit*size - change, with a unit large enough to make that positive
for those that go up; likewise the other way round. A path of size n then has the length unit*n. A new move gathers old
ones until the length passes a multiple of the unit, and then any of length 0. For Dyck paths by semilength, that is two
steps at a time. What the length has beyond the multiple is the phase of a label.

If no cycle of moves has the length 0, there are finitely many ways to do so, and finitely many paths of each size.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from operator import add
from typing import NamedTuple

from gf.objects.paths.automaton import Weight, too_large
from gf.objects.paths.machine import MOST_MOVES, Label, Machine, Move, Moves, Walker, Zones, all_moves, tabulated

_FAR = 10**9  # An even height, which no moves can bring near the others.


class Clock(NamedTuple):
    """At the height h, a run of size n has the length unit*n + tilt*(h - last)."""

    unit: int = 1
    tilt: int = 0
    last: int = 0


def levelled(walker: Walker) -> tuple[Machine, Clock] | None:
    """None where no clock serves."""
    machine, paths = walker.machine(), walker.paths
    free = [move.change for move in all_moves(machine) if move.size == 0]
    if not free:
        return machine, Clock()
    signs, attempts = {1 if change > 0 else -1 for change in free if change}, [(machine, Clock())]
    if len(signs) == 1 and not walker.forgets:
        [tilt] = signs
        last = paths.end if paths.end is not None else paths.strip.high if tilt > 0 else paths.strip.low
        if last is not None:
            unit = 1 + max([0, *(-tilt * move.change // move.size for move in all_moves(machine) if move.size)])
            attempts.insert(0, (walker.machine(last) if paths.end is None else machine, Clock(unit, tilt, last)))
    for attempt, clock in attempts:
        try:
            return _Gathering(attempt, clock).machine(), clock
        except CycleError:
            continue
    return None


class _Gathering:
    def __init__(self, old: Machine, clock: Clock) -> None:
        """Raises CycleError where moves of length 0 may go round."""
        self.old, self.clock = old, clock
        onward = {
            node: [target for move in moves if not self._length(move) for target in old.targets(node, move)]
            for node, moves in old.moves.items()
        }
        self._ranks = {node: -place for place, node in enumerate(TopologicalSorter(onward).static_order())}
        self._work = self._reach = 0

    def machine(self) -> Machine:
        old, (unit, tilt, last) = self.old, self.clock
        low, high, period = old.zones
        for label, zone in old.moves:
            if not low <= zone <= high:
                for phase in range(unit):
                    self._moves(label._replace(phase=phase), zone + (_FAR if zone > high else -_FAR))
        zones = Zones(low - self._reach, high + self._reach, period)
        roots = self._gathered(((root, ways, tilt * (root.change - last)) for root, ways in old.roots.items()), 0, 0)

        def ends(label: Label, height: int) -> bool:
            return (label._replace(phase=0), old.zones.of(height)) in old.finals and label.phase == 0

        return tabulated(zones, old.strip, roots, self._moves, ends)

    def _length(self, move: Move) -> int:
        return self.clock.unit * move.size + self.clock.tilt * move.change

    def _moves(self, label: Label, height: int) -> Moves:
        """The moves of length 0 that may come first belong to the move before."""
        moves, phase = self.old.at(label._replace(phase=0), height).items(), label.phase - self.clock.unit
        return self._gathered(((m, ways, phase + self._length(m)) for m, ways in moves if self._length(m)), height, 1)

    def _gathered(self, first: Iterable[tuple[Move, int, int]], height: int, size: int) -> Moves:
        """Each of `first` is a move, its ways, and the phase after it. The new move is complete from the phase 0 on."""
        found: Counter[Move] = Counter()
        ways: Counter[tuple[int, int, Label, int, Weight]] = Counter()
        queue: list[tuple[int, int, Label, int, Weight]] = []

        def visit(phase: int, label: Label, change: int, weight: Weight, more: int) -> None:
            if (work := self._work + 1) > 4 * MOST_MOVES:
                raise too_large(f"takes more than the limit of {4 * MOST_MOVES:,} moves to join its steps of size 0")
            self._work, self._reach = work, max(self._reach, abs(change))
            key = phase, self._ranks[label, self.old.zones.of(height + change)], label, change, weight
            if key not in ways:
                heappush(queue, key)
            ways[key] += more

        for move, more, phase in first:
            visit(phase, move.to, move.change, move.weight, more)
        while queue:  # Every move leads to a later key, so the ways to this one are all known.
            phase, _, label, change, weight = key = heappop(queue)
            if phase >= 0:
                beyond, rest = divmod(phase, self.clock.unit)
                found[Move(label._replace(phase=rest), change, size + beyond, weight)] += ways[key]
            for move, more in self.old.at(label, height + change).items():
                if phase < 0 or not self._length(move):
                    total = tuple(map(add, weight, move.weight))
                    visit(phase + self._length(move), move.to, change + move.change, total, ways[key] * more)
        return found
