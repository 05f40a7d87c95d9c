"""An entry of the OEIS: its terms, and the lines that speak of them."""

from __future__ import annotations

from dataclasses import dataclass

from gf.problems.terms import Terms


@dataclass(frozen=True)
class Entry(Terms):
    """`name` and each of the `formulas` come with the number of their line in the text."""

    id: str | None = None
    name: tuple[int, str] = (0, "")
    formulas: tuple[tuple[int, str], ...] = ()
    keywords: tuple[str, ...] = ()

    @property
    def terms(self) -> Terms:
        return Terms(self.values, self.offset)

    @property
    def is_table(self) -> bool:
        """Whether its terms are rows, one after another."""
        words = self.name[1].lower()
        is_named = "read by" in words and ("rows" in words or "diagonals" in words) or words.startswith("triangle ")
        return not {"tabl", "tabf"}.isdisjoint(self.keywords) or is_named and not self.keywords
