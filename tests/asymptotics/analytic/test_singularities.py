"""Singularities at finite distance, against published forms and exact terms, without the product's own comparison."""

import json
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import gfkit
from asymptotics.analytic.finite.analysis import analyse
from gf.errors import OutOfReach
from tests.asymptotics.analytic.drawn import described, deviation, drawn

CASES = json.loads((Path(__file__).parents[2] / "data" / "singularities.json").read_text())
POLYA = "A(x) = x*exp(Sum_{k>=1} A(x^k)/k)"


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def is_near(value, expression):
    exact = Decimal(str(sympy.N(expression, 40)))
    return abs(value - exact) <= abs(exact) * Decimal("1e-26")


@pytest.mark.parametrize(
    ("text", "growth", "exponent", "constants"),
    [  # Flajolet and Sedgewick, Analytic Combinatorics, chapters IV to VII, or Stirling's formula for known terms.
        ("1/(2 - exp(x))", "1/log(2)", "0", ["1/(2*log(2))"]),
        ("sec(x) + tan(x)", "2/pi", "0", ["4/pi"]),
        ("tan(x)", "2/pi", "0", ["0", "4/pi"]),
        ("1/(1 + log(1 - x))", "E/(E - 1)", "0", ["1/(E - 1)"]),
        ("log(1/(1 + log(1 - x)))", "E/(E - 1)", "-1", ["1"]),
        ("x/(exp(x) - 1)", "1/(2*pi)", "0", ["-2", "0", "2", "0"]),
        ("1/(1 - sin(x))", "2/pi", "1", ["8/pi**2"]),
        ("(1 - x)^(-x)", "1", "0", ["1"]),
        ("T(x) = x*exp(T(x))", "E", "-3/2", ["1/sqrt(2*pi)"]),
        ("A(x) = exp(x*A(x))", "E", "-3/2", ["E/sqrt(2*pi)"]),
        ("1/(1 + LambertW(-x))", "E", "-1/2", ["1/sqrt(2*pi)"]),
        ("G.f.: T - T^2/2, where T = x*exp(T)", "E", "-5/2", ["1/sqrt(2*pi)"]),
        ("Series_Reversion(2*x + 1 - exp(x))", "1/(2*log(2) - 1)", "-3/2", ["sqrt((2*log(2) - 1)/pi)/2"]),
        ("Series_Reversion(sin(x)*exp(-x))", "sqrt(2)*exp(pi/4)", "-3/2", ["1/(2*sqrt(pi))"]),
        ("labelled K = CYC(T), T = Z*SET(T)", "E", "-1", ["1/2"]),
        ("unlabelled N = CYC(Z + Z)", "2", "-1", ["1"]),
    ],
)
def test_published_forms_come_with_their_closed_forms(text, growth, exponent, constants):
    form = analyse(described(text), 30)
    assert (form.exponent, form.has_log, len(form.constants)) == (Fraction(exponent), False, len(constants))
    pairs = zip((form.growth, *form.constants), (form.closed_growth, *form.closed_constants), (growth, *constants))
    for value, closed, published in pairs:
        assert is_near(value, published) and (published == "0" or is_near(value, closed))


@pytest.mark.parametrize(
    ("text", "growth", "exponent", "constant"),
    [  # The same book, and Finch, Mathematical Constants, section 5.6.
        ("A(x) = x + (A(x)^2 + A(x^2))/2", "2.48325353617", "-3/2", "0.31877662592"),
        (f"G.f.: A(x) - (A(x)^2 - A(x^2))/2, where {POLYA}", "2.95576528565", "-5/2", "0.53494960614"),
        ("1/(1 - Sum_{p prime} x^p)", "1.47622", "0", "0.30365"),
        ("1/(1 - Sum_{k>=1} x^k/(1 + x^k))", "1.750241291", "0", "0.45636"),
        slow("unlabelled H = Z + MSET(H, card >= 2)", "3.56083", "-3/2", "0.20638"),
        slow("unlabelled T = Z*PSET(T)", "2.51754", "-3/2", "0.36253"),
    ],
)
def test_published_digits(text, growth, exponent, constant):
    form = analyse(described(text), 30)
    assert str(form.growth).startswith(growth) and str(form.constants[0]).startswith(constant)
    assert form.exponent == Fraction(exponent)


@pytest.mark.parametrize(
    ("text", "order", "tolerance"),
    [
        slow("exp(x)/(2 - exp(x^3))", 1, 1e-20),
        ("1/(1 + x*exp(x))", 1, 1e-20),
        ("1/(2 - exp(x))^3", 3, 1e-20),
        ("arccos(1 - x)^2/(2 - exp(x))", 1, 1e-20),
        ("(exp(2*x) - 4)/(exp(x) - 2)/cos(x)", 1, 1e-20),
        ("1/(1 - Integral_{t=0..x} exp(-t^2/2) dt) + 1/BesselJ(0, 2*sqrt(x))", 1, 1e-4),
        ("(2 - exp(x))^(1/3)", 4, 1e-6),
        ("log(2 - exp(x))^2/sqrt(2 - exp(x))", 6, 1e-3),
        slow("log(1/(1 + LambertW(-x)))", 4, 1e-4),
        slow("A = x*cosh(B), B = x*sinh(A) + x", 2, 1e-2),
        slow("Series_Reversion(x*exp(x^2))", 3, 1e-5),
        ("A(x) = 1/(1 - x*A(x^2))", 1, 1e-12),
        slow("G.f.: x*A'(x), where " + POLYA, 4, 1e-6),
        slow("B = A*exp(B), A = x*exp(A)", 5, 1e-8),
    ],
)
def test_each_further_term_fits(text, order, tolerance):
    description = described(text)
    assert deviation(analyse(description, 30, order), description, 100) < tolerance


@pytest.mark.parametrize(
    ("text", "growth"),
    [
        ("1/(2 - exp(x)) + 1/10^60/(19/10 - exp(x))", "1/log(19/10)"),
        ("1/(2 - exp(x)) + x^100/(19/10 - exp(-x))", "1/log(19/10)"),
        ("1/(2 - exp(x)) + 1/(2 - 1/10^12 - exp(-x))", "1/log(2 - 1/10**12)"),
        ("(exp(x) - 2 + 1/10^30)/(exp(x) - 2)/cos(x)", "1/log(2)"),
        ("1/cos(x) + x^90*LambertW(-x/4)", "E/4"),
        ("1/cos(x) + 1/10^50*log(1 + x^2/2)", "1/sqrt(2)"),
    ],
)
def test_a_singularity_that_the_terms_do_not_show_is_found(text, growth):
    assert is_near(analyse(described(text), 30).growth, growth)


def test_the_gregory_coefficients_have_the_published_series_in_the_logarithm():
    terms = analyse(described("x/log(1 + x)"), 30, 3).expansion
    assert [(term.exponent, term.log_power) for term in terms] == [(-1, -2), (-1, -3), (-1, -4)]
    assert all(map(is_near, (term.constants[1] for term in terms), ("1", "-2*EulerGamma", "3*EulerGamma**2 - pi**2/2")))


def test_a_term_that_nearly_cancels_is_kept():
    form = analyse(described("G.f.: T - (1/2 + 1/10^20)*T^2, where T = x*exp(T)"), 30)
    assert form.exponent == Fraction(-3, 2) and is_near(form.constants[0], "-2/10**20/sqrt(2*pi)")


def test_a_class_is_called_0_only_where_the_form_of_the_formula_shows_it():
    assert not analyse(described("tan(x)"), 30).smaller_classes
    assert [n for n, _ in analyse(described("tan(x) + x^100*exp(x)"), 30).smaller_classes] == [0]


def test_a_definition_that_is_called_at_its_branch_point_loses_its_symmetry():
    """A is even, and so is its argument, but the call is the odd series x*sqrt(16 + x^2)/(8 + x^2)."""
    form = analyse(described("G.f.: (1 + x^70*A(1/(1 + x^2/8)))/cosh(x), where A(x) = sqrt(1 - x^2)"), 30)
    assert is_near(form.constants[1], "-2*(pi/2)**70*sqrt(16 - pi**2/4)/(8 - pi**2/4)")


@pytest.mark.parametrize("sign", [1, -1])
def test_a_closed_form_is_not_a_root_that_is_merely_near(sign):
    growth = analyse(described(f"exp(x)/(1 - 2*x + ({sign})*sqrt(1 + x)/10^30)"), 30).closed_growth
    assert abs((1 - 2 / growth + sign * sympy.sqrt(1 + 1 / growth) / 10**30).evalf(5, maxn=200)) < 1e-100


@pytest.mark.parametrize(
    "text",
    [
        "1/(2 - exp(x)) + x^3000/(19/10 - exp(x))",
        slow("G.f.: sqrt(1 + A), where A = x - x*A - A*sin(A)/2"),
        "G.f.: sqrt(1 + A), where A = x + x*cos(A)/2 - A^2/2",
    ],
)
def test_a_closed_form_that_is_hard_to_tidy_does_not_hold_up_the_digits(text):
    assert analyse(described(text), 30).constants


@pytest.mark.parametrize(
    ("text", "condition"),
    [
        ("exp(tan(x))", "essential singularity"),
        ("log(1 + log(1/(1 - x)))", "logarithm of a logarithm"),
        ("(1 - x)^(-exp(x))", "exponent at a singularity"),
        slow("Series_Reversion(x + 1 - cos(x))", "multiple solution"),
        ("A(x) = x + A(x^2 + x^3)", "not a power of x"),
        ("1/(1 - 2*x) + 1/(1 - 2*x + 4*x^2*(1 + 1/10^200))", "circle"),
        ("sqrt((2 - exp(x))^2)/cos(x)", "no singular term"),
    ],
)
def test_the_condition_that_fails_is_named(text, condition):
    with pytest.raises(OutOfReach, match=condition):
        analyse(described(text), 30)


def test_an_entire_function_is_left_to_others():
    assert analyse(described("exp(exp(x) - 1)"), 30) is None


def test_the_command():
    result = gfkit.asymptotics("E.g.f.: 1/(2 - exp(x))", digits=60)
    assert result.status == "proved" and "1/(2*log(2)) = " + str(sympy.N("1/(2*log(2))", 60))[:58] in str(result)
    estimate = gfkit.asymptotics("E.g.f.: (1 - x)^(-exp(x))", n=40)
    assert estimate.status != "proved" and "exponent at a singularity" in estimate.reason


@pytest.mark.slow
def test_many_digits_agree_with_fewer():
    few, many = (analyse(described(POLYA), digits) for digits in (30, 100))
    assert is_near(few.growth, str(many.growth)) and is_near(few.constants[0], str(many.constants[0]))
    assert str(many.growth).startswith("2.955765285651994974714817524123")


@pytest.mark.slow
@pytest.mark.parametrize("text", CASES["proved"])
def test_the_terms_approach_the_form(text):
    description = described(text)
    form = analyse(description, 30, 2)
    half, whole = (deviation(form, description, n) for n in (60, 120))
    assert whole < 1e-3 or whole < (0.9 if form.has_log else 0.6) * half


@pytest.mark.slow
@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.integers(0, 10**6).filter(lambda seed: seed % 4 < 3))
def test_two_ways_to_write_a_drawn_series_give_one_form(seed):
    """At 2x, the radius is halved and the constants stay."""
    text = drawn(seed)
    scaled = f"G.f.: F(2*x), where F(x) = {text.removeprefix('G.f.: ').replace(' where', '')}"
    try:
        first, second = (analyse(described(each), 30) for each in (text, scaled))
    except OutOfReach:
        return
    if first and second:
        assert is_near(second.growth, str(2 * first.growth)) and first.exponent == second.exponent
        assert all(is_near(a, str(b)) for a, b in zip(first.constants, second.constants, strict=True))
