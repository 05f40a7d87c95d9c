"""An affine rule as a program: tables of numbers, and affine maps that add the cells of one table to another.

Each name is a table, in coordinates where the last runs along the direction in which its labels are best summed. The
cells that share the other coordinates are a *row*. All ranges into one name in one direction share a table of *lines*,
whose rows run in that direction. A range adds its weight where it starts and subtracts it after its end. The running
sums of the lines are then added to the name's table. So a level costs as much as it has labels, whatever the ranges.

Most ranges need no lines. If the children of a row lie in one row, from a place that moves with the parent up to a
fixed end, the running sums of the parents are added there at once: a *sweep*.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from itertools import pairwise, takewhile
from math import gcd
from operator import mul
from typing import NamedTuple

import numpy as np

from gf.counting.grid.affine import Form, Piece, combined, pieces
from gf.counting.levels import Levels
from gf.counting.moves import Unsuitable, head_conditions, schedule_moves
from gf.problems.rule import Rule
from gf.progress import report
from gf.record import record

TOTAL, START = 0, 1
"""Two tables. The first has two cells: all nodes of the level before, and those that count if a rule has `count` lines.
The second holds 1 at the number of the level.
"""

GROWTH = 36
"""A level has at most 2 to this power times the nodes of the largest before it."""

_LARGEST = 2**24  # Of a coordinate or a coefficient.
_HEAVIEST = 2**30
_SAMPLED_LEVELS, _SAMPLED_WORK = 20, 20_000

Vector = tuple[int, ...]
Matrix = tuple[Vector, ...]
_Step = tuple[str, str, int, Piece]  # The names of parent and child, and the jump.


class Program(NamedTuple):
    """A row has a *key*: its table in the lowest `table_bits` bits, then a field for each other coordinate."""

    tables: np.ndarray  # Rows (fields, bits in a field, depth, whether it holds lines). Labels have the depth 0.
    jumps: np.ndarray  # Increasing, from 0.
    starts: np.ndarray  # The maps with the j-th jump from the table t are those from starts[j, t] to starts[j, t + 1].
    maps: np.ndarray  # Rows (target, first form, number of guards, sweep).
    forms: np.ndarray  # A map's guards, weight, key, position and end: a constant, then by position and fields.
    table_bits: int
    depths: int  # A table of some depth is fed by labels of earlier levels, and by tables of smaller depths.
    limit: int  # On the size of coordinates. Within it nothing overflows, and `GROWTH` holds.


@record
class _Table:
    direction: Vector
    depth: int = 0
    lines: bool = False


@record
class _Map:
    source: int
    target: int
    jump: int
    guards: tuple[Form, ...]
    weight: Form
    image: tuple[Form, ...]
    end: tuple[Form, ...] = ()  # Of a range, which starts at the `image`.
    sweep: int = 0  # For a sweep, the sign of the way to the end.


def compile_rule(rule: Rule, n: int) -> Program:
    """Raises Unsuitable unless the rule is affine, and counts its nodes by their names alone."""
    if any(line.guard or head_conditions(line.head)[1] for line in rule.counted):
        raise Unsuitable  # A circuit then skips the labels that cannot reach a counted one.
    plan = schedule_moves(rule)
    arities = {axiom.name: len(axiom.values) for axiom in rule.axioms}
    phases: dict[str, int] = {}
    found: list[_Step] = []
    for move in (move for group in plan.moves.values() for move in group if move.jump <= n):
        report("preparing the rule")
        arities |= {move.source: len(move.parameters), move.child.name: len(move.child.arguments)}
        phases[move.source] = move.phase
        found += [(move.source, move.child.name, 0 if move.phase else move.jump, piece) for piece in pieces(move)]
    directions = _directions(rule, n, arities, found)
    numbers: dict[object, int] = {name: number for number, name in enumerate(arities, 2)}
    tables = [_Table((1,)), _Table((1,)), *(_Table(directions[name], 2 * phases.get(name, 0)) for name in arities)]
    swept: list[_Map] = []
    maps: list[_Map] = []
    for cell, names in enumerate((arities, {line.head.name for line in rule.counted})):
        for name in (name for name in arities if name in names and not phases.get(name)):
            maps.append(_Map(numbers[name], TOTAL, 1, (), _one(arities[name]), ((cell, *[0] * arities[name]),)))
    for axiom in (axiom for axiom in rule.axioms if axiom.level <= n):
        now, label = ((-axiom.level, 1), (axiom.level, -1)), tuple((value, 0) for value in axiom.values)
        maps.append(_Map(START, numbers[axiom.name], 0, now, _one(1), label))
    for source, name, jump, piece in found:
        added = _Map(numbers[source], numbers[name], jump, piece.guards, piece.weight, piece.first)
        if not piece.direction:
            maps.append(added)
            continue
        if sweep := _as_sweep(replace(added, end=piece.last), piece.direction, tables):
            swept.append(sweep)
            continue
        if (line := numbers.setdefault((name, piece.direction), len(tables))) == len(tables):
            tables.append(_Table(piece.direction, 2 * (phases.get(name) or plan.ticks) - 1, lines=True))
            arity = arities[name]
            maps.append(_Map(line, numbers[name], 0, (), _one(arity), _identity(arity + 1)[1:]))
        maps.append(replace(added, target=line, end=piece.last))
    return _packed(tables, [_in_coordinates(each, tables) for each in maps] + swept)


def _one(arity: int) -> Form:
    return (1, *[0] * arity)


def _identity(size: int) -> Matrix:
    return tuple(tuple(int(i == j) for j in range(size)) for i in range(size))


def _directions(rule: Rule, n: int, arities: dict[str, int], found: list[_Step]) -> dict[str, Vector]:
    """For each name, that of most ranges into it; else the image of a parent's; else one in which its labels lie."""
    votes: defaultdict[str, Counter[Vector]] = defaultdict(Counter)
    for _, name, _, piece in reversed(found):
        if piece.direction:
            votes[name][piece.direction] += 1
    directions = {name: vote.most_common(1)[0][0] for name, vote in votes.items()}
    for source, name, _, piece in found:
        if source in directions and name not in directions:
            image = tuple(sum(map(mul, form[1:], directions[source])) for form in piece.first)
            if gcd(*image) == 1:
                directions[name] = image
    if any(arity > 1 and name not in directions for name, arity in arities.items()):
        directions = _neighbours(rule, n) | directions
    return {name: directions.get(name, _identity(arity + 1)[-1][1:]) for name, arity in arities.items()}


def _neighbours(rule: Rule, n: int) -> dict[str, Vector]:
    """For each name, the commonest direction from a label to the next on the same level, among the first levels."""
    levels, votes = Levels(rule, min(n, _SAMPLED_LEVELS), modulus=2), defaultdict[str, Counter[Vector]](Counter)
    for _ in takewhile(lambda _: levels.work[-1] < _SAMPLED_WORK, levels.terms()):
        for (name, *label), (other, *following) in pairwise(sorted(levels.latest)):
            if name == other:
                step = combined(tuple(following), tuple(label), -1)
                votes[name][tuple(c // gcd(*step) for c in step)] += 1
    return {name: vote.most_common(1)[0][0] for name, vote in votes.items()}


@cache
def _basis(direction: Vector) -> tuple[Matrix, Matrix]:
    """Coordinates of the lattice, as forms, and the step of each. The first step is the direction, by Euclid's rule.

    >>> _basis((-1, 1))
    (((0, 1), (1, 1)), ((-1, 1), (1, 0)))
    """
    rest, forms, steps = list(direction), list(_identity(len(direction))), list(_identity(len(direction)))
    while len(used := sorted((i for i, c in enumerate(rest) if c), key=lambda i: -abs(rest[i]))) > 1:
        i, j = used[0], used[-1]
        quotient = rest[i] // rest[j]
        rest[i] -= quotient * rest[j]
        forms[i], steps[j] = combined(forms[i], forms[j], -quotient), combined(steps[j], steps[i], quotient)
    for i in used:
        for vectors in (forms, steps):
            vectors.insert(0, tuple(rest[i] * c for c in vectors.pop(i)))
    return tuple(forms), tuple(steps)


def _in_coordinates(each: _Map, tables: list[_Table]) -> _Map:
    """A table without parameters gets the one coordinate 0."""
    steps, coordinates = _basis(tables[each.source].direction)[1], _basis(tables[each.target].direction)[0]

    def changed(form: Form) -> Form:
        result = (form[0], *(sum(map(mul, form[1:], step)) for step in steps or [()]))
        if max(map(abs, result)) > _LARGEST:
            raise Unsuitable
        return result

    def point(parameters: tuple[Form, ...]) -> tuple[Form, ...]:
        forms = [tuple(sum(map(mul, coordinate, column)) for column in zip(*parameters)) for coordinate in coordinates]
        return tuple(map(changed, forms or [(0,)]))

    guards = tuple(changed(guard) for guard in dict.fromkeys(each.guards) if guard[0] < 0 or any(guard[1:]))
    image, end = point(each.image), point(each.end or each.image)
    return replace(each, guards=guards, weight=changed(each.weight), image=image, end=end)


def _as_sweep(each: _Map, direction: Vector, tables: list[_Table]) -> _Map | None:
    """A range as a sweep, in coordinates, if it is one."""
    way = {direction: 1, tuple(-c for c in direction): -1}.get(tables[each.target].direction)
    each = _in_coordinates(each, tables)
    if not way or each.weight != _one(len(each.weight) - 1) or any(form[1] for form in each.image[1:]):
        return None
    match abs(each.image[0][1]), abs(each.end[0][1]):
        case 1, 0:
            return replace(each, sweep=way)
        case 0, 1:
            return replace(each, image=each.end, end=each.image, sweep=-way)
    return None


def _packed(tables: list[_Table], maps: list[_Map]) -> Program:
    table_bits, jumps = len(tables).bit_length(), sorted({0, *(each.jump for each in maps)})
    fields = [max(len(table.direction) - 1, 0) for table in tables]
    bits = [min((62 - table_bits) // max(count, 1), 30) for count in fields]
    limit, width = _limit(tables, maps, bits), 2 + max(fields)
    maps = sorted(maps, key=lambda each: (each.jump, each.source))
    headers: list[Vector] = []
    forms: list[Form] = []
    for each in maps:
        position, *others = each.image
        key = (each.target, *[0] * (len(position) - 1))
        for place, form in enumerate(others):  # Half of its range is added to each field.
            shifted = (form[0] + 2 ** (bits[each.target] - 1), *form[1:])
            key = combined(key, shifted, 1 << table_bits + place * bits[each.target])
        headers.append((each.target, len(forms), len(each.guards), each.sweep))
        forms += [form + (0,) * (width - len(form)) for form in (*each.guards, each.weight, key, position, each.end[0])]
    places = [jumps.index(each.jump) * len(tables) + each.source for each in maps]
    starts = np.searchsorted(places, np.arange(len(jumps))[:, None] * len(tables) + np.arange(len(tables) + 1))
    kinds = [(count, size, table.depth, table.lines) for count, size, table in zip(fields, bits, tables)]
    arrays = [np.array(rows, np.int64) for rows in (kinds, jumps, starts, headers, forms)]
    return Program(*arrays, table_bits, max(table.depth for table in tables), limit)  # type: ignore[call-arg, arg-type]


def _limit(tables: list[_Table], maps: list[_Map], bits: list[int]) -> int:
    """The largest power of 2 that may bound the coordinates."""
    deepest_first = sorted(maps, key=lambda each: -tables[each.source].depth)

    def allows(limit: int) -> bool:
        def size(form: Form) -> int:
            return abs(form[0]) + limit * sum(map(abs, form[1:]))

        children = [0] * len(tables)  # The nodes that a unit in a cell gives rise to, at most.
        for each in deepest_first:
            position, *others = map(size, each.image)
            if max(size(each.weight), position, size(each.end[0])) > _HEAVIEST or max(others, default=0) >= 2 ** (
                bits[each.target] - 1
            ):
                return False
            length = position + size(each.end[0]) + 1 if each.sweep else 1
            length *= 2 * limit + 1 if tables[each.source].lines else 1
            onward = children[each.target] if tables[each.target].depth else 1
            children[each.source] += size(each.weight) * length * onward
        # A node of each earlier level has children on this one, but by the maps of one jump only.
        return max(children) * (1 + len({each.jump for each in maps})) <= 2**GROWTH

    limit = _LARGEST
    while not allows(limit):
        report("preparing the rule")
        if (limit := limit // 2) < 16:
            raise Unsuitable
    return limit
