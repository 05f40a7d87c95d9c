"""The formal solutions of one size, times their constants, collected by powers of n and of log n.

Two exponents fall on the same levels when their real parts differ by a rational number, which is decided exactly. A
solution whose root has a rational part of a turn for its argument, and whose other numbers are real, adds to a periodic
constant. The others come in conjugate pairs, and make waves.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import lcm

from flint import acb, acb_poly, arb

from asymptotics.balls import NeedPrecision, to_ball
from asymptotics.form import ExpansionTerm, Stretch, Wave
from asymptotics.local.digits import MOST_PERIOD, certain, periodic_sum, polar, shown
from asymptotics.local.numbers import AlgebraicNumber
from asymptotics.local.zeros import RoundedTerm
from asymptotics.recurrences.scales import ExponentialPart, Scale
from asymptotics.recurrences.solutions import FormalSolution, rational_series
from gf.algebra.operators import Recurrence
from gf.record import record


@record
class Mode:
    """How a part of a level oscillates: as its exponential does, and as n to the imaginary part of `exponent`."""

    exponential: ExponentialPart
    exponent: AlgebraicNumber

    def frequencies(self) -> list[arb]:
        """Of n, of each stretch, and of log n. Those that are 0 are exactly so."""
        numbers = [*(c.number() for _, c in self.exponential.stretches), self.exponent]
        root = self.exponential.root
        angle = root.ball.arg() if root.turn is None else to_ball(1 - (1 - 2 * root.turn) % 2) * arb.pi()
        return [angle, *(arb(0) if number.is_real else number.ball.imag for number in numbers)]

    def turn(self) -> Fraction | None:
        """The part of a turn that it makes with each step, where it is periodic."""
        return self.exponential.root.turn if all(f.is_zero() for f in self.frequencies()[1:]) else None

    def is_first_of_pair(self) -> bool:
        """Whether it stands for itself and its conjugate."""
        frequencies = self.frequencies()[self.exponential.root.is_real :]
        first = next(frequency for frequency in frequencies if not frequency.is_zero())
        if first.contains(0):
            raise NeedPrecision
        return bool(first > 0)


@dataclass
class SolutionLevel:
    """The part of a(n) of the order |exponential| n^exponent log(n)^log_power, over that size."""

    exponent: AlgebraicNumber
    log_power: int
    amplitudes: dict[Mode, acb] = field(default_factory=lambda: defaultdict(acb))

    def split(self) -> tuple[list[arb], list[tuple[Mode, acb]]]:
        """The periodic constants, and each wave as a mode and a complex amplitude."""
        turns = {mode: turn for mode in self.amplitudes if (turn := mode.turn()) is not None}
        if lcm(*(turn.denominator for turn in turns.values())) > MOST_PERIOD:
            turns = {mode: turn for mode, turn in turns.items() if turn.denominator <= 2}
        period = lcm(*(turn.denominator for turn in turns.values()))
        constants = periodic_sum(((turn, self.amplitudes[mode]) for mode, turn in turns.items()), period)
        waves = [(mode, 2 * c) for mode, c in self.amplitudes.items() if mode not in turns and mode.is_first_of_pair()]
        return constants, waves

    def doubtful_modes(self) -> list[Mode]:
        """Those whose amplitude cannot be told from 0."""
        return [mode for mode, amplitude in self.amplitudes.items() if amplitude.contains(0)]

    def size(self) -> arb:
        return sum((abs(amplitude) for amplitude in self.amplitudes.values()), arb(0))

    def power(self, digits: int) -> Fraction | Decimal:
        exact = self.exponent.as_fraction()
        return certain(self.exponent.ball.real, digits) if exact is None else exact

    def rounded(self, size: arb, digits: int) -> RoundedTerm:
        """What cannot be told from 0 beside this size is 0, or left out."""
        constants, modes = self.split()
        waves = tuple(_wave(mode, c, digits) for mode, c in modes if shown(abs(c), size, digits))
        term = ExpansionTerm(
            self.power(digits), tuple(shown(c, size, digits) for c in constants), waves, self.log_power
        )
        return RoundedTerm(term, constants, len(waves) < len(modes), any(not wave.phase for wave in waves))


def levels(
    recurrence: Recurrence, constants: dict[FormalSolution, acb], group: Sequence[Scale], powers: int
) -> list[SolutionLevel]:
    """From the highest down, through this many whole powers of n below the lowest exponent."""
    reals: list[AlgebraicNumber] = []
    complexes: list[AlgebraicNumber] = []
    found: dict[tuple[AlgebraicNumber, Fraction, int], SolutionLevel] = {}
    floor = min(scale.exponent.root.real.mid() for scale in group) - powers + to_ball(Fraction(1, 1009))
    for scale in group:
        exponent = scale.exponent.number()
        base, offset = _anchored(exponent.real, reals)
        mode = Mode(scale.exponential, _anchored(exponent, complexes)[0])
        reach = int((scale.exponent.root.real.mid() - floor).upper().ceil().unique_fmpz())
        for power, log_power, amplitude in _contributions(recurrence, constants, scale, reach):
            key = base, offset + power, log_power
            if base.ball.real + to_ball(key[1]) > floor:
                found[key] = found.get(key) or SolutionLevel(base.shifted(key[1]), log_power)
                found[key].amplitudes[mode] += amplitude
    keys = sorted(found, key=lambda key: ((key[0].ball.real + to_ball(key[1])).mid(), key[2]), reverse=True)
    if any(a[:2] != b[:2] and found[a].exponent.ball.overlaps(found[b].exponent.ball) for a, b in pairwise(keys)):
        raise NeedPrecision
    return [found[key] for key in keys]


def _contributions(
    recurrence: Recurrence, constants: dict[FormalSolution, acb], scale: Scale, powers: int
) -> Iterator[tuple[Fraction, int, acb]]:
    """(power of n below the exponent, power of log n, amplitude), but none that is known to be exactly 0."""
    exact, q = rational_series(recurrence, scale, powers), scale.exponential.ramification
    for solution, constant in constants.items():
        if solution.scale is scale:
            assert powers * q <= solution.length
            for l, series in enumerate(map(acb_poly, exact[solution.log_power]) if exact else solution.series):
                for k in range(powers * q):
                    if not series[k].is_zero():
                        yield Fraction(-k, q), l, constant * series[k] / arb.fac_ui(l)


def _anchored(number: AlgebraicNumber, anchors: list[AlgebraicNumber]) -> tuple[AlgebraicNumber, Fraction]:
    """The number as one of trace 0 plus a rational number. Equal anchors are one object, and new ones join the list."""
    *_, second, leading = number.coefficients
    offset = Fraction(-second, leading * number.degree)
    anchor = number.shifted(-offset)
    for known in anchors:
        if known.equals(anchor):
            return known, offset
    anchors.append(anchor)
    return anchor, offset


def _wave(mode: Mode, amplitude: acb, digits: int) -> Wave:
    angle, *slower, log_angle = (Decimal(0) if f.is_zero() else certain(f, digits) for f in mode.frequencies())
    stretches = tuple(Stretch(power, c) for (power, _), c in zip(mode.exponential.stretches, slower) if c)
    size, phase = polar(amplitude, digits)
    return Wave(size, angle, phase, log_angle, stretches)
