"""A class of objects that avoid patterns, listed: each object is made one entry longer in all ways, and then tested."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, islice, pairwise
from math import comb

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from gf.plain.budget import Budget
from gf.problems.avoidance import FROM_ONE, MARK, Avoidance

Word = tuple[int, ...]

_STATISTICS: dict[str, Callable[[Word], int]] = {
    "ascents": lambda word: sum(a < b for a, b in pairwise(word)),
    "descents": lambda word: sum(a > b for a, b in pairwise(word)),
    "levels": lambda word: sum(a == b for a, b in pairwise(word)),
    "peaks": lambda word: sum(a < b > c for a, b, c in zip(word, word[1:], word[2:])),
    "valleys": lambda word: sum(a > b < c for a, b, c in zip(word, word[1:], word[2:])),
    "inversions": lambda word: sum(a > b for a, b in combinations(word, 2)),
    "records": lambda word: sum(all(a < b for a in word[:place]) for place, b in enumerate(word)),
    "zeros": lambda word: word.count(0),
    "distinct": lambda word: len(set(word)),
    "last": lambda word: word[-1] if word else 0,
}


def extensions(avoidance: Avoidance, word: Word) -> Iterable[Word]:
    """The objects of the family that become `word` without their last entry, once any gap in the values is closed."""
    if avoidance.family in FROM_ONE:
        new = [(*(entry + (entry >= last) for entry in word), last) for last in range(1, max(word, default=0) + 2)]
        return new + [(*word, last) for last in set(word) if avoidance.family == "cayley"]
    highest = {
        "inversion": len(word),
        "ascent": _STATISTICS["ascents"](word) + 1 if word else 0,
        "partition": max(word, default=-1) + 1,
        "catalan": word[-1] + 1 if word else 0,
        "word": (avoidance.letters or 0) - 1,
    }[avoidance.family]
    return ((*word, last) for last in range(highest + 1))


def shape(word: Sequence[int]) -> Word:
    """Two words have the same shape if they have the same equalities and inequalities."""
    return tuple(map(sorted(word).index, word))


def endings(patterns: Iterable[str], budget: Budget) -> Callable[[Word], Iterator[bool]]:
    """A function of a word, which yields True for each occurrence of a pattern that ends with its last entry."""
    blocks: dict[Word, list[list[int]]] = {}  # For each shape and each of its patterns, the letters that are glued on.
    for pattern in patterns:
        glued = re.sub(r"\[.(.*?)\]", lambda block: "." + "+" * len(block[1]), pattern)
        letters = shape([int(letter) for letter in pattern if letter.isdigit()])
        blocks.setdefault(letters, []).append([place for place, sign in enumerate(glued) if sign == "+"])
    lengths = sorted(set(map(len, blocks)))

    def occurrences(word: Word) -> Iterator[bool]:
        last = len(word) - 1
        budget.spend(2 + sum(comb(last, length - 1) for length in lengths))
        for length in lengths:
            for start, part in zip(combinations(range(last), length - 1), combinations(word[:last], length - 1)):
                for glued in blocks.get(shape(part + word[last:]), ()):
                    places = (*start, last)
                    yield all(places[letter] == places[letter - 1] + 1 for letter in glued)

    return occurrences


def objects(avoidance: Avoidance, budget: Budget) -> Iterator[list[Word]]:
    """Those of each size."""
    occurrences = endings(avoidance.patterns, budget)
    level: list[Word] = [()]
    while True:
        yield level
        level = [word for start in level for word in extensions(avoidance, start) if not any(occurrences(word))]


def written(avoidance: Avoidance, n: int, budget: Budget) -> Iterator[str]:
    """Those of size n, in order. Entries stand apart if any has two digits."""
    words = sorted(next(islice(objects(avoidance, budget), n, None)))
    gap = " " * any(entry > 9 for word in words for entry in word)
    for word in words:
        yield gap.join(map(str, word))


def terms(avoidance: Avoidance, budget: Budget) -> Iterator[int | fmpq_mpoly]:
    """With a statistic, they are polynomials in its mark."""
    if avoidance.statistic is None:
        return map(len, objects(avoidance, budget))
    if (value := _STATISTICS.get(avoidance.statistic)) is None:
        occurrences = endings(avoidance.statistic.split(","), budget)

        def value(word: Word) -> int:
            return sum(sum(occurrences(word[: end + 1])) for end in range(len(word)))

    polynomial = fmpq_mpoly_ctx.get((MARK,), "lex").from_dict
    return (polynomial(Counter((value(word),) for word in level)) for level in objects(avoidance, budget))
