"""Many rows of an algebraic series with marks, by a linear recurrence whose coefficients are polynomials in them.

If P has the degree d in F, then F, theta F, ..., theta^(d-1) F lie in a space of dimension d over the rational
functions. So some sum of c_k theta^k F is a polynomial. Past its degree, each row follows from a few earlier ones.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from flint import fmpq_mpoly

from gf.algebra.linear import Echelon, solve_linear
from gf.algebra.marked import MarkedSeries, as_row
from gf.algebra.ratio import collect, rational_ring
from gf.progress import report

DIRECT_ROWS = 30  # Up to here, finding the recurrence costs more than it saves.
HIGHEST_DEGREE = 6


def marked_rows(series: MarkedSeries, n: int) -> list[fmpq_mpoly]:
    """The coefficients of x^0, ..., x^n.

    >>> from gf.algebra.marked import polynomial_ring, row_ring
    >>> x, y, F = polynomial_ring(1).gens()
    >>> narayana = MarkedSeries.starting(x * y * F**2 + (x - x * y - 1) * F + 1, lambda n: row_ring(1).constant(1))
    >>> marked_rows(narayana, 100)[100][1,]
    4950
    """
    if n <= DIRECT_ROWS or not 1 < series.polynomial.degrees()[-1] <= HIGHEST_DEGREE:
        return series.rows(n)
    right, coefficients = _equation(series)
    marks, steps = range(1, series.marks + 1), dict[int, dict[int, fmpq_mpoly]]()
    for k, coefficient in coefficients.items():
        for (shift,), part in collect(coefficient, [0]).items():
            steps.setdefault(shift, {})[k] = as_row(part, marks)
    lowest = min(steps)

    def factor(shift: int, m: int) -> fmpq_mpoly:
        return sum(part * m**k for k, part in steps[shift].items())

    free = [m for m in range(n + 1) if factor(lowest, m) == 0]
    rows = series.rows(min(n, max([0, right.degrees()[0] - lowest, *free])))
    for m in range(len(rows), n + 1):
        report("applying the recurrence", m, n)
        earlier = (factor(shift, i) * rows[i] for shift in steps if 0 <= (i := m + lowest - shift) < m)
        rows.append(-sum(earlier, rows[0] * 0) / factor(lowest, m))
    return rows


def _equation(series: MarkedSeries) -> tuple[fmpq_mpoly, dict[int, fmpq_mpoly]]:
    """The polynomial, up to sign, and each c_k."""
    echelon = Echelon[object]()
    for k, (vector, denominator) in enumerate(_derivatives(series)):
        row = echelon.reduced({**{f"F^{j}": entry for j, entry in enumerate(vector)}, k: denominator})
        if not (pivots := [key for key in row if isinstance(key, str) and key != "F^0"]):
            return row.pop("F^0", denominator * 0), {key: c for key, c in row.items() if isinstance(key, int)}
        echelon.add(row, pivots[-1])
    raise AssertionError


def _derivatives(series: MarkedSeries) -> Iterator[tuple[list[fmpq_mpoly], fmpq_mpoly]]:
    """F, theta F, ..., each in the powers of G = lead F and over a denominator. The polynomial of G is monic."""
    ring = rational_ring(series.polynomial.context().names())
    parts = collect(ring.from_dict(series.polynomial.to_dict()), [series.marks + 1])
    (degree,), x, zero = max(parts), ring.gen(0), ring.constant(0)
    lower = [parts.get((j,), zero) * parts[degree,] ** (degree - 1 - j) for j in range(degree)]

    def times_powers(vector: list[fmpq_mpoly]) -> Iterator[list[fmpq_mpoly]]:
        for _ in range(degree):
            yield vector
            vector = [a - vector[-1] * c for a, c in zip([zero, *vector], lower)]

    slope = [*(c * j for j, c in enumerate(lower) if j), zero + degree]
    matrix = list(zip(*times_powers(slope)))
    scale, [speed] = solve_linear(matrix, [[-x * c.derivative(0) for c in lower]])  # scale theta G
    speeds, vector, denominator = list(times_powers(speed)), [zero + (j == 1) for j in range(degree)], parts[degree,]
    for _ in count():
        yield vector, denominator
        through = [sum(j * vector[j] * speeds[j - 1][i] for j in range(1, degree)) for i in range(degree)]
        vector = [
            (x * a.derivative(0) * scale + b) * denominator - a * scale * x * denominator.derivative(0)
            for a, b in zip(vector, through)
        ]
        denominator = common = denominator**2 * scale
        for entry in vector:
            common = common.gcd(entry)
        vector, denominator = [entry / common for entry in vector], denominator / common
