"""Sums from the form of the series, which is recognised in its terms.

A rational series is taken apart into partial fractions. One whose logarithmic derivative is rational is a product of
powers and an exponential, and so is the irrational part of a quadratic one. For y = V/U with polynomials in x and y,
Lagrange's inversion gives the coefficient of x^n as the sum of [x^n y^(m - 1)] (V/U)^m / m over m >= 1.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import combinations, product
from math import factorial, prod
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz_mpoly

from gf.algebra import series as power_series
from gf.algebra.numbers import Term, from_fmpq, to_fmpq
from gf.algebra.polynomial import coefficients_in_f
from gf.algebra.precursive import PRecursive
from gf.algebra.ratio import multivariate, rational_ring
from gf.errors import OutOfReach
from gf.explicit import exponential, solutions, trees
from gf.explicit.closed import constant_parts
from gf.explicit.exponential import Part, X
from gf.explicit.extraction import Expansion, sums
from gf.explicit.fitting import characteristic, combination
from gf.explicit.trees import Factors, Linear
from gf.lazy import lazy
from gf.problems.expression import Expression, Number
from gf.problems.term_formula import INDEX
from gf.record import record

if TYPE_CHECKING:
    from gf.algebra.algebraic import AlgebraicSeries
    from gf.guessing import algebraic
else:
    algebraic = lazy("gf.guessing.algebraic")

_LENGTH, _MOST_DEGREE = 64, 6  # Of the terms, and of a minimal polynomial.
_MOST_MONOMIALS, _MOST_SUMS = 9, 5  # Of that polynomial, and side by side in one formula.
_MOST_INVERSIONS = 4
_N = Linear(INDEX)


class SeriesForms:
    """What is recognised is kept, for sums of a greater depth."""

    def __init__(self, sequence: PRecursive) -> None:
        self.sequence, self.terms = sequence, sequence.terms(_LENGTH)
        self.slopes = [slope for slope, _ in solutions.edges(sequence.recurrence.coefficients)]

    def candidates(self, depth: int) -> Iterator[Expression]:
        for closed, found in self._products:
            yield from (trees.total([tree, closed]) for tree in found.sums(depth))
        for start in self._inversions:
            yield from sums(start, depth, Factors())

    @cached_property
    def _rational(self) -> list[Part] | None:
        return constant_parts(self.sequence)

    @cached_property
    def _products(self) -> list[tuple[Expression, _Product]]:
        """Each with a closed form that is added to it."""
        if self._rational is not None:
            return list(_partial_fractions(self._rational))
        for shift, weight in product((0, 1), (0, 1)[self.slopes[-1] > 0 :]):  # Perhaps without the first term.
            values = [to_fmpq(term) / factorial(n) ** weight for n, term in enumerate(self.terms[shift:])]
            if found := _recognised(values, _N - shift):
                return [(Number(0), replace(found, outside=Factors(1, ((trees.factorial(_N - shift), weight),))))]
        return list(_quadratic(self._algebraic)) if self._algebraic and self._algebraic.degree == 2 else []

    @cached_property
    def _algebraic(self) -> AlgebraicSeries | None:
        if self.slopes == [0] and self._rational is None:
            with suppress(OutOfReach):
                return algebraic.guess_algebraic(self.terms, 12, _MOST_DEGREE).series
        return None

    @cached_property
    def _inversions(self) -> list[Expansion]:
        starts = _inversions(self._algebraic.polynomial, self.terms) if self._algebraic else ()
        return sorted(starts, key=lambda start: sum(len(power[0]) - 1 for power in start.pending))[:_MOST_INVERSIONS]


@record
class _Product:
    """`outside` times [x^target] polynomial * exp(top/bottom) * the powers, whose bases start with 1."""

    target: Linear
    polynomial: fmpq_poly
    powers: Sequence[tuple[fmpq_poly, Term]]
    top: fmpq_poly
    bottom: fmpq_poly
    outside: Factors = Factors()

    def sums(self, depth: int) -> Iterator[Expression]:
        """With the polynomial as one more power, and with a sum for each of its terms."""
        monomials = [(i, from_fmpq(c)) for i, c in enumerate(self.polynomial.coeffs()) if c]
        whole = self._expansion(self.target).times(_in_x(self.polynomial), Linear(1), True)
        yield from sums(whole, depth, self.outside)
        if 1 < len(monomials) <= _MOST_SUMS:
            rows = [sums(self._expansion(self.target - i), depth, self.outside * Factors(c)) for i, c in monomials]
            yield from map(trees.total, zip(*rows))

    def _expansion(self, target: Linear) -> Expansion:
        found = Expansion((target * -1,))
        for factor, exponent in self.powers:
            found = found.times(_in_x(factor), Linear(exponent))
        whole = self.top // self.bottom
        whole -= whole[0]
        for i, c in enumerate(whole.coeffs()):
            found = found.times_exp(_in_x(c * X**i), _in_x(X**0)) if c else found
        rest = self.top - whole * self.bottom
        return found.times_exp(_in_x(rest), _in_x(self.bottom)) if rest else found


def _in_x(polynomial: fmpq_poly) -> fmpq_mpoly:
    return multivariate(polynomial, rational_ring("x"), 0)


def _recognised(values: Sequence[fmpq], target: Linear) -> _Product | None:
    """From the coefficients of a series, if its logarithmic derivative is rational."""
    if (low := next((n for n, value in enumerate(values) if value), len(values))) > len(values) // 4:
        return None
    size, series = len(values) - low - 1, fmpq_poly(list(values[low:]))
    slope = series.derivative().mul_low(power_series.inverse(series, size), size)
    if (reverse := characteristic([slope[n] for n in range(size)])) is None:
        return None
    denominator = fmpq_poly(reverse.coeffs()[::-1])
    factors = [factor / factor[0] for factor, _ in denominator.factor()[1]]
    bottom = denominator // prod(factors, start=X**0)
    height = bottom.degree() + max(slope.mul_low(denominator, size).degree() - denominator.degree() + 1, 0)
    inverse = power_series.inverse(bottom, size + 1)
    columns = [factor.derivative().mul_low(power_series.inverse(factor, size), size) for factor in factors]
    columns += [inverse.left_shift(i).derivative() for i in range(1, height + 1)]
    if (found := combination(columns, [slope[n] for n in range(size)])) is None:
        return None
    exponents = list(zip(factors, map(from_fmpq, found)))
    whole = prod((factor ** int(e) for factor, e in exponents if e == int(e) > 0), start=X**0 * values[low])
    powers = [(factor, e) for factor, e in exponents if e and not e == int(e) > 0]
    return _Product(target - low, whole, powers, fmpq_poly([0, *found[len(factors) :]]), bottom)


def _partial_fractions(parts: list[Part]) -> Iterator[tuple[Expression, _Product]]:
    """The parts that have no closed form, as one fraction, whose denominator a factor 1 - x or 1 + x may thin out."""
    closed = [part for part in parts if exponential.is_closed(part[0])]
    if not (others := [part for part in parts if not exponential.is_closed(part[0])]):
        return
    whole = prod(factor ** max(p.length() for p in polynomials) for factor, polynomials in others)
    bottom = fmpq_poly(fmpq_poly(whole).coeffs()[::-1]) / fmpq_poly(whole).leading_coefficient()
    values = fmpq_poly(exponential.values_of(others, bottom.degree()))
    top, back = values.mul_low(bottom, bottom.degree()), X.xgcd(bottom)[1]
    shifts = sorted(range(-bottom.degree(), bottom.degree() + 1), key=abs)
    tops = [(top * (back if shift > 0 else X) ** abs(shift) % bottom, shift) for shift in shifts]
    top, shift = min(tops, key=lambda pair: sum(map(bool, pair[0].coeffs())))
    rest = exponential.closed_terms(closed) if closed else Number(0)
    for extra in (X**0, 1 - X, 1 + X):
        yield rest, _Product(_N - shift, top * extra, [(bottom * extra, -1)], X * 0, X**0)


def _quadratic(series: AlgebraicSeries) -> Iterator[tuple[Expression, _Product]]:
    """Less the mean of the two roots, which is rational."""
    _, middle, leading = map(fmpq_poly, coefficients_in_f(series.polynomial))
    pole = power_series.valuation(leading) or 0
    mean = -middle.mul_low(power_series.inverse(2 * leading.right_shift(pole), _LENGTH), _LENGTH)
    rest, tail = series.series(_LENGTH).left_shift(pole) - mean, power_series.to_terms(mean, _LENGTH)[pole + 8 :]
    if (found := _recognised([rest[n] for n in range(_LENGTH)], _N + pole)) and (polynomial := characteristic(tail)):
        parts = exponential.parts(polynomial, tail, 8)
        if all(exponential.is_closed(factor) for factor, _ in parts):
            yield exponential.closed_terms(parts) if parts else Number(0), found


def _inversions(polynomial: fmpz_mpoly, terms: Sequence[Term]) -> Iterator[Expansion]:
    """For y = x F, y = F - a(0) and y = (F - a(0) - a(1) x)/x, and each way to write their equation as y U = V."""
    ring = rational_ring("xy")
    x, y = ring.gens()
    for known in range(3):
        top = sum((to_fmpq(term) * x ** (n + 1) for n, term in enumerate(terms[:known])), y * x**known)  # Of x F.
        rows = coefficients_in_f(polynomial)
        equation = sum((multivariate(c, ring, 0) * top**j * x ** (len(rows) - j) for j, c in enumerate(rows)), 0 * x)
        equation /= x ** min(powers[0] for powers in equation.monoms())
        monomials = {tuple(powers): ring.from_dict({powers: c}) for powers, c in equation.terms()}
        if (0, 1) not in monomials or (0, 0) in monomials or len(monomials) > _MOST_MONOMIALS:
            continue
        free = [monomial for powers, monomial in monomials.items() if powers[1] and powers != (0, 1)]
        found, m = Expansion((Linear(known - 1) - _N, Linear(1))).with_index()
        found = replace(found, degrees=(found.degrees[0], Linear(1) - m), conditions=(m - 1,), divisors=(m,))
        for chosen in (part for size in range(len(free) + 1) for part in combinations(free, size)):
            left = sum(chosen, monomials[0, 1])
            yield found.times(left - equation, m, True).times(left / y, m * -1)
