"""Classes as text."""

from itertools import combinations, product
from operator import eq, ge, gt, le, lt, ne

import pytest

from gf.errors import InputError
from gf.objects.patterns.search import search
from gf.problems.avoidance import Avoidance
from gf.readers.classes import class_of, read_class

RELATIONS = {"<": lt, "<=": le, "=": eq, "!=": ne, ">=": ge, ">": gt, "-": lambda a, b: True}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Av(2341, 1342)", "Av(1342,2341)"),
        (r"$\mathrm{Av}_n(132)$", "Av(132)"),
        ("S_n(021).", "Av(132)"),
        ("I(312, 213)  # a comment\n", "I(102,201)"),
        (r"\mathcal{I}_{n}(>, \leq, \neq)", "I(100,102,201)"),
        ("(>,≤,≠)", "I(100,102,201)"),
        ("Av(>,-,>)", "Av(312,321)"),
        ("Asc(101)", "Asc(101)"),
        ("RGF(1212)", "RGF(0101)"),
        ("Av()", "Av()"),
        ("Av(1-32)", "Av(1[32])"),
        ("Av(1–23, 3-2-1)", "Av(1[23],321)"),
        (r"Av(2\underline{41}3, 3\underline{14}2)", "Av(2[41]3,3[14]2)"),
        (r"Av(\underline{12}\,\underline{43})", "Av([12][43])"),
        ("Av(1[23], 123, [123])", "Av(123)"),
        ("I([012], 0[12])", "I(0[12])"),
        ("I([>,>])", "I([210])"),
        ("Av(1[23] 321)", "Av(1[23],321)"),
        ("Av(2 [41] 3)", "Av(2[41]3)"),
        ("Cat(132)", "Cat(021)"),
        ("Cay(231)", "Cay(120)"),
        ("Words_{3}(1-11)", "Words_3(0[00])"),
    ],
)
def test_names(text, expected):
    assert str(read_class(text)) == expected
    assert read_class(expected) == read_class(text)


@pytest.mark.parametrize(
    "text", ["I(x)", "Cat(n)", "I(x) = 1 + x*I(x)^2", "A(132)", "S(132)", "(1,2,3)", "1, 2, 5", "Av(1) + 1"]
)
def test_other_texts_are_no_classes(text):
    assert read_class(text) is None


@pytest.mark.parametrize(
    "text",
    [
        "Av(1332)",
        "Av(1352)",
        "Av(1-32,321)",
        "Av(1[2)",
        "Av([1]2)",
        "Av(1-)",
        "Av(1[2-3])",
        "Av(abc)",
        "Av(1,3,2)",
        "I(>,<)",
        "I(>,<,=<)",
    ],
)
def test_bad_patterns_are_refused(text):
    with pytest.raises(InputError, match="pattern|triple"):
        read_class(text)


@pytest.mark.parametrize(
    "text", ["I([01] 23)", "I([01] [10])", "Cay([123] [456])", r"I(\underline{012} 210)", "I([102 201])"]
)
def test_a_space_that_may_lie_inside_a_pattern_is_refused(text):
    with pytest.raises(InputError, match="one pattern or several"):
        read_class(text)


def test_families_must_exist_and_agree():
    with pytest.raises(InputError, match="no family"):
        Avoidance(("01",), "perm")
    with pytest.raises(InputError, match="not a class of the family"):
        class_of("Av(132)", "ascent")


def test_triples_agree_with_their_definition():
    triples = [set(combinations(sequence, 3)) for sequence in product(*map(range, range(1, 6)))]
    for (r, first), (s, second), (t, third) in list(product(RELATIONS.items(), repeat=3))[::3]:
        count = sum(not any(first(a, b) and second(b, c) and third(a, c) for a, b, c in found) for found in triples)
        assert search(class_of(f"({r},{s},{t})", None).patterns, 5)[5] == count
