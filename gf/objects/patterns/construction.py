"""The search for a specification: make each choice on each label, and name the new states, until no new label comes.

It fails where runs of different kinds alternate without end. To see that soon, the label with the most runs is taken
first, and the search goes in rounds that allow ever more runs. Work is counted in words, so that the outcome
depends on the class alone, unless a round passes its time, as long patterns may make it.
Nothing here is trusted: see `gf.objects.patterns.specification`.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from heapq import heappop, heappush
from math import comb

from gf import platform, progress
from gf.objects.patterns.fillings import Filling, has_slots
from gf.objects.patterns.joining import Strategy, label_of
from gf.objects.patterns.merging import with_fewer_labels
from gf.objects.patterns.orders import fillings
from gf.objects.patterns.specification import Instance, Outcome, Specification, Staged, has_runs
from gf.objects.patterns.stacks import stages
from gf.objects.patterns.states import Automaton, Choice, State, live_runs, restricted
from gf.objects.patterns.symmetry import images
from gf.objects.patterns.translation import Labels, has_equations
from gf.objects.patterns.words import LONGEST, letter
from gf.problems.avoidance import Avoidance

MOST_LABELS = 400
FEW_LETTERS = 16  # Up to here, words are also given labels without parameters.
ROUND_SECONDS = 1.8 * platform.PATIENCE
# Whether a round takes the further plans, the runs that it allows a label, and its work, which its attempts share.
ROUNDS = ((False, 4, 60_000), (False, 6, 150_000), (True, 5, 150_000), (False, 9, 250_000), (True, 8, 250_000))


class _GaveUp(Exception):
    pass


def specifications(avoidance: Avoidance) -> Iterator[Labels]:
    """Specifications for a class, round by round. Within a round, the simplest come first."""
    if avoidance.longest > LONGEST:
        return
    if has_slots(avoidance):
        yield from fillings(avoidance)
    seen = []
    for number in range(len(ROUNDS)):
        for specification in sorted(_round(avoidance, number).values(), key=simplicity):
            if specification not in seen:
                seen.append(specification)
                yield specification


def simplest(avoidance: Avoidance, rule: bool = False) -> Labels | None:
    """The simplest specification that is found, checked. With `rule`, only one that is a succession rule."""
    found = []
    for specification in specifications(avoidance):
        if specification.is_rule or (has_equations(specification) and not rule):
            found.append(specification)
            if specification.parameters <= 1 and (specification.is_rule or isinstance(specification, Filling)):
                break
    if best := min(found, key=simplicity, default=None):
        best.check(avoidance)
    return best


def simplicity(specification: Labels) -> tuple[float, int, int]:
    """The smaller, the simpler. Stages count as more than two parameters, and less than three."""
    return (
        max(specification.parameters, 1) if specification.is_rule else 2.5,
        len(specification.labels),
        sum(map(len, specification.children if isinstance(specification, Specification) else specification.steps)),
    )


@lru_cache(1024)
def _round(avoidance: Avoidance, number: int) -> dict[tuple[Avoidance, Strategy], Specification]:
    further, most_runs, work = ROUNDS[number]
    if not has_runs(avoidance):
        return {}
    done = {attempt for earlier in range(number) for attempt in _round(avoidance, earlier)}
    attempts = [(image, plan) for plan in _plans(avoidance, further) for image in images(avoidance)]
    attempts = [attempt for attempt in attempts if attempt not in done]
    found, end = {}, time.thread_time() + ROUND_SECONDS
    for tried, (image, plan) in enumerate(attempts):
        progress.report(f"looking for labels with up to {most_runs} runs", tried, len(attempts))
        walk = _Attempt(image, plan, most_runs, min(work, 3 * work // (len(attempts) - tried + 2)), end)
        with suppress(_GaveUp):
            found[image, plan] = with_fewer_labels(walk.specification(), end)
        work -= walk.work
    return found


def _plans(avoidance: Avoidance, further: bool) -> list[Strategy]:
    enough = max(3, avoidance.longest) - 1  # A run of this size shows every word that it may come to have.
    if avoidance.family == "permutation":
        barred = Strategy(enough, bars=True)
        plans = [Strategy(2, stacks=True), barred, barred._replace(stacks=True)] if further else [Strategy(2)]
    else:
        plans = [Strategy(enough, stacks=True), Strategy(enough, totals=True)] if further else [Strategy(enough)]
    if avoidance.letters is not None and avoidance.letters <= FEW_LETTERS:
        plans = [*(plan._replace(large=avoidance.letters + 1) for plan in plans), *plans]
    return [plan for plan in dict.fromkeys(plans) if avoidance.is_classical or not plan.stacks]


class _Attempt:
    """One attempt. It raises _GaveUp at a limit."""

    def __init__(self, grown: Avoidance, plan: Strategy, most_runs: int, most_work: int, end: float) -> None:
        self.grown, self.automaton, self.plan = grown, Automaton(grown), plan
        self.most_runs, self.most_work, self.work, self.end = most_runs, most_work, 0, end
        self.weight = 3 ** max(0, grown.longest - 5)  # Long words have many subwords.
        self.numbers: dict[State, int] = {}
        self.waiting: list[tuple[int, int, State]] = []

    def specification(self) -> Specification:
        root = self._instance(_alive(self.automaton.initial()))
        children = {}
        while self.waiting:
            _, number, label = heappop(self.waiting)
            children[number] = tuple(self._child(label, choice) for choice in self.automaton.choices(label))
        return Specification(self.grown, tuple(self.numbers), root, tuple(children[n] for n in range(len(children))))

    def _child(self, label: State, choice: Choice) -> Outcome:
        lengths = [len(letters) for letters, _ in (*self.automaton.patterns, *self.automaton.counted)]
        self._charge(len(label.words) + sum(comb(len(label.sizes) + n, n - 1) for n in lengths) // 8)
        return self._outcome(self.automaton.after(label, choice)[0])

    def _outcome(self, state: State) -> Outcome:
        state = _alive(state)
        self._charge(
            10
            + (len(state.words) + len(state.counted)) * (1 + len(state.sizes) * (self.plan.totals or self.plan.stacks))
        )
        if self.plan.stacks and not state.late:
            cuts = [(inner, cut) for inner in self._inner_sets(state) if (cut := stages(self.automaton, state, inner))]
            if cuts:
                inner, cut = min(cuts, key=lambda found: (len(found[1].products), len(found[1].second)))
                return Staged(inner, tuple((self._outcome(u), self._outcome(v)) for _, u, v in cut.products))
        return self._instance(state)

    def _inner_sets(self, state: State) -> list[tuple[int, ...]]:
        """For each run, those that leave it alive."""
        runs = range(len(state.sizes))

        def kills(run: int, victim: int) -> bool:
            return run != victim and next(self.automaton.preceded(letter(victim), run, state.room)) in state.words

        return sorted({tuple(run for run in runs if not kills(run, victim)) for victim in runs} - {tuple(runs)})

    def _instance(self, state: State) -> Instance:
        label, parts = label_of(self.automaton, state, self.plan)
        if label not in self.numbers:
            too_wide = self.plan.stacks and label.sizes.count(None) > 1
            if too_wide or len(label.sizes) > self.most_runs or len(self.numbers) == MOST_LABELS:
                raise _GaveUp
            heappush(self.waiting, (-len(label.sizes), len(self.numbers), label))
            self.numbers[label] = len(self.numbers)
        return Instance(self.numbers[label], parts)

    def _charge(self, work: int) -> None:
        if self.work + work * self.weight > self.most_work or time.thread_time() > self.end:
            raise _GaveUp
        self.work += work * self.weight


def _alive(state: State) -> State:
    return restricted(state, live_runs(state))
