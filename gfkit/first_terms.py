"""The first terms of any source, in growing samples and within a time budget, for work that has no proof to go on."""

from __future__ import annotations

from collections.abc import Iterator

from gf import limits
from gf.counting.rules import affordable_terms
from gf.equations import Equations
from gf.errors import InputError, LimitError
from gf.expansion.terms import affordable_equation_terms
from gf.rule import Rule
from gf.terms import Term, Terms
from gfkit.sources import Source

# The last index of each sample, and the seconds of processor time that it may take.
SAMPLES = ((40, 1.0), (100, 3.0), (260, 5.0))
CLASS_SAMPLES = (8, 60, 120)


def growing_samples(source: Source) -> Iterator[list[Term]]:
    """Ever longer lists a(0), a(1), ..., as far as they come cheaply."""
    if isinstance(source, Terms):
        yield from_index_zero(source)
    elif isinstance(source, Rule | Equations):
        for most, seconds in SAMPLES:
            terms = affordable(source, most, seconds)
            yield terms
            if len(terms) <= most // 2:
                return
    else:
        from gf.inversion.classes import count_class

        for most in CLASS_SAMPLES:
            try:
                yield list(count_class(source, most))
            except LimitError:
                return


def affordable(source: Rule | Equations, most: int, seconds: float) -> list[Term]:
    if isinstance(source, Rule):
        return list(affordable_terms(source, most, seconds))
    return affordable_equation_terms(source, most, seconds)


def from_index_zero(terms: Terms) -> list[Term]:
    """The coefficients of the series, with zeros before the offset."""
    if not 0 <= terms.offset <= limits.LEVEL:
        cause = f"the terms start at the index {terms.offset}, outside 0 to {limits.LEVEL:,}"
        raise InputError(cause, "Number them from 0 (--offset 0).")
    return [0] * terms.offset + list(terms.values)
