"""The terms of an algebraic series along one residue class, as an algebraic series again.

The class r modulo p has the series (1/p) sum(w^(-jr) F(w^j x)) with w a primitive p-th root of unity. Resultants give
its polynomial, of degree d^p. Where all terms from some index on lie in one class, the polynomial shows it directly.
"""

from __future__ import annotations

from math import gcd

from flint import fmpz_mpoly, fmpz_poly

from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.numbers import Term
from gf.algebra.polynomial import XF, coefficients_in_f, from_coefficients, ring
from gf.record import record

MOST_SECTION_DEGREE = 32


@record
class Spread:
    """The sequence whose term of index shift + stride * m is the m-th of the series, and 0 at other large indices."""

    series: AlgebraicSeries
    stride: int = 1
    shift: int = 0

    def inside(self, series: AlgebraicSeries, stride: int, shift: int) -> Spread:
        return Spread(series, self.stride * stride, self.shift + self.stride * shift)


def is_polynomial(series: AlgebraicSeries) -> bool:
    return series.degree == 1 and coefficients_in_f(series.polynomial)[1].degree() == 0


def compress(spread: Spread) -> Spread:
    """Drop the periodic zeros, looking past the first few terms."""
    series = spread.series
    terms = series.terms(int(series.polynomial.degrees()[0]) + len(series.branch) + 4)
    x, f = XF.gens()
    polynomial = series.polynomial
    for shift in [n for n, term in enumerate(terms) if term][:4]:
        tail = _divided(polynomial.compose(x, x**shift * f))
        stride = gcd(*(int(i) for i, _ in tail.monoms()))
        if stride > 1:
            known = series.terms(shift + len(series.branch) + stride)[shift:]
            if not any(term for n, term in enumerate(known) if n % stride):
                inner = AlgebraicSeries.from_terms(tail.deflate([stride, 1]), known[::stride])
                return spread.inside(inner, stride, shift)
        polynomial = _without_term(polynomial, terms[shift], shift)
    return spread


def section(spread: Spread, period: int, residue: int) -> Spread | None:
    """The terms of the series in one class, or None where their polynomial would be too large."""
    series = spread.series
    if series.degree**period > MOST_SECTION_DEGREE:
        return None
    build = _rational_section if series.degree == 1 else _algebraic_section
    polynomial = build(series.polynomial, period, residue)
    # Two distinct roots cannot agree beyond the degree of the discriminant.
    squarefree = XF.constant(1)
    for factor, _ in polynomial.factor_squarefree()[1]:
        squarefree *= factor
    x_degree, degree = squarefree.degrees()
    terms = series.terms(residue + period * int((2 * degree - 2) * x_degree + 1))[residue::period]
    return spread.inside(AlgebraicSeries.from_terms(squarefree, terms), period, residue)


def _divided(polynomial: fmpz_mpoly) -> fmpz_mpoly:
    return polynomial / XF.gen(0) ** min(i for i, _ in polynomial.monoms())


def _without_term(polynomial: fmpz_mpoly, term: Term, index: int) -> fmpz_mpoly:
    """The polynomial of F - term * x^index."""
    x, f = XF.gens()
    scale, degree = term.denominator, polynomial.degrees()[1]
    scaled = XF.from_dict({(i, j): c * scale ** int(degree - j) for (i, j), c in polynomial.terms()})
    return scaled.compose(x, scale * f + term.numerator * x**index)


def _rational_section(polynomial: fmpz_mpoly, period: int, residue: int) -> fmpz_mpoly:
    x, f = XF.gens()
    numerator, denominator = coefficients_in_f(polynomial)
    norm = from_coefficients([denominator]).resultant(x**period - f, "x")
    common = fmpz_poly([row[0] for row in coefficients_in_f(norm)])
    widened = numerator * (common.inflate(period) // denominator)
    return from_coefficients([fmpz_poly(widened.coeffs()[residue::period]), common])


def _algebraic_section(polynomial: fmpz_mpoly, period: int, residue: int) -> fmpz_mpoly:
    space = ring("w", "x", "F", "G")
    w, x, f, g = space.gens()
    cyclotomic = sum(c * w**i for i, c in enumerate(fmpz_poly.cyclotomic(period).coeffs()))
    total = polynomial.compose(x, f, ctx=space)
    for j in range(1, period):
        turned = polynomial.compose(w**j * x, w ** (j * residue % period) * g, ctx=space) % cyclotomic
        total = total.compose(w, x, f - g, g).resultant(turned, "G") % cyclotomic
    # The roots are permuted by the Galois group of w and by x -> w x, so up to a constant factor the polynomial is
    # rational, and a polynomial in x^period once the root is divided by x^residue.
    power = total.monoms()[0][0]
    rational = XF.from_dict({(i, j): c for (k, i, j, _), c in total.terms() if k == power})
    x, f = XF.gens()
    return _divided(rational.compose(x, period * x**residue * f)).deflate([period, 1])
