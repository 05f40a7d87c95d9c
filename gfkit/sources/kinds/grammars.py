"""A grammar as a source."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from gf.algebra.numbers import Term, term_text
from gf.errors import LimitError, OutOfReach
from gf.lazy import lazy
from gf.objects.grammars.foundation import require_well_founded
from gf.plain import grammars as plain
from gf.plain.budget import Budget
from gf.problems.equations import Equations
from gf.problems.formula import Formula
from gf.problems.grammar import Collection, Construction, Grammar, Reference, Tuples, Union
from gf.readers.series import as_equations
from gf.residues.projection import require_room_for_terms
from gf.syntax.specifications.parser import with_wanted
from gf.syntax.specifications.printer import in_words
from gfkit.deadline import run_within
from gfkit.render.results import Subject
from gfkit.sources.base import Source
from gfkit.sources.kinds.counts import SAMPLE, remark_on_ones

if TYPE_CHECKING:
    from flint import fmpq_mpoly

    from gf.expansion.formulas.fixed_point import Start
    from gf.objects.grammars import counting, rows
    from gf.residues.engine import Options
    from gfkit.sources.kinds import formulas, recurrences
    from kernel import grammars as provers
    from kernel.proof.statements import grammar as statements
    from kernel.recurrences import RecurrenceProof
    from kernel.solver import Proof
else:
    counting = lazy("gf.objects.grammars.counting")
    rows = lazy("gf.objects.grammars.rows")
    formulas = lazy("gfkit.sources.kinds.formulas")
    recurrences = lazy("gfkit.sources.kinds.recurrences")
    provers = lazy("kernel.grammars")
    statements = lazy("kernel.proof.statements.grammar")

_LONG = 1500  # From this index on, a proved recurrence, or Newton's iteration on the equations, may save time.
_LONGEST_RUN = 30_000  # Up to this index, one direct run in machine words is as fast as Newton's iteration.
_PROVING_SECONDS = 10.0
_TRIAL_TERMS, _TRIAL_SECONDS = 40, 0.5  # The seconds are for a count to _LONG, and grow with the cost of a direct one.


@dataclass(frozen=True)
class GrammarSource(Source):
    """`series` is the text of --series."""

    typed: Grammar
    series: str | None = None
    noun = "a grammar"

    def __post_init__(self) -> None:
        require_well_founded(self.grammar)

    @cached_property
    def grammar(self) -> Grammar:
        return self.typed if self.series is None else with_wanted(self.typed, self.series)

    def statement(self, series: str | None = None) -> statements.GrammarStatement:
        return self.part(series)._statement

    @cached_property
    def _statement(self) -> statements.GrammarStatement:
        return statements.GrammarStatement(self.typed, self.series)

    @property
    def subject(self) -> Subject:
        sentence = in_words(self.grammar)
        return Subject(f"counted: {sentence}", (("counted", sentence),))

    def subject_of(self, series: str | None) -> Subject:
        return self.part(series).subject

    def counted(self, n: int, options: Options, direct: bool = False) -> list[Term]:
        remark_on_ones(self.grammar.marks)
        if n > _LONG:
            first = counting.count_grammar(self.grammar, SAMPLE)
            require_room_for_terms(first, n, options.modulus)
            if not direct and not options.wants_primes:
                with suppress(OutOfReach):
                    sequence = run_within(_PROVING_SECONDS * min(n / 10_000, 6), self._sums.recurrence).sequence
                    return recurrences.counted_by_recurrence(sequence, n, options.modulus)
                if (found := self._by_newton(first, n, options.modulus)) is not None:
                    return found
        return list(counting.count_grammar(self.grammar, n, options))

    def _by_newton(self, first: list[int], n: int, modulus: int | None) -> list[Term] | None:
        """None where that is no faster than the direct count."""
        if modulus and modulus < 2**31 and n <= _LONGEST_RUN and counting.takes_one_run(n, modulus):
            return None
        with suppress(LimitError, OutOfReach):
            trial = partial(self._by_equations, first[:_TRIAL_TERMS], _TRIAL_TERMS, modulus)
            run_within(_TRIAL_SECONDS * (n / _LONG) ** 1.5, trial)
            return self._by_equations(first, n, modulus)
        return None

    def _by_equations(self, first: list[int], n: int, modulus: int | None) -> list[Term] | None:
        """Its start costs the same for any n, and many times more with each collection inside another."""
        return formulas.long_count(formulas.Branch.starting(*self.as_formula()), list(first), n, modulus)

    def affordable(self, most: int, seconds: float) -> list[Term]:
        return list(counting.affordable_terms(self.grammar, most, seconds))

    def settled(self) -> int:
        """About the size at which the last limit on a number of parts acts."""
        sizes: dict[str, int] = {}

        def size(node: Construction) -> int:
            if isinstance(node, Union | Tuples):
                return (max if isinstance(node, Union) else sum)(map(size, node.parts))
            if isinstance(node, Collection):
                return max(1, *node.cards.listed, node.cards.start or 0) * size(node.part)
            return sizes.get(node.name, 1) if isinstance(node, Reference) else 1

        rules = {rule.name: rule.right for rule in self.grammar.rules}
        for node in self._statement.translation.meanings.values():
            if isinstance(node, Reference):
                sizes[node.name] = size(rules[node.name])
        return max(sizes.values())

    def equations(self) -> Equations:
        return provers.fixed_point(self._statement).system

    def shown_equations(self) -> Equations | Formula:
        formula, notes = self._statement.translation.formula, tuple(provers.meanings(self._statement))
        return replace(as_equations(formula) or formula, notes=notes)

    def part(self, series: str | None) -> GrammarSource:
        return self if series is None else GrammarSource(self.typed, series)

    @property
    def letters(self) -> tuple[str, ...]:
        return self._statement.letters if self.grammar.marks else ("x",)

    @property
    def name(self) -> str:
        return self.grammar.wanted

    def series_at(self, numbers: Sequence[Term]) -> str:
        """With the marks that --series has already set to 1."""
        values = dict(zip(self.marks, map(term_text, numbers)))
        arguments = (values.get(mark, "1") for mark in with_wanted(self.typed, self.name).marks)
        return f"{self.name}({','.join([self.letters[0], *arguments])})"

    def at(self, numbers: Sequence[Term]) -> Source:
        if all(number == 1 for number in numbers):
            return self._sums
        translation = self._statement.translation
        if (found := rows.at_numbers(self.grammar, translation, numbers)) is None:
            raise OutOfReach("the equations of this grammar have powers of its marks, so 1 alone can be put for them")
        return formulas.FormulaSource(found[0], None, found[1])

    def _rows(self, n: int) -> list[fmpq_mpoly]:
        return rows.grammar_rows(self.grammar, n)

    def _proof_of_sums(self) -> Proof:
        return self._sums._proof()

    def is_exponential(self) -> bool:
        return self.grammar.labelled

    def as_formula(self) -> tuple[Formula, Start]:
        translation = self._sums._statement.translation
        return translation.formula, translation.branch

    def plain_terms(self, budget: Budget) -> Iterator[Any]:
        return plain.terms(self.grammar, budget)

    def objects(self, n: int, budget: Budget) -> Iterator[str]:
        return plain.written(self.grammar, n, budget)

    def _proof(self, series: str | None = None, method: str = "auto") -> Proof:
        return provers.prove_polynomial(self.statement(series), method)

    def is_holonomic(self) -> bool:
        may_be = self.grammar.labelled or self.grammar.marks  # Otherwise the polynomial comes first.
        return bool(may_be) and not isinstance(self._sums._recurrence_or_reason, OutOfReach)

    def _recurrence(self, series: str | None = None) -> RecurrenceProof:
        part = self.part(series)
        part.remark_on_sums()
        if isinstance(found := part._sums._recurrence_or_reason, OutOfReach):
            raise found
        return found

    @cached_property
    def _recurrence_or_reason(self) -> RecurrenceProof | OutOfReach:
        try:
            return provers.prove_recurrence(self._statement)
        except OutOfReach as reason:
            return reason

    @cached_property
    def _sums(self) -> GrammarSource:
        """With 1 for each mark."""
        return self.part(self.series_at([1] * len(self.marks))) if self.marks else self
