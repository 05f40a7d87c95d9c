"""The n for which a case of a formula holds, and the order in which cases are tried."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count
from math import ceil, floor, lcm

from gf import limits
from gf.errors import InputError, LimitError, Location
from gf.problems.expression import (
    Comparison,
    Condition,
    Conditional,
    Expression,
    Function,
    Junction,
    Negative,
    Not,
    Sum,
)
from gf.problems.term_formula import INDEX, Case, TermFormula
from gf.problems.traversal import walk
from gf.record import record
from gf.syntax.trees.cases import linear_form

MOST_PERIOD, MOST_CASES = 120, 1000
RANGES = "Write a range such as 'n >= 2', 'n even' or 'n mod 3 = 1'. For any other condition, write if(c, u, v)."
_TESTS = {"<": "lt", "<=": "le", "==": "eq", "!=": "ne", ">=": "ge", ">": "gt"}


@record
class Stated:
    """A case, with its place in the text. A last resort gives way to the others."""

    case: Case
    location: Location
    is_last_resort: bool = False


class _NotPeriodic(Exception):
    """A condition is more than a comparison of n, or of a remainder of n, with numbers."""


def restricted(case: Case, condition: Condition) -> list[Case] | None:
    """The parts of a case in which a condition holds. None where that depends on more than n's size and remainders."""
    try:
        period = lcm(case.modulus, *map(_period, walk(condition)))
        turns = {turn for part in walk(condition) if isinstance(part, Comparison) for turn in _turns(part)}
        if period > MOST_PERIOD or max(map(abs, turns), default=0) > limits.LEVEL:
            return None
        cuts = sorted(turns)
        spans = [_span(case, condition, period, low, high) for low, high in zip([None, *cuts], [*cuts, None])]
    except _NotPeriodic:
        return None
    parts: list[Case] = []
    for span in filter(None, spans):
        if (
            parts
            and parts[-1].residues == span.residues
            and span.first is not None
            and parts[-1].last == span.first - 1
        ):
            span = replace(span, first=parts.pop().first)
        parts.append(span)
    return parts


def _span(case: Case, condition: Condition, period: int, low: int | None, beyond: int | None) -> Case | None:
    """From `low` to just before `beyond`, no comparison of n itself changes."""
    first = max((end for end in (low, case.first) if end is not None), default=None)
    last = min((end for end in (None if beyond is None else beyond - 1, case.last) if end is not None), default=None)
    size = next(end for end in (first, last, 0) if end is not None)
    residues = tuple(r for r in range(period) if r % case.modulus in case.residues and _holds(condition, size, r))
    if not residues or first is not None and last is not None and first > last:
        return None
    return replace(case, first=first, last=last, modulus=period, residues=residues)


def _linear(node: Expression) -> tuple[Fraction, Fraction]:
    if (form := linear_form(node)) is None or not set(form) <= {"", INDEX}:
        raise _NotPeriodic
    return form.get(INDEX, Fraction()), form.get("", Fraction())


def _period(node: object) -> int:
    if not isinstance(node, Function):
        return 1
    if node.name != "mod":
        raise _NotPeriodic
    (slope, _), (growth, modulus) = map(_linear, node.arguments)
    if growth or modulus <= 0 or slope.denominator != 1 or modulus.denominator != 1:
        raise _NotPeriodic
    return int(modulus)


def _turns(comparison: Comparison) -> tuple[int, ...]:
    """The n at which it may differ from what it is at n - 1."""
    if isinstance(comparison.left, Function) or isinstance(comparison.right, Function):
        return ()
    slope, constant = _linear(Sum((comparison.left, Negative(comparison.right))))
    return (ceil(-constant / slope), floor(-constant / slope) + 1) if slope else ()


def _holds(condition: Condition, size: int, residue: int) -> bool:
    if isinstance(condition, Junction):
        return (any if condition.operator == "or" else all)([_holds(c, size, residue) for c in condition.operands])
    if not isinstance(condition, Comparison):
        return not _holds(condition.operand, size, residue)
    sides, values = (condition.left, condition.right), []
    for side in sides:
        if isinstance(side, Function):
            slope, constant = _linear(side.arguments[0])
            values.append((slope * residue + constant) % _period(side))
            continue
        slope, constant = _linear(side)
        if slope and any(isinstance(other, Function) for other in sides):
            raise _NotPeriodic
        values.append(slope * size + constant)
    return bool(getattr(operator, _TESTS[condition.operator])(*values))


def unfolded(case: Case) -> Iterator[Case]:
    """A body such as if(n < 1, 1, u), as cases."""
    if not isinstance(body := case.body, Conditional):
        yield case
        return
    taken = restricted(replace(case, body=body.then), body.condition)
    others = restricted(replace(case, body=body.otherwise), Not(body.condition))
    if taken is None or others is None:
        yield case
        return
    for part in (*taken, *others):
        yield from unfolded(part)


def assembled(stated: Sequence[Stated], notes: list[str]) -> TermFormula:
    """First values come first. Raises InputError unless each index from the start on has one case."""
    ranked = sorted(stated, key=lambda s: (s.is_last_resort, s.case.last is None, s.case.first != s.case.last))
    cases = tuple(s.case for s in ranked)
    period = lcm(*(case.step * case.modulus for case in cases))
    if period > MOST_PERIOD or len(cases) > MOST_CASES or TermFormula(cases).settled > limits.LEVEL:
        cause = (
            f"the cases pass the limit of {MOST_CASES:,} in all, {MOST_PERIOD} remainders or the index {limits.LEVEL:,}"
        )
        raise LimitError(cause, "Give fewer cases.")
    if all(case.last is not None for case in cases):
        raise InputError("no formula holds for all large n", "Give one without an end to its range.")
    problem = TermFormula(cases, _start(cases))
    for index in range(problem.start, problem.settled + period):
        found = [s for s in ranked if s.case.argument(index) is not None]
        if not found:
            raise InputError(f"no case gives a({index})", "Give it as a first value, or widen a range.")
        rivals = [s for s in found[1:] if not s.is_last_resort and s.case.body != found[0].case.body]
        if rivals and (rivals[0].case.last is None) == (found[0].case.last is None):
            remedy = "Give each its own range, or write 'otherwise' beside the later."
            raise InputError(f"two formulas are given for a({index})", remedy, rivals[0].location)
        if rivals and rivals[0].case.first is not None:
            notes.append(f"a({index}) is taken as it is given, though it lies in the range of the formula")
    return problem


def _start(cases: Sequence[Case]) -> int:
    """The first value, if one is given. A case without a range is taken for n >= 0."""
    given = [case for case in cases if case.last is not None and case.step * case.last + case.shift >= 0]
    starts = []
    for case in [*given, *(case for case in cases if case.last is None and not (given and case.first is None))]:
        first = case.first if case.first is not None else 0 if case.last is None else -abs(case.shift)
        indices = (case.step * n + case.shift for n in count(max(first, -(case.shift // case.step))))
        starts.append(next(i for i in indices if replace(case, last=None).argument(i) is not None))
    return min(starts)
