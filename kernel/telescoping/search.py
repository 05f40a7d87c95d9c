"""The witness that finds what a proof by telescoping needs, and keeps it for the certificate."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from flint import fmpq, fmpq_mpoly

from gf.algebra.ratio import Ratio
from kernel.proof.sums.normal import ByResidue
from kernel.proof.sums.regions import Linear, Ray, Space
from kernel.proof.sums.summation import Pieces, Telescoper
from kernel.telescoping.elimination import first_dependence
from kernel.telescoping.zeilberger import telescoper

MOST_SHIFTS = 120  # The order of the recurrence of a whole formula.


class Search:
    """Once it has given the recurrence, `space` is that of the proof, and `period` the modulus that n needed."""

    space: Space
    period: int

    def __init__(self) -> None:
        self.telescopers: list[Telescoper] = []

    @property
    def method(self) -> str:
        """It completes the word 'proved'."""
        return "by creative telescoping" if self.telescopers else "from the closed form"

    def telescoper(self, pieces: Pieces) -> Telescoper:
        self.telescopers.append(telescoper(pieces))
        return self.telescopers[-1]

    def annihilator(self, sequence: ByResidue, space: Space) -> tuple[fmpq_mpoly, ...]:
        """The first dependence among a(n), a(n + 1), ..., on all residue classes at once."""
        self.space, self.period = space, len(sequence.values)
        return first_dependence(_shifts(sequence, space), space.k)


def _shifts(sequence: ByResidue, space: Space) -> Iterator[dict[Hashable, Ratio]]:
    modulus = len(sequence.values)
    rays = [Ray(space) for _ in range(modulus)]
    for i in range(MOST_SHIFTS + 1):
        vector: dict[Hashable, Ratio] = {}
        for r, ray in enumerate(rays):
            back = ((space.n - r) * fmpq(1, modulus), *space.ring.gens()[1:])
            for monomial, c in sequence.at(Linear(modulus, 0, r + i), ray).terms.items():
                vector[r, monomial] = Ratio(c.numerator.compose(*back), c.denominator.compose(*back))
        yield vector
