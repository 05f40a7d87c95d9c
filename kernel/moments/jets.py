"""Expressions as Laurent series in e = t - 1, for a mark t. The coefficients are expressions without marks.

A coefficient is a rational function of the size and of atoms, such as exp(x) or an unknown series. A coefficient that
is 0 as such a function is 0. One that is not may still be 0, and then whatever divides by it has no series, and is
refused later. A function f of a series a is f(a(0)) plus the integral of f'(a) a'.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import reduce
from math import factorial
from operator import add, mul

from flint import fmpq

from gf.algebra.numbers import from_fmpq
from gf.algebra.ratio import Ratio, rational_ring
from gf.errors import OutOfReach
from gf.problems.expression import (
    Binary,
    Calculus,
    Expression,
    Function,
    Name,
    Negative,
    Number,
    Product,
    Sum,
    Unknown,
)
from gf.problems.traversal import walk
from gf.record import record
from gf.syntax.trees.substitution import free_names
from kernel.tidy import tidy

MOST_ATOMS = 40
MOST_POWER = 1000
_RING = rational_ring(f"a{i}" for i in range(MOST_ATOMS))
_NOT_DIFFERENTIATED = "the formula has a part that is not differentiated in the mark"

QUOTIENTS = {  # Each as one function over another. None is 1.
    **{"tan": ("sin", "cos"), "cot": ("cos", "sin"), "sec": (None, "cos"), "csc": (None, "sin")},
    **{"tanh": ("sinh", "cosh"), "coth": ("cosh", "sinh"), "sech": (None, "cosh"), "csch": (None, "sinh")},
}
_AT_ZERO = {"exp": 1, "sin": 0, "cos": 1, "sinh": 0, "cosh": 1, "arctan": 0, "arctanh": 0, "arcsin": 0}


def constant(value: int | fmpq) -> Ratio:
    return Ratio.of(_RING.constant(value))


@record
class Jet:
    """The sum of parts[i] e^(low + i), and terms of higher order."""

    parts: tuple[Ratio, ...]
    low: int = 0

    @property
    def end(self) -> int:
        return self.low + len(self.parts)

    def __getitem__(self, k: int) -> Ratio:
        if k >= self.end:
            raise TooShort
        return self.parts[k - self.low] if k >= self.low else constant(0)

    def __add__(self, other: Jet) -> Jet:
        low, end = min(self.low, other.low), min(self.end, other.end)
        return Jet(tuple(self[k] + other[k] for k in range(low, end)), low)

    def __neg__(self) -> Jet:
        return Jet(tuple(-part for part in self.parts), self.low)

    def __mul__(self, other: Jet) -> Jet:
        a, b = self.stripped(), other.stripped()
        length = min(len(a.parts), len(b.parts))
        return Jet(tuple(reduce(add, map(mul, a.parts, b.parts[k::-1])) for k in range(length)), a.low + b.low)

    def __pow__(self, power: int) -> Jet:
        """The power must not be 0."""
        if power < 0:
            first, found = (a := self.stripped())[a.low], list[Ratio]()
            for k in range(len(a.parts)):
                found.append(sum(map(mul, a.parts[k:0:-1], found), constant(-(k == 0))) / -first)
            return Jet(tuple(found), -a.low) ** -power
        half = self ** (power // 2) if power > 1 else None
        return self if half is None else half * half * self if power % 2 else half * half

    def stripped(self) -> Jet:
        """Without the zeros with which it starts."""
        zeros = next((i for i, part in enumerate(self.parts) if part.numerator), len(self.parts))
        return Jet(self.parts[zeros:], self.low + zeros)

    def taylor(self) -> Jet:
        """From e^0 on. Raises OutOfReach if it has a pole."""
        if self.end <= 0:
            raise TooShort
        if self.stripped().low < 0:
            raise OutOfReach("a part of the formula is infinite where the mark is 1")
        return Jet(tuple(self[k] for k in range(self.end)))

    def slope(self) -> Jet:
        return Jet(tuple(part * constant(k) for k, part in enumerate(self.taylor().parts))[1:])


class TooShort(Exception):
    """A coefficient was lost in a cancellation. The work is repeated with longer series."""


class Jets:
    """`values` has 1 + e for the mark, and 1 for the others. `marked` has the variables of each unknown with marks."""

    def __init__(
        self, size: str, mark: str, others: tuple[str, ...], marked: Mapping[str, tuple[str, ...]], length: int
    ):
        self.length, self.marked, self.size = length, marked, Name(size)
        self.atoms: list[Expression] = [self.size, Number(0)]  # `tidy` treats the first two as variables.
        self.values = {name: self._flat(constant(1)) for name in others}
        self.values[mark] = Jet((constant(1), constant(1), *[constant(0)] * (length - 2)))

    def tree(self, value: Ratio) -> Expression:
        top, bottom = (tidy(side, self.atoms) for side in (value.numerator, value.denominator))
        return top if bottom == Number(1) else Binary("/", top, bottom)

    def of(self, node: Expression) -> Jet:
        match node:
            case Number(value):
                return self._flat(constant(value))
            case Name(name) if name in self.values:
                return self.values[name]
            case Negative(operand):
                return -self.of(operand)
            case Sum(parts) | Product(parts):
                return reduce(add if isinstance(node, Sum) else mul, map(self.of, parts))
            case Binary("/", top, bottom):
                return self.of(top) * self.of(bottom) ** -1
            case Binary("^", base, exponent):
                return self._power(self.of(base), self.of(exponent))
            case Function("sqrt", (base,)):
                return self._power(self.of(base), self._flat(constant(fmpq(1, 2))))
        if not free_names(node) & self.values.keys() and not any(self._is_marked(part) for part in walk(node)):
            return self._flat(self._atom(node))
        match node:
            case Function(name, (operand,)) if name in QUOTIENTS:
                top, bottom = (Function(f, (operand,)) if f else Number(1) for f in QUOTIENTS[name])
                return self.of(Binary("/", top, bottom))
            case Function(name, (operand,)):
                return self._function(name, self.of(operand))
            case Calculus(kind, operand):
                inner = self.of(operand).taylor().parts
                return Jet(tuple(self._atom(Calculus(kind, self.tree(p))) if p.numerator else p for p in inner))
            case Unknown(name, orders, arguments) if not any(orders[1:]):
                if arguments[1:] == tuple(map(Name, self.marked.get(name, ())[1:])):
                    return self._call(node, self.of(arguments[0]).taylor())
        raise OutOfReach(_NOT_DIFFERENTIATED)

    def _is_marked(self, node: object) -> bool:
        return isinstance(node, Unknown) and node.name in self.marked

    def _flat(self, value: Ratio) -> Jet:
        return Jet((value, *[constant(0)] * (self.length - 1)))

    def _atom(self, node: Expression) -> Ratio:
        if node not in self.atoms:
            if len(self.atoms) == MOST_ATOMS:
                raise OutOfReach(f"the derivatives of the formula have more than {MOST_ATOMS} parts")
            self.atoms.append(node)
        return Ratio.of(_RING.gen(self.atoms.index(node)))

    def _call(self, call: Unknown, point: Jet) -> Jet:
        """An unknown with marks is the sum of e^k times the unknown `coefficient_name(name, k)`."""
        step, at = point + -self._flat(point[0]), (self.tree(point[0]),)
        total, power = self._flat(constant(0)), self._flat(constant(1))
        for order in range(self.length if step.stripped().parts else 1):
            own = replace(call, derivatives=(call.derivatives[0] + order,), arguments=at)
            if call.name in self.marked:
                parts = (replace(own, name=coefficient_name(call.name, k)) for k in range(self.length))
                series = Jet(tuple(map(self._atom, parts)))
            else:
                series = self._flat(self._atom(own))
            total, power = total + series * power * self._flat(constant(fmpq(1, factorial(order)))), power * step
        return total

    def _power(self, base: Jet, exponent: Jet) -> Jet:
        exponent = exponent.taylor()
        start = None if exponent[0].variables() else from_fmpq(exponent[0].numerator.leading_coefficient())
        if isinstance(start, int) and abs(start) > MOST_POWER:
            raise OutOfReach(f"the formula has an exponent beyond {MOST_POWER}")
        if isinstance(start, int):
            first = base**start if start else self._flat(constant(1))
        else:
            first = self._composed(base, lambda a: self._root(a, exponent[0]), lambda a: self._lower(a, exponent[0]))
        if not (rest := exponent + -self._flat(exponent[0])).stripped().parts:
            return first + rest  # Which is 0, as far as it is known.
        return first * self._function("exp", rest * self._function("log", base))

    def _root(self, base: Ratio, exponent: Ratio) -> Ratio:
        if not base.numerator:
            raise OutOfReach("a root in the formula is 0 where the mark is 1")
        return base if base == constant(1) else self._atom(Binary("^", self.tree(base), self.tree(exponent)))

    def _lower(self, base: Jet, exponent: Ratio) -> Jet:
        return self._flat(exponent) * self._power(base, self._flat(exponent)) * base**-1

    def _function(self, name: str, operand: Jet) -> Jet:
        f, one = self._function, self._flat(constant(1))
        slopes: dict[str, Callable[[Jet], Jet]] = {
            "exp": lambda a: f("exp", a),
            "log": lambda a: a**-1,
            "sin": lambda a: f("cos", a),
            "cos": lambda a: -f("sin", a),
            "sinh": lambda a: f("cosh", a),
            "cosh": lambda a: f("sinh", a),
            "arctan": lambda a: (one + a * a) ** -1,
            "arctanh": lambda a: (one + -(a * a)) ** -1,
            "arcsin": lambda a: self._power(one + -(a * a), self._flat(constant(fmpq(-1, 2)))),
            "LambertW": lambda a: f("LambertW", a) * (a + a * f("LambertW", a)) ** -1,
        }
        if name not in slopes:
            raise OutOfReach(_NOT_DIFFERENTIATED)

        def value(a: Ratio) -> Ratio:
            if name == "log" and a == constant(1):
                return constant(0)
            if name not in _AT_ZERO and not a.numerator:
                raise OutOfReach(f"the argument of {name} is 0 where the mark is 1")
            return self._atom(Function(name, (self.tree(a),))) if a.numerator else constant(_AT_ZERO[name])

        return self._composed(operand, value, slopes[name])

    def _composed(self, operand: Jet, value: Callable[[Ratio], Ratio], slope: Callable[[Jet], Jet]) -> Jet:
        operand = operand.taylor()
        first = value(operand[0])
        if not operand.slope().stripped().parts:
            return Jet((first, *operand.parts[1:]))
        rest = (slope(Jet(operand.parts[:-1])) * operand.slope()).taylor()
        return Jet((first, *(part / constant(k) for k, part in enumerate(rest.parts, 1)))[: len(operand.parts)])


def coefficient_name(name: str, k: int) -> str:
    """No text gives an unknown such a name."""
    return f"{name}@{k}"
