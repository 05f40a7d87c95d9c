"""The line `mark t`, and weights such as 2*t^k or 1 + t, which are sums of monomials in the marks.

A child with a sum as its weight becomes one child for each monomial.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import reduce

from gf import limits
from gf.errors import InputError, LimitError, Location
from gf.problems.expression import Binary, Expression, Name, Negative, Number, Product, Sum
from gf.problems.traversal import names_in
from gf.syntax.grammar.tokens import Token
from gf.syntax.trees.arithmetic import constant_value

Monomial = tuple[Expression, tuple[Expression, ...]]
"""A multiplicity, and the exponent of each mark."""

_ZERO, _ONE = Number(0), Number(1)
_FORM = "A weight is built from marks with + * and ^, as in (k+1)^t, (k)^(2*t) or (i)^(t^(k-i))."


def is_mark_line(tokens: Sequence[Token]) -> bool:
    """A label may be called mark too, but then has a bracket."""
    return tokens[0].value.lower() in ("mark", "marks") and not any(t.type in ("ARROW", "OPEN") for t in tokens)


def declared(lines: Sequence[Sequence[Token]], reserved: Collection[str]) -> dict[str, Location]:
    """The marks of these lines, in order, each with its place."""
    marks: dict[str, Location] = {}
    for opening, *rest in lines:
        names = [token for place, token in enumerate(rest) if token.value != "," and (place or token.value != ":")]
        for token in names or [opening]:
            if not names or token.type != "NAME" or not token.value[0].islower() or token.value.lower() in reserved:
                cause = "a mark line lists names that start with a small letter, and nothing else"
                raise InputError(cause, "Write 'mark t' or 'mark t, u', and weights as in (k+1)^t.", token.location)
            if token.value in marks:
                raise InputError(f"the mark {token.value} is declared twice", "Keep one.", token.location)
            if len(marks) == limits.MARKS:
                raise LimitError(f"the rule has more than the limit of {limits.MARKS} marks", None, token.location)
            marks[token.value] = token.location
    return marks


def monomials(weight: Expression, marks: Sequence[str], location: Location) -> list[Monomial]:
    """Their sum is the weight. One without a mark has no exponents."""
    if names_in(weight).isdisjoint(marks):
        return [(weight, ())]
    found = _Expander(marks, location).of(weight)
    for part, what in ((p, "an exponent" if i else "a factor") for m, e in found for i, p in enumerate((m, *e))):
        if not names_in(part) and constant_value(part, location) < 0:
            raise InputError(f"the weight has {what} that is negative", "Weights count objects.", location)
    return [(times, exponents if set(exponents) != {_ZERO} else ()) for times, exponents in found]


class _Expander:
    def __init__(self, marks: Sequence[str], location: Location) -> None:
        self.marks, self.location = marks, location

    def of(self, node: Expression) -> list[Monomial]:
        if self._is_plain(node):
            return [(node, (_ZERO,) * len(self.marks))]
        match node:
            case Name(name):
                return [(_ONE, tuple(Number(int(mark == name)) for mark in self.marks))]
            case Sum(terms):  # The terms without marks stay together, as in t + k - 1.
                plain = tuple(filter(self._is_plain, terms))
                parts = [Sum(plain), *(term for term in terms if term not in plain)] if len(plain) > 1 else terms
                return self._bounded([monomial for part in parts for monomial in self.of(part)])
            case Product(factors):
                return reduce(self._times, map(self.of, factors))
            case Binary("^", base, exponent) if self._is_plain(exponent):
                return self._power(self.of(base), exponent)
            case Negative():
                raise InputError("the weight has a negative term", "Weights count objects.", self.location)
        raise InputError("a mark stands in an exponent, a quotient or a function", _FORM, self.location)

    def _is_plain(self, node: Expression) -> bool:
        return names_in(node).isdisjoint(self.marks)

    def _times(self, first: list[Monomial], second: list[Monomial]) -> list[Monomial]:
        self._bounded(first * len(second))
        return [(_product(a, b), tuple(map(_sum, mine, theirs))) for a, mine in first for b, theirs in second]

    def _power(self, base: list[Monomial], exponent: Expression) -> list[Monomial]:
        if len(base) == 1:
            [(times, exponents)] = base
            raised = times if times == _ONE else Binary("^", times, exponent)
            return [(raised, tuple(_ZERO if each == _ZERO else _product(each, exponent) for each in exponents))]
        if not isinstance(exponent, Number):
            remedy = "Write (k)^((1+t)^k) as '(k)^(binomial(k, j)*t^j) for j in 0..k'."
            raise InputError("a sum with a mark is raised to a power that is no number", remedy, self.location)
        return reduce(self._times, [base] * min(exponent.value, limits.MONOMIALS), self.of(_ONE))

    def _bounded(self, found: list[Monomial]) -> list[Monomial]:
        if len(found) > limits.MONOMIALS:
            cause = f"multiplied out, the weight has more than the limit of {limits.MONOMIALS:,} terms"
            raise LimitError(cause, "Use a range, with binomial coefficients.", self.location)
        return found


def _product(a: Expression, b: Expression) -> Expression:
    if _ONE in (a, b):
        return b if a == _ONE else a
    return Product(
        tuple(factor for part in (a, b) for factor in (part.factors if isinstance(part, Product) else [part]))
    )


def _sum(a: Expression, b: Expression) -> Expression:
    if isinstance(a, Number) and isinstance(b, Number):
        return Number(a.value + b.value)
    if _ZERO in (a, b):
        return b if a == _ZERO else a
    return Sum((*(a.terms if isinstance(a, Sum) else [a]), b))
