"""A list of terms as a source."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, NoReturn

from gf import limits
from gf.algebra.numbers import Term
from gf.errors import InputError, OutOfReach, Status
from gf.plain.budget import Budget
from gf.problems.terms import Terms
from gf.record import record
from gf.residues.projection import require_room_for_terms
from gfkit.sources.base import Source
from gfkit.sources.kinds.counts import reduced, warn_of_no_primes

if TYPE_CHECKING:
    from gf.residues.engine import Options


@record
class TermsSource(Source):
    terms: Terms
    noun = "a list of terms"

    @property
    def status(self) -> Status:
        return "given"

    @property
    def given(self) -> Terms:
        return self.terms

    def counted(self, n: int, options: Options, direct: bool = False) -> list[Term]:
        warn_of_no_primes(options)
        if n > (last := self.terms.offset + len(self.terms.values) - 1):
            warnings.warn(f"the terms end at a({last}); a guess can extend them, as a conjecture", stacklevel=3)
        require_room_for_terms([0], min(n, last))
        return reduced(self.affordable(n, 0), options.modulus)

    def affordable(self, most: int, seconds: float) -> list[Term]:
        values, offset = self.terms.values, self.terms.offset
        return [0] * min(offset, most + 1) + list(values[max(-offset, 0) : max(most + 1 - offset, 0)])

    def starting(self, first: Terms) -> NoReturn:
        raise InputError("first terms (--terms) were given beside a list of terms", "Give one of them.")

    def equations(self) -> NoReturn:
        raise InputError("a list of terms has no equations to derive", "Use guess to fit an equation to the terms.")

    def plain_terms(self, budget: Budget) -> Iterator[Term]:
        return iter(())  # They have no definition.

    def _proof(self, series: str | None = None, method: str = "auto") -> NoReturn:
        self.part(series)
        raise OutOfReach("only terms are given")


def from_index_zero(terms: Terms) -> list[Term]:
    """The coefficients of the series, with zeros before the offset."""
    if not 0 <= terms.offset <= limits.LEVEL:
        cause = f"the terms start at the index {terms.offset}, outside 0 to {limits.LEVEL:,}"
        raise InputError(cause, "Number them from 0 (--offset 0).")
    return [0] * terms.offset + list(terms.values)


def up_to(terms: Terms, n: int | None) -> Terms:
    """The terms as far as a(n)."""
    if n is not None and n < terms.offset:
        raise InputError(f"n is {n}, but the terms start at the index {terms.offset}", "Give a larger n, or none.")
    return terms if n is None else Terms(terms.values[: n + 1 - terms.offset], terms.offset)
