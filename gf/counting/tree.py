"""The first levels of a generating tree, node by node, with children in the order that the rule lists them."""

from __future__ import annotations

from collections.abc import Iterator

from gf.errors import InputError, LimitError
from gf.problems.rule import Head, Production, Rule, negative_exponent
from gf.record import record
from gf.syntax.printing.text import head_text
from gf.syntax.trees.arithmetic import compile_condition, compile_expression

MOST_NODES = 20_000
MOST_VISITS = 1_000_000  # Values of loop variables, whether or not they give a child.
MOST_DIGITS = 300  # Of a parameter or a multiplicity.
MOST_COPIES = 4  # More equal siblings than this are one node with a multiplicity.

Values = tuple[int, ...]
Weight = tuple[tuple[str, int], ...]


@record
class Node:
    """`multiplicity` equal siblings. `parent` is a place in the list of nodes, or None for an axiom.

    `weight` has each mark in the weight of one such node, with its exponent.
    """

    name: str
    values: Values
    level: int
    parent: int | None
    multiplicity: int
    counted: bool
    weight: Weight = ()

    @property
    def label(self) -> str:
        return head_text(Head(self.name, self.values))


def grow(rule: Rule, depth: int, most: int = MOST_NODES) -> list[Node]:
    """The nodes of levels 0 to `depth`. Each comes after its parent and its elder siblings."""
    grower = _TreeBuilder(rule, most)
    for axiom in rule.axioms:
        if axiom.level <= depth:
            grower.add(axiom.name, axiom.values, axiom.level, None, 1)
    for place, node in enumerate(grower.nodes):  # The list grows as it is read.
        for line in grower.lines.get(node.name, []):
            if node.level + line.production.jump <= depth:
                grower.apply(line, place)
    return grower.nodes


def level_counts(nodes: list[Node], depth: int) -> list[int]:
    """The number of counted nodes on each level."""
    counts = [0] * (depth + 1)
    weights: list[int] = []
    for node in nodes:
        weights.append(node.multiplicity * (1 if node.parent is None else weights[node.parent]))
        counts[node.level] += weights[-1] * node.counted
    return counts


def _variables(head: Head) -> list[str]:
    return [parameter for parameter in head.parameters if isinstance(parameter, str)]


def _match(head: Head, values: Values) -> Values | None:
    """The values of the head's variables, if its literals agree."""
    pairs = list(zip(head.parameters, values))
    if any(isinstance(parameter, int) and parameter != value for parameter, value in pairs):
        return None
    return tuple(value for parameter, value in pairs if isinstance(parameter, str))


class _CompiledProduction:
    """A production, compiled."""

    def __init__(self, production: Production) -> None:
        self.production, place = production, production.location
        names = _variables(production.head)
        self.ranges = []
        for loop in production.loops:
            self.ranges.append([compile_expression(end, names, place) for end in (loop.low, loop.high)])
            names = [*names, loop.variable]
        self.guard = compile_condition(production.guard, names, place)
        self.children = [
            (
                child.name,
                [compile_expression(argument, names, place) for argument in child.arguments],
                compile_expression(child.multiplicity, names, place),
                [compile_expression(exponent, names, place) for exponent in child.exponents],
            )
            for child in production.children
        ]


class _TreeBuilder:
    def __init__(self, rule: Rule, most: int) -> None:
        self.most, self.visits, self.marks = most, 0, rule.marks
        self.nodes: list[Node] = []
        self.lines: dict[str, list[_CompiledProduction]] = {}
        for production in rule.productions:
            self.lines.setdefault(production.head.name, []).append(_CompiledProduction(production))
        self.counted = [
            (line.head, compile_condition(line.guard, _variables(line.head), line.location)) for line in rule.counted
        ]

    def add(
        self, name: str, values: Values, level: int, parent: int | None, multiplicity: int, weight: Weight = ()
    ) -> None:
        if max(map(abs, (*values, multiplicity, *dict(weight).values()))) >= 10**MOST_DIGITS:
            cause = f"a number on level {level} of the tree is longer than the limit of {MOST_DIGITS} digits"
            raise LimitError(cause, "Ask for fewer levels.")
        counted = not self.counted or any(
            head.name == name and (bound := _match(head, values)) is not None and guard(bound)
            for head, guard in self.counted
        )
        copies, each = (multiplicity, 1) if multiplicity <= MOST_COPIES else (1, multiplicity)
        self.nodes += [Node(name, values, level, parent, each, counted, weight)] * copies
        if len(self.nodes) > self.most:
            raise LimitError(f"the tree has more than the limit of {self.most:,} nodes", "Ask for fewer levels.")

    def apply(self, line: _CompiledProduction, place: int) -> None:
        node, production = self.nodes[place], line.production
        if (bound := _match(production.head, node.values)) is None:
            return
        for values in filter(line.guard, self._loops(line, bound, 0)):
            for name, arguments, multiplicity, exponents in line.children:
                if (copies := multiplicity(values)) < 0:
                    raise InputError(
                        f"the multiplicity is negative for the label {node.label}",
                        "Add a guard that leaves this case out, or write the multiplicity as max(..., 0).",
                        production.location,
                    )
                if copies:
                    label = tuple(argument(values) for argument in arguments)
                    weight = tuple((mark, e) for mark, power in zip(self.marks, exponents) if (e := power(values)))
                    if any(e < 0 for _, e in weight):
                        raise negative_exponent(production.location)
                    self.add(name, label, node.level + production.jump, place, copies, weight)

    def _loops(self, line: _CompiledProduction, values: Values, depth: int) -> Iterator[Values]:
        if depth == len(line.ranges):
            yield values
            return
        low, high = (end(values) for end in line.ranges[depth])
        self.visits += max(high - low + 1, 0)
        if self.visits > MOST_VISITS:
            cause = f"the ranges run through more than the limit of {MOST_VISITS:,} values"
            raise LimitError(cause, "Ask for fewer levels.", line.production.location)
        for value in range(low, high + 1):
            yield from self._loops(line, (*values, value), depth + 1)
