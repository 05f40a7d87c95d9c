"""The linear system of a weighted system, after the splits that it needs.

The series of a type is the sum of x^level y^v1 z^v2 ... over its nodes. A transition adds to the series of its target
the sum, over the nodes of its source, of x^(level + jump) times the sum of weight * y^image1 z^image2 ... Coordinates
are first made non-negative, and those that the others or the level determine are dropped. Whatever an operator cannot
express splits its source type, and the assembly starts again.
"""

from __future__ import annotations

from dataclasses import replace
from math import gcd, lcm

from gf.errors import OutOfReach
from gf.record import record
from kernel.derivation.effort import MOST_TYPES
from kernel.derivation.forms import Form, minus, negation, shifted, support, times, variable
from kernel.derivation.invariants import analysed
from kernel.derivation.lattices import clock_of, level_form, relations
from kernel.derivation.operators import Operator, Term, marked_axes
from kernel.derivation.polyhedra import bounds, few_values
from kernel.derivation.splitting import (
    Cell,
    NeedsResidues,
    NeedsSides,
    NeedsSplit,
    bounded_cells,
    coordinate_cell,
    residue_cells,
    slab_cells,
    split,
    unit_axes,
    value_cells,
)
from kernel.derivation.summation import RegionSum
from kernel.derivation.system import COUNT, Clock, NodeType, Transition, WeightedSystem
from kernel.derivation.weights import Weight, letter

_MOST_GENERATIONS = 4
_LARGEST_START = 1000  # Labels that are never below this are shifted down.


@record
class Plan:
    """The choices of one attempt.

    `clocks`: absorb the level into x. `slabs`: give a hyperplane a type of its own, rather than make it an axis.
    `fewest`: types of at least this dimension lose their bounded coordinates.
    """

    clocks: bool = True
    slabs: bool = False
    fewest: int = 2


@record
class LinearSystem:
    """`terms` has, for each target, source and jump, the operator without its factor x^jump.

    `reshaped` says whether an operator asked for a split. If none did, other plans have nothing to gain.
    """

    types: tuple[NodeType, ...]
    axes: list[list[int]]
    terms: dict[tuple[int, int, int], list[Term]]
    reshaped: bool


def assembled(system: WeightedSystem, plan: Plan) -> LinearSystem:
    """The system must be analysed, and have no obligations and no flaws."""
    reshaped = False
    while True:
        system = _with_signs_split(without_dependent_coordinates(system, plan), plan)
        clocks = [_clock(node_type, plan) for node_type in system.types]
        axes = [marked_axes(node_type, clock) for node_type, clock in zip(system.types, clocks)]
        groups: dict[tuple[int, int, int], list[Transition]] = {}
        for transition in system.transitions:
            groups.setdefault((transition.target, transition.source, transition.jump), []).append(transition)
        terms = {}
        needs: dict[int, list[NeedsSplit]] = {}
        for (target, source, jump), transitions in groups.items():
            found, unmet = _terms(transitions, system.types[source], clocks[source], axes[target])
            terms[target, source, jump] = found
            if unmet:
                needs.setdefault(source, []).extend(unmet)
        if not needs:
            return LinearSystem(system.types, axes, terms, reshaped)
        cells, types = {}, list(system.types)
        for source, unmet in needs.items():
            need, node_type = _combined(unmet), types[source]
            cells[source] = _cells(need, node_type, clocks[source], plan)
            if not cells[source] or node_type.generation >= _MOST_GENERATIONS:
                raise OutOfReach(_reason(need, node_type))
            types[source] = replace(node_type, generation=node_type.generation + 1)
        system, reshaped = refined(WeightedSystem(tuple(types), system.transitions), cells), True


def of_finite(system: WeightedSystem) -> LinearSystem:
    """A system whose types have no coordinates needs no sums."""
    terms: dict[tuple[int, int, int], list[Term]] = {}
    for item in system.transitions:
        term = Term((0,), (letter(0),), *item.weight.terms.values())
        terms.setdefault((item.target, item.source, item.jump), []).append(term)
    return LinearSystem(system.types, [[] for _ in system.types], terms, reshaped=False)


def refined(system: WeightedSystem, cells: dict[int, list[Cell]]) -> WeightedSystem:
    system = analysed(split(system, cells)).leading_to(COUNT)
    if len(system.numbers) > MOST_TYPES:
        raise OutOfReach(f"the equations would have more than {MOST_TYPES} unknowns")
    return system


def without_dependent_coordinates(system: WeightedSystem, plan: Plan) -> WeightedSystem:
    """Drop the coordinates that have few values once the others are known, and make the level a coordinate."""
    while cells := {n: found for n in system.numbers if (found := _dependent(system.types[n], plan))}:
        system = refined(system, cells)
    return system


def _terms(
    transitions: list[Transition], node_type: NodeType, clock: Clock | None, axes: list[int]
) -> tuple[list[Term], list[NeedsSplit]]:
    """The operator of these transitions, or else the splits that they need."""
    operator = Operator(node_type, clock)
    needs: list[NeedsSplit] = []
    for transition in transitions:
        try:
            weight = transition.weight
            for position, axis in enumerate(axes, 1):
                weight *= Weight.power(letter(position), transition.image[axis - 1])
            for region, total in RegionSum(node_type.dimension, node_type.domain).pieces(transition.region, weight):
                operator.add(region, total)
        except OutOfReach as reason:
            raise transition.obstacle(reason) from None
        except NeedsSplit as need:
            needs.append(need)
    try:
        return ([] if needs else list(operator.terms())), needs
    except NeedsSplit as need:
        return [], [need]


def _combined(needs: list[NeedsSplit]) -> NeedsSplit:
    """All the moduli of one coordinate at once, or else the first need."""
    residues = [need for need in needs if isinstance(need, NeedsResidues)]
    if not residues:
        return needs[0]
    axis = residues[0].axis
    return NeedsResidues(axis, lcm(*(need.modulus for need in residues if need.axis == axis)))


def _clock(node_type: NodeType, plan: Plan) -> Clock | None:
    return clock_of(node_type.lattice) if plan.clocks and node_type.dimension >= 2 else None


def _dependent(node_type: NodeType, plan: Plan) -> list[Cell]:
    if node_type.dimension < plan.fewest:
        return []
    for relation in relations(node_type.lattice):
        return value_cells(relation, [0]) if unit_axes(relation) else _towards_a_unit(relation)
    if cells := bounded_cells(node_type):
        return cells
    if (
        plan.clocks
        and node_type.dimension >= 2
        and (found := level_form(node_type.lattice))
        and len(support(found[0])) > 1
    ):
        form = found[0]
        return [coordinate_cell(form, unit_axes(form)[0])] if unit_axes(form) else _towards_a_unit(form)
    return []


def _towards_a_unit(form: Form) -> list[Cell]:
    """Split by residues, so that the least coefficient of the form comes to divide another."""
    least = min(abs(form[axis]) for axis in support(form))
    axis = next(axis for axis in support(form) if form[axis] % least)
    return residue_cells(axis, least // gcd(least, form[axis]))


def _with_signs_split(system: WeightedSystem, plan: Plan) -> WeightedSystem:
    while cells := {n: found for n in system.numbers if (found := _sign_cells(system.types[n], plan))}:
        system = without_dependent_coordinates(refined(system, cells), plan)
    return system


def _sign_cells(node_type: NodeType, plan: Plan) -> list[Cell]:
    for axis in marked_axes(node_type, _clock(node_type, plan)):
        form = variable(axis)
        low, high = bounds(node_type.domain, form)
        if low is not None and not 0 <= low <= _LARGEST_START:
            return [coordinate_cell(shifted(form, -low), axis)]
        if low is None and high is not None:
            return [coordinate_cell(minus((high,), form), axis)]
        if low is None:
            return [coordinate_cell(side, axis, (side,)) for side in (form, negation(form))]
    return []


def _cells(need: NeedsSplit, node_type: NodeType, clock: Clock | None, plan: Plan) -> list[Cell]:
    """A split that meets a need, or [] if there is none."""
    if isinstance(need, NeedsResidues):
        return residue_cells(need.axis, need.modulus)
    assert isinstance(need, NeedsSides)
    form = need.form
    if not unit_axes(form):
        return _towards_a_unit(form)
    if (values := few_values(node_type.domain, form)) is not None:
        return value_cells(form, values)
    if need.thin and (plan.slabs or len(support(form)) == 1):
        return slab_cells(node_type, form, (0, 1))
    axes = [axis for axis in unit_axes(form) if axis in marked_axes(node_type, clock)]
    if len(support(form)) == 1:
        return []
    if not axes:
        return slab_cells(node_type, form, (0, 1)) if need.thin else []
    low, high = bounds(node_type.domain, form)
    if low is not None:
        sides = [shifted(form, -low)]
    else:
        sides = [form, negation(form)] if high is None else [shifted(times(form, -1), high)]
    return [coordinate_cell(side, max(axes, key=side.__getitem__), (side,)) for side in sides]


def _reason(need: NeedsSplit, node_type: NodeType) -> str:
    label = f"{node_type.label}({', '.join(node_type.parameters)})"
    if isinstance(need, NeedsResidues):
        return f"the children of {label} depend on ever finer residues of its parameters, as after repeated halving"
    if node_type.dimension < 2:
        return f"the children of {label} fall as the label grows, over too many labels to take one by one"
    return f"the children of {label} depend on comparisons of its parameters that no change of coordinates removes"
