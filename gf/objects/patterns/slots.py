"""Catalan words, grown inside slots. Proofs trust this module.

A *slot* with the base b is a place for a Catalan word on b, b + 1, ... By the first return to b, it is empty, or it is
the entry b, then a slot with the base b + 1, and then one with the base b. A class is one slot with the base 0.

A *template* has a text for each slot, such as '*0*10': digits are the letters of a pattern, a star stands for any
entries or none, and an empty text for an empty slot. Each value of the pattern has a range of levels. A *row* of slots
stands for the ways to fill them that match none of its forbidden templates. Their weight is the number of matches of
its counted templates. Slots that no template ties together are filled independently, which gives a product.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise, product
from math import inf
from operator import gt
from typing import NamedTuple

from gf.objects.patterns.words import REMEMBERED
from gf.problems.avoidance import Avoidance
from gf.problems.patterns import shape_of

Texts = tuple[str, ...]
Ranges = tuple[tuple[float, float], ...]  # Inclusive.
Template = tuple[Texts, Ranges]


class Row(NamedTuple):
    """`counted` has multiplicities. Where distinct values are counted, `unused` is the lowest level not yet taken."""

    bases: tuple[int, ...]
    forbidden: frozenset[Template]
    counted: frozenset[tuple[Template, int]] = frozenset()
    unused: int | None = None


class Branch(NamedTuple):
    """The weight that is settled, and the rows whose product is left."""

    weight: int
    rows: tuple[Row, ...]


def initial(avoidance: Avoidance) -> Row:
    """In a Catalan word, the records are the first entries of their values."""
    counted = [*map(template_of, avoidance.counted), *[(("*0*",), ((0, 0),))] * (avoidance.statistic == "zeros")]
    unused = 0 if avoidance.statistic in ("records", "distinct") else None
    return Row((0,), frozenset(map(template_of, avoidance.patterns)), _tally((t, 1) for t in counted), unused)


def emptied(row: Row, slot: int) -> Row:
    """The row without a slot that stays empty."""

    def without(template: Template) -> Iterator[Template]:
        texts, ranges = template
        if texts[slot] in ("", "*"):
            yield (*texts[:slot], *texts[slot + 1 :]), ranges

    return Row(
        (*row.bases[:slot], *row.bases[slot + 1 :]),
        frozenset(new for template in row.forbidden for new in without(template)),
        _tally((new, times) for template, times in row.counted for new in without(template)),
        row.unused,
    )


@lru_cache(REMEMBERED // 10)
def filled(row: Row, slot: int, products: bool) -> Branch | None:
    """What is left once the slot has its first entry. None if that is forbidden."""
    base = row.bases[slot]
    bases, is_new = (*row.bases[:slot], base + 1, *row.bases[slot:]), base == row.unused
    forbidden = frozenset(new for template in row.forbidden for new in _after(template, slot, bases))
    counted = _tally((new, times) for template, times in row.counted for new in _after(template, slot, bases))
    branch = settled(Row(bases, forbidden, counted, base + 1 if is_new else row.unused), products)
    return branch and branch._replace(weight=branch.weight + is_new)


def settled(row: Row, products: bool) -> Branch | None:
    """The row in its simplest form, without the slots that must stay empty. None if it cannot be filled."""
    row = row._replace(forbidden=frozenset(_upwards(template, row.bases) for template in row.forbidden))
    for slot, base in enumerate(row.bases):
        if _entry_from(base, slot, len(row.bases)) in row.forbidden:
            return settled(emptied(row, slot), products)
    anything: Template = ("*",) * len(row.bases), ()
    if anything in row.forbidden:
        return None
    filed: dict[Texts, list[tuple[int, Template]]] = {}
    for template in row.forbidden:
        letters, glue = _unstarred(template[0])
        filed.setdefault(letters, []).append((glue, template))
    forbidden = [template for template in row.forbidden if all(t == template for t in _held(template, filed))]
    counted = [pair for pair in row.counted if pair[0] != anything and not any(_held(pair[0], filed))]
    groups = [{slot} for slot in range(len(row.bases))]
    if not products or row.unused is not None:
        groups = groups and [set(range(len(row.bases)))]
    for texts, _ in (*forbidden, *dict(counted)):
        if len(groups) == 1:
            break
        tied = {slot for slot, text in enumerate(texts) if text != "*"}
        groups = [*(group for group in groups if not group & tied), tied.union(*(g for g in groups if g & tied))]
    rows = tuple(_part(row, forbidden, counted, group) for group in sorted(map(sorted, groups)))
    return Branch(dict(row.counted).get(anything, 0), rows or (Row((), frozenset()),))


def _part(row: Row, forbidden: list[Template], counted: list[tuple[Template, int]], slots: list[int]) -> Row:
    """The row of these slots, lowered until a base is 0."""
    low = min(row.bases[slot] for slot in slots)

    def own(template: Template) -> Iterator[Template]:
        texts, ranges = template
        texts = texts if len(texts) == len(slots) else tuple([texts[slot] for slot in slots])
        if texts.count("*") < len(slots):
            yield texts, tuple([(a - low, b - low) for a, b in ranges]) if low else ranges

    return Row(
        tuple(row.bases[slot] - low for slot in slots),
        frozenset(new for template in forbidden for new in own(template)),
        _tally((new, times) for template, times in counted for new in own(template)),
        None if row.unused is None else row.unused - low,
    )


def template_of(pattern: str) -> Template:
    letters, glue = shape_of(pattern)
    text = "".join("*" * (not glue >> place & 1) + letter for place, letter in enumerate(letters))
    return (f"{text}*",), tuple((value, inf) for value in range(len(set(letters))))


def _entry_from(level: float, slot: int, slots: int) -> Template:
    return tuple("*0*" if other == slot else "*" for other in range(slots)), ((level, inf),)


def _upwards(template: Template, bases: tuple[int, ...]) -> Template:
    """To forbid a slot one level forbids those above it. To forbid it a first or any last entry forbids all."""
    texts, ranges = template
    if len(ranges) == 1 and texts.count("*") == len(texts) - 1:
        for slot, text in enumerate(texts):
            if text in ("*0*", "0*") or (text == "*0" and ranges[0] == (bases[slot], inf)):
                return _entry_from(ranges[0][0], slot, len(texts))
    return template


def _tally(pairs: Iterable[tuple[Template, int]]) -> frozenset[tuple[Template, int]]:
    total: Counter[Template] = Counter()
    for template, times in pairs:
        total[template] += times
    return frozenset(total.items())


@lru_cache(REMEMBERED)
def _after(template: Template, slot: int, bases: tuple[int, ...]) -> list[Template]:
    """Each match is one of just one of these: the entry goes to a star or to the first letter, and the rest is cut."""
    (texts, ranges), level = template, bases[slot + 1]
    ways = [(texts[slot], ranges)] * texts[slot].startswith("*")
    if (text := texts[slot].lstrip("*")) and ranges[value := int(text[0])][0] <= level <= ranges[value][1]:
        ways.append((text[1:], (*ranges[:value], (level, level), *ranges[value + 1 :])))
    found = []
    for text, own in ways:
        cuts = [(text[: place + 1], text[place:]) for place, sign in enumerate(text) if sign == "*"]
        cuts += [(text[:i], text[i:]) for i in range(len(text) + 1) if "*" not in text[max(i - 1, 0) : i + 1]]
        found += [_narrowed((*texts[:slot], *cut, *texts[slot + 1 :]), own, bases) for cut in cuts]
    return list(filter(None, found))


def _narrowed(texts: Texts, ranges: Ranges, bases: tuple[int, ...]) -> Template | None:
    """With the ranges that the bases and the order of the values leave, and without the values that have no letter.

    A slot starts with its base, and it never rises by more than 1.
    """
    floors, ceilings, rises = _limits(texts, bases, len(ranges))
    lows, highs = (
        list(map(max, floors, (low for low, _ in ranges))),
        list(map(min, ceilings, (high for _, high in ranges))),
    )
    for a, b in rises:
        highs[b] = min(highs[b], highs[a] + 1) if b == a + 1 else -1
    for value in range(1, len(ranges)):
        lows[value] = max(lows[value], lows[value - 1] + 1)
        highs[~value] = min(highs[~value], highs[-value] - 1)
    if any(map(gt, lows, highs)):
        return None
    texts, values = _standard(texts)
    return texts, tuple([(lows[value], highs[value]) for value in values])


@lru_cache(REMEMBERED)
def _limits(texts: Texts, bases: tuple[int, ...], values: int) -> tuple[list[int], list[float], list[tuple[int, int]]]:
    """For each value, the highest base of its slots, and the base of one that it opens; and the adjacent rises."""
    digits, slots = "0123456789"[:values], list(zip(texts, bases))
    floors = [max([base for text, base in slots if digit in text], default=0) for digit in digits]
    ceilings = [min([base for text, base in slots if text[:1] == digit], default=inf) for digit in digits]
    return floors, ceilings, [(int(a), int(b)) for text in texts for a, b in pairwise(text) if a != "*" and b > a]


def _held(template: Template, others: dict[Texts, list[tuple[int, Template]]]) -> Iterator[Template]:
    """Those of the others that match wherever this one does. They are filed under their letters, with their glue."""
    texts, ranges = template
    for letters, glue, values in _parts(texts):
        for less, other in others.get(letters, ()):
            if not less & ~glue and all(a <= ranges[v][0] and ranges[v][1] <= b for v, (a, b) in zip(values, other[1])):
                yield other


@lru_cache(REMEMBERED)
def _parts(texts: Texts) -> list[tuple[Texts, int, tuple[int, ...]]]:
    """For each way to replace some letters by stars: the letters that are left, their glue, and their old values."""
    starred = (
        "".join(signs) for signs in product(*({sign, "*" if sign.isdigit() else sign} for sign in "|".join(texts)))
    )
    return [(*_unstarred(part), values) for part, values in (_standard(tuple(text.split("|"))) for text in starred)]


@lru_cache(REMEMBERED)
def _unstarred(texts: Texts) -> tuple[Texts, int]:
    """The letters, and a bit for each place beside them that has no star."""
    places = re.split("[0-9|]", "|".join(texts))
    return tuple(text.replace("*", "") for text in texts), sum(1 << i for i, stars in enumerate(places) if not stars)


@lru_cache(REMEMBERED)
def _standard(texts: Texts) -> tuple[Texts, tuple[int, ...]]:
    digits = "".join(sorted(set("".join(texts)) - {"*"}))
    table = str.maketrans(digits, "0123456789"[: len(digits)])
    return tuple(text.translate(table) for text in texts), tuple(map(int, digits))
