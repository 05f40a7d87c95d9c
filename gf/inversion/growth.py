"""The paper's two criteria for the growth of a class of inversion sequences.

If a classical pattern has no repeated letter, the theorem of Marcus and Tardos bounds the counts by c^n.

The sequences that start 0, 0, 1, 1, ..., k-1, k-1 and go on with distinct values from k upwards number (k+1)^(n-2k),
for every k. If they avoid all the patterns, the counts outgrow every c^n. They contain a pattern just when its letters
up to the largest repeated one come first, in order, and at most twice each.
"""

from __future__ import annotations

from typing import Literal

from gf.objects.patterns.growth import PAIRS
from gf.problems.patterns import PatternsLike, read_patterns
from gf.record import record


@record
class GrowthCriterion:
    """What the criteria prove, with the reason in a sentence."""

    verdict: Literal["at most exponential", "super-exponential", "undecided"]
    reason: str

    def __str__(self) -> str:
        return f"{self.verdict}: {self.reason}"


def growth_criteria(patterns: PatternsLike) -> GrowthCriterion:
    """
    >>> [growth_criteria(patterns).verdict for patterns in ("101,210", "000,010", "001")]
    ['at most exponential', 'super-exponential', 'undecided']
    """
    needed = read_patterns(patterns)
    for pattern in needed:
        if "[" not in pattern and len(set(pattern)) == len(pattern):
            return GrowthCriterion(
                "at most exponential", f"the pattern {pattern} has no repeated letter (Marcus-Tardos)"
            )
    family = "the (k+1)^(n-2k) sequences 0, 0, 1, 1, ..., k-1, k-1 followed by distinct larger values"
    for pattern in needed:
        if PAIRS.contains(pattern):
            if "[" in "".join(needed):
                return GrowthCriterion("undecided", "the criteria are for patterns without adjacent letters")
            return GrowthCriterion(
                "undecided", f"every pattern repeats a letter, and some of {family} contain {pattern}"
            )
    return GrowthCriterion("super-exponential", f"for every k, {family} avoid every pattern")
