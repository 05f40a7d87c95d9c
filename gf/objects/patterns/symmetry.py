"""The symmetries that keep the containment of patterns.

Reversal and complement act on words, on Cayley permutations and on permutations, and they keep adjacent letters
adjacent. The inverse acts on permutations alone, and on classical patterns alone: it would make adjacent values of
adjacent letters. A statistic goes along if it counts patterns.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product

from gf.problems.avoidance import Avoidance
from gf.problems.patterns import Patterns, read_patterns, shape_of, standard, with_brackets


def _reverse(pattern: str) -> str:
    return pattern[::-1].translate(str.maketrans("[]", "]["))


def _complement(pattern: str) -> str:
    letters, glue = shape_of(pattern)
    return with_brackets(standard([-int(letter) for letter in letters]), glue)


def _inverse(pattern: str) -> str:
    return "".join(str(pattern.index(letter)) for letter in sorted(pattern))


def _orbit(patterns: Patterns, moves: Sequence[Callable[[str], str]]) -> list[Patterns]:
    """The images under each choice of the moves, in order."""
    orbit = [patterns]
    for move in moves:
        orbit = [tuple(map(step, image)) for image, step in product(orbit, (str, move))]
    return orbit


def symmetries(patterns: Patterns) -> list[Patterns]:
    """The set, its reverse, its complement, and both. Equally many words avoid each of them."""
    return list(map(read_patterns, _orbit(patterns, [_complement, _reverse])))


def images(avoidance: Avoidance) -> list[Avoidance]:
    """The class, and those of its family that a symmetry gives the same counts.

    >>> [f"{image} {image.statistic}" for image in images(Avoidance(("1[23]",), "permutation", statistic="peaks"))]
    ['Av(1[23]) peaks', 'Av([32]1) peaks', 'Av(3[21]) valleys', 'Av([12]3) valleys']
    """
    counted, moves = avoidance.counted, [_complement, _reverse]
    is_kept = counted or avoidance.statistic in (None, "distinct")
    if avoidance.family not in ("permutation", "cayley", "word") or not is_kept:
        return [avoidance]
    if avoidance.family == "permutation" and "[" not in "".join(avoidance.patterns + counted):
        moves.insert(0, _inverse)
    pairs = zip(_orbit(avoidance.patterns, moves), _orbit(counted, moves))
    found = (replace(avoidance, patterns=p, statistic=",".join(c) or avoidance.statistic) for p, c in pairs)
    return list(dict.fromkeys(found))
