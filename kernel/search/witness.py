"""Find a witness for a system: lift its congruences modulo primes, and fit exact values to the terms."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import islice
from typing import TYPE_CHECKING

from flint import fmpq_poly, fmpz_mpoly, nmod_poly

from gf import progress
from gf.algebra.algebraic import AlgebraicSeries, AmbiguousBranch
from gf.algebra.numbers import from_fmpq
from gf.algebra.polynomial import XF
from gf.algebra.primes import GENERIC_BOUND, primes_below
from gf.algebra.series import to_terms
from gf.errors import InputError, OutOfReach
from gf.expansion.explicit import explicit_values, require_series
from gf.expansion.solution import Expansion
from gf.expansion.system import System
from gf.expansion.terms import affordable_equation_terms
from gf.lazy import lazy
from gf.problems.equations import Equations
from kernel.proof.congruences import Congruences
from kernel.proof.reduction import Reduction
from kernel.proof.symbols import Section, is_composed, sections_of
from kernel.proof.witness import Element, Witness
from kernel.search.core import choose_core
from kernel.search.fitting import DEGREES, Parametrisation, polynomial_of
from kernel.search.lifting import Lifting, Seeds
from kernel.search.substitution import by_substitution

if TYPE_CHECKING:
    from gf.guessing import algebraic as guessing
else:
    guessing = lazy("gf.guessing.algebraic")

MOST_TERMS = 8000
DIRECT_TERMS = (30, 60, 120, 200)
DIAGNOSED_TERMS, DIAGNOSIS_SECONDS = 1000, 1.0


def candidates(expansion: Expansion) -> Iterator[tuple[Witness, AlgebraicSeries | None]]:
    """Witnesses from ever more terms, each with the wanted series where that is a series in x alone."""
    system = expansion.system
    yield from by_substitution(expansion)
    guessed = cache(partial(guess_section, expansion))
    composed = {section: guessed(section).polynomial for section in composed_sections(system)}
    core = choose_core(system)
    congruences = Congruences(Reduction(system, core, composed), expansion)
    known = {section: guessed(section) for section in indirect_sections(congruences)}
    seeds = Seeds(congruences, expansion)
    if not seeds.values:
        yield (
            Witness(core, {}, AlgebraicSeries.from_terms(XF.gen(1), []), {}, {}, {}, explicit=system.is_simplified),
            None,
        )
        return
    wanted = None if system.is_bivariate else seeds.sections.index(Section(system.wanted))

    local = seeds.is_local
    terms = Lifting.local_terms if local else Lifting.terms

    def more(length: int) -> Iterator[list[nmod_poly]]:
        for prime in islice(primes_below(GENERIC_BOUND), 1, None):
            yield terms(Lifting(seeds, known, prime), length)

    lifting, length = Lifting(seeds, known, next(primes_below(GENERIC_BOUND))), 32
    latest = None
    fitter = seeds.parametriser()
    while length <= MOST_TERMS:
        progress.report(f"fitting the sections to {length} terms")
        # A rule may show its nature late, and until then every length gives the same false fit.
        if (fit := fitter.fit(terms(lifting, length), length, more)) and fit != latest:
            latest = fit
            with suppress(InputError):  # a false relation, with no root that starts like the series
                witness = _witness(fit, seeds, core, composed)
                if wanted is None:
                    yield witness, None
                else:
                    for polynomial in islice(polynomial_of(fit, witness.generator, wanted), 1):
                        yield witness, with_branch(polynomial, {wanted: 1}, seeds)
        length = length * 3 // 2
    # A system that stops having a solution after many terms is bad input, and says so itself.
    affordable_equation_terms(Equations(tuple(system.equations.values())), DIAGNOSED_TERMS, DIAGNOSIS_SECONDS)
    require_series(system, explicit_values(system))
    raise no_field()


def no_field() -> OutOfReach:
    return OutOfReach(f"the sections fit no algebraic field of degree up to {DEGREES[-1]} within {MOST_TERMS} terms")


def composed_sections(system: System) -> list[Section]:
    return [s for s in sections_of(system) if any(is_composed(atom) and Section.of(atom) == s for atom in system.atoms)]


def indirect_sections(congruences: Congruences) -> set[Section]:
    """Newton's iteration sees neither a change of argument nor a derivative in x, so these are guessed first."""
    composed = composed_sections(congruences.reduction.system)
    return {replace(s, euler=0) for s in [*composed, *congruences.sections] if s.euler or s in composed}


def _witness(fit: Parametrisation, seeds: Seeds, core: tuple[str, ...], composed: dict[Section, fmpz_mpoly]) -> Witness:
    generator = with_branch(fit.polynomial, fit.weights, seeds)
    # An element is relative to the derivative of the polynomial as it was fitted.
    scale = fit.polynomial // generator.polynomial
    return arranged(
        generator, [Element(e.numerator, e.denominator * scale) for e in fit.elements], seeds, core, composed
    )


def arranged(
    generator: AlgebraicSeries,
    elements: list[Element],
    seeds: Seeds,
    core: tuple[str, ...],
    composed: dict[Section, fmpz_mpoly],
) -> Witness:
    """From an element for each of the seeds."""
    reduction, point = seeds.congruences.reduction, seeds.arrange(elements)
    labels = reduction.labels
    return Witness(
        core,
        {section.label: polynomial for section, polynomial in composed.items()},
        generator,
        {labels[i]: element for i, element in point.sections.items()},
        {label: tuple(elements) for label, elements in point.small_factors.items() if elements},
        {labels[i]: tuple(elements) for i, elements in point.residues.items()},
        seeds.is_local,
        reduction.system.is_simplified,
    )


def with_branch(polynomial: fmpz_mpoly, weights: dict[int, int], seeds: Seeds) -> AlgebraicSeries:
    """The root that is this combination of the seeds. More seeds are computed while they leave a choice."""
    while True:
        series = sum((seeds.values[j] * weight for j, weight in weights.items()), fmpq_poly())
        try:
            return AlgebraicSeries.from_terms(polynomial, to_terms(series, seeds.length))
        except AmbiguousBranch:
            seeds.extend()


def guess_section(expansion: Expansion, section: Section) -> AlgebraicSeries:
    atom = section.atom(expansion.system)
    for length in DIRECT_TERMS:
        terms = [from_fmpq(expansion.coefficient(atom, n).leading_coefficient()) for n in range(length)]
        try:
            return guessing.guess_algebraic(terms).series
        except OutOfReach:
            continue
    raise OutOfReach(
        f"the equations change or differentiate x in {section.label}, which fits no polynomial to {length} terms"
    )
