"""From a P-recursive sequence to a proved asymptotic form.

A recurrence of lower order is looked for first. That drops, exactly, the solutions which an apparent singularity or a
left factor brings and the sequence does not have. Then the sequence is written in the formal solutions, with balls for
constants. The work is repeated with more bits until every digit asked for is known.

A constant is 0 on a residue class only where the terms of that class are proved to be smaller. Where the largest
solutions have constants that cannot be told from 0, the form goes on to the next, and says what it has assumed.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from math import ceil, log2

from asymptotics.balls import NeedPrecision, to_decimal, working_precision
from asymptotics.form import AsymptoticForm, GrowthClass, Point, Stretch
from asymptotics.local.digits import SPARE_DIGITS, certain, growth_form
from asymptotics.local.zeros import order_text, with_classes, with_expansion
from asymptotics.recurrences.connection import NeedLonger, connect
from asymptotics.recurrences.dominance import by_size, real_stretches
from asymptotics.recurrences.levels import SolutionLevel, levels
from asymptotics.recurrences.scales import Scale, scales
from asymptotics.recurrences.sections import in_steps, section, simplified
from asymptotics.recurrences.solutions import basis_of
from gf.algebra.precursive import PRecursive
from gf.errors import OutOfReach
from gf.record import record

MOST_ORDER = 60
MOST_INDEX = 400_000
MOST_EXPONENT_SPREAD = 400
MOST_ATTEMPTS = 7
MOST_LENGTHENINGS = 4


@record
class _Task:
    """`support` is (period, residue) where the terms of all other classes are known to be 0."""

    sequence: PRecursive
    digits: int
    order: int
    support: tuple[int, int] = (1, 0)


class _Doubt(NeedPrecision):
    """The constant of one of the largest solutions cannot be told from 0 yet."""


def analyse(sequence: PRecursive, digits: int = 20, order: int = 1) -> AsymptoticForm:
    """The form with `order` terms, each number within one unit of its last digit. It is proved unless it `assumes`.

    >>> from gf.algebra.operators import VARIABLE as n, Recurrence
    >>> franel = Recurrence((-8 * (n + 1) ** 2, -(7 * n**2 + 21 * n + 16), (n + 2) ** 2))
    >>> form = analyse(PRecursive(franel, (1, 2)), digits=8)
    >>> print(form.constants[0], form.growth, form.exponent)
    0.36755260 8.0000000 -1
    """
    return _analyse(_Task(simplified(sequence), digits, order))


def _analyse(task: _Task) -> AsymptoticForm:
    sequence, order = task.sequence, task.sequence.recurrence.order
    if order == 0 or not any(sequence.values[-order:]):
        last = max((n for n, value in enumerate(sequence.values) if value), default=None)
        note = "Every term is 0." if last is None else f"a(n) = 0 for n > {last}."
        return AsymptoticForm("finite", Decimal(0), notes=(note,))
    if order > MOST_ORDER:
        raise OutOfReach(f"the recurrence has the order {order}; the limit for its asymptotics is {MOST_ORDER}")
    bits = ceil(3.33 * (task.digits + SPARE_DIGITS)) + 24 + 16 * (task.order - 1)
    # Data with many digits can make a constant small, so a constant passes for 0 only well beyond their size.
    sizes = [value.numerator.bit_length() + value.denominator.bit_length() for value in sequence.values[: 2 * order]]
    doubtful = 2 * bits + 2 * max(sizes + [c.height_bits() for c in sequence.recurrence.coefficients])
    effort, accepts_zero = 0, False
    for _ in range(MOST_ATTEMPTS):
        try:
            return _attempt(task, bits, effort, accepts_zero)
        except _Doubt:
            bits, accepts_zero = max(bits, doubtful), True
        except NeedLonger:
            if (effort := effort + 1) > MOST_LENGTHENINGS:
                raise OutOfReach(f"the remainder of the expansion is not small before n = {MOST_INDEX:,}") from None
        except NeedPrecision:
            bits *= 2
    raise OutOfReach(f"{bits // 2} bits of precision did not settle the constants")


def _attempt(task: _Task, bits: int, effort: int, accepts_zero: bool) -> AsymptoticForm:
    sequence, recurrence = task.sequence, task.sequence.recurrence
    shown = 2 * task.order + 3 if task.order > 1 else 1  # Powers of n below the lowest exponent.
    # Each power of n in a series gains about log2(N / powers) bits.
    powers = ceil((bits / max(5, log2(bits) - 2.5) + 2 * recurrence.order) * 1.5**effort)
    with working_precision(bits * 5 // 4 + (6 + 4 * effort) * powers + 32 * recurrence.order):
        found = scales(recurrence)
        groups = by_size(found)
        top = next(groups)
        spread = _spread(top)
        logarithms = max(scale.multiplicity + sum(scale.resonances.values()) for scale in found)
        powers = max(powers + 2 * spread + logarithms**2 // 2, shown + spread + 2)
        basis = basis_of(recurrence, found, powers)
        first = max(len(sequence.values), 8 * recurrence.order, powers)
        last = min(max(25_000, powers**2 // 2, 4 * first) * 2**effort, MOST_INDEX)
        connection = connect(sequence, basis, top, bits, range(first, last))
        passed: list[str] = []
        for group in chain([top], groups):
            if shown + _spread(group) + 2 > powers:
                raise NeedLonger
            expansion = levels(recurrence, connection.constants, group, shown)
            while expansion and (doubtful := expansion[0].doubtful_modes()):
                if not accepts_zero:
                    raise _Doubt
                first_level, *expansion = expansion
                rest = {mode: c for mode, c in first_level.amplitudes.items() if mode not in doubtful}
                passed.append("one solution of the size " * bool(rest) + _order_text(group[0], first_level))
                if rest:
                    expansion.insert(0, replace(first_level, amplitudes=rest))
            if expansion:
                form = replace(_form(task, group, expansion), checked_index=connection.checked_index)
                if passed:
                    doubt = f"the constant of {passed[0]} is 0 to {bits // 4} digits, and is taken to be 0"
                    form = replace(form, unproved=(doubt, *form.unproved), assumes=True)
                return _with_factorial(replace(form, points=_points(found, group)), group[0].exponential.factorial)
    raise NeedPrecision


def _spread(group: Sequence[Scale]) -> int:
    exponents = [float(scale.exponent.root.real) for scale in group]
    if not max(exponents) - min(exponents) <= MOST_EXPONENT_SPREAD:
        raise OutOfReach(
            f"the exponents of the largest solutions lie more than {MOST_EXPONENT_SPREAD} apart, the limit"
        )
    return ceil(max(exponents) - min(exponents))


def _form(task: _Task, group: Sequence[Scale], expansion: list[SolutionLevel]) -> AsymptoticForm:
    """For the sequence over its power of n!."""
    first, digits = expansion[0], task.digits
    size, lead = first.size(), first.rounded(first.size(), digits).term
    part = min((scale.exponential for scale in group), key=lambda e: (e.root.turn is None, e.root.degree))
    form = growth_form(part.root, Fraction(1), digits)
    stretches = tuple(Stretch(power, certain(c, digits)) for power, c in real_stretches(part))
    form = replace(
        form,
        growth_class="subexponential" if stretches and form.growth_class == "polynomial" else form.growth_class,
        stretches=stretches,
        exponent=lead.exponent,
        exponent_minpoly=first.exponent.coefficients if isinstance(lead.exponent, Decimal) else None,
        exponent_imaginary=max((wave.log_angle.copy_abs() for wave in lead.waves if wave.log_angle), default=None),
        has_log=lead.log_power > 0,
        log_power=lead.log_power,
    )
    if lead.waves:
        form = replace(form, notes=("The terms oscillate, with no period that can be listed.",))
    else:
        form = replace(form, period=len(lead.constants), constants=lead.constants)
        form = _with_cancelled_classes(task, form, part.factorial)
    return with_expansion(form, (level.rounded(size, digits) for level in expansion), task.order, digits)


def _with_cancelled_classes(task: _Task, form: AsymptoticForm, factorial: Fraction) -> AsymptoticForm:
    """Settle each class whose constant cannot be told from 0, by analysing the terms of that class."""
    period = len(form.constants)
    step, support = task.support
    parts: dict[int, AsymptoticForm | None] = {
        residue: None for residue, constant in enumerate(form.constants) if not constant and residue % step == support
    }
    if parts and step < period:
        stepped = in_steps(task.sequence.recurrence, period)
        for residue in parts:
            with suppress(OutOfReach):
                part = section(task.sequence, stepped, period, residue)
                inner = _analyse(_Task(part, task.digits, 1, (period, residue)))
                parts[residue] = _over_factorial(inner, factorial)
    return with_classes(form, parts, task.digits)


def _over_factorial(form: AsymptoticForm, power: Fraction) -> AsymptoticForm:
    """The form over n!^power, which is at least its own power of n!."""
    rest = Fraction(form.factorial_power or 0) - power
    return form if form.growth_class == "finite" else _with_factorial(form.scaled or form, rest)


def _with_factorial(form: AsymptoticForm, power: Fraction) -> AsymptoticForm:
    if not power:
        return form
    growth_class: GrowthClass = "super-exponential" if power > 0 else "subexponential"
    return AsymptoticForm(growth_class, factorial_power=power, scaled=form, assumes=form.assumes)


def _order_text(scale: Scale, level: SolutionLevel) -> str:
    part = scale.exponential
    factors = [f"n!^({part.factorial})"] if part.factorial else []
    factors.append(f"{to_decimal(abs(part.root.ball), 10).normalize():f}^n")
    factors += [f"exp({to_decimal(c, 10).normalize():f}*n^({power}))" for power, c in real_stretches(part)]
    return " * ".join([*factors, order_text(level.power(10), level.log_power)])


def _points(found: Sequence[Scale], group: Sequence[Scale]) -> tuple[Point, ...]:
    """The singularities that the series of a(n) / n!^k can have."""
    lead = group[0].exponential
    dominant = {scale.exponential.root for scale in group}
    roots = {scale.exponential.root: None for scale in found if scale.exponential.factorial == lead.factorial}
    return tuple(Point(complex(1 / root.ball), "dominant" if root in dominant else "farther") for root in roots)
