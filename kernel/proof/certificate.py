"""Certificates as JSON: a problem, the claim made about it, and a witness. docs/proofs.md describes the fields."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from flint import fmpq, fmpz, fmpz_mpoly, fmpz_poly

from gf.algebraic import AlgebraicSeries
from gf.equations import Equations
from gf.errors import InputError
from gf.polynomial import coefficients_in_f, from_coefficients, polynomial_text
from gf.rule import Rule
from gf.syntax.parser import parse_equations, parse_polynomial, parse_rule
from gf.syntax.printer import equations_text, rule_text
from gf.terms import from_fmpq, term_text
from kernel.proof.problem import Problem
from kernel.proof.witness import Element, Witness

T = TypeVar("T")

FORMAT = "gfkit-certificate"
VERSION = 1

_INTEGERS = re.compile(r"(-?[0-9]+( -?[0-9]+)*)?")
_FRACTION = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")


@dataclass(frozen=True)
class Certificate:
    """The claim: the problem's series starts with `terms`, and `polynomial` is its minimal polynomial.

    A term is the text of a number or, for a series in x and y, of the coefficients of y^0, y^1, ...
    """

    problem: Problem
    polynomial: fmpz_mpoly
    terms: tuple[str, ...]
    witness: Witness
    stated_equations: Equations | None = None  # what a file says that its rule gives

    def as_json(self) -> dict[str, Any]:
        source, witness = self.problem.source, self.witness
        return {
            "format": FORMAT,
            "version": VERSION,
            "problem": {
                "kind": "rule" if isinstance(source, Rule) else "equations",
                "text": rule_text(source) if isinstance(source, Rule) else equations_text(source),
                "series": self.problem.series,
            },
            "derived_equations": equations_text(self.problem.source_equations) if isinstance(source, Rule) else None,
            "variables": list(self.polynomial.context().names()),
            "minpoly": polynomial_text(self.polynomial),
            "terms": list(self.terms),
            "witness": {
                "core": list(witness.core),
                "twists": {label: _rows(polynomial) for label, polynomial in witness.twists.items()},
                "generator": _rows(witness.generator.polynomial),
                "generator_terms": [term_text(term) for term in witness.generator.branch],
                "sections": {label: _element(element) for label, element in witness.sections.items()},
                "small_factors": {label: list(map(_element, row)) for label, row in witness.small_factors.items()},
                "residues": {label: list(map(_element, row)) for label, row in witness.residues.items()},
            },
        }

    @classmethod
    def from_json(cls, data: object) -> Certificate:
        """Raises InputError where the data do not have the form of a certificate."""
        if not isinstance(data, Mapping) or data.get("format") != FORMAT:
            raise InputError("this is not a gfkit certificate", "Make one with gfkit solve --certificate FILE.")
        if _field(data, "version", int) != VERSION:
            cause = f"the certificate has another version than {VERSION}, which this gfkit reads"
            raise InputError(cause, "Upgrade gfkit.")
        problem, variables = _field(data, "problem", Mapping), _field(data, "variables", list)
        if problem.get("kind") not in ("rule", "equations") or variables not in (["x", "F"], ["x", "y", "F"]):
            raise _damaged("'kind' or 'variables' has a value that is not known")
        is_rule = problem["kind"] == "rule"
        parse = parse_rule if is_rule else parse_equations
        series = None if problem.get("series") is None else _field(problem, "series", str)
        return cls(
            Problem(parse(_field(problem, "text", str), "the certificate's problem"), series),
            parse_polynomial(_field(data, "minpoly", str), tuple(variables)),
            tuple(_strings(_field(data, "terms", list))),
            _read_witness(_field(data, "witness", Mapping)),
            parse_equations(_field(data, "derived_equations", str), "the certificate's equations") if is_rule else None,
        )


def _read_witness(data: Mapping[str, Any]) -> Witness:
    def table(key: str, read: Callable[[Any], T]) -> dict[str, T]:
        return {label: read(value) for label, value in _field(data, key, Mapping).items()}

    def elements(row: object) -> tuple[Element, ...]:
        if not isinstance(row, list):
            raise _damaged("a polynomial in y is not a list")
        return tuple(map(_read_element, row))

    terms = [_FRACTION.fullmatch(text) for text in _strings(_field(data, "generator_terms", list))]
    if not all(terms):
        raise _damaged("a term of the generator is not a number")
    branch = tuple(from_fmpq(fmpq(fmpz(term[1]), fmpz(term[2] or 1))) for term in terms if term)
    return Witness(
        tuple(_strings(_field(data, "core", list))),
        table("twists", _read_rows),
        AlgebraicSeries(_read_rows(_field(data, "generator", list)), branch),  # the checker makes sure of it
        table("sections", _read_element),
        table("small_factors", elements),
        table("residues", elements),
    )


def _rows(polynomial: fmpz_mpoly) -> list[str]:
    return [" ".join(map(str, row.coeffs())) for row in coefficients_in_f(polynomial)]


def _element(element: Element) -> dict[str, list[str]]:
    return {"numerator": _rows(element.numerator), "denominator": _rows(element.denominator)}


def _read_rows(rows: object) -> fmpz_mpoly:
    if not all(map(_INTEGERS.fullmatch, texts := _strings(rows))):
        raise _damaged("a polynomial has a coefficient that is not an integer")
    return from_coefficients([fmpz_poly(list(map(fmpz, row.split()))) for row in texts])


def _read_element(data: object) -> Element:
    if not isinstance(data, Mapping):
        raise _damaged("a value is not an object")
    return Element(_read_rows(data.get("numerator")), _read_rows(data.get("denominator")))


def _strings(values: object) -> list[str]:
    if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
        raise _damaged("a list of strings is expected")
    return values


def _field(data: Mapping[str, Any], key: str, kind: type) -> Any:
    if not isinstance(data.get(key), kind):
        raise _damaged(f"'{key}' is missing or has the wrong type")
    return data[key]


def _damaged(cause: str) -> InputError:
    return InputError(f"the certificate is damaged: {cause}", "Make it again with gfkit solve --certificate FILE.")
