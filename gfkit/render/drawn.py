"""A listed object that can be drawn."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

Point = tuple[int, int]


class Drawn(str):
    """The text of a path, with its first point and its steps. With `is_walk`, they may go in any direction."""

    start: Point
    is_walk: bool
    _across: tuple[int, ...]
    _up: tuple[int, ...]

    def __new__(cls, text: str, start: Point = (0, 0), steps: Sequence[Point] = (), is_walk: bool = False) -> Drawn:
        made = super().__new__(cls, text)
        made.start, made.is_walk = start, is_walk
        made._across, made._up = tuple(step[0] for step in steps), tuple(step[1] for step in steps)
        return made

    def points(self) -> list[Point]:
        return list(zip(accumulate(self._across, initial=self.start[0]), accumulate(self._up, initial=self.start[1])))
