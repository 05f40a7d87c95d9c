"""The limit law of an algebraic series F(x, t), from how its dominant singularities move with t. Proofs trust this.

The branch points of P(x, t, F) = 0 form a curve. Where just one piece x = rho(t) of it passes through the singular
point of the series at t = 1, the Puiseux series there keeps its first singular exponent for t near 1 (Abhyankar and
Jung). Then row n at t is about C(t) n^alpha rho(t)^-n. That gives a Gaussian law if log rho(e^s) bends, and a discrete
one if it is straight. No weight may be negative. The argument is in docs/referees/laws.md.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache, reduce
from itertools import islice
from typing import NamedTuple

from flint import acb, fmpq, fmpq_poly, fmpz_mpoly, fmpz_poly

from asymptotics.balls import NeedPrecision, working_precision
from asymptotics.laws.law import DIGITS, DISCRETE, GAUSSIAN, NEGATIVE, SHIFTED, Law, Leading
from asymptotics.local.digits import certain
from asymptotics.local.numbers import AlgebraicNumber
from asymptotics.local.roots import tightened
from asymptotics.local.tower import Element, Extension, NumberField
from asymptotics.singularities.analysis import MOST_DOUBLINGS, analyse
from asymptotics.singularities.candidates import candidate_factors, candidates
from asymptotics.singularities.dominant import Singularity, survey
from asymptotics.singularities.transfer import leading_exponent
from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.marked import MarkedSeries
from gf.algebra.polynomial import XF, coefficients_in_f
from gf.errors import OutOfReach
from gf.progress import report
from gf.record import record

SHEARS = (1, -1, 2)  # The k of the coordinates x + k F that may tell two pieces of the curve apart.
_MEET = "several singularities may meet where the mark is 1"


class Motion(NamedTuple):
    """The first two derivatives of -log rho(e^s) at s = 0."""

    mean: AlgebraicNumber
    variance: AlgebraicNumber


def algebraic_law(series: MarkedSeries) -> Law:
    """For a series with one mark. Raises OutOfReach with the condition that was not shown.

    >>> from gf.algebra.marked import polynomial_ring, row_ring
    >>> x, y, F = polynomial_ring(1).gens()
    >>> narayana = MarkedSeries.starting(x * y * F**2 + (x - x * y - 1) * F + 1, lambda n: row_ring(1).constant(1))
    >>> law = algebraic_law(narayana)
    >>> law.name, float(law.mean.constant), float(law.variance.constant)
    ('gaussian', 0.5, 0.125)
    """
    sums = series.sums()
    form = analyse(sums)
    if form.growth_class == "finite":
        raise OutOfReach("there are only finitely many objects")
    if form.assumes or form.smaller_classes or not form.constants:
        raise OutOfReach("the numbers of objects are not of one order at all sizes that have any")
    if min(form.constants) < 0:
        raise OutOfReach(NEGATIVE)
    mean, variance = _common_motion(series.polynomial, sums)
    if variance.as_fraction() != 0:
        if not (mean.ball.real > 0 and variance.ball.real > 0):
            raise OutOfReach(NEGATIVE)
        return Law(GAUSSIAN, "proved", "by the quasi-power theorem", _linear(mean), _linear(variance))
    if sum(map(bool, form.constants)) > 1:
        raise OutOfReach("the variance is bounded, and the limit may depend on the residue class of n")
    if (slope := mean.as_fraction()) is None or slope < 0:
        raise OutOfReach(NEGATIVE)
    if slope:
        return Law(SHIFTED, "proved", "as the singularity is a power of the mark", _linear(mean), slope=slope)
    return Law(DISCRETE, "proved", "as the singularity does not move with the mark")


@working_precision(256)
def _linear(constant: AlgebraicNumber) -> Leading:
    return Leading(certain(constant.ball.real, DIGITS), Fraction(1), minpoly=constant.coefficients)


def _common_motion(polynomial: fmpz_mpoly, sums: AlgebraicSeries) -> Motion:
    """That of all the singularities which add to the leading term."""
    factors, surface = candidate_factors(sums), _Surface(polynomial)
    for doubling in range(MOST_DOUBLINGS + 1):
        with working_precision(384 << doubling), suppress(NeedPrecision):
            dominant = survey(sums, candidates(factors)).dominant
            surface.require_clear_circle([found.point for found in dominant])
            motions, top = [surface.motion(found) for found in dominant], max(map(leading_exponent, dominant))
            first, *others = (motion for motion, found in zip(motions, dominant) if leading_exponent(found) == top)
            if not all(mine.equals(theirs) for other in others for mine, theirs in zip(first, other)):
                raise OutOfReach("the dominant singularities move with the mark in different ways")
            for number in first:
                if number.as_fraction() != 0:
                    certain(number.ball.real, DIGITS)
            return first
    raise OutOfReach("the precision did not suffice to follow the singularity")


@record
class _Exact:
    """An element of Q(rho, F(rho))."""

    field: Extension
    element: Element

    def _lifted(self, other: _Exact | int | fmpq) -> Element:
        return other.element if isinstance(other, _Exact) else self.field.rational(other)

    def __add__(self, other: _Exact | int) -> _Exact:
        return _Exact(self.field, self.field.add(self.element, self._lifted(other)))

    def __mul__(self, other: _Exact | int | fmpq) -> _Exact:
        return _Exact(self.field, self.field.multiply(self.element, self._lifted(other)))

    def __truediv__(self, other: _Exact) -> _Exact:
        return self * _Exact(self.field, self.field.inverse(other.element))

    def __bool__(self) -> bool:
        return not self.field.is_zero(self.element)

    def value_of(self, polynomial: fmpz_poly) -> _Exact:
        return reduce(lambda total, c: total * self + c, reversed(polynomial.coeffs()), self * 0)


class _Surface:
    """P(x, t, F) = 0. Near a point where F is infinite, its coordinate is 1/F."""

    def __init__(self, polynomial: fmpz_mpoly) -> None:
        self.polynomial, self.projected = polynomial, cache(self._projected)

    def motion(self, singularity: Singularity) -> Motion:
        exponent, first = singularity.branch.steps[0]
        is_infinite, base = exponent < 0, NumberField(singularity.point)
        field = first if exponent == 0 else Extension(base, lambda: [base.rational(0), base.rational(1)], acb(0))
        rho, value = _Exact(field, [fmpq_poly([0, 1]) % base.modulus]), _Exact(field, field.generator)
        for factor, multiplicity in _at_one(self._chart(is_infinite)).factor()[1]:
            is_vertical = factor.degrees()[1] == 0
            if (multiplicity > 1 or is_vertical) and not _value(factor, rho, value):
                raise OutOfReach(_MEET)
        if not (speeds := _speeds(self.projected(is_infinite, 0), rho)):
            if len(found := list(islice(self._sheared_speeds(is_infinite, rho, value), 2))) < 2:
                raise OutOfReach(_MEET)
            (j, one), (k, other) = found
            speeds = [(a * k + b * -j) * fmpq(1, k - j) for a, b in zip(one, other)]
        mean = speeds[0] / rho * -1
        variance = speeds[1] / rho * -1 + mean + mean * mean
        return Motion(field.as_number(mean.element), field.as_number(variance.element))

    def require_clear_circle(self, dominant: list[AlgebraicNumber]) -> None:
        """At its other points the series must stay analytic when the mark leaves 1."""
        fibre, radius = _at_one(self.polynomial).factor()[1], abs(dominant[0].ball)
        vertical = [coefficients_in_f(factor)[0] for factor, _ in fibre if factor.degrees()[1] == 0]
        has_double_sheet = any(multiplicity > 1 for factor, multiplicity in fibre if factor.degrees()[1])
        for factor, multiplicity in coefficients_in_f(_at_one(self.projected(False, 0)))[0].factor()[1]:
            if factor[0] == 0 or not (multiplicity > 1 or has_double_sheet or factor in vertical):
                continue
            for root in candidates([factor]):
                if abs(root.ball) > radius:
                    continue
                root = AlgebraicNumber(factor, tightened(factor, root.ball))
                if abs(root.ball) < radius and self.polynomial.degrees()[2] == 1:
                    raise OutOfReach(NEGATIVE)  # A nearer pole appears when the mark is not 1.
                if abs(root.ball).overlaps(radius) and not any(map(root.equals, dominant)):
                    raise OutOfReach("another singularity may reach the circle of convergence when the mark leaves 1")

    def _sheared_speeds(self, is_infinite: bool, rho: _Exact, value: _Exact) -> Iterator[tuple[int, list[_Exact]]]:
        for shear in SHEARS:
            if speeds := _speeds(self.projected(is_infinite, shear), rho + value * shear):
                yield shear, speeds

    def _chart(self, is_infinite: bool) -> fmpz_mpoly:
        if not is_infinite:
            return self.polynomial
        degree, ring = self.polynomial.degrees()[2], self.polynomial.context()
        return ring.from_dict({(i, j, degree - k): c for (i, j, k), c in self.polynomial.terms()})

    def _projected(self, is_infinite: bool, shear: int) -> fmpz_mpoly:
        """A squarefree E(z, t), not 0 at t = 1, that vanishes at z = x + shear F wherever F branches or is infinite."""
        report("finding how the singularity moves")
        chart = self._chart(is_infinite)
        x, t, f = chart.context().gens()
        sides = (chart, chart.derivative(2) * (f if is_infinite else 1))
        first, second = (side.compose(x - shear * f, t, f) for side in sides)
        if first.degrees()[2] < 1:
            raise OutOfReach(_MEET)
        curve = x**0
        for factor, _ in first.resultant(second, 2).factor_squarefree()[1]:
            curve *= factor
        return curve / (t - 1) if _at_one(curve).is_zero() else curve


def _speeds(curve: fmpz_mpoly, z: _Exact) -> list[_Exact] | None:
    """z'(1) and z''(1), if z is a simple root of E(z, 1)."""

    def partial(*variables: int) -> _Exact:
        return _value(_at_one(reduce(fmpz_mpoly.derivative, variables, curve)), z, z * 0)

    if partial() or not (slope := partial(0) * -1):
        return None
    speed = partial(1) / slope
    return [speed, (partial(1, 1) + partial(0, 1) * speed * 2 + partial(0, 0) * speed * speed) / slope]


def _at_one(polynomial: fmpz_mpoly) -> fmpz_mpoly:
    x, f = XF.gens()
    return polynomial.compose(x, x**0, f, ctx=XF)


def _value(polynomial: fmpz_mpoly, x: _Exact, f: _Exact) -> _Exact:
    return reduce(lambda total, column: total * f + x.value_of(column), reversed(coefficients_in_f(polynomial)), x * 0)
