"""What every result can do: say how far it can be trusted, and show itself as text, LaTeX or JSON."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

from gf.errors import Status
from gf.record import record
from gfkit.render.typesetting import display, prose


@record
class Subject:
    """What a result is about, where the input alone does not show it: a line of text, and fields for JSON."""

    line: str
    fields: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class _WithSubject:
    _subject: Subject | None = field(default=None, kw_only=True, compare=False)


class Result(_WithSubject, ABC):
    """The base of the frozen dataclasses that the public functions return.

    `brief` asks for a form that fits a screen, with large polynomials summarised. Terminals, the Python prompt and
    Jupyter get that form; `str`, files, pipes and JSON get everything.
    """

    status: Status
    _COMMENT: ClassVar[str] = ""  # What opens the line on the subject, where the text is a file to be read back.

    def __init_subclass__(cls) -> None:
        # A dataclass writes its own `__repr__` unless the class itself has one.
        if "__repr__" not in vars(cls):
            cls.__repr__ = Result.__repr__  # type: ignore[method-assign]

    @abstractmethod
    def _plain(self, brief: bool) -> str:
        """Plain lines, without a final line end."""

    @abstractmethod
    def _typeset(self, brief: bool) -> str:
        """Displayed mathematics that both amsmath and MathJax accept: see `gfkit.render.typesetting`."""

    @abstractmethod
    def _fields(self) -> dict[str, Any]:
        """The object that `--json` prints, `status` included. Big integers, decimals and formulas are strings."""

    def about(self, subject: Subject | None) -> Self:
        return self if subject is None else replace(self, _subject=subject)

    def as_text(self, brief: bool = False) -> str:
        """What the command prints. With `brief`, a polynomial that would fill a screen is summarised."""
        text = self._plain(brief)
        return f"{text}\n{self._COMMENT}{self._subject.line}" if self._subject else text

    def as_latex(self, brief: bool = False) -> str:
        """What `--latex` prints, for a document that loads amsmath."""
        latex = self._typeset(brief)
        return f"{latex}\n{display(prose(self._subject.line))}" if self._subject else latex

    def as_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return self._fields() | dict(self._subject.fields if self._subject else ())

    def __str__(self) -> str:
        return self.as_text()

    def __repr__(self) -> str:
        return self.as_text(brief=True)

    def _repr_latex_(self) -> str | None:
        return self.as_latex(brief=True)


@dataclass(frozen=True)
class NoAnswer(Result):
    """Nothing was found, for this reason."""

    reason: str
    status: Status = "unknown"

    def _plain(self, brief: bool) -> str:
        return f"unknown: {self.reason}"

    def _typeset(self, brief: bool) -> str:
        return display(prose(self._plain(brief)))

    def _fields(self) -> dict[str, Any]:
        return {"status": self.status, "reason": self.reason}
