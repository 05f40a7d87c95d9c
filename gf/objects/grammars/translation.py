"""The symbolic method: the equations of a well-founded grammar. A proof trusts it, `foundation` and `trees`.

A union adds series and a tuple multiplies them. A collection of k parts is the cycle index of its group, with the
series of the part at x^i for p_i, and at the i-th power of each mark. For labelled objects the series are exponential,
and p_i is 0 for i > 1. Infinitely many k are the sum over all k, or all of one parity, less those that are left out.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, count
from math import factorial, prod

from flint import fmpq, fmpq_mpoly, fmpz

from gf.algebra.graphs import blocks, reachable
from gf.errors import InputError
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.fixed_point import Start
from gf.objects.grammars.foundation import census, require_well_founded
from gf.objects.grammars.trees import ONE, ZERO, exp, less, over, polynomial, power, product, times, total
from gf.problems.expression import (
    Binary,
    Expression,
    Function,
    Iterated,
    Name,
    Negative,
    Number,
    Unknown,
)
from gf.problems.formula import Formula, Relation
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
    uses,
)
from gf.problems.traversal import unknowns_of, walk
from gf.record import record
from gf.syntax.formulas.parser import parse_formula
from gf.syntax.grammar.vocabulary import function_named
from gf.syntax.trees.substitution import substituted

_LARGEST_REPEATED = 16  # Nodes. A larger series gets an unknown before it is used several times.
_LARGEST_WRITTEN = 4  # Parts. The cycle index of a larger set comes from those of the smaller ones.
_LARGEST_CUT = 4  # Classes.


@record
class Translation:
    """The series of the classes are the solution of `formula` that starts with `branch`.

    `meanings` has the construction of which each unknown is the series. The wanted unknown is the last. `branch` lacks
    an unknown that has marks on its objects of size 0.
    """

    formula: Formula
    branch: Start
    meanings: dict[str, Construction]


def translated(grammar: Grammar) -> Translation:
    """The marks are the catalytic variables. Raises InputError unless the grammar is well-founded.

    >>> from gf.syntax.formulas.printer import formula_text
    >>> from gf.syntax.specifications.parser import parse_grammar
    >>> print(formula_text(translated(parse_grammar("T = Z*MSET(T)")).formula))
    T(x) = x*exp(Sum(T(x^k)/k, k = 1..oo))
    """
    require_well_founded(grammar)
    writer = _Writer(grammar)
    size, *marks = (variable.name for variable in writer.variables)
    relations = tuple(Relation(writer.unknown(name), right) for name, right in writer.rights.items())
    formula = Formula(relations[-1].left, relations, size, tuple(marks), exponential=grammar.labelled)
    unmarked = census(grammar, mark=0) if marks else writer.empty
    starts = {name: writer.meanings[name] for name in Definitions(formula).implicit}
    branch = {name: ((fmpq(k),),) for name, node in starts.items() if (k := unmarked.of(node)) == writer.empty.of(node)}
    return Translation(formula, branch, {name: writer.meanings[name] for name in writer.rights})


class _Writer:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar, self.empty = grammar, census(grammar)
        self.taken = set(grammar.marks)
        self.variables = [Name(self._fresh("xzt")), *map(Name, grammar.marks)]
        self.index = Name(self._fresh("kji"))
        self.rules = {rule.name: rule.right for rule in grammar.rules}
        self.rights: dict[str, Expression] = {}
        self.finite: dict[str, fmpq_mpoly | None] = {}
        self.auxiliary: dict[Construction, Expression] = {}
        used = uses(grammar.rules)
        needed = reachable([grammar.wanted], used)
        groups = blocks({name: used[name] for name in used if name in needed})
        simple = {name for name, right in self.rules.items() if isinstance(right, Atom | Neutral | Mark)}
        order = [name for name in chain(*groups) if name != grammar.wanted and name not in simple] + [grammar.wanted]
        cuts = dict(chain.from_iterable(_cut(group, used) for group in groups if grammar.labelled))
        self.names = {name: self._fresh([_stem(name)]) for name in sorted(order, key=lambda name: _stem(name) != name)}
        self.meanings: dict[str, Construction] = {own: Reference(name) for name, own in self.names.items()}
        for name in order:
            self.written_out = simple.union(cuts.get(name, ()))
            self._define(self.names[name], self.series(self.rules[name]))

    def unknown(self, name: str) -> Unknown:
        return Unknown(name, (0,) * len(self.variables), tuple(self.variables))

    def series(self, node: Construction) -> Expression:
        match node:
            case Atom():
                return self.variables[0]
            case Neutral(number):
                return Number(number)
            case Mark(name):
                return Name(name) if name in self.grammar.marks else ONE
            case Reference(name):
                return self.series(self.rules[name]) if name in self.written_out else self.unknown(self.names[name])
            case Union(parts):
                return total(times(number, a) for a, number in Counter(map(self.series, parts)).items())
            case Tuples(parts):
                return product(map(self.series, parts))
            case Collection(kind, part, cards):
                a = self.auxiliary.get(part) or self.series(part)
                if sum(1 for _ in walk(a)) > _LARGEST_REPEATED:
                    a = self._named(part, a)
                listed = [self._exactly(kind, part, a, k) for k in cards.listed]
                return total(listed if cards.start is None else [*listed, self._from(kind, part, a, cards)])

    def _exactly(self, kind: Kind, part: Construction, a: Expression, k: int) -> Expression:
        """The collections of k parts, where a is the series of the part."""
        if kind == "SEQ" or k == 0:
            return power(a, k) if kind not in ("CYC", "DIH") else ZERO
        if kind == "SET":
            return over(power(a, k), Number(factorial(k)))
        if kind in ("CYC", "DIH"):
            turns = [(int(fmpz(d).euler_phi()), {d: k // d}) for d in range(1, k + 1) if k % d == 0]
            if kind == "CYC":
                return self._cycle_index(a, turns, k)
            mirrors = [(k, {1: 1, 2: k // 2})] if k % 2 else [(k // 2, {2: k // 2}), (k // 2, {1: 2, 2: k // 2 - 1})]
            return self._cycle_index(a, turns + mirrors, 2 * k)
        sign = -1 if kind == "PSET" else 1
        if k <= _LARGEST_WRITTEN:
            shapes = map(Counter, _partitions(k))
            types = [(sign ** (k - t.total()) * factorial(k) // _symmetries(t), t) for t in shapes]
            return self._cycle_index(a, types, factorial(k))
        smaller = [ONE, a]  # By Newton's identities.
        for j in range(2, k + 1):
            node = Collection(kind, part, Cards((j,)))
            if node not in self.auxiliary:
                terms = (product([self._at(a, Number(i)), smaller[j - i]]) for i in range(1, j + 1))
                self._named(node, over(total(times(sign**i, term) for i, term in enumerate(terms)), Number(j)))
            smaller.append(self.auxiliary[node])
        return smaller[k]

    def _cycle_index(self, a: Expression, types: Sequence[tuple[int, dict[int, int]]], order: int) -> Expression:
        """So many elements of a group of this order have so many cycles of each length."""
        terms = (times(c, product(power(self._at(a, Number(i)), e) for i, e in t.items())) for c, t in types)
        return over(total(terms), Number(order))

    def _from(self, kind: Kind, part: Construction, a: Expression, cards: Cards) -> Expression:
        """The collections of start, start + step, ... parts. No part has size 0."""
        start, step = cards.start or 0, cards.step
        finite = None if self.grammar.labelled or kind == "SEQ" else polynomial(a, self.variables, self.finite)
        if kind == "SEQ" or kind != "PSET" and finite is not None and finite.coeffs() == [1]:  # There is one order.
            return over(power(a, start), less(ONE, power(a, step)))
        if kind in ("CYC", "DIH"):
            whole = self._cycles(kind, a, start % 2 if step == 2 else None)
        elif kind == "SET":
            whole = exp(a) if step == 1 else Function("sinh" if start % 2 else "cosh", (a,))
        else:
            whole = self._sets(kind, a, finite, 1)
            if step == 2:
                whole = over(total([whole, times((-1) ** start, self._sets(kind, a, finite, -1))]), Number(2))
        return total([whole, *(times(-1, self._exactly(kind, part, a, k)) for k in range(start % step, start, step))])

    def _sets(self, kind: Kind, a: Expression, finite: fmpq_mpoly | None, sign: int) -> Expression:
        """All of them, with the weight `sign` for each part."""
        inner = sign if kind == "MSET" else -sign
        if finite is not None:
            monomials = ((product(map(power, self.variables, map(int, e))), int(c)) for e, c in finite.terms())
            factors = product(power(less(ONE, times(inner, m)), c) for m, c in reversed(list(monomials)))
            return over(ONE, factors) if kind == "MSET" else factors
        k = self.index
        signs = ONE if inner == 1 else Binary("^", Negative(ONE), k)
        logarithm = Iterated("Sum", k.name, ONE, None, over(product([signs, self._at(a, k)]), k))
        return exp(logarithm if kind == "MSET" else Negative(logarithm))

    def _cycles(self, kind: Kind, a: Expression, parity: int | None) -> Expression:
        """All of them, or those whose length has this parity."""
        odd = self._turned(a, odd=True) if parity is not None else ZERO
        cycles = odd if parity == 1 else less(self._turned(a, odd=False), odd)
        if kind == "CYC":
            return cycles
        pairs = self._at(a, Number(2))
        mirrors = [times(2, a)] * (parity != 0) + [power(a, 2), pairs] * (parity != 1)
        return total([over(cycles, Number(2)), over(total(mirrors), times(4, less(ONE, pairs)))])

    def _turned(self, a: Expression, odd: bool) -> Expression:
        """The sum of phi(d)/d p_d^m/m over all d and m, or over the odd ones."""
        d = less(times(2, self.index), ONE) if odd else self.index
        p = a if self.grammar.labelled else self._at(a, d)
        logarithm = Function("log", (over(total([ONE, p]) if odd else ONE, less(ONE, p)),))
        if not self.grammar.labelled:
            body = over(product([Function("totient", (d,)), logarithm]), d)
            return over(Iterated("Sum", self.index.name, ONE, None, body), Number(1 + odd))
        return over(logarithm, Number(1 + odd))

    def _at(self, a: Expression, i: Expression) -> Expression:
        """p_i."""
        if i == ONE or self.grammar.labelled:
            return a if i == ONE else ZERO
        return substituted(a, {variable.name: Binary("^", variable, i) for variable in self.variables})

    def _named(self, node: Construction, series: Expression) -> Expression:
        self.meanings[name := self._fresh(["U1"])] = node
        self._define(name, series)
        return self.auxiliary.setdefault(node, self.unknown(name))

    def _define(self, name: str, right: Expression) -> None:
        self.rights[name], self.finite[name] = right, polynomial(right, self.variables, self.finite)

    def _fresh(self, options: Sequence[str]) -> str:
        numbered = (f"{options[0].rstrip('0123456789')}{i}" for i in count(1))
        self.taken.add(name := next(name for name in chain(options, numbered) if name not in self.taken))
        return name


def _cut(group: list[str], used: dict[str, list[str]]) -> Iterator[tuple[str, list[str]]]:
    """One of a few classes that need each other, in whose rule the others can be written out. It then stands alone."""
    for name in group if len(group) <= _LARGEST_CUT else ():
        rest = {other: used[other] for other in group if other != name}
        if not any(other in reachable(rest[other], rest) for other in rest):
            yield name, list(rest)
            return


def _stem(name: str) -> str:
    """A name that a formula reads as an unknown, so that the equations can be read back."""
    stem = re.sub("[^A-Za-z0-9]", "", name)
    stem = stem[:1].upper() + stem[1:]
    if re.fullmatch("[A-Z][0-9]{0,4}", stem):
        return stem
    with suppress(InputError):
        probe = parse_formula(f"G.f.: {stem}(x), {stem}(x) = x + x*{stem}(x)^2")
        if unknowns_of(probe.wanted) == [stem] and not function_named(stem):
            return stem
    return "Class"


def _partitions(k: int, least: int = 1) -> Iterator[tuple[int, ...]]:
    for first in range(least, k // 2 + 1):
        yield from ((first, *rest) for rest in _partitions(k - first, first))
    yield (k,)


def _symmetries(cycles: Counter[int]) -> int:
    return prod(length**number * factorial(number) for length, number in cycles.items())
