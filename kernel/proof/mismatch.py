"""Where a polynomial first fails on the terms of a series."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mpoly, fmpq_poly, fmpz_mpoly

from gf.algebra import series as power_series
from gf.algebra.marked import as_series
from gf.algebra.numbers import Term
from gf.algebra.polynomial import coefficients_in_f
from gf.algebra.ratio import rational_ring
from kernel.proof.bivariate import substituted


def first_mismatch(polynomial: fmpz_mpoly, terms: Sequence[Term]) -> int | None:
    """The lowest power of x in P(x, F), or None where P(x, F) vanishes as far as these terms determine it."""
    shift = int(polynomial.term_content().degrees()[0])
    rows = [fmpq_poly(row).right_shift(shift) for row in coefficients_in_f(polynomial)]
    series, length = power_series.from_terms(terms), len(terms)
    # An error at x^length in F reaches P(x, F) only after as many more terms as dP/dF starts with zeros.
    slope = power_series.valuation(power_series.substitute([c * j for j, c in enumerate(rows)][1:], series, length))
    known = length + (length if slope is None else slope)
    index = power_series.valuation(power_series.substitute(rows, series, known))
    return None if index is None else index + shift


def first_marked_mismatch(polynomial: fmpz_mpoly, rows: Sequence[fmpq_mpoly]) -> int | None:
    """The same for a series with marks, as far as its rows go."""
    names = polynomial.context().names()
    series = as_series(rows, len(names) - 2)
    value = substituted(rational_ring(names).from_dict(polynomial.to_dict()), [series], len(rows))
    return min((int(powers[0]) for powers in value.monoms()), default=None)
