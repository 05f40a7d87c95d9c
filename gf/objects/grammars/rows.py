"""The rows of a grammar with marks: its circuit is run on polynomials. A(x^d) has the d-th power of each mark too."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from math import factorial

from flint import fmpq_mpoly

from gf.algebra.marked import row_ring
from gf.algebra.numbers import Term, to_fmpq
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.fixed_point import Start
from gf.objects.grammars.circuit import circuit
from gf.objects.grammars.translation import Translation
from gf.objects.grammars.weights import EmptyObjects, dilated
from gf.problems.expression import Expression, Name, Unknown, number_tree
from gf.problems.formula import Formula, Relation
from gf.problems.grammar import Grammar
from gf.problems.traversal import rebuilt, walk
from gf.progress import report


def grammar_rows(grammar: Grammar, n: int) -> list[fmpq_mpoly]:
    """The sum of the weights of the objects of each size up to n. The grammar must be well-founded.

    >>> from gf.syntax.specifications.parser import parse_grammar
    >>> grammar_rows(parse_grammar("T = u*Z + Z*MSET(T, card >= 1)"), 5)[5]
    y^4 + 3*y^3 + 4*y^2 + y
    """
    streams, x, wanted = circuit(grammar, n)
    zero = row_ring(len(grammar.marks)).constant(0)
    values: dict[object, dict[int, fmpq_mpoly]] = {stream: {} for stream in streams}  # Without constants and zeros.
    values[x] = {1: zero + 1}
    for m in range(1, n + 1):
        report("counting", m, n)
        for stream in streams:
            total = zero
            for weight, a, d, b in stream.pairs:
                if d == 1 and len(values[b]) < len(values[a]):
                    a, b = b, a
                others = values[b]
                products = (dilated(c, d) * others[m - d * i] for i, c in values[a].items() if m - d * i in others)
                total += weight * sum(products, zero)
            for weight, a, d in stream.terms:
                if m % d == 0 and m // d in values[a]:
                    total += weight * dilated(values[a][m // d], d)
            if total != 0:
                values[stream][m] = total * (m if stream.power > 0 else 1) / (m if stream.power < 0 else stream.divisor)
    rows = [zero + wanted.constant, *(values[wanted].get(m, zero) for m in range(1, n + 1))]
    return [row * factorial(m) for m, row in enumerate(rows)] if grammar.labelled else rows


def at_numbers(grammar: Grammar, found: Translation, numbers: Sequence[Term]) -> tuple[Formula, Start] | None:
    """The equations with numbers for the marks, and their branch. None where an unknown has a power of a mark.

    >>> from gf.objects.grammars.translation import translated
    >>> from gf.syntax.formulas.printer import formula_text
    >>> from gf.syntax.specifications.parser import parse_grammar
    >>> grammar = parse_grammar("B = u + Z*B^2")
    >>> print(formula_text(at_numbers(grammar, translated(grammar), [3])[0]))
    B(x) = 3 + x*B(x)^2
    """
    formula, marks = found.formula, tuple(map(Name, grammar.marks))
    calls = (node for relation in formula.relations for node in walk(relation.right) if isinstance(node, Unknown))
    if any(call.arguments[1:] != marks for call in calls):
        return None

    def put(node: Expression) -> Expression:
        if isinstance(node, Unknown):
            return Unknown(node.name, (0,), node.arguments[:1])
        return number_tree(numbers[marks.index(node)]) if node in marks else rebuilt(node, put)

    relations = tuple(Relation(put(relation.left), put(relation.right)) for relation in formula.relations)
    formula = replace(formula, wanted=put(formula.wanted), relations=relations, catalytic=())
    empty, zero = EmptyObjects(grammar), row_ring(len(marks)).constant(0)
    first = {name: zero + empty.of(found.meanings[name]) for name in Definitions(formula).implicit}
    return formula, {name: ((row(*map(to_fmpq, numbers)),),) for name, row in first.items()}
