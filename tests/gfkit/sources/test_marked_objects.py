"""Paths, words and grammars with marks: tables against brute force, and proofs with the marks."""

import json
import random
from fractions import Fraction
from math import comb

import pytest
import sympy

import gfkit
from gf.objects.grammars.foundation import require_well_founded
from gf.objects.grammars.rows import grammar_rows
from gf.plain import grammars as plain
from gf.plain.budget import Budget, first_terms
from gf.syntax.specifications.parser import parse_grammar
from gfkit.sources.dispatch import as_source
from tests.draws import grammars, paths
from tests.gfkit.sources.test_marks import CASES, as_table, tables

DESCRIBED = [case for case in CASES["sources"] if case["text"].startswith(("Dyck", "Motzkin", "labelled"))]
EMPTY_WORD = "letters a, b; size a; avoid bb; mark t: b"


def is_accepted(certificate):
    return gfkit.check(json.dumps(certificate)).status == "proved"


def assert_values(source, rows, number):
    values = [sum(int(c) * number ** int(sum(powers)) for powers, c in row.items()) for row in rows]
    assert gfkit.count(source.at([number] * len(source.marks)), len(rows) - 1) == values


@pytest.mark.parametrize("case", DESCRIBED, ids=lambda case: case["text"])
def test_the_tables_of_the_cases(case):
    source, expected = as_source(case["text"]), list(map(as_table, case["rows"]))
    assert tables(source.rows(len(expected) - 1)) == expected
    for number in (1, 2, Fraction(-1, 2)):
        assert_values(source, expected, number)
    solution = gfkit.solve(case["text"])
    assert solution.status == ("proved" if case["algebraic"] else "unknown")
    if case["algebraic"]:
        assert tables(as_source(solution).rows(len(expected) - 1)) == expected
        assert "F(x,t) =" in str(solution) and is_accepted(solution.certificate)


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("Dyck(); mark k: UD", lambda n: {(k,): comb(n, k) * comb(n, k - 1) // n for k in range(1, n + 1)}),
        ("Dyck(); mark h: ^", lambda n: {(1,): comb(2 * n, n) // (n + 1)}),
        (EMPTY_WORD, lambda n: {(k,): comb(n + 1, k) for k in range(n + 2)}),
        ("letters a, b; mark α: a; mark t: b", lambda n: {(k, n - k): comb(n, k) for k in range(n + 1)}),
        ("B = α + Z*B^2", lambda n: {(n + 1,): comb(2 * n, n) // (n + 1)}),
        ("unlabelled SEQ(x*SEQ(Z, card >= 1))", lambda n: {(k,): comb(n - 1, k - 1) for k in range(1, n + 1)}),
        ("MSET(u*Z + v*Z)", lambda n: {(k, n - k): 1 for k in range(n + 1)}),
    ],
)
def test_known_triangles_are_proved(text, row):
    source, solution = as_source(text), gfkit.solve(text)
    rows = tables(source.rows(7))
    assert rows[1:] == [row(n) for n in range(1, 8)] and tables(as_source(solution).rows(7)) == rows
    assert f"F({','.join(source.letters)}) =" in str(solution) and is_accepted(solution.certificate)
    assert tables(as_source(str(gfkit.equations(text))).rows(7)) == rows
    assert_values(source, rows, 3)
    sums = gfkit.recurrence(text)
    assert sums.terms(7) == [sum(own.values()) for own in rows] and is_accepted(sums.certificate)


def test_a_rule_has_the_marks_or_is_not_given():
    text = "steps U = 1, D = -1; meanders; size D; heights 0..2; mark t: UUD, ^U@D"
    assert as_source(str(gfkit.rule(text))).rows(6) == as_source(text).rows(6)
    with pytest.raises(gfkit.OutOfReach, match="size 0 bears a mark"):
        gfkit.rule(EMPTY_WORD)


def test_rows_beyond_proofs():
    cycles = as_source("SET(u*CYC(Z))").rows(30)[30].to_dict()
    assert cycles == {(k,): sympy.functions.combinatorial.numbers.stirling(30, k, kind=1) for k in range(1, 31)}
    parts = as_source("MSET(u*SEQ(Z, card >= 1))").rows(30)[30].to_dict()
    assert parts == {(k,): sympy.functions.combinatorial.numbers.nT(30, k) for k in range(1, 31)}
    hierarchies = as_source("H = Z + u*SET(H, card >= 2)")
    assert_values(hierarchies, tables(hierarchies.rows(7)), Fraction(-1, 2))
    with pytest.raises(gfkit.OutOfReach, match="powers of its marks"):
        as_source("T = u*Z*MSET(T)").at([2])


@pytest.mark.parametrize("kind", ["SEQ", "MSET", "PSET", "CYC", "DIH"])
def test_collections_of_marks(kind):
    grammar = parse_grammar(f"unlabelled A = {kind}(B + Z*u, card <= 4); B = 1 + u + v*u + Z^2*A; count A")
    assert grammar_rows(grammar, 1) == first_terms(lambda budget: plain.terms(grammar, budget), Budget(0, 10**7), 2)


SEEDS = [range(12), pytest.param(range(12, 400), marks=pytest.mark.slow)]


@pytest.mark.parametrize("seeds", SEEDS)
def test_random_paths(seeds):
    compared = 0
    for seed in seeds:
        made = paths.description(random.Random(seed), marks=1 + seed % 2)
        try:
            source = as_source("; ".join(made.lines))
        except gfkit.InputError:
            continue
        expected = first_terms(made.rows, Budget(0, 5_000), 8)
        assert tables(source.rows(8)[: len(expected)]) == expected, made.lines
        compared += len(expected)
    assert compared > 3 * len(seeds)


@pytest.mark.parametrize("seeds", SEEDS)
def test_random_grammars(seeds):
    compared = 0
    for seed in (10 * seed + i for seed in seeds for i in range(10)):
        text = grammars.drawn(random.Random(seed))[1]
        try:
            require_well_founded(grammar := parse_grammar(text))
        except gfkit.InputError:
            continue
        if grammar.marks:
            expected = first_terms(lambda budget, own=grammar: plain.terms(own, budget), Budget(0, 20_000), 9)
            assert grammar_rows(grammar, 8)[: len(expected)] == expected, text
            compared += len(expected)
    assert compared > len(seeds)


@pytest.mark.parametrize(
    ("text", "other"),
    [
        ("Dyck()", "Dyck(); mark t: U{40}"),
        ("letters a, b", "letters a, b; mark t: a{40}"),
        ("Dyck(); mark t: UD", "Dyck()"),
        ("Dyck(); mark t: UD", "Dyck(); mark t: UD, U at height 30"),
        ("Dyck(); mark t: UD", "Dyck(); mark t: UD, ^$"),
        ("T = Z*SEQ(u*T)", "T = Z*SEQ(u*T) + u*Z^40"),
        ("T = Z*SEQ(u*T)", "labelled T = Z*SEQ(u*T)"),
    ],
)
def test_a_certificate_proves_no_other_marks(text, other, monkeypatch):
    certificate = gfkit.solve(text).certificate
    monkeypatch.setattr("gfkit.api.check.difference", lambda *arguments: None)  # The links alone must do it.
    assert not is_accepted(certificate | {"problem": certificate["problem"] | {"text": other}})


def test_a_proof_of_the_sums_says_so():
    certificate = gfkit.recurrence("Dyck(); mark t: UD").certificate
    assert "every mark is set to 1" in str(gfkit.check(certificate))
    assert not is_accepted(certificate | {"links": certificate["links"][1:]})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Dyck(); mark F: UD", "small letter"),
        ("Dyck(); " + "; ".join(f"mark {name}: UD" for name in "abcdefg"), "limit of 6"),
        ("SEQ(a*b*c*d*e*f*g*Z)", "limit of 6"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(gfkit.InputError, match=cause):
        gfkit.count(text, 3)
