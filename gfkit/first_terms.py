"""The first terms of any source, in growing samples and within a time budget, for work that has no proof to go on."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from gf import limits
from gf.counting.rules import affordable_terms
from gf.equations import Equations
from gf.errors import InputError
from gf.expansion.terms import affordable_equation_terms
from gf.rule import Rule
from gf.terms import Term, Terms
from gfkit.sources import Source

if TYPE_CHECKING:
    from gf.inversion.classes import InversionClass

# The last index of each sample, and the seconds of processor time that it may take.
SAMPLES = ((50, 1.0), (110, 4.0), (260, 10.0))


def growing_samples(source: Source) -> Iterator[list[Term]]:
    """Ever longer lists a(0), a(1), ..., until they cost too much or grow too fast for an algebraic series."""
    if isinstance(source, Terms):
        yield from_index_zero(source)
        return
    length = 0
    for most, seconds in SAMPLES:
        terms = affordable(source, most, seconds)
        yield terms
        if _explodes(terms) or len(terms) <= max(length * 5 // 4, most // 4):
            return
        length = len(terms)


def affordable(source: Rule | Equations | InversionClass, most: int, seconds: float) -> list[Term]:
    """The terms up to the index `most`, or as many as take about `seconds` of processor time."""
    if isinstance(source, Rule):
        return list(affordable_terms(source, most, seconds))
    if isinstance(source, Equations):
        return affordable_equation_terms(source, most, seconds)
    from gf.inversion.classes import affordable_class_terms

    return list(affordable_class_terms(source, most, seconds))


def _explodes(terms: list[Term]) -> bool:
    """Whether the bits that a term gains rise along the sequence, as for n! or 2^(n^2). Only effort depends on it."""
    n = len(terms) // 4
    if n < 2:
        return False
    bits = [int(term).bit_length() for term in terms]
    i, j, k = (max(range(start, start + n), key=bits.__getitem__) for start in (n, 2 * n, 3 * n))
    rise = (bits[k] - bits[j]) / (k - j) - (bits[j] - bits[i]) / (j - i)
    return bits[i] > 0 and rise > 0.25 + 4 / n


def from_index_zero(terms: Terms) -> list[Term]:
    """The coefficients of the series, with zeros before the offset."""
    if not 0 <= terms.offset <= limits.LEVEL:
        cause = f"the terms start at the index {terms.offset}, outside 0 to {limits.LEVEL:,}"
        raise InputError(cause, "Number them from 0 (--offset 0).")
    return [0] * terms.offset + list(terms.values)
