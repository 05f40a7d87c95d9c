"""Long expansions, against the general evaluator and against terms from elsewhere."""

from math import comb

import pytest
from flint import fmpq, fmpz, fmpz_poly
from hypothesis import given, settings
from hypothesis import strategies as st

import gfkit
from gf.expansion.formulas.long import terms as long
from gf.expansion.formulas.long.rings import NotModular, Ring
from gf.expansion.formulas.long.sparse import sparse_inverse
from gf.expansion.formulas.puiseux.numbers import number_function
from gf.expansion.formulas.puiseux.units import doublings
from gf.expansion.formulas.terms import Branch
from gf.objects.grammars import counting
from gf.syntax.formulas.parser import parse_formula
from gfkit.sources.kinds.counts import reduced
from gfkit.sources.kinds.formulas import FormulaSource

TREES = "A(x) = x*exp(Sum_{k>=1} A(x^k)/k)"
MODULAR = [
    "Product_{k>=1} 1/(1 - x^k)",
    "1/Product_{k>=1} (1 - x^k)^k",
    "Product_{k>=0} (1 + x^k)*(1 - x^(5*k+2))^3",
    "Product_{k>=1} (1 + k*x^k)^(1/2)",
    "Product_{k>=1} (1 + x^k + x^(2*k))/(1 - (-x)^prime(k))",
    "Product_{k>=0} 1/(1 - x^(2^k))",
    "Product_{k>=1} (1 + x^k/(1 - x))",
    "Product_{k=1..7} 1/(1 - x^k)",
    "Product_{i>=1} Product_{j>=1} (1 + x^(i*j))",
    "E.g.f.: Product_{k>=1} (1 + x^k/k!)",
    "Sum_{k>=1} k^2*x^k/(1 - x^k)^2",
    "Sum_{k=-oo..oo} (-1)^k*x^(k*(3*k+1)/2)",
    "exp(Sum_{k>=1} 7*x^k/k)",  # Modulo 7, its derivative is 0.
    "exp(Sum_{k>=1} sigma(k)^2*x^k/k)",
    "(1 - Product_{k>=1} (1 - x^k))/x^1",
    "eta(q^2)^5/(eta(q)^2*eta(q^4)^2)*theta_4(q^3)",
    "Sum_{n>=0} x^(n^2)/Product_{k=1..n} (1 - x^k)",
    TREES,
    "A(x) = Sum_{n>=0} x^n*A(x)^(n^2)",
    "T(x) = x/(1 - x - x^2); F(x) = Sum_{n>=1} x^(2*n)*T(x)^(3 - n)*(1 + T(x^2))^n",
    "A(x) = x + (A(x)^2 + A(x^2))/2",
    "A(x) = 1 + x*(A(x)^3 + 3*A(x)*A(x^2) + 2*A(x^3))/6",
    "A(x) = x*exp(-Sum_{k>=1} (-1)^k*A(x^k)/k)",
    "A(x) = x*Product_{k>=1} (1 + A(x^k))",
    "A(x) = x + x*Sum_{k>=1} phi(k)/k*log(1/(1 - A(x^k)))",
    "A(x) = 1 + x*A(x)^2 + x^2*A(-2*x^2)",
    "A(x) = x + x*A(x)*B(x) + A(x^2)*x; B(x) = x + x*B(x)^2 + A(x)*B(x^3)",
    "F(x) = T(x) - (T(x)^2 - T(x^2))/2; T(x) = x*exp(Sum_{k>=1} T(x^k)/k)",
]
EXACT = ["x/(1 - Product_{k>=1} (1 - x^k))", "x^40*sqrt(36 + x*Sum_{k>=1} x^(k^2))", "sqrt((-1 - theta_3(x))^2)"]


SLOW = ("phi(k)", "prime(k)", "(1 + A(x^k))", "T(x)", "(-1)^k*A", "k!", "j>=1")


@pytest.mark.parametrize(
    "text", [pytest.param(t, marks=[pytest.mark.slow] * any(part in t for part in SLOW)) for t in MODULAR + EXACT]
)
def test_against_the_general_evaluator(text):
    source, n = FormulaSource(parse_formula(text)), 30 if "j>=1" in text else 48 if "A(x^k)" in text else 70
    expected = source._expansion.terms(n)
    assert long._Expansion(source._expansion, Ring(None)).terms(n) == expected
    for modulus in (1009 * 1013, 2**89 - 1):
        expand = long._Expansion(source._expansion, Ring(modulus)).terms
        found = expand(n) if text in MODULAR else long.long_terms(source._expansion, n, modulus)
        assert reduced(found, modulus) == reduced(expected, modulus)
    for modulus in (7, 12, 35):
        if all(isinstance(term, int) or fmpz(term.denominator).gcd(modulus) == 1 for term in expected):
            found = long.long_terms(source._expansion, n, modulus)
            if found is not None or long.gains_exactly(source._expansion):
                assert reduced(found, modulus) == reduced(expected, modulus)


SMALL_PRIMES = [
    "1/Product_{k>=1} (1 - x^k)^k",
    "Product_{k>=1} (1 + 3*x^(2*k))^k*(1 - x^(k^2))",
    "exp(Sum_{k>=1} sigma(k)^2*x^k/k)",
    TREES,
    "A(x) = x*exp(-Sum_{k>=1} (-1)^k*A(x^k)/k)",
    "A(x) = x + (1/2)*(A(x)^2 + A(x^2))",
    "A(x) = 1 + x*(A(x)^3 + 3*A(x)*A(x^2) + 2*A(x^3))/6",
    "A(x) = x*exp(Sum_{k>=1} B(x^k)/k); B(x) = x + x*exp(Sum_{k>=1} A(x^k)/k)",
]


@pytest.mark.parametrize("text", [pytest.param(t, marks=[pytest.mark.slow] * ("B(x)" in t)) for t in SMALL_PRIMES])
def test_small_primes_in_the_modulus_need_no_exact_terms(text):
    branch = FormulaSource(parse_formula(text))._expansion
    expected = long.long_terms(branch, 260)
    for modulus in (2, 8, 3 * 49, 10**9):
        assert long.long_terms(branch, 260, modulus, lambda: pytest.fail("exact")) == reduced(expected, modulus)


@pytest.mark.parametrize("text", ["exp(Sum_{k>=1} x^(k^2)*x^70)", "(2*Sum_{k>=1} x^(k^2) + x^150)/2"])
def test_a_late_denominator_is_not_taken_for_a_residue(text):
    with pytest.raises(NotModular):
        long._residues(FormulaSource(parse_formula(text))._expansion, 200, 4)


def test_a_root_in_each_term_of_a_sum_does_not_inflate_the_modulus(monkeypatch):
    margins = []
    monkeypatch.setattr(long, "Ring", lambda wanted, margin=1: margins.append(margin) or Ring(wanted, margin))
    roots = [(-1) ** (j + 1) * comb(2 * j, j) // (2 * j - 1) for j in range(400)]
    expected = [sum(roots[d - 1] for d in range(1, n + 1) if n % d == 0) % 10**9 for n in range(401)]
    assert gfkit.count("Sum_{k>=1} x^k*sqrt(1 + 4*x^k)", 400, mod=10**9) == expected
    assert max(margins).bit_length() < 400


def test_an_unknown_that_starts_late_with_multiples_of_the_modulus():
    """F is (1 - x^60)^(-5) up to x^300, where it has binomial(9, 4)."""
    text = "A(x) = 5*x^60 + x^200*A(x)*A(x^2); F(x) = exp(Sum_{k>=1} A(x^k)/k)"
    found = long.long_terms(FormulaSource(parse_formula(text))._expansion, 300, 5)
    assert reduced(found, 5) == [1, *[0] * 299, 1]


def test_sums_of_dense_series_are_left_to_the_general_evaluator():
    dense = ["Sum_{n>=0} x^n/(1 - n*x)", "Sum_{n>=0} (x + x^2)^n", "A(x) = Product_{k>=1} (1 + x^k*A(x))"]
    sparse = ["Sum_{n>=1} (-2*x)^n/(1 - x^n)", "Product_{i>=1} Product_{j>=1} (1 + x^(i*j))", TREES]
    for text in dense + sparse:
        assert long.gains_exactly(FormulaSource(parse_formula(text))._expansion) == (text in sparse)


def test_what_is_not_covered_is_declined():
    assert long.long_terms(FormulaSource(parse_formula("A(x) = 1 + x*A(x/(1 - x))"))._expansion, 80) is None


@pytest.fixture
def only_long(monkeypatch):
    general = Branch.terms
    monkeypatch.setattr(Branch, "terms", lambda self, n: general(self, n) if n <= 200 else pytest.fail("too general"))


def test_partitions(only_long):
    assert gfkit.count("Product_{k>=1} 1/(1 - x^k)", 5000)[5000] == fmpz(5000).partitions_p()
    assert not any(gfkit.count("Product_{k>=1} 1/(1 - x^k)", 20_000, mod=5)[4::5])  # Ramanujan's congruence.


def test_rooted_trees_against_their_grammar(only_long):
    assert gfkit.count(TREES, 400) == gfkit.count("T = Z*MSET(T)", 400)


def test_a_well_founded_system(monkeypatch):
    text = "A(x) = 1 + x*(A(x)^3 + 3*A(x)*A(x^2) + 2*A(x^3))/6"
    expected = gfkit.count("A = Z*MSET(A, card <= 3)", 300)
    monkeypatch.setattr("gf.expansion.terms.count_equations", None)
    assert gfkit.count(text, 300)[1:] == expected[1:]


def test_a_long_count_of_a_grammar_goes_by_its_equations(monkeypatch):
    expected = gfkit.count("T = Z + MSET(T, card >= 2)", 330)
    monkeypatch.setattr("gfkit.sources.kinds.grammars._LONG", 300)
    monkeypatch.setattr("gfkit.sources.kinds.grammars.SAMPLE", 50)
    monkeypatch.setattr("gfkit.sources.kinds.grammars._TRIAL_SECONDS", 60)
    whole = counting.count_grammar
    monkeypatch.setattr(counting, "count_grammar", lambda grammar, n: whole(grammar, min(n, 50)))
    assert gfkit.count("T = Z + MSET(T, card >= 2)", 330) == expected
    assert gfkit.count("T = Z + MSET(T, card >= 2)", 330, mod=12) == reduced(expected, 12)


def test_a_grammar_whose_equations_start_slowly_is_counted_directly():
    text, prime = "unlabelled; A = Z*CYC(Z + B); B = CYC(Z + C, odd card); C = Z*CYC(Z + A); B", 10**9 + 7
    assert gfkit.count(text, 1501, mod=prime, timeout=30) == gfkit.count(text, 1501, mod=prime, direct=True)


def test_rows_of_stirling_numbers_against_single_ones():
    for name, single in (("Stirling1", fmpz.stirling_s1), ("Stirling2", fmpz.stirling_s2)):
        for n in (*range(30), 90, 20):
            row = [number_function(name, [fmpq(n), fmpq(k)]) for k in range(n + 3)]
            assert row == [single(n, k) for k in range(n + 3)]


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.dictionaries(st.integers(1, 20) | st.integers(1, 1300), st.integers(-3, 3), max_size=12), st.integers(1, 1200)
)
def test_the_inverse_of_a_sparse_series(terms, length):
    if (found := sparse_inverse(terms, length)) is not None:
        series = fmpz_poly([1, *(terms.get(power, 0) for power in range(1, length))])
        assert found.length() <= length and found.mul_low(series, length) == 1


def test_a_sparse_inverse_at_the_edge_of_its_digits():
    for sign in (1, -1):
        assert sparse_inverse({16: sign * (2**22 - 1)}, 2000)[16 * 124] == (2**22 - 1) ** 124
        assert sparse_inverse({16: sign * 2**22}, 2000) is None
    assert sparse_inverse({1: 2}, 999)[997] == (-2) ** 997


def test_many_partitions_by_their_recurrence(only_long, monkeypatch):
    monkeypatch.setattr("gf.expansion.formulas.long.rings._LONG", 1000)
    monkeypatch.setattr("gf.expansion.formulas.long.rings.doublings", lambda n: doublings(n) if n < 1000 else None)
    assert gfkit.count("Product_{k>=1} 1/(1 - x^k)", 3000)[2990:] == [fmpz(n).partitions_p() for n in range(2990, 3001)]
