"""Long formal solutions, against the general method and against constants that are known."""

import mpmath
import pytest
from flint import arb

from asymptotics.balls import working_precision
from asymptotics.recurrences import solutions
from asymptotics.recurrences.analysis import analyse
from asymptotics.recurrences.scales import scales
from gf.algebra.operators import VARIABLE as n
from gf.algebra.operators import Recurrence
from gf.algebra.precursive import PRecursive

APERY = Recurrence(((n + 1) ** 3, -(2 * n + 3) * (17 * n**2 + 51 * n + 39), (n + 2) ** 3))


@pytest.mark.parametrize(
    "recurrence",
    [
        APERY,
        Recurrence((-n - 1, -n - 1, n**0)),  # Factorials.
        Recurrence((-(n**2) - 9 * n - 1, n**2 + 3)),  # A whole exponent above 0.
        Recurrence((n + 5, 0 * n, 2 * n + 1, 3 * n + 7)),  # Complex roots.
        Recurrence((9 * n**2 + 1, -18 * n**2, 9 * n**2 + 1)),  # A double root.
        Recurrence((-(n**0), n + 1)),  # 1/n!
    ],
)
def test_differences_against_the_general_method(recurrence, monkeypatch):
    with working_precision(600):
        for scale in scales(recurrence):
            monkeypatch.setattr(solutions, "LONG", 0)
            (fast,) = solutions.solutions(recurrence, scale, 25)[0].series
            monkeypatch.setattr(solutions, "LONG", 100)
            (general,) = solutions.solutions(recurrence, scale, 25)[0].series
            assert all(fast[k].overlaps(general[k]) and fast[k].rad() < arb(2) ** -200 for k in range(25))


@pytest.mark.parametrize("digits", [300, pytest.param(3000, marks=pytest.mark.slow)])
def test_the_constant_of_apery(digits):
    found = analyse(PRecursive(APERY, (1, 5)), digits).constants[0]
    with mpmath.workdps(digits + 10):
        expected = (1 + mpmath.sqrt(2)) ** 2 / (2 * mpmath.pi * mpmath.sqrt(2)) ** 1.5
        assert abs(mpmath.mpf(str(found)) - expected) < mpmath.mpf(10) ** -digits


def test_a_long_series_in_square_roots():
    """Involutions, whose constant is 1/(8 pi e)^(1/4) beside n!^(1/2)."""
    found = analyse(PRecursive(Recurrence((-n - 1, -(n**0), n**0)), (1, 1)), 120).scaled.constants[0]
    with mpmath.workdps(130):
        assert abs(mpmath.mpf(str(found)) - (8 * mpmath.pi * mpmath.e) ** -0.25) < mpmath.mpf(10) ** -120


@pytest.mark.parametrize(
    ("recurrence", "cycles"),
    [
        (Recurrence((-(n + 1) * (n + 2), -n - 2, -(n**0), n**0)), 1),  # exp(x + x^2/2 + x^3/3)
        (Recurrence((n * (n + 1), -2 * n - 3, n**0)), 1),  # exp(x/(1 - x)), with a stretch alone.
        (Recurrence((n**2 + 1, 3 * n**0, 5 * n, n**0, n**0)), 2),
    ],
)
def test_turned_solutions_against_their_own_expansion(recurrence, cycles, monkeypatch):
    expand, expanded = solutions.solutions, []
    monkeypatch.setattr(solutions, "solutions", lambda *arguments: expanded.append(1) or expand(*arguments))
    with working_precision(400):
        for turned in solutions.basis_of(recurrence, scales(recurrence), 6):
            (ours,), (own,) = turned.series, expand(recurrence, turned.scale, 6)[0].series
            assert all(ours[k].overlaps(own[k]) and ours[k].rad() < 1e-40 for k in range(turned.length))
    assert len(expanded) == cycles
