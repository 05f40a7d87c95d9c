"""From a rule whose equations are linear, with one catalytic variable, to its series, by the kernel method.

The link holds nothing: its check is the computation. docs/referees/paths.md has the argument.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from math import prod
from typing import Any

from gf import progress
from gf.algebra.algebraic import AlgebraicSeries, AmbiguousBranch
from gf.algebra.numbers import from_fmpq
from gf.algebra.polynomial import XF
from gf.errors import OutOfReach
from gf.problems.rule import Rule
from kernel.proof.chain import expect, require
from kernel.proof.conjugates.conditions import Conditions, conditions_of
from kernel.proof.conjugates.norm import norm
from kernel.proof.problem import Problem

LENGTHS = (8, 16, 32, 64, 128, 256)


@dataclass(frozen=True)
class Conjugates:
    version = 3

    def follow(self, subject: object) -> AlgebraicSeries:
        return self.solved(expect(subject, Problem))[0]

    def solved(self, problem: Problem) -> tuple[AlgebraicSeries, Conditions]:
        """Raises OutOfReach where the method does not apply."""
        # The series of a rule exist and satisfy its equations. Typed equations might have no solution.
        is_plain = isinstance(problem.source, Rule) and not problem.source.marks and problem.series is None
        require(is_plain, "it multiplies conjugates, but not for a rule without marks")
        expansion = problem.expansion(explicit=False)
        conditions = conditions_of(expansion)
        product = norm(conditions)
        progress.report("factoring the product")
        factors = [factor for factor, _ in product.factor()[1] if factor.degrees()[1]]
        polynomial, atom = prod(factors, start=XF.constant(1)), expansion.system.plain(expansion.system.wanted)
        for length in LENGTHS:
            with suppress(AmbiguousBranch):
                terms = [from_fmpq(expansion.coefficient(atom, n).leading_coefficient()) for n in range(length)]
                return AlgebraicSeries.from_terms(polynomial, terms), conditions
        raise OutOfReach(f"two roots of the polynomial share {LENGTHS[-1]} terms")

    def as_json(self) -> dict[str, Any]:
        return {"kind": "conjugates"}


def read(data: Mapping[str, Any]) -> Conjugates:
    return Conjugates()
