"""The witness that finds the reductions and the recurrence of a system, and keeps them for the certificate.

A system is triangular by blocks. The first dependence among the shifts of a vector, on its highest block alone, is an
operator that leaves a vector in the lower blocks. The product of these operators is the least that annihilates it.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import count

from flint import fmpz_poly

from gf.algebra.graphs import reachable
from gf.algebra.operators import VARIABLE, Recurrence, normalised
from gf.errors import OutOfReach
from gf.progress import report
from kernel.proof.residues.series import Series
from kernel.proof.residues.system import Reduction, Symbol, System, Vector, composition, total
from kernel.proof.residues.terms import Term
from kernel.residues.linear import Limited
from kernel.residues.reduction import reduction

MOST_ORDER, MOST_DEGREE = 120, 400


class Search:
    def __init__(self) -> None:
        self.reductions: list[Reduction] = []
        self.found = Recurrence((VARIABLE**0,))

    def reduction(self, sums: Sequence[Sequence[Term]], series: Series) -> Reduction:
        self.reductions.append(reduction(sums, series))
        return self.reductions[-1]

    def recurrence(self, system: System) -> Recurrence:
        needs = {symbol: rule.numerators.keys() for symbol, rule in system.rules.items()}
        reach = {symbol: reachable([symbol], needs) for symbol in needs}
        found, vector = self.found, system.first
        while vector.numerators:
            highest = max(vector.numerators, key=lambda symbol: len(reach[symbol]))
            factor = _first_dependence(
                system, vector, {symbol for symbol in reach[highest] if highest in reach[symbol]}
            )
            found, vector = composition(factor, found), system.applied(factor, vector)
            if found.order > MOST_ORDER:
                raise OutOfReach(f"the recurrence of the formula has an order above the limit of {MOST_ORDER}")
            simple = Recurrence(normalised(found.coefficients))
            vector = total(
                [Vector(vector.numerators, vector.denominator * (found.coefficients[-1] // simple.coefficients[-1]))]
            )
            if (found := simple).degree > MOST_DEGREE:
                raise OutOfReach(f"the recurrence of the formula has a degree above the limit of {MOST_DEGREE}")
        self.found = found
        return found


def _first_dependence(system: System, vector: Vector, block: Collection[Symbol]) -> Recurrence:
    echelon = Limited[Symbol | int]()
    for order in count():
        report(f"looking for a dependence among {order + 1} shifts of the sums")
        vector = total([Vector({s: c for s, c in vector.numerators.items() if s in block}, vector.denominator)])
        row = echelon.reduced(dict([*vector.numerators.items(), (order, vector.denominator)]))
        if not (symbols := [key for key in row if not isinstance(key, int)]):
            break
        echelon.add(row, min(symbols, key=lambda symbol: row[symbol].degree()))
        vector = system.following(vector)
    return Recurrence(tuple(row.get(i, fmpz_poly()) for i in range(order + 1)))
