"""Fits by differences, against the whole linear system."""

from dataclasses import replace
from math import comb

import pytest
from flint import arb, arb_mat

import gfkit
from asymptotics.balls import working_precision
from asymptotics.estimates import fits


@pytest.mark.parametrize("leading", [fits.GROWTH, fits.CONSTANT, fits.factorial(fits.PLAIN).leading])
@pytest.mark.parametrize(("depth", "stride"), [(0, 1), (1, 3), (5, 2), (28, 1)])
def test_differences_give_the_solution_of_the_whole_system(leading, depth, stride):
    with working_precision(1200):
        model, values = (
            replace(fits.PLAIN, leading=leading),
            fits.OnDemand(range(1, 301), lambda n: arb(comb(3 * n, n)).log()),
        )
        found = fits.Fitter(fits.Logarithms(values, stride, 1), model).solve(depth, "close", 300)
        nodes = range(300, 300 - model.size(depth) * stride, -stride)
        whole = arb_mat([model.row(n)[: len(nodes)] for n in nodes]).solve(arb_mat([[values[n]] for n in nodes]))
        assert len(found) == len(leading)
        assert all(abs(ours - theirs) < 1e-70 for ours, theirs in zip(found, whole.entries()))


def test_more_digits_than_the_fits_give_come_from_the_approximants():
    terms = [comb(2 * n, n) // (n + 1) for n in range(30)]
    assert 0 < float(gfkit.asymptotics(terms, digits=80).growth_error) < 1e-70
