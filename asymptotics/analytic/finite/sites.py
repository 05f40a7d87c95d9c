"""The expansions of all nodes at one point s, in t = 1 - x/s, and a disc on which they hold, slit along t < 0.

A block is solved by Newton's iteration in interval form: if Y holds the approximation y, and y - J(Y)^-1 F(y) lies
inside Y, then Y holds just one solution, which lies there too. At a fold, the start is y = tau + c v sqrt(t), where v
spans the kernel of J, and c makes the term in t of F orthogonal to its cokernel (Flajolet and Sedgewick, VII.4, VII.6).
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from flint import acb, arb, fmpq

from asymptotics.analytic.finite.circuit import Block, Node, eliminated, solved
from asymptotics.analytic.finite.expansions import (
    CONSTANT,
    EXACT,
    LINEAR,
    UNIT,
    Expansion,
    Neighbourhood,
    Order,
    TooShallow,
)
from asymptotics.analytic.finite.known import TooWide
from asymptotics.analytic.finite.numbers import Number, Undecided
from asymptotics.analytic.finite.points import Point, limits_solved, pivoted
from gf.errors import OutOfReach

MOST_DEPTH = 16
SMALLEST_RADIUS = 2.0**-26
_ROOT: Order = (UNIT // 2, 0)


@dataclass(frozen=True, eq=False)
class Site:
    """x = place + scale * t, for 0 < |t| <= radius. `singular` are the divisions, logarithms and blocks that fail."""

    point: Point
    scale: Number
    radius: arb
    values: dict[Node, Expansion]
    singular: frozenset[Node | Block]

    @property
    def is_meromorphic(self) -> bool:
        return all(isinstance(step, Node) and step.kind == "inverse" for step in self.singular)

    def hints(self, nodes: Iterable[Node], x: acb) -> dict[Node, acb]:
        t = (x - self.point.place.ball) / self.scale.ball
        return {node: self.values[node].at(t) for node in nodes}


def is_singular(order: Order) -> bool:
    """Whether a term of this order is no power series in t."""
    return bool(order[1] or order[0] < 0 or order[0] % UNIT)


def expanded(point: Point, scale: Number, steps: Sequence[Node | Block], depth: int) -> Site:
    """On as large a disc as is found. Raises OutOfReach, or Undecided, where there are no such expansions.

    >>> from asymptotics.analytic.finite.circuit import Circuit
    >>> from asymptotics.analytic.finite.numbers import Field
    >>> circuit, field = Circuit(), Field()
    >>> f = (circuit.x.exp() - 1).inverse() * circuit.x
    >>> site = expanded(Point(field.lifted(0), {}), field.lifted(1), circuit.steps([f]), 4)
    >>> [str(c.label) for c in site.values[f].terms.values()]
    ['1', '-1/2', '1/12']
    """
    radius, assumed = 0.5, set[Node | None]()
    if point.zero is not None and point.fold is None:  # Its equation may be needed to see that other nodes vanish.
        steps = [*point.zero.circuit.steps([point.zero]), *steps]
    while radius >= SMALLEST_RADIUS and depth <= MOST_DEPTH:
        expander = _Expander(point, scale, Neighbourhood(scale.field, arb(radius), depth), assumed)
        try:
            for step in steps:
                expander.take(step)
            return Site(point, scale, arb(radius), expander.values, frozenset(expander.singular))
        except TooWide:
            radius /= 2 if radius > 0.1 else 4
        except TooShallow:
            depth += (depth + 1) // 2
    raise OutOfReach("no expansion with a bounded remainder was found")


class _Expander:
    def __init__(self, point: Point, scale: Number, near: Neighbourhood, assumed: set[Node | None]) -> None:
        self.point, self.near, self.assumed = point, near, assumed
        self.at = (point.origin - point.place.ball) / scale.ball
        self.values: dict[Node, Expansion] = {}
        self.singular: set[Node | Block] = set()
        self.x = near.term(point.place) + near.term(scale, LINEAR)

    def take(self, step: Node | Block) -> None:
        first = step.unknowns[0] if isinstance(step, Block) else step
        self.values.setdefault(first.circuit.x, self.x)
        if first not in self.values:
            if isinstance(step, Block):
                self._solve(step)
            else:
                self.values[step] = self._value(step)
        if (zero := self.point.zero) in self.values and self.point.fold is None and CONSTANT in self.values[zero].terms:
            self._vanish(None, self._limit(zero))
            self.values[zero] = self.values[zero].without(CONSTANT.__eq__)

    def _vanish(self, node: Node | None, value: Number, is_solution: bool = False) -> None:
        """The value is that of the equation of an unknown, or for None of the one that singles out the point."""
        if node not in self.assumed:
            if is_solution or self.point.is_solution:
                value.field.assume(value)
            elif value.is_nonzero():
                raise Undecided
            self.assumed.add(node)

    def _limit(self, node: Node) -> Number:
        if (limit := self.values[node].limit()) is None:
            raise OutOfReach("an implicit equation has an unbounded coefficient")
        return limit

    def _value(self, node: Node) -> Expansion:
        near, operands = self.near, [self.values[operand] for operand in node.operands]
        match node.kind:
            case "sum":
                return sum(
                    (a * near.term(weight) for weight, a in zip(node.data[1], operands)), near.term(node.data[0])
                )
            case "product":
                return operands[0] * operands[1]
            case "exp":
                return operands[0].exp()
            case "series":
                return operands[0].series(*node.data)
            case "inverse" | "log":
                if (operand := operands[0].leading()).first != CONSTANT:
                    self.singular.add(node)
                if node.kind == "inverse":
                    return operand.inverse()
                return operand.log(None if self.point.hints is None else self.point.hints[node], self.at)
        return near.term({"pi": near.field.pi, "i": near.field.i}.get(node.kind, 1))

    def _put(self, block: Block, unknowns: Iterable[Expansion]) -> list[Expansion]:
        self.values.update(zip(block.unknowns, unknowns))
        for node in block.inner:
            self.values[node] = self._value(node)
        if not self.singular.isdisjoint(block.inner):
            raise OutOfReach("an implicit equation is not analytic at its solution")
        return [self.values[equation] for equation in block.equations]

    def _solve(self, block: Block) -> None:
        point, near = self.point, self.near
        inputs = {node: self._limit(node).ball for node in block.inputs}
        is_new = block.unknowns[0] not in point.values
        if is_new:
            try:
                balls = limits_solved(block, inputs, point.hints or {})
            except TooWide:
                raise OutOfReach("two implicit equations may be singular at one point") from None
            point.values.update(zip(block.unknowns, map(near.field.named, balls)))
        residuals = self._put(block, (near.term(point.values[y]) for y in block.unknowns))
        for y, equation in zip(block.unknowns, block.equations):
            self._vanish(y, self._limit(equation), is_new)
        if is_fold := point.fold is not None and block.unknowns[0] in point.fold.unknowns:
            assert point.fold
            self.singular.add(block)
            block, order = point.fold, LINEAR
            guess = self._start_at_fold(block)
        else:
            block = pivoted(block, [[self._limit(entry).ball for entry in row] for row in block.jacobian])
            if eliminated([list(map(self._limit, row)) for row in block.jacobian])[-1][-1].ball.contains(0):
                raise OutOfReach("the Jacobian of the equations is singular")
            order = min(residual.without(CONSTANT.__ge__).first for residual in residuals)
            guess = [self.values[y] for y in block.unknowns]
        if order != EXACT:
            self._put(block, self._refined(block, guess, order, is_fold))

    def _start_at_fold(self, block: Block) -> list[Expansion]:
        point, near, lifted = self.point, self.near, self.near.field.lifted
        if any(is_singular(order) for node in block.inputs for order in self.values[node].terms):
            raise OutOfReach("an implicit equation and its coefficients are singular at one point")
        centres = [self.values[y] for y in block.unknowns]
        jacobian = [list(map(self._limit, row)) for row in block.jacobian]

        def moved(direction: Sequence[Number], length: Number) -> list[Expansion]:
            return [centre + near.term(v * length, _ROOT) for centre, v in zip(centres, direction)]

        def obstacle(residuals: Sequence[Expansion]) -> Number:
            """The part of their terms in t that no change of order t in the unknowns removes."""
            if any(residual.order <= LINEAR for residual in residuals):
                raise TooShallow
            return eliminated([[*row, r.terms.get(LINEAR, lifted(0))] for row, r in zip(jacobian, residuals)])[-1][-1]

        triangle = eliminated([[*row, lifted(0)] for row in jacobian])
        self._vanish(None, triangle[-1][-2])
        triangle[-1][-2:] = lifted(1), lifted(1)
        kernel, linear = solved(triangle), obstacle([self.values[equation] for equation in block.equations])
        quadratic = obstacle(self._put(block, moved(kernel, lifted(1)))) - linear
        if linear.ball.contains(0) or quadratic.ball.contains(0):
            raise OutOfReach("the singularity of the implicit equations is not shown to be a square root")
        length, last = (-linear * quadratic.inverse()).sqrt(), block.unknowns[-1]
        seen = (point.near[last] - point.values[last].ball) / self.at.sqrt()
        return moved(kernel, length if (seen / length.ball).real.mid() > 0 else -length)

    def _refined(self, block: Block, guess: list[Expansion], order: Order, is_fold: bool) -> list[Expansion]:
        """The solution that differs from the guess by a multiple of the monomial of this order."""
        bounds = [arb(0)] * len(guess)
        for _ in range(4):
            steps = self._steps(block, guess, order, bounds, is_fold)
            sizes = [step.size(order) for step in steps]
            if all(size < bound for size, bound in zip(sizes, bounds)):
                break
            bounds = [(1.5 * size + max(sizes) / 16 + arb(2) ** -100).upper() for size in sizes]
        else:
            raise TooWide
        solution = [y - step for y, step in zip(guess, steps)]
        for _ in range(8):
            better = min(y.order for y in solution)
            if better <= order or better[0] >= self.near.depth * UNIT:
                break
            order, bounds = better, [y.without(better.__gt__).size(better) for y in solution]
            guess = [Expansion(self.near, {o: c for o, c in y.terms.items() if o < order}) for y in solution]
            solution = [y - step for y, step in zip(guess, self._steps(block, guess, order, bounds, is_fold))]
        return solution

    def _steps(
        self, block: Block, guess: list[Expansion], order: Order, bounds: list[arb], is_fold: bool
    ) -> list[Expansion]:
        """J(Y)^-1 F(guess). As the solution is within this order of the guess, terms that are larger are 0."""
        residuals = [residual.without(order.__gt__) for residual in self._put(block, guess)]
        self._put(block, (y + self.near.small(order, bound) for y, bound in zip(guess, bounds)))
        rows = [[*(self.values[entry] for entry in row), residual] for row, residual in zip(block.jacobian, residuals)]
        triangle = eliminated(rows)
        if is_fold:
            pivot, right = triangle[-1][-2:]
            triangle[-1][-2:] = pivot.without(CONSTANT.__ge__), right.without((order[0] + _ROOT[0], order[1]).__gt__)
        return [step.without(order.__gt__) for step in solved(triangle)]


def scale_near(radius: float) -> fmpq:
    """A power of 2 for the scale at x = 0."""
    scale = fmpq(1)
    while not radius / 2 < float(scale) <= radius:
        scale = scale / 2 if float(scale) > radius else scale * 2
    return scale
