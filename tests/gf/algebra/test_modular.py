"""The modular machinery, against dense linear algebra and exact arithmetic."""

from itertools import islice
from math import gcd

from flint import fmpz_poly, nmod_mat, nmod_poly
from hypothesis import given
from hypothesis import strategies as st

from gf.algebra.lifting import lifts, search_primes
from gf.algebra.pade import predictive_relations, relations
from gf.algebra.primes import PRIME_BOUND, combine, primes_below, primes_worth, reconstruct

PRIME = 5
LENGTH = 14
columns = st.lists(st.lists(st.integers(0, PRIME - 1), max_size=LENGTH), min_size=1, max_size=4).map(
    lambda rows: [nmod_poly(row, PRIME) for row in rows]
)


def degree(row):
    return max(polynomial.degree() for polynomial in row)


@given(columns, st.integers(-20, 4))
def test_relations_span_the_kernel_of_the_dense_system(series, spare):
    most = (LENGTH - spare + 1) // len(series) - 1
    rows = relations(series, LENGTH, spare)
    for row in rows:
        assert sum(q * one for q, one in zip(row, series)).truncate(LENGTH) == 0
    dense = [[int(one.left_shift(i)[n]) for n in range(LENGTH)] for one in series for i in range(most + 1)]
    assert sum(most + 1 - degree(row) for row in rows) == len(dense) - nmod_mat(dense, PRIME).rank()
    assert [degree(row) for row in rows] == sorted(map(degree, rows))


@given(columns, st.integers(0, LENGTH))
def test_a_relation_depends_only_on_the_terms_it_was_fitted_to(series, horizon):
    for relation in predictive_relations(series, LENGTH, horizon, wanted=4, caution=0):
        assert relation.fitted <= horizon
        assert sum(q * one for q, one in zip(relation.polynomials, series)).truncate(LENGTH) == 0
        assert relation in predictive_relations(series, relation.fitted, relation.fitted, wanted=4, caution=0)


@given(st.lists(st.lists(st.integers(0, 100), min_size=9, max_size=9), min_size=2, max_size=4))
def test_pointwise_relations_hold_at_each_index(sequences):
    found = predictive_relations([nmod_poly(one, 101) for one in sequences], 9, 9, wanted=2, pointwise=True, caution=0)
    assert len(found) == 2
    for relation in found:
        assert degree(relation.polynomials) >= 0
        assert all(sum(q(n) * one[n] for q, one in zip(relation.polynomials, sequences)) == 0 for n in range(9))


def test_primes_below():
    assert list(primes_below(30)) == [29, 23, 19, 17, 13, 11, 7, 5, 3]
    assert list(primes_below(97, 16)) == [17]


@given(st.integers(1, 10**30), st.lists(st.integers(-(10**30), 10**30), max_size=5))
def test_proportions_come_back_from_residues(first, rest):
    values, residues, modulus = [first, *rest], [0] * (len(rest) + 1), 1
    for prime in islice(primes_below(PRIME_BOUND), primes_worth(5)):
        residues = combine(residues, modulus, [v * pow(first, -1, prime) % prime for v in values], prime)
        modulus *= prime
    assert reconstruct(residues, modulus) == [v // gcd(*values) for v in values]


def test_lifting_survives_primes_that_divide_the_leading_coefficient():
    first, _, third = islice(search_primes(), 3)
    row = [fmpz_poly([3**200, -7]), fmpz_poly([5, first * third])]
    assert row in list(lifts(lambda prime: [nmod_poly(c, prime) * 12345 for c in row]))
