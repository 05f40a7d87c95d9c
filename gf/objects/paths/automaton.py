"""The factors of a description as a finite automaton, by Antimirov's partial derivatives.

A remainder is what is left of an expression after some of its steps. A state holds the remainders of the forbidden
factors that have begun, and those of each expression that must match. It reads a step together with a view: which of
the conditions on heights hold at the place before that step. States with the same future are then merged (Moore).

A mark gives weights. Its factors that have begun at one place are a thread. Where two threads come to have the same
remainders, they will succeed or fail together, so the automaton guesses which, takes the weight at once, and keeps one
thread to confirm the guess. Every word still has exactly one run that is accepted, or none.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from gf.errors import LimitError
from gf.problems.paths import Anchor, At, Chain, Choice, Heights, Letters, Paths, Pattern, Repeat
from gf.record import record

MOST_STATES = 5_000
MOST_WORK = 2_000_000  # Remainders handled.

Remainder = int  # The number of a list of expressions, in `Derivatives`. The empty list is 0.
Remainders = frozenset[Remainder]
View = frozenset[Heights]
Weight = tuple[int, ...]  # The exponent of each mark.
Thread = tuple[Remainders, bool | None]  # With the guess, if one was made, of whether it succeeds.


class Place(NamedTuple):
    view: View
    is_first: bool
    is_last: bool


class State(NamedTuple):
    forbidden: Remainders
    needed: tuple[Remainders, ...]
    threads: tuple[frozenset[Thread], ...]
    is_first: bool = False


@record
class Automaton:
    """State 0 is the first. `moves[state][view][step]` lists states with weights, and without marks at most one.

    `endings[state][view]` is the weight with which a word may end there, or None.
    """

    views: tuple[View, ...]
    moves: tuple[tuple[tuple[tuple[tuple[int, Weight], ...], ...], ...], ...]
    endings: tuple[tuple[Weight | None, ...], ...]
    states: tuple[State, ...]
    derivatives: Derivatives


def conditions(paths: Paths) -> set[Heights]:
    """Those that the factors ask about."""
    found = set()
    pending = [*paths.avoided, *paths.required, *paths.matched, *(f for mark in paths.marks for f in mark.factors)]
    while pending:
        match pending.pop():
            case At(heights) if heights != Heights():
                found.add(heights)
            case Chain(parts) | Choice(parts):
                pending += parts
            case Repeat(part):
                pending.append(part)
    return found


class Derivatives:
    """Lists of expressions, each numbered once, and what is left of them after a step."""

    def __init__(self) -> None:
        self._lists: list[tuple[Pattern, Remainder]] = [(Chain(()), 0)]
        self._numbers: dict[tuple[int | Pattern, Remainder], Remainder] = {}
        self._known: dict[tuple[Remainder, Place], tuple[bool, dict[str, set[Remainder]]]] = {}
        self._work = 0

    def before(self, pattern: Pattern, rest: Remainder = 0) -> Remainder:
        for part in reversed(pattern.parts if isinstance(pattern, Chain) else [pattern]):
            self.spend(1)
            if (part, rest) not in self._numbers:
                self._numbers[part, rest] = len(self._lists)
                self._lists.append((part, rest))
            rest = self._numbers[part, rest]
        return rest

    def pattern(self, remainder: Remainder) -> Chain:
        parts = []
        while remainder:
            part, remainder = self._lists[remainder]
            parts.append(part)
        return Chain(tuple(parts))

    def ends(self, remainders: Iterable[Remainder], place: Place) -> bool:
        """Whether one of them fits the empty word at this place."""
        return any(self._derived(remainder, place)[0] for remainder in remainders)

    def after(self, remainders: Remainders, place: Place, name: str) -> Remainders:
        found = frozenset().union(*(self._derived(remainder, place)[1].get(name, ()) for remainder in remainders))
        self.spend(1 + len(remainders) + len(found))
        return found

    def spend(self, work: int) -> None:
        self._work += work
        if self._work > MOST_WORK:
            raise too_large(f"takes more than the limit of {MOST_WORK:,} steps to build")

    def _derived(self, remainder: Remainder, place: Place) -> tuple[bool, dict[str, set[Remainder]]]:
        if known := self._known.get((remainder, place)):
            return known
        after: dict[str, set[Remainder]] = {}
        seen: set[Remainder] = set()
        pending = [remainder]
        while pending:
            if (current := pending.pop()) in seen:
                continue
            seen.add(current)
            if current:
                part, rest = self._lists[current]
                names = part.names if isinstance(part, Letters) else ()
                self.spend(4 + len(names))
                for name in names:
                    after.setdefault(name, set()).add(rest)
                pending += self._opened(part, rest, place)
        self._known[remainder, place] = 0 in seen, after
        return 0 in seen, after

    def _opened(self, part: Pattern, rest: Remainder, place: Place) -> list[Remainder]:
        """What a list stands for at this place, where it does not start with a step."""
        match part:
            case Anchor(sign):
                return [rest] * (place.is_first if sign == "^" else place.is_last)
            case At(heights):
                return [rest] * (heights == Heights() or heights in place.view)
            case Chain():
                return [self.before(part, rest)]
            case Choice(options):
                return [self.before(option, rest) for option in options]
            case Repeat(inner, least, most) if most != 0:
                fewer = Repeat(inner, max(least - 1, 0), most and most - 1)
                return [self.before(inner, rest if most == 1 else self.before(fewer, rest))] + [rest] * (least == 0)
            case Repeat():
                return [rest]
        return []


def too_large(cause: str) -> LimitError:
    remedy = "Each . in a factor can double it. Use shorter or fewer factors, or smaller steps and heights."
    return LimitError(f"the automaton of this description {cause}", remedy)


class _Reading:
    """What a state does at a place."""

    def __init__(self, paths: Paths) -> None:
        self.derivatives = derivatives = Derivatives()
        anything = Repeat(Letters(tuple(step.name for step in paths.steps)), 0, None)
        self._free = derivatives.before(anything)
        self._avoided = frozenset(map(derivatives.before, paths.avoided))
        self._marked = [frozenset(map(derivatives.before, mark.factors)) for mark in paths.marks]
        wholes = [*paths.matched, *(Chain((anything, factor, anything)) for factor in paths.required)]
        needed = tuple(frozenset([derivatives.before(whole)]) for whole in wholes)
        self.first = State(frozenset(), needed, (frozenset(),) * len(paths.marks), True)

    def ending(self, state: State, view: View) -> Weight | None:
        place, ends = Place(view, state.is_first, True), self.derivatives.ends
        if ends(state.forbidden | self._avoided, place) or not all(ends(one, place) for one in state.needed):
            return None
        weight = []
        for threads, fresh in zip(state.threads, self._marked):
            fates = [(ends(remainders, place), guess) for remainders, guess in [*threads, (fresh, None)]]
            if any(guess not in (None, fate) for fate, guess in fates):
                return None
            weight.append(sum(fate for fate, guess in fates if guess is None))
        return tuple(weight)

    def moves(self, state: State, view: View, name: str) -> Iterator[tuple[State, Weight]]:
        place, derivatives = Place(view, state.is_first, False), self.derivatives
        begun = state.forbidden | self._avoided
        forbidden = derivatives.after(begun, place, name)
        needed = [derivatives.after(one, place, name) for one in state.needed]
        if derivatives.ends(begun, place) or 0 in forbidden or not all(needed):
            return
        kept = tuple(frozenset([self._free]) if self._free in one else one for one in needed)
        threads = [
            list(self._threads([*own, (new, None)], place, name)) for own, new in zip(state.threads, self._marked)
        ]
        for choice in product(*threads):
            derivatives.spend(len(choice))
            yield State(forbidden, kept, tuple(own for own, _ in choice)), tuple(power for _, power in choice)

    def _threads(self, threads: list[Thread], place: Place, name: str) -> Iterator[tuple[frozenset[Thread], int]]:
        """The threads of one mark after a step, with the number of places that are counted at it."""
        done = frozenset([0])
        joined: dict[Remainders, list[bool | None]] = {}
        for remainders, guess in threads:
            rest = done if self.derivatives.ends(remainders, place) else self.derivatives.after(remainders, place, name)
            joined.setdefault(done if 0 in rest else rest, []).append(guess)
        options: list[list[tuple[list[Thread], int]]] = []
        for rest, guesses in joined.items():
            is_open = bool(rest) and rest != done
            if is_open and guesses == [None]:
                options.append([([(rest, None)], 0)])
                continue
            fates = [fate for fate in ((False, True) if is_open else (bool(rest),)) if (not fate) not in guesses]
            options.append([([(rest, fate)] * is_open, fate * guesses.count(None)) for fate in fates])
        for choice in product(*options):
            self.derivatives.spend(len(choice))
            yield frozenset(thread for own, _ in choice for thread in own), sum(power for _, power in choice)


def automaton_of(paths: Paths, views: Sequence[View]) -> Automaton:
    """For heights that have these views. Raises LimitError where it grows too large."""
    reading = _Reading(paths)
    states, numbers, moves = [reading.first], {reading.first: 0}, []

    def number(state: State) -> int:
        if state not in numbers:
            if len(states) == MOST_STATES:
                raise too_large(f"has more than the limit of {MOST_STATES:,} states")
            numbers[state] = len(states)
            states.append(state)
        return numbers[state]

    for state in states:
        moves.append(
            [[[(number(to), w) for to, w in reading.moves(state, view, s.name)] for s in paths.steps] for view in views]
        )
    endings = [tuple(reading.ending(state, view) for view in views) for state in states]
    classes = _classes(moves, endings)
    firsts = sorted({number: state for state, number in reversed(list(enumerate(classes)))}.values())
    merged = [
        tuple(tuple(tuple(sorted((classes[to], w) for to, w in own)) for own in row) for row in moves[first])
        for first in firsts
    ]
    return Automaton(
        tuple(views),
        tuple(merged),
        tuple(endings[i] for i in firsts),
        tuple(states[i] for i in firsts),
        reading.derivatives,
    )


def _classes(moves: list[list[list[list[tuple[int, Weight]]]]], endings: Sequence[object]) -> list[int]:
    """A number for each state, in the order of first appearance. States with one number end and move alike."""
    flat = [
        [
            ((view, step, weight), to)
            for view, row in enumerate(rows)
            for step, own in enumerate(row)
            for to, weight in own
        ]
        for rows in moves
    ]
    classes = [0] * len(moves)
    for _ in range(MOST_WORK // (len(flat) + sum(map(len, flat)))):
        found: dict[object, int] = {}
        keys = ((end, *sorted([(label, classes[to]) for label, to in own])) for own, end in zip(flat, endings))
        if (finer := [found.setdefault(key, len(found)) for key in keys]) == classes:
            return classes
        classes = finer
    return list(range(len(moves)))  # Merging would take too long, and nothing needs it.
