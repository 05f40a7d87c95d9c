"""The recurrence of a formula for a(n) that has multiple sums or coefficients.

The search is the witness of the checker's own code, so what it finds has been checked when that code returns.
"""

from __future__ import annotations

from gf.errors import Fault
from gf.problems.expression import Extraction, Function, Hypergeometric, Iterated
from gf.problems.term_formula import TermFormula
from gf.problems.traversal import walk
from gf.syntax.trees.cases import tail_of
from kernel.proof.chain import Rejected
from kernel.proof.links.terms.residues import Residues, followed
from kernel.proof.residues.system import System
from kernel.proof.statements.term_formula import TermStatement
from kernel.recurrences.chains import NotMine, RecurrenceProof
from kernel.residues.search import Search
from kernel.solver import Paragraph


def by_residues(statement: TermStatement) -> RecurrenceProof:
    """Raises OutOfReach with the obstacle.

    >>> from gf.syntax.sequences.parser import parse_term_formula
    >>> by_residues(TermStatement(parse_term_formula("a(n) = [x^n] (1+x+x^2)^n"))).sequence.terms(5)
    [1, 1, 3, 7, 19, 51]
    """
    if _has_single_sums_only(statement.problem):
        raise NotMine("the formula has no multiple sum and no coefficient")
    search = Search()
    try:
        sequence, system = followed(statement.problem, search)
    except Rejected as failure:
        raise Fault(f"the check found that {failure}") from None
    link, steps = Residues(tuple(search.reductions), search.found), _steps(system, search.found.order)
    return RecurrenceProof(statement, (link,), sequence, "by creative telescoping", explanation=steps)


def _has_single_sums_only(problem: TermFormula) -> bool:
    """What is too large for the method of single sums is too large for this one."""
    nodes = [node for body in tail_of(problem).bodies for node in walk(body)]
    inner = (part for node in nodes if isinstance(node, Iterated) for part in walk(node.body))
    return not (problem.has_history or any(isinstance(node, Extraction) for node in nodes) or any(map(_is_sum, inner)))


def _is_sum(node: object) -> bool:
    is_named = isinstance(node, Function) and node.name in ("H", "Fibonacci", "Lucas")
    return is_named or isinstance(node, Iterated | Hypergeometric)


def _steps(system: System, order: int) -> tuple[Paragraph, ...]:
    lines = tuple(
        f"indices: {len(family.indices)}, variables: {len(family.variables)}, basic sums: {masters}"
        + f", for each remainder of n by {family.period}" * (family.period > 1)
        for family, masters in system.families
    )
    return (
        Paragraph(
            "Write each sum as one over all integers, with 1/m! = 0 for m < 0, and each coefficient as a residue. "
            "Differences in an index then add up to 0, and derivatives have no residue."
        ),
        Paragraph(
            "Up to these, each kind of summand and its shifts in n are combinations of a few basic sums, and of terms "
            "on the edges of the range, which are treated in turn. The certificate holds the identities for each kind"
            + (":" if lines else "."),
            lines,
        ),
        Paragraph(f"So the shifts of the sums are dependent, with order {order}, for n >= {system.faces.start}."),
        Paragraph("The earlier terms, and those that the recurrence leaves free, are evaluated one by one."),
    )
