"""The rows of a rule with marks, from counts in which each mark is a large power of 2: Kronecker's substitution.

No coefficient is negative, so none exceeds the count where every mark is 1. If that is below 2^b, then the count at
t = 2^b has the coefficients of the powers of t as its digits. The next mark takes a power beyond all these digits.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import suppress

from flint import fmpq_mpoly

from gf.algebra.marked import row_ring
from gf.counting.levels import Levels
from gf.counting.moves import never_negative
from gf.errors import InputError, LimitError
from gf.problems.rule import Rule, at_numbers, negative_exponent


def count_rows(rule: Rule, n: int) -> list[fmpq_mpoly]:
    """Levels 0 to n.

    >>> from gf.syntax.rules.parser import parse_rule
    >>> count_rows(parse_rule("mark t; axiom (0); (k) -> (k+1)^t; (k) -> (i) for i in 1..k"), 3)
    [1, y, y^2 + y, y^3 + 3*y^2 + y]
    """
    numbers, strides = [1] * len(rule.marks), list[int]()  # The strides count bytes.
    counts = _counts(rule, numbers, n)
    for j in range(len(numbers)):
        unit = strides[-1] if strides else 1
        strides.append(unit * (max(counts).bit_length() // (8 * unit) + 1))
        numbers[j] = 1 << 8 * strides[-1]
        counts = _counts(rule, numbers, n)
    ring = row_ring(len(strides))
    return [ring.from_dict(_digits(count.to_bytes(count.bit_length() // 8 + 1, "little"), strides)) for count in counts]


def check_weights(rule: Rule, n: int, seconds: float) -> None:
    """Raises InputError at a negative power of a mark, as far as level n or as these seconds go."""
    exponents = (e for line in rule.productions for child in line.children for e in child.exponents)
    end = time.thread_time() + seconds

    def poll() -> None:
        if time.thread_time() > end:
            raise LimitError("the time is up")

    with suppress(LimitError):
        if not all(map(never_negative, exponents)):
            _counts(rule, [2] * len(rule.marks), n, poll)


def _counts(rule: Rule, numbers: list[int], n: int, poll: Callable[[], None] = lambda: None) -> list[int]:
    levels, counts = Levels(at_numbers(rule, numbers), n, poll=poll), []
    try:
        for count in levels.terms():
            counts.append(count)
            levels.check_memory()
    except InputError as failure:
        is_mark = max(numbers) > 1 and "negative exponent" in failure.cause
        raise (negative_exponent(failure.location) if is_mark else failure) from None
    return counts


def _digits(data: bytes, strides: list[int]) -> dict[tuple[int, ...], int]:
    if not strides:
        return {(): number} if (number := int.from_bytes(data, "little")) else {}
    *lower, stride = strides
    parts = (_digits(data[start : start + stride], lower) for start in range(0, len(data), stride))
    return {(*powers, k): c for k, part in enumerate(parts) for powers, c in part.items()}
