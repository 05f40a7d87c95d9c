"""Sources with marks: their tables, their sums, and what the commands show."""

import json
import logging
import pickle
from collections import Counter
from fractions import Fraction
from itertools import pairwise, permutations
from math import comb

import pytest
import sympy

import gfkit
from gf.plain.budget import Budget, first_terms
from gf.plain.comparison import against_rows
from gfkit.sources.dispatch import as_source
from tests.cases import DATA

CASES = json.loads((DATA / "marks.json").read_text())
SOURCES = [case for case in CASES["sources"] if not case["text"].startswith(("Dyck", "Motzkin", "labelled"))]
RULE = "mark t; axiom (0); (k) -> (k+1)^t; (k) -> (i) for i in 1..k"
NARAYANA = [RULE, "N(x,t) = 1 + x*t*N + x*N*(N - 1)", "G.f.: (1+x-x*t-sqrt((1+x-x*t)^2-4*x))/(2*x)"]


def as_table(row):
    """From the JSON of a case."""
    pairs = row.items() if isinstance(row, dict) else ((str(k), c) for k, c in enumerate(row))
    return {tuple(map(int, key.split(","))): int(c) for key, c in pairs if int(c)}


def tables(rows):
    return [row.to_dict() for row in rows]


@pytest.mark.parametrize("case", SOURCES, ids=lambda case: case["text"][:30])
def test_the_tables_of_the_cases(case):
    source, expected = as_source(case["text"]), list(map(as_table, case["rows"]))
    rows, last = source.rows(len(expected) - 1), len(expected) - 1
    assert tables(rows) == expected
    plain = first_terms(source.plain_terms, Budget(0, 10**6), 6)
    assert len(plain) == 6 and against_rows(lambda n: rows)(plain) is None
    assert gfkit.count(case["text"], last) == [sum(row.values()) for row in expected]
    for number in (1, 2, Fraction(-1, 2)):
        values = [sum(c * number ** sum(powers) for powers, c in row.items()) for row in expected]
        assert gfkit.count(source.at([number] * len(source.marks)), last) == values
    solution = gfkit.solve(case["text"])
    assert solution.status == ("proved" if case["algebraic"] else "unknown")
    if case["algebraic"]:
        assert tables(as_source(solution).rows(last)) == expected
        assert gfkit.check(json.dumps(solution.certificate)).status == "proved"


@pytest.mark.parametrize("text", NARAYANA)
def test_a_long_table(text):
    assert as_source(text).rows(200)[200].to_dict() == {
        (k,): comb(200, k) * comb(200, k - 1) // 200 for k in range(1, 201)
    }


@pytest.mark.parametrize("case", [*CASES["rules"][1:8:3], CASES["rules"][24], SOURCES[7]], ids=range(5))
@pytest.mark.slow
def test_the_recurrence_for_rows_agrees_with_the_polynomial(case):
    solution = gfkit.solve(case.get("rule") or case["text"])
    assert as_source(solution)._rows(40) == solution._proof.marked.rows(40)


def by_permutation(statistic):
    return [Counter((statistic(p),) for p in permutations(range(n))) for n in range(7)]


def inversions(p):
    return sum(a > b for i, a in enumerate(p) for b in p[i:])


@pytest.mark.parametrize(
    ("text", "statistic"),
    [
        ("G.f.: Sum_{k>=0} x^k*Product_{j=1..k} ((1-q^j)/(1-q))", inversions),
        ("mark q; axiom (0); (k) -> (k+1)^(q^i) for i in 0..k", inversions),
        ("E.g.f.: exp(x*(t-1))/(1-x)", lambda p: sum(i == a for i, a in enumerate(p))),
        ("E.g.f.: diff(A(x,t), x) = A*(t*A + 1 - t), A(0,t) = 1", lambda p: sum(a > b for a, b in pairwise(p))),
        (
            "G.f.: 1/G(0), where G(k) = 1 - (k+u)*x/(1 - (k+1)*x/G(k+1))",
            lambda p: sum(a == max(p[: i + 1]) for i, a in enumerate(p)),
        ),
    ],
)
def test_tables_of_permutations(text, statistic):
    assert tables(as_source(text).rows(6)) == by_permutation(statistic)


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("G.f.: Product_{k>=1} 1/(1-t*x^k)", [0, 1, 3, 3, 2, 1, 1]),  # Partitions of 6 by parts.
        ("E.g.f.: exp(t*(exp(x)-1))", [0, 1, 31, 90, 65, 15, 1]),  # Stirling numbers.
        ("T(x,u) = x*(u-1+exp(Sum_{k>=1} T(x^k,u^k)/k))", [0, 1, 6, 8, 4, 1]),  # Rooted trees by leaves.
        ("G.f.: Series_Reversion(x/((1+x)*(1+t*x)))", [1, 15, 50, 50, 15, 1]),
        ("G.f.: C(x*t/(1-x)), where C(x) = 1 + x*C(x)^2", [0, 1, 10, 50, 140, 210, 132]),
        ("E.g.f.: sec(x)^u", [0, 16, 30, 15]),
        ("A = 1 + z*u*A + z^2*A^2", [5, 0, 30, 0, 15, 0, 1]),
    ],
)
def test_a_row_of_a_known_triangle(text, row):
    assert as_source(text).rows(6)[6].to_dict() == as_table(row)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("G.f.: exp(x)/(2-t)", "no polynomial in its marks"),
        ("G.f.: t*exp(x)/x", "pole"),
        ("E.g.f.: T(x,u) = x + u*(exp(T) - 1 - T)", "from earlier ones"),
        ("G.f.: G(u,t) = 1 + t*u*G(u,t)^2", "unclear which marks size"),
        ("G.f.: x^k/(1-x)^k", "'k' has no value"),
        ("G.f.: 1/(1-x)", "no mark"),
        ("mark t; axiom (3); (k) -> (k-1)^(t^k)", "negative power of a mark"),
        ("mark t; axiom (3); (k) -> (k-1)^(k*t); (k) -> (k-1)", "negative"),
    ],
)
def test_tables_that_are_refused(text, cause):
    with pytest.raises(gfkit.InputError, match=cause):
        as_source(text).rows(8)


@pytest.mark.parametrize("command", [lambda text: gfkit.count(text, 8), gfkit.solve, gfkit.recurrence, gfkit.tree])
def test_every_command_refuses_a_negative_power_of_a_mark(command):
    with pytest.raises(gfkit.InputError, match="negative power of a mark"):
        command("mark t; axiom (2); (k) -> (k-1)^(t^k)")


@pytest.mark.parametrize(
    "text",
    [
        "G.f.: G=G(t,z) satisfies G = 1 + z*G*(G - 1 + t)",
        "G.f.: G(t,z) = (1+z-t*z-sqrt((1+z-t*z)^2-4*z))/(2*z)",
        "G.f. A(y,x) satisfies A(y,x) = 1 + x*A^2(y,x) + x*(y - 1)*A(y,x)",
        "G.f.: G(t,z) = H(t,1,z), where H(t,s,z) = 1 + s*z*H(t,s,z)*(H(t,1,z) - 1 + t)",
    ],
)
def test_a_line_of_the_oeis_may_have_the_size_last(text):
    assert as_source(text).rows(8) == as_source(RULE).rows(8)


def test_a_child_of_multiplicity_0_has_no_exponent():
    source = as_source("mark t; axiom (0); (k) -> (k+1) (k-1)^(k*t^(k-1)); count (0)")
    assert source.rows(4)[4].to_dict() == {(0,): 1, (1,): 2}
    assert gfkit.count(source.at([3]), 4) == [1, 0, 1, 0, 7]


def test_the_sums_where_the_polynomial_is_0_at_1():
    solution = gfkit.solve("C(x,a) = 1 + x*(a - 1)*C(x,a)^2; F(x,a,b) = (b - 1)*x*C(x,a) + 1/(1 - 2*x)")
    assert solution.minpoly.subs({"y": 1, "y2": 1}) == 0
    assert gfkit.check(solution._proof.summed().certificate.as_json()).minpoly == sympy.sympify("2*x*F - F + 1")


def test_notes(caplog):
    with caplog.at_level(logging.INFO, "gfkit"):
        as_source("F(x,t,u) = 1/(1 + t*x)").rows(4)
        gfkit.solve("F(x,t) = 1/(1 - x)")
        gfkit.recurrence(RULE)
    for note in ("u occurs nowhere up to n = 4", "row 1 has a negative", "t occurs nowhere in", "that of F(x,1)"):
        assert note in caplog.text


@pytest.mark.parametrize("text", [*NARAYANA, "F(x,q) = 1 + x*F(x,q)*F(q*x,q)"])
def test_recurrences_and_asymptotics_are_those_of_the_sums(text):
    found = gfkit.recurrence(text)
    assert (found.status, found.terms(5)) == ("proved", [1, 1, 2, 5, 14, 42])
    assert gfkit.check(found.certificate).status == gfkit.asymptotics(text).status == "proved"


def test_a_certificate_about_the_sums_says_so():
    verdict = gfkit.check(gfkit.recurrence(RULE).certificate)
    assert "every mark is set to 1" in str(verdict) and verdict.as_json()["caveat"]


def test_a_solution_is_a_source():
    solution = pickle.loads(pickle.dumps(gfkit.solve(RULE, timeout=60)))
    assert gfkit.recurrence(solution).terms(4) == [1, 1, 2, 5, 14]
    assert gfkit.asymptotics(solution).growth == 4


def test_text_has_the_letters_of_the_user_and_json_has_x_and_y():
    solution = gfkit.solve("F(z,q,α) = 1/(1 - q*z - α*z^2)")
    assert "F(z,q,α) = 1/(1 - z*q - z^2*α)" in str(solution) and "terms: 1, q, α + q^2," in str(solution)
    assert r"z^{2} \alpha" in solution.as_latex() and "α" in str(gfkit.check(solution.certificate))
    assert solution.as_json()["closed_form"] == "1/(1 - x*y - x**2*y2)"
    assert solution.closed_form == sympy.sympify("1/(1 - x*y - x**2*y2)")
    assert "z*α" not in str(solution.steps) and "leave out q, α" in str(solution.steps)


def test_rules_equations_and_trees_show_the_marks():
    assert str(gfkit.rule(RULE)).startswith("mark t") and gfkit.rule(RULE).rule == gfkit.Rule.parse(RULE)
    assert "(k + 1)^{t}" in gfkit.rule(RULE).as_latex()
    assert "(1) t" in str(gfkit.tree(RULE, 2)) and gfkit.tree(RULE, 2).as_json()["nodes"][1]["weight"] == {"t": "1"}
    for mark in "txy":
        equations = str(gfkit.equations(RULE.replace("t;", f"{mark};")))
        assert as_source(equations).marks == (mark,) and as_source(equations).rows(8) == as_source(RULE).rows(8)


@pytest.mark.parametrize(
    ("poly", "status"),
    [
        ("x*F^2 + (x*t - x - 1)*F + 1", "proved"),
        ("x*F^2 + (x*y - x - 1)*F + 1", "proved"),
        ("F = 1 + xtF + xF*(F-1)", "proved"),
        (sympy.sympify("x*F**2 + (x*t - x - 1)*F + 1"), "proved"),
        ("x*F^2 - F + 1", "refuted"),
        ("x*F^2 + (x*t - x - 1)*F + 1 + x^30*(t - 1)", "refuted"),
    ],
)
def test_verify(poly, status):
    assert gfkit.verify(RULE, poly).status == status


def test_verify_with_several_marks_and_without_a_proof():
    text = "F(x,y2,y) = 1/(1 - y2*x - y*x^2)"
    assert gfkit.verify(text, "F*(1 - y2*x - y*x^2) = 1").status == "proved"
    assert gfkit.verify("F(x,q) = 1 + x*F(x,q)*F(q*x,q)", "F = 1 + x*F^2").first_mismatch == 2
