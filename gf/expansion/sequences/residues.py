"""A formula for a(n) modulo a number. Sums, products and whole powers are reduced on the way, and the rest is exact."""

from __future__ import annotations

from math import gcd, prod

from gf.expansion.sequences.terms import Evaluation, WithoutValue, value_of
from gf.expansion.sequences.values import RATIONAL, Field, Value
from gf.problems.expression import (
    Binary,
    Conditional,
    Expression,
    Iterated,
    Negative,
    OverDivisors,
    Product,
    Sum,
    Unknown,
)
from gf.problems.term_formula import INDEX, TermFormula
from gf.problems.traversal import children, walk
from gf.syntax.trees.cases import inlined

_SHORT = 1000  # Bits of a term that stays exact.


class NeedsExact(Exception):
    """A step divides by a factor of the modulus, or asks more of a term than its residue."""


class _Residue(Field):
    def __init__(self, value: Value, modulus: int) -> None:
        if type(value) is not int:
            if not isinstance(value, RATIONAL) or gcd(bottom := int(value.denominator), modulus) != 1:
                raise NeedsExact
            value = int(value.numerator % modulus) * pow(bottom, -1, modulus)
        self.number, self.modulus = value % modulus, modulus

    def __add__(self, other: Value) -> Value:
        return _Residue(self.number + self._number(other), self.modulus)

    def __mul__(self, other: Value) -> Value:
        return _Residue(self.number * self._number(other), self.modulus)

    def __eq__(self, other: object) -> bool:
        raise NeedsExact

    def __int__(self) -> int:
        return self.number

    def inverse(self) -> Value:
        if gcd(self.number, self.modulus) != 1:
            raise NeedsExact
        return _Residue(pow(self.number, -1, self.modulus), self.modulus)

    def size(self) -> int:
        return 0

    def _number(self, other: Value) -> int:
        return (other if isinstance(other, _Residue) else _Residue(other, self.modulus)).number


class ReducedEvaluation(Evaluation):
    """Long terms are kept as residues, for a formula that `is_reducible`. It raises NeedsExact where that will not do.

    >>> from gf.syntax.sequences.parser import parse_term_formula
    >>> evaluation = ReducedEvaluation(parse_term_formula("a(n) = a(n-1)^2 + 1, a(0) = 0"), 1000)
    >>> [evaluation.term(n) for n in range(100)][-3:]
    [901, 802, 205]
    """

    def __init__(self, problem: TermFormula, modulus: int) -> None:
        super().__init__(problem)
        self.modulus: int = modulus

    def _as_term(self, value: Value) -> Value:
        if isinstance(value, _Residue):
            return value
        value = super()._as_term(value)
        bits = value.bit_length() if isinstance(value, int) else value.height_bits()
        return _Residue(value, self.modulus) if bits > _SHORT else value


def is_reducible(problem: TermFormula) -> bool:
    """Whether there are earlier terms, and these are only added, multiplied, divided and raised to powers."""

    def holds(node: Expression) -> bool:
        match node:
            case Negative() | Sum() | Product() | Binary("/"):
                reduced = children(node)
            case Binary("^", base, _):
                reduced = (base,)
            case Iterated(body=body) | OverDivisors(body=body):
                reduced = (body,)
            case Conditional(_, then, otherwise):
                reduced = (then, otherwise)
            case _:
                reduced = ()
        exact = (part for part in children(node) if not any(part is other for other in reduced))
        return all(map(holds, reduced)) and not any(isinstance(n, Unknown) for part in exact for n in walk(part))

    return problem.has_history and all(holds(inlined(case.body, problem)) for case in problem.cases)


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
