"""Holding a result against a plain evaluator. A difference is never a result: it shows a fault or a forgery."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from flint import fmpq, fmpq_mpoly

from gf.algebra.numbers import Term, from_fmpq, to_fmpq
from gf.plain.budget import MOST_TERMS, Budget, Evaluator, Undefined, first_terms

SHARE = 0.04
"""The comparison may take this share of the time that the result took."""
LONGEST = 1.0  # Seconds.
_SECOND_LOOK = 2.0  # Seconds, to confirm a difference that rests on a guess.

Mismatch = Callable[[list[Any]], int | None]
"""The first index at which a result contradicts these terms, of which there is at least one."""


def difference(evaluator: Evaluator, mismatch: Mismatch, seconds: float, most: int = MOST_TERMS) -> str | None:
    """What is wrong with a result that took `seconds`, as far as the first terms show it."""
    found = _difference(evaluator, mismatch, hasty := Budget(min(SHARE * seconds, LONGEST), may_guess=True), most)
    return _difference(evaluator, mismatch, Budget(_SECOND_LOOK), most) if found and hasty.has_guessed else found


def _difference(evaluator: Evaluator, mismatch: Mismatch, budget: Budget, most: int) -> str | None:
    try:
        terms = first_terms(evaluator, budget, most)
    except Undefined as reason:
        return f"by its definition, {reason}"
    index = mismatch(terms) if terms else None
    return None if index is None else f"it differs from a plain count at n = {index}"


def against(found: Callable[[int], Sequence[Term]], modulus: int | None = None) -> Mismatch:
    """For a result whose terms up to a(n) are `found(n)`. Further variables are 1."""

    def differs(ours: Any, theirs: Term) -> bool:
        if isinstance(ours, fmpq_mpoly):
            ours = from_fmpq(sum(ours.coeffs(), fmpq(0)))
        if modulus is None:
            return bool(ours != theirs)
        return hasattr(ours, "numerator") and (ours.numerator - theirs * ours.denominator) % modulus != 0

    return lambda terms: next((n for n, pair in enumerate(zip(terms, found(len(terms) - 1))) if differs(*pair)), None)


def against_rows(found: Callable[[int], Sequence[fmpq_mpoly]]) -> Mismatch:
    """For a result whose coefficients up to x^n are the polynomials `found(n)`. Their variables are our first ones."""

    def differs(ours: Any, theirs: fmpq_mpoly) -> bool:
        if not isinstance(ours, fmpq_mpoly):
            return bool(theirs != to_fmpq(ours))
        padding = (0,) * (ours.context().nvars() - theirs.context().nvars())
        return bool(ours.to_dict() != {(*powers, *padding): c for powers, c in theirs.terms()})

    return lambda terms: next((n for n, pair in enumerate(zip(terms, found(len(terms) - 1))) if differs(*pair)), None)
