"""Hayman's formula [x^n] f ~ f(r) / (r^n sqrt(2 pi b(r))), where a(r) = r f'(r)/f(r) = n and b(r) = r a'(r).

It holds if f(x) = H(x^d) with H admissible, for n divisible by d and with a factor d. Admissibility of exp(g) is shown
exactly, by induction on the height of g: Hayman's criterion for a polynomial g, and otherwise from this same formula
for the coefficients of g. docs/referees/saddle-points.md has the argument.
"""

from __future__ import annotations

from functools import lru_cache
from math import gcd, lcm
from typing import NamedTuple

from asymptotics.analytic.description import Description
from asymptotics.analytic.explicit import OtherKind, written_out
from asymptotics.analytic.saddles.towers import ZERO, Term, Tower, monomial, tower_of
from asymptotics.form import AsymptoticForm, Saddle, one_period
from gf.errors import OutOfReach
from gf.problems.expression import Name
from gf.syntax.printing.text import expression_text

LONGEST_PERIOD = 420


class Peak(NamedTuple):
    """exp(g) is an admissible function of x^period. With `is_lopsided`, -Re g stays well below g(|x|)."""

    period: int
    is_lopsided: bool = False


def analyse(description: Description, digits: int, order: int) -> AsymptoticForm | None:
    """None unless the series is built from exponentials, of which one has an exponent that is not linear.

    >>> from gf.syntax.formulas.parser import parse_formula
    >>> form = analyse(Description(parse_formula("exp(exp(x) - 1)"), {}, lambda *_: []), 20, 1)
    >>> expression_text(form.saddles[0].mean)
    'r*exp(r)'
    """
    variable = Name(description.formula.variable)
    try:
        series = tower_of(written_out(description), variable.name)
        if all(m < 2 and h.is_constant() for term in series.terms for _, m, h in term.exponent.terms):
            return None
        classes, others = _classes(series)
        for g in others:
            if not (any(classes) and all(_outweighs(part, g) for part in classes if part)):
                name = f"exp({expression_text(g.tree(variable))})"
                raise OutOfReach(f"Hayman's closure rules do not show that {name} is admissible, or negligible")
        if others and not all(part or _lacks(series, n, len(classes)) for n, part in enumerate(classes)):
            raise OutOfReach(
                "for some n the saddle points cancel, and Hayman's closure rules do not cover what is left"
            )
        saddles = tuple(_saddle(part) if part else None for part in one_period(classes))
    except OtherKind:
        return None
    return AsymptoticForm("subexponential", period=len(saddles), saddles=saddles, theorem="by Hayman's saddle point")


def _saddle(part: Tower) -> Saddle:
    """Any terms may stand beside the leading one. Those with nearly its exponent make the formula accurate sooner."""
    _, m, g = part.leading
    near = Tower.of(term for term in part.terms if term.exponent.share_of(g) == 1)
    mean, r = monomial(m) + g.theta(), Name("r")
    return Saddle(near.tree(r), mean.tree(r), mean.theta().tree(r))


def _classes(f: Tower) -> tuple[list[Tower], list[Tower]]:
    """For each class of n modulo a period, the function to put in Hayman's formula. And the exponents left over."""
    peaks, others = [], []
    for term in f.in_order():
        if term.exponent.is_constant():
            continue  # It changes one coefficient.
        if peak := _peak(term.exponent):
            peaks.append((term, 1, peak.period))
        elif peak := _peak(term.exponent.mirrored()):
            peaks.append((monomial(*term).mirrored().leading, -1, peak.period))
        else:
            others.append(term.exponent)
    period = lcm(*(lcm(d, 2) if sign < 0 else d for _, sign, d in peaks))
    if period > LONGEST_PERIOD:
        raise OutOfReach(f"the saddle points have the period {period:,}; the limit is {LONGEST_PERIOD}")
    classes = [
        Tower.of(Term(c * d * sign**n, m, g) for (c, m, g), sign, d in peaks if (n - m) % d == 0) for n in range(period)
    ]
    return classes, others


@lru_cache(maxsize=1024)
def _peak(g: Tower) -> Peak | None:
    """None where the rules do not show it. g is entire, and not constant."""
    if g.is_polynomial():
        return _polynomial_peak(g)
    classes, others = _classes(g)
    exponents = [part.leading.exponent for part in classes if part]
    top = next((h for h in exponents if all(other.share_of(h) <= 1 for other in exponents)), None)
    if top is None or any(h.majorant().share_of(top) >= 1 for h in others):
        return None
    large = [n for n, part in enumerate(classes) if part and part.leading.exponent.share_of(top) == 1]
    period = gcd(len(classes), *large)
    if any(classes[n].leading.coefficient < 0 for n in large) or not _is_function_of(g, period):
        return None
    return Peak(period, any(n // period % 2 == 0 for k in large for n in (k, k + len(classes))))


def _polynomial_peak(g: Tower) -> Peak | None:
    """Hayman's Theorem X: for each d > 1, the highest term whose degree is no multiple of d must be positive."""
    common = 0
    for c, m, _ in g.in_order():
        if c < 0 and gcd(common, m) != common:
            return None
        common = gcd(common, m)
    return Peak(common)


def _is_function_of(g: Tower, d: int) -> bool:
    """Of x^d."""
    return d == 2 and g == g.mirrored() or all(m % d == 0 and _is_function_of(h, d) for _, m, h in g.terms)


def _lacks(f: Tower, n: int, period: int) -> bool:
    """Whether f is even and this class is odd, or the other way round."""
    return period % 2 == 0 and f.mirrored() == (f if n % 2 else ZERO - f)


def _outweighs(part: Tower, h: Tower) -> bool:
    """Whether exp(h) is negligible on the whole circle, beside the leading term of the part."""
    g = part.leading.exponent
    if (peak := _peak(g)) and peak.is_lopsided:
        for rest in (g + h, g + h.mirrored()):
            if all(term.exponent.majorant().share_of(g.leading.exponent) < 1 for term in rest.terms):
                return True
    return h.majorant().share_of(g) < 1
