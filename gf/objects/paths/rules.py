"""The succession rule of a machine: a label's name is its state, and its parameter the height.

A move is a child, under a guard that holds in the zones that have the move and fails in the others that a run can
reach. Walks in the quadrant need no machine: their label is their point.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import groupby

from gf.objects.paths.machine import Label, Machine, Move, Zones
from gf.problems.expression import Binary, Comparison, Condition, Expression, Junction, Name, Negative, Number, Sum
from gf.problems.paths import Quadrant
from gf.problems.rule import Axiom, Child, Counted, Head, Production, Rule


def names_of(machine: Machine) -> dict[Label, str]:
    labels = sorted({label for label, _ in machine.moves}, key=lambda label: (label.state < 0, label))
    return {label: f"q{number}" for number, label in enumerate(labels)}


def rule_of(machine: Machine, parameter: str) -> Rule:
    """For a machine whose moves have positive sizes. The `weight` of each is left out."""
    names, arity = names_of(machine), len(parameter)
    if not names:
        return Rule((Axiom("none", ()),), (), (Counted(Head("none", ()), Comparison("<", Number(0), Number(0))),))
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
            child = Child(names[move.to], (_plus(parameter, move.change),) * arity, Number(ways))
            lines.setdefault((move.size, _guard(truths, machine.zones, parameter) if arity else None), []).append(child)
        productions += [Production(head, tuple(line), size, (), guard) for (size, guard), line in lines.items()]
        if any((truths := {zone: (label, zone) in machine.finals for zone in own}).values()):
            counted.append(Counted(head, _guard(truths, machine.zones, parameter)))
    axioms = [
        Axiom(names[root.to], (root.change,) * arity, root.size) for root, n in machine.roots.items() for _ in range(n)
    ]
    counts_all = machine.finals == machine.moves.keys()
    return Rule(tuple(axioms), tuple(productions), () if counts_all else tuple(counted))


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
