"""The value of an asymptotic form at an index n >= 2, from the numbers that it holds."""

from __future__ import annotations

from collections.abc import Iterable
from math import prod

from flint import arb, ctx

from asymptotics.balls import to_ball
from asymptotics.form import AsymptoticForm, ExpansionTerm, Saddle, Stretch, Wave
from gf.errors import OutOfReach
from gf.problems.expression import Binary, Expression, Function, Negative, Number, Product, Sum
from gf.problems.traversal import fold

NO_CONSTANT = "no form with a constant is known there"


def value_at(form: AsymptoticForm, n: int) -> arb:
    """All terms of its expansion, at the caller's precision. Raises OutOfReach if the form lacks a number.

    >>> from decimal import Decimal
    >>> float(value_at(AsymptoticForm("exponential", Decimal(2), Decimal(1), 1, (Decimal(3),)), 10))
    30720.0
    """
    if form.growth_class == "finite":
        return arb(0)
    if form.scaled:
        return _factorial(form, n) * value_at(form.scaled, n)
    if form.saddles:
        return _at_saddle(saddle, n) if (saddle := form.saddles[n % len(form.saddles)]) else arb(0)
    if form.growth is None or form.exponent is None or not (form.expansion or form.constants):
        raise OutOfReach(NO_CONSTANT)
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


def closer_value(form: AsymptoticForm, n: int) -> arb | None:
    """By the integral whose limit the form is, where it comes with one.

    >>> closer_value(AsymptoticForm("finite"), 10) is None
    True
    """
    closer = (form.scaled or form).closer
    return None if closer is None or (value := closer(n)) is None else _factorial(form, n) * value


def _factorial(form: AsymptoticForm, n: int) -> arb:
    return (arb(n + 1).lgamma() * to_ball(form.factorial_power or 0)).exp()


def _at_saddle(saddle: Saddle, n: int) -> arb:
    """The root is approached from where the mean is increasing and far above n, so that it is the large one."""
    r = arb(1)
    while not (_evaluated(saddle.mean, r) > 100 * n and _evaluated(saddle.variance, r) > 0):
        r = (r * 1.05).mid()
    for _ in range(1000):
        mean, variance = _evaluated(saddle.mean, r), _evaluated(saddle.variance, r)
        if not (mean > 0 and variance > 0):
            break
        step = ((mean / n).log() * mean / variance).mid()  # Newton's, for log(mean) as a function of log(r).
        r = (r * (-step).exp()).mid()
        if abs(step) < arb(2) ** (20 - ctx.prec):
            return _evaluated(saddle.series, r) / (r**n * (2 * arb.pi() * variance).sqrt())
    raise OutOfReach("there is no saddle point for so small an n")


def _evaluated(tree: Expression, r: arb) -> arb:
    def value(node: Expression, parts: list[arb]) -> arb:
        match node:
            case Number(number):
                return arb(number)
            case Negative():
                return -parts[0]
            case Sum() | Product():
                return arb(sum(parts) if isinstance(node, Sum) else prod(parts))
            case Binary(operator):
                return parts[0] / parts[1] if operator == "/" else parts[0] ** parts[1]
            case Function("exp"):
                return parts[0].exp()
        return r

    return fold(tree, value)


def _is_present(term: ExpansionTerm, n: int) -> bool:
    return bool(term.waves or term.constants and term.constants[n % len(term.constants)])


def _wave(wave: Wave, n: int) -> arb:
    angle = to_ball(wave.angle) * n + to_ball(wave.log_angle) * arb(n).log() + to_ball(wave.phase)
    return to_ball(wave.amplitude) * (angle + _stretched(wave.stretches, n)).cos()


def _stretched(stretches: Iterable[Stretch], n: int) -> arb:
    total = arb(0)
    for stretch in stretches:
        if stretch.coefficient is None:
            raise OutOfReach(NO_CONSTANT)
        total += to_ball(stretch.coefficient) * arb(n) ** to_ball(stretch.power)
    return total
