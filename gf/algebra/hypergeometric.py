"""Hypergeometric terms: a rational function of n, times a power c^n, factorials and binomial coefficients.

From some n on, such a term h obeys a recurrence of order 1, since h(n + 1)/h(n) is a rational function.
"""

from __future__ import annotations

from math import prod

from flint import fmpq, fmpz, fmpz_poly

from gf.algebra.numbers import Term, to_fmpq
from gf.algebra.operators import VARIABLE, integer_roots
from gf.record import record

Linear = tuple[int, int]  # (p, q) stands for p n + q.
ONE = fmpz_poly([1])


@record
class HypergeometricTerm:
    """numerator(n)/denominator(n) * base^n, times each factorial and each binomial coefficient to its exponent.

    The argument of a factorial grows with n. In binomial(u, v), u grows, and neither v nor u - v falls.
    """

    numerator: fmpz_poly
    denominator: fmpz_poly
    base: Term = 1
    factorials: tuple[tuple[Linear, int], ...] = ()
    binomials: tuple[tuple[tuple[Linear, Linear], int], ...] = ()

    def value(self, n: int) -> fmpq | None:
        """None where it has none. As usual, 1/m! is 0 for m < 0."""
        parts = [(self.numerator(n), 1), (self.denominator(n), -1), (to_fmpq(self.base), n)]
        for (p, q), exponent in self.factorials:
            parts.append((fmpz.fac_ui(p * n + q), exponent) if p * n + q >= 0 else (0, -exponent))
        parts += [(binomial(p * n + q, r * n + s), exponent) for ((p, q), (r, s)), exponent in self.binomials]
        if any(part is None or part == 0 and exponent < 0 for part, exponent in parts):
            return None
        return prod((fmpq(part) ** exponent for part, exponent in parts), start=fmpq(1))

    def regular_from(self) -> int:
        """An n >= 0 from which the term has a value, and `ratio` is right."""
        bounds = [-(q // p) for (p, q), _ in self._all_factorials() if p]
        return max([0, *bounds, *(root + 1 for root in integer_roots(self.denominator))])

    def ratio(self) -> tuple[fmpz_poly, fmpz_poly]:
        """The numerator and denominator of g(n + 1)/g(n), where g is the term without its rational function."""
        above, below = ONE * self.base.numerator, ONE * self.base.denominator
        for (p, q), exponent in self._all_factorials():
            step = prod((p * VARIABLE + q + j for j in range(1, p + 1)), start=ONE) ** abs(exponent)
            above, below = (above * step, below) if exponent > 0 else (above, below * step)
        common = above.gcd(below)
        return above // common, below // common

    def _all_factorials(self) -> list[tuple[Linear, int]]:
        found = list(self.factorials)
        for ((p, q), (r, s)), exponent in self.binomials:
            found += [((p, q), exponent), ((r, s), -exponent), ((p - r, q - s), -exponent)]
        return found


def binomial(top: int, bottom: int) -> fmpz | None:
    """None for bottom <= top < 0, where conventions differ."""
    if bottom < 0:
        return None if bottom <= top < 0 else fmpz(0)
    if top < 0:
        return (-1) ** (bottom % 2) * fmpz.bin_uiui(bottom - top - 1, bottom)
    return fmpz.bin_uiui(top, bottom)
