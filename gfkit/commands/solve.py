"""gfkit solve"""

from __future__ import annotations

import json as json_format
from typing import Annotated

import typer

from gfkit.commands.common import Avoid, Json, Latex, Offset, SourceArgument, Timeout, answer, read_source, tell
from gfkit.output import check_writable, write_file
from gfkit.results import Result

Series = Annotated[
    str | None,
    typer.Option(
        "--series", metavar="TEXT", help="Another series of the same equations, such as 'B(x,1)' or 'A(x,y)'."
    ),
]


def solve(
    source: SourceArgument = None,
    avoid: Avoid = None,
    method: Annotated[str, typer.Option(metavar="auto|kernel|groebner", help="How to find the answer.")] = "auto",
    series: Series = None,
    steps: Annotated[bool, typer.Option("--steps", help="Show the derivation.")] = False,
    certificate: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write the proof there, for gfkit check.")
    ] = None,
    offset: Offset = None,
    timeout: Timeout = None,
    json: Json = False,
    latex: Latex = False,
) -> None:
    """The generating function: minimal polynomial, closed form and proof."""
    from gfkit.api import solve as api

    def compute() -> Result:
        if certificate is not None:
            check_writable(certificate, source)
        solution = api.solve(read_source(source, avoid, offset), method, series=series, timeout=timeout)
        if certificate is not None and solution.status == "proved":
            write_file(certificate, json_format.dumps(solution.certificate, indent=1) + "\n")
        elif certificate is not None:
            tell("warning: no certificate is written, since there is no proof")
        return (solution.steps if steps else None) or solution

    answer(compute, json=json, latex=latex)
