"""Grammars: classes of objects that are defined by unions, products and collections of each other.

The constructions are those of Flajolet and Sedgewick, Analytic Combinatorics, chapters I and II. The size of an object
is the number of its atoms. In a labelled object they bear the numbers 1 to n, each once. An object is a finite nesting
of constructions, so the classes are the least solution of the rules.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import field
from itertools import chain, count
from typing import Literal

from gf.errors import Location
from gf.record import record

Kind = Literal["SEQ", "SET", "MSET", "PSET", "CYC", "DIH"]
"""A sequence; a labelled set; an unlabelled set with and without repetition; a cycle; a cycle up to reflection."""


@record
class Cards:
    """The numbers of parts that are allowed: those `listed`, and above them start, start + step, ... Step is 1 or 2."""

    listed: tuple[int, ...] = ()
    start: int | None = None
    step: int = 1

    def __contains__(self, k: int) -> bool:
        return k in self.listed or self.start is not None and k >= self.start and (k - self.start) % self.step == 0

    def __iter__(self) -> Iterator[int]:
        return chain(self.listed, () if self.start is None else count(self.start, self.step))


@record
class Atom:
    """One object of size 1. The name serves only to show it."""

    name: str = "Z"


@record
class Neutral:
    """So many objects of size 0."""

    number: int = 1


@record
class Mark:
    """One object of size 0. The weight of an object is the product of the marks in it."""

    name: str


@record
class Reference:
    name: str


@record
class Union:
    """It is disjoint: an object remembers from which part it comes."""

    parts: tuple[Construction, ...]


@record
class Tuples:
    parts: tuple[Construction, ...]


@record
class Collection:
    """A cycle has at least one part, so 0 is never among its `cards`. A power is a sequence of one length."""

    kind: Kind
    part: Construction
    cards: Cards
    location: Location | None = field(default=None, compare=False)


Construction = Atom | Neutral | Mark | Reference | Union | Tuples | Collection


@record
class ClassRule:
    name: str
    right: Construction
    location: Location | None = field(default=None, compare=False)


@record
class Grammar:
    """The class `wanted`. Its series has a variable for each of `marks`, and any other mark weighs 1."""

    rules: tuple[ClassRule, ...]
    wanted: str
    labelled: bool = False
    marks: tuple[str, ...] = ()
    typed: str = field(default="", compare=False)  # The text that it was read from.

    def __str__(self) -> str:
        return self.typed


def constructions_in(node: Construction) -> Iterator[Construction]:
    """The node and all that stands in it, from left to right.

    >>> [type(part).__name__ for part in constructions_in(Tuples((Atom(), Reference("T"))))]
    ['Tuples', 'Atom', 'Reference']
    """
    pending = [node]
    while pending:
        yield (node := pending.pop())
        if isinstance(node, Union | Tuples):
            pending += reversed(node.parts)
        elif isinstance(node, Collection):
            pending.append(node.part)


def uses(rules: tuple[ClassRule, ...]) -> dict[str, list[str]]:
    """For each class, those that its rule names.

    >>> uses((ClassRule("T", Union((Atom(), Reference("T")))),))
    {'T': ['T']}
    """
    return {r.name: [n.name for n in constructions_in(r.right) if isinstance(n, Reference)] for r in rules}
