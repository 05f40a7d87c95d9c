"""A linear recurrence as a source."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

from gf.algebra.numbers import Term, term_text
from gf.algebra.precursive import PRecursive
from gf.errors import InputError, OutOfReach
from gf.holonomic.expand import affordable_terms, residues
from gf.holonomic.typed import first_index, sequence_of, unrolled
from gf.lazy import lazy
from gf.plain import recurrences as plain
from gf.plain.budget import Budget
from gf.problems.recurrence import RecurrenceProblem
from gf.problems.terms import Terms
from gf.progress import remark
from gf.record import record
from gf.residues.projection import require_room_for_terms
from gf.syntax.recurrences.printer import with_values
from gfkit.sources.base import Source
from gfkit.sources.kinds.counts import SAMPLE, reduced, warn_of_no_primes
from kernel.proof.statements.recurrence import RecurrenceStatement

if TYPE_CHECKING:
    from gf.residues.engine import Options
    from kernel import recurrences
    from kernel.recurrences import RecurrenceProof, roots
    from kernel.solver import Proof
else:
    recurrences = lazy("kernel.recurrences")
    roots = lazy("kernel.recurrences.roots")

_MOST_UNROLLED = 1000


@record
class RecurrenceSource(Source):
    problem: RecurrenceProblem
    noun = "a recurrence"

    @cached_property
    def sequence(self) -> PRecursive:
        """Raises InputError where a first value is missing or wrong, and OutOfReach where it may divide by zero."""
        sequence = sequence_of(self.problem)
        if (first := first_index(self.problem)) > 0:
            remark(f"the sequence begins at a({first}), and is taken to be 0 before it")
        return sequence

    def counted(self, n: int, options: Options, direct: bool = False) -> list[Term]:
        warn_of_no_primes(options)
        if self._is_open:
            return reduced(unrolled(self.problem, n)[: n + 1], options.modulus)
        return counted_by_recurrence(self.sequence, n, options.modulus)

    def affordable(self, most: int, seconds: float) -> list[Term]:
        if self._is_open:
            return unrolled(self.problem, min(most, _MOST_UNROLLED))[: most + 1]
        return affordable_terms(self.sequence, most, seconds)

    def settled(self) -> int:
        if self._is_open:
            return max([0, *dict(self.problem.values)])
        return len(self.sequence.values) - 1

    @cached_property
    def _is_open(self) -> bool:
        """Whether it may divide by zero some day. Its terms can still be found one by one."""
        try:
            return bool(self.problem.divisors) and self.sequence is None
        except OutOfReach:
            return True

    def starting(self, first: Terms) -> RecurrenceSource:
        values = dict(self.problem.values)
        for index, term in enumerate(first.values, first.offset):
            if values.setdefault(index, term) != term:
                cause = f"a({index}) is {term_text(values[index])} in the text, but {term_text(term)} in the terms"
                raise InputError(cause, "Check the terms, and the index of the first (--offset).")
        added = sorted(values.items() - set(self.problem.values))
        typed = self.problem.typed and with_values(self.problem.typed, added)
        return RecurrenceSource(replace(self.problem, values=tuple(sorted(values.items())), typed=typed))

    def is_holonomic(self) -> bool:
        return not self._is_open

    def _recurrence(self, series: str | None = None) -> RecurrenceProof:
        self.part(series)
        return recurrences.RecurrenceProof(
            RecurrenceStatement(self.problem), (), self.sequence, "from the given recurrence"
        )

    def statement(self, series: str | None = None) -> RecurrenceStatement:
        return RecurrenceStatement(self.problem)

    def plain_terms(self, budget: Budget) -> Iterator[Any]:
        return plain.terms(self.problem, budget)

    def _proof(self, series: str | None = None, method: str = "auto") -> Proof:
        if method != "auto":
            raise InputError(f"the method {method} is for functional equations", "Leave it out for a recurrence.")
        return roots.algebraic_proof(self._recurrence(series))


def counted_by_recurrence(sequence: PRecursive, n: int, modulus: int | None) -> list[Term]:
    """a(0), ..., a(n), if there is room for them."""
    if n > SAMPLE:
        require_room_for_terms(sequence.terms(SAMPLE), n, modulus)
    if modulus is None:
        return sequence.terms(n)
    found = residues(sequence, n, modulus)
    # The terms from here on are not kept, so that only their residues take room.
    rest = islice(sequence.endless(), len(found), n + 1) if len(found) <= n else ()
    return found + [reduced([term], modulus, index)[0] for index, term in enumerate(rest, len(found))]
