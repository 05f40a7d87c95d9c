"""The first coefficients in x of the series in a reduced system, and their small factors.

A series in Q[y][[x]] is a list of polynomials in y, one for each power of x.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq_mpoly, fmpq_poly

from gf.algebra.numbers import to_fmpq
from gf.algebra.ratio import collect, univariate
from gf.expansion.solution import Expansion
from kernel.proof.reduction import Reduction, X, Y

Bivariate = list[fmpq_poly]


class Truncation:
    """Evaluates polynomials of a reduction at the expansion of its system, modulo x^length."""

    def __init__(self, reduction: Reduction, expansion: Expansion, length: int) -> None:
        self.length = length
        self._reduction, self._expansion = reduction, expansion
        self._x = expansion.system.base.gen(X)
        self._symbols = list(reduction.atoms)
        self._monomials = {(0,) * len(self._symbols): self._x**0}

    def of(self, polynomial: fmpq_mpoly) -> Bivariate:
        total = self._x * 0
        for powers, coefficient in collect(polynomial.subs(self._expansion.numbers), self._symbols).items():
            total += coefficient.project_to_context(self._x.context()) * self._monomial(powers)
        total %= self._x**self.length
        rows = [[0] * (total.degrees()[Y] + 1) for _ in range(self.length)]
        for (n, k, *_), coefficient in total.terms():
            rows[n][k] = coefficient
        return list(map(fmpq_poly, rows))

    def of_variable(self, position: int) -> Bivariate:
        atom = self._reduction.atoms[position]
        return [univariate(self._expansion.coefficient(atom, n), Y) for n in range(self.length)]

    def _monomial(self, powers: tuple[int, ...]) -> fmpq_mpoly:
        if powers not in self._monomials:
            if sum(powers) == 1:
                atom = self._reduction.atoms[self._symbols[powers.index(1)]]
                self._monomials[powers] = self._expansion.truncated(atom, self.length)
            else:
                left, right = two_factors(powers)
                self._monomials[powers] = self._monomial(left) * self._monomial(right) % self._x**self.length
        return self._monomials[powers]


def two_factors(powers: tuple[int, ...]) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Two monomials with this product. A high power is halved, so that few steps lead down to the variables."""
    j = next(j for j, power in enumerate(powers) if power)
    step = 1 if powers[j] < 8 else powers[j] // 2
    return (*powers[:j], powers[j] - step, *powers[j + 1 :]), tuple(step * (i == j) for i in range(len(powers)))


def order(series: Bivariate) -> int:
    """The lowest power of x, or the length where the series vanishes so far."""
    return next((n for n, coefficient in enumerate(series) if not coefficient.is_zero()), len(series))


def order_at(series: Bivariate, point: Fraction) -> int:
    """The same at y = point."""
    return order([fmpq_poly([coefficient(to_fmpq(point))]) for coefficient in series])


def product(factors: Sequence[Bivariate], length: int) -> Bivariate:
    total = padded(fmpq_poly([1]), length)
    for factor in factors:
        total = [sum((total[i] * factor[n - i] for i in range(n + 1)), fmpq_poly()) for n in range(length)]
    return total


def padded(constant_term: fmpq_poly, length: int) -> Bivariate:
    return [constant_term, *[fmpq_poly()] * (length - 1)]


def remainder(series: Bivariate, monic: Bivariate) -> Bivariate:
    """Weierstrass division by a monic polynomial in y, to the length of the divisor."""
    quotient: Bivariate = []
    rest = []
    for n in range(len(monic)):
        q, r = divmod(series[n] - sum((monic[n - i] * quotient[i] for i in range(n)), fmpq_poly()), monic[0])
        quotient.append(q)
        rest.append(r)
    return rest


def small_factor(series: Bivariate) -> Bivariate:
    """Weierstrass preparation of a series that is not zero. It loses as many terms as the order of the series."""
    series = series[order(series) :]
    scale = series[0].leading_coefficient()
    monic, unit = [series[0] / scale], [fmpq_poly([scale])]
    for n in range(1, len(series)):
        q, r = divmod(series[n] - sum((monic[i] * unit[n - i] for i in range(1, n)), fmpq_poly()), monic[0])
        unit.append(q)
        monic.append(r / scale)
    return monic


def coefficients_in_y(series: Bivariate, count: int) -> list[fmpq_poly]:
    """The series in x beside y^0, ..., y^(count - 1)."""
    return [fmpq_poly([coefficient[j] for coefficient in series]) for j in range(count)]
