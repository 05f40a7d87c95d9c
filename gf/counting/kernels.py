"""The compiled loops that run a circuit. They are the same for every rule, so they are compiled once and cached."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import numpy as np
from numba import uint64

from gf.counting.lanes import (
    add,
    broadcast,
    either,
    is_zero,
    load,
    multiply,
    multiply_reduced,
    reduce,
    registers,
    store,
)

LOG_BITS = 16
"""Logarithms to base 2 are integers in units of 2^-16, rounded up."""

LOG_TABLE_BITS = 9
"""Entry i of the table for sums serves the differences of logarithms from i 2^9 units on."""

IRREGULAR, REGULAR, RUNNING = 0, 1, 2
"""The shape of a tile: eight nodes in a row, which are skipped together or run together.

In a regular tile, all nodes have the same number of edges, with the same jumps, small weights and evenly spaced
targets, and none feeds another. Its values then stay in registers. The shape RUNNING + j is the same, except that
edge j of each node adds it to the next node: a running sum.
"""


class Tables(NamedTuple):
    """The edges of node v are those from starts[v] to starts[v + 1]. The number of nodes is a multiple of 8."""

    starts: np.ndarray
    targets: np.ndarray
    codes: np.ndarray
    kinds: np.ndarray  # For each edge, the index of its jump.
    jumps: np.ndarray  # Increasing, from 0.
    counted: np.ndarray
    deadlines: np.ndarray  # For each tile.
    shapes: np.ndarray  # For each tile.
    roots: np.ndarray  # Rows (level, node), by level.


def _compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """The kernels allocate nothing, so they do without Numba's counting of references."""
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # There is nowhere to keep the cache.
        return numba.njit(**options)(function)


@_compiled
def tally_edges(
    sources: np.ndarray, targets: np.ndarray, codes: np.ndarray, small: int, degrees: np.ndarray, loads: np.ndarray
) -> None:
    """Count the edges that leave each node, and the multiples of the modulus that may arrive at it."""
    for edge in range(len(sources)):
        degrees[sources[edge]] += 1
        loads[targets[edge]] += abs(codes[edge]) if codes[edge] < small else 1


@_compiled
def sort_edges(
    sources: np.ndarray,
    targets: np.ndarray,
    codes: np.ndarray,
    kind: int,
    places: np.ndarray,
    all_targets: np.ndarray,
    all_codes: np.ndarray,
    all_kinds: np.ndarray,
) -> None:
    """Put each edge at the next free place of its source."""
    for edge in range(len(sources)):
        place = places[sources[edge]]
        places[sources[edge]] = place + 1
        all_targets[place], all_codes[place], all_kinds[place] = targets[edge], codes[edge], kind


@_compiled
def find_shapes(tables: Tables, small: int) -> None:
    starts, targets, codes, kinds, _, counted, _, shapes, _ = tables
    for tile in range(len(shapes)):
        first = 8 * tile
        degree, shape = starts[first + 1] - starts[first], REGULAR
        for node in range(first, first + 8):
            if starts[node + 1] - starts[node] != degree or counted[node] != counted[first] or degree > 100:
                shape = IRREGULAR
        for place in range(degree if shape else 0):
            inside = running = 0
            start = starts[first] + place
            stride = targets[start + degree] - targets[start]
            for node in range(first, first + 8):
                edge = starts[node] + place
                if kinds[edge] != kinds[start] or codes[edge] >= small:
                    shape = IRREGULAR
                if targets[edge] != targets[start] + (node - first) * stride:
                    shape = IRREGULAR
                if kinds[edge] == 0 and targets[edge] < first + 8:
                    inside += 1
                    running += targets[edge] == node + 1 and codes[edge] == 1
            if inside:
                shape = RUNNING + place if shape == REGULAR and inside == running == 7 else IRREGULAR
        shapes[tile] = shape


@_compiled
def find_deadlines(n: int, tables: Tables, deadlines: np.ndarray) -> None:
    """For each node, n less its distance from a counted label, by sweeps up and down until nothing changes."""
    starts, targets, _, kinds, jumps, counted, _, _, _ = tables
    for node in range(len(counted)):
        deadlines[node] = n if counted[node] else -1
    changed, upwards = True, True
    while changed:
        changed, upwards = False, not upwards
        for index in range(len(counted)):
            node = index if upwards else len(counted) - 1 - index
            for edge in range(starts[node], starts[node + 1]):
                deadline = deadlines[targets[edge]] - jumps[kinds[edge]]
                if deadline > deadlines[node]:
                    deadlines[node], changed = deadline, True


# In both runs, the label v of level t has the cell v + (t mod ring) labels, and the other nodes come after all those.
# A tile is `occupied`, and a cell's flag is set, while it holds something. `words` is the flags, a tile at a time.


@_compiled
def run_modular(
    tables: Tables,
    labels: int,
    small: int,
    weights: np.ndarray,
    lane_moduli: np.ndarray,
    lane_inverses: np.ndarray,
    cells: np.ndarray,
    occupied: np.ndarray,
    bases: np.ndarray,
    terms: np.ndarray,
) -> None:
    """Fill `terms` with the terms modulo eight moduli, as integers of either sign."""
    starts, targets, codes, kinds, jumps, counted, deadlines, shapes, roots = tables
    moduli, inverses, zero = load(lane_moduli, 0), load(lane_inverses, 0), broadcast(0)
    values = registers()
    ring, root = jumps[-1] + 1, 0
    for level in range(len(terms) // 8):
        for kind in range(1, len(jumps)):
            bases[kind] = (level + jumps[kind]) % ring * labels
        bases[0], own = (ring - 1) * labels, level % ring * labels
        while root < len(roots) and roots[root, 0] == level:
            cell = own + roots[root, 1]
            store(cells, cell, add(load(cells, cell), broadcast(1)))
            occupied[cell >> 3] = True
            root += 1
        total = zero
        for tile in range(len(shapes)):
            first = 8 * tile
            base = own if first < labels else bases[0]
            if not occupied[uint64(base + first >> 3)]:
                continue
            shape = shapes[tile]
            if shape == IRREGULAR and deadlines[tile] >= level:
                for node in range(first, first + 8):
                    value = load(cells, base + node)
                    if is_zero(value):
                        continue
                    store(cells, base + node, zero)
                    value = reduce(value, moduli, inverses)
                    if is_zero(value):
                        continue
                    if counted[uint64(node)]:
                        total = add(total, value)
                    for index in range(starts[uint64(node)], starts[uint64(node + 1)]):
                        edge = uint64(index)
                        code, cell = codes[edge], bases[kinds[edge]] + targets[edge]
                        if code < small:
                            share = multiply(value, broadcast(code))
                        else:
                            share = multiply_reduced(value, load(weights, code - small), moduli, inverses)
                        store(cells, cell, add(load(cells, cell), share))
                        occupied[uint64(cell >> 3)] = True
                occupied[uint64(base + first >> 3)] = False
                total = reduce(total, moduli, inverses)
                continue
            occupied[uint64(base + first >> 3)] = False
            running = union = zero
            for offset in range(8):
                value = reduce(load(cells, base + first + offset), moduli, inverses)
                store(cells, base + first + offset, zero)
                store(values, offset, value)
                running, union = add(running, value), either(union, value)
            if deadlines[tile] < level or is_zero(union):
                continue
            if shape >= RUNNING:  # These are never labels.
                running = zero
                for offset in range(8):
                    running = add(running, load(values, offset))
                    store(values, offset, reduce(running, moduli, inverses))
            elif counted[first]:
                total = reduce(add(total, running), moduli, inverses)
            start, degree = starts[first], starts[first + 1] - starts[first]
            for place in range(degree):
                edge = uint64(start + place)
                cell, stride = bases[kinds[edge]] + targets[edge], targets[edge + uint64(degree)] - targets[edge]
                occupied[uint64(cell + 7 * stride >> 3)] = True
                if place == shape - RUNNING:
                    share = multiply(load(values, 7), broadcast(codes[edge + uint64(7 * degree)]))
                    store(cells, cell + 7, add(load(cells, cell + 7), share))
                    continue
                for offset in range(8):
                    share = multiply(load(values, offset), broadcast(codes[edge + uint64(offset * degree)]))
                    store(cells, cell + offset * stride, add(load(cells, cell + offset * stride), share))
                for offset in range(1 if -1 <= stride <= 1 else 7):
                    occupied[uint64(cell + offset * stride >> 3)] = True
        store(terms, level, total)


@numba.njit(inline="always")
def _log_sum(first: int, second: int, table: np.ndarray) -> int:
    return max(first, second) + table[uint64(min(abs(first - second) >> LOG_TABLE_BITS, len(table) - 1))]


@_compiled
def run_majorant(
    tables: Tables,
    n: int,
    labels: int,
    small: int,
    logarithms: np.ndarray,
    table: np.ndarray,
    cells: np.ndarray,
    flags: np.ndarray,
    words: np.ndarray,
    bases: np.ndarray,
) -> int:
    """The same run with the sizes of the weights, in logarithms rounded up: the largest at any counted label."""
    starts, targets, codes, kinds, jumps, counted, deadlines, _, roots = tables
    ring, root, largest = jumps[-1] + 1, 0, 0
    for level in range(n + 1):
        for kind in range(1, len(jumps)):
            bases[kind] = (level + jumps[kind]) % ring * labels
        bases[0], own = (ring - 1) * labels, level % ring * labels
        while root < len(roots) and roots[root, 0] == level:
            cell = own + roots[root, 1]
            cells[cell] = _log_sum(cells[cell], 0, table) if flags[cell] else 0
            flags[cell] = 1
            root += 1
        for first in range(0, len(counted), 8):
            base = own if first < labels else bases[0]
            if not words[uint64(base + first) >> uint64(3)]:
                continue
            if deadlines[uint64(first >> 3)] < level:
                words[uint64(base + first) >> uint64(3)] = 0
                continue
            for node in range(first, first + 8):
                if not flags[uint64(base + node)]:
                    continue
                value = cells[uint64(base + node)]
                flags[uint64(base + node)] = 0
                if counted[uint64(node)]:
                    largest = max(largest, value)
                edge, stop = uint64(starts[uint64(node)]), uint64(starts[uint64(node + 1)])
                while edge < stop:
                    target = uint64(bases[kinds[edge]] + targets[edge])
                    share = value + logarithms[uint64(codes[edge] + small)]
                    cells[target] = _log_sum(cells[target], share, table) if flags[target] else share
                    flags[target] = 1
                    edge += uint64(1)
    return largest
