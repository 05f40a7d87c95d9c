"""A line a(n) ~ f(n), held against the proved asymptotic form of the definition.

On each class of n, both are brought to C exp(sum of c n^p log(n)^q) (1 + o(1)), by Stirling's formula and by keeping
the largest part of each sum. Their ratio tends to 1 exactly when the C and all the c are equal. These are compared in
ball arithmetic: to DIGITS digits, or to the digits that the line gives.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from math import lcm

from flint import arb

from asymptotics.balls import to_ball, working_precision
from asymptotics.form import AsymptoticForm
from gf.errors import InputError, OutOfReach
from gf.problems.expression import Binary, Expression, Function, Name, Negative, Product, Sum
from gf.problems.terms import Terms
from gf.problems.traversal import names_in
from gf.record import record
from gf.syntax.trees.cases import linear_form
from gfkit.api.audits.reals import BITS, Real, read_real

DIGITS = 30
_CLASSES = 12  # A line may depend on n modulo a divisor of this.

Order = tuple[Fraction, Fraction]  # n^p log(n)^q. The order (0, 1/2) stands for log(log(n)), which lies there by size.
_LOG, _LOG_LOG = (Fraction(0), Fraction(1)), (Fraction(0), Fraction(1, 2))
_N, _N_LOG = (Fraction(1), Fraction(0)), (Fraction(1), Fraction(1))
_PARTS = {_N_LOG: "power of n^n", _N: "growth rate", _LOG: "power of n", _LOG_LOG: "power of log(n)"}


@dataclass(frozen=True)
class Scale:
    constant: arb
    logarithm: dict[Order, arb] = field(default_factory=dict)

    def __mul__(self, other: Scale) -> Scale:
        orders = {*self.logarithm, *other.logarithm}
        sums = {order: self.logarithm.get(order, 0) + other.logarithm.get(order, 0) for order in orders}
        return Scale(self.constant * other.constant, sums)

    def __pow__(self, power: arb | int) -> Scale:
        return Scale(self.constant**power, {order: c * power for order, c in self.logarithm.items()})

    def leading(self, tolerance: float = 0) -> Order | None:
        """The largest order whose coefficient is not 0."""
        return max((order for order, c in self.logarithm.items() if abs(c) > tolerance), default=None)

    def __add__(self, other: Scale) -> Scale:
        if self.constant.is_zero() or other.constant.is_zero():
            return other if self.constant.is_zero() else self
        if order := (ratio := Scale(arb(1), self.logarithm) * Scale(arb(1), other.logarithm) ** -1).leading():
            return self if ratio.logarithm[order] > 0 else other
        if (total := self.constant + other.constant).contains(0) and (self.logarithm or not total.is_zero()):
            raise OutOfReach("its largest parts cancel")
        return Scale(total, self.logarithm)


@dataclass(frozen=True)
class Growth(Real):
    """a(n + shift) ~ tree."""

    shift: int = 0

    def scale(self, node: Expression, residue: int) -> Scale:
        if "n" not in names_in(node):
            return Scale(self.value(node))
        match node:
            case Name():
                return Scale(arb(1), {_LOG: arb(1)})
            case Negative(operand):
                return Scale(arb(-1)) * self.scale(operand, residue)
            case Sum(parts):
                return reduce(Scale.__add__, (self.scale(part, residue) for part in parts))
            case Product(parts):
                return reduce(Scale.__mul__, (self.scale(part, residue) for part in parts))
            case Binary("/", left, right):
                return self.scale(left, residue) * self.scale(right, residue) ** -1
            case Binary(_, base, exponent) if "n" not in names_in(exponent):
                return self.scale(base, residue) ** self.value(exponent)
            case Binary(_, base, exponent):
                return self._power(base, exponent, residue)
            case Function("sqrt", (argument,)):
                return self.scale(argument, residue) ** (arb(1) / 2)
            case Function("exp", (argument,)):
                return _exponential(self._polynomial(argument), Scale(arb(1).exp()))
            case Function("log", (argument,)) if (inner := self.scale(argument, residue)).leading() == _LOG:
                return Scale(inner.logarithm[_LOG], {_LOG_LOG: arb(1)})
            case Function("factorial" | "Gamma" as name, (argument,)):
                slope, constant = self._linear(argument)
                return _factorial(slope, constant - (name == "Gamma"))
            case Function("sin" | "cos", (argument,)) if (
                self._linear(argument)[0] * _CLASSES / 2 / arb.pi()
            ).contains_integer():
                return Scale(self.value(node, residue))
        raise OutOfReach("it has a function whose growth is not known here")

    def _power(self, base: Expression, exponent: Expression, residue: int) -> Scale:
        powers = self._polynomial(exponent)
        if "n" not in names_in(base):
            if (number := self.value(base)) > 0:
                return _exponential(powers, Scale(number))
            if (form := linear_form(exponent)) and all(value.denominator == 1 for value in form.values()):
                sign = (-1) ** int((form.get("n", 0) * residue + form.get("", 0)) % 2)
                return Scale(arb(sign)) * _exponential(powers, Scale(-number))
            raise OutOfReach("it has a power of a negative number")
        (slope, constant), (rate, _) = self._linear(base), self._linear(exponent)
        return _exponential(powers, Scale(slope, {_LOG: arb(1)})) * Scale((rate * constant / slope).exp())

    def _linear(self, node: Expression) -> tuple[arb, arb]:
        if not (powers := self._polynomial(node)).keys() <= {0, 1}:
            raise OutOfReach("an argument is not linear in n")
        return powers.get(Fraction(1), arb(0)), powers.get(Fraction(0), arb(0))

    def _polynomial(self, node: Expression) -> dict[Fraction, arb]:
        """Exactly, as a sum of terms c n^p."""
        if "n" not in names_in(node):
            return {Fraction(0): self.value(node)}
        match node:
            case Name():
                return {Fraction(1): arb(1)}
            case Negative(operand):
                return {p: -c for p, c in self._polynomial(operand).items()}
            case Sum(parts):
                return _collected(pair for part in parts for pair in self._polynomial(part).items())
            case Product(parts):
                return reduce(_times, map(self._polynomial, parts))
            case Binary("/", left, right):
                return _times(self._polynomial(left), self._raised(right, Fraction(-1)))
            case Function("sqrt", (argument,)):
                return self._raised(argument, Fraction(1, 2))
            case Binary(_, base, exponent) if (form := linear_form(exponent)) is not None and not any(form):
                return self._raised(base, form.get("", Fraction(0)))
        raise OutOfReach("an exponent is no sum of powers of n")

    def _raised(self, node: Expression, power: Fraction) -> dict[Fraction, arb]:
        if len(powers := self._polynomial(node)) > 1:
            raise OutOfReach("an exponent is no sum of powers of n")
        return {p * power: c ** to_ball(power) for p, c in powers.items()}


def _collected(pairs: Iterable[tuple[Fraction, arb]]) -> dict[Fraction, arb]:
    total: dict[Fraction, arb] = {}
    for power, c in pairs:
        total[power] = total.get(power, 0) + c
    return total


def _times(one: dict[Fraction, arb], other: dict[Fraction, arb]) -> dict[Fraction, arb]:
    return _collected((p + q, c * d) for p, c in one.items() for q, d in other.items())


def _exponential(powers: dict[Fraction, arb], base: Scale) -> Scale:
    """For a base that is exactly c or c n."""
    growing = {p: c for p, c in powers.items() if p > 0}
    orders = {(p, Fraction(0)): c * base.constant.log() for p, c in growing.items()}
    orders |= {(p, Fraction(1)): c for p, c in growing.items() if base.logarithm}
    return Scale(arb(1), orders) * base ** powers.get(Fraction(0), arb(0))


def _factorial(slope: arb, constant: arb) -> Scale:
    power = constant + arb(1) / 2
    return Scale((2 * arb.pi()).sqrt() * slope**power, {_N_LOG: slope, _N: slope * (slope.log() - 1), _LOG: power})


def read_growth(text: str) -> tuple[Growth, tuple[str, ...]]:
    """With the reader's notes. Raises InputError unless it reads a(n) ~ f(n), perhaps with definitions."""
    if not (left := re.match(r"\s*a\(n ?([-+] ?[0-9])?\) ?~", text)):
        raise InputError("only a(n) ~ f(n) is read")
    real, notes = read_real(text[left.end() :])
    return Growth(real.tree, real.decimals, int((left[1] or "0").replace(" ", ""))), tuple(notes)


def last_ratios(growth: Growth, terms: Terms) -> list[tuple[int, float]]:
    """a(n)/f(n) at the last index whose term is not 0, and near half of that."""
    indices = [index for index, term in enumerate(terms.values, terms.offset) if term and index > growth.shift + 1]
    halfway = [index for index in indices if 2 * index <= indices[-1] and not (index - indices[-1]) % 2]
    with working_precision(BITS):
        return [
            (
                index,
                float(to_ball(terms.values[index - terms.offset]) / growth.value(growth.tree, index - growth.shift)),
            )
            for index in halfway[-1:] + indices[-1:]
        ]


def _of_form(form: AsymptoticForm, residue: int) -> Scale:
    def ball(number: Decimal | Fraction | int) -> arb:
        return to_ball(number) * (1 + arb(0, 10.0**-DIGITS) * isinstance(number, Decimal))

    if form.scaled and form.factorial_power is not None:
        return _factorial(arb(1), arb(0)) ** ball(form.factorial_power) * _of_form(form.scaled, residue)
    constant = form.constants[residue % len(form.constants)] if form.constants else None
    if not constant or form.growth is None or form.exponent is None or any(t.waves for t in form.expansion[:1]):
        raise OutOfReach("the growth of the definition has no constant on some class of n")
    orders = {_N: ball(form.growth).log(), _LOG: ball(form.exponent)}
    orders[_LOG_LOG] = ball(form.expansion[0].log_power if form.expansion else form.has_log and form.log_power or 0)
    for stretch in form.stretches:
        if stretch.coefficient is None:
            raise OutOfReach("the growth of the definition is known only in part")
        orders[Fraction(stretch.power), Fraction(0)] = ball(stretch.coefficient)
    return Scale(ball(constant), orders)


@record
class Ratio:
    """What the ratio of a(n) to the line tends to. `shift` is as for any line, and `fault` None if the limit is 1."""

    fault: str | None = None
    shift: int = 0
    is_slight: bool = False  # Whether only its last digits are wrong.


def limit_of(growth: Growth, form: AsymptoticForm) -> Ratio:
    """For a proved form. Raises OutOfReach where either side is not brought to a scale."""
    period = lcm(_CLASSES, len((form.scaled or form).constants) or 1)
    found = []
    with working_precision(BITS):
        for shift in (0, 1, -1, 2, -2):
            gap = growth.shift + shift
            ratios = [
                _of_form(form, r + gap) * _moved(_of_form(form, r + gap), gap) * growth.scale(growth.tree, r) ** -1
                for r in range(period)
            ]
            if not all(value.is_finite() for ratio in ratios for value in (ratio.constant, *ratio.logarithm.values())):
                raise OutOfReach("it has no value on some class of n")
            if not (fault := next(filter(None, (_fault(ratio, 0) for ratio in ratios)), None)):
                return Ratio(None, shift)
            found.append(Ratio(fault, 0, bool(growth.decimals) and not any(_fault(ratio, 1e-3) for ratio in ratios)))
    return found[0]


def _moved(scale: Scale, gap: int) -> Scale:
    """The ratio of a scale at n + gap to that at n."""
    if any(order > _N_LOG for order in scale.logarithm):
        raise OutOfReach("it grows too fast")
    rate, power = scale.logarithm.get(_N, arb(0)), scale.logarithm.get(_N_LOG, arb(0))
    return Scale(((rate + power) * gap).exp(), {_LOG: power * gap})


def _fault(ratio: Scale, tolerance: float) -> str | None:
    if order := ratio.leading(tolerance):
        return f"its {_PARTS.get(order, f'factor exp(c*n^({order[0]}))')} is wrong"
    if abs(ratio.constant - 1) > tolerance:
        return f"the ratio of a(n) to it tends to {ratio.constant.mid().str(10, radius=False)}"
    return None
