"""Lines of tokens to the clauses of a formula: its equations, however they are listed, each as a chain of sides."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count

from gf.errors import InputError
from gf.syntax.grammar.groups import (
    Group,
    Item,
    arguments_of,
    bracket,
    bracket_at,
    flattened,
    grouped,
    kinds,
    lead,
    levels,
    split,
    with_implied_zero,
)
from gf.syntax.grammar.tokens import Token, depth_change, joined, outermost
from gf.syntax.pasted.doubts import doubts

_OPERATORS = ("SIGN", "TIMES", "_POWER", "_EQUALS")
_ENDS = ("NAME", "NUMBER", "OPEN")  # Of an operand. A bracket is one item here.
_DEFINING = ("where", "with")
_JOINING = ("and", "satisfies", "&&", "∧", "&")
_HYPERGEOMETRIC = [["NUMBER", "NAME", "OPEN", kind] for kind in ("NUMBER", "SIGN", "OPEN")]  # As 2F1(1/2, ...
_SYMBOLS = {"√": "sqrt", "∑": "Sum", "∏": "Product", "∫": "Integral", "∞": "oo", "∂": "d"}


@dataclass
class Clause:
    """side = side = ..., or a bare expression. An aside follows 'where' or 'with'."""

    sides: list[list[Item]]
    is_aside: bool
    is_satisfied: bool  # It follows 'satisfies'.

    @property
    def start(self) -> Token:
        return lead(self.sides[0][0])


def clauses_of(lines: Iterable[list[Token]], notes: list[str]) -> list[Clause]:
    """Clauses end at line ends, commas and words such as 'where' and 'and'. Doubtful readings are added to `notes`."""
    clauses: list[Clause] = []
    is_aside = is_satisfied = False
    for statement in joined(_whole_brackets(map(_respelt, lines)), _continues):
        items = _unwrapped(grouped(_with_indexed_names(statement)))
        separators = [item.value.lower() for item in items if _is_separator(item)]
        for before, piece in zip(["", *separators], split(items, _is_separator)):
            is_aside = is_aside or before in _DEFINING
            is_satisfied = is_satisfied or before == "satisfies"
            while piece and piece[-1].value == ".":
                piece.pop()
            if piece := _unlabelled(piece):
                notes += doubts(flattened(piece))
                clauses.append(Clause(_sides(piece), is_aside, is_satisfied))
                is_satisfied = False
    clauses += _named_roots(clauses)
    # In 'where T(x) satisfies ...', the first clause only announces the second.
    pairs = zip(clauses, [*clauses[1:], None])
    return [c for c, after in pairs if not (c.is_aside and after and after.is_satisfied and _is_name(c.sides))]


def _named_roots(clauses: list[Clause]) -> list[Clause]:
    """Put an unknown in place of each RootOf(p) of Maple's, and return their equations p = 0. Equal roots share one."""
    roots: dict[tuple[str, ...], tuple[str, Group]] = {}
    everything = [level for clause in clauses for side in clause.sides for level in levels(side)]
    taken = {item.value for level in everything for item in level}
    spare = (name for number in count(1) if (name := f"Z{number}") not in taken)
    for level in reversed(everything):
        for index in reversed(range(len(level))):
            if level[index].value == "RootOf" and (group := bracket_at(level, index + 1)):
                name, _ = roots.setdefault(tuple(token.value for token in flattened([group])), (next(spare), group))
                level[index : index + 2] = [bracket(group, [lead(level[index]).part("NAME", name)])]
    for name, group in roots.values():
        for token in flattened([group]):
            token.value = name if token.value == "_Z" else token.value
    return [Clause([[group], [group.opening.part("NUMBER", "0")]], True, False) for _, group in roots.values()]


def _is_name(sides: list[list[Item]]) -> bool:
    """As in T, T(x), or T = T(x)."""
    shapes = [kinds(side) for side in sides]
    is_repeated = shapes == [["NAME"], ["NAME", "OPEN"]] and sides[0][0].value == sides[1][0].value
    return is_repeated or shapes in ([["NAME"]], [["NAME", "OPEN"]])


def _is_separator(item: Item) -> bool:
    return item.type == "_COMMA" or item.value.lower() in _DEFINING + _JOINING


def _respelt(line: list[Token]) -> list[Token]:
    tokens: list[Token] = []
    for token in line:
        if token.value == "==":
            token.type = "_EQUALS"
        elif token.value in _SYMBOLS:
            token.type, token.value = "NAME", _SYMBOLS[token.value]
        elif token.value == ";":  # Inside brackets, as in F(t; u).
            token.type = "_COMMA"
        elif token.value == "’":
            token.value = "'"
        elif token.value in ("″", '"', "‴"):
            tokens += [token.part("OTHER", "'") for _ in range(3 if token.value == "‴" else 2)]
            continue
        elif token.value.startswith("_") and tokens and tokens[-1].value in _SYMBOLS.values():
            tokens[-1].value += token.value
            continue
        elif token.type == "NAME":
            token.value = re.sub(r"_\{ *([0-9]+) *\}$", r"_\1", token.value)
            token.value = re.sub(r"^([a-z])_$", r"\1", token.value)  # Mathematica's f[x_].
        tokens.append(token)
        if [other.type for other in tokens[-4:]] in _HYPERGEOMETRIC and re.fullmatch(
            "[0-9]F[0-9]", _word(tokens[-4:-2])
        ):
            tokens[-4:-2] = [tokens[-4].part("NAME", f"Hypergeometric{_word(tokens[-4:-2])}")]
    return tokens


def _word(tokens: list[Token]) -> str:
    return "".join(token.value for token in tokens)


def _whole_brackets(lines: Iterable[list[Token]]) -> Iterator[list[Token]]:
    """A line goes on until its brackets are closed. Maple's final colon is dropped."""
    pending: list[Token] = []
    depth = 0
    for line in lines:
        pending += line
        depth += sum(map(depth_change, line))
        if depth <= 0:
            yield pending[:-1] if len(pending) > 1 and pending[-1].value == ":" else pending
            pending, depth = [], 0
    if pending:
        yield pending


def _continues(above: list[Token], line: list[Token]) -> bool:
    if above[-1].type in _OPERATORS or line[0].type in ("TIMES", "_POWER", "_EQUALS"):
        return True
    if line[0].type != "SIGN" or above[-1].value in (",", ".") or _is_separator(above[-1]):
        return False
    # A line such as '-F + 1 = 0' starts an equation, if the one above has its own '='.
    return not (_has_equals(line) and _has_equals(above))


def _has_equals(tokens: list[Token]) -> bool:
    return any(token.type == "_EQUALS" for token in outermost(tokens))


def _with_indexed_names(tokens: list[Token]) -> list[Token]:
    """Maple's F[0] and F[1] are names, but Mathematica's F[0] alone is a value."""
    places = [
        index
        for index in range(len(tokens) - 3)
        if tokens[index + 1].value == "[" and kinds(tokens[index : index + 4]) == ["NAME", "OPEN", "NUMBER", "_CLOSE"]
    ]
    values = [token.value for token in tokens] + [""]
    if not any(values[index + 2] != "0" or values[index + 4] == "(" for index in places):
        return tokens
    for index in places:
        tokens[index].value += f"_{values[index + 2]}"
    dropped = {index + step for index in places for step in (1, 2, 3)}
    return [token for index, token in enumerate(tokens) if index not in dropped]


def _unwrapped(items: list[Item]) -> list[Item]:
    """The equations in `eqs := [...]` or `{...}`."""
    inner = items[2:] if kinds(items) == ["NAME", "_EQUALS", "OPEN"] else items
    listed = bracket_at(inner, 0) if len(inner) == 1 else None
    has_equations = listed and any(item.type == "_EQUALS" or item.value == "Eq" for item in listed.items)
    return with_implied_zero(listed.items) if listed and has_equations else items


def _unlabelled(items: list[Item]) -> list[Item]:
    """Without Maple's `eq1 :=` before an equation, or the colon after 'where'."""
    if items and items[0].value == ":":
        return items[1:]
    is_labelled = kinds(items[:2]) == ["NAME", "_EQUALS"] and re.fullmatch(r"(?i)eqn?_?[0-9]*", items[0].value)
    return items[2:] if is_labelled and "_EQUALS" in kinds(items[2:]) else items


def _sides(items: list[Item]) -> list[list[Item]]:
    if len(items) == 2 and items[0].value == "Eq" and isinstance(items[1], Group):  # As SymPy prints it.
        sides = arguments_of(items[1])
    else:
        sides = split(items, lambda item: item.type == "_EQUALS")
    for side in sides[1:-1]:
        start = len(side) - 1 - (kinds(side[-2:]) == ["NAME", "OPEN"])
        if start > 0 and side[start].type == "NAME" and lead(side[start]).spaced and side[start - 1].type in _ENDS:
            remedy = "Put a comma or a line end before it if it does, and * if it is a factor."
            raise InputError("it is unclear whether another equation starts here", remedy, lead(side[start]).location)
    if not all(sides):
        signs = [item for item in items if item.type == "_EQUALS"] or items
        sign = lead(signs[min(max(sides.index([]) - 1, 0), len(signs) - 1)])
        cause = f"nothing {'follows' if sides[0] else 'comes before'} '='"
        raise InputError(cause, "Give the equation two sides, as in F = 1 + x*F^2.", sign.location)
    return sides
