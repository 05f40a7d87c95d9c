"""The first terms of a sequence, and exact numbers as text."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq, fmpz

Term = int | Fraction


@dataclass(frozen=True)
class Terms:
    """a(offset), a(offset + 1), ... The series is the sum of a(n) x^n, so it starts at x^offset."""

    values: tuple[Term, ...]
    offset: int = 0


def to_fmpq(value: Term) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def from_fmpq(value: fmpq) -> Term:
    return int(value.p) if value.q == 1 else Fraction(int(value.p), int(value.q))


def term_text(value: Term) -> str:
    """The digits of a number of any length; `str` stops at 4,300."""
    return str(fmpz(value)) if isinstance(value, int) else str(to_fmpq(value))
