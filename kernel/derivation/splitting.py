"""Splitting a type into cells, each with coordinates of its own.

The cells of a type are disjoint and cover its domain. In a cell, one old coordinate is an affine form in the new
ones: a multiple of a new coordinate plus a form in the others, or a form in the others alone. The nodes keep their
levels and their children, so every count stays the same.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import combinations
from math import gcd, lcm

from gf.errors import OutOfReach
from gf.record import record
from kernel.derivation.effort import MOST_CASES, spend
from kernel.derivation.forms import (
    Form,
    coefficient,
    direction,
    minus,
    negation,
    plus,
    renumbering,
    shifted,
    solved,
    substituted,
    support,
    times,
    variable,
)
from kernel.derivation.polyhedra import EMPTY, Region, bounds, few_values, is_empty, pulled_back, region_of, zero
from kernel.derivation.system import Coordinate, NodeType, Transition, WeightedSystem


@record
class Cell:
    """The nodes that pass `tests` and whose coordinate `axis` is a value of `image`.

    In `image`, the variable `axis` is the new coordinate. If it does not occur, the cell has one coordinate fewer.
    """

    axis: int
    image: Form
    tests: Region = ()

    @property
    def stride(self) -> int:
        return coefficient(self.image, self.axis)


class NeedsSplit(Exception):
    """The series of a type cannot express a sum. Subclasses say how to split the type."""


class NeedsResidues(NeedsSplit):
    """The sum depends on a coordinate modulo a number."""

    def __init__(self, axis: int, modulus: int) -> None:
        self.axis, self.modulus = axis, modulus


class NeedsSides(NeedsSplit):
    """The sum depends on the sign of a form; if `thin`, only on whether it is 0."""

    def __init__(self, form: Form, thin: bool = False) -> None:
        self.form, self.thin = form, thin


def residue_cells(axis: int, modulus: int) -> list[Cell]:
    if modulus > MOST_CASES:
        raise OutOfReach(f"the labels would be split by a modulus above {MOST_CASES}")
    return [Cell(axis, variable(axis, modulus, residue)) for residue in range(modulus)]


def unit_axes(form: Form) -> list[int]:
    return [axis for axis in support(form) if abs(form[axis]) == 1]


def value_cells(form: Form, values: Iterable[int]) -> list[Cell]:
    """A cell for each value of a form. The first coordinate with the coefficient 1 or -1 is dropped."""
    axis = unit_axes(form)[0]
    return [Cell(axis, solved(shifted(form, -value), axis)) for value in values]


def bounded_cells(node_type: NodeType) -> list[Cell]:
    """One cell for each value of the form with the fewest values, if there is a form with few."""
    axes = [variable(axis) for axis in node_type.axes]
    forms = axes + [combine(a, b) for a, b in combinations(axes, 2) for combine in (minus, plus)]
    forms += [direction(form) for form in node_type.domain if unit_axes(form)]
    ranges = [(form, values) for form in forms if (values := few_values(node_type.domain, form)) is not None]
    return value_cells(*min(ranges, key=lambda pair: len(pair[1]))) if ranges else []


def slab_cells(node_type: NodeType, form: Form, cuts: Iterable[int]) -> list[Cell]:
    """A cell for each value of a form, but for one unbounded cell below the cuts and one from the last cut on."""
    low, high = bounds(node_type.domain, form)
    first, last = min(cuts) if low is None else low, max(cuts) - 1 if high is None else high
    first, last = min(first, last + 1) if low is None else first, max(last, first - 1) if high is None else last
    if last - first >= MOST_CASES:
        raise OutOfReach(f"more than {MOST_CASES} labels would need an unknown each")
    axis = unit_axes(form)[0]
    below = [Cell(axis, variable(axis), (negation(shifted(form, -first)),))] if low is None else []
    above = [Cell(axis, variable(axis), (shifted(form, -last - 1),))] if high is None else []
    return below + value_cells(form, range(first, last + 1)) + above


def coordinate_cell(form: Form, axis: int, tests: Region = ()) -> Cell:
    """The cell in which a form replaces a coordinate whose coefficient in it is 1 or -1."""
    return Cell(axis, plus(solved(form, axis), variable(axis), form[axis]), tests)


def split(system: WeightedSystem, cells: Mapping[int, list[Cell]]) -> WeightedSystem:
    """Replace some types by their cells. The new types have domains, but no lattices yet."""
    types: list[NodeType] = []
    parts: list[list[tuple[int, Cell | None]]] = []
    for number, node_type in enumerate(system.types):
        parts.append([])
        for cell in cells.get(number, [None]):
            part = node_type if cell is None else _type_of(cell, node_type, len(cells[number]) > 1)
            if cell is None or not is_empty(part.domain):
                parts[-1].append((len(types), cell))
                types.append(part)
    transitions = []
    for transition in system.transitions:
        old = system.types[transition.source].dimension
        for source, cell in parts[transition.source]:
            dimension = types[source].dimension
            leaving = transition.at(_substitution(cell, max([old, *transition.variables()]))) if cell else transition
            for target, goal in parts[transition.target] if leaving.weight else []:
                spend(10)
                entering = _entering(leaving, goal, dimension) if goal else leaving
                if entering.region != EMPTY and not is_empty(types[source].domain + entering.region):
                    entering = entering.tidied(dimension) if cell or goal else entering
                    transitions.append(replace(entering, source=source, target=target))
    return WeightedSystem(tuple(types), tuple(transitions))


def _substitution(cell: Cell, width: int) -> dict[int, Form]:
    """The old variables in terms of the new."""
    if cell.stride:
        return {cell.axis: cell.image}
    closing = renumbering(index for index in range(1, width + 1) if index != cell.axis)
    return {**closing, cell.axis: substituted(cell.image, closing)}


def _entering(transition: Transition, cell: Cell, dimension: int) -> Transition:
    """The part of a transition that ends in a cell. The new coordinate is a summed variable, with at most one value."""
    old = dict(enumerate(transition.image, 1))
    new = {**old, cell.axis: variable(max([dimension, *transition.variables()]) + 1)}
    tests = [substituted(test, old) for test in cell.tests]
    region = region_of([*transition.region, *tests, *zero(minus(old[cell.axis], substituted(cell.image, new)))])
    image = tuple(form for axis, form in new.items() if cell.stride or axis != cell.axis)
    return replace(transition, region=region, image=image)


def _type_of(cell: Cell, node_type: NodeType, one_of_several: bool) -> NodeType:
    axis, stride = cell.axis, cell.stride
    offset = minus(variable(axis), substituted(cell.image, {axis: (0,)}))
    numerator, denominator = _in_parameters(offset, node_type)
    conditions = tuple(_in_parameters(test, node_type)[0] for test in cell.tests) + (() if stride else zero(numerator))
    coordinates = list(node_type.coordinates)
    congruences = node_type.congruences
    if stride:
        numerator = times(numerator, 1 if stride > 0 else -1)
        coordinates[axis - 1] = Coordinate(coordinates[axis - 1].position, numerator, denominator * abs(stride))
        congruences += ((numerator, denominator * abs(stride)),) if abs(stride) > 1 else ()
    else:
        del coordinates[axis - 1]
    return replace(
        node_type,
        coordinates=tuple(coordinates),
        domain=pulled_back(node_type.domain + cell.tests, _substitution(cell, node_type.dimension)),
        lattice=(),
        conditions=node_type.conditions + conditions if one_of_several else node_type.conditions,
        congruences=congruences,
    )


def _in_parameters(form: Form, node_type: NodeType) -> tuple[Form, int]:
    """A form in the coordinates as a form in the label's parameters, over a denominator."""
    denominator = lcm(*(node_type.coordinates[axis - 1].denominator for axis in support(form)))
    result: Form = (form[0] * denominator,)
    for axis in support(form):
        coordinate = node_type.coordinates[axis - 1]
        result = plus(result, coordinate.numerator, form[axis] * denominator // coordinate.denominator)
    common = gcd(denominator, *result)
    return tuple(entry // common for entry in result), denominator // common
