"""Stored certificates of telescoping, and false ones, which the links must reject without the plain evaluator."""

import json

import pytest

import gfkit
from gf.errors import InputError
from kernel.proof.certificate import Certificate
from kernel.proof.chain import Rejected
from tests.cases import DATA

SAMPLES = ["telescoping", "telescoping-partial", "parametric", "equal-identity"]


@pytest.fixture(autouse=True)
def few_refuting_terms(monkeypatch):
    monkeypatch.setattr("gfkit.api.check.REFUTING_TERMS", 6)


def stored(name):
    return json.loads((DATA / "certificates" / f"version-3-{name}.json").read_text())


def operators(certificate):
    return certificate.get("way") or (certificate["links"] or [certificate])[0]


def assert_rejected(certificate):
    with pytest.raises(Rejected):
        Certificate.from_json(certificate).check()
    assert gfkit.check(certificate).status in ("refuted", "unknown")


@pytest.mark.parametrize("name", SAMPLES)
def test_stored_certificates(name):
    assert gfkit.check(stored(name)).status == "proved"


def tables(data):
    """Each polynomial."""
    if isinstance(data, dict) and data and all(key[0].isdigit() for key in data):
        yield data
    elif isinstance(data, dict | list):
        for part in data.values() if isinstance(data, dict) else data:
            yield from tables(part)


@pytest.mark.parametrize("name", ["telescoping", "parametric", "equal-identity"])
def test_each_polynomial_is_bound_to_the_claim(name):
    count = len(list(tables(operators(stored(name)))))
    assert count >= 6
    for place in range(count):
        table = list(tables(operators(forged := stored(name))))[place]
        key = next(iter(table))
        table["9" + key[1:]] = table[key]
        assert_rejected(forged)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("binomial(n,k)^3", "binomial(n,k)^3*(k-70)/(k-70)"),
        ("binomial(n,k)^3", "binomial(n,k)^3*(n-70)/(n-70)"),
        ("binomial(n,k)^3", "binomial(n,k)^3*[k < 100]"),
        ("binomial(n,k)^3", "binomial(n,k)^3 + 0^abs(n-120)"),
        ("k=0..n", "k=0..min(n,100)"),
        ("k=0..n", "k=max(0,n-100)..n"),
    ],
)
def test_a_formula_that_differs_late_is_rejected(old, new):
    forged = stored("telescoping")
    assert old in forged["problem"]["text"]
    forged["problem"]["text"] = forged["problem"]["text"].replace(old, new)
    assert_rejected(forged)


@pytest.mark.parametrize("late", [" + r*0^abs(n-45)", " + binomial(n,45)", " + 0/(n-45)"])
def test_with_parameters_too(late):
    recurrence, identity = stored("parametric"), stored("equal-identity")
    for forged, problem in ((recurrence, recurrence["problem"]), (identity, identity["problem"]["right"])):
        problem["text"] += late
        assert_rejected(forged)


def test_a_side_without_a_value_is_no_proof():
    forged = stored("equal-identity")
    forged["problem"]["right"]["text"] += " + 0/(n-3)"
    assert_rejected(forged)


@pytest.mark.parametrize("change", [{"valid_from": 1}, {"valid_from": -1}, {"names": ["q"]}, {"sums": []}])
def test_the_fields_of_a_parametric_claim_are_bound(change):
    assert_rejected(stored("parametric") | change)


@pytest.mark.parametrize("name", SAMPLES)
def test_operators_that_are_zero_prove_nothing(name):
    link = operators(forged := stored(name))
    link["operator"] = [{} for _ in link["operator"]]
    assert_rejected(forged)
    for entry in operators(forged := stored(name))["sums"]:
        entry |= {"telescoper": [{} for _ in entry["telescoper"]], "certificates": [[] for _ in entry["certificates"]]}
    assert_rejected(forged)


@pytest.mark.parametrize("change", [{"names": []}, {"operator": []}, {"parameters": 10**6}, {"sums": [3]}])
def test_damaged_certificates(change):
    with pytest.raises(InputError, match="damaged"):
        gfkit.check(stored("parametric") | change)
