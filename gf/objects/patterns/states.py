"""States: all that a prefix leaves to its continuations. Proofs trust this module.

The cells that are left are cut into *runs*, in order. A state stands for the continuations that contain none of its
words (see `words`) and none of the class's patterns. A run has a fixed size, or its size is a parameter, which may be
any number from 0 up. No step here depends on a parameter's value.

A statistic gives each continuation a weight: the occurrences in it of the statistic's patterns, and of the state's
*counted* words, each as many times as the state has it.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from gf.objects.patterns.families import FAMILIES, GAP, VALUE
from gf.objects.patterns.words import (
    Sizes,
    Word,
    first_run,
    has_room,
    letter,
    moved,
    needs,
    placings,
    rest,
    shapes,
    weaker,
)
from gf.problems.avoidance import Avoidance
from gf.problems.patterns import Shape, shape_of

Counted = frozenset[tuple[Word, int]]  # Each word once, with its multiplicity.
Parts = Sequence[tuple[int, ...]]


class State(NamedTuple):
    """With a `mark`, the last run goes on with all future values, and the runs from the mark up bring one on offer.

    The size of that last run counts the values now on offer. `late` runs may not take the first entry. Where a family
    has cells of both kinds, `kinds` tells for each run what its size counts: gaps, values, or pairs of one of each.
    """

    sizes: Sizes
    words: frozenset[Word]
    mark: int | None = None
    late: frozenset[int] = frozenset()
    counted: Counted = frozenset()
    kinds: tuple[str, ...] = ()

    @property
    def room(self) -> Sizes:
        """How many cells each run can ever have. None for no bound."""
        if self.kinds:
            return tuple(None if size and GAP in kind else size for size, kind in zip(self.sizes, self.kinds))
        return self.sizes if self.mark is None else (*self.sizes[:-1], None)


class Choice(NamedTuple):
    """The next entry is at this place of a run, or at any if that is None. `cell` says which of a pair."""

    run: int
    place: int | None
    cell: str = ""


class Automaton:
    """The steps from state to state for one class."""

    def __init__(self, avoidance: Avoidance) -> None:
        self.avoidance, self.family, self.statistic = avoidance, FAMILIES[avoidance.family], avoidance.statistic
        self.patterns = frozenset(map(shape_of, avoidance.patterns))
        self.counted = frozenset(map(shape_of, avoidance.counted))

    def initial(self) -> State:
        """The state of the empty prefix.

        An inversion sequence starts with 0, so it may not contain what follows the 0 of a pattern, unless that
        itself starts with 0. With this, the initial state often has the form of the states after it.
        """
        family, letters = self.family, self.avoidance.letters
        sizes = (1 if letters is None else letters,)
        if family.rising == "all" or self.statistic == "zeros":  # The value 0 has a run to itself.
            sizes = (min(sizes[0], 1), max(sizes[0] - 1, 0))  # type: ignore[assignment]
        runs = range(len(sizes))
        words = {letter(run) for run in runs if ("0", 0) in self.patterns}
        if family.rising == "all" and not words:
            words = {word for word in self._rests(self.placed(self.patterns, (1, None)), 0) if first_run(word)}
        single = {"zeros": runs[:1], "records": runs, "distinct": runs}.get(self.statistic or "", ())
        counted = frozenset((letter(run), 1) for run in single)
        return State(sizes, frozenset(words), 0 if family.rising else None, frozenset(), counted, (GAP,) * family.mixed)

    def choices(self, state: State) -> list[Choice]:
        """Each way to make the next entry."""
        return [
            Choice(run, place, cell)
            for run in live_runs(state)
            if run not in state.late and letter(run, glue=1) not in state.words
            for place in ([None] if state.sizes[run] is None else range(state.sizes[run] or 0))
            for cell in (state.kinds[run] if state.kinds else [""])
        ]

    def after(self, state: State, choice: Choice) -> tuple[State, int]:
        """The state after one more entry, and the weight of that entry.

        The entry's run becomes three: the cells below, the entry, and those above. A gap that is chosen becomes a gap,
        the entry and a gap, and the other cell of a pair gets a run too. A permutation then loses the entry's run.
        """
        run, place, cell = choice
        size, kinds = state.sizes[run], state.kinds
        above = None if size is None or place is None else size - 1 - place
        middle = kinds[run].replace(GAP, GAP + VALUE + GAP if cell == GAP else GAP) if kinds else VALUE
        kinds = kinds and (*kinds[: run + 1], *middle, *kinds[run:])
        state = self._cut(state, run, (place, *[1] * len(middle), above), kinds)
        entry = run + 1 + middle.index(VALUE)
        if self.family.gaps:  # Bars lie between the old gaps, so none is inside the chosen one: it is cut only now.
            state, entry = self._cut(state, entry, (1, 1, 1), ()), entry + 1
        words = {word for word in state.words if not word[3] & 1}
        words |= self._rests(state.words, entry) | self._rests(self.placed(self.patterns, state.room, entry), entry)
        counted, weight = self._counted_after(state, entry) if self.statistic else (state.counted, 0)
        state = State(state.sizes, frozenset(words), state.mark, frozenset(), counted, kinds)
        if self.family.gaps:
            state = restricted(state, [other for other in range(len(state.sizes)) if other != entry])
        elif state.mark is not None:
            *sizes, last = state.sizes
            sizes.append(None if last is None else last + (run >= state.mark))
            state = state._replace(sizes=tuple(sizes), mark=self.family.mark(entry + 1, len(sizes) - 1))
        return self.reduced(state), weight

    def forbids(self, words: frozenset[Word] | set[Word], word: Word) -> bool:
        """Whether the word contains one of these words or a pattern, so that every occurrence of it does."""
        if word in words:
            return True
        return not (weaker(word).isdisjoint(words) and shapes(word[0], word[3]).isdisjoint(self.patterns))

    def reduced(self, state: State) -> State:
        """The state without the words that others make needless, and the counted words that cannot occur."""
        dead = {word[1][0] for word in state.words if len(word[0]) == 1 and not word[3]}
        live = {word for word in state.words if len(word[0]) == 1 or dead.isdisjoint(word[1])}
        words = frozenset(word for word in live if weaker(word).isdisjoint(live))
        return state._replace(words=words, counted=state.counted and self.possible(words, state.counted))

    def possible(self, words: frozenset[Word], counted: Counted) -> Counted:
        return frozenset((word, times) for word, times in counted if not self.forbids(words, word))

    def reordered(self, state: State, order: Sequence[int]) -> State | None:
        """The state with its runs in another order, if that turns its continuations into those of the new state.

        This holds where each placing of a pattern on either state is forbidden on the other, and the statistic does
        not ask which of two values is the larger.
        """
        if list(order) == sorted(order):
            return state
        if state.mark is not None and (self.family.rising == "above" or order[-1] != len(order) - 1):
            return None
        if self.statistic == "records" or any("1" in letters for letters, _ in self.counted):
            return None
        new, place = permuted(state, order), [order.index(run) for run in range(len(order))]
        for here, there, way in ((state, new, place), (new, state, order)):
            if not all(self.forbids(there.words, moved(word, way)) for word in self.placed(self.patterns, here.room)):
                return None
        return new

    def spread(self, words: Iterable[Word], parts: Parts, room: Sizes) -> set[Word]:
        """The same words, where run r is cut into the runs `parts[r]`, less those that have no room."""
        found: set[Word] = set()
        for word in words:
            own = tuple(map(parts.__getitem__, word[1]))
            found.update(new for new, needed in placings(word, own, self.family.gaps) if has_room(needed, room))
        return found

    def spread_counted(self, counted: Counted, parts: Parts, room: Sizes) -> Counted:
        total: Counter[Word] = Counter()
        for word, times in counted:
            total.update(dict.fromkeys(self.spread([word], parts, room), times))
        return frozenset(total.items())

    def placed(self, patterns: Iterable[Shape], room: Sizes, first: int | None = None) -> Iterator[Word]:
        """Patterns in every way that they fit these runs; if asked, with the first letter's value alone in `first`."""
        runs = [run for run, size in enumerate(room) if size != 0]
        for pattern, glue in patterns:
            values, start = len(set(pattern)), int(pattern[0])
            ways: Iterable[tuple[int, ...]] = combinations_with_replacement(runs, values)
            if first is not None:
                lows = combinations_with_replacement([run for run in runs if run < first], start)
                highs = combinations_with_replacement([run for run in runs if run > first], values - start - 1)
                ways = ((*low, first, *high) for low, high in product(lows, highs))
            words = ((pattern, way, 0, glue) for way in ways)
            yield from (word for word in words if has_room(needs(word, self.family.gaps), room))

    def preceded(self, word: Word, run: int, room: Sizes) -> Iterator[Word]:
        """Each word that an entry in this run can make with a later occurrence of `word`. Bars and glue are dropped."""
        pattern, runs, _, _ = word
        for value in range(bisect_left(runs, run), bisect_right(runs, run) + 1):
            if not self.family.gaps and runs[value : value + 1] == (run,):
                yield f"{value}{pattern}", runs, 0, 0
            raised = "".join(str(int(other) + (int(other) >= value)) for other in pattern)
            new = f"{value}{raised}", (*runs[:value], run, *runs[value:]), 0, 0
            if has_room(needs(new, self.family.gaps), room):
                yield new

    def _cut(self, state: State, run: int, pieces: Sizes, kinds: tuple[str, ...]) -> State:
        """The state with a run cut into pieces of these sizes. Its mark only tells that there is one."""
        more = len(pieces) - 1
        parts = [(*range(r + more * (r > run), r + more * (r >= run) + 1),) for r in range(len(state.sizes))]
        cut = State((*state.sizes[:run], *pieces, *state.sizes[run + 1 :]), frozenset(), state.mark, kinds=kinds)
        counted = state.counted and self.spread_counted(state.counted, parts, cut.room)
        return cut._replace(words=frozenset(self.spread(state.words, parts, cut.room)), counted=counted)

    def _rests(self, words: Iterable[Word], entry: int) -> set[Word]:
        """What may not follow an entry in this run, which has one value."""
        return {rest(word) for word in words if _starts(word, entry) and len(word[0]) > 1}

    def _counted_after(self, state: State, entry: int) -> tuple[Counted, int]:
        """A value that is used is no new one again, and no value up to it is a record again."""
        spent = set(map(letter, {"records": range(entry + 1), "distinct": [entry]}.get(self.statistic or "", ())))
        later = Counter({word: times for word, times in state.counted if not (word[3] & 1 or word in spent)})
        weight = 0
        for word, times in (*state.counted, *((word, 1) for word in self.placed(self.counted, state.room, entry))):
            if _starts(word, entry) and len(word[0]) > 1:
                later[rest(word)] += times
            elif _starts(word, entry):
                weight += times
        return frozenset(later.items()), weight


def _starts(word: Word, entry: int) -> bool:
    return first_run(word) == entry and word[1].count(entry) == 1


def live_runs(state: State) -> list[int]:
    return [run for run, size in enumerate(state.room) if size != 0 and letter(run) not in state.words]


def restricted(state: State, runs: Sequence[int]) -> State:
    """The state of the continuations that keep to these runs, which are in order."""
    number = {run: new for new, run in enumerate(runs)}
    kept, get = number.keys(), number.__getitem__
    words = {(p, tuple(map(get, own)), bars, glue) for p, own, bars, glue in state.words if kept >= {*own}}
    counted = {((w[0], tuple(map(get, w[1])), *w[2:]), times) for w, times in state.counted if kept >= {*w[1]}}
    is_open = state.mark is not None and len(state.sizes) - 1 in number
    mark = sum(run < (state.mark or 0) for run in runs) if is_open else None
    late = frozenset(number[run] for run in state.late if run in number)
    kinds = state.kinds and tuple(state.kinds[run] for run in runs)
    return State(tuple(state.sizes[run] for run in runs), frozenset(words), mark, late, frozenset(counted), kinds)


def permuted(state: State, order: Sequence[int]) -> State:
    """The state with these runs as its first, second, ... It need not have the same continuations."""
    place = [order.index(run) for run in range(len(order))]
    return State(
        tuple(state.sizes[run] for run in order),
        frozenset(moved(word, place) for word in state.words),
        state.mark,
        frozenset(place[run] for run in state.late),
        frozenset((moved(word, place), times) for word, times in state.counted),
        state.kinds and tuple(state.kinds[run] for run in order),
    )
