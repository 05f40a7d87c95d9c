"""Operations on series in x whose coefficients are computed when they are first asked for."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from math import inf

from gf.expansion.sequences.graded import Graded
from gf.expansion.sequences.values import RATIONAL, NoValue, Value, power, quotient

_MOST_ZEROS = 500


def deferred(make: Callable[[], Graded]) -> Graded:
    """A power series that is made only once a coefficient is needed."""

    @cache
    def made() -> Graded:
        if (series := make()).low < 0:
            raise NoValue("divides by an unknown that starts with 0", "Divide the unknown by its power of the size.")
        return series

    return Graded(lambda n: made()[n])


def reciprocal(series: Graded) -> Graded:
    """The first coefficient is taken out first, so that the rest tends to have no denominators."""
    lead = next((series[n] for n in range(series.low, series.low + _MOST_ZEROS) if series[n] != 0), 1)
    return series.inverse() if lead == 1 else (scale := quotient(1, lead)) * (series * scale).inverse()


def raised(series: Graded, exponent: Value, waits: bool) -> Graded:
    """With `waits`, no coefficient is looked at yet."""
    if not waits:
        return series.raised(exponent)
    if isinstance(exponent, RATIONAL) and exponent.denominator == 1 and exponent >= 0:
        return Graded.of(power(series, exponent))
    return deferred(lambda: series.raised(exponent))


def derivative(series: Graded) -> Graded:
    return Graded(lambda n: (n + 1) * series[n + 1], series.low and series.low - 1, series.high - 1)


def integral(series: Graded) -> Graded:
    """From 0."""
    if any(series[n] != 0 for n in range(series.low, 0)):
        raise NoValue("has an integral that diverges at 0")
    return Graded(lambda n: quotient(series[n - 1], n), max(series.low, 0) + 1, series.high + 1)


def composed(outer: Graded, inner: Graded) -> Graded:
    """The inner series must tend to 0."""
    if any(inner[n] != 0 for n in range(inner.low, 1)):
        raise NoValue("evaluates a series at a point that does not tend to 0")
    if outer.low < 0:
        shift = outer.low
        return inner.raised(shift) * composed(Graded(lambda n: outer[n + shift], 0, outer.high - shift), inner)
    small, powers = Graded(inner.__getitem__, max(inner.low, 1), inner.high), [Graded.of(1)]

    def part(n: int) -> Value:
        while len(powers) <= min(n // small.low, outer.high):
            powers.append(small * powers[-1])
        return sum(outer[k] * term for k, each in enumerate(powers) if (term := each[n]) != 0)

    return Graded(part, outer.low * small.low, inf)


def reversion(series: Graded) -> Graded:
    """By Lagrange's formula: the coefficient of x^n is that of 1/x in the series to the power -n, over n."""
    if any(series[n] != 0 for n in range(series.low, 1)) or series[1] == 0:
        raise NoValue("reverts a series whose lowest term is not of degree 1")
    return Graded(lambda n: quotient(series.raised(-n)[-1], n), 1)
