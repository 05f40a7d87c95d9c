"""The text of a formula for a(n), cut into sentences and clauses, without what programs and prose put around it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from gf.errors import InputError
from gf.syntax.grammar.groups import Group, Item, arguments_of, bracket_at, grouped, kinds, lead, type_at, value_at
from gf.syntax.grammar.tokens import Token, depth_change, joined, outermost, token_lines
from gf.syntax.grammar.vocabulary import function_named
from gf.syntax.pasted.doubts import doubts
from gf.syntax.pasted.lines import plain_token_lines
from gf.syntax.pasted.wording import Wording
from gf.syntax.recurrences.clauses import LATER, WORDS, bare, with_roundings

_PROMPT = re.compile(
    r"(?m)^\s*(?:%[A-Za-z] +)?(?:A\d{6}:? +(?=[\w(]))?"
    r"(?:\((?:PARI|Maple|Mathematica)\)|(?:gp )?>|\?|In\[\d+\]:=|sage:)?"
)
_PROCEDURE = re.compile(
    r"(?s):= *proc *\(([a-z])\)(?:[\s;]*(?:option|local) [\w ,]*;)*"
    r"(?P<body>.*?)[\s;]*\bend(?: proc)?[;:]?\s*(?=\Z|seq)"
)
_LISTING = re.compile(r"(?<=[;:\n])\s*(?:seq\(|Table\[|Array\[|vector\(|for *\(n)[^\n]*\s*\Z")
_LISTED = re.compile(  # The name in a listing that gives its terms as they are.
    r"\s*(?:Array\[\s*(\w+)\s*,|(?:seq\(|Table\[|vector\([^,]*, *\w *,(?: *n--;)?|for *\([^,]*,[^,]*, *print1?\()"
    r"\s*(\w+)[(\[]\w(?: ?- ?1)?[)\]]\s*[,)\"])"
)
_ARROW = re.compile(r"\b(\w+) *:= *(?:([a-z])|\(([a-z](?:, ?[a-z])*)\)) *->")
_PATTERN = re.compile(r"(?<=[\[, ][a-z])_(?:Integer)?(?=[\],])")
_MEMORY = re.compile(r"(?<=:=) *\w+\[[a-z]\] *=(?!=)")
_TABLE = re.compile(
    r"(?:Table\[|seq\()\s*(?P<body>.*?),\s*(?:\{n, ?(?:(\d+), ?)?\w+\}\]|n ?= ?(\d+) ?\.\. ?\w+\))[;:.]?\s*$"
)
_COMMENT = re.compile(r"\(\*.*?\*\)|/\*.*?\*/")
_PARI_COMMENT = re.compile(r"\\\\.*")
_PARI_QUOTIENT = re.compile(r"(?<=[\w)!])( ?)\\(?= ?[\w(])")
_LATEX = re.compile(r"\\[A-Za-z]{2}|\$|^\s*\\[(\[]")
_SUBSCRIPTED = re.compile(r"([^_]*)_(?:\{(.+)\}|(.+))")
_OPERATORS = {"∑": "sum", "Σ": "sum", "∏": "prod", "Π": "prod"}
_BEFORE_CONDITIONS = ("if", "for", "when", "whenever")

QUOTIENT = "⫽"  # Stands for PARI's backslash, which would be taken for LaTeX.


@dataclass
class Clause:
    """`words` come before it. `is_last_resort` says that it stands beside a word such as 'otherwise'."""

    items: list[Item]
    words: list[str] = field(default_factory=list)
    is_last_resort: bool = False


def sentences(text: str, file: str | None, notes: list[str]) -> list[list[Clause]]:
    """Subscripts come back as arguments in round brackets."""
    lines = map(with_roundings, plain_token_lines(_without_program(bare(text)), file))
    found = []
    for statement in joined(lines, _continues):
        notes += doubts(statement)
        items = grouped(_spelt_out(statement))
        if len(items) == 1 and isinstance(whole := items[0], Group) and "_EQUALS" in kinds(whole.items):
            items = whole.items  # PARI's braces around a definition.
        found += _split(items)
    return found


def check_listing(text: str, name: str) -> None:
    """A call such as seq(a(n), n=0..20) after the formula is passed over, so it must list just that sequence."""
    if listing := _listing(_blanked(bare(text), _PROMPT, _COMMENT)):
        listed = _LISTED.match(listing[0])
        if not listed or (listed[1] or listed[2]) != name:
            remedy = "Leave it out, and write what is wanted as a(n), as in 'a(n) = b(2*n), where b(n) = ...'."
            raise InputError(f"the last call lists something other than {name}(n)", remedy)


def _listing(text: str) -> re.Match[str] | None:
    return _LISTING.search(text, len(text) - len(text.lstrip()) + 1)


def _blanked(text: str, *patterns: re.Pattern[str]) -> str:
    for pattern in patterns:
        text = pattern.sub(lambda found: re.sub(r"[^\n]", " ", found[0]), text)
    return text


def _without_program(text: str) -> str:
    wording = Wording(_blanked(text, _PROMPT, _COMMENT))
    if listing := _listing(wording.text):
        wording.blank(*listing.span())
    wording.text = _blanked(wording.text, _MEMORY, _PATTERN, *[_PARI_COMMENT] * (not _LATEX.search(text)))
    if table := _TABLE.match(wording.text, len(wording.text) - len(wording.text.lstrip())):
        wording.blank(table.start(), table.start("body"))
        wording.blank(table.end("body"), table.end(), f" for n>={table[2] or table[3] or 1}")
    wording.text = _PROCEDURE.sub(_as_cases, wording.text)
    text = _ARROW.sub(lambda found: f"{found[1]}({found[2] or found[3]}) =".ljust(len(found[0])), wording.text)
    text = text.replace("`if`", " if ").replace("\\mid", "   |")
    return text if _LATEX.search(text) else _PARI_QUOTIENT.sub(rf"\1{QUOTIENT}", text)


def _as_cases(procedure: re.Match[str]) -> str:
    """The body of a procedure in Maple, which is one formula or a chain of ifs."""
    body = re.sub(r"\bfi\b|\bend if\b|\breturn\b|[;\n]", lambda found: " " * len(found[0]), procedure["body"])
    return f"({procedure[1]}) =".ljust(procedure.start("body") - procedure.start()) + body.replace("elif", "  if")


def _continues(above: list[Token], line: list[Token]) -> bool:
    if above[-1].type in ("SIGN", "TIMES", "_POWER", "_EQUALS", "COMPARE") or sum(map(depth_change, above)) > 0:
        return True
    if line[0].type != "SIGN":
        return line[0].type in ("TIMES", "_POWER", "_EQUALS")
    is_closed = any(token.type == "_COMMA" or token.value in WORDS for token in outermost(above))
    return not is_closed and not any(token.type == "_EQUALS" for token in outermost(line))


def _spelt_out(tokens: list[Token]) -> Iterator[Token]:
    """With a_n, a_{2n} and a_{n-1} as a_ and a bracket, and one spelling of each sign."""
    for before, token in zip([None, *tokens], tokens):
        if token.value == QUOTIENT:
            yield token.part("TIMES", "//")
        elif token.value[0] in _OPERATORS and token.value[1:2] in ("", "_"):
            is_lowered = len(token.value) > 1 or token.type == "OTHER"
            yield token.part("NAME", _OPERATORS[token.value[0]] + "_" * is_lowered)
        elif token.value == "_" and before is not None and before.value in _OPERATORS:
            continue
        elif not (found := _SUBSCRIPTED.fullmatch(token.value)) or function_named(found[0]):
            yield token
        else:
            index = found[2] or found[3]
            inner = [token.part(t.type, t.value, len(found[1]) + 1) for line in token_lines(index, None) for t in line]
            yield from (token.part("NAME", f"{found[1]}_"), token.part("OPEN", "("), *inner, token.part("_CLOSE", ")"))


def _split(items: list[Item]) -> list[list[Clause]]:
    """At commas, colons and words, and into sentences at full stops."""
    found: list[list[Clause]] = [[Clause([])]]
    for position, item in enumerate(items):
        clause, word = found[-1][-1], item.value.lower() * _is_word(items, position)
        if word or item.value in (".", ",", ":", ";"):
            is_last = (
                position + 1 == len(items) or _is_word(items, position + 1) or value_at(items, position + 1) in ".,"
            )
            is_postfix = word in LATER and bool(clause.items) and is_last
            clause.is_last_resort |= is_postfix
            if item.value == ".":
                found.append([Clause([])])
            elif clause.items:
                found[-1].append(Clause([]))
            found[-1][-1].words += [word] * bool(word)
            found[-1][-1].is_last_resort |= word in LATER and not is_postfix
        elif _ends_condition(clause, items, position):
            found[-1].append(Clause([item], ["then"]))
        else:
            clause.items.append(item)
    return [joined for sentence in found if (joined := _with_lists([c for c in sentence if c.items]))]


def _is_word(items: list[Item], position: int) -> bool:
    """PARI's if(c, u, v) is none."""
    group = bracket_at(items, position + 1)
    is_call = value_at(items, position).lower() == "if" and group is not None and len(arguments_of(group)) > 1
    return type_at(items, position) == "NAME" and items[position].value.lower() in WORDS and not is_call


def _ends_condition(clause: Clause, items: list[Item], position: int) -> bool:
    """Whether an equation starts here with no comma before it, as in 'for n > 0 a(n) = ...'."""
    if not clause.items or kinds(items[position : position + 3]) != ["NAME", "OPEN", "_EQUALS"]:
        return False
    is_condition = "COMPARE" in kinds(clause.items) or any(item.value in ("even", "odd") for item in clause.items)
    return is_condition and lead(items[position]).spaced and clause.items[-1].type in ("NUMBER", "NAME")


def _with_lists(clauses: list[Clause]) -> list[Clause]:
    """A bare number goes on with the list before it, unless it is the value in a case of its own."""
    kept: list[Clause] = []
    for clause, following in zip(clauses, [*clauses[1:], Clause([])]):
        is_case = clause.is_last_resort or any(word in _BEFORE_CONDITIONS for word in following.words)
        is_number = {*kinds(clause.items)} <= {"NUMBER", "SIGN", "TIMES", "_DOTS"}
        if kept and is_number and not is_case and clause.words in ([], ["and"]):
            kept[-1] = replace(
                kept[-1], items=[*kept[-1].items, lead(clause.items[0]).part("_COMMA", ","), *clause.items]
            )
        else:
            kept.append(clause)
    return kept
