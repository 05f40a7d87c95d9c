"""`gfkit tree`."""

from __future__ import annotations

from typing import Annotated

import typer

from gfkit.commands.common import Avoid, Json, Latex, SourceArgument, answer, read_source
from gfkit.results import Result


def tree(
    source: SourceArgument = None,
    avoid: Avoid = None,
    n: Annotated[
        int | None,
        typer.Option("-n", "--depth", metavar="N", help="Show levels 0 to N. By default, as many as fit a page."),
    ] = None,
    plot: Annotated[
        str | None, typer.Option("--plot", metavar="FILE", help="Also draw it in a .png, .svg or .pdf file.")
    ] = None,
    json: Json = False,
    latex: Latex = False,
) -> None:
    """Show the first levels of a generating tree.

    \b
    Examples:
      gfkit tree catalan.rule -n 3
      gfkit tree --avoid 102,201 --plot tree.svg
    """
    from gfkit.api import tree as api
    from gfkit.output import check_writable

    def compute() -> Result:
        if plot is not None:
            check_writable(plot, source)
        result = api.tree(read_source(source, avoid), n)
        if plot is not None:
            result.plot(plot)
        return result

    answer(compute, json=json, latex=latex)
