"""The value of a tree of a formula for a(n). Each tree is turned once into a function of its indices.

A sum goes on from its last total where only its upper limit has grown, and an inner part that does not depend on all
the indices around it keeps its values.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from math import prod
from typing import TYPE_CHECKING, Any

from flint import fmpq_mpoly, fmpz

from gf.algebra.ratio import Ratio, rational_ring
from gf.errors import LimitError
from gf.expansion.sequences import functions
from gf.expansion.sequences.functions import FUNCTIONS, Pole
from gf.expansion.sequences.graded import OF_GRADED, Graded
from gf.expansion.sequences.values import (
    RATIONAL,
    NoValue,
    Parametric,
    Value,
    power,
    quotient,
    require_small,
    sign,
    whole,
)
from gf.lazy import lazy
from gf.problems.expression import (
    Binary,
    Comparison,
    Condition,
    Conditional,
    Expression,
    Extraction,
    Function,
    Hypergeometric,
    Iterated,
    Junction,
    Name,
    Negative,
    Number,
    OverDivisors,
    Product,
    Sum,
    Unknown,
)
from gf.problems.traversal import names_in, walk
from gf.syntax.trees.substitution import free_names

if TYPE_CHECKING:
    from gf.expansion.sequences import coefficients
else:
    coefficients = lazy("gf.expansion.sequences.coefficients")

MOST_STEPS = 5_000_000  # Terms of one sum or product.
_MOST_KEPT = 20_000

Scope = dict[str, Any]
Compiled = Callable[[Scope], Value]


class Compiler:
    """For trees without definitions. `earlier(i)` is a(i), and `variables` are those of all their coefficients.

    `excluded` gathers the factors of divisors that have a parameter, and `doubts` the places where conventions differ.
    """

    def __init__(self, parameters: Sequence[str], variables: Iterable[str], earlier: Callable[[int], Value]) -> None:
        self.parameters, self.earlier = parameters, earlier
        self.names = (*parameters, *sorted(f"{variable}'" for variable in set(variables)))
        self.excluded: dict[str, None] = {}
        self.doubts: dict[str, str] = {}

    def compiled(self, node: Expression, bound: frozenset[str]) -> Compiled:
        """`bound` are the names that the scope will have."""
        run = self._compiled(node, bound)
        if not isinstance(node, Iterated | OverDivisors | Extraction | Hypergeometric | Function):
            return run
        free = sorted(free_names(node) & bound)
        is_series = any(f"{name}'" in self.names for name in free)
        return _keeping(run, free) if len(free) < len(bound) and not is_series else run

    def _compiled(self, node: Expression, bound: frozenset[str]) -> Compiled:
        def each(nodes: Iterable[Expression]) -> list[Compiled]:
            return [self.compiled(part, bound) for part in nodes]

        match node:
            case Number(value):
                return lambda scope: value
            case Name(name) if name in bound:
                return operator.itemgetter(name)
            case Name(name):
                letter = self._letter(name)
                return lambda scope: letter
            case Negative(operand):
                return _product([lambda scope: -1, *each([operand])])
            case Sum(terms):
                return reduce(_added, each(terms)) if len(terms) < 5 else _applied(_total, each(terms))
            case Product(factors):
                return _product(each(factors))
            case Binary("/", left, right):
                return self._quotient(*each((left, right)))
            case Binary(_, left, right):
                return self._power(*each((left, right)))
            case Unknown(_, _, (index,)):
                return _applied(lambda i: self.earlier(whole(i, "the index of a term")), each([index]))
            case Function(name, arguments):
                return _applied(self._function(name), each(arguments))
            case Hypergeometric(upper, lower, argument):
                cut = len(upper)
                parts = each((*upper, *lower, argument))
                return _applied(lambda *values: self._hypergeometric(values[:cut], values[cut:-1], values[-1]), parts)
            case Conditional(condition, then, otherwise):
                test, (one, other) = self._condition(condition, bound), each((then, otherwise))
                return _applied(lambda value: value, [lambda scope: one(scope) if test(scope) else other(scope)])
            case Iterated(_, _, first, last, _) if first and last:
                return self._iterated(node, each((first, last)), bound)
            case OverDivisors(_, index, number, body):
                divisors, term = _applied(_divisors, each([number])), self.compiled(body, bound | {index})
                return lambda scope: _over(node, term, divisors(scope), scope, int(node.kind == "Product"))
            case Extraction():
                return self._extraction(node, bound)
        return _applied(_unsupported, [])

    def _letter(self, name: str) -> Parametric:
        return Parametric(Ratio.of(rational_ring(self.names).gen(self.names.index(name))))

    def _quotient(self, top: Compiled, bottom: Compiled) -> Compiled:
        def run(scope: Scope) -> Value:
            try:
                above = top(scope)
            except Pole as pole:
                raise _final(pole) from None
            try:
                below = bottom(scope)
            except Pole:
                self.doubts.setdefault("pole", "1/m! is taken to be 0 for a negative integer m")
                return 0
            return quotient(above, self.divisor(below))

        return run

    def _power(self, base: Compiled, exponent: Compiled) -> Compiled:
        exponent = _applied(lambda value: value, [exponent])

        def run(scope: Scope) -> Value:
            raised = exponent(scope)
            try:
                value = base(scope)
            except Pole as pole:
                raise (pole if isinstance(raised, RATIONAL) and raised > 0 else _final(pole)) from None
            if isinstance(raised, Graded):
                return (raised * Graded.of(value).log()).exp()
            if isinstance(value, Graded):
                return value.raised(raised)
            return power(self.divisor(value) if isinstance(raised, RATIONAL) and raised < 0 else value, raised)

        return run

    def divisor(self, value: Value) -> Value:
        """The value, of which a note is made."""
        if isinstance(value, Parametric):
            factors: list[fmpq_mpoly] = [factor for factor, _ in value.ratio.numerator.factor()[1]]
            self.excluded.update(dict.fromkeys(map(str, factors)))
        return value

    def _function(self, name: str) -> Callable[..., Value]:
        def binomial(top: Value, bottom: Value) -> Value:
            value = functions.binomial(top, bottom)
            if not value and isinstance(top, RATIONAL) and bottom <= top < 0 and top.denominator == 1:
                note = f"binomial({top}, {bottom}) is taken to be 0; Maple, Mathematica and PARI give it another value"
                self.doubts.setdefault("binomial", note)
            return value

        def rounded(value: Value) -> Value:
            found = FUNCTIONS["round"](value)
            if isinstance(value, RATIONAL) and value.denominator == 2 and (found % 2 or found <= 0):
                note = f"round({value}) is taken to be {found}, as in PARI; other programs round a half otherwise"
                self.doubts.setdefault("round", note)
            return found

        if name == "round":
            return rounded
        if name not in OF_GRADED:
            return binomial if name == "binomial" else FUNCTIONS.get(name, _unsupported)
        return lambda value: OF_GRADED[name](value) if isinstance(value, Graded) else FUNCTIONS[name](value)

    def _hypergeometric(self, upper: Sequence[Value], lower: Sequence[Value], argument: Value) -> Value:
        return functions.hypergeometric(upper, lower, argument, self.divisor)

    def _condition(self, node: Condition, bound: frozenset[str]) -> Compiled:
        if isinstance(node, Comparison):
            gap = self.compiled(Sum((node.left, Negative(node.right))), bound)
            return lambda scope: sign(gap(scope)) in node.signs
        if isinstance(node, Junction):
            tests, join = (
                [self._condition(part, bound) for part in node.operands],
                any if node.operator == "or" else all,
            )
            return lambda scope: join(test(scope) for test in tests)
        negated = self._condition(node.operand, bound)
        return lambda scope: not negated(scope)

    def _iterated(self, node: Iterated, limits: list[Compiled], bound: frozenset[str]) -> Compiled:
        term, role = self.compiled(node.body, bound | {node.index}), f"a limit of a {node.kind.lower()}"
        ends = _applied(lambda low, high: (whole(low, role), whole(high, role)), limits)
        outer, empty = sorted(free_names(node.body) & bound - {node.index}), int(node.kind == "Product")
        reached: list[Any] = [None, 0, empty]  # What the last total depended on, its upper limit, and the total.

        def run(scope: Scope) -> Value:
            low, high = ends(scope)
            if high - low >= MOST_STEPS:
                cause = f"a sum or product has more than the limit of {MOST_STEPS:,} terms"
                raise LimitError(cause, "Check its ends, or ask for fewer terms.")
            key, total = [low, *(scope[name] for name in outer)], empty
            if key == reached[0] and low <= reached[1] <= high:
                low, total = reached[1] + 1, reached[2]
            reached[:] = key, high, _over(node, term, range(low, high + 1), scope, total)
            return reached[2]

        return run

    def _extraction(self, node: Extraction, bound: frozenset[str]) -> Compiled:
        role = "the exponent of a coefficient"
        parts = [self.compiled(exponent, bound) for exponent in node.exponents]
        exponents = _applied(lambda *values: [whole(value, role) for value in values], parts)
        indices = sorted(free_names(node.body) - {*node.variables})
        if len(node.variables) == 1 and bound.issuperset(indices) and not _has_branches(node):
            known: dict[tuple[Any, ...], Compiled] = {}

            def number(part: Expression, scope: Any) -> Value:
                if (key := (id(part), *scope)) not in known:
                    known[key] = self.compiled(part, frozenset(scope))
                return known[key](dict(scope))

            coefficient = coefficients.in_one_variable(node, number)
            return lambda scope: coefficient(exponents(scope)[0], {name: scope[name] for name in indices})
        body = _applied(lambda series: series, [self.compiled(node.body, bound | {*node.variables})])
        letters = {name: Graded.of(self._letter(f"{name}'"), 1) for name in node.variables}
        places = [self.names.index(f"{name}'") for name in node.variables]
        return lambda scope: coefficients.by_degree(body(scope | letters), places, exponents(scope))


def _has_branches(node: Extraction) -> bool:
    """Whether the variable stands in a part that a formula for a series cannot have."""
    parts = (part for part in walk(node.body) if isinstance(part, Conditional | Extraction))
    return any(node.variables[0] in names_in(part) for part in parts)


def _final(pole: Pole) -> NoValue:
    """A factorial that is no factor of a divisor."""
    failure = NoValue(str(pole))
    failure.places = pole.places
    return failure


def _applied(function: Callable[..., Value], parts: Sequence[Compiled]) -> Compiled:
    def run(scope: Scope) -> Value:
        try:
            values = [part(scope) for part in parts]
        except Pole as pole:
            raise _final(pole) from None
        return function(*values)

    return run


def _added(one: Compiled, other: Compiled) -> Compiled:
    def run(scope: Scope) -> Value:
        try:
            return one(scope) + other(scope)
        except Pole as pole:
            raise _final(pole) from None

    return run


def _total(*values: Value) -> Value:
    return sum(values)


def _product(factors: Sequence[Compiled]) -> Compiled:
    def run(scope: Scope) -> Value:
        try:
            total = factors[0](scope)
            for factor in rest:
                total = total * factor(scope)
        except Pole as pole:
            raise (pole if all(_is_not_zero(factor, scope) for factor in factors) else _final(pole)) from None
        return total

    rest = factors[1:]
    return run


def _is_not_zero(factor: Compiled, scope: Scope) -> bool:
    try:
        return bool(factor(scope) != 0)
    except Pole:
        return True


def _over(node: Iterated | OverDivisors, term: Compiled, indices: Sequence[int], scope: Scope, total: Value) -> Value:
    inner, is_sum, series = dict(scope), node.kind == "Sum", list[Value]()
    for inner[node.index] in indices:
        try:
            value = term(inner)
        except NoValue as failure:
            failure.places.insert(0, f"{node.index} = {inner[node.index]}")
            raise (_final(failure) if isinstance(failure, Pole) else failure) from None
        if isinstance(value, Graded):
            series.append(value)
        elif is_sum:
            total = total + value
        else:
            require_small(total := total * value)
    while len(series) > 1:  # In pairs, since a part of a series is found by recursion.
        series = [(sum if is_sum else prod)(series[i : i + 2]) for i in range(0, len(series), 2)]
    return (total + series[0] if is_sum else total * series[0]) if series else total


def _keeping(run: Compiled, names: Sequence[str]) -> Compiled:
    kept: dict[Any, Value] = {}
    key_of = operator.itemgetter(*names) if names else len

    def remembered(scope: Scope) -> Value:
        if (value := kept.get(key := key_of(scope))) is None:
            if len(kept) >= _MOST_KEPT:
                kept.clear()
            value = kept[key] = run(scope)
        return value

    return remembered


def _divisors(value: Value) -> list[int]:
    if not 0 < (number := whole(value, "a number with divisors")) < 2**80:
        raise NoValue("runs over the divisors of a number that is below 1, or too large to factor")
    found = [1]
    for prime, exponent in fmpz(number).factor():
        found = [divisor * int(prime) ** e for divisor in found for e in range(exponent + 1)]
    return sorted(found)


def _unsupported(*values: Value) -> Value:
    raise NoValue("has a function or an endless sum that is evaluated only for a series in one letter")
