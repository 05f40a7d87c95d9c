"""How far the signs reach that have no brackets of their own: [x^n], mod, and the bars of an absolute value."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from gf.errors import InputError
from gf.syntax.grammar.groups import (
    Group,
    Item,
    arguments_of,
    bracket,
    bracket_at,
    flattened,
    kinds,
    lead,
    power_end,
    split,
    type_at,
    value_at,
)
from gf.syntax.grammar.tokens import quoted
from gf.syntax.grammar.vocabulary import function_named, operator_named
from gf.syntax.sequences.programs import coefficient, spelt

LOGIC = {"and": "_AND", "or": "_OR", "not": "NOT"}
OF_CONDITIONS = {"COMPARE", "_AND", "_OR", "NOT"}


def with_absolute_values(items: list[Item]) -> list[Item]:
    """Bars go in pairs. A single one says that a number divides another."""
    pieces = split(items, lambda item: item.value == "|")
    if len(pieces) % 2 == 0 or not all(pieces[1::2]) or any(map(_is_boundary, (i for p in pieces[1::2] for i in p))):
        return items
    return [
        item
        for place, piece in enumerate(pieces)
        for item in (spelt(piece[0], "abs({})", piece) if place % 2 else piece)
    ]


def _is_boundary(item: Item) -> bool:
    return item.type in ("_COMMA", "_EQUALS", "_DOTS", *OF_CONDITIONS) or item.value in LOGIC


def with_remainders(items: list[Item]) -> list[Item]:
    """With % for the sign mod. How far that reaches must be clear, as for a quotient that is rounded after a sum."""
    items, renamed = _with_congruences(items), {}
    for segment in split(items, _is_boundary):
        for position, item in enumerate(segment):
            group, before = bracket_at(segment, position + 1), segment[:position]
            if item.value == "mod" and group and len(arguments_of(group)) > 1:
                renamed[id(item)] = lead(item).part("NAME", "Mod")
            elif item.value in ("mod", "%", "//") and before:
                is_open = any(part.value.endswith("_") and operator_named(part.value) for part in before)
                has_more = "SIGN" in kinds(before[1:]) or power_end(segment, position + 2) < len(segment)
                if is_open or item.value == "mod" and has_more:
                    remedy = "Put brackets around it and around what it applies to, as in ((n + 1) mod 2)."
                    raise InputError(f"it is unclear how far {quoted(item.value)} reaches", remedy, lead(item).location)
                renamed[id(item)] = lead(item).part("TIMES", item.value.replace("mod", "%"))
    return [renamed.get(id(item), item) for item in items]


def _with_congruences(items: list[Item]) -> list[Item]:
    """k == 1 mod 3 is k == 1 (mod 3). In k == n mod 2, k could also be the remainder."""
    cuts = [-1, *(i for i, item in enumerate(items) if _is_boundary(item) or item.value == "≡"), len(items)]
    for before, at, end in reversed(list(zip(cuts, cuts[1:], cuts[2:]))):
        left, sign, right = items[before + 1 : at], items[at].value, items[at + 1 : end - 2]
        if sign not in ("=", "==", "!=", "<>", "≡") or not right or items[end - 2].value != "mod":
            continue
        has_remainder = any(token.value.lower() in ("mod", "%") for token in flattened(left))
        if has_remainder or kinds(left) == ["NUMBER"] and sign != "≡" or value_at(items, end) == "..":
            continue
        if sign != "≡" and not {*kinds(right)} <= {"SIGN", "NUMBER"}:
            remedy = "Write k == n (mod 2) for a congruence, and k == (n mod 2) for the remainder."
            raise InputError("this could be a congruence, or a remainder", remedy, lead(items[end - 2]).location)
        items = [*items[: end - 2], bracket(items[end - 2], items[end - 2 : end]), *items[end:]]
    return items


def with_coefficients(items: list[Item], defined: Collection[str]) -> list[Item]:
    """A coefficient is taken of all up to the last term that has its variable, before another is taken."""
    for position in reversed(range(len(items))):
        before = items[position - 1].value if position and items[position - 1].type == "NAME" else ""
        if before in defined or len(before) > 1 and not before.endswith("_") and before not in LOGIC:
            continue
        if not (group := bracket_at(items, position)) or group.value != "[":
            continue
        if not (powers := _powers(group.items)):
            _refuse_doubtful(group, items[position + 1 :])
            continue
        start = position + 1 + (value_at(items, position + 1) == "*")
        ends = list(_term_ends(items, start))
        uses = [i for i in range(start, ends[-1]) if _uses([items[i]], [variable.value for variable, _ in powers[0]])]
        if start < ends[0]:
            end = next(end for end in ends if end > max(uses, default=start))
            items[position:end] = [bracket(group, [*powers[1], *coefficient(group, items[start:end], powers[0])])]
    return items


def _refuse_doubtful(group: Group, rest: list[Item]) -> None:
    """[x^n-1] f(x) and [r^n] f(r) would pass for products."""
    is_power = kinds(group.items[:2]) == ["NAME", "_POWER"] and type_at(group.items, 2) != "NUMBER"
    is_beside = type_at(rest, 0) in ("NAME", "NUMBER", "OPEN") and not _is_boundary(rest[0])
    if is_power and is_beside and not any(map(_is_boundary, group.items)) and _uses(rest, [group.items[0].value]):
        remedy = "Write [x^(n-1)] f for a coefficient, in x, y, z, t or q. For a product, write * after the bracket."
        raise InputError(
            "the bracket before this could take a coefficient, or only group", remedy, lead(rest[0]).location
        )


def _uses(items: list[Item], variables: list[str]) -> bool:
    """Whether one of them stands outside the coefficients that are taken already."""
    if any(item.value == "<Extraction>" for item in items):
        return False
    return any(_uses(item.items, variables) if isinstance(item, Group) else item.value in variables for item in items)


def _term_ends(items: list[Item], start: int) -> Iterator[int]:
    for position in range(start, len(items)):
        if _is_boundary(items[position]):
            yield position
            return
        if items[position].type == "SIGN" and position > start and items[position - 1].type not in ("_POWER", "TIMES"):
            yield position
    yield len(items)


def _powers(items: list[Item]) -> tuple[list[tuple[Item, list[Item]]], list[Item]] | None:
    """The variables and exponents in x^n*y^n or (x*y)^n, and a factor in front for the divisor in x^n/n!."""
    above, *below = split(items, lambda item: item.value == "/")
    powers: list[tuple[Item, list[Item]]] = []
    position = 0
    while position < len(above):
        base, end = above[position], power_end(above, position + 1)
        end += bool(bracket_at(above, end)) and end > position + 2 and bool(function_named(above[end - 1].value))
        letters = [item for item in base.items if item.value != "*"] if isinstance(base, Group) else [base]
        if not letters or not all(item.type == "NAME" and item.value in "xyztquvws" for item in letters):
            return None
        powers += [(letter, above[position + 2 : end] or [lead(base).part("NUMBER", "1")]) for letter in letters]
        position = end + (value_at(above, end) == "*")
    if not powers or len(below) > 1 or below and "!" not in (token.value for token in flattened(below[0])):
        return None
    return powers, [bracket(items[0], below[0]), lead(items[0]).part("TIMES", "*")] if below else []
