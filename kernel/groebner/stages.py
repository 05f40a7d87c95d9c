"""Cut a polynomial system into stages, each of which determines a few unknowns from those before.

The wanted solution is simple: as many equations as there are unknowns have an invertible Jacobian matrix there. Match
each of them with an unknown, and the strongly connected blocks put that matrix in block triangular form. Stages on
which F does not depend are dropped. The equations left over still serve to rule out other solutions.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mpoly

from gf.algebra.graphs import blocks
from gf.algebra.linear import SeriesEchelon
from gf.record import record
from kernel.groebner.branch import ModularSolution, TooFewTerms, unknowns_of
from kernel.groebner.system import WANTED


@record
class Stage:
    """In a linear stage, Gaussian elimination finds a pivot for `equations[k]` at `unknowns[k]`."""

    unknowns: list[int]
    equations: list[fmpq_mpoly]
    spare: list[fmpq_mpoly]
    is_linear: bool


def plan(equations: Sequence[fmpq_mpoly], branch: ModularSolution) -> list[Stage]:
    """Earlier equations are preferred to later ones."""
    variables, echelon, chosen = sorted(branch.values), SeriesEchelon(branch.length), []
    for k, equation in enumerate(equations):
        if len(echelon) < len(variables) and echelon.add(branch.gradient(equation, variables)) is not None:
            chosen.append(k)
    if len(chosen) < len(variables):
        raise TooFewTerms(f"{branch.length} terms do not show that the solution of the polynomial system is isolated")
    present = [unknowns_of(equation) for equation in equations]
    row_of = _matching({k: present[k] for k in chosen})
    needed = [WANTED]
    for i in needed:
        needed += sorted(present[row_of[i]].difference(needed))
    numbered = blocks({str(i): list(map(str, present[row_of[i]])) for i in sorted(needed)})
    stages: list[Stage] = []
    known: set[int] = set()
    for block in ([int(name) for name in names] for names in numbered):
        known.update(block)
        own = [equations[k] for k in sorted(row_of[i] for i in block)]
        spare = [
            e for k, e in enumerate(equations) if k not in chosen and present[k] <= known and present[k] & {*block}
        ]
        is_linear = all(degree_in(equation, block) == 1 for equation in own)
        stages.append(Stage(_pivots(own, block, branch) if is_linear else block, own, spare, is_linear))
    return stages


def degree_in(polynomial: fmpq_mpoly, variables: Sequence[int]) -> int:
    return max(int(sum(powers[i] for i in variables)) for powers in polynomial.monoms())


def _pivots(equations: Sequence[fmpq_mpoly], unknowns: Sequence[int], branch: ModularSolution) -> list[int]:
    echelon = SeriesEchelon(branch.length)
    columns = [i for equation in equations if (i := echelon.add(branch.gradient(equation, unknowns))) is not None]
    if len(columns) < len(unknowns):
        raise TooFewTerms(f"{branch.length} terms do not show that the linear equations determine the sections")
    return columns


def _matching(rows: dict[int, set[int]]) -> dict[int, int]:
    """A row for each unknown, by augmenting paths. There is one, since the determinant is not zero."""
    row_of: dict[int, int] = {}

    def place(row: int, seen: set[int]) -> bool:
        for i in sorted(rows[row], key=row_of.__contains__):
            if i not in seen:
                seen.add(i)
                if i not in row_of or place(row_of[i], seen):
                    row_of[i] = row
                    return True
        return False

    for row in rows:
        place(row, set())
    return row_of
