"""`gfkit asymptotics`."""

from __future__ import annotations

from typing import Any

import click

import gfkit
from gfkit.commands.common import (
    Given,
    answer,
    command,
    flag,
    with_forms,
    with_source,
    with_timeout,
)
from gfkit.render.output import check_writable
from gfkit.render.results import Result


@command()
@with_source
@click.option("--poly", metavar="TEXT", help="A polynomial in x and F, whose root the first terms single out.")
@click.option(
    "--method",
    default="auto",
    show_default=True,
    metavar="METHOD",
    help="auto; singularities, which guesses a polynomial or a recurrence if it must; or terms, which only estimates.",
)
@click.option("--order", default=1, show_default=True, metavar="K", help="Give K terms of a proved expansion.")
@click.option("--digits", type=int, metavar="D", help="Significant digits: by default 20, or up to 40 of an estimate.")
@click.option("-n", type=int, metavar="N", help="Estimate from the terms up to a(N), counting that far if need be.")
@click.option(
    "--at", type=int, metavar="N", help="Give the approximation's value at n = N, and its error if that is cheap."
)
@flag("--identify", "Look for the minimal polynomial of an estimated growth rate.")
@click.option("--plot", metavar="FILE", help="Draw ratios, convergence and singularities: .png, .svg or .pdf.")
@with_forms
@with_timeout
def asymptotics(source: Given, poly: str | None, plot: str | None, json: bool, latex: bool, **options: Any) -> None:
    """Find C, mu and alpha with a(n) ~ C mu^n n^alpha.

    They are proved from a polynomial, a linear recurrence or a formula, and estimated from terms otherwise.
    """

    def compute() -> Result:
        given = {} if poly is not None and source.is_empty() else source.arguments()
        if plot is not None:
            check_writable(plot, source.name)
        return gfkit.asymptotics(**given, poly=poly, plot=plot, **options)

    answer(compute, json=json, latex=latex)
