"""A rule as papers lay it out, to the statements of the rule language.

A paper may put the rule's name before a brace, give the axiom as a bare label in the first row, and write a condition
after a comma or after 'for'.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from gf.syntax.grammar.tokens import Token, closing_index, outermost
from gf.syntax.rules.marks import is_mark_line


def with_axiom(lines: Iterable[list[Token]]) -> Iterator[list[Token]]:
    """The lines without a title such as `Omega =`, and with 'axiom' before a first line that is one label."""
    is_first = True
    for line in lines:
        if is_first and len(line) <= 2 and (line[-1].value in ("=", ":", ":=") and line[0].value.lower() != "axiom"):
            continue
        if is_first and _is_label(line[:-1] if line[-1].value in (",", ".") else line):
            line = [line[0].part("NAME", "axiom"), *line]
        is_first = is_first and is_mark_line(line)
        yield line


def _is_label(tokens: list[Token]) -> bool:
    kinds = [token.type for token in outermost(tokens)]
    is_named = kinds == ["NAME", "OPEN"] and tokens[0].value.lower() not in ("axiom", "count")
    return kinds == ["OPEN"] or is_named


def with_clauses(tokens: list[Token]) -> list[Token]:
    """A production whose `for k > 1` or `, k > 1` has become a guard, and whose `for 1 <= i <= k` a range."""
    arrow = next(index for index, token in enumerate(tokens) if token.type == "ARROW")
    head = {token.value for token in tokens[:arrow] if token.type == "NAME"}
    starts, index = [], arrow
    while index < len(tokens) and tokens[index].value.lower() != "if":
        if tokens[index].value.lower() in (",", "for", "when"):
            starts.append(index)
        index = closing_index(tokens, index) + 1
    done = tokens[: starts[0]] if starts else tokens[:index]
    for start, end in zip(starts, [*starts[1:], index]):
        done += _clause(tokens[start], tokens[start + 1 : end], head) if head else tokens[start:end]
    return done + tokens[index:]


def _clause(opening: Token, tokens: list[Token], head: set[str]) -> list[Token]:
    signs = [index for index, token in enumerate(tokens) if token.type == "COMPARE"]
    if not signs or signs[0] == 0 or any(token.type == "_DOTS" for token in tokens):
        return [opening, *tokens]
    if [tokens[index].value for index in signs] == ["<=", "<="] and signs[1] == signs[0] + 2:
        variable = tokens[signs[0] + 1]
        if variable.type == "NAME" and variable.value not in head:
            low, high = tokens[: signs[0]], tokens[signs[1] + 1 :]
            dots = tokens[signs[1]].part("_DOTS", "..")
            return [opening.part("NAME", "for"), variable, variable.part("NAME", "in"), *low, dots, *high]
    return [opening.part("NAME", "if"), *tokens]
