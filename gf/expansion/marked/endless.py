"""Infinite sums and products, and continued fractions, with marks.

They are cut by the bounds of `gf.expansion.formulas.orders`. There each mark is a symbol that obeys no relation, and so
is the first coefficient of each call of an unknown with marks. A product goes by the sum of its logarithms.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import count
from math import prod
from typing import Any

from gf.expansion.formulas.arithmetic import MOST_STEPS, too_long
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.evaluation import Evaluator
from gf.expansion.formulas.orders import keeps_units, tail_order
from gf.expansion.formulas.puiseux.constants import Polynomial
from gf.expansion.formulas.puiseux.jets import Jet
from gf.expansion.formulas.puiseux.series import Series
from gf.expansion.formulas.ranges import Unbounded
from gf.expansion.formulas.terms import Branch
from gf.expansion.marked.operations import deferred
from gf.expansion.sequences.evaluation import Compiled, Scope
from gf.expansion.sequences.graded import Graded
from gf.expansion.sequences.values import NoValue, Value
from gf.problems.expression import (
    Binary,
    ContinuedFraction,
    Expression,
    Iterated,
    Name,
    Negative,
    Number,
    Product,
    Unknown,
)
from gf.problems.traversal import rebuilt

_LENGTH = 12
_STARTS = (0, 1, 2, 4, 8, 16, 32, 64, 128)  # Terms after which the orders must be seen to grow.


def indices_of(scope: Scope) -> Iterator[tuple[str, int]]:
    return ((name, value) for name, value in scope.items() if isinstance(value, int))


class Bounds:
    """`start(name)` is a lower bound on the order of an unknown with marks."""

    def __init__(
        self, definitions: Definitions, branch: Branch, node: Iterated | ContinuedFraction, start: Callable[[str], int]
    ) -> None:
        symbols = list(marks := definitions.formula.catalytic)

        def generic(part: Expression) -> Expression:
            if not isinstance(part, Unknown) or len(part.arguments) == 1:
                return rebuilt(part, generic)
            symbols.append(f"#{len(symbols)}")
            order = max(start(part.name) - part.derivatives[0], 0)
            return Product((Name(symbols[-1]), Binary("^", generic(part.arguments[0]), Number(order))))

        def without_scale(part: Expression) -> Expression:
            """A factor without the size cannot lower an order."""
            if definitions.variable not in definitions.free(part) and not definitions.free(part).isdisjoint(marks):
                return Number(1)
            is_product = isinstance(part, Product | Negative) or (isinstance(part, Binary) and part.operator == "/")
            return rebuilt(part, without_scale) if is_product else part

        is_sum = isinstance(node, Iterated) and node.kind == "Sum"
        self.node: Any = replace(node, body=generic(without_scale(node.body) if is_sum else node.body))
        parameters = {name: Jet(Series.term(Polynomial.generator(f"?{name}"), 0, _LENGTH)) for name in symbols}
        self.evaluator = Evaluator.of(definitions, branch.unknowns(_LENGTH)).given(parameters)


def iterated(bounds: Bounds, term: Compiled, scope: Scope) -> Graded:
    """With an infinite end, or two."""
    node, indices = bounds.node, dict(indices_of(scope))
    if node.first is None and node.last is None:
        runs = [(0, 1), (-1, -1)]
    else:
        direction = 1 if node.last is None else -1
        runs = [(bounds.evaluator.end(node.first or node.last, indices, -direction), direction)]
    parts = [_run(bounds, term, scope, *run) for run in runs]
    return Graded.of(sum(parts) if node.kind == "Sum" else prod(parts))


def _run(bounds: Bounds, term: Compiled, scope: Scope, start: int, direction: int) -> Graded:
    node, indices = bounds.node, dict(indices_of(scope))
    for anchor in _STARTS:
        order = tail_order(bounds.evaluator, node, start + direction * anchor, direction, _LENGTH, indices, False)
        if not isinstance(order, Unbounded) and order(0) > 0:
            break
    else:
        limit = "terms tend to 0" if node.kind == "Sum" else "factors tend to 1"
        raise NoValue(f"has a {node.kind.lower()} over {node.index}, and gfkit cannot show that its {limit}")
    terms = (Graded.of(term(scope | {node.index: start + direction * done})) for done in count())
    first, later = [next(terms) for _ in range(anchor)], list[Graded]()

    def part(n: int) -> Value:
        while order(len(later)) <= n:
            if len(later) > MOST_STEPS:
                raise too_long()
            later.append(next(terms) if node.kind == "Sum" else next(terms).log())
        return sum(value for each in later if (value := each[n]) != 0)

    return sum(first, Graded(part, 1)) if node.kind == "Sum" else prod(first, start=Graded(part, 1).exp())


def continued(bounds: Bounds, level: Compiled, scope: Scope) -> Graded:
    """Each level is made when the one above first needs a coefficient of it."""
    node, indices = bounds.node, dict(indices_of(scope))
    start, levels = bounds.evaluator.end(node.start, indices, 1), list[Graded]()
    if not keeps_units(bounds.evaluator, node, start + _LENGTH, _LENGTH, indices, False):
        raise NoValue("has a continued fraction, and gfkit cannot show that it converges as a power series")

    @cache
    def at(k: int) -> Graded:
        levels.append(Graded.of(level(scope | {node.index: k, f"{node.index}'": deferred(lambda: at(k + 1))})))
        return levels[-1]

    def part(n: int) -> Value:
        for depth in reversed(range(1, len(levels))):  # From below, so that no long chain of calls arises.
            levels[depth][n - depth]
        return top[n]

    top = at(start)
    return Graded(part, top.low)
