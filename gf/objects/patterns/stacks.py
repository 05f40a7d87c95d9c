"""States that are counted in two stages, as when the top of a stack is finished before the rest. Proofs trust this.

Choose some *inner* runs, and cut a continuation into u v, just before its first entry in an outer run. Suppose that
any outer entry forbids each inner run for good, but for a few *shared* runs of one cell. In a shared gap, it must leave
only what lies below all of u, or only what lies above. Then a forbidden word f g, with f in u and g in v, occurs just
when f occurs in u and g occurs in v. With a for 'u avoids f' and b for 'v avoids g', it is avoided when a + b - a b
is 1. So the continuations of the state are a signed sum of products: a state for u, times a state for v.
This needs words without glue, and no statistic.
"""

from __future__ import annotations

from collections.abc import Collection
from itertools import chain, product
from math import prod
from typing import NamedTuple

from gf.objects.patterns.states import Automaton, State, restricted
from gf.objects.patterns.words import Word, first_run, letter, subword, weaker

MOST_LINKS = 3  # Sets of words f g that tie the stages together. Each triples the number of products.


class Stages(NamedTuple):
    """The runs that each stage uses, and the products: a sign, the state for u, and the state for v."""

    first: list[int]
    second: list[int]
    products: list[tuple[int, State, State]]


def stages(automaton: Automaton, state: State, inner: Collection[int]) -> Stages | None:
    """The two stages of a state without dead or late runs. None where these inner runs do not give any."""
    if not automaton.avoidance.is_classical or state.counted or any(glue for *_, glue in state.words):
        return None
    runs = range(len(state.sizes))
    first, outer = [run for run in runs if run in inner], [run for run in runs if run not in inner]
    shared = [run for run in first if not _is_barred(automaton, state, outer, letter(run))]
    if state.late or not first or not outer or any(state.room[run] != 1 for run in shared):
        return None
    if state.mark is not None and runs[-1] in outer:
        return None  # What is on offer in v would depend on u.
    sides = {gap: _side(automaton, state, outer, gap) for gap in shared if automaton.family.gaps}
    if None in sides.values():
        return None
    second = sorted(outer + shared)
    ends: dict[Word, set[Word]] = {}
    for word in chain(state.words, automaton.placed(automaton.patterns, state.room)):
        if not weaker(word).isdisjoint(state.words):
            continue
        pattern, own = word[0], [word[1][int(value)] for value in word[0]]
        for cut in range(1, len(pattern)):
            if own[cut - 1] not in inner:
                break
            pairs = ((i, j) for i in range(cut) for j in range(cut, len(own)) if own[i] == own[j] and own[i] in sides)
            if {*own[cut:]} <= {*second} and all((pattern[j] < pattern[i]) == sides[own[i]] for i, j in pairs):
                end = subword(word, range(cut, len(pattern)))
                if first_run(end) in outer or not _is_barred(automaton, state, outer, end):
                    ends.setdefault(end, set()).add(subword(word, range(cut)))
    links: dict[tuple[Word, ...], set[Word]] = {}
    for end, starts in ends.items():
        links.setdefault(tuple(sorted(starts)), set()).add(end)
    if len(links) > MOST_LINKS:
        return None
    products = []
    ways = ([(1, f, ()), (1, (), g), (-1, f, g)] for f, g in sorted(links.items(), key=lambda link: link[0]))
    for choice in product(*ways):
        u = state._replace(words=state.words.union(*(f for _, f, _ in choice)))
        v = state._replace(words=state.words.union(*(g for _, _, g in choice)), late=frozenset(shared))
        sign = prod(sign for sign, _, _ in choice)
        products.append((sign, automaton.reduced(restricted(u, first)), automaton.reduced(restricted(v, second))))
    return Stages(first, second, products)


def _is_barred(automaton: Automaton, state: State, outer: list[int], word: Word) -> bool:
    """Whether the word is forbidden after any outer entry."""
    return all(automaton.forbids(state.words, w) for run in outer for w in automaton.preceded(word, run, state.room))


def _side(automaton: Automaton, state: State, outer: list[int], gap: int) -> bool | None:
    """True if v keeps below u in this gap, False if it keeps above, and None if neither is forced."""
    pairs = [pair for run in outer for pair in automaton.preceded(letter(gap), run, state.room)]
    triples = [word for pair in pairs for word in automaton.preceded(pair, gap, state.room)]
    for below in (True, False):
        if all(automaton.forbids(state.words, word) for word in triples if (word[0][2] < word[0][0]) != below):
            return below
    return None
