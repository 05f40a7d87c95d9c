"""A function of x as a circuit: sums, products, inverses, exp, log, known series, and unknowns that equations define.

Equal parts are one node. A logarithm or an unknown has many values, and which one is meant is settled by continuation
from x = 0. Unknowns whose equations need each other form a block, which is solved as one system.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from flint import fmpq

from gf.algebra.graphs import blocks, reachable
from gf.errors import OutOfReach

Kind = Literal["x", "mark", "unknown", "pi", "i", "sum", "product", "inverse", "exp", "log", "series"]
MOST_NODES = 20_000
_LEAVES = ("x", "mark", "unknown")  # The value of a mark is 1.


@dataclass(eq=False, repr=False, slots=True)
class Node:
    """The `data` of a sum are its constant and the weights of its operands, and of a series (Known, derivatives)."""

    circuit: Circuit
    number: int
    kind: Kind
    operands: tuple[Node, ...]
    data: Any
    leaves: frozenset[Node] = frozenset()  # Of x, the marks and the unknowns, those that stand below it.

    @property
    def rational(self) -> fmpq | None:
        return self.data[0] if self.kind == "sum" and not self.operands else None

    def __bool__(self) -> bool:
        return self.rational != 0

    def __add__(self, other: Node | fmpq | int) -> Node:
        return self.circuit.sum([(1, self), (1, self.circuit.lifted(other))])

    def __sub__(self, other: Node | fmpq | int) -> Node:
        return self.circuit.sum([(1, self), (-1, self.circuit.lifted(other))])

    def __neg__(self) -> Node:
        return self * -1

    def __mul__(self, other: Node | fmpq | int) -> Node:
        (a, left), (b, right) = self._scaled(), self.circuit.lifted(other)._scaled()
        if left and right:
            left, right = sorted((left, right), key=lambda node: node.number)
            left = self.circuit.node("product", (left, right))
        return self.circuit.sum([(a * b, left or right or self.circuit.lifted(1))])

    def __pow__(self, exponent: fmpq | int) -> Node:
        if fmpq(exponent).q != 1:
            return (self.log() * exponent).exp()
        if (n := int(exponent)) < 0:
            return self.inverse() ** -n
        if n < 2:
            return self if n else self.circuit.lifted(1)
        half = self ** (n // 2)
        return half * half * self if n % 2 else half * half

    def inverse(self) -> Node:
        """Factor by factor, so that the zeros of divisors are simple where they can be."""
        scale, core = self._scaled()
        if not scale:
            raise OutOfReach("the equations do not determine their unknowns near x = 0")
        if core is None:
            return self.circuit.lifted(1 / scale)
        if (key := ("1/", core)) not in self.circuit.memory:
            if core.kind == "product":
                found = core.operands[0].inverse() * core.operands[1].inverse()
            elif core.kind == "exp":
                found = (-core.operands[0]).exp()
            else:
                found = core.operands[0] if core.kind == "inverse" else self.circuit.node("inverse", (core,))
            self.circuit.memory[key] = found
        return self.circuit.memory[key] * (1 / scale)

    def exp(self) -> Node:
        return self.circuit.node("exp", (self,)) if self else self.circuit.lifted(1)

    def log(self) -> Node:
        return self.circuit.lifted(0) if self.rational == 1 else self.circuit.node("log", (self,))

    def derivative(self, leaf: Node) -> Node:
        """The partial derivative in x, a mark or an unknown."""
        if self is leaf or leaf not in self.leaves:
            return self.circuit.lifted(int(self is leaf))
        known = self.circuit.memory
        for node in below([self]) if (self, leaf) not in known else ():
            if node.operands and leaf in node.leaves and (node, leaf) not in known:
                known[node, leaf] = node._chained([operand.derivative(leaf) for operand in node.operands])
        return known[self, leaf]

    def _chained(self, slopes: Sequence[Node]) -> Node:
        match self.kind:
            case "sum":
                return self.circuit.sum(zip(self.data[1], slopes))
            case "product":
                return slopes[0] * self.operands[1] + slopes[1] * self.operands[0]
            case "inverse":
                return -(self * self * slopes[0])
            case "exp":
                return self * slopes[0]
            case "log":
                return self.operands[0].inverse() * slopes[0]
        return self.circuit.node("series", self.operands, (self.data[0], self.data[1] + 1)) * slopes[0]

    def _scaled(self) -> tuple[fmpq, Node | None]:
        """As a number times a node, which is None for a number."""
        if self.kind == "sum" and not self.operands:
            return self.data[0], None
        if self.kind == "sum" and len(self.operands) == 1 and not self.data[0]:
            return self.data[1][0], self.operands[0]
        return fmpq(1), self


def below(nodes: Iterable[Node]) -> list[Node]:
    """The nodes and all that they are made of, each after its operands. Equations are not entered."""
    found = set(nodes)
    pending = list(found)
    while pending:
        fresh = set(pending.pop().operands) - found
        found |= fresh
        pending += fresh
    return sorted(found, key=lambda node: node.number)


@dataclass(frozen=True, eq=False)
class Block:
    """The system `equations` = 0 for as many `unknowns`."""

    unknowns: tuple[Node, ...]
    equations: tuple[Node, ...]

    @cached_property
    def jacobian(self) -> list[list[Node]]:
        return [[equation.derivative(unknown) for unknown in self.unknowns] for equation in self.equations]

    @cached_property
    def nodes(self) -> list[Node]:
        return below([*self.equations, *(entry for row in self.jacobian for entry in row)])

    @cached_property
    def inner(self) -> list[Node]:
        """The nodes that change with the unknowns."""
        return [node for node in self.nodes if node.operands and not node.leaves.isdisjoint(self.unknowns)]

    @cached_property
    def inputs(self) -> list[Node]:
        used = {operand for node in self.inner for operand in node.operands}.union(self.equations, *self.jacobian)
        return [node for node in self.nodes if node in used and node.leaves.isdisjoint(self.unknowns)]


@dataclass(eq=False)
class Circuit:
    """`equations` has for each unknown a node that is 0, and `starts` its value at x = 0.

    >>> x = Circuit().x
    >>> (x * x + x).derivative(x) is x * 2 + 1
    True
    """

    equations: dict[Node, Node] = field(default_factory=dict)
    starts: dict[Node, fmpq] = field(default_factory=dict)
    memory: dict[tuple, Node] = field(default_factory=dict)
    size: int = 0

    @property
    def x(self) -> Node:
        return self.node("x")

    def node(self, kind: Kind, operands: tuple[Node, ...] = (), data: Any = None) -> Node:
        if (key := (kind, operands, data)) not in self.memory:
            self.size += 1
            if self.size > MOST_NODES:
                raise OutOfReach(f"the analysis of the equations needs more than {MOST_NODES:,} operations")
            node = self.memory[key] = Node(self, self.size, kind, operands, data)
            node.leaves = frozenset([node] * (kind in _LEAVES)).union(*(part.leaves for part in operands))
        return self.memory[key]

    def lifted(self, value: Node | fmpq | int) -> Node:
        return value if isinstance(value, Node) else self.node("sum", (), (fmpq(value), ()))

    def unknown(self, start: fmpq) -> Node:
        self.starts[node := self.node("unknown", (), self.size)] = start
        return node

    def sum(self, terms: Iterable[tuple[fmpq | int, Node]]) -> Node:
        constant, weights = fmpq(0), dict[Node, fmpq]()
        for weight, node in terms:
            own, parts = (node.data[0], zip(node.data[1], node.operands)) if node.kind == "sum" else (0, [(1, node)])
            constant += weight * own
            for factor, part in parts:
                weights[part] = weights.get(part, fmpq(0)) + weight * factor
        operands = tuple(sorted((node for node in weights if weights[node]), key=lambda node: node.number))
        if len(operands) == 1 and not constant and weights[operands[0]] == 1:
            return operands[0]
        return self.node("sum", operands, (constant, tuple(weights[node] for node in operands)))

    def blocks(self, nodes: Iterable[Node]) -> list[Block]:
        """Those that the nodes need, each after the ones that it needs."""
        needs = {unknown: equation.leaves for unknown, equation in self.equations.items()}
        needed = reachable((leaf for node in nodes for leaf in node.leaves), needs)
        if any(leaf.kind == "unknown" and leaf not in needs for leaf in needed):
            raise OutOfReach("the series is defined by a differential equation")
        named = {str(unknown.number): unknown for unknown in needs if unknown in needed}
        groups = blocks({name: [str(leaf.number) for leaf in needs[unknown]] for name, unknown in named.items()})
        unknowns = (tuple(named[name] for name in group) for group in groups)
        return [Block(group, tuple(self.equations[unknown] for unknown in group)) for group in unknowns]

    def steps(self, nodes: Sequence[Node]) -> list[Node | Block]:
        """An order in which to evaluate the nodes from x. A block gives its unknowns and its inner nodes."""
        found: list[Node | Block] = []
        done = {self.x}
        for block in self.blocks(nodes):
            found += [node for node in block.nodes if node not in done and node.leaves.isdisjoint(block.unknowns)]
            found.append(block)
            done.update(block.nodes, block.unknowns)
        return found + [node for node in below(nodes) if node not in done]

    def substituted(self, nodes: Sequence[Node], values: dict[Node, Node]) -> list[Node]:
        """With other nodes in the place of some leaves."""
        new = dict(values)
        for node in below(nodes):
            if node.leaves.isdisjoint(values):
                new[node] = node
            elif node.kind == "sum":
                new[node] = self.sum(zip(node.data[1], map(new.__getitem__, node.operands))) + node.data[0]
            elif node.kind == "product":
                new[node] = new[node.operands[0]] * new[node.operands[1]]
            elif node.operands:
                new[node] = self.node(node.kind, (new[node.operands[0]],), node.data)
        return [new[node] for node in nodes]


def eliminated(rows: Sequence[Sequence[Any]]) -> list[list[Any]]:
    """Gauss's elimination down the diagonal, on nodes, numbers or expansions. What lies below it is left as it was."""
    matrix = [list(row) for row in rows]
    for k, pivot in enumerate(matrix):
        if targets := [row for row in matrix[k + 1 :] if row[k]]:
            inverse = pivot[k].inverse()
            for row in targets:
                factor = row[k] * inverse
                row[k + 1 :] = [a - factor * b if b else a for a, b in zip(row[k + 1 :], pivot[k + 1 :])]
    return matrix


def solved(triangle: Sequence[Sequence[Any]]) -> list[Any]:
    """The solution of an eliminated system, whose last column is its right side."""
    values: list[Any] = []
    for k, row in reversed(list(enumerate(triangle))):
        rest = row[-1]
        for entry, value in zip(row[k + 1 :], values):
            rest = rest - entry * value if entry else rest
        values.insert(0, rest * row[k].inverse())
    return values
