"""A formula for the terms of a proved sequence. Its text is read back as a source, and proved to give these terms."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from gf.algebra.precursive import PRecursive
from gf.errors import InputError, OutOfReach
from gf.expansion.sequences.terms import value_of
from gf.explicit import search
from gf.explicit.fitting import Explicit
from gf.holonomic.equality import equal_from
from gf.lazy import lazy
from gf.problems.expression import Expression, Iterated
from gf.problems.term_formula import INDEX, TermFormula
from gf.problems.traversal import children, fold
from gf.progress import reading_remarks
from gf.syntax.sequences.parser import parse_term_formula
from gf.syntax.sequences.printer import tree_text
from gf.syntax.trees.cases import tail_of
from gfkit.deadline import run_within
from gfkit.render.term_formulas import is_writable
from gfkit.sources.dispatch import Unread, as_source
from kernel.proof.links.equality.equal import differences, followed
from kernel.proof.statements.pair import Pair
from kernel.proof.statements.term_formula import TermStatement

if TYPE_CHECKING:
    from gf.explicit import parametric
    from kernel.proof.links.parametric import ParametricSequence
    from kernel.recurrences import sums
else:
    parametric = lazy("gf.explicit.parametric")
    sums = lazy("kernel.recurrences.sums")

LONGEST = 2000  # Characters. A longer formula helps nobody.
PROOF_SECONDS = 10.0  # For nested sums.
_MOST_PROOFS = 3
_FAR, _MOST_PASSED, _REMAINDERS = 10**6, 200, 6


def proved_formula(sequence: PRecursive, problem: object = None) -> Explicit | None:
    """The recurrence should be of the least order. A `problem` that is itself a sum comes after any closed form."""
    for candidate, is_proved in islice(_candidates(sequence, problem), _MOST_PROOFS):
        if not (found := _with_forward_ranges(candidate)):
            continue
        if is_proved:
            return found
        if len(text := tree_text(found.tree)) <= LONGEST:
            depth = fold(found.tree, lambda node, below: max(below, default=0) + isinstance(node, Iterated))
            with suppress(OutOfReach, InputError):
                statement = f"a(n) = {text} for n >= {found.valid_from}"
                start = equal_from(run_within(PROOF_SECONDS if depth > 1 else None, _sequence_of, statement), sequence)
                if start is not None and start <= found.valid_from:
                    return found
    return None


def parametric_formula(sequence: ParametricSequence, problem: TermFormula) -> Explicit | None:
    """For a recurrence of an order up to 1. It is proved to equal the problem."""
    first = sequence.start if len(sequence.recurrence) == 1 else len(sequence.values) - 1
    if (tree := parametric.closed_form(sequence.recurrence, problem.parameters, first, sequence.values[-1])) is None:
        return None
    for start in sorted({problem.start, max(first, problem.start)}):
        with suppress(OutOfReach, InputError), reading_remarks(lambda note: None):
            formula = parse_term_formula(f"a(n) = {tree_text(tree)} for n >= {start}")
            left, right = TermStatement(problem), TermStatement(formula)
            if not differences(Pair(left, right, start), followed(sums.identity(left, right), left, right)):
                return Explicit(tree, start)
    return None


def first_order_formula(sequence: PRecursive) -> Explicit | None:
    """That of a conjectured recurrence, if its order is at most 1."""
    return search.closed_form(sequence) if sequence.recurrence.order <= 1 else None


def _candidates(sequence: PRecursive, problem: object) -> Iterator[tuple[Explicit, bool]]:
    """Each with whether it is the problem itself."""
    if found := search.closed_form(sequence):
        yield found, False
    tail = tail_of(problem) if isinstance(problem, TermFormula) and not problem.has_history else None
    formula = tail.bodies[0] if tail and len(tail.bodies) == 1 else None
    if tail and formula and is_writable(formula):
        yield Explicit(formula, tail.start), True
    yield from ((found, False) for found in search.sums(sequence, formula=formula))


def _with_forward_ranges(found: Explicit) -> Explicit | None:
    """From an n on which SymPy agrees: to it, a sum that ends more than 1 below its start is not empty."""
    if not _runs_backwards(found.tree, {INDEX: _FAR}):
        for start in range(found.valid_from, found.valid_from + _MOST_PASSED):
            if not any(_runs_backwards(found.tree, {INDEX: n}) for n in range(start, start + _REMAINDERS)):
                return replace(found, valid_from=start)
    return None


def _runs_backwards(node: Expression, indices: dict[str, int]) -> bool:
    """The limits are about linear, so only the ends of the ranges around them are tried."""
    if not isinstance(node, Iterated) or not node.first or not node.last:
        return any(_runs_backwards(part, indices) for part in children(node))
    try:
        low, high = (value_of(end, indices) for end in (node.first, node.last))
    except InputError:
        return True
    ends = (low, high) if low <= high else ()
    return high < low - 1 or any(_runs_backwards(node.body, {**indices, node.index: end}) for end in ends)


def _sequence_of(text: str) -> PRecursive:
    with reading_remarks(lambda note: None):
        return as_source(Unread(text).read()).recurrence().sequence
