"""Choose the fewest unknowns that, once taken as known, leave linear systems for the rest."""

from __future__ import annotations

from itertools import combinations, islice

from gf.expansion.system import System
from kernel.proof.symbols import blocks, free_needs

MOST_CHOICES = 2000


def choose_core(system: System) -> tuple[str, ...]:
    needs = free_needs(system)
    core: list[str] = []
    for block in blocks(needs):
        ranked = sorted(block, key=lambda name: -sum(name in needs[other] for other in block))
        choices = (choice for size in range(len(block)) for choice in combinations(ranked, size))
        for choice in islice(choices, MOST_CHOICES):
            if all(_is_linear(system, part) for part in blocks({n: needs[n] for n in block if n not in choice})):
                core += choice
                break
        else:
            core += block
    return tuple(core)


def _is_linear(system: System, part: list[str]) -> bool:
    plain = [system.plain(name) for name in part]
    positions = [i for i, atom in enumerate(system.atoms, system.width) if atom in plain]
    return all(
        sum(powers[i] for i in positions) <= most
        for name in part
        for polynomial, most in [(system.rights[name].numerator, 1), (system.rights[name].denominator, 0)]
        for powers in polynomial.monoms()
    )
