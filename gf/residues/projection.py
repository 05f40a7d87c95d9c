"""What a size will be at level n, judged from the levels so far. It serves for estimates, never for results."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from math import ceil, log, log2

from gf.algebra.numbers import Term
from gf.residues.machine import require_memory


def projected(sizes: Sequence[int], n: int) -> int:
    """The value at n of a non-decreasing sequence, taken to grow like c (index + shift)^p for a whole power p.

    The power is the one whose root runs straightest over the last two quarters. Of their two slopes the smaller is
    used, so one leap does not count as growth. Growth that is faster than any power is underestimated.

    >>> round(projected([max(k - 5, 0) ** 3 for k in range(21)], 1005), -6)
    1000000000
    >>> projected([1] * 20 + [500], 1000)
    500
    """
    latest = len(sizes) - 1
    if latest >= n or latest < 4:
        return sizes[-1]
    marks = (latest // 2, 3 * latest // 4, latest)

    def slopes(power: int) -> list[float]:
        roots = [(sizes[mark] / max(sizes[-1], 1)) ** (1 / power) for mark in marks]
        return sorted((roots[i + 1] - roots[i]) / (marks[i + 1] - marks[i]) for i in (0, 1))

    power = max(range(1, power_of(sizes) + 2), key=lambda p: slopes(p)[0] / (slopes(p)[1] or 1))
    return sizes[-1] * int(1024 * (1 + slopes(power)[0] * (n - latest))) ** power // 1024**power


def power_of(sizes: Sequence[int]) -> int:
    """The whole power of its index that a non-decreasing sequence seems to grow like."""
    if (latest := len(sizes) - 1) < 4:
        return 0
    marks = (latest // 2, 3 * latest // 4, latest)
    power = min((log(sizes[b] + 1) - log(sizes[a] + 1)) / log(b / a) for a, b in zip(marks, marks[1:]))
    return min(int(power + 0.3), 20)


def projected_bits(terms: Sequence[Term], n: int) -> int:
    """The size of a(n), from the first terms. Sizes whose rise clearly slows, as for partitions, grow like a root."""
    sizes = (term.numerator.bit_length() + term.denominator.bit_length() for term in terms)
    most = list(accumulate(sizes, max)) or [0]
    latest, straight = len(most) - 1, projected(most, n)
    early, late = most[latest // 2] - most[latest // 4], most[latest] - most[latest // 2]
    if 16 <= latest < n and 0 < late < 1.8 * early:
        return min(straight, int(most[latest] * (n / latest) ** max(log2(late / early) + 0.05, 0.5)))
    return straight


def likely_bits(terms: Sequence[int], n: int) -> int:
    """A closer estimate, from many terms: the ratios a(i + 1) / a(i) are extrapolated as a power of i.

    Their exponent tends to fall, so this errs a little high.
    """
    if (latest := len(terms) - 1) < 16:
        return 0
    sizes, width = [log2(term or 1) for term in accumulate(terms, max)], latest // 16 * 2
    early, late = ((sizes[i] - sizes[i - width]) / width for i in (latest - 2 * width, latest))
    middle = latest - width / 2
    exponent = min(max((late - early) / log2(middle / (middle - 2 * width)), 0), 2)
    return ceil(sizes[-1] + sum(late + exponent * log2((i + 0.5) / middle) for i in range(latest, n)) + n / 16)


def require_room_for_terms(terms: Sequence[Term], n: int, modulus: int | None = None) -> None:
    """Refuse a request whose answer alone, as numbers and as text, will not fit in memory."""
    bits = modulus.bit_length() if modulus else projected_bits(terms, n) // 2
    remedy = "Ask for fewer terms" + ("." if modulus else ", or for the terms modulo a prime (--mod).")
    require_memory((n + 1) * (100 + bits), f"holding the terms up to n = {n}", remedy)
