"""Weights: finite sums of terms  R * b1^f1 * b2^f2 * ... * binomial(N, K) * ...

R is a polynomial in the integer variables v1, v2, ..., with coefficients rational in x and the catalytic variables.
Each base b is a prime or an irreducible polynomial in the catalytic variables, and f, N and K are affine forms. The
exponents f have no constant, so two terms with different exponents are different functions. A binomial stands only
where 0 <= K <= N, and becomes a polynomial as soon as K or N - K is a constant.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from math import comb, gcd, lcm

from flint import fmpq, fmpq_mpoly, fmpz

from gf import limits
from gf.algebra.ratio import Ratio, collect, rational_ring, variables_of
from gf.errors import OutOfReach
from gf.record import record
from kernel.derivation.effort import MOST_DEGREE, spend
from kernel.derivation.forms import Form, Substitution, direction, minus, plus, substituted, support, times, trimmed

LETTERS = "xyzuvwst"
"""The size variable, then the catalytic ones. The last few stand for the marks of a rule."""

MOST_VARIABLES = 20
RING = rational_ring([*LETTERS, *(f"v{index}" for index in range(1, MOST_VARIABLES + 1))])
_GENERATORS = RING.gens()
_OFFSET = len(LETTERS) - 1
_MOST_MONOMIALS = 100_000
_MOST_FACTORS = 1000
_TOO_HIGH = f"a polynomial has too high a degree (the limit is {MOST_DEGREE}, and less in many variables)"

Base = tuple[tuple[tuple[int, ...], int], ...]  # The monomials of a polynomial, with their integer coefficients.
Powers = tuple[tuple[Base, Form], ...]
Binomials = tuple[tuple[Form, Form], ...]
Shape = tuple[Powers, Binomials]
_PLAIN: Shape = ((), ())


def number(value: int | Fraction) -> Ratio:
    return Ratio.of(RING.constant(fmpq(value.numerator, value.denominator)))


def letter(position: int) -> Ratio:
    """x, y, z, ... for 0, 1, 2, ..."""
    if position >= len(LETTERS):
        raise OutOfReach(f"the equations would need more than {len(LETTERS) - 1} catalytic variables")
    return Ratio.of(_GENERATORS[position])


def mark_letters(count: int) -> list[Ratio]:
    return [letter(position) for position in range(len(LETTERS) - count, len(LETTERS))]


ONE = number(1)


def as_fraction(value: Ratio) -> Fraction | None:
    if not (value.numerator.is_constant() and value.denominator.is_one()):
        return None
    constant = value.numerator.leading_coefficient()
    return Fraction(int(constant.p), int(constant.q))


def content(polynomial: fmpq_mpoly) -> fmpq:
    """The positive number that leaves coprime integer coefficients when divided out."""
    entries = polynomial.coeffs()
    return fmpq(gcd(*(int(entry.p) for entry in entries)), lcm(*(int(entry.q) for entry in entries)))


def polynomial_of(form: Form) -> fmpq_mpoly:
    if len(form) - 1 > MOST_VARIABLES:
        raise OutOfReach(f"a line has more than {MOST_VARIABLES} parameters, loops and quotients")
    return sum((_GENERATORS[_OFFSET + index] * form[index] for index in support(form)), RING.constant(form[0]))


def form_of(polynomial: fmpq_mpoly) -> tuple[Form, int] | None:
    """A polynomial of degree at most 1 in the integer variables, as a form over a positive denominator."""
    if polynomial.total_degree() > 1:
        return None
    denominator = int(content(polynomial).q)
    entries = [0] * (MOST_VARIABLES + 1)
    for exponents, entry in polynomial.terms():
        entries[exponents.index(1) - _OFFSET if any(exponents) else 0] = int((entry * denominator).p)
    return trimmed(entries), denominator


@lru_cache(maxsize=1000)
def value_of(base: Base) -> Ratio:
    return Ratio.of(RING.from_dict({exponents + (0,) * MOST_VARIABLES: entry for exponents, entry in base}))


def raised(base: Base, exponent: int) -> Ratio:
    bits = max(abs(entry) for _, entry in base).bit_length()
    if abs(exponent) * bits > (limits.EXPONENT if len(base) == 1 else 4 * MOST_DEGREE):
        raise OutOfReach("a label or an exponent is too large to stand in an equation")
    return value_of(base) ** exponent


def _factors(value: Ratio) -> Iterator[tuple[Base, int]]:
    """The bases of a function that is positive where the catalytic variables are."""
    for part, sign in ((value.numerator, 1), (value.denominator, -1)):
        scale, factors = part.factor()
        for factor, exponent in factors:
            assert content(factor) == 1 and factor.leading_coefficient() > 0
            terms = ((tuple(map(int, powers[: len(LETTERS)])), int(entry.p)) for powers, entry in factor.terms())
            yield tuple(terms), sign * int(exponent)
        assert scale > 0
        for integer, side in ((scale.p, sign), (scale.q, -sign)):
            if integer.bit_length() > 100:
                raise OutOfReach("the base of a power has more than 100 bits")
            for prime, exponent in fmpz(integer).factor():
                yield (((0,) * len(LETTERS), int(prime)),), side * int(exponent)


def _merged(powers: Iterable[tuple[Base, Form]]) -> Powers:
    exponents: dict[Base, Form] = {}
    for base, exponent in powers:
        exponents[base] = plus(exponents.get(base, (0,)), exponent)
    return tuple(sorted((base, exponent) for base, exponent in exponents.items() if exponent != (0,)))


def _checked_product(first: Ratio, second: Ratio) -> Ratio:
    spend(1 + len(first.numerator) * len(second.numerator) // 50)
    product = first * second
    top = product.numerator
    if top.total_degree() > 4:
        degrees = top.degrees()[len(LETTERS) :]
        degree, width = min(top.total_degree(), sum(degrees)), sum(map(bool, degrees))
        if degree > 0 and (max(degrees) > MOST_DEGREE or comb(degree + width + 1, width + 1) > _MOST_MONOMIALS):
            raise OutOfReach(_TOO_HIGH)
    return product


@record
class Weight:
    """The non-zero R of each shape."""

    terms: dict[Shape, Ratio]

    @staticmethod
    def of(value: int | Fraction | Form | Ratio) -> Weight:
        if isinstance(value, tuple):
            value = Ratio.of(polynomial_of(value))
        return Weight.collected([(_PLAIN, value if isinstance(value, Ratio) else number(value))])

    @staticmethod
    def collected(terms: Iterable[tuple[Shape, Ratio]]) -> Weight:
        sums: dict[Shape, Ratio] = {}
        for shape, factor in terms:
            sums[shape] = sums[shape] + factor if shape in sums else factor
        return Weight({shape: factor for shape, factor in sums.items() if not factor.numerator.is_zero()})

    @staticmethod
    def term(factor: Ratio, powers: Iterable[tuple[Base, Form]] = (), binomials: Binomials = ()) -> Weight:
        """One term, brought to its normal form."""
        varying, kept = [], []
        for base, exponent in powers:
            if exponent[0]:
                factor = _checked_product(factor, raised(base, exponent[0]))
            varying.append((base, direction(exponent)))
        for top, bottom in binomials:
            constants = [form[0] for form in (bottom, minus(top, bottom)) if len(form) == 1]
            if not constants:
                kept.append((top, bottom))
            elif min(constants) < 0:
                return Weight({})
            elif min(constants) > _MOST_FACTORS:
                raise OutOfReach(_TOO_HIGH)
            for step in range(min(constants, default=0)):
                factor = _checked_product(factor, Ratio.of((polynomial_of(top) - step) / (step + 1)))
        return Weight.collected([((_merged(varying), tuple(sorted(kept))), factor)])

    @staticmethod
    def power(base: Ratio, exponent: Form) -> Weight:
        return Weight.term(ONE, [(factor, times(exponent, order)) for factor, order in _factors(base)])

    @staticmethod
    def binomial(top: Form, bottom: Form) -> Weight:
        return Weight.term(ONE, (), ((top, bottom),))

    @staticmethod
    def total(weights: Iterable[Weight]) -> Weight:
        return Weight.collected(term for weight in weights for term in weight.terms.items())

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: Weight) -> Weight:
        return Weight.total((self, other))

    def __neg__(self) -> Weight:
        return Weight({shape: -factor for shape, factor in self.terms.items()})

    def __sub__(self, other: Weight) -> Weight:
        return self + -other

    def __mul__(self, other: Weight) -> Weight:
        return Weight.collected(
            ((_merged(mine[0] + theirs[0]), tuple(sorted(mine[1] + theirs[1]))), _checked_product(first, second))
            for mine, first in self.terms.items()
            for theirs, second in other.terms.items()
        )

    def __pow__(self, exponent: int) -> Weight:
        if exponent > _MOST_FACTORS:
            raise OutOfReach(_TOO_HIGH)
        result = Weight.of(1)
        for _ in range(exponent):
            result *= self
        return result

    def at(self, images: Substitution) -> Weight:
        """Replace variables by their images, all at once."""
        if not (used := [index for index in self.variables() if index in images]):
            return self
        values = list(_GENERATORS)
        for index in used:
            if index <= MOST_VARIABLES:
                values[_OFFSET + index] = polynomial_of(images[index])
        spend(sum(8 + len(factor.numerator) for factor in self.terms.values()))
        return Weight.total(
            Weight.term(
                Ratio.of(factor.numerator.compose(*values), factor.denominator),
                [(base, substituted(exponent, images)) for base, exponent in powers],
                tuple((substituted(top, images), substituted(bottom, images)) for top, bottom in binomials),
            )
            for (powers, binomials), factor in self.terms.items()
        )

    def variables(self) -> list[int]:
        found = {i - _OFFSET for i in variables_of(*(factor.numerator for factor in self.terms.values()))}
        exponents = support(*(exponent for powers, _ in self.terms for _, exponent in powers))
        return sorted({*exponents, *self.binomial_variables(), *(index for index in found if index > 0)})

    def binomial_variables(self) -> list[int]:
        return support(*(form for _, binomials in self.terms for pair in binomials for form in pair))

    def plain(self) -> Ratio | None:
        """R, if there are no powers and no binomials."""
        return self.terms.get(_PLAIN, number(0)) if self.terms.keys() <= {_PLAIN} else None

    def constant(self) -> Fraction | None:
        return None if (factor := self.plain()) is None else as_fraction(factor)

    def affine(self) -> tuple[Form, int] | None:
        return None if (factor := self.plain()) is None else form_of(factor.numerator)


def monomials(factor: Ratio, variables: list[int]) -> list[tuple[tuple[int, ...], Ratio]]:
    """The coefficient in R of each monomial in some integer variables, by its exponents."""
    groups = collect(factor.numerator, [_OFFSET + index for index in variables])
    return [(exponents, Ratio.of(groups[exponents], factor.denominator)) for exponents in sorted(groups)]


def rate(powers: Powers, index: int) -> Ratio:
    """The factor by which the powers grow when a variable grows by 1."""
    result = ONE
    for base, exponent in powers:
        if index < len(exponent) and exponent[index]:
            result *= raised(base, exponent[index])
    return result
