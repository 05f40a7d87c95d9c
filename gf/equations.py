"""Systems of functional equations, each of the form unknown = expression."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from gf.errors import Location
from gf.expression import Expression


@dataclass(frozen=True)
class Equation:
    """`name(variables) = right`. The first variable marks size, and the others are catalytic.

    The variables belong to this equation alone: they are the only `Name`s in `right`.
    """

    name: str
    variables: tuple[str, ...]
    right: Expression
    location: Location | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Equations:
    """One equation for each unknown. The last defines the series that is wanted. `notes` print as comments."""

    equations: tuple[Equation, ...]
    notes: tuple[str, ...] = field(default=(), compare=False)

    # The syntax modules build on these types, so they are imported on use.

    @staticmethod
    def parse(text: str) -> Equations:
        """The system that a text in the language of .eq files describes.

        >>> print(Equations.parse("C(x) = 1 + xC(x)²"))
        C(x) = 1 + x*C(x)^2
        """
        from gf.syntax.equation_parser import parse_equations

        return parse_equations(text)

    def __str__(self) -> str:
        from gf.syntax.printer import equations_text

        return equations_text(self)

    def _repr_latex_(self) -> str:
        from gf.syntax.latex import equations_latex

        return equations_latex(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))
