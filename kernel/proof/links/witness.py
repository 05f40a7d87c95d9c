"""From a rule or equations with one catalytic variable to their solution.

This is steps 1 to 4 of docs/referees/one-variable.md.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from flint import fmpz_mpoly

from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.numbers import term_text
from gf.problems.rule import Rule
from gf.record import record
from gf.syntax.equations.parser import parse_equations
from gf.syntax.printing.text import equations_text
from kernel.proof.chain import expect, require
from kernel.proof.fields import damaged, field, optional, read_object, read_rows, read_terms, rows_json, strings
from kernel.proof.problem import Problem
from kernel.proof.verification import Verified
from kernel.proof.witness import Element, Witness

T = TypeVar("T")


@record
class Witnessed:
    """`derived` is the text of the equations that a rule is said to give."""

    witness: Witness
    derived: str | None = None

    @classmethod
    def of(cls, problem: Problem, witness: Witness) -> Witnessed:
        return cls(witness, equations_text(problem.source_equations) if isinstance(problem.source, Rule) else None)

    def follow(self, subject: object) -> Verified:
        problem = expect(subject, Problem)
        if not isinstance(problem.source, Rule):
            require(self.derived is None, "it states the equations of a rule, but there is no rule")
        elif (text := equations_text(problem.source_equations)) != self.derived:
            stated = self.derived and parse_equations(self.derived, "the certificate's equations")
            require(parse_equations(text) == stated, "the rule gives other equations than those stated")
        return Verified(problem.expansion(self.witness.explicit), self.witness)

    def as_json(self) -> dict[str, Any]:
        return {"kind": "witness", "derived_equations": self.derived, "witness": witness_json(self.witness, rows_json)}


def read(data: Mapping[str, Any]) -> Witnessed:
    return Witnessed(read_witness(field(data, "witness", Mapping), read_rows), optional(data, "derived_equations", str))


def witness_json(witness: Witness, write: Callable[[fmpz_mpoly], object]) -> dict[str, Any]:
    """`write` is for the polynomials that may have marks."""

    def element(value: Element) -> dict[str, object]:
        return {"numerator": write(value.numerator), "denominator": write(value.denominator)}

    return {
        "core": list(witness.core),
        "twists": {label: write(polynomial) for label, polynomial in witness.composed.items()},
        "generator": rows_json(witness.generator.polynomial),
        "generator_terms": [term_text(term) for term in witness.generator.branch],
        "sections": {label: element(value) for label, value in witness.sections.items()},
        "small_factors": {label: list(map(element, row)) for label, row in witness.small_factors.items()},
        "residues": {label: list(map(element, row)) for label, row in witness.residues.items()},
        **{flag: True for flag in ("local", "explicit") if getattr(witness, flag)},
    }


def read_witness(data: Mapping[str, Any], polynomial: Callable[[object], fmpz_mpoly]) -> Witness:
    def table(key: str, read: Callable[[Any], T]) -> dict[str, T]:
        return {label: read(value) for label, value in field(data, key, Mapping).items()}

    def element(value: object) -> Element:
        return Element(*(polynomial(read_object(value).get(key)) for key in ("numerator", "denominator")))

    def elements(row: object) -> tuple[Element, ...]:
        if not isinstance(row, list):
            raise damaged("a polynomial in y is not a list")
        return tuple(map(element, row))

    branch = read_terms(field(data, "generator_terms", list))
    return Witness(
        tuple(strings(field(data, "core", list))),
        table("twists", polynomial),
        AlgebraicSeries(read_rows(field(data, "generator", list)), branch),  # the checker makes sure of it
        table("sections", element),
        table("small_factors", elements),
        table("residues", elements),
        bool(optional(data, "local", bool)),
        bool(optional(data, "explicit", bool)),
    )
