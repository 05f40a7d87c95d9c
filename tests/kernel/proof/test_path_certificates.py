"""Proofs from descriptions of paths. False ones must fail in their links, without any second evaluator."""

import json
from math import comb

import pytest

import gfkit
from gf.algebra.polynomial import XF
from gf.errors import OutOfReach
from gf.syntax.equations.parser import parse_equations
from kernel.proof.certificate import Certificate
from kernel.proof.chain import Rejected
from kernel.proof.conjugates import norm
from kernel.proof.conjugates.conditions import XY, Conditions, Kernel
from kernel.proof.links.objects.conjugates import Conjugates
from kernel.proof.problem import Problem
from tests.cases import DATA

CASES = json.loads((DATA / "paths.json").read_text())
ALGEBRAIC = [name for name, case in CASES.items() if case.get("algebraic")]


def stored(name):
    return json.loads((DATA / "certificates" / f"version-3-paths-{name}.json").read_text())


def kinds(solution):
    return [link["kind"] for link in solution.certificate["links"]]


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.slow] * ("drawn" in n or n == "Kreweras")) for n in ALGEBRAIC]
)
def test_the_cases_are_proved(name):
    text, terms = CASES[name]["text"], CASES[name]["terms"]
    solution = gfkit.solve(text, fallback=False)
    assert solution.status == "proved" and solution.terms(len(terms) - 1) == terms
    assert solution.certificate["problem"]["text"] == text and solution.certificate["version"] == 3
    assert gfkit.check(json.dumps(solution.certificate)).status == "proved"


@pytest.mark.parametrize(
    "text",
    [
        "steps U = 2, H = 1, D = -1; bridges; avoid HH",  # One kernel, seen from both sides.
        "steps U = 1, H = 0, D = -1; bridges; avoid UD at height >= 2",  # Two kernels.
        "steps -2, -1, 1, 2; bridges",  # A symmetric one.
        "steps U = 1, D = -2; meanders; avoid UD at odd height",
        "Dyck(); contain UUU",
    ],
)
def test_the_product_over_conjugates_agrees_with_the_general_solver(text):
    solution = gfkit.solve(text)
    assert kinds(solution) == ["steps", "conjugates"]
    assert solution.algebraic == gfkit.solve(text, "kernel").algebraic


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "degree"),
    [
        ("steps U = 3, D = -4; excursions", 35),
        ("steps -4, -3, -2, -1, 1, 2, 3, 4; excursions", 16),
        ("steps U = 2, H = 1, D = -1, L = -2; bridges; avoid DD at height >= 2, ULUL at height >= 2", 40),
    ],
)
def test_high_degrees(text, degree):
    solution = gfkit.solve(text)
    assert solution.algebraic.degree == degree and solution.terms(300) == gfkit.count(text, 300, direct=True)


def test_the_general_solver_takes_over_where_the_product_says_nothing(monkeypatch):
    monkeypatch.setattr(norm, "MOST_BITS", 0)
    monkeypatch.setattr(norm, "_missing_bits", lambda value: 1)
    solution = gfkit.solve("steps U = 1, D = -1; bridges; size U")
    assert kinds(solution) == ["steps", "witness"] and solution.terms(9) == [comb(2 * n, n) for n in range(10)]


def test_a_product_that_is_too_large_is_not_begun():
    solution = gfkit.solve("steps U = 7, H = 0, D = -6; excursions", fallback=False)
    assert solution.status == "unknown" and "degree 1,716 in F" in solution.reason


def test_the_product_is_a_resultant_where_one_root_is_small():
    x, y = XY.gens()
    kernel, row, one, wanted = x * y**3 + x**2 - y, (1 + x * y, 3 * y**2 - x), (x**0, x), (0 * x, x**0)
    found = norm.norm(Conditions([Kernel(kernel, [row])], one, wanted))
    big = type(XF).get(("x", "F", "y"), "lex")
    f, (k, a, b, c, d) = big.gen(1), (p.project_to_context(big) for p in (kernel, *row, *one))
    assert found.project_to_context(big) in [sign * k.resultant(a * (1 - f * d) + b * f * c, "y") for sign in (1, -1)]


def test_rows_that_prove_nothing_give_no_polynomial():
    x, y = XY.gens()
    with pytest.raises(OutOfReach, match="is 0"):
        norm.norm(Conditions([Kernel(x * y**2 + x - y, [(y, 0 * x)])], (x**0, 0 * x), (x, 0 * x)))


@pytest.mark.parametrize("name", ["conjugates", "transfer", "quadrant"])
def test_the_stored_samples(name):
    assert gfkit.check(stored(name)).status == "proved"


def with_text(certificate, more):
    return certificate | {"problem": certificate["problem"] | {"text": certificate["problem"]["text"] + more}}


@pytest.mark.parametrize(
    "forged",
    [
        lambda: with_text(stored("conjugates"), "; heights 0..40"),
        lambda: with_text(stored("conjugates"), "; avoid ^U{12}"),
        lambda: with_text(stored("transfer"), "; avoid a{40}"),
        lambda: with_text(stored("quadrant"), "; start (1, 0)"),
        lambda: stored("conjugates") | {"links": stored("conjugates")["links"][1:]},
        lambda: stored("conjugates") | {"problem": stored("conjugates")["problem"] | {"series": "Q0(x,1)"}},
        lambda: stored("transfer") | {"problem": stored("transfer")["problem"] | {"series": "Q0(x)"}},
        lambda: stored("transfer") | {"problem": stored("conjugates")["problem"]},
        lambda: stored("transfer") | {"problem": stored("quadrant")["problem"]},
        lambda: stored("transfer") | {"links": [{"kind": "transfer", "polynomial": []}]},
        lambda: stored("conjugates") | {"problem": stored("quadrant")["problem"]},
    ],
)
def test_forgeries(forged):
    with pytest.raises(Rejected):
        Certificate.from_json(forged()).check()


def test_a_quotient_that_differs_late_is_rejected():
    forged = gfkit.solve("letters a").certificate | {"minpoly": "(x - 1)*F + 1 + x**200"}
    forged["links"] = [{"kind": "transfer", "polynomial": ["1" + " 0" * 199 + " 1", "-1 1"]}]
    with pytest.raises(Rejected, match="other terms"):
        Certificate.from_json(forged).check()


def test_typed_equations_are_not_taken_to_have_a_solution():
    with pytest.raises(Rejected, match="not for a rule"):
        Conjugates().follow(Problem(parse_equations("F(x) = 1 + x*F(x)")))


@pytest.mark.slow
def test_a_rule_that_is_no_path_has_its_series_or_none():
    """The link may stand in the certificate of any rule."""
    claim = gfkit.solve("Dyck").certificate | {"links": [{"kind": "conjugates"}]}

    def status(rule):
        return gfkit.check(claim | {"problem": {"kind": "rule", "text": rule}}).status

    assert status("axiom (1); (k) -> (i) for i in 2..k+1") == "proved"
    for rule in (
        "axiom (1); (k) -> (k+1)^k (k)",
        "axiom (1); (k) -> (2*k) (i) for i in 1..k",
        "axiom (0); (k) -> (k)^(2^k) (k+1)",
    ):
        assert status(rule) in ("refuted", "unknown")
