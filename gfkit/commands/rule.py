"""`gfkit rule`."""

from __future__ import annotations

import gfkit
from gf.errors import OutOfReach
from gfkit.commands.common import Given, answer, command, with_forms, with_source, with_statistic, with_timeout
from gfkit.render.results import NoAnswer, Result


@command()
@with_source
@with_statistic
@with_timeout
@with_forms
def rule(source: Given, statistic: str | None, json: bool, latex: bool) -> None:
    """Find the succession rule of a class, as a .rule file; or show how a rule is read."""

    def compute() -> Result:
        read = source.read(statistic)
        try:
            return gfkit.rule(read)
        except OutOfReach as reason:
            return NoAnswer(str(reason)).about(read.subject)

    answer(compute, json=json, latex=latex)
