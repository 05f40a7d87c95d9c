"""The functional equations of a source."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from gf.errors import Status
from gfkit.deadline import in_time, time_limit
from gfkit.render.results import Result
from gfkit.sources.dispatch import Folder, SourceLike, as_source, looked_up, varied
from gfkit.sources.public import Equations, Formula, shown


def equations(
    source: SourceLike,
    *,
    words: int | None = None,
    statistic: str | None = None,
    terms: SourceLike = None,
    offset: int | None = None,
    timeout: float | None = None,
    oeis: Folder = None,
    online: bool = False,
) -> Equations | Formula:
    """The equations of a rule, a class, a grammar or an algebraic formula, as a source whose `str` is an .eq file.

    Raises `OutOfReach`, with the reason, where there are none, as when the sums of a rule have no closed form.

    >>> print(equations("axiom (0) \\n (k) -> (k+1) \\n (k) -> (k-1) if k > 0 \\n count (0)"))
    # A(x,y) is the sum of x^level * y^k over the nodes (k).
    # F(x) is the sum of x^level over the nodes that count.
    A(x,y) = 1 + x/y*((1 + y^2)*A(x,y) - A(x,0))
    F(x) = A(x,0)
    """
    with time_limit(timeout):
        return shown(
            in_time(as_source(varied(looked_up(source, oeis, online), words, statistic), offset, terms).shown_equations)
        )


@dataclass(frozen=True)
class EquationsReport(Result):
    """Equations as the command prints them. They are never abridged, since the output is a file to be read back."""

    system: Equations | Formula
    status: Status = "proved"
    _COMMENT = "# "

    def _plain(self, brief: bool) -> str:
        return str(self.system)

    def _typeset(self, brief: bool) -> str:
        return self.system._repr_latex_()

    def _fields(self) -> dict[str, Any]:
        system = self.system
        text = str(replace(system, notes=())).replace("\n    ", " ").replace(",\n", "\n").replace("^", "**")
        if isinstance(system, Formula):
            catalytic = len(system.catalytic)
        else:
            catalytic = max(len(equation.variables) for equation in system.equations) - 1
        return {
            "status": self.status,
            "equations": text.splitlines(),
            "notes": list(system.notes),
            "catalytic_variables": catalytic,
        }
