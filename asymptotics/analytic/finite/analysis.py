"""Singularity analysis of a formula or of equations, from end to end. docs/referees/analytic.md has the argument.

The terms of each dominant singularity add up to a constant for each residue of n, or in conjugate pairs to waves. A
constant is 0 only where that is proved. The work is repeated with more bits if a digit or a sign is in doubt.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import lcm

from flint import acb

from asymptotics.analytic.description import Description
from asymptotics.analytic.finite.closed import closed_form
from asymptotics.analytic.finite.dominant import Dominance, dominance
from asymptotics.analytic.finite.expansions import UNIT, Order
from asymptotics.analytic.finite.numbers import Number, Undecided
from asymptotics.analytic.finite.transfer import transferred
from asymptotics.balls import NeedPrecision, working_precision
from asymptotics.form import AsymptoticForm, ExpansionTerm, GrowthClass, Point, Wave
from asymptotics.local.digits import certain
from gf.errors import InputError, OutOfReach
from gf.progress import report

MOST_ORDER = 10
MOST_CLOSED_FORMS = 12
_SPARE_BITS = (32, 160)


def analyse(description: Description, digits: int, order: int = 1) -> AsymptoticForm | None:
    """The form of the coefficients, with up to `order` terms. None where the series seems to have no singularity.

    >>> from gf.expansion.formulas.terms import Branch
    >>> from gf.syntax.formulas.parser import parse_formula
    >>> formula = parse_formula("1/(2 - exp(x))")
    >>> form = analyse(Description(formula, {}, Branch(formula, {}).affordable), 30)
    >>> form.closed_constants, form.closed_growth, str(form.exponent)
    ((1/(2*log(2)),), 1/log(2), '0')
    """
    report("locating the singularities")
    depth = min(order, MOST_ORDER) + 1
    for spare in _SPARE_BITS:
        bits = int(3.33 * digits) + spare
        try:
            with working_precision(bits + 2 * spare + 16 * depth), suppress(NeedPrecision, Undecided):
                found = dominance(description, bits + 4 * depth, depth)
                return _form(found, digits, order, depth) if found else None
        except (InputError, RecursionError) as failure:
            raise OutOfReach(f"the formula could not be analysed: {failure}") from None
    raise OutOfReach("the growth rate or a constant was not found to enough digits, or seems to be 0 without a proof")


def _form(found: Dominance, digits: int, order: int, depth: int) -> AsymptoticForm:
    site = found.sites[0]
    place, rate = site.point.place, None
    if found.turns:
        rate = place.field.turn(found.turns[site]) * place.inverse()
    growth = 1 / abs(place.ball)
    if growth.contains(1) and not (rate and (rate - 1).is_zero()):
        raise Undecided
    levels = _levels(found, depth, digits)
    first, numbers = next(levels, (None, []))
    if first is None:
        raise Undecided
    terms = [first]
    with suppress(Undecided, NeedPrecision):
        terms += [term for _, (term, _) in zip(range(min(order, MOST_ORDER) - 1), levels)] if order > 1 else []
    kind: GrowthClass = "polynomial" if growth.contains(1) else "exponential"
    form = AsymptoticForm(kind, certain(growth, digits), first.exponent, theorem="by singularity analysis")
    form = replace(
        form, expansion=tuple(terms), points=_points(found), closed_growth=closed_form(rate) if rate else None
    )
    if first.log_power:
        form = replace(form, has_log=True, log_power=first.log_power)
    if first.waves:
        return replace(form, notes=("The terms oscillate, and no period was found.",))
    zeros = [n for n, number in enumerate(numbers) if not number and n % found.stride == found.residue]
    is_short = sum(map(bool, numbers)) <= MOST_CLOSED_FORMS
    return replace(
        form,
        period=len(numbers),
        constants=first.constants,
        closed_constants=tuple(closed_form(number) if number and is_short else None for number in numbers),
        smaller_classes=tuple((n, AsymptoticForm(kind)) for n in zeros),
    )


def _levels(found: Dominance, depth: int, digits: int) -> Iterator[tuple[ExpansionTerm, list[Number]]]:
    """The terms that are not 0, as far as every remainder allows, each with its exact constants."""
    wanted, stride = found.translation.wanted, found.stride
    if found.turns:  # One site stands for those that the symmetry makes of it.
        sites = [site for site in found.sites if found.turns[site] * stride < 1]
    else:
        sites = [site for site in found.sites if site.point.place.ball.imag > 0]
    parts = {site: transferred(site.values[wanted], site.is_meromorphic, depth) for site in sites}
    end = min(end for _, end in parts.values())
    for order in sorted({order for terms, _ in parts.values() for order in terms if order < end}):
        amplitudes = {site: terms[order] for site, (terms, _) in parts.items() if order in terms}
        amplitudes = {site: c for site, c in amplitudes.items() if c.is_nonzero()}
        if not amplitudes:
            continue
        if not found.turns:
            waves = tuple(_wave(c.ball, site.point.place.ball, digits) for site, c in amplitudes.items())
            yield _term(order, (), waves), []
            continue
        field, numbers = sites[0].scale.field, []
        for n in range(lcm(stride, *(found.turns[site].denominator for site in amplitudes))):
            parts_at_n = (c * field.turn(-n * found.turns[site] % 1) * stride for site, c in amplitudes.items())
            total = sum(parts_at_n if n % stride == found.residue else (), field.lifted(0))
            numbers.append(total if total.is_nonzero() else field.lifted(0))
        yield _term(order, tuple(certain(c.ball.real, digits) if c else Decimal(0) for c in numbers), ()), numbers


def _term(order: Order, constants: tuple[Decimal, ...], waves: tuple[Wave, ...]) -> ExpansionTerm:
    return ExpansionTerm(Fraction(-order[0], UNIT) - 1, constants, waves, -order[1])


def _wave(amplitude: acb, place: acb, digits: int) -> Wave:
    """Of a singularity above the real axis, and its conjugate. A phase that may be 0 has no digits, so pi is added."""
    sign = -1 if amplitude.real < 0 else 1
    phase = -(sign * amplitude).arg()
    if phase.contains(0):
        sign, phase = -sign, phase + acb.pi().real
    return Wave(certain(2 * sign * abs(amplitude), digits), certain(place.arg(), digits), certain(phase, digits))


def _points(found: Dominance) -> tuple[Point, ...]:
    return (
        *(Point(complex(site.point.place.ball), "dominant") for site in found.sites),
        *(Point(complex(site.point.place.ball), "regular") for site in found.survey.removable),
    )
