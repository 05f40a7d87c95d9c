"""A formula for a(n) as a source."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from time import perf_counter, thread_time
from typing import TYPE_CHECKING, Any

from gf.algebra.numbers import Term
from gf.algebra.precursive import PRecursive
from gf.errors import InputError, LimitError, OutOfReach
from gf.expansion.sequences.terms import Evaluation, WithoutValue
from gf.lazy import lazy
from gf.plain import term_formulas as plain
from gf.plain.budget import MOST_TERMS, Budget
from gf.plain.comparison import Mismatch, against
from gf.problems.expression import Extraction, Hypergeometric, Iterated
from gf.problems.term_formula import TermFormula
from gf.problems.terms import Terms
from gf.problems.traversal import walk
from gf.progress import remark
from gf.residues.projection import require_room_for_terms
from gf.syntax.sequences.parser import with_first_values
from gfkit.deadline import run_within
from gfkit.sources.base import Source
from gfkit.sources.kinds.counts import SAMPLE, reduced, warn_of_no_primes

if TYPE_CHECKING:
    from gf.expansion.sequences import residues
    from gf.holonomic import expand
    from gf.residues.engine import Options
    from gfkit.render import formulas
    from gfkit.sources.kinds import recurrences as recurrence_sources
    from kernel.proof.statements import term_formula as statements
    from kernel.recurrences import RecurrenceProof, roots, sums
    from kernel.recurrences import term_formulas as provers
    from kernel.solver import Proof
else:
    residues = lazy("gf.expansion.sequences.residues")
    expand = lazy("gf.holonomic.expand")
    formulas = lazy("gfkit.render.formulas")
    recurrence_sources = lazy("gfkit.sources.kinds.recurrences")
    statements = lazy("kernel.proof.statements.term_formula")
    provers = lazy("kernel.recurrences.term_formulas")
    roots = lazy("kernel.recurrences.roots")
    sums = lazy("kernel.recurrences.sums")

_TRIED = (16, 0.05)  # The terms past the first values that are evaluated before any proof, and the seconds for them.
_PATIENCE = 0.1  # Seconds of adding up, after which the cost of the rest is judged.
_WORTH_PROVING, _LONGEST_PROVING = 1.0, 60.0


@dataclass(frozen=True)
class TermSource(Source):
    problem: TermFormula
    _said: set[str] = field(default_factory=set, compare=False)
    _proved: list[RecurrenceProof | OutOfReach] = field(default_factory=list, compare=False)
    noun = "a formula for a(n)"

    def counted(self, n: int, options: Options, direct: bool = False) -> list[Any]:
        warn_of_no_primes(options)
        evaluation, modulus = Evaluation(self.problem), options.modulus
        if self.problem.parameters:
            return self._with_parameters(evaluation, n, modulus)
        if modulus and residues.is_reducible(self.problem):
            with suppress(residues.NeedsExact, WithoutValue):  # The exact terms tell whether a value is lacking.
                return self._counted(residues.ReducedEvaluation(self.problem, modulus), n, modulus, direct)
        return self._counted(evaluation, n, modulus, direct)

    def _counted(self, evaluation: Evaluation, n: int, modulus: int | None, direct: bool) -> list[Any]:
        found: list[Any] = []
        since, may_prove = thread_time(), not direct
        for index, term in enumerate(islice(evaluation.endless(), n + 1)):
            found.append(term)
            if index == SAMPLE:
                require_room_for_terms(found, n, evaluation.modulus)
            if may_prove and index > self.problem.settled and (spent := thread_time() - since) > _PATIENCE:
                self._remark(evaluation)
                if sequence := self._proved_within(spent * ((n + 1) / (index + 1)) ** 2.5):
                    return recurrence_sources.counted_by_recurrence(sequence, n, modulus)
                may_prove = False
        self._remark(evaluation)
        return reduced(found, modulus)

    def lone_term(self, n: int, modulus: int | None) -> Term:
        evaluation = Evaluation(self.problem)
        try:
            found = reduced([evaluation.term(n)], modulus, n)[0]
        except LimitError:
            if modulus is None or (found := residues.residue_of(self.problem, n, modulus)) is None:
                raise
        self._remark(evaluation)
        return found

    def lone_steps(self, n: int) -> int | None:
        if self.problem.has_history or self.problem.parameters:
            return None
        bodies = [part.body for part in (*self.problem.cases, *self.problem.definitions)]  # type: ignore[attr-defined]
        return n ** sum(isinstance(node, Iterated | Extraction | Hypergeometric) for b in bodies for node in walk(b))

    def _proved_within(self, expected: float) -> PRecursive | None:
        """The sequence, if its recurrence is proved in a part of the seconds that adding up would take."""
        if expected > _WORTH_PROVING:
            with suppress(OutOfReach):
                return run_within(min(expected / 3, _LONGEST_PROVING), _sequence_of, self)
        return None

    def _with_parameters(self, evaluation: Evaluation, n: int, modulus: int | None) -> list[Any]:
        if modulus is not None:
            raise InputError("terms with parameters have no value modulo a number", self._give_values())
        since, found = perf_counter(), list(islice(evaluation.endless(), n + 1))
        super().confirm(against(lambda last: found), since, min(n + 1, MOST_TERMS))
        self._remark(evaluation)
        return [formulas.ratio_to_sympy(term) for term in found]

    def confirm(self, mismatch: Mismatch, since: float, most: int = MOST_TERMS) -> None:
        if not self.problem.parameters:  # Those terms are compared before they become SymPy's.
            super().confirm(mismatch, since, most)

    def affordable(self, most: int, seconds: float) -> list[Term]:
        self._require_numbers()
        if self._proved and not isinstance(self._proved[0], OutOfReach):
            return expand.affordable_terms(self._proved[0].sequence, most, seconds)
        return self._evaluated(most, seconds)

    def _evaluated(self, most: int, seconds: float) -> list[Any]:
        found = (evaluation := Evaluation(self.problem)).affordable(most, seconds)
        self._remark(evaluation)
        return found

    def _remark(self, evaluation: Evaluation) -> None:
        """Once each."""
        notes = dict(evaluation.compiler.doubts)
        if start := self.problem.start:
            notes["start"] = f"the sequence begins at a({start}), and is taken to be 0 before it"
        if excluded := list(evaluation.compiler.excluded):
            zeros = " or ".join(f"{factor} = 0" for factor in excluded[:4]) + " or ..." * (len(excluded) > 4)
            notes["excluded"] = f"the formula divides by 0 where {zeros}"
        for kind, note in notes.items():
            if kind not in self._said:
                self._said.add(kind)
                remark(note)

    def _require_numbers(self) -> None:
        if self.problem.parameters:
            raise OutOfReach(f"the terms depend on {', '.join(self.problem.parameters)}. {self._give_values()}")

    def _give_values(self) -> str:
        return f"Give each parameter a value, as in 'where {self.problem.parameters[0]} = 2'."

    def settled(self) -> int:
        self._require_numbers()  # Whoever asks is about to guess or to estimate.
        return self.problem.settled

    def starting(self, first: Terms) -> Source:
        """A term is a first value where the formula gives none, and so is the first if the text has no other."""
        problem, given = self.problem, dict(enumerate(first.values, first.offset))
        values: dict[int, Term] = {}
        if problem.has_history and all(case.first is None and case.last is None for case in problem.cases):
            values |= islice(given.items(), 1)
        values |= {
            index: term for index, term in given.items() if index < problem.start and (term or problem.has_history)
        }
        while True:
            problem = with_first_values(self.problem, values)
            try:
                return Source.starting(
                    replace(self, problem=problem), Terms(first.values[max(-first.offset, 0) :], max(first.offset, 0))
                )
            except WithoutValue as failure:
                if failure.index not in given or failure.index in values:
                    raise
                values[failure.index] = given[failure.index]

    def plain_terms(self, budget: Budget) -> Iterator[Any]:
        return plain.terms(self.problem, budget)

    def is_holonomic(self) -> bool:
        if self.problem.has_history:  # Its minimal polynomial may come first.
            return False
        with suppress(OutOfReach):
            return bool(self._recurrence())
        return False

    def statement(self, series: str | None = None) -> statements.TermStatement:
        return statements.TermStatement(self.problem)

    def _statement(self) -> statements.TermStatement:
        """For a proof. A formula without a value at one of the first n is refused before any search."""
        self._evaluated(self.problem.settled + _TRIED[0], _TRIED[1])
        self._require_numbers()
        return self.statement()

    def _recurrence(self, series: str | None = None) -> RecurrenceProof:
        self.part(series)
        if not self._proved:
            statement = self._statement()
            try:
                self._proved.append(provers.recurrence_proof(statement))
            except OutOfReach as reason:
                self._proved.append(reason)
        if isinstance(self._proved[0], OutOfReach):
            raise self._proved[0]
        return self._proved[0]

    def parametric_recurrence(self) -> sums.ParametricProof:
        """For a formula with parameters. Raises OutOfReach, with the reason, where there is no proof."""
        since = perf_counter()
        self._evaluated(self.problem.settled + _TRIED[0], _TRIED[1])
        try:
            proof = sums.with_parameters(self.statement())
        except OutOfReach as reason:
            raise OutOfReach(f"{reason}. {self._give_values()}") from None
        super().confirm(against(proof.sequence.terms), since)
        return proof

    def _proof(self, series: str | None = None, method: str = "auto") -> Proof:
        if method != "auto":
            raise InputError(f"the method {method} is for functional equations", "Leave it out for a formula for a(n).")
        self.part(series)
        return provers.algebraic_proof(self._statement()) or roots.algebraic_proof(self._recurrence())


def _sequence_of(source: Source) -> PRecursive:
    return source.recurrence().sequence
