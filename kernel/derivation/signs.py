"""Proofs that a weight is never negative on the integer points of a region, by induction on one variable.

If every bound on one side of v has the coefficient 1, each point is reached by steps in v from a face of the region.
So w >= 0 follows from w >= 0 on those faces and from w(v + 1) - b w(v) >= 0, for any b > 0. With b the least rate of
growth of a term of w, that difference has a lower degree or one term fewer.
"""

from __future__ import annotations

from itertools import groupby

from kernel.derivation.effort import MOST_CASES
from kernel.derivation.forms import negation, shifted, solved, support, variable
from kernel.derivation.polyhedra import (
    Region,
    bounding,
    equalities,
    implies,
    irredundant,
    is_empty,
    narrowest,
    projected,
    pulled_back,
    region_of,
)
from kernel.derivation.weights import Weight, as_fraction, number, rate

_MOST_CLAIMS = 600
_MOST_LAYERS = 40


def never_negative(weight: Weight, region: Region) -> bool:
    """True is a proof. False says only that none was found."""
    return _Prover().proves(weight, region_of(region), _MOST_LAYERS)


def sign_regions(weight: Weight, region: Region) -> list[tuple[Region, bool]] | None:
    """Disjoint parts that cover a region, each with whether an integer-valued weight is at least 0 on it.

    The sign must be constant, or depend on one variable and be constant outside a short interval.
    """
    if (sign := _constant_sign(weight, region)) is not None:
        return [((), sign)]
    if len(variables := weight.variables()) != 1:
        return None
    (index,) = variables
    for reach in (8, MOST_CASES):
        tails = [(variable(index, side, -reach - 1),) for side in (-1, 1)]
        signs = [_constant_sign(weight, region + tail) for tail in tails]
        if None not in signs:
            values = {k: weight.at({index: (k,)}).constant() or 0 for k in range(-reach, reach + 1)}
            runs = [(holds, list(run)) for holds, run in groupby(values, key=lambda k: values[k] >= 0)]
            middle = [((variable(index, 1, -run[0]), variable(index, -1, run[-1])), holds) for holds, run in runs]
            return _joined([(tails[0], bool(signs[0])), *middle, (tails[1], bool(signs[1]))], index)
    return None


def _constant_sign(weight: Weight, region: Region) -> bool | None:
    if never_negative(weight, region):
        return True
    return False if never_negative(-weight - Weight.of(1), region) else None


def _joined(intervals: list[tuple[Region, bool]], index: int) -> list[tuple[Region, bool]]:
    """Neighbouring intervals with the same sign become one."""
    runs = [(holds, [interval for interval, _ in run]) for holds, run in groupby(intervals, key=lambda pair: pair[1])]
    return [((*bounding(run[0], index, 1), *bounding(run[-1], index, -1)), holds) for holds, run in runs]


class _Prover:
    def __init__(self) -> None:
        self.claims_left = _MOST_CLAIMS

    def proves(self, weight: Weight, region: Region, layers: int) -> bool:
        """`layers` is how often faces may be taken off the region before the induction starts."""
        self.claims_left -= 1
        if is_empty(region):
            return True
        if (affine := weight.affine()) is not None:
            return implies(region, affine[0])
        if self.claims_left < 0:
            return False
        for form in equalities(region):
            for index in support(form):
                if abs(form[index]) == 1:
                    return self._proves_at(weight, region, {index: solved(form, index)}, layers)
        region = projected(region, weight.variables())
        if any(shape != ((), ()) for shape in weight.terms) and all(
            self.proves(Weight.of(factor), region, 0) for factor in weight.terms.values()
        ):
            return True
        if weight.binomial_variables():
            return self._proves_with_binomials(weight, region, layers)
        return self._proves_by_induction(weight, irredundant(region), layers)

    def _proves_at(self, weight: Weight, region: Region, images: dict[int, tuple[int, ...]], layers: int) -> bool:
        return self.proves(weight.at(images), pulled_back(region, images), layers)

    def _proves_with_binomials(self, weight: Weight, region: Region, layers: int) -> bool:
        """A binomial is at least 1, so it may be replaced by 1 where the rest of its term is not negative."""
        if (choice := narrowest(region, weight.binomial_variables())) is not None:
            return all(self._proves_at(weight, region, {choice[0]: (value,)}, layers) for value in choice[1])
        factors = [factor for (_, binomials), factor in weight.terms.items() if binomials]
        smaller = Weight.collected(((powers, ()), factor) for (powers, _), factor in weight.terms.items())
        return all(self.proves(Weight.of(f), region, layers) for f in factors) and self.proves(smaller, region, layers)

    def _proves_by_induction(self, weight: Weight, region: Region, layers: int) -> bool:
        inner = None
        for index in reversed(weight.variables()):
            if not bounding(region, index, 1) and not bounding(region, index, -1):
                halves = (variable(index), negation(variable(index)))
                return all(self.proves(weight, region_of((*region, half)), layers) for half in halves)
            for sign in (1, -1):
                faces = bounding(region, index, sign)
                if not faces or any(face[index] != sign for face in faces):
                    continue
                if not all(self._proves_at(weight, region, {index: solved(f, index)}, layers) for f in faces):
                    return False
                step = {index: variable(index, 1, sign)}
                least = min(as_fraction(rate(powers, index) ** sign) or 1 for powers, _ in weight.terms)
                difference = weight.at(step) - weight * Weight.of(number(least))
                if self.proves(difference, region_of(region + pulled_back(region, step)), 0):
                    return True
                inner = inner or region_of([*region, *(shifted(face, -1) for face in faces)])
        return inner is not None and layers > 0 and self.proves(weight, inner, layers - 1)
