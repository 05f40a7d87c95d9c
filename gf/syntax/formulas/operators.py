"""Sums, products, integrals and d/dx, in their many notations, to calls that the grammar can parse.

The calls are <Sum>(body, index, first, last), and the like for <Product> and <ContinuedFraction>;
<Integral>(body, variable, upper end); and <Derivative>(body, variable, ...). For d|n, `first` is <Divisors>().
Without brackets, a body runs to the last factor or term that has the index in it.
"""

from __future__ import annotations

from collections.abc import Sequence

from gf import limits
from gf.errors import InputError, LimitError
from gf.syntax.grammar.groups import (
    Group,
    Item,
    arguments_of,
    bracket,
    bracket_at,
    call,
    flattened,
    kinds,
    lead,
    power_end,
    split,
    type_at,
    value_at,
)
from gf.syntax.grammar.tokens import Token, quoted
from gf.syntax.grammar.vocabulary import INFINITY, operator_named

BINDERS = ("<Sum>", "<Product>", "<ContinuedFraction>", "<Integral>")
_RANGES = "Write a range as in Sum_{k>=1}, Sum_{k=0..n}, Sum_{d|n} or Sum(x^k, k=0..oo), with no other condition."
_INTEGRALS = "Write it as in 'Integral A(x)^2 dx' or 'Integral_{t=0..x} A(t) dt'."
_FACTORS = {"NAME", "NUMBER", "OPEN", "_POWER"}  # With no other sign, it is clear how far 'mod' reaches.
_NOT_WHOLE = ("/", "sqrt", "log", "ln")  # A bound with one of these may lie between two integers.
_MOST_WRITTEN_OUT = 2000  # Nested abbreviations would grow exponentially.

Range = tuple[Item, list[Item], list[Item]]


def with_operators(items: list[Item], is_bracketed: bool = False) -> list[Item]:
    """They are rewritten from the right, so that a body already holds the calls that stand in it."""
    items = [Group(i.opening, with_operators(i.items, True)) if isinstance(i, Group) else i for i in items]
    if value_at(items, len(items) - 2) == "mod" and len(items) > 2 and {*kinds(items)} <= _FACTORS:
        return [call(items[-2], "mod", with_operators(items[:-2]), items[-1:])]
    words = [item for item in items if item.type == "NAME" and (item.value == "d" or operator_named(item.value))]
    if len(words) > limits.OPERATORS:
        cause = f"there are more than the limit of {limits.OPERATORS} sums, products and integrals side by side"
        raise LimitError(cause, "Put brackets around each.", lead(words[0]).location)
    for index in reversed(range(len(items))):
        if not isinstance(token := items[index], Token) or token.type != "NAME":
            continue
        kind = operator_named(token.value)
        if kind == "Integral":
            _integral(items, index, token)
        elif kind:
            _iterated(items, index, token, f"<{kind}>")
        elif token.value == "reversion_of":
            items[index:] = [call(token, "Series_Reversion", items[index + 1 :])]
        elif token.value == "d":
            _derivative(items, index, token, is_bracketed)
    return items


def mentions(items: Sequence[Item], name: str) -> bool:
    """Whether the name stands free in them."""
    for item in items:
        if isinstance(item, Token):
            if item.value == name:
                return True
        elif not (item.value in BINDERS and arguments_of(item)[1][0].value == name) and mentions(item.items, name):
            return True
    return False


def _iterated(items: list[Item], index: int, token: Token, kind: str) -> None:
    head = bracket_at(items, index + 1)
    if head is None:
        raise InputError(f"{quoted(token.value)} has no range", _RANGES, token.location)
    start = index + 2
    head = _without_abbreviation(head)
    if not token.value.endswith("_") and (inside := _body_and_range(head)):
        items[index:start] = [call(token, kind, inside[0], [inside[1][0]], *inside[1][1:])]
        return
    pieces = arguments_of(head)
    if (end := power_end(items, start)) > start:  # Sum_{k=1}^{n}
        pieces[-1] = [*pieces[-1], token.part("_DOTS", ".."), *_unbraced(items[start + 1 : end])]
        start = end
    for place in reversed(range(len(pieces) - 1)):
        if kinds(pieces[place]) == ["NAME"]:  # Sum_{i, j >= 1}
            pieces[place] = pieces[place] + pieces[place + 1][1:]
    primes = [piece[0] for piece in pieces if kinds(piece) == ["NAME", "NAME"] and piece[1].value == "prime"]
    positive = [token.part("COMPARE", ">="), token.part("NUMBER", "1")]
    pieces = [[piece[0], *positive] if piece and piece[0] in primes else piece for piece in pieces]
    ranges = [found for piece in pieces if (found := range_of(piece))]
    if len(ranges) < len(pieces):
        raise InputError("this range is not understood", _RANGES, head.opening.location)
    end = _body_end(items, index, start, ranges, kind)
    body = items[start:end]
    for prime in primes:  # The index counts the primes.
        if any(mentions([*first, *last], prime.value) for _, first, last in ranges):
            raise InputError("this range is not understood", _RANGES, head.opening.location)
        body = _replaced(body, prime.value, [call(prime, "prime", [prime])])
    for variable, first, last in reversed(ranges):
        body = [call(token, kind, body, [variable], first, last)]
    items[index:end] = body


def _replaced(items: list[Item], name: str, value: list[Item]) -> list[Item]:
    """With `value` wherever the name stands free."""
    return [
        item
        if not mentions([item], name)
        else Group(item.opening, _replaced(item.items, name, value), item.function)
        if isinstance(item, Group)
        else bracket(item, value)
        for item in items
    ]


def _without_abbreviation(head: Group) -> Group:
    """Sum(k>=0, t/(1+t), t=x^2^k) with t written out."""
    pieces = arguments_of(head)
    if len(pieces) != 3 or not range_of(pieces[0]) or range_of(pieces[1]) or range_of(pieces[2]):
        return head
    if kinds(pieces[2][:2]) != ["NAME", "_EQUALS"] or not pieces[2][2:]:
        return head
    if len(flattened(pieces[1])) * len(flattened(pieces[2])) > _MOST_WRITTEN_OUT:
        remedy = "Define it after 'where', as in 'Sum_{k>=0} t/(1+t) where t = x^(2^k)'."
        raise LimitError("this abbreviation is too long to stand inside its sum", remedy, lead(pieces[2][0]).location)
    body = _replaced(pieces[1], pieces[2][0].value, pieces[2][2:])
    return Group(head.opening, [*head.items[: len(pieces[0]) + 1], *body])


def _unbraced(items: list[Item]) -> list[Item]:
    return group.items if len(items) == 1 and (group := bracket_at(items, 0)) else items


def _body_and_range(head: Group) -> tuple[list[Item], Range] | None:
    """What one bracket holds, in the orders of Maple, PARI, Maxima, Mathematica and SymPy."""
    pieces = arguments_of(head)
    if len(pieces) == 2 and len(pieces[1]) == 1 and (listed := bracket_at(pieces[1], 0)):
        pieces[1:] = arguments_of(listed)
    if not all(pieces):
        return None
    if len(pieces) == 4 and kinds(pieces[1]) == ["NAME"]:
        return pieces[0], (pieces[1][0], _end(pieces[2]), _end(pieces[3]))
    if len(pieces) == 3 and kinds(pieces[0][:2]) == ["NAME", "_EQUALS"] and pieces[0][2:]:
        return pieces[2], (pieces[0][0], _end(pieces[0][2:]), _end(pieces[1]))
    if len(pieces) == 2:
        first, second = map(range_of, pieces)
        if first and not second:
            return pieces[1], first
        if second and not first:
            return pieces[0], second
    return None


def range_of(items: list[Item]) -> Range | None:
    """k = 1..n, k >= 1, k > 0, 0 <= k <= n, k in Z, or d|n."""
    if not items:
        return None
    at = lead(items[0])
    infinity: list[Item] = [at.part("NAME", "oo")]
    if [item.value for item in items[1:]] in (["in", "Z"], ["∈", "Z"]) and at.type == "NAME":
        return at, [at.part("SIGN", "-"), *infinity], infinity
    if at.type == "NAME" and value_at(items, 1) == "|" and items[2:]:
        return at, [call(at, "<Divisors>")], items[2:]
    if kinds(items[:2]) == ["NAME", "_EQUALS"]:
        ends = split(items[2:], lambda item: item.type == "_DOTS")
        return (at, _end(ends[0]), _end(ends[1] or infinity)) if len(ends) == 2 and ends[0] else None
    signs = [item.value for item in items if item.type == "COMPARE"]
    sides = split(items, lambda item: item.type == "COMPARE")
    if not all(sides):
        return None
    if signs in ([">="], [">"]) and kinds(sides[0]) == ["NAME"]:
        return at, _inside(sides[1], signs[0], "+"), infinity
    is_rising = set(signs) <= {"<=", "<"} and (len(signs) == 2 or (len(signs) == 1 and kinds(sides[0]) == ["NUMBER"]))
    if is_rising and kinds(sides[1]) == ["NAME"]:
        last = _inside(sides[2], signs[1], "-") if len(signs) == 2 else infinity
        return sides[1][0], _inside(sides[0], signs[0], "+"), last
    return None


def _end(items: list[Item]) -> list[Item]:
    """The end of a range, with one spelling of infinity."""
    if len(items) <= 2 and items[-1].value.lower() in INFINITY:
        return [*(item for item in items[:-1] if item.value != "+"), lead(items[-1]).part("NAME", "oo")]
    return items


def _inside(bound: list[Item], comparison: str, step: str) -> list[Item]:
    """The first or last integer that a comparison with `bound` allows."""
    at, bound = lead(bound[0]), _end(bound)
    if "=" in comparison or bound[-1].value == "oo":
        return bound
    if step == "+" and kinds(bound) == ["NUMBER"] and len(at.value) < 10:
        return [at.part("NUMBER", str(int(at.value) + 1))]
    if any(token.value.lower() in _NOT_WHOLE for token in flattened(bound)):
        bound = [call(at, "floor" if step == "+" else "ceiling", bound)]
    return [bracket(at, bound), at.part("SIGN", step), at.part("NUMBER", "1")]


def _is_term_end(items: list[Item], index: int, start: int) -> bool:
    if items[index].type == "SIGN":
        return index > start and items[index - 1].type not in ("_POWER", "TIMES")
    return items[index].type == "_COMMA"


def _term_end(items: list[Item], index: int, start: int) -> int:
    return next((i for i in range(index, len(items)) if _is_term_end(items, i, start)), len(items))


def _body_end(items: list[Item], index: int, start: int, ranges: list[Range], kind: str) -> int:
    limit = next((i for i in range(start, len(items)) if items[i].type == "_COMMA"), len(items))
    uses = (i for i in reversed(range(start, limit)) if any(mentions([items[i]], r[0].value) for r in ranges))
    last = next(uses, None)
    term_end = _term_end(items, start if last is None else last, start)
    if term_end == start:
        raise InputError("this sum or product has no terms", _RANGES, lead(items[index]).location)
    if last is None or term_end != _term_end(items, start, start):
        return term_end
    end = next((i for i in range(last + 1, term_end) if items[i].type in ("TIMES", "CALL")), term_end)
    if end == term_end:
        return end
    # Factors without the index follow. They are outside an infinite product, and in a sum it is all the same.
    is_finite_product = kind == "<Product>" and ranges[0][2][-1].value != "oo"
    tail = [item.value for item in items[end:term_end]]
    is_weight = (tail[0] == "*" and tail[2:3] == ["^"] and type_at(items, end + 1) == "NAME") or tail[2:] == ["!"]
    if value_at(items, index - 1) == "/" or (is_finite_product and not is_weight):
        remedy = "Put brackets around the terms of the sum or product, or around all of it."
        raise InputError("it is unclear whether this factor is inside", remedy, lead(items[end]).location)
    return end


def _differential(items: list[Item], index: int) -> tuple[Token, int] | None:
    """The variable of a `dx` at this index, and the index after it."""
    if type_at(items, index) == "NAME" and (token := lead(items[index])).value.startswith("d"):
        if len(token.value) == 2:
            return token.part("NAME", token.value[1], 1), index + 1
        if token.value == "d" and type_at(items, index + 1) == "NAME":
            return lead(items[index + 1]), index + 2
    return None


def _integral(items: list[Item], index: int, token: Token) -> None:
    start, head = index + 1, bracket_at(items, index + 1)
    ends: list[list[Item]] = []
    subscript = token.value.partition("_")[2]
    if head and (token.value.endswith("_") or "_DOTS" in kinds(head.items)) and "_COMMA" not in kinds(head.items):
        bounds = head.items[2:] if type_at(head.items, 1) == "_EQUALS" else head.items
        ends, start = split(bounds, lambda item: item.type == "_DOTS"), start + 1
    elif subscript:
        ends = [[token.part("NUMBER", subscript.strip("{}"))]]
    if (end := power_end(items, start)) > start:
        ends, start = [*ends, _unbraced(items[start + 1 : end])], end
    level, first = items, start
    found = next(((i, d) for i in range(start, len(items)) if (d := _differential(items, i))), None)
    if found is None and (whole := bracket_at(items, start)):
        level, first = whole.items, 0
        found = next(((i, d) for i in range(len(level)) if (d := _differential(level, i))), None)
        if found is None or found[1][1] < len(level):
            items[index : start + 1] = [_called_integral(token, whole, ends)]
            return
    if found is None:
        raise InputError("this integral has no dx", _INTEGRALS, token.location)
    body = level[first : found[0] - (value_at(level, found[0] - 1) == "*")]
    items[index : found[1][1] if level is items else start + 1] = [_integral_call(token, body, found[1][0], ends)]


def _called_integral(token: Token, whole: Group, ends: list[list[Item]]) -> Group:
    """int(f), int(f, x), int(f, t=0..x) or Integrate[f, {t, 0, x}]."""
    pieces = arguments_of(whole)
    if inside := _body_and_range(whole):
        return _integral_call(token, inside[0], inside[1][0], list(inside[1][1:]))
    if len(pieces) > 2 or (len(pieces) == 2 and kinds(pieces[1]) != ["NAME"]):
        raise InputError("this integral is not understood", _INTEGRALS, token.location)
    return _integral_call(token, pieces[0], pieces[1][0] if pieces[1:] else token.part("NAME", "x"), ends)


def _integral_call(token: Token, body: list[Item], variable: Item, ends: list[list[Item]]) -> Group:
    if ends and (len(ends) != 2 or [item.value for item in ends[0]] != ["0"] or not ends[1]):
        raise InputError("an integral must run from 0 to the variable", _INTEGRALS, token.location)
    return call(token, "<Integral>", body or [token.part("NUMBER", "1")], [variable], ends[1] if ends else [variable])


def _derivative(items: list[Item], index: int, token: Token, is_bracketed: bool) -> None:
    """d/dx or d^2/dx^2, before one factor, or before all that a bracket holds."""
    slash = power_end(items, index + 1)
    if value_at(items, slash) != "/" or not (found := _differential(items, slash + 1)):
        return
    variable, after = found
    start = power_end(items, after)
    orders = [[item.value for item in _unbraced(items[a + 1 : b])] for a, b in ((index + 1, slash), (after, start))]
    order = "".join(orders[0]) or "1"
    if orders[0] != orders[1] or not (order.isdecimal() and len(order) < 3):
        raise InputError("the order of a derivative must be a number", "Write it as in d^2/dx^2.", token.location)
    end = _term_end(items, start, start)
    is_one_factor = kinds(items[start:end]) in (["OPEN"], ["NAME"], ["NAME", "OPEN"], ["CALL"])
    is_enclosed = index == 0 and end == len(items) and end > start and type_at(items, start) == "NAME"
    # In the OEIS, (d/dx x + A(x)) is the derivative of the whole sum.
    opens_sum = is_bracketed and index == 0 and type_at(items, start) == "NAME" and type_at(items, end) == "SIGN"
    if opens_sum or not (is_one_factor or is_enclosed):
        remedy = "Write diff(..., x), with all that is differentiated inside."
        raise InputError("it is unclear how far this derivative reaches", remedy, token.location)
    items[index:end] = [call(token, "<Derivative>", items[start:end], *[[variable]] * int(order))]
