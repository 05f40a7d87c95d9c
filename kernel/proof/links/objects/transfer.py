"""From a description whose machine is finite to its rational series, by the transfer-matrix method.

By Cramer's rule the series is a quotient of polynomials whose degrees are at most a known d. Another quotient, of
degrees up to e, equals it if they agree up to x^(d + e).
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from flint import fmpz_mpoly, fmpz_poly

from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.polynomial import coefficients_in_f
from gf.objects.paths.transfer import degree_bound, finite_terms
from gf.objects.paths.translation import translation
from gf.problems.paths import Paths
from gf.record import record
from kernel.proof.chain import expect, require
from kernel.proof.fields import read_rows, rows_json
from kernel.proof.statements.paths import Described


@record
class Transfer:
    """`polynomial` has degree 1 in F."""

    polynomial: fmpz_mpoly
    version = 3

    def follow(self, subject: object) -> AlgebraicSeries:
        stated = expect(subject, Described)
        require(not stated.description.mark_names, "a transfer matrix is for a description without marks")
        machine = translation(expect(stated.description, Paths)).machine
        require(machine.is_finite and stated.series is None, "the paths have no finite transfer matrix")
        require(self.polynomial.degrees()[1] == 1, "the series is not given as a quotient")
        last = degree_bound(machine) + int(self.polynomial.degrees()[0])
        constant, slope = coefficients_in_f(self.polynomial)
        rest = constant + slope * fmpz_poly(finite_terms(machine, last))
        require(rest.truncate(last + 1) == 0, "the quotient has other terms than the paths")
        return AlgebraicSeries.from_terms(self.polynomial, [])

    def as_json(self) -> dict[str, Any]:
        return {"kind": "transfer", "polynomial": rows_json(self.polynomial)}


def read(data: Mapping[str, Any]) -> Transfer:
    return Transfer(read_rows(data.get("polynomial")))
