"""From a state to a label: join the runs that no continuation can tell apart. This is search, and is not trusted."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from gf.objects.patterns.families import GAP, PAIR, VALUE
from gf.objects.patterns.specification import fixed_units
from gf.objects.patterns.states import Automaton, Counted, State, permuted
from gf.objects.patterns.words import Word

Parts = tuple[tuple[int, ...], ...]


class Strategy(NamedTuple):
    """A way to look for labels.

    A run of `large` cells or more gets a parameter. With `bars`, gaps are joined even where the values between them
    matter. With `totals`, runs are joined that are not neighbours. With `stacks`, states are cut into stages.
    """

    large: int
    bars: bool = False
    totals: bool = False
    stacks: bool = False


def label_of(automaton: Automaton, state: State, plan: Strategy) -> tuple[State, Parts]:
    """A label with few runs of which this state, without dead runs, is an instance; and the parts that show it."""
    parts: list[tuple[int, ...]] = [(run,) for run in range(len(state.sizes))]
    run, original = 0, state
    while run + 1 < len(parts):
        if joined := _joined(automaton, state, run, plan.bars):
            state, parts[run : run + 2] = joined, [parts[run] + parts[run + 1]]
            run = max(run - 1, 0)
        else:
            run += 1
    while plan.totals and (gathered := _gathered(automaton, state, parts)):
        state, parts = gathered
    if state.kinds:
        state, parts = _by_kinds(automaton, original, state, parts)
    sizes = tuple(size if size is not None and size < plan.large else None for size in state.sizes)
    return state._replace(sizes=sizes), tuple(parts)


def _joined(automaton: Automaton, state: State, run: int, bars: bool) -> State | None:
    """The state with this run and the next made one, if that changes nothing."""
    if state.mark == run + 1 or (run in state.late) != (run + 1 in state.late):
        return None
    parts = [(r,) if r < run else (r + 1,) if r > run else (r, r + 1) for r in range(len(state.sizes) - 1)]
    room, words = state.room, set()
    for word in state.words:
        new = _without_border(word, run, bars)
        others = automaton.spread([new], parts, room) if run in new[1] and new not in words else ()
        if not all(automaton.forbids(state.words, other) for other in others):
            return None
        words.add(new)
    if (counted := state.counted and _joined_counted(automaton, state, parts, run, bars)) is None:
        return None
    kinds = state.kinds and (*state.kinds[:run], min("".join(state.kinds[run : run + 2])), *state.kinds[run + 2 :])
    low, high = state.sizes[run : run + 2]
    sizes = (*state.sizes[:run], None if low is None or high is None else low + high, *state.sizes[run + 2 :])
    mark = state.mark and state.mark - (state.mark > run)
    late = frozenset(r - (r > run) for r in state.late)
    return automaton.reduced(State(sizes, frozenset(words), mark, late, counted, kinds))


def _joined_counted(
    automaton: Automaton, state: State, parts: Sequence[tuple[int, ...]], run: int, bars: bool
) -> Counted | None:
    for with_bars in sorted({False, bars}):
        new = frozenset((_without_border(word, run, with_bars), times) for word, times in state.counted)
        if automaton.possible(state.words, automaton.spread_counted(new, parts, state.room)) == state.counted:
            return new
    return None


def _by_kinds(
    automaton: Automaton, original: State, joined: State, parts: list[tuple[int, ...]]
) -> tuple[State, list[tuple[int, ...]]]:
    """The joined state, which mixes gaps and values at will, cut again into the fewest runs of one kind each."""
    groups = [_grouped(original, part) for part in parts]
    cut = [tuple(range(*ends)) for ends in pairwise(accumulate(map(len, groups), initial=0))]
    runs = [run for group in groups for run in group]
    sizes = tuple(None if None in (original.sizes[r] for r in part) else units for part, _, units in runs)
    late = frozenset(new for old in joined.late for new in cut[old])
    state = State(sizes, frozenset(), None, late, kinds=tuple(kind for _, kind, _ in runs))
    words, counted = (
        automaton.spread(joined.words, cut, state.room),
        automaton.spread_counted(joined.counted, cut, state.room),
    )
    return automaton.reduced(state._replace(words=frozenset(words), counted=counted)), [part for part, _, _ in runs]


def _grouped(state: State, part: tuple[int, ...]) -> list[tuple[tuple[int, ...], str, int]]:
    """Each group of runs, with its kind and its fixed size."""
    best: dict[int, list[tuple[tuple[int, ...], str, int]]] = {len(part): []}
    for start in reversed(range(len(part))):
        ways = (
            [(part[start:end], kind, units), *best[end]]
            for end in range(len(part), start, -1)
            for kind in (PAIR, GAP, VALUE)
            if (units := fixed_units(state, part[start:end], kind)) is not None
        )
        best[start] = min(ways, key=len)
    return best[0]


def _without_border(word: Word, run: int, bars: bool) -> Word:
    pattern, runs, old, glue = word
    if bars and run in runs and run + 1 in runs:
        old |= 1 << runs.index(run + 1) - 1
    return pattern, tuple([r - (r > run) for r in runs]), old, glue


def _gathered(
    automaton: Automaton, state: State, parts: list[tuple[int, ...]]
) -> tuple[State, list[tuple[int, ...]]] | None:
    """The state with one run moved next to another and joined to it, if two runs allow that."""
    count = len(parts)
    for high in reversed(range(count)):
        for low in range(high):
            between = list(range(low + 1, high))
            for middle, run in (([*between, low, high], high - 1), ([low, high, *between], low)):
                order = [*range(low), *middle, *range(high + 1, count)]
                if (
                    not state.late
                    and (joined := _joined(automaton, permuted(state, order), run, False))
                    and automaton.reordered(state, order)
                ):
                    new = [parts[r] for r in order]
                    return joined, [*new[:run], new[run] + new[run + 1], *new[run + 2 :]]
    return None
