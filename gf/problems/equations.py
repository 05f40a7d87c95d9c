"""Systems of functional equations, each of the form unknown = expression."""

from __future__ import annotations

from dataclasses import field

from gf.errors import Location
from gf.problems.expression import Expression
from gf.record import record


@record
class Equation:
    """`name(variables) = right`. The first variable marks size, and the others are catalytic.

    The variables belong to this equation alone: they are the only `Name`s in `right`.
    """

    name: str
    variables: tuple[str, ...]
    right: Expression
    location: Location | None = field(default=None, compare=False)


@record
class Equations:
    """One equation for each unknown. The last defines the series that is wanted. `notes` print as comments."""

    equations: tuple[Equation, ...]
    notes: tuple[str, ...] = field(default=(), compare=False)
    typed: str | None = field(default=None, compare=False)  # The text that it was read from.
