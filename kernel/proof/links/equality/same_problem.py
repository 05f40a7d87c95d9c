"""Two sequences are equal because their problems are the same, but for what cannot change a term.

For permutations, that is a symmetry of the square. For a formula for a(n), it is the order of terms and of factors, and
the letters of its sums. Nothing is claimed where such a formula has no value.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from gf.objects.patterns.symmetry import images
from gf.problems.expression import Expression, Iterated, Name, OverDivisors, Product, Sum
from gf.problems.term_formula import TermFormula
from gf.problems.traversal import children, rebuilt
from gf.syntax.trees.cases import inlined
from gf.syntax.trees.substitution import substituted
from kernel.proof.chain import expect, require
from kernel.proof.links.equality.equal import EqualFrom
from kernel.proof.statements.avoidance import ClassProblem


@dataclass(frozen=True)
class SameProblem:
    def follow(self, subject: object) -> EqualFrom:
        require(are_the_same(*(sides := expect(subject, tuple))), "the problems are not the same")
        return EqualFrom(0, "wherever the formula has a value" if isinstance(sides[0], TermFormula) else None)

    def as_json(self) -> dict[str, Any]:
        return {"kind": "same_problem"}


def are_the_same(one: object, other: object) -> bool:
    if isinstance(one, ClassProblem) and isinstance(other, ClassProblem):
        return one.series is other.series is None and other.avoidance in images(one.avoidance)
    if isinstance(one, TermFormula) and isinstance(other, TermFormula):
        return one.start == other.start and _canonical_cases(one) == _canonical_cases(other)
    return one == other


def _canonical_cases(problem: TermFormula) -> list[object]:
    return [replace(case, body=_canonical(inlined(case.body, problem), 0)) for case in problem.cases]


def _canonical(node: Expression, depth: int) -> Expression:
    """An index is named after its depth, as no letter of a text can be."""
    if isinstance(node, Iterated | OverDivisors):
        index = f"<{depth}>"
        node = replace(node, index=index, body=substituted(node.body, {node.index: Name(index)}))
        depth += 1
    node = rebuilt(node, lambda part: _canonical(part, depth))
    if not isinstance(node, Sum | Product):
        return node
    parts = (inner for part in children(node) for inner in (children(part) if type(part) is type(node) else [part]))
    return type(node)(tuple(sorted(parts, key=repr)))


def read(data: Mapping[str, Any]) -> SameProblem:
    return SameProblem()
