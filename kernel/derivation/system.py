"""A rule as a weighted system on integer points.

The nodes are sorted into types. A node of a type is a point (v1, ..., vd), its coordinates. A transition adds, for
each node of its source and each choice of the further variables v(d+1), ... that lies in its region, `weight` nodes of
its target at the point `image`, `jump` levels below. Axioms leave the type ROOT, which has one node at level 0, and
the nodes that count are sent to COUNT. A transition to FAULT is a proof obligation: its weight must be shown never to
be negative.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from fractions import Fraction

from gf.algebra.graphs import reachable
from gf.errors import Location, OutOfReach
from gf.record import record
from kernel.derivation.effort import MOST_TYPES
from kernel.derivation.forms import Form, Substitution, renumbering, substituted, support, trimmed
from kernel.derivation.polyhedra import Region, equalities, pulled_back
from kernel.derivation.weights import Weight

ROOT, COUNT, FAULT = range(3)


@record
class Coordinate:
    """It stands in for the parameter at `position`, and equals an affine form in the parameters, over a denominator."""

    position: int
    numerator: Form
    denominator: int = 1


@record
class NodeType:
    """Some nodes of one name. Every node lies in `domain`, and (1, level, v1, ..., vd) in the span of `lattice`.

    `generation` counts the splits that sums have asked for. The other fields only describe the type to the reader:
    `conditions` and `congruences` are on the label's parameters, and each node is counted with the `factors`.
    """

    label: str
    parameters: tuple[str, ...] = ()
    coordinates: tuple[Coordinate, ...] = ()
    domain: Region = ()
    lattice: tuple[tuple[int, ...], ...] = ()
    generation: int = 0
    conditions: Region = ()
    congruences: tuple[tuple[Form, int], ...] = ()
    factors: tuple[str, ...] = ()

    @property
    def dimension(self) -> int:
        return len(self.coordinates)

    @property
    def axes(self) -> range:
        return range(1, self.dimension + 1)


SPECIAL_TYPES = (NodeType(""),) * 3


@record
class Clock:
    """A coordinate that equals speed * level + start, and so needs no catalytic variable."""

    axis: int
    speed: Fraction
    start: Fraction


@record
class Transition:
    """With a `flaw`, the transition only contains the true one: a value that is not affine was left free."""

    source: int
    target: int
    jump: int
    region: Region
    image: tuple[Form, ...]
    weight: Weight
    location: Location | None = None
    flaw: str | None = None

    def at(self, images: Substitution) -> Transition:
        if not images:
            return self
        image = tuple(substituted(form, images) for form in self.image)
        return replace(self, region=pulled_back(self.region, images), image=image, weight=self.weight.at(images))

    def variables(self) -> list[int]:
        return sorted({*support(*self.region, *self.image), *self.weight.variables()})

    def tidied(self, dimension: int) -> Transition:
        """The same transition after changes of its summed variables that are bijections of the integers.

        An equality's coefficients are reduced modulo that of its last variable. If that is 1, the variable is gone.
        """
        result = self
        for index in reversed([index for index in support(*self.region) if index > dimension]):
            pivots = [form for form in equalities(result.region) if len(form) == index + 1]
            if pivots:
                pivot = min(pivots, key=lambda form: abs(form[index]))
                shifts = [-(entry // pivot[index]) for entry in pivot[:index]]
                result = result.at({index: trimmed([*shifts, int(abs(pivot[index]) > 1)])})
        summed = [index for index in result.variables() if index > dimension]
        return result.at(renumbering([*range(1, dimension + 1), *summed]))

    def obstacle(self, reason: object) -> OutOfReach:
        return OutOfReach(f"on line {self.location.line}, {reason}" if self.location else str(reason))


@dataclass(frozen=True)
class WeightedSystem:
    types: tuple[NodeType, ...]
    transitions: tuple[Transition, ...]

    def __post_init__(self) -> None:
        if len(self.types) > 10 * MOST_TYPES:
            raise OutOfReach(f"the labels fall into more than {10 * MOST_TYPES:,} classes")

    @property
    def numbers(self) -> range:
        """The types other than ROOT, COUNT and FAULT."""
        return range(len(SPECIAL_TYPES), len(self.types))

    def restricted(self, kept: Collection[int]) -> WeightedSystem:
        """Without the other types and their transitions."""
        order = [ROOT, COUNT, FAULT, *(number for number in self.numbers if number in kept)]
        new = {old: number for number, old in enumerate(order)}
        transitions = tuple(
            replace(transition, source=new[transition.source], target=new[transition.target])
            for transition in self.transitions
            if transition.source in new and transition.target in new
        )
        return WeightedSystem(tuple(self.types[number] for number in order), transitions)

    def leading_to(self, goal: int) -> WeightedSystem:
        """The part from which COUNT, or FAULT, can be reached."""
        sources: dict[int, list[int]] = {}
        for transition in self.transitions:
            sources.setdefault(transition.target, []).append(transition.source)
        useful = reachable([goal], sources)
        kept = tuple(transition for transition in self.transitions if transition.target in useful)
        return WeightedSystem(self.types, kept).restricted(useful)
