"""`asymptotics` from a formula, and the value of every kind of form at an index."""

import json
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import comb
from pathlib import Path

import pytest

import gfkit
from asymptotics.analytic.products import meinardus
from asymptotics.form import Stretch
from gf.errors import Fault

CASES = json.loads((Path(__file__).parents[2] / "data" / "growth.json").read_text())
PARTITIONS = CASES["partitions"]["text"]


@pytest.mark.parametrize("name", ["Bell", "partitions", "plane partitions"])
def test_saddle_points_are_proved_and_within_their_bound(name):
    case = CASES[name]
    result = gfkit.asymptotics(case["text"], at=400)
    fields = json.loads(json.dumps(result.as_json()))
    error = Decimal(fields["value"]) / Decimal(case["a400"]) - 1
    assert (fields["status"], fields["method"]) == ("proved", "analytic")
    assert fields.get("factorial_power", 0) == case["factorial_power"]
    assert abs(error) < case["within"] and abs(Decimal(fields["relative_error"]) - error) <= abs(error) / 20
    assert "a(400) is about" in str(result) and r"a(400) \approx" in result._repr_latex_()


def test_a_labelled_grammar_under_a_time_limit():
    result = gfkit.asymptotics("labelled: P = SET(SET(Z, card even, card >= 2))", at=101, timeout=60)
    assert result.status == "proved" and result.value == 0 and result.relative_error is None
    assert [saddle is None for saddle in result.scaled.as_json()["saddles"]] == [False, True]


@pytest.mark.parametrize(
    "change",
    [
        lambda form: replace(form, constants=(form.constants[0] * Decimal("1.2"),), closed_constants=()),
        lambda form: replace(form, exponent=Fraction(-3, 4)),
        lambda form: replace(form, stretches=(Stretch(Fraction(1, 2), Decimal("2.55")),)),
    ],
)
@pytest.mark.slow
def test_a_wrong_form_is_not_shown(monkeypatch, change):
    right = meinardus.analyse
    monkeypatch.setattr(meinardus, "analyse", lambda *arguments: change(right(*arguments)))
    result = gfkit.asymptotics(PARTITIONS, n=50)
    assert result.status == "estimated" and "do not yet follow" in result.reason


def test_a_wrong_closed_form_is_a_fault(monkeypatch):
    right = meinardus.analyse
    monkeypatch.setattr(meinardus, "analyse", lambda *a: replace(right(*a), constants=(Decimal("0.1443376"),)))
    with pytest.raises(Fault):
        gfkit.asymptotics(PARTITIONS)


def test_the_condition_that_fails_stands_beside_the_estimate():
    result = gfkit.asymptotics("E.g.f.: exp(x + cosh(x) - 1)", n=40)
    assert result.status == "estimated" and "not proved: Hayman's closure rules do not show" in str(result)


@pytest.mark.parametrize(
    ("source", "options", "exact", "within"),
    [
        ("1/sqrt(1 - 4*x)", {}, comb(202, 101), 2e-3),
        ("1/sqrt(1 + 4*x)", {"order": 3}, -comb(202, 101), 1e-8),
        ("1/(1 + x + 2*x^2)", {}, None, 1e-19),  # A wave.
        ("1/(1 - 4*x^2) + 3/(1 - x)", {}, 3, 1e-19),  # A smaller class.
        ("log(1 - x)/(x - 1)", {"order": 2}, None, 2e-3),
        ("E.g.f.: exp(x + x^2/2)", {}, None, 0.03),
        ([comb(2 * n, n) for n in range(12)], {}, comb(202, 101), 0.01),
        (PARTITIONS, {"method": "terms", "n": 80}, 214481126, 0.01),  # An estimate without a constant.
    ],
)
def test_every_form_has_a_value(source, options, exact, within):
    exact = Fraction(exact or gfkit.count(source, 101)[101])
    result = gfkit.asymptotics(source, at=101, **options)
    error = Fraction(result.value) / exact - 1
    assert abs(error) < within
    assert isinstance(source, list) or abs(Fraction(result.relative_error) - error) <= abs(error) / 10 + 1e-19


def test_a_far_value_keeps_its_digits():
    result = gfkit.asymptotics("1/(1 - x/10)^2*1/3", at=10**12, digits=25)
    assert str(result.value) == "3." + "3" * 24 + "E-999999999989" and result.relative_error is None


@pytest.mark.slow
def test_terms_that_drift_get_no_form_and_no_value():
    result = gfkit.asymptotics(list(gfkit.count(CASES["Bell"]["text"], 250)), at=400)
    assert (result.growth_class, result.factorial_power, result.value) == ("super-exponential", None, None)
    assert "keeps moving" in str(result) and "0.9" not in str(result) and "no value at n = 400" in str(result)


def test_what_is_proved_of_a_class_is_not_called_unproved():
    text = str(gfkit.asymptotics("I(011)", n=30, at=9))
    assert "It is proved that the class grows faster" in text and "undecided" not in text
    assert "not proved: the class" not in text and "a(9) is about 21147" in text and "the term itself" in text


@pytest.mark.parametrize("at", [1, -3, 2.5, "7", 10**12 + 1])
def test_a_bad_index_is_refused(at):
    with pytest.raises(gfkit.InputError, match="the index"):
        gfkit.asymptotics("1/(1 - x)", at=at)
