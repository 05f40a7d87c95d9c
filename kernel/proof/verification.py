"""Decide whether a witness gives the sections of a system's one solution.

The steps are those of docs/referees/one-variable.md.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq_poly

from gf import progress
from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.ratio import Ratio, univariate, variables_of
from gf.expansion.solution import Expansion
from kernel.proof import truncation
from kernel.proof.chain import Rejected, require
from kernel.proof.congruences import VISIBLE_TERMS, Assignment, Congruences, Modulus, Remainders
from kernel.proof.field import Field, T, embed
from kernel.proof.reduction import Reduction, Y
from kernel.proof.symbols import Section, sections_of
from kernel.proof.truncation import Bivariate, Truncation, order, order_at
from kernel.proof.witness import Element, Witness

MOST_TERMS = 2048


class Verified:
    """Exists only where the witness is right. `sections` then holds the true sections, as elements of `field`."""

    def __init__(self, expansion: Expansion, witness: Witness) -> None:
        self.expansion = expansion
        composed = {s: witness.composed[s.label] for s in sections_of(expansion.system) if s.label in witness.composed}
        self.reduction = Reduction(expansion.system, witness.core, composed)
        self.congruences = Congruences(self.reduction, expansion)
        generator = AlgebraicSeries.from_terms(witness.generator.polynomial, witness.generator.branch)
        require(generator == witness.generator, "the generator is not given by its minimal polynomial and branch")
        self.field = Field(generator, witness.marked, expansion.numbers.values())
        self.sections: dict[Section, Ratio] = {}
        for section in self.reduction.sections:
            if section.euler == 0:
                require(section.label in witness.sections, f"no value is given for {section.label}")
                self.sections[section] = self._element(witness.sections[section.label])
        for section, polynomial in composed.items():
            is_root = not polynomial.is_zero() and self.field.is_root(self.section(section), polynomial)
            require(is_root, f"{section.label} is not a root of the polynomial given for it")
        self.point = Assignment(
            {i: self.section(section) for section, i in self.congruences.sections.items()}
            | {i: Ratio.of(self.field.ring.gen(i)) for i in self.reduction.marks},
            {
                label: self._elements(witness.small_factors.get(label, ()))
                for label in self.congruences.moving_factors()
            },
            {i: self._elements(witness.residues.get(self.reduction.labels[i], ())) for i in self.reduction.relations},
        )
        self._parts = self._split(self.congruences.parts() if witness.local else [self.congruences.core_modulus])
        self._check_first_terms()
        self._check_congruences()

    def section(self, section: Section) -> Ratio:
        if section not in self.sections:
            self.sections[section] = self.field.euler(self.section(replace(section, euler=section.euler - 1)))
        return self.sections[section]

    def _element(self, element: Element) -> Ratio:
        bottom = embed(element.denominator)
        require(not bottom.is_zero() and T not in variables_of(bottom), "a denominator is not a polynomial in x")
        return self.field.over_derivative(embed(element.numerator), bottom)

    def _elements(self, elements: Sequence[Element]) -> list[Ratio]:
        return [self._element(element) for element in elements]

    def _check_congruences(self) -> None:
        evaluator, conditions = Remainders(self.congruences, self.field), self.congruences.conditions
        for index, condition in enumerate(conditions):
            progress.report("checking the proof", index, len(conditions))
            if variables_of(condition.polynomial).intersection(self.reduction.relations):
                remainders = [c for part, point in self._parts for c in evaluator.remainder(index, point, part)]
            else:
                remainders = evaluator.remainder(index, self.point)
            require(all(c.numerator.is_zero() for c in remainders), "the equations do not hold at the values given")

    def _split(self, parts: list[Modulus]) -> list[tuple[Modulus, Assignment[Ratio]]]:
        """Each part of the core's modulus, with the residues that are given for it."""
        found, start = [], 0
        for part in parts:
            stop = start + self._modulus(part, 1)[0].degree()
            residues = {i: residue[start:stop] for i, residue in self.point.residues.items()}
            found.append((part, replace(self.point, residues=residues)))
            start = stop
        require(
            all(len(residue) == start for residue in self.point.residues.values()), "a residue has the wrong degree"
        )
        return found

    def _modulus(self, modulus: Modulus, length: int) -> Bivariate:
        """The first terms of a product of small factors, as the witness gives them."""
        small = {
            label: self._series([*self.point.small_factors[label], self.field.constant(fmpq_poly([1]))], length)
            if label in self.point.small_factors
            else truncation.padded(univariate(self.congruences.factors[label], Y), length)
            for label in modulus
        }
        return truncation.product([small[label] for label in modulus.elements()], length)

    def _lost_in_joining(self) -> int:
        """An r with x^r in the ideal of the first part and the product of the others. So the parts are coprime.

        Where the first part is x^o times a unit modulo an irreducible g(y), x^o lies in the ideal of the two.
        """
        (moving, _), *others = self._parts
        lost = 0
        for label, exponent in (pair for part, _ in others for pair in part.items()):
            factor = univariate(self.congruences.factors[label], Y)
            found = order([c % factor for c in self._modulus(moving, VISIBLE_TERMS)])
            require(found < VISIBLE_TERMS, "the parts of the modulus are not seen to be coprime")
            lost += exponent * found
        return lost

    def _check_first_terms(self) -> None:
        """Tie the witness to the expansion, far enough to see every power of x that the argument divides by."""
        reduction, congruences = self.reduction, self.congruences
        first = self._long_enough()
        if lost := self._lost_in_joining():
            first = Truncation(reduction, self.expansion, first.length + lost)
        length = first.length
        for section, value in self.sections.items():
            expected = first.of_variable(reduction.sections[section])
            require(self._series([value], length) == expected, f"the value of {section.label} has other first terms")
        for label, coefficients in self.point.small_factors.items():
            series = first.of(congruences.factors[label])
            require(len(coefficients) == series[order(series)].degree(), "a small factor has the wrong degree")
            self._series(coefficients, 1)
        for part, point in self._parts:
            modulus = self._modulus(part, length)
            for i, residue in point.residues.items():
                fits = self._series(residue, length) == truncation.remainder(first.of_variable(i), modulus)
                require(fits, f"the residue of {reduction.labels[i]} has other first terms")
        for i, relation in reduction.relations.items():
            fits = order(first.of(relation)) == length
            require(fits, f"the first terms of {reduction.labels[i]} do not fit its equation")
        for name, value in reduction.values.items():
            difference = value.numerator - value.denominator * reduction.ring.gen(reduction.position[name])
            require(order(first.of(difference)) == length, f"the first terms of {name} do not fit its formula")

    def _long_enough(self) -> Truncation:
        """The lifted core agrees with the expansion to `length - lost` terms, where x^lost divides the determinant."""
        reduction, congruences = self.reduction, self.congruences
        length = 8
        while length <= MOST_TERMS:
            first = Truncation(reduction, self.expansion, length)
            lost = order(first.of(congruences.determinant))
            needed = [lost]
            for name, value in reduction.values.items():
                needed.append(order(first.of(value.denominator)) + len(self.expansion.forced[name]))
            for label, point in congruences.nonzero_at:
                needed.append(order_at(first.of(congruences.factors[label]), point))
            if max(needed) < length - lost:
                return first
            length *= 2
        raise Rejected(f"a denominator of the reduced system vanishes to {MOST_TERMS} terms")

    def _series(self, coefficients: Sequence[Ratio], length: int) -> Bivariate:
        """A polynomial in y over the field, which must have power series as its coefficients."""
        columns = [series for c in coefficients if (series := self.field.series(c, length)) is not None]
        require(len(columns) == len(coefficients), "a value is not a power series")
        return [fmpq_poly([column[n] for column in columns]) for n in range(length)]
