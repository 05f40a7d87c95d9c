"""The expressions and conditions of a rule, evaluated for all labels at once.

An evaluation splits a case into disjoint cases that cover it, and gives a weight or a truth value on each. min, max,
abs and comparisons split along hyperplanes. A quotient e // m is a new variable q, with one case e = m q + r for each
residue r. Where an affine value is needed and the weight is not affine, a bounded variable is taken value by value;
failing that, the value is left free and the case is marked with a flaw.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import product
from math import gcd, lcm
from typing import TypeVar

from gf.errors import Location, OutOfReach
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
    Product,
    Sum,
)
from gf.problems.traversal import names_in
from gf.record import record
from gf.syntax.printing.text import condition_text, expression_text
from gf.syntax.trees.arithmetic import constant_value
from kernel.derivation.effort import MOST_CASES, spend
from kernel.derivation.forms import Form, minus, negation, shifted, support, times, variable
from kernel.derivation.polyhedra import Region, is_empty, narrowest, region_of, zero
from kernel.derivation.signs import sign_regions
from kernel.derivation.weights import Weight, content, number

Value = TypeVar("Value")


@record
class Case:
    """Some integer points, in the first `width` variables."""

    region: Region
    width: int
    flaw: str | None = None

    def where(self, *forms: Form) -> list[Case]:
        """The part where these forms are at least 0, unless it is empty."""
        region = region_of(self.region + forms)
        return [] if is_empty(region) else [replace(self, region=region)]

    def widened(self) -> tuple[Case, Form]:
        """The case with one more variable, and that variable."""
        return replace(self, width=self.width + 1), variable(self.width + 1)

    def residues(self, form: Form, modulus: int) -> Iterator[tuple[Case, tuple[Form, int]]]:
        """Quotient and remainder, as Python rounds them."""
        if all(entry % modulus == 0 for entry in form[1:]):
            yield self, (tuple(entry // modulus for entry in form), form[0] % modulus)
            return
        wider, quotient = self.widened()
        for remainder in range(0, modulus, 1 if modulus > 0 else -1):
            for case in wider.where(*zero(minus(form, shifted(times(quotient, modulus), remainder)))):
                yield case, (quotient, remainder)


Cases = list[tuple[Case, Value]]


@dataclass
class PiecewiseEvaluator:
    """`faults` collects the cases in which an evaluation fails, with the cause."""

    names: Mapping[str, Form]
    location: Location | None
    faults: Cases[str] = field(default_factory=list)

    def weight(self, expression: Expression, case: Case) -> Cases[Weight]:
        spend(1)
        if not names_in(expression):
            return [(case, Weight.of(constant_value(expression, self.location)))]
        match expression:
            case Name(name):
                return [(case, Weight.of(self.names[name]))]
            case Negative(operand):
                return [(part, -value) for part, value in self.weight(operand, case)]
            case Sum(terms):
                return [(part, Weight.total(values)) for part, values in each(self.weight, terms, case)]
            case Product(factors):
                return [(part, _product(values)) for part, values in each(self.weight, factors, case)]
            case Binary("^", base, exponent):
                operands = each(self.weight, (base, exponent), case)
                return [found for part, pair in operands for found in self._power(pair[0], pair[1], part, expression)]
            case Binary("//" | "%", left, right):
                operands = each(self.weight, (left, right), case)
                return [
                    found for part, pair in operands for found in self._division(pair[0], pair[1], part, expression)
                ]
            case Call("binomial", arguments):
                return [
                    found
                    for part, pair in each(self.form, arguments, case)
                    for found in _binomial(pair[0], pair[1], part)
                ]
            case Call(function, arguments):
                choices = each(self.weight, arguments, case)
                return [found for part, values in choices for found in _extreme(function, values, part, expression)]
        raise OutOfReach(f"{expression_text(expression)} is not integer arithmetic")

    def form(self, expression: Expression, case: Case) -> Cases[Form]:
        values = self.weight(expression, case)
        return [found for part, value in values for found in _affine(value, part, expression)]

    def truth(self, condition: Condition | None, case: Case) -> Cases[bool]:
        """`and` and `or` stop at the first operand that settles them."""
        match condition:
            case None:
                return [(case, True)]
            case Not(operand):
                return [(part, not holds) for part, holds in self.truth(operand, case)]
            case Junction(word, operands):
                settling = word == "or"
                settled, undecided = [], [case]
                for operand in operands:
                    found = [pair for part in undecided for pair in self.truth(operand, part)]
                    settled += [pair for pair in found if pair[1] == settling]
                    undecided = [part for part, holds in found if holds != settling]
                return settled + [(part, not settling) for part in undecided]
            case Comparison(sign, left, right):
                return [
                    found
                    for part, (first, second) in each(self.weight, (left, right), case)
                    for found in _holds(sign, first - second, part, condition)
                ]

    def _power(self, base: Weight, exponent: Weight, case: Case, whole: Expression) -> Iterator[tuple[Case, Weight]]:
        if (order := exponent.constant()) is not None and order >= 0 and base.constant() is None:
            yield case, base ** int(order)
        elif (value := base.constant()) is not None:
            for part, form in _affine(exponent, case, whole):
                yield from self._exponential(int(value), form, part, whole)
        elif (parts := _pinned([base, exponent], case)) is not None:
            for part, pair in parts:
                yield from self._power(pair[0], pair[1], part, whole)
        else:
            for part, form in _affine(exponent, case, whole):
                self.faults += [(below, "an exponent is never negative") for below in part.where(negation(form))]
            yield _left_free(case, f"{expression_text(whole)} is neither a polynomial nor a power of a number")

    def _exponential(self, base: int, exponent: Form, case: Case, whole: Expression) -> Iterator[tuple[Case, Weight]]:
        parts = [case]
        if abs(base) != 1:
            self.faults += [(part, "an exponent is never negative") for part in case.where(negation(exponent))]
            parts = case.where(exponent)
        for part in parts:
            if base == 0:
                yield from (
                    (side, Weight.of(int(holds))) for side, holds in _holds("==", Weight.of(exponent), part, whole)
                )
            elif base > 0:
                yield part, Weight.power(number(base), exponent)
            else:
                size = Weight.power(number(-base), exponent)
                yield from ((side, -size if odd else size) for side, (_, odd) in part.residues(exponent, 2))

    def _division(self, top: Weight, bottom: Weight, case: Case, whole: Binary) -> Iterator[tuple[Case, Weight]]:
        divisor = bottom.constant()
        if divisor == 0:
            self.faults.append((case, "a divisor is never 0"))
        elif divisor is not None and (results := _divided(top, int(divisor), case)) is not None:
            yield from ((part, pair[whole.operator == "%"]) for part, pair in results)
        elif (parts := _pinned([top] if divisor else [bottom], case, [top, bottom])) is not None:
            for part, pair in parts:
                yield from self._division(pair[0], pair[1], part, whole)
        else:
            if divisor is None:
                for part, form in _affine(bottom, case, whole):
                    self.faults += [(side, "a divisor is never 0") for side in part.where(*zero(form))]
            yield _left_free(case, f"sums over {expression_text(whole)} have no closed form")


def each(
    evaluate: Callable[[Expression, Case], Cases[Value]], expressions: Sequence[Expression], case: Case
) -> Cases[list[Value]]:
    """The values of several expressions, on cases common to them all."""
    results: Cases[list[Value]] = [(case, [])]
    for position, expression in enumerate(expressions):
        spend(len(results) * (1 + position // 100))
        results = [(part, [*done, value]) for whole, done in results for part, value in evaluate(expression, whole)]
    return results


def _product(factors: Sequence[Weight]) -> Weight:
    result = factors[0]
    for factor in factors[1:]:
        result *= factor
    return result


def _left_free(case: Case, flaw: str) -> tuple[Case, Weight]:
    wider, value = case.widened()
    return replace(wider, flaw=case.flaw or flaw), Weight.of(value)


def _pinned(weights: list[Weight], case: Case, wanted: list[Weight] | None = None) -> Cases[list[Weight]] | None:
    """The weights `wanted` at each value of a bounded variable of `weights`."""
    choice = narrowest(case.region, sorted({index for weight in weights for index in weight.variables()}))
    if choice is None:
        return None
    index, values = choice
    return [
        (part, [weight.at({index: (value,)}) for weight in wanted or weights])
        for value in values
        for part in case.where(*zero(variable(index, 1, -value)))
    ]


def _affine(value: Weight, case: Case, whole: Expression | Comparison) -> Cases[Form]:
    if (affine := value.affine()) is not None:
        return [(part, quotient) for part, (quotient, remainder) in case.residues(*affine) if remainder == 0]
    if (parts := _pinned([value], case)) is not None:
        return [found for part, (pinned,) in parts for found in _affine(pinned, part, whole)]
    text = condition_text(whole) if isinstance(whole, Comparison) else expression_text(whole)
    case, free = _left_free(case, f"{text} is not linear, so the sums have no closed form")
    return _affine(free, case, whole)


def _at_least_zero(value: Weight, case: Case, whole: Expression | Comparison) -> Cases[bool]:
    if value.affine() is None and (sides := sign_regions(value, case.region)) is not None:
        return [(part, holds) for forms, holds in sides for part in case.where(*forms)]
    return [
        (side, holds)
        for part, form in _affine(value, case, whole)
        for test, holds in ((negation(form), False), (form, True))
        for side in part.where(test)
    ]


def _holds(sign: str, difference: Weight, case: Case, whole: Expression | Comparison) -> Cases[bool]:
    """Whether `difference sign 0`."""
    if sign in ("<=", ">"):
        return [(part, holds == (sign == "<=")) for part, holds in _at_least_zero(-difference, case, whole)]
    sides = _at_least_zero(difference, case, whole)
    if sign in ("<", ">="):
        return [(part, holds == (sign == ">=")) for part, holds in sides]
    zeros = [
        found
        for part, holds in sides
        for found in (_holds("<=", difference, part, whole) if holds else [(part, False)])
    ]
    return [(part, holds == (sign == "==")) for part, holds in zeros]


def _extreme(function: str, values: list[Weight], case: Case, whole: Expression) -> Cases[Weight]:
    best = [(case, values[0])]
    for rival in [-values[0]] if function == "abs" else values[1:]:
        best = [
            (side, old if stays else rival)
            for part, old in best
            for side, stays in _at_least_zero(rival - old if function == "min" else old - rival, part, whole)
        ]
    return best


def _binomial(top: Form, bottom: Form, case: Case) -> Cases[Weight]:
    rest = minus(top, bottom)
    outside = case.where(negation(bottom)) + case.where(bottom, negation(rest))
    inside = [(part, Weight.binomial(top, bottom)) for part in case.where(bottom, rest)]
    return inside + [(part, Weight.of(0)) for part in outside]


def _divided(top: Weight, divisor: int, case: Case) -> Cases[tuple[Weight, Weight]] | None:
    """Quotient and remainder, where the remainder is affine or periodic."""
    affine = top.affine()
    if affine is not None and affine[1] == 1:
        form = affine[0]
        if abs(divisor) <= MOST_CASES:
            return [(part, (Weight.of(q), Weight.of(r))) for part, (q, r) in case.residues(form, divisor)]
        wider, quotient = case.widened()
        rest = minus(form, times(quotient, divisor))
        size = times(rest, 1 if divisor > 0 else -1)
        parts = wider.where(size, minus((abs(divisor) - 1,), size))
        return [(part, (Weight.of(quotient), Weight.of(rest))) for part in parts]
    variables, period = top.variables(), _period(top, abs(divisor))
    if period is None or period ** len(variables) > 8 * MOST_CASES:
        return None
    remainders = {}
    for point in product(range(period), repeat=len(variables)):
        value = top.at({index: (entry,) for index, entry in zip(variables, point)}).constant()
        assert value is not None
        if gcd(value.denominator, divisor) == 1:  # Elsewhere the value is no integer, so no label lies there.
            remainders[point] = value.numerator * pow(value.denominator, -1, divisor) % divisor
    points: Cases[tuple[int, ...]] = [(case, ())]
    if len(set(remainders.values())) == 1:
        points = [(case, min(remainders))]
    else:
        for index in variables:
            points = [
                (part, (*done, r)) for old, done in points for part, (_, r) in old.residues(variable(index), period)
            ]
    found = [(part, Weight.of(remainders[point])) for part, point in points if point in remainders]
    return [(part, ((top - rest) * Weight.of(Fraction(1, divisor)), rest)) for part, rest in found]


def _period(value: Weight, modulus: int) -> int | None:
    """A period of the value modulo `modulus`, in each variable. The bases must be units."""
    if value.binomial_variables() or modulus > MOST_CASES:
        return None
    denominator = lcm(*(int(content(factor.numerator).q) for factor in value.terms.values()))
    precision = modulus * gcd(denominator, modulus ** denominator.bit_length())
    primes = [base[0][1] for powers, _ in value.terms for base, exponent in powers if support(exponent)]
    if precision > MOST_CASES or any(gcd(prime, modulus) > 1 for prime in primes):
        return None
    orders = (next(n for n in range(1, precision + 1) if pow(p, n, precision) == 1 % precision) for p in primes)
    constant = all(factor.numerator.is_constant() for factor in value.terms.values())
    return lcm(1 if constant else precision, *orders)
