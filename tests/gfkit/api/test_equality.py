"""`verify --equals`, its certificates, and false ones."""

import copy
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gfkit
from gf.algebra.precursive import PRecursive
from gf.errors import InputError
from gf.holonomic.equality import equal_from
from gf.holonomic.typed import _product
from gfkit.sources.dispatch import as_source
from gfkit.sources.sides import Side, compare
from tests.cases import DATA
from tests.gf.holonomic.test_sequences import recurrences, started

IDENTITIES = json.loads((DATA / "identities.json").read_text())
CATALAN = "axiom (1); (k) -> (i) for i in 2..k+1"


def stored(name):
    return json.loads((DATA / "certificates" / f"version-3-equal-{name}.json").read_text())


@pytest.mark.parametrize("name", IDENTITIES)
def test_identities(name):
    case = IDENTITIES[name]
    verdict = gfkit.verify(case["left"], equals=case["right"])
    assert verdict.first_mismatch == case["first_mismatch"]
    assert verdict.status == ("proved" if case["first_mismatch"] is None else "refuted")


@pytest.mark.parametrize(
    ("left", "right", "method", "start"),
    [
        ("Av(132)", "Av(123)", "minimal polynomials", 0),
        ("Av(132,4321)", "Av(231,1234)", "the same", 0),
        (CATALAN, "(1-sqrt(1-4*x))/(2*x)", "minimal polynomials", 0),
        ("E.g.f.: exp(-x)/(1-x)", "a(n) = n*a(n-1) + (-1)^n, a(0) = 1", "recurrences", 0),
        ("a(1) = 1; a(n) = 2*a(n-1)", "2^(n-1)", "recurrences", 1),
        ("Sum_{k=0..n} (-1)^k*binomial(n,k) for n >= 1", 0, "recurrences", 1),
        ("Sum_{k=0..n} binomial(n,k)*k^(n-k)", "add(j^(n-j)*binomial(n,j), j=0..n)", "the same", 0),
    ],
)
def test_sources_of_any_kinds(left, right, method, start):
    verdict = gfkit.verify(left, equals=right)
    assert (verdict.status, verdict.valid_from) == ("proved", start) and method in verdict.method
    checked = gfkit.check(json.dumps(verdict.certificate))
    assert (checked.status, checked.valid_from, verdict.certificate["version"]) == ("proved", start, 3)
    assert f"n >= {start}" in str(checked) and checked.as_latex() and verdict.as_latex()


@pytest.mark.parametrize(
    ("left", "right", "mismatch", "valid_from"),
    [
        ("Av(1324)", "Av(1234)", 7, None),
        ("Sum_{k=0..n} (-1)^k*binomial(n,k)", "0", 0, 1),
        ("2^n", "a(n) = 2^n + binomial(n, 300) for n >= 0", 300, None),
        ("2^n", "a(n) = 2^n + 0^abs(n - 90)", 90, 91),
        ("binomial(r,n)", "2^n", 1, None),
        (*(IDENTITIES["a slip in a parameter"][side] for side in ("left", "right")), 1, None),
        ("Catalan(n)", [1, 1, 2, 5, 15], 4, None),
    ],
)
def test_refutations(left, right, mismatch, valid_from):
    verdict = gfkit.verify(left, equals=right)
    assert (verdict.status, verdict.first_mismatch, verdict.valid_from) == ("refuted", mismatch, valid_from)
    assert verdict.certificate is None


def test_terms_alone_give_a_conjecture():
    verdict = gfkit.verify([2, 5, 14], offset=2, equals="Catalan(n)")
    assert verdict.as_json() | {"reason": ""} == {
        "status": "conjectured",
        "valid_from": None,
        "first_mismatch": None,
        "checked_terms": 3,
        "reason": "",
    }
    verdict = gfkit.verify("Sum_{k=0..n} binomial(n,k)*k^(n-k)", equals="E.g.f.: exp(x*exp(x))")
    assert verdict.status == "conjectured" and verdict.checked_terms > 50
    assert gfkit.verify([1, 1], equals="a(n) = Catalan(n) for n >= 5").status == "unknown"


def test_bad_requests():
    with pytest.raises(InputError, match="both a polynomial and another source"):
        gfkit.verify(CATALAN, "F - 1", equals=CATALAN)
    with pytest.raises(InputError, match="--equals, line 1"):
        gfkit.verify(CATALAN, equals="a(n) = Catalan(n")
    assert gfkit.verify(CATALAN, equals=gfkit.guess([1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862] * 1)).status == "unknown"


def test_a_side_is_proved_once(monkeypatch):
    definition, calls = Side(as_source(CATALAN)), []
    proof = type(definition.source)._proof
    monkeypatch.setattr(type(definition.source), "_proof", lambda *arguments: calls.append(1) or proof(*arguments))
    others = ["C = 1 + x*C^2", "Catalan(n)", "a(0) = 7; a(n) = binomial(2*n,n-1)/n for n >= 1"]
    found = [compare(definition, Side(as_source(text))) for text in others]
    assert [agreement.equal_from for agreement in found] == [0, 0, 1] and len(calls) == 1
    assert all(gfkit.check(agreement.certificate.as_json()).status == "proved" for agreement in found)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(recurrences, recurrences, st.integers(0, 6), st.booleans())
def test_equal_from_agrees_with_sixty_terms(factor, left, index, is_carried):
    one = started(factor)
    terms = one.terms(80)
    terms[index] += 1
    other = PRecursive.of(_product(left, factor), lambda last: terms, max(one.start, index + (not is_carried)))
    wrong = [n for n, (mine, theirs) in enumerate(zip(one.terms(60), other.terms(60))) if mine != theirs]
    assert equal_from(one, other) == equal_from(other, one) == (None if wrong[-1] > 50 else wrong[-1] + 1)


@pytest.mark.parametrize("name", ["recurrences", "polynomials", "symmetry"])
def test_stored_certificates(name):
    assert gfkit.check(stored(name)).status == "proved"


def forgeries():
    """Their first terms give nothing away."""
    late = copy.deepcopy(stored("recurrences"))
    late["problem"]["right"]["text"] += " + binomial(n, 200)"
    yield "a late difference", late
    early = gfkit.verify("a(n) = 2^n for n >= 50", equals="a(n) = 2^n for n >= 40; a(39) = 1").certificate
    yield "a start before a sequence begins", early | {"problem": early["problem"] | {"start": 45}}
    once = compare(Side(as_source("2^n")), Side(as_source("a(n) = 2^n + 0^abs(n - 90)"))).certificate.as_json()
    yield "one difference", once | {"problem": once["problem"] | {"start": 0}}
    classes = copy.deepcopy(stored("symmetry"))
    classes["problem"]["left"]["patterns"], classes["problem"]["right"]["patterns"] = ["12345687"], ["13245678"]
    yield "classes that are not symmetric", classes
    classes = copy.deepcopy(stored("symmetry"))
    for side, pattern in (("left", "00000012"), ("right", "21000000")):
        classes["problem"][side] |= {"family": "inversion", "patterns": [pattern]}
    yield "a symmetry of another family", classes
    swapped = copy.deepcopy(stored("polynomials"))
    swapped["problem"]["right"]["text"] += " + x^99"
    yield "another equation", swapped
    sums = gfkit.verify("Sum_{i=0..n} Sum_{j=0..i} i^(j-n+n)", equals="Sum_{j=0..n} Sum_{i=0..j} j^(i-n+n)").certificate
    sums["problem"]["right"]["text"] = "Sum_{j=0..n} Sum_{i=0..j} j^(i-n+n)*[i < 60]"
    yield "sums that differ late", sums


@pytest.mark.slow
def test_false_certificates_are_rejected_by_their_links(monkeypatch):
    found = dict(forgeries())
    for module in ("gfkit.api.check", "kernel.proof.links.equality.equal"):
        monkeypatch.setattr(f"{module}.difference", lambda *arguments: None)
    monkeypatch.setattr("gfkit.api.check.REFUTING_TERMS", 0)
    assert [name for name, certificate in found.items() if gfkit.check(certificate).status == "proved"] == []


@pytest.mark.parametrize(
    "change", [{"way": {"kind": "equal"}}, {"way": {"kind": "both_sides", "left": []}}, {"claim": "same_problem"}]
)
def test_damaged_certificates(change):
    with pytest.raises(InputError, match="damaged"):
        gfkit.check(stored("symmetry") | change)
