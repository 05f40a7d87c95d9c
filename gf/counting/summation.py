"""When the children in a range can be summed without visiting them.

Split the range into residue classes, and cut each class wherever a comparison, `min`, `max`, `abs` or the top of a
binomial coefficient changes sign. On each piece, a *run*, the guard is constant, the children lie evenly on a line, and
the multiplicity m(t) is annihilated by (E - r_0)...(E - r_{d-1}), where E is the shift and each ratio r is a positive
integer: 1 repeated for a polynomial. With u_0 = m and u_{l+1} = (E - r_l) u_l, the *state* u moves along the line by

    u_l(t + 1) = r_l u_l(t) + u_{l+1}(t).

This is linear, so all runs on a line share one sweep: each adds its state where it starts and subtracts it after its
end. For ratios of 1 these are repeated prefix sums. The functions on states take integers and NumPy arrays alike.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import factorial, lcm
from typing import Any

from gf.problems.expression import (
    Binary,
    Call,
    Comparison,
    Condition,
    Expression,
    Junction,
    Name,
    Negative,
    Not,
    Number,
    Product,
    Sum,
)
from gf.problems.rule import Child
from gf.problems.traversal import names_in
from gf.record import record
from gf.syntax.trees.arithmetic import constant_value

_LONGEST_PERIOD = 120
_HIGHEST_ORDER = 24
_MOST_CUTS = 40
_ONE = Fraction(1)


@record
class Summation:
    """How to split one range into runs."""

    step: int  # The period. It is negative where the ratios are integers only on the way down.
    cuts: tuple[Expression, ...]  # Each is affine on the pieces that the earlier ones leave, and is cut at >= 0.
    ratios: tuple[int, ...]

    @property
    def polynomial(self) -> bool:
        return self.ratios[-1] == 1

    @property
    def short(self) -> int:
        """A run of this many children or fewer is visited child by child."""
        return len(self.ratios) + 6


def plan_summation(variable: str, child: Child, guards: Sequence[Condition]) -> Summation | None:
    """The way to sum a child over `variable`, or None where its children have to be visited."""
    analysis = _FormFinder(variable)
    try:
        period = lcm(*map(analysis.condition, guards), *(analysis.affine(a).period for a in child.arguments))
        form = analysis.form(child.multiplicity)
        period = _ExponentialPolynomial({}, lcm(period, form.period)).period
    except _Irregular:
        return None
    for step in (period, -period):
        ratios = sorted(ratio**step for ratio, degree in form.degrees.items() for _ in range(degree + 1))
        if all(ratio.denominator == 1 for ratio in ratios) and len(analysis.cuts) <= _MOST_CUTS:
            return Summation(step, tuple(analysis.cuts), tuple(map(int, ratios)))
    return None


def state_at_start(values: Sequence[Any], ratios: Sequence[int]) -> list[Any]:
    """The state at the first of `len(ratios)` consecutive multiplicities.

    >>> state_at_start([0, 1, 4], [1, 1, 1])
    [0, 1, 2]
    """
    state = []
    for ratio in ratios:
        state.append(values[0])
        values = [after - ratio * before for before, after in zip(values, values[1:])]
    return state


def state_after_end(values: Sequence[Any], ratios: Sequence[int]) -> list[Any]:
    """The state one step beyond the last of `len(ratios)` consecutive multiplicities."""
    state = state_at_start(values, ratios)
    for _ in ratios:
        state = advanced(state, ratios)
    return state


def advanced(state: Sequence[Any], ratios: Sequence[int]) -> list[Any]:
    return [ratio * value + following for ratio, value, following in zip(ratios, state, [*state[1:], 0])]


def polynomial_total(first: Sequence[Any], length: Any) -> Any:
    """The sum of `length` values of the polynomial that starts with `first`, by Newton's forward differences."""
    total, binomial = 0, 1
    for order, difference in enumerate(state_at_start(first, [1] * len(first))):
        binomial = binomial * (length - order) // (order + 1)
        total = total + difference * binomial
    return total


def surely_non_negative(first: Sequence[Any], last: Sequence[Any], summation: Summation) -> Any:
    """Whether the two ends of a run prove that no multiplicity between them is negative."""

    def rises(values: Sequence[Any]) -> Any:
        result = True
        for value in state_at_start(values, summation.ratios):
            result = result & (value >= 0)
        return result

    if not summation.polynomial:
        return rises(first)
    if len(first) <= 2:
        return (first[0] >= 0) & (last[-1] >= 0)
    return rises(first) | rises(last[::-1])


class _Irregular(Exception):
    pass


@dataclass(frozen=True)
class _ExponentialPolynomial:
    """On each run, a sum of terms p(i) ratio^i, with the degree of p for each ratio."""

    degrees: dict[Fraction, int]
    period: int = 1

    def __post_init__(self) -> None:
        if self.period > _LONGEST_PERIOD or sum(degree + 1 for degree in self.degrees.values()) > _HIGHEST_ORDER:
            raise _Irregular

    @property
    def degree(self) -> int:
        if set(self.degrees) != {_ONE}:
            raise _Irregular
        return self.degrees[_ONE]


def _added(forms: Sequence[_ExponentialPolynomial]) -> _ExponentialPolynomial:
    degrees: dict[Fraction, int] = {}
    for form in forms:
        for ratio, degree in form.degrees.items():
            degrees[ratio] = max(degrees.get(ratio, 0), degree)
    return _ExponentialPolynomial(degrees, lcm(*(form.period for form in forms)))


def _multiplied(forms: Sequence[_ExponentialPolynomial]) -> _ExponentialPolynomial:
    result = _ExponentialPolynomial({_ONE: 0})
    for form in forms:
        period = lcm(result.period, form.period)
        result = _added(
            [
                _ExponentialPolynomial({r * s: d + e}, period)
                for r, d in result.degrees.items()
                for s, e in form.degrees.items()
            ]
        )
    return result


def _constant(expression: Expression, least: int, most: int) -> int:
    if names_in(expression) or not least <= (value := constant_value(expression)) <= most:
        raise _Irregular
    return value


class _FormFinder:
    """The forms of expressions in one variable. It gathers the cuts, inner ones first."""

    def __init__(self, variable: str) -> None:
        self.variable = variable
        self.cuts: list[Expression] = []

    def form(self, expression: Expression) -> _ExponentialPolynomial:
        if self.variable not in names_in(expression):
            return _ExponentialPolynomial({_ONE: 0})
        match expression:
            case Name():
                return _ExponentialPolynomial({_ONE: 1})
            case Negative(operand):
                return self.form(operand)
            case Sum(terms):
                return _added([self.form(term) for term in terms])
            case Product(factors):
                return _multiplied([self.form(factor) for factor in factors])
            case Binary("^", base, exponent) if not names_in(exponent):
                return _multiplied([self.form(base)] * _constant(exponent, 1, _HIGHEST_ORDER))
            case Binary("^", base, exponent):
                if not (value := _constant(base, -(2**32), 2**32)):
                    raise _Irregular
                return _ExponentialPolynomial({Fraction(abs(value)) ** self.slope(exponent): 0}, 2 if value < 0 else 1)
            case Binary("//" | "%" as operator, left, right):
                # A polynomial of degree d with integer values has the period c d! modulo c.
                inner = self.form(left)
                period = inner.period * _constant(right, 1, _LONGEST_PERIOD) * factorial(inner.degree)
                return _ExponentialPolynomial({_ONE: inner.degree if operator == "//" else 0}, period)
            case Call("binomial", (top, bottom)):
                inner = self.affine(top)
                self.cut(top, inner)
                return _ExponentialPolynomial({_ONE: inner.degree * _constant(bottom, 0, _HIGHEST_ORDER)}, inner.period)
            case Call("abs", (operand,)):
                self.cut(operand, inner := self.affine(operand))
                return inner
            case Call("min" | "max", operands) if len(operands) <= _MOST_CUTS:
                inner = _added([self.affine(operand) for operand in operands])
                for first, second in combinations(operands, 2):
                    self.cut(Sum((first, Negative(second))), inner)
                return inner
        raise _Irregular

    def affine(self, expression: Expression) -> _ExponentialPolynomial:
        if (form := self.form(expression)).degree > 1:
            raise _Irregular
        return form

    def cut(self, expression: Expression, form: _ExponentialPolynomial) -> None:
        if form.degree and expression not in self.cuts:
            self.cuts.append(expression)

    def slope(self, expression: Expression) -> int:
        """The small constant s for which the expression is s times the variable, plus something without it."""
        if self.variable not in names_in(expression):
            return 0
        match expression:
            case Name():
                slope = 1
            case Negative(operand):
                slope = -self.slope(operand)
            case Sum(terms):
                slope = sum(map(self.slope, terms))
            case Product(factors) if sum(bool(names_in(factor)) for factor in factors) == 1:
                slope = 1
                for factor in factors:
                    slope *= self.slope(factor) if names_in(factor) else constant_value(factor)
            case _:
                raise _Irregular
        if abs(slope) > _LONGEST_PERIOD:
            raise _Irregular
        return slope

    def condition(self, condition: Condition) -> int:
        """The period of a guard."""
        match condition:
            case Not(operand):
                return self.condition(operand)
            case Junction(_, operands):
                return lcm(*map(self.condition, operands))
            case Comparison(sign, left, right):
                form = self.affine(difference := Sum((left, Negative(right))))
                if sign not in (">", "<="):
                    self.cut(difference, form)
                if sign not in ("<", ">="):
                    self.cut(Sum((difference, Negative(Number(1)))), form)
                return form.period
