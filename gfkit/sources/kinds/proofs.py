"""The order in which the methods of proof are tried on a rule or on equations. Each is loaded only if it is needed."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from gf.errors import InputError, OutOfReach
from gf.lazy import lazy

if TYPE_CHECKING:
    from gfkit.sources.base import Source
    from kernel import solver
    from kernel.proof.problem import Problem
    from kernel.recurrences import RecurrenceProof, orbits
    from kernel.solver import Proof
else:
    orbits = lazy("kernel.recurrences.orbits")
    solver = lazy("kernel.solver")


def proof_of(problem: Problem, method: str = "auto") -> Proof:
    """Of the minimal polynomial. Raises OutOfReach with the reason where there is none."""
    problem.equations()  # Where none are derived, no method applies.
    try:
        return solver.prove(problem, method)
    except OutOfReach as reason:
        if method != "auto":
            raise
        return orbits.polynomial_by_orbit_sum(problem, reason)


def proof_of_section(source: Source) -> Proof:
    """Of the sums of typed equations: as their series F(x,1), which may be algebraic where F(x,t) is not."""
    try:
        return source._proof(source.series_at([1] * len(source.marks)))
    except (OutOfReach, InputError) as reason:
        with suppress(OutOfReach):
            return source._proof().summed()
        raise reason


def orbit_recurrence(problem: Problem) -> RecurrenceProof | None:
    """An orbit sum is quick to find or to rule out, so it is tried before the polynomial."""
    if any(len(equation.variables) == 3 for equation in problem.equations().equations):
        with suppress(OutOfReach):
            return orbits.by_orbit_sum(problem)
    return None
