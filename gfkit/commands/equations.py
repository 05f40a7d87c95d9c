"""gfkit equations."""

from gfkit.commands.common import Avoid, Json, Latex, SourceArgument, Timeout, answer, read_source


def equations(
    source: SourceArgument = None,
    avoid: Avoid = None,
    timeout: Timeout = None,
    json: Json = False,
    latex: Latex = False,
) -> None:
    """Derive the functional equations of a rule, as an .eq file."""
    from gfkit.api import equations as api

    answer(
        lambda: api.EquationsReport(api.equations(read_source(source, avoid), timeout=timeout)), json=json, latex=latex
    )
