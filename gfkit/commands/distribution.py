"""`gfkit distribution`."""

from __future__ import annotations

from typing import Any

import click

import gfkit
from gfkit.commands.common import Given, answer, command, with_forms, with_source, with_statistic, with_timeout
from gfkit.render.output import check_writable
from gfkit.render.results import Result


@command()
@with_source
@click.option("-n", default=10, show_default=True, metavar="N", help="The last size in the table.")
@with_statistic
@click.option("--plot", metavar="FILE", help="Draw the histogram at a large size against the law: .png, .svg or .pdf.")
@with_forms
@with_timeout
def distribution(source: Given, plot: str | None, json: bool, latex: bool, **options: Any) -> None:
    """Counts by size and marks, with means, variances and the limit law."""

    def compute() -> Result:
        if plot is not None:
            check_writable(plot, source.name)
        return gfkit.distribution(**source.arguments(), plot=plot, **options)

    answer(compute, json=json, latex=latex)
