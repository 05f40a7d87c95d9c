"""The value of an expression tree as it was typed: a number where it has no variable, and otherwise a series."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import reduce
from itertools import count
from math import prod
from operator import add, mul
from typing import Any

from flint import fmpq

from gf.plain import functions, numbers
from gf.plain.budget import Stop, Undefined
from gf.plain.coefficients import Inexact
from gf.plain.numbers import whole
from gf.plain.series import ONE, ZERO, Ring, Series
from gf.problems.expression import (
    Binary,
    Calculus,
    ContinuedFraction,
    Expression,
    Function,
    Hypergeometric,
    Iterated,
    Name,
    Negative,
    Number,
    OverDivisors,
    Product,
    Sum,
    Unknown,
)
from gf.record import record

Value = Any  # An fmpq or a Series.
Scope = Mapping[str, Value]

_MOST_BITS = 100_000
_SETTLED_DEPTH = 13  # From this level on, a continued fraction should gain a term with each.


def nodes(tree: object) -> Iterator[Any]:
    """Every node of a tree, or of a tuple of trees."""
    if isinstance(tree, tuple):
        for branch in tree:
            yield from nodes(branch)
    elif is_dataclass(tree):
        yield tree
        yield from nodes(tuple(getattr(tree, field.name) for field in fields(tree)))


@record
class Evaluation:
    """`call` gives an unknown at the values of its arguments. `at_point` says that x has been given another value."""

    ring: Ring
    call: Callable[[Unknown, list[Value]], Value]
    at_point: bool = False

    def value(self, node: Expression, scope: Scope) -> Value:
        self.ring.budget.spend()
        match node:
            case Number(number):
                return fmpq(number)
            case Name(name):
                return scope[name]
            case Negative(operand):
                return -self.value(operand, scope)
            case Sum(terms):
                return reduce(add, [self.value(term, scope) for term in terms])
            case Product(factors):
                return reduce(mul, [self.value(factor, scope) for factor in factors])
            case Binary("/", left, right):
                try:
                    divisor = self.value(right, scope)
                except numbers.Pole:
                    return ZERO
                return self.value(left, scope) * self._power(divisor, -ONE)
            case Binary("^", left, right):
                return self._power(self.value(left, scope), self.value(right, scope))
            case Unknown(_, _, arguments):
                return self.call(node, [self.value(argument, scope) for argument in arguments])
            case Function(name, arguments):
                return self._function(name, [self.value(argument, scope) for argument in arguments])
            case Hypergeometric(upper, lower, argument):
                tops, bottoms = ([_number(self.value(a, scope)) for a in row] for row in (upper, lower))
                return functions.hypergeometric(tops, bottoms, self.ring(self.value(argument, scope)))
            case OverDivisors(_, _, number, _):
                self.ring.budget.spend(n := whole(self.value(number, scope)))
                return self._over(node, numbers.divisors(n), scope)
            case Iterated(_, _, first, last, _) if first and last:
                return self._over(
                    node, range(whole(self.value(first, scope)), whole(self.value(last, scope)) + 1), scope
                )
            case Iterated() if not self.at_point:
                return self._infinite(node, scope)
            case ContinuedFraction() if not self.at_point:
                return self._continued(node, scope)
            case Calculus(kind, operand) if not self.at_point:
                series = self.ring(self.value(operand, scope))
                return series.derivative() if kind == "Derivative" else series.integral()
        raise Stop

    def _power(self, base: Value, exponent: Value) -> Value:
        if isinstance(exponent, Series):
            return functions.exp(exponent * functions.log(self.ring(base)))
        if not isinstance(base, fmpq):
            if abs(exponent) * max(map(_bits, base.terms.values()), default=0) > _MOST_BITS:
                raise Stop
            return base**exponent
        if abs(exponent) * _bits(base) > _MOST_BITS:
            raise Stop
        if exponent < 0 and not base:
            raise Undefined("it divides by 0")
        return base ** int(exponent.p) if exponent.q == 1 else _simplest(self.ring(base) ** exponent)

    def _function(self, name: str, arguments: list[Value]) -> Value:
        if name in numbers.NAMES:
            try:
                return numbers.of_numbers(name, arguments, self.ring.budget)
            except ZeroDivisionError:
                raise Undefined("it divides by 0") from None
        if name == "Pi":
            return self.ring(Inexact.of("acos", -ONE))
        if name in functions.WITH_ORDER:
            return functions.WITH_ORDER[name](whole(arguments[0]), self.ring(arguments[1]))
        if name == "Series_Reversion" and self.at_point:
            raise Stop
        return _simplest(functions.of_series(name, self.ring(arguments[0])))

    def _over(self, node: Iterated | OverDivisors, indices: Iterable[int], scope: Scope) -> Value:
        values = (self.value(node.body, {**scope, node.index: fmpq(index)}) for index in indices)
        return reduce(add, values, ZERO) if node.kind == "Sum" else reduce(mul, values, ONE)

    def _infinite(self, node: Iterated, scope: Scope) -> Series:
        """Each direction is followed until a few terms in a row change nothing, and past all reach of its numbers."""
        neutral, join = (ZERO, add) if node.kind == "Sum" else (ONE, mul)
        self.ring.budget.has_guessed = self.ring.budget.may_guess
        reach = self.ring.length if self.ring.budget.may_guess else _reach(node, scope, self.ring.length)
        if node.first or node.last:
            directions = [count(whole(self.value(node.first or node.last, scope)), 1 if node.first else -1)]  # type: ignore[arg-type]
        else:
            directions = [count(0), count(-1, -1)]
        total = self.ring.series({0: neutral}, self.ring.length)
        for indices in directions:
            idle = 0
            for done, index in enumerate(indices):
                term = self.ring(self.value(node.body, {**scope, node.index: fmpq(index)}))
                total, idle = join(total, term), 0 if (term - neutral).terms else idle + 1
                if idle > 4 and done > reach:
                    break
        return total

    def _continued(self, node: ContinuedFraction, scope: Scope) -> Series:
        """What two deep convergents with different tails have in common."""
        start, convergents = whole(self.value(node.start, scope)), []
        for tail in (fmpq(1009, 1013), fmpq(-1019, 1021)):
            for k in reversed(range(start, start + self.ring.length + _SETTLED_DEPTH)):
                tail = self.value(node.body, {**scope, node.index: fmpq(k), f"{node.index}'": tail})
            convergents.append(self.ring(tail))
        return self.ring.series(convergents[0].terms, (convergents[0] - convergents[1]).order)


def _reach(node: Iterated, scope: Scope, length: int) -> int:
    """The terms by which their orders have turned to grow, and have passed the length, as slowly as x^(k/5) does."""
    divisors = (part.right for part in nodes(node) if isinstance(part, Binary) and part.operator == "/")
    return _size(node, scope) + length * _size(tuple(filter(_is_constant, divisors)), scope)


def _is_constant(tree: object) -> bool:
    return not any(isinstance(part, Name) for part in nodes(tree))


def _size(node: Any, scope: Scope) -> int:
    """Of a number, or of the order of a series: as if nothing cancelled, divisions multiplied, and indices were 1."""
    match node:
        case Number(number):
            return max(number, 1)
        case Name(name):
            return int(abs(scope[name]).ceil()) + 1 if isinstance(scope.get(name), fmpq) else 1
        case Sum(terms):
            return sum(_size(term, scope) for term in terms)
        case Binary("^", base, exponent):
            inner, power = _size(base, scope), _size(exponent, scope)
            is_series = any(isinstance(part, Name) and isinstance(scope.get(part.name), Series) for part in nodes(base))
            return inner * power if is_series else max(_raised(inner, power), power)
        case Function(_, arguments) if _is_constant(arguments):
            return _raised(inner := _size(arguments, scope), inner) + 1
        case tuple():
            return prod(_size(part, scope) for part in node)
    return _size(tuple(getattr(node, field.name) for field in fields(node)), scope) if is_dataclass(node) else 1


def _raised(base: int, exponent: int) -> int:
    """Or another number that is as far out of reach."""
    return int(min(base, 2**20) ** min(exponent, 20))


def _number(value: Value) -> fmpq:
    if not isinstance(value, fmpq):
        raise Stop
    return value


def _simplest(series: Series) -> Value:
    """A rational constant as a number."""
    is_number = series.precision == float("inf") and set(series.terms) <= {0} and isinstance(series[0], fmpq)
    return series[0] if is_number else series


def _bits(value: Any) -> int:
    return value.height_bits() - 1 if isinstance(value, fmpq) else 1
