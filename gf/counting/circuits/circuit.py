"""A rule up to level n as a linear circuit: tables that one fixed kernel runs, level after level.

Each label is a node, and so is each component of the state at each position of a line of runs. A node is a weighted sum
of labels on earlier levels and of other nodes on its own. It is run only in a window of levels: from the first where it
may have a value, to the last where it may have one and can still reach a counted label by level n. A value that is
stale after that feeds only nodes that cannot reach one either.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from gf.counting.circuits import kernels
from gf.counting.circuits.columns import Columns, magnitude, spread, unpacked
from gf.counting.circuits.exploration import Exploration, ParallelRuns
from gf.counting.moves import Move, Unsuitable, head_conditions
from gf.counting.summation import state_after_end, state_at_start
from gf.problems.rule import Rule
from gf.progress import report
from gf.record import record
from gf.residues.machine import require_memory

# The jump, or 0 within a level; then the sources, the targets and the codes of the weights.
Edges = tuple[int, np.ndarray, np.ndarray, np.ndarray]


@record
class Circuit:
    """The first `labels` nodes are the rule's labels, with a cell for each level that a jump can reach."""

    n: int
    labels: int
    tables: kernels.Tables
    large_weights: list[int]

    @property
    def cells(self) -> int:
        return self.labels * int(self.tables.jumps.max()) + len(self.tables.counted)


def build_circuit(rule: Rule, n: int) -> Circuit:
    return _CircuitBuilder(rule, Exploration(rule, n)).circuit()


class _CircuitBuilder:
    def __init__(self, rule: Rule, found: Exploration) -> None:
        self.rule, self.found = rule, found
        self.nodes = self.labels = 0
        self.keys: dict[str, np.ndarray] = {}  # The labels of each name in order...
        self.first: dict[str, int] = {}  # ...and the node of the first.
        self.node_of = np.zeros(sum(map(len, found.numbers.values())), np.int32)
        self.lines: list[tuple[ParallelRuns, int]] = []
        for phase in range(found.plan.ticks):
            for name in found.numbers:
                if (found.plan.moves[name][0].phase if name in found.plan.moves else 0) == phase:
                    self._place(name)
            self.nodes += -self.nodes % 8
            self.labels = self.nodes if phase == 0 else self.labels
            for family in found.families.values():
                if family.move.phase == phase:
                    self.lines.append((family, self.nodes))
                    self.nodes += len(family.runs[0].first) * sum(b - a + 1 for a, b in family.covered.values())
        self.nodes += -self.nodes % 8

    def _place(self, name: str) -> None:
        numbers = self.found.numbers[name]
        keys = np.fromiter(numbers, np.int64, len(numbers))
        order = np.argsort(keys)
        self.keys[name], self.first[name] = keys[order], self.nodes
        self.node_of[np.fromiter(numbers.values(), np.int64, len(numbers))[order]] = np.arange(len(keys)) + self.nodes
        self.nodes += len(keys)

    def circuit(self) -> Circuit:
        found, n = self.found, self.found.n
        require_memory(found.size + 150 * self.nodes, f"counting to n = {n}")
        if self.nodes >= 2**31:
            raise Unsuitable
        groups: list[Edges] = []
        found.edges.sort(key=lambda edges: id(edges[0]))  # Neighbours then list their edges in the same order.
        report("joining the labels")
        while found.edges:
            move, parents, children, codes = found.edges.pop()
            groups.append((_jump(move), self.node_of[parents], self.node_of[children], codes))
        for family, first in self.lines:
            groups += self._line_edges(family, first)
        jumps = sorted({0, *(jump for jump, *_ in groups)})
        if len(jumps) > 255:
            raise Unsuitable
        starts = np.zeros(self.nodes + 2, np.int64)
        for _, _, targets, _ in groups:
            kernels.tally_edges(targets, starts[2:])
        np.cumsum(starts, out=starts)
        edges = np.empty(starts[-1], np.int32), np.empty(starts[-1], np.int32), np.empty(starts[-1], np.uint8)
        while groups:
            jump, sources, targets, codes = groups.pop()
            kernels.sort_edges(sources, targets, codes, jumps.index(jump), starts[1:], *edges)
        roots = np.array(sorted((level, self.node_of[number]) for level, number in found.roots), np.int64)
        windows = np.empty((self.nodes // 8, 2), np.int64)
        order = np.roll(np.arange(self.nodes // 8), -self.labels // 8)
        tables = kernels.Tables(starts, *edges, np.array(jumps), self._counted(), windows, order, roots.reshape(-1, 2))
        self._find_windows(tables)
        return Circuit(n, self.labels, tables, list(found.weights.large))

    def _find_windows(self, tables: kernels.Tables) -> None:
        n = self.found.n
        births = np.full(self.nodes, n + 1, np.int64)
        births[self.node_of] = np.array(self.found.earliest, np.int64) // self.found.plan.ticks
        births[self.labels :] = n + 1
        kernels.find_births(tables, self.labels, births)
        seeded, deaths = np.zeros(self.nodes, np.int64), np.full(self.nodes, n, np.int64)
        np.maximum.at(seeded, tables.roots[:, 1], tables.roots[:, 0])
        order = np.argsort(2 * births + (np.arange(self.nodes) < self.labels), kind="stable")
        kernels.find_deaths(tables, order, seeded, deaths)
        lasts = deaths + tables.jumps[-1] + 1  # By then a dead node has cleared each of its cells.
        if self.rule.counted:
            deadlines = np.where(tables.counted, n, -1).astype(np.int64)
            kernels.find_deadlines(tables, deadlines, tables.counted.copy())
            lasts = np.minimum(lasts, deadlines)
        tables.windows[:, 0], tables.windows[:, 1] = births.reshape(-1, 8).min(axis=1), lasts.reshape(-1, 8).max(axis=1)

    def _counted(self) -> np.ndarray:
        counted = np.zeros(self.nodes, np.bool_)
        counted[: self.labels] = not self.rule.counted
        for line in self.rule.counted:
            if (keys := self.keys.get(line.head.name)) is not None:
                names, conditions = head_conditions(line.head)
                parameters = unpacked(keys, len(names))
                nodes = np.arange(len(keys)) + self.first[line.head.name]
                rows = Columns(nodes, dict(zip(names, parameters)), max(map(magnitude, parameters), default=0))
                counted[rows.where([*conditions, *([line.guard] if line.guard else [])]).parents] = True
        return counted

    def _line_edges(self, family: ParallelRuns, first_node: int) -> Iterator[Edges]:
        """Into the states at both ends of each run, from each state to the next, and out to the labels."""
        move, runs, step = family.move, family.runs, family.step
        assert move.summation
        ratios, order, encode = move.summation.ratios, len(move.summation.ratios), self.found.weights.encode
        parents = self.node_of[np.concatenate([run.parents for run in runs])]
        begins = np.concatenate([run.keys for run in runs])
        ends = begins + (np.concatenate([run.lengths for run in runs]) - 1) * step
        heads = [np.concatenate([run.first[t] for run in runs]) for t in range(order)]
        tails = [np.concatenate([run.last[t] for run in runs]) for t in range(order)]
        lows = np.array([origin + low * step for origin, (low, _) in family.covered.items()])
        lengths = np.array([high - low + 1 for low, high in family.covered.values()])
        cells = np.sort(spread(lows, lengths, step)[1])
        if (cells[1:] == cells[:-1]).any() or not _find(self.keys[move.child.name], cells)[1].all():
            raise Unsuitable
        # A run that ends with its line needs no subtraction there, so sweep towards the end where more of them do.
        if move.summation.polynomial and _find(cells, begins - step)[1].sum() < _find(cells, ends + step)[1].sum():
            begins, ends, step, heads, tails = ends, begins, -step, tails[::-1], heads[::-1]

        def node(places: np.ndarray, layer: int) -> np.ndarray:
            start = first_node + (order - 1 - layer) * len(cells)
            return (start + (places if step > 0 else len(cells) - 1 - places)).astype(np.int32)

        def weighted(sources: np.ndarray, targets: np.ndarray, weights: np.ndarray) -> Edges:
            kept = weights != 0
            return _jump(move), sources[kept], targets[kept], encode(weights[kept])

        entries, (exits, leaves) = _find(cells, begins)[0], _find(cells, ends + step)
        following, goes_on = _find(cells, cells + step)
        here, following = np.flatnonzero(goes_on), following[goes_on]
        for layer, (added, removed) in enumerate(zip(state_at_start(heads, ratios), state_after_end(tails, ratios))):
            yield weighted(parents, node(entries, layer), added)
            yield weighted(parents[leaves], node(exits[leaves], layer), -removed[leaves])
            code = encode(np.array([ratios[layer]], object))
            yield 0, node(here, layer), node(following, layer), code.repeat(len(here))
            if layer:
                yield 0, node(here, layer), node(following, layer - 1), np.ones(len(here), np.int32)
        labels = (_find(self.keys[move.child.name], cells)[0] + self.first[move.child.name]).astype(np.int32)
        yield 0, node(np.arange(len(cells)), 0), labels, np.ones(len(cells), np.int32)


def _jump(move: Move) -> int:
    """The whole jump is made on leaving the label, so that no other node has to keep its value."""
    return 0 if move.phase else move.jump


def _find(ordered: np.ndarray, keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The place of each key in a sorted array, and whether it is there."""
    places = np.minimum(np.searchsorted(ordered, keys), len(ordered) - 1)
    return places, ordered[places] == keys
