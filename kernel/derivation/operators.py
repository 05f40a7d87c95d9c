"""From summed transitions to operators on the series of their source.

Let A(x, y) be the sum of a(n, k) x^n y^k. A weight on all labels acts through

    sum a(n, k) x^n k^p b^k = sum_j S(p, j) b^j A_{y^j}(x, b),      with S the Stirling numbers of the second kind,

and a weight on the single label c through the section A_{y^c}(x, 0) / c!. A weight on k >= c is the weight on all
labels, less its values on the finitely many labels below c. The same holds coordinate by coordinate, and a clock acts
on x as the others do on their catalytic variables. Any other condition that does not cancel needs a split.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from math import comb, factorial, prod

from flint import fmpz

from gf.algebra.ratio import Ratio
from gf.errors import OutOfReach
from gf.record import record
from kernel.derivation.effort import MOST_CASES, spend
from kernel.derivation.forms import (
    Form,
    coefficient,
    direction,
    is_upright,
    minus,
    negation,
    shifted,
    solved,
    substituted,
    support,
    variable,
)
from kernel.derivation.polyhedra import (
    Region,
    bounds,
    equalities,
    irredundant,
    is_empty,
    narrowest,
    pulled_back,
    region_of,
    without,
    zero,
)
from kernel.derivation.splitting import NeedsSides, unit_axes
from kernel.derivation.system import Clock, NodeType
from kernel.derivation.weights import ONE, Powers, Weight, letter, monomials, number, raised, rate, value_of

_MOST_ORDER = 1000


@record
class Term:
    """`factor` times a derivative of a series, at `arguments`. The first entries belong to x."""

    derivatives: tuple[int, ...]
    arguments: tuple[Ratio, ...]
    factor: Ratio


@dataclass
class Operator:
    """A sum of weights on regions of a type, kept as weights on hyperplanes and on few half-spaces."""

    node_type: NodeType
    clock: Clock | None
    parts: dict[tuple[Region, Region], Weight] = field(default_factory=dict)

    def add(self, region: Region, weight: Weight) -> None:
        self._add(region, weight, {}, ())

    def _add(self, region: Region, weight: Weight, fixed: dict[int, Form], settled: Region) -> None:
        """The variables of `fixed` are gone from the rest. `settled` has the inequalities that nothing removes."""
        spend(10)
        known = pulled_back(self.node_type.domain + settled, fixed)
        region = pulled_back(region, fixed)
        if not weight or is_empty(known + region):
            return
        for form in equalities(region):
            if len(support(form)) > 1 and (choice := narrowest(known + region, support(form))) is not None:
                for value in choice[1]:
                    self._fix(choice[0], (value,), region, weight, fixed, settled)
            elif units := unit_axes(form):
                self._fix(units[0], solved(form, units[0]), region, weight, fixed, settled)
            else:
                raise NeedsSides(form, thin=True)
            return
        region = irredundant(region, known)
        if not region:
            planes = tuple(side for i in sorted(fixed) for side in zero(minus(variable(i), fixed[i])))
            key = (region_of(planes), region_of(settled))
            self.parts[key] = self.parts.get(key, Weight({})) + weight
            return
        self._remove(region, known, weight, fixed, settled)

    def _fix(self, axis: int, image: Form, region: Region, weight: Weight, fixed: dict, settled: Region) -> None:
        images = {other: substituted(form, {axis: image}) for other, form in fixed.items()} | {axis: image}
        # A variable that has just been fixed may turn a settled inequality into an easy one.
        self._add(region + settled, weight.at({axis: image}), images, ())

    def _remove(self, region: Region, known: Region, weight: Weight, fixed: dict, settled: Region) -> None:
        """Remove the inequality that costs the fewest hyperplanes, or bring one to the form `upright form >= 0`."""
        options = []
        for form in region:
            rest = without(region, form)
            low, high = bounds(known + rest, form)
            if high is not None:
                options.append((high + 1, 0, form, range(high + 1)))
            if low is not None:
                options.append((-low, 1, form, range(low, 0)))
        if options:
            size, subtract, form, values = min(options, key=lambda option: option[:3])
            if size > MOST_CASES:
                raise OutOfReach(f"more than {MOST_CASES} labels would need a term each")
            if subtract:
                self._add(without(region, form), weight, fixed, settled)
        else:
            form, subtract = region[0], region[0][0] < 0
            if abs(form[0]) > MOST_CASES:
                raise NeedsSides(form)
            values = range(min(form[0], 0), max(form[0], 0))
            if not is_upright(form):
                self._add(without(region, form), weight, fixed, settled)
                self._add((*without(region, form), negation(form)), -weight, fixed, settled)
                return
            self._add(without(region, form), weight, fixed, (*settled, direction(form)))
        for value in values:
            plane = zero(shifted(form, -value))
            self._add(without(region, form) + plane, -weight if subtract else weight, fixed, settled)

    def terms(self) -> Iterator[Term]:
        """Raises NeedsSides where a condition is left that no section expresses."""
        parts = [(planes, sides, weight) for (planes, sides), weight in self.parts.items() if weight]
        for _, sides, _ in parts:
            if sides:
                raise NeedsSides(sides[0])
        planes = [plane for planes, _, _ in parts for plane in equalities(planes)]
        axes = marked_axes(self.node_type, self.clock)
        if awkward := [plane for plane in planes if support(plane) != [len(plane) - 1] or len(plane) - 1 not in axes]:
            raise NeedsSides(max(awkward, key=lambda plane: (abs(plane[0]), plane)), thin=True)
        if any(not 0 <= -plane[0] <= _MOST_ORDER for plane in planes):
            raise OutOfReach(f"a single label above {_MOST_ORDER:,} would need a derivative of that order")
        for region, _, weight in parts:
            sections = {len(plane) - 1: -plane[0] for plane in equalities(region)}
            for (powers, _), factor in weight.terms.items():
                yield from self._terms(powers, factor, sections)

    def _terms(self, powers: Powers, polynomial: Ratio, sections: dict[int, int]) -> Iterator[Term]:
        axes = marked_axes(self.node_type, self.clock)
        _check_arguments(powers, axes, self.clock)
        scale, start = self._clock_rate(powers)
        arguments = (letter(0) * scale, *(number(0) if axis in sections else rate(powers, axis) for axis in axes))
        for exponents, factor in monomials(polynomial, list(self.node_type.axes)):
            choices = [self._in_level(exponents, arguments[0])]
            for axis, argument in zip(axes, arguments[1:]):
                if axis in sections:
                    choices.append([(sections[axis], number(Fraction(1, factorial(sections[axis]))))])
                else:
                    choices.append(_euler([0] * exponents[axis - 1] + [1], argument))
            for choice in product(*choices):
                spend(10)
                derivatives = tuple(order for order, _ in choice)
                yield Term(derivatives, arguments, prod((part for _, part in choice), start=factor * start))

    def _in_level(self, exponents: tuple[int, ...], argument: Ratio) -> list[tuple[int, Ratio]]:
        if self.clock is None:
            return [(0, ONE)]
        p, speed, start = exponents[self.clock.axis - 1], self.clock.speed, self.clock.start
        return _euler([comb(p, i) * speed**i * start ** (p - i) for i in range(p + 1)], argument)

    def _clock_rate(self, powers: Powers) -> tuple[Ratio, Ratio]:
        """b and c such that the powers of the clock are c b^level."""
        scale = start = ONE
        for base, exponent in powers if self.clock else ():
            assert self.clock is not None
            step = coefficient(exponent, self.clock.axis)
            per_level, at_root = step * self.clock.speed, step * self.clock.start
            if per_level.denominator > 1 or at_root.denominator > 1:
                raise OutOfReach("a label is a fraction of the level")
            scale, start = scale * raised(base, int(per_level)), start * raised(base, int(at_root))
        return scale, start


def marked_axes(node_type: NodeType, clock: Clock | None) -> list[int]:
    """The coordinates that have a catalytic variable."""
    return [axis for axis in node_type.axes if clock is None or axis != clock.axis]


def _check_arguments(powers: Powers, axes: list[int], clock: Clock | None) -> None:
    """The arguments of a series must be polynomials. An exponent that falls as a label grows becomes a coordinate."""
    for base, exponent in powers:
        falling = any(coefficient(exponent, axis) < 0 for axis in axes)
        falling |= clock is not None and coefficient(exponent, clock.axis) * clock.speed < 0
        if falling and value_of(base).variables():
            raise NeedsSides(region_of([exponent])[0])


def _euler(polynomial: list, argument: Ratio) -> list[tuple[int, Ratio]]:
    """The order of each derivative, and its factor, in the operator that multiplies by a polynomial in the exponent."""
    orders = range(len(polynomial))
    sums = [sum(entry * int(fmpz.stirling_s2(p, j)) for p, entry in enumerate(polynomial) if entry) for j in orders]
    return [(j, number(total) * argument**j) for j, total in enumerate(sums) if total]
