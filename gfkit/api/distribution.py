"""`gfkit.distribution`: the table of a source with marks, and for each mark its moments and its limit law.

The table comes first. Each later stage has a time limit of its own, and one that fails costs only its own part.
"""

from __future__ import annotations

import os
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import factorial
from typing import TYPE_CHECKING, Any, TypeVar

from flint import fmpq_mpoly

from asymptotics.laws.algebraic import algebraic_law
from asymptotics.laws.law import DISCRETE, SHIFTED, Law, Leading
from asymptotics.laws.series import marginal
from asymptotics.laws.table import Table, estimated
from gf.algebra.marked import MarkedSeries
from gf.errors import InputError, LimitError, OutOfReach
from gf.holonomic.marked import marked_rows
from gf.lazy import lazy
from gf.progress import reading_remarks, report
from gfkit.api import distribution_moments as moments
from gfkit.api.distribution_result import Distribution, Statistic
from gfkit.deadline import in_time, run_within, seconds_left, time_limit
from gfkit.render.output import write_plot
from gfkit.sources.arguments import as_integer
from gfkit.sources.base import Source
from gfkit.sources.dispatch import Folder, SourceLike, as_source, looked_up, varied
from gfkit.sources.power_sums import described, marked_series, may_be_negative

if TYPE_CHECKING:
    from asymptotics.laws import analytic
    from gfkit.render import plots
else:
    analytic = lazy("asymptotics.laws.analytic")
    plots = lazy("gfkit.render.plots")

Value = TypeVar("Value")

MOST_ROWS = 10_000
STUDIED_SIZES = (11, 13, 16, 24, 36, 54, 80, 120)  # The table grows through these, for estimates and the histogram.
ROW_SECONDS, PROOF_SECONDS, LAW_SECONDS, MOMENT_SECONDS, FORMULA_SECONDS = 3.0, 30.0, 30.0, 30.0, 15.0
_FEW_ROWS = 30  # With fewer from the polynomial, the source itself is asked.
_SHARE = 0.4  # Of the time that is left, for one stage.


def distribution(
    source: SourceLike,
    n: int = 10,
    *,
    statistic: str | None = None,
    words: int | None = None,
    terms: SourceLike = None,
    offset: int | None = None,
    plot: str | os.PathLike[str] | None = None,
    timeout: float | None = None,
    oeis: Folder = None,
    online: bool = False,
) -> Distribution:
    """The counts by size and marks up to the size n, the mean and the variance of each mark, and its limit law.

    For a class, `statistic` names the mark, such as 'descents'. `plot` names a picture to write: the histogram at a
    large size, against the law.

    >>> peaks = distribution("N(x,t) = 1 + x*t*N + x*N*(N - 1)", 4)
    >>> peaks.rows[4], peaks.means[4], peaks.mean_formula, peaks.law, peaks.law_status
    ([0, 1, 6, 6, 1], Fraction(5, 2), n/2 + 1/2, 'gaussian', 'proved')
    """
    if (last := as_integer(n, "n")) > MOST_ROWS:
        raise LimitError(f"n is beyond the limit of {MOST_ROWS:,} rows", "Ask for fewer.")
    if plot is not None:
        plots.check_target(plot, source if isinstance(source, str | os.PathLike) else None)
    with time_limit(timeout):
        try:
            read = as_source(varied(looked_up(source, oeis, online), words, statistic), offset, terms)
            if not read.marks:
                remedy = "Add one, as in 'mark t' or F(x,t) = ...; for a class, name a statistic (--statistic)."
                raise InputError(f"there is no mark in {read.noun}", remedy)
            rows = in_time(read.rows, last)
        except OutOfReach as reason:
            return Distribution("unknown", reason=str(reason))
        found = tuple(replace(statistic, _last=last) for statistic in _studied(read, rows))
        result = Distribution(read.status, read.marks, _rows=tuple(rows), statistics=found, reason=found[0].reason)
        result = result.about(read.subject)
        if plot is not None:
            try:
                write_plot(plot, result)
            except OutOfReach as reason:
                warnings.warn(f"{plot} was not written: {reason}", stacklevel=2)
    return result


def _quietly(function: Callable[..., Value], *arguments: Any) -> Value:
    with reading_remarks(lambda note: None):
        return function(*arguments)


class _Stages:
    """`reason` is that of the last failure."""

    def __init__(self) -> None:
        self.reason = ""

    def run(self, seconds: float, function: Callable[..., Value], *arguments: Any) -> Value | None:
        try:
            return run_within(min(seconds, _SHARE * (seconds_left() or 1e9)), _quietly, function, *arguments)
        except (OutOfReach, InputError) as failure:
            self.reason = getattr(failure, "cause", str(failure))
            return None


def _studied(source: Source, rows: list[fmpq_mpoly]) -> tuple[Statistic, ...]:
    def longer(more: Callable[[int], list[fmpq_mpoly]]) -> list[fmpq_mpoly]:
        return _Stages().run(4 * ROW_SECONDS, _lengthened, more, source, len(rows)) or []

    stages, series, caveat = _Stages(), list[MarkedSeries](), None
    own = [list[fmpq_mpoly]() for _ in source.marks]  # Rows of each mark alone, from its series.
    if _negative(rows) is None:
        series, caveat = stages.run(PROOF_SECONDS, _proved, source) or ([], None)
        own = [longer(partial(_counts, one, source.is_exponential())) for one in series] or own
        if len(own) > 1 or len(own[0]) < _FEW_ROWS:
            rows = max(rows, longer(source.rows), key=len)
    if negative := [n for n in map(_negative, (rows, *own)) if n is not None]:
        reason = f"row {min(negative)} has a negative weight, so there is no distribution"
        return tuple(Statistic(mark, reason=reason) for mark in source.marks)
    found = []
    for place, alone in enumerate(own):
        table = Table.of(alone, 0) if len(alone) > len(rows) else Table.of(rows, place)
        studied = _statistic(source, place, series[place] if series else None, table, stages.reason)
        found.append(
            replace(studied, caveat=_caveat(source, studied, len(rows if own[1:] else table.rows) - 1, caveat))
        )
    return tuple(found)


def _counts(series: MarkedSeries, is_exponential: bool, last: int) -> list[fmpq_mpoly]:
    return [row * factorial(n) if is_exponential else row for n, row in enumerate(marked_rows(series, last))]


def _negative(rows: list[fmpq_mpoly]) -> int | None:
    return next((n for n, row in enumerate(rows) if min(row.coeffs(), default=0) < 0), None)


def _proved(source: Source) -> tuple[list[MarkedSeries], str | None]:
    """The series of each mark, and what the proof takes as given."""
    whole, caveat = marked_series(source)
    return [marginal(whole, place) for place in range(whole.marks)], caveat


def _lengthened(rows: Callable[[int], list[fmpq_mpoly]], source: Source, known: int) -> list[fmpq_mpoly]:
    """As far as the time allows, and past every threshold of the source if it can. Nothing, if no more are needed."""
    found: list[fmpq_mpoly] = []
    late = min(source.settled(), MOST_ROWS)
    for n in (n for n in (*STUDIED_SIZES, *[2 * late] * (2 * late > STUDIED_SIZES[-1])) if n >= known):
        report("lengthening the table")
        since = time.process_time()
        try:
            found = rows(n)
        except (OutOfReach, LimitError):
            break
        if 8 * (time.process_time() - since) > ROW_SECONDS:
            break
    return found


def _statistic(source: Source, place: int, series: MarkedSeries | None, table: Table, reason: str) -> Statistic:
    mark, stages, last = source.marks[place], _Stages(), len(table.rows) - 1
    if series and series.polynomial.degrees()[1] == 0:
        return Statistic(mark, table, reason=f"the mark {mark} occurs nowhere")
    if series and not any(series.polynomial.derivative(2).degrees()[::2]):  # The series is a polynomial.
        return Statistic(mark, table, reason="there are only finitely many objects")
    is_idle = not any(table.means.values())
    if is_idle and not series:
        return Statistic(mark, table, reason=f"the mark {mark} occurs nowhere up to n = {last}")
    if series:
        law = stages.run(LAW_SECONDS, algebraic_law, series)
    else:
        law = stages.run(LAW_SECONDS, _formula_law, source, place, table)
    reason = stages.reason or f"the polynomial with the mark is not known: {reason.partition('; `gfkit')[0]}"
    mean, variance = (law.mean, law.variance) if law else (None, None)
    sums = stages.run(MOMENT_SECONDS if variance is None else FORMULA_SECONDS, _sums, source, series, place, table)
    formulas = (
        sums and stages.run(FORMULA_SECONDS, moments.formulas_of, sums, table, source.is_exponential()) or (None, None)
    )
    mean, variance = map(_best, (mean, variance), map(moments.growth_of_formula, formulas))
    if sums and not (mean and variance) and (grown := stages.run(MOMENT_SECONDS, moments.growth_of, sums)):
        mean, variance = _best(mean, grown[0]), _best(variance, _bounded(*grown, law))
    with suppress(OutOfReach):
        if not (law and mean and variance) and last > source.settled() and (seconds_left() or 1e9) > 1:
            mean, variance = mean or _estimate(table.means, law), variance or _estimate(table.variances, law)
            law = law or table.law()
    return Statistic(mark, table, mean, variance, *formulas, law, None if law and law.status == "proved" else reason)


def _formula_law(source: Source, place: int, table: Table) -> Law | None:
    found = described(source, place, [sums[0] for sums in table.power_sums])
    return found and analytic.analytic_law(*found)


def _sums(source: Source, series: MarkedSeries | None, place: int, table: Table) -> list[moments.Sums]:
    return moments.sums_of(source, series, place, table, MOMENT_SECONDS / 3)


def _best(known: Leading | None, other: Leading | None) -> Leading | None:
    """The first, with the closed form of the other."""
    if known and other and other.closed is not None and (known.order, known.constant) == (other.order, other.constant):
        return replace(known, closed=other.closed)
    return known or other


def _bounded(mean: Leading | None, variance: Leading | None, law: Law | None) -> Leading | None:
    """Under a proved discrete law the variance converges. So the terms before a constant are 0, and no guess."""
    converges = law and law.name in (DISCRETE, SHIFTED)
    if converges and mean and mean.status == "proved" and variance and variance.order == (0, 0):
        return replace(variance, status="proved")
    return variance


def _estimate(values: dict[int, Fraction], law: Law | None) -> Leading | None:
    """A proved law that leaves a moment open is discrete. If the moment still grows, the table is too short."""
    found = estimated(values)
    return None if law and found and found.order > (0, 0) else found


def _caveat(source: Source, found: Statistic, last: int, caveat: str | None) -> str | None:
    if found.law_status == "proved" and may_be_negative(source):
        given = f"the law takes as given that no weight is negative, as none is up to n = {last}"
        return f"{caveat}; {given}" if caveat else given
    return caveat
