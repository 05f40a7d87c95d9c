"""Linear relations among vectors of polynomials. Their ranks are read modulo a prime, at one arbitrary point."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import reduce

from flint import fmpq_mpoly, nmod_mat

from gf.algebra.linear import solve_linear
from gf.algebra.primes import PRIME_BOUND, primes_below

PRIME = next(primes_below(PRIME_BOUND))


def relations(vectors: Sequence[Mapping[Hashable, fmpq_mpoly]], last: bool = False) -> Iterator[dict[int, fmpq_mpoly]]:
    """For each vector that depends on those before it, or for the last alone, the coefficients of a vanishing sum."""
    keys = list(dict.fromkeys(key for vector in vectors for key in vector))
    ring = next(entry for vector in vectors for entry in vector.values()).context()
    point, zero = [1009 + 7 * i**3 for i in range(ring.nvars())], ring.constant(0)

    def residue(entry: fmpq_mpoly) -> int:
        value = entry(*point)
        return int(value.p) * pow(int(value.q), -1, PRIME) % PRIME

    numbers = [[residue(vector[key]) if key in vector else 0 for key in keys] for vector in vectors]
    independent = _pivots(nmod_mat(numbers, PRIME).transpose())
    for j in range(len(vectors) - 1 if last else 0, len(vectors)):
        if j not in independent and (before := [i for i in independent if i < j]):
            rows = [keys[k] for k in _pivots(nmod_mat([numbers[i] for i in before], PRIME))]
            matrix = [[vectors[i].get(key, zero) for i in before] for key in rows]
            determinant, [others] = solve_linear(matrix, [[-vectors[j].get(key, zero) for key in rows]])
            common = reduce(lambda a, b: a.gcd(b), others, determinant)
            yield {i: c / common for i, c in zip([*before, j], [*others, determinant], strict=True) if c != 0}


def _pivots(matrix: nmod_mat) -> list[int]:
    """The columns that do not depend on those before them."""
    reduced, rank = matrix.rref()
    return [next(j for j, entry in enumerate(row) if entry != 0) for row in reduced.tolist()[:rank]]
