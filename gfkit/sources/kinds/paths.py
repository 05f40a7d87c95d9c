"""Lattice paths, words over letters and walks in the quadrant, as sources."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from textwrap import wrap
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from gf.algebra.numbers import Term
from gf.counting.rules import count_rule
from gf.errors import OutOfReach
from gf.lazy import lazy
from gf.objects.paths.meanings import meanings
from gf.objects.paths.translation import description_rule, left_out, translation
from gf.plain import paths as plain
from gf.plain.budget import Budget
from gf.problems.equations import Equations
from gf.problems.paths import Paths, Quadrant
from gf.problems.rule import Rule, letters_beside
from gf.record import record
from gf.syntax.paths.printer import in_words
from gf.syntax.printing.text import rule_text
from gfkit.deadline import run_within
from gfkit.render.drawn import Drawn
from gfkit.render.results import Subject
from gfkit.sources.base import Source
from gfkit.sources.kinds.counts import by_solving, remark_on_ones
from gfkit.sources.kinds.proofs import orbit_recurrence, proof_of
from gfkit.sources.kinds.rules import RuleSource
from gfkit.sources.kinds.systems import SystemSource

if TYPE_CHECKING:
    from flint import fmpq_mpoly

    from gf.residues.engine import Options
    from gf.syntax.printing import latex
    from gfkit.sources.kinds import recurrences as recurrence_sources
    from kernel import paths as short_ways
    from kernel import solver
    from kernel.proof.links import sums
    from kernel.proof.links.objects import steps
    from kernel.proof.statements import paths as statements
    from kernel.recurrences import RecurrenceProof
    from kernel.solver import Paragraph, Proof
else:
    latex = lazy("gf.syntax.printing.latex")
    recurrence_sources = lazy("gfkit.sources.kinds.recurrences")
    short_ways = lazy("kernel.paths")
    solver = lazy("kernel.solver")
    statements = lazy("kernel.proof.statements.paths")
    steps = lazy("kernel.proof.links.objects.steps")
    sums = lazy("kernel.proof.links.sums")

_MANY_WALKS = 300  # From this length on, a recurrence is sought before walks in the quadrant are counted.
_WIDTH = 110
_LEFT_OUT = "Add the objects of size 0 that bear a mark, which the rule lacks, to the last of its equations."
_MOST_SHOWN = 200  # The lines of a rule that the steps of a proof show.

Description = TypeVar("Description", Paths, Quadrant)


@record
class _DescribedSource(Source, Generic[Description]):
    """What follows from the rule of a description."""

    description: Description

    @property
    def subject(self) -> Subject:
        sentence = in_words(self.description)
        return Subject(f"counted: {sentence}", (("counted", sentence),))

    def counted(self, n: int, options: Options, direct: bool = False) -> list[Term]:
        shortcut = None if direct else partial(by_solving, self, n, options.modulus)
        return list(count_rule(self._by_rule.succession, n, options, shortcut))

    def affordable(self, most: int, seconds: float) -> list[Term]:
        return self._by_rule.affordable(most, seconds)

    def settled(self) -> int:
        return self._by_rule.settled()

    def rule(self) -> Rule:
        return self._by_rule.succession

    def equations(self) -> Equations:
        derived: Equations = self.statement().problem().equations()
        return replace(
            derived, notes=(*(line for note in self.legend() for line in wrap(note, _WIDTH)), *derived.notes)
        )

    def part(self, series: str | None) -> Source:
        return self if series is None else SystemSource(self.equations()).part(series)

    def statement(self, series: str | None = None) -> statements.Described:
        return statements.Described(self.description, series)

    def plain_terms(self, budget: Budget) -> Iterator[Any]:
        return plain.description_terms(self.description, budget)

    def _proof(self, series: str | None = None, method: str = "auto") -> Proof:
        statement, link = self.statement(series), steps.Stepwise()
        return proof_of(link.follow(statement), method).after(statement, [link], self._explanation())

    @cached_property
    def _by_rule(self) -> RuleSource:
        return RuleSource(description_rule(self.description))

    def _explanation(self) -> list[Paragraph]:
        opening, *labels = self.legend()
        rule = self._by_rule.succession
        text, lines = f"We count {in_words(self.description)}. {opening}", rule_text(rule).splitlines()
        if len(lines) > _MOST_SHOWN:
            return [solver.Paragraph(f"{text} `gfkit rule` shows the labels and their children.")]

        return [
            solver.Paragraph(text, tuple(labels)),
            solver.Paragraph(
                "Each step leads to a label again. So the rule is", tuple(lines), tuple(latex.rule_lines(rule))
            ),
            *[solver.Paragraph(_LEFT_OUT)] * bool(left_out(self.description)),
        ]


@dataclass(frozen=True)
class PathsSource(_DescribedSource[Paths]):
    noun = "paths or words"

    def __post_init__(self) -> None:
        translation(replace(self.description, marks=()))  # Every command refuses what cannot be counted.

    def counted(self, n: int, options: Options, direct: bool = False) -> list[Term]:
        remark_on_ones(self.marks)
        return _DescribedSource.counted(self._sums, n, options, direct)

    def affordable(self, most: int, seconds: float) -> list[Term]:
        return self._sums._by_rule.affordable(most, seconds)

    def settled(self) -> int:
        return self._sums._by_rule.settled()

    def rule(self) -> Rule:
        if left_out(self.description):
            raise OutOfReach("an object of size 0 bears a mark, and level 0 of a rule has none; the equations have it")
        return super().rule()

    def legend(self) -> tuple[str, ...]:
        return tuple(meanings(translation(self.description)))

    @property
    def letters(self) -> tuple[str, ...]:
        return (letters_beside(marks := self.description.mark_names)[0], *marks)

    def at(self, numbers: Sequence[Term]) -> Source:
        if all(number == 1 for number in numbers):
            return self._sums
        return (SystemSource(self.equations()) if left_out(self.description) else self._by_rule).at(numbers)

    def _rows(self, n: int) -> list[fmpq_mpoly]:
        first, *rows = self._by_rule._rows(n)
        return [first + first.context().from_dict(left_out(self.description)), *rows]

    def objects(self, n: int, budget: Budget) -> Iterator[str]:
        paths, known = self.description, self.affordable(n, 1.0)[n:]
        families = {step.name for step in paths.steps if step.stride or len(step.changes) > 1}
        gap = " " * (bool(families) or any(len(step.name) > 1 for step in paths.steps))
        for word in plain.words(paths, n, budget, int(known[0]) if known else None):
            text = gap.join(f"{s.name}({change})" if s.name in families else s.name for s, change in word.steps)
            yield text if paths.are_words else Drawn(text, (0, paths.start), [(s.width, c) for s, c in word.steps])

    def _proof(self, series: str | None = None, method: str = "auto") -> Proof:
        if self.marks or series is not None or method != "auto":
            return super()._proof(series, method)
        return short_ways.prove(self.statement(), self._explanation()) or super()._proof()

    def _proof_of_sums(self) -> Proof:
        return self._sums._proof().after(self.statement(), [sums.Sums()], [solver.SUMS])

    @cached_property
    def _sums(self) -> PathsSource:
        """Without marks, the automaton has fewer states."""
        return PathsSource(replace(self.description, marks=())) if self.marks else self


@dataclass(frozen=True)
class QuadrantSource(_DescribedSource[Quadrant]):
    noun = "walks in the quadrant"

    def counted(self, n: int, options: Options, direct: bool = False) -> list[Term]:
        if n >= _MANY_WALKS and not direct and not options.wants_primes:
            with suppress(OutOfReach):
                sequence = run_within(min(20 * (n / 1000) ** 2, 60), self.recurrence).sequence
                return recurrence_sources.counted_by_recurrence(sequence, n, options.modulus)
        return super().counted(n, options, direct)

    def legend(self) -> tuple[str, ...]:
        return ("A node (i, j) is a walk that has reached this point. Its level is its length.",)

    def objects(self, n: int, budget: Budget) -> Iterator[str]:
        for walk in plain.quadrant_walks(self.description, n, budget):
            moves = [(i, j) for _, i, j in walk]
            yield Drawn(" ".join(name for name, _, _ in walk), self.description.start, moves, is_walk=True)

    def orbit_recurrence(self, series: str | None = None) -> RecurrenceProof | None:
        statement, link = self.statement(series), steps.Stepwise()
        if (found := orbit_recurrence(link.follow(statement))) is None:
            return None
        explanation = (*self._explanation(), *found.explanation)
        return replace(found, statement=statement, links=(link, *found.links), explanation=explanation)
