"""`gfkit classes`, and the options of `gfkit count` for surjective words and shifted inversion sequences."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import gfkit
from gf.errors import InputError
from gf.lazy import lazy
from gfkit.commands.common import answer, command, with_forms
from gfkit.deadline import in_time

if TYPE_CHECKING:
    from gfkit.sources.kinds import classes as class_sources
else:
    class_sources = lazy("gfkit.sources.kinds.classes")


@command(None)
@with_forms
def classes(json: bool, latex: bool) -> None:
    """List the built-in classes of inversion sequences, which --avoid names."""
    answer(gfkit.classes, json=json, latex=latex)


def count_relatives(
    source: object,
    n: int,
    shift: int | None,
    surjective: bool,
    others: dict[str, object],
) -> list[int]:
    """The terms for --shift or --surjective. `others` holds the options that do not go with them, None where absent."""
    if not isinstance(source, class_sources.ClassSource):
        raise InputError("--shift and --surjective need patterns", "Use --avoid 120 in place of SOURCE.")
    letters = source.avoiders.letters
    if surjective and letters is None:
        raise InputError("--surjective applies to words only", "Give the number of letters, as in --words 3.")
    if shift is not None and letters is not None:
        raise InputError("both --shift and --words were given", "Give one of them.")
    for name in (name for name, value in others.items() if value is not None):
        raise InputError(f"--{name} does not go with --shift or --surjective", "Leave it out.")
    if letters is not None:
        work = partial(gfkit.count_words, source.avoiders.patterns, n, letters=letters, surjective=surjective)
    else:
        work = partial(gfkit.count_shifted, source.avoiders, n, shift=shift or 0)
    return in_time(work)
