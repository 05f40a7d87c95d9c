"""That a number in the late terms of an infinite sum exists: no divisor is 0, and no function leaves its domain.

Only the first terms are ever computed. So this is shown from the form, for all values of the moving indices.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import reduce
from itertools import product

from flint import fmpq, fmpq_poly

from gf.algebra.exponential_sums import ExponentialSum, zeros
from gf.expansion.formulas.puiseux.constants import Polynomial
from gf.expansion.formulas.puiseux.numbers import NAMES, least_argument
from gf.expansion.formulas.ranges import RING, ZERO, Range, Ranges, Undefined, is_nonnegative
from gf.problems.expression import (
    Binary,
    Expression,
    Function,
    Iterated,
    Name,
    Negative,
    Number,
    OverDivisors,
    Product,
    Sum,
    Unknown,
)
from gf.problems.traversal import children, walk
from gf.record import record
from gf.syntax.trees.calls.bodies import Calls

_EVERYWHERE = ("sqrt", "exp", "sin", "cos", "sinh", "cosh", "tanh", "arctan", "arcsinh")
_POSITIVE = ("factorial", "double_factorial", "exp", "Catalan", "Bell", "prime", "totient", "sigma", "tau")
_MOST_PEELED, _HIGHEST_POWER, _MOST_BASES = 2, 64, 64
_EARLIEST_ZERO = -4096
_ONE, _TINY = fmpq(1), fmpq(1, 10**6)


@record
class Numbers:
    """For expressions in numbers and indices. `constant` evaluates one in which no index moves."""

    ranges: Ranges
    calls: Calls
    constant: Callable[[Expression], Polynomial]

    def require(self, node: Expression, is_divisor: bool = False) -> None:
        """Raises Undefined unless the number exists. A divisor may have the factorial of a negative integer."""
        if self.ranges.is_fixed(node):
            self.constant(node)
        elif not self._exists(node, is_divisor):
            raise Undefined

    def _exists(self, node: Expression, is_divisor: bool) -> bool:
        match node:
            case Negative() | Product():
                for part in children(node):
                    self.require(part, is_divisor)
                return True
            case Binary("/", top, bottom):
                self.require(top)
                self.require(bottom, True)
                return self.is_never_zero(bottom)
            case Binary("^", base, Number(power)):
                self.require(base, is_divisor and power > 0)
                return True
            case Iterated(_, _, None, _) | Iterated(_, _, _, None):
                return False
            case Iterated(_, _, first, last, _) if first and last:
                self.require(Sum((first, last)))
                return self._for_each(
                    node, lambda inner: inner._holds(node.body, is_divisor and node.kind == "Product")
                )
            case OverDivisors(_, _, number, body):
                self.require(number)
                return self._is_positive(number) and self._for_each(node, lambda inner: inner._holds(body, False))
        for part in children(node):
            self.require(part)
        match node:
            case Binary("^", base, exponent):
                return base == exponent or self.is_nonnegative(exponent) or self.is_never_zero(base)
            case Function("mod" | "log", (*_, last)):
                return self.is_never_zero(last)
            case Function(name, arguments) if name in NAMES:
                if (least := least_argument(name)) is None or name == "factorial" and is_divisor:
                    return True
                lifted = arguments if least >= 0 else [Sum((argument, Number(-least))) for argument in arguments]
                return all(map(self._is_positive if least > 0 else self.is_nonnegative, lifted))
            case Function(name):
                return name in _EVERYWHERE
            case Unknown(name, _, arguments) if name in self.calls.explicit:
                return not (own := self.calls.body(node)).is_bound and self._holds(own.at(arguments), False)
        return isinstance(node, Name | Sum)

    def _holds(self, node: Expression, is_divisor: bool) -> bool:
        try:
            self.require(node, is_divisor)
        except (Undefined, ZeroDivisionError):
            return False
        return True

    def is_never_zero(self, node: Expression) -> bool:
        """Of a number that exists."""
        if self.ranges.is_fixed(node):
            return bool(self.constant(node))
        match node:
            case Negative(base) | Function("abs" | "sqrt" | "Fibonacci", (base,)):
                return self.is_never_zero(base)
            case Binary("^", base, exponent):
                return base == exponent or self.is_never_zero(base)
            case Binary("/", top, bottom):
                return self.is_never_zero(top) and self._holds(bottom, False)
            case Product(factors):
                return all(map(self.is_never_zero, factors))
            case Function("gcd", arguments):
                return any(map(self.is_never_zero, arguments))
            case Function("floor", (Binary("/", top, bottom),)) if self._is_positive(bottom):
                return self.is_nonnegative(_difference(top, bottom))
            case Function("log", (operand,)):
                return self.is_never_zero(_difference(operand, Number(1)))
            case Function("binomial", (top, bottom)) if self.is_nonnegative(bottom):
                is_fraction = self.ranges.is_fixed(top) and (self.constant(top).number() or _ONE).q > 1
                is_falling = self.ranges.of(bottom).is_whole and (is_fraction or self._is_positive(Negative(top)))
                return is_falling or self.is_nonnegative(_difference(top, bottom))
            case Function(name) if name in (*_POSITIVE, "Lucas"):
                return True
            case Iterated("Product") | OverDivisors("Product"):
                return self._for_each(node, lambda inner: inner.is_never_zero(node.body))
            case Iterated(_, _, first, last) if not (first and last and self._has_terms(first, last)):
                return False
            case Iterated() | OverDivisors():
                return self._for_each(node, lambda inner: inner._is_positive(node.body))
            case Unknown(name, _, arguments) if name in self.calls.explicit:
                return self.is_never_zero(self.calls.body(node).at(arguments))
            case Sum((Binary("^", Number(base), high), Negative(Binary("^", Number(same), low)))) if base == same > 1:
                return self.is_never_zero(_difference(high, low))
            case Sum(terms) if all(map(self.is_nonnegative, terms)) and any(map(self.is_never_zero, terms)):
                return True
        value = self.ranges.of(node)
        if any(side.low is not None and self._stays_nonnegative(side.low - _TINY) for side in (value, -value)):
            return True
        return self._misses_zero(node)

    def is_nonnegative(self, node: Expression) -> bool:
        if self.ranges.is_fixed(node):
            return not (value := self.constant(node)) or value.is_positive()
        if self._stays_nonnegative(self.ranges.of(node).low):
            return True
        match node:
            case Binary("^", base, exponent):
                is_square = isinstance(exponent, Number) and exponent.value % 2 == 0 and self._is_real(base)
                return is_square or self.is_nonnegative(base) and self._is_real(exponent)
            case Function("binomial", (top, bottom)):
                is_whole = self.ranges.of(top).is_whole
                return self.is_nonnegative(top) and (is_whole or self.is_nonnegative(_difference(top, bottom)))
            case Function("exp", (operand,)):
                return self._is_real(operand)
            case Sum() | Product() | Binary() | Function("floor" | "ceiling" | "Fibonacci" | "sqrt"):
                return all(map(self.is_nonnegative, children(node)))
            case Function("mod", (_, modulus)):
                return self.is_nonnegative(modulus)
            case Function(name):
                return name in (*_POSITIVE, "gcd", "Stirling2")
            case Iterated() | OverDivisors():
                return self._for_each(node, lambda inner: inner.is_nonnegative(node.body))
        return False

    def _is_positive(self, node: Expression) -> bool:
        return self.is_nonnegative(node) and self.is_never_zero(node)

    def _is_real(self, node: Expression) -> bool:
        return self.ranges.of(node).low is not None or self.is_nonnegative(node)

    def _has_terms(self, first: Expression, last: Expression) -> bool:
        return self.ranges.of(first).is_whole and self.is_nonnegative(_difference(last, first))

    def _stays_nonnegative(self, value: object) -> bool:
        return is_nonnegative(value) or self.ranges.stays_nonnegative(value)

    def _for_each(self, node: Iterated | OverDivisors, holds: Callable[[Numbers], bool]) -> bool:
        """Whether something holds of each term. The first few may be taken one by one."""
        ends = (node.first, node.last) if isinstance(node, Iterated) else (Number(1), node.number)
        first, last = (self.ranges.of(end) if end else Range(None, None) for end in ends)
        if first.low is None:
            moving = {**self.ranges.moving, node.index: Range(None, None)}
            return holds(replace(self, ranges=replace(self.ranges, moving=moving)))
        for start in (first.low + peeled for peeled in range(1 + _MOST_PEELED * first.is_whole)):
            rest, _ = self.ranges.running(node.index, start, None if last.high is None else last.high - start)
            if holds(replace(self, ranges=rest)):
                return True
            if not holds(replace(self, ranges=self.ranges.bound(node.index, start))):
                break
        return False

    def _misses_zero(self, node: Expression) -> bool:
        """By a congruence, as for 2*n - 2*k - 1, or by the zeros of a function of one index, as for 3^k - 2^k."""
        names = sorted(self.ranges.free(node) & self.ranges.moving.keys())
        if len(names) > 1:
            free = {name: Range(own, own) for name, own in zip(names, RING.gens())}
            if len(free) < len(names) or any(isinstance(p, Function) and p.name == "abs" for p in walk(node)):
                return False  # The indices may be negative, though ranges take their variables not to be.
            if not (value := replace(self.ranges, moving=free).of(node)).is_whole:
                return False
            step = reduce(lambda a, b: a.gcd(b), (c.p for powers, c in value.floor.terms() if any(powers)), fmpq().p)
            return bool(step and value.floor[(0,) * RING.nvars()].p % step)
        low = self.ranges.moving[names[0]].low
        if low is None or not is_nonnegative(low - (start := (ZERO + low)[(0,) * RING.nvars()])):
            return False
        found = (function := self._exponential_sum(node)) and zeros(function, int(start.ceil()))
        return isinstance(found, list) and all(zero.q > 1 for zero in found)

    def zeros_in(self, tree: Expression) -> Iterator[int]:
        """Values of an index at which a number in the tree, such as k - 2500, is 0. Only a search uses them."""
        for node in (node for node in walk(tree) if isinstance(node, Sum)):
            names = self.ranges.free(node) - self.ranges.fixed.keys()
            if len(names) == 1 and self.calls.formula.variable not in names:
                alone = replace(self, ranges=replace(self.ranges, moving=dict.fromkeys(names, Range(None, None))))
                found = (function := alone._exponential_sum(node)) and zeros(function, _EARLIEST_ZERO)
                yield from (int(zero.p) for zero in found or () if zero.q == 1)

    def _exponential_sum(self, node: Expression) -> ExponentialSum | None:
        if self.ranges.is_fixed(node):
            return None if (value := self.constant(node).number()) is None else {_ONE: fmpq_poly([value])}
        if not isinstance(node, Name | Negative | Sum | Product | Binary):
            return None
        inner: list = [self._exponential_sum(part) for part in children(node)]
        if None in inner:
            return None
        match node:
            case Name():
                return {_ONE: fmpq_poly([0, 1])}
            case Negative():
                return {base: -polynomial for base, polynomial in inner[0].items()}
            case Sum():
                return _collected(term for function in inner for term in function.items())
            case Product():
                return _multiplied(inner)
            case Binary("/", _, bottom) if self.ranges.is_fixed(bottom):
                return {base: polynomial / inner[1][_ONE][0] for base, polynomial in inner[0].items()}
            case Binary("^", _, Number(power)) if power <= _HIGHEST_POWER:
                return _multiplied(inner[:1] * power)
            case Binary("^", base, _) if self.ranges.is_fixed(base) and [*inner[1]] == [_ONE]:
                number, line = inner[0][_ONE][0], inner[1][_ONE]
                if number and line.degree() < 2 and line.denom() == 1 and line.numer().height_bits() < 10:
                    return {number ** int(line[1].p): fmpq_poly([number ** int(line[0].p)])}
        return None


def _difference(left: Expression, right: Expression) -> Expression:
    return Sum((left, Negative(right)))


def _collected(terms: Iterator[tuple[fmpq, fmpq_poly]]) -> ExponentialSum:
    total: dict[fmpq, fmpq_poly] = {}
    for base, polynomial in terms:
        total[base] = total.get(base, 0) + polynomial
    return total


def _multiplied(factors: list[ExponentialSum]) -> ExponentialSum | None:
    total: ExponentialSum = {_ONE: fmpq_poly([1])}
    for factor in factors:
        total = _collected((a * b, p * q) for (a, p), (b, q) in product(total.items(), factor.items()))
        if len(total) > _MOST_BASES or any(polynomial.degree() > _HIGHEST_POWER for polynomial in total.values()):
            return None
    return total
