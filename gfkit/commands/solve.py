"""`gfkit solve`."""

from __future__ import annotations

from typing import Any

import click

import gfkit
from gfkit.commands.common import (
    Given,
    answer,
    certifying,
    command,
    flag,
    with_certificate,
    with_forms,
    with_series,
    with_source,
    with_statistic,
    with_timeout,
)
from gfkit.render.results import Result


@command()
@with_source
@click.option(
    "--method", default="auto", show_default=True, metavar="auto|kernel|groebner", help="How to find the answer."
)
@with_series
@with_statistic
@flag("--steps", "Show the derivation.")
@with_certificate
@with_timeout
@with_forms
def solve(source: Given, steps: bool, certificate: str | None, json: bool, latex: bool, **options: Any) -> None:
    """The generating function: minimal polynomial, closed form and proof."""

    def compute() -> Result:
        return certifying(certificate, source, lambda: gfkit.solve(**source.arguments(), **options))

    answer(compute, json=json, latex=latex, steps=steps)
