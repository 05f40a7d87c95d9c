"""The formula for a sequence with a recurrence of order 1.

Its ratio a(n + 1)/a(n) is a constant times powers of monic polynomials q, so a(n) is a product of the q(k) over k < n.
Factors q(n + h) and q(n) give the same product up to a rational function. For q = n + f the product is the rising
factorial of f, and by Gauss's multiplication formula those of 1/d, 2/d, ..., 1 together make (d n)!/d^(d n).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from math import ceil, gcd, prod

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from gf.algebra.numbers import Term, from_fmpq, to_fmpq
from gf.algebra.operators import VARIABLE
from gf.explicit import trees
from gf.explicit.trees import Factors, Linear
from gf.problems.expression import Expression, Function, Iterated, Name
from gf.problems.term_formula import INDEX
from gf.record import record

_FARTHEST_SHIFT = 200  # Beyond the first terms. A factor that is shifted further keeps a product of its own.

Monic = tuple[Term, ...]  # The coefficients of a polynomial, from the constant on.
Argument = tuple[int, int]  # (p, q) stands for p n + q.


@record
class ProductForm:
    """constant * base^n times all the factors, each to its exponent.

    `polynomials` are in n. An entry ((f, m), e) of `risings` stands for f (f + 1) ... to n - m factors, and an entry
    ((q, m), e) of `products` for q(m) q(m + 1) ... q(n - 1).
    """

    constant: Term
    base: Term = 1
    polynomials: tuple[tuple[fmpz_poly, int], ...] = ()
    factorials: tuple[tuple[Argument, int], ...] = ()
    risings: tuple[tuple[tuple[Term, int], int], ...] = ()
    products: tuple[tuple[tuple[fmpz_poly, int], int], ...] = ()

    def value(self, n: int) -> fmpq:
        parts = [(to_fmpq(self.base), n), *((q(n), e) for q, e in self.polynomials)]
        parts += [(fmpz.fac_ui(p * n + q), e) for (p, q), e in self.factorials]
        parts += [(prod(to_fmpq(f) + k for k in range(n - m)), e) for (f, m), e in self.risings]
        parts += [(prod(q(k) for k in range(m, n)), e) for (q, m), e in self.products]
        return prod((fmpq(part) ** e for part, e in parts), start=to_fmpq(self.constant))

    def factors(self) -> Factors:
        """With binomial coefficients where they serve."""
        polynomials = Counter({tuple(map(int, q.coeffs())): e for q, e in self.polynomials})
        factorials = Counter(dict(self.factorials))
        binomials = list(_binomials(factorials, polynomials))
        found = Factors(self.constant, (), ((self.base, Linear(INDEX)),))
        for coefficients, exponent in sorted(polynomials.items(), key=lambda pair: (len(pair[0]), pair[0][::-1])):
            polynomial = fmpz_poly(list(coefficients))
            part = trees.expanded(polynomial // (content := polynomial.content()))
            found *= Factors(Fraction(int(content)) ** exponent, ((part, exponent),))
        parts: list[tuple[Expression, int]] = [(trees.binomial(*map(_linear, pair)), e) for pair, e in binomials]
        parts += [(trees.factorial(_linear(argument)), e) for argument, e in sorted(factorials.items(), reverse=True)]
        for (f, first), exponent in self.risings:
            parts.append((Function("Pochhammer", (trees.number(f), _linear((1, -first)).tree())), exponent))
        for (q, first), exponent in self.products:
            ranges = ((trees.number(first + s), _linear((1, s - 1)).tree(), q(VARIABLE - s)) for s in (0, 1))
            choices = (Iterated("Product", "i", low, high, trees.expanded(p, Name("i"))) for low, high, p in ranges)
            parts.append((min(choices, key=trees.length), exponent))
        return found * Factors(1, tuple(parts))


def product_form(lower: fmpz_poly, upper: fmpz_poly, anchor: int, value: Term) -> ProductForm:
    """The solution of lower(n) a(n) + upper(n) a(n + 1) = 0 with a(anchor) = value. `upper` has no root from there on.

    >>> from gf.syntax.sequences.printer import tree_text
    >>> tree_text(product_form(-4 * VARIABLE - 2, VARIABLE + 2, 0, 1).factors().tree())
    'binomial(2*n, n)/(n + 1)'
    """
    shape = _GammaProduct(lower, upper, anchor).formula()
    return replace(shape, constant=from_fmpq(to_fmpq(value) / shape.value(anchor)))


def _linear(argument: Argument) -> Linear:
    return Linear({INDEX: argument[0], "": argument[1]})


def _binomials(
    factorials: Counter[Argument], polynomials: Counter[tuple[int, ...]]
) -> Iterator[tuple[tuple[Argument, Argument], int]]:
    """Each that is taken out of the factorials, for at most two more linear factors, with the sign of its exponent."""
    for sign in (1, -1):
        while True:
            tops = sorted((argument for argument, e in factorials.items() if e * sign > 0), reverse=True)
            bottoms = [argument for argument, e in sorted(factorials.items()) for _ in range(-e * sign)]
            triples = [(u, v, w) for u in tops for v, w in combinations(bottoms, 2) if u[0] == v[0] + w[0]]
            choices = [
                (_with_factors(polynomials, triple, shifts, sign), triple, shifts)
                for triple in triples
                if triple[0][0] == triples[0][0][0]
                for shifts in _shifts([q for _, q in triple], 2 < _weight(polynomials) < 12 and len(triples) == 1)
            ]
            best = min(choices, key=lambda c: (_weight(c[0]) + any(c[2]) / 2, sum(map(abs, c[2]))), default=None)
            if best is None or _weight(best[0]) > _weight(polynomials) + 2:
                break
            rest, triple, shifts = best
            polynomials.clear()
            polynomials.update(rest)
            for argument, side in zip(triple, (1, -1, -1)):
                factorials[argument] -= side * sign
            yield ((triple[0][0], shifts[0]), (triple[1][0], shifts[1])), sign


def _shifts(given: list[int], is_thorough: bool) -> list[tuple[int, int, int]]:
    """Constants for the three factorials of a binomial coefficient, near these."""
    top, one, other = given
    choices = [(0, 0, 0), (one + other, one, other), (top, one, top - one), (top, top - other, other)]
    choices += [(i + j, i, j) for i in range(-2, 3) for j in range(-2, 9)] * is_thorough
    return [shifts for shifts in choices if sum(abs(new - old) for new, old in zip(shifts, given)) < 20]


def _with_factors(
    polynomials: Counter[tuple[int, ...]], triple: tuple[Argument, ...], shifts: tuple[int, ...], sign: int
) -> dict[tuple[int, ...], int]:
    """The polynomials, once each factorial has its new constant. A content is a polynomial of its own."""
    rest = Counter(polynomials)
    for (p, old), new, side in zip(triple, shifts, (sign, -sign, -sign)):
        for q in range(min(old, new) + 1, max(old, new) + 1):
            content = gcd(p, q)
            for factor in ((content,), (q // content, p // content)):
                rest[factor] += side if old > new else -side
    return {factor: exponent for factor, exponent in rest.items() if exponent}


def _weight(polynomials: Mapping[tuple[int, ...], int]) -> int:
    return sum((len(factor) - 1) * abs(exponent) for factor, exponent in polynomials.items())


class _GammaProduct:
    """The solution of lower(n) a(n) + upper(n) a(n + 1) = 0 from n = anchor on, up to a constant."""

    def __init__(self, lower: fmpz_poly, upper: fmpz_poly, anchor: int) -> None:
        self.anchor = anchor
        self.base = Fraction(-int(lower.leading_coefficient()), int(upper.leading_coefficient()))
        self.rational: Counter[Monic] = Counter()
        self.products: Counter[tuple[Monic, int]] = Counter()  # Of q(k), from a first k to n - 1.
        for polynomial, sign in ((lower, 1), (upper, -1)):
            for factor, exponent in polynomial.factor()[1]:
                self._take(fmpq_poly(factor) / factor.leading_coefficient(), sign * exponent)

    def _take(self, factor: fmpq_poly, exponent: int) -> None:
        """As a shift of the one polynomial of its class whose roots have their mean in [-1, 0)."""
        mean = from_fmpq(factor[factor.degree() - 1] / factor.degree())
        shift = ceil(mean) - 1
        ends = factor.degree() == 1 and isinstance(mean, int) and -mean >= self.anchor
        if ends or abs(shift) > self.anchor + _FARTHEST_SHIFT:
            self.products[_key(factor), self.anchor] += exponent
            return
        centred = factor(VARIABLE - shift)
        self.products[_key(centred), 0] += exponent
        for j in range(min(shift, 0), max(shift, 0)):
            self.rational[_key(centred(VARIABLE + j))] += exponent if shift > 0 else -exponent

    def formula(self) -> ProductForm:
        factorials: Counter[Argument] = Counter()
        for slope, sign in self._multiples():
            factorials[slope, int(self._absorbing(Fraction(1, slope), slope, sign) * slope) - 1] += sign
        risings: Counter[tuple[Term, int]] = Counter()
        products = []
        for (key, first), exponent in sorted(self.products.items()):
            sign = 1 if exponent > 0 else -1
            if len(key) == 2:
                for _ in range(abs(exponent)):
                    start = key[0] + first if first or not 0 < key[0] < 1 else self._absorbing(key[0], 1, sign)
                    risings[start, first] += sign
            elif exponent:
                products.append(((_integral(key), first), exponent))
                self.base /= Fraction(int(_integral(key).leading_coefficient())) ** exponent
        polynomials = tuple((_integral(key), e) for key, e in sorted(self.rational.items()) if e)
        base = from_fmpq(to_fmpq(self.base))
        return ProductForm(1, base, polynomials, _listed(factorials), _listed(risings), tuple(products))

    def _multiples(self) -> list[tuple[int, int]]:
        """Take each (d n)! out of the rising factorials, with the sign of its exponent. The largest d comes first."""
        found = []
        bounds = [key[0].denominator for key, first in self.products if len(key) == 2 and not first]
        for d in range(min(max(bounds, default=1), 4 * len(bounds) + 6), 0, -1):
            keys = {j: ((Fraction(j, d), 1), 0) for j in range(1, d + 1)}
            for sign in (1, -1):
                while all(self.products[key] * sign > 0 for j, key in keys.items() if gcd(j, d) == 1):
                    self.products.subtract(dict.fromkeys(keys.values(), sign))
                    self.base /= Fraction(d) ** (d * sign)
                    found.append((d, sign))
        return found

    def _absorbing(self, f: Term, slope: int, sign: int) -> Term:
        """Gamma(slope (n + f))^sign takes in neighbouring factors of the rational function. Its new f is returned."""
        step = Fraction(1, slope)
        while self.rational[f, 1] * sign > 0:
            self.rational[f, 1] -= sign
            f += step
        while self.rational[f - step, 1] * sign < 0 and self.anchor + f - step > 0:
            f -= step
            self.rational[f, 1] += sign
        return f


def _key(polynomial: fmpq_poly) -> Monic:
    return tuple(map(from_fmpq, polynomial.coeffs()))


def _integral(key: Monic) -> fmpz_poly:
    return fmpq_poly(list(map(to_fmpq, key))).numer()


def _listed(exponents: Counter) -> tuple:
    return tuple(sorted((factor, exponent) for factor, exponent in exponents.items() if exponent))
