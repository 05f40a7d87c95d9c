"""Arithmetic on expression trees that leaves out zeros and ones, and the polynomial that a tree stands for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce

from flint import fmpq_mpoly

from gf.algebra.ratio import rational_ring
from gf.problems.expression import Binary, Expression, Function, Name, Negative, Number, Product, Sum, Unknown

ZERO, ONE = Number(0), Number(1)
LARGEST_POLYNOMIAL = 2_000  # Its monomials, and its degree.


def total(terms: Iterable[Expression]) -> Expression:
    kept = [part for term in terms for part in (term.terms if isinstance(term, Sum) else [term]) if part != ZERO]
    return Sum(tuple(kept)) if len(kept) > 1 else kept[0] if kept else ZERO


def product(factors: Iterable[Expression]) -> Expression:
    """With the fractions in it over one line."""
    tops, bottoms = [], []
    for factor in factors:
        if isinstance(factor, Binary) and factor.operator == "/":
            bottoms.append(factor.right)
            factor = factor.left
        tops += [part for part in (factor.factors if isinstance(factor, Product) else [factor]) if part != ONE]
    top = ZERO if ZERO in tops else Product(tuple(tops)) if len(tops) > 1 else tops[0] if tops else ONE
    return over(top, product(bottoms)) if bottoms else top


def over(top: Expression, bottom: Expression) -> Expression:
    return top if bottom == ONE or top == ZERO else Binary("/", top, bottom)


def times(number: int, value: Expression) -> Expression:
    multiple = value if abs(number) == 1 else product([Number(abs(number)), value])
    return Negative(multiple) if number < 0 and value != ZERO else multiple


def less(left: Expression, right: Expression) -> Expression:
    return total([left, right.operand if isinstance(right, Negative) else times(-1, right)])


def power(base: Expression, exponent: int) -> Expression:
    if exponent == 0:
        return ONE
    return base if exponent == 1 or base in (ZERO, ONE) else Binary("^", base, Number(exponent))


def exp(a: Expression) -> Expression:
    return a.arguments[0] if isinstance(a, Function) and a.name == "log" else Function("exp", (a,))


def polynomial(a: Expression, variables: Sequence[Name], known: Mapping[str, fmpq_mpoly | None]) -> fmpq_mpoly | None:
    """None unless it is a small one by its form. `known` has the unknowns that are polynomials.

    >>> polynomial(power(total([ONE, Name("x")]), 2), [Name("x")], {})
    t0^2 + 2*t0 + 1
    """
    ring = rational_ring(f"t{i}" for i in range(len(variables)))  # FLINT has only ASCII names.

    def value(node: Expression) -> fmpq_mpoly:
        match node:
            case Number(number):
                return ring.constant(number)
            case Name() if node in variables:
                return ring.gen(variables.index(node))
            case Unknown(name, _, arguments) if (found := known.get(name)) is not None:
                return _small(found.compose(*map(value, arguments)))
            case Negative(operand):
                return -value(operand)
            case Binary("/", top, Number(number)):
                return value(top) / number
            case Binary("^", base, Number(number)):
                root = value(base)
                return _small(root**number) if len(root) <= 1 else reduce(_times, [root] * number)
            case Sum(terms):
                return _small(sum(map(value, terms)))
            case Product(factors):
                return reduce(_times, map(value, factors))
        raise _NoPolynomial

    try:
        return value(a)
    except _NoPolynomial:
        return None


class _NoPolynomial(Exception):
    pass


def _small(value: fmpq_mpoly) -> fmpq_mpoly:
    if max(len(value), value.total_degree()) > LARGEST_POLYNOMIAL:
        raise _NoPolynomial
    return value


def _times(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    return _small(a * b)
