"""Laws of algebraic series: against published constants, against the table, and on series that have no such law."""

import json
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from asymptotics.laws.algebraic import algebraic_law
from asymptotics.laws.series import marginal, moment_series, power_sum
from asymptotics.laws.table import Table, estimated
from gf.errors import OutOfReach
from gf.holonomic.marked import marked_rows
from gfkit.sources.dispatch import as_source
from tests.cases import DATA

MAPS = "M(x,y,t) = t + x*y^2*M(x,y,t)^2 + x*y*(y*M(x,y,t) - M(x,1,t))/(y - 1)\nF(x,t) = M(x,1,t)"


def series_of(text):
    return as_source(text).proof().marked


def rational(leading):
    return Fraction(-leading.minpoly[0], leading.minpoly[1]) if len(leading.minpoly) == 2 else None


@pytest.mark.parametrize(
    ("text", "mean", "variance"),
    [
        ("T(x,t) = x*t + x*T/(1 - T)", "1/2", "1/8"),  # Leaves of plane trees.
        ("F(x,t) = 1/(1 - x^2 - 2*t*x^2)", "1/3", "1/9"),  # Binomial, at the even sizes.
        ("F(x,t) = 1/(1 - x - x*t)^3", "1/2", "1/4"),
        ("F(x,t) = 1/sqrt(1 - 2*x - 2*x*t)", "1/2", "1/4"),
        (MAPS, "1/2", "5/32"),  # Two more branches coincide at t = 1.
    ],
)
def test_gaussian_laws(text, mean, variance):
    law = algebraic_law(series_of(text))
    assert (law.name, rational(law.mean), rational(law.variance)) == ("gaussian", Fraction(mean), Fraction(variance))


@pytest.mark.parametrize(
    ("text", "name", "slope"),
    [
        ("F(x,u) = 1/(1 - u*(1 - sqrt(1 - 4*x))/2)", "discrete", 0),
        ("F(x,u) = 1/(1 - u*x)/(1 - 2*x)", "discrete", 0),
        ("F(x,u) = 1/(1 - x)/(1 - 2*u*x)", "shifted discrete", 1),
        ("T(x,t) = x*t + x*T^2", "shifted discrete", Fraction(1, 2)),
    ],
)
def test_discrete_laws(text, name, slope):
    law = algebraic_law(series_of(text))
    assert (law.name, law.slope) == (name, slope)


@pytest.mark.parametrize(
    "text",
    [
        "B(x,u) = 1/(1 - u*(1 - sqrt(1 - 4*x)))",  # Rayleigh.
        "F(x,t) = 1/((1 - x)*(1 - x*t))",  # Uniform.
        "F(x,t) = 1/(1 - x - x*t) + 1/(1 - 2*x*t)",  # A mixture.
        "F(x,t) = 1/(1 - 2*x - 2*x*t) + 1/(1 - 3*x*t - x*t^3/4 - 3*x/4)",
        # The pole is simple at t = 1 and double elsewhere. The limit has the density (a + b z^2) exp(-z^2/2).
        "F(x,t) = 1/(1 - x - x*t) + x^2*(t - 1)^2/8/(1 - x - x*t)^2",
        "F(x,t) = 1/sqrt(1 - x - x*t) + x^2*(t - 1)^2/16/sqrt(1 - x - x*t)^3",
        # Two poles with one speed and two accelerations: mixtures of two Gaussian laws.
        "F(x,t) = 1/(1 - x*(1 + t)^2) + 1/(1 - 2*x*(1 + t^2))",
        "F(x,t) = 1/(1 - x^2*(1 + t)^2) + x/(1 - 2*x^2*(1 + t^2))",
        "F(x,t) = (1 + x*t)/(1 - x^2)",  # The mark is the parity of n.
        "F(x,t) = 1/(1 - 4*x^2*t) + x/(1 - x^2 - x^2*t)",  # The odd sizes have a law of their own.
        "F(x,t) = 1/(1 - 2*x) + (t - 1)^3*x^40/(1 - 5*x)",
        "F(x,t) = 1/(1 - x - x*t) + (t - 1)^3*x^40/(1 + 2*x)",
        "F(x,t) = 1/(1 - x - x*t) - 1/(1 - 3*x)/10^60",  # The numbers of objects are negative from n = 341 on.
        "F(x,t) = 1 + x*t",
    ],
)
def test_no_law_is_proved_where_there_is_no_such_law(text):
    with pytest.raises(OutOfReach):
        algebraic_law(series_of(text))


def test_poles_on_one_circle_must_move_alike():
    with pytest.raises(OutOfReach, match="different ways"):
        algebraic_law(series_of("F(x,t) = 9/(1 - 2*x*(1 + t^2)) + 1/(1 + x*(1 + t)^2)"))


def assert_fits_the_table(series):
    try:
        law = algebraic_law(series)
    except OutOfReach:
        return None
    table = Table.of(marked_rows(series, 90), 0)
    mean, variance = estimated(table.means), estimated(table.variances)
    if law.name != "gaussian":
        assert variance is None or variance.order <= (0, 0)
        return variance
    for proved, estimate in ((law.mean, mean), (law.variance, variance)):
        if estimate:
            assert estimate.order == proved.order and abs(estimate.constant - proved.constant) <= estimate.error
    return variance


MONOMIALS = st.tuples(st.integers(1, 3), st.integers(1, 3), st.integers(0, 2), st.integers(0, 2))


@settings(max_examples=12, derandomize=True, deadline=None)
@given(st.lists(MONOMIALS, min_size=2, max_size=3))
def test_laws_and_moments_of_random_trees_fit_their_tables(monomials):
    assume(any(j for _, _, j, _ in monomials) and any(k for *_, k in monomials))
    series = series_of("F(x,t) = 1 + " + " + ".join(f"{c}*x^{i}*t^{j}*F(x,t)^{k}" for c, i, j, k in monomials))
    assert_fits_the_table(series)
    for power in (1, 2):
        assert moment_series(series, power).terms(20) == [power_sum(row, power) for row in series.rows(20)]


@pytest.mark.slow
def test_the_laws_of_statistics_of_classes_fit_their_tables():
    rules = json.loads((DATA / "marks.json").read_text())["rules"][::2]
    assert sum(assert_fits_the_table(series_of(case["rule"])) is not None for case in rules) >= 30


def test_a_marginal_takes_the_right_factor():
    series = series_of("F(x,p,q) = sqrt(1 - 2*x*p + x^2*p^2*q)")  # At q = 1 it is 1 - x p, and not x p - 1.
    assert list(map(str, marginal(series, 0).rows(3))) == ["1", "-y", "0", "0"]
