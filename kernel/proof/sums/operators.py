"""The operators of a proof by telescoping, as a certificate holds them. docs/referees/sums.md has the fields."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from flint import fmpq_mpoly

from gf import limits
from gf.record import record
from kernel.proof.chain import require
from kernel.proof.fields import damaged, field, polynomial_json, read_object, read_table
from kernel.proof.sums.normal import MOST_DEGREE, ByResidue, described
from kernel.proof.sums.regions import Linear, Space, ring_with
from kernel.proof.sums.summation import Part, Pieces, Telescoper


@record
class Operators:
    """A telescoper for each sum, and the recurrence of the whole formula. All are in one ring."""

    telescopers: tuple[Telescoper, ...]
    recurrence: tuple[fmpq_mpoly, ...]

    def as_json(self) -> dict[str, Any]:
        sums = [
            {
                "telescoper": list(map(polynomial_json, telescoper.coefficients)),
                "certificates": [list(map(_part_json, parts)) for parts in telescoper.certificates],
            }
            for telescoper in self.telescopers
        ]
        parameters = self.recurrence[-1].context().nvars() - 2
        return {"parameters": parameters, "sums": sums, "operator": list(map(polynomial_json, self.recurrence))}


class Stored:
    """The witness that hands out these operators."""

    def __init__(self, operators: Operators) -> None:
        self._operators, self._left = operators, list(operators.telescopers)

    def telescoper(self, pieces: Pieces) -> Telescoper:
        self._require_ring(pieces.space)
        require(self._left, "a sum has no telescoper")
        return self._left.pop(0)

    def annihilator(self, sequence: ByResidue, space: Space) -> tuple[fmpq_mpoly, ...]:
        self._require_ring(space)
        require(not self._left, "a telescoper has no sum")
        return self._operators.recurrence

    def _require_ring(self, space: Space) -> None:
        require(self._operators.recurrence[-1].context() == space.ring, "the formula has another number of parameters")


def _part_json(part: Part) -> dict[str, Any]:
    return {
        "numerator": polynomial_json(part.numerator),
        "factors": [[polynomial_json(factor), exponent] for factor, exponent in part.factors],
        "symbols": [[name, *described(argument), exponent] for name, argument, exponent in part.symbols],
    }


def read_operators(data: Mapping[str, Any]) -> Operators:
    if not 0 <= (parameters := field(data, "parameters", int)) <= limits.PARAMETERS:
        raise damaged("'parameters' is no number within the limit")
    ring = ring_with(parameters)

    def polynomial(table: object) -> fmpq_mpoly:
        return read_table(table, ring, ring.nvars(), 4)

    def part(entry: object) -> Part:
        entry = read_object(entry)
        factors = (_row(row, Mapping, 1) for row in field(entry, "factors", list))
        symbols = (_row(row, str, 4) for row in field(entry, "symbols", list))
        return Part(
            polynomial(entry.get("numerator")),
            tuple((polynomial(table), exponent) for table, exponent in factors),
            tuple((name, Linear(a, b, c), exponent) for name, a, b, c, exponent in symbols),
        )

    def telescoper(entry: Mapping[str, Any]) -> Telescoper:
        if not all(isinstance(parts, list) for parts in field(entry, "certificates", list)):
            raise damaged("a certificate of telescoping is no list")
        certificates = tuple(tuple(map(part, parts)) for parts in entry["certificates"])
        return Telescoper(tuple(map(polynomial, field(entry, "telescoper", list))), certificates)

    if not (recurrence := tuple(map(polynomial, field(data, "operator", list)))):
        raise damaged("'operator' is empty")
    return Operators(tuple(telescoper(read_object(entry)) for entry in field(data, "sums", list)), recurrence)


def _row(row: Any, head: type, numbers: int) -> list[Any]:
    fits = isinstance(row, list) and len(row) == 1 + numbers and isinstance(row[0], head)
    if not fits or not all(type(value) is int and abs(value) <= MOST_DEGREE for value in row[1:]):
        raise damaged("a factor of a certificate of telescoping has the wrong form")
    return row
