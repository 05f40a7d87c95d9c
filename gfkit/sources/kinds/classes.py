"""A class of objects that avoid patterns, as a source."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from gf.algebra.marked import row_ring
from gf.algebra.numbers import Term
from gf.errors import LimitError, OutOfReach
from gf.inversion.classes import (
    affordable_class_terms,
    caveat,
    counting_problem,
    entry_of,
    named,
    series_for_counting,
    stored_problem,
)
from gf.inversion.growth import GrowthCriterion, growth_criteria
from gf.lazy import lazy
from gf.objects.patterns.classes import FEW_TERMS, affordable_by, count_by, found_problem, no_rule
from gf.objects.patterns.construction import simplest
from gf.objects.patterns.meanings import label_notes
from gf.objects.patterns.search import search_rows
from gf.plain import classes as plain
from gf.plain.budget import Budget
from gf.problems.avoidance import MARK, Avoidance
from gf.problems.equations import Equations
from gf.problems.patterns import is_permutation, typed_words
from gf.problems.program import Program
from gf.problems.rule import Rule
from gf.progress import remark
from gf.readers.classes import as_words, class_of
from gf.residues.engine import Options
from gfkit.render.results import Subject
from gfkit.sources.base import Source
from gfkit.sources.kinds.counts import by_solving, expanded
from gfkit.sources.kinds.rules import RuleSource
from gfkit.sources.kinds.systems import SystemSource

if TYPE_CHECKING:
    from flint import fmpq_mpoly

    from gf.inversion import rates, relatives
    from gfkit.sources.kinds import class_proofs
    from kernel.recurrences import RecurrenceProof
    from kernel.solver import Proof
else:
    rates = lazy("gf.inversion.rates")
    relatives = lazy("gf.inversion.relatives")
    class_proofs = lazy("gfkit.sources.kinds.class_proofs")


def from_options(avoid: Sequence[str], family: str | None) -> ClassSource:
    """The class that --avoid and --family name."""
    words = " ".join(avoid).translate(str.maketrans(",;{}", "    ")).split()
    source = ClassSource(class_of(tuple(words if all(word.isdigit() for word in words) else avoid), family))
    if family is not None or re.search(r"[(<>=≤≥≠]", "".join(avoid)) or not re.search("[0-9]", "".join(avoid)):
        return source
    if all(
        map(is_permutation, typed := typed_words(words if "".join(words).isdigit() else avoid))
    ) and "0" not in "".join(typed):
        return replace(source, note="--avoid counts inversion sequences; for permutations, add --family permutation")
    return replace(source, note=source.subject.line)


@dataclass(frozen=True)
class ClassSource(Source):
    """`note` tells that the family was taken by default. It is said when the work starts."""

    avoiders: Avoidance
    note: str | None = None
    noun = "a class"

    def __post_init__(self) -> None:
        object.__setattr__(self, "avoiders", Avoidance(**vars(self.avoiders)))

    @property
    def subject(self) -> Subject:
        fields: tuple[tuple[str, str], ...] = (("class", str(self.avoiders)), ("family", self.avoiders.family))
        fields += (("statistic", self.avoiders.statistic),) if self.avoiders.statistic else ()
        return Subject(f"class: {self.avoiders.in_words()}", fields)

    def counted(self, n: int, options: Options, direct: bool = False) -> list[Term]:
        self._start()
        if (letters := self.avoiders.letters) is not None and not options.wants_primes:
            try:
                return list(options.reduced(relatives.count_words(self.avoiders.patterns, n, letters)))
            except LimitError:
                if not found_problem(self.avoiders):
                    raise
        entry = entry_of(self.avoiders)
        if entry and not direct and (stored := series_for_counting(self.avoiders.patterns, options)):
            return expanded(stored, n, options.modulus)
        if entry and entry.recurrence:
            return list(entry.recurrence.count(n, options))
        few = n <= FEW_TERMS and not options.wants_primes
        problem = None if few else counting_problem(self.avoiders, options.wants_primes)
        if isinstance(problem, Equations):
            return SystemSource(problem).counted(n, options, direct)
        shortcut = None if direct else partial(by_solving, self, n, options.modulus)
        return list(count_by(problem, self.avoiders, n, named(options, self.avoiders), shortcut))

    def affordable(self, most: int, seconds: float) -> list[Term]:
        self._start()
        if entry_of(self.avoiders):
            return list(affordable_class_terms(self.avoiders.patterns, most, seconds))
        if self.avoiders.letters is not None:
            return list(relatives.affordable_words(self.avoiders, most, seconds))
        return list(affordable_by(found_problem(self.avoiders), self.avoiders, most, seconds))

    def settled(self) -> int:
        return max(self.avoiders.longest, self.avoiders.letters or 0)

    def rule(self) -> Rule:
        self._start()
        found = found_problem(self.avoiders, rule_first=True)
        if isinstance(problem := found if isinstance(found, Rule) else self.stored() or found, Rule):
            return problem
        raise OutOfReach(
            "no succession rule was found for this class, but `gfkit equations` has a system"
            if problem
            else no_rule(self.avoiders)
        )

    def equations(self) -> Equations:
        self._start()
        if (problem := counting_problem(self.avoiders)) is None:
            raise OutOfReach(no_rule(self.avoiders))
        equations = _source_of(problem).equations()
        if self.stored():
            return replace(equations, notes=(f"Note: {caveat(problem)}.", *equations.notes))
        if isinstance(problem, Rule) and (labels := simplest(self.avoiders)):
            return replace(equations, notes=(*label_notes(self.avoiders, labels), *equations.notes))
        return equations

    def varied(self, words: int | None, statistic: str | None) -> Source:
        """For --words and --statistic."""
        avoiders = as_words(self.avoiders, words)
        note = self.note if words is None else None
        if statistic is None:
            return replace(self, avoiders=avoiders, note=note)
        return MarkedClassSource(replace(avoiders, statistic=statistic), note)

    def part(self, series: str | None) -> Source:
        return self if series is None else SystemSource(self.equations()).part(series)

    def plain_terms(self, budget: Budget) -> Iterator[Any]:
        return plain.terms(self.avoiders, budget)

    def objects(self, n: int, budget: Budget) -> Iterator[str]:
        return plain.written(self.avoiders, n, budget)

    def _proof(self, series: str | None = None, method: str = "auto") -> Proof:
        self._start()
        return class_proofs.prove_class(self.avoiders, self.stored(), series, method)

    def orbit_recurrence(self, series: str | None = None) -> RecurrenceProof | None:
        self._start()
        return class_proofs.class_orbit_recurrence(self.avoiders) if series is None else None

    def criterion(self) -> GrowthCriterion | None:
        return growth_criteria(self.avoiders.patterns) if self.avoiders.family == "inversion" else None

    def growth_program(self) -> Program | None:
        fits = self.avoiders.family == "inversion" and self.avoiders.is_classical
        return rates.growth_program(self.avoiders.patterns) if fits else None

    def stored(self) -> Rule | Equations | None:
        """The rule or equations from the literature, which no check ties to the patterns."""
        entry = entry_of(self.avoiders)
        return stored_problem(entry) if entry else None

    def _start(self) -> None:
        if self.note:
            remark(self.note)


class MarkedClassSource(ClassSource):
    """With a statistic. The sums of its rows are left to the class without it, where more is in reach."""

    @property
    def letters(self) -> tuple[str, ...]:
        return "x", MARK

    def counted(self, n: int, options: Options, direct: bool = False) -> list[Term]:
        return self._sums.counted(n, options, direct)

    def affordable(self, most: int, seconds: float) -> list[Term]:
        return self._sums.affordable(most, seconds)

    def rule(self) -> Rule:
        """Without the mark where no child has it, since a file may not declare such a one."""
        rule = super().rule()
        if any(child.exponents for line in rule.productions for child in line.children):
            return rule
        remark(f"the mark {MARK} occurs nowhere in the rule")
        return replace(rule, marks=())

    def at(self, numbers: Sequence[Term]) -> Source:
        if list(numbers) == [1]:
            return self._sums
        if (problem := found_problem(self.avoiders)) is None:
            raise OutOfReach(no_rule(self.avoiders))
        return _source_of(problem).at(numbers)

    def _rows(self, n: int) -> list[fmpq_mpoly]:
        self._start()
        if n > FEW_TERMS and (problem := found_problem(self.avoiders)):
            return _source_of(problem)._rows(n)
        rows = search_rows(self.avoiders, n)
        return [row_ring(1).from_dict({(k,): count for k, count in enumerate(row.coeffs())}) for row in rows]

    def _proof_of_sums(self) -> Proof:
        return self._sums._proof()

    def orbit_recurrence(self, series: str | None = None) -> RecurrenceProof | None:
        return self._sums.orbit_recurrence(series)

    def growth_program(self) -> Program | None:
        return self._sums.growth_program()

    @property
    def _sums(self) -> ClassSource:
        return ClassSource(self.avoiders.unmarked, self.note)


def _source_of(problem: Rule | Equations) -> Source:
    return RuleSource(problem) if isinstance(problem, Rule) else SystemSource(problem)
