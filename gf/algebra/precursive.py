"""P-recursive sequences: a linear recurrence with polynomial coefficients, and the first terms that it needs.

The recurrence gives a(n + order) from the terms before it, unless n lies before its start or is a root of its leading
coefficient. There are finitely many such n, so finitely many terms fix the whole sequence.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from typing import ClassVar

from flint import fmpz

from gf.algebra.numbers import Term, from_fmpq, to_fmpq
from gf.algebra.operators import DifferentialEquation, Recurrence
from gf.errors import OutOfReach
from gf.record import record

MOST_FIRST_TERMS = 20_000


@record
class PRecursive:
    """The one sequence a(0), a(1), ... that begins with `values` and obeys `recurrence` at every n >= start >= 0.

    Build one with `of`, which takes enough values: those before a(start + order), and up to the last singular index.
    The first and last coefficients are not 0, but the order need not be the least.
    The series is the sum of a(n) x^n, and a(n) is 0 for n < 0.

    >>> from gf.algebra.operators import VARIABLE as n
    >>> PRecursive.of(Recurrence((-4 * n - 2, n + 2)), lambda last: [1]).terms(6)
    [1, 1, 2, 5, 14, 42, 132]
    """

    recurrence: Recurrence
    values: tuple[Term, ...]
    start: int = 0
    offset: ClassVar[int] = 0

    @classmethod
    def of(cls, recurrence: Recurrence, terms: Callable[[int], Sequence[Term]], start: int = 0) -> PRecursive:
        """A sequence that is known to obey the recurrence from `start` on. `terms(n)` gives a(0), ..., a(n)."""
        unused = next(i for i, c in enumerate(recurrence.coefficients) if c)
        recurrence = Recurrence(recurrence.shifted(-unused).coefficients[unused:])
        start = max(start + unused, 0)
        last = max([0, start + recurrence.order - 1, *recurrence.singular_indices()])
        values = tuple(terms(within_reach(last)))
        if len(values) <= last:
            raise OutOfReach(f"the recurrence needs the terms up to a({last})")
        return cls(recurrence, values[: last + 1], start)

    def terms(self, n: int) -> list[Term]:
        """a(0), ..., a(n)."""
        return list(islice(self.endless(), max(n + 1, 0)))

    def endless(self) -> Iterator[Term]:
        """a(0), a(1), ..."""
        return chain(self.values, self.recurrence.following(self))

    def times_factorial(self) -> PRecursive:
        """The sequence n! a(n)."""
        values = (from_fmpq(to_fmpq(term) * fmpz.fac_ui(n)) for n, term in enumerate(self.values))
        return PRecursive(self.recurrence.times_factorial(), tuple(values), self.start)

    def differential_equation(self) -> DifferentialEquation:
        """A homogeneous equation for the series. Its order exceeds the degree of the recurrence by at most 1."""
        return self.recurrence.differential_equation(self, self.start)


def within_reach(index: int) -> int:
    """The index, unless a proof cannot afford the terms up to it."""
    if index > MOST_FIRST_TERMS:
        raise OutOfReach(f"the recurrence has an exceptional index beyond the limit of {MOST_FIRST_TERMS:,}")
    return index
