"""An exact term by binary splitting: the matrices of the steps are multiplied in a balanced tree.

The product of all steps is larger than the term by a factor near log N, which the division by the leading coefficients
takes out again. So the steps go in stretches whose product is about as long as the terms, each divided out at once.
"""

from __future__ import annotations

from collections import deque
from functools import reduce

from flint import fmpq, fmpz, fmpz_mat, fmpz_poly

from gf.algebra.numbers import Term, from_fmpq
from gf.algebra.precursive import PRecursive
from gf.holonomic.far.steps import Matrix, Steps, at, degree_of, times
from gf.progress import report

_SHORTEST_STRETCH = 2**15  # Bits.
_LEAF_DEGREE = 64
_LOW_ORDER, _BITS_PER_ORDER = 3, 40_000  # At a higher order, single steps are cheaper until the terms are this long.


def exact_term(sequence: PRecursive, n: int) -> Term:
    """a(n), for an n past the first values, and a recurrence of order 1 or more.

    >>> from gf.algebra.operators import VARIABLE as n, Recurrence
    >>> exact_term(PRecursive(Recurrence((-4 * n - 2, n + 2)), (1,)), 30)
    3814986502092304
    """
    order, first = sequence.recurrence.order, deque[Term](maxlen=sequence.recurrence.order)
    for last, term in enumerate(sequence.endless()):
        first.append(term)
        if last == n:
            return term
        if last + 1 >= len(sequence.values) and (order <= _LOW_ORDER or bits_of(term) > _BITS_PER_ORDER * order):
            break
    steps, count = Steps.of(sequence.recurrence, last, first), n - last
    matrices, divisors = Products(steps.matrix), Products(steps.divisor)
    window, denominator, done = fmpz_mat(order, 1, steps.window), fmpz(steps.denominator), 0
    while done < count:
        report("multiplying the steps of the recurrence", done, count)
        size = max(_SHORTEST_STRETCH, denominator.bit_length(), *(entry.bit_length() for entry in window.entries()))
        step_bits = max(1, *(entry(done + size).bit_length() for entry in (*steps.matrix[-1], steps.divisor[0][0])))
        stop = min(done + max(2 * size // step_bits, 1), count)
        tops = (matrices.over(done, stop) * window).entries()[-1 if stop == count else 0 :]
        tops, denominator = _cancelled(tops, denominator * divisors.over(done, stop)[0, 0])
        window, done = fmpz_mat(len(tops), 1, tops), stop
    return from_fmpq(fmpq(window[0, 0], denominator))


def bits_of(term: Term) -> int:
    return term.numerator.bit_length() + term.denominator.bit_length()


class Products:
    """Of a matrix of polynomials at consecutive integers. The first few factors are multiplied once, as polynomials."""

    def __init__(self, matrix: Matrix) -> None:
        self.matrix = self.leaf = matrix
        self.width = 1
        while 2 * max(degree_of(self.leaf), self.width) <= _LEAF_DEGREE and len(matrix) <= 4 * _LOW_ORDER:
            self.leaf, self.width = times(at(self.leaf, fmpz_poly([self.width, 1])), self.leaf), 2 * self.width

    def over(self, start: int, stop: int) -> fmpz_mat:
        """M(stop - 1) ... M(start), for start < stop."""
        if stop - start in (1, self.width):
            return fmpz_mat(at(self.matrix if stop - start == 1 else self.leaf, start))
        unit = self.width if stop - start > self.width else 1
        middle = start + max((stop - start) // (2 * unit), 1) * unit
        return self.over(middle, stop) * self.over(start, middle)


def _cancelled(tops: list[fmpz], bottom: fmpz) -> tuple[list[fmpz], fmpz]:
    """Integer terms need no greatest common divisor."""
    quotients = [divmod(top, bottom) for top in tops]
    common = reduce(fmpz.gcd, (rest for _, rest in quotients), bottom)
    if common == abs(bottom):
        return [whole for whole, _ in quotients], fmpz(1)
    return [top // common for top in tops], bottom // common
