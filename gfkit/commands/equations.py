"""`gfkit equations`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gf.lazy import lazy
from gfkit.commands.common import (
    Given,
    answer,
    command,
    with_forms,
    with_source,
    with_statistic,
    with_timeout,
)
from gfkit.render.results import Result

if TYPE_CHECKING:
    from gfkit.api import equations as api
else:
    api = lazy("gfkit.api.equations")


@command()
@with_source
@with_statistic
@with_timeout
@with_forms
def equations(source: Given, statistic: str | None, json: bool, latex: bool) -> None:
    """Derive the functional equations of a rule or a description, as an .eq file."""

    def compute() -> Result:
        read = source.read(statistic)
        return api.EquationsReport(api.equations(read)).about(read.subject)

    answer(compute, json=json, latex=latex)
