"""A series as one expression in its variable: definitions put in, finite sums and products written out, marks at 1."""

from __future__ import annotations

from fractions import Fraction

from asymptotics.analytic.description import Description
from gf.errors import InputError
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.terms import Branch
from gf.objects.grammars.trees import ONE, over, product, times, total
from gf.problems.expression import Expression, Function, Iterated, Number, Unknown
from gf.problems.formula import NUMBER_FUNCTIONS, Formula
from gf.problems.traversal import names_in, rebuilt
from gf.syntax.trees.substitution import substituted

MOST_NODES = 20_000


class OtherKind(Exception):
    """The series does not have the shape that a method is for."""


def written_out(description: Description) -> Expression:
    """Raises OtherKind where an unknown is implicit, or the expression is too large.

    >>> from gf.syntax.formulas.parser import parse_formula
    >>> from gf.syntax.printing.text import expression_text
    >>> formula = parse_formula("G.f.: Sum_{k=1..2} B(x^k), where B(x) = x/(1 - x)")
    >>> expression_text(written_out(Description(formula, {}, lambda *_: [])))
    'x^1/(1 - x^1) + x^2/(1 - x^2)'
    """
    formula, room = description.formula, MOST_NODES
    calls = Definitions(formula, description.start).calls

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
        return substituted(put(formula.wanted), dict.fromkeys(formula.catalytic, ONE))
    except (InputError, RecursionError):
        raise OtherKind from None


def number(value: int | Fraction) -> Expression:
    """As a tree."""
    return over(times(value.numerator, ONE) if value else Number(0), Number(value.denominator))


def _constant(node: Expression) -> Fraction:
    return Fraction(Branch(Formula(node), {}).coefficients(0)[0])
