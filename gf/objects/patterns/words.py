"""Words: patterns that are placed on runs of cells. Proofs trust this module.

A *word* is a pattern with a run for each of its values, and a sequence contains it if it has an occurrence of the
pattern with each value in its run. A letter with *glue* must come at once after the letter before it or, if it is the
first, at the very start. Where cells are gaps, a word may also have *bars*: two successive values with a bar between
them must lie in different gaps of their run.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations, combinations_with_replacement, groupby, product

from gf.problems.patterns import Shape, kept_glue, standard

# The letters; the runs of the values 0, 1, ...; bit v for a bar above v; and bit i for glue on letter i.
Word = tuple[str, tuple[int, ...], int, int]
Sizes = tuple[int | None, ...]  # None for a parameter.
Needs = list[tuple[int, int]]  # Each run of a word, with the number of cells that it takes there.
REMEMBERED = 100_000
LONGEST = 8  # Of a pattern or a word. A word may gain a value, and its values are digits.


def letter(run: int, glue: int = 0) -> Word:
    return "0", (run,), 0, glue


def first_run(word: Word) -> int:
    return word[1][int(word[0][0])]


def moved(word: Word, place: Sequence[int]) -> Word:
    """The word, once each run r has gone to `place[r]`."""
    pattern, runs, bars, glue = word
    values = sorted(range(len(runs)), key=lambda value: place[runs[value]])
    return (
        "".join(str(values.index(int(value))) for value in pattern),
        tuple(place[runs[value]] for value in values),
        sum((bars >> value & 1) << new for new, value in enumerate(values)),
        glue,
    )


@lru_cache(REMEMBERED)
def subword(word: Word, entries: Sequence[int]) -> Word:
    pattern, runs, bars, glue = word
    part = "".join(pattern[i] for i in entries)
    values = sorted(set(map(int, part)))
    pairs = enumerate(zip(values, values[1:]))
    kept = bars and sum(1 << v for v, (a, b) in pairs if runs[a] == runs[b] and bars & ((1 << b) - (1 << a)))
    return standard(part), tuple(runs[value] for value in values), kept, kept_glue(glue, entries)


@lru_cache(REMEMBERED)
def rest(word: Word) -> Word:
    """What is left to come once the first letter is placed. Glue on the second letter now ties it to the start."""
    return *subword(word, range(1, len(word[0])))[:3], word[3] >> 1


@lru_cache(REMEMBERED)
def weaker(word: Word) -> frozenset[Word]:
    """The other words that each occurrence of this one contains: those with fewer entries, bars or glue."""
    pattern, runs, bars, glue = word
    length = len(pattern)
    nearest = [subword(word, part) for part in combinations(range(length), length - 1) if part]
    nearest += [(pattern, runs, bars ^ 1 << v, glue) for v in range(length) if bars >> v & 1]
    nearest += [(pattern, runs, bars, glue ^ 1 << i) for i in range(length) if glue >> i & 1]
    return frozenset(nearest).union(*map(weaker, nearest))


@lru_cache(REMEMBERED)
def shapes(pattern: str, glue: int) -> frozenset[Shape]:
    """The patterns that each occurrence of this one contains."""
    word = pattern, (0,) * len(set(pattern)), 0, glue
    return frozenset((part[0], part[3]) for part in (word, *weaker(word)))


@lru_cache(REMEMBERED)
def placings(word: Word, parts: tuple[tuple[int, ...], ...], gaps: bool) -> list[tuple[Word, Needs]]:
    """Each way to give value v a run of `parts[v]`, keeping the order. A bar between two runs is met.

    Each occurrence of the word is one of just one of them.
    """
    pattern, runs, bars, glue = word
    groups = [combinations_with_replacement(parts[runs.index(run)], len(list(same))) for run, same in groupby(runs)]
    words = (
        (pattern, new, bars & sum(1 << v for v in range(len(new) - 1) if new[v] == new[v + 1]), glue)
        for new in (sum(choice, ()) for choice in product(*groups))
    )
    return [(new, needs(new, gaps)) for new in words]


@lru_cache(REMEMBERED)
def needs(word: Word, gaps: bool) -> Needs:
    _, runs, bars, _ = word
    if not gaps:
        return [(run, runs.count(run)) for run in set(runs)]
    return [(run, 1 + sum(bars >> v & 1 for v, own in enumerate(runs) if own == run)) for run in set(runs)]


def has_room(needed: Needs, room: Sizes) -> bool:
    for run, cells in needed:  # noqa: SIM110 (this is the innermost loop)
        if (size := room[run]) is not None and size < cells:
            return False
    return True
