"""The parts of elimination that know nothing of functional equations."""

from flint import nmod_mpoly_ctx, nmod_poly
from hypothesis import given
from hypothesis import strategies as st

from gf.algebra.polynomial import XF, coefficients_in_f, primitive
from gf.algebra.primes import PRIME_BOUND, primes_below
from gf.algebra.ratio import rational_ring
from kernel.groebner.engines import FlintEngine, SympyEngine
from kernel.groebner.fibre import FibreSolver
from kernel.groebner.interpolation import interpolate
from kernel.groebner.stages import Stage
from kernel.groebner.staircase import Divisors, leading, staircase

PRIME = next(primes_below(PRIME_BOUND))
RING = nmod_mpoly_ctx.get(("u", "v", "w"), modulus=PRIME, ordering="degrevlex")
MONOMIALS = st.tuples(*[st.integers(0, 2)] * 3)
POLYNOMIALS = st.dictionaries(MONOMIALS, st.integers(1, 5), min_size=1, max_size=3).map(RING.from_dict)


@given(st.lists(POLYNOMIALS, min_size=1, max_size=3))
def test_both_engines_give_the_same_ideal_and_leading_monomials(generators):
    ours, theirs = FlintEngine().basis(generators), SympyEngine().basis(generators)
    assert sorted(map(leading, ours)) == sorted(map(leading, theirs))
    divisors = Divisors((i, g, leading(g)) for i, g in enumerate(theirs))
    assert all(divisors.remainder(g)[0].is_zero() for g in ours)


def test_a_trace_is_repeated_where_it_fits_and_dropped_where_it_does_not():
    u, v, w = RING.gens()
    engine = FlintEngine()
    for c in (5, 7, 1, 0, 5):
        generators = [u * v - c * w, u * u - v + c, u * w + c * v * v - 1]
        assert engine.basis(generators) == FlintEngine().basis(generators)


def test_the_staircase_counts_the_solutions():
    assert sorted(staircase([(2, 0), (1, 1), (0, 3)])) == [(0, 0), (0, 1), (0, 2), (1, 0)]
    assert staircase([(2, 0), (1, 1)]) is None
    assert staircase([(0, 0)]) == []


@given(st.dictionaries(st.tuples(st.integers(0, 6), st.integers(0, 3)), st.integers(-(10**40), 10**40), max_size=8))
def test_interpolation_recovers_a_polynomial_from_its_monic_images(terms):
    x, f = XF.gens()
    polynomial = XF.from_dict(terms) + (3 * x**2 - 7) * f**5 + f**4

    def image(value, prime):
        found = nmod_poly([nmod_poly(c, prime)(value) for c in coefficients_in_f(polynomial)], prime)
        return found * (1 / found.leading_coefficient())

    assert interpolate(image) == primitive(polynomial)


def test_a_line_of_other_solutions_is_saturated_away():
    x, f, u, v = rational_ring("xFuv").gens()
    equations = [u * (f - x) + v * (u - 1), u * (v - 1) + 2 * v * (f - x), u * (u - 1) + 3 * v * (v - 1)]
    eliminant = FibreSolver([Stage([1, 2, 3], equations, [], False)], [], FlintEngine).eliminant(11, PRIME)
    assert eliminant(11) == 0
    assert eliminant.degree() < 8


def test_solutions_at_which_a_pivot_vanishes_are_dropped():
    x, f, u = rational_ring("xFu").gens()
    stages = [Stage([2], [(u - 1) * (u - x)], [], False), Stage([1], [(u - 1) * f - 20], [], True)]
    assert FibreSolver(stages, [], FlintEngine).eliminant(11, PRIME) == nmod_poly([-2, 1], PRIME)
