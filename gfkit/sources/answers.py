"""The result of an earlier call as a source: a solution or a guess, which can give its terms.

A proved one also knows its problem and its proof, so that nothing is lost by passing it on.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

from gf.algebra.numbers import Term
from gf.errors import OutOfReach, Status
from gf.lazy import lazy
from gf.plain.budget import Budget
from gf.record import record
from gf.residues.projection import require_room_for_terms
from gfkit.sources.base import Source
from gfkit.sources.kinds.counts import SAMPLE, expanded, reduced, warn_of_no_primes

if TYPE_CHECKING:
    from flint import fmpq_mpoly

    from gf.holonomic import marked as holonomic
    from gf.problems.equations import Equations
    from gf.problems.rule import Rule
    from gf.residues.engine import Options
    from gfkit.render.results import Subject
    from kernel import recurrences
    from kernel.proof.chain import Statement
    from kernel.recurrences import RecurrenceProof
    from kernel.solver import Proof
else:
    holonomic = lazy("gf.holonomic.marked")
    recurrences = lazy("kernel.recurrences")


@runtime_checkable
class Expandable(Protocol):
    @property
    def status(self) -> Status: ...

    def terms(self, n: int) -> list[Any]: ...


@record
class AnswerSource(Source):
    answer: Expandable
    noun = "a result"

    @property
    def status(self) -> Status:
        return self.answer.status

    def counted(self, n: int, options: Options, direct: bool = False) -> list[Any]:
        warn_of_no_primes(options)
        if series := getattr(self.answer, "algebraic", None):
            return expanded(series, n, options.modulus)
        if n > SAMPLE:
            require_room_for_terms([term for term in self.answer.terms(SAMPLE) if isinstance(term, Term)], n)
        return reduced(self.answer.terms(n), options.modulus)

    def affordable(self, most: int, seconds: float) -> list[Term]:
        return self.answer.terms(most)

    @property
    def subject(self) -> Subject | None:
        return getattr(self.answer, "_subject", None)

    def plain_terms(self, budget: Budget) -> Iterator[Term]:
        return iter(())  # A guess has no definition.

    def _proof(self, series: str | None = None, method: str = "auto") -> Proof:
        self.part(series)
        raise OutOfReach("a result was passed in place of its problem")


@record
class Origin:
    """A result is about this series of this source, and has one of these proofs."""

    source: Source
    series: str | None
    proof: Proof | None = None
    recurrence: RecurrenceProof | None = None


@dataclass(frozen=True)
class ProvedSource(AnswerSource):
    origin: Origin

    def settled(self) -> int:
        return self._part.settled()

    def statement(self, series: str | None = None) -> Statement | None:
        return getattr(self.origin.source, "statement", lambda _: None)(self.origin.series)

    def rule(self) -> Rule:
        return self._part.rule()

    def equations(self) -> Equations:
        return self._part.equations()

    def objects(self, n: int, budget: Budget) -> Iterator[str]:
        return self._part.objects(n, budget)

    @property
    def letters(self) -> tuple[str, ...]:
        return self._part.letters if self.origin.proof and self.origin.proof.marked else ("x",)

    def at(self, numbers: Sequence[Term]) -> Source:
        return self._part.at(numbers)

    def _rows(self, n: int) -> list[fmpq_mpoly]:
        assert self.origin.proof and self.origin.proof.marked
        return holonomic.marked_rows(self.origin.proof.marked, n)

    def is_holonomic(self) -> bool:
        return self.origin.recurrence is not None

    def plain_terms(self, budget: Budget) -> Iterator[Term]:
        # The terms of a solution with marks are SymPy's. They were compared when it was found.
        return iter(()) if self.marks else self._part.plain_terms(budget)

    def _proof(self, series: str | None = None, method: str = "auto") -> Proof:
        self.part(series)
        if self.origin.proof and method == "auto":
            return self.origin.proof
        if self._part.marks and not self.marks:
            return self._part.proof_of_sums()
        return self.origin.source.proof(self.origin.series, method)

    def _recurrence(self, series: str | None = None) -> RecurrenceProof:
        self.part(series)
        if self.origin.recurrence:
            return self.origin.recurrence
        if self.origin.source.is_holonomic() or self.marks:
            return self.origin.source.recurrence(self.origin.series)
        return recurrences.from_algebraic(self._proof())

    @property
    def _part(self) -> Source:
        return self.origin.source.part(self.origin.series)


def source_of(answer: Expandable) -> Source:
    origin = getattr(answer, "_origin", None)
    if isinstance(origin, Origin) and getattr(answer, "_parametric", None):  # Its terms are no numbers.
        return origin.source
    return ProvedSource(answer, origin) if isinstance(origin, Origin) else AnswerSource(answer)
