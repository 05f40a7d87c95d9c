"""A statistic of a class as a mark: the tables, the rules and the proofs against the definitions."""

import json
import random
from collections import Counter
from itertools import islice
from math import comb

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import gfkit
from gf.errors import Fault
from gf.objects.patterns.construction import specifications
from gf.objects.patterns.search import search_rows
from gf.objects.patterns.translation import equations_of, has_equations, rule_of
from gf.plain.budget import Budget
from gf.problems.avoidance import FROM_ONE, STATISTICS, Avoidance
from gf.syntax.printing.text import equations_text
from gfkit.cli import run
from gfkit.sources.dispatch import as_source, varied
from tests.cases import DATA
from tests.draws.classes import parts, pattern
from tests.gf.objects.patterns.brute import avoiders, occurrences

CASES = json.loads((DATA / "statistics.json").read_text())
DEFINITIONS = {
    "ascents": lambda w: sum(w[i] < w[i + 1] for i in range(len(w) - 1)),
    "descents": lambda w: sum(w[i] > w[i + 1] for i in range(len(w) - 1)),
    "levels": lambda w: sum(w[i] == w[i + 1] for i in range(len(w) - 1)),
    "peaks": lambda w: sum(w[i] > max(w[i - 1], w[i + 1]) for i in range(1, len(w) - 1)),
    "valleys": lambda w: sum(w[i] < min(w[i - 1], w[i + 1]) for i in range(1, len(w) - 1)),
    "inversions": lambda w: occurrences(w, "21"),
    "records": lambda w: len({max(w[: i + 1]) for i in range(len(w))}),
    "zeros": lambda w: sum(not entry for entry in w),
    "distinct": lambda w: sum(w[i] not in w[:i] for i in range(len(w))),
    "last": lambda w: sum(w[-1:]),
}


def table(rows):
    return [[int(row.to_dict().get((k,), 0)) for k in range(row.degrees()[0] + 1)] for row in rows]


def marked(name, statistic):
    return as_source(varied(name, statistic=statistic))


def drawn(seed, least):
    choose = random.Random(seed)
    patterns, family, letters = parts(choose, least, (2, 3, 3, 3, 4))
    lacking = {"zeros"} if family in FROM_ONE else set()
    names = sorted(set(STATISTICS) - lacking - ({"levels"} if family == "permutation" else set()))
    statistic = choose.choice([*names, *(pattern(choose, family, 0.8, (1, 2, 3)) for _ in range(3))])
    return Avoidance(patterns, family, letters=letters), statistic


@settings(max_examples=50)
@given(st.integers(0, 10**6))
def test_the_search_and_the_plain_evaluator_agree_with_the_definitions(seed):
    avoidance, statistic = drawn(seed, 0)
    source, value = marked(avoidance, statistic), DEFINITIONS.get(statistic, lambda word: occurrences(word, statistic))
    expected = Counter((value(word),) for word in avoiders(avoidance, 5))
    assert source.rows(5)[5].to_dict() == expected
    assert next(islice(source.plain_terms(Budget(steps=10**8)), 5, None)).to_dict() == expected


def assert_rows(avoidance, n, most):
    """How many specifications were found. The rule and the equations of each must give the rows of the search."""
    expected = [list(map(int, row.coeffs())) for row in search_rows(avoidance, n)]
    found = list(islice(specifications(avoidance), most))
    for specification in found:
        specification.check(avoidance)
        problems = [rule_of(specification)] if specification.is_rule else []
        problems += [equations_text(equations_of(specification))] if has_equations(specification) else []
        assert problems and all(table(as_source(each).rows(n)) == expected for each in problems), repr(avoidance)
    return len(found)


@pytest.mark.parametrize(
    ("name", "statistic"),
    [("Av(132)", "records"), ("Av(123)", "valleys"), ("I(021)", "zeros"), ("RGF()", "distinct"), ("Cay(10)", "levels")]
    + [("Words_3(0[12])", "[10]"), ("Cat()", "descents"), ("Cat(021)", "descents"), ("Asc(010)", "[001]")],
)
def test_rules_and_equations_carry_the_mark(name, statistic):
    assert assert_rows(marked(name, statistic).avoiders, 7, 2)


@pytest.mark.slow
def test_random_rules_and_equations_carry_the_mark():
    assert sum(assert_rows(marked(*drawn(seed, 1)).avoiders, 7, 2) for seed in range(100)) > 60


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES.values(), ids=list(CASES))
def test_known_tables(case):
    assert table(marked(case["text"], case["statistic"]).rows(len(case["rows"]) - 1)) == case["rows"]
    if case["proved"]:
        solution = gfkit.solve(case["text"], statistic=case["statistic"])
        assert solution.status == "proved" == gfkit.check(json.dumps(solution.certificate)).status
        assert sympy.rem(solution.minpoly.subs("y", 2), sympy.sympify(case["minpoly_at_2"]), sympy.Symbol("F")) == 0


def test_descents_give_the_narayana_numbers():
    source, narayana = marked("Av(132)", "descents"), [comb(30, k) * comb(30, k + 1) // 30 for k in range(30)]
    assert table(source.rows(30))[30] == narayana
    assert gfkit.count(source.at([2]), 30)[30] == sum(count * 2**k for k, count in enumerate(narayana))
    assert gfkit.count(source, 30)[30] == sum(narayana) == source.proof_of_sums().series.terms(30)[30]
    for made in (gfkit.rule, gfkit.equations):
        assert table(as_source(str(made("Av(132)", statistic="[21]"))).rows(30))[30] == narayana


def test_printed_rules_read_back():
    rule = gfkit.rule("Cat(021)", statistic="descents")
    assert "end()" in str(rule.rule) and as_source(str(rule)).rows(8) == marked("Cat(021)", "descents").rows(8)
    assert gfkit.count(str(gfkit.rule("Av(21)", statistic="peaks")), 5) == [1] * 6


def test_a_table_needs_no_rule():
    assert table(marked("Av()", "inversions").rows(4))[4] == [1, 3, 5, 6, 5, 3, 1]
    assert table(marked("Av(132)", "21").rows(9))[9][:8] == [1, 1, 2, 3, 5, 7, 11, 15]  # Partitions.
    assert table(marked("Cat()", "last").rows(10))[10] == [(k + 1) * comb(18 - k, 9) // 10 for k in range(10)]
    assert "with this statistic" in gfkit.solve("Cat()", statistic="last").reason


@pytest.mark.parametrize("command", ["rule", "equations", "solve"])
def test_commands_say_what_is_marked(command, capsys):
    assert run([command, "--avoid", "120", "--words", "2", "--statistic", "Levels"]) == 0
    assert "t marks the pairs of equal neighbours" in capsys.readouterr().out
    assert run([command, "Av(132)", "--statistic", "[21]", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["statistic"] == "descents"


@pytest.mark.parametrize(
    ("statistic", "series", "shown"),
    [(None, "A(x,y)", "F(x,y)"), ("descents", None, "F(x,t)"), ("descents", "B(x,1,t)", "F(x,t)")],
)
def test_the_letters_are_those_of_the_equations(statistic, series, shown):
    assert f"\n{shown} = " in str(gfkit.solve("Av(123)", statistic=statistic, series=series))


@pytest.mark.parametrize(
    ("name", "statistic", "cause"),
    [
        ("Av(132)", "zeros", "permutations do not have the statistic zeros"),
        ("Cay(10)", "zeros", "start from 1"),
        ("Av(132)", "levels", "no two entries are equal"),
        ("Av(132)", "[11]", "not a pattern of permutations"),
        ("I(021)", "cycles", "no statistic 'cycles'"),
        ("I(021)", "", "no statistic"),
        ("I(021)", 21, "no statistic"),
        ("1/(1-x)", "peaks", "only to a class"),
    ],
)
def test_a_statistic_that_is_not_there(name, statistic, cause):
    with pytest.raises(gfkit.InputError, match=cause):
        gfkit.solve(name, statistic=statistic)


@pytest.mark.parametrize("statistic", ["ascents", "peaks", "records", "last", "inversions", None])
@pytest.mark.parametrize("in_link", [False, True])
def test_a_certificate_proves_no_other_statistic(statistic, in_link, monkeypatch):
    monkeypatch.setattr("gf.plain.classes.terms", lambda *arguments: iter(()))
    certificate = json.loads((DATA / "certificates/version-3-labels-statistic.json").read_text())
    for part in (certificate["problem"], *certificate["links"][:in_link]):
        part["statistic"] = statistic
    assert gfkit.check(certificate).status != "proved"


def test_a_misread_statistic_is_a_fault(monkeypatch):
    monkeypatch.setitem(STATISTICS, "valleys", STATISTICS["descents"])
    with pytest.raises(Fault, match="differs from a plain count"):
        gfkit.solve("RGF(012)", statistic="valleys")
