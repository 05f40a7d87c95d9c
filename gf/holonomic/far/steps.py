"""A recurrence of order r as one of order 1, for the window of r terms: w(n + 1) = M(n) w(n) / q(n)."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from math import lcm
from operator import add, mul
from typing import Any

from flint import fmpz_poly

from gf.algebra.numbers import Term
from gf.algebra.operators import Recurrence, normalised
from gf.record import record

Matrix = list[list[Any]]  # By rows. The entries are numbers or polynomials.


@record
class Steps:
    """M and q, as matrices of polynomials, and w(0) as `window` over `denominator`. No q(n) is 0 for n >= 0."""

    matrix: Matrix
    divisor: Matrix
    window: list[int]
    denominator: int

    @classmethod
    def of(cls, recurrence: Recurrence, last: int, terms: Sequence[Term]) -> Steps:
        """For `terms` that end with a(last), past every singular index. Then w(n) ends with a(last + n)."""
        order, zero = recurrence.order, fmpz_poly()
        *lower, leading = normalised(recurrence.shifted(last + 1 - order).coefficients)
        rows = [[leading if j == i + 1 else zero for j in range(order)] for i in range(order - 1)]
        terms = list(terms)[-order:]
        common = lcm(*(term.denominator for term in terms))
        window = [term.numerator * (common // term.denominator) for term in terms]
        return cls([*rows, [-c for c in lower]], [[leading]], window, common)


def degree_of(matrix: Matrix) -> int:
    return max(0, *(int(entry.degree()) for row in matrix for entry in row))


def times(left: Matrix, right: Matrix) -> Matrix:
    columns = list(zip(*right))
    return [[reduce(add, map(mul, row, column)) for column in columns] for row in left]


def at(matrix: Matrix, point: Any) -> Matrix:
    """At a number or a polynomial."""
    return [[entry(point) for entry in row] for row in matrix]
