"""A long formal solution in whole powers of t = 1/n and without logarithms, by additions alone.

At n + i, the series n^s (c_0 + c_1 t + ...) is n^s times the sum of c_k t^k (1 + it)^(s - k). With w_k = (-s)_k / k!
and v_k = c_k / (w_k (-i)^k), the coefficient of t^m in that is w_m (-i)^m times the sum of binomial(m, k) v_k.
Pascal's rule gives each such sum from the partial sums of the one before, so no two long numbers are multiplied.
"""

from __future__ import annotations

from itertools import accumulate
from math import ceil
from operator import mul

from flint import acb, acb_poly, ctx

from asymptotics.balls import NeedPrecision, working_precision
from asymptotics.recurrences.scales import binomial_series
from gf.progress import report

LONG = 60  # Powers, from which a series counts as long.


def precisions(length: int) -> list[int]:
    """For each coefficient. The later ones are multiplied by ever smaller powers, so a fifth of the bits is left."""
    bits = ctx.prec
    return [bits - 4 * bits * max(k - LONG, 0) // (5 * length) for k in range(length)]


def series_by_differences(columns: dict[int, acb_poly], exponent: acb, depth: int, length: int) -> acb_poly:
    """The c_k, where the sum over i of columns[i] times that series is 0, and the row t^(k + depth) gives c_k."""
    lift = max(ceil(float(exponent.real)) + 1, 0)  # So that no w_k is 0.
    rows = {i: (column * acb_poly([1, i]) ** lift).truncate(length + depth).coeffs() for i, column in columns.items()}
    exponent -= lift
    weights = list(accumulate(range(length + depth), lambda w, k: w * (k - exponent) / (k + 1), initial=acb(1)))
    shifted: dict[int, list[acb]] = {i: [] for i in rows}
    diagonals: dict[int, list[acb]] = {i: [] for i in rows if i}
    found, zero = list[acb](), acb(0)
    for k, bits in enumerate(precisions(length)):
        report("expanding a formal solution", k, length)
        with working_precision(bits):
            residual, pivot, latest = zero, zero, {}
            for i, row in rows.items():
                ahead, diagonal = [zero] * (depth + 1), diagonals.get(i, [])  # As they are while c_k is 0.
                for e in range(depth + 1) if i else ():
                    diagonal = list(accumulate(diagonal, initial=zero))
                    ahead[e] = diagonal[-1] * weights[k + e] * (-i) ** (k + e)
                residual += sum(map(mul, row, [*ahead[::-1], *shifted[i][: -len(row) - 1 : -1]]), zero)
                pivot += sum(map(mul, row, binomial_series(exponent - k, i, depth + 1)[::-1]), zero)
                latest[i] = ahead[0]
            if not (value := -residual / pivot if k else acb(1)).is_finite():
                raise NeedPrecision
            found.append(value)
            for i in rows:
                shifted[i].append(latest[i] + value)
                if i:
                    diagonals[i] = list(accumulate(diagonals[i], initial=value / weights[k] / (-i) ** k))
    return acb_poly(found)
