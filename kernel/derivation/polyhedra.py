"""The integer points of polyhedra, by Fourier-Motzkin elimination.

A region is a tuple of forms, each of which is at least 0. Dividing an inequality by the gcd of its coefficients and
rounding its constant keeps the same integer points. Elimination may add points but never loses one, so "empty",
"implied" and every bound are certain, while "not empty" is only a possibility.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from functools import lru_cache
from math import gcd

from kernel.derivation.effort import MOST_CASES, spend
from kernel.derivation.forms import (
    Form,
    Substitution,
    coefficient,
    is_upright,
    minus,
    negation,
    plus,
    substituted,
    support,
    times,
    variable,
)

Region = tuple[Form, ...]
EMPTY: Region = ((-1,),)

_MOST_INEQUALITIES = 60


def region_of(forms: Iterable[Form]) -> Region:
    """The same integer points, with one primitive inequality for each direction."""
    tightest: dict[Form, int] = {}
    for form in forms:
        constant, slope = form[0], form[1:]
        if not slope:
            if constant < 0:
                return EMPTY
            continue
        if (divisor := gcd(*slope)) > 1:
            constant, slope = constant // divisor, tuple([entry // divisor for entry in slope])
        if constant < tightest.get(slope, constant + 1):
            tightest[slope] = constant
    for slope, constant in tightest.items():
        if slope[-1] > 0 and constant + tightest.get(times(slope, -1), -constant) < 0:
            return EMPTY
    return tuple([(tightest[slope], *slope) for slope in sorted(tightest)])


def zero(form: Form) -> Region:
    """The two inequalities that say form = 0."""
    return form, times(form, -1)


def equalities(region: Region) -> list[Form]:
    """The upright forms that the region bounds by 0 from both sides."""
    return [form for form in region if is_upright(form) and times(form, -1) in region]


def without(region: Region, *forms: Form) -> Region:
    return tuple(form for form in region if form not in forms)


def pulled_back(region: Region, images: Substitution) -> Region:
    return region_of(substituted(form, images) for form in region)


def projected(region: Region, kept: Collection[int]) -> Region:
    """A region in the variables `kept` that contains the projection."""
    result, steps = _projected(region, tuple(kept))
    spend(steps)
    return result


def is_empty(region: Region) -> bool:
    return projected(region, ()) == EMPTY


def implies(region: Region, form: Form) -> bool:
    return is_empty((*region, negation(form)))


def bounds(region: Region, form: Form) -> tuple[int | None, int | None]:
    """A lower and an upper bound of a form, None where there is none. They cross if the region is found empty."""
    if len(support(form)) == 1 and form[-1] == 1:
        value, offset = len(form) - 1, form[0]
    else:
        value, offset = max(map(len, (*region, form))), 0
        region = (*region, *zero(minus(variable(value), form)))
    line = projected(region, (value,))
    if line == EMPTY:
        return 1, 0
    ends = {side[value]: side[0] for side in line}
    return (offset - ends[1] if 1 in ends else None), (offset + ends[-1] if -1 in ends else None)


def few_values(region: Region, form: Form) -> range | None:
    """The values that a form may take, if they are few enough to take one by one."""
    low, high = bounds(region, form)
    return None if low is None or high is None or high - low >= MOST_CASES else range(low, high + 1)


def narrowest(region: Region, variables: Iterable[int]) -> tuple[int, range] | None:
    """Of these variables, the one with the fewest values, if any has few."""
    ranges = [(index, values) for index in variables if (values := few_values(region, variable(index))) is not None]
    return min(ranges, key=lambda pair: len(pair[1]), default=None)


def irredundant(region: Region, known: Region = ()) -> Region:
    """Drop the inequalities that follow from the others and from `known`, those in most variables first."""
    for form in sorted(region, key=lambda form: -len(support(form))):
        if implies(known + without(region, form), form):
            region = without(region, form)
    return region


@lru_cache(maxsize=20_000)
def _projected(region: Region, kept: tuple[int, ...]) -> tuple[Region, int]:
    """The projection, and the steps that it took."""
    steps = len(region) + 2
    region = region_of(region)
    while doomed := [index for index in support(*region) if index not in kept]:
        pivots = [(abs(form[i]), i, form) for form in equalities(region) for i in doomed if coefficient(form, i)]
        if pivots:
            _, index, pivot = min(pivots)
            sides = {side[index] > 0: side for side in zero(pivot)}
            pairs = [(form, sides[form[index] < 0]) for form in region if coefficient(form, index)]
        else:
            index = min(doomed, key=lambda i: len(bounding(region, i, 1)) * len(bounding(region, i, -1)))
            pairs = [(low, high) for low in bounding(region, index, 1) for high in bounding(region, index, -1)]
        combined = [plus(times(first, abs(second[index])), second, abs(first[index])) for first, second in pairs]
        steps += len(region) + len(combined)
        region = region_of([form for form in region if not coefficient(form, index)] + combined)
        if len(region) > _MOST_INEQUALITIES:
            region = region_of(sorted(region, key=lambda form: sum(map(abs, form[1:])))[:_MOST_INEQUALITIES])
    return region, steps


def bounding(region: Region, index: int, sign: int) -> list[Form]:
    """The inequalities that bound a variable from below (sign 1) or from above (sign -1)."""
    return [form for form in region if index < len(form) and form[index] * sign > 0]
