"""Linear algebra over Q(t) on polynomials in t and further variables, each of which is a column."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeVar

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz_poly, nmod_mat

from gf.algebra.linear import Echelon
from gf.algebra.ratio import multivariate, rational_ring
from gf.errors import OutOfReach
from gf.progress import report
from kernel.proof.residues.system import common_multiple, integral
from kernel.proof.residues.terms import RING, T, place

PRIME = 1_073_741_789
POINT = 715_827_883
MOST_WORK = 100_000_000

Key = TypeVar("Key")


class Limited(Echelon[Key]):
    """It counts its work: the bits of each new row, times the rows before it."""

    work = 0

    def add(self, row: Mapping[Key, fmpz_poly], pivot: Key) -> None:
        self.work += sum(c.length() * c.height_bits() for c in row.values()) * len(self._rows)
        if self.work > MOST_WORK:
            raise OutOfReach("the recurrence of the formula is too large to derive")
        super().add(row, pivot)


class Columns:
    """Each is known by the number that `add` gives."""

    def __init__(self, functions: Sequence[int], places: Sequence[int]) -> None:
        self._ring = rational_ring(RING.names()[i] for i in (*functions, *places, place(T)))
        self._columns: list[fmpq_mpoly] = []
        self._images: list[list[tuple[int, fmpq]]] = []
        self._rows: dict[tuple[int, ...], int] = {}

    def add(self, value: fmpq_mpoly) -> int:
        self._columns.append(column := value.project_to_context(self._ring))
        rows = self._rows
        self._images.append(
            [(rows.setdefault(powers, len(rows)), c) for powers, c in column.subs({"t": POINT}).terms()]
        )
        return len(self._columns) - 1

    def _matrix(self, columns: Sequence[int]) -> nmod_mat:
        matrix = nmod_mat(max(len(self._rows), 1), len(columns), PRIME)
        for j, column in enumerate(columns):
            for i, c in self._images[column]:
                matrix[i, j] = c
        return matrix

    def dependences(self, spanning: Sequence[int], goals: Sequence[int]) -> Callable[[int], list[int] | None]:
        """For a goal, the earliest of the spanning columns that it is a combination of, if it is one."""
        reduced, rank = self._matrix([*spanning, *goals]).rref()
        pivots = _pivots(reduced, rank)
        positions = {goal: j for j, goal in enumerate(goals, len(spanning))}

        def needs(goal: int) -> list[int] | None:
            found = [pivot for i, pivot in enumerate(pivots) if reduced[i, positions[goal]]]
            return None if found and found[-1] >= len(spanning) else [spanning[pivot] for pivot in found]

        return needs

    def solved(self, basis: Sequence[int], goals: Sequence[int]) -> list[list[fmpq_mpoly]]:
        """For each goal, polynomials s, c1, c2, ... in t such that s times it is the combination c of the basis."""
        echelon, rows = Limited[int](), []
        for number, equation in enumerate(self._equations(basis, goals)):
            report("solving for the relations", number, len(basis))
            row = echelon.reduced(equation)
            rows.append((min((row[j].degree(), -j, j) for j in row if j < len(basis))[-1], row))
            echelon.add(row, rows[-1][0])
        echelon, solved = Limited[int](), dict[int, dict[int, fmpz_poly]]()
        for pivot, row in reversed(rows):
            report("solving for the relations", len(solved), len(basis))
            solved[pivot] = echelon.reduced(row)
            echelon.add(solved[pivot], pivot)
        found = []
        for goal in range(len(basis), len(basis) + len(goals)):
            pairs = [(row.get(goal, fmpz_poly()), row[pivot]) for pivot, row in sorted(solved.items())]
            scale = common_multiple(below // above.gcd(below) for above, below in pairs)
            found.append([multivariate(c, RING, place(T)) for c in (scale, *(a * scale // b for a, b in pairs))])
        return found

    def _equations(self, basis: Sequence[int], goals: Sequence[int]) -> Iterator[dict[int, fmpz_poly]]:
        """As many independent rows as the basis has columns. Those of high monomials, the sparsest, are first."""
        order, matrix = sorted(self._rows, key=lambda powers: -sum(powers)), self._matrix(basis).transpose().tolist()
        ordered = nmod_mat([[column[self._rows[powers]] for powers in order] for column in matrix] or [[0]], PRIME)
        rows: dict[tuple[int, ...], dict[int, dict[int, fmpq]]] = {order[i][:-1]: {} for i in _pivots(*ordered.rref())}
        for j, column in enumerate((*basis, *goals)):
            for powers, c in self._columns[column].terms():
                if (row := rows.get(powers[:-1])) is not None:
                    row.setdefault(j, {})[int(powers[-1])] = c
        for row in rows.values():
            entries = [fmpq_poly([entry.get(e, 0) for e in range(max(entry) + 1)]) for entry in row.values()]
            yield dict(zip(row, integral(entries)))


def _pivots(reduced: nmod_mat, rank: int) -> list[int]:
    columns: list[int] = []
    for i in range(rank):
        columns.append(next(j for j in range(columns[-1] + 1 if i else 0, reduced.ncols()) if reduced[i, j]))
    return columns
