"""gfkit check"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from gfkit.commands.common import Json, Latex, Timeout, answer, standard_input


def check(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A certificate from gfkit solve, or - for standard input.")
    ],
    timeout: Timeout = None,
    json: Json = False,
    latex: Latex = False,
) -> None:
    """Check a certificate, without the solver."""
    from gfkit.api import check as api

    answer(lambda: api.check(standard_input() if file == "-" else Path(file), timeout=timeout), json=json, latex=latex)
