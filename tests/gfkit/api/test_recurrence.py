"""`recurrence`, `verify` for recurrences, and a recurrence as the source of other commands."""

import json
import pickle
from math import comb, factorial

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import gfkit
from gf.progress import reading_remarks
from gfkit import recurrence
from tests.cases import DATA, EXAMPLES, EXPECTED, names
from tests.gfkit.render.latex import compiled, needs_pdflatex

CASES = json.loads((DATA / "recurrences.json").read_text())
CATALAN = "axiom (1)\n(k) -> (i) for i in 2..k+1"
FRANEL = "(n+1)^2*a(n+1) = (7*n^2+7*n+2)*a(n) + 8*n^2*a(n-1), a(0) = 1, a(1) = 2"
n, x = sympy.symbols("n x")


def obeys(fields, terms):
    """The JSON fields against these terms, by SymPy alone."""
    terms = [sympy.Rational(str(term)) for term in terms]
    row = [sympy.Poly(text, n) for text in fields["recurrence"]]
    failures = [k for k in range(len(terms) + 1 - len(row)) if sum(p(k) * terms[k + i] for i, p in enumerate(row))]
    series = sum(term * x**k for k, term in enumerate(terms))
    equation = sympy.sympify(fields["differential_equation"])
    order = max((d.derivative_count for d in equation.atoms(sympy.Derivative)), default=0)
    rest = sympy.Poly(equation.subs(sympy.Function("F")(x), series).doit(), x)
    return max(failures, default=-1) + 1 == fields["valid_from"] and not any(map(rest.nth, range(len(terms) - order)))


@pytest.mark.parametrize("name", CASES)
def test_each_case_is_counted_and_proved(name):
    text, terms = CASES[name]["text"], CASES[name]["terms"]
    assert list(map(str, gfkit.count(text, len(terms) - 1))) == terms
    result = recurrence(text)
    assert result.status == gfkit.check(result.certificate).status == "proved"
    assert list(map(str, result.terms(len(terms) - 1))) == terms


@pytest.mark.parametrize("name", ["rules/motzkin.rule", "rules/column-convex-area.rule", "equations/planar-maps.eq"])
def test_an_algebraic_series_has_a_proved_recurrence(name):
    result = recurrence(EXAMPLES / name)
    assert result.status == "proved" and obeys(result.as_json(), EXPECTED[name]["terms"][:20])


@pytest.mark.slow
@pytest.mark.parametrize("name", names("linear"))
def test_every_linear_example_has_one(name):
    result, terms = recurrence(EXAMPLES / name), list(map(int, EXPECTED[name]["terms"]))
    assert gfkit.check(result.certificate).status == "proved" and result.terms(len(terms) - 1) == terms


def test_a_series_in_two_variables_is_taken_at_one():
    text = "F(x,y) = 1 + x*y*F(x,y) + x*(F(x,y) - F(x,0))/y"
    with reading_remarks(lambda remark: None):
        result = recurrence(text)
    assert result.status == "proved" and result.terms(30) == [comb(k, k // 2) for k in range(31)]
    with pytest.raises(gfkit.InputError, match="one variable"):
        recurrence(text, series="F(x,y)")


@pytest.mark.parametrize(
    ("text", "term", "order"),
    [
        ("E.g.f.: exp(x/(1-x))/sqrt(1-x)", lambda k: sum(laguerre_term(k, j) for j in range(k + 1)), 2),
        ("E.g.f.: exp(-x)/(1-x)", sympy.subfactorial, 2),
        ("E.g.f.: 1/sqrt(1-2*x)", lambda k: sympy.factorial2(2 * k - 1), 1),
        ("E.g.f.: sin(x)^2 + cos(x)^2 + x", lambda k: int(k < 2), 0),
        ("E.g.f. A(x) satisfies A(x) = sqrt(1 + 2*x*A(x))", lambda k: factorial(k) * root_coefficient(k), 2),
        ("G.f.: log(1/(1-x))/(1-x)", sympy.harmonic, 2),
        ("G.f.: (1-sqrt(1-4*x))/(2*x)", sympy.catalan, 1),
    ],
)
def test_a_formula_that_is_d_finite_by_its_form(text, term, order):
    result = recurrence(text)
    assert result.status == gfkit.check(result.certificate).status == "proved"
    assert len(result.recurrence) == order + 1 and obeys(result.as_json(), map(term, range(16)))


def root_coefficient(k):
    """Of x + sqrt(1 + x^2)."""
    return int(k == 1) if k % 2 else sympy.binomial(sympy.Rational(1, 2), k // 2)


def laguerre_term(k, j):
    return factorial(k) * sympy.binomial(k - sympy.Rational(1, 2), k - j) / factorial(j)


def test_the_order_is_lowered_and_gives_a_formula():
    result = recurrence(CASES["non dominant beside factorial"]["text"])
    assert (result.recurrence, result.formula, result.formula_from) == ([-2, 1], 2**n, 0)
    assert "order 2. One of order 1" in str(result.steps) and "2^{n}" in result.steps.as_latex()
    assert recurrence("a(n) = n*a(n-1) + a(n-2), a(0) = 3, a(1) = 1").as_json()["formula"] is None


def test_terms_give_a_guess_and_say_so():
    result = recurrence([factorial(k - 1) for k in range(1, 25)], offset=1)
    assert (result.status, result.certificate, result.valid_from) == ("conjectured", None, 1)
    assert result.formula == sympy.factorial(n - 1) and "not proved because" in str(result)
    unknown = recurrence([int(sympy.bell(k)) for k in range(30)])
    assert unknown.status == "unknown" and unknown.as_json()["recurrence"] is None


def test_first_terms_start_a_recurrence_and_are_checked():
    text = "a(n) = a(n-1) + a(n-2)"
    assert gfkit.count(text, 4, terms=[2, 1]) == [2, 1, 3, 4, 7]
    with reading_remarks((remarks := []).append):
        assert gfkit.count(text, 4, terms="1, 3", offset=1) == [0, 1, 3, 4, 7]
    assert "begins at a(1)" in remarks[0]
    with pytest.raises(gfkit.InputError, match=r"a\(3\) is given as 5"):
        gfkit.count(text, 4, terms=[2, 1, 3, 5])
    with pytest.raises(gfkit.InputError, match="in the text"):
        gfkit.count(f"{text}, a(0) = 1", 4, terms=[2, 1])


@pytest.mark.parametrize("modulus", [12, 101, 2**61 - 1])
def test_long_counts_and_residues(modulus):
    assert gfkit.count(FRANEL, 300, mod=modulus)[300] == sum(comb(300, k) ** 3 for k in range(301)) % modulus


@pytest.mark.parametrize(
    ("text", "polynomial"),
    [
        ("(n+1)*a(n) = (4*n-2)*a(n-1), a(0) = 1", "x*F**2 - F + 1"),
        ("a(n) = a(n-1) + a(n-300) for n > 0, a(n) = 0 for n < 0, a(0) = 1", "x**300*F + x*F - F + 1"),
        ("n*a(n) = (3-n)*a(n-1), a(0) = 1", "F - x**2 - 2*x - 1"),
        ("a(n) = 2*a(n-1) + 1 for n > 0, a(0) = 0", "2*x**2*F - 3*x*F + F - x"),
        ("(1-4*x)*A'(x) = 2*A(x), A(0) = 1", "4*x*F**2 - F**2 + 1"),
    ],
)
def test_solve_proves_the_polynomial(text, polynomial):
    solution = gfkit.solve(text)
    assert solution.as_json()["minpoly"] == polynomial and gfkit.check(solution.certificate).status == "proved"
    assert solution.steps.status == "proved"


@pytest.mark.slow
def test_solve_points_to_recurrence_where_the_series_only_looks_algebraic():
    solution = gfkit.solve("(n+1)*a(n) = (4*n-2)*a(n-1) + 1/(n-900)!, a(0) = 1")
    assert solution.status == "unknown" and "gfkit recurrence" in solution.reason


@pytest.mark.parametrize(
    ("conjecture", "status", "valid_from", "first_mismatch"),
    [
        ("Conjecture: (n+1)*a(n) +2*(-2*n+1)*a(n-1)=0. - _R. J. Mathar_, Feb 05 2015", "proved", 1, None),
        ("(n+2)*a(n+1) = (4*n+2)*a(n) for n >= 7, a(0) = 1", "proved", 0, None),
        ("(n+1)*a(n) + (2-3*n)*a(n-1) + (6-4*n)*a(n-2) = 0", "proved", 2, None),
        ("a(n) = binomial(2n,n) - binomial(2n,n+1)", "proved", 0, None),
        ("a(n) = binomial(2n,n-1)/n", "proved", 1, None),
        ("a(n) = binomial(2n-1,n)*2/(n+1) + binomial(n,n-1) - n for n > 0", "proved", 1, None),
        ("(n+1)*a(n) = (4*n-2)*a(n-1) for n >= 0", "refuted", 1, 0),
        ("(n+1)*a(n) = (4*n-2)*a(n-1), a(3) = 6", "refuted", 1, 3),
        ("(n+1)*a(n) = (4*n-1)*a(n-1)", "refuted", None, 1),
        ("a(n) = 2*a(n-1) + a(n-2) for n > 2", "refuted", None, 4),
        ("(n+1)*a(n) = (4*n-2)*a(n-1) + binomial(n, n-400)", "refuted", None, 400),
    ],
)
def test_verdicts_on_the_catalan_numbers(conjecture, status, valid_from, first_mismatch):
    verdict = gfkit.verify(CATALAN, recurrence=conjecture)
    assert (verdict.status, verdict.valid_from, verdict.first_mismatch) == (status, valid_from, first_mismatch)
    assert (verdict.certificate is not None) == (status == "proved")
    assert status != "proved" or gfkit.check(verdict.certificate).valid_from == valid_from


def test_a_late_exception_moves_the_start():
    source = "1/(1-2*x) + x^500"
    assert gfkit.verify(source, recurrence="a(n) = 2*a(n-1)").valid_from == 502
    verdict = gfkit.verify(source, recurrence="a(n) = 2*a(n-1) for n > 0")
    assert (verdict.status, verdict.first_mismatch, verdict.valid_from) == ("refuted", 500, 502)


def test_a_refutation_says_when_the_offset_may_be_at_fault():
    conjecture = "(n+1)*a(n) = (4*n-2)*a(n-1)"
    verdict = gfkit.verify(EXAMPLES / "rules/catalan.rule", recurrence=conjecture)
    assert verdict.status == "refuted" and "a(n+1): check the offset" in str(verdict)
    assert "offset" not in str(gfkit.verify(CATALAN, recurrence="a(n) = 4*a(n-1)"))


def test_terms_alone_never_prove():
    doubling = "a(n) = 2*a(n-1)"
    verdict = gfkit.verify([5, 7, 1, 2, 4, 8, 16, 32], recurrence=doubling)
    assert (verdict.status, verdict.valid_from, verdict.certificate) == ("conjectured", 3, None)
    assert gfkit.verify([1, 2, 4, 8, 16, 31, 57], recurrence=doubling).first_mismatch == 5
    assert gfkit.verify([3, 6, 12], offset=4, recurrence=doubling).valid_from == 5
    assert gfkit.verify([1], recurrence=doubling).status == "unknown"


@pytest.mark.parametrize(
    ("terms", "more", "status", "first_mismatch"),
    [
        ([1, 2, 4, 8, 16, 31, 57], "", "unknown", 5),
        ([1, 2, 5, 10, 21, 42, 85, 170], "", "unknown", 2),
        ([5, 7, 1, 2, 4], "", "unknown", 1),
        ([5, 7, 1, 2, 4], " for n > 1", "refuted", 2),
        ([5, 7, 1, 2, 4], ", a(0) = 1", "refuted", 1),
    ],
)
def test_terms_do_not_rule_out_a_later_start(terms, more, status, first_mismatch):
    verdict = gfkit.verify(terms, recurrence=f"a(n) = 2*a(n-1){more}")
    assert (verdict.status, verdict.first_mismatch, verdict.valid_from) == (status, first_mismatch, None)
    assert ("it may hold from a later n on" in str(verdict)) == (status == "unknown")
    assert ("a(0) is wrong" in str(verdict)) == ("a(0)" in more)


def test_a_proof_names_the_values_that_it_assumes():
    verdict = gfkit.verify("1/(1-x)", recurrence="a(n) = a(n-1) for n >= 0, a(-1) = 1")
    assert (verdict.status, verdict.valid_from) == ("proved", 0)
    assert all("taking a(-1) = 1" in str(shown) for shown in (verdict, gfkit.check(verdict.certificate)))


def test_a_refutation_says_which_terms_it_took_for_zero():
    verdict = gfkit.verify([3, 6, 12], offset=4, recurrence="a(n) = 2*a(n-1) for n > 0")
    assert "n = 4 (with 0 for a term before a(4))" in str(verdict)


@pytest.mark.parametrize(("power", "body"), [(1, "sqrt(x^2+x^4)"), (41, "sqrt(x^82)")])
def test_a_branch_is_chosen_before_composing(power, body):
    text = f"A(x) = {body}\nF(x) = A(x) - A(-x) + exp(x)"
    result = recurrence(text)
    assert result.status == "proved" and result.terms(60) == list(gfkit.count(text, 60))
    assert result.terms(power)[power] > 2


@pytest.mark.parametrize("late", ["x^(101/2)", "x^(200/3)*exp(x)", "sqrt(2)*x^70"])
def test_no_recurrence_is_proved_for_what_is_no_power_series(late):
    with pytest.raises(gfkit.InputError, match="not a power series|not rational"):
        recurrence(f"exp(x) + {late}")


def test_results_say_that_f_is_not_the_exponential_series():
    assert "where a(n)/n! are the coefficients of" in str(gfkit.check(gfkit.solve("E.g.f.: exp(2*x)").certificate))
    result = recurrence("E.g.f.: A(x) = exp(x)", series="A(x)^2")
    assert result.terms(3) == [1, 2, 4, 8]
    for shown in (result, gfkit.check(result.certificate)):
        assert "F = sum of a(n) x^n, where a(n)/n! are the coefficients of A(x)^2" in str(shown)


def test_a_conjecture_may_come_from_sympy_but_must_be_one():
    a = sympy.Function("a")
    assert gfkit.verify(CATALAN, recurrence=sympy.Eq((n + 2) * a(n + 1), (4 * n + 2) * a(n))).status == "proved"
    for arguments in ({}, {"poly": "F - 1", "recurrence": "a(n) = 1"}, {"recurrence": 7}, {"recurrence": "x*F"}):
        with pytest.raises(gfkit.InputError):
            gfkit.verify(CATALAN, **arguments)


def shown():
    results = [recurrence(text) for text in (FRANEL, "a(n) = (n^2+1)*(3n+1)*a(n-1)/7, a(0) = -2/3", [1, 2])]
    verdicts = [gfkit.verify(CATALAN, recurrence=text) for text in ("a(n) = Catalan(n)", "a(n) = 2*a(n-1)")]
    return [*results, *verdicts, gfkit.check(results[0].certificate), gfkit.check(verdicts[0].certificate)]


def test_results_cross_processes():
    for result in shown():
        assert json.dumps(pickle.loads(pickle.dumps(result)).as_json()) == json.dumps(result.as_json())


@needs_pdflatex
def test_latex_compiles(tmp_path):
    assert "Output written" in compiled("\n".join(result.as_latex() for result in shown()), tmp_path)


small = st.sampled_from(["x", "2*x", "x^2", "x/(1-x)", "x*sqrt(1+x)", "(1-sqrt(1-4*x))"])
shapes = ["exp({})", "log(1+{})", "(1-{})^(2/3)", "1/(1+{})", "sin({})", "cosh({})", "arcsin({})", "arctan({})", "{}"]
atoms = st.builds(str.format, st.sampled_from([*shapes, "exp(arcsinh({}))", "BesselJ(2, {})", "1/exp({})"]), small)
pairs = st.builds(str.format, st.sampled_from(["{} + {}", "{}*({})", "Integral({}) - {}"]), atoms, atoms)


@pytest.mark.slow
@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.sampled_from(["G.f.: ", "E.g.f.: "]), pairs)
def test_a_random_formula_has_the_terms_of_its_expansion(kind, text):
    result = recurrence(kind + text)
    last = len(result.sequence.values) + 15
    assert result.status == "proved" and result.terms(last) == gfkit.count(kind + text, last, direct=True)


@pytest.mark.parametrize(
    ("series", "line", "valid_from"),
    [  # The series of A157100 and A162481 in the OEIS, with R. J. Mathar's conjectures for them.
        (
            "G.f.: (1+x)*c(x*(1-x^2)) where c(x) = 1 + x*c(x)^2",
            "Conjecture: (n+1)*a(n) +(-5*n+1)*a(n-1) +2*(2*n-1)*a(n-2) +2*(2*n-7)*a(n-3) +2*(-2*n+7)*a(n-4) = 0.",
            4,
        ),
        (
            "G.f. A(x) satisfies: A(x) = 1/(1 - x)^3 + x * A(x)^2.",
            "Conjecture: (n+1)*a(n) + 2*(1-4*n)*a(n-1) + 2*(5*n-3)*a(n-2) + 4*(2-n)*a(n-3) + (n-3)*a(n-4) = 0.",
            4,
        ),
    ],
)
def test_conjectures_of_the_oeis(series, line, valid_from):
    verdict = gfkit.verify(series, recurrence=line)
    assert (verdict.status, verdict.valid_from) == ("proved", valid_from)
