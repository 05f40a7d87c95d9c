"""The objects of size 0 in each construction, as a polynomial in the marks. Without marks it is their number.

A collection of k such objects is the cycle index of its group, with the i-th power of each mark in p_i.
"""

from __future__ import annotations

from collections import Counter
from math import gcd, prod
from typing import Any

from gf.algebra.marked import row_ring
from gf.objects.grammars.foundation import census, collections
from gf.problems.grammar import Cards, Collection, Construction, Grammar, Kind, Mark, Reference, Tuples, Union

Weight = Any  # An integer, or a polynomial of `row_ring`.


def dilated(weight: Weight, i: int) -> Weight:
    """With the i-th power of each mark."""
    return weight if i == 1 or isinstance(weight, int) else weight.inflate([i] * weight.context().nvars())


class EmptyObjects:
    """Of a well-founded grammar. The rules are applied until nothing new appears.

    >>> from gf.syntax.specifications.parser import parse_grammar
    >>> EmptyObjects(parse_grammar("A = MSET(1 + u + Z*A, card = 2)")).of(Reference("A"))
    y^2 + y + 1
    """

    def __init__(self, grammar: Grammar) -> None:
        self.numbers = census(grammar)
        self.marks = dict(zip(grammar.marks, row_ring(len(grammar.marks)).gens())) if grammar.marks else {}
        self.classes: dict[str, Weight] = dict.fromkeys(self.numbers.classes, 0)
        is_growing = bool(self.marks)
        while is_growing:
            is_growing = False
            for rule in grammar.rules:
                weight = self.of(rule.right)
                is_growing |= weight != self.classes[rule.name]
                self.classes[rule.name] = weight

    def of(self, node: Construction) -> Weight:
        if not (number := self.numbers.of(node)) or not self.marks:
            return number
        match node:
            case Mark(name):
                return self.marks.get(name, 1)
            case Reference(name):
                return self.classes[name]
            case Union(parts):
                return sum(map(self.of, parts))
            case Tuples(parts):
                return prod(map(self.of, parts))
            case Collection(kind, part, cards):
                return collected(kind, cards, self.of(part))
        return number


def collected(kind: Kind, cards: Cards, a: Weight) -> Weight:
    """The collections of things with the total weight a. Unless that is 0, `cards` has an upper limit.

    >>> collected("CYC", Cards((4,)), 1 + row_ring(1).gen(0))
    y^4 + y^3 + 2*y^2 + y + 1
    """
    if isinstance(a, int) or a == 0:
        return collections(kind, cards, a if isinstance(a, int) else 0)
    if kind == "SEQ":
        return sum(a**k for k in cards.listed)
    if kind in ("CYC", "DIH"):
        return sum(_cycles(kind, k, a) for k in cards.listed)
    sets: list[Weight] = [1]
    sign = -1 if kind == "PSET" else 1
    for k in range(1, max(cards.listed, default=0) + 1):
        sets.append(sum(sign ** (i - 1) * dilated(a, i) * sets[k - i] for i in range(1, k + 1)) / k)
    return sum(sets[k] for k in cards.listed)


def _cycles(kind: Kind, k: int, a: Weight) -> Weight:
    turned = sum(times * dilated(a, k // m) ** m for m, times in Counter(gcd(i, k) for i in range(k)).items()) / k
    if kind == "CYC":
        return turned
    pairs = dilated(a, 2)
    return (turned + pairs ** ((k - 1) // 2) * (a if k % 2 else (a * a + pairs) / 2)) / 2
