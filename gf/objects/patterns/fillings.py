"""A finite set of rows that is closed under filling, and so counts a class of Catalan words. Proofs trust this.

Each row comes with an order of its slots. A filling is empty, or it has a first slot in that order which is not. So it
is one entry, and then a filling of the rows that are left. These are computed here, and numbered as they are met: all
that is given from outside is the orders, and any orders will do under which no new row comes.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

from gf import progress
from gf.objects.patterns.slots import Row, emptied, filled, initial, settled
from gf.objects.patterns.specification import Factor, Summand, require
from gf.problems.avoidance import Avoidance
from gf.record import record

MOST_SLOTS = 12


class _Closure(NamedTuple):
    labels: tuple[Row, ...]
    steps: tuple[tuple[Summand, ...], ...]
    ends: tuple[int | None, ...]


@record
class Filling:
    """It serves as a `Specification` whose labels are rows, without parameters. `products` lets rows fall apart."""

    grown: Avoidance
    orders: tuple[tuple[int, ...], ...]
    products: bool
    parameters = 0
    start = (0, ())

    def check(self, avoidance: Avoidance) -> None:
        """Raises Unsound unless `start`, `steps` and `ends` count this class."""
        require(self.grown == avoidance, "the labels are those of another class")
        require(has_slots(avoidance), "slots do not describe this class")
        _ = self.steps

    @property
    def labels(self) -> tuple[Row, ...]:
        return self._closure.labels

    @property
    def steps(self) -> tuple[tuple[Summand, ...], ...]:
        """For each label, the terms that count its fillings other than the empty one."""
        return self._closure.steps

    @property
    def ends(self) -> tuple[int | None, ...]:
        """For each label, the weight of its empty filling. None if that is forbidden."""
        return self._closure.ends

    @property
    def is_rule(self) -> bool:
        return all(len(step.factors) == 1 for steps in self.steps for step in steps)

    def parameter_runs(self, label: int) -> list[int]:
        return []

    @cached_property
    def _closure(self) -> _Closure:
        labels, steps, ends = [initial(self.grown)], list[tuple[Summand, ...]](), []
        numbers = {labels[0]: 0}

        def factor(row: Row) -> Factor:
            if numbers.setdefault(row, len(labels)) == len(labels):
                labels.append(row)
            return numbers[row], ()

        for row, order in zip(labels, self.orders):  # The labels grow meanwhile.
            progress.report("checking the labels", len(steps), len(self.orders))
            left, summands = list(range(len(row.bases))), []
            require(sorted(order) == left and len(left) <= MOST_SLOTS, "an order does not fit the slots of its label")
            for slot in order:
                if branch := filled(row, left.index(slot), self.products):
                    summands.append(Summand(None, 1, tuple(map(factor, branch.rows)), branch.weight))
                row = emptied(row, left.index(slot))
                left.remove(slot)
            steps.append(tuple(summands))
            ends.append(end.weight if (end := settled(row, False)) else None)
        require(len(labels) == len(steps) == len(self.orders), "the labels are not closed under their productions")
        return _Closure(tuple(labels), tuple(steps), tuple(ends))


def has_slots(avoidance: Avoidance) -> bool:
    return avoidance.family == "catalan" and avoidance.statistic != "last"
