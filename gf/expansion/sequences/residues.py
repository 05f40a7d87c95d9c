"""A closed form modulo a number. Sums, products and whole powers are reduced on the way, and the rest is exact."""

from __future__ import annotations

from math import prod

from gf.expansion.sequences.terms import WithoutValue, value_of
from gf.problems.expression import Binary, Expression, Negative, Product, Sum
from gf.problems.term_formula import INDEX, TermFormula
from gf.syntax.trees.cases import inlined


def residue_of(problem: TermFormula, index: int, modulus: int) -> int | None:
    """a(index), for a formula without earlier terms. None where a part is irrational, or a divisor has no inverse.

    >>> from gf.syntax.sequences.parser import parse_term_formula
    >>> residue_of(parse_term_formula("a(n) = (n+1)^(n-1)"), 10**18 + 2, 1000)
    3
    """

    def residue(node: Expression) -> int:
        match node:
            case Negative(operand):
                return -residue(operand) % modulus
            case Sum(terms):
                return sum(map(residue, terms)) % modulus
            case Product(factors):
                return prod(map(residue, factors)) % modulus
            case Binary("/", top, bottom):
                return residue(top) * pow(residue(bottom), -1, modulus) % modulus
            case Binary("^", base, exponent) if isinstance(power := value_of(exponent, indices), int):
                return pow(residue(base), power, modulus)
        value = value_of(node, indices)
        return value.numerator * pow(value.denominator, -1, modulus) % modulus

    if index < problem.start or (found := problem.case_of(index)) is None:
        return None
    indices = {INDEX: found[1]}
    try:
        return residue(inlined(found[0].body, problem))
    except (ValueError, WithoutValue):
        return None
