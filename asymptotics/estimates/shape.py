"""What a sequence looks like before anything is fitted: its zeros, its period, and the kind of its growth.

The stride is the step at which log |a(n)| is smoothest. The kind of growth shows in the effective exponent, the alpha
of mu^n n^alpha through three terms: it settles like n^-1 for a power of n, but drifts like n^sigma where there is a
factor exp(c n^sigma), and like n for a factorial.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise
from math import comb, gcd, log
from typing import NamedTuple

from flint import arb

from asymptotics.balls import to_ball
from asymptotics.estimates.fits import PLAIN, Fitter, Logarithms, OnDemand
from gf.algebra.numbers import Term

SMOOTH = 1e-2  # The roughness up to which terms count as smooth.
LEAST_CLASS = 7  # Terms in each residue class.
SHORT_STRIDE = 12
LONG_STRIDE = 120
_DIFFERENCES = 5


def has_ended(values: list[Term]) -> bool:
    """Whether the zeros at the end far outlast any earlier run of zeros."""
    support = [n for n, value in enumerate(values) if value]
    gap = max((b - a for a, b in pairwise(support)), default=1)
    return len(values) - 1 - (support[-1] if support else -1) >= max(4, 3 * gap)


def support_step(values: list[Term]) -> int:
    """The common spacing of the later terms that are not 0."""
    support = [n for n, value in enumerate(values) if value]
    return gcd(*(b - a for a, b in pairwise(support[len(support) // 4 :]))) or 1


def smoothest_classes(terms: dict[int, Term], step: int) -> tuple[list[Logarithms], float] | None:
    """The residue classes that are not 0, at the best stride, with their roughness. None if no stride fixes signs."""
    logarithms = OnDemand(filter(terms.get, terms), lambda n: abs(to_ball(terms[n])).log().mid())
    best: tuple[list[Logarithms], float] | None = None
    for multiple in range(1, min(LONG_STRIDE, len(terms) // (LEAST_CLASS * step)) + 1):
        if best and multiple > SHORT_STRIDE and best[1] < 1e-9:
            break
        classes = _classes(terms, logarithms, multiple * step)
        if classes:
            roughness = max(map(roughness_of, classes))
            # A long stride is often near a period by chance, so it has to do far better.
            gain = 10 if multiple <= SHORT_STRIDE else 1e4
            if (best is None or gain * roughness < best[1]) and (multiple <= SHORT_STRIDE or roughness < 1e-3):
                best = classes, roughness
    return best


class Drift(NamedTuple):
    """The effective exponent moves like sign * n^sigma, and has come to `exponent`."""

    sigma: float
    sign: int
    exponent: float


def drift(logarithms: Logarithms) -> Drift | None:
    """None where the effective exponent settles, or is lost in noise."""
    fitter, ratio = Fitter(logarithms, PLAIN), 0.85 if len(logarithms.values) >= 24 else 0.8
    lasts = [logarithms.before(ratio**k) for k in range(4)]
    if len(set(lasts)) < len(lasts):
        return None
    for nodes in ("close", "smoothed"):
        rows = [row for last in lasts if (row := fitter.solve(0, nodes, last))]
        if len(rows) == len(lasts) and (found := _drift([row[1] for row in rows], list(map(log, lasts)))):
            return found
    return None


def _drift(exponents: list[arb], places: list[float]) -> Drift | None:
    slopes = [((a - b) / (s - t), (s + t) / 2) for (a, s), (b, t) in pairwise(zip(exponents, places))]
    sign = 1 if slopes[0][0] > 0 else -1
    if not all(sign * slope > 1e-6 for slope, _ in slopes):
        return None
    sigmas = [float((a / b).log()) / (s - t) for (a, s), (b, t) in pairwise(slopes)]
    steady = min(sigmas) > 0.1 and max(sigmas) < 2 * min(sigmas)
    return Drift(sigmas[0], sign, float(exponents[0])) if steady else None


def merged(classes: list[Logarithms], step: int) -> Logarithms | None:
    """All classes as one, if they have one sign and differ by little."""
    if len(classes) < 2 or len(classes) * step < classes[0].stride or len({part.sign for part in classes}) > 1:
        return None
    first = max(min(part.values) for part in classes)
    whole = Logarithms({n: v for part in classes for n, v in part.values.items() if n >= first}, step, classes[0].sign)
    return whole if roughness_of(whole) < 2**_DIFFERENCES / 4 else None


def rough_growth(values: list[Term], start: float = 0.5, end: float = 1.0) -> arb:
    """The growth rate of the largest terms between two parts of the sequence."""
    width = max(2, len(values) // 8)

    def peak(part: float) -> tuple[arb, int]:
        stop = max(1, round(len(values) * part))
        nonzero = [n for n in range(stop) if values[n]][-width:]
        n = max(nonzero, key=lambda n: abs(Fraction(values[n])), default=0)
        return abs(to_ball(values[n] or 1)).log(), n

    (low, m), (high, n) = peak(start), peak(end)
    return ((high - low) / max(n - m, 1)).exp().mid()


def _classes(terms: dict[int, Term], logarithms: OnDemand, stride: int) -> list[Logarithms] | None:
    classes, last = [], max(terms)
    for top in range(last, last - stride, -1):
        indices = [n for n in range(top, 0, -stride) if n in terms]
        signs = [(terms[n] > 0) - (terms[n] < 0) for n in indices]
        run = next((k for k, sign in enumerate(signs) if sign != signs[0]), len(signs))
        if run < max(LEAST_CLASS - 1, len(signs) // 2):
            return None
        if signs[0]:
            classes.append(Logarithms(OnDemand(indices[:run], logarithms.__getitem__), stride, signs[0]))
    return classes


def is_noisy(logarithms: Logarithms) -> bool:
    """Whether the last differences of high order keep changing sign, which those of a smooth function do not."""
    return sum(a * b < 0 for a, b in pairwise(_differences(logarithms, 8))) > 1


def roughness_of(logarithms: Logarithms) -> float:
    """The size of the last differences of high order."""
    return max(1e-100, *map(abs, _differences(logarithms, 3)))


def _differences(logarithms: Logarithms, count: int) -> list[float]:
    values, stride = logarithms.values, logarithms.stride
    differences = (
        sum((-1) ** k * comb(_DIFFERENCES, k) * values[n - k * stride] for k in range(_DIFFERENCES + 1))
        for n in range(logarithms.last, logarithms.last - count * stride, -stride)
        if n - _DIFFERENCES * stride in values
    )
    return list(map(float, differences))
