"""A form that a theorem gave, held against exact terms and against its own closed forms. No proof rests on this.

The ratio of a term to the form must be near 1, or its logarithm must shrink when n doubles. A wrong constant makes it
level off, and a wrong exponent or rate makes it grow.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from math import inf
from typing import TYPE_CHECKING

from flint import arb

from asymptotics.analytic.description import Description
from asymptotics.approximation import value_at
from asymptotics.balls import to_ball, working_precision
from asymptotics.form import AsymptoticForm
from gf.algebra.numbers import Term
from gf.errors import Fault, OutOfReach
from gf.progress import report

if TYPE_CHECKING:
    import sympy

SAMPLES = ((100, 1.0, 0.01), (400, 2.0, 0.03), (1600, 4.0, 0.03))  # The last index, seconds, and what counts as near.
FAR = 0.4
SHRINKING, SLOWLY_SHRINKING = 0.87, 0.95  # The second is for errors like 1/log(n) or n^(-1/4).
FEWEST_TERMS = 16


@working_precision(128)
def compared(form: AsymptoticForm, description: Description) -> AsymptoticForm:
    """The form of the coefficients, with the index near which they follow it. Raises OutOfReach if they do not."""
    report("comparing with exact terms")
    _check_closed_forms(form)
    if form.growth_class == "finite":
        return form
    window, last = (form.period or 1) + 1, 0
    is_slow = form.has_log or any(stretch.power > 0.7 for stretch in form.stretches)
    for most, seconds, near in SAMPLES:
        terms = description.terms(max(most, 8 * window), seconds)
        if len(terms) - 1 <= last:
            break
        last = len(terms) - 1
        if last >= max(FEWEST_TERMS, 4 * window):
            half, whole = (
                max(_deviation(form, description, terms, n) for n in range(end - window + 1, end + 1))
                for end in (last // 2, last)
            )
            if whole < near or whole < (SLOWLY_SHRINKING if is_slow else SHRINKING) * half < inf:
                note = f"The terms near n = {last} are still far from this form, which holds only in the limit."
                return replace(form, checked_index=last, notes=form.notes + (note,) * (whole > FAR))
    rate = f", with mu = {form.growth:.12g}; an estimate from them may mislead" if form.growth else ""
    raise OutOfReach(f"the terms up to n = {last} do not yet follow the form that is given {form.theorem}{rate}")


def _deviation(form: AsymptoticForm, description: Description, terms: Sequence[Term], n: int) -> float:
    """|log(coefficient / form)|. Where the form is 0, the coefficient over the form's largest value near n."""
    coefficient = to_ball(terms[n]) / (arb.fac_ui(n) if description.formula.exponential else 1)
    if not (value := _value(form, n)).is_zero():
        return float(abs(ratio.log())) if (ratio := coefficient / value) > 0 else inf
    size = max(abs(_value(form, n + k)).mid() for k in range(form.period or 1))
    return float(abs(coefficient) / size) if size else inf


def _value(form: AsymptoticForm, n: int) -> arb:
    """0 for a class that is only known to be smaller."""
    try:
        return value_at(form, n)
    except OutOfReach:
        return arb(0)


def _check_closed_forms(form: AsymptoticForm) -> None:
    pairs: list[tuple[sympy.Expr | None, Decimal | None]] = [(form.closed_growth, form.growth)]
    pairs += zip(form.closed_constants, form.constants)
    pairs += ((stretch.closed_form, stretch.coefficient) for stretch in form.stretches)
    for closed, value in pairs:
        if closed is not None and value and abs(Decimal(str(closed.evalf(25))) / value - 1) > 1e-20:
            raise Fault(f"the closed form {closed} does not have the value {value}")
