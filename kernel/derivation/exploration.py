"""Following the labels of a rule one by one, whatever their levels.

If the children of the labels found are all among them, these are all the labels of the tree, and each gets an unknown
of x alone. Otherwise the search proves nothing, but it may come upon a node at which the rule fails.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import reduce
from operator import mul

from gf.algebra.numbers import term_text
from gf.errors import InputError, LimitError, Location
from gf.limits import INTEGER_BITS
from gf.problems.expression import Binary, Call, Condition, Expression
from gf.problems.rule import Head, Production, Rule, negative_exponent
from gf.problems.traversal import names_in, walk
from gf.syntax.printing.text import head_text
from gf.syntax.trees.arithmetic import compile_condition, compile_expression
from kernel.derivation.forms import variable
from kernel.derivation.polyhedra import zero
from kernel.derivation.system import COUNT, ROOT, SPECIAL_TYPES, NodeType, Transition, WeightedSystem
from kernel.derivation.translation import parameter_names
from kernel.derivation.weights import Weight, mark_letters

Label = tuple[str, tuple[int, ...]]
Edges = dict[Label, Counter[tuple[Label, int, tuple[int, ...]]]]
"""How many children each label has, by their label, their jump and the exponents of the marks."""
Size = Callable[[tuple[int, ...]], int]

_MOST_LABELS = 1000
# Work on long numbers, where one of b thousand bits costs b^2. With too many labels, only a fault is left to find.
_ARITHMETIC, _ARITHMETIC_FOR_A_FAULT = 2_000_000, 50_000


class _TooFar(Exception):
    """The search has used up its steps."""


def finite_system(rule: Rule, steps: int, most_labels: int = _MOST_LABELS) -> WeightedSystem | None:
    """The system with a type for each label, if so many steps show that there are at most so many labels."""
    with suppress(_TooFar, LimitError):
        edges, counted = _LabelSearch(rule, steps, most_labels).run()
        if len(edges) <= most_labels:
            return _system(rule, edges, counted)
    return None


def _system(rule: Rule, edges: Edges, counted: list[Label]) -> WeightedSystem:
    parameters = parameter_names(rule)
    labels = sorted(edges, key=lambda label: (list(parameters).index(label[0]), label[1]))
    numbers = {label: number for number, label in enumerate(labels, len(SPECIAL_TYPES))}
    types = []
    for name, values in labels:
        conditions = tuple(side for index, value in enumerate(values, 1) for side in zero(variable(index, 1, -value)))
        types.append(NodeType(name, parameters[name], conditions=conditions))
    arrows = [(ROOT, numbers[axiom.name, axiom.values], axiom.level, Weight.of(1)) for axiom in rule.axioms]
    for old in labels:
        for (new, jump, exponents), size in edges[old].items():
            powers = (Weight.power(mark, (e,)) for mark, e in zip(mark_letters(len(exponents)), exponents))
            arrows.append((numbers[old], numbers[new], jump, reduce(mul, powers, Weight.of(size))))
    arrows += [(numbers[label], COUNT, 0, Weight.of(1)) for label in counted]
    transitions = tuple(Transition(source, target, jump, (), (), weight) for source, target, jump, weight in arrows)
    return WeightedSystem((*SPECIAL_TYPES, *types), transitions).leading_to(COUNT)


def _variables(head: Head) -> list[str]:
    return [name if isinstance(name, str) else "" for name in head.parameters]


def _fits(head: Head, values: tuple[int, ...]) -> bool:
    return all(isinstance(entry, str) or entry == value for entry, value in zip(head.parameters, values))


def _sizes(nodes: Iterable[Expression | Condition | None], names: list[str], location: Location | None) -> list[Size]:
    """Roughly, the bits of each power and binomial coefficient that these variables determine."""

    def size(node: Binary | Call) -> Size:
        operands = (node.left, node.right) if isinstance(node, Binary) else node.arguments
        first, second = (compile_expression(operand, names, location) for operand in operands)
        if isinstance(node, Binary):
            return lambda values: (abs(first(values)) - 1).bit_length() * second(values) // 8  # Powers are quick.
        return lambda values: min(top := first(values), min(low := second(values), top - low) * top.bit_length())

    return [
        size(node)
        for whole in nodes
        for node in (walk(whole) if whole else ())
        if (isinstance(node, Binary) and node.operator == "^")
        or (isinstance(node, Call) and node.function == "binomial")
        if set(names_in(node)) <= set(names)
    ]


class _MeteredProduction:
    """A production, ready to be applied to labels."""

    def __init__(self, production: Production) -> None:
        self.production = production
        names, location = _variables(production.head), production.location
        self.loops = []
        for loop in production.loops:
            self.loops.append([compile_expression(end, names, location) for end in (loop.low, loop.high)])
            names = [*("" if name == loop.variable else name for name in names), loop.variable]
        self.guard = compile_condition(production.guard, names, location)
        ends = [end for loop in production.loops for end in (loop.low, loop.high)]
        parts = [(child.multiplicity, *child.arguments, *child.exponents) for child in production.children]
        self.sizes = _sizes([production.guard, *(part for row in parts for part in row)], names, location)
        self.sizes_of_ranges = _sizes(ends, _variables(production.head), location)
        self.children = [
            (child.name, len(child.arguments), [compile_expression(part, names, location) for part in row])
            for child, row in zip(production.children, parts)
        ]


class _LabelSearch:
    def __init__(self, rule: Rule, steps: int, most_labels: int) -> None:
        self.rule, self.most_labels = rule, most_labels
        self.arithmetic_left = _ARITHMETIC
        self.steps_left = steps
        self.lines: dict[str, list[_MeteredProduction]] = {}
        for production in rule.productions:
            self.lines.setdefault(production.head.name, []).append(_MeteredProduction(production))
        self.tests = [
            (line.head, compile_condition(line.guard, _variables(line.head), line.location)) for line in rule.counted
        ]
        self.sizes = [(line.head, _sizes([line.guard], _variables(line.head), line.location)) for line in rule.counted]

    def run(self) -> tuple[Edges, list[Label]]:
        """The children of each label, and the labels that count."""
        labels = list(dict.fromkeys((axiom.name, axiom.values) for axiom in self.rule.axioms))
        edges: Edges = {label: Counter() for label in labels}
        counted = []
        for label in labels:
            name, values = label
            if len(edges) > self.most_labels:
                self.arithmetic_left = min(self.arithmetic_left, _ARITHMETIC_FOR_A_FAULT)
            self._charge([size for head, sizes in self.sizes if head.name == name for size in sizes], values)
            try:
                fitting = (test(values) for head, test in self.tests if head.name == name and _fits(head, values))
                if not self.tests or any(fitting):
                    counted.append(label)
                for line in self.lines.get(name, ()):
                    for child, exponents, multiplicity in self._children(line, values):
                        edges[label][child, line.production.jump, exponents] += multiplicity
                        if child not in edges:
                            edges[child] = Counter()
                            labels.append(child)
            except InputError as error:
                cause = f"{error.cause}, at the label {head_text(Head(name, values))}"
                raise type(error)(cause, error.remedy, error.location) from None
        return edges, counted

    def _spend(self, steps: int) -> None:
        self.steps_left -= steps
        if self.steps_left < 0:
            raise _TooFar

    def _charge(self, sizes: list[Size], values: tuple[int, ...]) -> None:
        for size in sizes:
            with suppress(InputError):  # If the rule does evaluate it, the fault is reported there.
                self.arithmetic_left -= (min(max(size(values), 0), INTEGER_BITS) // 1000) ** 2
        if self.arithmetic_left < 0:
            raise _TooFar

    def _children(
        self, line: _MeteredProduction, label: tuple[int, ...]
    ) -> Iterator[tuple[Label, tuple[int, ...], int]]:
        self._spend(1)
        self._charge(line.sizes_of_ranges, label)
        for values in self._choices(line, label, 0) if _fits(line.production.head, label) else ():
            self._charge(line.sizes, values)
            for name, arity, (multiplicity, *parts) in line.children if line.guard(values) else ():
                size = multiplicity(values)
                if size < 0:
                    cause = f"a child has the negative multiplicity {term_text(size)}"
                    raise InputError(cause, "Add a guard, or use max(..., 0).", line.production.location)
                if size:
                    child = tuple([part(values) for part in parts])
                    self._spend(1 + (size.bit_length() + sum(map(int.bit_length, child))) // 64)
                    if min(child[arity:], default=0) < 0:
                        raise negative_exponent(line.production.location)
                    yield (name, child[:arity]), child[arity:], size

    def _choices(self, line: _MeteredProduction, values: tuple[int, ...], depth: int) -> Iterator[tuple[int, ...]]:
        if depth == len(line.loops):
            yield values
            return
        low, high = line.loops[depth]
        for value in range(low(values), high(values) + 1):
            self._spend(1)
            yield from self._choices(line, (*values, value), depth + 1)
