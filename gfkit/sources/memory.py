"""A source that remembers its proofs, its failures and its terms, for when several commands ask it in turn.

The memory stands in front of the source's own methods, so it serves every kind, and pickles with the source.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from gf.algebra.numbers import Term
from gf.errors import OutOfReach
from gfkit.sources.base import Source

Memory = dict[str, Any]  # Under the name of a method, what it returned or raised.


def remember(source: Source) -> Memory:
    """From now on the source searches for each proof once. Returns its memory, which may be added to."""
    attributes = vars(source)
    if "affordable" not in attributes:
        memory: Memory = {}
        attributes["affordable"] = _Terms(source, memory)
        attributes.update(
            {name: _Search(source, memory, name) for name in ("_proof", "_recurrence", "orbit_recurrence")}
        )
    return attributes["affordable"].memory


@dataclass(eq=False)
class _Search:
    source: Source
    memory: Memory
    name: str

    def __call__(self, series: str | None = None, *method: str) -> Any:
        search = getattr(type(self.source), self.name)
        if series is not None or method not in ((), ("auto",)):
            return search(self.source, series, *method)
        if self.name not in self.memory:
            try:
                self.memory[self.name] = search(self.source)
            except OutOfReach as failure:
                self.memory[self.name] = failure
        if isinstance(found := self.memory[self.name], OutOfReach):
            raise found
        return found


@dataclass(eq=False)
class _Terms:
    source: Source
    memory: Memory

    def __call__(self, most: int, seconds: float) -> list[Term]:
        """Counts again only where the terms are too few, and were not cut short in as much time."""
        known, too_short = self.memory.get("affordable", ([], -1.0))
        if len(known) <= most and seconds > too_short:
            terms = type(self.source).affordable(self.source, most, seconds)
            known = max(terms, known, key=len)
            self.memory["affordable"] = known, seconds if len(terms) <= most else too_short
        return known[: most + 1]
