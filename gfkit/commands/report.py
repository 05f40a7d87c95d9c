"""`gfkit report`."""

from __future__ import annotations

import json as json_format
import sys
from typing import TYPE_CHECKING

import click

from gf.errors import InputError
from gf.lazy import lazy
from gfkit.commands.common import Given, command, emit, with_forms, with_source, with_timeout
from gfkit.commands.progress import showing_progress

if TYPE_CHECKING:
    from gfkit.api import report as api
else:
    api = lazy("gfkit.api.report")


@command()
@with_source
@click.option("--statistic", metavar="S", help="For a class: also count by this, such as descents or [132].")
@click.option("--output", "-o", metavar="FILE", help="Also write it as one .html, .tex or .ipynb file.")
@with_timeout
@with_forms
def report(source: Given, statistic: str | None, output: str | None, json: bool, latex: bool) -> None:
    """All that gfkit can say of a source. "gfkit SOURCE" is short for this."""
    if json and latex:
        raise InputError("both --json and --latex were given", "Give one of them.")
    if output is not None:
        api.check_output(output, source.name)
    with showing_progress():
        reports = api.growing_reports(**source.arguments(), statistic=statistic)
        longer: api.Report | None = next(reports)
    while longer is not None:
        found = longer
        if not json and not latex:
            emit("\n" * (len(found._sections) > 1) + found._sections[-1].as_text(sys.stdout.isatty()))
        with showing_progress():
            longer = next(reports, None)
    if output is not None:
        found.save(output)
    if json or latex:
        emit(json_format.dumps(found.as_json(), indent=2) if json else found.as_latex())
    sys.exit(int(found.status == "unknown"))
