"""How Maple, Mathematica and PARI call for a coefficient, or for a sum in a way of their own."""

from __future__ import annotations

from collections.abc import Sequence

from gf.errors import InputError
from gf.syntax.formulas.operators import range_of
from gf.syntax.grammar.groups import Group, Item, arguments_of, bracket, bracket_at, grouped, kinds, lead, levels, split
from gf.syntax.grammar.tokens import quoted, token_lines
from gf.syntax.grammar.vocabulary import operator_named

_COEFFICIENTS = ("coeff", "coeftayl", "Coefficient", "SeriesCoefficient", "polcoeff", "polcoef")
_SIMPLY = {"EvenQ": "{} % 2 == 0", "OddQ": "{} % 2 == 1", "simplify": "{}", "expand": "{}", "Simplify": "{}"}
PARITIES = ("even", "odd")
FILTER = "<filter>"
_OF_TWO = {"Quotient": "{} // {}", "KroneckerDelta": "{} == {}", "Eq": "{} == {}", "Ne": "{} != {}"}


def spelt(at: Item, template: str, *parts: Sequence[Item]) -> list[Item]:
    """The items of a text, located at `at`, with the parts in brackets in place of each {}."""
    rest = iter(parts)

    def filled(items: list[Item]) -> list[Item]:
        groups = (item if isinstance(item, Group) else None for item in items)
        return [
            item if group is None else bracket(at, filled(group.items) if group.items else next(rest))
            for item, group in zip(items, groups)
        ]

    return filled(grouped(lead(at).part(token.type, token.value) for token in next(token_lines(template, None))))


def _called(at: Item, name: str, *arguments: Sequence[Item]) -> list[Item]:
    """A name and its bracket, which are still to be read as a call."""
    items = [item for argument in arguments for item in (lead(at).part("_COMMA", ","), *argument)][1:]
    return [lead(at).part("NAME", name), Group(lead(at).part("OPEN", "("), items)]


def coefficient(at: Item, body: list[Item], powers: Sequence[tuple[Item, list[Item]]]) -> list[Item]:
    return _called(at, "<Extraction>", body, *(part for variable, power in powers for part in ([variable], power)))


def with_programs_calls(items: list[Item]) -> list[Item]:
    for position in reversed(range(len(items) - 1)):
        name, group = items[position], bracket_at(items, position + 1)
        if name.type == "NAME" and group and (found := _rewritten(name, arguments_of(group))):
            items[position : position + 2] = found
    return items


def _rewritten(name: Item, pieces: list[list[Item]]) -> list[Item] | None:
    word = name.value
    if not all(pieces):
        return None
    if template := (_SIMPLY if len(pieces) == 1 else _OF_TWO if len(pieces) == 2 else {}).get(word):
        return [bracket(name, spelt(name, template, *pieces))]
    if word == "Piecewise" and len(pieces) > 1:
        return _piecewise(name, pieces)
    if word in _COEFFICIENTS:
        return [bracket(name, _coefficient(name, pieces))]
    if word == "sumdiv" and len(pieces) == 3:
        return _called(name, "Sum", pieces[2], [*pieces[1], lead(name).part("OTHER", "|"), *pieces[0]])
    if operator_named(word) not in ("Sum", "Product"):
        return None
    if word.endswith("_"):
        return _subscripted(name, pieces)
    ranges = [arguments_of(group) for piece in pieces[1:] if len(piece) == 1 and (group := bracket_at(piece, 0))]
    if not ranges or len(ranges) < len(pieces) - 1 or any(len(ends) not in (2, 3) for ends in ranges):
        return None
    # Mathematica lists the outermost index first, and SymPy the innermost.
    body, is_mathematica = pieces[0], pieces[1][0].value == "{"
    for index, *ends in ranges[::-1] if is_mathematica else ranges:
        body = _called(name, word, body, index, *[[lead(name).part("NUMBER", "1")]] * (len(ends) == 1), *ends)
    return body


def _piecewise(name: Item, pieces: list[list[Item]]) -> list[Item] | None:
    """SymPy's pairs of a value and a condition, of which the last is True."""
    pairs = [arguments_of(group) for piece in pieces if len(piece) == 1 and (group := bracket_at(piece, 0))]
    if len(pairs) < len(pieces) or any(len(pair) != 2 for pair in pairs) or [i.value for i in pairs[-1][1]] != ["True"]:
        remedy = "Write Piecewise((u, condition), (v, True)), or if(condition, u, v)."
        raise InputError("this call of Piecewise is not understood", remedy, lead(name).location)
    return _called(name, "if", *(part for pair in pairs[:-1] for part in pair[::-1]), pairs[-1][0])


def _subscripted(name: Item, pieces: list[list[Item]]) -> list[Item]:
    """Sum_{k=0..n, f(k)} and Sum_{k=0..n, k odd}. A condition becomes a range of 1 or 0 steps."""
    ranges: list[list[Item]] = []
    known, indices = {"n"}, set[str]()
    for piece in _distributed(pieces):
        letters = {
            item.value for level in levels(piece) for item in level if item.type == "NAME" and not item.value[1:]
        }
        is_condition = {"COMPARE", "_EQUALS"} & {*kinds(piece)} or any(i.value in (*PARITIES, "|", "≡") for i in piece)
        if len(pieces) == 2 and ranges and not is_condition:
            return _called(name, name.value[:-1], *pieces)
        own = _ranges(name, piece)
        bound = {found[0].value for found in map(range_of, own) if found}
        if ranges and is_condition and "_DOTS" not in kinds(piece) and (letters <= known or bound <= indices):
            ranges.append([lead(name).part("NAME", FILTER), *spelt(name, "= 1..{}", piece)])
        elif len(pieces) == 1 and kinds(piece) == ["NAME"]:
            ranges.append([*piece, *spelt(name, "= -oo..oo")])
        elif twice := bound & indices:
            remedy = "Give each index one range, and then conditions, as in Sum_{i=0..n, j=0..n, i+j=n}."
            raise InputError(f"{min(twice)} is given two ranges", remedy, lead(piece[0]).location)
        else:
            ranges, indices = ranges + own, indices | bound
        known |= letters
    return _called(name, name.value, *ranges)


def _distributed(pieces: list[list[Item]]) -> list[list[Item]]:
    """With a piece for each letter in 'i, j >= 1' and in '0 <= i, j <= n'."""
    done: list[list[Item]] = []
    for piece in pieces:
        if len(piece) < 3 or piece[0].type != "NAME" or piece[1].type not in ("COMPARE", "_EQUALS"):
            done.append(piece)
            continue
        letters, low = piece[:1], []
        while done and kinds(done[-1]) == ["NAME"]:
            letters.insert(0, done.pop()[0])
        is_open = done and kinds(done[-1]) == ["NUMBER", "COMPARE", "NAME"] and done[-1][2].value != "n"
        if is_open and {done[-1][1].value, piece[1].value} <= {"<", "<="}:
            *low, first = done.pop()
            letters.insert(0, first)
        done += [[*low, letter, *piece[1:]] for letter in letters]
    return done


def _ranges(at: Item, piece: list[Item]) -> list[list[Item]]:
    """One for each index in 1 <= i < j <= n, or in i + j = n, where they run from 0."""
    sides = split(piece, lambda item: item.type == "COMPARE")
    signs = [item for item in piece if item.type == "COMPARE"]
    if len(sides) > 3 and all(sign.value in ("<", "<=") for sign in signs):
        return [[*sides[0], signs[0], *sides[i], signs[i], *sides[i + 1]] for i in reversed(range(1, len(signs)))]
    left, *rights = split(piece, lambda item: item.type == "_EQUALS")
    parts = split(left, lambda item: item.value == "+")
    if not parts[1:] or len(rights) != 1 or not rights[0] or any(kinds(part) != ["NAME"] for part in parts):
        return [piece]
    rest, ranges = rights[0], []
    for part in parts[:-1]:
        ranges.append([*part, *spelt(at, "= 0..{}", rest)])
        rest = spelt(at, "{} - {}", rest, part)
    return [*ranges, [*parts[-1], *spelt(at, "= {}..{}", rest, rest)]]


def _coefficient(name: Item, pieces: list[list[Item]]) -> list[Item]:
    body, *rest = pieces
    if kinds(body) == ["NAME", "OPEN"] and body[0].value.lower() in ("series", "taylor"):
        body, *point = arguments_of(bracket_at(body, 1) or bracket(name, []))
        rest = rest if not point or [item.value for item in point[0][1:]] in ([], ["=", "0"]) else []
    if len(rest) == 1 and (listed := bracket_at(rest[0], 0)) and listed.value == "{":  # {x, 0, n}
        variable, *others = arguments_of(listed)
        rest = [variable, others[1]] if len(others) == 2 and [item.value for item in others[0]] == ["0"] else []
    elif name.value.startswith("pol"):
        rest = [rest[1] if rest[1:] else [lead(name).part("NAME", "x")], *rest[:1]]
    elif len(rest) == 1:  # x^n
        rest = split(rest[0], lambda item: item.type == "_POWER")
    if len(rest) != 2 or not body or not all(rest) or [item.value for item in rest[0][1:]] not in ([], ["=", "0"]):
        remedy = "Write it as in [x^n] 1/(1-x)^n."
        raise InputError(f"this call of {quoted(name.value)} is not understood", remedy, lead(name).location)
    for level in levels(body):
        _drop_order_term(level)
    return coefficient(name, body, [(rest[0][0], rest[1])])


def _drop_order_term(items: list[Item]) -> None:
    """A last term such as + x*O(x^n) only says how far PARI is to expand."""
    if kinds(items[-2:]) == ["NAME", "OPEN"] and items[-2].value == "O" and "SIGN" in kinds(items):
        del items[max(i for i, item in enumerate(items) if item.type == "SIGN") :]
