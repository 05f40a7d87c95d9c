"""The table of a source with marks: directly where that is quick, and otherwise from its proved polynomial."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import suppress
from itertools import accumulate

from flint import fmpq_mpoly

from gf.algebra.marked import MarkedSeries
from gf.errors import Fault, InputError, OutOfReach
from gf.holonomic.marked import marked_rows
from gf.progress import remark
from gf.residues.machine import require_memory
from gf.residues.projection import projected
from gfkit.deadline import run_within

_TRIAL_ROWS = 20
_WORTH_SOLVING, _LONGEST_SOLVING = 1.2, 60.0  # Seconds.


def table(direct: Callable[[int], list[fmpq_mpoly]], proved: Callable[[], MarkedSeries], n: int) -> list[fmpq_mpoly]:
    """Rows 0 to n. `direct` gives them from the source itself. `proved` must pickle."""
    start, first = time.thread_time(), direct(min(n, _TRIAL_ROWS))
    if n <= _TRIAL_ROWS:
        return first
    expected = (time.thread_time() - start) * (n / _TRIAL_ROWS) ** (2.5 + first[0].context().nvars() / 2)
    sizes = (sum(40 + c.height_bits() // 8 for c in row.coeffs()) for row in first)
    require_memory(projected(list(accumulate(sizes)), n), f"holding the rows up to n = {n}", "Ask for fewer rows.")
    if expected > _WORTH_SOLVING:
        with suppress(InputError, OutOfReach):  # A fault may lie beyond row n. If it does not, it is found below.
            rows = marked_rows(run_within(min(expected / 3, _LONGEST_SOLVING), proved), n)
            if rows[: len(first)] != first:
                raise Fault("two ways to the rows disagree")
            return rows
    return direct(n)


def remark_on_table(rows: list[fmpq_mpoly], marks: tuple[str, ...]) -> None:
    """Where it is no distribution, or none of some mark."""
    for place, mark in enumerate(marks):
        if all(row.degrees()[place] <= 0 for row in rows):
            remark(f"the mark {mark} occurs nowhere up to n = {len(rows) - 1}")
    if (n := next((n for n, row in enumerate(rows) if min(row.coeffs(), default=0) < 0), None)) is not None:
        remark(f"row {n} has a negative weight")
