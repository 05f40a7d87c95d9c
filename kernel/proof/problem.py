"""What is to be proved: the series of a rule or of equations, or another series of the same system."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

from gf.expansion.explicit import simplified
from gf.expansion.solution import Expansion
from gf.expansion.system import System, needed_for_last
from gf.lazy import lazy
from gf.plain import rules as plain_rules
from gf.plain.budget import Budget
from gf.problems.equations import Equations
from gf.problems.rule import Rule
from gf.record import record
from gf.syntax.equations.parser import parse_equations, parse_series
from gf.syntax.printing.text import equations_text, rule_text
from gf.syntax.rules.parser import parse_rule
from kernel.proof.fields import as_typed

if TYPE_CHECKING:
    from gf.plain import equations as plain
    from kernel import derivation
else:
    plain = lazy("gf.plain.equations")
    derivation = lazy("kernel.derivation")


@record
class Problem:
    """`series` is an expression in the unknowns, such as 'A(x,y)'. Without it, the last equation names the series."""

    source: Rule | Equations
    series: str | None = None

    @cached_property
    def source_equations(self) -> Equations:
        if not isinstance(self.source, Rule):
            return self.source
        return derivation.derive(self.source)

    def equations(self) -> Equations:
        """The whole system, with the wanted series last."""
        equations = self.source_equations
        if self.series is None:
            return equations
        return Equations((*equations.equations, parse_series(self.series, equations)), equations.notes)

    def expansion(self, explicit: bool = True) -> Expansion:
        """The one solution of the equations on which the wanted series depends. `explicit` is as in a witness."""
        system = System(needed_for_last(self.equations()))
        return Expansion(simplified(system) if explicit else system)

    @property
    def letters(self) -> tuple[str, ...]:
        return self.equations().equations[-1].variables

    def subject(self) -> Problem:
        return self

    def text(self) -> str:
        return rule_text(self.source) if isinstance(self.source, Rule) else equations_text(self.source)

    def plain_terms(self, budget: Budget) -> Iterator[Any]:
        if isinstance(self.source, Rule) and self.series is None:
            return plain_rules.terms(self.source, budget)
        return plain.terms_of_equations(self.equations(), budget)

    def as_json(self) -> dict[str, Any]:
        kind, parse = ("rule", parse_rule) if isinstance(self.source, Rule) else ("equations", parse_equations)
        return {
            "kind": kind,
            "text": as_typed(self.source.typed, self.source, parse, self._named),
            "series": self.series,
        }

    def _named(self) -> str:
        """The checker takes the last equation for the series. Where the reader took F_0, a last line says so."""
        if isinstance(source := self.source, Rule) or source.typed is None:
            return self.text()
        last = source.equations[-1]
        text = f"{source.typed.rstrip()}\n{last.name}({','.join(last.variables)})"
        return as_typed(text, source, parse_equations, self.text)
