"""Algebraic differential equations Q(x, F, F', ..., F^(r)) = 0, fitted to the first terms.

The monomials of a total degree in F and its derivatives take the place of the powers of F in the algebraic search.
Each size is tried with and without the monomials of lower degree, and with both d/dx and x d/dx as the derivative:
exponential series tend to have short equations in the first, and q-series in the second.

As with recurrences, spare terms are counted only from twice the last index whose term the equation leaves free.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import combinations_with_replacement
from math import comb, prod
from typing import NamedTuple

from flint import fmpz, fmpz_mpoly, fmpz_poly, nmod_poly

from gf.algebra.lifting import lifts
from gf.algebra.numbers import Term
from gf.algebra.pade import predictive_relations
from gf.algebra.polynomial import primitive
from gf.errors import OutOfReach
from gf.guessing.evidence import Evidence, Guessed, Spare
from gf.guessing.sample import Sample
from gf.holonomic.nonlinear import NonlinearEquation, derivative_ring, first_monomials, monomial_value
from gf.progress import report
from gf.record import record

MOST_FITTED = 400
MOST_MONOMIALS = 130
MOST_ORDER = 8
MOST_DEGREE = 8


@record
class NonlinearGuess(Guessed):
    equation: NonlinearEquation
    evidence: Evidence


class _Support(NamedTuple):
    width: int
    order: int
    degree: int
    homogeneous: bool
    theta: bool

    def monomials(self) -> list[tuple[int, ...]]:
        variables = range(self.order + 1)
        degrees = [self.degree] if self.homogeneous else range(self.degree + 1)
        choices = (choice for degree in degrees for choice in combinations_with_replacement(variables, degree))
        return [tuple(choice.count(k) for k in variables) for choice in choices]


def guess_dalgebraic(terms: Sequence[Term], spare: Spare = None, most_fitted: int = MOST_FITTED) -> NonlinearGuess:
    """The equation with the fewest monomials to choose from that predicts `spare` terms, or enough digits.

    >>> from fractions import Fraction
    >>> from math import factorial
    >>> trees = [Fraction(n ** (n - 1), factorial(n)) if n else 0 for n in range(30)]
    >>> guess_dalgebraic(trees).equation.polynomial
    x*F0*F1 - x*F1 + F0
    """
    sample = Sample(terms, spare, thin=False)
    sample.require()
    search = _NonlinearSearch(sample)
    rejected = []
    for length in sample.lengths(most_fitted):
        shapes = _shapes(sample.horizon(length))
        for shape in shapes:
            report(f"looking for a differential equation of order {shape.order} and degree {shape.degree}")
            for row in lifts(partial(search.image, length, shape)):
                for factor, _ in _polynomial(row, shape).factor()[1]:
                    if not any(factor.degrees()[1:]) or str(factor) in rejected:
                        continue
                    equation = NonlinearEquation(primitive(factor))
                    first = equation.determined_from(terms)
                    if first is None:
                        rejected.append(str(factor))
                    elif sample.demand.is_met(left := sample.evidence(max(2 * (first - 1), search.fitted))):
                        return NonlinearGuess(equation, left)
    raise OutOfReach(
        f"no algebraic differential equation fits the {len(terms)} terms with {sample.demand}: "
        + _sizes(shapes, sample.horizon(length))
    )


class _NonlinearSearch:
    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self.fitted = 0

    def image(self, length: int, shape: _Support, prime: int) -> list[nmod_poly] | None:
        known = first_monomials(self.sample.modulo(length, prime), shape.order, shape.theta)
        columns = [monomial_value(powers, known, length) for powers in shape.monomials()]
        lost = 0 if shape.theta else shape.order
        found = predictive_relations(columns, length - lost, self.sample.horizon(length) - lost)
        if not found:
            return None
        self.fitted = found[0].fitted + lost
        return found[0].polynomials


def _shapes(horizon: int) -> list[_Support]:
    shapes = [
        _Support(comb(order + degree + (not homogeneous), degree), order, degree, homogeneous, theta)
        for order in range(1, MOST_ORDER + 1)
        for degree in range(2, MOST_DEGREE + 1)
        for homogeneous in (False, True)
        for theta in (False, True)
    ]
    return sorted(shape for shape in shapes if shape.width <= min(horizon + 1, MOST_MONOMIALS))


def _polynomial(row: list[fmpz_poly], shape: _Support) -> fmpz_mpoly:
    context = derivative_ring(shape.order)
    x, *variables = context.gens()
    if shape.theta:
        variables = [
            sum(fmpz.stirling_s2(k, j) * x**j * variables[j] for j in range(k + 1)) for k in range(shape.order + 1)
        ]
    return sum(
        sum(c * x**i for i, c in enumerate(coefficient.coeffs())) * prod(v**e for v, e in zip(variables, powers))
        for coefficient, powers in zip(row, shape.monomials())
        if coefficient
    )


def _sizes(shapes: list[_Support], horizon: int) -> str:
    bounds = [
        (shape.order, shape.degree, (horizon - shape.order + 1) // shape.width - 1)
        for shape in shapes
        if not shape.homogeneous and not shape.theta and shape.order <= 4 and shape.degree <= 3
    ]
    listed = ", ".join(str(bound) for bound in sorted(bounds) if bound[2] >= 0)
    return f"none with (order, total degree, degree in x) up to {listed}" if listed else "too few terms"
