"""The series of an expression, given series for the implicit unknowns.

Each number and each x is known for `length` powers, and every operation tracks what is then known of its result.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress

from flint import fmpq

from gf.errors import InputError, LimitError
from gf.expansion.formulas.arithmetic import Arithmetic, Indices
from gf.expansion.formulas.composition import called, composer
from gf.expansion.formulas.continued import continued_fraction
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.held import held_reversion, holding, is_held
from gf.expansion.formulas.puiseux import functions, numbers
from gf.expansion.formulas.puiseux.constants import ONE, PI, Polynomial
from gf.expansion.formulas.puiseux.failures import NoValue, Undetermined, inexact
from gf.expansion.formulas.puiseux.jets import Change, Jet
from gf.expansion.formulas.puiseux.series import Exponent, Series, reversion
from gf.expansion.formulas.sums import Sums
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
    OverDivisors,
    Product,
    Sum,
    Unknown,
)

MOST_LOST_TERMS = 1200  # To cancellation. What vanishes for longer cannot be told from 0.


class Evaluator(Arithmetic):
    """`parameters` have the values of a body's variables. Catalytic variables are 1."""

    def __init__(self, definitions: Definitions, unknowns: Mapping[str, Jet]) -> None:
        super().__init__(definitions)
        self.unknowns = unknowns
        self.parameters: Mapping[str, Jet] = {}
        self.has_slopes = any(jet.slope for jet in unknowns.values())
        self.callees: dict[tuple[int, ...], tuple[Exponent, Evaluator]] = {}
        self._sums = Sums(self)
        self._kept: dict[int, tuple[object, Exponent, Jet]] = {}
        self._powers = functions.Powers()
        self._defined: dict[str, tuple[Exponent, Jet]] = {}

    @classmethod
    def of(cls, definitions: Definitions, unknowns: Mapping[str, Series], slopes: bool = False) -> Evaluator:
        jets = {}
        for name, series in unknowns.items():
            one = Series.term(ONE, 0, 4 * series.precision + MOST_LOST_TERMS)
            jets[name] = Jet(series, {Change(name): one} if slopes else {})
        return cls(definitions, jets)

    def evaluate(self, node: Expression, length: Exponent) -> Jet:
        """Raises InputError where there is no series, and its kind Undetermined where more terms might give one."""
        try:
            for name in self.definitions.explicit:  # In order, so that a long chain of definitions is no deep one.
                if name in self.definitions.used_plainly:
                    with suppress(InputError, ZeroDivisionError):
                        self.defined(name, length)
            return self.value(node, length, {})
        except ZeroDivisionError:
            raise NoValue("the formula divides by 0", "Check where each sum and product starts.") from None
        except RecursionError:
            raise LimitError("the definitions in the formula are nested too deeply", "Simplify it.") from None

    def value(self, node: Expression, length: Exponent, indices: Indices) -> Jet:
        """What does not depend on the innermost index is computed once."""
        free = self.definitions.free(node)
        if not indices or list(indices)[-1] in free:
            return self._value(node, length, indices)
        key = [value for name, value in indices.items() if name in free]
        kept = self._kept.get(id(node))
        if kept is None or kept[0] != key or kept[1] < length:
            outer = {name: value for name, value in indices.items() if name in free}
            kept = self._kept[id(node)] = key, length, self._value(node, length, outer)
        return shortened(kept[2], length)

    def _value(self, node: Expression, length: Exponent, indices: Indices) -> Jet:
        if (number := self.rational(node, indices)) is not None:
            return constant(Polynomial.of(number), length)
        match node:
            case Name(name) if name == self.definitions.variable:
                return Jet(Series.term(ONE, 1, length))
            case Name(name):
                return shortened(self.parameters[name], length) if name in self.parameters else constant(ONE, length)
            case Negative(operand):
                return -self.value(operand, length, indices)
            case Sum(terms):
                values = [self.value(term, length, indices) for term in terms]
                while len(values) > 1:
                    values = [sum(values[i + 1 : i + 2], values[i]) for i in range(0, len(values), 2)]
                return values[0]
            case Product() | Binary("/"):
                return self.multiplied(constant(ONE, length), node, length, indices)
            case Binary("^", base, exponent):
                return self._power(base, self.rational(exponent, indices), exponent, length, indices)
            case Function("sqrt", (base,)):
                return self._power(base, fmpq(1, 2), node, length, indices)
            case Function():
                return self._function(node, length, indices)
            case Hypergeometric(upper, lower, argument):
                tops, bottoms = ([self.number(a, indices, "a parameter") for a in row] for row in (upper, lower))
                return functions.hypergeometric(tops, bottoms, self.value(argument, length, indices))
            case Iterated() | OverDivisors():
                return self._sums.value(node, length, indices)
            case ContinuedFraction():
                return self._continued(node, length, indices)
            case Calculus(kind, operand):
                if _is_held(inner := self.value(operand, length, indices)):
                    return Jet(holding(Series.derivative if kind == "Derivative" else Series.integral, inner.series))
                return inner.derivative() if kind == "Derivative" else inner.integral(Series.term(ONE, 0, length))
            case Unknown():
                return self._unknown(node, length, indices)
        raise InputError("this operation has no meaning in a formula")

    def multiplied(self, start: Jet, node: Expression, length: Exponent, indices: Indices, sign: int = 1) -> Jet:
        """start * node^sign, factor by factor: a short divisor is cheaper than its inverse."""
        scale, others = fmpq(1), []
        for factor, side in self._factors(node, sign, indices):
            try:
                number = self.rational(factor, indices)
            except numbers.Infinite:
                if side > 0:
                    raise
                self.require_infinite(factor, indices)
                number, side = fmpq(0), 1
            if number is None:
                others.append((factor, side))
            else:
                scale *= number**side
        for factor, side in others:
            if side < 0 and isinstance(factor, Iterated) and factor.kind == "Product":
                start *= self._sums.value(factor, length, indices, -1)
            else:
                value = self.value(factor, length, indices)
                start = start * value if side > 0 else start / value
        return start if scale == 1 else start.scaled(scale)

    def _factors(self, node: Expression, sign: int, indices: Indices) -> Iterator[tuple[Expression, int]]:
        if indices and list(indices)[-1] not in self.definitions.free(node):
            yield node, sign
        elif isinstance(node, Product):
            for factor in node.factors:
                yield from self._factors(factor, sign, indices)
        elif isinstance(node, Binary) and node.operator == "/" and sign > 0:
            yield from self._factors(node.left, 1, indices)
            yield from self._factors(node.right, -1, indices)
        else:
            yield node, sign

    def _power(
        self, base: Expression, number: fmpq | None, exponent: Expression, length: Exponent, indices: Indices
    ) -> Jet:
        value = self.value(base, length, indices)
        if number == 0:
            return constant(ONE, length)
        if number is None:
            return (self.value(exponent, length, indices) * value.log()).exp()
        if number.q != 1 or not indices or not self.definitions.free(base).isdisjoint(indices):
            return functions.power(value, number)
        return self._powers.of(base, value, number)

    def _continued(self, node: ContinuedFraction, length: Exponent, indices: Indices) -> Jet:
        def level(k: int, tail: Jet) -> Jet:
            inner = self.given({**self.parameters, f"{node.index}'": tail})
            return inner.value(node.body, length, {**indices, node.index: k})

        if (start := self.number(node.start, indices, "the start of a continued fraction")).q != 1:
            raise InputError("a continued fraction must start at a whole index")
        return continued_fraction(self, level, node, int(start.p), length, indices)

    def _function(self, node: Function, length: Exponent, indices: Indices) -> Jet:
        name, arguments = node.name, node.arguments
        if name == "Pi":
            return constant(PI, length)
        if name in numbers.NAMES:
            raise inexact(f"{name} of anything but rational numbers")
        value = self.value(arguments[-1], length, indices)
        if len(arguments) == 2:
            return functions.with_order(name, self.number(arguments[0], indices, f"the order of {name}"), value)
        if name != "Series_Reversion":
            return functions.FUNCTIONS[name](value)
        if _is_held(value):
            return Jet(held_reversion(value.series))
        root = reversion(value.series, composer(self, arguments[0], value.series, indices))
        return Jet(root, dict(Jet(root, value.slope_at(root)).along(-root.derivative())))

    def given(self, parameters: Mapping[str, Jet]) -> Evaluator:
        """For a body whose variables have these values."""
        inner = type(self)(self.definitions, self.unknowns)
        inner.parameters, inner._defined = parameters, self._defined
        return inner

    def _unknown(self, node: Unknown, length: Exponent, indices: Indices) -> Jet:
        name, is_plain = node.name, node.arguments == (Name(self.definitions.variable),)
        if name in self.definitions.explicit:
            if is_plain and node.derivatives == (0,):
                return self.defined(name, length)
            return called(self, node, length, indices)
        if len(node.arguments) > 1:
            cause = f"{name} has a catalytic variable, and its equation is not a rational one"
            raise InputError(cause, "With a catalytic variable, use only + - * / and whole powers.")
        if name not in self.unknowns:
            raise InputError(f"a first value must be a number, and cannot depend on {name}")
        value = shortened(self.unknowns[name], length).differentiated(node.derivatives[0], True)
        return value if is_plain else value.at(self.value(node.arguments[0], length, indices), True)

    def defined(self, name: str, length: Exponent) -> Jet:
        """The series of an explicit definition in one variable."""
        if name not in self._defined or self._defined[name][0] < length:
            self._defined[name] = length, self.value(self.definitions.explicit[name].right, length, {})
        return shortened(self._defined[name][1], length)


def _is_held(jet: Jet) -> bool:
    if jet.slope and is_held(jet.series):
        raise InputError("a function of several variables has an unknown under a derivative, integral or reversion")
    return is_held(jet.series)


def constant(value: Polynomial, length: Exponent) -> Jet:
    return Jet(Series.term(value, 0, length))


def shortened(jet: Jet, length: Exponent) -> Jet:
    return jet.map(lambda series: series.shortened(length))


def to_precision(expand: Callable[[int], Series], precision: int) -> Series:
    """A series up to x^precision, with as long operands as its cancellations need."""
    lost = 4
    while True:
        try:
            series = expand(max(precision, 0) + lost)
        except Undetermined:
            if lost >= MOST_LOST_TERMS:
                raise
            lost = min(4 * lost + max(precision, 0) // 8, MOST_LOST_TERMS)
            continue
        if series.precision >= precision or lost >= MOST_LOST_TERMS + 2 * abs(precision):
            return series.until(precision)
        lost = min(2 * lost + int(precision - series.precision), MOST_LOST_TERMS + 2 * abs(precision))
