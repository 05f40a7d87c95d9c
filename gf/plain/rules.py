"""A succession rule, level by level: every child of every label is visited."""

from __future__ import annotations

import math
import operator
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import Any

from gf.algebra.ratio import rational_ring
from gf.plain.budget import Budget, Stop, Undefined
from gf.problems.expression import (
    Binary,
    Call,
    Comparison,
    Condition,
    Expression,
    Junction,
    Name,
    Negative,
    Not,
    Number,
    Product,
    Sum,
)
from gf.problems.rule import Head, Loop, Rule

Label = tuple[str, tuple[int, ...]]
Names = dict[str, int]

_LARGEST = 100_000  # An exponent, or the top of a binomial coefficient.


def _power(base: int, exponent: int) -> int:
    if exponent < 0 and abs(base) != 1:
        raise Undefined("a node has a negative exponent")
    if abs(base) > 1 and exponent * base.bit_length() > 10 * _LARGEST:
        raise Stop
    return int(base ** abs(exponent))


def _binomial(n: int, k: int) -> int:
    if min(k, n - k) > _LARGEST:
        raise Stop
    return math.comb(n, k) if 0 <= k <= n else 0


_OPERATIONS: dict[str, Callable[..., int]] = {
    **{"//": operator.floordiv, "%": operator.mod, "^": _power},
    **{"<": operator.lt, "<=": operator.le, "==": operator.eq, "!=": operator.ne, ">=": operator.ge, ">": operator.gt},
}
_OPERATIONS |= {"min": min, "max": max, "abs": abs, "binomial": _binomial}


def value(node: Expression | Condition | None, names: Names) -> Any:
    """A missing guard is true."""
    match node:
        case Name(name):
            return names[name]
        case Number(number):
            return number
        case None:
            return True
        case Negative(operand):
            return -value(operand, names)
        case Sum(terms):
            return sum(value(term, names) for term in terms)
        case Product(factors):
            return math.prod(value(factor, names) for factor in factors)
        case Binary(sign, left, right) | Comparison(sign, left, right):
            try:
                return _OPERATIONS[sign](value(left, names), value(right, names))
            except ZeroDivisionError:
                raise Undefined("a node divides by 0") from None
        case Call(function, arguments):
            return _OPERATIONS[function](*(value(argument, names) for argument in arguments))
        case Junction(word, operands):
            return (all if word == "and" else any)(value(operand, names) for operand in operands)
        case Not(operand):
            return not value(operand, names)
    raise Stop


def bindings(head: Head, label: Label) -> Iterator[Names]:
    """The values of the head's variables, if the label fits it."""
    pairs = list(zip(head.parameters, label[1]))
    if head.name == label[0] and all(isinstance(parameter, str) or parameter == entry for parameter, entry in pairs):
        yield {parameter: entry for parameter, entry in pairs if isinstance(parameter, str)}


def _scopes(loops: Sequence[Loop], names: Names, budget: Budget) -> Iterator[Names]:
    budget.spend(3)
    if not loops:
        yield names
        return
    for entry in range(value(loops[0].low, names), value(loops[0].high, names) + 1):
        yield from _scopes(loops[1:], {**names, loops[0].variable: entry}, budget)


def children(rule: Rule, label: Label, jump: int, budget: Budget) -> Iterator[tuple[Label, Any]]:
    """Those that lie `jump` levels down, each with its weight."""
    budget.spend(1 + len(rule.productions) // 8)
    for production in rule.productions:
        if production.jump != jump or production.head.name != label[0]:
            continue
        for head in bindings(production.head, label):
            for names in _scopes(production.loops, head, budget):
                for child in production.children if value(production.guard, names) else ():
                    if (multiplicity := value(child.multiplicity, names)) < 0:
                        raise Undefined("a node has a negative number of children")
                    if multiplicity:
                        weight = multiplicity * _monomial([value(exponent, names) for exponent in child.exponents])
                        yield (child.name, tuple(value(entry, names) for entry in child.arguments)), weight


def _monomial(exponents: list[int]) -> Any:
    """In as many marks as there are exponents."""
    if min(exponents, default=0) < 0:
        raise Undefined("a mark has a negative exponent")
    if max(exponents, default=0) > _LARGEST:
        raise Stop
    return rational_ring(f"y{i + 1}" for i in range(len(exponents))).term(1, tuple(exponents)) if exponents else 1


def is_counted(rule: Rule, label: Label) -> bool:
    lines = rule.counted
    return not lines or any(value(line.guard, names) for line in lines for names in bindings(line.head, label))


def terms(rule: Rule, budget: Budget) -> Iterator[Any]:
    """The nodes that count, on each level: numbers, or polynomials in the marks."""
    levels: defaultdict[int, Counter[Label]] = defaultdict(Counter)
    for axiom in rule.axioms:
        levels[axiom.level][axiom.name, axiom.values] += 1
    jumps = {production.jump for production in rule.productions}
    for n in count():
        for jump in jumps:
            for label, nodes in levels[n - jump].items():
                for child, multiplicity in children(rule, label, jump, budget):
                    levels[n][child] += nodes * multiplicity
        counted = (nodes for label, nodes in levels[n].items() if is_counted(rule, label))
        yield sum(counted, 0 * _monomial([0] * len(rule.marks)))
