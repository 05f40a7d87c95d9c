"""Estimates from a table, the named laws, and the proof of a formula for a moment."""

from fractions import Fraction
from math import comb

import pytest
from flint import fmpq_poly

from asymptotics.laws.combinations import combination
from asymptotics.laws.shapes import SHAPES
from asymptotics.laws.table import Table, estimated
from gf.algebra.operators import VARIABLE, Recurrence
from gf.algebra.precursive import PRecursive


@pytest.mark.parametrize("name", [name for name in SHAPES if name != "arcsine"])
def test_each_density_has_its_moments(name):
    shape, (low, high) = SHAPES[name], {"gaussian": (-9, 9), "airy": (0, 2), "uniform": (0, 1)}.get(name, (0, 30))
    steps = 80 if name == "airy" else 4000
    points = [(x := low + (high - low) * (i + 0.5) / steps, shape.density(x)) for i in range(steps)]
    moments = [sum(x**k * y for x, y in points) * (high - low) / steps for k in range(5)]
    assert moments == pytest.approx([1, *shape.moments], abs=1e-4)


@pytest.mark.parametrize(
    ("count", "name"),
    [
        (comb, "gaussian"),
        (lambda n, k: 1, "uniform"),
        (lambda n, k: comb(2 * k, k) * comb(2 * n - 2 * k, n - k), "arcsine"),
        (lambda n, k: comb(2 * n, n + k), "half-normal"),
        (lambda n, k: k * comb(2 * n, n + k), "rayleigh"),
        (lambda n, k: 2 ** (n - k), "discrete"),
        (lambda n, k: k, None),
        (lambda n, k: comb(n, k) if n % 2 else int(k == 0), None),
        (lambda n, k: int(k == n % 2), None),
    ],
)
def test_conjectured_laws(count, name):
    law = Table([fmpq_poly([count(n, k) for k in range(n + 1)]) for n in range(50)]).law()
    assert (law and (law.name, law.status)) == (name and (name, "conjectured"))


def test_estimates_hold_their_errors_and_refuse_what_oscillates():
    harmonic = estimated({n: sum(Fraction(3, k) for k in range(1, n + 1)) for n in range(1, 60)})
    assert harmonic.order == (0, 1) and abs(harmonic.constant - 3) <= harmonic.error < 1e-9
    assert estimated({n: Fraction(n * (2 + n % 2)) for n in range(60)}) is None
    assert estimated({n: Fraction(n % 2) for n in range(60)}) is None


def test_a_combination_that_fits_its_terms_and_fails_later_is_not_proved():
    ones = PRecursive(Recurrence((-(VARIABLE**0), VARIABLE**0)), (1,))
    late = PRecursive.of(Recurrence((200 - VARIABLE, VARIABLE - 200)), lambda last: [1] * 201 + [2])
    assert combination(late, ones, 1).start == 201
    assert combination(late, ones, 1).tops == (2,)
    doubling = PRecursive(Recurrence((-2 * VARIABLE**0, VARIABLE**0)), (1,))
    assert combination(doubling, ones, 1) is None
