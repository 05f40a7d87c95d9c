"""The ratio method with Richardson's extrapolation, as an exact fit of log |a(n)| on a few late indices.

    log |a(n)| = n log(mu) + alpha log(n) + log(C) + c1 / n + c2 / n^2 + ...

Other models take steps of 1/2 in the power of n, or add a term in log log n, n^sigma or n log n. Each model is fitted
with more and more corrections, on close and on spread-out indices, and the fit that moves least is kept.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import accumulate
from operator import mul

from flint import arb, arb_mat, ctx

from asymptotics.balls import to_ball
from asymptotics.estimates.errors import Estimate, creep

DEPTHS = (0, 1, 2, 3, 4, 5, 6, 8, 10, 13, 17, 22, 28, 36)
PREFIXES = (0.85, 0.9, 0.95)
ENOUGH = 1e-50
CONVINCING = 1e-12  # A model that comes this close is the right one, and no other is tried.

Leading = Mapping[str, Callable[[arb], arb]]

CONSTANT: Leading = {"constant": lambda n: arb(1)}
POWER: Leading = {"exponent": arb.log, **CONSTANT}
GROWTH: Leading = {"growth": lambda n: n, **POWER}


@dataclass(frozen=True)
class Model:
    """Leading functions by name, then powers of n^(-1/root), times powers of 1 / log n if `logs` is set."""

    name: str
    leading: Leading
    root: int = 1
    logs: bool = False

    def row(self, index: int, depth: int) -> list[arb]:
        n = arb(index)
        powers = _powers(index, self.root, ctx.prec)
        if self.logs:
            logarithm = n.log()
            corrections = [powers[i] / logarithm ** (k - i) for k in range(1, depth + 1) for i in range(k + 1)]
        else:
            corrections = powers[1 : depth + 1]
        return [function(n) for function in self.leading.values()] + corrections

    def size(self, depth: int) -> int:
        return len(self.leading) + (depth * (depth + 3) // 2 if self.logs else depth)


@lru_cache(maxsize=2048)
def _powers(index: int, root: int, precision: int) -> list[arb]:
    """1, n^(-1/root), n^(-2/root), ... The precision is the current one, which the cache must tell apart."""
    return list(accumulate([1 / arb(index).root(root)] * DEPTHS[-1], mul, initial=arb(1)))


PLAIN = Model("ratios, corrections in 1/n", GROWTH)
HALVES = Model("ratios, corrections in 1/sqrt(n)", GROWTH, 2)
LOGARITHMIC = Model("ratios, with a power of log n", {**GROWTH, "log_power": lambda n: n.log().log()}, logs=True)
FACTORIAL = Model("factorial", {**GROWTH, "factorial": lambda n: n * n.log(), "root": arb.sqrt}, 2)


def stretched(sigma: Fraction) -> Model:
    leading = {**GROWTH, "stretch": lambda n: n ** to_ball(sigma)}
    return Model(f"ratios, with exp(c n^({sigma}))", leading, sigma.denominator)


@dataclass(frozen=True)
class Logarithms:
    """log |a(n)| on the last unbroken run of one residue class where the terms have one sign."""

    values: dict[int, arb]
    stride: int
    sign: int

    @cached_property
    def last(self) -> int:
        return max(self.values)

    @cached_property
    def power_fits(self) -> list[Fit]:
        """The fits of C mu^n n^alpha, the steadiest first."""
        return fits_in_turn(self, (PLAIN, HALVES), "exponent")

    def before(self, fraction: float) -> int:
        """The index of the class that is nearest to this part of the last one."""
        return self.last - self.stride * round(self.last * (1 - fraction) / self.stride)

    def thinnings(self) -> list[Logarithms]:
        """Itself, and every 2nd, 6th or 12th value: these are free of small oscillations with such a period."""
        strides = [self.stride * k for k in (2, 6, 12) if len(self.values) >= 12 * k]
        thinned = ({n: v for n, v in self.values.items() if (self.last - n) % s == 0} for s in strides)
        return [self, *(Logarithms(values, stride, self.sign) for values, stride in zip(thinned, strides))]

    def less(self, function: Callable[[arb], arb]) -> Logarithms:
        return Logarithms({n: value - function(arb(n)) for n, value in self.values.items()}, self.stride, self.sign)


@dataclass(frozen=True)
class Fit:
    """The coefficients of a model's leading functions. That of "growth" is log(mu), that of "constant" log(C)."""

    model: Model
    depth: int
    spread: bool
    estimates: dict[str, Estimate]

    def __getitem__(self, name: str) -> Estimate:
        return self.estimates[name]


def fits_in_turn(logarithms: Logarithms, models: Iterable[Model], wanted: str) -> list[Fit]:
    """The best fit of each model, up to the first that convinces. The steadiest comes first."""
    found = []
    for model in models:
        if fit := best_fit(logarithms, model, wanted):
            found.append(fit)
            if fit[wanted].error < CONVINCING:
                break
    return sorted(found, key=lambda fit: fit[wanted].error)


def best_fit(logarithms: Logarithms, model: Model, wanted: str = "exponent") -> Fit | None:
    """The fit with the least error in one coefficient, or None where the terms are too few."""
    parts = logarithms.thinnings() if "stretch" in model.leading else [logarithms]
    fits = [fit for part in parts for spread in (False, True) for fit in _fits(part, model, spread, wanted)]
    return min(fits, key=lambda fit: fit[wanted].error, default=None)


def solve(logarithms: Logarithms, model: Model, depth: int, spread: bool, last: int) -> list[arb] | None:
    """The model's coefficients from the terms up to `last`."""
    size, stride = model.size(depth), logarithms.stride
    gap = stride * max(1, last // (2 * size * stride) // 2 * 2 if spread else 1)
    nodes = range(last, last - size * gap, -gap)
    if size > 45 or nodes[-1] not in logarithms.values or nodes[-1] < max(1 + model.logs, last // 4 - 2):
        return None
    matrix = arb_mat([model.row(n, depth) for n in nodes])
    return matrix.solve(arb_mat([[logarithms.values[n]] for n in nodes]), algorithm="approx").entries()


def _fits(logarithms: Logarithms, model: Model, spread: bool, wanted: str) -> Iterator[Fit]:
    last, stride = logarithms.last, logarithms.stride
    indices = sorted({*map(logarithms.before, PREFIXES), last - 2 * stride, last - stride, last})
    shallower, errors = None, []
    for depth in DEPTHS:
        rows = [row for n in indices if (row := solve(logarithms, model, depth, spread, n))]
        if len(rows) < len(indices):
            return
        if shallower:
            estimates = {
                name: Estimate.around(column[-1], creep(indices, column), (column[-1] - other) / 2)
                for name, column, other in zip(model.leading, zip(*rows), shallower)
            }
            yield Fit(model, depth, spread, estimates)
            errors.append(estimates[wanted].error)
            stalled = len(errors) > 3 and all(error > min(errors) for error in errors[-3:])
            if stalled or errors[-1] < ENOUGH:
                return
        shallower = rows[-1]
