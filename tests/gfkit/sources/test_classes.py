"""Classes with adjacent letters, and of Catalan words, Cayley permutations and words, through the commands."""

import json
from math import comb

import pytest
import sympy

import gfkit
from gfkit.cli import run
from gfkit.sources.dispatch import as_source
from tests.cases import DATA
from tests.gf.objects.patterns.brute import ADJACENT, avoiders

WORDS = [len(avoiders(gfkit.avoiding("120", words=3), n)) for n in range(6)]


def sample(name):
    return json.loads((DATA / "certificates" / f"version-3-{name}.json").read_text())


def assert_is_accepted(certificate):
    assert certificate["problem"]["kind"] == "avoidance" and certificate["version"] == 3
    assert gfkit.check(json.dumps(certificate)).status == "proved"


@pytest.mark.slow
@pytest.mark.parametrize("name", ADJACENT)
def test_known_classes(name):
    case = ADJACENT[name]
    last = len(case["terms"]) - 1
    assert gfkit.count(name, last) == case["terms"]
    if case["found"] == "rule":
        assert gfkit.count(str(gfkit.rule(name)), last) == case["terms"]
    if case["found"] == "proved":
        solution = gfkit.solve(name, fallback=False)
        assert solution.terms(last) == case["terms"]
        assert case["minpoly"] is None or sympy.cancel(solution.minpoly / sympy.sympify(case["minpoly"])).is_number
        assert gfkit.check(json.dumps(solution.certificate)).status == "proved"


@pytest.mark.parametrize(
    ("name", "term"),
    [
        ("Av(2-31)", lambda n: comb(2 * n, n) // (n + 1)),
        ("Cat()", lambda n: comb(2 * n, n) // (n + 1)),
        ("Cay(10)", lambda n: 2 ** (n - 1)),
        ("Words_4(10)", lambda n: comb(n + 3, 3)),
        ("Words_5([00])", lambda n: 5 * 4 ** (n - 1)),
    ],
)
def test_proofs_start_from_the_patterns(name, term):
    solution = gfkit.solve(name, fallback=False)
    assert solution.terms(40)[1:] == list(map(term, range(1, 41))) == gfkit.count(name, 40)[1:]
    assert_is_accepted(solution.certificate)


def test_every_function_takes_words():
    assert gfkit.count("I(120)", 5, words=3) == WORDS == gfkit.solve("I(120)", words=3).terms(5)
    assert gfkit.count("I(120)", list=2, words=2) == ["00", "01", "10", "11"]
    for made in (gfkit.rule, gfkit.equations, gfkit.recurrence, gfkit.guess):
        assert gfkit.count(made("I(120)", words=3), 5) == WORDS
    assert list(gfkit.tree("I(120)", 2, words=3).counts) == WORDS[:3]
    assert gfkit.verify("I(120)", equals="(1 - 3*x + 3*x^2)/(1 - 2*x)^3", words=3).status == "proved"
    assert gfkit.asymptotics("I(120)", words=3).exponent == 2


@pytest.mark.parametrize("command", ["count", "rule", "equations", "solve", "recurrence", "guess", "tree"])
def test_every_command_says_that_it_counted_words(command, capsys):
    assert run([command, "--avoid", "231", "--words", "3", "--json"]) == 0
    output, errors = capsys.readouterr()
    assert json.loads(output)["class"] == "Words_3(120)" and "inversion" not in errors


@pytest.mark.parametrize(
    ("source", "words", "cause"),
    [("1/(1-x)", 3, "only to a class"), ("Av(132)", 3, "not counted"), ("Words_4(01)", 3, "not counted")]
    + [("I(01)", -1, "letters"), ("I(01)", 2.5, "letters")],
)
def test_words_need_patterns_and_a_number(source, words, cause):
    with pytest.raises(gfkit.InputError, match=cause):
        gfkit.solve(source, words=words)


def test_results_say_what_was_counted():
    assert str(gfkit.solve("Cat([010])")).endswith(
        "Cat([010]), the Catalan words that avoid [010] (letters in brackets are adjacent)"
    )
    assert gfkit.count("Cay([12])", list=3) == ["111", "211", "221", "321"]
    assert gfkit.count("Cat(0[01])", list=3) == ["000", "010", "011", "012"]


@pytest.mark.parametrize("name", ["I(1[20])", "I([120])", "I([01]0,102)", "Words_3(120)", "Cat(120)", "Cay(120)"])
def test_the_classical_theory_keeps_to_its_classes(name):
    source = as_source(name)
    assert source.stored() is None and source.growth_program() is None
    assert gfkit.count(name, 5)[5] == len(avoiders(source.avoiders, 5))


def test_the_theorem_of_marcus_and_tardos_is_not_used_for_adjacent_letters():
    assert as_source("I([012])").criterion().verdict == "undecided"
    assert as_source("I([012],210)").criterion().verdict == "at most exponential"


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("labels-adjacent", {"patterns": ["[23]1"]}),
        ("labels-adjacent", {"patterns": ["2[31]"], "family": "cayley"}),
        ("labels-cayley", {"family": "permutation"}),
        ("labels-catalan", {"patterns": ["010"]}),
        ("labels-catalan", {"family": "partition"}),
        ("words", {"letters": 4}),
        ("words", {"patterns": ["[012]"]}),
        ("words", {"family": "inversion", "letters": None}),
    ],
)
@pytest.mark.parametrize("in_link", [False, True])
def test_a_certificate_proves_no_other_class(name, change, in_link, monkeypatch):
    monkeypatch.setattr("gf.plain.classes.terms", lambda *arguments: iter(()))
    monkeypatch.setattr("kernel.proof.statements.avoidance.affordable_search", lambda *arguments: [])
    certificate = sample(name)
    certificate["problem"] |= change
    certificate["links"][0] |= change if in_link and name != "words" else {}
    try:
        assert gfkit.check(certificate).status != "proved"
    except gfkit.InputError as error:
        assert "label" in str(error) or "orders" in str(error)


@pytest.mark.parametrize("change", [lambda q: q[1:], lambda q: ["1"], lambda q: [], lambda q: ["7", *q[1:]]])
def test_a_false_relation_between_states_is_rejected(change):
    certificate = sample("words")
    link = certificate["links"][0]
    link["relation"] = change(link["relation"])
    assert "relation" in gfkit.check(certificate).reason
