"""The order in which derivations are tried. Each is exact, so the choice affects only how simple the equations are.

The first that the kernel method can take is kept: one catalytic variable, and no unknown that feeds itself through a
derivative or a rescaled argument. Failing that, the one with the fewest catalytic variables is kept.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from gf.algebra.graphs import reachable
from gf.errors import OutOfReach
from gf.problems.equations import Equations
from gf.problems.rule import Rule
from kernel.derivation.assembly import (
    LinearSystem,
    Plan,
    assembled,
    of_finite,
    without_dependent_coordinates,
)
from kernel.derivation.effort import MOST_STEPS, limited
from kernel.derivation.exploration import finite_system
from kernel.derivation.invariants import analysed
from kernel.derivation.lattices import level_form
from kernel.derivation.moments import parameters_of, with_tested_forms_as_axes, without_parameter
from kernel.derivation.obligations import discharge_obligations
from kernel.derivation.operators import Term
from kernel.derivation.pruning import without_idle_parameters
from kernel.derivation.system import COUNT, FAULT, WeightedSystem
from kernel.derivation.translation import translate
from kernel.derivation.weights import letter
from kernel.derivation.writing import written

_GLANCE, _FEW_LABELS = 1000, 24  # The steps and labels of the first look for a finite set of labels.
_SEARCH = 120_000  # The steps of the last, which also looks for a node at which the rule fails.
_ALL_STEPS = 3 * MOST_STEPS
_OTHER_PLANS = (Plan(slabs=True), Plan(clocks=False), Plan(clocks=False, slabs=True))

Difficulty = tuple[int, bool, bool]
_EASY: Difficulty = (1, False, False)


def derive(rule: Rule) -> Equations:
    """Linear equations for the series of a rule, true at every level. The last defines F(x), or F(x,t) with a mark t.

    Raises InputError at a node with a negative multiplicity or a failing evaluation, and OutOfReach where the sums have
    no closed form, or where such a node is neither found nor ruled out.

    >>> from gf.syntax.rules.parser import parse_rule
    >>> from gf.syntax.printing.text import equations_text
    >>> print(equations_text(derive(parse_rule("axiom (0) \\n (k) -> (i) for i in 1..k+1"))))
    # A(x,y) is the sum of x^level * y^k over the nodes (k).
    # F(x) is the sum of x^level over the nodes that count.
    A(x,y) = 1 + x*y/(1 - y)*(A(x,1) - y*A(x,y))
    F(x) = A(x,1)
    """
    with limited(_ALL_STEPS):
        return written(_linear_system(rule), rule.marks)


def _linear_system(rule: Rule) -> LinearSystem:
    found, reasons = [], []
    for version in dict.fromkeys([rule, without_idle_parameters(rule)]):
        if (finite := finite_system(version, _GLANCE, _FEW_LABELS)) is not None:
            return of_finite(finite)
        try:
            found.append(_simplest(checked_system(version)))
        except OutOfReach as reason:
            reasons.append(reason)
        if found and _difficulty(found[-1]) == _EASY:
            return found[-1]
    if (finite := finite_system(version, 5 * _GLANCE if found else _SEARCH)) is not None:
        return of_finite(finite)
    if not found:
        raise OutOfReach(f"no equations were derived: {reasons[-1]}")
    return min(found, key=_difficulty)


def checked_system(rule: Rule) -> WeightedSystem:
    """The exact system of a rule that is proved never to fail."""
    with limited():
        system = analysed(translate(rule))
    if any(transition.flaw for transition in system.transitions if transition.target != FAULT):
        with limited():
            system = analysed(translate(rule, {system.types[n].label: system.types[n].domain for n in system.numbers}))
    useful = system.leading_to(COUNT)
    for transition in useful.transitions:
        if transition.flaw:
            raise transition.obstacle(transition.flaw)
    discharge_obligations(system)
    return useful


def _simplest(system: WeightedSystem) -> LinearSystem:
    found, reasons = [], []
    for outcome in attempts(system):
        if isinstance(outcome, OutOfReach):
            reasons.append(outcome)
        elif _difficulty(outcome) == _EASY:
            return outcome
        else:
            found.append(outcome)
    if not found:
        raise reasons[0]
    return min(found, key=_difficulty)


def attempts(system: WeightedSystem) -> Iterator[LinearSystem | OutOfReach]:
    """The usual plan on each reduction of the system; then the other plans, where they can make a difference."""
    unsettled = []
    for candidate in _reductions(system):
        yield (outcome := _attempt(candidate, Plan()))
        wide = any(node_type.dimension > 1 for node_type in candidate.types)
        if wide and (isinstance(outcome, OutOfReach) or outcome.reshaped):
            unsettled.append(candidate)
    for candidate in unsettled:
        timed = any(level_form(node_type.lattice) for node_type in candidate.types if node_type.dimension > 1)
        for plan in _OTHER_PLANS if timed else _OTHER_PLANS[:1]:
            yield _attempt(candidate, plan)


def _attempt(system: WeightedSystem, plan: Plan) -> LinearSystem | OutOfReach:
    try:
        with limited():
            return assembled(system, plan)
    except OutOfReach as reason:
        return reason


def _reductions(system: WeightedSystem) -> Iterator[WeightedSystem]:
    """The system as it is, then with ever fewer parameters."""
    yield system
    reduced = system
    with suppress(OutOfReach), limited():
        reduced = without_dependent_coordinates(system, Plan(clocks=False, fewest=1))
    if reduced is not system:
        yield reduced
    with suppress(OutOfReach), limited():
        reduced = with_tested_forms_as_axes(reduced)
    present = set(parameters := parameters_of(reduced))
    for parameter in parameters:
        smaller = None
        if parameter in present:
            with suppress(OutOfReach), limited(MOST_STEPS // 4):
                smaller = without_parameter(reduced, parameter)
        if smaller is not None:
            reduced, present = smaller, set(parameters_of(smaller))
            yield reduced


def _difficulty(system: LinearSystem) -> Difficulty:
    """The catalytic variables; whether an unknown feeds itself in a hard way; whether any argument is unusual."""
    sources: dict[int, list[int]] = {}
    for target, source, _ in system.terms:
        sources.setdefault(target, []).append(source)
    hard = unusual = False
    for (target, source, _), terms in system.terms.items():
        rescaled = not all(map(_has_usual_arguments, terms))
        unusual |= rescaled
        if not hard and (rescaled or any(map(_is_differential, terms))):
            hard = target in reachable([source], sources)
    return max(1, *map(len, system.axes)), hard, unusual


def _has_usual_arguments(term: Term) -> bool:
    """(x, y), (x, c) or (x y, c). A mark counts as a variable here."""
    x, y = letter(0), letter(1)
    size, *others = term.arguments
    free = [argument for argument in others if argument.variables()]
    return (size == x and free in ([], [y])) or (size == x * y and not free)


def _is_differential(term: Term) -> bool:
    return any(order and argument.variables() for order, argument in zip(term.derivatives, term.arguments))
