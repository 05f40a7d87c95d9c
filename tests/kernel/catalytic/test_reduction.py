import json

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import gfkit
from gf.expansion.terms import count_equations
from gf.readers.classes import class_of
from gf.syntax.equations.parser import parse_equations
from gf.syntax.rules.parser import parse_rule
from kernel.proof.problem import Problem
from kernel.solver import prove
from tests.cases import DATA, EXAMPLES
from tests.kernel.catalytic.rules import outcome, quadrant, random_rule

CLASSES = json.loads((DATA / "two-variables.json").read_text())

# Each system, with the number of steps on kernels that it takes.
SYSTEMS = {
    "a limit on the diagonal": (
        """A(x,y) = 1 + x*y*A(x,y)
        P(x,y,z) = x*(y*A(x,y) - z*A(x,z))/(y - z) + x*y*P(x,y,z)
        B(x,y) = P(x,y,y) + x*(B(x,y) - B(x,0))/y
        F(x) = B(x,0)""",
        0,
    ),
    "a derivative at a point, with a kernel in the other variable": (
        """A(x,y) = y + x*y*(A(x,y) + P_y(x,1,y))
        P(x,y,z) = x*(y*A(x,y) - z*A(x,z))/(y - z) + x*A(x,y) + x*z*(P(x,y,y) - P(x,y,z))/(y - z)
        F(x) = A(x,1) + P(x,1,1)""",
        0,
    ),
    "a root that moves with y": (
        """P(x,y,z) = 1 + x*(y + z)*P(x,y,z) + x*(P(x,y,z) - P(x,y,0))/z
        B(x,y) = x*P(x,y,0) + x*(B(x,y) - B(x,0))/y
        F(x) = B(x,0)""",
        1,
    ),
    "two small roots": (
        """P(x,y,z) = 1 + x*y*z*P(x,y,z) + x*(P(x,y,z) - P(x,y,0) - z*P_z(x,y,0))/z^2
        B(x,y) = P(x,y,0) + x*(B(x,y) - B(x,0))/y
        F(x) = B(x,0)""",
        1,
    ),
    "three variables": (
        """Q(x,y,z,u) = 1 + x*(y + z)*Q(x,y,z,u) + x*(Q(x,y,z,1) - u*Q(x,y,z,u))/(1 - u)
        P(x,y,z) = x*Q(x,y,z,z) + x*z*P(x,y,z)
        F(x) = P(x,1,1) + P_y(x,0,1/2)""",
        0,
    ),
    "divisions that are exact only for multiples of y": (
        """A(x,y) = y + x*y*A(x,y) + x*y*P(x,y,1)
        P(x,y,z) = x*z*A(x,y)/y + x*z*P(x,y,z)
        F(x) = A(x,1)""",
        0,
    ),
    "a product of unknowns": (
        """P(x,y,z) = 1 + x*z*P(x,y,z)*P(x,z,y) + x*y*P(x,1,z)
        F(x) = P(x,1,1)""",
        0,
    ),
}


def steps_of(certificate):
    return [step for link in certificate["links"] for step in link.get("steps", [])]


@pytest.mark.parametrize("name", SYSTEMS)
def test_typed_systems_agree_with_their_expansion(name):
    text, steps = SYSTEMS[name]
    solution = gfkit.solve(text, fallback=False)
    assert solution.status == "proved", solution.reason
    assert solution.terms(14) == count_equations(parse_equations(text), 14)
    assert len(steps_of(solution.certificate)) == steps
    assert gfkit.check(json.dumps(solution.certificate)).status == "proved"


def test_a_series_may_keep_one_variable():
    text, _ = SYSTEMS["a limit on the diagonal"]
    solution = gfkit.solve(text, series="P(x,y,y)", fallback=False)
    assert solution.terms(2) == sympy.sympify(["0", "1", "3*y"])
    assert gfkit.check(solution.certificate).status == "proved"
    both = gfkit.solve(text, series="P(x,y,z)", fallback=False)
    assert [term.subs("y2", "y") for term in both.terms(6)] == solution.terms(6)


def test_kreweras_excursions_have_his_formula():
    solution = gfkit.solve(quadrant("NE W S", excursions=True), timeout=60)
    formula = [4**n * sympy.binomial(3 * n, n) / ((n + 1) * (2 * n + 1)) for n in range(30)]
    assert (solution.status, solution.terms(87)[::3]) == ("proved", formula)


@pytest.mark.parametrize(
    "steps, excursions",
    [
        ("NE W S", False),
        ("SW E N", True),
        pytest.param("SW E N", False, marks=pytest.mark.slow),
        pytest.param("NE W S SW E N", True, marks=pytest.mark.slow),
        pytest.param("NE W S SW E N", False, marks=pytest.mark.slow),
    ],
)
def test_walks_with_invariants(steps, excursions):
    assert outcome(parse_rule(quadrant(steps, excursions))).startswith("proved")


@pytest.mark.parametrize(
    "source, obstacle",
    [
        ((EXAMPLES / "rules/baxter.rule").read_text(), "cannot be taken one at a time"),
        ((EXAMPLES / "rules/ascent-sequences.rule").read_text(), "cannot be taken one at a time"),
        (quadrant("NE W S SW E", excursions=True), "group is infinite"),
        (quadrant("NE SW E W", excursions=True), "come down to one catalytic variable, but"),
        (quadrant("N S E W", excursions=True), "do not split"),
        ("P(x,y,z) = y + x*y*z*P_y(x,y,z) + x*y*P(x,y,z) \n F(x) = P(x,1,1)", "its own derivative"),
        ("P(x,y,z) = 1 + x*z*P(x,2*y,z) + x*y*P(x,y,z) \n F(x) = P(x,1,1)", "ever new arguments"),
        ("P(x,y,z) = 1 + x*(P(x,y,z) - 1)/y + x^30*z*P(x,y,z) \n F(x) = P(x,1,1)", "may not be exact"),
    ],
)
def test_the_obstacle_is_named(source, obstacle):
    with pytest.raises(gfkit.OutOfReach, match=obstacle):
        prove(Problem(parse_rule(source) if "axiom" in source else parse_equations(source)))


@pytest.mark.parametrize(
    "text, cause",
    [
        ("P(x,y,z) = 1 + x*z*P(x,y,z)/y \n F(x) = P(x,1,1)", "has no solution"),
        ("P(x,y,z) = x*y*z + P(x,y,z)^2 \n F(x) = P(x,1,1)", "not a well-founded"),
    ],
)
def test_an_ill_posed_system_is_bad_input(text, cause):
    with pytest.raises(gfkit.InputError, match=cause):
        prove(Problem(parse_equations(text)))


def test_the_steps_tell_how_the_variables_went():
    told = gfkit.solve(SYSTEMS["a root that moves with y"][0]).steps
    assert "K = z - x - x*z^2 - x*y*z" in told.as_text()
    assert "Pa(x,y) = P(x,y,0)" in told.as_text()
    assert "they are invariants" in " ".join(gfkit.solve(quadrant("NE W S", False)).steps.as_text().split())


@settings(max_examples=5, deadline=None, derandomize=True)
@given(st.sampled_from([6, 9, 10, 17, 25, 29, 32, 35, 38, 42, 45, 47, 52, 55, 57, 58, 61, 65]))
def test_random_rules_are_proved_and_agree_with_counting(seed):
    assert outcome(random_rule(seed)).startswith("proved in 3 links")


@pytest.mark.slow
@pytest.mark.parametrize("name", list(CLASSES)[1::4])
def test_classes(name):
    case = CLASSES[name]
    solution = gfkit.solve(class_of(case["patterns"], case["family"]), fallback=False)
    assert solution.terms(len(case["terms"]) - 1) == case["terms"]
    assert sympy.cancel(solution.minpoly / sympy.sympify(case["minpoly"])).is_number
