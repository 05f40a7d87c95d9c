"""A finite product over j, as a normal form.

Its factors have to be rational functions of j. They are taken apart into irreducible polynomials, and each must be
p(j + a n + b k) for a polynomial p without an index. The product of each divisor is shown not to be 0. Factors without
an outer index may also be rational only for large j, and on each residue class.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial, reduce
from operator import add, mul

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from gf.algebra.ratio import Ratio, rational_ring
from gf.errors import OutOfReach
from gf.problems.expression import Binary, Expression, Iterated, Name, Negative, Number, Product, Sum
from gf.problems.traversal import walk
from gf.record import record
from gf.syntax.trees.substitution import free_names
from kernel.proof.sums.functions import power
from kernel.proof.sums.nesting import factors_of, indices_in
from kernel.proof.sums.normal import MOST_DEGREE, Normal, by_residue
from kernel.proof.sums.regions import ZERO, Linear, Region, Undecided
from kernel.proof.sums.sequences import rising, within_steps

Translation = Callable[[Expression, Mapping[str, Linear], Region], Normal]

_ROLE = "a factor of a product"
_OTHER = f"{_ROLE} is no rational function of its index, with the other indices only added to it"


def multiplied(
    node: Iterated, first: Linear, last: Linear, scope: Mapping[str, Linear], region: Region, normal: Translation
) -> Normal:
    """`normal` translates a tree."""
    space, j = region.space, node.index
    factors = _Factors(j, scope, region, normal, rational_ring(["j", *space.ring.names()]))
    if region.is_negative(last - first) or (last - first).is_constant:
        return factors.written_out(node.body, first, last)
    parts = factors_of(node.body)
    special = [part for part in parts if indices_in(part) == [j] and not _is_arithmetic(part)]
    divisors: list[fmpq_mpoly] = []
    body = factors.rational(Product((Number(1), *(part for part in parts if part not in special))), divisors)
    for divisor in divisors:
        factors.over(Ratio.of(divisor), first, last).inverse(region)
    found = factors.over(body, first, last)
    return found * factors.by_residue(Product(tuple(special)), first, last) if special else found


def _is_arithmetic(node: Expression) -> bool:
    powers = (part for part in walk(node) if isinstance(part, Binary) and part.operator == "^")
    is_plain = all(isinstance(part, Number | Name | Negative | Sum | Product | Binary) for part in walk(node))
    return is_plain and not any(indices_in(part.right) for part in powers)


@record
class _Factors:
    """`ring` has j before the variables of the region."""

    index: str
    scope: Mapping[str, Linear]
    region: Region
    normal: Translation
    ring: fmpq_mpoly_ctx

    def written_out(self, node: Expression, first: Linear, last: Linear) -> Normal:
        """Over a range that is empty, or of fixed length."""
        count = 0 if self.region.is_negative(last - first) else within_steps((last - first).c + 1)
        values = (self.normal(node, {**self.scope, self.index: first + i}, self.region) for i in range(count))
        return reduce(mul, values, Normal.of(self.region.space, 1))

    def rational(self, node: Expression, divisors: list[fmpq_mpoly]) -> Ratio:
        """The numerator of each divisor with j is noted."""
        rational = partial(self.rational, divisors=divisors)

        def inverse(value: Ratio) -> Ratio:
            if not value.numerator:
                raise Undecided("the formula divides by 0")
            divisors.append(value.numerator)
            return Ratio.of(value.denominator, value.numerator)

        match node:
            case _ if self.index not in free_names(node):
                value = self.normal(node, self.scope, self.region).rational(_ROLE)
                return Ratio(*(part.project_to_context(self.ring) for part in (value.numerator, value.denominator)))
            case Name():
                return Ratio.of(self.ring.gen(0))
            case Negative(operand):
                return -rational(operand)
            case Sum(parts) | Product(parts):
                return reduce(add if isinstance(node, Sum) else mul, map(rational, parts))
            case Binary("/", left, right):
                return rational(left) * inverse(rational(right))
            case Binary("^", left, right) if self.index not in free_names(right):
                exponent = self.normal(right, self.scope, self.region).linear("an exponent")
                if exponent.is_constant and abs(exponent.c) <= MOST_DEGREE:
                    return (rational(left) if exponent.c >= 0 else inverse(rational(left))) ** abs(exponent.c)
        raise OutOfReach(_OTHER)

    def by_residue(self, node: Expression, first: Linear, last: Linear) -> Normal:
        """For factors without an outer index."""
        space, region = self.region.space, self.region
        values = by_residue(space, lambda x, ray: self.normal(node, {self.index: x}, ray).rational(_ROLE))
        found, modulus = Normal.of(space, 1), len(values.values)
        if first.is_constant and first.c < values.start:
            found, first = self.written_out(node, first, ZERO + (values.start - 1)), ZERO + values.start
        region.require(first - values.start, _OTHER)
        region.require(last - first - modulus, _OTHER)
        for r, value in enumerate(values.values):
            in_j = Ratio(
                *(p.compose(self.ring.gen(0), *self.ring.gens()[2:]) for p in (value.numerator, value.denominator))
            )
            found *= self.over(in_j, -(-first + r).divided(modulus)[0], (last - r).divided(modulus)[0])
        return found

    def over(self, value: Ratio, first: Linear, last: Linear) -> Normal:
        """The product of a rational function, for first <= last."""
        top, bottom = (self._over(part, first, last) for part in (value.numerator, value.denominator))
        return top * bottom.inverse(self.region)

    def _over(self, polynomial: fmpq_mpoly, first: Linear, last: Linear) -> Normal:
        space, region = self.region.space, self.region
        scale, factors = polynomial.factor()
        count = Normal.of(space, last - first + 1)
        found = power(Normal.of(space, scale), count, region)
        for factor, exponent in factors:
            if factor.degrees()[0]:
                shift = _shift(factor, region)
                alone = factor.compose(space.k, space.n * 0, space.n * 0, *space.ring.gens()[2:], ctx=space.ring)
                value = rising(alone, first + shift, last + shift + 1, region)
            else:
                value = power(Normal.of(space, factor.project_to_context(space.ring)), count, region)
            found *= value ** int(exponent)
        return found


def _shift(factor: fmpq_mpoly, region: Region) -> Linear:
    """The form a n + b k for which the factor is a polynomial in j + a n + b k."""
    space, slopes = region.space, [Ratio.of(factor.derivative(index), factor.derivative(0)) for index in (1, 2)]
    if any(slope.variables() for slope in slopes):
        raise OutOfReach(_OTHER)
    a, b = (slope.numerator.leading_coefficient() for slope in slopes)
    return Normal.of(space, space.n * a + space.k * b).linear(_ROLE)
