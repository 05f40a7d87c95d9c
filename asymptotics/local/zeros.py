"""What an expansion shows as 0, and whether that is proved.

A ball around 0 never proves that a number is 0. A constant is 0 on a residue class where the terms of that class are
proved to be smaller. Whatever else is 0 only to the digits computed is named in the form's `unproved`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from flint import arb

from asymptotics.balls import NeedPrecision
from asymptotics.form import AsymptoticForm, ExpansionTerm
from asymptotics.local.digits import SPARE_DIGITS


class RoundedTerm(NamedTuple):
    """A term in digits, the balls of its constants, and whether a wave or a phase was taken for 0 without proof."""

    term: ExpansionTerm
    balls: Sequence[arb]
    drops_a_wave: bool
    rounds_a_phase: bool


def with_classes(form: AsymptoticForm, parts: dict[int, AsymptoticForm | None], digits: int) -> AsymptoticForm:
    """Given the form of each class whose constant cannot be told from 0, or None where it has none."""
    smaller, undecided = [], []
    for residue, part in sorted(parts.items()):
        if part is None or part.assumes:
            undecided.append(str(residue))
        elif not (_has_another_exponential(part, form, digits) or _has_another_power(part, form, digits)):
            raise NeedPrecision  # The constant is small, but not 0.
        elif part.growth_class != "finite":
            smaller.append((residue, part))
    doubt = _doubt(f"the constant for n = {', '.join(undecided)} (mod {form.period})", digits)
    return replace(form, smaller_classes=tuple(smaller), unproved=(doubt,) * bool(undecided), assumes=bool(undecided))


def with_expansion(form: AsymptoticForm, levels: Iterable[RoundedTerm], order: int, digits: int) -> AsymptoticForm:
    """With the first `order` terms that are not 0. The classes of the form must have been settled."""
    terms: list[ExpansionTerm] = []
    unproved, doubts = list(form.unproved), []
    for term, balls, drops_a_wave, rounds_a_phase in levels:
        is_visible = any(term.constants) or bool(term.waves)
        if not (terms or is_visible):
            raise NeedPrecision
        zeros = [n for n, ball in enumerate(balls) if not term.constants[n] and not ball.is_zero()]
        if form.constants and not terms:
            zeros, form = [], replace(form, assumes=form.assumes or drops_a_wave)
        if drops_a_wave or not all(_lies_on_smaller_classes(form, term, n, digits) for n in zeros):
            doubts.append(_doubt(f"what is left out at the order {order_text(term.exponent, term.log_power)}", digits))
        if rounds_a_phase:
            doubts.append(_doubt(f"a phase at the order {order_text(term.exponent, term.log_power)}", digits))
        if is_visible:
            terms.append(term)
            unproved, doubts = unproved + doubts, []
        if len(terms) == order:
            break
    return replace(form, expansion=tuple(terms), unproved=tuple(unproved))


def order_text(exponent: Fraction | Decimal, log_power: int | Fraction) -> str:
    power = f"{exponent:.10g}" if isinstance(exponent, Decimal) else exponent
    return f"n^({power})" + (f" * log(n)^{log_power}" if log_power else "")


def _doubt(what: str, digits: int) -> str:
    return f"{what} is 0 to {digits + SPARE_DIGITS} digits, and is taken to be 0"


def _lies_on_smaller_classes(form: AsymptoticForm, term: ExpansionTerm, residue: int, digits: int) -> bool:
    """Whether the indices of this constant are all in classes whose terms are proved to lie below this term."""
    if not form.period or form.assumes:
        return False
    smaller = dict(form.smaller_classes)

    def lies_below(part: AsymptoticForm) -> bool:
        if part.growth is None or part.exponent is None:
            return part.factorial_power is not None
        if _has_another_exponential(part, form, digits):
            return True
        if _differ(part.exponent, term.exponent, digits):
            return Fraction(part.exponent) < Fraction(term.exponent)
        return isinstance(term.exponent, Fraction) and (part.log_power or 0) < term.log_power

    step = len(term.constants)
    classes = (n % form.period for n in range(residue, residue + lcm(form.period, step), step))
    return all(not form.constants[n] and (n not in smaller or lies_below(smaller[n])) for n in classes)


def _has_another_exponential(part: AsymptoticForm, whole: AsymptoticForm, digits: int) -> bool:
    """Some terms of a sequence cannot outgrow the whole. So any certain difference makes them smaller."""
    return (
        bool(part.growth_minpoly and whole.growth_minpoly and part.growth_minpoly != whole.growth_minpoly)
        or _differ(part.growth, whole.growth, digits)
        or [stretch.power for stretch in part.stretches] != [stretch.power for stretch in whole.stretches]
        or any(_differ(a.coefficient, b.coefficient, digits) for a, b in zip(part.stretches, whole.stretches))
    )


def _has_another_power(part: AsymptoticForm, whole: AsymptoticForm, digits: int) -> bool:
    return _differ(part.exponent, whole.exponent, digits) or (part.log_power or 0) != (whole.log_power or 0)


def _differ(first: Fraction | Decimal | None, second: Fraction | Decimal | None, digits: int) -> bool:
    """By more than their rounding can explain."""
    if first is None or second is None or (isinstance(first, Fraction) and isinstance(second, Fraction)):
        return first != second
    return abs(Fraction(first) - Fraction(second)) * 10**digits > 30 * abs(Fraction(second))
