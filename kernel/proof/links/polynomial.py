"""The minimal polynomial of a series and its first terms: step 5 of docs/referees/one-variable.md."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from flint import fmpz_mpoly

from gf import limits
from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.marked import MarkedSeries, mark_names
from gf.algebra.numbers import term_text
from gf.algebra.polynomial import polynomial_text, primitive
from gf.algebra.ratio import univariate
from gf.algebra.series import to_terms
from gf.lazy import lazy
from gf.record import record
from kernel.proof import bivariate
from kernel.proof.chain import expect, require
from kernel.proof.fields import damaged, field, strings
from kernel.proof.symbols import Section
from kernel.proof.verification import Verified

if TYPE_CHECKING:
    from gf.syntax.polynomials import parser
else:
    parser = lazy("gf.syntax.polynomials.parser")


@record
class MinimalPolynomial:
    """The series starts with `terms`, and `polynomial` is its minimal polynomial.

    A term is the text of a number or, for a series in x and y, of the coefficients of y^0, y^1, ... With several
    marks, it is a polynomial in them.
    """

    polynomial: fmpz_mpoly
    terms: tuple[str, ...]

    def follow(self, subject: object) -> AlgebraicSeries | MarkedSeries:
        """The series, from a verified solution or from an algebraic series."""
        polynomial, count = self.polynomial, len(self.terms)
        if isinstance(subject, Verified) and subject.expansion.system.is_bivariate:
            subject = bivariate.series_of(subject)
        marks = subject.marks if isinstance(subject, MarkedSeries) else 0
        require(polynomial.context().nvars() == 2 + marks, "the polynomial has other variables than the series")
        if isinstance(subject, MarkedSeries):
            require(self.terms == first_rows(subject, count), "the terms are not those of the series")
            require(primitive(polynomial) == subject.polynomial, "the polynomial is not the minimal one")
            return subject
        if isinstance(subject, AlgebraicSeries):
            terms = to_terms(subject.series(count + 1), count)
            require(self.terms == tuple(map(term_text, terms)), "the terms are not those of the series")
            require(primitive(polynomial) == subject.polynomial, "the polynomial is not the minimal one")
            return AlgebraicSeries.from_terms(polynomial, terms)
        verified = expect(subject, Verified)
        require(self.terms == first_terms(verified, count), "the terms are not those of the series")
        series = verified.section(Section(verified.expansion.system.wanted))
        require(verified.field.is_root(series, polynomial), "the series is not a root of the polynomial")
        root = AlgebraicSeries.from_terms(polynomial, to_terms(verified.field.series(series, count + 1), count))
        require(root.polynomial == primitive(polynomial), "the polynomial is not irreducible")
        return root

    def as_json(self) -> dict[str, Any]:
        return {
            "kind": "polynomial",
            "variables": list(self.polynomial.context().names()),
            "minpoly": polynomial_text(self.polynomial),
            "terms": list(self.terms),
        }


def read(data: Mapping[str, Any]) -> MinimalPolynomial:
    variables = field(data, "variables", list)
    if len(variables) > limits.PARAMETERS + 1 or variables != ["x", *mark_names(len(variables) - 2), "F"]:
        raise damaged("'variables' has a value that is not known")
    polynomial = parser.parse_polynomial(field(data, "minpoly", str), tuple(variables))
    return MinimalPolynomial(polynomial, tuple(strings(field(data, "terms", list))))


def first_rows(series: MarkedSeries, count: int) -> tuple[str, ...]:
    """As a certificate writes them."""
    rows = series.rows(count - 1)
    if series.marks > 1:
        return tuple(map(polynomial_text, rows))
    return tuple(" ".join(map(str, univariate(row, 0).coeffs() or [0])) for row in rows)


def first_terms(verified: Verified, count: int) -> tuple[str, ...]:
    """As a certificate writes them."""
    system = verified.expansion.system
    series = verified.field.series(verified.section(Section(system.wanted)), count + 1)
    return tuple(map(term_text, to_terms(series, count)))
