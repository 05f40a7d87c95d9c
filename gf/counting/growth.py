"""What a size will be at level n, judged from the levels so far. It serves for estimates, never for results."""

from __future__ import annotations

from collections.abc import Sequence
from math import log


def projected(sizes: Sequence[int], n: int) -> int:
    """The value at n of a non-decreasing sequence, taken to grow like a whole power of its index.

    The power is the smaller of those seen over the last two quarters, so one leap does not count as growth. Growth
    that is faster than any power is underestimated.

    >>> projected([k * k for k in range(21)], 1000)
    1000000
    >>> projected([1] * 20 + [500], 1000)
    500
    """
    latest = len(sizes) - 1
    if latest < 4 or latest >= n:
        return sizes[-1]
    marks = (latest // 2, 3 * latest // 4, latest)
    power = min((log(sizes[b] + 1) - log(sizes[a] + 1)) / log(b / a) for a, b in zip(marks, marks[1:]))
    whole = min(int(power + 0.3), 20)
    return sizes[-1] * n**whole // latest**whole
