"""Proofs for a recurrence over the whole history, by treating the equation of its series as a typed one."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from gf.algebra.numbers import from_fmpq
from gf.errors import Fault, InputError, OutOfReach
from gf.guessing.algebraic import guess_algebraic
from gf.problems.term_formula import TermFormula
from kernel.formulas import prove_formula
from kernel.proof.chain import Rejected
from kernel.proof.links.terms.history import History
from kernel.proof.residues.convolutions import Convolution
from kernel.proof.statements.formula import TypedFormula
from kernel.proof.statements.term_formula import TermStatement
from kernel.recurrences.chains import NotMine, RecurrenceProof, from_algebraic
from kernel.recurrences.formulas import from_formula, from_ordinary
from kernel.solver import Paragraph, Proof

_FITTED_TERMS = 100

Found = TypeVar("Found")


def recurrence_by_series(statement: TermStatement) -> RecurrenceProof:
    """Raises OutOfReach with the obstacle.

    >>> from gf.syntax.sequences.parser import parse_term_formula
    >>> catalan = TermStatement(parse_term_formula("a(0) = 1; a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k)"))
    >>> recurrence_by_series(catalan).sequence.terms(5)
    [1, 1, 2, 5, 14, 42]
    """
    link, steps, proof = _proved(_convolution(statement.problem), _recurrence)
    return replace(proof, statement=statement, links=(link, *proof.links), explanation=(*steps, *proof.explanation))


def polynomial_by_series(statement: TermStatement) -> Proof:
    """Raises NotMine where the way is through a recurrence, if there is any.

    >>> from gf.syntax.sequences.parser import parse_term_formula
    >>> catalan = TermStatement(parse_term_formula("a(0) = 1; a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k)"))
    >>> polynomial_by_series(catalan).series.degree
    2
    """
    with suppress(OutOfReach):
        if not (found := _convolution(statement.problem)).exponential:
            link, steps, proof = _proved(found, lambda formula: prove_formula(formula, None, "auto"))
            return proof.after(statement, [link], steps)
    raise NotMine("the ordinary series has no algebraic equation")


def _convolution(problem: TermFormula) -> Convolution:
    if not problem.has_history:
        raise NotMine("the formula uses no earlier terms")
    try:
        with suppress(OutOfReach):
            return Convolution(problem, exponential=False)
        return Convolution(problem, exponential=True)
    except Rejected as failure:
        raise Fault(f"the check found that {failure}") from None


def _proved(found: Convolution, prove: Callable[[TypedFormula], Found]) -> tuple[History, list[Paragraph], Found]:
    reasons = []
    for link in _links(found):
        try:
            return link, _steps(link, found), prove(link.formula(found))
        except (OutOfReach, Rejected, InputError) as failure:  # No error in this equation is the user's.
            reasons.append(getattr(failure, "cause", str(failure)))
    raise OutOfReach(f"the recurrence is an equation for the series, but {reasons[0]}")


def _links(found: Convolution) -> Iterator[History]:
    """A differential equation that is not linear may still have an algebraic solution."""
    yield History(found.exponential)
    if "A'" in found.left + found.right:
        with suppress(OutOfReach):
            terms = list(map(from_fmpq, found.coefficients(_FITTED_TERMS)))
            yield History(found.exponential, guess_algebraic(terms).series.polynomial)


def _recurrence(formula: TypedFormula) -> RecurrenceProof:
    try:
        return from_formula(formula)
    except OutOfReach:
        with suppress(OutOfReach):
            ordinary = replace(formula, formula=replace(formula.formula, exponential=False))
            proof = from_algebraic(prove_formula(ordinary, None, "auto"))
            return from_ordinary(formula, proof) if formula.formula.exponential else proof
        raise


def _steps(link: History, found: Convolution) -> list[Paragraph]:
    power = "x^n/n!" if link.exponential else "x^n"
    text = f"Multiply the recurrence by {power} and add up. Each sum is a product of series, so the series A satisfies:"
    steps = [Paragraph(text, (f"{found.left} = {found.right}", *found.definitions))]
    fitted = "A polynomial is fitted to the terms. Its root satisfies this equation and starts as A does, so it is A."
    return steps if link.polynomial is None else [*steps, Paragraph(fitted)]
