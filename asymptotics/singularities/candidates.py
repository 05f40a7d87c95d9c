"""Where a root of P(x, F) can be singular: the roots of the leading coefficient and of the discriminant.

FLINT's own resultant in two variables takes minutes on the largest cases. Here it is interpolated modulo primes, from
as many points as its degree can need, and with as many primes as Hadamard's bound on the unit circle asks for.
"""

from __future__ import annotations

from itertools import accumulate
from math import isqrt, prod

from flint import ctx, fmpz_poly, nmod, nmod_poly

from asymptotics.local.numbers import AlgebraicNumber
from asymptotics.local.roots import isolated_roots
from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.operators import VARIABLE, integer_roots
from gf.algebra.polynomial import coefficients_in_f
from gf.algebra.primes import PRIME_BOUND, combine, primes_below
from gf.progress import report


def candidate_factors(series: AlgebraicSeries) -> list[fmpz_poly]:
    """The irreducible factors, other than x, of the leading coefficient and the discriminant."""
    columns = coefficients_in_f(series.polynomial)
    product = columns[1] if len(columns) == 2 else resultant(columns, [c * j for j, c in enumerate(columns)][1:])
    report("factoring the discriminant")
    return [factor for factor, _ in product.factor()[1] if factor[0] != 0]


def candidates(factors: list[fmpz_poly]) -> list[AlgebraicNumber]:
    """All roots, by the lower bounds of their moduli. Their balls may be wide, since most are never visited."""
    report("locating the singularities")
    found = [AlgebraicNumber(factor, root) for factor in factors for root in isolated_roots(factor, ctx.prec // 16)]
    return sorted(found, key=lambda number: number.ball.abs_lower())


def resultant(first: list[fmpz_poly], second: list[fmpz_poly]) -> fmpz_poly:
    """Of two polynomials in F, given by their coefficients. The last of each is not 0."""
    degree, square = 0, 1
    for columns, rows in ((first, len(second) - 1), (second, len(first) - 1)):
        degree += rows * max(c.degree() for c in columns)
        square *= int(sum(sum(map(abs, c.coeffs())) ** 2 for c in columns)) ** rows
    leading = first[-1] * second[-1]
    start = 0
    for root in integer_roots(leading):
        start = root + 1 if start <= root <= start + degree else start
    points = range(start, start + degree + 1)
    fibres = [(fmpz_poly([c(x) for c in first]), fmpz_poly([c(x) for c in second])) for x in points]
    leading_values = [int(leading(x)) for x in points]
    residues, modulus, bound = [0] * len(points), 1, 2 * isqrt(square) + 2
    primes = (prime for prime in primes_below(PRIME_BOUND) if all(value % prime for value in leading_values))
    while modulus <= bound:
        report("computing the discriminant", modulus.bit_length(), bound.bit_length())
        prime = next(primes)
        values = [nmod_poly(a, prime).resultant(nmod_poly(b, prime)) for a, b in fibres]
        image = _interpolated(values, prime).compose(nmod_poly(VARIABLE - start, prime))
        coefficients = [*map(int, image.coeffs()), *[0] * (len(points) - image.length())]
        residues, modulus = combine(residues, modulus, coefficients, prime), modulus * prime
    return fmpz_poly([value - modulus if 2 * value > modulus else value for value in residues])


def _interpolated(values: list[nmod], prime: int) -> nmod_poly:
    """The polynomial with these values at 0, 1, 2, ... Its forward differences are one product of series."""
    count = len(values)
    last = 1 / prod(range(1, count), start=nmod(1, prime))
    inverses = list(accumulate(range(count - 1, 0, -1), nmod.__mul__, initial=last))[::-1]  # Of the factorials.
    signed = nmod_poly([-c if k % 2 else c for k, c in enumerate(inverses)], prime)
    differences = nmod_poly([value * c for value, c in zip(values, inverses)], prime).mul_low(signed, count)
    total = nmod_poly([], prime)
    for k in reversed(range(count)):
        total = total.left_shift(1) - total * k + differences[k]
    return total
