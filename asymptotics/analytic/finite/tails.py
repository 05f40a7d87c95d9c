"""A bound on the tail of an infinite sum or product, such as that of A(x^k)/k over k >= K, on a disc |x| <= R.

Each part e of the body gets a rational c and numbers C and q with |e - c| <= C q^(k - K), for all k >= K and |x| <= R,
and is shown to be analytic there. A sum with c = 0 and q < 1 is then at most C/(1 - q), and a product with c = 1 at
most the exponential of that.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

from flint import arb, fmpq, fmpq_poly

from asymptotics.analytic.finite.known import Known, TooWide
from gf.expansion.formulas.arithmetic import Arithmetic
from gf.problems.expression import (
    Binary,
    Calculus,
    Expression,
    Function,
    Iterated,
    Name,
    Negative,
    Number,
    Product,
    Sum,
    Unknown,
)
from gf.problems.traversal import unknowns_of
from gf.syntax.trees.substitution import free_names

_DEGREES = {"moebius": 0, "totient": 1, "tau": 1, "sigma": 2}  # |f(n)| <= n^degree.
_INCREASING = {"prime": 1, "factorial": 1, "Fibonacci": 2, "Lucas": 1, "Catalan": 1}  # From this argument on.
_MOST_DEGREE = 64


class Majorant(NamedTuple):
    """|e - centre| <= size * rate^(k - K)."""

    centre: fmpq
    size: arb = arb(0)
    rate: arb = arb(0)

    def plus(self, other: Majorant) -> Majorant:
        return Majorant(self.centre + other.centre, self.size + other.size, self.rate.max(other.rate).upper())

    def times(self, other: Majorant) -> Majorant:
        parts = [Majorant(_ZERO, abs(a.centre) * b.size, b.rate) for a, b in ((self, other), (other, self)) if a.centre]
        both = Majorant(self.centre * other.centre, self.size * other.size, self.rate * other.rate)
        return reduce(Majorant.plus, parts, both)

    def largest(self) -> arb:
        """A bound on |e - centre| for all k."""
        if not self.rate <= 1:
            raise TooWide
        return self.size.upper()

    def inverse(self) -> Majorant:
        if not (gap := abs(self.centre) - self.largest()) > 0:
            raise TooWide
        return Majorant(1 / self.centre, self.size / (gap * abs(self.centre)), self.rate)

    def exp(self) -> Majorant:
        if self.centre:
            return Majorant(_ZERO, (self.centre + self.largest()).exp(), _ONE)
        return Majorant(fmpq(1), self.largest().expm1(), self.rate)

    def log(self) -> Majorant:
        if self.centre != 1 or not self.largest() < 1:
            raise TooWide
        return Majorant(_ZERO, -(-self.largest()).log1p(), self.rate)


_ZERO, _ONE = fmpq(0), arb(1)


class Tail:
    """Bounds for `index` >= `first`, or else TooWide. `known` gives the series of an unknown.

    >>> from gf.expansion.formulas.definitions import Definitions
    >>> from gf.syntax.formulas.parser import parse_formula
    >>> formula = parse_formula("Sum_{k>=1} x^k/(1 + x^k)")
    >>> round(float(Tail("k", 4, arb(0.5), Arithmetic(Definitions(formula)), None).bound(formula.wanted)), 3)
    0.133
    """

    def __init__(
        self, index: str, first: int, radius: arb, arithmetic: Arithmetic, known: Callable[[str], Known]
    ) -> None:
        self.index, self.first, self.radius, self.arithmetic, self.known = index, first, radius, arithmetic, known
        self.variable = arithmetic.definitions.variable

    def bound(self, whole: Iterated | Calculus) -> arb:
        """On the tail of a sum or product, or on an integral."""
        if isinstance(whole, Calculus):
            integrand = self._majorant(whole.operand)
            return ((abs(integrand.centre) + integrand.largest()) * self.radius).upper()
        body = self._majorant(whole.body)
        if body.centre != int(whole.kind == "Product") or not body.rate < 1:
            raise TooWide
        total = body.size / (1 - body.rate)
        return (total if whole.kind == "Sum" else total.exp()).upper()

    def _majorant(self, node: Expression) -> Majorant:
        if (polynomial := self._polynomial(node)) is not None:
            if polynomial.degree() < 1:
                return Majorant(polynomial[0])
            size = sum(abs(c) * 7**i for i, c in enumerate(polynomial.coeffs()))  # As j <= 7 * 1.0625^j.
            return Majorant(_ZERO, arb(size), arb(1.0625) ** polynomial.degree())
        match node:
            case Name(name) if name == self.variable:
                return Majorant(_ZERO, self.radius, _ONE)
            case Negative(operand):
                return self._majorant(operand).times(Majorant(fmpq(-1)))
            case Sum(parts) | Product(parts):
                return reduce(Majorant.plus if isinstance(node, Sum) else Majorant.times, map(self._majorant, parts))
            case Binary("/", top, bottom):
                return self._majorant(top).times(self._reciprocal(bottom))
            case Binary("^", base, exponent):
                return self._power(base, exponent)
            case Function("sqrt", (base,)):
                return self._majorant(base).log().times(Majorant(fmpq(1, 2))).exp()
            case Function("exp" | "log" as name, (operand,)):
                return getattr(self._majorant(operand), name)()
            case Function("sin" | "sinh" | "cos" | "cosh" as name, (operand,)):
                if not (inner := self._majorant(operand)).centre:
                    return inner.exp()._replace(centre=fmpq(int("cos" in name)))
            case Function(name, (operand,)) if name in _DEGREES and self._least(operand)[0] >= 1:
                return reduce(Majorant.times, [self._majorant(operand)] * _DEGREES[name], Majorant(_ZERO, _ONE, _ONE))
            case Iterated("Product"):
                return self._partial_product(node, node.body)
            case Unknown(name, (0,), (argument,)) if self._valuation(argument) >= 2:
                known, inner = self.known(name), self._majorant(argument)
                if not inner.centre:
                    return Majorant(known.terms[0], known.largest(1, inner.largest()) * inner.size, inner.rate)
        raise TooWide

    def _reciprocal(self, node: Expression) -> Majorant:
        if (polynomial := self._polynomial(node)) is not None and polynomial.degree() > 0:
            if not _is_increasing(polynomial) or polynomial[0] <= 0:
                raise TooWide
            return Majorant(_ZERO, 1 / arb(polynomial[0]), _ONE)
        match node:
            case Product(factors):
                return reduce(Majorant.times, map(self._reciprocal, factors))
            case Iterated("Product") if polynomial is None:
                return self._partial_product(node, Binary("/", Number(1), node.body))
            case Function("factorial", (operand,)) if polynomial is None:
                value, slope = self._least(operand)
                return Majorant(_ZERO, 1 / arb.fac_ui(value), arb(value + 1) ** -slope)
            case Binary("^", base, exponent) if polynomial is None:
                return self._raised(self._reciprocal(base), exponent)
        return self._majorant(node).inverse()

    def _partial_product(self, node: Iterated, body: Expression) -> Majorant:
        """Such as (1 - x)(1 - x^2)...(1 - x^k). The bound for the infinite product holds for every part of it."""
        if not isinstance(node.first, Number) or node.last is None or unknowns_of(body):
            raise TooWide
        self._least(node.last)
        inner = Tail(node.index, node.first.value, self.radius, self.arithmetic, self.known)
        return Majorant(_ZERO, inner.bound(replace(node, body=body)), _ONE)

    def _power(self, base: Expression, exponent: Expression) -> Majorant:
        if (polynomial := self._polynomial(exponent)) is not None and polynomial[0] < 0:
            return self._raised(self._reciprocal(base), Negative(exponent))
        return self._raised(self._majorant(base), exponent)

    def _raised(self, base: Majorant, exponent: Expression) -> Majorant:
        polynomial = self._polynomial(exponent)
        if polynomial is not None and polynomial.degree() < 1 and polynomial[0] in range(_MOST_DEGREE):
            return reduce(Majorant.times, [base] * int(polynomial[0]), Majorant(fmpq(1)))
        if base.centre == 1 and base.rate < 1:
            return base.log().times(self._majorant(exponent)).exp()
        size, (value, slope) = (abs(base.centre) + base.largest()).upper(), self._least(exponent)
        if not (size <= 1 or polynomial is not None and polynomial.degree() <= 1):
            raise TooWide
        return Majorant(_ZERO, size**value, size**slope)

    def _least(self, node: Expression) -> tuple[int, int]:
        """For an integer e >= 0: its value v at K, and an s >= 0 with e >= v + s (k - K)."""
        if (polynomial := self._polynomial(node)) is not None:
            values = [polynomial(j) for j in range(max(polynomial.degree(), 1) + 1)]
            if _is_increasing(polynomial) and values[0] >= 0 and all(value.q == 1 for value in values):
                return int(values[0]), int(values[1] - values[0])
        elif (value := self.arithmetic.rational(node, {self.index: self.first})) is not None:
            match node:
                case Function(name, (operand,)) if name in _INCREASING:
                    if (inner := self._least(operand))[0] >= _INCREASING[name]:
                        return int(value), inner[1]
                case Binary("^", base, exponent) if self._least(base)[0] >= 2:
                    return int(value), self._least(exponent)[1]
        raise TooWide

    def _valuation(self, node: Expression) -> int:
        """Of a monomial, for every k >= K."""
        match node:
            case Name(name):
                return int(name == self.variable)
            case Negative(operand):
                return self._valuation(operand)
            case Product(factors):
                return sum(map(self._valuation, factors))
            case Binary("^", base, exponent):
                return self._valuation(base) * self._least(exponent)[0]
        return 0

    def _polynomial(self, node: Expression) -> fmpq_poly | None:
        """The node as a polynomial in k - K, if it has that form."""
        if not free_names(node):
            value = self.arithmetic.rational(node, {})
            return None if value is None else fmpq_poly([value])
        match node:
            case Name(name):
                return fmpq_poly([self.first, 1]) if name == self.index else None
            case Negative(operand):
                return None if (inner := self._polynomial(operand)) is None else -inner
            case Sum(parts) | Product(parts):
                polynomials = list(map(self._polynomial, parts))
                if all(polynomial is not None for polynomial in polynomials):
                    return reduce(fmpq_poly.__add__ if isinstance(node, Sum) else fmpq_poly.__mul__, polynomials)
            case Binary(operator, left, right) if not free_names(right):
                base, number = self._polynomial(left), self.arithmetic.rational(right, {})
                if base is not None and number and (operator == "/" or number in range(_MOST_DEGREE)):
                    return base / number if operator == "/" else base ** int(number)
        return None


def _is_increasing(polynomial: fmpq_poly) -> bool:
    """By its form, and then it is convex too."""
    return all(c >= 0 for c in polynomial.coeffs()[1:])
