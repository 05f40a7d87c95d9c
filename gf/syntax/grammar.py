"""Tokens to a parse tree by the LALR grammar in grammar.lark, and what to say where they do not fit it."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Tree
from lark.exceptions import UnexpectedToken
from lark.lexer import Lexer

from gf.errors import InputError
from gf.syntax.tokens import Token, quoted

Node = Tree[Any] | Token

_OPERAND = "a number, a name or '('"
_REMEDIES = {
    "DECIMAL": "Numbers are exact: write 1/2 for 0.5, and 1..5 for a range.",
    "!": "There is no factorial. 'Not equal' is !=.",
    "|": "Write abs(k) for an absolute value, and 'or' between conditions.",
    "&": "Write 'and' between conditions.",
    "'": "Write a derivative with a subscript, as in A_y(x,1).",
    "\\": "LaTeX commands are not read: write (a)/(b) for a fraction, and -> for an arrow.",
    "\ufffd": "A character was lost when the file was saved. Type it again, and save as UTF-8.",
    "?": "A sign may have been lost when the file was saved. Type it again, and save as UTF-8.",
}


class _Ready(Lexer):
    """Hands over tokens that are made already."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, tokens: Any) -> Any:  # type: ignore[override]
        return iter(tokens)


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer=_Ready, start=["rule_line", "formula"])


def parse_tree(tokens: list[Token], start: str, form: str) -> Tree[Any]:
    """The tree of one statement. `form` shows how such a statement looks, as the remedy of last resort."""
    parser = _parser().parse_interactive(start=start)
    feed: Any = parser.parser_state.feed_token
    last = tokens[-1]
    token = last
    try:
        for token in tokens:
            feed(token)
        token = last.part("$END", "", len(last.value))
        return feed(token, True)
    except UnexpectedToken as error:
        raise _syntax_error(tokens, token, set(error.expected), form) from None


def _syntax_error(tokens: list[Token], token: Token, expected: set[str], form: str) -> InputError:
    index = next((i for i, other in enumerate(tokens) if other is token), len(tokens))
    cause = "the line ends too soon" if token.type == "$END" else f"unexpected {quoted(token.value)}"
    if index:
        cause += f" after {quoted(tokens[index - 1].value)}"
    if wanted := _wanted(expected):
        cause += f"; expected {wanted}"
    remedy = _REMEDIES.get(token.value) or _REMEDIES.get(token.type) or form
    return InputError(f"syntax error: {cause}", remedy, token.location)


def _wanted(expected: set[str]) -> str | None:
    """What could come next, where that is one thing. After an operand, LALR lists too much to be of help."""
    if "TIMES" in expected or "$END" in expected:
        return None
    if "NUMBER" in expected:
        return _OPERAND
    words = {
        frozenset({"NAME", "OPEN"}): "a label",
        frozenset({"OPEN"}): "'('",
        frozenset({"NAME"}): "a name",
        frozenset({"_IN", "_EQUALS"}): "'in'",
    }
    return words.get(frozenset(expected))


def first_token(node: Node) -> Token:
    """The leftmost token that a tree keeps, which locates it."""
    while isinstance(node, Tree):
        node = next(child for child in node.children if child is not None)
    return node
