"""Calls that end the interpreter under Pyodide unless FLINT is mended. `tests/web` runs them there."""

from math import isqrt, prod

from flint import fmpz, fmpz_mat, fmpz_poly

from gf.algebra.primes import small_factors


def test_factors_that_need_lattice_reduction():
    x = fmpz_poly([0, 1])
    for polynomial, count in ((x**240 - 1, 20), (x**120 - 28**60, 12)):  # One for each divisor of 240, and of 60.
        factors = [factor for factor, _ in polynomial.factor()[1]]
        assert len(factors) == count and prod(factors) == polynomial


def test_a_relation_from_a_lattice_with_large_entries():
    scale = 10**90
    root = isqrt(2 * scale**2) + isqrt(3 * scale**2)
    rows = [[*(int(i == j) for j in range(5)), root**i * scale // scale**i] for i in range(5)]
    assert [abs(c) for c in fmpz_mat(rows).lll().tolist()[0][:5]] == [1, 0, 10, 0, 1]


def test_a_number_below_2_to_the_62_is_factored_whatever_a_word_holds():
    p, q = 1073741789, 2147483647
    assert small_factors(fmpz(p * q), 10) == [(p, 1), (q, 1)]
