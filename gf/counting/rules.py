"""The terms of a rule, from the rule itself."""

from __future__ import annotations

import time
from contextlib import suppress

from gf.counting.levels import Levels
from gf.errors import LimitError
from gf.rule import Rule


class _OutOfTime(Exception):
    pass


def count_rule(rule: Rule, n: int) -> list[int]:
    """a(0), ..., a(n)."""
    return list(Levels(rule, n).terms())


def affordable_terms(rule: Rule, most: int, seconds: float) -> list[int]:
    """The terms up to the index `most`, or as many as take about `seconds` of processor time."""
    end = time.process_time() + seconds

    def pulse() -> None:
        if time.process_time() > end:
            raise _OutOfTime

    terms: list[int] = []
    with suppress(_OutOfTime, LimitError):
        for term in Levels(rule, most, pulse=pulse).terms(foresee=False):
            terms.append(term)
    return terms
