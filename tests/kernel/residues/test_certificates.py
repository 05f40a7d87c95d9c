"""False certificates of multiple sums, coefficients and convolutions. Their first link must fail by itself."""

import copy
import json

import pytest

import gfkit
from gf.algebra.polynomial import XF
from gf.errors import InputError, OutOfReach
from gf.syntax.sequences.parser import parse_term_formula
from kernel.proof.certificate import Certificate, read_part
from kernel.proof.chain import Rejected
from kernel.proof.links.terms.history import History
from tests.cases import DATA


def stored(name):
    return json.loads((DATA / "certificates" / f"version-3-{name}.json").read_text())


def follow(data):
    return read_part("links", data["links"][0]).follow(parse_term_formula(data["problem"]["text"]))


def tables(link):
    for reduction in link["reductions"]:
        for identity in reduction["identities"]:
            yield from (identity["scale"], *identity["weights"], *(table for _, table in identity["primitives"]))


@pytest.mark.parametrize("name", ["residues-sums", "residues-coefficient"])
def test_every_polynomial_of_an_identity_counts(name):
    data = stored(name)
    assert follow(data).terms(9) == gfkit.count(data["problem"]["text"], 9)
    for number in range(len(list(tables(data["links"][0])))):
        forged = copy.deepcopy(data)
        list(tables(forged["links"][0]))[number]["9"] = "1"  # Add t^9.
        with pytest.raises(Rejected, match="does not hold|do not obey|do not fit the terms"):
            follow(forged)


@pytest.mark.parametrize(
    ("change", "failure"),
    [
        (lambda link: link["reductions"].pop(), "has no reduction"),
        (lambda link: link["reductions"][0]["identities"].pop(), "do not fit the terms"),
        (lambda link: link["reductions"][0]["wide"].pop(), "do not fit the factors"),
        (lambda link: link["reductions"][0]["identities"][0].update(scale={}, primitives=[]), "does not fit"),
        (lambda link: link["reductions"][1]["identities"][0]["scale"].update({"0 1": "1"}), "more than n"),
        (lambda link: link["reductions"][0]["identities"][0]["primitives"].append([0, {"0": "1"}]), "no variable"),
        (lambda link: link["reductions"][0]["identities"][0]["primitives"].append([[1], {"0": "1"}]), "the indices"),
        (lambda link: link["reductions"][1]["names"].__setitem__(1, "k7"), "of no sum"),
        (lambda link: link["reductions"][0].update(wide=[5 + c for c in link["reductions"][0]["wide"]]), "no multiple"),
        (lambda link: link.update(recurrence=stored("residues-coefficient")["links"][0]["recurrence"]), "do not obey"),
    ],
)
def test_altered_reductions(change, failure):
    change((data := stored("residues-sums"))["links"][0])
    with pytest.raises(Rejected, match=failure):
        follow(data)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("residues-sums", "j=0..n", "j=0..min(n,1000)"),  # Each has the same first 100 terms, or more.
        ("residues-sums", "binomial(i+j,i)", "(binomial(i+j,i) + binomial(j,120))"),
        ("residues-sums", "binomial(i+j,i)", "binomial(i+j,i)*(i+j-500)/(i+j-500)"),
        ("residues-coefficient", "exp(x)", "(exp(x) + x^150)"),
        ("history", "a(n-1) +", "a(n-1) + binomial(0,n-150) +"),
        ("history", "a(n-1) +", "a(n-1)*(n-500)/(n-500) +"),
        ("history", "a(0) = a(1) = 1", "a(0) = 1; a(1) = 2"),
    ],
)
def test_a_proof_does_not_pass_for_another_formula(name, old, new):
    data = stored(name)
    assert old in data["problem"]["text"]
    data["problem"]["text"] = data["problem"]["text"].replace(old, new)
    with pytest.raises(Rejected):
        Certificate.from_json(data).check()


def test_an_ordinary_series_does_not_pass_for_an_exponential_one():
    (data := stored("history"))["links"][0]["exponential"] = True
    with pytest.raises(Rejected):
        Certificate.from_json(data).check()


def test_a_root_must_solve_the_equation_and_start_rightly():
    """The equation is x A' = x A^2, which 1/(c - x) solves for every c."""
    problem, (x, f) = parse_term_formula("a(0) = 1; a(n) = (1/n)*Sum_{k=0..n-1} a(k)*a(n-1-k)"), XF.gens()
    assert History(False, (1 - x) * f - 1).follow(problem).coefficients(3) == [1, 1, 1, 1]
    for polynomial in ((2 - x) * f - 1, (1 - x) * f - 1 - x**50, 1 - x, ((1 - x) * f - 1) ** 2 - x**100):
        with pytest.raises((Rejected, InputError, OutOfReach)):
            History(False, polynomial).follow(problem)


@pytest.mark.parametrize(
    "fields", [{"names": ["t", "t"]}, {"names": []}, {"wide": ["0"]}, {"masters": [[]]}, {"identities": [1]}]
)
def test_damaged_fields(fields):
    (data := stored("residues-sums"))["links"][0]["reductions"][0].update(fields)
    with pytest.raises(InputError, match="damaged"):
        gfkit.check(data)
