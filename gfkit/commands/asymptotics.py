"""`gfkit asymptotics`."""

from __future__ import annotations

from typing import Annotated

import typer

from gf.errors import InputError
from gfkit.commands.common import Avoid, Json, Latex, Offset, SourceArgument, Timeout, answer, read_source
from gfkit.results import Result


def asymptotics(
    source: SourceArgument = None,
    avoid: Avoid = None,
    poly: Annotated[
        str | None,
        typer.Option("--poly", metavar="TEXT", help="A polynomial in x and F, whose root the first terms single out."),
    ] = None,
    terms: Annotated[
        str | None, typer.Option("--terms", metavar="LIST", help="In place of SOURCE: terms, such as 1,1,2,5.")
    ] = None,
    method: Annotated[
        str,
        typer.Option(
            "--method",
            metavar="METHOD",
            help="auto; singularities, which guesses a polynomial if it must; or terms, which only estimates.",
        ),
    ] = "auto",
    order: Annotated[int, typer.Option("--order", metavar="K", help="Give K terms of a proved expansion.")] = 1,
    digits: Annotated[
        int | None,
        typer.Option("--digits", metavar="D", help="Significant digits: by default 20, or up to 40 of an estimate."),
    ] = None,
    n: Annotated[
        int | None,
        typer.Option("-n", metavar="N", help="Estimate from the terms up to a(N), counting that far if need be."),
    ] = None,
    identify: Annotated[
        bool, typer.Option("--identify", help="Look for the minimal polynomial of an estimated growth rate.")
    ] = False,
    plot: Annotated[
        str | None,
        typer.Option("--plot", metavar="FILE", help="Draw ratios, convergence and singularities: .png, .svg or .pdf."),
    ] = None,
    offset: Offset = None,
    json: Json = False,
    latex: Latex = False,
    timeout: Timeout = None,
) -> None:
    """Find C, mu and alpha with a(n) ~ C mu^n n^alpha.

    They are proved where the series is proved algebraic, and estimated from terms otherwise.
    """
    from gf.readers.files import read_bytes
    from gfkit.api import asymptotics as api
    from gfkit.output import check_writable
    from gfkit.sources import Source

    def compute() -> Result:
        subject: Source | None = None
        if terms is not None:
            if source is not None or avoid:
                raise InputError("--terms was given beside SOURCE or --avoid", "Give one of them.")
            subject = read_bytes(terms.encode(errors="replace"), "--terms")
        elif poly is None or source is not None or avoid:
            subject = read_source(source, avoid)
        if plot is not None:
            check_writable(plot, source)
        return api.asymptotics(
            subject,
            poly=poly,
            method=method,
            order=order,
            digits=digits,
            n=n,
            offset=offset,
            identify=identify,
            plot=plot,
            timeout=timeout,
        )

    answer(compute, json=json, latex=latex)
