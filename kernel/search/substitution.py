"""A witness by algebra alone, for systems in x alone that are too large to fit: F = 1 + x F^1000, or many marks.

Take one unknown T as given, or none. If the others then follow by linear algebra, they are rational in x and T, and
what is left of the equation for T is its polynomial.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from math import lcm

from flint import fmpq_mpoly, fmpz_mpoly

from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.graphs import blocks
from gf.algebra.marked import polynomial_ring
from gf.algebra.numbers import from_fmpq
from gf.algebra.polynomial import XF, primitive
from gf.algebra.ratio import Ratio, evaluate, integral, rational_ring
from gf.errors import InputError
from gf.expansion.explicit import solved
from gf.expansion.solution import Expansion
from kernel.proof.field import Field, T, embed, field_ring
from kernel.proof.symbols import Section
from kernel.proof.witness import Element, Witness
from kernel.search.core import is_linear

HIGH_DEGREE = 64
MOST_UNKNOWNS = 40

_XFT = rational_ring("xFT")


def by_substitution(expansion: Expansion) -> Iterator[tuple[Witness, AlgebraicSeries]]:
    """At most one witness, with the wanted series, where the degrees are high."""
    system = expansion.system
    degree = max(
        max(part.degrees()) for right in system.rights.values() for part in (right.numerator, right.denominator)
    )
    if degree >= HIGH_DEGREE and (found := _solved(expansion)):
        witness, wanted = found
        parts = wanted.numerator, wanted.denominator, embed(witness.generator.polynomial)
        top, bottom, polynomial = (part.project_to_context(_XFT) for part in parts)
        resultant = polynomial.resultant(bottom * _XFT.gen(1) - top, "T")
        with suppress(InputError):
            yield witness, _root(integral(resultant, XF), expansion, system.wanted)


def witness_by_substitution(expansion: Expansion) -> Witness | None:
    """For an expansion at numbers for its marks."""
    return found[0] if (found := _solved(expansion)) else None


def _solved(expansion: Expansion) -> tuple[Witness, Ratio] | None:
    system = expansion.system
    plain = all(len(atom.arguments) == 1 and atom == system.plain(atom.name) for atom in system.atoms)
    if not plain or system.is_bivariate or len(system.equations) > MOST_UNKNOWNS:
        return None
    needs = {name: [atom.name for atom in system.atoms_of(name)] for name in system.equations}
    for given in [None, *reversed(needs)]:
        parts = blocks({name: others for name, others in needs.items() if name != given})
        if all(is_linear(system, part, [system.plain(name) for name in part]) for part in parts):
            with suppress(InputError, ZeroDivisionError):
                return _witness(expansion, given, parts)
            break
    return None


def _witness(expansion: Expansion, given: str | None, parts: list[list[str]]) -> tuple[Witness, Ratio]:
    system, numbers = expansion.system, list(expansion.numbers.values())
    t, x, *marks = map(Ratio.of, field_ring(len(numbers)).gens())
    values = {given: t} if given else {}
    for part in parts:
        values |= solved(system, part, [x, x, *marks], values)
    generator, marked = AlgebraicSeries.from_terms(XF.gen(1), []), polynomial_ring(len(marks)).gens()[-1]
    if given:
        right, point = system.rights[given], [x, x, *marks, *(values[atom.name] for atom in system.atoms)]
        [equation] = _cleared((t * evaluate(right.denominator, point) - evaluate(right.numerator, point)).numerator)
        factors = [factor for factor, _ in equation.factor()[1]]
        there = [factor.subs(dict(enumerate(numbers, 1))).project_to_context(XF) for factor in (equation, *factors)]
        generator = _root(there[0], expansion, given)
        marked = primitive(next(f for f, g in zip(factors, there[1:]) if g % generator.polynomial == 0))
    field = Field(generator, marked, numbers)
    sections = {Section(name).label: _element(field, value) for name, value in values.items()}
    witness = Witness((), {}, generator, sections, {}, {}, False, system.is_simplified, marked if marks else None)
    return witness, values[system.wanted]


def _element(field: Field, value: Ratio) -> Element:
    product = field.dot(
        [(Ratio.of(value.numerator * field.polynomial.derivative(T)), field.inverse(value.denominator))]
    )
    return Element(*_cleared(product.numerator, product.denominator))


def _cleared(*polynomials: fmpq_mpoly) -> list[fmpz_mpoly]:
    """With F for T, and all multiplied by one number that clears them of fractions."""
    ring = polynomial_ring(polynomials[0].context().nvars() - 2)
    scale = lcm(*(int(c.q) for polynomial in polynomials for c in polynomial.coeffs()))
    return [ring.from_dict({(*p[1:], p[0]): (c * scale).p for p, c in each.terms()}) for each in polynomials]


def _root(polynomial: fmpz_mpoly, expansion: Expansion, name: str) -> AlgebraicSeries:
    atom = expansion.system.plain(name)
    return AlgebraicSeries.starting(
        polynomial, lambda n: [from_fmpq(expansion.coefficient(atom, i).leading_coefficient()) for i in range(n + 1)]
    )
