"""Every built-in class against brute force, the b-files and the search, and the stored polynomials against `solve`."""

import json
import pickle
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gfkit
from gf.counting.rules import count_rule
from gf.expansion.terms import count_equations
from gf.inversion.catalogue import BY_PATTERNS, ENTRIES, FURTHER_PAIRS, PROBLEMS, SINGLE_PATTERNS
from gf.inversion.classes import affordable_class_terms, count_class, stored_series
from gf.objects.patterns.construction import simplest
from gf.objects.patterns.search import search
from gf.problems.avoidance import Avoidance
from gfkit import avoiding
from gfkit.cli import run
from tests.cases import DATA, ROOT
from tests.gf.objects.patterns.brute import B_FILES, BRUTE_FORCE, counts


def first_name(entry):
    return entry.names.split()[0]


@pytest.mark.parametrize("name", BRUTE_FORCE)
def test_all_patterns_and_pairs_agree_with_brute_force(name):
    assert gfkit.count(avoiding(name), 12) == BRUTE_FORCE[name]


def test_only_a_finite_class_is_left_to_the_search():
    assert len(BRUTE_FORCE) == 13 + 78
    assert [name for name in BRUTE_FORCE if avoiding(name).patterns not in BY_PATTERNS] == ["000,012"]


@pytest.mark.parametrize("name", B_FILES)
def test_the_classes_of_the_paper_agree_with_their_b_files(name):
    for direct in (False, True):
        assert gfkit.count(avoiding(name), 36, direct=direct) == B_FILES[name][:37]


@pytest.mark.slow
@pytest.mark.parametrize("name", B_FILES)
def test_the_whole_b_files(name):
    for direct in (False, True):
        assert gfkit.count(avoiding(name), 120, direct=direct) == B_FILES[name][:121]


@pytest.mark.parametrize("entry", ENTRIES, ids=first_name)
def test_the_smallest_sizes(entry):
    for n in range(4):
        assert (
            count_class(avoiding(first_name(entry)).patterns, n, direct=True) == BRUTE_FORCE[first_name(entry)][: n + 1]
        )


@pytest.mark.parametrize("entry", [e for e in ENTRIES if e.file(".rule", ".eq") or not e.recurrence], ids=first_name)
def test_rules_and_equations_count_their_classes(entry):
    problem = avoiding(first_name(entry)).problem
    terms = count_rule(problem, 12) if isinstance(problem, gfkit.Rule) else count_equations(problem, 12)
    assert terms == BRUTE_FORCE[first_name(entry)]


@pytest.mark.slow
@pytest.mark.parametrize("entry", SINGLE_PATTERNS + FURTHER_PAIRS, ids=first_name)
def test_each_equivalent_set_agrees_with_the_search(entry):
    for patterns in entry.pattern_sets:
        assert count_class(avoiding(patterns).patterns, 16) == search(patterns, 16)


STORED = [entry for entry in ENTRIES if entry.file(".json") and not entry.like]


@pytest.mark.parametrize(
    "entry", [pytest.param(e, marks=[pytest.mark.slow] * (e.names == "100,102")) for e in STORED], ids=first_name
)
def test_stored_polynomials_are_what_solve_proves(entry):
    solution = gfkit.solve(avoiding(first_name(entry)).problem)
    assert solution.status == "proved"
    assert solution.algebraic.polynomial == stored_series(entry).polynomial
    assert solution.algebraic.terms(60) == stored_series(entry).terms(60)


def test_every_shipped_file_belongs_to_a_class():
    used = {entry.file(suffix) for entry in ENTRIES for suffix in (".rule", ".eq", ".json")}
    assert set(PROBLEMS.iterdir()) == used - {None}


def test_a_rule_is_stored_only_where_it_is_needed():
    for entry in SINGLE_PATTERNS + FURTHER_PAIRS:
        if entry.file(".rule") and not entry.like:
            sets = [patterns for other in ENTRIES if other.stem == entry.stem for patterns in other.pattern_sets]
            assert not all(simplest(Avoidance(patterns), rule=True) for patterns in sets)


@pytest.mark.slow
def test_a_checkpoint_that_version_1_made_with_a_stored_rule_resumes(tmp_path):
    directory = shutil.copytree(DATA / "checkpoints/version-1-stored-rule", tmp_path / "sample")
    assert gfkit.count(avoiding("100"), 30, checkpoint=directory) == gfkit.count(avoiding("100"), 30)
    with pytest.raises(gfkit.InputError, match="another problem"):
        gfkit.count(avoiding("201"), 30, checkpoint=directory)


def test_patterns_are_read_as_people_write_them():
    forms = [("201", "102"), ("102,201",), ("{312, 213}",), (["102", "201"],), (102, 201), ((1, 0, 2), [9, 0, 4])]
    assert {avoiding(*form) for form in forms} == {gfkit.InversionClass(("201", "102"))}
    assert avoiding("132").patterns == ("021",)
    assert avoiding("0120", "120", "120", "1230").patterns == ("120",)
    assert avoiding("01", "012", "110").patterns == ("01", "110")
    assert avoiding("120").problem is None
    assert avoiding("000,210").oeis == avoiding("000,201").oeis == "A374543"


@pytest.mark.parametrize("bad", ["", "abc", "1--", "1 0 2", "١٢٣", "0" * 13, -1, 1.5, None, True, b"01", [[[["0"]]]]])
def test_bad_patterns(bad):
    with pytest.raises(gfkit.InputError, match="pattern"):
        avoiding(bad)


def test_classes_print_and_pickle():
    inversion_class = avoiding("201", "102")
    assert (str(inversion_class), repr(inversion_class)) == ("I(102,201)", "avoiding('102', '201')")
    assert pickle.loads(pickle.dumps(inversion_class)) == inversion_class


@given(st.lists(st.text("0123", min_size=1, max_size=5), max_size=3))
def test_any_set_of_patterns_agrees_with_the_definition(patterns):
    assert count_class(avoiding(*patterns).patterns, 6) == counts(patterns, 6)


def test_a_modulus():
    for name in ("010,110", "102,201", "000"):
        assert gfkit.count(avoiding(name), 12, mod=1000) == [term % 1000 for term in BRUTE_FORCE[name]]


def test_small_requests_wait_for_no_compiler():
    code = (
        "import sys, gfkit\n"
        "for name in ('010', '120', '000,100', '100,101', '000,120', '010,110', '100,102', '0012'):\n"
        "    gfkit.count(gfkit.avoiding(name), 12 if name == '0012' else 40)\n"
        "print(sorted({'numba', 'numpy', 'sympy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT).stdout == "[]\n"


@pytest.mark.parametrize("name", ["010,110", "100,110", "102,201", "000,012"])
def test_absurd_sizes_are_refused(name):
    with pytest.raises(gfkit.LimitError):
        gfkit.count(avoiding(name), 10**11)


def test_the_search_says_that_it_uses_no_executor():
    with ThreadPoolExecutor(1) as pool, pytest.warns(UserWarning, match="not counted modulo primes"):
        assert gfkit.count(avoiding("0120"), 4, executor=pool) == [1, 1, 2, 6, 23]


@pytest.mark.parametrize("name", ["010,120", "201", "102,201", "0123"])
def test_affordable_terms_are_a_prefix(name):
    terms = affordable_class_terms(avoiding(name).patterns, 200, 0.05)
    assert 6 <= len(terms) <= 201
    assert terms[:7] == counts(name.split(","), len(terms[:7]) - 1)


def test_the_list_of_classes(capsys):
    assert run(["classes", "--json"]) == 0
    rows = {name: row for row in json.loads(capsys.readouterr().out)["classes"] for name in row["patterns"]}
    assert set(rows) == set(BRUTE_FORCE) - {"000,012"}
    assert rows["000,102"]["nature"] == "algebraic, degree 4"
    assert (rows["010"]["oeis"], rows["010"]["nature"]) == ("A263779", "divergent, so not algebraic")
    assert run(["classes"]) == 0
    assert "010,201 or 010,210" in capsys.readouterr().out
    assert pickle.loads(pickle.dumps(gfkit.classes())) == gfkit.classes()
    assert gfkit.classes().as_json()["caveat"] in str(gfkit.classes())
