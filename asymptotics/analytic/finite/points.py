"""Points at which a circuit may be singular, each as the solution of a system of equations.

Either a divisor or the argument of a logarithm is 0 there, or the Jacobian of a block is singular: that is the
characteristic system. The equations of all unknowns that are needed join in. Krawczyk's test proves that a solution
lies in the balls found.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction

from flint import acb, arb, ctx

from asymptotics.analytic.finite.circuit import Block, Node, below, eliminated
from asymptotics.analytic.finite.discs import ZERO, Affine, Enclosure, Hints
from asymptotics.analytic.finite.known import TooWide
from asymptotics.analytic.finite.numbers import Field, Number, small_fraction
from gf.algebra.numbers import from_fmpq

MOST_MULTIPLICITY = 4


@dataclass(frozen=True, eq=False)
class Point:
    """x = `place`, where the unknowns have these `values`. Logarithms and further unknowns are near their `hints`.

    The node `zero` vanishes: for a `fold`, it is the last pivot of that block's Jacobian. That, and the equations of
    the unknowns, have to be checked exactly unless the point `is_solution`. `near` are hints that hold at x = `origin`.
    """

    place: Number
    values: dict[Node, Number]
    hints: Hints | None = None
    origin: acb = field(default_factory=acb)
    near: Hints = field(default_factory=dict)
    zero: Node | None = None
    fold: Block | None = None
    is_solution: bool = False


def causes(culprit: Node | Block, hints: Hints, x: acb) -> Iterator[tuple[Node, Block | None]]:
    """What may vanish near x, where the culprit has failed: a node, and the block if it is the pivot of one."""
    if isinstance(culprit, Block):
        circuit, blocks = culprit.unknowns[0].circuit, [culprit]
    else:
        circuit, blocks = culprit.circuit, culprit.circuit.blocks([culprit])
        for zero in (node.operands[0] for node in reversed(below([culprit])) if node.kind in ("inverse", "log")):
            for _ in range(MOST_MULTIPLICITY if zero.leaves == {circuit.x} else min(len(zero.leaves), 1)):
                yield zero, None
                zero = zero.derivative(circuit.x)
    for block in reversed(blocks):
        with suppress(TooWide):
            values = Enclosure({circuit.x: Affine(x)}, hints).run(circuit.steps(block.nodes)).values
            fold = pivoted(block, [[values[entry].c for entry in row] for row in block.jacobian])
            yield eliminated(fold.jacobian)[-1][-1], fold


def pivoted(block: Block, jacobian: Sequence[Sequence[acb]]) -> Block:
    """The block in an order that suits Gauss's elimination near these values."""
    rest = {(i, j): complex(entry) for i, row in enumerate(jacobian) for j, entry in enumerate(row)}
    order = []
    while rest:
        order.append(pivot := max(rest, key=lambda place: abs(rest[place])))
        (row, column), value = pivot, rest[pivot] or 1
        rest = {
            (i, j): z - rest[i, column] * rest[row, j] / value for (i, j), z in rest.items() if i != row and j != column
        }
    return Block(tuple(block.unknowns[j] for _, j in order), tuple(block.equations[i] for i, _ in order))


def system_of(zero: Node, fold: Block | None) -> Block:
    """In x and the unknowns that are needed."""
    circuit = zero.circuit
    unknowns = [y for block in circuit.blocks([zero, *(fold.unknowns if fold else ())]) for y in block.unknowns]
    return Block((circuit.x, *unknowns), (zero, *(circuit.equations[y] for y in unknowns)))


def rough_solution(system: Block, hints: Hints, tolerance: float | arb = 1e-5) -> dict[Node, acb]:
    """The hints, moved to where Newton's iteration ends. Raises TooWide if it does not."""
    enclosure = Enclosure({}, hints).run(node for node in system.nodes if node.leaves.isdisjoint(system.unknowns))
    centres = enclosure.newton(system, tolerance)[0]
    logarithms = {node: value.c.mid() for node, value in enclosure.values.items() if node.kind == "log"}
    return {**hints, **logarithms, **dict(zip(system.unknowns, centres))}


def fine_tolerance() -> arb:
    return arb(2) ** (-2 * ctx.prec // 3)


def located(numbers: Field, zero: Node, fold: Block | None, rough: Hints, near: Hints, origin: acb) -> Point:
    """Raises TooWide unless the system has a simple solution there."""
    system = system_of(zero, fold)
    hints = rough_solution(system, rough, fine_tolerance())
    enclosure = Enclosure({}, hints).run(node for node in system.nodes if node.leaves.isdisjoint(system.unknowns))
    enclosure.solve(system)
    values = {y: numbers.named(enclosure.values[y].at(ZERO)) for y in system.unknowns}
    return Point(values.pop(zero.circuit.x), values, hints, origin, near, zero, fold, True)


def turned(point: Point, other: Point) -> tuple[Point, Fraction] | None:
    """The point, written as the other one times roots of unity, and the turn of x. That is a conjecture."""
    values = {}
    for y, value in point.values.items():
        if y not in other.values or (turn := turn_between(value.ball, other.values[y].ball)) is None:
            return None
        values[y] = other.values[y] * value.field.turn(turn)
    if not (turn := turn_between(point.place.ball, other.place.ball)):
        return None
    return replace(point, place=other.place * other.place.field.turn(turn), values=values, is_solution=False), turn


def turn_between(a: acb, b: acb) -> Fraction | None:
    """A small fraction of a full turn that may take b to a.

    >>> turn_between(acb(-2), acb(0, 2))
    Fraction(1, 4)
    """
    if not abs(ratio := a / b).contains(1):
        return None
    half = int(ratio.real < 0)
    turn = small_fraction(acb((-ratio if half else ratio).arg() / (2 * arb.pi())))
    return None if turn is None else (Fraction(from_fmpq(turn)) + Fraction(half, 2)) % 1


def limits_solved(block: Block, inputs: Mapping[Node, acb], hints: Hints) -> list[acb]:
    """Balls for a simple solution of a block, given its inputs. Raises TooWide without one near the hints."""
    enclosure = Enclosure({node: Affine(ball) for node, ball in inputs.items()}, hints)
    enclosure.hints = {**hints, **dict(zip(block.unknowns, enclosure.newton(block, fine_tolerance())[0]))}
    enclosure.solve(block)
    return [enclosure.values[y].at(ZERO) for y in block.unknowns]
