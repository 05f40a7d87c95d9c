"""Continuation along every ray from 0, up to and a little beyond the nearest singularities.

Cells r0 <= |x| <= r1 between two angles are taken in the order of r0. Each is shown to be regular, on the branch that
its inner neighbour holds, or it lies in the disc of a site and agrees with the expansions there. A cell that is neither
is halved, and where cells get small a site is sought. When every ray has passed the nearest singular site, the series
is analytic in a larger disc, slit outwards from each such site: the domain that the transfer theorem asks for.
"""

from __future__ import annotations

import heapq
from cmath import rect
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count
from math import hypot, inf, pi, sqrt

from flint import acb, arb, ctx

from asymptotics.analytic.finite.circuit import Block, Node, below
from asymptotics.analytic.finite.discs import Affine, Enclosure, Hints
from asymptotics.analytic.finite.expansions import CONSTANT, LINEAR, TooShallow
from asymptotics.analytic.finite.known import Outside, TooWide
from asymptotics.analytic.finite.numbers import Field, Undecided
from asymptotics.analytic.finite.points import Point, causes, located, rough_solution, system_of, turned
from asymptotics.analytic.finite.sites import MOST_DEPTH, Site, expanded, is_singular, scale_near
from asymptotics.analytic.finite.translation import Translation
from asymptotics.balls import working_precision
from gf.errors import OutOfReach
from gf.record import record

MOST_CELLS, MOST_SEARCHES = 20_000, 150
FIRST_LEVEL, SEARCH_LEVEL, LAST_SEARCH_LEVEL, LAST_LEVEL = 4, 7, 13, 32  # A cell of level k spans 2^-k of a turn.
_CELL_BITS = 64


@record
class _Cell:
    """It starts at the radius `inner`, and at the angle `number` times its width. `parent` holds on its inner arc."""

    inner: float
    level: int
    number: int
    parent: Site | _Disc

    def geometry(self) -> tuple[float, complex, complex, float]:
        """The outer radius, the middle of the inner arc, and a disc that holds the cell with room for rounding."""
        width = 2 * pi / 2**self.level
        outer, angle = self.inner * (1 + width), (self.number + 0.5) * width - pi
        middle = (self.inner + outer) / 2
        radius = 1.001 * hypot(outer - middle, sqrt(outer * middle) * width / 2)
        return outer, rect(self.inner, angle), rect(middle, angle), radius


@record
class _Disc:
    centre: complex
    radius: float
    values: dict[Node, Affine]

    def hints(self, nodes: list[Node], x: acb) -> dict[Node, acb]:
        place = (x - acb(self.centre)) / self.radius
        return {node: self.values[node].at(place) for node in nodes}


@dataclass(eq=False)
class _Attempt:
    """At a site, from a cell of this level. `reason` says why it has failed."""

    place: complex
    level: int
    site: Site | None = None
    reason: str = ""
    is_singular: bool = False
    is_entered: bool = False


@dataclass(frozen=True)
class Survey:
    """The `singular` sites that were reached, the `removable` ones, and for some a site and a turn that gives it."""

    singular: list[Site] = field(default_factory=list)
    removable: list[Site] = field(default_factory=list)
    anchors: dict[Site, tuple[Site, Fraction]] = field(default_factory=dict)


class Sweep:
    """`radius` is a guess at that of convergence. Expansions get at least this depth."""

    def __init__(self, translation: Translation, radius: float, depth: int) -> None:
        self.translation, self.guess, self.depth = translation, radius, depth
        self.circuit, self.numbers, self.bits = translation.wanted.circuit, Field(), ctx.prec
        self.roots = [translation.wanted, *translation.bounded.values()]
        self.steps = self.circuit.steps(self.roots)
        nodes = (
            n for step in self.steps for n in ((*step.unknowns, *step.inner) if isinstance(step, Block) else [step])
        )
        self.branching = [node for node in nodes if node.kind in ("log", "unknown")]
        self.hypothesis = max((float(known.radius) for known in translation.bounded), default=0.0)
        self.attempts: list[_Attempt] = []
        self.survey, self.end, self.searches = Survey(), inf, count(1)

    def run(self) -> Survey | None:
        """None if no singularity lies anywhere near the guess. Raises OutOfReach with what could not be shown."""
        if all(isinstance(step, Node) and step.kind not in ("inverse", "log") for step in self.steps):
            return None
        origin, serial = self._origin(), count()
        start = min(0.654321 * float(origin.radius * origin.scale.ball.real), 0.9 * self.hypothesis or inf)
        for _ in range(8):  # Further in, the expansions tell the branches apart more sharply.
            if all(hint.rad() < 0.5 for hint in origin.hints(self.branching, acb(start)).values()):
                break
            start /= 2
        queue = [(start, next(serial), _Cell(start, FIRST_LEVEL, k, origin)) for k in range(2**FIRST_LEVEL)]
        with working_precision(_CELL_BITS):
            while queue[0][0] <= self.end:
                _, taken, cell = heapq.heappop(queue)
                if cell.inner > 4 * self.guess and self.end == inf:
                    return None
                if taken > MOST_CELLS:
                    raise OutOfReach(f"{MOST_CELLS:,} cells did not cover the disc up to the nearest singularity")
                for following in self._after(cell):
                    heapq.heappush(queue, (following.inner, next(serial), following))
        return self.survey

    def _origin(self) -> Site:
        """With the checks that the translation asks for."""
        translation, lifted = self.translation, self.numbers.lifted
        point = Point(lifted(0), {y: lifted(start) for y, start in self.circuit.starts.items()})
        steps = self.circuit.steps([*self.roots, *translation.vanishing, *translation.regular])
        try:
            site = expanded(point, lifted(scale_near(self.guess)), steps, 6)
            values = site.values
            is_sound = all(not values[node] or values[node].leading().first >= LINEAR for node in translation.vanishing)
            is_sound &= all(values[node].leading().first == CONSTANT for node in translation.regular)
            for node in self._circular():  # Then each round of the iteration fixes twice as many terms.
                is_sound &= node not in site.singular and all(values[a].limit() is not None for a in node.operands)
        except (OutOfReach, Undecided, TooShallow) as failure:
            raise OutOfReach(f"at x = 0, {_reason(failure)}") from None
        if not is_sound:
            raise OutOfReach("a part of the formula is not shown to be analytic at x = 0")
        return site

    def _circular(self) -> list[Node]:
        """The nodes between the known series and those that have to confirm their bounds."""
        roots = list(self.translation.bounded.values())
        found: set[Node] = set()
        for node in below([*roots, *(node for block in self.circuit.blocks(roots) for node in block.equations)]):
            if node.kind in ("series", "unknown") or not found.isdisjoint(node.operands):
                found.add(node)
        return list(found)

    def _after(self, cell: _Cell) -> list[_Cell]:
        """The next cell outwards, or the halves of this one."""
        outer, start, centre, radius = cell.geometry()
        parent, x = cell.parent, acb(start)
        if isinstance(parent, Site) and parent.point.place and _holds(parent, centre, radius):
            return [_Cell(outer, cell.level, cell.number, parent)]
        if not isinstance(parent, Site) or not parent.point.place or _is_before_slit(parent, cell.inner):
            hints = parent.hints(self.branching, x)
            if site := self._entered(cell, hints):
                return [_Cell(outer, cell.level, cell.number, site)]
            try:
                return [_Cell(outer, cell.level, cell.number, self._regular(cell, hints))]
            except TooWide as failure:
                if cell.level > SEARCH_LEVEL and isinstance(failure, Outside):
                    raise OutOfReach(f"the bound on an infinite sum or product ends near |x| = {outer:.3g}") from None
                if cell.level >= SEARCH_LEVEL and failure.args and cell.inner > self.hypothesis:
                    self._search(cell, failure.args[0], hints)
        if cell.level == LAST_LEVEL:
            raise OutOfReach(f"near x = {_text(centre)}, the kind of singularity was not found")
        return [_Cell(cell.inner, cell.level + 1, 2 * cell.number + k, parent) for k in (0, 1)]

    def _regular(self, cell: _Cell, hints: Hints) -> _Disc:
        _, start, centre, radius = cell.geometry()
        place = (acb(start) - acb(centre)) / radius
        values = Enclosure({self.circuit.x: Affine(acb(centre), acb(radius))}, hints, place).run(self.steps).values
        for known, node in self.translation.bounded.items() if cell.inner <= self.hypothesis else ():
            if not values[node].size() < known.bound:
                raise TooWide
        return _Disc(centre, radius, {node: values[node] for node in self.branching})

    def _entered(self, cell: _Cell, hints: Hints) -> Site | None:
        """A site whose disc holds the cell, and whose branch is that of the hints."""
        _, start, centre, radius = cell.geometry()
        for attempt in self.attempts if cell.inner > self.hypothesis else ():
            if (site := attempt.site) and _holds(site, centre, radius) and _is_before_slit(site, cell.inner):
                with suppress(TooWide):
                    own = site.hints(self.branching, x := acb(start))
                    both = {node: own[node].union(hints[node]) for node in own}
                    Enclosure({self.circuit.x: Affine(x)}, both).run(self.steps if both else ())
                    if not attempt.is_entered:
                        attempt.is_entered = True
                        (self.survey.singular if attempt.is_singular else self.survey.removable).append(site)
                    if attempt.is_singular:
                        self.end = min(self.end, float(abs(site.point.place.ball).upper()) * (1 + 1e-14))
                    return site
        return None

    def _search(self, cell: _Cell, culprit: Node | Block, hints: Hints) -> None:
        """For a site near the cell. Nothing rests on finding the right one."""
        _, start, centre, radius = cell.geometry()

        def is_tried(place: complex, within: float) -> bool:
            tried = (a for a in self.attempts if abs(a.place - place) < within)
            return any(a.is_entered or cell.level < a.level + 4 for a in tried)

        if is_tried(centre, 3 * radius) or any(
            a.is_singular and abs(a.place - centre) < 12 * radius and cell.level < a.level + 4 for a in self.attempts
        ):
            return
        if next(self.searches) > MOST_SEARCHES:
            raise OutOfReach(f"near x = {_text(centre)}, the kind of singularity was not found")
        attempt = None
        for zero, fold in causes(culprit, hints, acb(start)):
            with suppress(TooWide):
                rough = rough_solution(system_of(zero, fold), {**hints, self.circuit.x: acb(start)})
                place = complex(rough[self.circuit.x])
                if abs(place - centre) < 12 * radius:
                    if is_tried(place, 1e-4 * abs(place) if cell.level < 14 else radius):
                        return
                    attempt = _Attempt(
                        place, cell.level, reason="the equations of a singularity have a multiple solution"
                    )
                    with working_precision(self.bits):
                        point = located(self.numbers, zero, fold, rough, hints, acb(start))
                        self.attempts = [a for a in self.attempts if a.is_entered or abs(a.place - place) > radius / 8]
                        attempt = self._attempt(point, cell.level)
                    break
        if attempt and attempt.reason and cell.level >= LAST_SEARCH_LEVEL:
            raise OutOfReach(f"near x = {_text(attempt.place)}, {attempt.reason}")
        self.attempts += [attempt] if attempt else []

    def _attempt(self, point: Point, level: int) -> _Attempt:
        place = complex(point.place.ball)
        for other in (a.site for a in self.attempts if a.site and a.site not in self.survey.anchors):
            with suppress(OutOfReach, Undecided):
                if rotation := turned(point, other.point):
                    site, is_singular = self._site(rotation[0])
                    self.survey.anchors[site] = other, rotation[1]
                    return _Attempt(place, level, site, is_singular=is_singular)
        try:
            site, is_singular = self._site(point)
        except (OutOfReach, Undecided) as failure:
            return _Attempt(place, level, reason=_reason(failure))
        return _Attempt(place, level, site, is_singular=is_singular)

    def _site(self, point: Point) -> tuple[Site, bool]:
        """With whether the series is singular there. Otherwise it is bounded and meromorphic, and so analytic."""
        depth = self.depth
        while depth <= MOST_DEPTH:
            site = expanded(point, -point.place, self.steps, depth)
            wanted = site.values[self.translation.wanted]
            if any(is_singular(order) and c.is_nonzero() for order, c in wanted.terms.items()):
                return site, True
            if site.is_meromorphic and wanted.order >= CONSTANT:
                return site, False
            depth *= 2
        raise OutOfReach("a part of the formula is singular, but the expansion of the series shows no singular term")


def _holds(site: Site, centre: complex, radius: float) -> bool:
    place = site.point.place.ball
    return bool(abs(acb(centre) - place) + radius < site.radius * abs(place))


def _is_before_slit(site: Site, radius: float) -> bool:
    return site.is_meromorphic or bool(arb(radius) * (1 + 1e-14) < abs(site.point.place.ball))


def _reason(failure: Exception) -> str:
    return str(failure) or "a coefficient of an expansion seems to be 0, which is not proved"


def _text(z: complex) -> str:
    parts = [f"{z.real:.6g}"] * (abs(z.real) > 1e-6 * abs(z)) + [f"{z.imag:+.6g}i"] * (abs(z.imag) > 1e-6 * abs(z))
    return "".join(parts).removeprefix("+")
