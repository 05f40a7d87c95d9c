"""Elimination on polynomials and series, against FLINT's matrices of numbers and against multiplying out."""

from flint import fmpz_mat, fmpz_poly, nmod_poly
from hypothesis import given
from hypothesis import strategies as st

from gf.algebra.linear import Echelon, SeriesEchelon
from gf.algebra.primes import PRIME_BOUND, primes_below

PRIME = next(primes_below(PRIME_BOUND))
WIDTH = 3
polynomials = st.lists(st.integers(-1, 1), max_size=2).map(fmpz_poly)


@given(st.lists(st.lists(polynomials, min_size=WIDTH, max_size=WIDTH), min_size=1, max_size=5))
def test_the_echelon_form_has_the_rank_and_records_its_combinations(vectors):
    echelon, rank = Echelon(), 0
    for number, vector in enumerate(vectors, WIDTH):
        row = echelon.reduced({**dict(enumerate(vector)), number: fmpz_poly([1])})
        assert number in row
        for j in range(WIDTH):
            assert row.get(j, 0) == sum(row.get(k, 0) * other[j] for k, other in enumerate(vectors, WIDTH))
        if min(row) < WIDTH:
            echelon.add(row, min(row))
            rank += 1
    # The minors have coefficients below 1000, so only the zero minor vanishes there.
    assert rank == fmpz_mat([[entry(1000) for entry in vector] for vector in vectors]).rank()


def test_terms_lost_to_a_division_are_not_taken_for_independence():
    x, echelon = nmod_poly([0, 1], PRIME), SeriesEchelon(8)
    unit = (1 - x).inverse_series_trunc(8)
    assert echelon.add({0: x**3, 1: (x**3 * unit).truncate(8)}) == 0
    assert echelon.add({0: x**0, 1: unit}) is None
    assert echelon.add({0: x**0, 1: unit + x**4}) == 1
