"""The value of an asymptotic form at an index n >= 2, from the numbers that it holds."""

from __future__ import annotations

from collections.abc import Iterable

from flint import arb

from asymptotics.balls import to_ball
from asymptotics.form import AsymptoticForm, ExpansionTerm, Stretch, Wave
from gf.errors import OutOfReach


def value_at(form: AsymptoticForm, n: int) -> arb:
    """All terms of its expansion, at the caller's precision. Raises OutOfReach if the form lacks a number.

    >>> from decimal import Decimal
    >>> float(value_at(AsymptoticForm("exponential", Decimal(2), Decimal(1), 1, (Decimal(3),)), 10))
    30720.0
    """
    if form.growth_class == "finite":
        return arb(0)
    if form.scaled:
        return (arb(n + 1).lgamma() * to_ball(form.factorial_power or 0)).exp() * value_at(form.scaled, n)
    if form.growth is None or form.exponent is None or not (form.expansion or form.constants):
        raise OutOfReach("the form has no constant")
    terms = form.expansion or (ExpansionTerm(form.exponent, form.constants),)
    for residue, smaller in form.smaller_classes:
        if n % len(form.constants) == residue and not any(_is_present(term, n) for term in terms):
            return value_at(smaller, n)
    total, logarithm = arb(0), arb(n).log()
    for term in terms:
        beta = term.log_power if form.expansion else form.has_log and form.log_power or 0
        constant = to_ball(term.constants[n % len(term.constants)]) if term.constants else arb(0)
        size = arb(n) ** to_ball(term.exponent) * logarithm ** to_ball(beta)
        total += sum((_wave(wave, n) for wave in term.waves), constant) * size
    return total * to_ball(form.growth) ** n * _stretched(form.stretches, n).exp()


def _is_present(term: ExpansionTerm, n: int) -> bool:
    return bool(term.waves or term.constants and term.constants[n % len(term.constants)])


def _wave(wave: Wave, n: int) -> arb:
    angle = to_ball(wave.angle) * n + to_ball(wave.log_angle) * arb(n).log() + to_ball(wave.phase)
    return to_ball(wave.amplitude) * (angle + _stretched(wave.stretches, n)).cos()


def _stretched(stretches: Iterable[Stretch], n: int) -> arb:
    total = arb(0)
    for stretch in stretches:
        if stretch.coefficient is None:
            raise OutOfReach("the form has no constant")
        total += to_ball(stretch.coefficient) * arb(n) ** to_ball(stretch.power)
    return total
