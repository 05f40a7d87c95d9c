"""What every result can do: say how far it can be trusted, and show itself as text, LaTeX or JSON."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from gf.errors import Status
from gfkit.typesetting import display, prose


class Result(ABC):
    """The base of the frozen dataclasses that the public functions return.

    `brief` asks for a form that fits a screen, with large polynomials summarised. Terminals, the Python prompt and
    Jupyter get that form; `str`, files, pipes and JSON get everything.
    """

    status: Status

    def __init_subclass__(cls) -> None:
        # A dataclass writes its own `__repr__` unless the class itself has one.
        if "__repr__" not in vars(cls):
            cls.__repr__ = Result.__repr__  # type: ignore[method-assign]

    @abstractmethod
    def as_text(self, brief: bool = False) -> str:
        """Plain lines, without a final line end."""

    @abstractmethod
    def as_latex(self, brief: bool = False) -> str:
        """Displayed mathematics that both amsmath and MathJax accept: see `gfkit.typesetting`."""

    @abstractmethod
    def as_json(self) -> dict[str, Any]:
        """The object that `--json` prints, `status` included. Big integers, decimals and formulas are strings."""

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

    def as_text(self, brief: bool = False) -> str:
        return f"unknown: {self.reason}"

    def as_latex(self, brief: bool = False) -> str:
        return display(prose(self.as_text()))

    def as_json(self) -> dict[str, Any]:
        return {"status": self.status, "reason": self.reason}
