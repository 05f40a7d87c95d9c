"""The ratio method with Richardson's extrapolation, as a fit of log |a(n)| on late indices.

    log |a(n)| = n log(mu) + alpha log(n) + log(C) + c1 / n + c2 / n^2 + ...

Other models take fractional steps in the power of n, or add a term in log log n, n^sigma or n log n. Each model is
fitted with more and more corrections, and the fit that moves least is kept. It is exact on a few indices, close or
spread out. Where the terms are noisy it is a least-squares fit, whose weights fade out so smoothly at both ends that
fast oscillations cancel.

On indices with equal gaps, the d-th difference of n^d f(n) is free of the first d corrections in 1/n. So these fits
solve only for their leading functions.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate, pairwise
from math import comb
from operator import mul
from typing import Literal, get_args

from flint import arb, arb_mat, ctx

from asymptotics.balls import to_ball, working_precision
from asymptotics.estimates.errors import FLOOR_BITS, Estimate, trend_error
from gf.record import record

DEPTHS = (0, 1, 2, 3, 4, 5, 6, 8, 10, 13, 17, 22, 28, 36)
MOST_UNKNOWNS = 45
MOST_SMOOTHED = 10  # Unknowns in a least-squares fit.
MOST_NODES = 300
PREFIXES = (0.85, 0.9, 0.95)
SMOOTHED_PREFIXES = (0.72, 0.8, 0.9)  # A trend needs longer to show through noise.
ENOUGH = 1e-50
CONVINCING = 1e-9  # A model that comes this close is the right one, and no other is tried.
NOISELESS = 1e-7  # Exact fits that come this close have no need of smoothing,
NOISELESS_DEPTH = 13  # nor those that gain from so many corrections any need of other indices.

Leading = Mapping[str, Callable[[arb], arb]]
Nodes = Literal["close", "spread", "smoothed"]

CONSTANT: Leading = {"constant": lambda n: arb(1)}
POWER: Leading = {"exponent": arb.log, **CONSTANT}
GROWTH: Leading = {"growth": lambda n: n, **POWER}


@record
class Ansatz:
    """Leading functions by name, then corrections: powers of n^(-1/root), which `logs` may multiply by powers of log n.

    With `logs` = 1 these are log(n)^j / n^i for j <= i; with -1, all products of 1 / n and 1 / log n.
    """

    name: str
    leading: Leading
    root: int = 1
    logs: int = 0

    def row(self, index: int) -> list[arb]:
        """The values of all functions. A fit with fewer corrections takes the first `size` of them."""
        n = arb(index)
        powers = list(accumulate([1 / n.root(self.root)] * (8 if self.logs else DEPTHS[-1]), mul, initial=arb(1)))
        corrections = powers[1:]
        if self.logs:
            factors = list(accumulate([n.log() ** self.logs] * 8, mul, initial=arb(1)))
            pairs = ((k if self.logs > 0 else i, k - i) for k in range(1, 9) for i in range(k + 1))
            corrections = [powers[i] * factors[j] for i, j in pairs]
        return [function(n) for function in self.leading.values()] + corrections

    @property
    def is_richardson(self) -> bool:
        """Whether the corrections are 1/n, 1/n^2, ..."""
        return type(self) is Ansatz and self.root == 1 and not self.logs

    def size(self, depth: int) -> int:
        return len(self.leading) + (depth * (depth + 3) // 2 if self.logs else depth)


PLAIN = Ansatz("ratios, corrections in 1/n", GROWTH)
HALVES = Ansatz("ratios, corrections in 1/sqrt(n)", GROWTH, 2)
THIRDS = Ansatz("ratios, corrections in n^(-1/3)", GROWTH, 3)
QUARTERS = Ansatz("ratios, corrections in n^(-1/4)", GROWTH, 4)
LOG_CORRECTIONS = Ansatz("ratios, corrections in log(n)/n", GROWTH, logs=1)
POWER_LAWS = (PLAIN, HALVES, THIRDS, QUARTERS, LOG_CORRECTIONS)
WITHOUT_GROWTH = Ansatz("a power of n alone", POWER)
LOGARITHMIC = Ansatz("ratios, with a power of log n", {**GROWTH, "log_power": lambda n: n.log().log()}, logs=-1)


def stretched(sigma: Fraction) -> Ansatz:
    leading = {**GROWTH, "stretch": lambda n: n ** to_ball(sigma)}
    return Ansatz(f"ratios, with exp(c n^({sigma}))", leading, sigma.denominator)


def factorial(model: Ansatz) -> Ansatz:
    """The same model, times a power of n!."""
    leading = {**model.leading, "factorial": lambda n: (n + 1).lgamma()}
    return Ansatz(f"{model.name}, and a power of n!", leading, model.root, model.logs)


class OnDemand(Mapping[int, arb]):
    """The values of a function on some indices, at the precision of now. Fits look at few of them."""

    def __init__(self, indices: Iterable[int], function: Callable[[int], arb]) -> None:
        self._values: dict[int, arb | None] = dict.fromkeys(indices)
        self._function, self._precision = function, ctx.prec

    def __getitem__(self, index: int) -> arb:
        if (value := self._values[index]) is None:
            with working_precision(self._precision):
                value = self._values[index] = self._function(index)
        return value

    def __contains__(self, index: object) -> bool:
        return index in self._values

    def __iter__(self) -> Iterator[int]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)


@dataclass(frozen=True)
class Logarithms:
    """log |a(n)| on the last unbroken run of one residue class where the terms have one sign."""

    values: Mapping[int, arb]
    stride: int
    sign: int
    _fits: dict[tuple[str, str], Fit | None] = field(default_factory=dict, compare=False)

    @cached_property
    def last(self) -> int:
        return max(self.values)

    def fit(self, model: Ansatz, wanted: str = "exponent") -> Fit | None:
        """The fit with the least error in one coefficient, or None where the terms are too few."""
        if (model.name, wanted) not in self._fits:
            self._fits[model.name, wanted] = Fitter(self, model).best(wanted)
        return self._fits[model.name, wanted]

    def fits(self, models: Iterable[Ansatz], wanted: str = "exponent") -> list[Fit]:
        """The best fit of each model, up to the first that convinces. The steadiest comes first."""
        found = []
        for model in models:
            if fit := self.fit(model, wanted):
                found.append(fit)
                if fit[wanted].error < CONVINCING:
                    break
        return sorted(found, key=lambda fit: fit[wanted].error)

    def before(self, fraction: float) -> int:
        """The index of the class that is nearest to this part of the last one."""
        return self.last - self.stride * round(self.last * (1 - fraction) / self.stride)

    def less(self, function: Callable[[arb], arb]) -> Logarithms:
        return Logarithms(OnDemand(self.values, lambda n: self.values[n] - function(arb(n))), self.stride, self.sign)


@record
class Fit:
    """The coefficients of a model's leading functions. That of "growth" is log(mu), that of "constant" log(C)."""

    model: Ansatz
    depth: int
    nodes: Nodes
    estimates: dict[str, Estimate]

    def __getitem__(self, name: str) -> Estimate:
        return self.estimates[name]


class Fitter:
    """The fits of one model to one class."""

    def __init__(self, logarithms: Logarithms, model: Ansatz) -> None:
        self.logarithms, self.model = logarithms, model
        self._row = cache(model.row)
        self._leading = cache(lambda n: [*(f(arb(n)) for f in model.leading.values()), logarithms.values[n]])
        self._normal: dict[int, tuple[list[list[arb]], int]] = {}

    def best(self, wanted: str) -> Fit | None:
        best = None
        for nodes in get_args(Nodes):
            if best and (best.depth >= NOISELESS_DEPTH or (nodes == "smoothed" and best[wanted].error < NOISELESS)):
                break
            for fit, deeper in pairwise([*self._fits(nodes, wanted), None]):
                assert fit is not None
                checked = _reaching(fit, deeper, wanted)
                if best is None or checked[wanted].error < best[wanted].error:
                    best = checked
        return best

    def _fits(self, nodes: Nodes, wanted: str) -> Iterator[Fit]:
        """With more and more corrections, for as long as that helps."""
        last, stride = self.logarithms.last, self.logarithms.stride
        prefixes = SMOOTHED_PREFIXES if nodes == "smoothed" else PREFIXES
        indices = sorted({*map(self.logarithms.before, prefixes), last - 2 * stride, last - stride, last})
        neighbour, errors = self.solve(1, nodes, last), []
        for depth in DEPTHS:
            rows = [row for n in indices if (row := self.solve(depth, nodes, n))]
            if len(rows) < len(indices) or not neighbour:
                return
            share = 0.5 if depth else 2  # Without corrections, the neighbour is the better fit and not the worse.
            estimates = {
                name: Estimate.around(column[-1], trend_error(indices, column), (column[-1] - other) * share)
                for name, column, other in zip(self.model.leading, zip(*rows), neighbour)
            }
            yield Fit(self.model, depth, nodes, estimates)
            errors.append(estimates[wanted].error)
            stalled = len(errors) > 4 and all(error > min(errors) for error in errors[-3:])
            if stalled or errors[-1] < ENOUGH:
                return
            neighbour = rows[-1]

    def solve(self, depth: int, nodes: Nodes, last: int) -> list[arb] | None:
        """The coefficients of the leading functions, from the terms up to `last`."""
        values, size, stride = self.logarithms.values, self.model.size(depth), self.logarithms.stride
        if nodes == "smoothed":
            rows, count = self._normal_equations(last)
            if size > MOST_SMOOTHED or count < 2 * size + 2:
                return None
            matrix, right = [row[:size] for row in rows[:size]], [row[-1:] for row in rows[:size]]
        else:
            gap = stride * max(1, last // (2 * size * stride) // 2 * 2 if nodes == "spread" else 1)
            chosen = range(last, last - size * gap, -gap)
            least = max(1 + abs(self.model.logs), last // 4 - 2)
            if size > MOST_UNKNOWNS or chosen[-1] not in values or chosen[-1] < least:
                return None
            if self.model.is_richardson:
                rows = self._differenced(chosen, depth)
                matrix, right = [row[:-1] for row in rows], [row[-1:] for row in rows]
            else:
                matrix, right = [self._row(n)[:size] for n in chosen], [[values[n]] for n in chosen]
        with self._precision_for(size, last):
            return arb_mat(matrix).solve(arb_mat(right), algorithm="approx").entries()[: len(self.model.leading)]

    def _differenced(self, indices: range, depth: int) -> list[list[arb]]:
        """An equation for each leading function, with the right side as the last column."""
        count, signed = len(indices) - depth, [(-1) ** i * comb(depth, i) for i in range(depth + 1)]
        powers = [n**depth for n in indices]
        weights = [[0] * s + list(map(mul, signed, powers[s:])) + [0] * (count - 1 - s) for s in range(count)]
        rows = list(map(self._leading, indices))
        with self._precision_for(len(indices), indices[0]):
            return (arb_mat(weights) * arb_mat(rows)).tolist()

    def _precision_for(self, size: int, last: int) -> AbstractContextManager[None]:
        return working_precision(min(ctx.prec, FLOOR_BITS + size * (last.bit_length() + 6)))

    def _normal_equations(self, last: int) -> tuple[list[list[arb]], int]:
        """With the right side as their last column, and the number of indices that they rest on."""
        if last not in self._normal:
            values, stride = self.logarithms.values, self.logarithms.stride
            first = max(last / 5, min(values) - stride, 1)
            gap = stride * (int(last - first) // (stride * MOST_NODES) | 1)
            chosen = range(last, int(first), -gap)
            rows = [[*self._row(n)[:MOST_SMOOTHED], values[n]] for n in chosen]
            weights = [arb((n - first) * (last + gap - n)) ** 3 for n in chosen]
            weighted = [[weight * entry for entry in row] for weight, row in zip(weights, rows)]
            self._normal[last] = (arb_mat(weighted).transpose() * arb_mat(rows)).tolist() if rows else [], len(rows)
        return self._normal[last]


def _reaching(fit: Fit, deeper: Fit | None, wanted: str) -> Fit:
    """A fit may stand still by chance. Its errors reach to the next deeper one, unless that is lost in noise."""
    if deeper is None or deeper[wanted].error > 30 * fit[wanted].error:
        return fit
    reaching = {
        name: Estimate.around(e.value, e.error, e.value - deeper[name].value) for name, e in fit.estimates.items()
    }
    return replace(fit, estimates=reaching)


def with_fits(parts: Iterable[Logarithms], model: Ansatz) -> list[tuple[Logarithms, Fit]]:
    """The classes that are long enough for a model, each with its best fit."""
    return [(part, fit) for part in parts if (fit := part.fit(model))]
