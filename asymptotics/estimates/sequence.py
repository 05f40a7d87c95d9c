"""The terms under study, with what several parts of an estimate need of them: classes, approximants and traces."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

from flint import acb, arb

from asymptotics.estimates import shape
from asymptotics.estimates.approximants import Approximants
from asymptotics.estimates.errors import Estimate
from asymptotics.estimates.fits import Fit, Logarithms
from asymptotics.estimates.traces import PARTS, approximant_points, approximant_trace, fit_trace
from asymptotics.form import AsymptoticForm
from gf.algebra.numbers import Term
from gf.guessing.evidence import TermWorth


class Sequence:
    """The first `given` values are the user's, and the rest come from a recurrence. `traces` keeps data for plots.

    With `sharpest`, more digits are wanted than the fits stop at.
    """

    def __init__(self, values: list[Term], offset: int, given: int, traces: bool, sharpest: bool) -> None:
        self.values, self.offset, self.given, self.traces, self.sharpest = values, offset, given, traces, sharpest
        self.step = shape.support_step(values)
        self.first = max(n for n, value in enumerate(values) if value) % self.step

    @cached_property
    def rough(self) -> arb:
        return shape.rough_growth(self.values)

    @cached_property
    def approximants(self) -> Approximants:
        """For the series without its periodic zeros."""
        terms = self.values[self.first : max(self.given, 60 * self.step) : self.step]
        return Approximants(terms, PARTS if self.traces else ())

    @cached_property
    def _is_stepwise(self) -> bool:
        """Whether the last terms have so few digits of their own that an approximant may match them by chance."""
        if len(self.values) > self.given:
            return False
        terms = self.values[self.first :: self.step]
        scale, last = TermWorth(terms), range(len(terms))[-8:]
        return sum(map(scale.worth, last)) < len(last)

    def from_approximants(self, seed: acb) -> tuple[Estimate, Estimate] | None:
        """log(mu) and alpha."""
        if self._is_stepwise or not (found := self.approximants.estimate(seed)):
            return None
        growth, exponent = found
        return Estimate.around(growth.value.log() / self.step, growth.error / growth.value / self.step), exponent

    def seed(self, leaders: list[Logarithms], growth: Estimate, exponent: Estimate) -> acb:
        """The singularity, in the variable x^step, that contributes most to the last terms."""
        turns = leaders[0].stride // self.step
        sizes = {
            (part.last - leaders[0].last) // self.step: part.sign
            * (part.values[part.last] - part.last * growth.value - exponent.value * arb(part.last).log()).exp()
            for part in leaders
        }
        directions = [(acb(2 * j) / turns).exp_pi_i() for j in range(turns // 2 + 1)]
        weights = [abs(sum((size * direction**m for m, size in sizes.items()), acb(0))) for direction in directions]
        best = next(j for j, weight in enumerate(weights) if not 2 * weight < max(w.mid() for w in weights))
        return (directions[best] * (-growth.value * self.step).exp()).mid()

    def with_traces(self, form: AsymptoticForm, part: Logarithms | None, used: list[Fit], seed: acb) -> AsymptoticForm:
        if not self.traces:
            return form
        traces = [fit_trace(part, fit) for fit in used if part]
        traces.append(approximant_trace(self.approximants, seed, self.step, self.offset + self.first))
        points = approximant_points(self.approximants, seed, self.step)
        return replace(form, traces=tuple(trace for trace in traces if trace.indices), points=points)
