"""An exhaustive search for any class, pruned by merging prefixes that have the same future (see `prefixes`).

Prefixes are counted level by level under their states, as polynomials in the mark where there is a statistic. For some
sets of patterns the states grow polynomially in number, and for most exponentially.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import suppress
from math import log
from typing import Any

from flint import fmpz_poly

from gf.errors import LimitError
from gf.objects.patterns.families import FAMILIES, INVERSION, Family
from gf.objects.patterns.prefixes import Prefix, Prefixes
from gf.objects.patterns.symmetry import images
from gf.problems.avoidance import Avoidance
from gf.problems.patterns import Patterns
from gf.progress import report
from gf.residues.projection import require_room_for_terms

MOST_WORK = 10**9  # Visits to a partial occurrence: some ten minutes.
MOST_STATES = 4 * 10**6  # About 2 GB.
_WORK_BEFORE_FORECAST = 10**6
_TERMS_BEFORE_ROOM = 100
_TRIAL_SIZE, _TRIAL_WORK = 8, 300_000
_MARK = fmpz_poly([0, 1])


def search(
    patterns: Patterns, n: int, values: int = 1, growing: bool = True, searches: int = 1, family: Family = INVERSION
) -> list[int]:
    """How many sequences of the sizes 0, ..., n avoid the patterns.

    The first entry has `values` values to choose from. If `growing`, the family says how more come on offer.
    The limit on work is shared between this many `searches`.

    >>> search(("0012",), 8)
    [1, 1, 2, 6, 21, 77, 287, 1079, 4082]
    """
    terms: list[int] = []
    for term in ExhaustiveSearch(Prefixes(patterns, family), n, values, growing, searches).terms(forecast=True):
        terms.append(term)
        if len(terms) == _TERMS_BEFORE_ROOM:
            require_room_for_terms(terms, n)
    return terms


def search_class(avoidance: Avoidance, n: int) -> list[int]:
    """The terms of a class up to the index n, whatever its statistic."""
    return search(avoidance.patterns, n, _first_cells(avoidance), family=FAMILIES[avoidance.family])


def search_rows(avoidance: Avoidance, n: int) -> list[fmpz_poly]:
    """For each size up to n, the polynomial that counts the objects of a class by its statistic.

    Of the symmetric classes, the one is searched that gets furthest in a short trial.

    >>> search_rows(Avoidance(("132",), "permutation", statistic="descents"), 4)[4].coeffs()
    [1, 6, 6, 1]
    """

    def walk(grown: Avoidance, last: int) -> ExhaustiveSearch:
        prefixes = Prefixes(grown.patterns, FAMILIES[grown.family], grown.statistic, grown.counted)
        return ExhaustiveSearch(prefixes, last, _first_cells(grown))

    def work(grown: Avoidance) -> tuple[int, int]:
        trial = walk(grown, n)
        trial.deadline = lambda: trial.work > _TRIAL_WORK
        return -len(list(trial.terms(forecast=False))), trial.work

    best = min(choices, key=work) if len(choices := images(avoidance)) > 1 and n > _TRIAL_SIZE else avoidance
    return list(map(fmpz_poly, walk(best, n).terms(forecast=True)))


def affordable_search(avoidance: Avoidance, most: int, seconds: float) -> list[int]:
    """The terms up to the index `most`, or as many as take roughly `seconds` of processor time."""
    walk = ExhaustiveSearch(Prefixes(avoidance.patterns, FAMILIES[avoidance.family]), most, _first_cells(avoidance))
    end = time.thread_time() + seconds
    walk.deadline = lambda: time.thread_time() > end
    terms: list[int] = []
    with suppress(LimitError):  # The terms so far are what was asked for.
        for term in walk.terms(forecast=False):
            terms.append(term)
    return terms


def _first_cells(avoidance: Avoidance) -> int:
    return 1 if avoidance.letters is None else avoidance.letters


class ExhaustiveSearch:
    """The states met so far, which are known by their numbers, with their children."""

    def __init__(self, prefixes: Prefixes, n: int, values: int = 1, growing: bool = True, searches: int = 1) -> None:
        self.prefixes, self.n = prefixes, n
        self.most_work = MOST_WORK // searches
        self.work = 0
        self.deadline = lambda: False
        self._states: list[Prefix] = []
        self._offers: list[Any] = []  # For each state, the ways to end with one more entry.
        self._state_numbers: dict[Prefix, int] = {}
        self._start = self._state(prefixes.empty(values, growing))

    def terms(self, forecast: bool) -> Iterator[Any]:
        """Each term in turn, until `deadline()` holds. With `forecast`, refuse as soon as n looks out of reach."""
        level, history = {self._start: 1}, [1]
        known: dict[int, list[tuple[int, Any]]] = {}
        yield 1
        for size in range(1, self.n + 1):
            yield sum(count * self._offers[state] for state, count in level.items())
            left = self.n - size
            if not left:
                return
            if forecast:
                self._refuse_early(history, size)
            if left < self.prefixes.longest - 1:
                known = {}
            self.work += sum(self._cost(self._states[state]) for state in level if state not in known)
            self._check_limits(size)
            following: dict[int, Any] = {}
            for done, (state, count) in enumerate(level.items()):
                if state not in known:
                    if self.deadline():
                        return
                    known[state] = self._children(self._states[state], left, size)
                if not done & 1023:
                    report(f"searching the sequences of size {size + 1} of {self.n}", done, len(level))
                for child, ways in known[state]:
                    following[child] = following.get(child, 0) + ways * count
                self.work += len(known[state]) // 4 + 1 if not self.prefixes.statistic else len(known[state]) * size
            self._check_limits(size)
            if self.deadline():
                return
            level = following
            history.append(self.work)

    def _cost(self, state: Prefix) -> int:
        return state.cells * (len(state.partials) + 4 * len(state.counted) + len(self.prefixes.fresh) + 4) * 2

    def _children(self, state: Prefix, left: int, size: int) -> list[tuple[int, Any]]:
        self._check_limits(size)
        prefixes, children = self.prefixes, dict[int, Any]()
        for cell in prefixes.offered(state):
            child = self._state(prefixes.after(state, cell, left))
            ways = _MARK ** prefixes.weight(state, cell, False) if prefixes.statistic else 1
            children[child] = children.get(child, 0) + ways
        return list(children.items())

    def _state(self, state: Prefix) -> int:
        if (number := self._state_numbers.get(state)) is None:
            self.work += len(state.partials) ** 2 // 4
            prefixes, needed = self.prefixes, self.prefixes.reduced(state)
            number = self._state_numbers[state] = self._state_numbers.setdefault(needed, len(self._states))
            if number == len(self._states):
                cells = prefixes.offered(needed)
                weights = (_MARK ** prefixes.weight(needed, cell, True) for cell in cells)
                self._states.append(needed)
                self._offers.append(sum(weights) if prefixes.statistic else len(cells))
        return number

    def _check_limits(self, size: int) -> None:
        if self.work > self.most_work or len(self._state_numbers) + len(self.prefixes.table.advanced) > MOST_STATES:
            raise self._refusal(size)

    def _refuse_early(self, history: list[int], size: int) -> None:
        """Fit the work to a power of the size, whose exponent may itself rise, and follow it with some optimism."""
        if self.work < _WORK_BEFORE_FORECAST or len(history) < 7:
            return
        last = len(history) - 1
        early, late = (log(history[i] / history[i - 2]) / log(i / (i - 2)) for i in (last - 2, last))
        exponent, rise = late, max((late - early) / 2, 0) * 0.7
        growth = min(self.most_work / self.work, MOST_STATES / len(self._state_numbers) if rise > 0.1 else MOST_WORK)
        reach, spare = last, log(growth)
        while spare > 0 and reach < self.n:
            exponent += rise if rise > 0.1 else 0
            step = max(reach // 50, 1)
            spare -= exponent * log(1 + step / reach)
            reach += step
        reach += self.prefixes.longest - 1  # The last levels are cheap, as they forget what cannot be completed.
        if spare <= 0 and reach < self.n:
            raise self._refusal(max(reach - 2, size))

    def _refusal(self, reach: int) -> LimitError:
        return LimitError(
            f"n = {self.n} is out of reach: no rule or recurrence is known for these patterns"
            f"{' with this statistic' * bool(self.prefixes.statistic)}, and the search "
            f"would pass its limit of {MOST_WORK:.0e} steps or {MOST_STATES:,} states at about n = {reach}",
            f"Ask for n = {max(min(reach - 2, 9 * reach // 10), 1)} or less, or write the class as a succession rule.",
        )
