"""The inverse of a series with few and small terms, such as Euler's, by its recurrence.

A number is a row of digits in an array, so one addition of slices takes a term of the divisor to many coefficients. A
term at x^g serves blocks of at most g coefficients, which need only earlier ones. The terms below x^_BLOCK act by a
product with the first coefficients of the inverse. Digits may be negative, and are carried once for each block.
"""

from __future__ import annotations

import numpy as np
from flint import fmpz_poly
from numpy.typing import NDArray

from gf.progress import report

Digits = NDArray[np.int64]

_BYTES = 5  # Of a digit.
_BITS = 8 * _BYTES
_ROOM = 2 ** (62 - _BITS)  # By this much a digit may grow before it is carried.
_BLOCK, _LONGEST_BLOCK = 16, 512


def sparse_inverse(terms: dict[int, int], length: int) -> fmpz_poly | None:
    """Of 1 plus these terms, by their exponents. None where the digits might overflow.

    >>> sparse_inverse({1: -1, 2: -1, 5: 1, 7: 1}, 10).coeffs()
    [1, 1, 2, 3, 5, 7, 11, 15, 22, 30]
    """
    first = [1]
    for n in range(1, _BLOCK):
        first.append(-sum(terms.get(g, 0) * first[n - g] for g in range(1, n + 1)))
    if (1 + sum(map(abs, terms.values()))) * sum(map(abs, first)) > _ROOM:
        return None
    places = range(_BLOCK)
    within = np.array([[first[i - j] if j <= i else 0 for j in places] for i in places], np.int64)
    across = np.array([[-terms.get(_BLOCK + i - j, 0) if j > i else 0 for j in places] for i in places], np.int64)
    by_size: dict[int, list[tuple[int, int]]] = {}
    for gap in (gap for gap in terms if gap >= _BLOCK):
        by_size.setdefault(min(1 << gap.bit_length() - 1, _LONGEST_BLOCK), []).append((gap, -terms[gap]))
    rows = np.zeros((length + _LONGEST_BLOCK, 3), np.int64)
    rows[0, 0] = 1
    for start in range(0, length, _BLOCK):
        for size, far in by_size.items():
            if start % size == 0:
                _add_earlier(rows, start, size, far)
        block = rows[start : start + _BLOCK]
        block[:] = _carried(within @ (block + across @ rows[start - _BLOCK : start] if start else block))
        if block[:, -2].any():  # The last two digits stay free for carries.
            report("dividing by a series", start, length)
            rows, old = np.zeros((len(rows), rows.shape[1] * 9 // 8 + 2), np.int64), rows[: start + _LONGEST_BLOCK]
            rows[: len(old), : old.shape[1]] = old
    return fmpz_poly(_numbers(rows[:length]))


def _add_earlier(rows: Digits, start: int, size: int, terms: list[tuple[int, int]]) -> None:
    for gap, factor in terms:
        if (low := max(start, gap)) < (high := start + size):
            target, source = rows[low:high], rows[low - gap : high - gap]
            if factor == -1:
                target -= source
            else:
                target += source if factor == 1 else factor * source


def _carried(rows: Digits) -> Digits:
    """Digits below 2^62 become less than 2^_BITS in size. The last one must be 0."""
    carries = (rows + (1 << _BITS - 1)) >> _BITS
    rows -= carries << _BITS
    rows[:, 1:] += carries[:, :-1]
    return rows


def _numbers(rows: Digits) -> list[int]:
    for j in range(rows.shape[1] - 1):
        rows[:, j + 1] += rows[:, j] >> _BITS
    data = rows.astype("<i8", copy=False).view(np.uint8).reshape(*rows.shape, 8)[..., :_BYTES].tobytes()
    width = rows.shape[1] * _BYTES
    return [int.from_bytes(data[i : i + width], "little", signed=True) for i in range(0, len(data), width)]
