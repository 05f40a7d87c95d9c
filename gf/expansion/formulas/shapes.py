"""The `Shape` of an expression, for all values of the indices that move.

A shape is found only where the expression exists at all those values. With `presuming`, it holds wherever it does.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from typing import Protocol

from flint import fmpq, fmpq_mpoly

from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.divisors import Numbers
from gf.expansion.formulas.puiseux.constants import ONE, Polynomial
from gf.expansion.formulas.puiseux.jets import Jet
from gf.expansion.formulas.puiseux.series import Exponent
from gf.expansion.formulas.ranges import (
    ZERO,
    Range,
    Ranges,
    Shape,
    Unbounded,
    Undefined,
    is_nonnegative,
    is_positive,
    summed,
)
from gf.problems.expression import (
    Binary,
    Calculus,
    Condition,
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
from gf.problems.traversal import rebuilt, walk
from gf.record import record

_MOST_PEELED = 2


class SeriesEvaluator(Protocol):
    has_slopes: bool

    @property
    def definitions(self) -> Definitions: ...

    def value(self, node: Expression, length: Exponent, indices: Mapping[str, int]) -> Jet: ...

    def rational(self, node: Expression, indices: Mapping[str, int]) -> fmpq | None: ...


_ONE = Shape(Range.exactly(0), None, ONE, True)
_MINUS = Shape(Range.exactly(0), None, -ONE, True)


def numbers_over(expander: SeriesEvaluator, ranges: Ranges) -> Numbers:
    def constant(node: Expression) -> Polynomial:
        return expander.value(node, 1, ranges.fixed).series.coefficient(0)

    return Numbers(ranges, expander.definitions.calls, constant)


@record
class Shapes:
    """`unit` names a series that begins with a constant other than 0."""

    expander: SeriesEvaluator
    ranges: Ranges
    length: Exponent
    presuming: bool
    unit: str | None = None

    def of(self, node: Expression) -> Shape:
        free, variable = self.expander.definitions.free(node), self.expander.definitions.variable
        if node == Name(variable):
            return replace(_ONE, order=Range.exactly(1))
        if isinstance(node, Name) and node.name == self.unit:
            return Shape(Range.exactly(0), ZERO + 1, None, True)
        if self.ranges.is_fixed(node):
            shape = Shape.of(self.expander.value(node, self.length, self.ranges.fixed).series)
            return shape if not free <= self.ranges.fixed.keys() or not shape.lead else replace(shape, gap=None)
        if self._is_number(node):
            self._require(node)
            return Shape(Range.exactly(0), None, None, self._numbers.is_never_zero(node))
        if isinstance(node, Sum | Binary) and (found := self._of_one_power(node)):
            return found
        match node:
            case Negative(operand):
                return _MINUS * self.of(operand)
            case Sum(terms):  # The numbers first, so that 2*k + 1 is seen not to be 0.
                numbers = tuple(filter(self._is_number, terms))
                rest = [term for term in terms if term not in numbers]
                return reduce(Shape.__add__, map(self.of, [Sum(numbers), *rest] if len(numbers) > 1 else terms))
            case Product(factors):
                return reduce(Shape.__mul__, map(self.of, factors))
            case Binary("/", left, right):
                return self.of(left) * self._inverse(right)
            case Binary("^", base, exponent) if self._is_number(exponent):
                self._require(exponent)
                inner, power = self.of(base), self.ranges.of(exponent)
                if not inner.is_firm and not is_nonnegative(power.low) and self._numbers.is_nonnegative(exponent):
                    power = Range(ZERO, power.high)
                return self._raised(inner, power)
            case Binary("^", base, exponent):
                return self.of(Function("exp", (Product((exponent, Function("log", (base,)))),)))
            case Function("sqrt", (base,)):
                return self.of(base) ** Range.exactly(fmpq(1, 2))
            case Function("Series_Reversion", (operand,)):
                if (inner := self.of(operand)).order == Range.exactly(1) and inner.is_firm and inner.has_lead:
                    return replace(inner, lead=ONE if inner.lead == ONE else None)
            case Function("arccot", (argument,)) if not _is_positive(self.of(argument)):  # It jumps at 0.
                return replace(self._applied(lambda point: Function("arccot", (point,)), argument), lead=None)
            case Function(name, (*rest, argument)):
                return self._applied(lambda point: Function(name, (*rest, point)), argument)
            case Hypergeometric(upper, lower, argument):
                return self._applied(lambda point: Hypergeometric(upper, lower, point), argument)
            case Unknown(name, _, (first, *others)) if name in self.expander.definitions.explicit and (
                others or not is_positive(self.of(first).order.low)
            ):
                return self._called(node)
            case Unknown(name, derivatives, (argument,)):
                return self._applied(lambda point: Unknown(name, derivatives, (point,)), argument)
            case Calculus(kind, operand):
                self._insist(is_positive((floor := self.of(operand).order.floor) + 1) or kind == "Derivative")
                return Shape(Range(floor + (1 if kind == "Integral" else -1), None))
            case Iterated():
                return self._iterated(node)
            case OverDivisors(_, _, number, _):
                self._require(replace(node, body=Number(1)))
                return self._rest(node, ZERO + 1, Range(None, self.ranges.of(number).high))
        raise Unbounded

    @property
    def _numbers(self) -> Numbers:
        return numbers_over(self.expander, self.ranges)

    def _insist(self, exists: bool) -> None:
        if not (exists or self.presuming):
            raise Undefined

    def _require(self, number: Expression) -> None:
        if not self.presuming:
            self._numbers.require(number)

    def _raised(self, base: Shape, power: Range) -> Shape:
        """Where a single term is 0, its power is 0, or 1, or does not exist."""
        if self.presuming and base.gap is None:
            return replace(replace(base, is_firm=True) ** power, is_firm=base.is_firm)
        return base**power

    def _is_number(self, node: Expression) -> bool:
        return self.expander.definitions.free(node) <= {*self.ranges.fixed, *self.ranges.moving} - {self.unit}

    def _inverse(self, node: Expression) -> Shape:
        if self._is_number(node):
            return self.of(Binary("/", Number(1), node))
        if isinstance(node, Product):
            return reduce(Shape.__mul__, map(self._inverse, node.factors))
        return self._raised(self.of(node), Range.exactly(-1))

    def _called(self, call: Unknown) -> Shape:
        """As `composition` evaluates it."""
        calls, others = self.expander.definitions.calls, call.arguments[1:]
        body, shapes = calls.body(call), list(map(self.of, call.arguments))
        signs = [
            self._numbers.is_nonnegative(argument) if self._is_number(argument) else _is_positive(shape)
            for argument, shape in zip(call.arguments, shapes)
        ]
        doubts = {i for i in calls.doubts(body, [shape.limit() for shape in shapes]) if not signs[i]}
        if not body.is_bound and not doubts:
            return self.of(body.at(call.arguments))
        if doubts - {0} or not all(map(self._is_number, others)):
            raise Unbounded
        return self.of(body.at((Name(self.expander.definitions.variable), *others))).at(shapes[0])

    def _of_one_power(self, node: Expression) -> Shape | None:
        """A fixed function of x^e, as is c(x^k) - 1. It is expanded once, so its terms may cancel."""
        x = Name(self.expander.definitions.variable)
        powers = [p for p in walk(node) if isinstance(p, Binary) and p.operator == "^" and p.left == x]
        if len(powers) < 2 or sum(part == x for part in walk(node)) > len(powers):
            return None
        others = self.expander.definitions.free(node) - {x.name, *self.ranges.fixed, *self.ranges.moving}
        if others or not all(map(_is_pointwise, walk(node))):
            return None
        unit = self.ranges.of(powers[0].right)
        ratios: dict[Expression, int] = {power: self.ranges.of(power.right).multiple_of(unit) for power in powers}
        if not all(ratios.values()):
            return None

        def in_x(part: Expression) -> Expression:
            return Binary("^", x, Number(ratios[part])) if part in ratios else rebuilt(part, in_x)

        if not self.ranges.is_fixed(outer := in_x(node)):
            return None
        for power in powers:
            self._require(power.right)
        with suppress(Unbounded):
            return self.of(outer).at(self.of(powers[0]))
        return None

    def _applied(self, function: Callable[[Expression], Expression], argument: Expression) -> Shape:
        """A fixed function of a series that tends to 0 or to 1."""
        point: Expression = Name(self.expander.definitions.variable)
        if (inner := self.of(argument)).lead == ONE and inner.order == Range.exactly(0):
            point, inner = Sum((Number(1), point)), inner + _MINUS
        if not self.ranges.is_fixed(outer := function(point)):
            raise Unbounded
        return self.of(outer).at(inner)

    def _iterated(self, node: Iterated) -> Shape:
        """The first few terms, which may differ in shape from the rest, are taken one by one."""
        if node.first is None or not (first := self.ranges.of(node.first)).is_whole:
            raise Unbounded
        self._require(Sum((node.first, node.last or Number(0))))
        last = None if node.last is None else self.ranges.of(node.last)
        join = Shape.__add__ if node.kind == "Sum" else Shape.__mul__
        peeled: list[Shape] = []
        while True:
            start = first.floor + len(peeled)
            may_peel = len(peeled) < _MOST_PEELED and (last is None or is_nonnegative(last.floor - start))
            try:
                rest = self._rest(node, start, last)
                if rest.has_lead or not may_peel:
                    return reduce(join, peeled, rest)
            except Unbounded:
                if not may_peel:
                    raise
            peeled.append(replace(self, ranges=self.ranges.bound(node.index, start)).of(node.body))

    def _rest(self, node: Iterated | OverDivisors, start: fmpq_mpoly, last: Range | None) -> Shape:
        span = None if last is None or last.high is None else last.high - start
        ranges, position = self.ranges.running(node.index, start, span)
        body = replace(self, ranges=ranges).of(node.body)
        if last is None:
            self._insist(grows(change_order(body, node), position))
        if node.kind == "Sum":
            return Shape(Range(ranges.lowest(body.order.floor), None))
        gap = None if body.gap is None else ranges.lowest(body.gap)
        gap = gap if gap is None or is_nonnegative(gap) else ZERO
        if body.order == Range.exactly(0):
            order = body.order
        elif last is not None and last.is_whole and is_nonnegative(last.floor - start + 1):
            ends = (body.order.low, body.order.high)
            order = Range(*(None if end is None else summed(end, position, last.floor - start) for end in ends))
        elif is_nonnegative(body.order.floor):
            order = Range(ZERO, None)
        else:
            raise Unbounded
        return Shape(order, gap, ONE if body.lead == ONE else None, body.is_firm)


def change_order(term: Shape, node: Iterated | OverDivisors) -> fmpq_mpoly:
    """A bound on the order of a term, or of a factor less 1."""
    return (term if node.kind == "Sum" else term + _MINUS).order.floor


def grows(bound: fmpq_mpoly, position: int) -> bool:
    """Whether it rises to infinity with the variable at this position, whatever the others are."""
    growth = bound - bound.subs({position: 0})
    return is_nonnegative(growth) and any(sum(powers) == powers[position] for powers in growth.monoms())


def _is_positive(shape: Shape) -> bool:
    return bool(shape.has_lead and shape.lead and shape.lead.is_positive())


def _is_pointwise(node: Expression | Condition) -> bool:
    if isinstance(node, Function):
        return node.name != "Series_Reversion"
    return not isinstance(node, Iterated | OverDivisors | ContinuedFraction | Calculus)
