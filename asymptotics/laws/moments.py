"""Means and variances from the power sums s_k(n), which add up the k-th powers of a mark. Proofs trust this module.

The mean is s_1/s_0, and the variance is s_2/s_0 - (s_1/s_0)^2. So their leading terms come from dividing expansions.
A difference that is 0 to all digits is not thereby 0, and what follows it is only conjectured.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import lcm

from flint import arb

from asymptotics.balls import to_ball, to_decimal, working_precision
from asymptotics.form import AsymptoticForm
from asymptotics.laws.law import DIGITS, Leading
from gf.record import record

FORM_DIGITS = 2 * DIGITS  # Of the forms that are divided.

Order = tuple[Fraction, int | Fraction]  # The powers of n and of log n.


@record
class _Expansion:
    """The sum of the terms, with an error that is o() of the order `floor`."""

    terms: dict[Order, arb]
    floor: Order

    def __mul__(self, other: _Expansion) -> _Expansion:
        floor = max(_times(self.floor, max(other.terms)), _times(other.floor, max(self.terms)))
        terms: dict[Order, arb] = defaultdict(arb)
        for mine, a in self.terms.items():
            for theirs, b in other.terms.items():
                terms[_times(mine, theirs)] += a * b
        return _Expansion({order: c for order, c in terms.items() if order >= floor}, floor)

    def __sub__(self, other: _Expansion) -> _Expansion:
        floor = max(self.floor, other.floor)
        orders = (order for order in {*self.terms, *other.terms} if order >= floor)
        return _Expansion({order: self.terms.get(order, 0) - other.terms.get(order, 0) for order in orders}, floor)


@working_precision(4 * FORM_DIGITS)
def leading_terms(forms: Sequence[AsymptoticForm]) -> tuple[Leading | None, Leading | None]:
    """Of the mean and the variance, from the forms of s_0, s_1 and perhaps s_2, each to FORM_DIGITS.

    None where there is no one term C n^a log(n)^b for all sizes that have objects, or the expansions end too soon.
    """
    bare = [form.scaled or form for form in forms]
    if len({form.factorial_power for form in forms}) > 1 or any(_is_unfit(form, bare[0]) for form in bare):
        return None, None
    period = lcm(*(len(term.constants) for form in bare for term in form.expansion))
    means, variances = [], []
    for residue in (n for n in range(period) if bare[0].constants[n % len(bare[0].constants)]):
        if not all(form.constants[residue % len(form.constants)] for form in bare):
            return None, None
        total, first, *second = (_expansion(form, residue) for form in bare)
        means.append(_leading(first, total))
        variances.append(_leading(second[0] * total - first * first, total * total) if second else None)
    is_one_class = all(sum(map(bool, form.constants)) == 1 for form in bare)  # As far as the leading terms go.
    mean, variance = _common(means, is_one_class), _common(variances, is_one_class)
    is_exact = len({form.growth_minpoly or form.closed_growth or i for i, form in enumerate(bare)}) == 1
    if any(form.assumes for form in bare) or not is_exact:  # Rates that agree to all digits need not be equal.
        return mean and replace(mean, status="conjectured"), variance and replace(variance, status="conjectured")
    return mean, variance


def _is_unfit(form: AsymptoticForm, total: AsymptoticForm) -> bool:
    if form.stretches or form.smaller_classes or not (form.growth == total.growth and form.constants):
        return True
    return not form.expansion or any(term.waves or not isinstance(term.exponent, Fraction) for term in form.expansion)


def _expansion(form: AsymptoticForm, residue: int) -> _Expansion:
    terms, error = {}, arb(1, arb(10) ** (2 - FORM_DIGITS))
    for term in form.expansion:
        terms[Fraction(term.exponent), term.log_power] = to_ball(term.constants[residue % len(term.constants)]) * error
    return _Expansion(terms, min(terms))


def _times(one: Order, other: Order) -> Order:
    return one[0] + other[0], one[1] + other[1]


def _leading(top: _Expansion, bottom: _Expansion) -> Leading | None:
    below = max(bottom.terms)
    for cancelled, order in enumerate(sorted(top.terms, reverse=True)):
        if not (constant := top.terms[order] / bottom.terms[below]).contains(0):
            if not constant.rad() * 10 ** (DIGITS + 1) < constant:
                return None
            status = "conjectured" if cancelled else "proved"
            return Leading(to_decimal(constant, DIGITS), order[0] - below[0], order[1] - below[1], status)  # type: ignore[arg-type]
    return None


def _common(found: Sequence[Leading | None], is_one_class: bool) -> Leading | None:
    """Classes of sizes that agree to all digits are not thereby equal."""
    if len(set(found)) != 1 or not (first := found[0]):
        return None
    return first if is_one_class else replace(first, status="conjectured")
