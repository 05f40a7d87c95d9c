"""From functional equations to the minimal polynomial of their solution, by elimination.

Set up the polynomial system, eliminate every unknown but F, and factor. The terms of the series count the small roots,
say which factors and pivots vanish, and choose the branch. No polynomial is fitted to them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from flint import fmpq_mpoly, fmpz_mpoly, nmod_poly

from gf import progress
from gf.algebra.algebraic import AlgebraicSeries, AmbiguousBranch
from gf.algebra.numbers import from_fmpq
from gf.algebra.polynomial import primitive, ring
from gf.algebra.primes import PRIME_BOUND, primes_below
from gf.algebra.ratio import integral
from gf.errors import InputError, OutOfReach
from gf.expansion.solution import Expansion
from gf.record import record
from kernel.groebner.branch import TooFewTerms, unknowns_of
from kernel.groebner.engines import ENGINES, Engine
from kernel.groebner.fibre import FibreSolver
from kernel.groebner.interpolation import interpolate
from kernel.groebner.legend import atom_text
from kernel.groebner.projection import Projection
from kernel.groebner.stages import Stage, degree_in, plan
from kernel.groebner.subsystems import for_section, sheared
from kernel.groebner.system import WANTED, PolynomialSystem
from kernel.proof.congruences import Congruences
from kernel.proof.reduction import Reduction
from kernel.proof.symbols import Section, is_composed, sections_of
from kernel.proof.truncation import Truncation
from kernel.search.core import choose_core
from kernel.search.lifting import Lifting, Seeds

LENGTHS = (48, 144, 432)  # the terms that decide what vanishes, in each attempt
FIRST_TERMS = 16
MOST_DIRECT_UNKNOWNS = 4  # in a stage with a non-linear unknown, before resultants are tried


@record
class Elimination:
    """`equations` are polynomials in x and `unknowns`. Eliminating all but F leaves the product of `factors`."""

    series: AlgebraicSeries
    unknowns: dict[str, str]
    equations: tuple[fmpz_mpoly, ...]
    factors: tuple[fmpz_mpoly, ...]

    def __hash__(self) -> int:
        return hash(self.series)


def eliminate(expansion: Expansion, engine: str = "flint") -> Elimination:
    """The last unknown of a system, with Groebner bases from one of `ENGINES`. Raises OutOfReach with the reason.

    >>> from gf.syntax.equations.parser import parse_equations
    >>> from gf.expansion.system import System
    >>> maps = "M(x,y) = 1 + x*y^2*M(x,y)^2 + x*y*(y*M(x,y) - M(x,1))/(y-1) \\n F(x) = M(x,1)"
    >>> print(eliminate(Expansion(System(parse_equations(maps)))).series)
    27*x**2*F**2 - 18*x*F + F + 16*x - 1 = 0, F = 1, 2, 9, 54, 378, 2916, 24057, 208494, ...
    """
    if expansion.system.is_bivariate:
        raise OutOfReach("elimination gives a series in x alone, and the last unknown has a catalytic variable")
    return _eliminate(expansion, ENGINES[engine], ())


def _eliminate(expansion: Expansion, engine: Callable[[], Engine], pending: tuple[Section, ...]) -> Elimination:
    """`pending` lists the sections whose own problems led to this one."""
    system = expansion.system
    sections_of(system)  # declines several catalytic variables
    known: dict[Section, AlgebraicSeries] = {}

    def solve_first(section: Section) -> AlgebraicSeries:
        if section not in known:
            known[section] = _section(expansion, section, engine, pending)
        return known[section]

    composed = {s: solve_first(s).polynomial for atom in system.atoms if is_composed(atom) and (s := Section.of(atom))}
    progress.report("setting up the polynomial system")
    congruences = Congruences(Reduction(system, choose_core(system), composed), expansion)
    for section in congruences.sections:
        if section.euler:
            solve_first(Section(section.name, section.point, section.order))
    seeds, prime = Seeds(congruences, expansion), next(primes_below(PRIME_BOUND))
    lifting = Lifting(seeds, known, prime)

    def attempt(length: int) -> Elimination:
        polynomials = PolynomialSystem(congruences, seeds.arrange(lifting.terms(length)), length, prime)
        stages = _stages(polynomials, known, expansion)
        eliminant = interpolate(FibreSolver(stages, polynomials.nonzero(), engine).eliminant)
        progress.report("factoring the eliminant")
        factors = sorted((primitive(f) for f, _ in eliminant.factor()[1]), key=lambda f: (f.degrees()[::-1], str(f)))
        series = _choose(eliminant, expansion, polynomials.branch.values[WANTED], length)
        return Elimination(series, *_shown(polynomials, stages), tuple(factors))

    for length in LENGTHS[:-1]:
        try:
            return attempt(length)
        except TooFewTerms:
            continue
    return attempt(LENGTHS[-1])


def _section(
    expansion: Expansion, section: Section, engine: Callable[[], Engine], pending: tuple[Section, ...]
) -> AlgebraicSeries:
    """A section that the equations move or differentiate in x, from the equations on which it depends."""
    if section in pending:
        shown = atom_text(section.atom(expansion.system))
        raise OutOfReach(
            f"{shown} depends on itself through a derivative or a change of x, which elimination cannot undo"
        )
    smaller = for_section(expansion.system, section)
    moved = next((atom for atom in smaller.system.atoms if is_composed(atom) and Section.of(atom) == section), None)
    return _eliminate(sheared(smaller, moved) if moved else smaller, engine, (*pending, section)).series


def _stages(system: PolynomialSystem, known: Mapping[Section, AlgebraicSeries], expansion: Expansion) -> list[Stage]:
    """The plan for the system as it stands, or with resultants first where a non-linear stage would be large."""
    residues = {i for cluster in system.clusters for positions in cluster.residues.values() for i in positions}
    projection = Projection(system, Truncation(system.reduction, expansion, FIRST_TERMS))

    def planned(projected: list[fmpq_mpoly]) -> list[Stage]:
        return plan(_ranked(system, projected, [*system.known_equations(known), *system.conditions()]), system.branch)

    if not residues:
        return planned([])
    if max(system.degrees.values(), default=0) < 2:
        stages = planned([])
        direct = (stage.unknowns for stage in stages if not stage.is_linear and residues.intersection(stage.unknowns))
        if all(len(unknowns) <= MOST_DIRECT_UNKNOWNS for unknowns in direct):
            return stages
    return planned(list(projection.equations()))


def _ranked(system: PolynomialSystem, first: list[fmpq_mpoly], others: list[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """The equations without useless factors and repeats. Those that are cheap to solve come early."""
    sections = set(system.sections.values())

    def cost(equation: fmpq_mpoly) -> tuple[int, ...]:
        present = unknowns_of(equation)
        return degree_in(equation, sorted(present)) > 1, len(present & sections), len(present), len(equation)

    def ranked(equations: Iterable[fmpq_mpoly]) -> list[fmpq_mpoly]:
        return sorted(map(system.branch.vanishing_part, equations), key=cost)

    return list({str(equation): equation for equation in [*ranked(first), *ranked(others)]}.values())


def _choose(eliminant: fmpz_mpoly, expansion: Expansion, modular: nmod_poly, length: int) -> AlgebraicSeries:
    """The factor and branch that start like the series, and agree with all the terms known modulo the prime."""
    wanted, count = expansion.system.plain(expansion.system.wanted), FIRST_TERMS
    while True:
        terms = [from_fmpq(expansion.coefficient(wanted, n).leading_coefficient()) for n in range(count)]
        try:
            series = AlgebraicSeries.from_terms(eliminant, terms)
        except AmbiguousBranch:
            count *= 2
            continue
        except InputError:
            pass
        else:
            if series.modular(length, modular.modulus()) == modular:
                return series
        raise TooFewTerms("no factor of the eliminant has the series as a root")


def _shown(system: PolynomialSystem, stages: list[Stage]) -> tuple[dict[str, str], tuple[fmpz_mpoly, ...]]:
    """The unknowns and equations that were used, renumbered without gaps."""
    names, used = system.ring.names(), {i for stage in stages for i in stage.unknowns}
    renamed: dict[int, str] = {WANTED: "F"}
    for i in sorted(used - {WANTED}):
        renamed[i] = names[i][0] + str(1 + sum(name[0] == names[i][0] for name in renamed.values()))
    target = ring("x", *renamed.values())
    whole = ring(*(renamed.get(i, "x" if i == 0 else f"unused{i}") for i in range(len(names))))
    equations = [e for stage in stages for e in [*stage.equations, *([] if stage.is_linear else stage.spare)]]
    meanings = {name: system.meanings[names[i]] for i, name in renamed.items()}
    return meanings, tuple(primitive(integral(equation, whole).project_to_context(target)) for equation in equations)
