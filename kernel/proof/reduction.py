"""Solve a system for its unknowns as far as linear algebra goes, with the sections as parameters.

What remains is a core of series W in x and y, with one polynomial equation P(x, y, W, sections) = 0 each. Every other
unknown is a rational function of x, y, the core and the sections. A linear system has no core, and the denominators
of its unknowns are its kernels. A composed section such as A(x*y,1) joins the core, with the minimal polynomial of
A(x,1) at x*y as its equation.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from flint import fmpq_mpoly, fmpz_mpoly

from gf.algebra.graphs import blocks
from gf.algebra.linear import solve_linear
from gf.algebra.ratio import Ratio, collect, evaluate, rational_ring, variables_of
from gf.errors import OutOfReach
from gf.expansion.system import Atom, System
from kernel.proof.symbols import Section, free_needs, is_composed, sections_of

X, Y = 0, 1


class Rescaled(OutOfReach):
    """An unknown feeds itself through a derivative or through other arguments."""


class Reduction:
    """`values` has every unknown, and `relations` the equation of each variable of the core, by its position.

    The variables of `ring` are x, y, the `marks`, then the `atoms`; `labels` names them all.
    """

    def __init__(self, system: System, core: Sequence[str], polynomials: Mapping[Section, fmpz_mpoly]) -> None:
        self.system = system
        sections = sections_of(system)
        composed = sorted(filter(is_composed, system.atoms), key=_label)
        names = sorted(system.equations)
        width, self.marks = system.width, list(system.marks.values())
        self.labels = [*system.base.names(), *names, *map(_label, composed), *(section.label for section in sections)]
        self.ring = rational_ring([*system.base.names(), *(f"v{i}" for i in range(width, len(self.labels)))])
        atoms = [*map(system.plain, names), *composed, *(section.atom(system) for section in sections)]
        self.atoms = dict(enumerate(atoms, width))
        self.position = {name: i for i, name in enumerate(names, width)}
        self.sections = {section: i for i, section in enumerate(sections, width + len(names) + len(composed))}
        self.relations: dict[int, fmpq_mpoly] = {}
        self.values: dict[str, Ratio] = {}
        self._atom_values = {
            atom: self._composition(atom, i, polynomials) for i, atom in enumerate(composed, width + len(names))
        }
        needs = free_needs(system)
        self.blocks = blocks(needs)
        for block in self.blocks:
            self._reduce(block, [name for name in block if name in core], needs)

    def symbol(self, position: int) -> Ratio:
        return Ratio.of(self.ring.gen(position))

    def jacobian(self) -> list[list[fmpq_mpoly]]:
        return [[relation.derivative(i) for i in self.relations] for relation in self.relations.values()]

    def _composition(self, atom: Atom, position: int, polynomials: Mapping[Section, fmpz_mpoly]) -> Ratio:
        section = Section.of(atom)
        if section is None or section not in polynomials:
            raise OutOfReach(f"no equation is known for {self.labels[position]}")
        polynomial = rational_ring(polynomials[section].context().names()).from_dict(polynomials[section].to_dict())
        others = map(self.ring.gen, (*self.marks, position))
        relation = polynomial.compose(atom.arguments[0].project_to_context(self.ring), *others)
        if polynomial.degrees()[-1] == 1:
            return Ratio.of(-relation.subs({position: 0}), relation.derivative(position))
        self.relations[position] = relation
        return self.symbol(position)

    def _reduce(self, block: list[str], core: list[str], needs: Mapping[str, set[str]]) -> None:
        for name in block:
            for atom in self.system.atoms_of(name):
                if atom.name in block and not Section.of(atom) and atom != self.system.plain(atom.name):
                    how = "a derivative" if any(atom.derivatives) else "a change of arguments"
                    raise Rescaled(f"{atom.name} depends on itself through {how} that leaves y free")
        self.values.update({name: self.symbol(self.position[name]) for name in block})
        for part in blocks({name: needs[name] for name in block if name not in core}):
            self._solve(part)
        positions = {self.position[name] for name in core}
        for name in core:
            relation = self.ring.constant(1)
            for factor, _ in self._residual(name).factor_squarefree()[1]:
                content = self.ring.constant(0)
                for coefficient in collect(factor, sorted(positions)).values():
                    content = content.gcd(coefficient)
                relation *= factor / content
            self.relations[self.position[name]] = relation

    def _solve(self, part: list[str]) -> None:
        positions = [self.position[name] for name in part]
        residuals = [self._residual(name) for name in part]
        matrix = [[residual.derivative(i) for i in positions] for residual in residuals]
        if any(variables_of(*row).intersection(positions) for row in matrix):
            raise OutOfReach(f"the equation for {part[0]} is not linear")
        constants = [-residual.subs(dict.fromkeys(positions, 0)) for residual in residuals]
        try:
            determinant, [numerators] = solve_linear(matrix, [constants])
        except ZeroDivisionError:
            raise OutOfReach(f"the equation for {part[0]} does not determine it from its sections") from None
        self.values.update({name: Ratio.of(top, determinant) for name, top in zip(part, numerators, strict=True)})

    def _residual(self, name: str) -> fmpq_mpoly:
        """The numerator of the equation, with everything on one side."""
        right, used = self.system.rights[name], self.system.atoms_of(name)
        values = list(map(self.symbol, range(self.system.width)))
        values += [self._value(atom) if atom in used else values[X] for atom in self.system.atoms]
        return (self.values[name] * evaluate(right.denominator, values) - evaluate(right.numerator, values)).numerator

    def _value(self, atom: Atom) -> Ratio:
        if atom in self._atom_values:
            return self._atom_values[atom]
        if section := Section.of(atom):
            return self.symbol(self.sections[section])
        value = self.values[atom.name]
        for variable, order in enumerate(atom.derivatives):
            for _ in range(order):
                value = self._derivative(value, variable)
        size, point = (argument.project_to_context(self.ring) for argument in atom.arguments)
        if size == self.ring.gen(X) and point == self.ring.gen(Y):
            return value
        if size != self.ring.gen(X) or X in variables_of(point) or value.variables().intersection(self.relations):
            raise OutOfReach(f"{atom.name} is evaluated at ({size}, {point}), which proofs do not cover")
        moved = [point if i == Y else variable for i, variable in enumerate(self.ring.gens())]
        return Ratio.of(value.numerator.compose(*moved), value.denominator.compose(*moved))

    def _derivative(self, value: Ratio, variable: int) -> Ratio:
        """d/dy or x d/dx, through the core by implicit differentiation."""
        top, bottom = value.numerator, value.denominator
        result = Ratio.of(self._partial(top, variable) * bottom - top * self._partial(bottom, variable), bottom**2)
        if value.variables().intersection(self.relations):
            column = [-self._partial(relation, variable) for relation in self.relations.values()]
            try:
                determinant, [slopes] = solve_linear(self.jacobian(), [column])
            except ZeroDivisionError:
                raise OutOfReach("the non-linear equations depend on one another") from None
            for i, slope in zip(self.relations, slopes, strict=True):
                result += value.derivative(i) * Ratio.of(slope, determinant)
        return result

    def _partial(self, polynomial: fmpq_mpoly, variable: int) -> fmpq_mpoly:
        """d/dy or x d/dx, with the core held still."""
        if variable == Y:
            return polynomial.derivative(Y)
        total, present = self.ring.gen(X) * polynomial.derivative(X), variables_of(polynomial)
        for section, i in self.sections.items():
            if i in present:
                total += polynomial.derivative(i) * self.ring.gen(
                    self.sections[replace(section, euler=section.euler + 1)]
                )
        return total


def _label(atom: Atom) -> str:
    section = Section.of(atom)
    terms = " + ".join(
        f"{c}*x^{i}*y^{j}" + "".join(f"*t^{k}" for k in marks) for (i, j, *marks), c in atom.arguments[0].terms()
    )
    return f"{section.label if section else atom.name} at {terms}"
