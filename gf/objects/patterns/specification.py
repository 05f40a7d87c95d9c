"""A finite set of states that is closed under every step, and the check that it counts a class. Proofs trust this.

Each *label* is a state with parameters. For each choice of the next entry, the specification says which label the new
state is: each run of that label is a list of runs of the new state, joined. The check compares the words of the two,
both ways. It never looks at the value of a parameter, so it holds for all of them. Then, by induction on the length,
the continuations of each label obey the `Summand`s that the check returns.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from gf import progress
from gf.errors import Error
from gf.objects.patterns.families import FAMILIES, GAP, VALUE
from gf.objects.patterns.stacks import stages
from gf.objects.patterns.states import Automaton, State, live_runs, restricted
from gf.objects.patterns.symmetry import images
from gf.problems.avoidance import Avoidance
from gf.record import record

BELOW, ABOVE = -1, -2  # In a `Size`: the cells of the chosen run on either side of the chosen cell.


class Unsound(Error):
    """A specification says something that does not hold."""


class Instance(NamedTuple):
    """A state is this label. Run r of the label joins the live runs `parts[r]` of the state, in that order."""

    label: int
    parts: tuple[tuple[int, ...], ...]


class Staged(NamedTuple):
    """A state is counted in two stages, with these inner runs. For each product, what its two states are."""

    inner: tuple[int, ...]
    products: tuple[tuple[Outcome, Outcome], ...]


Outcome = Instance | Staged


class Size(NamedTuple):
    """A constant, plus the sizes of some of the parent's runs, or `BELOW`, or `ABOVE`."""

    constant: int
    runs: tuple[int, ...] = ()


Factor = tuple[int, tuple[Size, ...]]  # A label, and the values of its parameters.


class Summand(NamedTuple):
    """A term of a label's count: an entry of this `weight`, then a product. It is summed over a `run`, if any."""

    run: int | None
    sign: int
    factors: tuple[Factor, ...]
    weight: int = 0


@record
class Specification:
    """`grown` is the class, or one of its `images`. `children` has an outcome for each of a label's choices."""

    grown: Avoidance
    labels: tuple[State, ...]
    root: Instance
    children: tuple[tuple[Outcome, ...], ...]

    def check(self, avoidance: Avoidance) -> None:
        """Raises Unsound unless `start` and `steps` count this class."""
        require(self.grown in images(avoidance), "the labels are those of another class")
        require(has_runs(self.grown), "runs do not describe this class")
        require(self.grown.statistic or not any(label.counted for label in self.labels), "there is nothing to count")
        _ = self.start, self.steps

    @cached_property
    def start(self) -> Factor:
        """The label of the empty prefix."""
        automaton = Automaton(self.grown)
        state = automaton.initial()
        ((_, (factor,)),) = self._products(automaton, state, [Size(size or 0) for size in state.sizes], self.root)
        return factor

    @cached_property
    def steps(self) -> tuple[tuple[Summand, ...], ...]:
        """For each label, the terms that count its continuations other than the empty one."""
        require(len(self.children) == len(self.labels), "a label has no productions")
        return tuple(tuple(self._steps(number)) for number in range(len(self.labels)))

    @property
    def ends(self) -> tuple[int | None, ...]:
        """For each label, the weight of its empty continuation."""
        return (0,) * len(self.labels)

    def parameter_runs(self, label: int) -> list[int]:
        return [run for run, size in enumerate(self.labels[label].sizes) if size is None]

    @property
    def parameters(self) -> int:
        """The most that a label has."""
        return max(label.sizes.count(None) for label in self.labels)

    @property
    def is_rule(self) -> bool:
        return all(isinstance(outcome, Instance) for outcomes in self.children for outcome in outcomes)

    def _steps(self, number: int) -> Iterator[Summand]:
        progress.report("checking the labels", number, len(self.labels))
        automaton, label = Automaton(self.grown), self.labels[number]
        choices = automaton.choices(label)
        require(len(choices) == len(self.children[number]), "the productions of a label do not match its choices")
        for choice, outcome in zip(choices, self.children[number]):
            (state, weight), (run, place, _) = automaton.after(label, choice), choice
            extra = len(state.sizes) - len(label.sizes)
            origins = [*range(run), BELOW, *[run] * (extra - 1), ABOVE, *range(run + 1, len(label.sizes))]
            sizes = [Size(0, (origin,)) if size is None else Size(size) for size, origin in zip(state.sizes, origins)]
            if state.sizes[-1] is None and label.mark is not None and run >= label.mark:
                sizes[-1] = sizes[-1]._replace(constant=1)
            for sign, factors in self._products(automaton, state, sizes, outcome):
                yield Summand(run if place is None else None, sign, factors, weight)

    def _products(
        self, automaton: Automaton, state: State, sizes: Sequence[Size], outcome: Outcome
    ) -> list[tuple[int, tuple[Factor, ...]]]:
        live = live_runs(state)
        state, sizes = restricted(state, live), [sizes[run] for run in live]
        if isinstance(outcome, Instance):
            require(0 <= outcome.label < len(self.labels), "a production leads to no label")
            label = self.labels[outcome.label]
            require(is_instance(automaton, state, label, outcome.parts), "a production leads to the wrong label")
            values = []
            for new in self.parameter_runs(outcome.label):
                part = outcome.parts[new]
                cells = sum(sizes[run].constant * len(_kind(state, run)) for run in part)
                values.append(Size(cells // len(_kind(label, new)), sum((sizes[run].runs for run in part), ())))
            return [(1, ((outcome.label, tuple(values)),))]
        found = stages(automaton, state, outcome.inner)
        if found is None or len(found.products) != len(outcome.products):
            raise Unsound("a state does not fall into the stages that are stated")
        return [
            (sign * u_sign * v_sign, u_factors + v_factors)
            for (sign, u, v), (u_outcome, v_outcome) in zip(found.products, outcome.products)
            for u_sign, u_factors in self._products(automaton, u, [sizes[run] for run in found.first], u_outcome)
            for v_sign, v_factors in self._products(automaton, v, [sizes[run] for run in found.second], v_outcome)
        ]


def has_runs(avoidance: Avoidance) -> bool:
    """Whether states know all that matters. They know neither a ceiling, nor how many dead values an entry is above."""
    return not FAMILIES[avoidance.family].ceiling and avoidance.statistic != "last"


def fixed_units(state: State, part: Sequence[int], kind: str) -> int | None:
    """What the fixed runs among these add to one run of this kind. None if the runs do not make one.

    The order of gaps and values within a run does not matter. With g gaps and h values, it holds d values in a given
    order in [z^d] (1 + z)^h/(1 - z)^g ways.
    """
    if not state.kinds and kind == VALUE:
        return sum(state.sizes[run] or 0 for run in part)
    gaps, values = (sum(state.sizes[run] or 0 for run in part if cell in _kind(state, run)) for cell in (GAP, VALUE))
    units = max(gaps, values)
    fits = (gaps, values) == (units * (GAP in kind), units * (VALUE in kind))
    return units if fits and all(state.sizes[run] is not None or _kind(state, run) == kind for run in part) else None


def is_instance(automaton: Automaton, state: State, label: State, parts: Sequence[Sequence[int]]) -> bool:
    """Whether the state has the continuations of the label, once its runs are joined into these parts."""
    order = [run for part in parts for run in part]
    if len(parts) != len(label.sizes) or sorted(order) != list(range(len(state.sizes))):
        return False
    if (state.mark is None) != (label.mark is None) or (state.mark is not None and not parts[-1]):
        return False
    for new, (part, size) in enumerate(zip(parts, label.sizes)):
        if (units := fixed_units(state, part, _kind(label, new))) is None:
            return False
        if size is not None and (size != units or any(state.sizes[run] is None for run in part)):
            return False
        if any(_role(state, run) != _role(label, new) for run in part):
            return False
    if (ordered := automaton.reordered(state, order)) is None:
        return False
    ends = list(accumulate(map(len, parts), initial=0))
    cut, room = [tuple(range(*pair)) for pair in zip(ends, ends[1:])], ordered.room
    counted = automaton.spread_counted(label.counted, cut, room)
    if automaton.possible(ordered.words, counted) != automaton.possible(ordered.words, ordered.counted):
        return False
    meant = automaton.spread(label.words, cut, room)
    return all(automaton.forbids(ordered.words, w) for w in meant) and all(
        automaton.forbids(meant, w) for w in ordered.words
    )


def _kind(state: State, run: int) -> str:
    return state.kinds[run] if state.kinds else VALUE


def _role(state: State, run: int) -> tuple[bool, bool]:
    return state.mark is not None and run >= state.mark, run in state.late


def require(condition: object, failure: str) -> None:
    if not condition:
        raise Unsound(failure)
