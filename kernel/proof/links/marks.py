"""From a rule or equations with marks, and at most one catalytic variable, to the series with its marks."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from flint import fmpz_mpoly

from gf import limits
from gf.algebra.marked import MarkedSeries, polynomial_ring
from gf.algebra.ratio import integral, rational_ring
from gf.expansion.solution import Expansion
from gf.expansion.system import needed_for_last
from gf.problems.rule import Rule
from gf.record import record
from kernel.proof.chain import expect
from kernel.proof.fields import damaged, field, polynomial_json, read_table
from kernel.proof.links.witness import read_witness, witness_json
from kernel.proof.marks import MarkedSolution, Places, doubtful_divisors, with_parameters
from kernel.proof.problem import Problem
from kernel.proof.several.fields import read_numbers
from kernel.proof.several.satisfied import Satisfied
from kernel.proof.witness import Witness


@record
class Marked:
    """The first terms of the witness are those where the marks are the `numbers`."""

    places: Places
    numbers: tuple[int, ...]
    witness: Witness
    version = 3

    def follow(self, subject: object) -> MarkedSeries:
        return self.series(self.solution(problem := expect(subject, Problem)), problem)

    def solution(self, problem: Problem) -> MarkedSolution:
        system = with_parameters(needed_for_last(problem.equations()), self.places)
        return MarkedSolution(Expansion(system), self.numbers, self.witness)

    def series(self, solution: MarkedSolution, problem: Problem) -> MarkedSeries:
        if doubtful_divisors(solution.expansion) and not is_vouched_for(problem):
            solution.require_polynomials()
        return solution.series(self.places[solution.expansion.system.wanted])

    def as_json(self) -> dict[str, Any]:
        return {
            "kind": "marks",
            "places": {name: list(row) for name, row in self.places.items()},
            "numbers": list(self.numbers),
            "polynomial": polynomial_json(self.witness.marked),
            "witness": witness_json(self.witness, polynomial_json),
        }


def is_vouched_for(problem: Problem) -> bool:
    """Whether the equations are known to have a solution whose coefficients are polynomials."""
    return isinstance(problem, Satisfied) or (isinstance(problem.source, Rule) and problem.series is None)


def read(data: Mapping[str, Any]) -> Marked:
    numbers = read_numbers(data.get("numbers"))
    if not 0 < len(numbers) < limits.PARAMETERS:
        raise damaged("'numbers' has the wrong length")
    ring = polynomial_ring(len(numbers))

    def polynomial(table: object) -> fmpz_mpoly:
        found = read_table(table, rational_ring(ring.names()), ring.nvars(), 5)
        if any(c.q != 1 for c in found.coeffs()):
            raise damaged("a polynomial has a coefficient that is not an integer")
        return integral(found, ring)

    witness = read_witness(field(data, "witness", Mapping), polynomial)
    places = {name: read_numbers(row) for name, row in field(data, "places", Mapping).items()}
    return Marked(places, tuple(numbers), replace(witness, marked=polynomial(data.get("polynomial"))))
