"""Whether a grammar has finitely many objects of each size, after Pivoteau, Salvy and Soria (2012).

Write the rules as Y = H(Z, Y), and let Y(0) be the objects of size 0. The entry (A, B) of the Jacobian matrix of H at
(0, Y(0)) holds the ways to make an object of A from one of B and from objects of size 0. If no class is empty, and no
collection of unbounded length has parts of size 0, then each size is finite if that matrix is nilpotent. A cycle in
it wraps an object again and again at the same size.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from math import comb, gcd

from gf.errors import InputError, LimitError
from gf.problems.grammar import (
    Atom,
    Cards,
    ClassRule,
    Collection,
    Construction,
    Grammar,
    Kind,
    Mark,
    Neutral,
    Reference,
    Tuples,
    Union,
    constructions_in,
    uses,
)
from gf.record import record

MOST_EMPTY = 10**100  # Objects of size 0 in one construction.


@record
class Census:
    """How many objects there are where an atom and a mark count so often, with `cap` for that many or more."""

    classes: Mapping[str, int]
    atom: int
    mark: int
    cap: int

    def of(self, node: Construction) -> int:
        match node:
            case Atom():
                total = self.atom
            case Mark():
                total = self.mark
            case Neutral(number):
                total = number
            case Reference(name):
                total = self.classes[name]
            case Union(parts):
                total = sum(map(self.of, parts))
            case Tuples(parts):
                total = 1
                for part in parts:
                    total = min(total * self.of(part), self.cap)
            case Collection(kind, part, cards):
                total = collections(kind, cards, self.of(part), self.cap)
        return min(total, self.cap)


def collections(kind: Kind, cards: Cards, m: int, cap: int = MOST_EMPTY) -> int:
    """The number of collections of m different things, or `cap` if that is less.

    >>> [collections(kind, Cards((6,)), 2) for kind in ("SEQ", "MSET", "PSET", "CYC", "DIH")]
    [64, 7, 0, 14, 13]
    """
    total = 0
    for k in cards:
        if total >= cap or k > m and (m == 0 or kind == "PSET"):
            break
        if kind == "SEQ":
            total += m ** min(k, cap.bit_length())
        elif kind in ("CYC", "DIH"):  # By Burnside's lemma.
            turned = sum(m ** gcd(i, k) for i in range(k))
            mirrored = k * (m ** ((k + 1) // 2) + m ** (k // 2 + 1)) // 2
            total += turned // k if kind == "CYC" else (turned + mirrored) // (2 * k)
        else:
            total += comb(m if kind == "PSET" else max(m + k - 1, 0), k)
    return min(total, cap)


def census(grammar: Grammar, atom: int = 0, mark: int = 1, cap: int = MOST_EMPTY) -> Census:
    """The least solution of the rules in numbers. By default the objects of size 0, if the grammar is well-founded.

    >>> from gf.syntax.specifications.parser import parse_grammar
    >>> census(parse_grammar("A = 2 + Z*A; B = MSET(A, card = 2)")).classes
    {'A': 2, 'B': 3}
    """
    rights, users = {rule.name: rule.right for rule in grammar.rules}, defaultdict(list)
    for name, used in uses(grammar.rules).items():
        for other in used:
            users[other].append(name)
    numbers, pending = dict.fromkeys(rights, 0), dict.fromkeys(rights)
    found = Census(numbers, atom, mark, cap)
    while pending:
        name = pending.popitem()[0]
        if (number := found.of(rights[name])) > numbers[name]:
            numbers[name] = number
            pending |= dict.fromkeys(users[name])
    return found


def require_well_founded(grammar: Grammar) -> None:
    """Raises InputError, at the rule that is at fault, unless each class has objects, and finitely many of each size.

    >>> from gf.syntax.specifications.parser import parse_grammar
    >>> try:
    ...     require_well_founded(parse_grammar("T = Z + SEQ(T, card >= 1)"))
    ... except InputError as error:
    ...     print(error.cause)
    T has infinitely many objects of one size: its rule makes one from another of T without adding an atom
    """
    inside = [(rule, n) for rule in grammar.rules for n in constructions_in(rule.right) if isinstance(n, Collection)]
    # Only a set of different things needs to tell more numbers apart than none and some.
    cap = 2 + max((k for _, n in inside if n.kind == "PSET" for k in (*n.cards.listed, n.cards.start or 0)), default=0)
    everything, empty = census(grammar, atom=1, cap=cap), census(grammar, cap=cap)
    for rule, node in inside:
        if empty.of(node.part) and (node.cards.start is not None or node.kind != "SEQ" and grammar.labelled):
            raise _empty_parts(grammar, rule, node)
    if barren := [rule for rule in grammar.rules if not everything.classes[rule.name]]:
        rule = _first_at_fault(barren)
        remedy = "A rule that names its own class needs a way to end, as the Z in T = Z + T*T."
        raise InputError(f"the class {rule.name} has no object of any size", remedy, rule.location)
    try:
        TopologicalSorter({rule.name: set(_at_once(rule.right, empty)) for rule in grammar.rules}).prepare()
    except CycleError as error:
        raise _endless(grammar, error.args[1][:0:-1]) from None
    exact = census(grammar)
    for rule in grammar.rules:
        if any(exact.of(node) == MOST_EMPTY for node in constructions_in(rule.right)):
            cause = f"the rule for {rule.name} has more objects of size 0 than the limit of 10^100"
            raise LimitError(cause, "Use smaller numbers.", rule.location)


def _at_once(node: Construction, empty: Census) -> Iterator[str]:
    """The classes of which one object, beside others of size 0, makes an object of the node."""
    match node:
        case Reference(name):
            yield name
        case Union(parts):
            for part in parts:
                yield from _at_once(part, empty)
        case Tuples(parts):
            needed = [part for part in parts if not empty.of(part)]
            for part in parts if not needed else needed if len(needed) == 1 else ():
                yield from _at_once(part, empty)
        case Collection(kind, part, cards):
            others, fewest = empty.of(part), next((k - 1 for k in cards if k), None)
            if fewest is not None and others >= (fewest if kind == "PSET" else min(fewest, 1)):
                yield from _at_once(part, empty)


def _first_at_fault(barren: list[ClassRule]) -> ClassRule:
    """One that is not empty merely because it needs another."""
    rules, used, seen = {rule.name: rule for rule in barren}, uses(tuple(barren)), set()
    name = barren[0].name
    while name not in seen:
        seen.add(name)
        name = next((other for other in used[name] if other in rules), name)
    return rules[name]


def _endless(grammar: Grammar, cycle: list[str]) -> InputError:
    rule = next(rule for rule in grammar.rules if rule.name in cycle)
    others = [name for name in cycle if name != rule.name]
    way = f", by way of {', '.join(others[:6])}{', ...' * (len(others) > 6)}," if others else ""
    cause = f"{rule.name} has infinitely many objects of one size: its rule makes one from another of {rule.name}"
    remedy = _atoms(grammar) or "Put a Z beside it, or ask for two parts or more, as in SEQ(T, card >= 2)."
    return InputError(f"{cause}{way} without adding an atom", remedy, rule.location)


def _empty_parts(grammar: Grammar, rule: ClassRule, node: Collection) -> InputError:
    cause = f"in the rule for {rule.name}, the parts of this {node.kind} may have size 0"
    if node.cards.start is None:
        cause += ", and labels do not tell such parts apart"
    elif node.kind == "PSET":
        cause += ", which needs an upper limit on their number"
    else:
        cause += ", so there are infinitely many objects of one size"
    remedy = _atoms(grammar) or "Leave out the empty object, as SEQ(Z, card >= 1) does."
    return InputError(cause, remedy, node.location or rule.location)


def _atoms(grammar: Grammar) -> str | None:
    """Advice for a grammar that may have small letters for its atoms."""
    nodes = [node for rule in grammar.rules for node in constructions_in(rule.right)]
    if any(isinstance(node, Atom) for node in nodes) or not (marks := [n.name for n in nodes if isinstance(n, Mark)]):
        return None
    return f"A small letter is a mark, of size 0. For an atom write Z, or add the rule {marks[0]} = Atom."
