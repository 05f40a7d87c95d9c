"""From a description to its machine and its rule. A proof trusts this, and what it imports."""

from __future__ import annotations

from collections import Counter
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from gf.errors import LimitError
from gf.lazy import lazy
from gf.objects.paths.automaton import Weight
from gf.objects.paths.lattice import Lattice, without_gaps
from gf.objects.paths.levels import Clock, levelled
from gf.objects.paths.machine import MOST_MOVES, Machine, Walker
from gf.objects.paths.rules import marked_at_once, quadrant_rule, rule_of
from gf.problems.paths import Paths, Quadrant
from gf.problems.rule import Rule
from gf.record import record

if TYPE_CHECKING:
    from gf.objects.paths import endless
else:
    endless = lazy("gf.objects.paths.endless")


@record
class Translation:
    """A path of size n is one accepted run of `machine`, whose sizes add up to n and whose weights to its marks."""

    walker: Walker
    machine: Machine
    clock: Clock
    lattice: Lattice

    @cached_property
    def parameter(self) -> str:
        """The letter of the labels' parameter, or '' where they need none."""
        if self.lattice.modulus == 1 and all(zone == 0 for _, zone in self.machine.moves):
            return ""
        letters = "kjimnrs" if self.lattice.modulus > 1 else "hjimnrs"
        return next(letter for letter in letters if letter not in self.walker.paths.mark_names)

    @cached_property
    def rule(self) -> Rule:
        return rule_of(self.machine, self.parameter, self.walker.paths.mark_names)


@lru_cache(maxsize=4)
def translation(paths: Paths) -> Translation:
    """Raises InputError where there are infinitely many paths of one size, or the machine is beyond a limit."""
    try:
        walker = Walker(paths)
        if (found := levelled(walker)) is None:
            raise endless.refusal(walker)
        machine, lattice = without_gaps(found[0])
        if sum(machine.roots.values()) > MOST_MOVES:  # Each is an axiom.
            cause = f"steps of size 0 give more than the limit of {MOST_MOVES:,} ways to begin"
            raise LimitError(cause, "Give them a size, or allow fewer of them in a row.")
    except LimitError as error:
        raise LimitError(error.cause, error.remedy, error.location or paths.location) from None
    return Translation(walker, machine, found[1], lattice)


def description_rule(description: Paths | Quadrant) -> Rule:
    """Its level n has the objects of size n, but for those of `left_out`."""
    return quadrant_rule(description) if isinstance(description, Quadrant) else translation(description).rule


def left_out(description: Paths | Quadrant) -> Counter[Weight]:
    """The objects of size 0 that bear a mark, by their weights. Level 0 of a rule has no weights."""
    return Counter() if isinstance(description, Quadrant) else marked_at_once(translation(description).machine)
