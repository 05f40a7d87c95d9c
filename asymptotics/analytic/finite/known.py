"""A series that enters a circuit as known: by its first terms, and by a bound on a disc, which bounds the others.

If |f| <= M on |z| <= R, then |f_n| <= M/R^n (Cauchy). With q = |z|/R < 1, the terms from the N-th on add at most
M binomial(N, j) q^(N-j) / (R^j (1 - q)^(j+1)) to the j-th Taylor coefficient at z.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import comb, prod

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq, fmpq_poly


class TooWide(Exception):
    """A disc is too large for a bound to hold on it. Its argument, if any, is the node or the block that failed."""


class Outside(TooWide):
    """A known series is asked for its value where its terms and its bound say too little."""


def disc(radius: arb) -> acb:
    """A ball that holds every number of at most this modulus."""
    side = arb(0, radius.upper())
    return acb(side, side)


class Known:
    """The series that starts with `terms`, and whose modulus is at most `bound` where |z| <= radius.

    >>> geometric = Known([fmpq(1)] * 20, arb(0.5), arb(2))
    >>> geometric.taylor(1, acb(0.125)).contains(acb(64) / 49)
    True
    """

    def __init__(self, terms: Sequence[fmpq], radius: arb, bound: arb) -> None:
        self.terms, self.radius, self.bound = terms, radius, bound
        self._derivatives = [fmpq_poly(list(terms))]
        self._balls: dict[tuple[int, int], tuple[acb_poly, arb_poly]] = {}

    def taylor(self, j: int, z: acb) -> acb:
        """f^(j)(z)/j!."""
        size, middle = abs(z).upper(), z.mid()
        if not (size < self.radius and self._rest(0, size) < 1e-6):
            raise Outside
        error = self._rest(j, size) + (j + 1) * self._polynomials(j + 1)[1](size) * z.rad()
        return self._polynomials(j)[0](middle) + disc(error)

    def largest(self, j: int, size: arb) -> arb:
        """A bound on |f^(j)(z)/j!| where |z| <= size."""
        return (self._polynomials(j)[1](size) + self._rest(j, size)).upper()

    def _rest(self, j: int, size: arb) -> arb:
        ratio, count = size / self.radius, len(self.terms)
        if not ratio < 1 or j >= count:
            raise TooWide
        return self.bound * comb(count, j) * ratio ** (count - j) / (self.radius**j * (1 - ratio) ** (j + 1))

    def _polynomials(self, j: int) -> tuple[acb_poly, arb_poly]:
        """The j-th derivative over j!, and the same with the moduli of its coefficients."""
        if (key := (j, ctx.prec)) not in self._balls:
            while len(self._derivatives) <= j:
                self._derivatives.append(self._derivatives[-1].derivative() / len(self._derivatives))
            coefficients = self._derivatives[j].coeffs()
            self._balls[key] = acb_poly(coefficients), arb_poly([abs(c) for c in coefficients])
        return self._balls[key]


def hypergeometric(upper: Sequence[fmpq], lower: Sequence[fmpq], bits: int) -> Known | None:
    """An entire one, with so many bits where |z| <= 32. From the last term on, each is at most half the one before.

    >>> hypergeometric([], [], 50).taylor(0, acb(1)).overlaps(acb(1).exp())
    True
    """
    radius, count = 64, bits + 160
    if len(upper) > len(lower) or any(abs(b) >= count or b.q == 1 and b <= 0 for b in lower):
        return None
    if 2 * radius * prod(count + abs(a) for a in upper) > prod((count - abs(b) for b in lower), start=count):
        return None
    terms = [fmpq(1)]
    for n in range(count):
        terms.append(terms[-1] * prod(a + n for a in upper) / prod((b + n for b in lower), start=n + 1))
    return Known(terms, arb(radius), (2 * arb_poly([abs(term) for term in terms])(radius)).upper())
