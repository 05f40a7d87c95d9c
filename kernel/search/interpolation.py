"""Rows of polynomials in marks, from their values at points modulo primes, each row known up to a factor.

Divide a row by one entry. A random sum of its entries is then a fraction p/q whose denominator serves them all. Cauchy
interpolation along each axis, and along one slanted line, gives the degrees of p and q. Linear algebra at further
points gives q, and then each entry.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice, product
from math import prod
from random import Random

from flint import nmod_mat, nmod_poly

from gf import progress
from gf.algebra.lifting import search_primes
from gf.algebra.primes import combine, primes_worth, reconstruct
from gf.errors import OutOfReach

Point = tuple[int, ...]
Table = dict[Point, int]  # A polynomial: the coefficient of each monomial.
Sample = Callable[[Point, int], list[list[int]] | None]
"""The rows at a point modulo a prime, or None where the point is a special one."""

MOST_POINTS = 3000
MOST_PRIMES = primes_worth(12)
_MOST_MISSES = 8


class SpecialPoint(OutOfReach):
    """The point at which the search started may be unlike the others."""


def interpolated(sample: Sample, start: Point) -> Iterator[list[list[Table]]]:
    """Candidates for the rows over the integers, from ever more primes. The point `start` must not be special."""
    known: list[list[int]] = []
    supports: list[tuple[list[Point], list[Point]]] = []
    modulus, latest = 1, None
    for prime in islice(search_primes(), MOST_PRIMES):
        values = _Values(sample, start, prime)
        supports = supports or values.supports()
        rows = [values.row(j, *support) for j, support in enumerate(supports)]
        known = [combine(old, modulus, new, prime) for old, new in zip(known, rows)] or rows
        modulus *= prime
        integers = [reconstruct(row, modulus) or [] for row in known]
        if all(integers):
            if integers == latest:
                return
            latest = integers
            yield [
                [dict(zip(support, row[i:])) for i in range(0, len(row), len(support))]
                for row, (support, _) in zip(integers, supports)
            ]


class _Values:
    """Modulo one prime. `found` has, for each point so far, the rows with their pivots made 1, and their sums."""

    def __init__(self, sample: Sample, start: Point, prime: int) -> None:
        self._sample, self._start, self._prime = sample, start, prime
        self._random, self._misses = Random(1), 0
        if (first := sample(start, prime)) is None:
            raise SpecialPoint("the solution at one number for the marks is lost modulo a prime")
        self._pivots = [next(i for i, entry in enumerate(row) if entry) for row in first]
        self._weights = [self._random.randrange(prime) for _ in max(first, key=len)]
        self.found: dict[Point, list[tuple[list[int], int]]] = {}
        self._keep(start, first)

    def supports(self) -> list[tuple[list[Point], list[Point]]]:
        """For each row, the monomials that p and q may have."""
        size = len(self._start)
        axes = [self._degrees(tuple(int(i == j) for i in range(size))) for j in range(size)]
        totals = self._degrees(tuple(range(1, 2 * size, 2))) if size > 1 else axes[0]

        def monomials(j: int, side: int) -> list[Point]:
            box = product(*(range(axis[j][side] + 1) for axis in axes))
            return list(islice((powers for powers in box if sum(powers) <= totals[j][side]), MOST_POINTS + 1))

        return [(monomials(j, 0), monomials(j, 1)) for j in range(len(totals))]

    def row(self, j: int, above: list[Point], below: list[Point]) -> list[int]:
        """The coefficients of one entry after another."""
        prime, missing = self._prime, len(above) + len(below) - len(self.found)
        if len(above) + len(below) > MOST_POINTS:
            raise _too_many()
        while True:
            for _ in range(missing):
                self._add(tuple(self._random.randrange(100, 10_000) for _ in self._start))
            tops, bottoms = ([_powers(point, side, prime) for point in self.found] for side in (above, below))
            rows, sums = zip(*(found[j] for found in self.found.values()))
            matrix = [[*top, *(-total * c for c in bottom)] for top, bottom, total in zip(tops, bottoms, sums)]
            basis, nullity = nmod_mat(matrix, prime).nullspace()
            if (missing := nullity - 1) < 0:
                raise SpecialPoint("the solutions at numbers for the marks fit no common formula")
            if not missing:
                break
        q = [int(basis[len(above) + i, 0]) for i in range(len(below))]
        scale = pow(next(filter(None, q)), -1, prime)
        factors = [scale * sum(a * b for a, b in zip(q, bottom)) % prime for bottom in bottoms]
        matrix = [[*top, *(factor * entry for entry in row)] for top, factor, row in zip(tops, factors, rows)]
        solved = nmod_mat(matrix, prime).rref()[0].transpose().tolist()
        return [int(c) for column in solved[len(above) :] for c in column[: len(above)]]

    def _degrees(self, direction: Point) -> list[tuple[int, int]]:
        """Those of p and q for each row, on a line. One point more than they need confirms them."""
        x, prime = nmod_poly([0, 1], self._prime), self._prime
        modulus, fits = x, [nmod_poly([total], prime) for _, total in self.found[self._start]]
        for step in (3 * i + 1 for i in count(1)):
            if self._add(point := tuple(a + step * b for a, b in zip(self._start, direction))):
                sums, unit = (total for _, total in self.found[point]), modulus * (1 / modulus(step))
                fits = [fit + unit * (total - fit(step)) for fit, total in zip(fits, sums)]
                modulus *= x - step
                if len(degrees := list(filter(None, (_cauchy(fit, modulus) for fit in fits)))) == len(fits):
                    return degrees
        raise AssertionError

    def _add(self, point: Point) -> bool:
        progress.report(f"solving at {len(self.found) + 1} values of the marks")
        rows = self._sample(point, self._prime)
        if rows is not None and all(row[pivot] for row, pivot in zip(rows, self._pivots)):
            self._keep(point, rows)
            return True
        self._misses += 1
        if self._misses > _MOST_MISSES + len(self.found):
            raise SpecialPoint("the solutions at numbers for the marks have no common shape")
        return False

    def _keep(self, point: Point, rows: list[list[int]]) -> None:
        if len(self.found) == MOST_POINTS:
            raise _too_many()
        self.found[point], prime = [], self._prime
        for row, pivot in zip(rows, self._pivots):
            scale = pow(row[pivot], -1, prime)
            row = [entry * scale % prime for entry in row]
            self.found[point].append((row, sum(a * b for a, b in zip(row, self._weights)) % prime))


def _cauchy(fit: nmod_poly, modulus: nmod_poly) -> tuple[int, int] | None:
    """The degrees of a fraction with these values, if one is to spare. Euclid's algorithm then skips a degree."""
    old, new = modulus, fit
    while new != 0 and old.degree() - new.degree() < 2:
        old, new = new, old % new
    return None if new == 0 else (new.degree(), modulus.degree() - old.degree())


def _powers(point: Point, monomials: Sequence[Point], prime: int) -> list[int]:
    return [prod(pow(a, e, prime) for a, e in zip(point, powers)) % prime for powers in monomials]


def _too_many() -> OutOfReach:
    return OutOfReach(f"the solution would have to be found at more than {MOST_POINTS:,} values of the marks")
