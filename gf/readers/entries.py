"""A whole entry of the OEIS, in its internal format or as copied from its web page."""

from __future__ import annotations

import re

from gf.errors import InputError, Location
from gf.problems.entry import Entry
from gf.readers.terms import parse_terms

Lines = list[tuple[int, str]]

_FORMS = "Give the lines %S, %N, %F and %O of an entry, or all the text of its web page."
_FIELD = re.compile(r"\s*%([A-Za-z])(?:\s+(A[0-9]{6,7})\b)?(?: |\t|$)(.*)")
_NUMBER = re.compile(r"\s*(A[0-9]{6,7})\b[\s:]*(.*)")
_HEADING = re.compile(
    r"\s*(OFFSET|COMMENTS?|REFERENCES|LINKS|FORMULA|EXAMPLE|MAPLE|MATHEMATICA|PROG|CROSSREFS|KEYWORD|AUTHOR|EXTENSIONS"
    r"|STATUS|DATA|NAME)\b:?\s*(.*)"
)
_DATA = re.compile(r"\s*((?:[-−]?[0-9]+, ?){2,}[-−]?[0-9]+)[,.\s]*(?:\(list;.*)?")
_FURNITURE = re.compile(r"\(Formerly [MN][^()]*\)|^\s*\+?[0-9]+\s*$|(?<=\.)\s+[0-9]+\s*$")


def read_entry(text: str, file: str | None = None) -> Entry:
    r"""Raises InputError unless the text is one entry with its terms.

    >>> read_entry("A000079 Powers of 2.\n1, 2, 4, 8\nOFFSET\n0,2\nFORMULA\na(n) = 2^n.").formulas
    ((6, 'a(n) = 2^n.'),)
    """
    lines = list(enumerate(re.split(r"\r\n|[\r\n]", text.removeprefix("\ufeff").replace("\xa0", " ")), 1))
    if any((field := _FIELD.match(line)) and field[1] in "SV" for _, line in lines):
        return _internal(lines, file)
    return _copied(lines, file)


def entries_in(text: str) -> list[str]:
    """The text of each entry, where several follow one another in the internal format."""
    texts: list[list[str]] = [[]]
    current = None
    for line in text.splitlines(keepends=True):
        if (field := _FIELD.match(line.rstrip())) and field[2]:
            texts += [[]] * (current not in (None, field[2]))
            current = field[2]
        texts[-1].append(line)
    return ["".join(lines) for lines in texts]


def _internal(lines: Lines, file: str | None) -> Entry:
    fields = [(number, field) for number, line in lines if (field := _FIELD.match(line))]

    def of(letter: str) -> Lines:
        return [(number, field[3].strip()) for number, field in fields if field[1] == letter]

    terms = parse_terms("\n".join(line for _, line in lines), file)
    number = next((field[2] for _, field in fields if field[2]), None)
    return Entry(terms.values, terms.offset, number, _joined(of("N")), tuple(of("F")), _keywords(of("K")))


def _copied(lines: Lines, file: str | None) -> Entry:
    sections: dict[str, Lines] = {"": []}
    current = sections[""]
    for number, line in lines:
        if heading := _HEADING.match(line):
            current, line = sections.setdefault(heading[1], []), heading[2]
        if line.strip():
            current.append((number, line.strip()))
    head = [*sections[""], *sections.get("NAME", ()), *sections.get("DATA", ())]
    end = next((place for place, (_, line) in enumerate(head) if _DATA.fullmatch(line)), None)
    offset = re.match(r"-?[0-9]{1,9}\b", _joined(sections.get("OFFSET", []))[1].replace("−", "-"))
    if end is None or not offset:
        lack = "terms" if end is None else "offset"
        raise InputError(f"this is no entry of the OEIS, since it has no {lack}", _FORMS, Location(1, 1, file))
    data = ""
    for _, line in head[end:]:  # A narrow window breaks the terms into lines.
        if data and not data.endswith(","):
            break
        data += line.partition("(")[0].strip()
    terms = parse_terms(data, file, int(offset[0]))
    start = next((place for place in reversed(range(end)) if _NUMBER.match(head[place][1])), None)
    named = head[end - 1 : end] if start is None else head[start:end]
    identity = _NUMBER.match(named[0][1]) if named else None
    if identity:
        named = [(named[0][0], identity[2]), *named[1:]]
    name = _joined([(number, words) for number, line in named if (words := _FURNITURE.sub("", line).strip())])
    formulas, keywords = tuple(sections.get("FORMULA", ())), _keywords(sections.get("KEYWORD", []))
    return Entry(terms.values, terms.offset, identity and identity[1], name, formulas, keywords)


def _joined(lines: Lines) -> tuple[int, str]:
    return lines[0][0] if lines else 0, " ".join(line for _, line in lines)


def _keywords(lines: Lines) -> tuple[str, ...]:
    return tuple(re.findall("[a-z]+", _joined(lines)[1]))
