"""`gfkit.asymptotics`: an exact analysis where there is a polynomial or a recurrence, and estimates otherwise."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from asymptotics.form import AsymptoticForm
from asymptotics.identify import identify
from gf.algebra.algebraic import AlgebraicSeries
from gf.errors import InputError, LimitError, NotAlgebraic, OutOfReach
from gf.lazy import lazy
from gf.problems.program import Program
from gf.problems.terms import Terms
from gf.record import record
from gf.residues.engine import Options
from gfkit.api.asymptotic_models import Model, guessed_model, model_of, proved_models
from gfkit.api.asymptotic_result import ASSUMED, Asymptotics
from gfkit.api.asymptotic_value import value_of
from gfkit.deadline import in_time, seconds_left, time_limit
from gfkit.render.formulas import as_polynomial, check_polynomial
from gfkit.render.output import write_plot
from gfkit.render.results import Result
from gfkit.sources.arguments import as_integer
from gfkit.sources.base import Source
from gfkit.sources.dispatch import Folder, SourceLike, as_source, looked_up, varied
from gfkit.sources.kinds.terms import from_index_zero, up_to
from gfkit.sources.samples import require_settled, sample

if TYPE_CHECKING:
    from asymptotics.analytic import description as descriptions
    from asymptotics.analytic import methods as analytic
    from asymptotics.estimates import estimate as estimates
    from asymptotics.estimates import known_rate
    from asymptotics.programs import analysis as programs
    from asymptotics.recurrences import analysis as by_recurrence
    from asymptotics.singularities import analysis as by_singularities
    from gfkit.api.guess import Guess
    from gfkit.api.recurrence import RecurrenceResult
    from gfkit.api.solve import Solution
    from gfkit.render import plots
    from gfkit.render.formulas import PolynomialLike
else:
    descriptions = lazy("asymptotics.analytic.description")
    analytic = lazy("asymptotics.analytic.methods")
    estimates = lazy("asymptotics.estimates.estimate")
    known_rate = lazy("asymptotics.estimates.known_rate")
    programs = lazy("asymptotics.programs.analysis")
    by_recurrence = lazy("asymptotics.recurrences.analysis")
    by_singularities = lazy("asymptotics.singularities.analysis")
    plots = lazy("gfkit.render.plots")

METHODS = ("auto", "singularities", "terms")
MOST_DIGITS = 10_000
MOST_ORDER = 100
LARGEST_OFFSET = 10_000
LARGEST_INDEX = 10**12
PROVED_DIGITS = 20
ESTIMATED_DIGITS = 40
DEFAULT_TERMS = 250
KNOWN_RATE_TERMS = 160
IDENTIFY_TERMS = 400
COUNTING_SECONDS = 10.0
PROOF_SECONDS = 180.0
_NO_METHOD = "the form, since no recurrence or formula is known for the class"


@record
class _Request:
    method: str
    order: int
    digits: int | None
    n: int | None
    identify: bool
    plot: bool
    at: int | None = None
    seconds: float | None = None

    def working_digits(self, shown: int) -> int:
        """Closed forms are matched against 30 digits, however few are shown, and mu^n loses those of n."""
        return max(shown + 3, 30) + len(str(self.at or ""))


def asymptotics(
    source: SourceLike | Solution | Guess | RecurrenceResult | None = None,
    *,
    poly: PolynomialLike | None = None,
    method: str = "auto",
    order: int = 1,
    digits: int | None = None,
    n: int | None = None,
    at: int | None = None,
    words: int | None = None,
    terms: SourceLike = None,
    offset: int | None = None,
    identify: bool = False,
    plot: str | os.PathLike[str] | None = None,
    timeout: float | None = None,
    oeis: Folder = None,
    online: bool = False,
) -> Asymptotics:
    """How a(n) grows, for any source, or for the result of `solve`, `guess` or `recurrence`.

    With `poly`, the series is the root of that polynomial which starts with the terms `source`. `method` is 'auto',
    'singularities' (which guesses a polynomial or a recurrence if it must) or 'terms' (which only estimates). `order`
    counts the terms of an exact expansion, `n` is the last index that an estimate uses, and `identify` looks for the
    minimal polynomial of an estimated growth rate. `at` asks for the `value` at that index, and `plot` names a
    picture to write. For many classes of inversion sequences the rate is proved where the rest is estimated: see
    `growth_status`.

    >>> asymptotics([1, 1, 2], poly="x*F^2 - F + 1", digits=10)
    proved by singularity analysis
    a(n) ~ C * mu^n * n^(-3/2)
    mu = 4
    C = 1/sqrt(pi) = 0.5641895835
    Compared with the exact terms near n = 125.
    """
    if method not in METHODS:
        raise InputError(f"there is no method {method!r}", f"Choose one of {', '.join(METHODS)}.")
    request = _Request(
        method,
        _at_most(order, "the order", MOST_ORDER),
        None if digits is None else _at_most(digits, "the number of digits", MOST_DIGITS),
        None if n is None else as_integer(n, "n"),
        bool(identify),
        plot is not None,
        None if at is None else _at_most(as_integer(at, "the index", least=2), "the index", LARGEST_INDEX),
    )
    if plot is not None:
        plots.check_target(plot, source if isinstance(source, str | os.PathLike) else None)
    if poly is not None:
        check_polynomial(poly)
    subject: Source | Model | None = None
    with time_limit(timeout):
        try:
            subject = _subject(varied(looked_up(source, oeis, online), words), offset, terms, poly is not None)
            result = in_time(_with_value, subject, poly, replace(request, seconds=seconds_left()))
        except OutOfReach as reason:
            result = Asymptotics("unknown", reason=str(reason))
        result = result.about(subject.subject if isinstance(subject, Source) else getattr(source, "_subject", None))
        if request.order > 1 and result.method in ("terms", "analytic") and not (result.scaled or result).expansion:
            what = "an estimate" if result.method == "terms" else "this form"
            warnings.warn(f"{what} has one term only, so the order was not used", stacklevel=2)
        if plot is not None:
            try:
                write_plot(plot, result)
            except OutOfReach as reason:
                warnings.warn(f"{plot} was not written: {reason}", stacklevel=2)
    return result


def _at_most(value: object, meaning: str, most: int) -> int:
    number = as_integer(value, meaning, least=1)
    if number > most:
        raise LimitError(f"{meaning} is beyond the limit of {most:,}", "Ask for less.")
    return number


def _subject(source: object, offset: int | None, terms: SourceLike, has_polynomial: bool) -> Source | Model:
    if source is None and terms is None and not has_polynomial:
        raise InputError("nothing to analyse was given", "Pass a rule, equations, a class, terms, or poly with terms.")
    if isinstance(source, Result):
        if offset is not None or terms is not None or has_polynomial:
            raise InputError("a result takes neither an offset nor a polynomial, nor first terms", "Leave them out.")
        return _from_result(source)
    subject = as_source(Terms(())) if source is None and terms is None else as_source(source, offset, terms)
    if subject.given and abs(subject.given.offset) > LARGEST_OFFSET:
        raise LimitError(f"the offset is beyond the limit of {LARGEST_OFFSET:,}", "Number the terms from 0.")
    if has_polynomial and not subject.given:
        raise InputError(
            "a polynomial goes with its first terms, not with a rule, equations or a class",
            "Leave the polynomial out, or give terms. To test it against the rule, use verify.",
        )
    return subject


def _from_result(result: Any) -> Source | Model:
    if getattr(result, "_parametric", None):
        return as_source(result)
    if getattr(result, "_origin", None) and as_source(result).is_holonomic():
        return as_source(result)  # Its polynomial may settle what its recurrence cannot.
    return in_time(model_of, result) or as_source(
        result.terms(max(result.offset + result.given_terms - 1, DEFAULT_TERMS))
    )


def _with_value(subject: Source | Model, polynomial: PolynomialLike | None, request: _Request) -> Asymptotics:
    result = _asymptotics(subject, polynomial, request)
    if request.at is None:
        return result
    source = subject if isinstance(subject, Source) else None
    form = result._form if result.status != "unknown" else AsymptoticForm(None)
    return replace(result, _value=value_of(form, request.at, result._digits, result._data, source))


def _asymptotics(subject: Source | Model, polynomial: PolynomialLike | None, request: _Request) -> Asymptotics:
    if polynomial is not None and isinstance(subject, Source) and subject.given:
        subject = Model(AlgebraicSeries.from_terms(as_polynomial(polynomial), from_index_zero(subject.given)))
    if isinstance(subject, Model) or (criterion := subject.criterion()) is None:
        return _answer(subject, request)
    if criterion.verdict == "super-exponential" and request.method != "terms":
        data = _terms(subject, request) if request.plot else None
        form, basis = AsymptoticForm("super-exponential"), "from the patterns"
        return Asymptotics("proved", "criterion", _form=form, _basis=basis, _criterion=criterion, _data=data)
    result = _answer(subject, request)
    if result.status == "estimated" and criterion.verdict != "undecided":
        agrees = (result.growth_class == "super-exponential") == (criterion.verdict == "super-exponential")
        if not agrees:
            reason = f"the terms are too few: they look {result.growth_class}, which the patterns rule out"
            result = Asymptotics("unknown", reason=reason, _data=result._data)
    return replace(result, _criterion=criterion)


def _answer(subject: Source | Model, request: _Request) -> Asymptotics:
    reason = assumed = None
    if request.method != "terms" and (isinstance(subject, Model) or not subject.given):
        try:
            seconds = PROOF_SECONDS if request.seconds is None else 0.6 * request.seconds
            result = _best([subject] if isinstance(subject, Model) else proved_models(subject, seconds), request)
            if not result._form.assumes:
                return result
            assumed = result
        except NotAlgebraic as fact:
            return replace(_unproved(subject, request, _NO_METHOD), _fact=f"It is proved that {fact}.")
        except OutOfReach as failure:
            reason = str(failure)
    if request.method != "terms" and isinstance(subject, Source):
        try:
            if proved := _by_analysis(subject, request):
                return proved
        except OutOfReach as failure:
            reason = str(failure)
    return assumed or _unproved(subject, request, reason)


def _unproved(subject: Source | Model, request: _Request, reason: str | None) -> Asymptotics:
    """An estimate, or the analysis of a guess. `reason` says why there is no proof."""
    if request.method == "auto" and isinstance(subject, Source):
        try:
            if program := subject.growth_program():
                return _with_proved_rate(program, subject, request, reason)
        except OutOfReach as failure:
            reason = f"{reason}; and for the growth rate alone, {failure}"
    terms = _terms(subject, request)
    try:
        if request.method == "singularities":
            return _analysed(guessed_model(terms), request)
        result = _estimated(terms, request, reason)
    except OutOfReach as failure:
        result = Asymptotics("unknown", reason=f"{reason}; and {failure}" if reason else str(failure), _data=terms)
    # Oscillation defeats the estimates of a constant, but not the analysis of a guessed equation.
    is_vague = result.status == "unknown" or (result.exponent is not None and not result.constants)
    if request.method == "auto" and is_vague:
        with suppress(OutOfReach):
            return _analysed(guessed_model(terms), request)
    return result


def _best(models: Iterable[Model], request: _Request) -> Asymptotics:
    """The first analysis that assumes nothing, or else the first of all. Raises OutOfReach where there is none."""
    found, failures = None, []
    try:
        for model in models:
            try:
                result = _analysed(model, request)
            except OutOfReach as failure:
                failures.append(failure)
                continue
            if not result._form.assumes:
                return result
            found = found or result
    except OutOfReach as failure:
        failures.append(failure)
    if found is None:
        raise failures[0]
    return found


def _analysed(model: Model, request: _Request) -> Asymptotics:
    digits, sequence = request.digits or PROVED_DIGITS, model.sequence
    working = request.working_digits(digits)
    if isinstance(sequence, AlgebraicSeries):
        form = by_singularities.analyse(sequence, working, request.order)
        method, basis = "singularities", "by singularity analysis"
    else:
        form = by_recurrence.analyse(sequence, working, request.order)
        method, basis = "recurrence", "from the recurrence"
    status, reason = model.status, model.reason
    if form.assumes:
        status, reason = "conjectured", reason or ASSUMED
    return Asymptotics(status, method, reason, form, digits, basis, _caveat=model.caveat, _data=sequence)


def _by_analysis(source: Source, request: _Request) -> Asymptotics | None:
    """From the formula or the equations of a series. Raises OutOfReach with the condition that was not shown."""
    if not (found := source.as_formula()):
        return None
    digits, description = request.digits or PROVED_DIGITS, descriptions.Description(*found, source.affordable)
    form = analytic.proved_form(description, request.working_digits(digits), request.order)
    if form is None:
        return None
    data = Terms(tuple(source.affordable((form.scaled or form).checked_index or 0, COUNTING_SECONDS)))
    return Asymptotics("proved", "analytic", None, form, digits, form.theorem or "", _data=data)


def _estimated(terms: Terms, request: _Request, reason: str | None) -> Asymptotics:
    digits, basis = request.digits or ESTIMATED_DIGITS, f"from {len(terms.values)} terms"
    sharpest = request.identify or digits > ESTIMATED_DIGITS
    form, spare = estimates.estimate(terms, traces=request.plot, sharpest=sharpest), None
    if request.identify and form.growth and form.growth_error:
        if found := identify(form.growth, form.growth_error, form.period or 1):
            note = f"The polynomial of mu is a conjecture, with {found.spare_digits} digits to spare."
            form, spare = replace(form, growth_minpoly=found.polynomial), found.spare_digits
        else:
            note = "No polynomial fits mu with digits to spare. More terms may help."
        form = replace(form, notes=(*form.notes, note))
    return Asymptotics("estimated", "terms", reason, form, digits, basis, _spare_digits=spare, _data=terms)


def _with_proved_rate(program: Program, source: Source, request: _Request, reason: str | None) -> Asymptotics:
    digits, terms = request.digits or ESTIMATED_DIGITS, Terms(())
    rate = programs.growth_rate(program, max(digits + 3, known_rate.RATE_DIGITS))
    with suppress(OutOfReach):
        terms = _terms(source, replace(request, identify=False), KNOWN_RATE_TERMS)
    form = known_rate.at_known_rate(terms, rate)
    form = replace(form, notes=(*form.notes, "It is proved that a(n)^(1/n) tends to mu."))
    basis = f"from {len(terms.values)} terms, with a proved growth rate"
    data = terms if terms.values else None
    return Asymptotics("estimated", "terms", reason, form, digits, basis, _has_proved_rate=True, _data=data)


def _terms(subject: Source | Model, request: _Request, usual: int = DEFAULT_TERMS) -> Terms:
    n, most = request.n, IDENTIFY_TERMS if request.identify else usual
    if isinstance(subject, Source) and subject.given:
        return up_to(subject.given, n)
    if isinstance(subject, Model):
        return Terms(tuple(subject.terms(most if n is None else _at_most(n, "n", 100_000))))
    if n is not None:
        return Terms(tuple(require_settled(subject, subject.counted(n, Options()))))
    seconds = min(COUNTING_SECONDS * (3 if request.identify else 1), 0.2 * (request.seconds or float("inf")))
    return Terms(tuple(sample(subject, most, seconds)))
