"""The terms of a machine with finitely many nodes: powers of its transfer matrix."""

from __future__ import annotations

from collections import defaultdict

from gf.errors import OutOfReach
from gf.objects.paths.machine import Machine
from gf.progress import report

MOST_ADDITIONS = 200_000_000


def degree_bound(machine: Machine) -> int:
    """For the numerator and the denominator of its series: each row of a minor has the degree of its longest move."""
    return sum(max((move.size for move in moves), default=0) for moves in (machine.roots, *machine.moves.values()))


def finite_terms(machine: Machine, last: int) -> list[int]:
    """a(0), ..., a(last). All moves must have positive sizes."""
    numbers = {node: number for number, node in enumerate(machine.moves)}
    rows = [
        [(move.size, numbers[move.to, height + move.change], ways) for move, ways in moves.items()]
        for (_, height), moves in machine.moves.items()
    ]
    if last * sum(map(len, rows)) > MOST_ADDITIONS:
        cause = f"its {len(rows):,} states take over the limit of {MOST_ADDITIONS:,} additions"
        raise OutOfReach(f"the series is rational, but {cause}")
    levels: defaultdict[int, list[int]] = defaultdict(lambda: [0] * len(rows))
    for root, ways in machine.roots.items():
        levels[root.size][numbers[root.to, root.change]] += ways
    terms, finals = [], [numbers[node] for node in machine.finals]
    for n in range(last + 1):
        report("counting", n, last)
        level = levels.pop(n, [0] * len(rows))
        terms.append(sum(level[number] for number in finals))
        for runs, row in zip(level, rows):
            if runs:
                for size, target, ways in row:
                    levels[n + size][target] += runs if ways == 1 else runs * ways
    return terms
