"""Hermite-Pade approximation modulo a prime, by the iteration of Beckermann and Labahn."""

from __future__ import annotations

from collections.abc import Sequence

from flint import nmod_poly


def relations(series: Sequence[nmod_poly], length: int, spare: int) -> list[list[nmod_poly]]:
    """Rows of polynomials q with sum(q[j] * series[j]) = 0 to `length` terms, lowest degree first.

    They come from a reduced basis of all such rows. A row of degree d is kept only where the terms outnumber its
    len(series) * (d + 1) - 1 free coefficients by `spare`.
    """
    width, prime = len(series), series[0].modulus()
    most = (length - spare + 1) // width - 1
    # A row is one polynomial, with the coefficient of x^i in q[j] at the index i * width + j. Its residual is kept
    # reversed, so that a term which has been cancelled drops off the top.
    rows = {j: nmod_poly([1], prime).left_shift(j) for j in range(width) if most >= 0}
    residuals = {j: series[j].truncate(length).reverse(length - 1) for j in rows}
    degrees = dict.fromkeys(rows, 0)
    for index in reversed(range(length)):
        active = [j for j in rows if residuals[j].degree() == index]
        if not active:
            continue
        pivot = min(active, key=degrees.__getitem__)
        row, residual = rows[pivot], residuals[pivot]
        scale = -1 / residual[index]
        for j in active:
            if j != pivot:
                factor = residuals[j][index] * scale
                rows[j] += row * factor
                residuals[j] += residual * factor
        rows[pivot], residuals[pivot] = row.left_shift(width), residual.right_shift(1)
        degrees[pivot] += 1
        if degrees[pivot] > most:
            del rows[pivot]
    packed = [rows[j].coeffs() for j in sorted(rows, key=degrees.__getitem__)]
    return [[nmod_poly(row[j::width], prime) for j in range(width)] for row in packed]
