"""Proofs with marks: what they reach, and false certificates that agree with true ones at the numbers for the marks."""

import copy
import json

import pytest
import sympy

import gfkit
from gfkit.sources.dispatch import as_source
from kernel.proof.certificate import Certificate
from kernel.proof.chain import Rejected
from tests.cases import DATA
from tests.gfkit.sources.test_marks import CASES, RULE, as_table, tables

WALK = "A(x,y,t) = 1 + x*y*t*A(x,y,t) + x*(A(x,y,t) - A(x,0,t))/y{}\nF(x,t) = A(x,0,t)"
QUICK = {("Av(312, 4321)", "descents"), ("Av(1243, 2143)", "descents"), ("Av(123)", "peaks")}


def sample(name):
    return json.loads((DATA / "certificates" / f"version-3-{name}.json").read_text())


def rejection(certificate):
    """By the links alone, without the plain evaluator."""
    with pytest.raises(Rejected) as failure:
        Certificate.from_json(certificate).check()
    return str(failure.value)


@pytest.mark.parametrize(
    "case",
    [pytest.param(c, marks=[pytest.mark.slow] * ((c["class"], c["statistic"]) not in QUICK)) for c in CASES["rules"]],
    ids=lambda case: f"{case['class']} {case['statistic']}",
)
def test_statistics_of_classes(case):
    solution = gfkit.solve(case["rule"])
    assert tables(as_source(solution).rows(len(case["rows"]) - 1)) == list(map(as_table, case["rows"]))
    assert gfkit.check(json.dumps(solution.certificate)).status == "proved"


@pytest.mark.parametrize(
    "text",
    [
        "mark t; axiom (1); (k) -> (i)^(t^(k+1-i)) for i in 1..k+1",  # A section at y = t.
        "mark t, u; axiom (0); (k) -> (k+1)^t (k); (k) -> (i)^u for i in 1..k",
        "A(x,t,y) = 1 + x*y*t*A(x,t,y) + x*(A(x,t,y) - A(x,t,0))/y",  # The series keeps a catalytic variable.
        "N(x,s,u) = 1 + x*u*s*N + x*N^2; F(x,a,b) = N(x,b,a) + x*a*N(x,b,a)",
        "C(x) = 1 + x*C(x)^2; F(x,a,b) = C(a*x)/(1 - b*x)",
        "N(x,a,b) = 1 + a*x*N + b*x*N^2; F(x,a,b) = N_x(x,a,b)",
        "F(x,b,a) = (1 - a*x - sqrt((1 - a*x)^2 - 4*b*x^2))/(2*b*x^2)",
        "F(x,a,b) = sqrt(1 - 4*a*x) + sqrt(1 - 4*b*x)",
        "x^2*b*N(x,a,b)^2 + (x*a - 1)*N(x,a,b) + 1 = 0",
        "T(x,a,b,c,d,f) = a + b*x*T + c*x*T^2 + d*x^2*T^3 + f*x^3",
        "G.f.: Series_Reversion(x/((1 + p*x)*(1 + q*x)))",
    ],
)
def test_the_polynomial_holds_on_rows_that_were_counted(text):
    solution, source = gfkit.solve(text), as_source(text)
    assert as_source(solution).rows(14) == source.rows(14)
    assert gfkit.check(json.dumps(solution.certificate)).status == "proved"
    assert str(solution.steps) and solution.steps.as_latex()


def test_equations_that_divide_by_a_mark_need_a_proof_that_they_have_a_solution():
    derived = str(gfkit.equations("mark t; axiom (1); (k) -> (k+1); (k) -> (0)^(t^i) for i in 0..k"))
    certificate = gfkit.solve(derived).certificate
    assert [link["kind"] for link in certificate["links"]] == ["existence", "marks"]
    assert "not shown to be polynomials" in rejection(certificate | {"links": certificate["links"][1:]})


@pytest.mark.parametrize("late", ["x^40/(1 - a)", "x^40/a", "x^40*b/(a - b)"])
def test_a_late_pole_in_the_marks_is_never_proved(late):
    assert gfkit.solve(f"F(x,a,b) = 1/(1 - a*x - b*x) + {late}").status == "unknown"


@pytest.mark.parametrize("power", [0, 50])
def test_a_problem_that_is_the_same_only_at_the_number(power):
    certificate = gfkit.solve(WALK.format("")).certificate
    [c] = certificate["links"][0]["numbers"]
    certificate["problem"]["text"] = WALK.format(f" + x^{power}*(t - {c})*(t - 1)*(t - 2)")
    assert "do not hold" in rejection(certificate)


def test_a_divisor_that_is_1_at_the_number():
    """1/(1 + (t - c)*y) has a series in t - c, and is no polynomial."""
    certificate = gfkit.solve(WALK.format("")).certificate
    [c] = certificate["links"][0]["numbers"]
    certificate["problem"]["text"] = (
        WALK.format("").replace("\n", f"\nB(x,y,t) = x^50/(1 + (t - {c})*y)\n") + " + 0*B(x,0,t)"
    )
    certificate["links"][0]["places"]["B"] = [2]
    assert "loses its leading term" in rejection(certificate)


def test_a_composed_section_with_a_pole_at_the_number():
    text = "C(x,a,b) = 1 + x*b*C(x,a,b)^2; F(x,a,b) = C(a*x,a,b)"
    certificate = gfkit.solve(text).certificate
    assert certificate["links"][0]["witness"]["twists"]
    for table in certificate["links"][0]["witness"]["twists"].values():
        table["0 1"] = "1"
    assert rejection(certificate)


@pytest.mark.parametrize("name", ["marks", pytest.param("marks-maps", marks=pytest.mark.slow), "marks-several"])
def test_every_polynomial_of_a_witness_is_bound_beyond_the_number(name):
    original = sample(name)
    c = original["links"][-1]["numbers"][0]

    def polynomials(certificate):
        link = certificate["links"][-1]
        witness = link["witness"]
        rows = [*witness["small_factors"].values(), *witness["residues"].values(), witness["sections"].values()]
        return [link["polynomial"], *(element["numerator"] for row in rows for element in row)]

    for place in range(len(polynomials(original))):
        table = polynomials(certificate := copy.deepcopy(original))[place]
        table |= {"40 1": "1", "40": str(-c)}
        assert rejection(certificate)


@pytest.mark.parametrize("change", ["{} + x**40*(y - C)", "({})*(F + 2)", "({})*y", "({})**2"])
def test_an_altered_claim(change):
    certificate = sample("marks")
    minpoly = change.format(certificate["minpoly"]).replace("C", str(certificate["links"][0]["numbers"][0]))
    assert "not the minimal one" in rejection(certificate | {"minpoly": minpoly})


def test_the_marks_of_a_claim_are_in_the_order_of_the_series():
    certificate = sample("marks-several")
    swapped = sympy.sympify(certificate["minpoly"]).subs({"y": "y2", "y2": "y"}, simultaneous=True)
    assert rejection(certificate | {"minpoly": str(swapped)})
    certificate["links"][-1]["places"] = {name: row[::-1] for name, row in certificate["links"][-1]["places"].items()}
    assert rejection(certificate)


@pytest.mark.parametrize("call", ["A(x,0,1)", "A(x,0,t^2)", "A_t(x,0,t)"])
def test_a_mark_that_is_not_passed_on(call):
    certificate = gfkit.solve(WALK.format("")).certificate
    certificate["problem"]["text"] = WALK.format("").replace("= A(x,0,t)", f"= {call}")
    assert "not passed on" in rejection(certificate)


@pytest.mark.parametrize(
    "places",
    [
        {},
        {"A": [0], "F": [1]},
        {"A": [2], "F": [0]},
        {"A": [3], "F": [1]},
        {"F": [1]},
        {"A": [1], "F": [1]},
        {"A": [2, 2], "F": [1, 1]},
    ],
)
def test_wrong_places(places):
    certificate = gfkit.solve(WALK.format("")).certificate
    certificate["links"][0]["places"] = places
    assert rejection(certificate)


def test_the_sums_are_not_the_series():
    certificate = gfkit.recurrence(RULE).certificate
    assert rejection(certificate | {"links": certificate["links"][1:]})
    assert rejection(certificate | {"problem": certificate["problem"] | {"series": "F(x,2)"}})


def test_the_sums_of_a_proved_series():
    proof = gfkit.solve(RULE)._proof.summed()
    verdict = gfkit.check(proof.certificate.as_json())
    assert verdict.minpoly == sympy.sympify("x*F**2 - F + 1") and "every mark is set to 1" in str(verdict)
