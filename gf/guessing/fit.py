"""A sequence known by its first terms and an equation, with all that follows exactly from the two.

Each kind of equation implies the later ones: rational, algebraic, linear differential or recurrence, algebraic
differential. An equation is about the series F, ordinary or exponential; a recurrence is always about a(n) itself.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial

from flint import fmpz, fmpz_mpoly

from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.numbers import Term, from_fmpq, to_fmpq
from gf.algebra.operators import DifferentialEquation, Recurrence, normalised
from gf.algebra.polynomial import coefficients_in_f, from_coefficients
from gf.errors import OutOfReach
from gf.guessing.evidence import Evidence
from gf.holonomic import conversion
from gf.holonomic.expand import algebraic_terms
from gf.holonomic.nonlinear import NonlinearEquation, derivative_ring
from gf.problems.terms import Terms
from gf.record import record

# An algebraic series has no negative powers. For a negative offset, it stands for F / x^offset.
Model = AlgebraicSeries | DifferentialEquation | Recurrence | NonlinearEquation


@record
class FittedSequence:
    model: Model
    given: Terms
    egf: bool
    evidence: Evidence

    def terms(self, n: int) -> list[Term]:
        """a(0), ..., a(n), with zeros before the offset."""
        offset, model = self.given.offset, self.model
        if n < offset + len(self.given.values):
            return _from_zero(self.given.values, offset)[: n + 1]
        if isinstance(model, AlgebraicSeries) and not self.egf:
            return algebraic_terms(model, n - min(offset, 0))[max(-offset, 0) :]
        if isinstance(model, AlgebraicSeries):
            return _times_factorial(algebraic_terms(model, n))
        if isinstance(model, NonlinearEquation):
            coefficients = model.extend(padded(series_coefficients(self.given, self.egf)), n)
            return _times_factorial(coefficients) if self.egf else coefficients
        return _from_zero(self.recurrence().extend(self.given, n), offset)

    def holds_for(self, longer: Terms) -> bool:
        """Whether the equation agrees with a list that goes on from the given terms."""
        if isinstance(self.model, NonlinearEquation):
            return self.model.determined_from(padded(series_coefficients(longer, self.egf))) is not None
        if isinstance(self.model, AlgebraicSeries):
            return self.terms(longer.offset + len(longer.values) - 1) == _from_zero(longer.values, longer.offset)
        return not self.recurrence().failures(longer)

    def is_linear(self) -> bool:
        """Whether a linear differential equation and a recurrence follow."""
        return not isinstance(self.model, NonlinearEquation)

    def polynomial(self) -> fmpz_mpoly | None:
        """The minimal polynomial of F, where it is known to have one."""
        if not isinstance(self.model, AlgebraicSeries):
            return None
        shift = max(-self.given.offset, 0)
        rows = coefficients_in_f(self.model.polynomial)
        return from_coefficients(normalised([c.left_shift(j * shift) for j, c in enumerate(rows)]))

    def differential_equation(self) -> DifferentialEquation:
        model = self.model
        if isinstance(model, AlgebraicSeries):
            return conversion.differential_equation(model).spread(min(self.given.offset, 0))
        if isinstance(model, Recurrence):
            coefficients = series_coefficients(self.given, self.egf)
            recurrence = model.over_factorial().reduced(coefficients) if self.egf else model
            return recurrence.differential_equation(coefficients)
        if isinstance(model, NonlinearEquation):
            raise OutOfReach("a non-linear differential equation gives no linear equation or recurrence")
        return model

    def recurrence(self) -> Recurrence:
        """It holds for every n from the offset on."""
        model = self.model
        if isinstance(model, Recurrence):
            return model
        if isinstance(model, AlgebraicSeries) and model.degree == 1:
            recurrence = conversion.recurrence(model, offset=max(self.given.offset, 0))
        else:
            recurrence = self.differential_equation().recurrence()
        return (recurrence.times_factorial() if self.egf else recurrence).reduced(self.given)

    def nonlinear_equation(self) -> NonlinearEquation:
        if isinstance(self.model, NonlinearEquation):
            return self.model
        if (polynomial := self.polynomial()) is not None:
            return NonlinearEquation(derivative_ring(0).from_dict(polynomial.to_dict()))
        rows = self.differential_equation().in_derivatives()
        units = [tuple(int(j == k) for j in range(len(rows))) for k in range(len(rows))]
        entries = {(i, *unit): c for unit, row in zip(units, rows) for i, c in enumerate(row.coeffs()) if c}
        return NonlinearEquation(derivative_ring(len(rows) - 1).from_dict(entries))


def series_coefficients(terms: Terms, egf: bool) -> Terms:
    """The coefficients of F: a(n), or a(n) / n!."""
    if not egf:
        return terms
    values, divisor = [], fmpz(factorial(terms.offset))
    for n, term in enumerate(terms.values, terms.offset):
        values.append(from_fmpq(to_fmpq(term) / divisor))
        divisor *= n + 1
    return Terms(tuple(values), terms.offset)


def padded(terms: Terms) -> list[Term]:
    """From x^0 on, or from the offset if that is negative."""
    return [0] * max(terms.offset, 0) + list(terms.values)


def _from_zero(values: Sequence[Term], offset: int) -> list[Term]:
    return [0] * max(offset, 0) + list(values[max(-offset, 0) :])


def _times_factorial(coefficients: Sequence[Term]) -> list[Term]:
    terms, factor = [], fmpz(1)
    for n, coefficient in enumerate(coefficients):
        terms.append(from_fmpq(to_fmpq(coefficient) * factor))
        factor *= n + 1
    return terms
