"""From a formula to a circuit.

LambertW(u) is the unknown y with y exp(y) = u, and the reversion of g the one with g(y) = x. An unknown at another
argument is a copy of its system. Where the system itself uses A(x^2), A(x^3), ..., as with Pólya's operators, these are
known series, as are the tails of infinite sums and products.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, reduce
from math import factorial

from flint import fmpq

from asymptotics.analytic.finite.bounds import Bounds
from asymptotics.analytic.finite.circuit import Circuit, Node, eliminated, solved
from asymptotics.analytic.finite.known import Known, hypergeometric
from asymptotics.analytic.finite.terms import exact_terms
from gf.algebra.graphs import reachable
from gf.errors import OutOfReach
from gf.expansion.formulas.arithmetic import Arithmetic, Indices, with_index
from gf.expansion.formulas.fixed_point import Start
from gf.expansion.formulas.terms import Branch
from gf.problems.expression import (
    Binary,
    Calculus,
    Expression,
    Function,
    Hypergeometric,
    Iterated,
    Name,
    Negative,
    Number,
    OverDivisors,
    Product,
    Sum,
    Unknown,
)
from gf.problems.formula import Relation
from gf.problems.traversal import unknowns_of, walk
from gf.record import record
from gf.syntax.trees.substitution import free_names, substituted

_WRITTEN_TERMS = (3, 7, 15)  # Of an infinite sum, before its tail.


@record
class Translation:
    """The series is `wanted`, if what follows is confirmed.

    At x = 0, the nodes `vanishing` must be O(x), and the nodes `regular` finite and not 0. Each node of `bounded` must
    be analytic on the disc of its known series, and obey its bound.
    """

    wanted: Node
    vanishing: tuple[Node, ...]
    regular: tuple[Node, ...]
    bounded: Mapping[Known, Node]


def translated(branch: Branch, start: Start, radius: float, bits: int, marks: bool = False) -> Translation:
    """Known series get enough terms to give so many bits up to about this radius. With `marks`, these stay leaves.

    >>> from gf.syntax.formulas.parser import parse_formula
    >>> wanted = translated(Branch(parse_formula("1/(2 - exp(x))"), {}), {}, 0.7, 64).wanted
    >>> wanted is (-wanted.circuit.x.exp() + 2).inverse()
    True
    """
    writer = _Writer(branch, start, radius, bits, marks)
    circuit = writer.circuit
    roots = [writer.node(branch.definitions.formula.wanted, circuit.x, {})]
    bounded: dict[Known, Node] = {}
    while len(bounded) < len(writer.bounds.hypotheses):
        name, known = list(writer.bounds.hypotheses.items())[len(bounded)]
        bounded[known] = writer.series(name, circuit.x)
    groups = [roots, writer.vanishing, writer.regular, list(bounded.values())]
    for unknowns in [block.unknowns for block in circuit.blocks(node for group in groups for node in group)]:
        if solution := _linear_solution(circuit, unknowns):
            groups = [circuit.substituted(group, solution) for group in groups]
            others = {y: equation for y, equation in circuit.equations.items() if y not in solution}
            circuit.equations = dict(zip(others, circuit.substituted(list(others.values()), solution)))
    return Translation(groups[0][0], tuple(groups[1]), tuple(groups[2]), dict(zip(bounded, groups[3])))


def _linear_solution(circuit: Circuit, unknowns: tuple[Node, ...]) -> dict[Node, Node] | None:
    """A linear system has poles, which a formula shows better than its equations."""
    equations = [circuit.equations[unknown] for unknown in unknowns]
    rows = [[equation.derivative(unknown) for unknown in unknowns] for equation in equations]
    if not all(entry.leaves.isdisjoint(unknowns) for row in rows for entry in row):
        return None
    rights = circuit.substituted(equations, dict.fromkeys(unknowns, circuit.lifted(0)))
    return dict(zip(unknowns, solved(eliminated([[*row, -right] for row, right in zip(rows, rights)]))))


def _arctanh(u: Node) -> Node:
    return ((u + 1).log() - (-u + 1).log()) * fmpq(1, 2)


_HYPERBOLIC: dict[str, Callable[[Node], Node]] = {
    "sinh": lambda u: (u.exp() - (-u).exp()) * fmpq(1, 2),
    "cosh": lambda u: (u.exp() + (-u).exp()) * fmpq(1, 2),
    "tanh": lambda u: _HYPERBOLIC["sinh"](u) * _HYPERBOLIC["sech"](u),
    "coth": lambda u: _HYPERBOLIC["cosh"](u) * _HYPERBOLIC["csch"](u),
    "sech": lambda u: _HYPERBOLIC["cosh"](u).inverse(),
    "csch": lambda u: _HYPERBOLIC["sinh"](u).inverse(),
    "arcsinh": lambda u: (u + (u * u + 1) ** fmpq(1, 2)).log(),
    "arctanh": _arctanh,
}
_CIRCULAR = {"sin": -1, "cos": 0, "tan": -1, "cot": 1, "sec": 0, "csc": 1, "arcsin": -1, "arctan": -1}
"""f(u) = i^power * fh(i u)."""


class _Writer:
    def __init__(self, branch: Branch, start: Start, radius: float, bits: int, marks: bool) -> None:
        self.circuit, self.start, self.bounds, self.marks = Circuit(), start, Bounds(branch, radius, bits), marks
        self.branch, self.definitions = branch, branch.definitions
        self.arithmetic = Arithmetic(self.definitions)
        self.vanishing: list[Node] = []
        self.regular: list[Node] = []
        self._made: dict[tuple, Node] = {}
        self._open: dict[str, Node] = {}  # The unknowns whose equations are being written, with their arguments.

    def node(self, tree: Expression, x: Node, indices: Indices) -> Node:
        """The series of the tree, composed with the node x."""
        circuit = self.circuit
        if (number := self.arithmetic.rational(tree, indices)) is not None:
            return circuit.lifted(number)

        def part(tree: Expression) -> Node:
            return self.node(tree, x, indices)

        match tree:
            case Name(name) if name == self.definitions.variable:
                return x
            case Name(name):
                return circuit.node("mark", (), name) if self.marks else circuit.lifted(1)
            case Negative(operand):
                return -part(operand)
            case Sum(parts) | Product(parts):
                return reduce(Node.__add__ if isinstance(tree, Sum) else Node.__mul__, map(part, parts))
            case Binary("/", top, bottom):
                return part(top) * part(bottom).inverse()
            case Binary("^", base, exponent):
                return self._power(part(base), part(exponent), x)
            case Function("Pi"):
                return circuit.node("pi")
            case Function("Series_Reversion", (operand,)):
                key = (operand, x, *indices.items())
                return self._implicit(key, fmpq(0), x, lambda y: self.node(operand, y, indices) - x)
            case Function(name, (operand,)):
                return self._function(name, part(operand), x)
            case Iterated(_, _, first, None) if first is not None:
                return self._infinite(tree, self.arithmetic.end(first, indices, -1), x, indices)
            case Iterated(_, _, None, _):
                pass
            case Iterated() | OverDivisors():
                return self._combined(tree, [self.node(tree.body, x, k) for k in self.arithmetic.steps(tree, indices)])
            case Calculus("Derivative", operand) if x is circuit.x:
                return self._derivative(part(operand))
            case Calculus("Integral", operand) if not unknowns_of(operand):
                return self._bounded({0: replace(tree, operand=self._closed(operand, indices))}, x)[1]
            case Hypergeometric(upper, lower, argument):
                tops, bottoms = ([self.arithmetic.number(a, indices, "a parameter") for a in r] for r in (upper, lower))
                return self._hypergeometric(tops, bottoms, part(argument))
            case Function("BesselI" | "BesselJ" as name, (order, argument)):
                k, half = self.arithmetic.number(order, indices, "an order"), part(argument) * fmpq(1, 2)
                if k.q == 1 and k >= 0:
                    value = self._hypergeometric([], [k + 1], half * half * (-1 if name == "BesselJ" else 1))
                    return value * half**k * fmpq(1, factorial(int(k)))
            case Unknown():
                return self._call(tree, x, indices)
        what = tree.name if isinstance(tree, Function) else _NOUNS.get(type(tree).__name__, "this kind of formula")
        raise OutOfReach(f"the singularities of {what} are not analysed")

    def series(self, name: str, x: Node) -> Node:
        """An unknown of the formula, at the node x."""
        if name in self.definitions.explicit:
            if (name, x) not in self._made:
                self._made[name, x] = self.node(self.definitions.explicit[name].right, x, {})
            return self._made[name, x]
        if self._open.get(name, x) is not x:
            raise OutOfReach(f"the equations compose {name} with a series that is not a power of x")
        relation = self._relations[name]

        def equation(_: Node) -> Node:
            self._open[name] = x
            difference = self.node(relation.left, x, {}) - self.node(relation.right, x, {})
            del self._open[name]
            return difference

        given = self.start.get(name)
        first = sum(given[0], fmpq(0)) if given else exact_terms(self.branch, self.definitions.plain(name), 1)[0]
        return self._implicit((name, x), first, x, equation)

    def _implicit(self, key: tuple, first: fmpq, argument: Node, equation: Callable[[Node], Node]) -> Node:
        if key not in self._made:
            y = self._made[key] = self.circuit.unknown(first)
            self.circuit.equations[y] = equation(y)
            self.vanishing.append(argument)
        return self._made[key]

    def _power(self, base: Node, exponent: Node, x: Node) -> Node:
        if exponent.rational is not None and exponent.rational.q == 1:
            return base**exponent.rational
        return (self._function("log", base, x) * exponent).exp()

    def _function(self, name: str, u: Node, x: Node) -> Node:
        i = self.circuit.node("i")
        if name in ("log", "arcsinh", "arctanh") and x is not self.circuit.x:  # Or composing may change the branch.
            self.regular.append(u if name == "log" else u * u + (1 if name == "arcsinh" else -1))
        if name in ("exp", "log"):
            return u.exp() if name == "exp" else u.log()
        if name == "sqrt":
            return self._power(u, self.circuit.lifted(fmpq(1, 2)), x)
        if name == "LambertW":
            return self._implicit((name, u), fmpq(0), u, lambda y: y * y.exp() - u)
        if name in _HYPERBOLIC:
            return _HYPERBOLIC[name](u)
        if name in _CIRCULAR:
            value = self._function(f"{name}h", u * i, x)
            return value * i * _CIRCULAR[name] if _CIRCULAR[name] else value
        if name == "arccos":
            return self.circuit.node("pi") * fmpq(1, 2) - self._function("arcsin", u, x)
        raise OutOfReach(f"the singularities of {name} are not analysed")

    def _call(self, call: Unknown, x: Node, indices: Indices) -> Node:
        name, (argument, *others), (order, *partials) = call.name, call.arguments, call.derivatives
        own = self.definitions.explicit.get(name) or self._relations[name]
        is_own = not others or isinstance(own.left, Unknown) and list(own.left.arguments[1:]) == others
        is_plain = argument == Name(self.definitions.variable) and is_own and not any(partials)
        if len(call.arguments) == 1 and name in self._recursive and self._valuation(argument, indices) >= 2:
            self.vanishing.append(x)
            return self.circuit.node(
                "series", (self.node(argument, x, indices),), (self.bounds.hypothesis(name), order)
            )
        if not is_plain and name in self.definitions.explicit and (body := self.definitions.calls.put_in(call)):
            return self.node(body, x, indices)
        if not is_own or any(partials) or order and not (is_plain and x is self.circuit.x):
            raise OutOfReach(f"the singularities of {name} at other arguments are not analysed")
        self.vanishing.append(inner := self.node(argument, x, indices))
        return reduce(lambda node, _: self._derivative(node), range(order), self.series(name, inner))

    def _derivative(self, node: Node) -> Node:
        slopes = {self.circuit.x: self.circuit.lifted(1)}

        def total(node: Node) -> Node:
            return self.circuit.sum((1, node.derivative(leaf) * slope) for leaf, slope in slopes.items())

        for block in self.circuit.blocks([node]):
            rows = [[*row, -total(equation)] for row, equation in zip(block.jacobian, block.equations)]
            slopes.update(zip(block.unknowns, solved(eliminated(rows))))
        return total(node)

    def _infinite(self, tree: Iterated, first: int, x: Node, indices: Indices) -> Node:
        whole = replace(tree, body=self._closed(tree.body, indices, tree.index))
        if (whole, x) not in self._made:
            rests = {max(first, 1) + count for count in _WRITTEN_TERMS}
            rest, tail = self._bounded({rest: replace(whole, first=Number(rest)) for rest in sorted(rests)}, x)
            terms = [self.node(whole.body, x, with_index({}, tree.index, k)) for k in range(first, rest)]
            self._made[whole, x] = self._combined(tree, [*terms, tail])
        return self._made[whole, x]

    def _closed(self, tree: Expression, indices: Indices, own: str = "") -> Expression:
        """With numbers for the marks and for all indices but its own."""
        numbers = {name: Number(k) if k >= 0 else Negative(Number(-k)) for name, k in indices.items()}
        ones = {} if self.marks else dict.fromkeys(self.definitions.formula.catalytic, Number(1))
        return substituted(tree, {name: value for name, value in {**ones, **numbers}.items() if name != own})

    def _bounded(self, choices: Mapping[int, Iterated | Calculus], x: Node) -> tuple[int, Node]:
        self.vanishing.append(x)
        first, known = self.bounds.best(choices)
        return first, self.circuit.node("series", (x,), (known, 0))

    def _hypergeometric(self, upper: Sequence[fmpq], lower: Sequence[fmpq], u: Node) -> Node:
        if (key := (*upper, None, *lower, u)) not in self._made:
            if (known := hypergeometric(upper, lower, self.bounds.bits)) is None:
                raise OutOfReach("the singularities of this hypergeometric series are not analysed")
            self._made[key] = self.circuit.node("series", (u,), (known, 0))
        return self._made[key]

    def _combined(self, tree: Iterated | OverDivisors, nodes: list[Node]) -> Node:
        if tree.kind == "Sum":
            return self.circuit.sum((1, node) for node in nodes)
        return reduce(Node.__mul__, nodes, self.circuit.lifted(1))

    def _valuation(self, tree: Expression, indices: Indices) -> int:
        """Of a monomial in x, and 0 for anything else."""
        match tree:
            case Name(name):
                return int(name == self.definitions.variable)
            case Negative(operand):
                return self._valuation(operand, indices)
            case Product(factors) if all(self._valuation(f, indices) or not free_names(f) for f in factors):
                return sum(self._valuation(factor, indices) for factor in factors)
            case Binary("^", base, exponent) if (k := self.arithmetic.rational(exponent, indices)) and k > 0:
                return self._valuation(base, indices) * int(k) if k.q == 1 else 0
        return 0

    @cached_property
    def _relations(self) -> dict[str, Relation]:
        """An equation for each implicit unknown. Any pairing is sound, but a bad one makes a block singular."""
        free, paired = list(self.definitions.equations), {}
        for name in self.definitions.implicit:
            ranks = [(self.definitions.subject(r) == name, name in unknowns_of(r.left, r.right)) for r in free]
            paired[name] = free.pop(ranks.index(max(ranks)))
        return paired

    @cached_property
    def _recursive(self) -> set[str]:
        """The unknowns that need one which its own equations use at another argument."""
        relations = {**self.definitions.explicit, **self._relations}
        uses = {name: unknowns_of(r.left, r.right) for name, r in relations.items()}
        plain = Name(self.definitions.variable)
        roots = {
            name
            for name, relation in relations.items()
            for call in walk(Sum((relation.left, relation.right)))
            if isinstance(call, Unknown) and call.arguments[0] != plain and name in reachable([call.name], uses)
        }
        return {name for name in relations if not roots.isdisjoint(reachable([name], uses))}


_NOUNS = {
    "Calculus": "an integral or derivative of an unknown series",
    "ContinuedFraction": "a continued fraction",
    "Iterated": "a sum over all integers",
}
