"""A certificate may cut, join and reorder runs in ways that the search never tries. Those that pass keep the counts."""

import random
from functools import cache
from itertools import combinations

import pytest

from gf.objects.patterns.families import FAMILIES
from gf.objects.patterns.specification import is_instance
from gf.objects.patterns.stacks import stages
from gf.objects.patterns.states import Automaton, State, live_runs, moved, restricted
from gf.problems.avoidance import Avoidance
from tests.draws.classes import pattern

LENGTH = 3


def alive(state):
    return restricted(state, live_runs(state))


def random_position(choose):
    family, glued = choose.choice([name for name in FAMILIES if name != "catalan"]), choose.choice([0, 0, 0.5])
    patterns = tuple(pattern(choose, family, glued) for _ in range(choose.randint(1, 3)))
    automaton = Automaton(Avoidance(patterns, family, letters=5 if family == "word" else None))
    state = alive(automaton.initial())
    for _ in range(choose.randint(1, 4)):
        if choices := automaton.choices(state):
            state = alive(automaton.after(state, choose.choice(choices))[0])
    return automaton, state


def joined(state, parts):
    """The label that these parts would be, if any is."""
    order = [run for part in parts for run in part]
    owner = [new for new, part in enumerate(parts) for _ in part]
    words = (moved(word, [order.index(run) for run in range(len(order))]) for word in state.words)
    mark = None if state.mark is None else owner[state.mark]
    kinds = state.kinds and tuple("".join(sorted({state.kinds[run] for run in part})) for part in parts)
    sizes = tuple(
        sum(state.sizes[run] for run in part) // len(kind) for part, kind in zip(parts, kinds or "v" * len(parts))
    )
    words = frozenset((p, tuple(owner[run] for run in runs), bars, glue) for p, runs, bars, glue in words)
    return State(sizes, words, mark, kinds=kinds)


def tried(seed):
    """The numbers of cuts and of joinings that passed."""
    choose = random.Random(seed)
    automaton, state = random_position(choose)

    @cache
    def count(state, n):
        return (
            sum(count(alive(automaton.after(state, choice)[0]), n - 1) for choice in automaton.choices(state))
            if n
            else 1
        )

    runs, lengths, cuts, joinings = range(len(state.sizes)), range(LENGTH + 1), 0, 0
    for inner in (inner for size in runs for inner in combinations(runs, size)):
        if found := stages(automaton, state, inner):
            cuts += 1
            for n in lengths:
                terms = (s * count(u, k) * count(v, n - k) for s, u, v in found.products for k in range(n + 1))
                assert sum(terms) == count(state, n), (seed, inner)
    for _ in range(8 * len(runs)):
        order = choose.sample(runs, len(runs)) if choose.random() < 0.7 else list(runs)
        ends = [0, *sorted(choose.sample(runs[1:], choose.randrange(len(runs)))), len(runs)]
        parts = [order[a:b] for a, b in zip(ends, ends[1:])]
        if is_instance(automaton, state, label := joined(state, parts), parts):
            joinings += len(parts) < len(runs) or order != list(runs)
            assert [count(label, n) for n in lengths] == [count(state, n) for n in lengths], (seed, parts)
    return cuts, joinings


@pytest.mark.parametrize(
    "seeds", [range(60), pytest.param(range(60, 2000), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_any_stages_and_parts_that_pass_keep_the_counts(seeds):
    cuts, joinings = map(sum, zip(*map(tried, seeds)))
    assert cuts and joinings
