"""`distribution` from end to end: tables, moments, laws, messages, JSON and pictures."""

import json
import pickle
import sys
import time
from fractions import Fraction
from itertools import combinations, pairwise, permutations
from math import comb

import pytest
import sympy

import gfkit
from gfkit.cli import run
from tests.cases import DATA

CASES = json.loads((DATA / "laws.json").read_text())
PASCAL = "F(x,t) = 1/(1 - x - x*t)"


@pytest.fixture(scope="module")
def returns():
    return gfkit.distribution("F(x,u) = 1/(1 - u*x^2*C(x)), where C(x) = 1 + x^2*C(x)^2", 6)


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_moments_and_laws_of_the_classical_statistics(case):
    result = gfkit.distribution(case["text"], 30)
    found = result.as_json()
    for name in ("mean", "variance"):
        assert (found[name]["exponent"], found[name]["status"]) == (case[name]["exponent"], "proved")
        assert float(found[name]["constant"]) == pytest.approx(float(case[name]["constant"]), rel=1e-14)
        if (formula := getattr(result, f"{name}_formula")) is not None:
            value = formula.subs("n", 30).doit().replace(sympy.Function("a"), lambda n: sum(result.rows[n]))
            assert value == getattr(result, f"{name}s")[30]
    assert (found["law"] if found["law_status"] == "proved" else None) == case["law"]


@pytest.mark.slow
def test_a_statistic_of_a_class_against_its_permutations():
    avoiders = [p for p in permutations(range(7)) if not any(a < c < b for a, b, c in combinations(p, 3))]
    descents = [sum(a > b for a, b in pairwise(p)) for p in avoiders]
    result = gfkit.distribution("Av(132)", 7, statistic="descents")
    assert result.rows[7] == [descents.count(k) for k in range(7)]
    assert result.variances[7] == Fraction(sum(k * k for k in descents), 429) - Fraction(sum(descents), 429) ** 2
    assert (result.law, result.law_status, result.statistics[0].caveat) == ("gaussian", "proved", None)


def test_sizes_without_objects_are_skipped(returns):
    found = returns.as_json()
    assert found["rows"] == [["1"], [], ["0", "1"], [], ["0", "1", "1"], [], ["0", "2", "2", "1"]]
    assert found["means"] == ["0", None, "1", None, "3/2", None, "9/5"]
    assert returns.mean_formula == sympy.sympify("3*n/(n + 4)")
    assert (returns.mean.constant, returns.variance.constant, returns.variance.status) == (3, 4, "proved")
    assert (found["law"], found["law_status"]) == ("discrete", "proved") and "no weight is negative" in found["caveat"]
    for k in range(1, 8):
        assert float(found["estimated_probabilities"][str(k)]) == pytest.approx(k / 2 ** (k + 1), abs=1e-5)


def test_the_picture_has_the_histogram_and_the_law(returns, tmp_path):
    pytest.importorskip("matplotlib")
    [axes] = pickle.loads(pickle.dumps(returns)).plot(tmp_path / "law.svg").axes
    assert sum(axes.patches[0].get_data().values) == pytest.approx(1, abs=0.01)
    assert axes.lines[0].get_ydata()[:3] == pytest.approx([1 / 4, 1 / 4, 3 / 16])
    assert (tmp_path / "law.svg").stat().st_size


@pytest.mark.slow
def test_a_density_is_drawn_on_the_lattice_of_the_mark(tmp_path):
    pytest.importorskip("matplotlib")
    [axes] = gfkit.distribution("F(x,t) = 1/(1 - x - x*t^2)", plot=tmp_path / "law.png").plot().axes
    assert max(axes.lines[0].get_ydata()) == pytest.approx(max(axes.patches[0].get_data().values), rel=0.01)
    assert (tmp_path / "law.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_no_estimate_contradicts_a_proved_law():
    result = gfkit.distribution("F(x,t) = 1/(1 - x - x*t) + 1/(1 - 201*x/100)/1000")  # The mean is n/2 at first.
    assert (result.law, result.law_status, result.mean, result.variance) == ("discrete", "proved", None, None)
    assert "estimated_probabilities" not in result.as_json()  # The limit is 0 for certain, which no row suggests.


@pytest.mark.slow
def test_an_algebraic_exponential_series_has_its_formulas():
    result = gfkit.distribution("E.g.f.: 1/(1 - x - x^2*t)", 20)
    value = result.mean_formula.subs("n", 20).doit().replace(sympy.Function("a"), lambda n: sum(result.rows[n]))
    assert value == Fraction(sum(k * comb(20 - k, k) for k in range(11)), sum(comb(20 - k, k) for k in range(11)))


@pytest.mark.slow
def test_several_marks(capsys):
    assert run(["distribution", "T(x,a,b) = 1 + a*x*T + b*x^2*T^2", "-n", "3", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["marks"], found["rows"][3], found["law"]) == (["a", "b"], {"1,1": "3", "3,0": "1"}, None)
    assert [found["statistics"][mark]["variance"]["closed_form"] for mark in "ab"] == ["2/9", "1/18"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("F(x,t) = 1/(1 - x + x*t)", "row 1 has a negative weight"),
        ("F(x,t) = 1/(1 - x - x*t) - 2*x^50", "row 50 has a negative weight"),
        ("F(x,t) = 1/(1 - x) + 0*t", "the mark t occurs nowhere"),
        ("F(x,t) = (1 + x + x*t)^50", "only finitely many objects"),
    ],
)
def test_the_table_comes_with_a_message_where_there_is_no_distribution(text, message):
    result = gfkit.distribution(text, 3)
    assert len(result.rows) == 4 and message in result.reason and message in str(result)
    assert result.mean is result.law is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["C = 1 + x*C^2"], "there is no mark"),
        (["Av(132)"], "--statistic"),
        (["Av(132)", "--statistic", "zeros"], "do not have the statistic zeros"),
        ([PASCAL, "-n", "-1"], "n cannot be"),
        ([PASCAL, "-n", "100000"], "limit"),
        ([PASCAL, "--plot", "law.txt"], "not the name of a picture"),
    ],
)
def test_bad_input(arguments, message, capsys):
    assert run(["distribution", *arguments]) == 2
    assert message in capsys.readouterr().err


def endless(*arguments):
    time.sleep(600)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the stand-in reaches the child only through a fork")
def test_the_table_outlasts_a_proof_that_runs_out_of_time(monkeypatch):
    assert gfkit.distribution
    monkeypatch.setattr(sys.modules["gfkit.api.distribution"], "algebraic_law", endless)
    result = gfkit.distribution(PASCAL, 5, timeout=10)
    assert result.rows[5] == [comb(5, k) for k in range(6)] and result.law_status != "proved"
    assert "time limit" in result.reason
