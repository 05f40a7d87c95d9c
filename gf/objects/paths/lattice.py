"""A machine without the heights that no run can have.

If the changes around every cycle of labels add up to a multiple of m, each label meets only the heights m*k + r for
one r, and k can take the place of the height. Otherwise its series would have gaps, and the gaps needless unknowns.
"""

from __future__ import annotations

from collections.abc import Mapping
from math import gcd
from typing import NamedTuple

from gf.objects.paths.machine import Label, Machine, Move, Moves, Zones, tabulated
from gf.problems.paths import Heights


class Lattice(NamedTuple):
    """A label with the parameter k is at the height modulus*k + rests[label]."""

    modulus: int
    rests: Mapping[Label, int]


def without_gaps(old: Machine) -> tuple[Machine, Lattice]:
    onward: dict[Label, set[Move]] = {}
    for (label, _), own in old.moves.items():
        onward.setdefault(label, set()).update(own)
    heights: dict[Label, int] = {}
    modulus, pending = 0, [(root.to, root.change) for root in old.roots]
    while pending:
        label, height = pending.pop()
        if label not in heights:
            pending += [(move.to, height + move.change) for move in onward[label]]
        modulus = gcd(modulus, height - heights.setdefault(label, height))
    if modulus <= 1 or old.is_finite:
        return old, Lattice(1, dict.fromkeys(heights, 0))
    rests = {label: height % modulus for label, height in heights.items()}

    def scaled(moves: Moves, rest: int) -> Moves:
        return {move._replace(change=(rest + move.change) // modulus): ways for move, ways in moves.items()}

    def moves(label: Label, k: int) -> Moves:
        return scaled(old.at(label, modulus * k + rests[label]), rests[label])

    def ends(label: Label, k: int) -> bool:
        return (label, old.zones.of(modulus * k + rests[label])) in old.finals

    low, high, period = old.zones
    zones = Zones(low // modulus, high // modulus, period // gcd(period, modulus))
    strip = Heights(*(bound and bound // modulus for bound in (old.strip.low, old.strip.high)))
    return tabulated(zones, strip, scaled(old.roots, 0), moves, ends), Lattice(modulus, rests)
