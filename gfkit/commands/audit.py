"""`gfkit audit`."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

import click

from gf.lazy import lazy
from gfkit.commands.common import answer, command, emit, standard_input, with_forms, with_library
from gfkit.commands.progress import ERASE
from gfkit.deadline import time_limit
from gfkit.render.results import Result

if TYPE_CHECKING:
    from gfkit.api.audits import audit as api
else:
    api = lazy("gfkit.api.audits.audit")


@command(("ENTRY", "An entry's file, its A-number, or - for standard input. Several, or a folder, give a summary too."))
@click.argument("entries", metavar="ENTRY...", nargs=-1, required=True)
@with_library
@click.option("--output", "-o", metavar="FILE", help="Also write it as one .html or .tex file.")
@click.option(
    "--jobs", type=int, metavar="N", help="Audit this many entries at once. The default is one for each core."
)
@click.option("--checkpoint", metavar="FOLDER", help="Keep each finished audit there, and skip it in a later run.")
@click.option("--scheduler", metavar="ADDRESS", help="Spread the entries over this Dask cluster.")
@click.option("--timeout", type=float, metavar="SECONDS", help="The time limit for each line. The default is 20.")
@with_forms
def audit(
    entries: tuple[str, ...],
    oeis: str | None,
    online: bool,
    output: str | None,
    jobs: int | None,
    checkpoint: str | None,
    scheduler: str | None,
    timeout: float | None,
    json: bool,
    latex: bool,
) -> None:
    """Give each line of an OEIS entry its verdict: proved, refuted, or neither."""
    library, seconds = api.Library.of(oeis, online), api.LINE_SECONDS if timeout is None else timeout

    def audited() -> Result:
        if output is not None:
            api.check_output(output, entries)
        with time_limit(timeout):
            given = [standard_input() if entry == "-" else entry for entry in entries]
        is_single, audits = api.audits_of(
            given if given[1:] else given[0], library, jobs, checkpoint, scheduler, seconds
        )
        is_streamed, done = not (is_single or json or latex), []
        for pair in audits:
            done.append(pair)
            if is_streamed:
                emit(ERASE * sys.stdout.isatty() + pair[1].as_text() + "\n\n")
        found = api.gathered(is_single, done)
        if output is not None:
            found.save(output)
        return found.summary if is_streamed and isinstance(found, api.Audits) else found

    answer(audited, json=json, latex=latex)
