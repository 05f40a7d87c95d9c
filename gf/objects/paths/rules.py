"""The succession rule of a machine: a label's name is its state, and its parameter the height.

A move is a child, under a guard that holds in the zones that have the move and fails in the others that a run can
reach. An axiom has no weight, so the runs that begin with one come from a further label, which takes their first move
of positive size. Walks in the quadrant need no machine: their label is their point.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from operator import add

from gf.objects.paths.automaton import Weight
from gf.objects.paths.machine import Label, Machine, Move, Zones
from gf.problems.expression import Binary, Comparison, Condition, Expression, Junction, Name, Negative, Number, Sum
from gf.problems.paths import Quadrant
from gf.problems.rule import Axiom, Child, Counted, Head, Production, Rule

START = "start"


def names_of(machine: Machine) -> dict[Label, str]:
    labels = sorted({label for label, _ in machine.moves}, key=lambda label: (label.state < 0, label))
    return {label: f"q{number}" for number, label in enumerate(labels)}


def rule_of(machine: Machine, parameter: str, marks: tuple[str, ...] = ()) -> Rule:
    """For a machine whose moves have positive sizes. It lacks the runs of `marked_at_once`."""
    names, arity = names_of(machine), len(parameter)
    if not names:
        never = Counted(Head("none", ()), Comparison("<", Number(0), Number(0)))
        return Rule((Axiom("none", ()),), (), (never,), marks=marks)

    def child_of(move: Move, height: Expression, ways: int) -> Child:
        exponents = tuple(map(Number, move.weight)) * any(move.weight)
        return Child(names[move.to], (height,) * arity, Number(ways), exponents)

    zones: dict[Label, list[int]] = {}
    for label, zone in machine.moves:
        zones.setdefault(label, []).append(zone)
    productions, counted = [], []
    for label, name in names.items():
        head, own = Head(name, (parameter,) * arity), zones[label]
        lines: dict[tuple[int, Condition | None], list[Child]] = {}
        for move, ways in sorted({pair for zone in own for pair in machine.moves[label, zone].items()}, key=_order):
            truths = {
                z: False for z in machine.zones.all() if z in machine.strip and z + move.change not in machine.strip
            }
            truths |= {zone: machine.moves[label, zone].get(move) == ways for zone in own}
            child = child_of(move, _plus(parameter, move.change), ways)
            lines.setdefault((move.size, _guard(truths, machine.zones, parameter) if arity else None), []).append(child)
        productions += [Production(head, tuple(line), size, (), guard) for (size, guard), line in lines.items()]
        if any((truths := {zone: (label, zone) in machine.finals for zone in own}).values()):
            counted.append(Counted(head, _guard(truths, machine.zones, parameter)))
    plain = (root for root, ways in machine.roots.items() if not any(root.weight) for _ in range(ways))
    axioms = [Axiom(names[root.to], (root.change,) * arity, root.size) for root in plain]
    if has_start(machine):
        axioms.append(Axiom(START, ()))
        for move, ways in _first_moves(machine):
            productions.append(Production(Head(START, ()), (child_of(move, _number(move.change), ways),), move.size))
    counts_all = machine.finals == machine.moves.keys() and not has_start(machine)
    return Rule(tuple(axioms), tuple(productions), () if counts_all else tuple(counted), marks=marks)


def has_start(machine: Machine) -> bool:
    """Whether its rule has the label START."""
    return any(any(root.weight) for root in machine.roots)


def marked_at_once(machine: Machine) -> Counter[Weight]:
    """How many accepted runs of size 0 have each weight other than 1."""
    found: Counter[Weight] = Counter()
    for root, ways in machine.roots.items():
        if any(root.weight) and not root.size and (root.to, machine.zones.of(root.change)) in machine.finals:
            found[root.weight] += ways
    return found


def _first_moves(machine: Machine) -> Iterator[tuple[Move, int]]:
    """From the height 0: each root with a weight, joined to the next move if it has size 0."""
    for root, ways in machine.roots.items():
        if any(root.weight) and root.size:
            yield root, ways
        elif any(root.weight):
            for move, more in machine.at(root.to, root.change).items():
                weight = tuple(map(add, root.weight, move.weight))
                yield Move(move.to, root.change + move.change, move.size, weight), ways * more


def quadrant_rule(walks: Quadrant) -> Rule:
    def all_of(tests: Sequence[Condition]) -> Condition | None:
        return _joined("and", tests) if tests else None

    head, productions = Head("", ("i", "j")), []
    for _, *step in walks.steps:
        child = Child("", tuple(map(_plus, "ij", step)), Number(1))
        guard = all_of([Comparison(">=", Name(v), Number(-change)) for v, change in zip("ij", step) if change < 0])
        productions.append(Production(head, (child,), guard=guard))
    ends = all_of([Comparison("==", Name(v), Number(end)) for v, end in zip("ij", walks.end) if end is not None])
    return Rule((Axiom("", walks.start),), tuple(productions), (Counted(head, ends),) if ends else ())


def _order(pair: tuple[Move, int]) -> tuple[object, ...]:
    return -pair[0].change, pair


def _guard(truths: Mapping[int, bool], zones: Zones, parameter: str) -> Condition | None:
    """A condition with these values in these zones, of which one is true. None always holds."""
    if all(truths.values()):
        return None
    options = [[run for rest in range(zones.period) for run in _runs(truths, parameter, zones, rest)]]
    # Without the parity, the zones beyond each side become one, and so they must agree.
    sides = {zone: min(max(zone, zones.low - 1), zones.high + 1) for zone in truths}
    merged = {sides[zone]: truth for zone, truth in truths.items()}
    if all(merged[sides[zone]] == truth for zone, truth in truths.items()):
        options.insert(0, _runs(merged, parameter, zones._replace(period=1), 0))
    return _joined("or", [_joined("and", run) for run in min(options, key=lambda runs: sum(map(len, runs)))])


def _runs(truths: Mapping[int, bool], parameter: str, zones: Zones, rest: int) -> list[list[Condition]]:
    """For each run of true zones in a class of heights, the tests that mark it off from the false ones."""
    height, period, runs = Name(parameter), zones.period, []
    known = sorted(zone for zone in truths if zone % period == rest)
    for is_true, group in groupby(known, truths.__getitem__):
        run = list(group)
        tests: list[Condition] = [Comparison(">=", height, _number(run[0]))] * (run[0] > known[0])
        tests += [Comparison("<=", height, _number(run[-1]))] * (run[-1] < known[-1])
        if len(run) == 1 and zones.low <= run[0] <= zones.high:
            tests = [Comparison("==", height, _number(run[0]))]
        elif period > 1:
            tests.append(Comparison("==", Binary("%", height, Number(period)), Number(rest)))
        runs += [tests] * is_true
    return runs


def _joined(word: str, tests: Sequence[Condition]) -> Condition:
    return tests[0] if len(tests) == 1 else Junction("and" if word == "and" else "or", tuple(tests))


def _number(value: int) -> Expression:
    return Number(value) if value >= 0 else Negative(Number(-value))


def _plus(variable: str, change: int) -> Expression:
    return Sum((Name(variable), _number(change))) if change else Name(variable)
