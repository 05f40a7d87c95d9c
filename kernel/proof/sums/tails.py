"""A recurrence that a formula for a(n) obeys for all large n, checked on its normal form for each remainder of n."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from flint import fmpq_mpoly

from gf.algebra.ratio import variables_of
from gf.problems.expression import Name
from gf.problems.term_formula import INDEX, TermFormula
from gf.progress import report
from gf.syntax.trees.cases import tail_of
from kernel.proof.chain import require
from kernel.proof.sums.nesting import OUTER, renamed
from kernel.proof.sums.normal import ByResidue, Normal, by_residue
from kernel.proof.sums.regions import K, Linear, Ray, Space
from kernel.proof.sums.summation import Pieces, Telescoper
from kernel.proof.sums.translation import normal


class Witness(Protocol):
    """Whoever gives the operators: a search, or a certificate. Nothing that it gives is trusted."""

    def telescoper(self, pieces: Pieces) -> Telescoper:
        """For each sum, in the order in which the translation needs them."""

    def annihilator(self, sequence: ByResidue, space: Space) -> tuple[fmpq_mpoly, ...]:
        """The coefficients of a(n), a(n + 1), ..."""


def obeyed(problems: Sequence[TermFormula], witness: Witness) -> tuple[tuple[fmpq_mpoly, ...], int]:
    """A recurrence of a formula, or of the difference of two, and an n from which it holds and each has a value."""
    space = Space(tuple(sorted({name for problem in problems for name in problem.parameters})), witness)
    require(len(problems) in (1, 2), "its links do not fit together")
    tails = list(map(tail_of, problems))
    trees = [[renamed(body, {INDEX: Name(OUTER)}) for body in tail.bodies] for tail in tails]

    def term(x: Linear, ray: Ray) -> Normal:
        total = Normal.of(space, 0)
        for bodies in reversed(trees):
            quotient, remainder = x.divided(len(bodies))
            total = normal(bodies[remainder], {OUTER: quotient}, ray) - total
        return total

    sequence = by_residue(space, term)
    coefficients = witness.annihilator(sequence, space)
    require(coefficients and coefficients[-1] and K not in variables_of(*coefficients), "the recurrence is no operator")

    def residual(x: Linear, ray: Ray) -> None:
        report("checking the recurrence on the normal form", x.c, x.a)
        weights = [(i, Normal.of(space, space.composed(c, x))) for i, c in enumerate(coefficients) if c]
        total = Normal.sum(space, (weight * sequence.at(x + i, ray) for i, weight in weights))
        require(not total.terms, "the formula does not obey the recurrence")

    return coefficients, max(by_residue(space, residual).start, sequence.start, *(tail.start for tail in tails))


def beyond_zeros(coefficient: fmpq_mpoly) -> int:
    """An n from which it is not 0, as a polynomial in the parameters."""
    ray = Ray(Space(tuple(coefficient.context().names()[2:]), None))
    ray.avoid(coefficient)
    return ray.start
