"""The claim of `gfkit verify --recurrence`: a P-recursive sequence obeys a recurrence as it was typed."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from gf.algebra.numbers import Term
from gf.algebra.precursive import PRecursive
from gf.holonomic.typed import Agreement, decide
from gf.plain.recurrences import holds
from gf.problems.recurrence import RecurrenceProblem
from gf.problems.terms import Terms
from gf.record import record
from gf.syntax.recurrences.parser import parse_recurrence
from kernel.proof.chain import expect, require
from kernel.proof.fields import field
from kernel.proof.statements.recurrence import typed_text

TRIED = 12  # The n at which the text itself is evaluated, of each kind.


@record
class Conjectured:
    """The first values of `conjecture` are right, it holds throughout its range, and from n = valid_from on."""

    conjecture: RecurrenceProblem
    valid_from: int

    def follow(self, subject: object) -> PRecursive:
        sequence, conjecture = expect(subject, PRecursive), self.conjecture
        # Stored certificates have ranges that start too early for a term such as (n-1)!. They claim only valid_from.
        early = {n for n in conjecture.poles if any(term.value(n) is None for term in conjecture.right)}
        conjecture = replace(conjecture, skipped=conjecture.skipped | early)
        found = decide(conjecture, sequence)
        require(found.confirms(conjecture), "the sequence does not obey the recurrence")
        require(found.valid_from == self.valid_from, "the recurrence holds from another n than is stated")
        n = plain_objection(conjecture, found, enough_terms(conjecture, found, sequence))
        require(n is None, f"the recurrence, as it is typed, fails at n = {n}")
        return sequence

    def as_json(self) -> dict[str, Any]:
        return {"kind": "conjecture", "conjecture": typed_text(self.conjecture), "valid_from": self.valid_from}


def plain_objection(conjecture: RecurrenceProblem, found: Agreement, terms: Terms) -> int | None:
    """An n at which the plain evaluator contradicts what was found. It is a net under the argument."""
    given = dict(conjecture.values)

    def term(index: int) -> Term:
        return terms.values[index - terms.offset] if index >= terms.offset else given.get(index, 0)

    firsts = [first for first in (conjecture.start, found.valid_from) if first is not None]
    stop = terms.offset + len(terms.values) - conjecture.highest if found.valid_from is not None else found.failures[-1]
    claimed = {n for first in firsts for n in range(first, min(first + TRIED, stop))} - conjecture.skipped
    for n in sorted(claimed | set(found.failures[:TRIED])):
        with suppress(IndexError):  # A term that cancels may lie beyond the last.
            if holds(conjecture, n, term) == (n in found.failures):
                return n
    return None


def enough_terms(conjecture: RecurrenceProblem, found: Agreement, sequence: PRecursive) -> Terms:
    """For `plain_objection`."""
    last = max([conjecture.start or 0, found.valid_from or 0, *found.failures[:TRIED]]) + TRIED + conjecture.highest
    return Terms(tuple(sequence.terms(last)))


def read(data: Mapping[str, Any]) -> Conjectured:
    conjecture = parse_recurrence(field(data, "conjecture", str), "the certificate's conjecture")
    return Conjectured(conjecture, int(field(data, "valid_from", int)))
