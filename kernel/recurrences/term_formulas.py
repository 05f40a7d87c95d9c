"""The methods that prove something of a formula for a(n). Each is imported when its turn comes.

A method takes a `TermStatement`. It raises NotMine for a formula of another kind, OutOfReach with its reason where it
fails, and InputError where the formula has no value at some n.
"""

from __future__ import annotations

import importlib
from collections.abc import Sequence
from typing import Any

from gf.errors import OutOfReach
from kernel.proof.statements.term_formula import TermStatement
from kernel.recurrences.chains import NotMine, RecurrenceProof
from kernel.solver import Proof

PROVERS: tuple[str, ...] = (
    "kernel.recurrences.sums:by_telescoping",
    "kernel.history:recurrence_by_series",
    "kernel.recurrences.residues:by_residues",
)
"""Each is 'module:function', and gives a `RecurrenceProof`. The formula has no parameters."""

ALGEBRAIC_PROVERS: tuple[str, ...] = ("kernel.history:polynomial_by_series",)
"""Each gives the `Proof` of a minimal polynomial, with no recurrence on the way."""

IDENTITY_PROVERS: tuple[str, ...] = ("kernel.recurrences.sums:identity",)
"""Each takes two statements, with or without parameters, and gives a link as the link `equal` wants it."""


def recurrence_proof(statement: TermStatement) -> RecurrenceProof:
    """Raises OutOfReach, with the reason of the first method that took the formula up."""
    return first_success(PROVERS, statement)


def algebraic_proof(statement: TermStatement) -> Proof | None:
    """None where no method takes the formula up."""
    try:
        return first_success(ALGEBRAIC_PROVERS, statement)
    except NotMine:
        return None


def first_success(methods: Sequence[str], *arguments: object) -> Any:
    failures: list[OutOfReach] = []
    for method in methods:
        module, _, name = method.partition(":")
        try:
            return getattr(importlib.import_module(module), name)(*arguments)
        except OutOfReach as failure:
            failures.append(failure)
    failures.sort(key=lambda failure: isinstance(failure, NotMine))
    raise failures[0] if failures else NotMine("no method covers this kind of formula")
