"""Formulas for (t d/dt)^k F at t = 1, from the first coefficients of F in e = t - 1.

An unknown with marks becomes one unknown for each power of e, and its relation gives one for each. The quotient
(t - 1)/(t - exp(x (t - 1))) is 0/0 at t = 1, and needs no more than longer series.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from typing import TypeVar

from flint import fmpq

from gf.errors import InputError, OutOfReach
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.fixed_point import Start
from gf.expansion.marked.formulas import formula_rows
from gf.problems.expression import (
    Binary,
    Calculus,
    ContinuedFraction,
    Expression,
    Function,
    Iterated,
    Name,
    Negative,
    Number,
    OverDivisors,
    Product,
    Sum,
    Unknown,
)
from gf.problems.formula import Formula, Relation
from gf.problems.traversal import names_in, rebuilt, unknowns_of
from gf.syntax.formulas.parser import signatures_in
from gf.syntax.trees.calls.writing import written_out
from gf.syntax.trees.wanted import marks_of
from kernel.moments.jets import QUOTIENTS, Jets, TooShort, coefficient_name, constant

Value = TypeVar("Value")

LONGEST = 8  # Powers of e.
_ONE = Number(1)
_IN_COEFFICIENTS = ((1,), (0, 1), (0, 1, 2))  # (t d/dt)^k at t = 1, by the coefficients of e^0, e^1 and e^2.


def moment_formula(formula: Formula, start: Start, place: int, power: int) -> tuple[Formula, Start]:
    """For the mark at this place, and a power up to 2. The new formula is ordinary, even if the old is exponential.

    >>> from gf.syntax.formulas.parser import parse_formula
    >>> from gf.expansion.formulas.terms import Branch
    >>> Branch.starting(*moment_formula(parse_formula("(1 - x)^(-u)"), {}, 0, 1)).terms(3)
    [0, 1, Fraction(3, 2), Fraction(11, 6)]
    """
    marks, (formula, start) = marks_of(formula), _prepared(formula, start)
    weights, marked = _IN_COEFFICIENTS[power], {n: v for n, v in signatures_in(formula).items() if len(v) > 1}

    def expanded(jets: Jets) -> Formula:
        def parts(node: Expression) -> list[Expression]:
            series = jets.of(node).taylor()
            return [jets.tree(series[k]) for k in range(power + 1)]

        relations, values, series = list[Relation](), [], jets.of(formula.wanted).taylor()
        for relation in formula.relations:
            is_marked = marked.keys() & set(unknowns_of(relation.left, relation.right))
            if not is_marked and set(formula.catalytic) & (names_in(relation.left) | names_in(relation.right)):
                raise OutOfReach("an equation has a mark that its unknowns do not have")
            relations += map(Relation, parts(relation.left), parts(relation.right)) if is_marked else [relation]
        for first in formula.first_values:
            own = enumerate(parts(first.value)) if first.name in marked else ()
            values += [replace(first, name=coefficient_name(first.name, k), value=v) for k, v in own] or [first]
        wanted = jets.tree(sum((series[k] * constant(c) for k, c in enumerate(weights)), constant(0)))
        return Formula(wanted, tuple(relations), formula.variable, first_values=tuple(values))

    known = {coefficient_name(name, 0) if name in marked else name: terms for name, terms in start.items()}
    return _with_jets(expanded, formula, marks, place), known


def law_formula(formula: Formula, start: Start, place: int) -> tuple[Formula, Start]:
    """One with the same limit law, in which each unknown has the size alone and every mark stands as a plain name.

    Raises OutOfReach if a mark could hide: in a sum over an index, in an integral, or in an unknown at other arguments.
    """
    marks, (formula, start) = marks_of(formula), _prepared(formula, start)
    if reduced := _reduced_quotient(formula, marks, place):
        return reduced, {}
    signatures = signatures_in(formula)

    def plain(node: Expression) -> Expression:
        if isinstance(node, Iterated | OverDivisors | ContinuedFraction) and names_in(node) & set(formula.catalytic):
            raise OutOfReach("a mark stands in a sum or a product over an index")
        if isinstance(node, Calculus) and node.kind == "Integral" and names_in(node) & set(formula.catalytic):
            raise OutOfReach("a mark stands in an integral")
        if not isinstance(node, Unknown) or len(node.arguments) == 1:
            return rebuilt(node, plain)
        own = signatures[node.name]
        if node.arguments != tuple(map(Name, own)) or any(node.derivatives[1:]) or not set(own[1:]) <= set(marks):
            raise OutOfReach(f"{node.name} is taken at other arguments than the size and its marks")
        return Unknown(node.name, node.derivatives[:1], node.arguments[:1])

    relations = tuple(Relation(plain(relation.left), plain(relation.right)) for relation in formula.relations)
    return replace(formula, wanted=plain(formula.wanted), relations=relations), start


def _reduced_quotient(formula: Formula, marks: tuple[str, ...], place: int) -> Formula | None:
    """For a quotient of entire functions that is 0/0 at t = 1: each without its power of e, and cut after e^2.

    A law from a simple pole that moves depends on no more than that. The divisor gets a term e^3, so that it has the
    mark even if its other terms cancel, and no other law follows. None for any other formula.
    """
    if not (sides := _entire_quotient(formula.wanted)):
        return None
    mark = marks[place]

    def cut(jets: Jets) -> Formula | None:
        top, bottom = jets.of(sides[0]).stripped(), jets.of(sides[1]).stripped()
        if bottom.low == 0 or top.low < bottom.low:
            return None
        e = Sum((Name(mark), Negative(_ONE)))
        above, below = (
            tuple(Product((jets.tree(side[bottom.low + k]), *[e] * k, _ONE)) for k in range(3))
            for side in (top, bottom)
        )
        return Formula(Binary("/", Sum(above), Sum((*below, Product((e, e, e))))), (), formula.variable, (mark,))

    return _with_jets(cut, formula, marks, place)


def _with_jets(work: Callable[[Jets], Value], formula: Formula, marks: tuple[str, ...], place: int) -> Value:
    marked = {name: variables for name, variables in signatures_in(formula).items() if len(variables) > 1}
    if not all(set(variables[1:]) <= set(marks) for variables in marked.values()):
        raise OutOfReach("the formula has a catalytic variable beside its marks")
    for length in range(3, LONGEST + 1):
        with suppress(TooShort):
            return work(Jets(formula.variable, marks[place], marks, marked, length))
    raise OutOfReach("the formula is 0/0 to a high order where the mark is 1")


def _prepared(formula: Formula, start: Start) -> tuple[Formula, Start]:
    """With the definitions that have marks written out, and a first term for each other unknown, at t = 1."""
    definitions, signatures = Definitions(formula, start), signatures_in(formula)
    known = {name: tuple((sum(term, fmpq()),) for term in terms) for name, terms in start.items()}
    for name in (name for name in definitions.implicit if definitions.arities[name] > 1 and not start.get(name)):
        call = Unknown(name, (0,) * len(signatures[name]), tuple(map(Name, signatures[name])))
        known[name] = ((sum(next(formula_rows(replace(formula, wanted=call), start)).coeffs(), fmpq()),),)
    formula = replace(formula, relations=tuple(definitions.relations), checks=())
    with suppress(InputError):
        formula = written_out(formula, [name for name in definitions.explicit if definitions.arities[name] > 1])
    return formula, known


def _entire_quotient(node: Expression) -> tuple[Expression, Expression] | None:
    """Two expressions that are entire in all their variables, by their form."""

    def added(a: tuple[Expression, Expression], b: tuple[Expression, Expression]) -> tuple[Expression, Expression]:
        return Sum((Product((a[0], b[1])), Product((b[0], a[1])))), Product((a[1], b[1]))

    match node:
        case Number() | Name():
            return node, _ONE
        case Negative(operand) if inner := _entire_quotient(operand):
            return Negative(inner[0]), inner[1]
        case Sum(parts) | Product(parts) if all(found := [*map(_entire_quotient, parts)]):
            pairs = [pair for pair in found if pair]
            tops, bottoms = zip(*pairs)
            return reduce(added, pairs) if isinstance(node, Sum) else (Product(tops), Product(bottoms))
        case Binary("/", top, bottom) if (above := _entire_quotient(top)) and (below := _entire_quotient(bottom)):
            return Product((above[0], below[1])), Product((above[1], below[0]))
        case Binary("^", base, Negative(Number() as power)):
            return _entire_quotient(Binary("/", _ONE, Binary("^", base, power)))
        case Binary("^", base, Number() as power) if inner := _entire_quotient(base):
            return Binary("^", inner[0], power), Binary("^", inner[1], power)
        case Function(name, (operand,)) if (inner := _entire_quotient(operand)) and not names_in(inner[1]):
            if name in QUOTIENTS:
                first, second = (Function(f, (operand,)) if f else _ONE for f in QUOTIENTS[name])
                return first, second
            return (node, _ONE) if name in ("exp", "sin", "cos", "sinh", "cosh") else None
    return None
