"""Multiple sums, coefficients and convolutions: their recurrences against their terms, and what is refused."""

import json
from fractions import Fraction
from itertools import islice

import pytest

import gfkit
from gf.errors import InputError, OutOfReach
from gf.expansion.sequences.terms import Evaluation
from gf.syntax.sequences.parser import parse_term_formula
from kernel.proof.links.terms.residues import followed
from kernel.proof.statements.term_formula import TermStatement
from kernel.recurrences.chains import NotMine
from kernel.recurrences.residues import by_residues
from kernel.recurrences.term_formulas import recurrence_proof
from kernel.residues.search import Search
from tests.cases import DATA
from tests.draws.agreement import drawn

SUMS = json.loads((DATA / "sums.json").read_text())
MORE = (DATA / "multiple-sums.txt").read_text().splitlines()
DOUBLE = "a(n) = Sum_{k=0..n} Sum_{j=0..k} binomial(n,j)*binomial(k,j)"
CONVOLUTION = "a(0) = 1; a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k)"


def proof(text, method=recurrence_proof):
    return method(TermStatement(parse_term_formula(text)))


def assert_agrees(text, method=recurrence_proof):
    """Beyond the terms that the proof itself has looked at."""
    sequence = proof(text, method).sequence
    last = len(sequence.values) + 7
    assert sequence.terms(last) == list(islice(Evaluation(parse_term_formula(text)).endless(), last + 1))


@pytest.mark.parametrize("name", [name for name in SUMS if SUMS[name]["kind"] in ("double", "extraction", "history")])
def test_the_cases_are_proved(name):
    terms = [0] * SUMS[name]["offset"] + list(map(Fraction, SUMS[name]["terms"]))
    result = gfkit.recurrence(SUMS[name]["text"])
    assert result.status == "proved" and result.terms(len(terms) - 1) == terms
    assert gfkit.check(json.dumps(result.certificate)).status == "proved"


@pytest.mark.slow
@pytest.mark.parametrize("text", MORE)
def test_further_cases(text):
    assert_agrees(text)


@pytest.mark.parametrize(
    "text",
    [
        f"{DOUBLE}*binomial(j,25)",  # It is 0 for long.
        f"{DOUBLE}*binomial(20-n,j)",
        "a(n) = Sum_{k=0..n} Sum_{j=0..k} (-1)^j*binomial(n-k-j,j)",  # The top changes its sign.
        "a(n) = Sum_{k=0..n} Sum_{j=0..min(k,n-k)} abs(k-2*j)*2^j",
        "a(n) = Sum_{k=0..n} Sum_{j=0..n} 1/((k-j)!*(n-j)!)",
        "a(n) = [x^n] ((x-1)^2)^(n/2)/(1-2*x)",  # The root starts with 1.
        "a(n) = [x^0] (x+1+1/x)^n",
        "a(n) = [x^n] Product_{k=1..3} (1+k*x)^n",
        "a(n) = [x^n] (Series_Reversion(x/(1+x)^3)/x)^n",
        "a(n) = [x^n*y^n] (1+x)^n*(1+y)^n*(1+x+y)^n",
        "a(0) = 1; a(n) = n*a(n-1) + [x^n] (1+x+x^2)^n",
        f"{CONVOLUTION} + binomial(0,n-40)",  # One late exception.
        f"{CONVOLUTION} + (n mod 2)",
        "a(1) = 1; a(n) = Sum_{k=1..n-1} binomial(n-1,k)*a(k)*a(n-k)",  # A root with fractions in its series.
        "a(0) = 1; a(n) = Sum_{k=0..n-1} (-1)^k*a(k)*a(n-1-k)",
        "a(0) = 1; a(n) = Sum_{k=1..n} binomial(n-1,k-1)*k!*a(n-k)",
        "a(0) = 1; a(n) = 0 for n < 0; a(n) = a(n-1) + Sum_{k=0..n-1} a(k)*a(n-3-k)",
    ],
)
def test_edges(text):
    assert_agrees(text, recurrence_proof if "a(k)" in text or "a(n-k)" in text else by_residues)


def test_a_pole_beside_an_empty_sum_is_not_cancelled():
    """For m = n - 30 > 0 the sums add up to one that has no pole. But that one is 1 at m = 0, where these are empty."""
    text = "a(n) = Sum_{j=0..m-1} (1/(m*j!^3*(m-1-j)!)) + Sum_{j=1..m} (1/(m*(j-1)!*j!^2*(m-j)!)), where m = n - 30"
    sequence, _ = followed(parse_term_formula(text), Search())
    assert sequence.terms(45) == gfkit.count(text, 45)


def test_an_endless_sum_or_product_in_a_coefficient():
    assert_agrees("a(n) = [x^n] (1+x)^n*(Sum_{k>=0} x^k/k!^2)")
    with pytest.raises(OutOfReach, match="more and more factors"):
        proof("a(n) = [x^n] Product_{k>=1} (1+x^k)^n")


@pytest.mark.parametrize("seed", [pytest.param(seed, marks=[pytest.mark.slow] * (seed > 9)) for seed in range(4, 16)])
def test_drawn_formulas_agree_with_plain_python(seed):
    text, plain = drawn("residues", seed)
    try:
        sequence = proof(text).sequence
    except (OutOfReach, InputError) as failure:
        assert any(cause in str(failure) for cause in ("by 0", "convolution", "D-finite")), failure
    else:
        assert sequence.terms(13) == list(islice(plain(None), 14))


@pytest.mark.parametrize(
    ("text", "equation"),
    [
        (CONVOLUTION, "F = 1 + x*F^2"),
        (SUMS["shifted convolution"]["text"], "F = 1 + x*F + x^2*F*(F - 1)"),
        ("a(0) = 1; a(n) = Sum_{i=0..n-1} Sum_{j=0..n-1-i} a(i)*a(j)*a(n-1-i-j)", "F = 1 + x*F^3"),
        ("a(0) = 1; a(n) = (1/n)*Sum_{k=0..n-1} (2*k+1)*a(k)*a(n-1-k)", "F = 1 + x*F^2"),  # A differential equation.
    ],
)
def test_a_convolution_is_proved_algebraic(text, equation):
    solution = gfkit.solve(text, fallback=False)
    assert solution.status == "proved" and solution.algebraic == gfkit.solve(equation).algebraic
    assert solution.certificate["links"][0]["kind"] == "history"
    assert gfkit.check(json.dumps(solution.certificate)).status == "proved"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (f"{DOUBLE}/(n-2*j-6000)", "divide by 0"),
        (f"{DOUBLE}/(k*j+1)", "not linear"),
        (f"{DOUBLE}*(400-k)!", "no value"),
        (f"{DOUBLE}/(n-400)", "beyond the limit of n = 170"),
        (f"{DOUBLE}*j^k", "no linear recurrence"),
        (f"{DOUBLE}*Sum_{{i=0..j}} Sum_{{m=0..i}} Sum_{{p=0..m}} binomial(n+k,p)", "limit of 4 sums"),
        ("a(n) = [x^n] (1+x+x^50)^n", "order above the limit"),
        ("a(n) = [x^n] (1+x)^n*(1+x^(101/2))", "fractional powers"),
        ("a(n) = [x^n*y^n] (x+y)^(600-n)", "no constant term"),
        ("a(n) = [x^n] Product_{k=1..n} (1+x^k)", "more and more factors"),
        ("a(n) = n!*[x^n] exp(n*x)", "inside a function"),
        ("a(0) = 1; a(n) = Sum_{k=0..floor(n/2)} a(k)*a(n-1-k) for n >= 1", "earlier term|no convolution"),
        ("a(0) = 1; a(n) = Sum_{k=0..n-1} a(k)*a(max(2*n-900,0))", "no earlier one"),
        (SUMS["Bell"]["text"], "not D-finite"),
        (SUMS["Somos"]["text"], "divides by a term"),
    ],
)
def test_refusals_give_their_reason(text, reason):
    with pytest.raises(OutOfReach, match=reason):
        proof(text)


def test_a_single_sum_is_not_tried_twice():
    with pytest.raises(NotMine):
        proof("a(n) = Sum_{k=0..n} binomial(n,k)^40", by_residues)


def test_the_steps_tell_the_proof():
    assert "indices: 2, variables: 0" in str(gfkit.recurrence(DOUBLE).steps)
    assert "A(x) = 1 + x*A(x)^2" in str(gfkit.recurrence(CONVOLUTION).steps)
