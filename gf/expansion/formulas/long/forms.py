"""What the form of a tree shows, worked out once for all values of its indices: numbers, monomials and factors."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import reduce
from operator import itemgetter
from typing import Any

from flint import fmpq

from gf.expansion.formulas.arithmetic import Indices
from gf.expansion.formulas.evaluation import Evaluator
from gf.expansion.formulas.long.values import Unsuited
from gf.expansion.formulas.orders import tail_order
from gf.expansion.formulas.ranges import Unbounded
from gf.expansion.formulas.sums import earliest
from gf.problems.expression import Binary, Expression, Function, Iterated, Name, Negative, Number, Product, Sum, Unknown

Scalar = Callable[[Indices], Any]  # It gives an int or an fmpq.
Monomial = tuple[Scalar, Scalar]  # A coefficient and a power of x.


def _zero(_: Indices) -> int:
    return 0


def _one(_: Indices) -> int:
    return 1


class Forms:
    """`general` knows the first terms of the unknowns, which bound the orders of late terms."""

    def __init__(self, general: Evaluator) -> None:
        self.general, self.definitions = general, general.definitions
        self._monomials: dict[int, Monomial | None] = {}
        self._factors: dict[int, list[tuple[Expression, Scalar]]] = {}
        self._bounds: dict[tuple[int, int, int], Callable[[int], int] | Unbounded] = {}

    def is_number(self, node: Expression) -> bool:
        """Whether it is free of x. Its value raises Unsuited unless it is rational."""
        return self.definitions.variable not in self.definitions.free(node)

    def number(self, node: Expression) -> Scalar:
        match node:
            case Number(value):
                return lambda _: value
            case Name(name) if name not in self.definitions.formula.catalytic:
                return itemgetter(name)
            case Negative(operand):
                return _times(lambda _: -1, self.number(operand))
            case Sum(terms):
                return reduce(_plus, map(self.number, terms))
            case Product(factors):
                return reduce(_times, map(self.number, factors))

        def general(indices: Indices) -> Any:
            if (value := self.general.rational(node, indices)) is None:
                raise Unsuited
            return int(value.p) if value.q == 1 else value

        return general

    def monomial(self, node: Expression) -> Monomial | None:
        if id(node) not in self._monomials:
            self._monomials[id(node)] = self._monomial(node)
        return self._monomials[id(node)]

    def _monomial(self, node: Expression) -> Monomial | None:
        if self.is_number(node):
            return self.number(node), _zero
        match node:
            case Name():
                return _one, _one
            case Binary("^", Name(name), exponent) if name == self.definitions.variable and self.is_number(exponent):
                return _one, self.number(exponent)
            case Binary("^", base, exponent) if self.is_number(exponent) and (inner := self.monomial(base)):
                by = _whole(self.number(exponent))
                return (lambda indices: fmpq(inner[0](indices)) ** by(indices)), _times(inner[1], by)
            case Negative(operand) if inner := self.monomial(operand):
                return _times(lambda _: -1, inner[0]), inner[1]
            case Product(factors) if all(parts := list(map(self.monomial, factors))):
                numbers, powers = zip(*filter(None, parts))
                return reduce(_times, numbers), reduce(_plus, powers)
            case Binary("/", top, bottom) if self.is_number(bottom) and (inner := self.monomial(top)):
                return _over(inner[0], self.number(bottom)), inner[1]
        return None

    def multiple(self, node: Expression) -> tuple[Scalar, str, Scalar] | None:
        """c, A and k, if the node is c A(x^k)."""
        match node:
            case Unknown(name, (0,), (argument,)) if (point := self.monomial(argument)) and point[0] is _one:
                return _one, name, point[1]
            case Negative(operand) if inner := self.multiple(operand):
                return _times(lambda _: -1, inner[0]), inner[1], inner[2]
            case Binary("/", top, bottom) if self.is_number(bottom) and (inner := self.multiple(top)):
                return _over(inner[0], self.number(bottom)), inner[1], inner[2]
            case Product(factors) if len(series := [f for f in factors if not self.is_number(f)]) == 1:
                if inner := self.multiple(series[0]):
                    return reduce(_times, map(self.number, filter(self.is_number, factors)), inner[0]), *inner[1:]
        return None

    def binomial(self, node: Expression) -> Monomial | None:
        """The monomial, if the node is 1 plus it."""
        if isinstance(node, Sum) and len(node.terms) == 2 and Number(1) in node.terms:
            return self.monomial(node.terms[node.terms[0] == Number(1)])
        return None

    def factors(self, node: Expression) -> list[tuple[Expression, Scalar]]:
        """With their exponents. The node is their product if each starts with 1."""
        if id(node) not in self._factors:
            self._factors[id(node)] = list(self._split(node, _one))
        return self._factors[id(node)]

    def _split(self, node: Expression, by: Scalar) -> Iterator[tuple[Expression, Scalar]]:
        match node:
            case Number(1):
                pass
            case Product(factors):
                yield from (pair for factor in factors for pair in self._split(factor, by))
            case Binary("/", top, bottom):
                yield from (*self._split(top, by), *self._split(bottom, _times(by, lambda _: -1)))
            case Binary("^", base, exponent) if self.is_number(exponent):
                yield from self._split(base, _times(by, self.number(exponent)))
            case Function("sqrt", (base,)):
                yield from self._split(base, _times(by, lambda _: fmpq(1, 2)))
            case _:
                yield node, by

    def indices(self, node: Iterated, length: int, outer: Indices) -> range:
        """Those of all terms that matter up to x^length."""
        general = self.general
        if node.first is not None and node.last is not None:
            first, last = general.ends(node, outer)
            return range(first, last + 1)
        start = general.end(node.first or node.last or Number(0), outer, -1 if node.first else 1)
        above = start if node.last else start + self._count(node, start, 1, length, outer) - 1
        below = start if node.first else start - self._count(node, start, -1, length, outer) + 1
        return range(below, above + 1) if node.first or node.last else range(min(below, 0), max(above, 0) + 1)

    def _count(self, node: Iterated, start: int, direction: int, length: int, outer: Indices) -> int:
        def bound_from(done: int) -> Callable[[int], int] | Unbounded:
            if outer or (id(node), direction, done) not in self._bounds:
                bound = tail_order(self.general, node, start + direction * done, direction, length, outer, False)
                self._bounds[id(node), direction, done] = bound
            return self._bounds[id(node), direction, done]

        anchor, order = earliest(bound_from)
        if isinstance(order, Unbounded):
            raise Unsuited
        low, high = 0, 1
        while order(high) < length:
            low, high = high, 2 * high
            if not outer and high > 8 and not isinstance(better := bound_from(anchor + low), Unbounded):
                anchor, order, low, high = anchor + low, better, 0, anchor + high
        while low < high:
            low, high = (low, middle) if order(middle := (low + high) // 2) >= length else (middle + 1, high)
        return anchor + high


def _plus(a: Scalar, b: Scalar) -> Scalar:
    return b if a is _zero else a if b is _zero else lambda indices: a(indices) + b(indices)


def _times(a: Scalar, b: Scalar) -> Scalar:
    return b if a is _one else a if b is _one else lambda indices: a(indices) * b(indices)


def _over(a: Scalar, b: Scalar) -> Scalar:
    return lambda indices: fmpq(a(indices)) / b(indices)


def _whole(number: Scalar) -> Scalar:
    def checked(indices: Indices) -> int:
        if (value := number(indices)).denominator != 1:
            raise Unsuited
        return int(value)

    return checked
