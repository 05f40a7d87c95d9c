"""The series of blocks and of steps, against words that are listed or searched for."""

from collections import Counter
from itertools import combinations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gf.algebra.polynomial import ring
from gf.errors import Fault, OutOfReach
from gf.inversion import rates
from gf.inversion.blocks import block_counts, block_system, is_block
from gf.inversion.rates import growth_program, with_120
from gf.objects.patterns.search import search
from gf.problems.patterns import read_patterns, standard

BLOCKS = {
    length: sorted(filter(is_block, {standard(word) for word in product(range(length), repeat=length)}))
    for length in (3, 4, 5)
}
Z, Y = ring("z", "y").gens()


def contains(word, patterns):
    return any(standard(part) == p for p in patterns for part in combinations(word, len(p)))


def packed_words(patterns, longest):
    """Those that avoid the patterns and use each of 0, ..., d, with a last letter added in all ways."""
    level = [()]
    for _ in range(longest):
        longer = {standard((*(2 * int(c) for c in word), last)) for word in level for last in range(-1, 2 * longest)}
        level = [word for word in longer if not contains(word, patterns)]
        yield from level


def assert_blocks_are_listed(patterns, longest):
    listed = Counter((len(w), int(max(w))) for w in packed_words(("120", *patterns), longest) if is_block(w))
    counts = block_counts(block_system(patterns), longest)
    assert {(n, d): c for n, row in enumerate(counts) for d, c in enumerate(row.coeffs()) if c} == listed


@pytest.mark.parametrize("pattern", ["00", *BLOCKS[3]])
def test_blocks_of_the_catalogue(pattern):
    assert_blocks_are_listed((pattern,), 6)


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(BLOCKS[3] + BLOCKS[4]), min_size=1, max_size=2))
def test_blocks_of_drawn_patterns(patterns):
    assert_blocks_are_listed(tuple(patterns), 5)


def truncated(series, letters, values):
    return Z.context().from_dict({(i, j): c for (i, j), c in series.terms() if i <= letters and j <= values})


def step_series(program, letters, values):
    """For each inequality 'sum <= 1', that sum at the least solution of the others. Both x and y count values."""
    zero = Z * 0
    known = {"x": Y, "y": Y, "z": Z}

    def total(monomials):
        result = zero
        for monomial in monomials:
            term = zero + 1
            for name in monomial:
                term = truncated(term * known.get(name, zero), letters, values)
            result += term
        return result

    while True:
        before = dict(known)
        for smaller, larger in program:
            if len(larger) == 1:
                known[larger[0]] = total(smaller)
        if known == before:
            return [total(smaller) for smaller, larger in program if not larger]


def chains(steps, letters, values):
    series = Z * 0
    for _ in range(values + 1):
        series = truncated(1 + series * steps, letters, values)
    return series


def assert_chains_are_words(patterns, letters, values):
    (steps,) = step_series(growth_program(patterns), letters, values)
    series = chains(steps, letters, values)
    for k in range(1, values + 1):
        assert [series[n, k] for n in range(letters + 1)] == search(patterns, letters, k, False)


@pytest.mark.parametrize("name", ["120,201", "100,120", "110,201", "101,210", "010,210", "000,210", "100,210", "210"])
def test_chains_of_steps_are_the_words(name):
    assert_chains_are_words(read_patterns(name), 9, 7)


@pytest.mark.slow
def test_chains_are_the_words_for_every_set_of_length_3():
    sets = [patterns for size in range(9) for patterns in combinations(BLOCKS[3], size) if with_120(patterns)]
    assert len(sets) > 192
    for patterns in sets:
        assert_chains_are_words(patterns, 9, 7)


@pytest.mark.slow
@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.sampled_from(["120", "201"]), st.lists(st.sampled_from(BLOCKS[4] + BLOCKS[5]), min_size=1, max_size=2))
def test_chains_are_the_words_for_longer_patterns(first, others):
    patterns = read_patterns([first, *others])
    try:
        growth_program(patterns)
    except OutOfReach as reason:
        assert "too many types" in str(reason)
    else:
        assert_chains_are_words(patterns, 9, 6)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["120,020101", "201,120230", "120,210,0011110", "120,10110100", "120,03013321"])
def test_chains_are_the_words_for_the_longest_patterns(name):
    assert_chains_are_words(read_patterns(name), 11, 6)


def with_only_zero_repeated(pattern, letters, values):
    """The series of the words over 0, ..., k that avoid the pattern and repeat no other letter."""
    series = Z * 0
    for k in range(values + 1):
        level = [()]
        for n in range(letters + 1):
            series += len(level) * Z**n * Y**k
            longer = ((*word, last) for word in level for last in range(k + 1) if not (last and last in word))
            level = [word for word in longer if n < letters and not contains(word, [pattern])]
    return series


@pytest.mark.parametrize("pattern", ["201", "210"])
def test_steps_with_zeros_anywhere(pattern):
    (steps,) = step_series(growth_program(("011", pattern)), 6, 4)
    zeros = sum(Z**j for j in range(7))
    assert truncated(chains(steps, 6, 4) * zeros, 6, 4) == with_only_zero_repeated(pattern, 6, 4)


def test_steps_of_the_two_phases():
    early, late = step_series(growth_program(("011", "120")), 6, 4)
    zeros, gaps = sum(Z**j for j in range(7)), sum(Y**j for j in range(5))
    one_letter = gaps * Y * Z * zeros**2
    assert truncated(gaps * zeros + one_letter * chains(early, 6, 4), 6, 4) == with_only_zero_repeated("120", 6, 4)
    assert [chains(late, 6, 4)[n, 4] for n in range(7)] == search(("00", "120"), 6, 4, False)


@pytest.mark.parametrize(
    "name", ["00,120", "120,0012", "102,120", "021,201", "100,110,210", "000,010", "011,120,201", "011,100,120", "10"]
)
def test_classes_that_the_method_does_not_fit(name):
    assert growth_program(read_patterns(name)) is None


def test_with_011_a_pattern_that_repeats_a_larger_letter_adds_nothing():
    assert search(("011", "101", "110", "120"), 9) == search(("011", "120"), 9)
    assert growth_program(("011", "101", "110", "120")) == growth_program(("011", "120"))


def test_limits():
    with pytest.raises(OutOfReach, match="more than 8 letters"):
        growth_program(("120", "876543210"))
    with pytest.raises(OutOfReach, match="too many types"):
        growth_program(("120", "00000000"))


def test_a_wrong_system_is_noticed(monkeypatch):
    monkeypatch.setattr(rates, "with_120", lambda patterns: ("110", "120"))
    with pytest.raises(Fault, match="avoid 110,201"):
        growth_program(("110", "201"))


def test_a_wrong_system_for_a_long_pattern_is_noticed(monkeypatch):
    monkeypatch.setattr(rates, "with_120", lambda patterns: ("120",))
    with pytest.raises(Fault, match="avoid 120,2111010"):
        growth_program(("120", "2111010"))
