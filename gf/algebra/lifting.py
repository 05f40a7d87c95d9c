"""From rows of polynomials modulo primes, each known up to a constant, to a row over the integers.

All but finitely many primes give the image of one row over Q. An unlucky prime gives a row of another shape, so images
are combined only with others of the same shape, and a row that most primes do not have is dropped.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from math import gcd

from flint import fmpz_poly, nmod_poly

from gf.algebra.primes import GENERIC_BOUND, combine, primes_below, primes_worth, reconstruct

Image = Callable[[int], Sequence[nmod_poly] | None]

_FIRST_PRIMES = tuple(islice(primes_below(GENERIC_BOUND), 4))
_MOST_PRIMES = primes_worth(4000)  # Coefficients of about 35,000 digits.


def search_primes() -> Iterator[int]:
    yield from _FIRST_PRIMES
    yield from islice(primes_below(_FIRST_PRIMES[-1]), _MOST_PRIMES)


def lifts(image: Image) -> Iterator[list[fmpz_poly]]:
    """Candidates for the primitive row with these images. The caller checks each, and asks for more if it fails.

    `image` gives None where there is no row, and raises ZeroDivisionError at a prime that it cannot use.
    """
    combined: dict[tuple[int, ...], tuple[list[int], int, list[int] | None]] = {}
    hits = misses = 0
    for prime in search_primes():
        try:
            row = image(prime)
        except ZeroDivisionError:
            continue
        if row is None:
            misses += 1
            if misses > hits:
                return
            continue
        hits += 1
        shape = tuple(polynomial.length() for polynomial in row)
        residues = _normalised(row)
        known, modulus, previous = combined.get(shape, ([0] * len(residues), 1, None))
        known, modulus = combine(known, modulus, residues, prime), modulus * prime
        candidate = reconstruct(known, modulus) if hits < 64 or hits % (hits // 16) == 0 else None
        combined[shape] = known, modulus, candidate or previous
        if candidate is None:
            continue
        if candidate == previous:
            return
        content = gcd(*candidate)
        coefficients = (c // content for c in reversed(candidate))
        yield [fmpz_poly(list(islice(coefficients, length))) for length in shape]


def _normalised(row: Sequence[nmod_poly]) -> list[int]:
    """All coefficients from the last to the first, divided by the last, which tends to be among the smallest."""
    scale = 1 / next(polynomial for polynomial in reversed(row) if not polynomial.is_zero()).leading_coefficient()
    return [int(c) for polynomial in row for c in (polynomial * scale).coeffs()][::-1]
