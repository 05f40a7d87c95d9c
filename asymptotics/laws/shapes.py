"""Continuous laws that counting problems lead to: the first four moments of each, and its density."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from math import exp, gamma, pi, sqrt

from flint import acb, arb

from asymptotics.balls import working_precision
from gf.record import record

_AIRY_ZEROS = 12


@record
class Shape:
    moments: tuple[float, float, float, float]
    density: Callable[[float], float]

    @property
    def deviation(self) -> float:
        return sqrt(self.moments[1] - self.moments[0] ** 2)

    @property
    def skewness(self) -> float:
        a, b, c, _ = self.moments
        return (c - 3 * a * b + 2 * a**3) / self.deviation**3

    @property
    def kurtosis(self) -> float:
        a, b, c, d = self.moments
        return (d - 4 * a * c + 6 * a * a * b - 3 * a**4) / self.deviation**4

    def standard(self, z: float) -> float:
        """The density, shifted and scaled to the mean 0 and the variance 1.

        >>> round(SHAPES["uniform"].standard(0) * 12**0.5, 9)
        1.0
        """
        return self.density(self.moments[0] + z * self.deviation) * self.deviation


def _chi(k: int) -> Shape:
    """The length of a Gaussian vector in k dimensions."""
    a, b, c, d = (2 ** (j / 2) * gamma((k + j) / 2) / gamma(k / 2) for j in range(1, 5))
    return Shape((a, b, c, d), lambda x: x ** (k - 1) * exp(-x * x / 2) / (2 ** (k / 2 - 1) * gamma(k / 2)) * (x > 0))


@cache
def _airy_zero(j: int) -> arb:
    return arb.airy_ai_zero(j)


@working_precision(200)
def _excursion_area(x: float) -> float:
    """By Takács's series over the zeros of the Airy function."""
    if not 0.1 < x < 2:
        return 0.0
    points = (2 * abs(_airy_zero(j)) ** 3 / (27 * x * x) for j in range(1, _AIRY_ZEROS + 1))
    terms = (v ** (arb(2) / 3) * (-v).exp() * acb(v).hypgeom_u(arb(-5) / 6, arb(4) / 3).real for v in points)
    return 2 * sqrt(6) / x**2 * float(sum(terms, arb(0)))


SHAPES = {
    "gaussian": Shape((0, 1, 0, 3), lambda x: exp(-x * x / 2) / sqrt(2 * pi)),
    "half-normal": _chi(1),
    "rayleigh": _chi(2),
    "maxwell": _chi(3),
    "airy": Shape((sqrt(pi / 8), 5 / 12, 15 * sqrt(2 * pi) / 128, 221 / 1008), _excursion_area),
    "uniform": Shape((1 / 2, 1 / 3, 1 / 4, 1 / 5), lambda x: float(0 <= x <= 1)),
    "arcsine": Shape((1 / 2, 3 / 8, 5 / 16, 35 / 128), lambda x: 1 / (pi * sqrt(x * (1 - x))) if 0 < x < 1 else 0.0),
    "exponential": Shape((1, 2, 6, 24), lambda x: exp(-abs(x)) * (x >= 0)),
}
