"""`gfkit verify`."""

from __future__ import annotations

from typing import Any

import click

import gfkit
from gfkit.commands.common import (
    Given,
    answer,
    certifying,
    command,
    with_certificate,
    with_forms,
    with_series,
    with_source,
    with_timeout,
)


@command()
@with_source
@click.option("--poly", metavar="TEXT", help="The conjectured polynomial in x and F.")
@click.option("--recurrence", metavar="TEXT", help="Or a conjectured recurrence, as the OEIS has it.")
@click.option("--equals", metavar="OTHER", help="Or another source, conjectured to be the same sequence.")
@with_series
@with_certificate
@with_timeout
@with_forms
def verify(source: Given, certificate: str | None, json: bool, latex: bool, **options: Any) -> None:
    """Prove or refute a conjectured polynomial, recurrence or identity."""
    options |= {"oeis": source.oeis, "online": source.online}  # For --equals.
    answer(
        lambda: certifying(certificate, source, lambda: gfkit.verify(**source.arguments(), **options)),
        json=json,
        latex=latex,
    )
