"""`gfkit guess`."""

from __future__ import annotations

from typing import Annotated

import typer

from gfkit.commands.common import Avoid, Json, Latex, Offset, SourceArgument, Timeout, answer, read_source


def guess(
    source: SourceArgument = None,
    avoid: Avoid = None,
    kind: Annotated[
        str | None,
        typer.Option(
            "--kind",
            metavar="KIND",
            help="rational, algebraic, dfinite, recurrence or dalgebraic. By default, the simplest that fits.",
        ),
    ] = None,
    egf: Annotated[bool, typer.Option("--egf", help="Fit the exponential generating function.")] = False,
    n: Annotated[
        int | None,
        typer.Option("-n", metavar="N", help="Use the terms up to a(N). A rule, system or class is counted that far."),
    ] = None,
    to: Annotated[
        str | None,
        typer.Option("--to", metavar="KIND", help="Convert the equation exactly, to dfinite or recurrence."),
    ] = None,
    offset: Offset = None,
    json: Json = False,
    latex: Latex = False,
    timeout: Timeout = None,
) -> None:
    """Fit an equation to the first terms of a sequence.

    The equation must fit every term, and predict at least 10 that are not zero. It is a conjecture.
    """
    from gfkit.api import guess as api

    answer(
        lambda: api.guess(read_source(source, avoid, offset), kind, egf=egf, n=n, to=to, timeout=timeout),
        json=json,
        latex=latex,
    )
