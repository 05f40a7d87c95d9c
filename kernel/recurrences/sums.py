"""The recurrence of a formula for a(n) that is made of closed forms and of sums in one outer index.

The search is the witness of the checker's own code, so what it finds has been checked when that code returns.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from time import thread_time

from gf.errors import Fault, LimitError, OutOfReach
from gf.expansion.sequences.terms import Evaluation, WithoutValue
from gf.problems.term_formula import TermFormula
from gf.record import record
from kernel.proof.certificate import Certificate
from kernel.proof.chain import Link, Rejected
from kernel.proof.links import parametric
from kernel.proof.links.terms import identity as identities
from kernel.proof.links.terms.telescoping import Telescoped, sequence_of
from kernel.proof.statements.term_formula import TermStatement
from kernel.proof.sums.operators import Operators
from kernel.proof.sums.regions import NotSingle, Undecided
from kernel.proof.sums.tails import obeyed
from kernel.recurrences.chains import NotMine, RecurrenceProof
from kernel.recurrences.sum_steps import explanation
from kernel.solver import Paragraph
from kernel.telescoping.search import Search

_EARLY = 100  # Up to here, the terms are simply evaluated in turn.
_PROBED, _PROBING_SECONDS = 2**14, 1.0


@record
class ParametricProof:
    """`method` completes the word 'proved'."""

    certificate: Certificate
    sequence: parametric.ParametricSequence
    method: str
    explanation: tuple[Paragraph, ...]


def by_telescoping(statement: TermStatement) -> RecurrenceProof:
    """Raises OutOfReach with the obstacle, and InputError where the formula is found to have no value.

    >>> from gf.syntax.sequences.parser import parse_term_formula
    >>> franel = TermStatement(parse_term_formula("a(n) = Sum_{k=0..n} binomial(n,k)^3"))
    >>> by_telescoping(franel).sequence.recurrence.coefficients[-1]
    x^2 + 4*x + 4
    """
    problem = statement.problem
    search, operators, start = _searched([problem])
    with _as_fault():
        sequence = sequence_of(problem, operators.recurrence, start)
    steps = explanation(search, operators, start)
    return RecurrenceProof(statement, (Telescoped(operators),), sequence, search.method, explanation=steps)


def with_parameters(statement: TermStatement) -> ParametricProof:
    """As `by_telescoping`, for a formula that has parameters."""
    problem = statement.problem
    search, operators, start = _searched([problem])
    with _as_fault():
        sequence = parametric.sequence_of(problem, operators.recurrence, start)
    claim = parametric.Parametric(operators, problem.parameters, sequence.start)
    return ParametricProof(
        Certificate(statement, (), claim), sequence, search.method, explanation(search, operators, start)
    )


def identity(left: TermStatement, right: TermStatement) -> Link:
    """The link that decides whether the two are equal for large n."""
    return identities.Identity(_searched([left.problem, right.problem])[1])


@contextmanager
def _as_fault() -> Iterator[None]:
    try:
        yield
    except Rejected as failure:
        raise Fault(f"the check found that {failure}") from None


def _searched(problems: Sequence[TermFormula]) -> tuple[Search, Operators, int]:
    """For a formula, or the difference of two: the checked operators, and the index from which the recurrence holds."""
    if any(problem.has_history for problem in problems):
        raise NotMine("the formula uses earlier terms")
    search = Search()
    try:
        with _as_fault():
            recurrence, start = obeyed(problems, search)
    except NotSingle as reason:
        raise NotMine(str(reason)) from None
    except Undecided:
        for problem in problems:
            _probe(problem, (2**j + i for j in range(5, _PROBED.bit_length()) for i in range(6)))
        raise
    if start > _EARLY:  # The last exception lies just before it.
        for problem in problems:
            _probe(problem, range(start - 1, start - 30, -1))
    return search, Operators(tuple(search.telescopers), recurrence), start


def _probe(problem: TermFormula, indices: Iterable[int]) -> None:
    """Raises WithoutValue if one of these terms has none. The error is for the first n, or just after one that has."""
    evaluation, deadline = Evaluation(problem), thread_time() + _PROBING_SECONDS

    def failure_at(index: int) -> WithoutValue | None:
        try:
            evaluation.term(index)
        except WithoutValue as failure:
            return failure
        return None

    with suppress(LimitError, OutOfReach):
        for high in indices:
            if found := failure_at(high):
                evaluation.affordable(high, _PROBING_SECONDS)  # The first failure, if that is near.
                low = problem.start - 1
                while high - low > 1:
                    earlier = failure_at(middle := (low + high) // 2)
                    low, high, found = (low, middle, earlier) if earlier else (middle, high, found)
                raise found
            if thread_time() > deadline:
                return
