"""What a command may ask of any source: terms, a rule, equations, a polynomial or a recurrence.

A source answers at the step where it enters, and at each later one. A command never asks which kind it has. Sources
pickle, since work under a time limit runs in another process, and they import the mathematics only when it is needed.
"""

from __future__ import annotations

import time
import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, ClassVar

from gf.algebra.numbers import Term, term_text
from gf.errors import Fault, InputError, OutOfReach, Status
from gf.lazy import lazy
from gf.plain.budget import MOST_TERMS, Budget
from gf.plain.comparison import Mismatch, against, against_rows, difference
from gf.problems.equations import Equations
from gf.problems.program import Program
from gf.problems.rule import Rule
from gf.problems.terms import Terms
from gf.progress import remark

if TYPE_CHECKING:
    from flint import fmpq_mpoly

    from gf.algebra.marked import MarkedSeries
    from gf.expansion import terms as expansion
    from gf.expansion.formulas.fixed_point import Start
    from gf.inversion.growth import GrowthCriterion
    from gf.problems.formula import Formula
    from gf.residues.engine import Options
    from gfkit.render.results import Subject
    from gfkit.sources import tables
    from kernel import recurrences
    from kernel.proof import comparison
    from kernel.recurrences import RecurrenceProof
    from kernel.solver import Proof
else:
    expansion = lazy("gf.expansion.terms")
    tables = lazy("gfkit.sources.tables")
    comparison = lazy("kernel.proof.comparison")
    recurrences = lazy("kernel.recurrences")

CHECKING_SECONDS = 20.0  # Of counting, to compare a source with the first terms that come with it.


class Source(ABC):
    """A sequence a(0), a(1), ..., in the form in which a user gave it."""

    noun: ClassVar[str]  # For messages: 'a rule'.

    @property
    def status(self) -> Status:
        """How far the terms that `counted` returns can be trusted."""
        return "proved"

    @property
    def given(self) -> Terms | None:
        """The terms, where they are all that is known."""
        return None

    @property
    def subject(self) -> Subject | None:
        """What every result says about its source."""
        return None

    def subject_of(self, series: str | None) -> Subject | None:
        """The same for a result about this series, which may count other objects."""
        return self.subject

    @abstractmethod
    def counted(self, n: int, options: Options, direct: bool = False) -> list[Any]:
        """a(0), ..., a(n), modulo `options.modulus` if there is one. With `direct`, nothing is solved to get them."""

    @abstractmethod
    def affordable(self, most: int, seconds: float) -> list[Term]:
        """The terms up to the index `most`, or as many as take about `seconds` of processor time."""

    def lone_term(self, n: int, modulus: int | None) -> Term:
        """a(n), without the terms before it. Only for a source that has `lone_steps`."""
        raise OutOfReach(f"no term follows from {self.noun} without those before it")

    def lone_steps(self, n: int) -> int | None:
        """About how many steps `lone_term` takes. None where it does not apply."""
        return None

    def settled(self) -> int:
        """The index by which every jump, guard and threshold has acted. Terms that end before it may mislead."""
        return 0

    def starting(self, first: Terms) -> Source:
        """The source, given its first terms. They may complete it or choose its branch; the rest are checked."""
        known = self.affordable(max(first.offset + len(first.values) - 1, 0), CHECKING_SECONDS)
        for n, term in enumerate(first.values, first.offset):
            if n >= len(known):
                warnings.warn(f"the terms from a({n}) on take too long to count, and were not checked", stacklevel=2)
                break
            if term != (counted := known[n] if n >= 0 else 0):
                cause = f"a({n}) is given as {term_text(term)}, but it is {term_text(counted)} by counting"
                raise InputError(cause, "Check the terms, and the index of the first (--offset).")
        return self

    def rule(self) -> Rule:
        """Raises OutOfReach where none is found, and InputError where this kind of source has none."""
        raise InputError(f"a succession rule does not follow from {self.noun}", "Give a rule or a class.")

    def legend(self) -> tuple[str, ...]:
        """Sentences on what the labels of `rule` mean."""
        return ()

    def equations(self) -> Equations:
        """A system whose last equation defines the series. Raises as `rule` does."""
        raise OutOfReach(f"no functional equations follow from {self.noun}")

    def shown_equations(self) -> Equations | Formula:
        """What `gfkit equations` prints. It may have functions and sums, or a branch to choose."""
        return self.equations()

    def part(self, series: str | None) -> Source:
        """Another series of the same equations, such as 'A(x,1)', to count or to guess from."""
        if series is not None:
            raise InputError(f"the series {series} names an unknown of equations", f"There are none in {self.noun}.")
        return self

    @property
    def letters(self) -> tuple[str, ...]:
        """The user's letters for the size, and then for each mark."""
        return ("x",)

    @property
    def marks(self) -> tuple[str, ...]:
        """The variables of the series beside the size. The terms a(n) are the sums: each mark is 1."""
        return self.letters[1:]

    @property
    def name(self) -> str:
        """That of the series."""
        return "F"

    def series_at(self, numbers: Sequence[Term]) -> str:
        """As in 'F(x,1)'."""
        return f"{self.name}({','.join([self.letters[0], *map(term_text, numbers)])})"

    def remark_on_sums(self) -> None:
        if self.marks:
            remark(f"the sequence is that of {self.series_at([1] * len(self.marks))}")

    def rows(self, n: int) -> list[fmpq_mpoly]:
        """The coefficients of x^0, ..., x^n in `gf.algebra.marked.row_ring`, times n! for an exponential series."""
        if not self.marks:
            raise InputError(f"there is no mark in {self.noun}", "Add one, as in 'mark t' or in F(x,t) = ...")
        since, rows = time.perf_counter(), tables.table(self._rows, self._marked_series, n)
        self.confirm(against_rows(lambda last: rows), since, min(n + 1, MOST_TERMS))
        tables.remark_on_table(rows, self.marks)
        return rows

    def _marked_series(self) -> MarkedSeries:
        series = self.proof().marked
        assert series
        return series

    def _rows(self, n: int) -> list[fmpq_mpoly]:
        """The same, with nothing solved to get them."""
        return list(islice(expansion.equation_rows(self.equations()), n + 1))

    def at(self, numbers: Sequence[Term]) -> Source:
        """The source without marks whose terms are the rows at these numbers."""
        raise OutOfReach(f"no numbers can be put for the marks of {self.noun}")

    def is_exponential(self) -> bool:
        """Whether it was given as an exponential series, which is not the series F of its terms."""
        return False

    @abstractmethod
    def plain_terms(self, budget: Budget) -> Iterator[Any]:
        """a(0), a(1), ... by the evaluator of `gf.plain` for this kind of source."""

    def objects(self, n: int, budget: Budget) -> Iterator[str]:
        """Those of size n, a line of text each, by the plain evaluator. It works only once it is asked for one."""
        remedy = "Describe objects, as in Av(132), Dyck(UUU) or unlabelled B = 1 + Z*B^2."
        raise InputError(f"there are no objects to list for {self.noun}", remedy)

    def confirm(self, mismatch: Mismatch, since: float, most: int = MOST_TERMS) -> None:
        """Raises Fault where the plain evaluator contradicts work that began at the `perf_counter` `since`."""
        if found := difference(self.plain_terms, mismatch, time.perf_counter() - since, most):
            raise Fault(f"the result for {self.noun} is wrong: {found}")

    def proof(self, series: str | None = None, method: str = "auto") -> Proof:
        """Of the minimal polynomial. Raises OutOfReach, with the reason, where there is none."""
        since = time.perf_counter()
        proof = self._proof(series, method)
        self.part(series).confirm(comparison.mismatch_of(proof.shown), since)
        return proof

    def proof_of_sums(self) -> Proof:
        """The same for the series of the terms a(n), in which each mark is 1."""
        if not self.marks:
            return self.proof()
        since, proof = time.perf_counter(), self._proof_of_sums()
        self.confirm(comparison.mismatch_of(proof.shown), since)
        return proof

    def _proof_of_sums(self) -> Proof:
        return self._proof().summed()

    @abstractmethod
    def _proof(self, series: str | None = None, method: str = "auto") -> Proof:
        """The search behind `proof`."""

    def is_holonomic(self) -> bool:
        """Whether `recurrence` comes straight from the source, and so costs less than `proof`."""
        return False

    def orbit_recurrence(self, series: str | None = None) -> RecurrenceProof | None:
        """The recurrence by an orbit sum, which is quick to find or to rule out."""
        return None

    def recurrence(self, series: str | None = None) -> RecurrenceProof:
        """The sequence as a P-recursive one, with its proof. Raises OutOfReach, with the reason, without one."""
        since = time.perf_counter()
        proof = self._recurrence(series)
        self.part(series).confirm(against(proof.sequence.terms), since)
        return proof

    def _recurrence(self, series: str | None = None) -> RecurrenceProof:
        """The search behind `recurrence`."""
        if series is None:
            self.remark_on_sums()
        if found := self.orbit_recurrence(series):
            return found
        if series is not None and self.part(series).marks:
            raise InputError("a recurrence is for a series in one variable", "Set the other to 1, as in 'A(x,1)'.")
        return recurrences.from_algebraic(self._proof_of_sums() if self.marks and not series else self._proof(series))

    def as_formula(self) -> tuple[Formula, Start] | None:
        """The series of the terms, ordinary or exponential, and the first terms that choose its branch."""
        return None

    def criterion(self) -> GrowthCriterion | None:
        """What is known of the growth without counting."""
        return None

    def growth_program(self) -> Program | None:
        """A geometric program whose largest x is 1/lim a(n)^(1/n), where one is known. It may raise OutOfReach."""
        return None
