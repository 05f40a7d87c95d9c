"""The proof that no node of the tree has a negative multiplicity, a negative exponent or a divisor of 0.

Each such claim is checked on the domain of its colour, which holds every node. Where one resists, the colours are
split, bounded coordinates value by value and the others around their guards, which makes the domains tighter.
"""

from __future__ import annotations

from contextlib import suppress

from gf.errors import OutOfReach
from kernel.derivation.effort import limited
from kernel.derivation.forms import variable
from kernel.derivation.invariants import analysed
from kernel.derivation.polyhedra import bounds
from kernel.derivation.signs import never_negative
from kernel.derivation.splitting import Cell, bounded_cells, slab_cells, split
from kernel.derivation.system import FAULT, System, Transition

_REFINEMENTS = 3
_MARGIN = 3


def discharge_duties(system: System) -> None:
    """Raises OutOfReach, naming the line, unless every transition to FAULT is shown to be harmless."""
    duties = _duties(system)
    with limited(), suppress(OutOfReach):
        for refinement in range(_REFINEMENTS + 1):
            if duties and refinement:
                system = analysed(split(system, {n: cells for n in system.numbers if (cells := _finer(system, n))}))
            kept = tuple(
                item
                for item in system.transitions
                if item.target != FAULT
                or not never_negative(item.weight, system.colours[item.source].domain + item.region)
            )
            system = System(system.colours, kept).leading_to(FAULT)
            duties = _duties(system)
    if duties:
        raise duties[0].obstacle(duties[0].flaw)


def _duties(system: System) -> list[Transition]:
    return [item for item in system.transitions if item.target == FAULT]


def _finer(system: System, number: int) -> list[Cell]:
    colour = system.colours[number]
    if cells := bounded_cells(colour):
        return cells
    for form in map(variable, colour.axes):
        regions = (colour.domain + item.region for item in system.transitions if item.source == number)
        ends = {end for region in regions for end in bounds(region, form) if end is not None}
        if ends - set(bounds(colour.domain, form)):
            return slab_cells(colour, form, (min(ends) - _MARGIN, max(ends) + _MARGIN))
    return []
