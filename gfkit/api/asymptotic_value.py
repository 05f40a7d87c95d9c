"""The value of an asymptotic form at one index, and its error against the exact term."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from flint import arb

from asymptotics.approximation import value_at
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

Data = AlgebraicSeries | PRecursive | Terms | None


class Value(NamedTuple):
    """`error` is the value over the exact term, less 1."""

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
    notes: tuple[str, ...] = ()
    is_estimate = (form.scaled or form).growth_error is not None or (form.scaled or form).exponent_error is not None
    with working_precision(4 * digits + 256):
        try:
            if is_estimate and isinstance(data, Terms) and not (form.scaled or form).constants:
                value, last = _from_last_term(form, n, data)
                notes = (f"The value takes its constant from a({last}).",)
            else:
                value = value_at(form, n)
        except OutOfReach as reason:
            return Value(n, notes=(f"There is no value at n = {n}: {reason}.",))
    exact = _exact(n, data, source)
    with working_precision(4 * digits + 256):
        shown = to_decimal(value, min(digits, ESTIMATED_DIGITS) if is_estimate else digits)
        return Value(n, shown, to_decimal(value / to_ball(exact) - 1, 2) if exact else None, notes)


def _from_last_term(form: AsymptoticForm, n: int, data: Terms) -> tuple[arb, int]:
    """For an estimate that has all but its constant."""
    inner = form.scaled or form
    if not inner.period:
        raise OutOfReach("the form has no constant for it")
    last = max(k for k in range(data.offset, data.offset + len(data.values)) if (k - n) % inner.period == 0)
    inner = replace(inner, constants=(Decimal(1),))
    shape = replace(form, scaled=inner) if form.scaled else inner
    return to_ball(data.values[last - data.offset]) * value_at(shape, n) / value_at(shape, last), last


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
