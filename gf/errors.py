"""The errors of gfkit, and the words for how far a result can be trusted."""

from __future__ import annotations

from typing import Literal

from gf.record import record

Status = Literal["proved", "conjectured", "estimated", "refuted", "unknown", "given"]


@record
class Location:
    """A place in the user's text. Lines and columns count from 1."""

    line: int
    column: int = 1
    file: str | None = None

    def __str__(self) -> str:
        place = f"line {self.line}, column {self.column}"
        return f"{self.file}, {place}" if self.file else place


class Error(Exception):
    """The root of every error that gfkit raises."""


class InputError(Error):
    """Bad input: what is wrong, how to mend it, and where it stands."""

    def __init__(self, cause: str, remedy: str | None = None, location: Location | None = None) -> None:
        super().__init__(cause, remedy, location)
        self.cause = cause
        self.remedy = remedy
        self.location = location

    def __str__(self) -> str:
        text = f"{self.location}: {self.cause}" if self.location else self.cause
        return f"{text}\n  {self.remedy}" if self.remedy else text


class LimitError(InputError):
    """A request beyond a stated limit on size, time or memory. The message names the limit."""


class OutOfReach(Error):
    """Good input that a method cannot handle. The message is the reason given with the status `unknown`."""


class OnlyDFinite(OutOfReach):
    """No polynomial was proved for a series whose recurrence is, so another description of it would add nothing."""


class NotAlgebraic(OutOfReach):
    """The series is proved to be the root of no polynomial, so none is to be sought or guessed."""


class Fault(RuntimeError):
    """Two ways to one result disagree, so gfkit is wrong somewhere. It is no `Error`, so that no fallback hides it."""
