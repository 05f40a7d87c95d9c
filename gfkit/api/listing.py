"""The objects of one size, as `gfkit.count(source, list=n)` gives them.

They come from the plain evaluator, which runs the definition. So they show how a description was understood, whatever
it is then translated to.
"""

from __future__ import annotations

import os
from itertools import islice
from typing import TYPE_CHECKING

from gf.errors import Fault, InputError, LimitError
from gf.lazy import lazy
from gf.plain.budget import Budget, Stop
from gf.progress import report
from gfkit.extras import require
from gfkit.render.drawn import Drawn
from gfkit.render.output import write_figure
from gfkit.sources.base import Source

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from gfkit.render import path_picture
else:
    path_picture = lazy("gfkit.render.path_picture")

MOST_OBJECTS = 100_000
LARGEST_SIZE = 10_000
MOST_STEPS = 20_000_000  # Of the plain evaluator.
_COUNTING_SECONDS = 1.0
_SMALLER = "Ask for a smaller size."


class Objects(list[str]):
    """A list of texts, one for each object."""

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Paths or walks as a Matplotlib figure, also saved to `path` if there is one. Needs the extra `plot`."""
        if not self:
            raise InputError("there is no object of this size to draw", "Ask for another size.")
        if not (drawn := [text for text in self if isinstance(text, Drawn)]):
            raise InputError("these objects are not drawn: only lattice paths and walks are", "Leave out the plot.")
        require("plot")
        figure = path_picture.paths_figure(drawn)
        if path is not None:
            write_figure(path, figure)
        return figure


def listed(source: Source, n: int) -> Objects:
    """Where counting is quick, it tells beforehand that there are too many, and afterwards that none is missing."""
    if n > LARGEST_SIZE:
        raise LimitError(f"the size of listed objects is beyond the limit of {LARGEST_SIZE:,}", _SMALLER)
    objects = source.objects(n, Budget(steps=MOST_STEPS))
    terms = source.affordable(n, _COUNTING_SECONDS)
    too_many = LimitError(f"the objects of size {n} are more than the limit of {MOST_OBJECTS:,} for a list", _SMALLER)
    if n < len(terms) and terms[n] > MOST_OBJECTS:
        raise too_many
    too_long = LimitError(f"listing the objects of size {n} takes over the limit of {MOST_STEPS:,} steps", _SMALLER)
    if n >= len(terms) and max(terms, default=0) > MOST_STEPS:
        raise too_long
    report("listing the objects")
    try:
        found = Objects(islice(objects, MOST_OBJECTS + 1))
    except (Stop, RecursionError):
        raise too_long from None
    if len(found) > MOST_OBJECTS:
        raise too_many
    if n < len(terms) and terms[n] != len(found):
        raise Fault(f"{len(found)} objects of size {n} are listed, but {terms[n]} are counted")
    return found
