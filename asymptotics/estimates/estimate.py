"""An asymptotic form estimated from terms alone.

Fits of the ratios and differential approximants each give mu and alpha with an error. Factorial growth is recognised
first. The form C mu^n n^alpha is then claimed only on evidence that it holds; without that, there is no exponent, and
the error of mu covers the other forms that fit.
"""

from __future__ import annotations

from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from flint import acb

from asymptotics.balls import working_precision
from asymptotics.estimates import factorials, fits, shape
from asymptotics.estimates.constants import leading_classes
from asymptotics.estimates.errors import reconcile
from asymptotics.estimates.power_law import power_law
from asymptotics.estimates.sequence import Sequence
from asymptotics.estimates.verdict import at_least_one, to_form
from asymptotics.form import AsymptoticForm
from gf.algebra.numbers import Term
from gf.errors import OutOfReach
from gf.guessing.recurrence import guess_recurrence
from gf.problems.terms import Terms
from gf.progress import report

PRECISION = 1200
LEAST_TERMS = 8
EXTENDED_TERMS = 800


def estimate(terms: Terms, use_recurrence: bool = True, traces: bool = False, sharpest: bool = False) -> AsymptoticForm:
    """Raises OutOfReach where the terms are too few or too irregular. `traces` keeps the data for plots.

    Where the fits give 50 digits, the approximants are asked for more only with `sharpest`.

    >>> from math import comb
    >>> form = estimate(Terms(tuple(comb(2 * n, n) for n in range(30))))
    >>> print(f"{form.constants[0]:.6f} {form.growth:.6f} {form.exponent:.6f}")
    0.564190 4.000000 -0.500000
    """
    given = list(terms.values)
    values, notes = _extended(terms) if use_recurrence else (given, ())
    if shape.has_ended(values):
        last = terms.offset + max((n for n, value in enumerate(values) if value), default=-1)
        note = f"Every given term after a({last}) is 0." if any(values) else "Every given term is 0."
        return AsymptoticForm("finite", Decimal(0), growth_error=Decimal(0), notes=(note,))
    if (count := sum(1 for value in values if value)) < LEAST_TERMS:
        raise OutOfReach(f"too few terms: {count} are not zero, and an estimate needs at least {LEAST_TERMS}")
    tail = values[len(values) // 2 :]
    alternates = all((a > 0 > b) or (a < 0 < b) for a, b in pairwise(tail))
    if alternates:
        values = [-value if n % 2 else value for n, value in enumerate(values, terms.offset)]
    with working_precision(PRECISION):
        form = _form(Sequence(values, terms.offset, len(given), traces, sharpest))
        if all(value.denominator == 1 for value in given):
            form = at_least_one(form)
    if alternates:
        form = _alternating(form)
    return replace(form, notes=(*form.notes, *notes))


def _alternating(form: AsymptoticForm) -> AsymptoticForm:
    """The form of (-1)^n a(n)."""
    copies = 1 + len(form.constants) % 2
    return replace(
        form,
        period=form.period and form.period * copies,
        constants=tuple(c.copy_negate() if n % 2 and c else c for n, c in enumerate(form.constants * copies)),
        constant_errors=form.constant_errors * copies,
        points=tuple(replace(point, place=-point.place) for point in form.points),
        scaled=form.scaled and _alternating(form.scaled),
    )


def _extended(terms: Terms) -> tuple[list[Term], tuple[str, ...]]:
    """Terms that obey a linear recurrence are continued by it: extrapolation gains from every one."""
    if len(terms.values) < EXTENDED_TERMS:
        try:
            found = guess_recurrence(terms.values, offset=terms.offset, most_fitted=300)
            values = found.recurrence.extend(terms, terms.offset + EXTENDED_TERMS)
        except OutOfReach:
            return list(terms.values), ()
        if found.spare_terms >= 10 or found.evidence.strength != "weak":
            note = f"The terms fit a linear recurrence, with {found.spare_terms} to spare; it supplied more."
            return values, (f"{note} --method singularities analyses it exactly.",)
    return list(terms.values), ()


def _form(sequence: Sequence, may_be_factorial: bool = True) -> AsymptoticForm:
    by_index = {n: value for n, value in enumerate(sequence.values, sequence.offset) if n > 0}
    classes, roughness = shape.smoothest_classes(by_index, sequence.step) or ([], 1.0)
    stride = classes[0].stride // sequence.step if classes else None
    is_rough = roughness > (1e-6 if stride and stride > 2 else shape.SMOOTH)
    if is_rough and (form := _oscillating(sequence, stride)):
        return form
    report("extrapolating the ratios")
    fitted = fits.with_fits(classes, fits.PLAIN)
    leaders = leading_classes(fitted) if fitted and len(fitted) == len(classes) else []
    parts = [part for part in (*leaders[:1], shape.merged(classes, sequence.step)) if part]
    steadiest = min(fits.with_fits(parts, fits.PLAIN), key=lambda pair: pair[1]["exponent"].error, default=None)
    part = steadiest[0] if steadiest else None
    if may_be_factorial and (form := factorials.factorial_form(sequence, part, _scaled)):
        return form
    if part and (form := power_law(sequence, part, leaders or [part], len(leaders) < len(fitted))):
        return form
    raise OutOfReach(f"the {sequence.given} terms are too few or too irregular: no method settles on a growth rate")


def _scaled(sequence: Sequence) -> AsymptoticForm:
    return _form(sequence, may_be_factorial=False)


def _oscillating(sequence: Sequence, stride: int | None) -> AsymptoticForm | None:
    """The form where the approximants agree on nearest singularities that the stride does not explain."""
    scale = sequence.rough**sequence.step
    stable = [z for z in sequence.approximants.stable_roots(scale, 1e-3) if 0.6 < abs(z) < 1.6]
    radius = min(map(abs, stable), default=0.0)
    nearest = [z for z in stable if abs(z) < 1.002 * radius and z.imag > 1e-3 * radius]
    strange = [z for z in nearest if stride is None or abs((z / abs(z)) ** stride - 1) > 2e-3 * stride]
    if not strange:
        return None
    seeds = [acb(strange[0]) / scale] + [acb(z) / scale for z in stable if abs(z - radius) < 2e-3 * radius][:1]
    found = [sequence.from_approximants(seed) for seed in seeds]
    pairs = [pair for pair in found if pair]
    if not pairs or not found[0]:
        return None
    growth, exponent = pairs[0]
    if len(pairs) > 1 and pairs[1][1].value - pairs[1][1].error > exponent.value + exponent.error:
        return None  # The oscillation is of smaller order than the real singularity's part.
    angle = float(seeds[0].arg()) / sequence.step
    note = f"The terms oscillate like cos({angle:.3f} n + phase), with no period that the terms show."
    form = replace(to_form(reconcile(pair[0] for pair in pairs), exponent), notes=(note,))
    return sequence.with_traces(form, None, [], seeds[0])
