"""Find a witness for equations with marks: fit it at one point, fit the same shape at others, and interpolate."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import islice

from flint import fmpz_mpoly, nmod_poly

from gf import progress
from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.lifting import search_primes
from gf.algebra.marked import polynomial_ring
from gf.algebra.numbers import Term
from gf.algebra.polynomial import XF, coefficients_in_f, primitive
from gf.errors import InputError, OutOfReach
from gf.expansion.solution import Expansion
from gf.expansion.system import System, needed_for_last, unknowns_in
from gf.problems.equations import Equations
from gf.problems.expression import Name, number_tree
from gf.syntax.trees.substitution import substituted
from kernel.proof.chain import Rejected
from kernel.proof.congruences import Congruences
from kernel.proof.marks import Places, with_parameters
from kernel.proof.reduction import Reduction
from kernel.proof.symbols import Section
from kernel.proof.witness import Element, Witness
from kernel.search.core import choose_core
from kernel.search.fitting import Shape
from kernel.search.interpolation import Point, Table, interpolated
from kernel.search.interpolation import SpecialPoint as SpecialPoint
from kernel.search.lifting import Lifting, Seeds
from kernel.search.substitution import witness_by_substitution
from kernel.search.witness import (
    MOST_TERMS,
    arranged,
    composed_sections,
    guess_section,
    indirect_sections,
    no_field,
    with_branch,
)


def places_of_marks(equations: Equations) -> Places:
    """Of those variables of the last equation that every call passes on unchanged, and that the rest leave alone."""
    by_name, last = {equation.name: equation for equation in equations.equations}, equations.equations[-1]
    calls = [(equation, call) for equation in equations.equations for call in unknowns_in(equation.right)]
    columns = []
    for mark in range(1, len(last.variables)):
        kept = {name: set(range(1, len(e.variables))) for name, e in by_name.items()} | {last.name: {mark}}
        while True:
            before = dict(kept)
            for caller, call in calls:
                letters = [Name(caller.variables[place]) for place in kept[caller.name]]
                passed = (i for i in kept[call.name] if call.arguments[i] in letters and not call.derivatives[i])
                kept[call.name] = set(passed)
            if kept == before:
                if (name := next((name for name, places in kept.items() if len(places) > 1), None)) is None:
                    break
                kept[name] = {max(kept[name])}  # As in A(x,t,t), where the other is a value of the catalytic variable.
        if kept[last.name]:
            columns.append({name: max(places, default=0) for name, places in kept.items()})
    return {name: tuple(column[name] for column in columns) for name in by_name}


def at_numbers(equations: Equations, numbers: Sequence[Term]) -> Equations | None:
    """The equations of the series at these values of its marks, if the numbers can simply be put in."""
    equations = needed_for_last(equations)
    places = places_of_marks(equations)
    if len(places[equations.equations[-1].name]) == len(numbers):
        values = {f"#{j}": number_tree(number) for j, number in enumerate(numbers)}
        with suppress(Rejected, InputError):
            own = with_parameters(equations, places).equations.values()
            plain = Equations(tuple(replace(e, right=substituted(e.right, values)) for e in own))
            return plain if Expansion(System(plain)) else None
    return None


def marked_candidates(expansion: Expansion, numbers: Point) -> Iterator[Witness]:
    """Witnesses whose first terms are those at these numbers."""
    system, at = expansion.system, cache(expansion.at)
    if witness := witness_by_substitution(at(numbers)):
        yield witness
        return
    guessed = cache(lambda point, section: guess_section(at(point), section))
    composed = {s: _polynomial_of(partial(guessed, section=s), numbers) for s in composed_sections(system)}
    core = choose_core(system)
    congruences = Congruences(Reduction(system, core, composed), at(numbers))
    seeds = cache(lambda point: Seeds(congruences, at(point)))
    first = seeds(numbers)
    if not first.values:
        zero, marked = AlgebraicSeries.from_terms(XF.gen(1), []), polynomial_ring(len(numbers)).gens()[-1]
        yield Witness(core, {}, zero, {}, {}, {}, marked=marked)
        return
    terms = Lifting.local_terms if first.is_local else Lifting.terms

    def lifting(point: Point, prime: int) -> Lifting:
        return Lifting(seeds(point), {s: guessed(point, s) for s in indirect_sections(congruences)}, prime)

    def sample(shape: Shape, point: Point, prime: int) -> list[list[int]] | None:
        with suppress(ZeroDivisionError, OutOfReach):
            if seeds(point).factor_degrees == first.factor_degrees:
                return shape.rows(terms(lifting(point, prime), shape.length))
        return None

    start, fitter, length = lifting(numbers, next(search_primes())), first.parametriser(), 32
    latest = None
    while length <= MOST_TERMS:
        progress.report(f"fitting the sections to {length} terms")
        if (found := fitter.first(terms(start, length), length)) and found[1] != latest:
            shape, latest = found
            # One fit may be false, as where a rule shows its nature late. More terms are cheaper than more points.
            if _holds_on(shape, terms(start, length + 16), length + 16):
                for rows in interpolated(partial(sample, shape), numbers):
                    with suppress(InputError):
                        yield _witness(rows, shape, first, core, composed)
        length = length * 3 // 2
    raise no_field()


def _holds_on(shape: Shape, values: list[nmod_poly], length: int) -> bool:
    return replace(shape, length=length).rows(values) is not None


def _witness(
    rows: list[list[Table]], shape: Shape, seeds: Seeds, core: tuple[str, ...], composed: dict[Section, fmpz_mpoly]
) -> Witness:
    numbers = tuple(seeds.numbers.values())
    own, *others = (_coefficients(row, sizes, len(numbers)) for row, sizes in zip(rows, shape.sizes))
    polynomial = _joined(own)
    # Each relation is relative to the derivative of the polynomial whose last coefficient is 1.
    scale, elements = _coefficients(rows[0][-1:], [1], len(numbers))[0], []
    for *top, bottom in others:
        numerator = -_joined(top) * scale
        elements.append(Element(numerator / (common := numerator.gcd(bottom)), bottom / common))
    there = polynomial.subs(dict(enumerate(numbers, 1))).project_to_context(XF)
    return replace(
        arranged(with_branch(there, shape.weights, seeds), elements, seeds, core, composed), marked=polynomial
    )


def _polynomial_of(series: partial[AlgebraicSeries], numbers: Point) -> fmpz_mpoly:
    """With the marks, from the series at each point."""
    sizes = [c.length() for c in coefficients_in_f(series(numbers).polynomial)]

    def sample(point: Point, prime: int) -> list[list[int]] | None:
        columns = coefficients_in_f(series(point).polynomial)
        return (
            [[int(c % prime) for p in columns for c in p.coeffs()]] if [c.length() for c in columns] == sizes else None
        )

    for [row] in islice(interpolated(sample, numbers), 1):
        return primitive(_joined(_coefficients(row, sizes, len(numbers))))
    raise no_field()


def _coefficients(row: Sequence[Table], sizes: Sequence[int], marks: int) -> list[fmpz_mpoly]:
    """Polynomials in x and the marks, of these lengths in x."""
    entries = iter(row)
    tables = ({(i, *powers, 0): c for i in range(size) for powers, c in next(entries).items() if c} for size in sizes)
    return [polynomial_ring(marks).from_dict(table) for table in tables]


def _joined(coefficients: Sequence[fmpz_mpoly]) -> fmpz_mpoly:
    unknown = coefficients[0].context().gens()[-1]
    return sum(c * unknown**k for k, c in enumerate(coefficients))
