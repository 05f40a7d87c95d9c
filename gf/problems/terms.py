"""The first terms of a sequence."""

from __future__ import annotations

from gf.algebra.numbers import Term
from gf.record import record


@record
class Terms:
    """a(offset), a(offset + 1), ... The series is the sum of a(n) x^n, so it starts at x^offset."""

    values: tuple[Term, ...]
    offset: int = 0
