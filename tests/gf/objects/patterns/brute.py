"""Known counts, and counting by the definition, with no code of the product."""

import json
import re
from itertools import combinations, pairwise, permutations, product

from tests.cases import DATA

BRUTE_FORCE = json.loads((DATA / "brute-force.json").read_text())
CASES = json.loads((DATA / "patterns.json").read_text())
ADJACENT = json.loads((DATA / "adjacent.json").read_text())
B_FILES = {
    path.stem.replace("-", ","): [int(line.split()[1]) for line in path.read_text().splitlines() if line[:1].isdigit()]
    for path in sorted((DATA / "terms").glob("*.txt"))
}


def is_occurrence(part, pattern):
    pairs = combinations(zip(part, pattern), 2)
    return all((a < b) == (p < q) and (a == b) == (p == q) for (a, p), (b, q) in pairs)


def sequences(patterns, n, bound):
    """The avoiding sequences of each size up to n, where the entry at index i is below bound(i)."""
    levels = [[()]]
    for i in range(n):
        levels.append(
            [
                (*start, last)
                for start in levels[-1]
                for last in range(bound(i))
                if not any(
                    is_occurrence((*part, last), p) for p in patterns for part in combinations(start, len(p) - 1)
                )
            ]
        )
    return levels


def counts(patterns, n, shift=0):
    return [len(level) for level in sequences(patterns, n, lambda i: i + 1 + shift)]


def word_counts(patterns, n, letters, surjective=False):
    levels = sequences(patterns, n, lambda _: letters)
    return [sum(not surjective or len(set(word)) == letters for word in level) for level in levels]


def extensions(family, start):
    """The objects of a family that are one entry longer."""
    if family == "permutation":
        return [(*(entry + (entry >= last) for entry in start), last) for last in range(len(start) + 1)]
    highest = {
        "inversion": len(start),
        "ascent": sum(a < b for a, b in zip(start, start[1:])) + 1,
        "partition": max(start, default=0) + 1,
    }[family]
    return [(*start, last) for last in range(highest + 1 if start else 1)]


def family_counts(family, patterns, n):
    levels = [[()]]
    for _ in range(n):
        longer = (word for start in levels[-1] for word in extensions(family, start))
        levels.append([word for word in longer if not any(_ends_an_occurrence(word, p) for p in patterns)])
    return [len(level) for level in levels]


def _ends_an_occurrence(word, pattern):
    return any(is_occurrence((*part, word[-1]), pattern) for part in combinations(word[:-1], len(pattern) - 1))


def members(family, n, letters=None):
    """All objects of size n, sifted from all sequences. Permutations and Cayley permutations start from 1."""
    if family == "permutation":
        return list(permutations(range(1, n + 1)))
    if family == "cayley":
        return [word for word in product(range(1, n + 1), repeat=n) if len(set(word)) == max(word, default=0)]
    if family == "word":
        return list(product(range(letters), repeat=n))
    highest = {
        "inversion": len,
        "ascent": lambda start: 1 + sum(a < b for a, b in pairwise(start)),
        "partition": lambda start: 1 + max(start),
        "catalan": lambda start: 1 + start[-1],
    }[family]
    words = product(*map(range, range(1, n + 1)))
    return [word for word in words if all(word[i] <= highest(word[:i]) for i in range(1, n))]


def occurrences(word, pattern):
    """Each block of a pattern such as 1[23] is laid on a factor of the word."""
    blocks = [block or letter for block, letter in re.findall(r"\[(\d+)\]|(\d)", pattern)]
    total = 0
    for starts in combinations(range(len(word)), len(blocks)):
        places = [start + i for start, block in zip(starts, blocks) for i in range(len(block))]
        if places == sorted(set(places)) and places[-1] < len(word):
            total += is_occurrence([word[place] for place in places], "".join(blocks))
    return total


def avoiders(avoidance, n):
    words = members(avoidance.family, n, avoidance.letters)
    return [word for word in words if not any(occurrences(word, pattern) for pattern in avoidance.patterns)]
