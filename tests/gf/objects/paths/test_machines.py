"""Machines and rules, against Python's `re` on every word, and against published numbers."""

import json
import random
from collections import Counter
from math import comb
from operator import add

import pytest

import gfkit
from gf.counting.rules import count_rule
from gf.objects.paths.translation import description_rule, left_out, translation
from gf.plain import paths as plain
from gf.plain.budget import Budget, first_terms
from gf.syntax.paths.parser import parse_description
from tests.cases import DATA
from tests.draws.paths import description

CASES = json.loads((DATA / "paths.json").read_text())
CATALAN = [comb(2 * n, n) // (n + 1) for n in range(10)]


def weighted_runs(machine, last):
    """For each size, how many accepted runs have each weight."""
    levels = [Counter() for _ in range(last + 1)]

    def go(size, height, weight, moves, runs):
        for move, ways in moves.items():
            if size + move.size <= last:
                total = tuple(map(add, weight, move.weight)) if weight else move.weight
                levels[size + move.size][move.to, height + move.change, total] += runs * ways

    go(0, 0, (), machine.roots, 1)
    for size, level in enumerate(levels):
        row = Counter()
        for (label, height, weight), runs in level.items():
            row[weight] += runs * ((label, machine.zones.of(height)) in machine.finals)
            go(size, height, weight, machine.at(label, height), runs)
        yield row


def plain_rows(paths, most):
    terms = first_terms(lambda budget: plain.terms(paths, budget), Budget(0, 10**6), most)
    return [Counter({tuple(map(int, powers)): int(c) for powers, c in term.terms()}) for term in terms]


@pytest.mark.parametrize("name", [name for name in CASES if "terms" in CASES[name]])
def test_the_terms_of_the_cases(name):
    assert gfkit.count(CASES[name]["text"], len(CASES[name]["terms"]) - 1) == CASES[name]["terms"]


@pytest.mark.parametrize("name", [name for name in CASES if "rows" in CASES[name]])
def test_the_rows_of_the_cases(name):
    paths, rows = parse_description(CASES[name]["text"]), CASES[name]["rows"]
    expected = [Counter({(k,): int(c) for k, c in enumerate(row)}) for row in rows]
    assert list(weighted_runs(translation(paths).machine, len(rows) - 1)) == expected
    assert plain_rows(paths, 7) == expected[:7]
    assert gfkit.count(CASES[name]["text"], len(rows) - 1) == [row.total() for row in expected]


def agrees_with_re(seed, steps):
    made = description(random.Random(seed), marks=1 + seed % 2)
    paths, rows = parse_description("; ".join(made.lines)), first_terms(made.rows, Budget(0, steps), 9)
    assert list(weighted_runs(translation(paths).machine, len(rows) - 1)) == rows, paths
    assert plain_rows(paths, len(rows)) == rows, paths
    first, *later = count_rule(description_rule(paths), len(rows) - 1)
    assert [first + left_out(paths).total(), *later] == [row.total() for row in rows], paths


def test_weights_and_rules_agree_with_re():
    for seed in range(40):
        agrees_with_re(seed, 400)


@pytest.mark.slow
def test_more_weights_and_rules_agree_with_re():
    for seed in range(1200):
        agrees_with_re(seed, 6000)


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("steps U = k for k >= -1; excursions", CATALAN),  # Łukasiewicz paths. The least step goes the other way.
        ("steps D = -k for k >= -1; excursions", CATALAN),
        ("steps U = 1, D = -1; meanders; size U", CATALAN[1:]),
        ("steps U = 1, D = -1; walks; heights <= 0; size D", CATALAN[1:]),
        ("steps U = 1, D = -1; bridges; size D", [comb(2 * n, n) for n in range(9)]),
        ("steps U = 2, D = -1; excursions; size U", [comb(3 * n, n) // (2 * n + 1) for n in range(9)]),
        (
            "steps U = 1, D = -1; meanders; start 3; end 0; size U",
            [4 * comb(2 * n + 4, n) // (2 * n + 4) for n in range(9)],
        ),
        ("steps U = 1, H = 0, D = -1; excursions; size H; avoid UU, DD, UD, DU", [1, 2, 4, 9, 21, 51, 127]),
        ("letters a, b; size a; avoid bb$, bba", [2 ** (n + 1) for n in range(9)]),
        ("Quadrant(N, E, S, W); excursions", [1, 0, 2, 0, 10, 0, 70]),
        ("Quadrant((1, 0), (-1, 0)); start (1, 5); end (0, *)", [0, 1, 0, 2, 0, 5, 0]),
        ("letters a; avoid a; match a", [0, 0, 0]),
    ],
)
def test_known_sequences(text, terms):
    assert gfkit.count(text, len(terms) - 1) == terms
    assert gfkit.count(str(gfkit.rule(text)), len(terms) - 1) == terms
    assert len(set(gfkit.count(text, list=2))) == terms[2]


@pytest.mark.parametrize(
    ("text", "cause", "at"),
    [
        ("steps U = 1, D = -1; walks; size U", "paths of size 0: D can be repeated", "D"),
        ("steps U = 1, D = -1; meanders; size D", "paths of size 0: U can be repeated", "U"),
        ("steps U = 1, H = 0, D = -1; excursions; size H; contain H", "size 1: U and D can be repeated", "U"),
        ("steps U = 1, H = 0, D = -1; excursions; size U; avoid H at height < 3", "size 3: H can be repeated", "H"),
        ("steps U = 1, D = -1; excursions; heights 0..1; size 0*U", "size 0: U and D can be repeated", "U"),
        ("steps D = -1, U = k for k >= 1; meanders", "size 1: nothing bounds the length of U", "U"),
        ("steps U = k for k >= 1, D = -k for k >= 1; bridges", "size 2: nothing bounds the length of U and D", "U"),
        ("letters a, b; size a", "words of size 0: b can be repeated", "b"),
    ],
)
def test_infinitely_many_of_one_size(text, cause, at):
    with pytest.raises(gfkit.InputError, match="there are infinitely many") as error:
        gfkit.count(text, 3)
    assert cause in error.value.cause and text[error.value.location.column - 1] == at


@pytest.mark.parametrize(
    ("text", "limit", "at"),
    [
        ("letters a, b; avoid bbb, a.{40}b", "5,000 states", "a.{"),
        pytest.param("letters a, b; avoid ((a{1000}){1000}){1000}", "2,000,000 steps", "((", marks=pytest.mark.slow),
        pytest.param("Motzkin(U.{5}D); heights 0..1000", "100,000 moves", "U.", marks=pytest.mark.slow),
        ("steps U = 1, V = 1, D = -1; excursions; size U; avoid VV, VD", "cannot count", "V = 1"),
    ],
)
def test_limits(text, limit, at):
    with pytest.raises(gfkit.LimitError, match=limit) as error:
        gfkit.count(text, 3)
    assert text[error.value.location.column - 1 :].startswith(at)


def test_states_with_one_future_are_merged():
    assert len(description_rule(parse_description("letters a, b; avoid aab, bab, ^ab")).productions) == 2
