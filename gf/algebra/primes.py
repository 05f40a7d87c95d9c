"""Word-sized primes, and the way back from residues to integers and fractions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from math import isqrt

from flint import fmpz

from gf.platform import WORD_BITS

PRIME_BITS = 62 * WORD_BITS // 64
PRIME_BOUND = 2**PRIME_BITS
# For primes whose residues are turned back into fractions. Modulo 2^62 - 57, the integer 2^56 would pass for 57/64.
GENERIC_BOUND = 0x278DDE6E5FD29F05 >> (62 - PRIME_BITS)  # PRIME_BOUND over the golden ratio


def primes_worth(long_primes: int) -> int:
    """How many primes of this platform hold as much as so many of 62 bits. Limits on coefficients count those.

    >>> primes_worth(10) * PRIME_BITS >= 620
    True
    """
    return -(-long_primes * 61 // (PRIME_BITS - 1))


def primes_below(bound: int, step: int = 2) -> Iterator[int]:
    """The primes that are 1 modulo `step`, downwards from `bound`."""
    for candidate in count((bound - 2) // step * step + 1, -step):
        if candidate < 3:
            return
        if fmpz(candidate).is_prime():
            yield candidate


def small_factors(number: fmpz, bits: int) -> list[tuple[fmpz, int]]:
    """The prime factors of about so many bits or fewer, and what is left. Below 2^62 all, whatever a word holds.

    >>> small_factors(fmpz(4 * 1000003 * 1000033), 10)
    [(2, 2), (1000003, 1), (1000033, 1)]
    """
    return sorted(number.factor() if number < 2**62 else number.factor_smooth(bits))


def combine(residues: Sequence[int], modulus: int, more: Sequence[int], prime: int) -> list[int]:
    """One step of Chinese remaindering: the residues modulo `modulus * prime`."""
    inverse = pow(modulus, -1, prime)
    return [old + (new - old) * inverse % prime * modulus for old, new in zip(residues, more, strict=True)]


def reconstruct(residues: Sequence[int], modulus: int, margin: int = 20) -> list[int] | None:
    """Small integers in the proportions of the residues, or None where the modulus is too small to be sure of them.

    The common denominator is found by rational reconstruction, with `margin` bits to spare. The result is a
    candidate: the caller checks it.
    """
    bound, denominator = isqrt(modulus >> (margin + 1)), 1
    for residue in residues:
        a, b, s, t = modulus, residue * denominator % modulus, 0, 1
        if min(b, modulus - b) <= bound * bound:
            continue
        while b > bound:
            quotient = a // b
            a, b, s, t = b, a - quotient * b, t, s - quotient * t
        denominator *= abs(t)
        if denominator > bound:
            return None
    scaled = [residue * denominator % modulus for residue in residues]
    return [value - modulus if 2 * value > modulus else value for value in scaled]
