"""Hayman's formula against exact terms. No comparison of the product's own stands between them here."""

from math import factorial

import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from asymptotics.analytic.saddles import hayman
from asymptotics.approximation import value_at
from asymptotics.balls import to_ball, working_precision
from gf.errors import OutOfReach
from tests.asymptotics.analytic.test_products import described


def assert_follows(text, last, tolerance):
    description = described(f"E.g.f.: {text}")
    form, terms = hayman.analyse(description, 20, 1), description.terms(last, 30)
    with working_precision(200):
        for n in range(last - 5, last + 1):
            exact = to_ball(terms[n]) / factorial(n)
            assert abs(value_at(form, n) - exact) <= abs(exact) * tolerance


@pytest.mark.parametrize(
    "text",
    [
        *("exp(exp(x))/e", "exp(x*exp(x))", "exp(exp(x) - 1 - x)", "exp(exp(exp(x) - 1) - 1)", "exp(x*exp(x*exp(x)))"),
        *("exp(sinh(x))", "exp(cosh(x) - 1)", "exp(x*cosh(x))", "x*exp(x*sinh(x))", "exp(exp(sinh(x)) - 1)"),
        *("cosh(exp(x) - 1)", "sinh(sinh(x))", "cosh(cosh(x) - 1)", "(exp(x) - 1)*exp(exp(x) - 1)"),
        *("exp(exp(-x) - 1)", "exp(x*exp(x^2/2))", "exp(exp(x^3) - 1)", "exp((exp(x) - 1)/x - 1)"),
        *("exp(exp(x) - Sum_{k=0..3} x^k/k!)", "exp(x + x^2/2)", "exp(x^2/2 + x^3/3)", "exp(x^2 - x)"),
        *("(1 + 2*x)*exp(cosh(x) - 1)", "exp(exp(x) - 1) - exp(2*exp(x) - 2)", "sqrt(exp(exp(2*x) - 1))"),
    ],
)
def test_the_terms_follow_the_formula(text):
    assert_follows(text, 200, 0.015)


def test_the_bell_numbers_have_the_published_form():
    """Flajolet and Sedgewick, Analytic Combinatorics, Proposition VIII.3, with n for their n + 1."""
    form, n = hayman.analyse(described("exp(exp(x) - 1)"), 20, 1), 10**9
    with working_precision(300):
        r = arb(n).lambertw()
        published = (r.exp() - 1).exp() / (r**n * (2 * arb.pi() * r * (r + 1) * r.exp()).sqrt())
        assert abs(value_at(form, n) / published - 1) < 1e-50


@pytest.mark.parametrize(
    "text",
    [
        *("exp(1 - exp(x))", "exp(1 - cosh(x))", "exp(x - x^2/2)", "exp(x^4 - x^2 + x^8 - x^6 + x)"),
        "exp(x^3 - x - x^2)",  # Positive on the axis, but larger near the other cube roots of 1.
        "exp(exp(x) - exp(-2*x))",  # The terms of the exponent alternate.
        "exp(exp(x) + 2*exp(-x) - 3) + exp(3 - 3*exp(x))",
        "exp(exp(x^3) - 1 - x^2 - x)",
        "exp(exp(x) - exp(-x^2))",  # Small on the real axis, and large on the imaginary one.
        "exp(exp(x) - 1) - exp(exp(x) + exp(-x) - 2)",
        "exp(cosh(x) - 1) + x*exp(-x^2)",  # The odd terms come from the second part alone.
    ],
)
def test_what_the_rules_do_not_cover_is_declined(text):
    with pytest.raises(OutOfReach):
        hayman.analyse(described(text), 20, 1)


@pytest.mark.parametrize("text", ["exp(sin(x))", "exp(exp(x) - 1)/(1 - x)", "exp(x/(1 - x))", "x*cosh(2*x)"])
def test_other_series_are_left_alone(text):
    assert hayman.analyse(described(text), 20, 1) is None


PIECES = ["x", "x^2/2", "(exp(x) - 1)", "(exp(-x) - 1)", "sinh(x)", "(cosh(x) - 1)", "x*exp(x)", "(exp(2*x) - 1)"]
exponents = st.lists(st.tuples(st.sampled_from([1, 1, 2, -1]), st.sampled_from(PIECES)), min_size=1, max_size=3)


@pytest.mark.slow
@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.sampled_from(["exp", "exp", "cosh", "sinh"]), exponents)
def test_whatever_is_proved_is_near_the_terms(outer, pieces):
    text = f"{outer}({' + '.join(f'({c})*{piece}' for c, piece in pieces)})"
    try:
        form = hayman.analyse(described(text), 20, 1)
    except OutOfReach:
        return
    if form:
        assert_follows(text, 200, 0.1)
