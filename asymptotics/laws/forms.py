"""How each node of a circuit behaves near a singular site, when a mark t leaves 1. Proofs trust this module.

The site must have one cause: a simple zero of one node, one fold of an implicit system, or parts without the mark. So
it lies on a curve x = rho(t). With w = 1 - x/rho(t), each node is shown to be a finite sum of terms

    A w^e log(w)^k,    where A is analytic in w^(1/q) and t, and e in t.

The expansions at t = 1 decide which A are not 0. Anything that cannot be brought to this form is refused.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from math import lcm

from asymptotics.analytic.finite.circuit import Block, Node, below
from asymptotics.analytic.finite.expansions import CONSTANT, LINEAR, UNIT
from asymptotics.analytic.finite.sites import Site
from gf.algebra.numbers import from_fmpq
from gf.errors import OutOfReach

Form = dict[tuple[Node, int], Node | None]
"""For each (e, k), the node A, where it is one."""

MOST_TERMS = 200
MEET = "several singularities may meet where the mark is 1"
_UNKNOWN_KIND = "the singularity is not shown to keep its kind when the mark leaves 1"


class Dependence:
    """Which nodes change with the mark, directly or through the equation of an unknown."""

    def __init__(self, mark: Node) -> None:
        self.mark, self.leaves = mark, {mark}
        equations = mark.circuit.equations
        while more := {y for y, equation in equations.items() if equation.leaves & self.leaves} - self.leaves:
            self.leaves |= more

    def __contains__(self, node: Node) -> bool:
        return not self.leaves.isdisjoint(node.leaves)


class Forms:
    """`causes` has the node or the block that makes the site move, or None for what keeps it in place.

    `ramification` is q. A node is tame if it has no term but those with k = 0 and a constant e >= 0.
    """

    def __init__(self, site: Site, marked: Dependence, wanted: Node) -> None:
        self.site, self.marked, self.circuit = site, marked, wanted.circuit
        self.zero, self.one = self.circuit.lifted(0), self.circuit.lifted(1)
        self.causes: set[Node | Block | None] = set()
        self.ramification = 1
        self._blocks = {y: block for block in self.circuit.blocks([wanted]) for y in block.unknowns}
        self._singular_unknowns = {y for step in site.singular if isinstance(step, Block) for y in step.unknowns}
        self.is_analytic, self.of = cache(self._is_analytic), cache(self._of)

    def _is_analytic(self, node: Node) -> bool:
        """In x and t. A node without the mark may have poles that cancel."""
        if node not in self.marked and self.site.is_meromorphic and node in self.site.values:
            return self.site.values[node].first >= CONSTANT or self._has_no_pole(node)
        if node in self.site.singular or node in self._singular_unknowns:
            return False
        return all(map(self.is_analytic, self._blocks[node].inputs if node.kind == "unknown" else node.operands))

    def _has_no_pole(self, node: Node) -> bool:
        value = self.site.values[node]
        return value.order >= CONSTANT and all(c.is_zero() for order, c in value.terms.items() if order < CONSTANT)

    def _of(self, node: Node) -> Form:
        if self.is_analytic(node):
            return {(self.zero, 0): node}
        if node.kind == "unknown":
            return self._unknown(node)
        parts = list(map(self.of, node.operands))
        if node.kind == "sum":
            terms = [
                (key, _times(a, self.one * weight))
                for weight, part in zip(node.data[1], parts)
                for key, a in part.items()
            ]
            return self._added([*terms, *[((self.zero, 0), self.one * node.data[0])] * bool(node.data[0])])
        if node.kind == "product":
            pairs = ((one, other) for one in parts[0].items() for other in parts[1].items())
            return self._added([((e + f, j + k), _times(a, b)) for ((e, j), a), ((f, k), b) in pairs])
        if node in self.site.singular:
            exponent = self._order(node.operands[0], parts[0])
            return (
                {(-exponent, 0): None} if node.kind == "inverse" else {(self.zero, 0): None, (self.zero, 1): exponent}
            )
        if node.kind == "exp":
            rest = dict(parts[0])
            power = rest.pop((self.zero, 1), self.zero)
            if self._is_tame(rest) and power is not None and all(leaf.kind == "mark" for leaf in power.leaves):
                return self._added([((power, 0), None)])
        elif self._is_tame(parts[0]):
            return {(self.zero, 0): None}
        raise OutOfReach(_UNKNOWN_KIND)

    def _unknown(self, node: Node) -> Form:
        block = self._blocks[node]
        if node in self._singular_unknowns:
            if not all(map(self.is_analytic, block.inputs)):
                raise OutOfReach(MEET)
            self.causes.add(block if node in self.marked else None)
            self.ramification = lcm(self.ramification, 2)
        elif not all(self._is_tame(self.of(part)) for part in block.inputs):
            raise OutOfReach(_UNKNOWN_KIND)
        return {(self.zero, 0): None}

    def _order(self, operand: Node, form: Form) -> Node:
        """The e for which a divisor, or the argument of a logarithm, is w^e times a tame function other than 0."""
        order, logarithms = self.site.values[operand].leading().first
        seen = Fraction(order, UNIT)
        (exponent, k), *others = form
        if not (others or k or logarithms) and value_at_one(exponent) == seen:
            return exponent
        if self._is_tame(form) and operand not in self.marked:
            self.causes.add(None)
            return self.one * seen.numerator * self.circuit.lifted(seen.denominator).inverse()
        if self.is_analytic(operand) and (order, logarithms) == LINEAR:
            self.causes.add(operand)
            return self.one
        raise OutOfReach(MEET)

    def _is_tame(self, form: Form) -> bool:
        return all(not k and e.rational is not None and e.rational >= 0 for e, k in form)

    def _added(self, terms: list[tuple[tuple[Node, int], Node | None]]) -> Form:
        form: Form = {}
        for key, a in terms:
            if (power := key[0].rational) is not None:  # It may be a sum of exponents that each have the mark.
                self.ramification = lcm(self.ramification, int(power.q))
            known = form.get(key, self.zero)
            form[key] = None if a is None or known is None else known + a
        if len(form) > MOST_TERMS:
            raise OutOfReach(f"the expansion with the mark has more than {MOST_TERMS} terms")
        return form


def _times(a: Node | None, b: Node | None) -> Node | None:
    return None if a is None or b is None else a * b


def value_at_one(exponent: Node) -> Fraction:
    """Of a rational function of the marks."""
    known: dict[Node, Fraction] = {}
    for node in below([exponent]):
        parts = [known[operand] for operand in node.operands]
        if node.kind == "sum":
            constant, *weights = map(from_fmpq, (node.data[0], *node.data[1]))
            known[node] = sum((weight * part for weight, part in zip(weights, parts)), Fraction(constant))
        elif node.kind == "product":
            known[node] = parts[0] * parts[1]
        elif node.kind == "mark" or (node.kind == "inverse" and parts[0]):
            known[node] = 1 / parts[0] if parts else Fraction(1)
        else:
            raise OutOfReach("an exponent is not a rational function of the mark")
    return known[exponent]
