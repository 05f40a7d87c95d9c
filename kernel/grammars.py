"""From a grammar to a certificate: its equations go to the provers of formulas."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from gf.errors import OutOfReach
from gf.expansion.formulas.catalytic import WellFounded, as_written
from gf.lazy import lazy
from gf.problems.expression import Function, Iterated
from gf.problems.grammar import Reference
from gf.problems.traversal import walk
from gf.syntax.formulas.printer import formula_latex_lines, formula_text
from gf.syntax.specifications.printer import construction_text, grammar_text, in_words
from kernel.formulas import prove_formula
from kernel.proof.statements.formula import TypedFormula
from kernel.proof.statements.grammar import GrammarStatement
from kernel.solver import Paragraph, Proof

if TYPE_CHECKING:
    from kernel import recurrences
    from kernel.recurrences import RecurrenceProof, roots
    from kernel.recurrences import formulas as holonomic
else:
    recurrences = lazy("kernel.recurrences")
    roots = lazy("kernel.recurrences.roots")
    holonomic = lazy("kernel.recurrences.formulas")

_INFINITE = "the equations have an infinite sum over A(x^k), so they are neither algebraic nor D-finite by their form"


def is_rational(statement: GrammarStatement) -> bool:
    """Whether the equations have no function and no infinite sum."""
    nodes = (node for relation in statement.translation.formula.relations for node in walk(relation.right))
    return not any(isinstance(node, Iterated | Function) for node in nodes)


def fixed_point(statement: GrammarStatement) -> WellFounded:
    """Of an unlabelled grammar with rational equations. Raises OutOfReach for any other."""
    typed, grammar = statement.subject(), statement.grammar
    if not grammar.labelled and is_rational(statement) and (found := as_written(typed.formula, typed.branch)):
        return found
    what = "an exponential series" if grammar.labelled else "these equations"
    ones = f"{grammar.wanted}(x{',1' * len(grammar.marks)})"
    raise OutOfReach(f"no method proves a polynomial for {what} with marks; --series '{ones}' asks for the sums")


def prove_polynomial(statement: GrammarStatement, method: str) -> Proof:
    """Raises OutOfReach, with the reason, without a proof."""
    if statement.grammar.labelled and not statement.grammar.marks:
        return roots.algebraic_proof(prove_recurrence(statement))
    if not statement.grammar.marks and not is_rational(statement):
        raise OutOfReach(_INFINITE)
    proof = prove_formula(statement.subject(), fixed_point(statement) if statement.grammar.marks else None, method)
    return replace(proof, explanation=_without_opening(proof.explanation)).after(statement, [], _opening(statement))


def prove_recurrence(statement: GrammarStatement) -> RecurrenceProof:
    """For a grammar without marks. Raises OutOfReach, with the reason, without a proof."""
    typed = statement.subject()
    if not typed.formula.exponential and not is_rational(statement):
        raise OutOfReach(_INFINITE)
    try:
        proof = holonomic.from_formula(typed)
    except OutOfReach:
        if not is_rational(statement):
            raise
        ordinary = TypedFormula(replace(typed.formula, exponential=False), typed.branch)
        proof = recurrences.from_algebraic(prove_formula(ordinary, None, "auto"))
        proof = holonomic.from_ordinary(typed, proof) if typed.formula.exponential else proof
    return replace(proof, statement=statement, explanation=(*_opening(statement), *_without_opening(proof.explanation)))


def meanings(statement: GrammarStatement) -> list[str]:
    """A sentence for each unknown of the equations."""
    formula = statement.translation.formula
    variables = ",".join((formula.variable, *formula.catalytic))
    weight = f"{formula.variable}^n" + "/n!" * formula.exponential
    weight += f" times its mark{'s' * (len(formula.catalytic) > 1)}" * bool(formula.catalytic)
    lines = [f"In each series, an object with n atoms weighs {weight}."]
    for name, node in statement.translation.meanings.items():
        what = f"the class {node.name}" if isinstance(node, Reference) else construction_text(node)
        lines.append(f"{name}({variables}) is the series of {what}.")
    return lines


def _opening(statement: GrammarStatement) -> list[Paragraph]:
    formula = statement.translation.formula
    founded = "It is well-founded: no object is made from another of its class without a further atom."
    return [
        Paragraph(f"We count {in_words(statement.grammar)}.", tuple(grammar_text(statement.grammar).splitlines())),
        Paragraph(
            " ".join([founded, *meanings(statement), "The symbolic method gives"]),
            tuple(formula_text(formula).splitlines()),
            tuple(formula_latex_lines(formula)),
        ),
    ]


def _without_opening(explanation: tuple[Paragraph, ...]) -> tuple[Paragraph, ...]:
    return tuple(paragraph for paragraph in explanation if not paragraph.text.startswith("The formula, as it was read"))
