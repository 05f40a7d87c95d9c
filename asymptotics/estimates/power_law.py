"""The form C mu^n n^alpha, perhaps times a power of log n, where the terms bear it out.

Every method returns some alpha, even where a logarithm or a stretched exponential makes the form false. So an exponent
is claimed only if one method gives it sharply, or if the fits and the approximants both find it.
"""

from __future__ import annotations

from dataclasses import replace

from flint import acb, arb

from asymptotics.estimates import fits, shape
from asymptotics.estimates.constants import class_constants
from asymptotics.estimates.errors import Estimate, reconcile
from asymptotics.estimates.fits import Fit, Logarithms
from asymptotics.estimates.hidden import Hidden, hidden_part
from asymptotics.estimates.sequence import Sequence
from asymptotics.estimates.stretches import at_rate_one, without_power_law
from asymptotics.estimates.verdict import SETTLED_EXPONENT, WIDEST_EXPONENT, WIDEST_GROWTH, to_form, with_constants
from asymptotics.form import AsymptoticForm

SHARP = 1.5e-3  # A logarithm keeps the error of every fitted exponent above this.
CORROBORATING = 5  # The approximants bear a fit out if their error is at most so many times larger.
BEYOND_DOUBT = 1e-30  # Fits that come so close leave no room for a hidden part.


def power_law(
    sequence: Sequence, part: Logarithms, leaders: list[Logarithms], has_smaller: bool
) -> AsymptoticForm | None:
    """`part` is fitted, and the classes `leaders` get a constant. None where not even mu settles."""
    found = part.fits(fits.POWER_LAWS)
    fitted = _fitted(found)
    seed, settled, approximated = sequence.seed(leaders, *fitted), found[0]["exponent"].error, None
    if settled > fits.ENOUGH or sequence.sharpest or sequence.traces:
        seed, approximated = _approximated(sequence, seed, fitted[0])
    pairs = [fitted, approximated] if approximated else [fitted]
    growth, exponent = (reconcile(column) for column in zip(*pairs))
    if settled < SHARP and approximated and not fitted[1].agrees_with(approximated[1]):
        exponent = fitted[1]  # Approximants blur singularities of several orders at one point.
    logarithmic = part.fit(fits.LOGARITHMIC, "log_power") if settled > fits.CONVINCING else None
    form: AsymptoticForm | None
    if logarithmic and _shows_log(logarithmic, exponent.error, settled):
        found, power = [logarithmic], logarithmic["log_power"].widened(2.5)
        growth = reconcile([logarithmic["growth"].widened(2.5), *(pair[0] for pair in pairs[1:])])
        form = _form(leaders, growth, logarithmic["exponent"].widened(2.5), logarithmic, power)
        form = replace(_with_log_power(form, power), has_log=True)
    elif settled > BEYOND_DOUBT and (hidden := hidden_part(sequence, part, *_visible(pairs))):
        form = _with_hidden(hidden, fitted[0])
    elif exponent.error > SHARP and growth.allows(0) and (polynomial := at_rate_one(part, growth)):
        form = polynomial
    elif growth.error < WIDEST_GROWTH and _is_borne_out(part, growth, exponent, fitted[1], approximated):
        form = _form(leaders, growth, exponent, found[0])
        # A factor log(n)^beta would keep the fitted exponent creeping like beta / log(n).
        if (bound := settled * arb(part.last).log() ** 2) < 0.1:
            form = _with_log_power(form, Estimate(arb(0), bound.mid()))
        elif logarithmic:
            form = _with_log_power(form, logarithmic["log_power"].widened(2.5, arb(0)))
    else:
        form = without_power_law(part, [*(fit["growth"] for fit in found), *(pair[0] for pair in pairs[1:])])
    if form and has_smaller:
        form = replace(form, notes=(*form.notes, "The other residue classes are of smaller order."))
    return form and sequence.with_traces(form, part, found[:2], seed)


def _fitted(found: list[Fit]) -> tuple[Estimate, Estimate]:
    """log(mu) and alpha by the steadiest model, which is doubted unless it is the simplest or very sharp."""
    best = found[0]

    def combined(name: str) -> Estimate:
        if best["exponent"].error < 1e-6:
            return best[name]
        estimate = reconcile(fit[name] for fit in found)
        return estimate if best.model is fits.PLAIN else estimate.doubted(fit[name] for fit in found[1:2])

    return combined("growth"), combined("exponent")


def _approximated(sequence: Sequence, centre: acb, growth: Estimate) -> tuple[acb, tuple[Estimate, Estimate] | None]:
    """A seed near the singularity that the fits point to, and what the approximants find from it.

    Roots crowd along the cut beyond a singularity, so the search starts on its near side. A root that it meets there
    may be of another branch, so the fits' own value is tried too, and wins if it leads to a sharper estimate.
    """
    inner = (centre * (-min(growth.error * sequence.step, arb(0.005))).exp()).mid()
    near, own = sequence.from_approximants(inner), sequence.from_approximants(centre)
    if own and own[0].agrees_with(growth) and (near is None or own[0].error < near[0].error):
        return centre, own
    return inner, near


def _visible(pairs: list[tuple[Estimate, Estimate]]) -> tuple[Estimate, Estimate]:
    """What the ratios settle on, to the approximants' digits if they mean the same singularity."""
    same = [pair for pair in pairs if all(a.agrees_with(b) for a, b in zip(pair, pairs[0]))]
    return min(same, key=lambda pair: pair[0].error)


def _is_borne_out(
    part: Logarithms,
    growth: Estimate,
    exponent: Estimate,
    fitted: Estimate,
    approximated: tuple[Estimate, Estimate] | None,
) -> bool:
    settled = part.fits(fits.POWER_LAWS)[0]["exponent"].error
    if settled < SHARP:
        return True
    if approximated is None or not exponent.error < (WIDEST_EXPONENT if growth.exceeds(2) else SETTLED_EXPONENT):
        return False
    other = approximated[1]
    if other.error > 0.05 and shape.drift(part):
        return False
    # Where noise limits the fits, it limits the approximants too, and that their values agree is all that can be asked.
    if shape.is_noisy(part) and fitted.allows(other.value):
        return True
    return bool(other.error < CORROBORATING * settled)


def _shows_log(fit: Fit, error: arb, settled: arb) -> bool:
    """Whether the power of log n is clearly not 0, and the fit with it is the steadiest.

    It may be a little less steady if it has the usual shape: a whole power of log n, and a multiple of 1/2 for alpha.
    """
    power, exponent = fit["log_power"], fit["exponent"]
    if not (abs(power.value) > 0.1 and power.exceeds(2.5) and exponent.error < 0.2 and 10 * error > settled):
        return False
    is_usual = _is_near_multiple(power.widened(2), 1) and _is_near_multiple(exponent.widened(2), 2)
    return bool(exponent.error < settled * (3 if is_usual and abs(power.value) > 0.7 else 0.5))


def _is_near_multiple(estimate: Estimate, denominator: int) -> bool:
    nearest = arb(round(float(estimate.value) * denominator)) / denominator
    return estimate.allows(nearest) and bool(abs(estimate.value - nearest) * denominator < 0.25 / denominator**2)


def _form(
    leaders: list[Logarithms], growth: Estimate, exponent: Estimate, fit: Fit, power: Estimate | None = None
) -> AsymptoticForm:
    return with_constants(to_form(growth, exponent), class_constants(leaders, growth, exponent, power, fit.model))


def _with_log_power(form: AsymptoticForm, power: Estimate) -> AsymptoticForm:
    value, error = power.rounded()
    return replace(form, log_power=value, log_power_error=error)


def _with_hidden(hidden: Hidden, visible: Estimate) -> AsymptoticForm:
    ratio = f"The ratios settle near {visible.exp().rounded(least=2, most=6)[0]} for now"
    if hidden.exponent is None:
        note = f"{ratio}, but a second, small part may grow faster. The error covers both."
        return replace(to_form(hidden.growth, None), notes=(note,))
    form = to_form(hidden.growth, hidden.exponent if hidden.exponent.error < WIDEST_EXPONENT else None)
    if hidden.constant and form.exponent is not None:
        form = with_constants(form, [hidden.constant])
    return replace(form, notes=(f"{ratio}, but a nearer singularity with a small amplitude wins in the end.",))
