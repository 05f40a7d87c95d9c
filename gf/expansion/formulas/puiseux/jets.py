"""A series together with its linear dependence on the unknowns: forward differentiation.

When the unknowns change by d, a value changes to first order by a sum of terms c(x) d^(k)(g(x)). Where the unknowns
stand for all series with some first terms, so do c and g, and by the mean value theorem the first order is then exact.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from flint import fmpq

from gf.expansion.formulas.puiseux.constants import Polynomial, as_fmpq
from gf.expansion.formulas.puiseux.series import Exponent, Series
from gf.record import record


@record
class Change:
    """The derivative of this order of a source, at a point; None is x. Series count as equal only to themselves.

    The source is the change in the unknown of that name, or the integral of a sum of such terms. The source None is 1:
    it carries the tail of an infinite sum, which is small whatever the change.
    """

    source: str | Integral | None
    order: int = 0
    point: Series | None = None


Slope = dict[Change, Series]


@dataclass(frozen=True, eq=False)
class Integral:
    slope: Slope


@dataclass(frozen=True)
class Jet:
    """`slope` is empty unless it was asked for."""

    series: Series
    slope: Slope = field(default_factory=dict)

    def __add__(self, other: Jet) -> Jet:
        return Jet(self.series + other.series, _merged([*self.slope.items(), *other.slope.items()]))

    def __neg__(self) -> Jet:
        return self.map(Series.__neg__)

    def __sub__(self, other: Jet) -> Jet:
        return self + -other

    def __mul__(self, other: Jet) -> Jet:
        return Jet(self.series * other.series, _merged([*self.along(other.series), *other.along(self.series)]))

    def __truediv__(self, other: Jet) -> Jet:
        return self * other**-1 if self.slope or other.slope else Jet(self.series / other.series)

    def __pow__(self, exponent: Exponent) -> Jet:
        if exponent == 1:
            return self
        return self.chained(self.series**exponent, lambda: (self.series ** (exponent - 1)).scaled(as_fmpq(exponent)))

    def exp(self) -> Jet:
        value = self.series.exp()
        return self.chained(value, lambda: value)

    def log(self) -> Jet:
        return self.chained(self.series.log(), lambda: self.series**-1)

    def plus(self, constant: Polynomial | int) -> Jet:
        return Jet(self.series.plus(Polynomial.of(constant) if isinstance(constant, int) else constant), self.slope)

    def scaled(self, factor: Polynomial | fmpq | int) -> Jet:
        return self.map(lambda series: series.scaled(factor))

    def map(self, linear: Callable[[Series], Series]) -> Jet:
        return Jet(linear(self.series), {change: linear(c) for change, c in self.slope.items()})

    def along(self, factor: Series) -> Iterable[tuple[Change, Series]]:
        return ((change, c * factor) for change, c in self.slope.items())

    def chained(self, value: Series, derivative: Callable[[], Series]) -> Jet:
        """f of this jet, from f and f' at its series."""
        return Jet(value, dict(self.along(derivative())) if self.slope else {})

    def derivative(self) -> Jet:
        terms = [(change, c.derivative()) for change, c in self.slope.items()]
        for change, c in self.slope.items():
            if change.source is not None:
                higher = Change(change.source, change.order + 1, change.point)
                terms.append((higher, c if change.point is None else c * change.point.derivative()))
        return Jet(self.series.derivative(), _merged(terms))

    def integral(self, one: Series) -> Jet:
        return Jet(self.series.integral(), {Change(Integral(self.slope)): one} if self.slope else {})

    def differentiated(self, order: int, is_power_series: bool) -> Jet:
        """The derivative of a power series has no pole, even if none of its terms is known."""
        value = self
        for _ in range(order):
            series, value = value.series, value.derivative()
            if is_power_series and series.precision == series.low == 0:
                value = Jet(series, value.slope)
        return value

    def at(self, inner: Jet, is_power_series: bool = False) -> Jet:
        """The composition."""
        point = inner.series
        terms = list(self.slope_at(point).items())
        if inner.slope:
            terms += inner.along(Jet(self.series).differentiated(1, is_power_series).series.at(point))
        return Jet(self.series.at(point), _merged(terms))

    def slope_at(self, point: Series) -> Slope:
        return _merged(
            (Change(change.source, change.order, change.point.at(point) if change.point else point), c.at(point))
            for change, c in self.slope.items()
        )


def _merged(terms: Iterable[tuple[Change, Series]]) -> Slope:
    slope: Slope = {}
    for change, c in terms:
        slope[change] = slope[change] + c if change in slope else c
    return slope
