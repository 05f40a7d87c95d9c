"""Named series. A definition is evaluated in its own variables, and the series is then composed with the arguments."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from math import inf
from operator import add, mul

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from gf.algebra.ratio import Ratio
from gf.plain.budget import Stop
from gf.plain.coefficients import Coefficient, Quotient
from gf.plain.expressions import Evaluation, Value
from gf.plain.series import ONE, ZERO, Imprecise, Ring, Series
from gf.problems.expression import Expression, Unknown
from gf.record import record


@record
class Body:
    """An expression, with its names for x and for each catalytic variable."""

    tree: Expression
    variables: tuple[str, ...]


@dataclass
class Unknowns:
    """`places` has the numbers of each unknown's own variables, where x is 0. `known` has what is known of the others
    than those `defined`. `trial` stands in for `known`, but not where catalytic variables are replaced."""

    ring: Ring
    catalytic: fmpq_mpoly_ctx
    places: Mapping[str, tuple[int, ...]]
    defined: Mapping[str, Body]
    known: Mapping[str, Series]
    trial: Mapping[str, Series] = field(default_factory=dict)

    def __post_init__(self) -> None:
        others = (self.ring(Quotient(Ratio.of(variable))) for variable in self.catalytic.gens())
        self._variables = [self.ring.series({1: ONE}), *others]
        self._expanded: dict[str, Series] = {}

    def value(self, body: Body) -> Series:
        return self.ring(Evaluation(self.ring, self._call).value(body.tree, dict(zip(body.variables, self._variables))))

    def require_regular(self, values: Sequence[Series]) -> None:
        """Raises Stop where terms that were dropped may have a pole at these values of the catalytic variables.

        They have none where an implicit unknown has such a variable, as all coefficients are then polynomials.
        """
        if all(len(self.places[name]) == 1 for name in self.known):
            for reciprocal in list(self.ring.reciprocals):
                self._substituted(reciprocal, values)

    def _call(self, node: Unknown, arguments: list[Value]) -> Series:
        name, places, point = node.name, self.places[node.name], [self.ring(argument) for argument in arguments]
        moved = {place: value for place, value in zip(places, point) if value is not self._variables[place]}
        if body := self.defined.get(name):
            if point[0].terms and point[0].order <= 0 and not any(node.derivatives):
                # No series in x can be composed with this, so it is a function of a point.
                scope = {body.variables[place]: value for place, value in zip(places, arguments)}
                return self.ring(Evaluation(self.ring, self._call, True).value(body.tree, scope))
            if name not in self._expanded:
                self._expanded[name] = self.value(body)
            series = self._expanded[name]
        else:
            is_tried = name in self.trial and set(moved) <= {0} and not any(node.derivatives[1:])
            series = (self.trial if is_tried else self.known)[name]
            series = self.ring.series(series.terms, series.precision)
        for place, times in zip(places, node.derivatives):
            for _ in range(times):
                series = _derivative(series, place, name not in self.defined)
        return self._composed(series, moved) if moved else series

    def _composed(self, series: Series, moved: Mapping[int, Series]) -> Series:
        x, *others = (moved.get(place, variable) for place, variable in enumerate(self._variables))
        if x.order <= 0 or any(other.order < 0 for other in others):
            raise Stop if x.terms else Imprecise
        if x.order == inf and series.order < 0:
            raise Stop
        self.require_regular(others)
        terms = (self._substituted(c, others) * x.power_at(e) for e, c in series.terms.items())
        if series.precision <= 0 and not x.terms:
            raise Imprecise
        return reduce(add, terms, self.ring.series({}, series.precision * x.order))

    def _substituted(self, coefficient: Coefficient, values: Sequence[Series]) -> Series:
        def at(polynomial: fmpq_mpoly) -> Series:
            total = self.ring(ZERO)
            for powers, c in polynomial.terms():
                total += reduce(mul, (value ** fmpq(power) for value, power in zip(values, powers) if power), c)
            return total

        if not isinstance(coefficient, Quotient):
            return self.ring(coefficient)
        ratio, constants = coefficient.ratio, [self._polynomial(value) for value in values]
        if ratio.denominator.is_one() and all(constant is not None for constant in constants):
            return self.ring(Quotient.of(Ratio.of(ratio.numerator.compose(*constants))))
        if (divisor := at(ratio.denominator)).order != 0:
            raise Stop
        return at(ratio.numerator) / divisor

    def _polynomial(self, value: Series) -> fmpq_mpoly | None:
        """The value, if it is a polynomial without x."""
        if value.precision < inf or not set(value.terms) <= {0}:
            return None
        if isinstance(value[0], Quotient):
            return value[0].ratio.numerator if value[0].ratio.denominator.is_one() else None
        return self.catalytic.constant(value[0]) if isinstance(value[0], fmpq) else None


def _derivative(series: Series, place: int, is_power_series: bool) -> Series:
    if place:
        slopes = {e: c.ratio.derivative(place - 1) for e, c in series.terms.items() if isinstance(c, Quotient)}
        return series.ring.series({e: Quotient.of(slope) for e, slope in slopes.items()}, series.precision)
    series = series.derivative()
    return series.ring.series(series.terms, max(series.precision, 0)) if is_power_series else series
