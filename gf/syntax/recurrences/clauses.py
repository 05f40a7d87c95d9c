"""The text of a recurrence, cut into clauses: equations and ranges, without the words around them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile

from gf.record import record
from gf.syntax.grammar.groups import flattened, grouped, with_implied_zero
from gf.syntax.grammar.tokens import Token, closing_index, depth_change, joined
from gf.syntax.pasted.lines import plain_token_lines
from gf.syntax.pasted.oeis import without_credits

FUNCTIONS = {
    **dict.fromkeys(("binomial", "Binomial", "binom", "C"), "binomial"),
    **dict.fromkeys(("factorial", "Factorial"), "factorial"),
    **dict.fromkeys(("Catalan", "CatalanNumber", "catalan"), "Catalan"),
    **dict.fromkeys(("factorial2", "double_factorial"), "double_factorial"),
    **dict.fromkeys(("floor", "Floor"), "floor"),
    **dict.fromkeys(("ceiling", "Ceiling", "ceil"), "ceiling"),
}
_ROUNDING = {"⌊": "floor", "⌈": "ceiling"}
LATER = ("thereafter", "otherwise", "else")  # The equation beside such a word holds after the first values.

# Words that only join clauses. Each one ends a clause, so none can change what a formula says.
WORDS = {
    *LATER,
    *("for", "if", "when", "whenever", "with", "and", "where", "then", "given", "all", "every", "any", "each"),
    *("starting", "from", "initial", "first", "values", "value", "conditions", "condition", "terms", "the", "let"),
    *("conjecture", "conjectures", "conjectured", "conjectural", "conjecturally", "empirical", "empirically"),
    *("apparently", "it", "appears", "seems", "that", "to", "be", "is", "we", "have", "holds", "valid", "satisfies"),
    *("linear", "holonomic", "homogeneous", "recurrence", "recursion", "relation", "formula", "sequence", "defined"),
    *("by", "integer", "integers", "large", "enough", "sufficiently"),
}
_LABELS = re.compile(
    r"\b[DP][- ](?:finite|recursive)\b|\((?:start|end|of order \d+|conjectured|empirical)\)"
    r"|(?<=conjecture)\s+\d+(?=\s*:)",
    re.IGNORECASE,
)
_BRACKETED_PARITY = re.compile(r"(?<=[\w)!\]] )\(((?:for |if )?n (?:is )?(?:odd|even))\)(?=[ \t]*(?:[,;.\n]|$))")
_BRACKETED_RANGE = re.compile(r"(?<![\\t])\((\s*(?:for|if)?\s*[^\W\d]\s*(?:[<>≤≥⩽⩾]=?|\\[gl]eq?)\s*-?\d+\s*)\)")
_BRACKETED_VALUES = re.compile(r"(?<= )\(((?:with|where) (?:[^()]|\(-?\d+\)){1,200})\)")
_TERM = re.compile(
    r"(?<![^\W\d])(?P<name>[^\W\d_][^\W_]{0,30}(?:_\d+)?)(?:_?[(\[]|_\{| \()"
    r"\s*(?P<ahead>-?\d+\s*\+\s*)?(?P<index>[^\W\d_])\s*(?P<shift>[-+][-+\s]*\d+\s*)?[)\]}]"
    r"|(?<![^\W\d])(?P<plain>[^\W\d_]+)_(?P<letter>[^\W\d_])\b"
)


@record
class Letters:
    """The sequence is name(index). `shifted` says that its index is shifted somewhere."""

    name: str
    index: str
    shifted: bool


@record
class RecurrenceClause:
    """`opens` says that the clause is the first of a line or sentence, and `words` are those that come before it."""

    tokens: list[Token]
    opens: bool
    words: tuple[str, ...]


def bare(text: str) -> str:
    """Without comments, signatures and labels, which are blanked so that each column stays where it is."""
    text = _LABELS.sub(lambda label: " " * len(label[0]), without_credits(text))
    for bracketed in (_BRACKETED_RANGE, _BRACKETED_PARITY, _BRACKETED_VALUES):
        text = bracketed.sub(r",\1,", text)
    return text


def letters(text: str) -> Letters | None:
    """The name that is applied most often to a shifted letter, in a bare text. In n(n+1), no name is."""
    shifts: dict[tuple[str, str], list[str]] = {}
    for found in _TERM.finditer(text):
        name, index = found["name"] or found["plain"], found["index"] or found["letter"]
        name = name.removeprefix(index) if len(name) == 2 and name[1].isalpha() else name  # As in na(n-1).
        if name != index and name.lower() not in WORDS:
            shifts.setdefault((name, index), []).append("".join((found["shift"] or found["ahead"] or "").split()))
    if not shifts:
        return None
    ranks = {key: (len(set(used)), key[0] not in FUNCTIONS) for key, used in shifts.items()}
    name, index = max(shifts, key=ranks.__getitem__)
    return Letters(name, index, any(shifts[name, index]))


def clauses(text: str, file: str | None, names: Letters) -> list[RecurrenceClause]:
    """The clauses of a bare text, with the sequence and the functions marked in their tokens."""

    def continues(above: list[Token], line: list[Token]) -> bool:
        if above[-1].type in ("SIGN", "TIMES", "_POWER", "_EQUALS", "COMPARE") or sum(map(depth_change, above)) > 0:
            return True
        if line[0].type != "SIGN":
            return line[0].type in ("TIMES", "_POWER", "_EQUALS")
        # A sign may also open a new equation.
        return any(token.value == names.index for token in above) and not (_is_equation(above) and _is_equation(line))

    found: list[RecurrenceClause] = []
    for statement in joined(map(with_roundings, plain_token_lines(text, file)), continues):
        found += _split(list(_marked(list(_spelt_out(statement, names)), names)))
    return found


def with_roundings(line: list[Token]) -> list[Token]:
    """With ⌊u⌋ as floor(u), and ⌈u⌉ as ceiling(u)."""
    tokens: list[Token] = []
    for token in line:
        if token.value in _ROUNDING:
            tokens += [token.part("NAME", _ROUNDING[token.value]), token.part("OPEN", "(")]
        else:
            tokens.append(token.part("_CLOSE", ")") if token.value in ("⌋", "⌉") else token)
    return tokens


def _is_equation(tokens: list[Token]) -> bool:
    return any(token.type == "_EQUALS" or token.value == "==" for token in tokens)


def _spelt_out(tokens: list[Token], names: Letters) -> Iterator[Token]:
    """With a_n, a_{0}, a_{n-1} and na(n) as a(n), a(0), a{n-1} and n a(n)."""
    subscripted = re.compile(rf"({names.index})?{names.name}(_\{{?\s*(\d+|{names.index})?\s*\}}?)?")
    for token in tokens:
        if token.type != "NAME" or not (found := subscripted.fullmatch(token.value)):
            yield token
            continue
        if found[1]:
            yield token.part("NAME", names.index)
        yield token.part("NAME", names.name, len(found[1] or ""))
        if found[3]:
            inner = token.part("NUMBER" if found[3].isdigit() else "NAME", found[3], found.start(3))
            yield from (inner.part("OPEN", "("), inner, inner.part("_CLOSE", ")"))


def _marked(tokens: list[Token], names: Letters) -> Iterator[Token]:
    for before, token, after in zip([None, *tokens], tokens, [*tokens[1:], None]):
        applied = after is not None and after.type == "OPEN"
        if token.type == "NAME" and applied and (token.value == names.name or token.value in FUNCTIONS):
            yield replace(token, type="FUNCTION")
        elif token.type == "NUMBER" and token.spaced and _ends_factor(before) and after and after.type == "_POWER":
            yield from (token.part("TIMES", "*"), token)  # As in n 2^n.
        elif token.value == "==":
            yield replace(token, type="_EQUALS")
        elif token.value != "!":
            yield token
        elif after is not None and after.value == "!" and not after.spaced:
            yield replace(token, type="BANG", value="!!")
        elif before is None or before.value != "!" or token.spaced:
            yield replace(token, type="BANG")


def _ends_factor(token: Token | None) -> bool:
    return token is not None and (token.value in (")", "!") or token.type == "NAME" and token.value not in WORDS)


def _split(tokens: list[Token]) -> Iterator[RecurrenceClause]:
    """At commas, full stops, colons and words, outside brackets. A list of numbers stays whole."""
    if tokens[0].value in ("{", "[") and closing_index(tokens, 0) == len(tokens) - 1:
        tokens = flattened(with_implied_zero(grouped(tokens[1:-1])))  # A set or a list, as programs write them.
    current: list[Token] = []
    words: list[str] = []
    opens, depth = True, 0
    for position, token in enumerate(tokens):
        depth += depth_change(token)
        is_word = token.type == "NAME" and token.value.lower() in WORDS
        ends = is_word or token.value in (".", ":", ";") or token.type == "_COMMA" and not _lists(tokens, position)
        if depth or not ends:
            current.append(token)
            continue
        if current:
            yield RecurrenceClause(current, opens, tuple(words))
            current, words, opens = [], [], False
        opens = opens or token.value == "."
        words += [token.value.lower()] * is_word
    if current or words:
        yield RecurrenceClause(current, opens, tuple(words))


def _lists(tokens: list[Token], comma: int) -> bool:
    """Whether only a number, or dots, stands between this comma and the next pause."""
    rest = (tokens[position] for position in range(comma + 1, len(tokens)))
    item = list(takewhile(lambda t: t.type != "_COMMA" and t.value != "." and t.value not in WORDS, rest))
    return bool(item) and all(token.type in ("NUMBER", "SIGN", "TIMES", "_DOTS") for token in item)
