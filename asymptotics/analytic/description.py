"""What the methods of this package are told about a series."""

from __future__ import annotations

from collections.abc import Callable

from gf.algebra.numbers import Term
from gf.expansion.formulas.fixed_point import Start
from gf.problems.formula import Formula
from gf.record import record


@record
class Description:
    """The series `formula.wanted`, on the branch whose unknowns begin with `start`. It is known to exist.

    `terms(most, seconds)` gives a(0), ..., a(most), or as many as take about that long. For an exponential series
    they are n! times its coefficients.
    """

    formula: Formula
    start: Start
    terms: Callable[[int, float], list[Term]]
