"""The objects of a grammar, built size by size. No series and no cycle index is used.

The objects of one size may hold others of that size, so the rules are applied until nothing new appears. A collection
is a sequence of parts that is kept only if it is the first among its rearrangements. A labelled object has the labels
1 to n, and is renumbered in order when it becomes a part.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import combinations, count, islice
from typing import Any

from gf.algebra.marked import row_ring
from gf.plain.budget import Budget
from gf.problems.grammar import (
    Atom,
    Collection,
    Construction,
    Grammar,
    Mark,
    Neutral,
    Reference,
    Tuples,
    Union,
    constructions_in,
)

Object = tuple[int, Any]
"""A number and the parts. The number is the label of an atom, or tells which alternative was taken, or is 0.

An atom alone has `None` for its parts.
"""

Labels = tuple[int, ...]
_BRACKETS = {"SEQ": "[{}]", "CYC": "cyc({})", "DIH": "dih({})"}


class _Builder:
    def __init__(self, grammar: Grammar, budget: Budget) -> None:
        self.grammar, self.budget = grammar, budget
        self.rules = {rule.name: rule.right for rule in grammar.rules}
        self.wanted = self.rules[grammar.wanted]
        self.found: dict[tuple[int, int], list[Object]] = defaultdict(list)  # By the node's identity and the size.

    def levels(self) -> Iterator[list[Object]]:
        """The objects of the wanted class, of size 0, 1, ..."""
        names, nodes = [self.grammar.wanted], []
        for name in names:
            nodes += (inside := list(constructions_in(self.rules[name])))
            names += {node.name: 0 for node in inside if isinstance(node, Reference) and node.name not in names}
        for n in count():
            is_growing = True
            while is_growing:
                is_growing = False
                for node in reversed(nodes):
                    self.budget.spend()
                    made = list(self._made(node, n))
                    is_growing |= len(made) > len(self.found[id(node), n])
                    self.found[id(node), n] = made
            yield self.found[id(self.wanted), n]

    def _made(self, node: Construction, n: int) -> Iterator[Object]:
        """From the objects that are known so far."""
        labels = tuple(range(1, n + 1))
        match node:
            case Atom() if n == 1:
                yield 1, None
            case Neutral() | Mark() if n == 0:
                for i in range(getattr(node, "number", 1)):
                    self.budget.spend()
                    yield i, ()
            case Reference(name):
                yield from self.found[id(self.rules[name]), n]
            case Union(parts):
                yield from ((i, (one,)) for i, part in enumerate(parts) for one in self.found[id(part), n])
            case Tuples(parts):
                rows: list[tuple[tuple[Object, ...], Labels]] = [((), labels)]
                for i, part in enumerate(parts, 1):
                    is_last = i == len(parts)
                    rows = [((*row, one), rest) for row, free in rows for one, rest in self._part(part, free, is_last)]
                yield from ((0, row) for row, _ in rows)
            case Collection(kind, part, cards):
                most = cards.listed[-1] if cards.start is None else None
                rows = [((), labels)]
                while rows:
                    row, free = rows.pop()
                    if not free and len(row) in cards and _is_least(kind, row):
                        yield 0, row
                    if len(row) != most:
                        options = self._part(part, free, len(row) + 1 == most, kind == "SET")
                        rows += [((*row, one), rest) for one, rest in options if not row or _MAY_FOLLOW[kind](row, one)]

    def _part(
        self, node: Construction, free: Labels, takes_all: bool, takes_first: bool = False
    ) -> Iterator[tuple[Object, Labels]]:
        """Each object on some of the free labels, with those that it leaves."""
        self.budget.spend(1 + len(free) // 8)
        for size in range(len(free) if takes_all else 0, len(free) + 1):
            if objects := self.found[id(node), size]:
                for own in combinations(free, size) if self.grammar.labelled else [free[:size]]:
                    if takes_first and own[:1] != free[:1]:
                        break
                    self.budget.spend(len(objects) * (1 + size * self.grammar.labelled))
                    rest = tuple(label for label in free if label not in own) if self.grammar.labelled else free[size:]
                    yield from ((_renumbered(one, own) if self.grammar.labelled else one, rest) for one in objects)

    def marks(self, node: Construction, one: Object) -> Iterator[str]:
        if isinstance(node, Mark):
            yield node.name
        for part, inner in self._inside(node, one):
            yield from self.marks(part, inner)

    def text(self, node: Construction, one: Object) -> str:
        """Alternatives that are written alike are told apart by #1, #2, ..."""
        texts = [self.text(part, inner) for part, inner in self._inside(node, one)]
        match node:
            case Atom(name) if self.grammar.labelled:
                return str(one[0]) if name == "Z" else f"{name}:{one[0]}"
            case Atom(name) | Mark(name):
                return name
            case Neutral(number):
                return "()" if number == 1 else f"#{one[0] + 1}"
            case Union(parts) if parts.count(parts[one[0]]) > 1:
                return f"{texts[0]}#{one[0] + 1}"
            case Union() | Reference():
                return texts[0]
            case Collection(kind, _, cards) if (kind, cards.start, len(cards.listed)) != ("SEQ", None, 1):
                return _BRACKETS.get(kind, "{{{}}}").format(", ".join(texts))
        return f"({', '.join(texts)})"

    def _inside(self, node: Construction, one: Object) -> list[tuple[Construction, Object]]:
        match node:
            case Reference(name):
                return [(self.rules[name], one)]
            case Union(parts):
                return [(parts[one[0]], one[1][0])]
            case Tuples(parts):
                return list(zip(parts, one[1]))
            case Collection(_, part):
                return [(part, inner) for inner in one[1]]
        return []


# A labelled set is written by the least label of each part, any other set in order, and a cycle from a least part.
_MAY_FOLLOW: dict[str, Callable[[tuple[Object, ...], Object], bool]] = {
    **dict.fromkeys(("SEQ", "SET"), lambda row, one: True),
    "MSET": lambda row, one: row[-1] <= one,
    "PSET": lambda row, one: row[-1] < one,
    **dict.fromkeys(("CYC", "DIH"), lambda row, one: row[0] <= one),
}


def _is_least(kind: str, row: tuple[Object, ...]) -> bool:
    sides = {"CYC": [row], "DIH": [row, row[::-1]]}.get(kind, [])
    return all(row <= side[i:] + side[:i] for side in sides for i in range(len(row)))


def _renumbered(one: Object, labels: Labels) -> Object:
    number, parts = one
    return (labels[number - 1], None) if parts is None else (number, tuple(_renumbered(p, labels) for p in parts))


def terms(grammar: Grammar, budget: Budget) -> Iterator[Any]:
    """The number of objects of each size or, with marks, the sum of their weights.

    >>> from gf.problems.grammar import Cards, ClassRule
    >>> beads = Collection("CYC", Union((Atom(), Tuples((Mark("u"), Atom())))), Cards(start=1))
    >>> list(islice(terms(Grammar((ClassRule("N", beads),), "N", marks=("u",)), Budget(1)), 5))[4]
    y^4 + y^3 + 2*y^2 + y + 1
    """
    builder = _Builder(grammar, budget)
    for level in builder.levels():
        if grammar.marks:
            budget.spend(4 * len(level))
            weights = (Counter(builder.marks(builder.wanted, one)) for one in level)
            powers = Counter(tuple(weight[mark] for mark in grammar.marks) for weight in weights)
            yield row_ring(len(grammar.marks)).from_dict(powers)
        else:
            yield len(level)


def written(grammar: Grammar, n: int, budget: Budget) -> Iterator[str]:
    """The objects of size n: (a tuple), [a sequence], {a set}, cyc(a cycle) and dih(one up to reflection).

    >>> from gf.problems.grammar import Cards, ClassRule
    >>> cycles = Grammar((ClassRule("C", Collection("CYC", Atom(), Cards(start=1))),), "C", labelled=True)
    >>> list(written(cycles, 3, Budget(1)))
    ['cyc(1, 2, 3)', 'cyc(1, 3, 2)']
    """
    builder = _Builder(grammar, budget)
    for one in sorted(next(islice(builder.levels(), n, None))):
        yield builder.text(builder.wanted, one)
