"""a(N) alone, exactly or modulo any number.

The term is u/D, where u comes from the product of the steps and D is that of the leading coefficients. Where D shares a
factor with the modulus, both are needed modulo a higher power of it. The modulus is split into its small primes, which
go by `digits`, and the rest, which goes by `giant_steps`. Where neither keeps enough digits, the exact term is reduced.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from itertools import islice
from math import gcd, isqrt, log2, log10

from flint import fmpz

from gf.algebra.numbers import Term, term_text
from gf.algebra.precursive import PRecursive
from gf.algebra.primes import combine
from gf.errors import LimitError
from gf.holonomic.far import digits, giant_steps, rational
from gf.holonomic.far.rational import RationalSeries
from gf.holonomic.far.splitting import bits_of, exact_term
from gf.holonomic.far.steps import Matrix, Steps
from gf.residues.machine import require_memory

MOST_STEPS = 10**9  # Of binary splitting.
_FEW_STEPS = 500  # So many are taken exactly, whatever the modulus.
_SMALL_PRIME_BITS = 22
_MOST_DIGITS = 2000  # In base p, beyond those of the modulus.
_SAMPLE_BITS, _SAMPLE_STEPS = 10_000, 2**12
_COPIES = 40  # The memory for products and for the decimal digits, in sizes of the term.


class NotInvertible(Exception):
    """The term is a fraction whose denominator shares a factor with the modulus."""


def far_term(sequence: PRecursive | RationalSeries, n: int, modulus: int | None = None) -> Term:
    """Raises LimitError at once where it will not fit in memory, and NotInvertible.

    >>> from gf.algebra.operators import VARIABLE as n, Recurrence
    >>> catalan = PRecursive(Recurrence((-4 * n - 2, n + 2)), (1,))
    >>> far_term(catalan, 2**60 - 1, 2), far_term(catalan, 2**60, 2), far_term(catalan, 1000, 10**9)
    (1, 0, 962029120)
    """
    if isinstance(sequence, RationalSeries):
        series: RationalSeries | None = sequence
    elif n < len(sequence.values) + _FEW_STEPS:
        return _reduced(sequence.terms(n)[n], modulus)
    else:
        series = rational.of_sequence(sequence)
    if modulus:
        residue = series.residue(n, modulus) if series else None
        if residue is None:
            residue = _residue(series.sequence() if series else sequence, n, modulus)  # type: ignore[arg-type]
        if residue is not None:
            return residue
    if series:
        _require_room(series.sizes(), n, 8 * series.denominator.degree(), modulus)
        return _reduced(series.term(n), modulus)
    assert isinstance(sequence, PRecursive)
    _require_room(_sizes(sequence), n, 3 * sequence.recurrence.order**2, modulus)
    if n > MOST_STEPS:
        raise LimitError(f"the term takes more than the limit of {MOST_STEPS:,} steps", "Ask for an earlier one.")
    return _reduced(exact_term(sequence, n), modulus)


def _reduced(term: Term, modulus: int | None) -> Term:
    if modulus is None:
        return term
    if gcd(term.denominator, modulus) != 1:
        raise NotInvertible
    return term.numerator * pow(term.denominator, -1, modulus) % modulus


def _sizes(sequence: PRecursive) -> Iterator[tuple[int, int]]:
    """The bits of the terms just before a(m), for m = 1, 2, 4, ..."""
    window = deque[int](maxlen=sequence.recurrence.order)
    for m, term in enumerate(islice(sequence.endless(), 2 * len(sequence.values) + _SAMPLE_STEPS), 1):
        window.append(bits_of(term))
        if m & (m - 1) == 0:
            yield m, max(window)


def _require_room(sizes: Iterator[tuple[int, int]], n: int, copies: int, modulus: int | None) -> None:
    """Sizes are taken to grow like a m log m + b m, once they are long and double with m."""
    half = size = 0
    for m, latest in sizes:
        half, size = size, latest
        if m > n // 4 or (size > _SAMPLE_BITS and size > 1.9 * half and m >= 256):
            break
    if m < 256 or size < 1.5 * half:
        return
    rise = (size - 2 * half) / m
    rate = size / m + rise * (log2(n) - log2(m)) if rise > 0.05 else 2 * (size - half) / m
    bits = n * round(2**40 * rate) >> 40
    power = int(log10(bits + 1) + log10(log10(2)))
    length = f"{bits * 30103 // 10 ** (power + 3) / 100:.2f}e+{power}"
    why = ", and is needed in full since the recurrence divides by the modulus too often," if modulus else ","
    remedy = "Ask for an earlier term, or " + ("take a large prime." if modulus else "for its residue (--mod).")
    work = f"a({term_text(n)}) has about {length} digits{why} so it"
    require_memory(bits // 8 * (_COPIES + copies), work, remedy)


def _residue(sequence: PRecursive, n: int, modulus: int) -> int | None:
    if n <= (last := len(sequence.values) - 1) or not sequence.recurrence.order:
        return None
    steps, count = Steps.of(sequence.recurrence, last, sequence.values), n - last
    found, done = 0, 1
    for factor, exponent in fmpz(modulus).factor_smooth(_SMALL_PRIME_BITS):
        prime = int(factor)
        # A digit of the index takes p products, and the giant steps are about N/p digits long.
        if prime.bit_length() <= _SMALL_PRIME_BITS and 100 * prime**4 < count**3 and factor.is_prime():
            if (residue := _by_digits(steps, count, prime, exponent)) is None:
                return None
            found, done = combine([found], done, [residue], prime**exponent)[0], done * prime**exponent
    if (rest := modulus // done) == 1:
        return found
    if (residue := _by_giant_steps(steps, count, rest)) is None:
        return None
    return combine([found], done, [residue], rest)[0]


def _by_digits(steps: Steps, count: int, prime: int, exponent: int) -> int | None:
    spare = 8
    while spare <= min(_MOST_DIGITS, isqrt(count) // 2):  # Beyond that the exact term costs less.
        size, spare = exponent + spare, 3 * spare
        bottom, below, sure = digits.last_entry(steps.divisor, count, [steps.denominator], prime, size)
        if sure < exponent:
            continue
        top, above, known = digits.last_entry(steps.matrix, count, steps.window, prime, size)
        if known and above < below:
            raise NotInvertible
        if above - below + known >= exponent:
            return top * prime ** min(above - below, exponent) * pow(bottom, -1, prime**exponent) % prime**exponent
    return None


def _by_giant_steps(steps: Steps, count: int, modulus: int) -> int | None:
    def product(matrix: Matrix, vector: list[int], larger: int) -> int:
        work = f"the product of {term_text(count)} steps modulo a large number"
        require_memory(giant_steps.bytes_needed(steps.matrix, count, larger), work, "Ask for an earlier term.")
        return giant_steps.applied(matrix, count, vector, larger)[-1]

    power = 1
    while power <= min(_MOST_DIGITS, isqrt(count)):
        bottom = product(steps.divisor, [steps.denominator], modulus**power)
        common = gcd(bottom, modulus**power)
        if modulus ** (power - 1) % common == 0:  # So that it is all that D shares with any power of the modulus.
            top = product(steps.matrix, steps.window, modulus * common)
            if top % common:
                raise NotInvertible
            return top // common * pow(bottom // common, -1, modulus) % modulus
        power *= 2
    return None
