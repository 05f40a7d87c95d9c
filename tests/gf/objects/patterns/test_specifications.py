"""The specifications that are found count their classes, in four families, and the check refuses any other."""

import random
from dataclasses import replace
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gf.counting.rules import count_rule
from gf.expansion.terms import count_equations
from gf.objects.patterns.construction import simplest, specifications
from gf.objects.patterns.families import FAMILIES
from gf.objects.patterns.search import search
from gf.objects.patterns.specification import Instance, Unsound
from gf.objects.patterns.translation import equations_of, rule_of
from gf.problems.avoidance import Avoidance
from gf.readers.classes import class_of, read_class
from gf.syntax.equations.parser import parse_equations
from gf.syntax.printing.text import equations_text, rule_text
from gf.syntax.rules.parser import parse_rule
from tests.gf.objects.patterns.brute import BRUTE_FORCE, CASES, family_counts

WORDS = st.lists(st.text("0123", min_size=1, max_size=4), max_size=3)
PERMUTATIONS = st.lists(st.sampled_from(["12", "123", "1234"]).flatmap(st.permutations).map("".join), max_size=4)
CLASSES = st.one_of(
    st.builds(Avoidance, WORDS, st.sampled_from(["inversion", "ascent", "partition"])),
    st.builds(Avoidance, PERMUTATIONS, st.just("permutation")),
)


def readings(specification, n):
    """The terms by each way of reading a specification, through the text that is printed for it."""
    found = []
    if specification.is_rule:
        found.append(count_rule(parse_rule(rule_text(rule_of(specification))), n))
    if specification.parameters <= 1:
        found.append(count_equations(parse_equations(equations_text(equations_of(specification))), n))
    assert found
    return found


def assert_counts(avoidance, expected, most=None):
    """How many specifications were found. Each must pass its check and give these terms."""
    found = list(islice(specifications(avoidance), most))
    for specification in found:
        specification.check(avoidance)
        assert all(terms == expected for terms in readings(specification, len(expected) - 1)), avoidance
    return len(found)


@settings(max_examples=40)
@given(CLASSES)
def test_the_search_agrees_with_the_definition(avoidance):
    found = search(avoidance.patterns, 6, family=FAMILIES[avoidance.family])
    assert found == family_counts(avoidance.family, avoidance.patterns, 6)


@settings(max_examples=15)
@given(CLASSES)
def test_specifications_agree_with_the_definition(avoidance):
    assert_counts(avoidance, family_counts(avoidance.family, avoidance.patterns, 6), most=2)


@pytest.mark.slow
@pytest.mark.parametrize("family", ["inversion", "permutation", "ascent", "partition"])
def test_every_specification_of_random_sets_agrees_with_the_search(family):
    draw, found = random.Random(family), 0
    for _ in range(6 if family == "permutation" else 40):
        lengths = [3 + (family == "permutation"), *draw.choices([3, 4, 4], k=draw.randint(1, 3))]
        words = [draw.sample("12345"[:k], k) if family == "permutation" else draw.choices("0123", k=k) for k in lengths]
        avoidance = Avoidance(tuple(map("".join, words)), family)
        found += assert_counts(avoidance, search(avoidance.patterns, 9, family=FAMILIES[family]), most=6)
    assert found > 15


@pytest.mark.slow
def test_each_case_with_a_known_rule_gets_a_specification():
    for case in CASES.values():
        if case["probe"] != "none":
            assert assert_counts(class_of(case["patterns"], case["family"]), case["terms"][:10], most=1), case


@pytest.mark.parametrize("name", ["000", "102", "000,102", "010,102", "100,102", "012,101", "201,210"])
def test_totals_and_stacks(name):
    assert assert_counts(class_of(name, None), BRUTE_FORCE[name])


@pytest.mark.parametrize("name", ["1342", "2413,3142", "1324,1342", "123,4231"])
def test_bars_and_stacks_for_permutations(name):
    assert assert_counts(class_of(name, "permutation"), CASES[f"permutation {name}"]["terms"], most=1)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Av(123)", "axiom (0)\n(k) -> (k+1)\n(k) -> (i) for i in 1..k"),
        ("I(021)", "axiom (0)\n(k) -> (k+1)\n(k) -> (i) for i in 2..k+1"),
        ("I(000)", "axiom (0, 1)\n(h, k) -> (h-1, k+1)^h (h+1, k)^k"),
        ("RGF()", "axiom (0)\n(k) -> (k)^k (k+1)"),
    ],
)
def test_rules_look_as_they_do_in_papers(name, text):
    assert rule_text(rule_of(simplest(read_class(name)))).strip() == text


def mutants(specification):
    """The specification with a word less, with another fixed size or mark, or with another child."""
    for n, label in enumerate(specification.labels):
        states = [label._replace(words=label.words - {word}) for word in label.words]
        states += [
            label._replace(sizes=(*label.sizes[:run], size + 1, *label.sizes[run + 1 :]))
            for run, size in enumerate(label.sizes)
            if size is not None
        ]
        states.append(label._replace(mark=0 if label.mark is None else None))
        states += [label._replace(late=frozenset())] * bool(label.late)
        for state in states:
            yield replace(specification, labels=(*specification.labels[:n], state, *specification.labels[n + 1 :]))
        row = specification.children[n]
        rows = [row[:-1]] * bool(row)
        for i, child in enumerate(row):
            if isinstance(child, Instance):
                others = [child._replace(label=other) for other in range(len(specification.labels) + 1)]
            else:
                others = [child._replace(inner=child.inner[1:]), child._replace(products=child.products[1:])]
            rows += [(*row[:i], other, *row[i + 1 :]) for other in others if other != child]
        for changed in rows:
            yield replace(
                specification, children=(*specification.children[:n], changed, *specification.children[n + 1 :])
            )


@pytest.mark.parametrize("name", ["I(021,0012)", "I(000)", "I(010,102)", "Av(1342)", "Asc(101,210)", "RGF(0011,0121)"])
def test_a_changed_specification_is_refused_unless_it_still_counts_the_class(name):
    avoidance = read_class(name)
    specification, refused = next(specifications(avoidance)), 0
    expected = search(avoidance.patterns, 8, family=FAMILIES[avoidance.family])
    for mutant in mutants(specification):
        try:
            mutant.check(avoidance)
        except Unsound:
            refused += 1
        else:
            assert readings(mutant, 8)[0] == expected
    assert refused >= 5


def test_runs_change_places_only_where_the_order_does_not_matter():
    specification = simplest(read_class("I(000)"))
    for name in ("I(000,0123)", "I(000,3210)"):
        with pytest.raises(Unsound):
            replace(specification, grown=read_class(name)).check(read_class(name))


@pytest.mark.slow
def test_long_and_many_patterns_end_the_search():
    assert simplest(Avoidance(("0123456789",))) is None
    draw = random.Random(1)
    assert simplest(Avoidance(tuple("".join(draw.sample("12345678", 8)) for _ in range(30)), "permutation")) is None
