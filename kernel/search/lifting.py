"""Many terms, modulo a prime, of the sections, the small factors and the residues of the core.

The congruences are polynomial equations in these finitely many series, so Newton's iteration doubles the number of
terms at each step. The Jacobian is singular at x = 0: a step loses as many terms as its worst pivot has zeros.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from flint import fmpq_poly, nmod_poly

from gf.algebra import series as power_series
from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.linear import solve_series
from gf.errors import OutOfReach
from gf.expansion.solution import Expansion
from kernel.proof import truncation
from kernel.proof.congruences import VISIBLE_TERMS, Assignment, Congruences, Remainders
from kernel.proof.symbols import Section
from kernel.proof.truncation import Truncation, order
from kernel.search.fitting import Parametriser

T = TypeVar("T")

MOST_SEED_TERMS = 1024
_SHORT = 256  # terms, up to which a step costs the same however few it gains, and so gains all that it can
LOCAL_DEGREE = 5  # of the core's modulus, from which on residues are given part by part


class Seeds:
    """Exact first terms of the unknown series, in one list: the sections, the small factors, then the residues."""

    def __init__(self, congruences: Congruences, expansion: Expansion) -> None:
        self.congruences, self._expansion, self.numbers = congruences, expansion, expansion.numbers
        self.sections = [section for section in congruences.sections if section.euler == 0]
        self.length = 8
        self.extend()

    def extend(self) -> None:
        """Double the number of terms."""
        self.length *= 2
        congruences, length, extra = self.congruences, self.length, 0
        while True:
            if length + extra > MOST_SEED_TERMS:
                raise OutOfReach(f"{MOST_SEED_TERMS} terms do not separate the solution from its neighbours")
            first = Truncation(congruences.reduction, self._expansion, length + extra)
            factors = {label: first.of(factor) for label, factor in congruences.factors.items()}
            if (lost := max(map(order, factors.values()), default=0)) <= extra:
                break
            extra = lost
        small = {label: truncation.small_factor(series)[:length] for label, series in factors.items()}
        modulus = truncation.product([small[label] for label in congruences.core_modulus.elements()], length)
        self.factor_degrees = {label: small[label][0].degree() for label in congruences.moving_factors()}
        self.residue_degree = modulus[0].degree()
        moving, *fixed = congruences.parts()
        first_terms = truncation.product([small[label] for label in moving.elements()], VISIBLE_TERMS)
        coprime = all(any(c % small[label][0] for c in first_terms) for part in fixed for label in part)
        self.is_local = coprime and 0 < first_terms[0].degree() < self.residue_degree >= LOCAL_DEGREE
        parts = [(first.of_variable(congruences.sections[section])[:length], 1) for section in self.sections]
        parts += [(small[label], degree) for label, degree in self.factor_degrees.items()]
        parts += [
            (truncation.remainder(first.of_variable(i), modulus), self.residue_degree)
            for i in congruences.reduction.relations
        ]
        self.values = [value for series, count in parts for value in truncation.coefficients_in_y(series, count)]

    def are_cheap(self) -> bool:
        """Whether expanding further costs less than Newton's iteration, whose steps are cubic in the unknowns."""
        limit = min(len(self.values) ** 2, MOST_SEED_TERMS // 2)
        return not self.congruences.reduction.relations and self.length < limit

    def parametriser(self) -> Parametriser:
        """For these series. A small factor tends to have the simplest polynomial."""
        residues = self.residue_degree * len(self.congruences.reduction.relations)
        return Parametriser(len(self.values) - self.is_local * residues, len(self.sections))

    def arrange(self, values: Sequence[T]) -> Assignment[T]:
        rest = iter(values)
        return Assignment(
            {self.congruences.sections[section]: next(rest) for section in self.sections},
            {label: [next(rest) for _ in range(degree)] for label, degree in self.factor_degrees.items()},
            {i: [next(rest) for _ in range(self.residue_degree)] for i in self.congruences.reduction.relations},
        )


class ModularSeries:
    def __init__(self, prime: int) -> None:
        self.prime, self.length, self._zero = prime, 1, nmod_poly([], prime)

    def constant(self, polynomial: fmpq_poly) -> nmod_poly:
        return power_series.modulo(polynomial, self.prime)

    def dot(self, pairs: Sequence[tuple[nmod_poly, nmod_poly]]) -> nmod_poly:
        total, length = self._zero, self.length
        for a, b in pairs:
            if a and b:
                product = a.mul_low(b, length)
                total = total + product if total else product
        return total


class Lifting:
    """The series of `seeds` modulo one prime. Those in `known` are expanded on their own."""

    def __init__(self, seeds: Seeds, known: Mapping[Section, AlgebraicSeries], prime: int) -> None:
        self._seeds, self._scalars = seeds, ModularSeries(prime)
        self._evaluator = Remainders(seeds.congruences, self._scalars)
        self._known = {j: known[section] for j, section in enumerate(seeds.sections) if section in known}
        self._marks = {i: nmod_poly([number], prime) for i, number in seeds.numbers.items()}
        self._free = [j for j in range(len(seeds.values)) if j not in self._known]
        self._restart()

    def terms(self, length: int) -> list[nmod_poly]:
        while self._length < length:
            if self._seeds.length > self._length:
                self._restart()
            elif self._seeds.are_cheap() or not self._step(max(length, _SHORT)):
                self._seeds.extend()
        return [value.truncate(length) for value in self._values]

    def local_terms(self, length: int) -> list[nmod_poly]:
        """The same, with each residue taken modulo each part of the modulus in turn."""
        values = self.terms(length)
        self._scalars.length, point = length, self._seeds.arrange(values)
        residues = [
            c
            for residue in point.residues.values()
            for part in self._seeds.congruences.parts()
            for c in self._evaluator.reduced(residue, part, point)
        ]
        return values[: len(values) - len(residues)] + residues

    def _restart(self) -> None:
        self._values = [self._scalars.constant(value) for value in self._seeds.values]
        self._length = self._lost = self._seeds.length
        self._rows: list[tuple[int, int]] | None = None

    def _step(self, target: int) -> bool:
        n = self._length
        precision = min(n, target - n + self._lost)
        for j, series in self._known.items():
            self._values[j] = series.modular(n + precision, self._scalars.prime)
        residual = self._remainders(self._values, n + precision)
        columns = []
        for j in self._free:
            moved = list(self._values)
            moved[j] += nmod_poly([1], self._scalars.prime).left_shift(precision)
            columns.append(self._remainders(moved, 2 * precision))
        matrix = {
            row: [(column[row] - value.truncate(2 * precision)).right_shift(precision) for column in columns]
            + [value.right_shift(n)]
            for row, value in residual.items()
        }
        solved = solve_series(matrix, len(self._free), precision)
        if solved is None or 4 * solved[2] > 3 * n:
            return False
        corrections, self._rows, self._lost = solved
        self._length = n + precision - self._lost
        for j, correction in zip(self._free, corrections, strict=True):
            self._values[j] = (self._values[j] - correction.left_shift(n)).truncate(self._length)
        return True

    def _remainders(self, values: Sequence[nmod_poly], length: int) -> dict[tuple[int, int], nmod_poly]:
        """By condition and power of y. After the first step, only those that served as pivots."""
        self._scalars.length = length
        point, congruences = self._seeds.arrange(values), self._seeds.congruences
        sections = {**point.sections, **self._marks}
        for section, i in congruences.sections.items():
            if section.euler:
                sections[i] = sections[congruences.sections[replace(section, euler=0)]]
                for _ in range(section.euler):
                    sections[i] = sections[i].derivative().left_shift(1)
        point = Assignment(sections, point.small_factors, point.residues)
        indices = range(len(congruences.conditions)) if self._rows is None else {index for index, _ in self._rows}
        found = {(index, k): c for index in indices for k, c in enumerate(self._evaluator.remainder(index, point))}
        return found if self._rows is None else {row: found[row] for row in self._rows}
