"""From a problem with several catalytic variables to the links that leave one."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from itertools import permutations

from gf.errors import InputError, OutOfReach
from gf.expansion.system import Atom
from gf.problems.equations import Equation, Equations
from gf.problems.expression import Expression
from kernel.catalytic.closure import ClosedSystem, SpecialisedEquation
from kernel.catalytic.specialisations import letters
from kernel.catalytic.writing import LETTERS, atom_text, fresh_names, quotient_expression
from kernel.proof.chain import Link, Rejected
from kernel.proof.links.existence import Existence, in_doubt, maps_series
from kernel.proof.links.specialisation import Specialisation
from kernel.proof.links.twins import Twins
from kernel.proof.problem import Problem
from kernel.proof.several.forms import Form, Quotient
from kernel.proof.several.invariants import InvariantStep
from kernel.proof.several.satisfied import Satisfied
from kernel.search.following import followed

FIRST_TERMS = 12
MOST_ORDER = 8


def existing(problem: Problem) -> tuple[Link, Satisfied]:
    """The first link. It tests the form of the user's equations, and raises Rejected with what is wrong with them."""
    return (existence := _existence(problem)), existence.follow(problem)


def reduce(problem: Problem, goal: int = 1) -> list[tuple[Link, Satisfied]]:
    """Each link, followed, with what it gives. The last has at most `goal` variables beside x, marks included.

    Raises OutOfReach with the obstacle otherwise.
    """
    try:
        chain = [existing(problem)]
    except Rejected as obstacle:
        raise OutOfReach(f"the equations have several catalytic variables, and {obstacle}") from None
    if len((system := chain[0][1]).equations().equations[-1].variables) > goal + 1:
        raise OutOfReach("the series that is wanted has more than one catalytic variable")
    while (width := max(len(equation.variables) for equation in system.by_name.values()) - 1) > goal:
        link = _narrowed(system, width, goal)
        chain.append((link, system := followed(link.follow, system)))
    for twins in _possible_twins(chain[-1][0]):
        with suppress(Rejected, InputError):
            chain.append((twins, system := twins.follow(system)))
    return chain


def _possible_twins(link: Link) -> list[Twins]:
    """Of the sections that invariants give. Their equations are not linear, so a copy is costly to solve."""
    if not isinstance(link, Specialisation):
        return []
    sections = [step.section for step in link.steps if isinstance(step, InvariantStep)]
    names = [name for name, meaning in link.meanings.items() if meaning in sections]
    return [Twins(*pair) for pair in permutations(names, 2)]


def _existence(problem: Problem) -> Existence:
    """Without monomials if that will do, and otherwise with those that divide the first terms."""
    doubtful = in_doubt(problem)
    if all(maps_series(equation, {}) for equation in doubtful):
        return Existence({})
    expansion, orders = problem.expansion(), {}
    for equation in doubtful:
        start = expansion.truncated(expansion.system.plain(equation.name), FIRST_TERMS)
        lowest = start.term_content().degrees() if start != 0 else [MOST_ORDER] * expansion.system.width
        orders[equation.name] = tuple(min(int(k), MOST_ORDER) for k in lowest[1 : len(equation.variables)])
    return Existence({name: row for name, row in orders.items() if any(row)})


def _narrowed(system: Satisfied, width: int, goal: int) -> Specialisation:
    """To as few variables as one link can reach."""
    try:
        return _specialisation(ClosedSystem(system, goal))
    except OutOfReach:
        for fewer in range(goal + 1, width):
            with suppress(OutOfReach):
                return _specialisation(ClosedSystem(system, fewer))
        raise


def _specialisation(closure: ClosedSystem) -> Specialisation:
    system, specialisations = closure.kernel_method.system, list(closure.equations)
    order = list(system.by_name)
    specialisations.sort(key=lambda series: (series == closure.wanted, order.index(series.name), repr(series)))
    names: dict[Atom, str] = {}
    for series in specialisations:
        if not system.is_nonzero(closure.equations[series].right.bottom):
            raise OutOfReach(
                f"the equations give 0/0 for {atom_text(series, system)}, as far as their first terms show"
            )
        keeps_its_name = series == system.plain(series.name) and series.name not in LETTERS
        names[series] = series.name if keeps_its_name else next(fresh_names(series.name, {*order, *names.values()}))

    equations = [
        Equation(names[series], LETTERS[: len(letters(series)) + 1], _renamed(closure.equations[series], names))
        for series in specialisations
    ]
    steps = tuple(
        step
        for series, step in closure.kernel_method.steps.items()
        if series in names and closure.equations[series].right is closure.kernel_method.equation_of(series)
    )
    kernels = tuple(closure.kernel_method.kernels)
    return Specialisation(Equations(tuple(equations)), {name: series for series, name in names.items()}, kernels, steps)


def _renamed(entry: SpecialisedEquation, names: dict[Atom, str]) -> Expression:
    """The right side, in the names of the specialisations."""

    def instance_of(atom: Atom) -> Form:
        series, instance = entry.places[atom]
        return Form.of(replace(instance, name=names[series]))

    return quotient_expression(
        Quotient(entry.right.top.replaced(instance_of), entry.right.bottom.replaced(instance_of))
    )
