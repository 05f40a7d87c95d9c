"""Adjacent letters, Catalan words, Cayley permutations and words: each way of counting against the definition."""

import random
from dataclasses import replace
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gf.objects.patterns.construction import specifications
from gf.objects.patterns.search import search_class
from gf.objects.patterns.specification import Unsound
from gf.objects.patterns.symmetry import images
from gf.plain import classes as plain
from gf.plain.budget import Budget
from gf.problems.avoidance import Avoidance
from gf.readers.classes import read_class
from tests.draws.classes import parts
from tests.gf.objects.patterns.brute import ADJACENT, avoiders, members, occurrences
from tests.gf.objects.patterns.test_specifications import assert_counts, mutants, readings


def drawn(seed, least=0):
    patterns, family, letters = parts(random.Random(seed), least, (2, 3, 3, 3, 4))
    return patterns, Avoidance(patterns, family, letters=letters)


@settings(max_examples=50)
@given(st.integers(0, 10**6))
def test_the_search_and_the_plain_evaluator_agree_with_the_definition(seed):
    typed, avoidance = drawn(seed)
    levels = list(islice(plain.objects(avoidance, Budget(steps=10**8)), 6))
    everything = members(avoidance.family, 5, avoidance.letters)
    assert sorted(levels[5]) == [word for word in everything if not any(occurrences(word, p) for p in typed)]
    for image in images(avoidance):
        assert search_class(image, 5) == list(map(len, levels))


@pytest.mark.parametrize(
    "name",
    ["Av(1[23])", "Av(2[31])", "I([012])", "I([10]2,102)", "Asc([10]2)", "RGF(0[01])", "Words_3(0[12])", "Cay(00)"]
    + ["Cay(120)", "Cat(021)", "Cat([010])", "Cat(0[01])", "Cat()", "Cat(0)", "Words_0(01)"],
)
def test_specifications_agree_with_the_definition(name):
    avoidance = read_class(name)
    terms = search_class(avoidance, 8)
    assert terms[:6] == [len(avoiders(avoidance, n)) for n in range(6)]
    assert assert_counts(avoidance, terms, most=1)


@pytest.mark.slow
def test_specifications_of_random_classes_agree_with_the_search():
    classes = (drawn(seed, 1)[1] for seed in range(80))
    assert sum(assert_counts(each, search_class(each, 7), most=2) for each in classes) > 80


@pytest.mark.slow
def test_the_search_gives_the_known_terms():
    for name, case in ADJACENT.items():
        assert search_class(read_class(name), len(case["terms"]) - 1) == case["terms"], name


def test_the_inverse_is_no_symmetry_of_adjacent_letters():
    assert {str(image) for image in images(read_class("Av([231])"))} == {f"Av([{p}])" for p in (231, 132, 213, 312)}
    assert images(read_class("Cat(010)")) == [read_class("Cat(010)")]


@pytest.mark.parametrize("name", ["Av(1[23])", "I([012])", "Cay(001)", "Words_3(0[12])"])
def test_changed_labels_are_refused_unless_they_still_count_the_class(name):
    avoidance = read_class(name)
    specification, refused = next(specifications(avoidance)), 0
    changed = list(mutants(specification))
    for n, label in enumerate(specification.labels):
        states = [label._replace(words=label.words - {w} | {(*w[:3], w[3] ^ 1)}) for w in label.words]
        states += [label._replace(kinds=(kind, *label.kinds[1:])) for kind in ("g", "v", "gv") if label.kinds]
        before, after = specification.labels[:n], specification.labels[n + 1 :]
        changed += [replace(specification, labels=(*before, state, *after)) for state in states]
    for mutant in changed:
        try:
            mutant.check(avoidance)
        except Unsound:
            refused += 1
        else:
            assert readings(mutant, 7)[0] == search_class(avoidance, 7)
    assert refused >= 5


def test_orders_of_slots_must_close_and_fit():
    avoidance = read_class("Cat(021)")
    filling = next(specifications(avoidance))
    first, second, *rest = filling.orders
    for orders in [
        (),
        filling.orders[:-1],
        (*filling.orders, (0,)),
        (first, second[:1], *rest),
        (first, (0, 0), *rest),
    ]:
        with pytest.raises(Unsound):
            replace(filling, orders=orders).check(avoidance)
    with pytest.raises(Unsound):
        filling.check(read_class("Cat(012)"))
    with pytest.raises(Unsound):
        replace(filling, grown=read_class("I(021)")).check(read_class("I(021)"))
