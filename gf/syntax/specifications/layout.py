"""The text of a grammar to its statements, without LaTeX and without the Maple that frames a specification."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from gf.errors import InputError, LimitError
from gf.lazy import lazy
from gf.syntax.grammar.tokens import Token, closing_index, depth_change, joined, outermost, token_lines

if TYPE_CHECKING:
    from gf.syntax.pasted import tex
else:
    tex = lazy("gf.syntax.pasted.tex")

DEEPEST = 40  # Brackets within brackets.
STAR, BULLET = "⋆", "•"
_SPELLINGS = {
    **dict.fromkeys((r"\textsc", r"\textsf", r"\texttt", r"\mathsc", r"\EuScript"), ("COMMAND", r"\mathrm")),
    r"\sc": ("COMMAND", r"\rm"),
    **dict.fromkeys((r"\star", r"\bigstar", "★", STAR), ("TIMES", STAR)),
    **dict.fromkeys((r"\cong", "≅", "≃", r"\simeq"), ("_EQUALS", "=")),
    **dict.fromkeys((r"\uplus", r"\sqcup", "⊎", "⊔"), ("SIGN", "+")),
    **dict.fromkeys((r"\epsilon", r"\varepsilon", "ε", "epsilon"), ("NAME", "Epsilon")),
    **dict.fromkeys((r"\bullet", BULLET), ("NAME", BULLET)),
    r"\partial": ("OTHER", "∂"),
    r"\{": ("OPEN", "{"),
    r"\}": ("_CLOSE", "}"),
}
_MACRO = re.compile(r"(?i)\\(?:seq|[mp]?set|cyc|dih)")
_UNIVERSE = re.compile(r"(?i)(un|non)?labell?ed")
_COUNT = r"(?:combstruct\[count\]|combstruct:-count|count)\((.*),size=(\w+)\)"
_COMMANDS = (rf"\[seq\({_COUNT},\2=\d+\.\.\d+\)\]", rf"seq\({_COUNT},\2=\d+\.\.\d+\)", _COUNT)
_SEPARATORS = (",", ";", ":", "where", "with", "and")


@dataclass
class Layout:
    """`universes` are the words labelled and unlabelled, and `names` the classes that are asked for."""

    statements: list[list[Token]] = field(default_factory=list)
    universes: list[Token] = field(default_factory=list)
    names: list[Token] = field(default_factory=list)
    has_star: bool = False  # The sign of the labelled product.
    has_where: bool = False
    brackets: set[str] = field(default_factory=set)  # Those around Maple's rules.


def layout_of(text: str, file: str | None) -> Layout:
    """Each statement is a rule or a construction.

    >>> found = layout_of("spec := [S, {S = Set(C), C = Cycle(Z)}, labeled]:", None)
    >>> len(found.statements), found.names[0].value, found.universes[0].value
    (2, 'S', 'labeled')
    """
    typed = (line[line[0].value == ">" :] for line in token_lines(text, file))  # Without Maple's prompt.
    lines = [[_respelt(token) for token in line] for line in typed if line]
    if any(token.type == "COMMAND" or token.value == "$" for line in lines for token in line):
        lines = [_without_groups(line) for line in tex.without_latex(lines)]
    found, variables = Layout(), set()
    tokens = [token for line in joined([list(_in_one_line(lines))], lambda *_: False) for token in line]
    found.has_star = any(t.value == STAR and not _is_raised(tokens, i) for i, t in enumerate(tokens))
    pending = list(_pieces(tokens, found))[::-1]
    while pending:
        piece = pending.pop()
        if len(piece) > 2 and piece[1].value == ":=" and _is_list(piece[2:]):
            variables.add(piece[0].value)
            pending.append(piece[2:])
        elif _is_list(piece):
            found.brackets.add(piece[0].value)
            pending += list(_pieces(piece[1:-1], found))[::-1]
        elif counted := _counted(piece):
            pending.append(counted)
        elif name := class_name(spelt := piece[piece[0].value == "count" :] or piece):
            found.names.append(spelt[0].part("NAME", name))
        elif [token.value for token in piece] != ["(", "combstruct", ")"]:
            found.statements.append(piece)
    found.names = [name for name in found.names if name.value not in variables]
    return found


def class_name(tokens: list[Token]) -> str | None:
    """The name that these tokens spell: B, B_1, B_{1}, or Maple's B[1].

    >>> class_name(next(token_lines("B[1]", None)))
    'B_1'
    """
    if tokens[0].type != "NAME" or len(tokens) > 1 and tokens[1].value not in "[{'":
        return None
    found = re.fullmatch(r"(\w+?)(?:_\{(\w+)\}|\[(\d+)\])?('*)", "".join(token.value for token in tokens))
    return found and found[1] + (f"_{index}" if (index := found[2] or found[3]) else "") + found[4]


def _respelt(token: Token) -> Token:
    if _MACRO.fullmatch(token.value):
        return token.part("NAME", token.value[1:])
    return token.part(*_SPELLINGS[token.value]) if token.value in _SPELLINGS else token


def _without_groups(line: list[Token]) -> list[Token]:
    """The braces that only end a font, as in {\\cal T}."""
    kept: list[Token] = []
    for token in line:
        is_group = token.value == "}" and len(kept) > 1 and kept[-2].value == "{" and kept[-1].type == "NAME"
        if is_group and not (len(kept) > 2 and (kept[-3].value[-1] in "_^" or _MACRO.fullmatch(f"\\{kept[-3].value}"))):
            del kept[-2]
        else:
            kept.append(token)
    return kept


def _is_raised(tokens: list[Token], index: int) -> bool:
    return [token.value for token in tokens[max(index - 2, 0) : index] if token.value != "{"][-1:] == ["^"]


def _in_one_line(lines: list[list[Token]]) -> Iterator[Token]:
    """A line end is a comma, unless it stands in round brackets or beside a sign."""
    opened: list[str] = []
    last = None
    for line in lines:
        is_apart = line[0].type not in ("SIGN", "TIMES", "_EQUALS", "_POWER") and opened[-1:] != ["("]
        if last and is_apart and last.type not in ("SIGN", "TIMES", "_EQUALS", "_POWER"):
            yield last.part("_COMMA", ",")
        for last in line:
            if last.type == "OPEN":
                opened.append(last.value)
                if len(opened) > DEEPEST:
                    cause = f"the nesting is deeper than the limit of {DEEPEST} levels for a grammar"
                    raise LimitError(cause, "Give inner parts rules of their own.", last.location)
            elif last.type == "_CLOSE":
                del opened[-1:]
            yield last


def _pieces(tokens: list[Token], found: Layout) -> Iterator[list[Token]]:
    piece: list[Token] = []
    depth, index = 0, 0
    while index < len(tokens):
        token, ahead = tokens[index], tokens[index : index + 3]
        is_framed = len(ahead) == 3 and token.value + ahead[2].value in ("()", "''", '""', "``")
        word = ahead[1] if is_framed else token
        if depth == 0 and _UNIVERSE.fullmatch(word.value):
            found.universes.append(word)
            index += 2 * is_framed
        elif depth or token.value not in _SEPARATORS or index + 1 < len(tokens) and ahead[1].value == "-":
            piece.append(token)
            depth += depth_change(token)
            index += 1
            continue
        found.has_where |= token.value == "where"
        if piece:
            yield piece
        piece, index = [], index + 1
    if piece:
        yield piece


def _is_list(piece: list[Token]) -> bool:
    if piece[0].value not in "[{" or closing_index(piece, 0) < len(piece) - 1:
        return False
    return any(token.type in ("_EQUALS", "_COMMA") for token in outermost(piece[1:-1]))


def _counted(piece: list[Token]) -> list[Token] | None:
    """The specification in Maple's count(spec, size = n), which may stand in a seq."""
    start = next((i for i, token in enumerate(piece) if token.value == "count"), None)
    if start is None or len(piece) < 3 or not any(token.value == "size" for token in piece):
        return None
    if not any(re.fullmatch(command, "".join(token.value for token in piece)) for command in _COMMANDS):
        cause = "this Maple command does more than count the objects of each size"
        raise InputError(cause, "Give the specification alone.", piece[0].location)
    opening = next(i for i in range(start, len(piece)) if piece[i].value == "(")
    return piece[opening + 1 : closing_index(piece, opening) - 4]
