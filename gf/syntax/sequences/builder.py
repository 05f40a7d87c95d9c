"""The parse tree of one part of a formula for a(n), to an expression."""

from __future__ import annotations

from collections.abc import Collection
from functools import reduce
from typing import Literal

from gf.errors import InputError, Location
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
    Name,
    Negative,
    Number,
    OverDivisors,
    Product,
    Sum,
    Unknown,
)
from gf.problems.formula import ARITIES
from gf.problems.term_formula import TERM_ARITIES
from gf.problems.traversal import walk
from gf.syntax.grammar.expressions import Builder
from gf.syntax.grammar.groups import Item, grouped
from gf.syntax.grammar.lalr import Node, ParseTree, parse_tree
from gf.syntax.grammar.tokens import Token, quoted, several, token_lines
from gf.syntax.sequences import classical
from gf.syntax.sequences.notation import Notation
from gf.syntax.sequences.programs import FILTER
from gf.syntax.trees.substitution import check_size, substituted

FORM = "A formula reads 'a(n) = Sum_{k=0..n} binomial(n,k)^2', or 'a(0) = 1; a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k)'."
_CONDITIONS = ("disjunction", "conjunction", "negation", "comparison")
_INFINITY, _ONE, _ZERO = Name("oo"), Number(1), Number(0)


class TermBuilder(Builder):
    """`places` has the first place of each name."""

    def __init__(self, defined: Collection[str], letters: Collection[str], notes: list[str]) -> None:
        super().__init__(self._call)
        self.defined, self.notation = defined, Notation(defined, letters, notes)
        self.places: dict[str, Location] = {}
        self._put_in: dict[str, tuple[int, int]] = {}  # The latest place of each index that had only one value.

    def value(self, items: list[Item]) -> Expression:
        """A condition has the value 1 or 0."""
        return self.expression(parse_tree(self.notation.tokens(items), "formula", FORM).children[0])

    def expression(self, node: Node, depth: int = 0) -> Expression:
        while isinstance(node, ParseTree) and node.data == "bracket":
            node = node.children[1]
        if isinstance(node, ParseTree) and node.data in _CONDITIONS:
            return Conditional(self.condition(node, depth), _ONE, _ZERO)
        if isinstance(node, ParseTree) and node.data == "factorial":
            name = "factorial" if node.children[1].value == "!" else "double_factorial"
            return Function(name, (self.expression(node.children[0], depth + 1),))
        return super().expression(node, depth)

    def condition(self, node: Node, depth: int = 0) -> Condition:
        while isinstance(node, ParseTree) and node.data == "bracket":
            node = node.children[1]
        if isinstance(node, ParseTree) and node.data in _CONDITIONS:
            return super().condition(node, depth)
        return as_condition(self.expression(node, depth))

    def name(self, token: Token) -> Expression:
        self.places.setdefault(token.value, token.location)
        return Name(token.value)

    def check_division(self, sign: Token) -> None:
        """All three signs are read. `finished` turns // and % into functions."""

    def _call(self, token: Token, arguments: tuple[Expression, ...]) -> Expression:
        name = token.value
        if name in self.defined:
            self.places.setdefault(name, token.location)
            return Unknown(name, (0,) * len(arguments), arguments)
        kind: Literal["Sum", "Product"] = "Sum" if name == "<Sum>" else "Product"
        place = token.location.line, token.location.column
        if name in ("<Sum>", "<Product>") and arguments[1:] and isinstance(own := arguments[1], Name):
            inner = (part for part in walk(arguments[0]) if isinstance(part, Iterated | OverDivisors))
            if any(part.index == own.name for part in inner) or self._put_in.get(own.name, place) > place:
                self.notation.notes.append(
                    f"{token.location}: a sum or product inside this one runs over a new {own.name}"
                )
        match name, arguments:
            case "<List>" | "<Divisors>", _:
                return Function(name, arguments)
            case "<Sum>" | "<Product>", (body, Name(index), Function("<Divisors>"), number):
                return OverDivisors(kind, index, number, body)
            case "<Sum>" | "<Product>", (body, Name(index), _, test) if index == FILTER:
                return Conditional(as_condition(test), body, _ZERO if kind == "Sum" else _ONE)
            case "<Sum>" | "<Product>", (body, Name(index), first, last) if (
                first == last and _rounded("", last) == last
            ):
                self._put_in[index] = place
                return substituted(body, {index: last})
            case "<Sum>" | "<Product>", (body, Name(index), first, last):
                low = None if first == Negative(_INFINITY) else _rounded("ceiling", first)
                return Iterated(kind, index, low, None if last == _INFINITY else _rounded("floor", last), body)
            case "Hypergeometric", (Function(_, upper), Function(_, lower), argument):
                return Hypergeometric(upper, lower, argument)
            case "<Extraction>", (body, *powers):
                return _extraction(body, powers, token)
            case "<if>", (test, then, *others):
                otherwise = self._call(token, tuple(others)) if others[1:] else others[0] if others else _ZERO
                return Conditional(as_condition(test), then, otherwise)
            case "<boole>", (test,):
                return Conditional(as_condition(test), _ONE, _ZERO)
            case "<falling>", (_, length):
                return Product((Function("binomial", arguments), Function("factorial", (length,))))
            case "cbrt", (base,):
                return Binary("^", base, Binary("/", _ONE, Number(3)))
            case "H", (last,):
                return Function(name, (last, _ONE))
            case "min" | "max" | "gcd" | "lcm", (_, _, _, *_):
                return reduce(lambda one, other: Function(name, (one, other)), arguments)
        if text := classical.FORMULAS.get((name.strip("<>"), len(arguments))):
            formula = TermBuilder((), (), []).value(grouped(next(token_lines(text, None))))
            check_size(
                tree := substituted(formula, dict(zip(classical.LETTERS[len(arguments)], arguments))), token.location
            )
            return tree
        if (arity := TERM_ARITIES.get(name, ARITIES.get(name))) is None:
            raise InputError(f"{quoted(name.strip('<>'))} is not read here with these arguments", FORM, token.location)
        if arity != len(arguments):
            cause = f"{name} is given {several(len(arguments), 'argument')}"
            raise InputError(cause, f"Give it {arity}.", token.location)
        self.places.setdefault(name, token.location)
        return Function(name, arguments)


def as_condition(value: Expression) -> Condition:
    """As in PARI, a number holds unless it is 0."""
    if isinstance(value, Conditional) and (value.then, value.otherwise) == (_ONE, _ZERO):
        return value.condition
    return Comparison("!=", value, _ZERO)


def _rounded(function: str, end: Expression) -> Expression:
    """An index runs over the integers between its limits, as in k = 0..n/2."""
    parts = walk(end, into=Binary | Negative | Product | Sum)
    may_be_broken = any(
        isinstance(part, Binary) and part.operator == "/" or isinstance(part, Function) and part.name in ("sqrt", "log")
        for part in parts
    )
    return Function(function, (end,)) if may_be_broken else end


def _extraction(body: Expression, powers: list[Expression], token: Token) -> Extraction:
    variables, exponents = [name.name for name in powers[::2] if isinstance(name, Name)], powers[1::2]
    if isinstance(body, Extraction) and {*variables}.isdisjoint(body.variables):  # [x^n] [y^n] f
        variables, exponents, body = [*variables, *body.variables], [*exponents, *body.exponents], body.body
    if len({*variables}) != len(exponents):
        raise InputError("the variables of this coefficient are not distinct letters", FORM, token.location)
    return Extraction(tuple(variables), tuple(exponents), body)
