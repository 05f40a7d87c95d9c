"""From equations with several catalytic variables to equations with fewer.

Each new unknown has a meaning: an old one, differentiated and evaluated, such as S(x,y,y). With the meanings put in,
each new equation must be an identity that is known already, from the old equations or from a step on a kernel,
and its denominator must not be 0.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gf import progress
from gf.algebra.ratio import variables_of
from gf.expansion.system import Atom
from gf.problems.equations import Equations
from gf.record import record
from gf.syntax.equations.parser import parse_equations
from gf.syntax.printing.text import equations_text
from kernel.proof.chain import expect, require
from kernel.proof.fields import damaged, field, polynomial_json, read_object, strings
from kernel.proof.several.fields import (
    atom_json,
    form_json,
    read_atom,
    read_form,
    read_numbers,
    read_polynomial,
)
from kernel.proof.several.forms import WIDTH, Form
from kernel.proof.several.invariants import InvariantStep, Side
from kernel.proof.several.roots import Condition, Kernel, RootStep, solution
from kernel.proof.several.satisfied import Satisfied, right_side


@record
class Specialisation:
    """`meanings` has an atom for each unknown of `equations`, in the variables of that unknown."""

    equations: Equations
    meanings: Mapping[str, Atom]
    kernels: tuple[Kernel, ...] = ()
    steps: tuple[RootStep | InvariantStep, ...] = ()

    def follow(self, subject: object) -> Satisfied:
        old, equations = expect(subject, Satisfied), self.equations.equations
        require(set(self.meanings) == {equation.name for equation in equations}, "an unknown has no meaning")
        wanted = old.plain(old.equations().equations[-1].name)
        same = self.meanings[equations[-1].name] == wanted and len(equations[-1].variables) == len(wanted.arguments)
        require(same, "the last equation is about another series than the one that is wanted")
        for kernel in self.kernels:
            old = old.extended(kernel.definitions())
        solved = {members: solution(old, members) for members in {step.members for step in self.steps}}
        found = {step.section: step.equation(old, self.kernels, solved[step.members]) for step in self.steps}
        for done, equation in enumerate(equations):
            progress.report("checking the specialised equations", done, len(equations))
            meaning, right = self.meanings[equation.name], right_side(equation)
            inside = max(variables_of(*meaning.arguments), default=0) < len(equation.variables)
            require(inside, f"the meaning of {equation.name} has a variable that {equation.name} lacks")
            top, bottom = right.top.replaced(self._meant), right.bottom.replaced(self._meant)
            old.require_series(Form.of(meaning))
            known = found.get(meaning) or old.equation_of(meaning)
            holds = not (known.top * bottom - top * known.bottom) and old.is_nonzero(known.bottom)
            require(holds, f"the equation for {equation.name} does not follow from those before it")
            require(old.is_nonzero(bottom), f"the denominator in the equation for {equation.name} may be 0")
        return Satisfied(self.equations)

    def _meant(self, atom: Atom) -> Form:
        return Form.of(self.meanings[atom.name]).evaluated(atom.derivatives, atom.arguments)

    def as_json(self) -> dict[str, Any]:
        return {
            "kind": "specialisation",
            "equations": equations_text(self.equations),
            "meanings": {name: atom_json(atom) for name, atom in self.meanings.items()},
            "kernels": [
                {"polynomial": polynomial_json(k.polynomial), "variable": k.variable, "roots": list(k.roots)}
                for k in self.kernels
            ],
            "steps": list(map(_step_json, self.steps)),
        }


def _step_json(step: RootStep | InvariantStep) -> dict[str, Any]:
    common = {"members": list(map(atom_json, step.members)), "section": atom_json(step.section)}
    if isinstance(step, RootStep):
        return common | {
            "multiples": [
                {"of": atom_json(of) if isinstance(of, Atom) else list(of), "times": form_json(times)}
                for of, times in step.multiples
            ]
        }
    return common | {
        "kernel": polynomial_json(step.kernel),
        "sides": [
            {"top": form_json(side.top), "bottom": polynomial_json(side.bottom), "point": polynomial_json(side.point)}
            for side in step.sides
        ],
        "scale": polynomial_json(step.scale),
        "multiplier": form_json(step.multiplier),
    }


def read(data: Mapping[str, Any]) -> Specialisation:
    return Specialisation(
        parse_equations(field(data, "equations", str), "the certificate's equations"),
        {name: read_atom(atom) for name, atom in field(data, "meanings", Mapping).items()},
        tuple(_read_kernel(read_object(kernel)) for kernel in field(data, "kernels", list)),
        tuple(_read_step(read_object(step)) for step in field(data, "steps", list)),
    )


def _read_kernel(data: Mapping[str, Any]) -> Kernel:
    if not 0 < (variable := field(data, "variable", int)) < WIDTH:
        raise damaged("the variable of a kernel is not a catalytic one")
    return Kernel(read_polynomial(data.get("polynomial")), variable, tuple(strings(data.get("roots"))))


def _read_step(data: Mapping[str, Any]) -> RootStep | InvariantStep:
    def objects(key: str) -> list[Mapping[str, Any]]:
        return list(map(read_object, field(data, key, list)))

    members, section = tuple(map(read_atom, field(data, "members", list))), read_atom(data.get("section"))
    if "multiples" in data:
        multiples = [(_read_origin(m.get("of")), read_form(field(m, "times", list))) for m in objects("multiples")]
        return RootStep(members, tuple(multiples), section)
    sides = [
        Side(
            read_form(field(side, "top", list)), read_polynomial(side.get("bottom")), read_polynomial(side.get("point"))
        )
        for side in objects("sides")
    ]
    if len(sides) != 2:
        raise damaged("an invariant does not have two sides")
    return InvariantStep(
        members,
        read_polynomial(data.get("kernel")),
        (sides[0], sides[1]),
        read_polynomial(data.get("scale")),
        read_form(field(data, "multiplier", list)),
        section,
    )


def _read_origin(data: object) -> Condition | Atom:
    if not isinstance(data, list):
        return read_atom(data)
    kernel, member, place = read_numbers(data, 3)
    return kernel, member, place
