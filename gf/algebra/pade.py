"""Hermite-Pade approximation modulo a prime, by the iteration of Beckermann and Labahn.

Keep one row of polynomials q for each series, with its residual sum(q[j] * series[j]). To cancel the next term, take
the row of lowest degree that has it, subtract it from the others, and multiply it by x. The rows stay a reduced basis
of all solutions. Only residuals are updated on the way; the rows that turn out to matter are rebuilt from a log.

A row changes only at a term that it gets wrong. So the last such term says how many terms shaped the row, and all
later ones are predictions.

The same iteration finds polynomials with sum(q[j](n) * sequence[j][n]) = 0 at n = 0, 1, ...: there the chosen row is
multiplied by n - m to cancel the term m.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import nmod, nmod_poly


class PadeRelation(NamedTuple):
    polynomials: list[nmod_poly]
    fitted: int  # It was computed from this many terms of the residual.


class _PivotStep(NamedTuple):
    term: int
    pivot: int
    factors: list[tuple[int, nmod]]


def relations(series: Sequence[nmod_poly], length: int, spare: int, wanted: int = 0) -> list[list[nmod_poly]]:
    """Rows of polynomials q with sum(q[j] * series[j]) = 0 to `length` terms, lowest degree first.

    They come from a reduced basis of all such rows. A row of degree d is kept only where the terms outnumber its
    len(series) * (d + 1) - 1 free coefficients by `spare`. With `wanted`, the search ends when it has so many.
    """
    most = (length - spare + 1) // len(series) - 1
    rows, log = _eliminate(series, length, length, most, wanted or len(series), pointwise=False)
    return [relation.polynomials for relation in _rebuild(series, rows, log, pointwise=False)]


def predictive_relations(
    series: Sequence[nmod_poly], length: int, horizon: int, wanted: int = 1, pointwise: bool = False, caution: int = 4
) -> list[PadeRelation]:
    """The first `wanted` rows that are computed from at most `horizon` terms and hold to `length` terms.

    With `pointwise`, the polynomials are in the index n of the terms and not in x.

    Self-similar series, such as that of the binary partitions, have false relations that hold for ever longer runs.
    So a row must outlast, by the factor `caution`, the recent runs of rows that went on to fail.
    """
    rows, log = _eliminate(series, length, horizon, length, wanted, pointwise)
    found = _rebuild(series, rows[:wanted], log, pointwise)
    fitted = min((relation.fitted for relation in found), default=0)
    if length - fitted < caution * fitted and length - fitted < caution * _longest_run(log, fitted // 4, fitted):
        return []
    return found


def _longest_run(log: list[_PivotStep], start: int, stop: int) -> int:
    """The most terms that a row got right in succession, before it failed between `start` and `stop`."""
    changed: dict[int, int] = {}
    longest = 0
    for term, pivot, factors in log:
        for j in (pivot, *(j for j, _ in factors)):
            if start <= term < stop:
                longest = max(longest, term - changed.get(j, term) - 1)
            changed[j] = term
    return longest


def _eliminate(
    series: Sequence[nmod_poly], length: int, horizon: int, most: int, wanted: int, pointwise: bool
) -> tuple[list[int], list[_PivotStep]]:
    """The rows of degree at most `most` whose residuals vanish, lowest degree first, and the steps taken."""
    if most < 0 or length < 1:
        return list(range(len(series) if most >= 0 else 0)), []
    # A residual is kept reversed, so that a term which has been cancelled drops off the top.
    residuals = [one.truncate(length).reverse(length - 1) for one in series]
    degrees = [0] * len(series)
    rows = list(range(len(series)))
    log = []
    for term in range(min(horizon, length)):
        top = length - 1 - term
        active = [j for j in rows if residuals[j].degree() == top]
        if len(rows) - len(active) >= wanted and sum(residuals[j].is_zero() for j in rows) >= wanted:
            break
        if not active:
            continue
        pivot = min(active, key=degrees.__getitem__)
        residual = residuals[pivot]
        scale = -1 / residual[top]
        factors = [(j, residuals[j][top] * scale) for j in active if j != pivot]
        for j, factor in factors:
            residuals[j] += residual * factor
        residuals[pivot] = (
            residual * top - residual.derivative().left_shift(1) if pointwise else residual.right_shift(1)
        )
        log.append(_PivotStep(term, pivot, factors))
        degrees[pivot] += 1
        if degrees[pivot] > most:
            rows.remove(pivot)
    return sorted((j for j in rows if residuals[j].is_zero()), key=degrees.__getitem__), log


def _rebuild(
    series: Sequence[nmod_poly], rows: list[int], log: list[_PivotStep], pointwise: bool
) -> list[PadeRelation]:
    """Run the log backwards, writing the chosen rows in terms of ever earlier bases."""
    if not rows:
        return []
    count, prime = len(rows), series[0].modulus()
    # One polynomial holds a column of all the rows: the coefficient of x^i in row k is at the index i * count + k.
    columns = [nmod_poly([], prime) for _ in series]
    for k, j in enumerate(rows):
        columns[j] = nmod_poly([1], prime).left_shift(k)
    fitted: dict[int, int] = {}
    for term, pivot, factors in reversed(log):
        if len(fitted) < count:
            for j in {pivot, *(j for j, _ in factors)}.intersection(rows):
                fitted.setdefault(j, term + 1)
        column = columns[pivot].left_shift(count)
        if pointwise:
            column -= columns[pivot] * term
        for j, factor in factors:
            column += columns[j] * factor
        columns[pivot] = column
    packed = [column.coeffs() for column in columns]
    return [
        PadeRelation([nmod_poly(column[k::count], prime) for column in packed], fitted.get(j, 0))
        for k, j in enumerate(rows)
    ]
