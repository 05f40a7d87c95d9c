"""The series of the blocks that avoid 120 and any other patterns, as a system with positive coefficients.

All words here use each of the values 0, ..., d; z marks the length and t marks d. A *block* is a word with no cut after
which every letter is larger than every letter before it. A *head* is a word that starts with its maximum. Cutting
before the first maximum gives each word that avoids 120 in just one way:

    head  = 0, or a letter before a word: that word's maximum, or one more
    block = a head, or a block and then a head other than 0...0, whose minimum is the block's maximum
    word  = a block, or a word and then a block, whose minimum is one more than the word's maximum

So no letter before a part lies strictly between its extremes, and no letter after it lies below its maximum. The *type*
of a word says which such surroundings complete a pattern with it. The types of the parts decide that of the whole, and
there are finitely many. Each sort and type gets an unknown. See docs/referees/growth-rates.md. Proofs trust this.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import combinations, product
from math import comb
from typing import Literal, NamedTuple

from flint import fmpz_poly

from gf.errors import OutOfReach
from gf.problems.patterns import Patterns, standard

LONGEST = 8  # Of a pattern. A shape has two more values, and they are digits.
MOST_TYPES = 150
MOST_SUBWORDS = 2_000_000  # That are looked at, in all.

Word = tuple[int, ...]
Sort = Literal["head", "block", "word"]


class BlockTerm(NamedTuple):
    """The term z^`letters` t^`values` times the unknowns `parts`, in the equation of the unknown `whole`."""

    whole: int
    letters: int
    values: int
    parts: tuple[int, ...]


class BlockSystem(NamedTuple):
    """Each unknown is the sum of its productions. The sum of the unknowns `blocks` is the series of all blocks."""

    productions: tuple[BlockTerm, ...]
    blocks: tuple[int, ...]


class _Surroundings(NamedTuple):
    """`shape` is the pattern made by a word's minimum, its maximum, so many letters `before` it, and those after."""

    shape: str
    before: int


def is_block(pattern: str) -> bool:
    """
    >>> is_block("110"), is_block("011"), is_block("102")
    (True, False, False)
    """
    return not any(max(pattern[:cut]) < min(pattern[cut:]) for cut in range(1, len(pattern)))


def block_system(patterns: Patterns) -> BlockSystem:
    """For the blocks that avoid 120 and these patterns. Each unknown takes part in some block.

    Raises OutOfReach where the types are too many. Here there are two: a word is constant, or it is not.

    >>> len(block_system(("120",)).blocks)
    2
    """
    if any(len(pattern) > LONGEST for pattern in patterns):
        raise OutOfReach(f"a pattern has more than {LONGEST} letters")
    walk = _Walk(tuple(pattern for pattern in patterns if pattern != "120"))
    walk.add("head", (0,), 1, 0)
    for new, (sort, word) in enumerate(walk.samples):  # The list grows.
        if sort == "word":
            for step in (0, 1):
                walk.add("head", (max(word) + step, *word), 1, step, new)
        else:
            walk.add("block" if sort == "head" else "word", word, 0, 0, new)
        for old in range(new):
            walk.join(old, new)
            walk.join(new, old)
    blocks = tuple(number for number, (sort, _) in enumerate(walk.samples) if sort == "block")
    used = set(blocks)
    while more := {part for whole, _, _, parts in walk.productions if whole in used for part in parts} - used:
        used |= more
    return BlockSystem(tuple(production for production in walk.productions if production.whole in used), blocks)


def block_counts(system: BlockSystem, n: int) -> list[fmpz_poly]:
    """The coefficients of z^0, ..., z^n in the series of the blocks, as polynomials in t.

    >>> block_counts(block_system(("00", "120")), 4)[4].coeffs()
    [0, 0, 0, 5]
    """
    sums = defaultdict(list)
    for production in system.productions:
        sums[production.whole].append(production)

    @cache
    def count(unknowns: tuple[int, ...], length: int) -> fmpz_poly:
        if length <= 0 or not unknowns:
            return fmpz_poly([int(length == len(unknowns) == 0)])
        if len(unknowns) == 2:
            terms = (count(unknowns[:1], i) * count(unknowns[1:], length - i) for i in range(1, length))
        else:
            terms = (count(p.parts, length - p.letters).left_shift(p.values) for p in sums[unknowns[0]])
        return sum(terms, fmpz_poly())

    return [sum((count((block,), length) for block in system.blocks), fmpz_poly()) for length in range(n + 1)]


class _Walk:
    """The unknowns found so far, each with one word of its sort and type."""

    def __init__(self, patterns: Patterns) -> None:
        self.patterns, self.longest, self.work = patterns, max(map(len, patterns), default=0), 0
        self.numbers: dict[tuple[Sort, bool, frozenset[_Surroundings]], int] = {}
        self.samples: list[tuple[Sort, Word]] = []
        self.productions: list[BlockTerm] = []

    def join(self, left: int, right: int) -> None:
        (sort, start), (other, end) = self.samples[left], self.samples[right]
        if (sort, other) == ("word", "block") or ((sort, other) == ("block", "head") and max(end)):
            step = int(sort == "word")
            self.add(sort, (*start, *(max(start) + step + letter for letter in end)), 0, step, left, right)

    def add(self, sort: Sort, word: Word, letters: int, values: int, *parts: int) -> None:
        """Records the production that gave this word, unless the word contains a pattern."""
        lengths = range(1, self.longest + 1)
        self.work += sum(comb(len(word), length) for length in lengths)
        if self.work > MOST_SUBWORDS or len(self.samples) > MOST_TYPES:
            raise OutOfReach("its blocks have too many types")
        subwords, top = {subword for length in lengths for subword in combinations(word, length)}, max(word)
        found = {around for sub in subwords for around in _completing(self.patterns, standard((0, top, *sub)))}
        if any(len(around.shape) == 2 for around in found):
            return
        key = sort, top == 0, frozenset(around for around in found if _within(around).isdisjoint(found))
        if key not in self.numbers:
            self.numbers[key] = len(self.samples)
            self.samples.append((sort, word))
        self.productions.append(BlockTerm(self.numbers[key], letters, values, parts))


@lru_cache(100_000)
def _completing(patterns: Patterns, shape: str) -> tuple[_Surroundings, ...]:
    """The surroundings that make just a pattern with a subword. `shape` is the word's extremes, and the subword."""
    least, greatest, subword = shape[0], shape[1], shape[2:]
    found = []
    for pattern in patterns:
        for before, factor, after in _factors(pattern, standard(subword)):
            # Where the word goes beyond the subword, its extreme is the pattern's next value, or falls short of that.
            lows = [min(factor)] if least in subword else [min(factor) - 2, min(factor) - 1]
            highs = [max(factor)] if greatest in subword else [max(factor) + 2, max(factor) + 1]
            for low, high in product(lows, highs):
                if not any(low < letter < high for letter in before) and all(letter >= high for letter in after):
                    found.append(_Surroundings(standard((low, high, *before, *after)), len(before)))
    return tuple(found)


def _factors(pattern: str, shape: str) -> Iterator[tuple[Word, Word, Word]]:
    """Each way to cut the pattern in three with a middle of this shape. Its values are doubled, to leave room."""
    letters = tuple(2 * int(letter) for letter in pattern)
    for start, end in enumerate(range(len(shape), len(pattern) + 1)):
        if standard(letters[start:end]) == shape:
            yield letters[:start], letters[start:end], letters[end:]


@lru_cache(100_000)
def _within(around: _Surroundings) -> frozenset[_Surroundings]:
    """The surroundings that are left when some letters are dropped."""
    shape, before = around
    nearest = {
        _Surroundings(standard(shape[:i] + shape[i + 1 :]), before - (i - 2 < before)) for i in range(2, len(shape))
    }
    return frozenset(nearest).union(*map(_within, nearest))
