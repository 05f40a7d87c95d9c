"""From rational relations to a fixed-point system, whose one solution a witness then gives."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from flint import fmpz, fmpz_mpoly

from gf import limits
from gf.algebra.linear import solve_linear
from gf.algebra.polynomial import ring
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.fixed_point import Multiplier, fixed_point_system, has_first_values
from gf.expansion.formulas.radicals import without_radicals
from gf.expansion.system import needed_for_last
from gf.problems.traversal import unknowns_of
from gf.record import record
from gf.syntax.trees.calls.writing import written_out
from kernel.proof.chain import Rejected, expect, require
from kernel.proof.fields import damaged, field, strings
from kernel.proof.problem import Problem
from kernel.proof.statements.formula import TypedFormula

_POSITION = re.compile("[0-9]{1,9}")


@record
class FixedPoint:
    """A row of the matrix M for each unknown. A definition that has none is written out."""

    multipliers: Mapping[str, Multiplier]

    def follow(self, subject: object) -> Problem:
        statement = expect(subject, TypedFormula)
        names = Definitions(statement.formula, statement.branch).explicit.keys() - self.multipliers.keys()
        definitions = Definitions(formula := without_radicals(written_out(statement.formula, names)))
        require(not formula.exponential, "the terms of an exponential series are not its coefficients")
        size, rows = len(definitions.relations), self.multipliers.values()
        require(
            sorted(self.multipliers) == sorted(definitions.names) and len(rows) == size,
            "there is not one row, and one relation, for each unknown",
        )
        require(all(0 <= j < size for row in rows for j in row.numerators), "a row names no relation")
        require(all(row.denominator != 0 for row in rows), "a row has the denominator 0")
        used = sorted(j for row in rows for j, numerator in row.numerators.items() if numerator != 0)
        if used != list(range(size)) or any(len(row.numerators) != 1 for row in rows):  # Else it is a permutation.
            try:
                solve_linear([[row.numerators.get(j, 0 * row.denominator) for j in range(size)] for row in rows], [])
            except ZeroDivisionError:
                raise Rejected("the multipliers are not invertible") from None
        system = fixed_point_system(formula, statement.branch, self.multipliers)
        needed = {equation.name for equation in needed_for_last(system).equations} & self.multipliers.keys()
        own = sum(needed.issuperset(unknowns_of(r.left, r.right)) for r in definitions.relations)
        require(own == len(needed), "the unknowns of the series have more relations than rows")
        require(has_first_values(formula, system), "the solution has other first values")
        return Problem(system)

    def as_json(self) -> dict[str, Any]:
        rows = {
            name: {
                "numerators": {str(j): _monomials(numerator) for j, numerator in row.numerators.items()},
                "denominator": _monomials(row.denominator),
            }
            for name, row in self.multipliers.items()
        }
        width = max((row.denominator.context().nvars() for row in self.multipliers.values()), default=1)
        return {"kind": "fixed_point", "variables": width, "multipliers": rows}


def read(data: Mapping[str, Any]) -> FixedPoint:
    if not 1 <= (width := field(data, "variables", int)) <= limits.PARAMETERS:
        raise damaged("'variables' has a value that is not known")
    multipliers = {}
    for name, row in field(data, "multipliers", Mapping).items():
        if not isinstance(row, Mapping) or not all(map(_POSITION.fullmatch, field(row, "numerators", Mapping))):
            raise damaged("a row of multipliers has the wrong form")
        numerators = {int(j): _polynomial(monomials, width) for j, monomials in row["numerators"].items()}
        multipliers[name] = Multiplier(numerators, _polynomial(row.get("denominator"), width))
    return FixedPoint(multipliers)


def _monomials(polynomial: fmpz_mpoly) -> list[str]:
    """Each is a coefficient, and then the exponents."""
    return [" ".join(map(str, (coefficient, *powers))) for powers, coefficient in polynomial.terms()]


def _polynomial(monomials: object, width: int) -> fmpz_mpoly:
    if not all(re.fullmatch(rf"-?[0-9]+( [0-9]{{1,4}}){{{width}}}", text) for text in strings(monomials)):
        raise damaged("a multiplier is not a polynomial")
    rows = [text.split() for text in strings(monomials)]
    return ring(*(f"v{i}" for i in range(width))).from_dict({tuple(map(int, row[1:])): fmpz(row[0]) for row in rows})
