"""Text to terms: a list, a table of n and a(n) such as a b-file or a CSV, or an OEIS entry.

A table that is damaged must not pass for a list, nor digits in groups for several terms. Where a text can be read in
two ways, it is refused.
"""

from __future__ import annotations

import re
from itertools import pairwise

from gf import limits
from gf.errors import InputError, LimitError, Location
from gf.readers.cells import Row, is_number, is_numeric, number_or_none, split_cells
from gf.syntax.tokens import plain_lines, quoted
from gf.terms import Term, Terms, term_text

Lines = list[tuple[int, str]]

_FORMS = "Give a list such as '1, 1, 2, 5', or one 'n a(n)' on each line."
_IF_LIST = "If this is a list, put a comma after every term."
_OEIS_FIELD = re.compile(r"\s*%([A-Za-z])\s+(?:A[0-9]{6,7}\b)?")
_INDEXED = re.compile(r"\s*(?:[A-Za-z]\w{0,20}[(\[]\s*(-?[0-9]+)\s*[)\]]\s*:?=|(-?[0-9]+)\s*:)")
_NAMED = re.compile(r"\s*[^\W\d][^=:]{0,80}(?::?=|:)")
_BRACKET_START = re.compile(r"\s*[\[{(]\s*[-+\"'0-9\]})]|\s*[\[{(]\s*$")
_RULED = re.compile(r"[-=_+|:\s]+")
_OFFSET = re.compile(r"\s*offset\W*?(-?[0-9]{1,12})\b", re.IGNORECASE)
_INDEX_TITLES = ("n", "i", "k", "index", "size", "length", "level")
_GROUPS = re.compile(r"(?<![0-9])[1-9][0-9]{0,2}(?:,[0-9]{3})++(?![0-9])")


def parse_terms(text: str, file: str | None = None, offset: int | None = None) -> Terms:
    """The terms in a text. `offset` is the index of the first, in place of the text's own or of 0.

    >>> parse_terms("n;a(n)\\n1;1\\n2;-1/2")
    Terms(values=(1, Fraction(-1, 2)), offset=1)
    >>> parse_terms("[1, 1, 2, 5, ...]", offset=1)
    Terms(values=(1, 1, 2, 5), offset=1)
    """
    start = Location(1, 1, file)
    # Counting separators is quick, and a table has at most a few of each on a line.
    if any(text.count(mark) > 4 * limits.TERMS for mark in "\n\r,;|\t "):
        raise _too_many(start)
    lines = [(number, line) for number, line in plain_lines(text) if line]
    if any(_OEIS_FIELD.match(line) for _, line in lines[:50]):
        values, own_offset = _oeis_entry(lines, file)
    else:
        values, own_offset = _list_or_table(lines, file)
    if not values:
        raise InputError("there are no terms", _FORMS, start)
    if len(values) > limits.TERMS:
        raise _too_many(start)
    offset = own_offset or 0 if offset is None else offset
    if abs(offset) > limits.TERMS:
        raise LimitError(f"the offset is beyond the limit of {limits.TERMS:,}", "Number the terms from 0.", start)
    return Terms(tuple(values), offset)


def _too_many(location: Location) -> LimitError:
    return LimitError(f"the file is longer than the limit of {limits.TERMS:,} terms", "Keep the first ones.", location)


def _blanked(line: str, end: int) -> str:
    """A line without its start, and with its columns unchanged."""
    return " " * end + line[end:]


def _oeis_entry(lines: Lines, file: str | None) -> tuple[list[Term], int | None]:
    """%S, %T and %U hold the terms, and %O the offset. Older entries have the signed terms in %V, %W and %X."""
    fields: dict[str, Row] = {}
    for number, line in lines:
        if (match := _OEIS_FIELD.match(line)) and match[1] in "STUVWXO":
            if match[1] in fields:
                cause = f"there is a second %{match[1]} line"
                raise InputError(cause, "Keep one OEIS entry in a file.", Location(number, 1, file))
            fields[match[1]] = Row(number, line, split_cells(line[match.end() :]), file)
        elif not match and fields and all(map(is_number, split_cells(line) or [""])):
            cause = "this line of terms has no %S, %T or %U"
            raise InputError(cause, "Join it to the line above.", Location(number, 1, file))
    letters = "VWX" if "V" in fields else "STU"
    for earlier, later in pairwise(letters):
        if later in fields and earlier not in fields:
            raise InputError(f"there is a %{later} line but no %{earlier}", "Copy it too.", fields[later].location())
    rows = [fields[letter] for letter in letters if letter in fields]
    values = [row.number(index) for row in rows for index in range(len(row.cells))]
    return values, _index(fields["O"], 0) if "O" in fields and fields["O"].cells else None


def _list_or_table(lines: Lines, file: str | None) -> tuple[list[Term], int | None]:
    lines, bracketed = _without_brackets(lines, file)
    rows = []
    for number, line in lines:
        indexed = _INDEXED.match(line)
        cells = [indexed[1] or indexed[2], *split_cells(line[indexed.end() :])] if indexed else split_cells(line)
        if cells and not _RULED.fullmatch(line):
            rows.append(Row(number, line, cells, file))
    _drop_final_dots(rows)
    first = next((index for index, row in enumerate(rows) if _is_data(row)), len(rows))
    titles, body = rows[:first], rows[first:]
    if not bracketed:
        if across := _table_across(rows):
            return across
        if _is_table(titles, body):
            return _table(titles, body)
    return _list(titles, body)


def _without_brackets(lines: Lines, file: str | None) -> tuple[Lines, bool]:
    """The lines without the brackets around a list, and without a name before it, as in `a = [1, 1, 2]`."""
    for index, (number, line) in enumerate(lines[:50]):
        if named := _NAMED.match(line):
            line = _blanked(line, named.end())
            alone = index == len(lines) - 1 or line.endswith(",")
            if alone and not _INDEXED.match(lines[index][1]) and all(map(is_numeric, split_cells(line)[:2])):
                return [*lines[:index], (number, line), *lines[index + 1 :]], True
        if _BRACKET_START.match(line):
            opening = len(line) - len(line.lstrip())
            inside = [(number, _blanked(line, opening + 1)), *lines[index + 1 :]]
            last_number, last = inside[-1][0], inside[-1][1].rstrip(" ;:,.")
            closing = {"[": "]", "{": "}", "(": ")"}[line[opening]]
            if not last.endswith(closing):
                cause = f"the list opens with '{line[opening]}' but does not end with '{closing}'"
                raise InputError(cause, "Check that all of it was copied.", Location(last_number, len(last) + 1, file))
            return [*lines[:index], *inside[:-1], (last_number, last[:-1])], True
    return lines, False


def _drop_final_dots(rows: list[Row]) -> None:
    """A trailing `, ...` or full stop."""
    while rows:
        cells = rows[-1].cells
        while cells and not cells[-1].rstrip(".…⋯"):
            cells.pop()
        if cells:
            cells[-1] = cells[-1].rstrip(".…⋯")
            return
        rows.pop()


def _is_data(row: Row) -> bool:
    return all(is_numeric(cell) for cell in row.cells[:2] if cell)


def _small_integer(cell: str) -> int | None:
    value = number_or_none(cell) if len(cell) < 20 else None
    return value if isinstance(value, int) else None


def _steps(cells: list[str]) -> int:
    """How many neighbours differ by one."""
    values = map(_small_integer, cells)
    return sum(1 for a, b in pairwise(values) if a is not None and b is not None and abs(a - b) == 1)


def _is_table(titles: list[Row], body: list[Row]) -> bool:
    """Whether the lines are rows with an index, be they sound or damaged, and not a list broken into lines."""
    wide = [row for row in body if len(row.cells) > 1]
    if len(body) == 1:
        return len(body[0].cells) == 2 and bool(titles) and titles[-1].cells[0].lower() in _INDEX_TITLES
    if not wide or 2 * len(wide) < len(body):
        return False
    pairs = sum(len(row.cells) == 2 for row in wide)
    steps = _steps([row.cells[0] for row in body])
    if all(row.text.rstrip().endswith((",", ";")) for row in body[:-1]):
        return steps == len(body) - 1 and (steps > 1 or bool(titles)) and 2 * pairs > len(body)
    return pairs >= max(2, len(body) / 2) or (2 * steps >= len(body) and len(body) > 2)


def _index(row: Row, column: int) -> int:
    index = row.number(column)
    if not isinstance(index, int) or abs(index) > 10**18:
        cause = f"{quoted(row.cells[column])} cannot be an index"
        raise InputError(cause, f"The first column of a table is n. {_IF_LIST}", row.location(column))
    return index


def _table(titles: list[Row], body: list[Row]) -> tuple[list[Term], int]:
    for row in body:
        if len(row.cells) == 1:
            row.number(0)
            remedy = f"Each line of a table has n and a(n). {_IF_LIST}"
            raise InputError("this line has one number, and the others have two", remedy, row.location())
        if len(row.cells) > 2 and is_number(row.cells[0]) and _has_third_number(row):
            remedy = 'Keep the columns n and a(n) only, and put a number such as "1,234" in quotes.'
            raise InputError("this line has more than two columns of numbers", remedy, row.location(2))
    header = [cell.lower() for cell in titles[-1].cells] if titles else []
    swapped = len(header) == 2 and header[1] in _INDEX_TITLES and header[0] not in _INDEX_TITLES
    at, of = (1, 0) if swapped else (0, 1)
    entries = sorted(((_index(row, at), row) for row in body), key=lambda entry: entry[0])
    for (before, above), (index, row) in pairwise(entries):
        if index == before:
            cause = f"the index {index} is also on line {above.line}"
            remedy = f"Give each index once. {_IF_LIST}"
            raise InputError(cause, remedy, row.location(at))
        if index != before + 1:
            cause = f"there is a gap in the indices: {before} is followed by {index}"
            raise InputError(cause, f"Add the missing terms, or stop before the gap. {_IF_LIST}", row.location(at))
    offset = entries[0][0]
    if titles and len(titles[-1].cells) == 2 and _small_integer(titles[-1].cells[at]) == offset - 1:
        titles[-1].number(of)  # That is no title, but a first row with a bad term.
    values = [row.number(of) for _, row in entries]
    _refuse_rounded(values, [row for _, row in entries], of)
    return values, offset


def _has_third_number(row: Row) -> bool:
    """Words after the two columns are a remark."""
    return not next(cell for cell in row.cells[2:] if cell)[0].isalpha()


def _refuse_rounded(values: list[Term], rows: list[Row], column: int) -> None:
    """A spreadsheet keeps 15 digits and pads with zeros. Then terms turn round just where they get long."""
    sizes = [abs(value.numerator) for value in values]
    first = next((index for index, size in enumerate(sizes) if size >= 10**15), 0)
    if first < 3 or len(values) < first + 3 or all(size % 10 == 0 for size in sizes[first - 3 : first]):
        return
    if min(sizes[first:]) >= 10**15:
        kept = (len(term_text(size).rstrip("0")) for size in sizes[first:])
        if all(10 <= digits <= 15 for digits in kept) and sizes[-1] >= 10**17:
            cause = "from here on, every term has only zeros after its 15th digit, as when a spreadsheet has rounded it"
            remedy = "Keep the terms before this one, or format the column as text before the terms go in."
            raise InputError(cause, remedy, rows[first].location(column))


def _table_across(rows: list[Row]) -> tuple[list[Term], int] | None:
    """A table on its side, as papers print it: a row of n above a row of a(n)."""
    if len(rows) < 2 or (len(rows) > 2 and _is_data(rows[-3])):
        return None
    top, bottom = rows[-2:]
    headed = top.cells[0].lower() in _INDEX_TITLES
    indices = top.cells[headed:]
    if len(indices) < 3 or _steps(indices) < len(indices) - 1:
        return None
    if not headed:
        continued = top.text.rstrip().endswith((",", ";")) or _steps([indices[-1], bottom.cells[0]])
        if continued or len(bottom.cells) != len(indices):
            return None
        remedy = "Start the first line with 'n' if it does, or end it with a comma if it does not."
        raise InputError("it is unclear whether this line holds the indices of the next", remedy, top.location())
    start = next((index for index, cell in enumerate(bottom.cells) if is_numeric(cell)), len(bottom.cells))
    terms = bottom.cells[start:]
    if len(terms) != len(indices):
        cause = f"there are {len(indices)} indices, but {len(terms)} terms below them"
        raise InputError(cause, "Give one term for each index.", bottom.location())
    entries = sorted((_index(top, 1 + place), bottom.number(start + place)) for place in range(len(indices)))
    return [value for _, value in entries], entries[0][0]


def _list(titles: list[Row], body: list[Row]) -> tuple[list[Term], int | None]:
    offset = None
    for row in titles:
        if stated := _OFFSET.match(row.text):
            offset = int(stated[1])
        elif not body or 2 * sum(map(is_numeric, row.cells)) >= len(row.cells) + (not is_numeric(row.cells[0])):
            for index in range(len(row.cells)):  # That is no title, but terms with a slip among them.
                row.number(index)
    _refuse_groups(body)
    values = [row.number(index) for row in body for index in range(len(row.cells))]
    if len(values) == len(body):
        _refuse_rounded(values, body, 0)
    return values, offset


def _refuse_groups(body: list[Row]) -> None:
    """Refuse `429, 1,430, 4,862`, and `1 430` in a column of single terms."""
    remedy = 'Remove the separators inside numbers, or put such numbers in quotes, as in "1,234".'
    texts = [re.sub(r'"[^"]*"', "", row.text) for row in body]
    if not any(re.search("[0-9],[0-9]", _GROUPS.sub("0", text)) for text in texts) and (
        sum(len(row.cells) - len(re.findall("[0-9],(?=[0-9])", text)) for row, text in zip(body, texts)) > 1
    ):
        for row, text in zip(body, texts):
            if (match := _GROUPS.search(text)) and match[0] not in row.cells and text.strip() != match[0] + ",":
                cause = f"{quoted(match[0])} is ambiguous: one number or several"
                raise InputError(cause, remedy, Location(row.line, row.text.find(match[0]) + 1, row.file))
    wide = [row for row in body if len(row.cells) > 1]
    if wide and len(body[0].cells) == 1 and all(is_number(" ".join(row.cells)) for row in wide):
        cause = f"{quoted(wide[0].text.strip())} is ambiguous: one number or several"
        raise InputError(cause, remedy, wide[0].location())
    for row in wide:
        for index, cell in enumerate(row.cells):
            if len(cell) == 3 and cell[0] == "0" and cell.isdigit():
                raise InputError(f"{quoted(cell)} looks like part of a longer number", remedy, row.location(index))
