"""Numbers, polynomials, products and sums as the trees that a person would write."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from math import gcd, lcm
from typing import Any

from flint import fmpq, fmpq_poly, fmpz

from gf.algebra.numbers import Term, from_fmpq
from gf.problems.expression import Binary, Expression, Function, Iterated, Name, Negative, Number, Product, Sum
from gf.problems.term_formula import INDEX
from gf.problems.traversal import rebuilt, walk
from gf.record import record
from gf.syntax.sequences.printer import tree_text
from gf.syntax.trees.cases import linear_form, linear_tree
from gf.syntax.trees.substitution import free_names, substituted

N = Name(INDEX)


class Linear(dict[str, Term]):
    """The coefficient of each name and, under '', the constant. Zeros are left out."""

    def __init__(self, form: dict[str, Any] | Term | str = 0) -> None:
        given = form if isinstance(form, dict) else {form: 1} if isinstance(form, str) else {"": form}
        for name, value in given.items():
            if value:
                self[name] = value if value.denominator != 1 else value.numerator

    def __missing__(self, name: str) -> int:
        return 0

    def __add__(self, other: Linear | Term) -> Linear:
        other = other if isinstance(other, Linear) else Linear(other)
        return Linear({**self, **{name: self[name] + value for name, value in other.items()}})

    def __mul__(self, factor: Term) -> Linear:
        return Linear({name: value * factor for name, value in self.items()})

    def __sub__(self, other: Linear | Term) -> Linear:
        return self + other * -1

    def solved_for(self, name: str) -> Linear:
        """What the name is where the form is 0."""
        return Linear(name) - self * Fraction(1, self[name])

    def put(self, name: str, value: Linear) -> Linear:
        return self + (value - Linear(name)) * self[name] if name in self else self

    def tree(self) -> Expression:
        """Over a common denominator."""
        bottom = lcm(*(value.denominator for value in self.values()))
        return linear_tree(self) if bottom == 1 else Binary("/", linear_tree(self * bottom), Number(bottom))

    def rounded(self, function: str = "floor") -> Expression:
        is_whole = all(value.denominator == 1 for value in self.values())
        return self.tree() if is_whole else Function(function, (self.tree(),))


@record
class Factors:
    """A rational constant, times rational numbers to linear exponents, times trees to integer exponents."""

    constant: Term = 1
    parts: tuple[tuple[Expression, int], ...] = ()
    powers: tuple[tuple[Term, Linear], ...] = ()

    def __mul__(self, other: Factors) -> Factors:
        return Factors(self.constant * other.constant, self.parts + other.parts, self.powers + other.powers)

    def at(self, value: Linear) -> Factors:
        """With this for n."""
        parts = tuple((with_index(part, value), exponent) for part, exponent in self.parts)
        return Factors(self.constant, parts, tuple((base, power.put(INDEX, value)) for base, power in self.powers))

    def tree(self, last: Expression | None = None) -> Expression:
        """`last` is a sum or the like, which stands after the rest."""
        constant, powers = _gathered(Fraction(self.constant), self.powers)
        exponents: Counter[Expression] = Counter()
        for part, exponent in [
            (number(abs(constant.numerator)), 1),
            (Number(constant.denominator), -1),
            *powers,
            *self.parts,
        ]:
            exponents[part] += exponent * (part != Number(1))
        above, below = ([power(part, e * sign) for part, e in exponents.items() if e * sign > 0] for sign in (1, -1))
        tree = Binary("/", _product(above), _product(below)) if below else _product(above)
        if last is not None:
            tree = _product([*([tree] if below else above), last])
        return Number(0) if not constant else Negative(tree) if constant < 0 else tree

    def summed(self, ranges: Iterable[tuple[str, Expression, Expression]]) -> Expression:
        """Over these indices, the outermost first. What has none of them stands in front."""
        ranges = list(ranges)
        indices = {index for index, _, _ in ranges}
        inside = [(part, exponent) for part, exponent in self.parts if indices & free_names(part)]
        constant, powers = _gathered(Fraction(self.constant), self.powers)
        inside = [*((part, e) for part, e in powers if indices & free_names(part)), *inside]
        body = Factors(1, tuple(inside)).tree()
        for index, first, last in reversed(ranges):
            body = Iterated("Sum", index, first, last, body)
        outside = [(part, e) for part, e in (*powers, *self.parts) if not indices & free_names(part)]
        return Factors(constant, tuple(outside)).tree(body if ranges else None)


def _gathered(
    constant: Fraction, powers: Iterable[tuple[Term, Linear]]
) -> tuple[Fraction, list[tuple[Expression, int]]]:
    """Primes with one exponent share a base, which takes in the constant if that is a power of it."""
    exponents: dict[int, Linear] = {}
    for base, exponent in powers:
        sides = [(-1, int(base < 0)), *fmpz(abs(base.numerator)).factor()]
        for prime, times in (*sides, *((p, -e) for p, e in fmpz(base.denominator).factor())):
            exponents[int(prime)] = exponents.get(int(prime), Linear()) + exponent * int(times)
    bases: dict[tuple[tuple[str, Term], ...], int] = {}
    for prime, exponent in sorted(exponents.items(), reverse=True):
        if any(value.denominator != 1 for value in exponent.values()):  # It is whole only for some n.
            shape, base = exponent, prime
        else:
            constant *= Fraction(prime) ** int(exponent[""])
            shape = exponent - exponent[""]
            if prime == -1:
                shape = Linear({name: value % 2 for name, value in shape.items()})
                shape = next((Linear(dict(key)) for key in bases if _parity(key) == shape), shape)
            content = gcd(*map(int, shape.values())) or 1
            shape, base = shape * Fraction(1, content), prime**content
        if shape:
            key = tuple(sorted(shape.items()))
            bases[key] = bases.get(key, 1) * base
    found: list[tuple[Expression, int]] = []
    for key, base in sorted(bases.items(), key=lambda pair: pair[1]):
        sign = 1 if any(value > 0 for name, value in key if name) else -1
        exponent = Linear(dict(key)) * sign
        for step in (1, -1, 2, -2, 3, -3) if abs(base) > 1 else ():
            if (
                constant == Fraction(base) ** (step * sign)
                or constant == -(Fraction(base) ** (step * sign))
                and base > 0
            ):
                constant, exponent = constant / Fraction(base) ** (step * sign), exponent + step
        found.append((Binary("^", number(base), exponent.tree()), sign))
    return constant, found


def _parity(key: tuple[tuple[str, Term], ...]) -> Linear | None:
    return Linear({name: value % 2 for name, value in key}) if any(value > 0 for _, value in key) else None


def number(value: Term) -> Expression:
    size: Expression = Number(abs(value.numerator))
    size = size if value.denominator == 1 else Binary("/", size, Number(value.denominator))
    return Negative(size) if value < 0 else size


def power(base: Expression, exponent: int) -> Expression:
    return base if exponent == 1 else Binary("^", base, Number(exponent))


def _product(factors: list[Expression]) -> Expression:
    return Product(tuple(factors)) if factors[1:] else factors[0] if factors else Number(1)


def total(terms: Iterable[Expression]) -> Expression:
    """A positive term comes first, if there is one."""
    flat = [part for term in terms for part in _terms(term) if part != Number(0)]
    if first := next((place for place, part in enumerate(flat) if not isinstance(part, Negative)), 0):
        flat.insert(0, flat.pop(first))
    return Sum(tuple(flat)) if flat[1:] else flat[0] if flat else Number(0)


def without_sign(tree: Expression) -> Expression:
    """With -(-1)^e as (-1)^(e + 1), where that power is a factor."""
    factors = walk(tree.operand, Product | Binary) if isinstance(tree, Negative) else ()
    sign = next((part for part in factors if isinstance(part, Binary) and part.left == number(-1)), None)
    if not isinstance(tree, Negative) or sign is None or (form := linear_form(sign.right)) is None:
        return tree

    def changed(node: Expression) -> Expression:
        return Binary("^", sign.left, (Linear(form) + 1).tree()) if node is sign else rebuilt(node, changed)

    return changed(tree.operand)


def _terms(tree: Expression) -> list[Expression]:
    match tree:
        case Sum(terms):
            return list(terms)
        case Negative(Sum(terms)):
            return [term.operand if isinstance(term, Negative) else Negative(term) for term in terms]
    return [tree]


def expanded(polynomial: fmpq_poly, variable: Expression = N) -> Expression:
    monomials = list(enumerate(fmpq_poly(polynomial).coeffs()))[::-1]
    return total(Factors(from_fmpq(c), ((variable, k),)).tree() for k, c in monomials)


def factored(polynomial: fmpq_poly, variable: Expression = N) -> Factors:
    """Into irreducible factors, unless it is shorter with its content alone taken out."""
    if polynomial.degree() < 1:
        return Factors(from_fmpq(polynomial[0]))
    constant, factors = polynomial.factor()
    split = Factors(from_fmpq(constant), tuple((expanded(f, variable), int(e)) for f, e in sorted(factors, key=_size)))
    whole = Factors(split.constant, ((expanded(polynomial / fmpq(constant), variable), 1),))
    return min(split, whole, key=lambda choice: length(choice.tree()))


def _size(factor: tuple[fmpq_poly, int]) -> tuple[int, list[fmpq]]:
    return factor[0].degree(), [abs(c) for c in factor[0].coeffs()[::-1]]


def length(tree: Expression) -> int:
    return len(tree_text(tree))


def with_index(tree: Expression, value: Linear) -> Expression:
    """With this for n, and each linear part gathered again."""

    def tidied(node: Expression) -> Expression:
        if isinstance(node, Binary) and node.operator == "^" and isinstance(node.left, Number):
            exponent = Linear(linear_form(node.right) or {})
            degree = lcm(*(c.denominator for c in exponent.values()))
            if degree > 1 and (root := int(fmpz(node.left.value).root(degree))) ** degree == node.left.value:
                return Binary("^", Number(root), (exponent * degree).tree())
        if free_names(node) and (form := linear_form(node)) is not None:
            return linear_tree(form) if form.get("", 0) % 1 == 0 else Linear(form).tree()
        return rebuilt(node, tidied)

    return tidied(substituted(tree, {INDEX: value.tree()}))


def binomial(top: Linear, bottom: Linear) -> Expression:
    return Function("binomial", (top.tree(), bottom.tree()))


def factorial(argument: Linear) -> Expression:
    return Function("factorial", (argument.tree(),))
