"""Lattice paths, words over letters, and walks in the quadrant, as they are described.

A path is a word of steps. It has a height at each of its places: before, between and after its steps. A word over
letters is a path whose steps all keep the height. Factors are regular expressions that may also ask about the place.
"""

from __future__ import annotations

from dataclasses import field
from typing import Literal

from gf.errors import Location
from gf.record import record


@record
class Heights:
    """Those from `low` to `high`, where None is no bound, that have this parity if there is one."""

    low: int | None = None
    high: int | None = None
    parity: int | None = None

    def __contains__(self, height: int) -> bool:
        is_between = (self.low is None or self.low <= height) and (self.high is None or height <= self.high)
        return is_between and self.parity in (None, height % 2)


@record
class Letters:
    """One step that has any of these names."""

    names: tuple[str, ...]


@record
class Anchor:
    """No step, at the first place of the word or at its last."""

    sign: Literal["^", "$"]


@record
class At:
    """No step, at a place that has one of these heights."""

    heights: Heights


@record
class Chain:
    parts: tuple[Pattern, ...]


@record
class Choice:
    parts: tuple[Pattern, ...]


@record
class Repeat:
    part: Pattern
    least: int
    most: int | None


Pattern = Letters | Anchor | At | Chain | Choice | Repeat


@record
class Step:
    """One letter. It changes the height by any of `changes`. With a `stride`, the one change may grow by it at will.

    `size` is what it adds to the size, and `width` how far it goes to the right in a picture.
    """

    name: str
    changes: tuple[int, ...] = (0,)
    stride: int = 0
    size: int = 1
    width: int = 1
    location: Location | None = field(default=None, compare=False)


@record
class Mark:
    """It counts the places where at least one of the factors starts."""

    name: str
    factors: tuple[Pattern, ...]


@record
class Paths:
    """The paths from the height `start` to `end`, or to any if that is None, whose places all lie in `strip`.

    They have no factor in `avoided` and every factor in `required`, and each of `matched` fits them as a whole.
    """

    steps: tuple[Step, ...]
    strip: Heights = Heights()
    start: int = 0
    end: int | None = None
    avoided: tuple[Pattern, ...] = ()
    required: tuple[Pattern, ...] = ()
    matched: tuple[Pattern, ...] = ()
    marks: tuple[Mark, ...] = ()
    are_words: bool = False
    typed: str = field(default="", compare=False)  # The text that it was read from.
    location: Location | None = field(default=None, compare=False)  # Of its largest factor, or else of its steps.

    def __str__(self) -> str:
        return self.typed

    @property
    def mark_names(self) -> tuple[str, ...]:
        return tuple(mark.name for mark in self.marks)


@record
class Quadrant:
    """The walks with these named steps that keep both coordinates at 0 or more. None in `end` is any coordinate."""

    steps: tuple[tuple[str, int, int], ...]
    start: tuple[int, int] = (0, 0)
    end: tuple[int | None, int | None] = (None, None)
    typed: str = field(default="", compare=False)
    mark_names = ()

    def __str__(self) -> str:
        return self.typed
