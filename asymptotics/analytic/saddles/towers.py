"""Sums of terms c x^m exp(g), where c is rational, m is an integer and g is again such a sum.

They are closed under products and derivatives, and they lie in a Hardy field: as x -> +oo, one term outgrows the rest.
Of two terms, that one is larger whose exponent is, if the exponents differ by something that tends to infinity.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property, reduce
from math import inf
from operator import mul
from typing import NamedTuple

from asymptotics.analytic.explicit import OtherKind
from gf.errors import OutOfReach
from gf.objects.grammars import trees
from gf.problems.expression import Binary, Calculus, Expression, Function, Name, Negative, Number, Product, Sum
from gf.record import record

MOST_TERMS = 400


class Term(NamedTuple):
    """coefficient * x^power * exp(exponent)."""

    coefficient: Fraction
    power: int
    exponent: Tower

    def outgrows(self, other: Term) -> bool:
        """Whether the other one, over this, tends to 0."""
        if self.exponent == other.exponent:
            return self.power > other.power
        gap = (self.exponent - other.exponent).leading
        if not gap.outgrows(Term(Fraction(1), 0, ZERO)):
            raise OutOfReach("two exponents in the series differ by a bounded amount, so neither term leads")
        return gap.coefficient > 0


@record
class Tower:
    """No two of its terms have the same power and exponent.

    >>> x = monomial(power=1)
    >>> (x * x + monomial(exponent=x) - x).leading.exponent == x
    True
    """

    terms: frozenset[Term] = frozenset()

    @classmethod
    def of(cls, terms: Iterable[Term]) -> Tower:
        sums: dict[tuple[int, Tower], Fraction] = defaultdict(Fraction)
        for coefficient, power, exponent in terms:
            sums[power, exponent] += coefficient
        if len(sums) > MOST_TERMS:
            raise OtherKind
        return cls(frozenset(Term(c, *key) for key, c in sums.items() if c))

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: Tower) -> Tower:
        return Tower.of([*self.terms, *other.terms])

    def __sub__(self, other: Tower) -> Tower:
        return self + monomial(-1) * other

    def __mul__(self, other: Tower) -> Tower:
        return Tower.of(Term(c * d, m + k, g + h) for c, m, g in self.terms for d, k, h in other.terms)

    @cached_property
    def leading(self) -> Term:
        return reduce(lambda best, term: term if term.outgrows(best) else best, self.in_order())

    def in_order(self) -> list[Term]:
        """The same in every run, with tall and large terms first."""
        return sorted(self.terms, key=_key, reverse=True)

    def is_polynomial(self) -> bool:
        return not any(term.exponent or term.power < 0 for term in self.terms)

    def is_constant(self) -> bool:
        return all(not term.power and term.exponent.is_constant() for term in self.terms)

    def mirrored(self) -> Tower:
        """At -x."""
        return Tower.of(Term(-c if m % 2 else c, m, g.mirrored()) for c, m, g in self.terms)

    def majorant(self) -> Tower:
        """Its value at r bounds the modulus on |x| = r."""
        return Tower.of(Term(abs(c), m, g.majorant()) for c, m, g in self.terms)

    def theta(self) -> Tower:
        """x times the derivative."""
        return sum((monomial(*term) * (monomial(term.power) + term.exponent.theta()) for term in self.terms), ZERO)

    def share_of(self, other: Tower) -> Fraction | float:
        """The limit of this over the other. Both are eventually positive, or this one is 0."""
        if not self or other.leading.outgrows(self.leading):
            return 0
        return inf if self.leading.outgrows(other.leading) else self.leading.coefficient / other.leading.coefficient

    def tree(self, variable: Name) -> Expression:
        """With one polynomial in front of each exponential."""
        parts = []
        for exponent in dict.fromkeys(term.exponent for term in self.in_order()):
            factor = Function("exp", (exponent.tree(variable),)) if exponent else trees.ONE
            terms = [term for term in self.in_order() if term.exponent == exponent]
            if len(terms) > 1 and exponent:
                parts.append(trees.product([trees.total(_tree(term, variable, trees.ONE) for term in terms), factor]))
            else:
                parts += [_tree(term, variable, factor) for term in terms]
        return trees.total(parts)


ZERO = Tower()


def monomial(coefficient: int | Fraction = 1, power: int = 0, exponent: Tower = ZERO) -> Tower:
    """coefficient * x^power * exp(exponent)."""
    return Tower.of([Term(Fraction(coefficient), power, exponent)])


def tower_of(node: Expression, variable: str) -> Tower:
    """Raises OtherKind for anything but sums, products, powers, exp, sinh, cosh, and division by a single term."""

    def read(node: Expression) -> Tower:
        match node:
            case Number(value):
                return monomial(value)
            case Name(name) if name == variable:
                return monomial(power=1)
            case Negative(operand):
                return ZERO - read(operand)
            case Sum(terms):
                return sum(map(read, terms), ZERO)
            case Product(factors):
                return reduce(mul, map(read, factors))
            case Binary("/", top, bottom):
                return read(top) * _raised(read(bottom), monomial(-1))
            case Binary("^", base, exponent):
                return _raised(read(base), read(exponent))
            case Function("sqrt", (operand,)):
                return _raised(read(operand), monomial(Fraction(1, 2)))
            case Function("exp", (operand,)):
                return monomial(exponent=read(operand))
            case Function("cosh" | "sinh" as name, (operand,)):
                g, half = read(operand), Fraction(1, 2)
                return monomial(half, 0, g) + monomial(half if name == "cosh" else -half, 0, ZERO - g)
            case Calculus("Derivative", operand):
                return read(operand).theta() * monomial(power=-1)
        raise OtherKind

    return read(node)


def _raised(base: Tower, by: Tower) -> Tower:
    first, *others = base.terms or [None]
    if first and not others and first[:2] == (1, 0):
        return monomial(exponent=first.exponent * by)
    if not (by.is_polynomial() and by.is_constant()):
        raise OtherKind
    k = by.leading.coefficient if by else Fraction(0)
    if first and not others and k.denominator == 1:
        return monomial(first.coefficient ** int(k), first.power * int(k), first.exponent * by)
    if k.denominator > 1 or not 0 <= k <= MOST_TERMS:
        raise OtherKind
    return reduce(mul, [base] * int(k), monomial())


def _key(term: Term) -> tuple:
    return [_key(inner) for inner in term.exponent.in_order()], term.power, term.coefficient


def _tree(term: Term, variable: Name, factor: Expression) -> Expression:
    c, m = term.coefficient, term.power
    top = trees.product([Number(abs(c.numerator)), trees.power(variable, max(m, 0)), factor])
    size = trees.over(top, trees.product([Number(c.denominator), trees.power(variable, max(-m, 0))]))
    return size if c > 0 else Negative(size)
