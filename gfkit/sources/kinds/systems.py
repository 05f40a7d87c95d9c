"""A well-founded system of functional equations as a source."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from gf.algebra.numbers import Term
from gf.lazy import lazy
from gf.plain.budget import Budget
from gf.problems.equations import Equations
from gf.record import record
from gf.residues.projection import require_room_for_terms
from gfkit.sources.base import Source
from gfkit.sources.kinds.counts import by_solving, reduced, warn_of_no_primes
from gfkit.sources.kinds.proofs import orbit_recurrence, proof_of, proof_of_section

if TYPE_CHECKING:
    from gf.expansion import terms as expansion
    from gf.plain import equations as plain
    from gf.residues.engine import Options
    from kernel.proof import problem
    from kernel.proof.chain import Statement
    from kernel.recurrences import RecurrenceProof
    from kernel.search import marks
    from kernel.solver import Proof
else:
    expansion = lazy("gf.expansion.terms")
    plain = lazy("gf.plain.equations")
    marks = lazy("kernel.search.marks")
    problem = lazy("kernel.proof.problem")

_TRIAL_SECONDS = 0.2


@record
class SystemSource(Source):
    system: Equations
    noun = "equations"

    def counted(self, n: int, options: Options, direct: bool = False) -> list[Term]:
        warn_of_no_primes(options)
        first, modulus = self.affordable(n, _TRIAL_SECONDS), options.modulus
        if len(first) > n:
            return reduced(first, modulus)
        require_room_for_terms(first, n, modulus)
        expected = _TRIAL_SECONDS * (n / max(len(first), 1)) ** 3
        found = None if direct else by_solving(self, n, modulus, expected)
        if found is not None and found[: len(first)] == reduced(first, modulus):
            return found
        require_room_for_terms(first, n)
        return reduced(expansion.count_equations(self.system, n), modulus)

    def affordable(self, most: int, seconds: float) -> list[Term]:
        return expansion.affordable_equation_terms(self.system, most, seconds)

    def equations(self) -> Equations:
        return self.system

    def part(self, series: str | None) -> Source:
        return self if series is None else type(self)(problem.Problem(self.system, series).equations())

    @property
    def letters(self) -> tuple[str, ...]:
        return self.system.equations[-1].variables

    @property
    def name(self) -> str:
        return self.system.equations[-1].name

    def at(self, numbers: Sequence[Term]) -> Source:
        if (equations := marks.at_numbers(self.system, numbers)) is not None:
            return SystemSource(equations)
        return self.part(self.series_at(numbers))

    def orbit_recurrence(self, series: str | None = None) -> RecurrenceProof | None:
        return orbit_recurrence(problem.Problem(self.system, series))

    def statement(self, series: str | None = None) -> Statement | None:
        return problem.Problem(self.system, series)

    def plain_terms(self, budget: Budget) -> Iterator[Any]:
        return plain.terms_of_equations(self.system, budget)

    def _proof(self, series: str | None = None, method: str = "auto") -> Proof:
        return proof_of(problem.Problem(self.system, series), method)

    def _proof_of_sums(self) -> Proof:
        return proof_of_section(self)
