"""A factor 1 + (-1)^k that picks the terms in which an index such as k/2 is an integer.

The OEIS has many sums over binomial(n, k/2)*(1 + (-1)^k)/2. The other terms are meant to be 0, though their binomial
coefficient has no value.
"""

from __future__ import annotations

from collections.abc import Iterator

from gf.problems.expression import (
    Binary,
    Comparison,
    Conditional,
    Expression,
    Function,
    Negative,
    Number,
    Product,
    Sum,
)
from gf.problems.traversal import children, rebuilt, walk
from gf.syntax.trees.cases import linear_form

_OF_INTEGERS = ("binomial", "Catalan", "Fibonacci", "Lucas")  # In their last argument.


def with_parities(node: Expression, notes: list[str]) -> Expression:
    for factor in _factors(node):
        if factor is not node and (test := _parity(factor)) and any(map(_has_half, walk(node))):
            notes.append("a term with a half as an index is taken to be 0 where its factor 1 + (-1)^k is")
            return Conditional(test, with_parities(_with_two(node, factor), notes), Number(0))
    return rebuilt(node, lambda part: with_parities(part, notes))


def _factors(node: Expression) -> Iterator[Expression]:
    if isinstance(node, Product | Negative):
        for part in children(node):
            yield from _factors(part)
    elif isinstance(node, Binary) and node.operator == "/":
        yield from _factors(node.left)
    else:
        yield node


def _parity(factor: Expression) -> Comparison | None:
    """The condition on which 1 + (-1)^u or 1 - (-1)^u is 2. Otherwise it is 0."""
    terms = list(factor.terms) if isinstance(factor, Sum) else []
    if len(terms) != 2 or Number(1) not in terms:
        return None
    terms.remove(Number(1))
    power = terms[0].operand if isinstance(terms[0], Negative) else terms[0]
    if not isinstance(power, Binary) or power.operator != "^" or power.left != Negative(Number(1)):
        return None
    if not (form := linear_form(power.right)) or any(c % 1 for c in form.values()):
        return None
    return Comparison("==", Function("mod", (power.right, Number(2))), Number(int(power is not terms[0])))


def _has_half(node: object) -> bool:
    form = linear_form(node.arguments[-1]) if isinstance(node, Function) and node.name in _OF_INTEGERS else None
    return any(c.denominator == 2 for c in (form or {}).values())


def _with_two(node: Expression, factor: Expression) -> Expression:
    return Number(2) if node is factor else rebuilt(node, lambda part: _with_two(part, factor))
