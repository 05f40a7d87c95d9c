"""The notations of a formula for a(n), rewritten as the calls and signs that the grammar knows.

Coefficients and the calls of programs come first, then sums and products, and last the functions and conditions.
"""

from __future__ import annotations

from collections.abc import Collection

from gf.errors import InputError
from gf.problems.term_formula import TERM_ARITIES
from gf.syntax.formulas.operators import with_operators
from gf.syntax.grammar.groups import (
    Group,
    Item,
    arguments_of,
    bracket_at,
    call,
    flattened,
    kinds,
    lead,
    split,
    type_at,
    value_at,
)
from gf.syntax.grammar.tokens import Token, quoted
from gf.syntax.grammar.vocabulary import ENTRY, HYPERGEOMETRIC, function_named, operator_named
from gf.syntax.sequences import classical
from gf.syntax.sequences.programs import PARITIES, spelt, with_programs_calls
from gf.syntax.sequences.reach import LOGIC, OF_CONDITIONS, with_absolute_values, with_coefficients, with_remainders

_SYNONYMS = {
    "H": "harmonic harmonicnumber",
    "Pochhammer": "rf risingfactorial",
    "<falling>": "ff fallingfactorial",
    "binomial": "comb choose numbcomb",
    "Bernoulli": "bernfrac bernoullib",
    "sign": "signum sgn",
    "<if>": "if piecewise",
    "<boole>": "boole",
    **classical.SYNONYMS,
}
_FUNCTIONS = {name.lower(): name for name in TERM_ARITIES if len(name) > 2} | {
    synonym: name for name, synonyms in _SYNONYMS.items() for synonym in synonyms.split()
}
_ASKED = {"C": "Catalan(n) or binomial(n, k)", "F": "Fibonacci(n)", "L": "Lucas(n)", "B": "Bell(n) or Bernoulli(n)"}


def function_of(word: str) -> str | None:
    """The one name of a function that needs no definition."""
    return word if word == "H" else _FUNCTIONS.get(word.lower().replace("_", "")) or function_named(word)


class Notation:
    """`defined` are the names that the text defines, and `letters` those that stand in it without arguments."""

    def __init__(self, defined: Collection[str], letters: Collection[str], notes: list[str]) -> None:
        self.defined, self.letters, self.notes = defined, letters, notes

    def tokens(self, items: list[Item]) -> list[Token]:
        """Of a value or a condition, in one bracket."""
        return flattened(self._applied([_round(with_operators(self._prepared(items)))]))

    def _prepared(self, items: list[Item]) -> list[Item]:
        items = self._with_series_names(items)
        items = [part for position in range(len(items)) for part in self._parts(items, position)]
        return with_coefficients(with_remainders(with_programs_calls(with_absolute_values(items))), self.defined)

    def _with_series_names(self, items: list[Item]) -> list[Item]:
        """2F1(a, b; c; z) is Hypergeometric2F1(a, b, c, z)."""
        items = list(items)
        for position in reversed(range(len(items) - 2)):
            size, name, group = items[position], items[position + 1], bracket_at(items, position + 2)
            word = f"Hypergeometric{size.value}{name.value}"
            if group and size.type == "NUMBER" and name.value not in self.defined and HYPERGEOMETRIC.fullmatch(word):
                inside = [lead(item).part("_COMMA", ",") if item.value == ";" else item for item in group.items]
                items[position : position + 3] = [lead(size).part("NAME", word), Group(group.opening, inside)]
        return items

    def _parts(self, items: list[Item], position: int) -> list[Item]:
        """A name such as nk, or na before a bracket, is a product of letters."""
        item = items[position]
        if isinstance(item, Group):
            return [Group(item.opening, self._prepared(item.items))]
        word = item.value.rstrip("_")
        if item.type != "NAME" or word in self.defined or function_of(word) or operator_named(word) or len(word) > 3:
            return [item]
        is_applied = bracket_at(items, position + 1) and word[-1:] in self.defined
        if (
            len(word) < 2
            or word in ("mod", "odd", *LOGIC)
            or not {*word[: -1 if is_applied else None]} <= {*self.letters}
        ):
            return [item]
        pieces = [*word[:-1], item.value[len(word) - 1 :]]
        return [item.part("NAME", piece, place) for place, piece in enumerate(pieces)]

    def _applied(self, items: list[Item]) -> list[Item]:
        done: list[Item] = []
        position = 0
        while position < len(items):
            item, group = items[position], bracket_at(items, position + 1)
            position += 1
            if isinstance(item, Group):
                done.append(self._group(item))
            elif item.value == "_" and group and done and done[-1].value == "(":  # Pochhammer's (u)_k.
                done[-1], position = call(item, "Pochhammer", [done[-1]], self._applied([group])), position + 1
            elif item.type == "NAME" and group and (name := self._function(item, group)):
                arguments, position = self._arguments(item, name, group), position + 1
                _refuse_order(item, name in self.defined, bracket_at(items, position))
                order = bracket_at(items, position + 1)
                order = bracket_at(order.items, 0) if order and order.value == "{" and not order.items[1:] else order
                if item.value == "H_" and type_at(items, position) == "_POWER" and order and order.value == "(":
                    arguments, position = [*arguments, self._applied([order])], position + 2
                done.append(call(item, name, *arguments))
            elif item.value == "!":
                is_double = value_at(done, len(done) - 1) == "!" and not item.spaced
                done[len(done) - is_double :] = [item.part("BANG", "!!" if is_double else "!")]
            elif item.type == "NUMBER" and type_at(items, position) == "_POWER" and _ends_factor(done):
                done += [item.part("TIMES", "*"), item]  # As in n 2^n.
            else:
                _refuse_split_exponent(items, position - 1)
                done.append(item)
        return done

    def _group(self, group: Group) -> Group:
        if group.function:
            return call(group, group.value, *map(self._argument, arguments_of(group) if group.items else ()))
        items = self._applied(_as_condition(group.items))
        may_round = "/" in (item.value for item in items) or kinds(items[1:]) == ["_POWER", "OPEN"]
        if group.value != "[" or not OF_CONDITIONS.isdisjoint(kinds(items)) or not may_round:
            return Group(group.opening, items)
        if not _is_polynomial_over_number(items):
            remedy = "Write round brackets to group, or floor(...) to round down."
            raise InputError("this bracket could round down, or only group", remedy, group.opening.location)
        self.notes.append(f"{group.opening.location}: the bracket is read as the floor; round ones would only group")
        return call(group, "floor", items)

    def _argument(self, items: list[Item]) -> list[Item]:
        return [self._group(_round(items))] if items else []

    def _function(self, name: Token, group: Group) -> str | None:
        """None for a letter that multiplies the bracket."""
        word, count = name.value.removesuffix("_"), len(arguments_of(group))
        if word.startswith("<") or word in self.defined and (group.value != "{" or word != name.value):
            return word
        if word == "C" and count == 2:
            return "binomial"
        if word in self.letters and word == name.value and count == 1 or word in (*LOGIC, "Pi", "pi", "π"):
            return None
        if function := function_of(word):
            return function
        if word == name.value and len(word) == 1 and group.value == "{":
            return None
        remedy = f"Define it, as in 'where {word}(k) = ...'. For a product, write * before the bracket."
        if word in _ASKED:
            remedy = f"Write {_ASKED[word]} if that is meant, or define it, as in 'where {word}(k) = ...'."
        if ENTRY.fullmatch(word):
            remedy = f"Give its formula, as in 'where {word}(k) = ...'."
        raise InputError(f"{quoted(word)} is not defined", remedy, name.location)

    def _arguments(self, name: Token, function: str, group: Group) -> list[list[Item]]:
        pieces = arguments_of(group)
        if function != "Hypergeometric" or function in self.defined:
            return list(map(self._argument, pieces))
        if len(pieces) == 3 and all(kinds(piece) == ["OPEN"] for piece in pieces[:2]):
            rows = [[p for p in arguments_of(row) if p] for piece in pieces[:2] if (row := bracket_at(piece, 0))]
        elif (sizes := HYPERGEOMETRIC.fullmatch(name.value)) and len(pieces) == int(sizes[1]) + int(sizes[2]) + 1:
            rows = [pieces[: int(sizes[1])], pieces[int(sizes[1]) : -1]]
        elif len(pieces) == 4 and not sizes and not any(piece and piece[0].value in "[{" for piece in pieces):
            rows = [pieces[:2], pieces[2:3]]  # Gauss's series.
        else:
            remedy = "Write it as in hypergeom([-n, 1/2], [2], 4)."
            raise InputError("the parameters of this series are not understood", remedy, name.location)
        upper, lower = (call(name, "<List>", *map(self._argument, row)) for row in rows)
        return [[upper], [lower], self._argument(pieces[-1])]


def _round(items: list[Item]) -> Group:
    return Group(lead(items[0]).part("OPEN", "("), items)


def _is_polynomial_over_number(items: list[Item]) -> bool:
    """The OEIS long wrote [n/2] for its floor."""
    tokens = flattened(items[:-2])
    is_polynomial = not any(
        token.type == "FUNCTION" or token.value == "/" or token.type == "_POWER" and after.type != "NUMBER"
        for token, after in zip(tokens, tokens[1:])
    )
    return is_polynomial and kinds(items[-2:]) == ["TIMES", "NUMBER"] and "SIGN" not in kinds(items)


def _ends_factor(done: list[Item]) -> bool:
    return type_at(done, len(done) - 1) in ("NAME", "OPEN", "CALL", "BANG") or kinds(done[-2:]) == ["_POWER", "NUMBER"]


def _refuse_order(name: Token, is_defined: bool, after: Group | None) -> None:
    """In log_2(n), sigma_3(n) or H_n(x), the subscript is not the argument."""
    if name.value.endswith("_") and not is_defined and after and after.value == "(" and not after.opening.spaced:
        remedy = "Write * before the bracket for a product. Write log(u)/log(2) for a base, or define the function."
        raise InputError(f"{name.value[:-1]} has both a subscript and an argument", remedy, name.location)


def _refuse_split_exponent(items: list[Item], position: int) -> None:
    if kinds(items[position : position + 3]) == ["_POWER", "NUMBER", "NAME"]:
        after = lead(items[position + 2])
        if not after.spaced and len(after.value) == 1 and after.column == lead(items[position + 1]).column + 1:
            remedy = "Write x^(2*n) if it does, and x^2*n if it does not."
            raise InputError("it is unclear whether this letter belongs to the exponent", remedy, after.location)


def _as_condition(items: list[Item]) -> list[Item]:
    """With the grammar's signs for 'n is odd', 'n = 1 (mod 3)', '3|n', 'and' and 'or'."""
    done: list[Item] = []
    part: list[Item] = []
    for item in items:
        if item.type in ("_AND", "_OR") or item.type == "NAME" and item.value in LOGIC:
            done += [*_comparison(part), lead(item).part(LOGIC.get(item.value, item.type), item.value)]
            part = []
        elif item.value != "is":
            part.append(lead(item).part("COMPARE", "==") if item.value in ("=", "≡") else item)
    return done + _comparison(part)


def _comparison(items: list[Item]) -> list[Item]:
    if len(items) > 1 and items[-1].value in PARITIES:
        return spelt(items[-1], "{} % 2 == " + str(PARITIES.index(items[-1].value)), items[:-1])
    if len(sides := split(items, lambda item: item.value == "|")) == 2 and all(sides):
        return spelt(items[0], "{} % {} == 0", *sides[::-1])
    modulus = bracket_at(items, len(items) - 1) if items else None
    sides = split(items[:-1], lambda item: item.type == "COMPARE")
    if modulus and value_at(modulus.items, 0) in ("mod", "%") and modulus.items[1:] and len(sides) == 2 and all(sides):
        sign = items[len(sides[0])].value
        return spelt(modulus, f"({{}} - {{}}) % {{}} {sign} 0", *sides, modulus.items[1:])
    return items
