"""The formal solutions of a recurrence, as series in t = n^(-1/q) with powers of log n (Frobenius's method).

With its scale divided out, the recurrence takes t^k log(n)^l / l! to the sum of t^k G_j(t) log(n)^(l-j) / (l-j)!, where

    G_j(t) = the sum over the shifts i of A_i(t) (1 + i/n)^(s - k/q) log(1 + i/n)^j / j!.

Each G_j begins at t^depth, with the j-th Taylor coefficient of the polynomial of the exponents at s - k/q. So the
coefficients follow one by one, and a root of multiplicity m there raises the power of the logarithm by m.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import acb, acb_poly, arb, fmpq, fmpq_poly

from asymptotics.balls import NeedPrecision, exponential_series, inflate, to_ball, working_precision
from asymptotics.recurrences.differences import LONG, precisions, series_by_differences
from asymptotics.recurrences.scales import Scale, binomial_series
from gf.algebra.numbers import to_fmpq
from gf.algebra.operators import Recurrence
from gf.progress import report

Series = Any  # acb_poly; or fmpq_poly, where the scale is rational and the coefficients are wanted exactly


@dataclass(frozen=True, eq=False)
class FormalSolution:
    """scale * (the sum of series[l](t) log(n)^l / l!), up to t^length. It begins with log(n)^log_power / log_power!."""

    scale: Scale
    log_power: int
    series: list[acb_poly]
    length: int

    def correction(self, n: int) -> acb:
        """What multiplies the scale."""
        t = arb(n) ** to_ball(Fraction(-1, self.scale.exponential.ramification))
        return sum(series(t) * arb(n).log() ** l / arb.fac_ui(l) for l, series in enumerate(self.series))


def solutions(recurrence: Recurrence, scale: Scale, powers: int) -> list[FormalSolution]:
    """One for each power of the logarithm, down through this many whole powers of n."""
    length = powers * scale.exponential.ramification
    found = _expand(recurrence, scale, length, acb_poly, scale.exponential.root.ball, scale.exponent.root)
    return [FormalSolution(scale, log_power, series, length) for log_power, series in enumerate(found)]


def basis_of(recurrence: Recurrence, scales: Sequence[Scale], powers: int) -> list[FormalSolution]:
    """The solutions of all the scales of a recurrence.

    A turn of n about 0 takes a formal solution to another, with t over a root of unity. So of such a cycle, only the
    first is expanded. The next has the one scale that meets the turned balls.
    """
    found: dict[int, list[FormalSolution]] = {}
    for place, scale in enumerate(scales):
        if place in found:
            continue
        found[place], q = solutions(recurrence, scale, powers), scale.exponential.ramification
        first = found[place][0]
        for turns in range(1, q) if len(first.series) == 1 else ():
            images = [i for i, other in enumerate(scales) if _is_turned(scale, turns, other)]
            if len(images) == 1 and images[0] not in found and scales[images[0]].exponential.ramification == q:
                units = [_turn(Fraction(-turns * k, q)) for k in range(q)]
                series = acb_poly([c * units[k % q] for k, c in enumerate(first.series[0].coeffs())])
                found[images[0]] = [FormalSolution(scales[images[0]], 0, [series], first.length)]
    return [solution for place in range(len(scales)) for solution in found[place]]


def _is_turned(scale: Scale, turns: int, other: Scale) -> bool:
    """Whether the balls allow it."""
    part, image = scale.exponential, other.exponential
    mine = {p: c.root * _turn(p * turns) for p, c in part.stretches}
    theirs = {p: c.root for p, c in image.stretches}
    return bool(
        part.factorial == image.factorial
        and (part.root.ball * _turn(part.factorial * turns)).overlaps(image.root.ball)
        and all(mine.get(p, acb(0)).overlaps(theirs.get(p, acb(0))) for p in {*mine, *theirs})
        and scale.exponent.root.overlaps(other.exponent.root)
    )


def _turn(share: Fraction) -> acb:
    return acb(to_fmpq(2 * share)).exp_pi_i()


def rational_series(recurrence: Recurrence, scale: Scale, powers: int) -> list[list[fmpq_poly]] | None:
    """The series of `solutions` exactly, where the scale has only rational numbers and no stretch."""
    part = scale.exponential
    root, exponent = part.root.as_fraction(), scale.exponent.number().as_fraction()
    if part.stretches or root is None or exponent is None:
        return None
    return _expand(recurrence, scale, powers * part.ramification, fmpq_poly, to_fmpq(root), to_fmpq(exponent))


def _expand(
    recurrence: Recurrence, scale: Scale, length: int, kind: type, root: Any, exponent: Any
) -> list[list[Series]]:
    q, depth = scale.exponential.ramification, scale.depth
    logs = scale.multiplicity + sum(repeats for step, repeats in scale.resonances.items() if step < length)
    columns = _columns(recurrence, scale, length + depth, kind, root)
    if kind is acb_poly and q == logs == 1 and length > LONG:
        return [[series_by_differences(columns, exponent, depth, length)]]
    # chains[k % q][j][i] is the part of G_j that comes from the shift i. It is divided by 1 + i/n as k grows by q.
    chains = [_chain(columns, exponent - fmpq(k, q), logs, q, length + depth, kind) for k in range(q)]
    found: list[list[list[Any]]] = [[[] for _ in range(logs)] for _ in range(scale.multiplicity)]
    residuals = [[kind([]) for _ in range(logs)] for _ in found]
    for k, bits in enumerate(precisions(length)):
        report("expanding a formal solution", k, length)
        with working_precision(bits):
            chain = chains[k % q]
            images = [sum(parts.values(), kind([])).right_shift(depth).truncate(length - k) for parts in chain]
            for first, (rows, residual) in enumerate(zip(found, residuals)):
                if k:
                    values = _cancelling(images, residual, scale.resonances.get(k, 0))
                else:
                    values = [int(l == first) for l in range(logs)]
                for l, value in enumerate(values):
                    rows[l].append(value)
                    for j in range(0 if value == 0 else l + 1):
                        residual[l - j] += images[j] * value
                residual[:] = [series.right_shift(1) for series in residual]
            for parts in chain:
                parts.update({i: _divided(part, i, q, length + depth - k - q) for i, part in parts.items()})
    return [[kind(row) for row in rows] for rows in found]


def _cancelling(images: list[Series], residual: list[Series], multiplicity: int) -> list[Any]:
    """The coefficients of the logarithms that cancel the first term of the residual. Those that are free are 0."""
    values: list[Any] = [0] * len(images)
    for l in reversed(range(multiplicity, len(images))):
        j = l - multiplicity
        rest = sum((images[higher - j][0] * values[higher] for higher in range(l + 1, len(images))), residual[j][0])
        values[l] = -rest / images[multiplicity][0]
        if isinstance(values[l], acb) and not values[l].is_finite():
            raise NeedPrecision
    return values


def _columns(recurrence: Recurrence, scale: Scale, length: int, kind: type, root: Any) -> dict[int, Series]:
    """The A_i: each coefficient times exponential(n + i) / exponential(n), over the largest power of n."""
    part, q = scale.exponential, scale.exponential.ramification
    columns, degree, count = {}, part.degree(recurrence), length // q + 2
    rising, power = kind([1]), root * 0 + 1
    for i, c in enumerate(recurrence.coefficients):
        if c:
            column = inflate((rising * kind(c.coeffs()[::-1])).truncate(count) * power, q)
            if part.stretches:
                difference = acb_poly([])
                for p, stretch in part.stretches:
                    rise = inflate(acb_poly([0, *binomial_series(acb(to_ball(p)), i, count)[1:]]), q)
                    difference += rise.right_shift(int(p * q)) * stretch.root
                column *= acb_poly(exponential_series([difference[k] * k for k in range(length)]))
            columns[i] = column.left_shift(int((degree - c.degree() - part.factorial * i) * q)).truncate(length)
        power *= root
        if part.factorial:
            rising = (rising * kind(binomial_series(root * 0 + to_fmpq(part.factorial), i + 1, count))).truncate(count)
    return columns


def _chain(
    columns: dict[int, Series], exponent: Any, logs: int, q: int, length: int, kind: type
) -> list[dict[int, Series]]:
    count = length // q + 1
    chain = [
        {i: (c * inflate(kind(binomial_series(exponent, i, count)), q)).truncate(length) for i, c in columns.items()}
    ]
    for j in range(1, logs):
        logarithms = {i: kind([0, *(fmpq(-((-i) ** k), k * j) for k in range(1, count))]) for i in columns}
        chain.append({i: (part * inflate(logarithms[i], q)).truncate(length) for i, part in chain[-1].items()})
    return chain


def _divided(series: Series, step: int, q: int, length: int) -> Series:
    """By 1 + step t^q, through 1/(1 - v) = (1 + v)(1 + v^2)(1 + v^4)..., which takes no long product."""
    series, factor, shift = series.truncate(max(length, 0)), -step, q
    while step and shift < length:
        series += (series.truncate(length - shift) * factor).left_shift(shift)
        factor, shift = factor * factor, 2 * shift
    return series
