"""Growth like a power of n!, and the form of what is left once that power is divided out.

A stretched exponential, or a power law that sets in late, also looks like n!^k for a while, but with a k that falls
as n grows. So k counts only where its fit stays clear of 0.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import factorial, log

from flint import arb

from asymptotics.balls import to_ball, to_fraction
from asymptotics.estimates import fits, shape
from asymptotics.estimates.errors import Estimate, reconcile
from asymptotics.estimates.fits import Logarithms
from asymptotics.estimates.sequence import Sequence
from asymptotics.form import AsymptoticForm
from gf.algebra.numbers import Term
from gf.errors import OutOfReach

LEAST_POWER = 0.05
SHARP = 0.01
SETTLED = 1e-4  # A power that creeps like 1/log(n), as for the Bell numbers, keeps a larger error than this.
# A power is taken for a fraction that lies within its error. The larger the denominator, the smaller that must be.
_WIDEST = {1: 0.15, 2: 0.05, 3: 0.01, 4: 0.003, 5: 0.001, 6: 0.001}
_MODELS = [fits.factorial(model) for model in (fits.PLAIN, fits.stretched(Fraction(1, 2)))]
_MODELS += [fits.factorial(fits.stretched(Fraction(*sigma))) for sigma in ((1, 3), (2, 3))]
_UNBOUNDED = "The ratio of successive terms grows without bound, so there is no growth rate."
_DRIFTING = "No power of n! fits: the one that the terms suggest keeps moving as n grows."


def factorial_form(
    sequence: Sequence,
    part: Logarithms | None,
    estimate: Callable[[Sequence], AsymptoticForm],
) -> AsymptoticForm | None:
    """None where the terms do not show such growth. `estimate` finds the form of the quotient."""
    if part is None:
        return AsymptoticForm("super-exponential", notes=(_UNBOUNDED,)) if _speeds_up(sequence.values) else None
    if (plain := part.fit(fits.PLAIN)) and plain["exponent"].error < 0.1:
        return None
    found = [fit["factorial"] for fit in part.fits(_MODELS, "factorial")]
    power = reconcile(found) if found else Estimate(arb(0), arb(1))
    if found and (form := _with_simple_power(sequence, found[0], estimate)):
        return form
    if abs(power.value) > LEAST_POWER and power.error < SHARP and power.exceeds(20):
        value, error = power.widened(2).rounded(most=6)
        note = f"The terms behave like n!^k, with k = {value} +/- {error:.1e}, times a factor that does not settle."
        return replace(_bare(power), notes=(note if power.error < SETTLED else _DRIFTING,))
    drift = shape.drift(part)
    is_steady = power.value > LEAST_POWER and power.exceeds(3) and (drift is None or drift.sigma > 0.8)
    is_rising = drift and drift.sigma > 0.9 and drift.sign < 0 and drift.exponent < -part.last / 5
    if is_steady or is_rising or (shape.roughness_of(part) > shape.SMOOTH and _speeds_up(sequence.values)):
        return AsymptoticForm("super-exponential", notes=(_UNBOUNDED, *[_DRIFTING] * bool(is_steady)))
    return None


def _bare(power: Estimate) -> AsymptoticForm:
    if power.value > 0:
        return AsymptoticForm("super-exponential")
    return AsymptoticForm("subexponential", Decimal(0), growth_error=Decimal(0))


def _with_simple_power(
    sequence: Sequence, power: Estimate, estimate: Callable[[Sequence], AsymptoticForm]
) -> AsymptoticForm | None:
    """The quotient must have a growth rate, or the fraction was a coincidence."""
    simple = to_fraction(power.value).limit_denominator(max(_WIDEST))
    is_close = abs(power.value - to_ball(simple)) < min(2 * power.error, arb(0.02))
    if not (simple and is_close and power.error < _WIDEST[simple.denominator]):
        return None
    values = [_divided(value, n, simple) for n, value in enumerate(sequence.values, sequence.offset)]
    try:
        scaled = estimate(Sequence(values, sequence.offset, sequence.given, False, sequence.sharpest))
    except OutOfReach:
        return None
    if not (scaled.growth and scaled.growth_error is not None and 10 * scaled.growth_error < scaled.growth):
        return None
    error = power.widened(2).rounded()[1]
    return replace(_bare(power), factorial_power=simple, factorial_power_error=error, scaled=scaled)


def _divided(value: Term, n: int, power: Fraction) -> Term:
    """value / n!^power: exact for a whole power, and otherwise to the working precision."""
    if power.denominator == 1 and n < 2000:
        return value / Fraction(factorial(max(n, 0))) ** power.numerator
    return to_fraction(to_ball(value) * (-to_ball(power) * arb(max(n, 0) + 1).lgamma()).exp())


def _speeds_up(values: list[Term]) -> bool:
    """Whether the growth rate of irregular terms rises by a large factor, and no smaller one, each time n doubles."""
    low, middle, high = (float(shape.rough_growth(values, part / 2, part).log()) for part in (0.25, 0.5, 1.0))
    return (
        len(values) >= 20
        and high > log(2)
        and high - middle > max(log(1.4), 0.9 * (middle - low))
        and middle - low > log(1.4)
    )
