"""The terms of grammars, against published ones, closed forms and the objects themselves."""

import random
from dataclasses import replace
from functools import partial
from math import comb, factorial

import pytest
from flint import fmpz
from hypothesis import given, settings
from hypothesis import strategies as st

import gfkit
from gf.errors import InputError
from gf.objects.grammars.counting import count_grammar
from gf.objects.grammars.foundation import require_well_founded
from gf.objects.grammars.translation import translated
from gf.plain import grammars as plain
from gf.plain.budget import Budget, first_terms
from gf.plain.equations import terms_of_formula
from gf.residues.engine import Options
from gf.syntax.formulas.parser import parse_formula
from gf.syntax.formulas.printer import formula_text
from gf.syntax.specifications.parser import parse_grammar
from kernel.proof.statements.formula import TypedFormula
from tests.draws.grammars import drawn
from tests.gf.objects.grammars.classics import CLASSICS, terms_of


def built(grammar, most, steps=20_000):
    return first_terms(partial(plain.terms, grammar), Budget(0, steps), most)


@pytest.mark.parametrize("name", CLASSICS)
def test_the_classics_are_counted_and_built(name):
    grammar, expected = parse_grammar(CLASSICS[name][0]), terms_of(name)
    assert count_grammar(grammar, len(expected) - 1) == expected
    assert built(grammar, 5, 10**6) == expected[:5]


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("T = Z*SET(T)", lambda n: n ** (n - 1)),
        ("MSET(SEQ(Z, card >= 1))", lambda n: fmpz(n).partitions_p()),
        ("SET(SET(Z, card >= 1), card = 40)", lambda n: fmpz.stirling_s2(n, 40)),
        ("SET(CYC(Z), card <= 9)", lambda n: sum(abs(fmpz.stirling_s1(n, k)) for k in range(10))),
        ("SET(CYC(Z), odd card, card <= 11)", lambda n: sum(abs(fmpz.stirling_s1(n, k)) for k in range(1, 12, 2))),
        ("labelled DIH(Z)", lambda n: factorial(n - 1) // 2),
        ("PSET(200*Z)", lambda n: comb(200, n)),
        ("MSET(1 + 7*Z, card = 100)", lambda n: comb(n + 6, 6) * (n <= 100)),
    ],
)
def test_a_late_term_is_that_of_a_closed_form(text, term):
    terms = count_grammar(parse_grammar(text), 101 if "100" not in text else 30)
    assert terms[-2:] == [term(len(terms) - 2), term(len(terms) - 1)]


@pytest.mark.parametrize("modulus", [2, 41, 43, 1000, 43 * 47, 10**9 + 7, 2**61 - 1, 10**30 + 57])
@pytest.mark.parametrize("text", ["unlabelled T = Z*(1 + DIH(T) + PSET(T, card = 2))", "T = Z + SET(T, card >= 2)"])
def test_residues_are_those_of_the_terms(text, modulus):
    grammar = parse_grammar(text)
    assert count_grammar(grammar, 41, Options(modulus)) == [term % modulus for term in count_grammar(grammar, 41)]


def test_a_count_resumes_from_its_checkpoint(tmp_path, monkeypatch):
    terms = gfkit.count("T = Z*MSET(T)", 60, checkpoint=tmp_path)
    monkeypatch.setattr("gf.objects.grammars.counting._residues", None)
    monkeypatch.setattr("gf.objects.grammars.counting.partial", lambda *arguments: None)
    assert gfkit.count("T = Z*MSET(T)", 60, checkpoint=tmp_path) == terms
    with pytest.raises(InputError):
        gfkit.count("T = Z*PSET(T)", 60, checkpoint=tmp_path)


def holds_for(seed):
    """The circuit, the equations and the objects agree, or else the objects show why the grammar is refused."""
    grammar, text = drawn(random.Random(seed))
    read = parse_grammar(text)
    assert read.rules == grammar.rules
    try:
        require_well_founded(grammar)
    except InputError as error:
        culprit = replace(grammar, wanted=error.cause.split()[2])
        if "has no object" in error.cause:
            assert not any(built(culprit, 8, 3000))
        return False
    terms = count_grammar(grammar, 12)
    assert (objects := built(grammar, 13, 8000)) == terms[: len(objects)]
    assert count_grammar(grammar, 2) == terms[:3]
    found = translated(grammar)
    assert TypedFormula(found.formula, found.branch).expansion().terms(12) == terms
    assert parse_formula(formula_text(found.formula)) == found.formula
    if read.marks:
        marked = translated(read)
        rows = first_terms(partial(terms_of_formula, marked.formula, marked.branch), Budget(0, 8000), 6)
        for row, weights in zip(rows, built(read, 6)):
            assert (row.to_dict() if hasattr(row, "to_dict") else (row + 0 * weights).to_dict()) == weights.to_dict()
    return True


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_random_grammars(seed):
    holds_for(seed)


@pytest.mark.slow
def test_many_random_grammars():
    assert sum(map(holds_for, range(1000))) > 500


@pytest.mark.parametrize(
    ("text", "cause", "place"),
    [
        ("T = Z + SEQ(T, card >= 1)", "T has infinitely many objects of one size", (1, 1)),
        ("A = Z*SEQ(B)\nB = Z + C*SEQ(Z)\nC = B + Z", "B has infinitely many .* by way of C,", (2, 1)),
        ("unlabelled B = 1 + B*B", "B has infinitely many", (1, 12)),
        ("A = 1 + Z + MSET(A, card = 2)", "A has infinitely many", (1, 1)),
        ("unlabelled A = Z + DIH(A, odd card)", "A has infinitely many", (1, 12)),
        ("T = u*T + Z*SEQ(Z)", "T has infinitely many", (1, 1)),
        ("S = Z + SEQ(SEQ(Z))", "rule for S, the parts of this SEQ may have size 0, so there are infinitely", (1, 9)),
        ("W = SEQ(a + b)", "(?s)may have size 0.*a = Atom", (1, 5)),
        ("SET(SET(Z), card = 2)", "labels do not tell such parts apart", (1, 1)),
        ("PSET(1 + Z)", "needs an upper limit", (1, 1)),
        ("A = SEQ(Z)*B\nB = Z*B", "the class B has no object", (2, 1)),
        ("A = PSET(Z + Z^2, card = 3)", "the class A has no object", (1, 1)),
        ("A = Z*SEQ(Z)*((2^300)^300)^300", "limit of 10\\^100", (1, 1)),
    ],
)
def test_a_fault_is_named_with_its_place(text, cause, place):
    with pytest.raises(InputError, match=cause) as caught:
        gfkit.count(text, 3)
    assert (caught.value.location.line, caught.value.location.column) == place


@pytest.mark.parametrize(
    "text",
    ["T = Z + SEQ(T, card >= 1)", "A = 1 + Z + MSET(A, card = 2)", "A = Z + PSET(1 + A, card = 2)", "A = Z + u*A"],
)
def test_the_objects_of_an_ill_founded_grammar_never_end(text):
    with pytest.raises(InputError, match="infinitely many"):
        require_well_founded(grammar := parse_grammar(text))
    assert len(built(grammar, 3, 3000)) < 2


@pytest.mark.parametrize(
    "text",
    [
        "A = Z + PSET(1 + A, card = 3)",
        "A = B*B + Z; B = Z + C*A*Z; C = 1 + A",
        "A = 2 + Z^2*DIH(A, card = 4) + Z^2*MSET(A, card = 6), unlabelled",
        "A = Z + Z*PSET(Z, card = 2) + 0*A",
        "A = 1 + Z + PSET(A*Z + 1, card <= 5)",
    ],
)
def test_objects_of_size_0_are_no_fault_in_themselves(text):
    found = translated(grammar := parse_grammar(text))
    assert count_grammar(grammar, 3) == built(grammar, 4, 10**7)
    assert TypedFormula(found.formula, found.branch).expansion().terms(8) == count_grammar(grammar, 8)
