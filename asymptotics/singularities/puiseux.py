"""All branches of P(x, F) = 0 at a point rho, as series in fractional powers of u = 1 - x/rho.

This is the Newton-Puiseux algorithm. An edge of the Newton polygon with slope -p/q, and a root c of its characteristic
polynomial, give the substitution t -> t^q, T -> t^p (c + T). Once c is a simple root, Newton's iteration gives the
rest. Coefficients are balls; one is computed exactly only where its ball holds 0 and the polygon depends on it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise
from math import comb, factorial

from flint import acb_poly, fmpq_poly, fmpz_poly

from asymptotics.balls import inflate, series_root, shifted, simple_roots
from asymptotics.local.numbers import AlgebraicNumber
from asymptotics.local.tower import Element, Extension, Field, NumberField, Polynomial, adjoined_roots, dot, embedded
from gf.progress import report
from gf.record import record

Corner = tuple[int, int]  # (j, i) for the monomial T^j t^i


@record
class PuiseuxBranch:
    """F = sum(c u^e for e, c in steps) + u^(the last e) T(t), where t^ramification = u and T(0) = 0.

    T is a root of sum(columns[j](t) T^j), whose coefficients `exact(i, j)` gives in `field`. Each c is the root that
    an extension adjoins, and is not 0.
    """

    field: Field
    columns: list[acb_poly]
    exact: Callable[[int, int], Element]
    steps: tuple[tuple[Fraction, Extension], ...] = ()
    ramification: int = 1

    @property
    def leading_step(self) -> tuple[Fraction, Extension] | None:
        """The first term that is not analytic. Every ramification shows in the steps, so None means analytic."""
        return next((step for step in self.steps if step[0] < 0 or step[0].denominator > 1), None)

    @property
    def valuation(self) -> int:
        """The lowest power of t."""
        return int(self.steps[0][0] * self.ramification)

    def expansions(self) -> Iterator[tuple[acb_poly, int]]:
        """F / t^valuation, to more and more terms, with their number."""
        shifts = [int(exponent * self.ramification) - self.valuation for exponent, _ in self.steps]
        start = sum((acb_poly([c.root]).left_shift(shift) for shift, (_, c) in zip(shifts, self.steps)), acb_poly([]))
        for tail, length in series_root(self.columns):
            yield start + tail.left_shift(shifts[-1]), length + shifts[-1]

    def exact_series(self, length: int) -> list[Element]:
        """F / t^valuation in `field`. It is slow, and only called to decide whether a coefficient is 0."""
        field, zero = self.field, self.field.rational(0)
        shifts = [int(exponent * self.ramification) - self.valuation for exponent, _ in self.steps]
        series = [zero] * max(length, shifts[-1] + 1)
        for shift, (_, c) in zip(shifts, self.steps):
            series[shift] = embedded(c.generator, c, field)
        if self.columns[0].length() == 0:
            return series
        # powers[j][k] is the coefficient of t^k in T^j. For j > 1 it needs only the coefficients of T below t^k.
        powers = [[field.rational(int(j == 0))] for j in range(len(self.columns))]
        scale = field.multiply(field.inverse(self.exact(0, 1)), field.rational(-1))
        for k in range(1, length - shifts[-1]):
            report("deciding whether a term is 0", k, length)
            powers[0].append(zero)
            for lower, power in pairwise(powers[1:]):
                power.append(dot(field, powers[1][1:k], lower[k - 1 : 0 : -1]))
            powers[1].append(zero)
            parts = [(self.exact(i, j), power[k - i]) for j, power in enumerate(powers) for i in range(k + 1 - j)]
            powers[1][k] = series[shifts[-1] + k] = field.multiply(dot(field, *zip(*parts)), scale)
        return series


def branches(columns: Sequence[fmpz_poly], point: AlgebraicNumber) -> list[PuiseuxBranch]:
    """One branch for each root F of the irreducible sum(columns[j](x) F^j), with u^e positive for positive u."""
    field = NumberField(point)

    @cache
    def exact(i: int, j: int) -> Element:
        derivative = columns[j]
        for _ in range(i):
            derivative = derivative.derivative()
        return fmpq_poly(derivative).left_shift(i) * (-1) ** i / factorial(i) % field.modulus

    line = acb_poly([point.ball, -point.ball])
    start = PuiseuxBranch(field, [compose(column, line) for column in columns], exact)
    corners = [
        (j, next(i for i in range(column.length()) if not field.is_zero(exact(i, j))))
        for j, column in enumerate(columns)
        if not column.is_zero()
    ]
    return list(_descend(start, corners))


def compose(polynomial: fmpz_poly, inner: acb_poly) -> acb_poly:
    return acb_poly(polynomial)(inner)


def _descend(branch: PuiseuxBranch, corners: list[Corner]) -> Iterator[PuiseuxBranch]:
    for slope, edge in _edges(corners):
        for extension, multiplicity in _edge_roots(branch, edge):
            child = _substitute(branch, slope, edge[0], extension)
            if multiplicity == 1:
                yield child
                continue
            below = _corners(child, multiplicity)
            if below[0][0] > 0:  # T = 0 is a root: the series ends here.
                yield PuiseuxBranch(
                    extension, [acb_poly([]), acb_poly([1])], child.exact, child.steps, child.ramification
                )
            yield from _descend(child, below)


def _edges(corners: list[Corner]) -> Iterator[tuple[Fraction, list[Corner]]]:
    """The edges of the lower convex hull: the valuation of T that each gives, and the points on it."""
    while len(corners) > 1:
        (j0, i0), *rest = corners
        slopes = [Fraction(i0 - i, j - j0) for j, i in rest]
        steepest = max(slopes)
        edge = [(j0, i0)] + [corner for corner, slope in zip(rest, slopes) if slope == steepest]
        yield steepest, edge
        corners = corners[corners.index(edge[-1]) :]


def _corners(branch: PuiseuxBranch, multiplicity: int) -> list[Corner]:
    """The points that can lie on an edge for a root T that vanishes at t = 0."""
    corners: list[Corner] = []
    for j, column in enumerate(branch.columns[:multiplicity]):
        for i in range(1, corners[-1][1] if corners else column.length()):
            if not (column[i].contains(0) and branch.field.is_zero(branch.exact(i, j))):
                corners.append((j, i))
                break
    return [*corners, (multiplicity, 0)]


def _edge_roots(branch: PuiseuxBranch, edge: list[Corner]) -> Iterator[tuple[Extension, int]]:
    field, rows = branch.field, dict(edge)
    span = range(edge[0][0], edge[-1][0] + 1)

    def characteristic() -> Polynomial:
        return [branch.exact(rows[j], j) if j in rows else field.rational(0) for j in span]

    if len(edge) == 2:  # A binomial is squarefree.
        for root in simple_roots(acb_poly([branch.columns[j][rows[j]] if j in rows else 0 for j in span])):
            yield Extension(field, characteristic, root), 1
        return
    yield from adjoined_roots(field, characteristic())


def _substitute(branch: PuiseuxBranch, slope: Fraction, corner: Corner, extension: Extension) -> PuiseuxBranch:
    p, q = slope.numerator, slope.denominator
    lowest, field = q * corner[1] + p * corner[0], branch.field
    columns = []
    for j, column in enumerate(branch.columns):
        shift = p * j - lowest
        columns.append(inflate(column, q).left_shift(max(shift, 0)).right_shift(max(-shift, 0)))
    columns = shifted(columns, extension.root)

    @cache
    def exact(i: int, j: int) -> Element:
        powers_of_c = []
        for k in range(j, len(columns)):
            row, rest = divmod(i + lowest - p * k, q)
            old = field.rational(0) if rest or row < 0 else branch.exact(row, k)
            powers_of_c.append(field.multiply(old, field.rational(comb(k, j))))
        return extension.reduce(powers_of_c)

    exponent = (branch.steps[-1][0] if branch.steps else 0) + slope / branch.ramification
    return PuiseuxBranch(extension, columns, exact, (*branch.steps, (exponent, extension)), branch.ramification * q)
