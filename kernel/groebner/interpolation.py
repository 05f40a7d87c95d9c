"""A polynomial in x and F over the integers, from its monic images at values of x modulo primes.

Each coefficient of the monic polynomial is a rational function of x. Interpolate them all, find their common
denominator from a random combination by Euclid's algorithm, and lift the numerators by Chinese remaindering. The
values of x are drawn from all residues of a word-sized prime, so an unlucky one is not to be expected.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice
from random import Random

from flint import fmpz_mpoly, fmpz_poly, nmod_poly

from gf import progress
from gf.algebra.polynomial import from_coefficients, primitive
from gf.algebra.primes import PRIME_BOUND, combine, primes_below, primes_worth, reconstruct
from gf.errors import OutOfReach

MOST_VALUES = 20_000  # modulo one prime: the values of x, times the coefficients of each image
MOST_PRIMES = primes_worth(40)

Image = Callable[[int, int], nmod_poly]  # from a value of x and a prime


def interpolate(image: Image) -> fmpz_mpoly:
    random, modulus, points = Random(1), 1, 1
    residues: list[int] = []
    shape: list[int] = []
    candidate: list[fmpz_poly] = []
    for count, prime in enumerate(islice(primes_below(PRIME_BOUND), MOST_PRIMES), 1):
        if candidate and _agrees(candidate, image, random.randrange(prime), prime):
            return primitive(from_coefficients(candidate))
        rows, points = _modulo(image, prime, points, random, f"eliminating modulo prime {count}")
        if shape != (lengths := [row.length() for row in rows]):  # the first prime, or one that divides a coefficient
            shape, modulus, residues = lengths, 1, [0] * sum(lengths)
        residues = combine(residues, modulus, [int(c) for row in rows for c in row.coeffs()], prime)
        modulus *= prime
        integers = iter(found := reconstruct(residues, modulus) or [])
        candidate = [fmpz_poly(list(islice(integers, length))) for length in shape] if found else []
    raise OutOfReach(f"the eliminant has coefficients too large for the limit of {MOST_PRIMES} primes")


def _agrees(candidate: list[fmpz_poly], image: Image, x: int, prime: int) -> bool:
    value = nmod_poly([nmod_poly(row, prime)(x) for row in candidate], prime)
    return bool(not value.is_zero() and value == image(x, prime) * value.leading_coefficient())


def _modulo(image: Image, prime: int, expected: int, random: Random, activity: str) -> tuple[list[nmod_poly], int]:
    """The coefficients of F^0, F^1, ..., the last of them monic, and the number of points that they need."""
    nodes, attempt = nmod_poly([1], prime), expected
    rows: list[nmod_poly] = []
    count = 0
    while count * len(rows) < MOST_VALUES:
        count += 1
        progress.report(activity, count, expected if count <= expected > 1 else None)
        while nodes(x := random.randrange(prime)) == 0:  # Among 2^31 residues, thousands of draws may repeat one.
            pass
        values = image(x, prime).coeffs()
        rows = rows or [nodes * 0] * len(values)
        if len(values) != len(rows):
            raise OutOfReach("the number of solutions of the polynomial system changes with x")
        basis = nodes * (1 / nodes(x))
        rows = [row + basis * (value - row(x)) for row, value in zip(rows, values, strict=True)]
        nodes *= nmod_poly([-x, 1], prime)
        if count >= attempt:
            attempt += 1 + count // 16
            if found := _denominator(sum(row * random.randrange(prime) for row in rows), nodes):
                return [row * found[0] % nodes for row in rows], found[1]
    raise OutOfReach(
        f"the eliminant, of degree {len(rows) - 1} in F, needs more than the limit of {MOST_VALUES:,} values"
    )


def _denominator(values: nmod_poly, nodes: nmod_poly) -> tuple[nmod_poly, int] | None:
    """The monic denominator of a fraction that has these values with a point to spare, and the points it takes."""
    a, b, s, t = nodes, values, nodes * 0, nodes**0
    while not b.is_zero():
        if a.degree() - b.degree() > 1:
            return t * (1 / t.leading_coefficient()), b.degree() + t.degree() + 2
        quotient, remainder = divmod(a, b)
        a, b, s, t = b, remainder, t, s - quotient * t
    return None
