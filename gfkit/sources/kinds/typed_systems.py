"""Equations as a user typed them. If they are not well-founded, as T(x) = x + T(x)^2, they have a branch to choose."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any

from gf.algebra.numbers import Term
from gf.errors import OutOfReach
from gf.expansion.solution import Expansion, IllFounded
from gf.expansion.system import System, unknowns_in
from gf.lazy import lazy
from gf.plain.budget import Budget
from gf.problems.expression import Name, lone
from gf.problems.terms import Terms
from gf.residues.projection import require_room_for_terms
from gfkit.sources.base import Source
from gfkit.sources.kinds.counts import SAMPLE, remark_on_ones
from gfkit.sources.kinds.systems import SystemSource

if TYPE_CHECKING:
    from flint import fmpq_mpoly

    from gf.expansion.formulas import fixed_point
    from gf.expansion.formulas.fixed_point import Start
    from gf.problems.formula import Formula
    from gf.residues.engine import Options
    from gfkit.sources.kinds import formulas
    from kernel.proof.chain import Statement
    from kernel.solver import Proof
else:
    fixed_point = lazy("gf.expansion.formulas.fixed_point")
    formulas = lazy("gfkit.sources.kinds.formulas")

_LONG = 40
_TRIAL_SECONDS = 0.1


class TypedSystemSource(SystemSource):
    def counted(self, n: int, options: Options, direct: bool = False) -> list[Term]:
        if n > SAMPLE and not options.wants_primes and not self._implicit and self._has_powers_of_x:
            first, branch = (
                self.affordable(SAMPLE, _TRIAL_SECONDS),
                formulas.Branch(fixed_point.formula_of(self.system), {}),
            )
            require_room_for_terms(first, n, options.modulus)
            if (found := formulas.long_count(branch, first, n, options.modulus)) is not None:
                return found
        return self._counter.counted(n, options, direct)

    def affordable(self, most: int, seconds: float) -> list[Term]:
        return self._counter.affordable(most, seconds)

    def statement(self, series: str | None = None) -> Statement | None:
        return (self._implicit or SystemSource(self.system)).statement(series)  # type: ignore[attr-defined]

    def plain_terms(self, budget: Budget) -> Iterator[Any]:
        return (self._implicit or SystemSource(self.system)).plain_terms(budget)

    def as_formula(self) -> tuple[Formula, Start] | None:
        if any(len(equation.variables) > 1 for equation in self.system.equations):
            return None
        return (self._implicit or formulas.FormulaSource(fixed_point.formula_of(self.system))).as_formula()

    def at(self, numbers: Sequence[Term]) -> Source:
        return (self._implicit or SystemSource(self.system)).at(numbers)

    def _rows(self, n: int) -> list[fmpq_mpoly]:
        return (self._implicit or SystemSource(self.system))._rows(n)

    def starting(self, first: Terms) -> Source:
        return (self._implicit or SystemSource(self.system)).starting(first)

    def _proof(self, series: str | None = None, method: str = "auto") -> Proof:
        if self._is_long and self._implicit and method == "auto":
            with suppress(OutOfReach):
                return self._implicit._proof(series, method)
        try:
            return super()._proof(series, method)
        except IllFounded:
            if self._implicit is None:
                raise
            return self._implicit._proof(series, method)

    @cached_property
    def _counter(self) -> Source:
        if self._implicit:
            return self._implicit
        remark_on_ones(self.marks)
        return SystemSource(self.system)

    @cached_property
    def _implicit(self) -> Source | None:
        if not self._is_long:
            with suppress(IllFounded):
                Expansion(System(self.system))
                return None
        return formulas.FormulaSource(fixed_point.formula_of(self.system))

    @property
    def _has_powers_of_x(self) -> bool:
        """Whether it is in x alone, and has an unknown at another point, as in A(x^2)."""
        equations = self.system.equations
        return all(len(equation.variables) == 1 for equation in equations) and any(
            not lone(unknown) for equation in equations for unknown in unknowns_in(equation.right)
        )

    @cached_property
    def _is_long(self) -> bool:
        """Programs write hundreds of small equations in x alone. As a formula, most are definitions to put in."""
        return len(self.system.equations) > _LONG and all(
            len(equation.variables) == 1
            and all(
                u.derivatives == (0,) and u.arguments == (Name(*equation.variables),)
                for u in unknowns_in(equation.right)
            )
            for equation in self.system.equations
        )
