"""The exhaustive search, words, shifted sequences and the criteria for growth."""

from itertools import combinations, permutations, product
from math import comb, factorial

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gfkit
from gf.inversion.growth import growth_criteria
from gf.inversion.relatives import WORD_FORMULAS
from gf.inversion.rows import INTEGERS
from gf.objects.patterns import search as search_module
from gf.objects.patterns.search import search
from gf.problems.patterns import read_patterns, standard
from gf.progress import listening
from gfkit.cli import run
from tests.gf.objects.patterns.brute import BRUTE_FORCE, counts, is_occurrence, word_counts

PATTERNS = st.lists(st.text("0123", min_size=2, max_size=4), min_size=1, max_size=3)


@pytest.mark.parametrize("name", BRUTE_FORCE)
def test_the_search_agrees_with_brute_force(name):
    assert search(read_patterns(name), 10) == BRUTE_FORCE[name][:11]


@pytest.mark.parametrize("name", ["0102", "1032", "0110,2001", "01230", "10,000"])
def test_longer_patterns(name):
    assert search(read_patterns(name), 7) == counts(name.split(","), 7)


def test_degenerate_sets():
    assert search((), 20) == [factorial(n) for n in range(21)]
    assert search(("0",), 3) == [1, 0, 0, 0]
    assert search(("00",), 30) == search(("01",), 30) == [1] * 31
    assert search(("10",), 30) == [comb(2 * n, n) // (n + 1) for n in range(31)]


@pytest.mark.slow
def test_a_size_out_of_reach_is_refused_early_and_with_progress():
    reports = []
    with listening(lambda *report: reports.append(report)), pytest.raises(gfkit.LimitError, match="Ask for n = "):
        search(("1302",), 60)
    assert 5 < len(reports) < 100


def test_the_hard_limit(monkeypatch):
    monkeypatch.setattr(search_module, "MOST_STATES", 100)
    with pytest.raises(gfkit.LimitError, match="out of reach"):
        search(("1302",), 12)


@given(PATTERNS, st.integers(0, 5), st.booleans())
def test_words_agree_with_the_definition(patterns, letters, surjective):
    found = gfkit.count_words(patterns, 4, letters=letters, surjective=surjective)
    assert found == word_counts(patterns, 4, letters, surjective)


@pytest.mark.parametrize("patterns", WORD_FORMULAS, ids=",".join)
def test_the_formulas_for_words(patterns):
    for letters, size in ((0, 3), (1, 1), (3, 14), (7, 7), (7, 16)):
        table = WORD_FORMULAS[patterns](INTEGERS, letters, size)
        assert table == [search(patterns, size - k, values=k, growing=False) for k in range(letters + 1)]


@pytest.mark.parametrize("name", ["021", "101,120", "011,010", "000,102", "00,201"])
def test_formulas_serve_the_symmetric_sets(name):
    assert gfkit.count_words(name, 9, letters=8) == search(read_patterns(name), 9, values=8, growing=False)


def test_published_counts_of_words():
    kirkman = [comb(n - 1, 9) * comb(n + 10, 9) // 10 for n in range(1, 31)]
    assert gfkit.count_words("110,120", 30, letters=10, surjective=True) == [0, *kirkman]
    distinct = [comb(10**9, n) * comb(2 * n, n) // (n + 1) for n in range(13)]
    assert gfkit.count_words("00,120", 12, letters=10**9) == distinct
    assert gfkit.count_words("10", 500, letters=3)[500] == comb(502, 2)


@given(PATTERNS, st.integers(0, 3))
def test_shifted_sequences_agree_with_the_definition(patterns, shift):
    assert gfkit.count_shifted(patterns, 4, shift=shift) == counts(patterns, 4, shift)


@pytest.mark.parametrize(("name", "shift"), list(product(["010,102", "100,102"], [1, 2, 5])))
def test_the_recurrences_for_shifted_sequences(name, shift):
    for n in (0, 1, 2, 8):
        assert gfkit.count_shifted(name, n, shift=shift) == search(read_patterns(name), n, values=shift + 1)


@pytest.mark.parametrize(
    "call",
    [
        lambda: gfkit.count_words("120", 5, letters=-1),
        lambda: gfkit.count_words("120", 10**4, letters=10**3),
        lambda: gfkit.count_words("0123", 10**11, letters=3),
        lambda: gfkit.count_words("0123", 10**6, letters=10**6, surjective=True),
        lambda: gfkit.count_shifted("120", 5, shift=1.5),
        lambda: gfkit.count_shifted("120", 5, shift=10**12),
        lambda: gfkit.count_shifted("100,102", 5, shift=10**400),
    ],
)
def test_refusals(call):
    with pytest.raises(gfkit.InputError):
        call()


def test_the_command_line(capsys):
    assert run(["count", "--avoid", "010", "--words", "2", "--surjective", "-n", "3"]) == 0
    assert capsys.readouterr().out == "0 0\n1 0\n2 2\n3 5\n"
    assert run(["count", "--avoid", "10", "--shift", "1", "-n", "2", "--mod", "3"]) == 0
    assert capsys.readouterr().out == "0 1\n1 2\n2 2\n"
    for more in (["--surjective"], ["--words", "2", "--shift", "1"], ["--shift", "1", "--guess"], ["--shift", "-1"]):
        assert run(["count", "--avoid", "010", *more]) == 2
        assert capsys.readouterr().err.startswith("error: ")


def test_the_growth_of_the_classes_in_the_paper():
    for name in ("010", "000,010", "000,100", "100,110", "100,101", "010,110", "000,010,100,101,110"):
        assert growth_criteria(name).verdict == "super-exponential"
    for name in ("101,210", "000,201", "0123,000", "0"):
        assert growth_criteria(name).verdict == "at most exponential"
    for name in ("001", "011", "00", "010,0012"):
        assert growth_criteria(name).verdict == "undecided"


def test_the_second_criterion_against_the_construction_itself():
    built = [(0, 0, 1, 1, 2, 2, 3, 3, *end) for end in permutations(range(4, 7))]
    parts = {part for sequence in built for length in (2, 3, 4, 5) for part in combinations(sequence, length)}
    shapes = {standard(part): part for part in parts}
    assert all(is_occurrence(part, shape) for shape, part in shapes.items())
    for pattern in {standard(word) for length in (2, 3, 4, 5) for word in product(range(4), repeat=length)}:
        if len(set(pattern)) < len(pattern):
            assert growth_criteria(pattern).verdict == ("undecided" if pattern in shapes else "super-exponential")
