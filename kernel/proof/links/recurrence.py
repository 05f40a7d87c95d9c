"""The claim of `gfkit recurrence`: another recurrence of a P-recursive sequence, and an equation for its series."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gf.algebra.numbers import Term, term_text
from gf.algebra.operators import DifferentialEquation, Recurrence
from gf.algebra.precursive import PRecursive
from gf.holonomic.division import holds_from, satisfies
from gf.record import record
from kernel.proof.chain import expect, require
from kernel.proof.fields import field, read_terms
from kernel.proof.operator_fields import operator_json, read_equation, read_operator


@record
class Recurring:
    """The sequence begins with `terms`, and its series solves `equation`.

    `valid_from` is the least n >= 0 from which it obeys `recurrence`. The terms are all that this needs to go on.
    """

    recurrence: Recurrence
    valid_from: int
    terms: tuple[Term, ...]
    equation: DifferentialEquation

    def follow(self, subject: object) -> PRecursive:
        sequence = expect(subject, PRecursive)
        require(list(self.terms) == sequence.terms(len(self.terms) - 1), "the terms are not those of the sequence")
        start = holds_from(sequence, self.recurrence)
        require(start is not None, "the sequence does not obey the recurrence")
        require(start == self.valid_from, "the recurrence holds from another n than is stated")
        # The same sequence, whose lower order makes the next division far shorter.
        sequence = PRecursive.of(self.recurrence, lambda last: self.terms, self.valid_from)
        require(satisfies(sequence, self.equation), "the series does not satisfy the differential equation")
        return sequence

    def as_json(self) -> dict[str, Any]:
        return {
            "kind": "recurrence",
            "recurrence": operator_json(self.recurrence.coefficients),
            "valid_from": self.valid_from,
            "terms": list(map(term_text, self.terms)),
            "theta": operator_json(self.equation.coefficients),
        }


def read(data: Mapping[str, Any]) -> Recurring:
    recurrence, terms = Recurrence(read_operator(data, "recurrence")), read_terms(field(data, "terms", list))
    return Recurring(recurrence, int(field(data, "valid_from", int)), terms, read_equation(data))
