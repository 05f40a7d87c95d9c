"""gfkit verify"""

from __future__ import annotations

from typing import Annotated

import typer

from gfkit.commands.common import Avoid, Json, Latex, Offset, SourceArgument, Timeout, answer, read_source
from gfkit.commands.solve import Series
from gfkit.results import Result


def verify(
    poly: Annotated[str, typer.Option(metavar="TEXT", help="The conjectured polynomial in x and F.")],
    source: SourceArgument = None,
    avoid: Avoid = None,
    series: Series = None,
    offset: Offset = None,
    timeout: Timeout = None,
    json: Json = False,
    latex: Latex = False,
) -> None:
    """Prove or refute a conjectured polynomial."""
    from gfkit.api import verify as api

    def compute() -> Result:
        return api.verify(read_source(source, avoid, offset), poly, series=series, timeout=timeout)

    answer(compute, json=json, latex=latex)
