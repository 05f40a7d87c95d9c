"""The paper's second construction: remove the maximum.

Let a(n, m, p) count the sequences of size n whose maximum m occurs once, at position p > m, so that a(1, 0, 1) = 1.
Each lemma gives a(., m, .) in terms of A[l][q], the sum of a(l, s, q) over s < m. The recurrences here keep A alone and
add a(., m, .) to it in place, for m = 1, 2, ... Entries with q <= m change no more; `settled[l]` is their sum in row l.
Every inner sum of a lemma is a running sum, so each takes O(size^3) steps.

{000, 102} and {102, 210} need one parameter only, and are the rules in problems/.
"""

from __future__ import annotations

from gf.inversion.rows import Number, Ring, Row, Table, accumulate, reduced, zeros


def count_000_201(ring: Ring, size: int) -> Row:
    """a(n, m, p) = sum over q <= p of A[n-1][q] + (p - q + [p = q] - [p = n]) A[n-2][q]."""
    A, settled, _ = _start(ring, size)
    moment = zeros(ring, size + 1)  # The sum of (m - q) A[l][q] over q <= m.
    for m in range(1, size):
        for l in range(size + 1):
            moment[l] += settled[l]
        _settle(A, settled, m)
        for n in range(size, m, -1):
            row, last, before = A[n], A[n - 1], A[n - 2]
            running, doubled = settled[n - 1] + moment[n - 2], settled[n - 2]
            for p in range(m + 1, n):
                running += last[p] + reduced(ring, doubled)
                doubled += before[p]
                row[p] += running + before[p]
            row[n] += running
    # The maximum occurs once, or a second time after position p.
    counts = zeros(ring, size + 1)
    counts[0] = 1
    for n in range(1, size + 1):
        for p in range(1, n + 1):
            counts[n] += A[n][p] + (n - p) * A[n - 1][p]
    return counts


def count_100_110(ring: Ring, size: int) -> Row:
    """For p < n - 1: a(n, m, p) = (n - p) A[n-1][p] + sum over q < p of A[n-1][q] + A[n-2][q]."""
    A, settled, totals = _start(ring, size)
    shorter = zeros(ring, size + 1)
    for m in range(1, size):
        _settle(A, settled, m)
        _sum_shorter(shorter, totals)
        for n in range(size, m, -1):
            row, last, before = A[n], A[n - 1], A[n - 2]
            running, total = settled[n - 1] + settled[n - 2], settled[n]
            for p in range(m + 1, n - 1):
                row[p] += running + (n - p) * last[p]
                total += row[p]
                running += last[p] + before[p]
            totals[n] = total + _last_two(row, n, m, shorter[n])
    return _repeat_maximum(totals)


def count_110_201(ring: Ring, size: int) -> Row:
    """For p < n - 1: a(n, m, p) = sum over q <= p of A[n-1][q] + sum over l < p + [p = q] of A[l][q]."""
    A, settled, totals = _start(ring, size)
    shorter, cut = zeros(ring, size + 1), zeros(ring, size + 1)
    for m in range(1, size):
        _settle(A, settled, m)
        _sum_shorter(shorter, totals)
        for p in range(m + 1, size + 1):
            cut[p] = shorter[p] + A[p][p]
        for n in range(size, m, -1):
            row, last = A[n], A[n - 1]
            running, total = settled[n - 1], settled[n]
            for p in range(m + 1, n - 1):
                running += last[p]
                row[p] += running + cut[p]
                total += row[p]
            totals[n] = total + _last_two(row, n, m, shorter[n])
    return _repeat_maximum(totals)


def count_100_101(ring: Ring, size: int) -> Row:
    """For p < n - 1: a(n, m, p) = (n - p) A[n-1][p] + sum over q < p and n - p + q - 1 <= l < n of A[l][q].

    The double sum is that of all shorter rows, less their diagonals l - q < n - p - 1, and less A[n-1][p].
    """
    A, settled, totals = _start(ring, size)
    shorter, last = zeros(ring, size + 1), zeros(ring, size + 1)
    diagonal, settled_diagonal = zeros(ring, size + 1), zeros(ring, size + 1)
    for m in range(1, size):
        _settle(A, settled, m)
        _settle_diagonals(A, settled_diagonal, diagonal, m)
        _sum_shorter(shorter, totals)
        for n in range(m + 1, size + 1):
            row = A[n]
            running, total = shorter[n], settled[n]
            for p in range(n - 1, m, -1):
                d, above, old = n - p - 1, last[p], row[p]
                row[p] = old + running + d * above
                total += row[p]
                diagonal[d] += above
                running -= diagonal[d]
                last[p] = old
            last[n] = row[n]
            row[n] += shorter[n]
            totals[n] = total + row[n]
    return _repeat_maximum(totals)


def count_101_210(ring: Ring, size: int) -> Row:
    """For p < n - 1: a(n, m, p) = sum over l < n of A[l][p]
    + sum over q < p of A[q][q] + sum over q < p and n - p + q <= l < n of A[l][q].

    The first two sums are `column[p]`. The third is that of all shorter rows, less their diagonals l - q < n - p.
    """
    A, settled, totals = _start(ring, size)
    shorter, column = zeros(ring, size + 1), zeros(ring, size + 1)
    diagonal, settled_diagonal = zeros(ring, size + 1), zeros(ring, size + 1)
    for m in range(1, size):
        _settle(A, settled, m)
        _settle_diagonals(A, settled_diagonal, diagonal, m)
        _sum_shorter(shorter, totals)
        for n in range(m + 1, size + 1):
            row = A[n]
            running, total, right = shorter[n], settled[n], row[n]
            column[n] = diagonal[0] + right
            row[n] += shorter[n]
            for p in range(n - 1, m, -1):
                d, old = n - p - 1, row[p]
                running -= diagonal[d]
                diagonal[d] += right
                row[p] = old + running + column[p]
                total += row[p]
                column[p] += old
                right = old
            diagonal[n - m - 1] += right
            totals[n] = total + row[n]
    return _repeat_maximum(totals)


def _start(ring: Ring, size: int) -> tuple[Table, Row, Row]:
    """A for m = 1, with a zero after each row; `settled`; and the sum of each row."""
    A, totals = [zeros(ring, n + 2) for n in range(size + 1)], zeros(ring, size + 1)
    A[1][1] = totals[1] = 1
    return A, zeros(ring, size + 1), totals


def _settle(A: Table, settled: Row, m: int) -> None:
    for l in range(m, len(A)):
        settled[l] += A[l][m]


def _settle_diagonals(A: Table, settled_diagonal: Row, diagonal: Row, m: int) -> None:
    """Start diagonal[d] as the sum of A[q + d][q] over q <= m."""
    for d in range(len(A) - m):
        settled_diagonal[d] += A[m + d][m]
        diagonal[d] = settled_diagonal[d]


def _sum_shorter(shorter: Row, totals: Row) -> None:
    """shorter[n] is the sum of A[l][q] over all l < n and all q."""
    for n in range(1, len(totals)):
        shorter[n] = shorter[n - 1] + totals[n - 1]


def _last_two(row: Row, n: int, m: int, shorter: Number) -> Number:
    """With 101 or 110 among the patterns, a(n, m, p) = shorter[n] for p >= n - 1. Gives the sum of the new entries."""
    total = 0
    for p in range(max(m + 1, n - 1), n + 1):
        row[p] += shorter
        total += row[p]
    return total


def _repeat_maximum(totals: Row) -> Row:
    """With 101 or 110 among the patterns, there is one place for each repeat of the maximum."""
    accumulate(totals)
    totals[0] = 1
    return totals
