"""Recurrences of sums and closed forms, against terms from their definitions, and identities with parameters."""

import json
from fractions import Fraction

import pytest
import sympy

import gfkit
from gf.errors import InputError, OutOfReach
from gfkit.sources.dispatch import as_source
from tests.cases import DATA

SUMS = json.loads((DATA / "sums.json").read_text())
QUICK = (
    "Apery",
    "Dixon",
    "menage",
    "half a row",
    "reciprocals",
    "support ends",
    "cases",
    "product",
    "surds",
    "harmonic",
)
n, z = sympy.symbols("n z")


def is_accepted(result):
    return gfkit.check(json.dumps(result.certificate)).status == "proved"


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.slow] * (name not in QUICK))
        for name, case in SUMS.items()
        if case["kind"] in ("single", "parity", "nested")
    ],
)
def test_the_cases_are_proved(name):
    case = SUMS[name]
    result = gfkit.recurrence(case["text"])
    assert result.status == "proved" and is_accepted(result)
    assert result.terms(case["offset"] + len(case["terms"]) - 1)[case["offset"] :] == list(map(Fraction, case["terms"]))


def assert_proved(text, last=40):
    result = gfkit.recurrence(text)
    assert result.status == "proved" and is_accepted(result) and str(result.steps)
    assert result.terms(last) == gfkit.count(text, last, direct=True)


@pytest.mark.slow
@pytest.mark.parametrize("text", (DATA / "more-sums.txt").read_text().splitlines())
def test_more_formulas_are_proved(text):
    assert_proved(text)


@pytest.mark.parametrize(
    "text",
    [
        "a(n) = sum(k=1, n, 1/3!)",
        "a(n) = Sum_{k=0..n} Sum_{j=0..k} n",
        "a(n) = Sum_{k=0..n} binomial(n,k)*Sum_{j=0..k} binomial(n,j)",
        "a(n) = Sum_{k=0..n} (-1)^k*binomial(n,k)*binomial(k,50)",
        "a(n) = Sum_{k=0..n} binomial(n,k)^2 + 0^abs(n-55)",
    ],
)
def test_awkward_sums(text):
    assert_proved(text, 70)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("summand", "place"),
    [("1/(k-130)", "n = 130, k = 130"), ("(k-50)/(k-50)", "n = 50, k = 50"), ("1/(3*k-n-100)", "n = 50, k = 50")],
)
def test_a_late_division_by_zero_is_found(summand, place):
    with pytest.raises(InputError, match=place):
        gfkit.recurrence(f"a(n) = Sum_{{k=0..n}} binomial(n,k)*({summand})")


@pytest.mark.parametrize(
    "text", ["Sum_{k=0..n} binomial(n,k)^60", "Sum_{k=0..n} binomial(n,k)/(n^2+k^2+1)", "floor(n/1000)*binomial(2*n,n)"]
)
def test_refusals_have_a_reason(text):
    with pytest.raises(OutOfReach, match="limit|divides by a polynomial"):
        as_source(f"a(n) = {text}").recurrence()


IDENTITIES = [
    ("hypergeom([-n,b],[c],1)", "Pochhammer(c-b,n)/Pochhammer(c,n)"),
    ("Sum_{k=0..n} (-1)^k*binomial(n,k)/(r+k)", "1/(r*binomial(r+n,n))"),
    ("Sum_{k=0..n} q^k", "(1-q^(n+1))/(1-q)"),
    ("Sum_{k=0..n} r/(r+2*k)*binomial(r+2*k,k)*binomial(s+2*(n-k),n-k)", "binomial(r+s+2*n,n)"),
    ("Sum_{k=0..n} binomial(n+r,k)*u^k*v^(n-k)", "Sum_{k=0..n} binomial(-r,k)*(-u)^k*(u+v)^(n-k)"),
    ("Sum_{k=1..n} binomial(n,k)*z^k*H(k)", "(1+z)^n*(H(n) - Sum_{k=1..n} 1/(k*(1+z)^k))"),
]


@pytest.mark.parametrize(("left", "right"), IDENTITIES)
def test_identities_with_parameters(left, right):
    verdict = gfkit.verify(f"a(n) = {left}", equals=f"a(n) = {right}")
    assert (verdict.status, verdict.valid_from) == ("proved", 0) and is_accepted(verdict)


def test_an_identity_that_fails_late_is_refuted_and_divisors_are_named():
    verdict = gfkit.verify("a(n) = Sum_{k=0..n} binomial(n,k)*z^k + z*binomial(n,40)", equals="a(n) = (1+z)^n")
    assert (verdict.status, verdict.first_mismatch) == ("refuted", 40)
    assert "q - 1 = 0" in gfkit.verify(IDENTITIES[2][0], equals=f"a(n) = {IDENTITIES[2][1]}").caveat


def test_the_recurrence_of_legendres_polynomials():
    result = gfkit.recurrence("a(n) = Sum_{k=0..n} binomial(n,k)*binomial(n+k,k)*((z-1)/2)^k")
    assert result.recurrence == [n + 1, sympy.expand(-(2 * n + 3) * z), n + 2] and result.valid_from == 0
    assert result.terms(8) == gfkit.count(result, 8) == [sympy.legendre(m, z) for m in range(9)]
    assert is_accepted(result) and result.as_json()["terms"][2] == "(3*z**2 - 1)/2"
    assert result.formula is result.differential_equation is None and r"(2 n + 3)" in result.as_latex()
    assert "z*(2*n + 3)*a(n+1)" in str(gfkit.check(result.certificate))
    assert "where z = 2" in gfkit.asymptotics(result).reason


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("Sum_{k=0..n} binomial(r,k)*binomial(s,n-k)", "binomial(r + s, n) for n >= 0"),
        ("Sum_{k=0..n} binomial(n,k)*a^k*b^(n-k)", "(a + b)^n for n >= 0"),
        ("Sum_{k=0..n} (-1)^k*binomial(r,k)", "(-1)^n*binomial(r - 1, n) for n >= 0"),
        ("Sum_{k=0..n} k^2*binomial(n,k)*p^k*(1-p)^(n-k)", "p*n*(n*p - p + 1) for n >= 0"),
        ("Sum_{j=0..n} (-1)^j*binomial(n,j)*(k+j)^2", "0 for n >= 3"),
        ("r*(n-3)/(n+r) for n >= 2", "r*(n - 3)/(n + r) for n >= 2"),
    ],
)
def test_closed_forms_with_parameters(text, formula):
    result = gfkit.recurrence(f"a(n) = {text}")
    assert f"formula: a(n) = {formula}" in str(result) and is_accepted(result)
    assert result.terms(7) == gfkit.count(f"a(n) = {text}", 7)


def test_parameters_against_a_closed_form_that_is_read_as_a_recurrence():
    left = "Sum_{k=0..n} binomial(n,k)*x^k*(2-x)^(n-k)"
    assert gfkit.check(gfkit.verify(left, equals="a(n) = 2^n").certificate).status == "proved"
    assert gfkit.verify(left, equals="a(n) = 2^n + binomial(n,30)").status == "refuted"


def test_the_same_formula_twice_is_not_said_to_have_a_value():
    result = gfkit.verify("Sum_{k=0..n} 1/(k-500)", equals="Sum_{j=0..n} 1/(j-500)")
    assert result.status == "proved" and "wherever the formula has a value" in str(result)
