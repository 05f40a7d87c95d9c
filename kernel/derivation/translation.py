"""From a rule to a weighted system with one type for each name.

Loop variables become summed variables. Each linear factor of a multiplicity is split by its sign, so that children of
multiplicity 0 are left out and those of negative multiplicity become obligations. The marks are letters in the
weight, and that their exponents are never negative is an obligation too.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from gf.algebra.ratio import Ratio
from gf.errors import OutOfReach
from gf.problems.expression import Comparison, Condition, Expression, Junction, Name, Negative, Number
from gf.problems.rule import Counted, Head, Production, Rule
from kernel.derivation.forms import Form, minus, negation, shifted, variable
from kernel.derivation.polyhedra import Region, zero
from kernel.derivation.system import COUNT, FAULT, ROOT, SPECIAL_TYPES, Coordinate, NodeType, Transition, WeightedSystem
from kernel.derivation.values import Case, PiecewiseEvaluator, each
from kernel.derivation.weights import Weight, form_of, mark_letters


def parameter_names(rule: Rule) -> dict[str, tuple[str, ...]]:
    """Each name of the rule in the order of the heads, with the letters that its heads use for its parameters."""
    arities = {axiom.name: len(axiom.values) for axiom in rule.axioms}
    for production in rule.productions:
        arities[production.head.name] = len(production.head.parameters)
        arities.update({child.name: len(child.arguments) for child in production.children})
    names = {}
    for name in dict.fromkeys([*(production.head.name for production in rule.productions), *arities]):
        arity = arities[name]
        heads = (production.head.parameters for production in rule.productions if production.head.name == name)
        general = (tuple(map(str, head)) for head in heads if all(isinstance(entry, str) for entry in head))
        names[name] = next(general, ("k",) if arity == 1 else tuple(f"k{i + 1}" for i in range(arity)))
    return names


def translate(rule: Rule, domains: Mapping[str, Region] | None = None) -> WeightedSystem:
    """`domains`, if given, has the names that occur in the tree, each with a region that holds all its labels."""
    types = list(SPECIAL_TYPES)
    numbers = {}
    for name, parameters in parameter_names(rule).items():
        numbers[name] = len(types)
        coordinates = tuple(Coordinate(i, variable(i + 1)) for i in range(len(parameters)))
        types.append(NodeType(name, parameters, coordinates, (domains or {}).get(name, ())))
    transitions = [
        Transition(ROOT, numbers[axiom.name], axiom.level, (), tuple((value,) for value in axiom.values), Weight.of(1))
        for axiom in rule.axioms
    ]
    starts = {
        name: Case(types[number].domain, types[number].dimension)
        for name, number in numbers.items()
        if domains is None or name in domains
    }
    for production in rule.productions:
        if production.head.name in starts:
            try:
                transitions += _produced(production, starts[production.head.name], numbers)
            except OutOfReach as reason:
                place = f"on line {production.location.line}, " if production.location else ""
                raise OutOfReach(f"{place}{reason}") from None
    for name, start in starts.items():
        lines = [line for line in rule.counted if line.head.name == name]
        if not rule.counted:
            transitions.append(Transition(numbers[name], COUNT, 0, (), (), Weight.of(1)))
        transitions += _counted(lines, start, numbers[name])
    return WeightedSystem(tuple(types), tuple(item.tidied(types[item.source].dimension) for item in transitions))


def _bound(head: Head) -> dict[str, Form]:
    return {name: variable(index) for index, name in enumerate(head.parameters, 1) if isinstance(name, str)}


def _produced(production: Production, start: Case, numbers: Mapping[str, int]) -> Iterator[Transition]:
    source, location, head = numbers[production.head.name], production.location, production.head
    literals = [variable(index, 1, -value) for index, value in enumerate(head.parameters, 1) if isinstance(value, int)]
    outermost = PiecewiseEvaluator(_bound(head), location)
    scopes = [(case, outermost) for case in start.where(*(form for literal in literals for form in zero(literal)))]
    for loop in production.loops:
        inner = []
        for case, evaluator in scopes:
            for part, (low, high) in each(evaluator.form, (loop.low, loop.high), case):
                wider, value = part.widened()
                nested = PiecewiseEvaluator({**evaluator.names, loop.variable: value}, location, evaluator.faults)
                inner += [(inside, nested) for inside in wider.where(minus(value, low), minus(high, value))]
        scopes = inner
    scopes = [
        (part, inside) for case, inside in scopes for part, holds in inside.truth(production.guard, case) if holds
    ]
    for case, evaluator in scopes:
        for child in production.children:
            for whole, weight in evaluator.weight(child.multiplicity, case):
                for part, obligation in _where_not_zero(weight, whole):
                    if obligation is not None:
                        reason = _obligation(part, "a multiplicity is never negative")
                        yield Transition(source, FAULT, 0, part.region, (), obligation, location, reason)
                        if obligation.constant() is not None:
                            continue
                    for side, full in _with_marks(weight, child.exponents, evaluator, part):
                        for piece, image in each(evaluator.form, child.arguments, side):
                            target, jump, flaw = numbers[child.name], production.jump, piece.flaw
                            yield Transition(source, target, jump, piece.region, tuple(image), full, location, flaw)
    yield from _faults(outermost, source)


def _with_marks(
    weight: Weight, exponents: Sequence[Expression], evaluator: PiecewiseEvaluator, case: Case
) -> Iterator[tuple[Case, Weight]]:
    for part, forms in each(evaluator.form, exponents, case):
        full = weight
        for mark, form in zip(mark_letters(len(forms)), forms):
            evaluator.faults += [(side, "a mark has no negative exponent") for side in part.where(negation(form))]
            full *= Weight.power(mark, form)
        yield from ((side, full) for side in (part.where(*forms) if forms else [part]))


def _obligation(case: Case, claim: str) -> str:
    return case.flaw or f"there is no proof that {claim}"


def _faults(evaluator: PiecewiseEvaluator, source: int) -> Iterator[Transition]:
    for case, claim in evaluator.faults:
        yield Transition(source, FAULT, 0, case.region, (), Weight.of(-1), evaluator.location, _obligation(case, claim))


def _where_not_zero(weight: Weight, case: Case) -> Iterator[tuple[Case, Weight | None]]:
    """Cases outside which the weight is 0, each with a simpler weight of the same sign, or None if it is positive."""
    if len(weight.terms) != 1:
        yield from [(case, weight)] if weight else []
        return
    (factor,) = weight.terms.values()
    scale, factors = factor.numerator.factor()
    rest, signs = Weight.of(1), [(case, 1 if scale > 0 else -1)]
    for polynomial, order in factors:
        if (linear := form_of(polynomial)) is not None:
            sides = ((shifted(linear[0], -1), 1), (negation(linear[0]), (-1) ** int(order)))
            signs = [(part, sign * side) for old, sign in signs for form, side in sides for part in old.where(form)]
        elif order % 2:
            rest *= Weight.of(Ratio.of(polynomial))
    for part, sign in signs:
        yield part, None if sign > 0 and rest.constant() else rest * Weight.of(sign)


def _counted(lines: list[Counted], start: Case, source: int) -> Iterator[Transition]:
    """Each line takes the nodes that the lines before it left."""
    left = [start]
    for line in lines:
        names = _bound(line.head)
        tests: list[Condition] = []
        for index, value in enumerate(line.head.parameters, 1):
            if isinstance(value, int):
                names[str(index)] = variable(index)
                literal = Number(value) if value >= 0 else Negative(Number(-value))
                tests.append(Comparison("==", Name(str(index)), literal))
        evaluator = PiecewiseEvaluator(names, line.location)
        condition = Junction("and", (*tests, *([line.guard] if line.guard else [])))
        found = [pair for case in left for pair in evaluator.truth(condition, case)]
        left = [case for case, holds in found if not holds]
        for case in (case for case, holds in found if holds):
            yield Transition(source, COUNT, 0, case.region, (), Weight.of(1), line.location, case.flaw)
        yield from _faults(evaluator, source)
