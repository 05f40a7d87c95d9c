"""Expressions in an index k, on one class k = step j + start, j >= 0.

A class is split until each quasi-polynomial is a polynomial in j. There x^k is x^start u^step, with u = x^j.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import reduce
from math import factorial, gcd, lcm, prod
from operator import add, mul
from typing import TypeVar

from flint import fmpq, fmpq_poly

from asymptotics.analytic.explicit import OtherKind
from gf.algebra.ratio import Ratio, multivariate, rational_ring
from gf.problems.expression import Binary, Expression, Function, Name, Negative, Number, Product, Sum
from gf.problems.traversal import names_in
from gf.record import record

LONGEST_PERIOD = 420
HIGHEST_POWER = 12  # Of k in an exponent.
HIGHEST_DEGREE = 5_000  # Of a rational function.
RING = rational_ring("xuj")
X, U, J = RING.gens()
Value = TypeVar("Value")


class _Split(Exception):
    """The class must be split into so many."""


@record
class IndexClass:
    """
    >>> half = Function("floor", (Binary("/", Name("k"), Number(2)),))
    >>> IndexClass("x", "k", 2, 5).polynomial(half)
    x + 2
    """

    variable: str
    index: str = ""
    step: int = 1
    start: int = 0

    def each(self, read: Callable[[IndexClass], Value]) -> Iterator[Value]:
        """What is read on the classes into which this one has to be split."""
        try:
            yield read(self)
        except _Split as split:
            if self.step * (parts := split.args[0]) > LONGEST_PERIOD:
                raise OtherKind from None
            for i in range(parts):
                yield from IndexClass(self.variable, self.index, self.step * parts, self.start + i * self.step).each(
                    read
                )

    def polynomial(self, node: Expression) -> fmpq_poly:
        """In j. It has the value of the node for every j >= 0."""
        match node:
            case Number(value):
                return fmpq_poly([value])
            case Name(name) if name == self.index:
                return fmpq_poly([self.start, self.step])
            case Negative(operand):
                return -self.polynomial(operand)
            case Sum(parts) | Product(parts):
                return _bounded(reduce(add if isinstance(node, Sum) else mul, map(self.polynomial, parts)))
            case Binary("/", top, bottom) if divisor := self.constant(bottom):
                return self.polynomial(top) / divisor
            case Binary("^", base, exponent):
                p, e = self.polynomial(base), self.polynomial(exponent)
                if p in (1, -1):
                    return p ** _residue(e, 2)
                if (
                    e.degree() < 1
                    and e[0].q == 1
                    and 0 <= e[0] <= HIGHEST_DEGREE
                    and p.degree() * e[0] <= HIGHEST_POWER
                ):
                    return p ** int(e[0])
            case Function("floor", (operand,)):
                return _floor(self.polynomial(operand))
            case Function("ceiling", (operand,)):
                return -_floor(-self.polynomial(operand))
            case Function("mod" | "gcd" as name, (left, right)) if (m := self.constant(right)).q == 1 and m > 0:
                residue = _residue(self.polynomial(left), int(m))
                return fmpq_poly([residue if name == "mod" else gcd(residue, int(m))])
            case Function("binomial", (top, bottom)):
                p, q = self.polynomial(top), self.polynomial(bottom)
                m = q if q.degree() < 1 else p - q
                is_natural = all(c >= 0 and c.q == 1 for c in p.coeffs() + m.coeffs())  # Then all conventions agree.
                if is_natural and m.degree() < 1 and m[0] <= HIGHEST_POWER:
                    return _bounded(binomial(p, int(m[0])))
        raise OtherKind

    def constant(self, node: Expression) -> fmpq:
        if (p := self.polynomial(node)).degree() > 0:
            raise OtherKind
        return p[0]

    def ratio(self, node: Expression) -> Ratio:
        """In x, u and j."""
        match node:
            case Name(name) if name == self.variable:
                return Ratio.of(X)
            case Negative(operand):
                return -self.ratio(operand)
            case Sum(parts) | Product(parts):
                return reduce(add if isinstance(node, Sum) else mul, map(self.ratio, parts))
            case Binary("/", top, bottom):
                return self.ratio(top) / self.ratio(bottom)
            case Binary("^", base, exponent) if self.variable in names_in(base):
                return _raised(self.ratio(base), self.polynomial(exponent))
        return Ratio.of(multivariate(self.polynomial(node), RING, 2))


def binomial(top: fmpq_poly, m: int) -> fmpq_poly:
    """Of a polynomial and a number."""
    return prod((top - i for i in range(m)), start=fmpq_poly([1])) / factorial(m)


def power(base: Ratio, exponent: fmpq) -> Ratio:
    """An integer power, of no great degree."""
    degree = max(base.numerator.total_degree(), base.denominator.total_degree(), 1)
    if exponent.q != 1 or abs(exponent) * degree > HIGHEST_DEGREE:
        raise OtherKind
    return base ** int(exponent)


def _raised(base: Ratio, exponent: fmpq_poly) -> Ratio:
    if exponent.degree() < 1:
        return power(base, exponent[0])
    if exponent.degree() > 1 or base.variables() != {0} or base.denominator != 1 or len(base.numerator) > 1:
        raise OtherKind
    (((degree, _, _), sign),) = base.numerator.terms()
    if abs(sign) != 1:
        raise OtherKind
    _residue(exponent, 1)
    shift = power(Ratio.of(X), exponent[0] * degree) * power(Ratio.of(U), exponent[1] * degree)
    return -shift if sign < 0 and _residue(exponent, 2) else shift


def _floor(p: fmpq_poly) -> fmpq_poly:
    if (parts := lcm(*(int(c.q) for c in p.coeffs()[1:]))) > 1:
        raise _Split(parts)
    return p - p[0] + p[0].floor()


def _residue(p: fmpq_poly, modulus: int) -> int:
    """Of a polynomial whose values are integers."""
    if (residue := (p - modulus * _floor(p / modulus))[0]).q != 1:
        raise OtherKind
    return int(residue)


def _bounded(p: fmpq_poly) -> fmpq_poly:
    if p.degree() > HIGHEST_POWER:
        raise OtherKind
    return p
