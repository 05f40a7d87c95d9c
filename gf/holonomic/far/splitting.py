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
from gf.holonomic.far.steps import Steps, at, degree_of, times
from gf.progress import report

_SHORTEST_STRETCH = 2**15  # Bits.
_LEAF_DEGREE, _LEAF_ORDER = 100, 12
_BLOCK = 512  # Steps.
_LONG_BITS = 20_000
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
    products, window, denominator, done = Products(steps), fmpz_mat(order, 1, steps.window), fmpz(steps.denominator), 0
    while done < count:
        report("multiplying the steps of the recurrence", done, count)
        size = max(_SHORTEST_STRETCH, denominator.bit_length(), *(entry.bit_length() for entry in window.entries()))
        stop = min(done + -(-size // (products.bits(done + size) * _BLOCK)) * _BLOCK, count)
        matrix, divisor = products.over(done, stop)
        tops = (matrix * window).entries()[-1 if stop == count else 0 :]
        tops, denominator = _cancelled(tops, denominator * divisor)
        window, done = fmpz_mat(len(tops), 1, tops), stop
    return from_fmpq(fmpq(window[0, 0], denominator))


def bits_of(term: Term) -> int:
    return term.numerator.bit_length() + term.denominator.bit_length()


class Products:
    """Of consecutive steps. The first few are multiplied once, as polynomials.

    The products of all blocks of one length tend to share a large factor, such as a power of the factorial of that
    length. It is learnt from the first blocks, and lowered wherever it fails to divide.
    """

    def __init__(self, steps: Steps) -> None:
        self._step = self._leaf = steps.matrix, steps.divisor
        self._width, self._shared = 1, fmpz(0)
        while 2 * max(self._width, *map(degree_of, self._leaf)) <= _LEAF_DEGREE and len(steps.matrix) <= _LEAF_ORDER:
            matrix, divisor = (times(at(part, fmpz_poly([self._width, 1])), part) for part in self._leaf)
            self._leaf, self._width = (matrix, divisor), 2 * self._width

    def bits(self, n: int) -> int:
        """About what the step at n adds to a product."""
        return max(1, *(entry(n).bit_length() for part in self._step for entry in part[-1]))

    def over(self, start: int, stop: int) -> tuple[fmpz_mat, fmpz]:
        """M(stop - 1) ... M(start) and q(stop - 1) ... q(start), over a common factor, for start < stop."""
        if stop - start in (1, self._width):
            matrix, divisor = self._step if stop - start == 1 else self._leaf
            return fmpz_mat(at(matrix, start)), divisor[0][0](start)
        middle = self.middle(start, stop)
        (late, below), (early, divisor) = self.over(middle, stop), self.over(start, middle)
        product, divisor = _times(late, early) if divisor.bit_length() > _LONG_BITS else late * early, below * divisor
        return self._lowered(product, divisor) if stop - start == _BLOCK else (product, divisor)

    def middle(self, start: int, stop: int) -> int:
        """After a whole number of blocks, or else of leaves."""
        unit = next(unit for unit in (_BLOCK, self._width, 1) if stop - start > unit)
        return start + max((stop - start) // (2 * unit), 1) * unit

    def _lowered(self, matrix: fmpz_mat, divisor: fmpz) -> tuple[fmpz_mat, fmpz]:
        entries = [divisor, *matrix.entries()]
        parts = [divmod(entry, self._shared or divisor) for entry in entries]
        if not self._shared or any(rest for _, rest in parts):
            self._shared = reduce(fmpz.gcd, (rest for _, rest in parts), self._shared or divisor)
            parts = [divmod(entry, self._shared) for entry in entries]
        divisor, *entries = (whole for whole, _ in parts)
        return fmpz_mat(matrix.nrows(), matrix.ncols(), entries), divisor


def _times(left: fmpz_mat, right: fmpz_mat) -> fmpz_mat:
    """At order 2, by the seven products of Strassen and Winograd."""
    if left.nrows() != 2:
        return left * right
    (a, b, c, d), (e, f, g, h) = left.entries(), right.entries()
    first, middle, upper = a * e, (c + d) * (f - e), (c + d - a) * (e + h - f)
    shared = first + upper
    lower = shared + (a - c) * (h - f)
    return fmpz_mat(
        2, 2, [first + b * g, shared + middle + (a + b - c - d) * h, lower + d * (f + g - e - h), lower + middle]
    )


def _cancelled(tops: list[fmpz], bottom: fmpz) -> tuple[list[fmpz], fmpz]:
    """Integer terms need no greatest common divisor."""
    quotients = [divmod(top, bottom) for top in tops]
    common = reduce(fmpz.gcd, (rest for _, rest in quotients), bottom)
    if common == abs(bottom):
        return [whole for whole, _ in quotients], fmpz(1)
    return [top // common for top in tops], bottom // common
