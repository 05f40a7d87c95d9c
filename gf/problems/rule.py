"""Succession rules: axioms, productions, and the nodes that count.

With marks, each child has a weight m t^i u^j. A node counts with the product of the weights on the way down to it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import field, replace
from itertools import groupby

from gf.errors import InputError, Location
from gf.problems.expression import Binary, Comparison, Condition, Expression, Junction, Name, Number, Product
from gf.problems.traversal import walk
from gf.record import record


@record
class Head:
    """The labels that a line applies to. Each parameter is a distinct variable or a literal. The name may be ''."""

    name: str
    parameters: tuple[str | int, ...]


def any_label(name: str, arity: int) -> Head:
    """The head that a bare name stands for in a count line."""
    return Head(name, tuple(f"k{place + 1}" for place in range(arity)))


@record
class Axiom:
    name: str
    values: tuple[int, ...]
    level: int = 0


@record
class Child:
    """`exponents` has one for each mark of the rule, or none. `multiplicity` is the weight where all marks are 1."""

    name: str
    arguments: tuple[Expression, ...]
    multiplicity: Expression
    exponents: tuple[Expression, ...] = ()


@record
class Loop:
    """An inclusive range, empty where `high` is below `low`."""

    variable: str
    low: Expression
    high: Expression


@record
class Production:
    head: Head
    children: tuple[Child, ...]
    jump: int = 1
    loops: tuple[Loop, ...] = ()
    guard: Condition | None = None
    location: Location | None = field(default=None, compare=False)


@record
class Counted:
    """Nodes that count. A bare `count a` has a head of variables alone, and no guard."""

    head: Head
    guard: Condition | None = None
    location: Location | None = field(default=None, compare=False)


@record
class Rule:
    """A succession rule. Each name has one number of parameters. With nothing in `counted`, every node counts."""

    axioms: tuple[Axiom, ...]
    productions: tuple[Production, ...]
    counted: tuple[Counted, ...] = ()
    typed: str | None = field(default=None, compare=False)  # The text that it was read from.
    marks: tuple[str, ...] = ()


def weight_of(child: Child, marks: Sequence[str]) -> Expression:
    """The multiplicity times the powers of the marks, as one expression."""
    return _weight(child, [Name(mark) for mark in marks])


def at_numbers(rule: Rule, numbers: Sequence[int]) -> Rule:
    """The rule without marks in which each has become a number, 0 or more."""

    def plain(child: Child) -> Child:
        return Child(child.name, child.arguments, _weight(child, [Number(number) for number in numbers]))

    def tests(child: Child) -> tuple[Condition, ...]:
        """A child of multiplicity 0 does not exist, so k*t^(k-1) is not evaluated at k = 0."""
        if all(isinstance(e, Number) or (base == 1 and not may_fail(e)) for base, e in zip(numbers, child.exponents)):
            return ()
        factors = times.factors if isinstance(times := child.multiplicity, Product) else [times]
        return tuple(Comparison("!=", factor, Number(0)) for factor in factors if not _is_positive(factor))

    lines = []
    for line in rule.productions:
        for own, children in groupby(line.children, tests):
            guard = Junction("and", (*filter(None, [line.guard]), *own)) if own else line.guard
            lines.append(replace(line, children=tuple(map(plain, children)), guard=guard))
    return Rule(rule.axioms, tuple(lines), rule.counted)


def _is_positive(factor: Expression) -> bool:
    base = factor.left if isinstance(factor, Binary) and factor.operator == "^" else factor
    return isinstance(base, Number) and base.value > 0


def letters_beside(marks: Sequence[str]) -> list[str]:
    """For the size, and then for the catalytic variables of the rule's equations."""
    return [letter for letter in ("zuvwstqy" if "x" in marks else "xyzuvwst") if letter not in marks]


def _weight(child: Child, bases: Sequence[Expression]) -> Expression:
    one, times = Number(1), child.multiplicity
    powers = [
        base if exponent == one else Binary("^", base, exponent)
        for base, exponent in zip(bases, child.exponents)
        if exponent != Number(0) and (base != one or may_fail(exponent))
    ]
    if not powers:
        return times
    factors = [*(times.factors if isinstance(times, Product) else [times] * (times != one)), *powers]
    return factors[0] if len(factors) == 1 else Product(tuple(factors))


def negative_exponent(location: Location | None) -> InputError:
    return InputError("a weight has a negative power of a mark", "Add a guard, or use max(..., 0).", location)


def may_fail(node: Expression | Condition) -> bool:
    """Whether it may divide by zero or meet a negative exponent."""
    return any(isinstance(p, Binary) and not (isinstance(p.right, Number) and p.right.value) for p in walk(node))
