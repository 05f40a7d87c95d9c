"""Equations for a transform of the terms, where the terms themselves fit none.

The exponential series is the sum of a(n) x^n / n!. A sequence c is the Euler transform of b where

    1 + c(1) x + c(2) x^2 + ... = product over n >= 1 of (1 - x^n)^(-b(n)),

so that c counts the multisets of what b counts. The logarithmic derivative turns this into
n c(n) = s(1) c(n - 1) + ... + s(n) c(0), where s(n) is the sum of d b(d) over the divisors d of n.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from flint import fmpq, fmpq_poly

from gf.algebra import series as power_series
from gf.algebra.numbers import Term, from_fmpq, to_fmpq
from gf.errors import OutOfReach
from gf.guessing.evidence import Demand
from gf.guessing.fit import FittedSequence
from gf.guessing.search import Kind, Plan, find_equation
from gf.problems.terms import Terms
from gf.progress import report
from gf.record import record

MOST_READ = 1000  # Transforms grow fast, so the terms after these are left out.
_SEARCHED = 100
_EXPONENTIAL: Plan = [("algebraic", _SEARCHED), ("dfinite", _SEARCHED), ("dalgebraic", 64)]
_EULER: Plan = [("algebraic", _SEARCHED), ("recurrence", _SEARCHED)]


@record
class Transform:
    """`relation` ties the given terms g(n) to the a(n) and F that the equation speaks of."""

    name: str
    description: str
    relation: str


def find_transformed(terms: Terms, demand: Demand) -> tuple[Transform, Kind, FittedSequence] | None:
    """The first transform that has an equation. Only one that fits a prefix is computed any further."""
    for transform, search in _candidates(terms, demand):
        report(f"trying the {transform.name} transform")
        with suppress(OutOfReach):
            found = search(_SEARCHED)
            if len(terms.values) > _SEARCHED:
                found = search(MOST_READ)
            if len(terms.values) > MOST_READ:
                description = f"{transform.description}, as far as {MOST_READ:,} terms go"
                return replace(transform, description=description), *found
            return transform, *found
    return None


def _candidates(
    terms: Terms, demand: Demand
) -> Iterator[tuple[Transform, Callable[[int], tuple[Kind, FittedSequence]]]]:
    def exponential(count: int) -> tuple[Kind, FittedSequence]:
        return find_equation(Terms(terms.values[:count], terms.offset), None, True, demand, _EXPONENTIAL)

    def euler(
        change: Callable[[Sequence[Term]], list[Term]], values: Sequence[Term], count: int
    ) -> tuple[Kind, FittedSequence]:
        origin = values[:count]
        changed = Terms(tuple(change(origin)), 1)
        return find_equation(changed, None, False, replace(demand, origin=origin, with_zeros=all(origin)), _EULER)

    if 0 <= terms.offset <= MOST_READ:
        yield Transform("exponential", "its exponential series", "a(n) = g(n)"), exponential
    if not 0 <= terms.offset <= _SEARCHED // 2:
        return
    # A plain list may well start at the size 1, although it is numbered from 0.
    padded = (0,) * terms.offset + tuple(terms.values[: MOST_READ + 1])
    for given, values in [("g(n)", padded[1:]), ("g(n-1)", padded)][: 1 if terms.offset else 2]:
        for name, change, summed, power in [
            ("euler", inverse_euler_transform, given, "a(n)"),
            ("inverse-euler", euler_transform, "a(n)", given),
        ]:
            relation = f"1 + sum {summed} x^n = product (1 - x^n)^(-{power}), over n >= 1"
            description = f"the a(n) that an Euler transform ties to the given terms g(n):\n{relation}"
            yield Transform(name, description, relation), partial(euler, change, values)


def euler_transform(exponents: Sequence[Term]) -> list[Term]:
    """From b(1), b(2), ... to c(1), c(2), ...

    >>> euler_transform([1] * 7)
    [1, 2, 3, 5, 7, 11, 15]
    """
    sums = [fmpq(0)] * len(exponents)
    for d, exponent in enumerate(map(to_fmpq, exponents), 1):
        for n in range(d - 1, len(sums), d):
            sums[n] += d * exponent
    terms = [fmpq(1)]
    for n in range(1, len(sums) + 1):
        terms.append(sum(s * c for s, c in zip(sums, reversed(terms))) / n)
    return [from_fmpq(term) for term in terms[1:]]


def inverse_euler_transform(terms: Sequence[Term]) -> list[Term]:
    """From c(1), c(2), ... to b(1), b(2), ...

    >>> inverse_euler_transform([2, 4, 8, 16, 32, 64])
    [2, 1, 2, 3, 6, 9]
    """
    count, series = len(terms), power_series.from_terms([1, *terms])
    quotient: fmpq_poly = series.derivative().mul_low(power_series.inverse(series, count + 1), count)
    sums = [quotient[n] for n in range(count)]
    for d in range(1, count + 1):
        for n in range(2 * d - 1, count, d):
            sums[n] -= sums[d - 1]
    return [from_fmpq(s / n) for n, s in enumerate(sums, 1)]
