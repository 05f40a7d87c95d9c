"""A typed formula, or a system of implicit equations, as a source."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import factorial
from typing import TYPE_CHECKING, Any

from gf.algebra.numbers import Term, from_fmpq, to_fmpq
from gf.errors import InputError, LimitError, OutOfReach
from gf.expansion.formulas import catalytic
from gf.expansion.formulas.choice import choose
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.existence import require_solution
from gf.expansion.formulas.fixed_point import Start
from gf.expansion.formulas.puiseux.failures import Unsolvable
from gf.expansion.formulas.terms import Branch
from gf.expansion.system import needed_for_last
from gf.lazy import lazy
from gf.plain.budget import Budget
from gf.plain.equations import terms_of_formula
from gf.problems.equations import Equations
from gf.problems.expression import Binary, Name, Number, lone
from gf.problems.formula import Formula
from gf.problems.terms import Terms
from gf.problems.traversal import walk
from gf.progress import remark
from gf.residues.projection import require_room_for_terms
from gf.syntax.formulas.parser import with_wanted
from gf.syntax.trees.substitution import free_names
from gfkit.sources.base import Source
from gfkit.sources.kinds.counts import by_solving, reduced, remark_on_ones, warn_of_no_primes
from gfkit.sources.kinds.systems import SystemSource

if TYPE_CHECKING:
    from gf.residues.engine import Options
    from gfkit.sources.kinds import recurrences
    from kernel import formulas as solver
    from kernel.proof.statements import formula as statements
    from kernel.proof.statements.formula import TypedFormula
    from kernel.recurrences import RecurrenceProof
    from kernel.recurrences import formulas as holonomic
    from kernel.solver import Proof
else:
    recurrences = lazy("gfkit.sources.kinds.recurrences")
    solver = lazy("kernel.formulas")
    statements = lazy("kernel.proof.statements.formula")
    holonomic = lazy("kernel.recurrences.formulas")

_TRIAL_TERMS, _TRIAL_SECONDS = 200, 0.2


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
        branch = self._expansion
        first = branch.affordable(min(n, _TRIAL_TERMS), _TRIAL_SECONDS)
        if len(first) > n:
            return reduced(first, modulus)
        require_room_for_terms(first, n, modulus)
        if not direct and n > _TRIAL_TERMS:
            found = self._by_shortcut(n, modulus, _TRIAL_SECONDS * (n / len(first)) ** 2 / 4)
            if found is not None and found[: len(first)] == reduced(first, modulus):
                return found
        require_room_for_terms(first, n)
        return reduced(branch.terms(n), modulus)

    def affordable(self, most: int, seconds: float) -> list[Term]:
        self._ones  # noqa: B018
        if self._reduced:
            return self._scaled(self._system.affordable(most, seconds))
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
        return (
            solver.simplified(self._reduced.system)
            if self._reduced
            else solver.algebraic_equations(self.statement(), self.proof)
        )

    def part(self, series: str | None) -> FormulaSource:
        if series is None:
            return self
        return FormulaSource(with_wanted(self.formula, series), None, self._choice[0] if self.first else self.known)

    def is_bivariate(self) -> bool:
        return not free_names(self.formula.wanted).isdisjoint(self.formula.catalytic)

    def statement(self, series: str | None = None) -> TypedFormula:
        part = self.part(series)
        return statements.TypedFormula(part.formula, part._choice[0], series)

    def as_formula(self) -> tuple[Formula, Start] | None:
        return None if self._reduced else (self.formula, self._choice[0])

    def plain_terms(self, budget: Budget) -> Iterator[Any]:
        return terms_of_formula(self.formula, self._choice[0], budget)

    def _proof(self, series: str | None = None, method: str = "auto") -> Proof:
        part = self.part(series)
        return solver.prove_formula(replace(part.statement(), series=series), part._reduced, method)

    def is_exponential(self) -> bool:
        return self.formula.exponential

    def is_holonomic(self) -> bool:
        return self._is_holonomic

    def _recurrence(self, series: str | None = None) -> RecurrenceProof:
        part, wanted = self.part(series), self.formula.wanted
        if part._reduced:
            return self._algebraic_recurrence(series)
        if series is None and self.is_bivariate() and (call := lone(wanted)):
            series = f"{call.name}({self.formula.variable}{',1' * (len(call.arguments) - 1)})"
            remark(f"the sequence is that of {series}")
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
                definitions = Definitions(formula)
                if isinstance(failure, LimitError) or any(
                    definitions.arities[name] > 1 for name in definitions.implicit
                ):
                    raise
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
        remark_on_ones(sorted(free_names(self.formula.wanted).intersection(self.formula.catalytic)))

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
        return bool(self._reduced) or solver.is_algebraic_by_form(self.statement())

    @cached_property
    def _is_holonomic(self) -> bool:
        if self._reduced or not self.formula.exponential and self._is_algebraic:
            return False
        return bool(self._direct_recurrence)

    @cached_property
    def _direct_recurrence(self) -> RecurrenceProof | None:
        """Where the form of the formula promises one."""
        with suppress(OutOfReach):
            return self._recurrence() if self._is_algebraic else holonomic.from_formula(self.statement())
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
