"""A rule as the list of moves that all ways of counting follow.

A move is one child of one production. Each part of its guard is tested as early as it can be, and its innermost range
is summed where `plan_summation` finds a way. Where the inner ranges no longer need some variable, the move is split
at a *stage*: an uncounted label on the same level that holds the variables still needed. So
`(p, q) -> (i, j) for i in 1..p for j in 1..q` goes through a stage (q, i), and costs two prefix sums.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from gf.counting.summation import Summation, plan_summation
from gf.errors import Location
from gf.problems.expression import Binary, Call, Comparison, Condition, Expression, Junction, Name, Number, Product, Sum
from gf.problems.rule import Child, Head, Loop, Production, Rule, may_fail
from gf.problems.traversal import names_in
from gf.progress import report
from gf.record import record

OPPOSITE = {"<": ">=", "<=": ">", "==": "!=", "!=": "==", ">=": "<", ">": "<="}


class Unsuitable(Exception):
    """The rule cannot be counted in arrays of this kind, or may have an error. The exact count has the last word."""


@record
class Move:
    source: str
    parameters: tuple[str, ...]
    loops: tuple[Loop, ...]
    guards: tuple[tuple[Condition, ...], ...]  # guards[j] is tested inside the first j loops.
    child: Child
    jump: int  # That of the whole production, also on the way to a stage.
    location: Location | None
    phase: int = 0  # The number of stages before this move.
    final: bool = True  # Whether the child is a label of the rule and not a stage.
    summation: Summation | None = None

    @property
    def variables(self) -> tuple[str, ...]:
        return (*self.parameters, *(loop.variable for loop in self.loops))


@record
class Schedule:
    """Time runs in ticks: a level has one for the rule's labels, and one for each depth of stages."""

    moves: dict[str, list[Move]]
    ticks: int

    def delay(self, move: Move) -> int:
        """The ticks from a parent to its child."""
        return move.jump * self.ticks - move.phase if move.final else 1


def schedule_moves(rule: Rule) -> Schedule:
    moves: dict[str, list[Move]] = {}
    for line, production in enumerate(rule.productions):
        report("preparing the rule")
        for place, child in enumerate(production.children):
            for move in _staged(_move(production, child), f"#{line}.{place}"):
                moves.setdefault(move.source, []).append(move)
    return Schedule(moves, 1 + max((move.phase for group in moves.values() for move in group), default=0))


def head_conditions(head: Head) -> tuple[tuple[str, ...], tuple[Condition, ...]]:
    """A variable for each parameter of a head, and its literals as conditions on them."""
    names = tuple(p if isinstance(p, str) else f"#{place}" for place, p in enumerate(head.parameters))
    literals = zip(names, head.parameters)
    return names, tuple(Comparison("==", Name(name), Number(p)) for name, p in literals if isinstance(p, int))


def never_negative(expression: Expression) -> bool:
    """Whether the form of an expression shows that it is 0 or more."""
    match expression:
        case Number() | Call("binomial" | "abs") | Binary("%", _, Number()):
            return True
        case Sum(operands) | Product(operands) | Call("min", operands):
            return all(map(never_negative, operands))
        case Call("max", operands):
            return any(map(never_negative, operands))
        case Binary("^", _, Number(exponent)) if exponent % 2 == 0:
            return True
        case Binary("^", base, _):
            return never_negative(base)
    return False


def _conjuncts(guard: Condition | None) -> list[Condition]:
    if isinstance(guard, Junction) and guard.operator == "and":
        return [part for operand in guard.operands for part in _conjuncts(operand)]
    return [] if guard is None else [guard]


def _move(production: Production, child: Child) -> Move:
    parameters, literals = head_conditions(production.head)
    loops = production.loops
    guards: list[list[Condition]] = [list(literals), *([] for _ in loops)]
    in_place = False
    for condition in _conjuncts(production.guard):
        in_place = in_place or may_fail(condition)  # It must then be evaluated just where it is written.
        used = names_in(condition)
        depth = max((depth for depth, loop in enumerate(loops, 1) if loop.variable in used), default=0)
        guards[-1 if in_place else depth].append(condition)
    name, location = production.head.name, production.location
    return Move(name, parameters, loops, tuple(map(tuple, guards)), child, production.jump, location)


def _summed(move: Move) -> Move:
    if not move.loops:
        return move
    return replace(move, summation=plan_summation(move.loops[-1].variable, move.child, move.guards[-1]))


def _staged(move: Move, stage: str) -> Iterator[Move]:
    """The move itself, or its parts. An error names the parent, so a part that may meet one is never split off."""
    move = _summed(move)
    for depth in range(0 if len(move.loops) > 1 or not move.summation else 1, len(move.loops)):
        inner: list[Expression | Condition] = [*move.child.arguments, move.child.multiplicity]
        inner += [bound for loop in move.loops[depth:] for bound in (loop.low, loop.high)]
        inner += [condition for group in move.guards[depth + 1 :] for condition in group]
        known = move.variables[: len(move.parameters) + depth]
        used = set().union(*map(names_in, inner))
        needed = tuple(name for name in known if name in used)
        if len(needed) < len(known) and never_negative(move.child.multiplicity) and not any(map(may_fail, inner)):
            link = Child(stage, tuple(map(Name, needed)), Number(1))
            outer = replace(move, loops=move.loops[:depth], guards=move.guards[: depth + 1], child=link)
            yield _summed(replace(outer, final=False, summation=None))
            rest = replace(move, loops=move.loops[depth:], guards=((), *move.guards[depth + 1 :]))
            yield from _staged(replace(rest, source=stage, parameters=needed, phase=move.phase + 1), stage + "'")
            return
    yield move
