"""Seeded random sources, on which all commands must agree with each other and with the plain evaluators.

Each of KINDS is a module here with `draw(random)`. `python -m tests.draws` runs 10,000 draws.
"""

from collections.abc import Callable
from typing import NamedTuple

KINDS = [
    "formulas",
    "equations",
    "rules",
    "classes",
    "recurrences",
    "marks",
    "grammars",
    "paths",
    "term_formulas",
    "residues",
]


class Draw(NamedTuple):
    """`plain` evaluates what was drawn without reading `text`, and so tries the readers too."""

    text: str
    plain: Callable | None = None
