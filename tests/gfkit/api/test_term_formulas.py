"""Formulas for a(n) as the source of each command."""

import json
from fractions import Fraction
from math import comb

import pytest
import sympy

import gfkit
from gf.errors import InputError
from gf.syntax.sequences.parser import parse_term_formula
from tests.cases import DATA

SUMS = json.loads((DATA / "sums.json").read_text())
BELL = "a(0) = 1; a(n) = Sum_{k=0..n-1} binomial(n-1,k)*a(k)"
n, k, r, s, z = sympy.symbols("n k r s z")
a = sympy.Function("a")


@pytest.mark.parametrize("name", SUMS)
def test_the_cases_are_counted(name):
    case = SUMS[name]
    found = gfkit.count(case["text"], case["offset"] + len(case["terms"]) - 1, direct=True)
    assert found == [0] * case["offset"] + list(map(Fraction, case["terms"]))


@pytest.mark.slow
def test_a_long_count_goes_by_the_recurrence(monkeypatch):
    monkeypatch.setattr("gfkit.sources.kinds.term_formulas._PATIENCE", 0.01)
    last = gfkit.count("Sum_{k=0..n} binomial(n,k)^3", 3000, mod=10**9 + 7)[-1]
    assert last == sum(pow(comb(3000, i), 3, 10**9 + 7) for i in range(3001)) % (10**9 + 7)


def test_terms_with_parameters():
    found = gfkit.count("a(n) = Sum_{k=0..n} binomial(r,k)/(s+k)", 3)
    expected = [sum(sympy.expand_func(sympy.binomial(r, i)) / (s + i) for i in range(m + 1)) for m in range(4)]
    assert [sympy.cancel(one - other) for one, other in zip(found, expected)] == [0] * 4
    assert gfkit.count("[x^n] 1/sqrt(1 - 2*z*x + x^2)", 5) == [sympy.legendre(m, z) for m in range(6)]
    assert gfkit.count("binomial(n+r,r)", 2)[2] == sympy.expand((r + 1) * (r + 2) / 2)


@pytest.mark.parametrize("command", [gfkit.solve, gfkit.guess, gfkit.asymptotics])
def test_parameters_need_values(command):
    result = command("a(n) = (1+z)^n")
    assert result.status == "unknown" and "where z = 2" in result.reason


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (sympy.Sum(sympy.binomial(n, k) ** 2, (k, 0, n)), [1, 2, 6, 20]),
        (sympy.Eq(a(n), sympy.factorial(n) * sympy.harmonic(n)), [0, 1, 3, 11]),
        (sympy.rf(sympy.Rational(1, 2), n) * 2**n, [1, 1, 3, 15]),
        (sympy.Piecewise((n / 2, sympy.Eq(n % 2, 0)), (3 * n + 1, True)), [0, 4, 1, 10]),
        (((1 + sympy.I) ** n + (1 - sympy.I) ** n) / 2, [1, 1, 0, -2]),
        ([sympy.Eq(a(0), 1), sympy.Eq(a(n + 1), sympy.Sum(a(k) * a(n - k), (k, 0, n)))], [1, 1, 2, 5]),
        ([sympy.Eq(a(0), 2), sympy.Eq(a(n), a(n - 1) ** 2)], [2, 4, 16, 256]),
    ],
    ids=str,
)
def test_sympy_objects(source, expected):
    assert gfkit.count(source, 3) == expected


def test_first_terms_complete_a_recurrence_and_are_checked():
    assert gfkit.count("a(n) = a(n-1)*a(n-2)", 4, terms=[2, 3, 6]) == [2, 3, 6, 18, 108]
    assert gfkit.count("b(n) = Sum_{k=0..n-1} b(k)*b(n-1-k)", 4, terms=[1]) == [1, 1, 2, 5, 14]
    assert gfkit.count("a(n) = Sum_{k=1..n} binomial(n,k)*binomial(n,k-1)/n", 3, terms=[1, 1]) == [1, 1, 2, 5]
    with pytest.raises(InputError, match=r"a\(2\) is given as 7"):
        gfkit.count("a(n) = a(n-1)*a(n-2)", 4, terms=[2, 3, 7])


def test_a_sum_is_solved_and_analysed():
    assert (
        gfkit.solve("Sum_{k=0..n} binomial(n,2*k)*Catalan(k)").as_json()["minpoly"]
        == gfkit.solve("M = 1 + x*M + x^2*M^2").as_json()["minpoly"]
    )
    result = gfkit.asymptotics(SUMS["Franel"]["text"])
    assert result.status == "proved" and result.as_json()["growth"].startswith("8")


@pytest.mark.slow
def test_a_sum_beyond_the_methods_is_guessed_and_estimated():
    assert gfkit.recurrence("Sum_{k=0..n} Stirling2(n,k)*(-1)^k*k!*(k+1)").status == "conjectured"
    assert gfkit.guess(BELL, egf=True).status == "conjectured"
    assert gfkit.asymptotics("a(0) = 1; a(n) = Sum_{k=1..n} binomial(n,k)*a(n-k)", n=60).status == "estimated"


def test_a_formula_is_loaded_and_shown(tmp_path):
    (path := tmp_path / "bell.txt").write_text(BELL)
    problem = gfkit.load(path)
    assert gfkit.count(problem, 5) == gfkit.count(str(problem), 5) == [1, 1, 2, 5, 15, 52]
    assert r"\sum_{k=0}^{n - 1}" in problem._repr_latex_()


def by_recurrence(step, first, n):
    terms = list(first)
    while len(terms) <= n:
        terms.append(step(len(terms), terms))
    return terms


@pytest.mark.parametrize("modulus", [2, 1000, 10**9 + 7, 2**89 - 1])
def test_terms_too_large_to_hold_are_counted_modulo_a_number(modulus):
    expected = by_recurrence(lambda n, a: (a[-1] ** 2 - n * a[-2]) % modulus, [1, 3 % modulus], 200)
    text = "a(n) = a(n-1)^2 - n*a(n-2), a(0) = 1, a(1) = 3"
    assert gfkit.count(text, 200, mod=modulus) == expected
    assert gfkit.term(text, 200, mod=modulus) == expected[200]


@pytest.mark.parametrize(
    "text",
    [
        "a(n) = a(n-1)*(a(n-1) + 1)/2, a(0) = 2",
        "a(n) = (a(n-1)^3 + 1)/a(n-2), a(0) = 1, a(1) = 1",
        "a(n) = floor(a(n-1)^2/3) + 1, a(0) = 5",
        "a(n) = if(a(n-1) mod 2 == 0, a(n-1)^2 + 1, 3*a(n-1)^2 + 1), a(0) = 2",
        "a(n) = 1 + Product_{k=0..n-1} a(k), a(0) = 2",
        "a(n) = Sum_{k=0..n-1} binomial(n,k)*a(k)^2, a(0) = 1",
        "a(n) = sqrt(a(n-1)^4) + 1, a(0) = 2",
        "a(n) = binomial(a(n-1), 2) + 2, a(0) = 3",
    ],
)
def test_residues_of_a_recurrence_are_those_of_its_exact_terms(text):
    exact = gfkit.count(text, 13)
    assert exact[-2].bit_length() > 1000
    for modulus in (2, 6, 1000, 10**9 + 7):
        assert gfkit.count(text, 13, mod=modulus) == [term % modulus for term in exact]


def test_a_division_by_zero_is_not_hidden_by_a_modulus():
    with pytest.raises(gfkit.InputError, match="divides by 0"):
        gfkit.count("a(n) = a(n-1)^2 + 1/(n - 14)*(n - 14), a(0) = 2", 20, mod=10**9 + 7)


@pytest.mark.parametrize(
    ("text", "hides"),
    [("a(n) = Sum_{k=0..n} Sum_{j+k=n} j*k", True), ("a(n) = (Sum_{j+k=n} j*k) + Sum_{k=0..n} k", False)],
)
def test_an_index_that_an_equation_binds_again_gets_a_note(text, hides):
    assert any("runs over a new k" in note for note in parse_term_formula(text).notes) == hides
