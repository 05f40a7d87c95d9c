"""What the commands share: their options, reading SOURCE, and printing a result. A whole command reads

    def solve(source: SourceArgument = None, avoid: Avoid = None, json: Json = False, latex: Latex = False) -> None:
        '''One line for --help.'''
        from gfkit.api import solve as api

        answer(lambda: api.solve(read_source(source, avoid)), json=json, latex=latex)

`gfkit --help` imports every command, so they import FLINT, SymPy and the like inside their functions only.
"""

from __future__ import annotations

import json as json_format
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from gf import limits
from gf.errors import InputError, OutOfReach
from gfkit.commands.progress import showing_progress
from gfkit.results import NoAnswer, Result

if TYPE_CHECKING:
    from gfkit.sources import Source

CLOSED_PIPE = 141  # What a shell reports for any program whose reader has gone.

SourceArgument = Annotated[
    str | None,
    typer.Argument(
        metavar="SOURCE", show_default=False, help="A .rule or .eq file, a file of terms, or - for standard input."
    ),
]
Avoid = Annotated[
    list[str] | None,
    typer.Option(
        "--avoid",
        metavar="PATTERNS",
        help="In place of SOURCE: the inversion sequences that avoid these patterns, such as 102,201.",
    ),
]
Offset = Annotated[
    int | None, typer.Option("--offset", metavar="N", help="The index of the first term of a list of terms.")
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Latex = Annotated[bool, typer.Option("--latex", help="Print LaTeX, for a document that loads amsmath.")]
Timeout = Annotated[
    float | None, typer.Option("--timeout", metavar="SECONDS", help="Answer 'unknown' after this long.")
]


def read_source(source: str | None, avoid: list[str] | None = None, offset: int | None = None) -> Source:
    """What SOURCE, --avoid and --offset stand for."""
    from gfkit.sources import as_source

    if avoid and source is not None:
        raise InputError(
            f"both SOURCE ({source}) and --avoid were given",
            "Give one of them. Separate patterns by commas alone, as in --avoid 102,201.",
        )
    if avoid:
        from gf.inversion.classes import avoiding

        patterns = " ".join(avoid).translate(str.maketrans(",;{}", "    ")).split()
        return as_source(avoiding(*patterns), offset)
    if source is None:
        raise InputError("no SOURCE was given", "Name a file, or - for standard input, or use --avoid 102,201.")
    if source == "-":
        from gf.readers.files import read_bytes

        return as_source(read_bytes(standard_input(), "standard input"), offset)
    return as_source(source, offset)


def answer(compute: Callable[[], Result], *, json: bool = False, latex: bool = False) -> NoReturn:
    """Compute a result while showing progress, print it, and exit. `OutOfReach` is printed as `unknown`."""
    if json and latex:
        raise InputError("both --json and --latex were given", "Give one of them.")
    try:
        with showing_progress():
            result = compute()
    except OutOfReach as reason:
        result = NoAnswer(str(reason))
    if json:
        emit(json_format.dumps({"status": result.status, **result.as_json()}, indent=2))
    else:
        emit(result.as_latex() if latex else result.as_text(brief=sys.stdout.isatty()))
    raise typer.Exit(1 if result.status in ("refuted", "unknown") else 0)


def emit(text: str) -> None:
    """Print lines on standard output. If nobody reads it any more, end quietly."""
    try:
        print(text.removesuffix("\n"), flush=True)
    except OSError as error:
        # Python flushes once more as it exits, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise typer.Exit(CLOSED_PIPE) from None
        raise InputError(f"cannot write the output: {error.strerror}", "Send it somewhere else.") from None


def tell(message: str) -> None:
    """Print a warning or an error on standard error. Control characters from users' text are shown, not obeyed."""
    visible = "".join(c if c.isprintable() or c in "\n\t" else ascii(c)[1:-1] for c in message)
    with suppress(OSError):
        print(visible, file=sys.stderr, flush=True)


def standard_input() -> bytes:
    if sys.stdin is None:
        raise InputError("standard input is closed", "Name a file instead of -.")
    if sys.stdin.isatty():
        tell(f"Type or paste the input, then press {'Ctrl-Z and Enter' if os.name == 'nt' else 'Ctrl-D'}.")
    return sys.stdin.buffer.read(limits.FILE_BYTES + 1)
