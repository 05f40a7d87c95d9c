"""The group of a kernel, and a combination of the equation's images in which the sections cancel.

Take the arguments of the two sections as the coordinates y and z. The kernel is quadratic in each, so each has an
involution that swaps its two roots and fixes one section. Going round the orbit, the two take turns, and each step
cancels a section. The whole orbit cancels them all. A part of it serves where z is a root of the kernel, as in
Bousquet-Mélou, "Four classes of pattern-avoiding permutations under one roof".
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import cycle

from flint import fmpq_mpoly

from gf.algebra.ratio import Ratio, collect
from gf.errors import OutOfReach
from gf.record import record
from kernel.proof.chain import Rejected
from kernel.proof.links.orbit import Orbit
from kernel.proof.orbits.equation import ONE, RING, ZERO, Form, KernelEquation, Point, Y, Z, at, moved, root_of, y, z
from kernel.proof.orbits.extraction import Integrand

LARGEST_GROUP = 24  # Over Q, a finite group of this kind has at most so many elements.
_SAMPLE = tuple(Ratio.of(RING.constant(c)) for c in (1009, -1777))  # Where an infinite group is cheap to notice.


@record
class OrbitCombination:
    orbit: Orbit
    integrand: Integrand
    order: int  # of the group


def find_orbit(equation: KernelEquation) -> OrbitCombination:
    """Raises OutOfReach with the obstacle."""
    obstacle = "the orbit sum does not separate into a positive part and the rest"
    for base in _coordinates(equation):
        swaps = [_involution(at(equation.steps, base), variable) for variable in (Y, Z)]
        if _orbit(swaps, (_SAMPLE[0], _SAMPLE[1])) is None or (points := _orbit(swaps, (y, z))) is None:
            raise OutOfReach(f"the group of the kernel is infinite (it has over {LARGEST_GROUP} elements)")
        places = [moved(base, point) for point in points]
        for divisor in _divisors(equation):
            with suppress(Rejected, ZeroDivisionError):
                divided = equation.divided(divisor)
                weights = _weights(divided, places)
                if divided.combination(weights)[1] == ZERO:
                    obstacle = f"the group of the kernel has order {len(places)}, but the orbit sum is 0"
                for orbit in _orbits(divided, divisor, weights):
                    with suppress(Rejected):
                        return OrbitCombination(orbit, orbit.integrand(equation), len(places))
    raise OutOfReach(obstacle)


def _coordinates(equation: KernelEquation) -> list[Point]:
    """The old variables in terms of the arguments of the sections, in both orders."""
    sections = [point for point, _ in equation.terms if point != (y, z)]
    arguments = {powers for point in sections for c in point for powers in c.numerator.monoms() if any(powers)}
    if len(arguments) == 2 and all(len(c.numerator) <= 1 for point in sections for c in point):
        (_, a, b), (_, c, d) = (map(int, powers) for powers in sorted(arguments, reverse=True))
        if abs(sign := a * d - b * c) == 1:
            base = y ** (sign * d) * z ** (-sign * b), y ** (-sign * c) * z ** (sign * a)
            return [base, moved(base, (z, y))]
    raise OutOfReach("orbit sums cover equations with two sections, each in one variable")


def _involution(steps: Ratio, variable: int) -> Point:
    top, bottom = (collect(part, [variable]) for part in (steps.numerator, steps.denominator))
    if max(top | bottom) != (2,):
        raise OutOfReach("the kernel is not quadratic in both variables, as it is for small steps")
    zero = RING.constant(0)
    k1, k2 = (Ratio.of(top.get((k,), zero)) - steps * Ratio.of(bottom.get((k,), zero)) for k in (1, 2))
    return (-k1 / k2 - y, z) if variable == Y else (y, -k1 / k2 - z)


def _orbit(swaps: list[Point], start: Point) -> list[Point] | None:
    points = [start]
    with suppress(ZeroDivisionError):
        for swap, _ in zip(cycle(swaps), range(LARGEST_GROUP)):
            if (point := moved(swap, points[-1])) == start:
                return points
            points.append(point)
    return None


def _divisors(equation: KernelEquation) -> Iterator[Ratio]:
    """Monomials that may divide the unknown, as they divide its first terms."""
    _, a, b = (min(min(column), 4) for column in zip((9, 9, 9), *equation.constant.numerator.monoms()))
    return (y**i * z**j for i in range(a, -1, -1) for j in range(b, -1, -1))


def _weights(equation: KernelEquation, places: list[Point]) -> Form:
    """Each place cancels the section that it shares with the one before."""
    weights = [(places[0], ONE)]
    for place in places[1:]:
        before, weight = weights[-1]
        shared = (c for point, c in equation.terms if _moves(point) and moved(point, before) == moved(point, place))
        coefficient = next(shared, ONE)
        weights.append((place, -weight * at(coefficient, before) / at(coefficient, place)))
    return weights


def _moves(point: Point) -> bool:
    return bool(point[0].variables() | point[1].variables())


def _orbits(equation: KernelEquation, divisor: Ratio, weights: Form) -> Iterator[Orbit]:
    yield Orbit(divisor, weights)
    poles: list[fmpq_mpoly] = [p for p, _ in at(equation.steps, weights[0][0]).denominator.factor()[1]]
    for root in (root_of(pole, Z) for pole in poles if pole.degrees()[Z] == 1):
        for length in range(1, len(weights)):
            yield Orbit(divisor, weights[:length], root)
