"""The simplest kind of equation that fits some terms, or an equation of a kind that was asked for."""

from __future__ import annotations

from typing import Literal, get_args

from gf.algebraic import AlgebraicSeries
from gf.errors import OutOfReach
from gf.guessing import dalgebraic
from gf.guessing.algebraic import guess_algebraic
from gf.guessing.fit import Fit, padded, series_coefficients
from gf.guessing.recurrence import guess_differential, guess_recurrence
from gf.guessing.sample import MOST_FITTED, Sample
from gf.holonomic.operators import DifferentialEquation, Recurrence
from gf.terms import Terms

Kind = Literal["rational", "algebraic", "dfinite", "recurrence", "dalgebraic"]
KINDS: tuple[Kind, ...] = get_args(Kind)

_SHORT = 250

# The searches to run, each with the number of terms it may fit. A simpler kind often needs fewer terms than the kind
# that was asked for, which then follows from it. The two linear searches cover nearly the same sizes.
_PLANS: dict[Kind | None, list[tuple[Kind, int]]] = {
    None: [("algebraic", 1000), ("recurrence", 1000), ("dfinite", _SHORT), ("dalgebraic", _SHORT)],
    "rational": [("rational", 5 * MOST_FITTED)],
    "algebraic": [("algebraic", MOST_FITTED)],
    "dfinite": [("dfinite", MOST_FITTED), ("recurrence", _SHORT), ("algebraic", _SHORT)],
    "recurrence": [("recurrence", MOST_FITTED), ("dfinite", _SHORT), ("algebraic", _SHORT)],
    "dalgebraic": [("algebraic", _SHORT), ("recurrence", _SHORT), ("dalgebraic", dalgebraic.MOST_FITTED)],
}


def find_equation(terms: Terms, kind: Kind | None = None, egf: bool = False, spare: int = 10) -> tuple[Kind, Fit]:
    """Raises OutOfReach with a line for each search, which says what it ruled out."""
    Sample(terms.values, with_head=True).require(spare)
    reasons = []
    for attempt, most in _PLANS[kind]:
        try:
            fit = _search(attempt, terms, egf, spare, most)
        except OutOfReach as reason:
            if kind in (None, attempt):
                reasons.append(str(reason))
            continue
        if kind is not None:
            return kind, fit
        if isinstance(fit.model, AlgebraicSeries) and fit.model.degree == 1:
            return "rational", fit
        return _shorter_linear(fit, spare) if attempt == "recurrence" else (attempt, fit)
    raise OutOfReach("\n".join(reasons))


def _search(kind: Kind, terms: Terms, egf: bool, spare: int, most: int) -> Fit:
    if kind == "recurrence":
        recurrence = guess_recurrence(terms.values, spare, terms.offset, most)
        return Fit(recurrence.recurrence, terms, egf, recurrence.spare_terms)
    series = series_coefficients(terms, egf)
    if kind == "dfinite":
        linear = guess_differential(series.values, spare, terms.offset, most)
        return Fit(linear.equation, terms, egf, linear.spare_terms)
    if kind == "dalgebraic":
        if terms.offset < 0:
            raise OutOfReach("algebraic differential equations are not tried for a negative offset")
        nonlinear = dalgebraic.guess_dalgebraic(padded(series), spare, most)
        return Fit(nonlinear.equation, terms, egf, nonlinear.spare_terms)
    degree = {"max_degree": 1} if kind == "rational" else {}
    algebraic = guess_algebraic(padded(series), spare, most_fitted=most, **degree)
    return Fit(algebraic.series, terms, egf, algebraic.spare_terms)


def _shorter_linear(fit: Fit, spare: int) -> tuple[Kind, Fit]:
    """A recurrence and a differential equation say the same. Give the one with fewer coefficients."""
    try:
        other = _search("dfinite", fit.given, fit.egf, spare, 64)
    except OutOfReach:
        return "recurrence", fit
    assert isinstance(fit.model, Recurrence) and isinstance(other.model, DifferentialEquation)
    sizes = [
        sum(c != 0 for polynomial in polynomials for c in polynomial.coeffs())
        for polynomials in (fit.model.coefficients, other.model.in_derivatives())
    ]
    return ("dfinite", other) if sizes[1] < sizes[0] else ("recurrence", fit)
