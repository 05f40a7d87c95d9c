"""The meaning of a rule, spelt out: every child of every label is visited. It shares no arithmetic with gfkit."""

import math
import operator
from collections import Counter

from gf.expression import Binary, Call, Comparison, Junction, Name, Negative, Not, Number, Product, Sum

OPERATORS = {
    "//": operator.floordiv,
    "%": operator.mod,
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
FUNCTIONS = {"min": min, "max": max, "abs": abs, "binomial": lambda n, k: math.comb(n, k) if 0 <= k <= n else 0}


class BadRule(Exception):
    """A negative multiplicity or exponent, or a division by zero, at a label that occurs."""


class TooLarge(Exception):
    """More children than the caller wants to wait for."""


def value(node, names):
    match node:
        case None:
            return True
        case Number(number):
            return number
        case Name(name):
            return names[name]
        case Negative(operand):
            return -value(operand, names)
        case Sum(terms):
            return sum(value(term, names) for term in terms)
        case Product(factors):
            return math.prod(value(factor, names) for factor in factors)
        case Binary(sign, left, right) | Comparison(sign, left, right):
            left, right = value(left, names), value(right, names)
            if sign == "^":
                if right < 0 and abs(left) != 1:
                    raise BadRule
                return left ** abs(right)
            if sign in ("//", "%") and right == 0:
                raise BadRule
            return OPERATORS[sign](left, right)
        case Call(function, arguments):
            return FUNCTIONS[function](*(value(argument, names) for argument in arguments))
        case Junction(word, operands):
            return (all if word == "and" else any)(value(operand, names) for operand in operands)
        case Not(operand):
            return not value(operand, names)


def matched(head, name, values):
    """The variables of a head that fits a label, or None."""
    if head.name != name or any(isinstance(p, int) and p != v for p, v in zip(head.parameters, values)):
        return None
    return dict(zip(head.parameters, values))


def bindings(loops, names):
    if not loops:
        yield names
        return
    for index in range(value(loops[0].low, names), value(loops[0].high, names) + 1):
        yield from bindings(loops[1:], {**names, loops[0].variable: index})


def counts(rule, name, values):
    fits = ((line, matched(line.head, name, values)) for line in rule.counted)
    return not rule.counted or any(names is not None and value(line.guard, names) for line, names in fits)


def expand(rule, n, most_visits=math.inf):
    """a(0), ..., a(n)."""
    levels = [Counter() for _ in range(n + 1)]
    for axiom in rule.axioms:
        if axiom.level <= n:
            levels[axiom.level][axiom.name, axiom.values] += 1
    for depth, level in enumerate(levels):
        for (name, values), nodes in level.items():
            for production in rule.productions:
                head = matched(production.head, name, values)
                if head is None or depth + production.jump > n:
                    continue
                for names in bindings(production.loops, head):
                    if (most_visits := most_visits - 1) < 0:
                        raise TooLarge
                    for child in production.children if value(production.guard, names) else ():
                        if (multiplicity := value(child.multiplicity, names)) < 0:
                            raise BadRule
                        if multiplicity:
                            label = child.name, tuple(value(argument, names) for argument in child.arguments)
                            levels[depth + production.jump][label] += nodes * multiplicity
    return [sum(nodes for label, nodes in level.items() if counts(rule, *label)) for level in levels]
