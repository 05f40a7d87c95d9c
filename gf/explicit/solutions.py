"""The hypergeometric solutions of a recurrence, after Petkovšek and van Hoeij, and the recurrence of its sections.

The ratio of a solution is Z times powers of polynomials, up to a rational function R(n + 1)/R(n). Z and the degree of
the ratio come from the Newton polygon. Each polynomial is a shift of a factor of the first or the last coefficient.
Fuchs's relation ties their roots to an exponent at infinity, and few choices pass it. R is found as Abramov does.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import count, islice, product
from math import comb, prod

from flint import fmpq, fmpq_poly, fmpz_mat, fmpz_poly

from gf.algebra.hypergeometric import ONE
from gf.algebra.numbers import from_fmpq
from gf.algebra.operators import VARIABLE, Recurrence, integer_roots, normalised
from gf.algebra.ratio import Ratio, multivariate, rational_ring
from gf.holonomic.dependence import first_dependence
from gf.record import record

MOST_CHOICES, MOST_DEGREE = 20_000, 150

Operator = Sequence[fmpz_poly]


@record
class Family:
    """The solutions P(n) h(n), where h(n + 1)/h(n) = above/below and P is a combination of the polynomials."""

    above: fmpz_poly
    below: fmpz_poly
    polynomials: tuple[fmpz_poly, ...]

    def ratio(self, polynomial: fmpz_poly) -> tuple[fmpz_poly, fmpz_poly]:
        top, bottom = self.above * polynomial(VARIABLE + 1), self.below * polynomial
        return top // (common := top.gcd(bottom)), bottom // common

    def values(self, first: int, length: int) -> list[fmpq]:
        """Of h, which is taken to be 1 at the first."""
        found = [fmpq(1)]
        for n in range(first, first + length - 1):
            found.append(found[-1] * self.above(n) / self.below(n))
        return found


def beyond_roots(*polynomials: fmpz_poly) -> int:
    return max([0, *(root + 1 for polynomial in polynomials for root in integer_roots(polynomial))])


def edges(operator: Operator) -> Iterator[tuple[Fraction, fmpz_poly]]:
    """Each slope s with its polynomial: the ratios of solutions are near Z n^s, for its roots Z."""
    points, left = [(i, c.degree()) for i, c in enumerate(operator) if c], 0
    while later := [(i, degree) for i, degree in points if i > left]:
        height = operator[left].degree()
        slope = min(Fraction(height - degree, i - left) for i, degree in later)
        on_edge = [i for i, degree in points if i >= left and height - degree == slope * (i - left)]
        leading = [operator[i].leading_coefficient() if i in on_edge else 0 for i in range(left, on_edge[-1] + 1)]
        yield slope, fmpz_poly(leading)
        left = on_edge[-1]


def twisted(operator: Operator, above: fmpz_poly, below: fmpz_poly) -> tuple[fmpz_poly, ...]:
    """For a(n)/h(n), where h has the ratio above/below."""
    tops, bottoms = ([side(VARIABLE + j) for j in range(len(operator) - 1)] for side in (above, below))
    return normalised([c * prod(tops[:i]) * prod(bottoms[i:]) for i, c in enumerate(operator)])


def families(operator: Operator) -> list[Family]:
    """All the hypergeometric solutions over Q, unless the operator is beyond the limits."""
    classes, found = _classes(operator), []
    for slope, polynomial in edges(operator):
        for root, _ in fmpq_poly(polynomial).roots() if slope.denominator == 1 else ():
            top, bottom = ONE * root.p, ONE * root.q
            plain = twisted(operator, top.left_shift(max(int(slope), 0)), bottom.left_shift(max(-int(slope), 0)))
            exponents = {from_fmpq(exponent) % 1 for exponent, _ in fmpq_poly(_indicial(plain)).roots()}
            for choice in islice(product(*(choices for _, _, choices in classes)), MOST_CHOICES * bool(exponents)):
                if sum(e * factor.degree() for e, (factor, _, _) in zip(choice, classes)) != slope:
                    continue
                if sum(e * trace for e, (_, trace, _) in zip(choice, classes)) % 1 not in exponents:
                    continue
                above, below = (
                    prod(
                        (factor ** (e * sign) for e, (factor, _, _) in zip(choice, classes) if e * sign > 0), start=ONE
                    )
                    for sign in (1, -1)
                )
                scales = below.leading_coefficient(), above.leading_coefficient()
                found += _rational_multiples(operator, above * top * scales[0], below * bottom * scales[1])
    return found


def _centred(factor: fmpz_poly) -> tuple[tuple[int, ...], int]:
    """The one shift of it whose roots have their mean in [-1, 0), and the h for which it is that at n + h."""
    shift = int((fmpq(factor[factor.degree() - 1], factor.leading_coefficient()) / factor.degree()).ceil()) - 1
    return tuple(map(int, factor(VARIABLE - shift).coeffs())), shift


def _classes(operator: Operator) -> list[tuple[fmpz_poly, Fraction, range]]:
    """Each factor up to shifts, with the negated sum of its roots, and the exponents that it may have."""
    counts: dict[tuple[int, ...], list[int]] = {}
    for side, coefficient in enumerate((operator[0], operator[-1])):
        for factor, exponent in coefficient.factor()[1]:
            counts.setdefault(_centred(factor)[0], [0, 0])[side] += exponent
    return [
        (fmpz_poly(list(key)), Fraction(key[-2], key[-1]), range(-below, above + 1))
        for key, (above, below) in counts.items()
        if len(key) < 4 or above != below  # The others are nearly always apparent singularities.
    ]


def _indicial(operator: Operator) -> fmpz_poly:
    """Its roots are the d for which a solution can grow like n^d."""
    differences = [sum(c * comb(i, j) for i, c in enumerate(operator)) for j in range(len(operator))]
    height = max(c.degree() - j for j, c in enumerate(differences) if c)
    leading = ((j, c.leading_coefficient()) for j, c in enumerate(differences) if c and c.degree() - j == height)
    return sum((c * prod((VARIABLE - i for i in range(j)), start=ONE) for j, c in leading), fmpz_poly())


def _rational_multiples(operator: Operator, above: fmpz_poly, below: fmpz_poly) -> list[Family]:
    if (denominator := _denominator(operator, above, below)) is None:
        return []
    above, below = above * denominator, below * denominator(VARIABLE + 1)
    above, below = above // (common := above.gcd(below)), below // common
    operator = twisted(operator, above, below)
    if not 0 <= (degree := max(integer_roots(_indicial(operator)), default=-1)) <= MOST_DEGREE:
        return []
    images = [sum((c * (VARIABLE + i) ** j for i, c in enumerate(operator)), 0 * ONE) for j in range(degree + 1)]
    height = max(image.length() for image in images) + 1
    kernel, nullity = fmpz_mat([[image[row] for image in images] for row in range(height)]).nullspace()
    columns = [fmpz_poly([kernel[j, column] for j in range(degree + 1)]) for column in range(nullity)]
    return [Family(above, below, tuple(c // c.content() for c in columns))] * bool(columns)


def _shifted_factors(polynomial: fmpz_poly, shifts: Sequence[int]) -> list[tuple[tuple[int, ...], int]]:
    """As `_centred` gives them, for the polynomial at n + each shift."""
    return [(key, h + shift) for key, h in _centred_factors(tuple(map(int, polynomial.coeffs()))) for shift in shifts]


@lru_cache(maxsize=16)  # The two ends of a large recurrence are slow to factor, and each choice needs them.
def _centred_factors(coefficients: tuple[int, ...]) -> list[tuple[tuple[int, ...], int]]:
    return [_centred(factor) for factor, _ in fmpz_poly(list(coefficients)).factor()[1]]


def _denominator(operator: Operator, above: fmpz_poly, below: fmpz_poly) -> fmpz_poly | None:
    """A multiple of that of each rational solution of the twisted operator. None if it is too large."""
    order, ends = len(operator) - 1, twisted(operator, above, below)
    last, first, found = ends[-1](VARIABLE - order), ends[0], ONE
    highs = _shifted_factors(operator[-1], [-order]) + _shifted_factors(above, range(-order, 0))
    lows = _shifted_factors(operator[0], [0]) + _shifted_factors(below, range(order))
    for gap in sorted({high - low for key, high in highs for other, low in lows if key == other}, reverse=True):
        if gap >= 0 and (common := last.gcd(first(VARIABLE + gap))).degree() > 0:
            if found.degree() + (gap + 1) * common.degree() > MOST_DEGREE:
                return None
            last, first = last // common, first // common(VARIABLE - gap)
            found *= prod(common(VARIABLE - i) for i in range(gap + 1))
    return found


def in_steps(recurrence: Recurrence, step: int) -> list[fmpz_poly]:
    """The coefficients of a(n), a(n + step), ... in a recurrence for all its solutions."""
    *lower, leading = recurrence.coefficients
    ring = rational_ring([*(f"a{i}" for i in range(len(lower))), "n"])

    def vectors() -> Iterator[Ratio]:
        """a(n + i), by a(n), ..., a(n + order - 1)."""
        tops, bottom = [ONE, *[fmpz_poly()] * (len(lower) - 1)], ONE
        for i in count():
            if i % step == 0:
                top = sum(multivariate(c, ring, len(lower)) * letter for c, letter in zip(tops, ring.gens()))
                yield Ratio(top, multivariate(bottom, ring, len(lower)))
            *shifted, last = [fmpz_poly(), *(c(VARIABLE + 1) for c in tops)]
            row = [*(c * leading - last * p for c, p in zip(shifted, lower)), bottom(VARIABLE + 1) * leading]
            *tops, bottom = normalised(row)

    return list(normalised(first_dependence(vectors())))
