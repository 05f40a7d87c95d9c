"""An asymptotic form a(n) ~ C mu^n n^alpha, as plain numbers. Every method of analysis gives one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import field
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, TypeVar

from gf.record import record

if TYPE_CHECKING:
    import sympy
    from flint import arb

    from gf.problems.expression import Expression

GrowthClass = Literal["finite", "polynomial", "subexponential", "exponential", "super-exponential"]
Item = TypeVar("Item")


def one_period(cycle: Sequence[Item]) -> tuple[Item, ...]:
    """The shortest start that repeats to give all of it.

    >>> one_period("abab"), one_period("aba")
    (('a', 'b'), ('a', 'b', 'a'))
    """
    return tuple(cycle[: next(p for p in range(1, len(cycle) + 1) if len(cycle) % p == 0 and cycle[p:] == cycle[:-p])])


@record
class Wave:
    """amplitude * cos(angle * n + log_angle * log(n) + phase), with coefficient * n^power for each stretch."""

    amplitude: Decimal
    angle: Decimal
    phase: Decimal
    log_angle: Decimal = Decimal(0)
    stretches: tuple[Stretch, ...] = ()


@record
class Stretch:
    """A factor exp(coefficient * n^power), with 0 < power < 1. A Fraction is exact, or was assumed by the fit."""

    power: Fraction | Decimal
    coefficient: Decimal | None = None
    coefficient_error: Decimal | None = None
    power_error: Decimal | None = None
    closed_form: sympy.Expr | None = field(default=None, repr=False)  # Of the coefficient.


@record
class ExpansionTerm:
    """(constants[n mod len(constants)] + the sum of the waves) * growth^n * n^exponent * log(n)^log_power."""

    exponent: Fraction | Decimal
    constants: tuple[Decimal, ...]
    waves: tuple[Wave, ...] = ()
    log_power: int | Fraction = 0


@record
class Saddle:
    """series / (r^n sqrt(2 pi variance)), at the large r for which mean = n. All three are expressions in r."""

    series: Expression
    mean: Expression
    variance: Expression


@record
class Point:
    """A point of the complex plane, for plots."""

    place: complex
    kind: Literal["dominant", "regular", "farther", "approximant"]


@record
class Trace:
    """What one method makes of the terms up to each index, for plots."""

    method: str
    indices: tuple[int, ...]
    growths: tuple[Decimal, ...]
    exponents: tuple[Decimal, ...]


@record
class AsymptoticForm:
    """a(n) = (constants[n mod period] + o(1)) * growth^n * n^exponent. What does not apply is None or empty.

    Polynomials are their coefficients, lowest first. `constant_minpolys` holds, where it is small, the minimal
    polynomial of each constant times Gamma(exponent + 1). `smaller_classes` holds (residue, form) for the classes
    whose constant is 0 although their terms are not.

    Further factors are log(n)^log_power, where `has_log`, and those of `stretches`. Where a(n) grows like a power of
    n!, `scaled` is the form of a(n) / n!^factorial_power. A growth class of None comes with `growth_class_reason`.
    A Fraction or an int is exact. A Decimal without an error is right to within one unit of its last digit.
    """

    growth_class: GrowthClass | None
    growth: Decimal | None = None
    exponent: Fraction | Decimal | None = None
    period: int | None = None
    constants: tuple[Decimal, ...] = ()
    growth_minpoly: tuple[int, ...] | None = None
    notes: tuple[str, ...] = ()
    points: tuple[Point, ...] = ()
    growth_class_reason: str | None = None
    has_log: bool = False
    log_power: int | Fraction | Decimal | None = None
    stretches: tuple[Stretch, ...] = ()
    factorial_power: Fraction | Decimal | None = None
    scaled: AsymptoticForm | None = None
    # From singularity analysis, of a polynomial or of a recurrence.
    exponent_minpoly: tuple[int, ...] | None = None
    exponent_imaginary: Decimal | None = None
    unproved: tuple[str, ...] = ()  # Each part of the form that is only numerical, in words.
    assumes: bool = False  # Whether the leading term rests on one of them.
    expansion: tuple[ExpansionTerm, ...] = ()
    constant_minpolys: tuple[tuple[int, ...] | None, ...] = ()
    smaller_classes: tuple[tuple[int, AsymptoticForm], ...] = ()
    checked_index: int | None = None
    # From a formula or equations.
    theorem: str | None = None  # What follows the word 'proved': 'by singularity analysis'.
    closed_growth: sympy.Expr | None = None
    closed_constants: tuple[sympy.Expr | None, ...] = ()
    saddles: tuple[Saddle | None, ...] = ()  # For each class of n, in place of all numbers. None is for terms 0.
    closer: Callable[[int], arb | None] | None = field(default=None, repr=False)  # The integral behind the form.
    # From terms.
    growth_error: Decimal | None = None
    exponent_error: Decimal | None = None
    constant_errors: tuple[Decimal, ...] = ()
    log_power_error: Decimal | None = None
    factorial_power_error: Decimal | None = None
    stretch: Decimal | None = None  # The power of the first of `stretches`, or all that is known of such a factor.
    traces: tuple[Trace, ...] = ()
