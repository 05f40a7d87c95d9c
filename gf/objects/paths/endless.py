"""Why a description has no levels: the steps that give infinitely many paths of one size, and that size.

The heights are cut off far beyond those that the description names, and Dijkstra's algorithm gives the least size of a
path through each node. This only words an error, and no result rests on it.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush

from gf.algebra.graphs import reachable
from gf.errors import InputError, LimitError
from gf.objects.paths.machine import MOST_MOVES, Machine, Move, Node, Walker, all_moves
from gf.problems.paths import Step
from gf.syntax.paths.printer import listed

Edges = Mapping[Node, list[tuple[Node, Move]]]


def refusal(walker: Walker) -> InputError:
    machine = walker.machine()
    low, high, _ = machine.zones
    moves = set(all_moves(machine))
    room = max(abs(move.change) for move in moves) * (8 + 2 * len({move.to for move in moves}))
    room = min(room, max(MOST_MOVES // (8 * len(moves)), 1))
    onward = _edges(machine, low - 4 * room, high + 4 * room)
    back: dict[Node, list[tuple[Node, Move]]] = {}
    for node, edges in onward.items():
        for target, move in edges:
            back.setdefault(target, []).append((node, move))
    before = _least_sizes([(root.to, root.change) for root in machine.roots], onward)
    after = _least_sizes([node for node in before if (node[0], machine.zones.of(node[1])) in machine.finals], back)
    sizes = {node: before[node] + after[node] for node in before if node in after}
    free = {node: [to for to, move in onward[node] if not move.size and to in sizes] for node in sizes}
    try:
        TopologicalSorter(free).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        return _endless(walker, zip(cycle, cycle[1:]), min(sizes[node] for node in cycle))
    far, farther = ([node for node in sizes if not low - k * room <= node[1] <= high + k * room] for k in (1, 2))
    if farther and (size := min(sizes[node] for node in farther)) == min(sizes[node] for node in far):
        return _endless(walker, ((a, b) for a in farther for b in free[a] if sizes[a] == sizes[b] == size), size)
    culprits = [step for step in walker.paths.steps if step.stride or not step.size]
    return LimitError(
        f"with {listed([step.name for step in culprits])}, heights change at no cost in a way that gfkit cannot count",
        "Let such steps all go one way, towards a fixed end or a bound; or bound the heights on both sides.",
        culprits[0].location,
    )


def _edges(machine: Machine, low: int, high: int) -> Edges:
    """Between the nodes with true heights within these."""
    labels = {label for label, _ in machine.moves}
    found = {
        (label, height): [
            ((m.to, height + m.change), m) for m in machine.at(label, height) if low <= height + m.change <= high
        ]
        for label in labels
        for height in range(low, high + 1)
    }
    met = reachable(
        [(root.to, root.change) for root in machine.roots], {n: [to for to, _ in e] for n, e in found.items()}
    )
    return {node: found[node] for node in sorted(met)}


def _least_sizes(starts: list[Node], edges: Edges) -> dict[Node, int]:
    sizes: dict[Node, int] = {}
    queue = sorted((0, node) for node in starts)
    while queue:
        size, node = heappop(queue)
        if node not in sizes:
            sizes[node] = size
            for target, move in edges.get(node, ()):
                heappush(queue, (size + move.size, target))
    return sizes


def _endless(walker: Walker, edges: Iterable[tuple[Node, Node]], size: int) -> InputError:
    """The edges are the moves of size 0 that are to blame."""
    paths, families, repeated = walker.paths, set(), set()
    for (label, height), (to, next_height) in edges:
        if label.inside >= 0:
            families |= {paths.steps[label.inside]} if to == label else set()
            continue
        for row in walker.automaton.moves[label.state]:
            for step, own in zip(paths.steps, row):
                fits = walker.forgets or next_height - height in step.changes
                repeated |= {step} if fits and not step.size and to.state in dict(own) else set()

    def names(steps: set[Step]) -> str:
        return listed([step.name for step in paths.steps if step in steps])

    causes = [f"{names(repeated)} can be repeated without adding to the size"] if repeated else []
    causes += [f"nothing bounds the length of {names(families)}"] if families else []
    remedies = ["give each a size, or forbid the repetition"] * bool(repeated) + ["bound the heights"] * bool(families)
    first = next((step for step in paths.steps if step in repeated | families), paths.steps[0])
    return InputError(
        f"there are infinitely many {'words' if paths.are_words else 'paths'} of size {size}: {', and '.join(causes)}",
        f"{'; '.join(remedies).capitalize()}.",
        first.location,
    )
