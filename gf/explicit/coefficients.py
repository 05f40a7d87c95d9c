"""Sums for a formula that takes a coefficient of a product of powers, such as [x^n] (1 + x)^(2n)/(1 - x)^n."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce

from flint import fmpq_mpoly

from gf.algebra.numbers import to_fmpq
from gf.errors import InputError, OutOfReach
from gf.expansion.sequences.terms import value_of
from gf.explicit.extraction import Expansion, sums
from gf.explicit.trees import Factors, Linear
from gf.problems.expression import Binary, Expression, Extraction, Function, Product
from gf.problems.term_formula import INDEX
from gf.problems.traversal import walk
from gf.syntax.trees.cases import linear_form
from gf.syntax.trees.substitution import free_names


def by_expanding(tree: Expression, depth: int) -> Iterator[Expression]:
    """There are none unless the tree has one such coefficient as a factor."""
    parts = list(_factors(tree, 1))
    inside = [part for part, exponent in parts if isinstance(part, Extraction) and exponent == 1]
    if len(inside) == sum(isinstance(node, Extraction) for node in walk(tree)) == 1:
        try:
            start = Expansion(tuple(_linear(exponent) * -1 for exponent in inside[0].exponents))
            start = _times(start, inside[0].body, Linear(1), inside[0].variables)
        except (OutOfReach, InputError):
            return
        yield from sums(start, depth, Factors(1, tuple(part for part in parts if part[0] is not inside[0])))


def _factors(tree: Expression, exponent: int) -> Iterator[tuple[Expression, int]]:
    match tree:
        case Product(factors):
            for factor in factors:
                yield from _factors(factor, exponent)
        case Binary("/", top, bottom):
            yield from (*_factors(top, exponent), *_factors(bottom, -exponent))
        case _:
            yield tree, exponent


def _times(found: Expansion, tree: Expression, exponent: Linear, variables: tuple[str, ...]) -> Expansion:
    match tree:
        case Product() | Binary("/"):
            return reduce(
                lambda left, part: _times(left, part[0], exponent * part[1], variables), _factors(tree, 1), found
            )
        case Binary("^", base, raised) if not any(exponent):
            return _times(found, base, _linear(raised) * exponent[""], variables)
        case Function("sqrt", (base,)):
            return _times(found, base, exponent * Fraction(1, 2), variables)
        case Function("exp", (argument,)) if not any(exponent):
            polynomial = _polynomial(argument, variables) * to_fmpq(exponent[""])
            for powers, c in polynomial.terms():
                found = found.times_exp(polynomial.context().from_dict({powers: c}), polynomial**0)
            return found
    is_natural = all(c >= 0 and c.denominator == 1 for c in exponent.values())
    return found.times(_polynomial(tree, variables), exponent, is_natural)


def _linear(tree: Expression) -> Linear:
    if (form := linear_form(tree)) is None or not {*form} <= {"", INDEX}:
        raise OutOfReach("an exponent is not linear in n")
    return Linear(form)


def _polynomial(tree: Expression, variables: tuple[str, ...]) -> fmpq_mpoly:
    if (
        INDEX in free_names(tree)
        or not (value := value_of(tree, {}, variables)).denominator.is_one()
        or not value.numerator
    ):
        raise OutOfReach("a factor is no polynomial")
    return value.numerator
