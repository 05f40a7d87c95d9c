"""The constructions against their objects, written out."""

from itertools import combinations, pairwise, permutations, product

import pytest

from gf.objects.patterns.growth import CONSTRUCTIONS, factorial_part
from gf.problems.avoidance import Avoidance
from gf.problems.patterns import standard
from tests.gf.objects.patterns.brute import CASES

K = 4
STARTS = [sorted([*range(K)] * 2), [0] * K, [*range(K)], [*range(K)] * 2, [0, 1] * K, []]
PATTERNS = {standard(word) for length in range(1, K + 1) for word in product(range(length), repeat=length)}
LARGEST_NEXT = {
    "inversion": len,
    "ascent": lambda prefix: bool(prefix) + sum(a < b for a, b in pairwise(prefix)),
    "partition": lambda prefix: max(prefix, default=-1) + 1,
    "permutation": lambda prefix: K - 1,
    "cayley": lambda prefix: K - 1,
}


@pytest.mark.parametrize("construction, start", list(zip(CONSTRUCTIONS, STARTS, strict=True)))
def test_the_objects_belong_to_their_families_and_contain_what_is_said(construction, start):
    least = max(start, default=-1) + 1 if construction.above else 0
    objects = [[*start, *end] for end in permutations(range(least, least + K))]
    for family, word in product(construction.families, objects):
        assert all(entry <= LARGEST_NEXT[family](word[:i]) for i, entry in enumerate(word))
    parts = {part for word in objects for length in range(1, K + 1) for part in combinations(word, length)}
    assert set(map(standard, parts)) == set(filter(construction.contains, PATTERNS))


def test_no_class_with_a_polynomial_is_said_to_have_none():
    found = {name for name, case in CASES.items() if factorial_part(Avoidance((case["patterns"],), case["family"]))}
    assert found >= {"inversion 011"} and not any(CASES[name]["minpoly"] for name in found)
