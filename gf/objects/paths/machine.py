"""A description as a machine with a state and a height, whose accepted runs are the paths, one for one.

Beyond the heights that a description names, only the parity of a height can matter. So finitely many zones stand for
all heights, and a table by state and zone holds the whole machine. A family of steps without end is taken in pieces of
size 0.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from gf.algebra.graphs import reachable
from gf.objects.paths.automaton import Automaton, View, Weight, automaton_of, conditions, too_large
from gf.problems.paths import Heights, Paths
from gf.record import record

MOST_MOVES = 100_000
ENDED, LEAVING = -1, -2  # No states of the automaton. The path is over, and with LEAVING it goes on to a fixed height.


class Label(NamedTuple):
    """`inside` is the number of a step that has begun, and may go further. `phase` belongs to `levels`."""

    state: int
    inside: int = -1
    phase: int = 0


class Move(NamedTuple):
    to: Label
    change: int
    size: int
    weight: Weight


Node = tuple[Label, int]
Moves = Mapping[Move, int]  # With the number of ways.


class Zones(NamedTuple):
    """Each height from `low` to `high` is a zone. The `period` next ones on each side stand for all beyond them."""

    low: int
    high: int
    period: int

    def of(self, height: int) -> int:
        if height > self.high:
            return self.high + 1 + (height - self.high - 1) % self.period
        return self.low - 1 - (self.low - 1 - height) % self.period if height < self.low else height

    def after(self, zone: int, change: int) -> range | list[int]:
        """The zones into which a change leads from the heights of a zone."""
        if self.low <= zone <= self.high:
            return [self.of(zone + change)]
        side = 1 if zone > self.high else -1
        heights = range(zone + change, zone + side * (self.period + 1), side * self.period) or [zone + change]
        return sorted(set(map(self.of, heights)))

    def all(self) -> range:
        return range(self.low - self.period, self.high + self.period + 1)


@record
class Machine:
    """Runs begin with one of `roots`, as from the height 0, and are accepted at the nodes in `finals`.

    `moves` has every node that a run can reach, with the zone for the height. All heights lie in `strip`.
    """

    zones: Zones
    strip: Heights
    roots: Moves
    moves: Mapping[Node, Moves]
    finals: frozenset[Node]

    def at(self, label: Label, height: int) -> Moves:
        return self.moves.get((label, self.zones.of(height)), {})

    def targets(self, node: Node, move: Move) -> list[Node]:
        return [(move.to, zone) for zone in self.zones.after(node[1], move.change)]

    @property
    def is_finite(self) -> bool:
        return all(self.zones.low <= zone <= self.zones.high for _, zone in self.moves)


def tabulated(
    zones: Zones, strip: Heights, roots: Moves, moves: Callable[[Label, int], Moves], ends: Callable[[Label, int], bool]
) -> Machine:
    """Without the moves after which no run can be accepted. `moves` and `ends` must be alike within each zone."""
    table: dict[Node, Moves] = {}
    targets: dict[Node, dict[Move, list[Node]]] = {}
    sources: dict[Node, list[Node]] = {}
    pending, work = [(root.to, zones.of(root.change)) for root in roots], 0
    while pending:
        if (node := pending.pop()) not in table:
            table[node], targets[node] = moves(*node), {}
            for move in table[node]:
                targets[node][move] = own = [(move.to, zone) for zone in zones.after(node[1], move.change)]
                if (work := work + len(own)) > MOST_MOVES:
                    raise too_large(f"has more than the limit of {MOST_MOVES:,} moves, with the heights that matter")
                for target in own:
                    sources.setdefault(target, []).append(node)
                pending += own
    finals = frozenset(node for node in table if ends(*node))
    useful = reachable(finals, sources)
    table = {n: {m: ways for m, ways in own.items() if useful.intersection(targets[n][m])} for n, own in table.items()}
    roots = {root: ways for root, ways in roots.items() if (root.to, zones.of(root.change)) in useful}
    onward = {node: [target for move in own for target in targets[node][move]] for node, own in table.items()}
    met = reachable([(root.to, zones.of(root.change)) for root in roots], onward)
    return Machine(zones, strip, roots, {node: table[node] for node in sorted(met)}, finals & met)


class Walker:
    """The automaton of a description, as it walks among the heights. Where only their parity matters, it keeps that."""

    def __init__(self, paths: Paths) -> None:
        self.paths, self._asked = paths, conditions(paths)
        bounds = [b for heights in (paths.strip, *self._asked) for b in (heights.low, heights.high) if b is not None]
        period = 1 + any(heights.parity is not None for heights in self._asked)
        self.forgets = not bounds and paths.end is None
        bounds += [0, period - 1] if self.forgets else [paths.start, paths.start if paths.end is None else paths.end]
        reach = max(abs(change) for step in paths.steps for change in (*step.changes, step.stride, 1))
        low, high = paths.strip.low, paths.strip.high
        if (low is None) != (high is None):
            bounds.append(low + reach if low is not None else (high or 0) - reach)
        self.zones = Zones(min(bounds), max(bounds), period)
        self._none = (0,) * len(paths.marks)
        views = {zone: self._view(zone) for zone in self.zones.all() if zone in paths.strip}
        self.automaton: Automaton = automaton_of(paths, list(dict.fromkeys(views.values())))
        self._views = {zone: self.automaton.views.index(view) for zone, view in views.items()}

    def machine(self, last: int | None = None) -> Machine:
        """With `last`, a side of the strip, each run goes on to that height, at no size, once its path is over."""
        root = Move(Label(0), self._height(self.paths.start), 0, self._none)

        def moves(label: Label, height: int) -> Moves:
            allowed = (move for move in self._moves(label, height, last) if height + move.change in self.paths.strip)
            return Counter(move._replace(change=self._height(height + move.change) - height) for move in allowed)

        def ends(label: Label, height: int) -> bool:
            is_over = label.state in (ENDED, LEAVING) or self._ending(label, height) == self._none
            return is_over and last in (None, height)

        return tabulated(self.zones, self.paths.strip, {root: 1}, moves, ends)

    def _moves(self, label: Label, height: int, last: int | None) -> Iterator[Move]:
        if label.inside >= 0:
            yield Move(label, self.paths.steps[label.inside].stride, 0, self._none)
            yield Move(Label(label.state), 0, 0, self._none)
            return
        if label.state >= 0:
            for number, step in enumerate(self.paths.steps):
                for to, weight in self.automaton.moves[label.state][self._views[self.zones.of(height)]][number]:
                    # The pieces of a step must all go one way, or they might leave the strip where the step does not.
                    whole = range(step.changes[0], 0, step.stride) if step.stride else step.changes
                    yield from (Move(Label(to), change, step.size, weight) for change in whole)
                    if step.stride:
                        yield Move(Label(to, number), step.changes[0] + len(whole) * step.stride, step.size, weight)
        ending = self._none if label.state < 0 else self._ending(label, height)
        if ending is not None and last not in (None, height):
            yield Move(Label(LEAVING), -1 if last == self.paths.strip.low else 1, 0, ending)
        elif ending is not None and ending != self._none:
            yield Move(Label(ENDED), 0, 0, ending)

    def _ending(self, label: Label, height: int) -> Weight | None:
        if label.inside >= 0 or self.paths.end not in (None, height):
            return None
        return self.automaton.endings[label.state][self._views[self.zones.of(height)]]

    def _view(self, height: int) -> View:
        return frozenset(heights for heights in self._asked if height in heights)

    def _height(self, height: int) -> int:
        return height % self.zones.period if self.forgets else height


def all_moves(machine: Machine) -> Iterable[Move]:
    return (move for own in machine.moves.values() for move in own)
