"""The `Value` of an expression, with its slopes in the implicit unknowns at x.

An unknown at x^k, for k >= 2, is known twice as far as at x. So it counts as given, and has no slope.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from functools import reduce
from operator import add, mul
from typing import Any

from flint import fmpq

from gf import progress
from gf.errors import InputError
from gf.expansion.formulas.arithmetic import Indices, with_index
from gf.expansion.formulas.evaluation import Evaluator
from gf.expansion.formulas.long.forms import Forms
from gf.expansion.formulas.long.rings import Ring
from gf.expansion.formulas.long.totals import Logarithm, Total
from gf.expansion.formulas.long.values import Unsuited, Value
from gf.expansion.formulas.puiseux import functions
from gf.expansion.formulas.puiseux.constants import as_fraction
from gf.expansion.formulas.puiseux.jets import Change, Jet
from gf.problems.expression import Binary, Expression, Function, Iterated, Negative, Product, Sum, Unknown

LongJet = Any  # A `Jet` of values, whose methods it shares.
_jet: Any = Jet
_FEW = 3  # Past this k, the terms of A(x^k) are taken from one list.


class Declined(Exception):
    """The whole formula is left to the general evaluator."""


class LongEvaluator:
    """Numbers and x are known for `length` powers. The unknowns at x^k come from `given`, or else from here.

    `settled` terms of the unknowns bound the tails of sums. So the slope of a tail may be lower by that many powers.
    """

    def __init__(
        self,
        forms: Forms,
        ring: Ring,
        length: int,
        unknowns: Mapping[str, LongJet],
        settled: int,
        given: LongEvaluator | None = None,
    ) -> None:
        self.forms, self.ring, self.length, self.settled = forms, ring, length, settled
        self.series, self.given = dict(unknowns), given or self
        self.whole, self._powers = self, functions.Powers()
        self.changes = [change for jet in unknowns.values() for change in jet.slope]

    def value(self, node: Expression, indices: Indices) -> LongJet:
        try:
            return self._value(node, indices)
        except (Unsuited, InputError, ZeroDivisionError):
            if indices:
                raise Unsuited from None
        try:
            series = Evaluator(self.forms.definitions, {}).value(node, self.length, {}).series
        except (InputError, ZeroDivisionError):
            raise Declined from None
        if (body := series.body.rational()) is None or series.step.denominator != 1:
            raise Unsuited
        return _jet(Value(self.ring, self.ring.of(body), series.low, series.precision, int(series.step), body[0]))

    def _value(self, node: Expression, indices: Indices) -> LongJet:
        if monomial := self.forms.monomial(node):
            return self._term(monomial[0](indices), _exponent(monomial[1](indices)))
        match node:
            case Negative(operand):
                return self.value(operand, indices).scaled(-1)
            case Sum(terms):
                return reduce(add, (self.value(term, indices) for term in terms))
            case Product(factors):
                return self._multiplied(factors, indices)
            case Binary("/", top, bottom) if self.forms.is_number(bottom) and (divisor := self.forms.monomial(bottom)):
                return self.value(top, indices).scaled(1 / fmpq(divisor[0](indices)))
            case Binary("/", top, Iterated("Product") as bottom) if not indices:
                return self.value(top, indices) * self._product(bottom, -1)
            case Binary("/", top, bottom):
                return self.value(top, indices) / self.value(bottom, indices)
            case Binary("^", base, exponent) if self.forms.is_number(exponent) and (
                by := self.forms.monomial(exponent)
            ):
                return self._raised(base, by[0](indices), indices)
            case Function("sqrt", (base,)):
                return self._power(self.value(base, indices), fmpq(1, 2))
            case Function("log", (operand,)):
                return self.value(operand, indices).log()
            case Function("exp", (operand,)):
                return self._exp(operand, indices)
            case Iterated("Sum") if not indices:
                total, slopes = self._summed(node, False)
                return _jet(total.value(), slopes)
            case Iterated("Product") if not indices:
                return self._product(node, 1)
            case Unknown(name, (0,), (argument,)) if point := self.forms.monomial(argument):
                return self._unknown(name, point[0](indices), point[1](indices))
        raise Unsuited

    def _term(self, number: Any, power: Any) -> LongJet:
        return _jet(Value.term(self.ring, number, power, self.length))

    def _multiplied(self, factors: Sequence[Expression], indices: Indices) -> LongJet:
        """Denominators come last: the rest may be a multiple of one that shares a prime with the modulus."""
        jets, bottom = [], 1
        for factor in factors:
            if monomial := self.forms.monomial(factor):
                bottom *= (number := monomial[0](indices)).denominator
                jets.append(self._term(number.numerator, _exponent(monomial[1](indices))))
            else:
                jets.append(self.value(factor, indices))
        return reduce(mul, jets) if bottom == 1 else reduce(mul, jets).scaled(fmpq(1, bottom))

    def _power(self, base: LongJet, exponent: Any) -> LongJet:
        return functions.power(base, fmpq(exponent)) if exponent else self._term(1, 0)

    def _raised(self, base: Expression, exponent: Any, indices: Indices) -> LongJet:
        value = self.value(base, indices)
        if exponent and exponent.denominator == 1 and indices and self.forms.definitions.free(base).isdisjoint(indices):
            return self._powers.of(base, value, fmpq(exponent))
        return self._power(value, exponent)

    def _unknown(self, name: str, factor: Any, power: Any) -> LongJet:
        definitions = self.forms.definitions
        if power.denominator != 1 or power < 1:
            raise Unsuited
        if power > 1:
            series = self.given._unknown(name, 1, 1).series
            return _jet(series.until(series.low + self.length // int(power) + 1).at(factor, int(power)))
        if factor != 1:
            raise Unsuited
        if name not in self.series:
            self.series[name] = self.whole.value(definitions.explicit[name].right, {})
        return self.series[name].map(lambda series: series.until(series.low + self.length))

    def _exp(self, operand: Expression, indices: Indices) -> LongJet:
        """From x d/dx of the operand, which has no denominators where Polya's sums have them."""
        value, slope = self._sloped(operand, indices)
        power = value.exp_of_slope()
        return _jet(power, {change: c * power for change, c in slope.items()})

    def _sloped(self, node: Expression, indices: Indices) -> tuple[Value, dict[Change, Value]]:
        """x d/dx of a series that tends to 0, and the slopes of that series itself."""
        if not indices and isinstance(node, Iterated) and node.kind == "Sum":
            total, slopes = self._summed(node, True)
            return total.value(), slopes
        if isinstance(node, Negative):
            value, slopes = self._sloped(node.operand, indices)
            return value.scaled(-1), {change: c.scaled(-1) for change, c in slopes.items()}
        jet = self.value(node, indices)
        return _slope_of(jet.series), jet.slope

    def _summed(self, node: Iterated, as_slope: bool) -> tuple[Total, dict[Change, Value]]:
        total, slopes = Total(self.ring, self.length), self._tail()
        multiple, listed = self.forms.multiple(node.body), None
        few = 1 if self.ring.modulus else _FEW  # A modulus may share a factor with k, which x d/dx takes away.
        for body, indices in self._terms(node, {}):
            if multiple and type(power := multiple[2](indices)) is int and power > few:
                series = self.given._unknown(multiple[1], 1, 1).series
                if series.low > 0 and series.low.denominator == 1:
                    listed = listed or self.ring.numbers(
                        (series.slope() if as_slope else series).until(self.length // few + 1).body
                    )
                    total.add_copy(series, listed, power, multiple[0](indices) * (power if as_slope else 1))
                    continue
            if (monomial := self.forms.monomial(body)) and type(power := monomial[1](indices)) is int and power > 0:
                if power < self.length:
                    total.add_term(monomial[0](indices) * (power if as_slope else 1), power)
                continue
            jet = self._summand(body, indices)
            total.add(_slope_of(jet.series) if as_slope else jet.series)
            for change, c in jet.slope.items():
                slopes[change] += c
        return total, slopes

    def _summand(self, body: Expression, indices: Indices) -> LongJet:
        """Beside a factor x^k, the unknowns are needed to k terms fewer."""
        monomials = map(self.forms.monomial, body.factors if isinstance(body, Product) else ())
        if (shift := int(sum(monomial[1](indices) for monomial in monomials if monomial))) <= 0:
            return self.value(body, indices)
        shorter = copy(self)
        shorter.length, shorter.whole = max(self.length - shift, 1), self
        return shorter.value(body, indices)

    def _product(self, node: Iterated, sign: int) -> LongJet:
        """A factor that does not start with 1, or has many terms, is multiplied as it stands."""
        logarithm, front, slopes = Logarithm(self.ring, self.length), self._term(1, 0), self._tail()
        last, parts = None, list[Any]()
        for body, indices in self._terms(node, {}):
            if body is not last:
                last, parts = body, [(f, self.forms.binomial(f), by) for f, by in self.forms.factors(body)]
            binomials, others = [], []
            for factor, binomial, by in parts:
                if binomial and type(power := binomial[1](indices)) is int and power > 0:
                    binomials += [(binomial[0](indices), power, sign * by(indices))] if power < self.length else []
                else:
                    others.append((self.value(factor, indices), sign * by(indices)))
            if others and not all(jet.series.starts_with_one and jet.series.step != 1 for jet, _ in others):
                front *= self.value(body, indices) ** sign
                continue
            for binomial in binomials:
                logarithm.add_binomial(*binomial)
            for jet, exponent in others:
                logarithm.add(jet.series.log_slope().scaled(exponent))
                for change, c in jet.slope.items():
                    slopes[change] += (c / jet.series).scaled(exponent)
        value = logarithm.product()
        return front * _jet(value, {change: c * value for change, c in slopes.items()})

    def _terms(self, node: Iterated, outer: Indices) -> Iterator[tuple[Expression, Indices]]:
        """An infinite sum of infinite sums counts as one, and so for products."""
        values, body = self.forms.indices(node, self.length, outer), node.body
        is_nested = isinstance(body, Iterated) and body.kind == node.kind and body.last is None
        for value in values:
            if not outer and value % 256 == 0:
                progress.report(f"expanding a {node.kind.lower()}", value - values.start, len(values))
            indices = with_index(outer, node.index, value) if outer else {node.index: value}
            if is_nested:
                yield from self._terms(body, indices)  # type: ignore[arg-type]
            else:
                yield body, indices

    def _tail(self) -> dict[Change, Value]:
        return {change: Value.small(self.ring, self.length - self.settled) for change in self.changes}


def _slope_of(series: Value) -> Value:
    if series.low <= 0:
        raise series.doubt()
    return series.slope()


def _exponent(power: Any) -> Any:
    return int(power) if power.denominator == 1 else as_fraction(power)
