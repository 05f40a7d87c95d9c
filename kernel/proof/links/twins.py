"""Two unknowns with the same equation are equal, if it has only one solution. A symmetric problem has such twins."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gf.expansion.solution import Expansion
from gf.expansion.system import Atom, System, needed_for_last, unknowns_in
from gf.problems.equations import Equations
from gf.problems.expression import Name, Unknown
from gf.record import record
from kernel.proof.chain import expect, require
from kernel.proof.fields import field
from kernel.proof.several.forms import Form
from kernel.proof.several.satisfied import Satisfied


@record
class Twins:
    """The equation of `copy` is replaced by copy = original."""

    copy: str
    original: str

    def follow(self, subject: object) -> Satisfied:
        system = expect(subject, Satisfied)
        require({self.copy, self.original} <= set(system.by_name), "a twin is not among the unknowns")
        equation, original = system.by_name[self.copy], system.plain(self.original)
        others = [other for other in system.by_name.values() if other.name != self.copy]
        needed = needed_for_last(Equations((*others, equation)))
        alone = all(
            unknown.name != self.copy for other in needed.equations[:-1] for unknown in unknowns_in(other.right)
        )
        require(alone, f"{self.copy} is needed by an unknown that it needs")
        Expansion(System(needed))  # It exists only if these equations have at most one solution.

        def swapped(atom: Atom) -> Form:
            return Form.of(replace(atom, name=self.original) if atom.name == self.copy else atom)

        same = len(equation.variables) == len(original.arguments)
        same = same and not system.residual(system.plain(self.copy)).replaced(swapped) - system.residual(original)
        require(same, f"{self.copy} and {self.original} have different equations")
        right = Unknown(self.original, original.derivatives, tuple(map(Name, equation.variables)))
        equations = (replace(e, right=right) if e.name == self.copy else e for e in system.by_name.values())
        return Satisfied(Equations(tuple(equations)))

    def as_json(self) -> dict[str, Any]:
        return {"kind": "twins", "copy": self.copy, "original": self.original}


def read(data: Mapping[str, Any]) -> Twins:
    return Twins(field(data, "copy", str), field(data, "original", str))
