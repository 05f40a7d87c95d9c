"""A typed formula, or a system of implicit equations, as a source."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import islice, takewhile
from math import factorial
from typing import TYPE_CHECKING, Any

from gf.algebra.numbers import Term, from_fmpq, to_fmpq
from gf.algebra.ratio import univariate
from gf.errors import Fault, InputError, LimitError, OutOfReach
from gf.expansion.formulas import catalytic
from gf.expansion.formulas.choice import choose
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.existence import require_solution
from gf.expansion.formulas.fixed_point import Start
from gf.expansion.formulas.puiseux.failures import Unsolvable
from gf.expansion.formulas.terms import Branch
from gf.expansion.system import needed_for_last
from gf.expansion.terms import equation_rows
from gf.lazy import lazy
from gf.plain.budget import Budget
from gf.plain.equations import terms_of_formula
from gf.problems.equations import Equations
from gf.problems.expression import Binary, Name, Number, lone, number_tree
from gf.problems.formula import Formula
from gf.problems.terms import Terms
from gf.problems.traversal import walk
from gf.progress import remark
from gf.readers.series import is_plain
from gf.residues.projection import require_room_for_terms
from gf.syntax.formulas.parser import with_wanted
from gf.syntax.formulas.relations import has_derivative
from gf.syntax.trees.substitution import substituted
from gf.syntax.trees.wanted import marks_of
from gfkit.sources.base import Source
from gfkit.sources.kinds.counts import by_solving, reduced, remark_on_ones, warn_of_no_primes
from gfkit.sources.kinds.proofs import proof_of_section
from gfkit.sources.kinds.systems import SystemSource

if TYPE_CHECKING:
    from flint import fmpq_mpoly

    from gf.expansion.formulas.long import terms as long
    from gf.expansion.marked import formulas as marked
    from gf.residues.engine import Options
    from gfkit.sources.kinds import recurrences
    from kernel import formulas as solver
    from kernel.proof.statements import formula as statements
    from kernel.proof.statements.formula import TypedFormula
    from kernel.recurrences import RecurrenceProof
    from kernel.recurrences import formulas as holonomic
    from kernel.solver import Proof
else:
    long = lazy("gf.expansion.formulas.long.terms")
    marked = lazy("gf.expansion.marked.formulas")
    recurrences = lazy("gfkit.sources.kinds.recurrences")
    solver = lazy("kernel.formulas")
    statements = lazy("kernel.proof.statements.formula")
    holonomic = lazy("kernel.recurrences.formulas")

_TRIAL_TERMS, _TRIAL_SECONDS = 200, 0.2
_NOT_ALGEBRAIC = "with its further variables, the formula is not algebraic in a form that proofs cover"


@dataclass(frozen=True)
class FormulaSource(Source):
    """`first` are the first terms, from --terms. `known` are first terms of unknowns, which those have settled."""

    formula: Formula
    first: Terms | None = None
    known: Start = field(default_factory=dict)
    noun = "a formula"

    def counted(self, n: int, options: Options, direct: bool = False) -> list[Term]:
        modulus = options.modulus
        self._ones  # noqa: B018
        if self._reduced:
            if not self.formula.exponential:
                return self._system.counted(n, options, direct)
            return reduced(self._scaled(self._system.counted(n, replace(options, modulus=None), direct)), modulus)
        warn_of_no_primes(options)
        if self._is_summed:
            return reduced(list(islice(self._sums(), n + 1)), modulus)
        branch = self._expansion
        trial = _TRIAL_SECONDS / (5 if n > 5 * _TRIAL_TERMS and long.gains_exactly(branch) else 1)
        first = branch.affordable(min(n, _TRIAL_TERMS), trial)
        if len(first) > n:
            return reduced(first, modulus)
        require_room_for_terms(first, n, modulus)
        if not direct and n > _TRIAL_TERMS:
            found = self._by_shortcut(n, modulus, trial * (n / len(first)) ** 2 / 4)
            if found is not None and found[: len(first)] == reduced(first, modulus):
                return found
        if (found := long_count(branch, first, n, modulus)) is not None:
            return found
        require_room_for_terms(first, n)
        return reduced(branch.terms(n), modulus)

    def affordable(self, most: int, seconds: float) -> list[Term]:
        self._ones  # noqa: B018
        if self._reduced:
            return self._scaled(self._system.affordable(most, seconds))
        if self._is_summed:
            end, terms = time.thread_time() + seconds, list[Term]()
            with suppress(LimitError):
                terms += takewhile(lambda _: len(terms) < 8 or time.thread_time() < end, islice(self._sums(), most + 1))
            return terms
        return self._expansion.affordable(most, seconds)

    def settled(self) -> int:
        """The highest power of x that is written out."""
        sides = (self.formula.wanted, *(side for r in self.formula.relations for side in (r.left, r.right)))
        powers = (node for side in sides for node in walk(side) if isinstance(node, Binary) and node.operator == "^")
        x = Name(self.formula.variable)
        return max(
            (node.right.value for node in powers if node.left == x and isinstance(node.right, Number)), default=0
        )

    def starting(self, first: Terms) -> Source:
        source = replace(self, first=first)
        try:
            return Source.starting(source, first)
        except Unsolvable:
            with suppress(InputError):
                self._choice  # noqa: B018
            if "_choice" in vars(self):  # The formula has a solution of its own: name the term that differs from it.
                Source.starting(self, first)
            raise

    def equations(self) -> Equations:
        if self.formula.exponential:
            raise OutOfReach("the equations of an exponential series are not those of its terms")
        if not self._reduced and (self.marks or self._is_summed):
            raise OutOfReach(_NOT_ALGEBRAIC)
        return (
            solver.simplified(self._reduced.system)
            if self._reduced
            else solver.algebraic_equations(self.statement(), self.proof)
        )

    def part(self, series: str | None) -> FormulaSource:
        if series is None:
            return self
        return FormulaSource(with_wanted(self.formula, series), None, self._choice[0] if self.first else self.known)

    @property
    def letters(self) -> tuple[str, ...]:
        return (self.formula.variable, *marks_of(self.formula))

    @property
    def name(self) -> str:
        return call.name if (call := lone(self.formula.wanted)) else "F"

    def at(self, numbers: Sequence[Term]) -> Source:
        if self._reduced and not self.formula.exponential:
            return self._system.at(numbers)
        values = {mark: number_tree(number) for mark, number in zip(self.marks, numbers, strict=True)}
        return replace(self, formula=replace(self.formula, wanted=substituted(self.formula.wanted, values)), first=None)

    def _rows(self, n: int) -> list[fmpq_mpoly]:
        return list(islice(self._endless_rows(), n + 1))

    def _endless_rows(self) -> Iterator[fmpq_mpoly]:
        formula = self.formula
        rows = equation_rows(self._system.system) if self._reduced else marked.formula_rows(formula, self._choice[0])
        return (row * factorial(n) if formula.exponential else row for n, row in enumerate(rows))

    def _sums(self) -> Iterator[Term]:
        return (from_fmpq(sum(row.coeffs(), to_fmpq(0))) for row in self._endless_rows())

    def _proof_of_sums(self) -> Proof:
        return proof_of_section(self) if lone(self.formula.wanted) else self._proof().summed()

    def statement(self, series: str | None = None) -> TypedFormula:
        part = self.part(series)
        return statements.TypedFormula(part.formula, part._choice[0], series)

    def as_formula(self) -> tuple[Formula, Start] | None:
        return None if self._reduced or self._is_summed else (self.formula, self._choice[0])

    def plain_terms(self, budget: Budget) -> Iterator[Any]:
        start, call = self._choice[0], lone(self.formula.wanted)
        if self._is_summed and call and len(self.marks) == 1 and call.name in Definitions(self.formula).implicit:
            start = {**start, call.name: (tuple(univariate(self._rows(0)[0], 0).coeffs()),)}  # Iteration needs it.
        return terms_of_formula(self.formula, start, budget, at_one=not self._is_summed)

    def _proof(self, series: str | None = None, method: str = "auto") -> Proof:
        part = self.part(series)
        if part._is_summed or (part.marks and not part._reduced and not self.formula.exponential):
            raise OutOfReach(_NOT_ALGEBRAIC)
        if part.marks and self.formula.exponential:
            raise OutOfReach("the formula is an exponential series with marks, and the series of its rows is another")
        return solver.prove_formula(replace(part.statement(), series=series), part._reduced, method)

    def is_exponential(self) -> bool:
        return self.formula.exponential

    def is_holonomic(self) -> bool:
        return self._is_holonomic

    def _recurrence(self, series: str | None = None) -> RecurrenceProof:
        part = self.part(series)
        if series is None and self._section and (self.formula.exponential or not part._reduced):
            self.remark_on_sums()
            series = self._section
        if part._reduced:
            return self._algebraic_recurrence(series)
        if part._is_summed:
            raise OutOfReach(_NOT_ALGEBRAIC)
        try:
            return holonomic.from_formula(self.statement(series))
        except OutOfReach as reason:
            try:
                return self._algebraic_recurrence(series)
            except OutOfReach as other:
                raise (other if self.part(series)._is_algebraic else reason) from None

    def _algebraic_recurrence(self, series: str | None) -> RecurrenceProof:
        if not self.formula.exponential:
            return super()._recurrence(series)
        ordinary = FormulaSource(replace(self.formula, exponential=False), None, self._choice[0])
        return holonomic.from_ordinary(self.statement(series), Source._recurrence(ordinary, series))

    @cached_property
    def _choice(self) -> tuple[Start, catalytic.WellFounded | None]:
        """The branch and, with catalytic variables, the system that stands for the relations."""
        formula, found = self.formula, None
        if catalytic.is_catalytic(formula):
            try:
                found = catalytic.well_founded(formula, self.first, self.known)
            except InputError as failure:
                if isinstance(failure, LimitError):
                    raise
                if _has_implicit_marks(formula):
                    if not _is_special(formula):
                        raise
                    return {}, None
        if found:
            start, note = found.start, found.remark
        else:
            choice = choose(formula, self.first, Branch.starting(formula, self.known).prefixes if self.known else {})
            start, note = {name: tuple((c,) for c in prefix) for name, prefix in choice.prefixes.items()}, choice.remark
            require_solution(branch := Branch.starting(formula, start))
            branch.compare_claims()
        if note:
            remark(note)
        return start, found

    @cached_property
    def _ones(self) -> None:
        """Remarked on once."""
        remark_on_ones(self.marks)

    @property
    def _section(self) -> str | None:
        """The text of the sums, as a series of the formula."""
        return self.series_at([1] * len(self.marks)) if self.marks and lone(self.formula.wanted) else None

    @cached_property
    def _is_summed(self) -> bool:
        """Whether the terms must be added up from the rows, as where 1 for a mark gives 0/0."""
        if not self.formula.catalytic or self._reduced:
            return False
        if _has_implicit_marks(self.formula):
            return True
        try:
            self._expansion.terms(1)
        except LimitError:
            raise
        except InputError:
            with suppress(InputError):  # Otherwise the failure is left for the expansion to report.
                return bool(self._rows(3))
        return False

    @property
    def _reduced(self) -> catalytic.WellFounded | None:
        return self._choice[1]

    @property
    def _system(self) -> SystemSource:
        assert self._reduced
        return SystemSource(needed_for_last(self._reduced.system))

    @property
    def _expansion(self) -> Branch:
        return Branch.starting(self.formula, self._choice[0])

    @cached_property
    def _is_algebraic(self) -> bool:
        return bool(self._reduced) or not self._is_summed and solver.is_algebraic_by_form(self.statement())

    @cached_property
    def _is_holonomic(self) -> bool:
        if self.formula.exponential and self._section and self._reduced:
            return bool(self._direct_recurrence)
        if self._reduced or self._is_summed or not self.formula.exponential and self._is_algebraic:
            return False
        return bool(self._direct_recurrence)

    @cached_property
    def _direct_recurrence(self) -> RecurrenceProof | None:
        """Where the form of the formula promises one."""
        with suppress(OutOfReach):
            return self._recurrence() if self._is_algebraic else holonomic.from_formula(self.statement(self._section))
        return None

    def _by_shortcut(self, n: int, modulus: int | None, expected: float) -> list[Term] | None:
        """The terms from a proved polynomial or recurrence, if there is one and it is worth finding."""
        if not self.formula.exponential and self._is_algebraic:
            return by_solving(self, n, modulus, expected)
        if proof := self._direct_recurrence:
            with suppress(OutOfReach):
                return recurrences.counted_by_recurrence(proof.sequence, n, modulus)
        return None

    def _scaled(self, coefficients: list[Term]) -> list[Term]:
        if not self.formula.exponential:
            return coefficients
        return [from_fmpq(to_fmpq(c * factorial(n))) for n, c in enumerate(coefficients)]


def long_count(branch: Branch, first: list[Term], n: int, modulus: int | None) -> list[Term] | None:
    """a(0), ..., a(n) by the methods for many terms, where they apply. `first` are terms from another method."""
    if (found := long.long_terms(branch, n, modulus, partial(require_room_for_terms, first, n))) is None:
        return None
    if (found := reduced(found, modulus))[: len(first)] != reduced(first, modulus):
        raise Fault("two expansions of the formula differ in their first terms")
    return found


def _has_implicit_marks(formula: Formula) -> bool:
    definitions = Definitions(formula)
    return any(definitions.arities[name] > 1 for name in definitions.implicit)


def _is_special(formula: Formula) -> bool:
    """Whether there is a derivative, or a part that is not rational in the variables and in unknowns."""
    sides = (formula.wanted, *(side for r in formula.relations for side in (r.left, r.right)))
    return not all(map(is_plain, sides)) or any(map(has_derivative, formula.relations))
