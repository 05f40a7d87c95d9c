"""Proved growth rates of inversion sequences, against the paper, other proofs, and the terms."""

import json
import re
from decimal import Decimal

import pytest
import sympy

import gfkit
from asymptotics.estimates.known_rate import at_known_rate
from asymptotics.form import AsymptoticForm
from asymptotics.programs.analysis import growth_rate
from gf.inversion.rates import growth_program
from gf.problems.patterns import read_patterns
from gf.problems.terms import Terms
from tests.asymptotics.known import PAPER
from tests.cases import ROOT

PAGE = (ROOT / "docs/referees/growth-rates.md").read_text("utf-8")
TABLE = {
    name: (growth, polynomial)
    for names, growth, polynomial in re.findall(r"^\| (I\(.*) \| ([\d.]+) \| (.*) \|$", PAGE, re.M)
    for name in re.findall(r"I\((.*?)\)", names)
}


def rate(name, digits=20):
    return growth_rate(growth_program(read_patterns(name)), digits)


@pytest.mark.parametrize("name", TABLE)
def test_the_table_for_referees(name):
    growth, polynomial = TABLE[name]
    text = re.sub(r"μ([²³⁴⁵⁶⁷]?)", lambda m: f"*mu**{'²³⁴⁵⁶⁷'.index(m[1]) + 2 if m[1] else 1}", polynomial)
    coefficients = sympy.Poly(re.sub(r"(?<![\d*u])\*", "", text.replace("−", "-"))).all_coeffs()
    form = rate(name)
    assert (form.growth, form.growth_minpoly) == (Decimal(growth), tuple(reversed(coefficients)))


@pytest.mark.parametrize("name", sorted(PAPER.keys() - {"100,102"}))
def test_the_conjectures_of_the_paper(name):
    printed = Decimal(PAPER[name][0])
    assert name in TABLE and abs(rate(name, 30).growth - printed) < Decimal(10) ** printed.as_tuple().exponent


def test_two_theorems_agree_on_two_classes_with_the_same_terms():
    zeros, blocks = "011,201", "010,100,120,210"
    assert gfkit.count(gfkit.avoiding(zeros), 14) == gfkit.count(gfkit.avoiding(blocks), 14)
    assert rate(zeros) == rate(blocks)


def test_the_rates_that_singularity_analysis_proves():
    survey = json.loads((ROOT / "notebooks/survey.json").read_text("utf-8"))
    names = [name[2:-1] for name, row in survey.items() if name.startswith("I(") and row["growth"]]
    fitting = [name for name in names if growth_program(read_patterns(name))]
    assert len(fitting) >= 7
    for name in fitting:
        assert rate(name, 6).growth == Decimal(survey[f"I({name})"]["growth"])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["120,201,210", "000,201,210", "100,201", "101,201", "100,210", "110,210"])
def test_a_full_proof_comes_first_and_has_the_same_polynomial(name):
    result = gfkit.asymptotics(gfkit.avoiding(name))
    assert result.status == result.growth_status == "proved"
    assert tuple(reversed(sympy.Poly(result.growth_minpoly).all_coeffs())) == rate(name).growth_minpoly


@pytest.mark.slow
@pytest.mark.parametrize("name", [*TABLE, "120,3210", "120,201,0110", "000,120,201", "010,110,201"])
def test_the_terms_alone_point_to_the_proved_rate(name):
    estimate = gfkit.asymptotics(gfkit.avoiding(name), method="terms")
    assert estimate.growth_status == "estimated"
    assert abs(estimate.growth - rate(name, 50).growth) <= estimate.growth_error


def test_a_proved_rate_beside_an_estimate():
    result = gfkit.asymptotics(gfkit.avoiding("110,201"), n=50, digits=60)
    fields = result.as_json()
    assert (fields["status"], fields["growth_status"], fields["growth_error"]) == ("estimated", "proved", "1.0e-59")
    assert abs(sympy.sympify(fields["growth_minpoly"]).subs("mu", sympy.Rational(fields["growth"]))) < 1e-53
    assert abs(result.exponent + Decimal("1.5")) <= result.exponent_error < 1e-4
    assert abs(result.constants[0] - Decimal("0.007305042914")) <= result.constant_errors[0] < 1e-5
    assert "with a proved growth rate" in str(result) and "128*mu^5" in str(result)


@pytest.mark.parametrize("n", [0, 4, 40])
def test_no_exponent_is_forced_on_terms_that_have_none(n):
    result = gfkit.asymptotics(gfkit.avoiding("120"), n=n)
    assert (result.growth, result.growth_status, result.exponent, result.constants) == (13.5, "proved", None, ())


def test_an_estimate_that_contradicts_the_rate_is_not_used():
    form = at_known_rate(Terms(tuple(3**n for n in range(40))), AsymptoticForm("exponential", Decimal(4)))
    assert (form.growth, form.exponent, form.constants) == (4, None, ())


def test_the_status_of_other_rates_is_that_of_their_result():
    assert gfkit.asymptotics(poly="x*F^2 - F + 1").as_json()["growth_status"] == "proved"
    assert gfkit.asymptotics(gfkit.avoiding("110,201"), method="terms", n=30).growth_status == "estimated"
    assert gfkit.asymptotics(gfkit.avoiding("010")).growth_status is None


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "terms"])
@pytest.mark.parametrize("name", ["120", "110,201"])
def test_plots(name, method, tmp_path):
    pytest.importorskip("matplotlib")
    gfkit.asymptotics(gfkit.avoiding(name), n=60, method=method, plot=tmp_path / "plot.png")
    assert (tmp_path / "plot.png").stat().st_size
