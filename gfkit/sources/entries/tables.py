"""Formulas for T(n,k), and series with a mark, held against an entry whose terms are rows or antidiagonals.

The entry does not say where n and k start, so each usual layout is tried.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import field, replace
from functools import cached_property
from itertools import count
from math import isqrt
from time import thread_time

from gf.algebra.numbers import Term, from_fmpq
from gf.expansion.sequences.values import NoValue
from gf.problems.entry import Entry
from gf.problems.expression import Number, Unknown
from gf.problems.formula import Formula
from gf.problems.traversal import walk
from gf.record import record
from gfkit.sources.entries.claims import LEAST_RUN, TRIAL_SECONDS, Finding, Known, Trial
from gfkit.sources.entries.relations import WIDTH, Equation
from gfkit.sources.kinds.formulas import FormulaSource

Cell = tuple[int, int]


@record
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

    @property
    def gives_terms(self) -> bool:
        """Whether it says what T(n,k) is, and is not about a column or a sum."""
        return True

    def trial(self, entry: Entry, layout: Layout) -> Trial:
        raise NotImplementedError

    def row(self, n: int) -> dict[int, Term]:
        """Empty unless the claim gives the terms outright."""
        return {}


@record
class CellClaim(TableClaim):
    equation: Equation

    @cached_property
    def gives_terms(self) -> bool:
        probe = replace(self.equation, right=self.equation.left, condition=Number(1))
        with suppress(NoValue):
            return probe.evaluator(int)(7, 3) in [((7 + i) * WIDTH + 3 + j,) * 2 for i in (0, 1) for j in (0, 1)]
        return False

    @cached_property
    def is_explicit(self) -> bool:
        """Whether it reads T(n,k) = u, with no T in u."""
        return self.gives_terms and not any(isinstance(node, Unknown) for node in walk(self.equation.right))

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
            n, k = divmod(code + WIDTH // 2, WIDTH)
            if (cell := (n, k - WIDTH // 2)) in layout.places:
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


@record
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


def of_table(claim: TableClaim, entry: Entry, defined: Layout | None) -> Finding:
    """It may fail on the edges, for which a recurrence is seldom meant."""
    tried: list[tuple[int, Layout, Trial]] = []
    usual = [] if "tabf" in entry.keywords else layouts(entry)

    def candidates() -> Iterator[Layout]:
        yield from filter(None, [defined])
        yield from usual
        yield from layout_by_values(entry, claim.row)

    for layout in candidates():
        trial = claim.trial(entry, layout)
        inner = {index for cell, index in layout.places.items() if layout.is_inner(cell)} & {*trial.tried}
        is_sound = not inner & trial.failures.keys() and len(inner) >= LEAST_RUN
        if is_sound or not trial.failures and len(trial.tried) >= LEAST_RUN:
            tried.append((len(trial.failures), layout, trial))
        if tried and not tried[-1][0] or tried and layout is defined:
            break
    if not tried:
        return _table_misfit(claim, entry, defined)
    _, layout, trial = min(tried, key=lambda row: row[0])
    cells = [f"T({n},{k})" for (n, k), index in layout.places.items() if index in trial.failures]
    notes = [f"the terms are read as {layout.words}"] * (layout != defined)
    notes += [f"it fails on the edge, at {', '.join(cells[:4])}" + ", ..." * bool(cells[4:])] * bool(cells)
    is_whole = claim.gives_terms and len(trial.tried) > len(layout.places) // 2
    return Finding("fits", tuple(notes), min(layout.places)[0], None, is_whole, claim=claim, layout=layout)


def _table_misfit(claim: TableClaim, entry: Entry, layout: Layout | None) -> Finding:
    is_scaled = isinstance(claim, MarkedClaim) and claim.formula.exponential  # It may divide by k! too.
    if layout is None or not layout.rows or is_scaled or not claim.gives_terms:
        return Finding("unread", ("it does not fit the terms in any usual layout, and may be meant for another",))
    trial = claim.trial(entry, layout)
    wrong = [(cell, i) for cell, i in layout.places.items() if i in trial.failures and layout.is_inner(cell)]
    if undefined := [trial.undefined[index] for _, index in wrong if index in trial.undefined]:
        return Finding("unread", (undefined[0],))
    if min(len({k for (_, k), _ in wrong}), len({n - k for (n, k), _ in wrong})) < 3:
        return Finding("unread", ("it fails in a few columns or diagonals, for which it may not be meant",))
    (n, k), index = wrong[0]
    if all(trial.failures[i] == -entry.values[i - entry.offset] for _, i in wrong):
        return Finding("unread", ("it fits only without its signs",))
    return Finding("differs", (f"it fails at T({n},{k}), the term a({index})",), index, claim=claim)
