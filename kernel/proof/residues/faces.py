"""A term as a sum of terms whose supports have their full dimension, for all large n.

Each factor zero(l) is solved over the integers, which removes an index and may leave only a residue class of n. A
support that stays thin is cut into slices, and one that is empty for large n is dropped. What remains is simplified,
and put in coordinates that make terms of one nature look alike.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import permutations
from math import gcd

from gf.algebra.ratio import Ratio
from gf.errors import OutOfReach
from kernel.derivation import forms, polyhedra
from kernel.derivation.forms import Form, Substitution, coefficient, variable
from kernel.proof.residues.terms import ONE, SUPPORTED, Factor, Shape, T, Term, composed, constant, gain

MOST_PERIOD = 60
MOST_FACES = 20_000

Face = tuple[Substitution, Term]  # The old indices in terms of the new, and what a coefficient 1 becomes.


class Faces:
    """All that it has said holds for n >= `start`."""

    def __init__(self, start: int) -> None:
        self.start, self._count = start, 0
        self._known: dict[Shape, list[Face]] = {}

    def of(self, term: Term) -> list[Term]:
        """Terms with the same sum."""
        found = ((composed(term.coefficient, images), face) for images, face in self.of_shape(term.shape))
        return [face.scaled(c) for c, face in found if c.numerator]

    def of_shape(self, shape: Shape) -> list[Face]:
        if shape not in self._known:
            self._known[shape] = [self._tidied(*part) for part in self._slices(shape, _identity(shape))]
        return self._known[shape]

    def is_void(self, shape: Shape) -> bool:
        """Whether its support is seen to have no point."""
        return next(self._slices(shape, {}), None) is None

    def beyond(self, shape: Shape, t: int) -> None:
        self.start = max(self.start, shape.period * t + shape.residue + 1)

    def _ends(self, shape: Shape, region: polyhedra.Region) -> bool:
        """Whether t is bounded on the region."""
        low, high = polyhedra.bounds((*region, variable(T)), variable(T))
        if high is not None and (low is None or low <= high):
            self.beyond(shape, high)
        return high is not None

    def _slices(self, shape: Shape, images: Substitution) -> Iterator[tuple[Shape, Substitution]]:
        self._count += 1
        if self._count > MOST_FACES:
            raise OutOfReach("the formula falls into too many cases")
        if self._ends(shape, shape.support):
            return
        while equation := next((factor for factor in shape.factors if factor.kind == "zero"), None):
            if not (step := _towards_solution(shape, equation)):
                self._ends(shape, polyhedra.zero(equation.form))
                return
            shape, images = step[0].substituted(step[1]), _then(images, step[1])
        if self._ends(shape, shape.support):
            return
        cone = _cone(shape)
        thin = (form for form in shape.support if len(form) > T + 1 and _is_bounded_on(cone, form[1:]))
        ranges = [(polyhedra.few_values((*shape.support, variable(T)), form), form) for form in thin]
        if not ranges:
            yield shape, images
            return
        values, form = min(ranges, key=lambda pair: len(pair[0]) if pair[0] is not None else MOST_FACES)
        if values is None:
            raise OutOfReach("a sum has a fixed number of terms, and too many to take one by one")
        for value in values:
            yield from self._slices(shape.times(Factor("zero", forms.shifted(form, -value))), images)

    def _tidied(self, shape: Shape, images: Substitution) -> Face:
        term = _cancelled(merged(Term(ONE, shape)))
        factors = list(term.shape.factors)
        for factor in sorted((f for f in factors if f.kind == "step"), key=lambda f: (-sum(map(abs, f.form)), f)):
            factors.remove(factor)
            if not self._ends(shape, (*Shape(tuple(factors)).support, forms.negation(factor.form))):
                factors.append(factor)
        term = Term(term.coefficient, shape._replace(factors=tuple(factors)))
        rounds = -(-shape.residue // shape.period)  # To a residue that is not positive.
        step = forms.renumbering((T, *shape.indices)) | {T: variable(T, 1, -rounds)}
        indices = tuple(range(T + 1, T + 1 + len(shape.indices)))
        shape = shape._replace(indices=indices, residue=shape.residue - rounds * shape.period)
        change = _short_coordinates(shape._replace(factors=term.shape.substituted(step).factors))
        change = _then(_then(_identity(term.shape), step), change)
        value, moved = merged(term.substituted(change))
        ordered = tuple(sorted(moved.factors, key=lambda factor: (factor.nature, factor.form)))
        return _then(images, change), Term(value, shape._replace(factors=ordered))


def has_finite_support(shape: Shape) -> bool:
    """For each t, whatever its offsets are."""
    cone = (*_cone(shape), variable(T, -1))
    return all(polyhedra.bounds(cone, variable(index)) == (0, 0) for index in shape.indices)


def _cone(shape: Shape) -> polyhedra.Region:
    return polyhedra.region_of((*map(forms.direction, shape.support), variable(T)))


@lru_cache(maxsize=4096)
def _is_bounded_on(cone: polyhedra.Region, slopes: Form) -> bool:
    return polyhedra.implies(cone, forms.times((0, *slopes), -1))


def _identity(shape: Shape) -> dict[int, Form]:
    return {index: variable(index) for index in (T, *shape.indices)}


def _then(images: Substitution, step: Substitution) -> dict[int, Form]:
    return {index: forms.substituted(image, step) for index, image in images.items()}


def _towards_solution(shape: Shape, equation: Factor) -> tuple[Shape, Substitution] | None:
    """One step of Euclid's algorithm, or the last index solved for. None if the equation holds at one t at most."""
    form = equation.form
    present = sorted((index for index in shape.indices if coefficient(form, index)), key=lambda i: abs(form[i]))
    if len(present) > 1:
        small, large = present[0], present[-1]
        return shape, {small: forms.plus(variable(small), variable(large), -(form[large] // form[small]))}
    shape = shape._replace(factors=tuple(factor for factor in shape.factors if factor != equation))
    if not present:
        return (shape, {}) if form == (0,) else None
    a, b, c = form[present[0]], form[T], form[0]
    if shape.period * (m := abs(a) // gcd(a, b)) > MOST_PERIOD:
        raise OutOfReach(f"the formula depends on n modulo a number above the limit of {MOST_PERIOD}")
    if (r := next((r for r in range(m) if (b * r + c) % a == 0), None)) is None:
        return None
    rest = tuple(index for index in shape.indices if index != present[0])
    shape = shape._replace(indices=rest, period=shape.period * m, residue=shape.residue + shape.period * r)
    return shape, {T: variable(T, m, r), present[0]: variable(T, -b * m // a, -(b * r + c) // a)}


def merged(term: Term) -> Term:
    """With one power of each base, one geometric factor for each index, and the constant factors multiplied out."""
    value, kept = term.coefficient, []
    powers: dict[object, Form] = {}
    ratios: dict[int, Fraction] = {}
    for factor in term.shape.factors:
        kind, form, base = factor
        if kind == "power":
            powers[base] = forms.plus(powers.get(base, (0,)), form)
        elif kind == "geometric":
            ratios |= {index: ratios.get(index, 1) * base**slope for index, slope in enumerate(form) if slope}
        elif len(form) > 1 or kind in ("sequence", "zero") or kind in SUPPORTED and form[0] < 0:
            kept.append(factor)
        elif kind != "step":
            product = Ratio.of(gain(factor if form[0] > 0 else factor.moved(-form[0]), abs(form[0])))
            value = value * product if (form[0] > 0) == (kind in ("factorial", "rising")) else value / product
    for base, form in powers.items():
        if len(form) == 1 and form[0] >= 0:
            value *= Ratio.of(gain(Factor("power", form, base), form[0]))
        else:
            kept.append(Factor("power", form, base))
    kept += [Factor("geometric", variable(index), ratio) for index, ratio in ratios.items() if index and ratio != 1]
    return Term(value * constant(ratios.get(0, 1)), term.shape._replace(factors=tuple(kept)))


def _cancelled(term: Term) -> Term:
    """Without the pairs of factors whose product is a polynomial, or a rational function of t."""
    value, factors = term.coefficient, list(term.shape.factors)
    opposite = {"factorial": "reciprocal", "rising": "over"}
    for top in sorted(factor for factor in factors if factor.kind in opposite):
        partners = [factor for factor in factors if factor.nature == (opposite[top.kind], *top.nature[1:])]
        lower = [factor for factor in partners if factor.form[0] <= top.form[0]]
        if not lower and (not partners or len(top.form) > T + 1):
            continue
        bottom = max(lower) if lower else min(partners)
        factors.remove(top)
        factors.remove(bottom)
        steps = top.form[0] - bottom.form[0]
        value = value * Ratio.of(gain(top, steps)) if lower else value / Ratio.of(gain(bottom, -steps))
        if top.kind in SUPPORTED:
            factors.append(Factor("step", min(top.form, bottom.form)))
    return Term(value, term.shape._replace(factors=tuple(factors)))


def _short_coordinates(shape: Shape) -> dict[int, Form]:
    """A change of the indices that has an inverse over the integers. Only effort depends on which it is."""
    natures = [(factor.kind, factor.base) for factor in shape.factors if factor.kind != "geometric"]
    rows = [*(f.form for f in shape.factors if f.kind != "geometric"), *map(variable, shape.indices)]
    size, width = len(natures), len(shape.indices) + T + 1
    columns = [tuple(coefficient(row, i) for row in rows) for i in range(width)]

    def moves(columns: list[Form]) -> Iterator[list[Form]]:
        for j in shape.indices:
            yield [tuple(-a for a in column) if i == j else column for i, column in enumerate(columns)]
            for i, sign in ((i, sign) for i in range(width) if i != j for sign in (1, -1)):
                sheared = tuple(a + sign * b for a, b in zip(columns[i], columns[j]))
                yield [*columns[:i], sheared, *columns[i + 1 :]]
        for i, j in permutations(shape.indices, 2):
            yield [columns[{i: j, j: i}.get(k, k)] for k in range(width)]

    def rank(columns: list[Form]) -> tuple[object, ...]:
        lengths = [sum(map(abs, column[:size])) for column in columns]
        looks = sorted(zip(natures, zip(*columns[:0:-1])))
        return sum(lengths[T + 1 :]), lengths[T], looks, lengths[0], sorted(zip(natures, zip(*columns[::-1])))

    while shape.indices and rank(best := min(moves(columns), key=rank)) < rank(columns):
        columns = best
    return {index: forms.trimmed(column[row] for column in columns) for row, index in enumerate(shape.indices, size)}
