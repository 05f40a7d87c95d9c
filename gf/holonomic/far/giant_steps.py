"""The product of N steps modulo any number, in about sqrt(N) operations (after Bostan, Gaudry and Schost).

The block P_k(x) = M(kx + k - 1) ... M(kx) has degree at most dk, and is held by its values at x = 0, ..., dk. The
series of all its values is a polynomial over (1 - z)^(dk + 1), so two products of series give further values, and
nothing is divided. Then P_2k(x) = P_k(2x + 1) P_k(2x). Once k is near sqrt(N/d), the N/k giant steps are taken in turn.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, reduce
from math import isqrt
from operator import add, mul
from typing import Any

from gf.algebra.series import polynomials_modulo
from gf.holonomic.far.steps import Matrix, at, degree_of
from gf.platform import WORD_BITS
from gf.progress import report

Ring = Callable[[list[Any]], Any]


def bytes_needed(matrix: Matrix, count: int, modulus: int) -> int:
    """An estimate for `applied`. The time is about 20 ns for each."""
    points = isqrt(max(degree_of(matrix), 1) * count)
    return 2 * points * (len(matrix) ** 2 + 2) * (50 if modulus < 2**WORD_BITS else 100 + modulus.bit_length() // 3)


def applied(matrix: Matrix, count: int, vector: list[int], modulus: int) -> list[int]:
    """M(count - 1) ... M(0) times the vector.

    >>> from flint import fmpz_poly
    >>> applied([[fmpz_poly([1, 1])]], 10**6 + 2, [1], 10**6 + 3)  # Wilson's theorem
    [1000002]
    """
    ring, degree, width = polynomials_modulo(modulus), max(degree_of(matrix), 1), 1
    matrix = [[ring(entry.coeffs()) for entry in row] for row in matrix]
    values = [[[entry(x) for x in range(degree + 1)] for entry in row] for row in matrix]
    while 4 * degree * width * width < count:
        report("doubling the blocks of steps", width, isqrt(count // degree))
        values = _extended(values, 4 * degree * width + 2, ring)
        odd, even = ([[entry[parity::2] for entry in row] for row in values] for parity in (1, 0))
        values, width = [[_inner(row, column) for column in zip(*even)] for row in odd], 2 * width
    report("taking the giant steps")
    blocks = count // width
    state = [ring([entry])[0] for entry in vector]
    for rows in zip(*(zip(*row) for row in _extended(values, blocks, ring))):
        state = [reduce(add, map(mul, row, state)) for row in rows]
    for n in range(blocks * width, count):
        state = [reduce(add, map(mul, row, state)) for row in at(matrix, n)]
    return [int(entry) for entry in state]


def _extended(values: Matrix, length: int, ring: Ring) -> Matrix:
    """Each entry lists the values at 0, 1, ... of a polynomial, one more than its degree. Now it lists `length`."""
    known = len(values[0][0])
    if length <= known:
        return [[entry[:length] for entry in row] for row in values]
    differences = ring([1, -1]) ** known
    sums, zero = differences.inverse_series_trunc(length - known), ring([])[0]

    def further(entry: list[Any]) -> list[Any]:
        found = (-(ring(entry) * differences).right_shift(known)).mul_low(sums, length - known).coeffs()
        return entry + found + [zero] * (length - known - len(found))

    return [[further(entry) for entry in row] for row in values]


def _inner(row: list[list[Any]], column: tuple[list[Any], ...]) -> list[Any]:
    """At each point."""
    return list(reduce(partial(map, add), map(partial(map, mul), row, column)))
