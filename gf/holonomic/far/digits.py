"""The product of N steps modulo a power of a small prime p, in about p operations for each digit of N in base p.

Modulo p^k, the block M(py + p - 1) ... M(py) is a polynomial in y of degree below k. It takes the place of M, with N/p
steps left. The power of p that divides a whole block is taken out and counted, which costs as many known digits. So the
steps may divide by p, however often.
"""

from __future__ import annotations

from functools import reduce
from math import log
from typing import NamedTuple

from flint import fmpz, fmpz_poly

from gf.holonomic.far.steps import Matrix, at, times
from gf.progress import report


class Adic(NamedTuple):
    """p^exponent (entries + O(p^known)), where the entries are integer polynomials."""

    entries: Matrix
    exponent: int
    known: int


def last_entry(matrix: Matrix, count: int, vector: list[int], prime: int, digits: int) -> tuple[int, int, int]:
    """Of M(count - 1) ... M(0) times the vector, as (u, e, k) for p^e (u + O(p^k)). If k > 0, then p does not divide u.

    >>> unit, exponent, known = last_entry([[fmpz_poly([1, 1])]], 100, [1], 5, 4)  # 100!
    >>> exponent, unit % 5
    (24, 4)
    """

    def normalised(entries: Matrix, exponent: int, known: int) -> Adic:
        power = fmpz(prime) ** known
        common = reduce(fmpz.gcd, (entry.content() for row in entries for entry in row), power)
        kept = [[fmpz_poly([c % power // common for c in entry.coeffs()]) for entry in row] for row in entries]
        lost = round(log(int(common), prime))
        return Adic(kept, exponent + lost, known - lost)

    def joined(left: Adic, right: Adic) -> Adic:
        entries = times(left.entries, right.entries)
        return normalised(entries, left.exponent + right.exponent, min(left.known, right.known))

    def product(block: Adic, slope: int, start: int, stop: int) -> Adic:
        """Of the block at slope y + i, for start <= i < stop. A balanced tree loses the fewest digits."""
        if stop - start == 1:
            return normalised(at(block.entries, fmpz_poly([start, slope])), block.exponent, block.known)
        if stop - start > 1024:
            report(f"multiplying blocks of {prime} steps")
        middle = (start + stop) // 2
        return joined(product(block, slope, middle, stop), product(block, slope, start, middle))

    block = Adic(matrix, 0, digits)
    row = Adic([[fmpz_poly([int(j == len(matrix) - 1)]) for j in range(len(matrix))]], 0, digits)
    while count:
        if rest := count % prime:
            row = joined(row, product(block, 0, count - rest, count))
        if count := count // prime:
            block = product(block, prime, 0, prime)
    value = joined(row, Adic([[entry] for entry in vector], 0, digits))
    return int(value.entries[0][0][0]), value.exponent, value.known
