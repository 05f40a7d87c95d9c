"""The formulas that `recurrence` prints: their looks, and their values by SymPy."""

import json
from math import prod

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import gfkit
from gf.explicit.fitting import Explicit
from gf.problems.expression import Number
from gf.syntax.sequences.parser import parse_term_formula
from gfkit.render.nested_sums import Sum
from tests.cases import DATA

CASES = json.loads((DATA / "formulas.json").read_text())
n = sympy.Symbol("n")


def printed(result):
    return next(line for line in str(result).splitlines() if line.startswith("formula: ")).removeprefix("formula: ")


def assert_each_form_gives(result, terms, count=2):
    first, text = result.formula_from, result.as_json()["formula"]
    for source in (printed(result), f"a(n) = {text} for n >= {first}"):
        assert gfkit.count(source, len(terms) - 1, direct=True)[first:] == terms[first:]
    for index in (first, len(terms) - 1)[:count]:
        for expression in (result.formula, sympy.sympify(text, {"Sum": Sum} if text.count("Sum") > 1 else {})):
            assert sympy.simplify(expression.subs(n, index).doit() - sympy.Rational(str(terms[index]))) == 0


@pytest.mark.parametrize("name", CASES)
def test_the_cases_get_a_formula_of_their_shape(name):
    case = CASES[name]
    result = gfkit.recurrence(case["text"])
    assert ("Sum" in result.as_json()["formula"]) == (case["shape"] == "sum") and result.formula_from == 0
    assert_each_form_gives(result, list(map(int, case["terms"][:12])))


LOOKS = {
    "2*x/(1-x)^2 + 1/(1+2*x)": "2*n + (-2)^n",
    "C = 1 + x*C^2": "binomial(2*n, n)/(n + 1)",
    "T = 1 + x*T^3": "binomial(3*n, n)/(2*n + 1)",
    "x/((1-2*x)*(1+x))": "(2^n - (-1)^n)/3",
    "x*(1+x)/(1-x)^4": "n*(n + 1)*(2*n + 1)/6",
    "1/((1-x)^2*(1-x^2))": "floor((n + 2)^2/4)",
    "(2-x)/(1-x-x^2)": "((1 + sqrt(5))/2)^n + ((1 - sqrt(5))/2)^n",
    "Sum_{k=0..n} binomial(n,3*k)": "(2^n + 2*cos(n*Pi/3))/3",
    "(sqrt((1+2*x)/(1-2*x)) - 1)/(2*x)": "binomial(n, floor(n/2))",
    "1/sqrt(1+4*x^2)": "if(mod(n, 2) == 0, (-1)^(n/2)*binomial(n, n/2), 0)",
    "a(n) = a(n-1) + n*n!, a(0) = 0": "(n + 1)! - 1",
    "a(n) = -3*(-2)^n*(n^2 + 1)/5": "-3*(-2)^n*(n^2 + 1)/5",
    "a(n) = (3n-2)*a(n-1), a(0) = 1": "3^n*Pochhammer(1/3, n)",
    "a(n) = (n^2+1)*a(n-1), a(0) = 1": "Product_{i=1..n} (i^2 + 1)",
    "a(n) = (30n)!*n!/((15n)!*(10n)!*(6n)!)": "(30*n)!*n!/((15*n)!*(10*n)!*(6*n)!)",
    "a(n) = (n-1)*a(n-1) for n > 1, a(1) = 1": "(n - 1)! for n >= 1",
    "a(n) = 0 for n > 1, a(0) = a(1) = 3": "0 for n >= 2",
    "E.g.f.: exp(-x)/(1-x)": "n!*Sum_{k=0..n} (-1)^k/k!",
    "1/(1-x-x^3)": "Sum_{k=0..floor(n/3)} binomial(n - 2*k, k)",
    "1/sqrt(1-2*x-3*x^2)": "Sum_{k=0..floor(n/2)} binomial(n, 2*k)*binomial(2*k, k)",
    "n^2*a(n) = (7*n^2-7*n+2)*a(n-1) + 8*(n-1)^2*a(n-2), a(0) = 1, a(1) = 2": "Sum_{k=0..n} binomial(n, k)^3",
    "log(1+x)": "(-1)^(n + 1)/n for n >= 1",
}


@pytest.mark.parametrize("text", LOOKS)
def test_formulas_look_as_in_print(text):
    assert printed(gfkit.recurrence(text)).partition(" #")[0].removesuffix(" for n >= 0") == f"a(n) = {LOOKS[text]}"


MORE = [line.partition(" ")[::2] for line in (DATA / "more-formulas.txt").read_text().splitlines()]


@pytest.mark.slow
@pytest.mark.parametrize(("shape", "text"), MORE)
def test_more_sequences_get_a_formula_of_their_shape(shape, text):
    result = gfkit.recurrence(text)
    assert shape == "sum" or "Sum" not in result.as_json()["formula"]
    assert_each_form_gives(result, gfkit.count(text, result.formula_from + 9, direct=True))


def test_a_formula_that_fits_the_first_terms_alone_is_not_printed(monkeypatch):
    tree = parse_term_formula("a(n) = 2^n + binomial(n, 60)").cases[0].body
    for wrong in (tree, Number(1)):
        monkeypatch.setattr("gf.explicit.search.closed_form", lambda sequence, wrong=wrong: Explicit(wrong, 0))
        assert gfkit.recurrence("1/(1-2*x)").formula.subs(n, 60).doit() == 2**60


def test_a_conjectured_recurrence_has_a_formula_only_for_the_order_1():
    assert gfkit.recurrence([3 * 2**k for k in range(20)]).formula == 3 * 2**n
    assert gfkit.recurrence([3**k - 2**k for k in range(30)]).formula is None


factors = st.lists(
    st.sampled_from(["n+1", "n-3", "n+4", "2*n+1", "2*n-5", "3*n+1", "3*n+5", "n^2+1", "n+900", "2*n^2+3", "4*n-1"]),
    max_size=3,
)


@pytest.mark.slow
@settings(max_examples=60, derandomize=True, deadline=None)
@given(factors, factors, st.sampled_from([1, -2, 6]))
def test_each_recurrence_of_the_order_1_has_a_formula(above, below, scale):
    top, bottom = ("*".join(f"({factor})" for factor in [1, *side]) for side in (above, below))
    result = gfkit.recurrence(f"{bottom}*a(n+1) = {scale}*{top}*a(n) for n >= 4, a(4) = 5")
    ratios = [sympy.sympify(f"{scale}*{top}/({bottom})").subs(n, k) for k in range(4, 9)]
    assert result.terms(9)[9] == 5 * prod(ratios)
    assert_each_form_gives(result, result.terms(9))


@pytest.mark.parametrize("text", ["a(n) = Sum_{k=5..n} 2^k/k!", "a(n) = Sum_{k=0..n-3} binomial(n,k)^3*2^k"])
def test_a_formula_starts_where_sympy_reads_its_ranges_alike(text):
    assert_each_form_gives(gfkit.recurrence(text), gfkit.count(text, 8))
