"""What a proof has shown, held against a plain evaluator. It is a net under the argument, and no part of it."""

from __future__ import annotations

from typing import Any

from gf.algebra.marked import MarkedSeries
from gf.plain.comparison import Mismatch, against, against_rows


def mismatch_of(shown: Any) -> Mismatch:
    """`shown` is what a claim yields: a series with marks, or anything with `terms`."""
    return against_rows(shown.rows) if isinstance(shown, MarkedSeries) else against(shown.terms)
