"""The arithmetic in which the recurrences are written: rows of numbers in a ring.

Each recurrence has one text. The interpreter runs it as it stands, with the ring `INTEGERS` and lists for rows. For
large sizes `gf.inversion.lanes` compiles it, with its own versions of the first five functions here; a number is then
a vector of residues, which is reduced whenever it is stored in a row. So a recurrence keeps to three rules:

- Only stored numbers, or those passed through `reduced`, are multiplied with each other.
- A value on its way to a row is a sum of about `size` such products at most. A recurrence that multiplies by small
  integers alone may add up 4 `size` stored numbers, where a factor k counts k times.
- Indices are never negative, and never beyond the row.
"""

from __future__ import annotations

from operator import mul
from typing import Any

Ring = Any
Number = Any
Row = list[Number]
Table = list[Row]

INTEGERS: Ring = None


def zeros(ring: Ring, length: int) -> Row:
    return [0] * length


def reduced(ring: Ring, number: Number) -> Number:
    """The same number, as small as a stored one."""
    return number


def quotient(ring: Ring, number: Number, divisor: int) -> Number:
    """An exact division, by an integer from 1 to size + 2."""
    return number // divisor


def part(row: Row, start: int, stop: int) -> Row:
    """row[start:stop]. It may share its numbers with the row, so only one of the two is used afterwards."""
    return row[start:stop]


def add_product(target: Row, left: Row, right: Row, first: int, shift: int, weight: Number) -> None:
    """target[i + j + shift] += weight left[i] right[j], for all i >= first and all j that stay within the target."""
    room = len(target) - shift
    (low, left), (offset, right) = _support(left, first, room), _support(right, 0, room)
    if not (left and right and weight):
        return
    backwards, start = right[::-1], low + offset + shift
    for n in range(min(len(left) + len(right) - 1, len(target) - start)):
        skip = n + 1 - len(right)
        terms = map(mul, left[skip:], backwards) if skip >= 0 else map(mul, left, backwards[-skip:])
        target[start + n] += weight * sum(terms)


def _support(row: Row, low: int, high: int) -> tuple[int, Row]:
    """The part of row[low:high] between its zeros, and where it starts."""
    high = min(high, len(row))
    while low < high and not row[low]:
        low += 1
    while low < high and not row[high - 1]:
        high -= 1
    return low, row[low : max(low, high)]


def rectangle(ring: Ring, last: int, size: int) -> Table:
    """t[k][n] for k <= last and n <= size."""
    return [zeros(ring, size + 1) for _ in range(last + 1)]


def corner(ring: Ring, last: int, size: int) -> Table:
    """t[k][n] for k <= last and k + n <= size."""
    return [zeros(ring, size - k + 1) for k in range(last + 1)]


def transposed(ring: Ring, table: Table) -> Table:
    """A full corner, with its indices exchanged."""
    size = len(table) - 1
    result = corner(ring, size, size)
    for k in range(size + 1):
        for n in range(size - k + 1):
            result[n][k] = table[k][n]
    return result


def add_multiple(target: Row, source: Row, weight: Number) -> None:
    for n in range(min(len(target), len(source))):
        target[n] += weight * source[n]


def accumulate(row: Row) -> None:
    """Replace a row by its running sums."""
    for n in range(1, len(row)):
        row[n] += row[n - 1]


def column_sums(ring: Ring, table: Table, size: int) -> Row:
    """The counts of a class from a table of its nonempty sequences by some statistic, then by size."""
    counts = zeros(ring, size + 1)
    for row in table:
        add_multiple(counts, row, 1)
    counts[0] = 1
    return counts


def binomials(ring: Ring, last: int, size: int) -> Table:
    """choose[k][n] = binomial(n, k), for k <= last and n <= size."""
    choose = rectangle(ring, last, size)
    for n in range(size + 1):
        choose[0][n] = 1
    for k in range(1, last + 1):
        for n in range(k, size + 1):
            choose[k][n] = choose[k][n - 1] + choose[k - 1][n - 1]
    return choose


def catalan_numbers(ring: Ring, size: int) -> Row:
    catalan = zeros(ring, size + 1)
    catalan[0] = 1
    for n in range(size):
        total = 0
        for i in range(n + 1):
            total += catalan[i] * catalan[n - i]
        catalan[n + 1] = total
    return catalan
