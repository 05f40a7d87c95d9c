"""Pictures for `asymptotics`: the ratio plot, the convergence of the estimates, and the singularities.

If a(n) ~ C mu^n n^alpha, the ratios a(n) / a(n - 1) against 1/n approach a line with intercept mu and slope alpha mu.
The figures are made without pyplot, so they leave the caller's backend and open figures alone.
"""

from __future__ import annotations

import math
import os
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

from flint import arb

from asymptotics.balls import to_ball, working_precision
from asymptotics.estimates.estimate import estimate
from asymptotics.estimates.shape import support_step
from asymptotics.form import AsymptoticForm
from asymptotics.local.values import exponential_part, term_order, term_value
from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.precursive import PRecursive
from gf.errors import InputError, OutOfReach
from gf.lazy import lazy
from gf.problems.terms import Terms
from gfkit.extras import require
from gfkit.render.output import check_writable, figure_bytes, picture_format

if TYPE_CHECKING:
    from matplotlib import figure as figures
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
else:
    figures = lazy("matplotlib.figure")

PLOTTED_TERMS = 200
_POINTS = {
    "dominant": ("dominant singularity", {"marker": "*", "s": 160, "color": "C3", "zorder": 3}),
    "regular": ("analytic on this branch", {"marker": "o", "s": 30, "facecolors": "none", "edgecolors": "C0"}),
    "farther": ("other candidates", {"marker": "x", "s": 22, "color": "0.45"}),
    "approximant": ("approximants' singularities", {"marker": ".", "s": 30, "color": "C0", "alpha": 0.5}),
}


def check_target(path: str | os.PathLike[str], source: str | os.PathLike[str] | None = None) -> None:
    """Refuse, before any long work, a picture that could not be written."""
    if not isinstance(path, str | os.PathLike):
        raise InputError("the plot must be the name of a file", "Pass a name such as 'growth.png'.")
    picture_format(path)
    check_writable(path, None if source is None else os.fspath(source))
    require("plot")


def new_figure(width: float, height: float) -> Figure:
    """An empty one, of so many inches."""
    require("plot")

    class Picture(figures.Figure):
        def _repr_png_(self) -> bytes:
            """Jupyter shows a plain figure only once pyplot has been used."""
            return figure_bytes(self, "png", 90)

    return Picture(figsize=(width, height), layout="constrained")


def draw(form: AsymptoticForm | None, data: AlgebraicSeries | PRecursive | Terms, status: str) -> Figure:
    """The panels that apply, side by side. Without a form, the ratios alone."""
    require("plot")
    if not isinstance(data, Terms):
        terms = Terms(tuple(data.terms(max(PLOTTED_TERMS, min(2000, 20 * (form and form.period or 1))))))
    else:
        terms = data
        if form and form.exponent is not None and not form.traces:
            with suppress(OutOfReach):
                form = estimate(terms, traces=True)
    extra = [_singularities] if form and form.points else []
    if form and form.traces:
        extra[:0] = [_growth_convergence] + [_exponent_convergence] * (form.exponent is not None)
    elif form and form.expansion:
        extra[:0] = [_expansion_error]
    columns = 2 if len(extra) == 3 else len(extra) + 1
    rows = (len(extra) + 1) // columns
    figure = new_figure((4.0 if columns == 3 else 5.0) * columns, 3.8 * rows)
    first, *others = figure.subplots(rows, columns, squeeze=False).flat
    with working_precision(400):
        _ratios(first, form, terms)
        for panel, axes in zip(extra, others):
            assert form
            panel(axes, form, terms)
        figure.suptitle(_title(form, status))
    return figure


def _title(form: AsymptoticForm | None, status: str) -> str:
    if form is None or not form.growth:
        if form and form.scaled:
            return _title(
                form.scaled, f"{status}, for $a(n) / n!^{{{float(form.factorial_power or 0):.4g}}}$".replace("^{1}", "")
            )
        return f"{status}: {form.growth_class}" if form and form.growth_class else status
    exponent = f"{form.exponent:.5g}" if isinstance(form.exponent, Decimal) else form.exponent
    growth = f"{form.growth:.10g}"
    if form.growth_error is None and "e" not in growth and "." in growth:
        growth = growth.rstrip("0").rstrip(".")
    return rf"{status}: $\mu$ = {growth}" + ("" if exponent is None else rf", $\alpha$ = {exponent}")


def _ratios(axes: Axes, form: AsymptoticForm | None, terms: Terms) -> None:
    values = {n: abs(to_ball(value)) for n, value in enumerate(terms.values, terms.offset) if value}
    gap = math.lcm(form.period or 1 if form else 1, support_step(list(terms.values)))
    start = max(gap + 1, max(values, default=0) // 12)
    ratios = {n: float((values[n] / values[n - gap]).root(gap)) for n in values if n - gap in values and n >= start}
    name = "$|a(n) / a(n-1)|$" if gap == 1 else f"$|a(n) / a(n-{gap})|^{{1/{gap}}}$"
    axes.set(title="Ratios", ylabel=name)
    if form and form.growth_class == "super-exponential":
        axes.plot(list(ratios), list(ratios.values()), ".")
        axes.set_xlabel("$n$")
        return
    axes.plot([1 / n for n in ratios], list(ratios.values()), ".", label="terms")
    axes.set(xlabel="$1/n$", xlim=(0, 1.05 / start))
    if form and form.growth:
        growth = float(form.growth)
        axes.plot([0], [growth], "*", color="C3", markersize=12, clip_on=False, label=r"$\mu$")
        if form.exponent is not None:
            line = [growth, growth * (1 + float(form.exponent) / start)]
            axes.plot([0, 1 / start], line, "--", color="0.45", label=r"$\mu\,(1 + \alpha/n)$")
        axes.legend()


def _growth_convergence(axes: Axes, form: AsymptoticForm, terms: Terms) -> None:
    _convergence(axes, form, r"$\mu$", form.growth, form.growth_error, [trace.growths for trace in form.traces])


def _exponent_convergence(axes: Axes, form: AsymptoticForm, terms: Terms) -> None:
    columns = [trace.exponents for trace in form.traces]
    _convergence(axes, form, r"$\alpha$", form.exponent, form.exponent_error, columns)


def _convergence(
    axes: Axes,
    form: AsymptoticForm,
    name: str,
    final: Decimal | Fraction | None,
    error: Decimal | None,
    columns: list[tuple[Decimal, ...]],
) -> None:
    assert final is not None and error is not None
    for trace, column in zip(form.traces, columns):
        # A fit that failed may give a number with an exponent in the millions. It is drawn at the top.
        with working_precision(4 * max(100, -error.adjusted())):
            gaps = [float(abs(arb(str(value)) - to_ball(final))) for value in column]
        distances = [max(min(gap, 100 * (1 + abs(float(final)))), float(error) / 100) for gap in gaps]
        axes.semilogy(trace.indices, distances, ".-", label=trace.method)
    axes.axhline(float(error), color="C3", linestyle="--", label="stated error")
    axes.set(title=f"Estimates of {name}", xlabel="last index used", ylabel="distance from the final estimate")
    axes.legend(fontsize="small")


def _expansion_error(axes: Axes, form: AsymptoticForm, terms: Terms) -> None:
    first = form.expansion[0]
    size = sum(abs(to_ball(wave.amplitude)) for wave in first.waves) + to_ball(max(map(abs, first.constants)))
    rests = {n: to_ball(value) / exponential_part(form, n) for n, value in enumerate(terms.values) if n > 1 and value}
    for count, term in enumerate(form.expansion[:6], 1):
        for n in rests:
            rests[n] -= term_value(term, n)
        errors = [max(1e-25, float(abs(rest) / size / term_order(first, n))) for n, rest in rests.items()]
        axes.loglog(list(rests), errors, ".", markersize=4, label=f"{count} term" + "s" * (count > 1))
    axes.set(title="The expansion against exact terms", xlabel="$n$", ylabel="relative error")
    axes.legend(fontsize="small")


def _singularities(axes: Axes, form: AsymptoticForm, terms: Terms) -> None:
    assert form.growth is not None
    radius = float(1 / to_ball(form.growth))
    angles = [2 * math.pi * k / 200 for k in range(201)]
    circle = [radius * math.cos(t) for t in angles], [radius * math.sin(t) for t in angles]
    axes.plot(*circle, color="0.6", linewidth=0.8, label=r"$|x| = 1/\mu$")
    reach = 2.5 * radius
    for kind, (label, style) in _POINTS.items():
        places = [p.place for p in form.points if p.kind == kind and max(abs(p.place.real), abs(p.place.imag)) < reach]
        if places:
            axes.scatter([z.real for z in places], [z.imag for z in places], label=label, **style)  # type: ignore[arg-type]
    axes.set(title="Singularities", xlabel="Re $x$", ylabel="Im $x$", aspect="equal")
    if 0 < reach < math.inf:
        axes.set(xlim=(-reach, reach), ylim=(-reach, reach))
    axes.legend(fontsize="small", loc="upper left")
