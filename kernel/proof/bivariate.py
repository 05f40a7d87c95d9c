"""The minimal polynomial of an unknown in x and y, once the sections are known.

Resultants remove the core and then the field's generator T. Each resultant vanishes at the true series, so one of its
irreducible factors does: the one that is left when the first terms have ruled out the others. With marks, these are
the first terms at numbers: what is not 0 there is not 0.
"""

from __future__ import annotations

from flint import fmpq_mpoly, fmpz_mpoly

from gf.algebra.marked import MarkedSeries, as_row, polynomial_ring
from gf.algebra.polynomial import primitive
from gf.algebra.ratio import Ratio, collect, evaluate, integral, multivariate, rational_ring, variables_of
from kernel.proof.chain import require
from kernel.proof.reduction import X, Y
from kernel.proof.verification import Verified

MOST_TERMS = 256


def series_of(verified: Verified) -> MarkedSeries:
    """The one that the last equation defines, in x and y alone."""
    expansion, system = verified.expansion, verified.expansion.system
    wanted = system.plain(system.wanted)
    return MarkedSeries.starting(minimal_polynomial(verified), lambda n: as_row(expansion.coefficient(wanted, n), [Y]))


def minimal_polynomial(verified: Verified) -> fmpz_mpoly:
    """Of the series that the last equation defines. Its variables are x, y, any marks, and F."""
    reduction, name = verified.reduction, verified.expansion.system.wanted
    core, value = list(reduction.relations), reduction.values[name]
    width, numbers = reduction.system.width, verified.expansion.numbers
    space = rational_ring([*reduction.system.base.names(), "F", "T", *(f"W{i}" for i in core)])
    (x, y, *marks), (f, t, *generators) = space.gens()[:width], space.gens()[width:]
    images = [*map(Ratio.of, (x, y, *marks)), *[Ratio.of(f)] * len(reduction.atoms)]
    for i, generator in zip(core, generators, strict=True):
        images[i] = Ratio.of(generator)
    for section, i in reduction.sections.items():
        if i in variables_of(value.numerator, value.denominator, *reduction.relations.values()):
            element = verified.section(section)
            images[i] = Ratio(element.numerator.compose(t, x, *marks), element.denominator.compose(t, x, *marks))
    modulus = verified.field.polynomial.compose(t, x, *marks)
    atoms = [verified.expansion.system.plain(name), *(reduction.atoms[i] for i in core)]

    def vanishing_factor(polynomial: fmpq_mpoly) -> fmpq_mpoly:
        factors, length = [factor for factor, _ in polynomial.factor()[1]], 4
        while len(factors) > 1 and length < MOST_TERMS:
            length *= 2
            f_series, *core_series = (verified.expansion.truncated(atom, length) for atom in atoms)
            t_series = multivariate(verified.field.generator.series(length), f_series.context(), X)
            values = [f_series, t_series, *core_series]
            factors = [g for g in factors if substituted(g.subs(numbers), values, length).is_zero()]
        require(len(factors) == 1, "elimination does not single out a polynomial for the series")
        return factors[0]

    equation = evaluate(value.denominator, images) * Ratio.of(f) - evaluate(value.numerator, images)
    system = [equation.numerator, *(evaluate(p, images).numerator for p in reduction.relations.values()), modulus]
    system = [vanishing_factor(polynomial) for polynomial in system]
    for variable in reversed(range(width + 1, space.nvars())):
        having = [polynomial for polynomial in system if variable in variables_of(polynomial)]
        if having:
            pivot = min(having, key=lambda p: (width in variables_of(p), p.degrees()[variable], len(p)))
            system = [p for p in system if p not in having]
            system += [vanishing_factor(pivot.resultant(p, variable)) for p in having if p != pivot]
    found = [polynomial for polynomial in system if width in variables_of(polynomial)]
    require(found, "elimination does not give a polynomial for the series")
    return primitive(integral(found[0], polynomial_ring(width - 1)))


def substituted(polynomial: fmpq_mpoly, values: list[fmpq_mpoly], length: int) -> fmpq_mpoly:
    """Modulo x^length, with series in the place of the last variables. The others are those of the series."""
    base = values[0].context()
    cut, last = base.gen(X) ** length, base.nvars() + len(values) - 1
    parts, total = collect(polynomial, [last]), base.constant(0)
    for k in reversed(range(polynomial.degrees()[last] + 1)):
        part = parts.get((k,), polynomial * 0)
        inner = substituted(part, values[:-1], length) if len(values) > 1 else part.project_to_context(base)
        total = (total * values[-1] + inner) % cut
    return total
