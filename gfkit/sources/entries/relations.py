"""Equations that do not define a sequence, such as a(2n) = 3^n, and the formulas of triangles.

Each is the difference of its sides, as a function of the indices, with the entry's terms taken from a table. A triangle
is a table by (n, k), which the entry lists without saying where n and k start, so each usual layout is tried.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count, pairwise
from math import isqrt
from time import thread_time

from gf.algebra.numbers import Term, from_fmpq, to_fmpq
from gf.errors import InputError, LimitError
from gf.expansion.sequences.evaluation import Compiler
from gf.expansion.sequences.values import RATIONAL, NoValue, Value
from gf.problems.entry import Entry
from gf.problems.expression import Expression, Extraction, Name, Unknown
from gf.problems.formula import Formula
from gf.problems.terms import Terms
from gf.problems.traversal import walk
from gf.syntax.grammar.tokens import quoted
from gf.syntax.pasted.statements import EQUALS, equation_span, masked
from gf.syntax.sequences.parser import parse_term_formula
from gf.syntax.trees.cases import inlined
from gfkit.sources.entries.claims import TRIAL_SECONDS, Claim, Known, Trial, listed
from gfkit.sources.kinds.formulas import FormulaSource

Cell = tuple[int, int]
_WIDTH = 1 << 20  # The cell (n, k) is looked up as the term of the index n*_WIDTH + k.
_CLAUSE = re.compile(r"[,;:]|\s(?=(?:where|with|for|if|when|and|otherwise)\b)")
_CONDITION = re.compile(r"(?i)(?:(?:and|for|if|when|with|where|all)\s+)*(.*(?:[<>]|\b(?:even|odd)\b).*)")


@dataclass(frozen=True)
class Equation:
    """left = right wherever the `condition` is not 0. Its trees call a, and have the `letters` as their indices."""

    left: Expression
    right: Expression
    condition: Expression
    letters: tuple[str, ...]

    def evaluator(self, table: Callable[[int], Term]) -> Callable[..., tuple[Term, Term] | None]:
        """Both sides at given indices, or None where nothing is claimed. It raises NoValue where one has none."""

        def earlier(index: int) -> Value:
            return term if isinstance(term := table(int(index)), int) else to_fmpq(term)

        trees = (self.condition, self.left, self.right)
        variables = [v for tree in trees for node in walk(tree) if isinstance(node, Extraction) for v in node.variables]
        compiler = Compiler((), variables, earlier)
        condition, *sides = (compiler.compiled(tree, frozenset(self.letters)) for tree in trees)

        def at(*indices: int) -> tuple[Term, Term] | None:
            with suppress(Known.Unlisted):
                if condition(dict(zip(self.letters, indices))):
                    values = [side(dict(zip(self.letters, indices))) for side in sides]
                    if not all(isinstance(value, RATIONAL) for value in values):
                        raise NoValue("is not rational")
                    return from_fmpq(to_fmpq(0) + values[0]), from_fmpq(to_fmpq(0) + values[1])
            return None

        return at


def read_equation(text: str, is_table: bool) -> tuple[Equation, tuple[str, ...]]:
    """With the notes of the reader. Values at single places or on an edge, as in 'T(n,0) = 1', are passed over."""
    if is_table:
        text = re.sub(r"(?<![A-Za-z_])[aAt](?= ?\((?:[^(),]|\([^()]*\))*,)", "T", text)
    start, end = _main_clause(text, is_table)
    sign = EQUALS.search(masked(text), start, end)
    if not sign:
        raise InputError("this is no equation")
    rest, mask = f"{text[:start]}, {text[end:]}", f"{masked(text)[:start]}, {masked(text)[end:]}"
    cuts = [0, *(found.end() for found in _CLAUSE.finditer(mask)), len(rest)]
    conditions, definitions, notes = ["1 > 0"], [], list[str]()
    edges = {
        b for a, b in pairwise(cuts) if re.match(r"\W*(?:(?:and|with) )?(?:[aT] ?\([^=]*[a-z][^=]*=|0\W*$)", rest[a:b])
    } - {start + 1}
    for position, clause in ((a, rest[a:b].strip(" ,;:.")) for a, b in pairwise(cuts)):
        plain = re.sub(r"(?i)^(?:(?:and|where|with)\b\s*)*", "", clause)
        is_edge = position in edges
        if re.match(r"[aT] ?\(|otherwise|0$", plain) or is_edge and re.match(r"(?:if|for|when)\b", plain):
            notes.append(f"{quoted(plain)} is passed over")
        elif condition := _CONDITION.fullmatch(masked(plain)):
            conditions.append(f"({plain[condition.start(1) :]})")
        elif plain:
            definitions.append(plain)
    letters = _letters(text[start:end], is_table)
    own, first = ",".join(letters), ",".join(["n"] * len(letters))
    parts = {
        "Side1": text[start : sign.start()],
        "Side2": text[sign.end() : end],
        "Range": f"if({' and '.join(conditions)}, 1, 0)",
    }
    definitions += [f"{name}({own}) = {part}" for name, part in parts.items()]
    definitions += [f"T(u,v) = a({_WIDTH}*u+v)"] * is_table
    problem = parse_term_formula(
        f"a(n) = Side1({first}) + Side2({first}) + Range({first}), where {', '.join(definitions)}"
    )
    if problem.parameters:
        raise InputError(f"{problem.parameters[0]} has no value")
    calls = (Unknown(name, (0,) * len(letters), tuple(map(Name, letters))) for name in parts)
    left, right, when = (inlined(call, problem) for call in calls)
    return Equation(left, right, when, letters), (*problem.notes, *notes)


def _main_clause(text: str, is_table: bool) -> tuple[int, int]:
    """In a table, the first equation with both indices, which may follow those for its edges."""
    start = 0
    while True:
        first, end = (start + place for place in equation_span("terms", text[start:]))
        if not is_table or re.search(r"T ?\([^(),]*([a-z])[^(),]*,[^(),]*(?!\1)[a-z]", text[first:end]):
            return first, end
        if (start := end + 1) >= len(text):
            return equation_span("terms", text)


def _letters(equation: str, is_table: bool) -> tuple[str, ...]:
    if not is_table:
        found = re.search(r"(?<![A-Za-z])a\([-+*\d ]*([a-z])", equation)
        return ("n" if re.search(r"(?<![A-Za-z])n\b", equation) or not found else found[1],)
    found = re.search(r"T ?\([-+*\d ]*([a-z])[-+\d ]*,[-+*\d ]*(?!\1)([a-z])[-+\d ]*\)", equation)
    return (found[1], found[2]) if found else ("n", "k")


@dataclass(frozen=True)
class RelationClaim(Claim):
    """It is tried at the n of its text."""

    equation: Equation

    def trial(self, terms: Terms, shift: int) -> Trial:
        table, found = listed(terms), Trial()
        used: list[int] = []

        def term(index: int) -> Term:
            if index + shift not in table:
                raise Known.Unlisted
            used.append(index)
            return table[index + shift]

        at, end = self.equation.evaluator(term), thread_time() + TRIAL_SECONDS
        for n in range(max(table, default=0) + 2):
            used.clear()
            try:
                if thread_time() < end and (sides := at(n)) and used:
                    found.record(n, sides[1] - sides[0], 0)
            except NoValue as failure:
                found.without_value(n, f"at n = {n}, it {failure}")
            except LimitError:
                break
        found.failures = dict.fromkeys(found.failures)
        return found


@dataclass(frozen=True)
class Layout:
    """`places` has the index in the entry of each cell. The `rows` are whole: all else in them is 0."""

    words: str
    places: dict[Cell, int] = field(compare=False)
    rows: range = range(0)

    def is_inner(self, cell: Cell) -> bool:
        n, k = cell
        return (n, k - 1) in self.places and (n - 1, k) in self.places


def layouts(entry: Entry) -> Iterator[Layout]:
    """Of a table whose rows have 1, 2, 3, ... terms. The first has its offset as the first n."""
    size, whole = len(entry.values), (isqrt(8 * len(entry.values) + 1) - 1) // 2
    cells = list(zip(((i, j) for i in count() for j in range(i + 1)), range(entry.offset, entry.offset + size)))
    starts = [(entry.offset, entry.offset), (entry.offset, 0), (entry.offset, 1), (0, 0), (1, 1), (1, 0)]
    is_array = "diagonals" in entry.name[1].lower()
    for by_rows in (not is_array, is_array):
        for n, k in dict.fromkeys(starts):
            if by_rows:
                places = {(n + i, k + j): index for (i, j), index in cells}
                yield Layout(f"rows from T({n},{k})", places, range(n, n + whole))
                continue
            yield Layout(f"falling antidiagonals from T({n},{k})", {(n + j, k + i - j): x for (i, j), x in cells})
            yield Layout(f"rising antidiagonals from T({n},{k})", {(n + i - j, k + j): x for (i, j), x in cells})


def layout_by_values(entry: Entry, row: Callable[[int], dict[int, Term]]) -> Iterator[Layout]:
    """Of rows of any lengths, where the terms that are not 0 are those of a formula, in their order."""
    wanted = [(index, term) for index, term in enumerate(entry.values, entry.offset) if term]
    given: list[tuple[Cell, Term]] = []
    for n in range(max(entry.offset, 0) + 3 * isqrt(len(wanted)) + 12):
        given += [((n, k), term) for k, term in row(n).items() if term]
        if len(given) > len(wanted) + 3:
            break
    for skipped, unlisted in sorted(((s, u) for s in range(4) for u in range(4)), key=sum):
        pairs = list(zip(wanted[skipped:], given[unlisted:]))
        if len(pairs) >= 12 and all(one == other for (_, one), (_, other) in pairs):
            places = {cell: index for (index, _), (cell, _) in pairs}
            words = "rows without their zeros" + f", after the first {skipped} terms" * bool(skipped)
            yield Layout(words, places, range(min(places)[0] + bool(skipped or unlisted), max(places)[0]))
            return


class TableClaim:
    """Its trials are at the indices of the entry."""

    def trial(self, entry: Entry, layout: Layout) -> Trial:
        raise NotImplementedError

    def row(self, n: int) -> dict[int, Term]:
        """Empty unless the claim gives the terms outright."""
        return {}


@dataclass(frozen=True)
class CellClaim(TableClaim):
    equation: Equation

    @cached_property
    def is_explicit(self) -> bool:
        """Whether it reads T(n,k) = u, with no T in u."""
        probe = replace(self.equation, right=self.equation.left, condition=Name(self.equation.letters[0]))
        is_free = not any(isinstance(node, Unknown) for node in walk(self.equation.right))
        with suppress(NoValue):
            return is_free and probe.evaluator(int)(7, 3) == (7 * _WIDTH + 3,) * 2
        return False

    def row(self, n: int) -> dict[int, Term]:
        at, found = self.equation.evaluator(int), {}
        for k in range(2 * n + 2 if self.is_explicit else 0):
            with suppress(NoValue):
                if sides := at(n, k):
                    found[k] = sides[1]
        return found

    def trial(self, entry: Entry, layout: Layout) -> Trial:
        found, used = Trial(), []

        def term(code: int) -> Term:
            n, k = divmod(code + _WIDTH // 2, _WIDTH)
            if (cell := (n, k - _WIDTH // 2)) in layout.places:
                used.append(cell)
                return entry.values[layout.places[cell] - entry.offset]
            if n not in layout.rows:
                raise Known.Unlisted
            return 0

        at, end = self.equation.evaluator(term), thread_time() + TRIAL_SECONDS
        for cell, index in layout.places.items():
            used.clear()
            try:
                if thread_time() < end and (sides := at(*cell)) and used:
                    found.record(index, sides[1], sides[0])
            except NoValue as failure:
                found.without_value(index, f"at T({cell[0]},{cell[1]}), it {failure}")
        return found


@dataclass(frozen=True)
class MarkedClaim(TableClaim):
    """A series with one mark, which is expanded to the power `size`."""

    formula: Formula
    size: int

    @cached_property
    def _rows(self) -> list[dict[int, Term]]:
        rows = FormulaSource(self.formula)._rows(self.size)
        return [{int(powers[0]): from_fmpq(c) for powers, c in sorted(row.to_dict().items())} for row in rows]

    def row(self, n: int) -> dict[int, Term]:
        return self._rows[n] if n < len(self._rows) else {}

    def trial(self, entry: Entry, layout: Layout) -> Trial:
        found = Trial()
        for (n, k), index in layout.places.items():
            if 0 <= n < len(self._rows):
                found.record(index, self._rows[n].get(k, 0), entry.values[index - entry.offset])
        return found
