"""One coefficient of a rational series, in log N products of polynomials (Bostan and Mori).

P(x)/Q(x) = P(x)Q(-x) / Q(x)Q(-x), whose denominator is even. So the coefficient of x^N comes from the half of the
numerator that has the parity of N, and the index is halved.
"""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_mod_poly_ctx, fmpz_poly

from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.numbers import Term, from_fmpq, to_fmpq
from gf.algebra.operators import Recurrence
from gf.algebra.polynomial import coefficients_in_f
from gf.algebra.precursive import PRecursive
from gf.algebra.primes import GENERIC_BOUND, primes_below
from gf.algebra.series import from_terms, inverse, to_terms
from gf.holonomic.expand import residues
from gf.record import record

_ORDERS = (
    256,
    2000,
)  # Constant coefficients are sought at least up to the first of these orders, and at most the last.
_MARGIN = 16


@record
class RationalSeries:
    """In lowest terms. The denominator does not vanish at 0, and is 1 or -1 there if all terms are integers (Fatou)."""

    numerator: fmpz_poly
    denominator: fmpz_poly

    @classmethod
    def of(cls, numerator: fmpq_poly, denominator: fmpq_poly) -> RationalSeries:
        top, bottom = numerator.numer() * denominator.denom(), denominator.numer() * numerator.denom()
        common = top.gcd(bottom)
        return cls(top // common, bottom // common)

    def term(self, n: int) -> Term:
        """The coefficient of x^n.

        >>> RationalSeries(fmpz_poly([0, 1]), fmpz_poly([1, -1, -1])).term(100)
        354224848179261915075
        """
        return from_fmpq(fmpq(*self._quotient(n, None)))

    def residue(self, n: int, modulus: int) -> int | None:
        """None where the modulus has a factor in common with the denominator at 0."""
        if self.denominator[0].gcd(modulus) != 1:
            return None
        top, bottom = map(int, self._quotient(n, modulus))
        return top * pow(bottom, -1, modulus) % modulus

    def sizes(self) -> Iterator[tuple[int, int]]:
        """About the bits of the terms near a(m), for m = 2, 4, 8, ..., from x^m modulo the reversed denominator.

        They end where a size that is still short must grow like a power of m.
        """
        modulus, power = fmpq_poly(self.denominator.coeffs()[::-1]), fmpq_poly([0, 1])
        for doublings in range(1, 40):
            power = power * power % modulus
            yield 2**doublings, power.numer().height_bits() + power.denom().bit_length()

    def sequence(self) -> PRecursive:
        length = max(self.numerator.length(), self.denominator.length())
        first = fmpq_poly(self.numerator).mul_low(inverse(fmpq_poly(self.denominator), length), length)
        recurrence = Recurrence(tuple(fmpz_poly([c]) for c in reversed(self.denominator.coeffs())))
        return PRecursive(recurrence, tuple(to_terms(first, length)), length - recurrence.order)

    def _quotient(self, n: int, modulus: int | None) -> tuple[int, int]:
        def half(polynomial: fmpz_poly, parity: int) -> fmpz_poly:
            kept = polynomial.coeffs()[parity::2]
            return fmpz_poly([c % modulus for c in kept] if modulus else kept)

        top, bottom = self.numerator, self.denominator
        while n:
            mirror = fmpz_poly([-c if i % 2 else c for i, c in enumerate(bottom.coeffs())])
            length = min(n + 1, top.length() + 2 * bottom.length())
            top, bottom, n = half(top.mul_low(mirror, length), n % 2), half(bottom.mul_low(mirror, length), 0), n // 2
        return top[0], bottom[0]


def of_algebraic(series: AlgebraicSeries) -> RationalSeries | None:
    if series.degree != 1:
        return None
    constant, slope = map(fmpq_poly, coefficients_in_f(series.polynomial))
    return RationalSeries.of(-constant, slope)


def of_sequence(sequence: PRecursive) -> RationalSeries | None:
    """Its series, if that is found to be rational.

    Let b obey a recurrence of order k with constant coefficients. A recurrence of degree d takes it to a sequence that
    obeys one of order k (d + 1), and so is 0 if that many terms are. So b is the sequence if they agree for that long.

    >>> from gf.algebra.operators import VARIABLE as n, Recurrence
    >>> of_sequence(PRecursive(Recurrence((-n - 2, n + 1)), (1,))).denominator
    x^2 + (-2)*x + 1
    """
    recurrence, known = sequence.recurrence, len(sequence.values)
    if recurrence.degree == 0 or recurrence.order == 0:
        denominator = fmpq_poly([c.leading_coefficient() for c in reversed(recurrence.coefficients)])
        return RationalSeries.of(from_terms(sequence.values).mul_low(denominator, known), denominator)
    if (order := _likely_order(sequence)) is None:
        return None
    terms = sequence.terms(known + order * (recurrence.degree + 2) + recurrence.order)
    tail = [to_fmpq(term) for term in terms[known:]]
    hankel = fmpq_mat(order, order, [tail[i + j] for i in range(order) for j in range(order)])
    try:
        weights = hankel.solve(fmpq_mat(order, 1, tail[order : 2 * order])).entries()
    except ZeroDivisionError:
        return None
    denominator = fmpq_poly([1, *(-weight for weight in reversed(weights))])
    numerator = from_terms(terms).mul_low(denominator, len(terms))
    return RationalSeries.of(numerator, denominator) if numerator.length() <= known + order else None


def _likely_order(sequence: PRecursive) -> int | None:
    """Of a recurrence with constant coefficients for the terms after the first values, modulo a prime."""
    recurrence, known, prime = sequence.recurrence, len(sequence.values), next(primes_below(GENERIC_BOUND))
    most = min(max(recurrence.order * (recurrence.degree + 1), _ORDERS[0]), _ORDERS[1])
    tail = residues(sequence, known + 2 * most + _MARGIN, prime)[known:]
    if len(tail) <= 2 * most:
        return None
    order = max(int(fmpz_mod_poly_ctx(prime).minpoly(tail).degree()), 0)
    return order if order <= most else None
