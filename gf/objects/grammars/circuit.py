"""The rules of a well-founded grammar as recurrences that give each coefficient from earlier ones.

With D = x d/dx, the sets whose number of parts lies in S obey D H_S = sum over i >= 1 of (DA)(x^i) H_(S - i), and the
cycles obey D C_S = sum over d >= 1 of phi(d) (DA SEQ_(S/d - 1)(A))(x^d). Labelled objects have i = d = 1 alone, and
PSET has the sign (-1)^(i - 1). Constant terms are known beforehand, and kept apart. So the n-th coefficient of a class
waits for that of another only where the Jacobian matrix has an entry. With marks, the coefficients are polynomials,
and x^d stands for the d-th power of each mark as well.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cache, reduce
from graphlib import TopologicalSorter
from math import factorial

from flint import fmpz

from gf.objects.grammars.weights import EmptyObjects, Weight, collected, dilated
from gf.problems.grammar import (
    Atom,
    Cards,
    Collection,
    Construction,
    Grammar,
    Kind,
    Mark,
    Neutral,
    Reference,
    Tuples,
    Union,
)

Term = tuple[Weight, "Stream", int]  # w, A and d stand for w A(x^d).
Pair = tuple[int, "Stream", int, "Stream"]  # w, A, d and B stand for w A(x^d) B(x), both without their constants.


@dataclass(eq=False)
class Stream:
    """A series. For m >= 1, its coefficient of x^m is m^power/divisor times that of the terms and pairs."""

    constant: Weight = 0
    terms: list[Term] = field(default_factory=list)
    pairs: list[Pair] = field(default_factory=list)
    power: int = 0
    divisor: int = 1


def circuit(grammar: Grammar, n: int) -> tuple[list[Stream], Stream, Stream]:
    """Streams that are right up to x^n, in the order in which to compute them; then x, and the wanted series.

    >>> from gf.syntax.specifications.parser import parse_grammar
    >>> streams, x, wanted = circuit(parse_grammar("T = Z*SEQ(T)"), 10)
    >>> sum(len(stream.pairs) for stream in streams)
    2
    """
    builder = _Builder(grammar, n)
    wanted = builder.stream(Reference(grammar.wanted))
    while builder.pending:
        builder.pending.pop()()
    at_once: dict[Stream, list[Stream]] = {}
    for stream in (needed := [wanted]):
        if stream not in at_once:
            at_once[stream] = [source for _, source, d in stream.terms if d == 1]
            needed += [term[1] for term in stream.terms] + [s for _, a, _, b in stream.pairs for s in (a, b)]
    return [s for s in TopologicalSorter(at_once).static_order() if s is not builder.x], builder.x, wanted


def quotient(cards: Cards, offset: int, d: int) -> Cards:
    """The k >= 0 for which offset + d k is allowed.

    >>> quotient(Cards((1, 3), 6), 1, 2)
    Cards(listed=(0, 1), start=3, step=1)
    """
    listed = tuple((k - offset) // d for k in cards.listed if k >= offset and (k - offset) % d == 0)
    first = max(-((offset - (cards.start or 0)) // d), 0)
    hits = [k for k in (first, first + 1) if offset + d * k in cards] if cards.start is not None else []
    return Cards(listed, hits[0], 3 - len(hits)) if hits else Cards(listed)


class _Builder:
    def __init__(self, grammar: Grammar, n: int) -> None:
        self.n, self.empty = n, EmptyObjects(grammar)
        self.rules = {rule.name: rule.right for rule in grammar.rules}
        self.strides = range(1, 2 if grammar.labelled else n + 1)
        self.x, self.zero, self.one = Stream(), Stream(), Stream(1)
        self.pending: list[Callable[[], None]] = []  # Streams that are named, and not yet filled in.
        for name in ("stream", "product", "derivative", "geometric", "sequences", "sets"):  # Equal work is shared.
            setattr(self, name, cache(getattr(self, name)))

    def stream(self, node: Construction) -> Stream:
        match node:
            case Atom():
                return self.x
            case Neutral() | Mark():
                return self.one if (number := self.empty.of(node)) == 1 else Stream(number)
            case Reference(name):
                own = Stream(self.empty.of(node))
                self.pending.append(lambda: own.terms.append((1, self.stream(self.rules[name]), 1)))
                return own
            case Union(parts):
                return self.sum(map(self.stream, parts))
            case Tuples(parts):
                return reduce(self.product, map(self.stream, parts))
            case Collection(kind, part, cards):
                a = self.stream(part)
                cards = cards if a.constant else self._within_reach(cards)
                if kind == "SEQ":
                    return self.sequences(a, cards)
                if kind == "SET":
                    return self.labelled_sets(a, cards)
                if kind in ("MSET", "PSET"):
                    return self.sets(a, cards, kind)
                return replace(self.cycles(a, cards, kind), constant=self.empty.of(node))

    def sum(self, streams: Iterable[Stream]) -> Stream:
        kept = [stream for stream in streams if stream is not self.zero]
        if len(kept) < 2:
            return kept[0] if kept else self.zero
        return Stream(sum(stream.constant for stream in kept), [(1, stream, 1) for stream in kept])

    def product(self, a: Stream, b: Stream) -> Stream:
        if self.zero in (a, b) or self.one in (a, b):
            return a if a is self.zero or b is self.one else b
        made = Stream(a.constant * b.constant)
        _add_product(made, 1, a, 1, b)
        return made

    def derivative(self, a: Stream) -> Stream:
        return Stream(0, [(1, a, 1)], power=1)

    def geometric(self, a: Stream) -> Stream:
        made = Stream(1)
        made.terms.append((1, self.product(a, made), 1))
        return made

    def sequences(self, a: Stream, cards: Cards) -> Stream:
        if cards.start is not None:
            tail = self.geometric(a if cards.step == 1 else self.product(a, a))
            tail = self.product(self.sequences(a, Cards((cards.start,))), tail)
            return self.sum([self.sequences(a, Cards(cards.listed)), tail])
        if cards.listed in ((), (0,)):
            return self.one if cards.listed else self.zero
        even, odd = (self.sequences(self.product(a, a), quotient(cards, parity, 2)) for parity in (0, 1))
        return self.sum([even, self.product(a, odd)])

    def labelled_sets(self, a: Stream, cards: Cards) -> Stream:
        """H_(S - 2), or H_(S - 1), differs from H_S by a few powers A^k/k!."""

        def powers(signs: dict[int, int]) -> list[Stream]:
            terms = {k: (sign, self.sequences(a, Cards((k,))), 1) for k, sign in signs.items() if sign and k <= self.n}
            return [Stream(0 if k else term[0], [term], divisor=factorial(k)) for k, term in terms.items()]

        if cards.start is None and len(cards.listed) <= 3:
            return self.sum(powers(dict.fromkeys(cards.listed, 1)))
        top = max(*cards.listed, cards.start or 0, 0) + 1
        changes = [{k: (k + step in cards) - (k in cards) for k in range(top)} for step in (1, 2)]
        step = 1 if cards.step == 1 and sum(map(abs, changes[0].values())) <= sum(map(abs, changes[1].values())) else 2
        chain = [Stream(int(i in cards), power=-1) for i in range(step)]
        for made, rest in zip(chain, [*chain[1:], self.sum([chain[0], *powers(changes[step - 1])])]):
            _add_product(made, 1, self.derivative(a), 1, rest)
        return chain[0]

    def sets(self, a: Stream, cards: Cards, kind: Kind) -> Stream:
        made, slope = Stream(collected(kind, cards, a.constant), power=-1), self.derivative(a)

        def fill() -> None:
            groups: dict[Cards, list[Term]] = defaultdict(list)
            for i in self.strides if cards.start is not None else self.strides[: max(cards.listed, default=0)]:
                groups[quotient(cards, i, 1)].append(((-1) ** (i - 1) if kind == "PSET" else 1, slope, i))
            for rest, terms in groups.items():
                weight, factor, i = terms[0] if len(terms) == 1 else (1, Stream(0, terms), 1)
                _add_product(made, weight, factor, i, self.sets(a, rest, kind))

        self.pending.append(fill)
        return made

    def cycles(self, a: Stream, cards: Cards, kind: Kind) -> Stream:
        made = Stream(power=-1)
        for d in self.strides:
            if (rests := self.sequences(a, quotient(cards, d, d))) is not self.zero:
                made.terms.append((int(fmpz(d).euler_phi()), self.product(self.derivative(a), rests), d))
        if kind == "CYC":
            return made
        twice = Stream(dilated(a.constant, 2), [(1, a, 2)]) if len(self.strides) > 1 or a.constant else self.zero
        odd, even = (self.sequences(twice, quotient(cards, offset, 2)) for offset in (1, 2))
        odd, even = self.product(a, odd), self.product(self.sum([twice, self.product(a, a)]), even)
        return Stream(0, [(2, made, 1), (2, odd, 1), (1, even, 1)], divisor=4)

    def _within_reach(self, cards: Cards) -> Cards:
        """The same up to n, for parts of positive size. A run that goes on that far is taken to be endless."""
        listed = [k for k in cards.listed if k <= self.n]
        if cards.start is not None and cards.start <= self.n:
            return cards
        start = self.n + 1
        while listed and listed[-1] == start - 1:
            start = listed.pop()
        return Cards(tuple(listed), start) if start < self.n else Cards((*listed, *range(start, self.n + 1)))


def _add_product(stream: Stream, weight: int, a: Stream, d: int, b: Stream) -> None:
    stream.pairs.append((weight, a, d, b))
    stream.terms += [(weight * c, other, i) for c, other, i in ((b.constant, a, d), (a.constant, b, 1)) if c]
