"""A document is a list of sections, each a result under a title."""

from __future__ import annotations

import json
import textwrap
from dataclasses import dataclass
from typing import Any

from gf.errors import Status
from gf.record import record
from gfkit.render.results import Result
from gfkit.render.typesetting import PROSE_WIDTH, display, prose, words


@dataclass(frozen=True)
class Lines(Result):
    """Lines that stay as they are written in every form, so that they can be copied."""

    headline: str
    lines: tuple[str, ...]
    status: Status = "given"

    def _plain(self, brief: bool) -> str:
        return "\n".join([self.headline, *self.lines])

    def _typeset(self, brief: bool) -> str:
        rows = (row for line in self.lines for row in textwrap.wrap(line, PROSE_WIDTH, subsequent_indent="    "))
        return display([*prose(self.headline), *map(words, rows)])

    def _fields(self) -> dict[str, Any]:
        return {"status": self.status, "headline": self.headline, "lines": list(self.lines)}


@record
class Section:
    """`name` is the command that gives the result, or else a word for it. `notes` were said on the way."""

    name: str
    title: str
    result: Result
    notes: tuple[str, ...] = ()

    def as_text(self, brief: bool) -> str:
        """Terms have a section of their own, so the others leave theirs out."""
        headline, *lines = (line for line in self.result.as_text(brief).splitlines() if not line.startswith("terms: "))
        return "\n  ".join([f"{self.title}: {headline}", *lines])

    def certificate(self) -> str | None:
        """As `--certificate` writes it."""
        found = getattr(self.result, "certificate", None)
        return None if found is None else json.dumps(found, indent=1) + "\n"
