"""The series of a system with one catalytic variable that the algebra treats as symbols."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction

from flint import fmpq_mpoly

from gf.algebra.numbers import from_fmpq, term_text, to_fmpq
from gf.algebra.ratio import variables_of
from gf.errors import OutOfReach
from gf.expansion.system import MARK, Atom, System

MOST_X_DERIVATIVES = 8


@dataclass(frozen=True, order=True)
class Section:
    """(x d/dx)^euler (d/dy)^order of an unknown, at y = point. An unknown of x alone is its own section at 0.

    Where the point is a polynomial in the marks, `shift` has its other terms than the constant one.
    """

    name: str
    point: Fraction = Fraction(0)
    order: int = 0
    euler: int = 0
    shift: tuple[tuple[tuple[int, ...], Fraction], ...] = ()

    @classmethod
    def of(cls, atom: Atom) -> Section | None:
        """The section that an atom evaluates, or None where y stays free."""
        if len(atom.arguments) == 1:
            return cls(atom.name, euler=atom.derivatives[0])
        point = atom.arguments[1]
        if not point.is_constant() and any(point.context().names()[i][0] != MARK for i in variables_of(point)):
            return None
        terms = {tuple(map(int, powers)): Fraction(from_fmpq(c)) for powers, c in point.terms()}
        constant = terms.pop((0,) * point.context().nvars(), Fraction(0))
        return cls(atom.name, constant, atom.derivatives[1], atom.derivatives[0], tuple(terms.items()))

    def place(self, system: System) -> fmpq_mpoly:
        """The value of y."""
        return system.base.from_dict({powers: to_fmpq(c) for powers, c in self.shift}) + to_fmpq(self.point)

    def atom(self, system: System) -> Atom:
        size = len(system.equations[self.name].variables)
        arguments = system.base.gen(0), self.place(system)
        return Atom(self.name, (self.euler, self.order)[:size], arguments[:size])

    @property
    def label(self) -> str:
        shift = "".join(f" + {term_text(c)}*t^{powers[2:]}" for powers, c in self.shift)
        return "@" * self.euler + self.name + "'" * self.order + f"(x,{term_text(self.point)}{shift})"


def is_composed(atom: Atom) -> bool:
    """Whether it is a section at another first argument than x, as in A(x*y,1)."""
    return Section.of(atom) is not None and atom.arguments[0] != atom.arguments[0].context().gen(0)


def sections_of(system: System) -> list[Section]:
    """Every section that a proof needs: those in the equations, their lower derivatives, and unknowns of x alone."""
    if (catalytic := system.width - len(system.marks) - 1) > 1:
        raise OutOfReach(f"the equations have {catalytic} catalytic variables, and proofs cover one")
    found = {section for atom in system.atoms if (section := Section.of(atom))}
    found |= {Section(name) for name, equation in system.equations.items() if len(equation.variables) == 1}
    base = {replace(s, order=order, euler=0) for s in found for order in range(s.order + 1)}
    # Differentiating a solved unknown in x differentiates the sections inside it.
    depth = sum(
        max((atom.derivatives[0] for atom in system.atoms_of(name) if not Section.of(atom)), default=0)
        for name in system.equations
    )
    depth += max((section.euler for section in found), default=0)
    if depth > MOST_X_DERIVATIVES:
        raise OutOfReach(f"the equations differentiate in x more than {MOST_X_DERIVATIVES} times")
    return sorted(replace(section, euler=euler) for section in base for euler in range(depth + 1))


def free_needs(system: System) -> dict[str, set[str]]:
    """For each unknown, the unknowns that its equation uses with y left free."""
    return {name: {atom.name for atom in system.atoms_of(name) if not Section.of(atom)} for name in system.equations}
