"""Counts of the objects that the constructions pass through: words, surjective words and shifted inversion sequences.

With W(n, k) the words of length n over k letters, and S(n, k) those that use every letter,

    W(n, k) = sum over d of binomial(k, d) S(n, d),    S(n, k) = sum over d of (-1)^(k-d) binomial(k, d) W(n, d).

Reversing words, or the order of their letters, changes neither. The paper's formulas are used where one applies, and
the exhaustive search elsewhere. Over a fixed alphabet the search has finitely many states, so any length is in reach.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from math import comb

from gf.errors import LimitError
from gf.inversion import words
from gf.inversion.catalogue import BY_PATTERNS, SHIFTED
from gf.inversion.classes import count_class
from gf.inversion.rows import INTEGERS, Table
from gf.objects.patterns.search import affordable_search, search
from gf.objects.patterns.symmetry import symmetries
from gf.problems.avoidance import Avoidance
from gf.problems.patterns import Patterns
from gf.residues.engine import Options
from gf.residues.machine import require_memory
from gf.residues.rows import Ring

MOST_WORD_STEPS = 10**9
MOST_LETTERS = 2000  # That can occur in one word; also the largest shift.
FEW_LETTERS = 6  # The search is the quicker way up to here.

WORD_FORMULAS: dict[Patterns, Callable[[Ring, int, int], Table]] = {
    ("010",): words.words_010,
    ("120",): words.words_120,
    ("00", "120"): words.words_00_120,
    ("000", "010"): words.words_000_010,
    ("000", "120"): words.words_000_120,
    ("010", "102"): words.words_010_102,
    ("010", "110"): words.words_010_110,
    ("010", "120"): words.words_010_120,
    ("110", "120"): words.words_010_120,
}


def count_words(patterns: Patterns, n: int, letters: int, surjective: bool = False) -> list[int]:
    """How many words of the lengths 0, ..., n over `letters` letters avoid the patterns."""
    if surjective and letters > n:
        return [0] * (n + 1)
    if not surjective and letters <= n:
        return _words(patterns, n, [letters])[0]
    table = _words(patterns, n, range(min(letters, n) + 1))
    if surjective:
        return _combined(table, [(-1) ** (letters - d) * comb(letters, d) for d in range(letters + 1)])
    # Both sums at once: W(n, k) is a polynomial of degree n in k, and these are the weights of its interpolation.
    return _combined(table, [(-1) ** (n - d) * comb(letters, d) * comb(letters - d - 1, n - d) for d in range(n + 1)])


def affordable_words(avoidance: Avoidance, most: int, seconds: float) -> list[int]:
    """The terms up to the index `most`, or as many as take roughly `seconds` of processor time."""
    letters, end = avoidance.letters or 0, time.thread_time() + seconds
    terms = affordable_search(avoidance, most, seconds / 2) if letters <= MOST_LETTERS else [1]
    with suppress(LimitError):  # Words that are shorter than the alphabet need not see all of it.
        while len(terms) <= min(most, letters - 1) and time.thread_time() < end:
            terms = count_words(avoidance.patterns, len(terms), letters)
    return terms


def count_shifted(patterns: Patterns, n: int, shift: int) -> list[int]:
    """How many sequences of the sizes 0, ..., n with 0 <= e(i) < i + shift avoid the patterns."""
    if shift > MOST_LETTERS:
        raise LimitError(f"the shift is over the limit of {MOST_LETTERS}", "Give a smaller one.")
    if shift == 0:
        return count_class(patterns, n)
    entry = BY_PATTERNS.get(patterns)
    if entry and entry.recurrence and entry.method == SHIFTED:
        return replace(entry.recurrence, shift=shift).count(n, Options())
    return search(patterns, n, values=shift + 1)


def _words(patterns: Patterns, n: int, alphabets: Sequence[int]) -> list[list[int]]:
    letters = alphabets[-1]
    if letters > MOST_LETTERS:
        raise LimitError(f"both the length and the letters are over {MOST_LETTERS}, the limit", "Lower one of them.")
    formula = next((WORD_FORMULAS[image] for image in symmetries(patterns) if image in WORD_FORMULAS), None)
    if formula is None or letters <= FEW_LETTERS:
        return [search(patterns, n, k, False, len(alphabets)) for k in reversed(alphabets)][::-1]
    more = n / 4 if formula is words.words_120 else letters / 6 if formula is words.words_010_110 else 1
    if (steps := (n + letters) * letters**2 * more * (1 + n / 1000)) > MOST_WORD_STEPS:
        raise LimitError(
            f"counting words of length {n} over {letters} letters takes {steps:.0e} steps; "
            f"the limit is {MOST_WORD_STEPS:.0e}",
            "Ask for shorter words or fewer letters.",
        )
    require_memory(n * n * letters * letters.bit_length() // 4, f"counting words of length {n}")
    table = formula(INTEGERS, letters, n + letters)
    return [table[k][: n + 1] for k in alphabets]


def _combined(table: list[list[int]], weights: list[int]) -> list[int]:
    return [sum(weight * count for weight, count in zip(weights, column, strict=True)) for column in zip(*table)]
