"""A proof as a paper would present it: the equations, each kernel with its small roots, and the sections."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz, fmpz_mpoly

from gf.algebra.algebraic import AlgebraicSeries, AmbiguousBranch
from gf.algebra.linear import solve_linear
from gf.algebra.polynomial import XF
from gf.algebra.ratio import Ratio, integral, rational_ring, variables_of
from gf.algebra.series import to_terms
from gf.expansion.system import Atom, needed_for_last
from gf.problems.equations import Equations
from gf.problems.expression import Binary, Expression, Name, Number, Unknown
from gf.record import record
from kernel.proof.links.marks import Marked
from kernel.proof.problem import Problem
from kernel.proof.symbols import Section, free_needs
from kernel.proof.verification import Verified
from kernel.proof.witness import Witness
from kernel.solver import Proof
from kernel.tidy import expanded, powers, tidy, times, total

SERIES_TERMS = 56
HIGHEST_DEGREE = 8  # of a field whose elements are still shown with their own polynomials


@record
class Value:
    """A series in x: its first terms, and the exact series where its polynomial is easy to find."""

    terms: fmpq_poly
    exact: AlgebraicSeries | None


@record
class Step:
    """A sentence, then formulas left = right."""

    text: str
    formulas: tuple[tuple[Expression, Expression | Value], ...] = ()


def proof_steps(proof: Proof, letters: Sequence[str]) -> tuple[Equations, list[Step], tuple[str, ...]]:
    """The system of a proof's core, the steps that follow it, and their letters for x and y.

    `letters` are those of the series, if it has marks.
    """
    assert proof.core
    problem, witness = proof.core
    if not isinstance(witness, Witness):
        return _marked_steps(problem, witness, letters)
    writer = _StepWriter(Verified(problem.expansion(), witness), "xy")
    system, steps = writer.system, list(writer.blocks())
    if any(equation.variables != ("x", "y")[: len(equation.variables)] for equation in system.equations.values()):
        steps.insert(0, Step("From here on, x is the size variable and y the catalytic one."))
    if proof.elimination:
        steps += _elimination(proof)
    steps += writer.sections()
    equations = tuple(system.equations.values())
    return Equations(equations, problem.equations().notes), steps, ("x", "y")


def _marked_steps(problem: Problem, link: Marked, letters: Sequence[str]) -> tuple[Equations, list[Step], tuple]:
    solution, equations = link.solution(problem), needed_for_last(problem.equations())
    marks = [letters[place] for place in link.places[equations.equations[-1].name]]
    spare = (
        name for name in (*letters[1:], *"yzuvw", *(f"y{i}" for i in range(40))) if name not in (letters[0], *marks)
    )
    own = letters[0], next(spare)
    writer = _StepWriter(solution.verified, (*own, *marks))
    text = f"From here on, the arguments leave out {', '.join(marks)}: every unknown passes them on unchanged."
    steps = [Step(text.replace(" them ", " it ") if len(marks) == 1 else text), *writer.generator(), *writer.blocks()]
    return Equations(equations.equations, problem.equations().notes), [*steps, *writer.sections()], own


class _StepWriter:
    def __init__(self, verified: Verified, letters: Sequence[str]) -> None:
        self.verified, self.reduction, self.system = verified, verified.reduction, verified.expansion.system
        self._told: set[str] = set()
        self._letters = list(map(Name, letters))

    def blocks(self) -> Iterator[Step]:
        yield from self._composed()
        yield from (step for block in self.reduction.blocks for step in self._block(block))

    def generator(self) -> Iterator[Step]:
        field = self.verified.field
        if field.generator.degree > 1:
            text = "The values below are written in one power series T, a root of this polynomial:"
            yield Step(text, ((self._in_generator(field.polynomial), Number(0)),))

    def _composed(self) -> Iterator[Step]:
        for i, relation in self.reduction.relations.items():
            if i not in self.reduction.position.values():
                text = (
                    "A section is evaluated away from x. Its polynomial is found first, and the last step confirms it:"
                )
                yield Step(text, ((self._reduced(relation), Number(0)),))

    def _block(self, block: list[str]) -> Iterator[Step]:
        reduction, names = self.reduction, ", ".join(block)
        if block[0] not in free_needs(self.system)[block[0]] and len(block) == 1:
            return
        core = [i for name in block if (i := reduction.position[name]) in reduction.relations]
        if core:
            relations = [reduction.relations[i] for i in core]
            yield Step(
                f"Clear the denominators in the equations for {names}:",
                tuple((self._reduced(p), Number(0)) for p in relations),
            )
            kernel = solve_linear([[p.derivative(i) for i in core] for p in relations], [])[0]
            what = "derivative with respect to the unknown" if len(core) == 1 else "Jacobian determinant"
            yield Step(f"The {what} serves as the kernel:", ((Name("K"), self._reduced(kernel)),))
            consequence = f"the equation, and its derivative in {self._letters[1].name}, vanish with it"
        else:
            forms, has_kernel = self._kernel_form(block)
            yield Step(f"Solve for {names}" + (". The factor on the left is the kernel:" if has_kernel else ":"), forms)
            kernel = reduce(lambda a, b: a * b, (reduction.values[name].denominator for name in block))
            consequence = "the right side vanishes with it, since the unknowns are power series"
        for label, coefficients in self.verified.point.small_factors.items():
            factor = self.verified.congruences.factors[label]
            if coefficients and label not in self._told and (kernel % factor).is_zero():
                self._told.add(label)
                yield self._small_roots(coefficients, consequence)

    def sections(self) -> Iterator[Step]:
        used = {Section.of(atom) for atom in self.system.atoms} - {Section(self.system.wanted)}
        formulas = tuple(
            (self._atom(section.atom(self.system)), self._value(value))
            for section, value in self.verified.sections.items()
            if section in used
        )
        if formulas:
            yield Step("These conditions determine the sections:", formulas)
        yield Step("Put back, these values satisfy the equations exactly, and the system has only one solution.")

    def _kernel_form(self, block: list[str]) -> tuple[tuple[tuple[Expression, Expression], ...], bool]:
        """The solved equations, and whether a factor of their determinant ties y to x."""
        system = self.system
        positions = [system.width + system.atoms.index(system.plain(name)) for name in block]
        unknowns = [system.ring.gen(i) for i in positions]
        residuals = [
            u * system.rights[name].denominator - system.rights[name].numerator for u, name in zip(unknowns, block)
        ]
        matrix = [[residual.derivative(i) for i in positions] for residual in residuals]
        determinant, [numerators] = solve_linear(matrix, [[-r.subs(dict.fromkeys(positions, 0)) for r in residuals]])
        names = [*self._letters, *map(self._atom, system.atoms)]
        formulas = []
        for unknown, numerator in zip(unknowns, numerators, strict=True):
            value = Ratio.of(numerator, determinant)
            scale = 1 / value.denominator.coeffs()[-1]
            formulas.append((tidy(value.denominator * unknown * scale, names), tidy(value.numerator * scale, names)))
        return tuple(formulas), any(variables_of(factor) >= {0, 1} for factor, _ in determinant.factor()[1])

    def _small_roots(self, coefficients: Sequence[Ratio], consequence: str) -> Step:
        x, y = (letter.name for letter in self._letters[:2])
        if len(coefficients) == 1:
            text = f"One root Y of the kernel is small: it stays finite at {x} = 0. At {y} = Y, {consequence}:"
            return Step(text, ((Name("Y"), self._value(-coefficients[0])),))
        degree = len(coefficients)
        names = [Name(f"s{k}") for k in range(1, degree + 1)]
        factor = total(
            [times(fmpq(1), [*names[k - 1 : k], *powers([Name(y)], [degree - k])]) for k in range(degree + 1)]
        )
        text = (
            f"The kernel has {degree} small roots, which stay finite at {x} = 0. They make up its factor S. "
            f"Modulo S, {consequence}:"
        )
        values = ((name, self._value(value)) for name, value in zip(names, reversed(coefficients), strict=True))
        return Step(text, ((Name("S"), factor), *values))

    def _value(self, element: Ratio) -> Expression | Value:
        field = self.verified.field
        if field.numbers:
            scale = 1 / element.denominator.coeffs()[-1]
            top, bottom = (self._in_generator(part * scale) for part in (element.numerator, element.denominator))
            return top if bottom == Number(1) else Binary("/", top, bottom)
        terms = field.series(element, SERIES_TERMS)
        if field.generator.degree > HIGHEST_DEGREE:
            return Value(terms, None)
        x, f, t = rational_ring("xFT").gens()
        relation = f * element.denominator.compose(t, x) - element.numerator.compose(t, x)
        norm = field.polynomial.compose(t, x).resultant(relation, "T")
        try:
            return Value(terms, AlgebraicSeries.from_terms(integral(norm, XF), to_terms(terms, SERIES_TERMS)))
        except AmbiguousBranch:
            return Value(terms, None)

    def _in_generator(self, polynomial: fmpq_mpoly) -> Expression:
        size, _, *marks = self._letters
        ring = rational_ring([*polynomial.context().names()[1:], "T"])
        return tidy(polynomial.project_to_context(ring), [size, *marks, Name("T")])

    def _reduced(self, polynomial: fmpq_mpoly) -> Expression:
        return tidy(polynomial, [*self._letters, *map(self._atom, self.reduction.atoms.values())])

    def _atom(self, atom: Atom) -> Expression:
        arguments = tuple(expanded(argument, self._letters) for argument in atom.arguments)
        # (x d/dx)^n is the sum of S(n, k) x^k (d/dx)^k, with Stirling numbers of the second kind.
        order = atom.derivatives[0]
        terms = [
            times(
                fmpq(fmpz.stirling_s2(order, k)),
                [*powers([arguments[0]], [k]), Unknown(atom.name, (k, *atom.derivatives[1:]), arguments)],
            )
            for k in range(min(order, 1), order + 1)
        ]
        return total(terms)


def _elimination(proof: Proof) -> Iterator[Step]:
    def zero(polynomial: fmpz_mpoly) -> tuple[Expression, Expression]:
        names = polynomial.context().names()
        return expanded(rational_ring(names).from_dict(polynomial.to_dict()), list(map(Name, names))), Number(0)

    assert proof.elimination
    meanings = "; ".join(f"{name} is {meaning}" for name, meaning in proof.elimination.unknowns.items())
    yield Step(
        f"Write the conditions as a polynomial system, in which {meanings}:",
        tuple(map(zero, proof.elimination.equations)),
    )
    text = "Eliminate all but x and F, and factor. The first terms of the series choose among the factors:"
    yield Step(text, tuple(map(zero, proof.elimination.factors)))
