"""An asymptotic form a(n) ~ C mu^n n^alpha, as plain numbers. Singularity analysis and estimation both give one."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal

GrowthClass = Literal["finite", "polynomial", "subexponential", "exponential", "super-exponential"]


@dataclass(frozen=True)
class Wave:
    """amplitude * cos(angle * n + phase)."""

    amplitude: Decimal
    angle: Decimal
    phase: Decimal


@dataclass(frozen=True)
class ExpansionTerm:
    """(constants[n mod len(constants)] + the sum of the waves) * growth^n * n^exponent."""

    exponent: Fraction
    constants: tuple[Decimal, ...]
    waves: tuple[Wave, ...] = ()


@dataclass(frozen=True)
class Point:
    """A point of the complex plane, for plots."""

    place: complex
    kind: Literal["dominant", "regular", "farther", "approximant"]


@dataclass(frozen=True)
class Trace:
    """What one method makes of the terms up to each index, for plots."""

    method: str
    indices: tuple[int, ...]
    growths: tuple[Decimal, ...]
    exponents: tuple[Decimal, ...]


@dataclass(frozen=True)
class AsymptoticForm:
    """a(n) = (constants[n mod period] + o(1)) * growth^n * n^exponent. What does not apply is None or empty.

    Polynomials are their coefficients, lowest first. `constant_minpolys` holds, where it is small, the minimal
    polynomial of each constant times Gamma(exponent + 1). `smaller_classes` holds (residue, form) for the classes
    whose constant is 0 although their terms are not.
    """

    growth_class: GrowthClass
    growth: Decimal | None = None
    exponent: Fraction | Decimal | None = None
    period: int | None = None
    constants: tuple[Decimal, ...] = ()
    growth_minpoly: tuple[int, ...] | None = None
    notes: tuple[str, ...] = ()
    points: tuple[Point, ...] = ()
    # From singularity analysis.
    expansion: tuple[ExpansionTerm, ...] = ()
    constant_minpolys: tuple[tuple[int, ...] | None, ...] = ()
    smaller_classes: tuple[tuple[int, AsymptoticForm], ...] = ()
    checked_index: int | None = None
    # From terms.
    growth_error: Decimal | None = None
    exponent_error: Decimal | None = None
    constant_errors: tuple[Decimal, ...] = ()
    has_log: bool = False
    log_power: Decimal | None = None
    log_power_error: Decimal | None = None
    stretch: Decimal | None = None
    traces: tuple[Trace, ...] = ()
