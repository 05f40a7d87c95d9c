"""The value of an asymptotic form at one index, and its error against the exact term."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from flint import arb

from asymptotics.approximation import NO_CONSTANT, closer_value, value_at
from asymptotics.balls import to_ball, to_decimal, working_precision
from asymptotics.form import AsymptoticForm
from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.numbers import Term
from gf.algebra.precursive import PRecursive
from gf.errors import LimitError, OutOfReach
from gf.problems.terms import Terms
from gfkit.api.asymptotic_models import Model
from gfkit.deadline import run_within
from gfkit.sources.base import Source

EXACT_SECONDS = 3.0
LARGEST_EXACT = 20_000
ESTIMATED_DIGITS = 6
LONGEST_PERIOD = 24

Data = AlgebraicSeries | PRecursive | Terms | None


class Value(NamedTuple):
    """`error` is the value over the exact term, less 1. It is 0 where it lies beyond the digits of the value."""

    n: int
    value: Decimal | None = None
    error: Decimal | None = None
    notes: tuple[str, ...] = ()


def value_of(form: AsymptoticForm, n: int, digits: int, data: Data, source: Source | None) -> Value:
    """`data` is what the form came from.

    >>> form = AsymptoticForm("exponential", Decimal(2), Decimal(0), 1, (Decimal(1),))
    >>> value_of(form, 3, 4, Terms((0, 1, 3, 7)), None)
    Value(n=3, value=Decimal('8.000'), error=Decimal('0.14'), notes=())
    """
    inner, exact, notes = form.scaled or form, _exact(n, data, source), tuple[str, ...]()
    is_estimate = inner.growth_error is not None or inner.exponent_error is not None
    with working_precision(4 * digits + 256):
        try:
            if is_estimate and isinstance(data, Terms) and inner.exponent is not None and not inner.constants:
                value, last = _from_last_terms(form, n, data)
                notes = (f"That value takes its constant from a({last}).",)
            elif (closer := closer_value(form, n)) is not None:
                value, notes = closer, ("That value is from the saddle-point integral, whose limit the form is.",)
            else:
                value = value_at(form, n)
        except OutOfReach as reason:
            if exact is None:
                return Value(n, notes=(f"There is no value at n = {n}: {reason}.",))
            is_short = isinstance(exact, int) and abs(exact) < 10**digits
            term = Decimal(int(exact)) if is_short else to_decimal(to_ball(exact), digits)
            return Value(n, term, None, (f"That is the term itself, since {reason}.",))
        digits = min(digits, ESTIMATED_DIGITS) if is_estimate else digits
        error = to_decimal(value / to_ball(exact) - 1, 2) if exact else None
        return Value(n, to_decimal(value, digits), Decimal(0) if error and error.adjusted() < -digits else error, notes)


def _from_last_terms(form: AsymptoticForm, n: int, data: Terms) -> tuple[arb, int]:
    """For an estimate that has all but its constant. The last three terms of a class of n must agree on it."""
    inner = replace(form.scaled or form, constants=(Decimal(1),))
    shape, end = replace(form, scaled=inner) if form.scaled else inner, data.offset + len(data.values) - 1
    for period in range(1, min(LONGEST_PERIOD, (end - max(data.offset, 2)) // 6) + 1):
        last = end - (end - n) % period
        c, *others = (
            to_ball(data.values[k - data.offset]) / value_at(shape, k) for k in (last, last - period, last - 2 * period)
        )
        if all(abs(other - c) <= abs(c) / 50 for other in others):
            return c * value_at(shape, n), last
    raise OutOfReach(NO_CONSTANT)


def _exact(n: int, data: Data, source: Source | None) -> Term | None:
    for terms in (data, source and source.given):
        if isinstance(terms, Terms) and 0 <= n - terms.offset < len(terms.values):
            return terms.values[n - terms.offset]
    if n <= LARGEST_EXACT:
        with suppress(OutOfReach, LimitError):
            if isinstance(data, AlgebraicSeries | PRecursive):
                return run_within(EXACT_SECONDS, _last, Model(data), n)
            if source and not source.given and len(found := source.affordable(n, EXACT_SECONDS)) > n:
                return found[n]
    return None


def _last(model: Model, n: int) -> Term:
    return model.terms(n)[n]
