"""One far term, against the terms in turn and against theorems on congruences."""

from math import comb, gcd

import pytest
from flint import fmpz, fmpz_poly
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from gf.algebra.operators import VARIABLE as n
from gf.algebra.operators import Recurrence
from gf.algebra.precursive import PRecursive
from gf.errors import LimitError
from gf.holonomic.far import giant_steps, rational, splitting
from gf.holonomic.far.rational import RationalSeries
from gf.holonomic.far.terms import NotInvertible, far_term

APERY = PRecursive(Recurrence(((n + 1) ** 3, -(2 * n + 3) * (17 * n**2 + 51 * n + 39), (n + 2) ** 3)), (1, 5))
MOTZKIN = PRecursive(Recurrence((-3 * n - 3, -2 * n - 5, n + 4)), (1, 1))
CENTRAL = PRecursive(Recurrence((-4 * n - 2, n + 1)), (1,))
MODULI = [2, 9, 12, 101, 1009, 1009**2, 10**9, 2 * 997 * 1013, 2**61 - 1, 2**89 - 1, 1009 * (2**61 - 1)]

polynomials = st.lists(st.integers(-4, 4), max_size=3).map(fmpz_poly)
leading = st.sampled_from([n**0, 2 * n**0, n + 1, 3 * n + 2, n**2 + 1, n - 3])


@st.composite
def sequences(draw):
    recurrence = Recurrence((*draw(st.lists(polynomials, min_size=1, max_size=4)), draw(leading)))
    values = draw(st.lists(st.integers(-3, 3) | st.fractions(-2, 2, max_denominator=3), min_size=12, max_size=12))
    return PRecursive.of(recurrence, lambda _: values, draw(st.integers(0, 2)))


@seed(27)
@settings(max_examples=40, deadline=None)
@given(sequences(), st.integers(520, 700), st.sampled_from(MODULI))
def test_any_recurrence(sequence, index, modulus):
    expected = sequence.terms(index)[index]
    assert far_term(sequence, index) == expected
    if gcd(expected.denominator, modulus) == 1:
        assert (far_term(sequence, index, modulus) * expected.denominator - expected.numerator) % modulus == 0
    else:
        with pytest.raises(NotInvertible):
            far_term(sequence, index, modulus)


@pytest.mark.parametrize("sequence", [APERY, MOTZKIN, CENTRAL])
def test_a_leading_coefficient_that_the_modulus_divides(sequence):
    expected = sequence.terms(5000)[5000]
    assert [far_term(sequence, 5000, modulus) for modulus in MODULI] == [expected % modulus for modulus in MODULI]


def test_exact_terms_by_their_sums():
    assert far_term(APERY, 1500) == sum((comb(1500, k) * comb(1500 + k, k)) ** 2 for k in range(1501))
    assert far_term(CENTRAL, 10**5) == fmpz.bin_uiui(2 * 10**5, 10**5)


def test_seven_products(monkeypatch):
    monkeypatch.setattr(splitting, "_LONG_BITS", 0)
    assert far_term(MOTZKIN, 3001) == MOTZKIN.terms(3001)[3001]


def test_a_high_order_goes_over_from_single_steps(monkeypatch):
    monkeypatch.setattr(splitting, "_BITS_PER_ORDER", 50)
    sequence = PRecursive(Recurrence((n + 1, 0 * n, n**2, 3 + 0 * n, -n, n**0)), (1, 2, 3, 4, 5))
    assert far_term(sequence, 900) == sequence.terms(900)[900]


@pytest.mark.parametrize(("sequence", "index", "prime"), [(APERY, 654_321, 13), (CENTRAL, (7**21 - 1) // 3, 7)])
def test_lucas_congruence(sequence, index, prime):
    expected, rest = 1, index
    while rest:
        expected, rest = expected * sequence.terms(prime)[rest % prime] % prime, rest // prime
    assert far_term(sequence, index, prime) == expected != 0


def test_supercongruences():
    """Gessel's a(p n) = a(n) and Wolstenholme's, modulo p^3."""
    prime = 1_000_003
    assert far_term(APERY, 2 * prime, prime**3) == 73
    assert far_term(CENTRAL, prime, prime**3) == 2


@pytest.mark.parametrize("count", [0, 1, 4, 5, 16, 17, 63, 64, 65, 257])
def test_giant_steps_divide_by_nothing(count):
    vector = [1, 2]
    for k in range(count):
        vector = [vector[1], (k * k + 1) * vector[0] - k * vector[1]]
    assert giant_steps.applied([[0 * n, n**0], [n**2 + 1, -n]], count, [1, 2], 720) == [v % 720 for v in vector]


def test_rational_series():
    fibonacci = RationalSeries(fmpz_poly([0, 1]), fmpz_poly([1, -1, -1]))
    assert far_term(fibonacci, 10**5) == fmpz.fib_ui(10**5)
    assert far_term(fibonacci, 15 * 10**40 + 30, 10**6) == 832040  # Pisano's period is 1,500,000.
    assert far_term(RationalSeries(fmpz_poly([1]), fmpz_poly([1, -1]) ** 4), 10**30) == comb(10**30 + 3, 3)
    halves = RationalSeries(fmpz_poly([2, 2, -2, -1]), fmpz_poly([2, 0, -3, 0, 1]))  # 1/2^k at 2k, and 1 at 2k + 1.
    assert far_term(halves, 1001, 4) == 1
    with pytest.raises(NotInvertible):
        far_term(halves, 1000, 4)


def test_a_series_that_only_looks_rational_modulo_a_prime(monkeypatch):
    monkeypatch.setattr(rational, "_likely_order", lambda _: 2)
    assert rational.of_sequence(MOTZKIN) is None


def test_refusals_name_the_size():
    with pytest.raises(LimitError, match=r"about 1\.53e\+15 digits"):
        far_term(APERY, 10**15)
    with pytest.raises(LimitError, match=r"about 2\.0\de\+17 digits"):
        far_term(RationalSeries(fmpz_poly([0, 1]), fmpz_poly([1, -1, -1])), 10**18)
    with pytest.raises(LimitError, match=r"about 3\.0\de\+15 digits"):  # Most of its terms are 0.
        far_term(RationalSeries(fmpz_poly([1]), 1 - 2 * n**100), 10**18)
    with pytest.raises(LimitError, match=r"about 1\.7\de\+19 digits"):
        far_term(PRecursive(Recurrence((-n - 1, n**0)), (1,)), 10**18)
    with pytest.raises(LimitError, match="memory"):
        far_term(APERY, 10**18, 2**61 - 1)
