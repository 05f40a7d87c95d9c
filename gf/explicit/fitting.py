"""Linear algebra on terms, and the trial of a formula against them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_mod_poly_ctx

from gf.algebra.numbers import Term, to_fmpq
from gf.algebra.precursive import PRecursive
from gf.errors import InputError
from gf.expansion.sequences.terms import Evaluation
from gf.problems.expression import Expression
from gf.problems.term_formula import Case, TermFormula
from gf.record import record

PRIME = 2**31 - 1
SPARE = 8  # Terms beyond those that a fit needs.


@record
class Explicit:
    """a(n) is the tree, for n >= valid_from."""

    tree: Expression
    valid_from: int


def regular_from(sequence: PRecursive) -> int:
    """An index from which the recurrence holds and gives each term."""
    return max(len(sequence.values) - sequence.recurrence.order, sequence.start, 0)


def tried(tree: Expression, sequence: PRecursive, delay: int = 4) -> Explicit | None:
    """From the least n on which it fits, if that is within `delay` of where the recurrence starts.

    It must not rest on a convention in which programs differ.
    """
    evaluation, needed = Evaluation(TermFormula((Case(tree),))), len(sequence.values) + delay
    terms = sequence.terms(n := needed + SPARE)
    try:
        while n >= 0 and evaluation.term(n) == terms[n] and not evaluation.compiler.doubts:
            n -= 1
    except InputError:
        pass
    return Explicit(tree, n + 1) if n < needed else None


def residue(term: Term | fmpq) -> int:
    """Modulo the prime. It is arbitrary where that divides the denominator, and then a formula is missed."""
    return int(term.numerator % PRIME) * pow(int(term.denominator % PRIME) or 1, -1, PRIME) % PRIME


def combination(columns: Sequence[Sequence[Any]], target: Sequence[Any]) -> list[fmpq] | None:
    """Coefficients that make the target from the columns, as far as it goes. Later columns are used last."""
    rows = [[*(column[i] for column in columns), value] for i, value in enumerate(target)]
    matrix, rank = fmpq_mat(rows).rref()
    found = [fmpq(0)] * len(columns)
    for row in range(rank):
        pivot = next(j for j in range(row, len(columns) + 1) if matrix[row, j])
        if pivot == len(columns):
            return None
        found[pivot] = matrix[row, len(columns)]
    return found


def characteristic(terms: Sequence[Term | fmpq]) -> fmpq_poly | None:
    """The monic polynomial of the least recurrence with constant coefficients that the later terms obey."""
    modular = fmpz_mod_poly_ctx(PRIME).minpoly(list(map(residue, terms)))
    if 2 * (size := modular.degree()) + SPARE > len(terms):
        return None
    skipped = next(i for i in range(size + 1) if modular[i] != 0)
    order = size - skipped
    values = [to_fmpq(term) for term in terms[skipped : skipped + 2 * order + 2]]
    found = combination([values[i:] for i in range(order)], values[order:])
    return None if found is None else fmpq_poly([*(-c for c in found), 1])
