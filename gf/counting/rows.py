"""The rows of a rule with marks, from counts in which each mark is a large power of 2: Kronecker's substitution.

No coefficient is negative, so none exceeds the count where every mark is 1. If that is below 2^b, then the count at
t = 2^b has the coefficients of the powers of t as its digits. The next mark takes a power beyond all these digits.
"""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq_mpoly

from gf.algebra.marked import row_ring
from gf.counting.levels import Levels
from gf.problems.rule import Rule, at_numbers


def count_rows(rule: Rule, n: int, poll: Callable[[], None] = lambda: None) -> list[fmpq_mpoly]:
    """Levels 0 to n. `poll` is as for `Levels`.

    >>> from gf.syntax.rules.parser import parse_rule
    >>> count_rows(parse_rule("mark t; axiom (0); (k) -> (k+1)^t; (k) -> (i) for i in 1..k"), 3)
    [1, y, y^2 + y, y^3 + 3*y^2 + y]
    """
    numbers, strides = [1] * len(rule.marks), list[int]()  # The strides count bytes.
    counts = list(Levels(at_numbers(rule, numbers), n, poll=poll).terms())
    for j in range(len(numbers)):
        unit = strides[-1] if strides else 1
        strides.append(unit * (max(counts).bit_length() // (8 * unit) + 1))
        numbers[j] = 1 << 8 * strides[-1]
        counts = list(Levels(at_numbers(rule, numbers), n, poll=poll).terms())
    ring = row_ring(len(strides))
    return [ring.from_dict(_digits(count.to_bytes(count.bit_length() // 8 + 1, "little"), strides)) for count in counts]


def _digits(data: bytes, strides: list[int]) -> dict[tuple[int, ...], int]:
    if not strides:
        return {(): number} if (number := int.from_bytes(data, "little")) else {}
    *lower, stride = strides
    parts = (_digits(data[start : start + stride], lower) for start in range(0, len(data), stride))
    return {(*powers, k): c for k, part in enumerate(parts) for powers, c in part.items()}
