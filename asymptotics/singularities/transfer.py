"""From Puiseux series to the asymptotic expansion of the terms (Flajolet and Odlyzko's transfer).

The coefficient of x^m in (1 - x/rho)^a is rho^-m Gamma(m - a) / (Gamma(-a) Gamma(m + 1)), and Stirling's series
expands the quotient in powers of 1/n, where n = shift + stride * m. Singularities whose argument is a rational part of
a turn add up to a periodic constant; the others, in conjugate pairs, to waves.
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from functools import lru_cache
from math import ceil, lcm, prod

from flint import acb, arb, fmpq, fmpq_poly

from asymptotics.balls import NeedPrecision, exponential_series, to_ball
from asymptotics.local.digits import MOST_PERIOD, periodic_sum
from asymptotics.local.numbers import AlgebraicNumber
from asymptotics.local.tower import Element, Extension, dot
from asymptotics.singularities.dominant import Singularity
from asymptotics.singularities.sections import Spread
from gf.algebra.numbers import to_fmpq
from gf.record import record

MOST_EXACT_WORK = 50_000  # Terms squared, times the degree of the series and the square of that of the field.


@record
class TransferLevel:
    """The part of the m-th term that is of order growth^n n^exponent, over that size.

    It is constants[m mod len(constants)] plus, for each wave (c, z) with |z| = 1, the real part of c z^m.
    """

    exponent: Fraction
    constants: list[arb]
    waves: list[tuple[acb, acb]]
    size: arb

    def at(self, m: int) -> arb:
        return sum(((c * z**m).real for c, z in self.waves), self.constants[m % len(self.constants)])


def leading_exponent(singularity: Singularity) -> Fraction:
    """The power of n that this singularity contributes."""
    step = singularity.branch.leading_step
    assert step is not None
    return -step[0] - 1


def levels(spread: Spread, dominant: list[Singularity], depth: int, shown: int) -> list[TransferLevel]:
    """The expansion from its leading power of n down through `depth` whole powers.

    Until `shown` levels are found, what one singularity adds to a level is left out if it is proved to be 0.
    """
    lowest = max(map(leading_exponent, dominant)) - depth
    scale = abs(dominant[0].point.ball) ** to_ball(Fraction(spread.shift, spread.stride))
    transfers = [_Transfer(spread, singularity, lowest) for singularity in dominant]
    found: list[TransferLevel] = []
    for exponent in sorted({exponent for transfer in transfers for exponent in transfer.amplitudes}, reverse=True):
        parts = [transfer for transfer in transfers if exponent in transfer.amplitudes]
        if shown:
            parts = [transfer for transfer in parts if not transfer.vanishes(exponent)]
            shown -= any(not transfer.amplitudes[exponent].contains(0) for transfer in parts)
        if parts:
            found.append(_level(exponent, [(part.point, part.amplitude(exponent) * scale) for part in parts]))
    return found


class _Transfer:
    """What one singularity adds to each power of n, down to the lowest."""

    def __init__(self, spread: Spread, singularity: Singularity, lowest: Fraction) -> None:
        self.point, self.branch = singularity.point, singularity.branch
        branch, first = self.branch, leading_exponent(singularity)
        count = ceil((-lowest - 1) * branch.ramification) - branch.valuation + 1
        series = next(series for series, length in branch.expansions() if length >= count)
        self.amplitudes: dict[Fraction, acb] = defaultdict(acb)
        # Over a real factor, an amplitude is the sum of weight * (the coefficient k of the series).
        self._weights: dict[Fraction, dict[int, fmpq]] = defaultdict(dict)
        self._exact: list[Element] = []
        for k in range(count):
            power = Fraction(branch.valuation + k, branch.ramification)
            top = -power - 1
            if not lowest <= top <= first or (power >= 0 and power.denominator == 1):
                continue
            factor = series[k] * to_ball(-power).rgamma()
            for j, c in enumerate(_stirling(power, Fraction(spread.shift, spread.stride), int(top - lowest) + 1)):
                if c:
                    self.amplitudes[top - j] += factor * c * arb(spread.stride) ** to_ball(j - top)
                    self._weights[top - j][k] = c / prod(to_fmpq(top - i) for i in range(j))

    def vanishes(self, exponent: Fraction) -> bool:
        """Whether the amplitude is proved to be 0."""
        ball = self.amplitudes[exponent]
        if ball.is_zero() or not ball.contains(0):
            return bool(ball.is_zero())
        element = self._element(exponent)
        if element is not None and not self.branch.field.is_zero(element):
            raise NeedPrecision
        return element is not None

    def amplitude(self, exponent: Fraction) -> acb:
        """With an imaginary part of exactly 0 where that decides the phase of a wave, and is proved."""
        ball, field = self.amplitudes[exponent], self.branch.field
        if self.point.turn is None and ball.imag.contains(0) and not ball.real.contains(0):
            element = self._element(exponent)
            if element is not None and isinstance(field, Extension) and field.as_number(element).is_real:
                return acb(ball.real)
        return ball

    def _element(self, exponent: Fraction) -> Element | None:
        """The amplitude exactly, over a real factor. None where that would cost too much."""
        field, weights = self.branch.field, self._weights[exponent]
        if (length := max(weights) + 1) > len(self._exact):
            length = max(length, 2 * len(self._exact))
            if length**2 * (len(self.branch.columns) - 1) * field.degree**2 > MOST_EXACT_WORK:
                return None
            self._exact = self.branch.exact_series(length)
        return dot(field, (self._exact[k] for k in weights), map(field.rational, weights.values()))


@lru_cache(maxsize=256)
def _stirling(power: Fraction, shift: Fraction, count: int) -> list[fmpq]:
    """The coefficients of 1, 1/z, ... in z^(power + 1) Gamma(z - shift - power) / Gamma(z - shift + 1)."""
    above, below = to_fmpq(-shift - power), to_fmpq(1 - shift)
    bernoulli = [fmpq_poly.bernoulli_poly(k + 1) for k in range(count)]
    slopes = [(-1) ** (k + 1) * (b(above) - b(below)) / (k + 1) for k, b in enumerate(bernoulli)]
    return exponential_series([fmpq(0), *slopes[1:]])


def _level(exponent: Fraction, parts: list[tuple[AlgebraicNumber, acb]]) -> TransferLevel:
    period = lcm(*(point.turn.denominator for point, _ in parts if point.turn is not None))
    if period > MOST_PERIOD:
        period = 2
    turns = {point: point.turn for point, _ in parts if point.turn is not None and period % point.turn.denominator == 0}
    constants = periodic_sum(((-turns[point], amplitude) for point, amplitude in parts if point in turns), period)
    waves = [(2 * c, abs(point.ball) / point.ball) for point, c in parts if point not in turns and point.ball.imag < 0]
    return TransferLevel(exponent, constants, waves, sum((abs(amplitude) for _, amplitude in parts), arb(0)))
