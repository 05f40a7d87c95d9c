"""A series as one expression in its variable: definitions put in, finite sums and products written out, marks at 1."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from asymptotics.analytic.description import Description
from gf.errors import InputError
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.terms import Branch
from gf.objects.grammars.trees import ONE, ZERO, less, over, product, times, total
from gf.problems.expression import Binary, Expression, Function, Iterated, Negative, Number, Product, Sum, Unknown, lone
from gf.problems.formula import NUMBER_FUNCTIONS, Formula, Relation
from gf.problems.traversal import names_in, rebuilt, unknowns_of
from gf.syntax.trees.substitution import substituted

MOST_NODES = 20_000


class OtherKind(Exception):
    """The series does not have the shape that a method is for."""


def written_out(description: Description) -> Expression:
    """Raises OtherKind where an unknown is implicit and not linear, or the expression is too large.

    >>> from gf.syntax.formulas.parser import parse_formula
    >>> from gf.syntax.printing.text import expression_text
    >>> formula = parse_formula("G.f.: Sum_{k=1..2} B(x^k), where B(x) = x/(1 - x)")
    >>> expression_text(written_out(Description(formula, {}, lambda *_: [])))
    'x^1/(1 - x^1) + x^2/(1 - x^2)'
    """
    formula, room = description.formula, MOST_NODES

    def put(node: Expression) -> Expression:
        nonlocal room
        if (room := room - 1) < 0:
            raise OtherKind
        match node:
            case Unknown(name):
                if name not in calls.explicit or (body := calls.put_in(node)) is None:
                    raise OtherKind
                return put(body)
            case Iterated(kind, index, first, last, body) if first and last and not names_in(total([first, last])):
                low, high = _constant(first), _constant(last)
                if low.denominator * high.denominator > 1 or high < low - 1:
                    raise OtherKind
                parts = (put(substituted(body, {index: number(k)})) for k in range(int(low), int(high) + 1))
                return total(parts) if kind == "Sum" else product(parts)
        node = rebuilt(node, put)
        if isinstance(node, Function) and node.name in (*NUMBER_FUNCTIONS, "binomial") and not names_in(node):
            return number(_constant(node))
        return node

    try:
        calls = Definitions(replace(formula, relations=tuple(map(_solved, formula.relations)))).calls
        return substituted(put(formula.wanted), dict.fromkeys(formula.catalytic, ONE))
    except (InputError, RecursionError):
        raise OtherKind from None


def number(value: int | Fraction) -> Expression:
    """As a tree."""
    return over(times(value.numerator, ONE) if value else ZERO, Number(value.denominator))


def _solved(relation: Relation) -> Relation:
    """U = A + B U as U = A/(1 - B). A method reads the divisor exactly, and so finds out if it is 0."""
    if not (unknown := lone(relation.left)):
        return relation

    def parts(node: Expression) -> tuple[Expression, Expression]:
        if node == unknown or unknown.name not in unknowns_of(node):
            return (ZERO, ONE) if node == unknown else (node, ZERO)
        match node:
            case Sum(terms):
                a, b = zip(*map(parts, terms))
                return total(a), total(b)
            case Negative(operand):
                return parts(Product((operand, Negative(ONE))))
            case Product(factors):
                inner, *others = sorted(factors, key=lambda factor: unknown.name not in unknowns_of(factor))
                if unknown.name not in unknowns_of(*others):
                    free, linear = parts(inner)
                    return Product((free, *others)), Product((linear, *others))
        raise OtherKind

    with suppress(OtherKind):
        a, b = parts(relation.right)
        return relation if b == ZERO else Relation(unknown, Binary("/", a, less(ONE, b)))
    return relation


def _constant(node: Expression) -> Fraction:
    return Fraction(Branch(Formula(node), {}).coefficients(0)[0])
