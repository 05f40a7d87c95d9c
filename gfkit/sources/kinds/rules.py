"""A succession rule as a source."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from gf.algebra.numbers import Term
from gf.errors import Fault
from gf.lazy import lazy
from gf.plain import rules as plain
from gf.plain.budget import MOST_TERMS, Budget
from gf.plain.comparison import Mismatch
from gf.problems.equations import Equations
from gf.problems.rule import Rule, at_numbers, letters_beside
from gf.record import record
from gfkit.sources.base import CHECKING_SECONDS, Source
from gfkit.sources.kinds.counts import by_solving, remark_on_ones
from gfkit.sources.kinds.proofs import orbit_recurrence, proof_of
from gfkit.sources.kinds.systems import SystemSource

if TYPE_CHECKING:
    from flint import fmpq_mpoly

    from gf.counting import rows, thresholds
    from gf.counting import rules as counting
    from gf.residues.engine import Options
    from kernel import derivation, solver
    from kernel.proof import problem
    from kernel.proof.chain import Statement
    from kernel.proof.links import sums
    from kernel.recurrences import RecurrenceProof
    from kernel.solver import Proof
else:
    derivation = lazy("kernel.derivation")
    problem = lazy("kernel.proof.problem")
    counting = lazy("gf.counting.rules")
    thresholds = lazy("gf.counting.thresholds")
    rows = lazy("gf.counting.rows")
    solver = lazy("kernel.solver")
    sums = lazy("kernel.proof.links.sums")

_WEIGHING_SECONDS = 0.1


@record
class RuleSource(Source):
    succession: Rule
    noun = "a rule"

    def counted(self, n: int, options: Options, direct: bool = False) -> list[int]:
        remark_on_ones(self.marks)
        shortcut = None if direct else partial(by_solving, self, n, options.modulus)
        return counting.count_rule(self._sums(n), n, options, shortcut)

    def affordable(self, most: int, seconds: float) -> list[Term]:
        return list(counting.affordable_terms(self._sums(most), most, seconds))

    def settled(self) -> int:
        return self._settled

    @cached_property
    def _settled(self) -> int:
        return thresholds.settled_index(self.succession)

    @property
    def letters(self) -> tuple[str, ...]:
        return (letters_beside(self.succession.marks)[0], *self.succession.marks)

    def at(self, numbers: Sequence[Term]) -> Source:
        whole = [int(number) for number in numbers if number.denominator == 1 and number >= 0]
        if whole != list(numbers):
            return SystemSource(self.equations()).at(numbers)
        return RuleSource(at_numbers(self.succession, whole))

    def confirm(self, mismatch: Mismatch, since: float, most: int = MOST_TERMS) -> None:
        try:
            super().confirm(mismatch, since, most)
        except Fault:
            if self.marks:  # The plain evaluator may have met a negative power of a mark, which the sums do not show.
                rows.check_weights(self.succession, most - 1, CHECKING_SECONDS)
            raise

    def rule(self) -> Rule:
        return self.succession

    def equations(self) -> Equations:
        return derivation.derive(self.succession)

    def part(self, series: str | None) -> Source:
        return self if series is None else SystemSource(self.equations()).part(series)

    def orbit_recurrence(self, series: str | None = None) -> RecurrenceProof | None:
        statement = problem.Problem(self.succession, series)
        if not self.marks or series is not None:
            return orbit_recurrence(statement)
        found = orbit_recurrence(problem.Problem(self._sums(MOST_TERMS)))
        return found and replace(found, statement=statement, links=(sums.Sums(), *found.links))

    def statement(self, series: str | None = None) -> Statement:
        return problem.Problem(self.succession, series)

    def plain_terms(self, budget: Budget) -> Iterator[int]:
        return plain.terms(self.succession, budget)

    def _proof(self, series: str | None = None, method: str = "auto") -> Proof:
        return proof_of(problem.Problem(self.succession, series), method)

    def _proof_of_sums(self) -> Proof:
        proof = proof_of(problem.Problem(self._sums(MOST_TERMS)))
        return proof.after(problem.Problem(self.succession), [sums.Sums()], [solver.SUMS])

    def _rows(self, n: int) -> list[fmpq_mpoly]:
        return rows.count_rows(self.succession, n)

    def _sums(self, n: int) -> Rule:
        """Without marks, once their weights are seen to exist on the first levels."""
        if not self.marks:
            return self.succession
        rows.check_weights(self.succession, min(n, MOST_TERMS), _WEIGHING_SECONDS)
        return at_numbers(self.succession, [1] * len(self.marks))
