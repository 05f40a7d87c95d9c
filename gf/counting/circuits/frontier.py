"""The children of many labels under one move: what `gf.counting.offspring` does, in arrays."""

from __future__ import annotations

from collections.abc import Iterator
from math import prod

import numpy as np

from gf.counting.circuits.columns import WORD, Columns, distinct, magnitude, packed, spread
from gf.counting.moves import Move, Unsuitable, never_negative
from gf.counting.summation import Summation, polynomial_total, surely_non_negative
from gf.record import record
from gf.residues.machine import require_memory

_ROWS_AT_ONCE = 200_000  # Few enough to stay in the processor's cache.
_MOST_ROWS = 500_000_000


@record
class Singles:
    """Children by their packed labels. The multiplicities are `weights`, or `weights[places]`."""

    parents: np.ndarray
    keys: np.ndarray
    weights: np.ndarray
    places: np.ndarray | None = None


@record
class Runs:
    """Runs of one direction: each has `lengths` children from `keys` on, and its first and last multiplicities."""

    parents: np.ndarray
    keys: np.ndarray
    positions: np.ndarray  # Of the first child on its line.
    lengths: np.ndarray
    step: int  # The difference of the packed labels of neighbours.
    first: list[np.ndarray]
    last: list[np.ndarray]


def children(move: Move, columns: Columns, depth: int = 0) -> Iterator[Singles | Runs]:
    """The children of the rows, which hold the parameters and the variables of the first `depth` loops."""
    if not len(columns := columns.where(move.guards[depth])):
        return
    if depth == len(move.loops):
        yield from _singles(move, columns)
        return
    low, high = columns.words(move.loops[depth].low), columns.words(move.loops[depth].high)
    lengths = np.maximum(high - low + 1, 0)
    if move.summation and depth == len(move.loops) - 1:
        yield from _summed(move, move.summation, columns, low, lengths)
    else:
        for inner in _visited(columns, move.loops[depth].variable, low, lengths, 1):
            yield from children(move, inner, depth + 1)


def _visited(columns: Columns, variable: str, starts: np.ndarray, lengths: np.ndarray, step: int) -> Iterator[Columns]:
    """A row for each value of a variable, a few at a time."""
    if not (total := lengths.sum(dtype=float)):
        return
    if total > _MOST_ROWS:
        raise Unsuitable
    require_memory(100 * int(lengths.max()), "one range of this rule")
    edges = [0, len(lengths)]
    if total > _ROWS_AT_ONCE:
        edges[1:1] = np.searchsorted(np.cumsum(lengths), np.arange(_ROWS_AT_ONCE, total, _ROWS_AT_ONCE)).tolist()
    for begin, end in zip(edges, edges[1:]):
        rows, values = spread(starts[begin:end], lengths[begin:end], step)
        yield columns.take(rows + begin).with_column(variable, values)


def _singles(move: Move, columns: Columns) -> Iterator[Singles]:
    weights, places = columns.tabulated(move.child.multiplicity)
    if (least := weights.min()) < 0:
        raise Unsuitable
    if least == 0:
        kept = weights != 0 if places is None else (weights != 0)[places]
        columns = columns.take(kept)
        weights, places = (weights[kept], None) if places is None else (weights, places[kept])
    if len(columns):
        yield Singles(columns.parents, _keys(move, columns), weights, places)


def _keys(move: Move, columns: Columns) -> np.ndarray:
    return packed([columns.words(argument) for argument in move.child.arguments], len(columns))


def _summed(
    move: Move, summation: Summation, columns: Columns, starts: np.ndarray, lengths: np.ndarray
) -> Iterator[Singles | Runs]:
    variable, step = move.loops[-1].variable, summation.step
    if step != 1:
        rows, residues = spread(np.zeros_like(lengths), np.minimum(lengths, abs(step)), 1)
        columns, starts, lengths = columns.take(rows), starts[rows], lengths[rows]
        starts = starts + (residues if step > 0 else lengths - 1 - residues)
        lengths = (lengths - 1 - residues) // abs(step) + 1
    for cut in summation.cuts:
        wide = np.flatnonzero(lengths > summation.short)
        some = columns.take(wide)
        first = some.with_column(variable, starts[wide]).words(cut)
        slope = some.with_column(variable, starts[wide] + step).words(cut) - first
        size = np.maximum(np.abs(slope), 1)
        change = np.where(slope > 0, -(first // size), first // size + 1)
        inside = (slope != 0) & (change > 0) & (change < lengths[wide])
        wide, change = wide[inside], change[inside]
        columns = columns.take(np.concatenate((np.arange(len(columns)), wide)))
        starts = np.concatenate((starts, starts[wide] + change * step))
        lengths = np.concatenate((lengths, lengths[wide] - change))
        lengths[wide] = change
    long = lengths > summation.short
    for inner in _visited(columns, variable, starts, np.where(long, 0, lengths), step):
        yield from children(move, inner, len(move.loops))
    if long.any():
        columns, lengths = columns.take(long).with_column(variable, starts[long]), lengths[long]
        for condition in move.guards[-1]:
            kept = columns.holds(condition)
            columns, lengths = columns.take(kept), lengths[kept]
        if len(columns):
            yield from _runs(move, summation, columns, lengths)


def _runs(move: Move, summation: Summation, columns: Columns, lengths: np.ndarray) -> Iterator[Singles | Runs]:
    variable, step, order = move.loops[-1].variable, summation.step, len(summation.ratios)
    starts = columns.values[variable]

    def at(offset: np.ndarray | int) -> Columns:
        return columns.with_column(variable, starts + offset * step)

    ends = [at(lengths - order + t) for t in range(order)]
    values = [rows.exact(move.child.multiplicity) for rows in [columns, *map(at, range(1, order)), *ends]]
    if max(map(magnitude, values)) * prod(ratio + 1 for ratio in summation.ratios) ** 2 >= WORD:
        values = [column.astype(object) for column in values]
    first, last = values[:order], values[order:]
    if not never_negative(move.child.multiplicity):
        doubtful = np.where(surely_non_negative(first, last, summation), 0, lengths)
        for inner in _visited(columns, variable, starts, doubtful, step):
            if (inner.exact(move.child.multiplicity) < 0).any():
                raise Unsuitable
    point = [columns.words(argument) for argument in move.child.arguments]
    keys = packed(point, len(columns))
    present = np.flatnonzero(np.any([column != 0 for column in first], axis=0))
    steps, groups = distinct(((_keys(move, ends[-1]) - keys) // (lengths - 1))[present])
    for group, difference in enumerate(steps.tolist()):
        rows = present[groups == group]
        if difference:
            one = columns.take(rows[:1]).with_column(variable, starts[rows[:1]] + step)
            changes = [int(one.words(a)[0] - column[rows[0]]) for a, column in zip(move.child.arguments, point)]
            positions = next(column[rows] // change for column, change in zip(point, changes) if change)
            heads, tails = [column[rows] for column in first], [column[rows] for column in last]
            yield Runs(columns.parents[rows], keys[rows], positions, lengths[rows], difference, heads, tails)
        elif summation.polynomial:
            total = polynomial_total([column[rows].astype(object) for column in first], lengths[rows].astype(object))
            yield Singles(columns.parents[rows], keys[rows], total)
        else:
            for inner in _visited(columns.take(rows), variable, starts[rows], lengths[rows], step):
                yield from children(move, inner, len(move.loops))
