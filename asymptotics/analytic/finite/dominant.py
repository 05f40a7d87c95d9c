"""The dominant singularities of a formula, with a proof that they have one modulus.

Balls cannot show that. Two sites have one modulus if one was constructed as a rotation of the other, if a symmetry of
the series turns one into the other, or if they are conjugate: the series is real. A site whose conjugate is one of its
own rotations has an argument that is a rational part of a turn.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import exp, gcd, lgamma, log

from flint import acb

from asymptotics.analytic.description import Description
from asymptotics.analytic.finite.numbers import Undecided
from asymptotics.analytic.finite.sites import Site
from asymptotics.analytic.finite.sweep import Survey, Sweep
from asymptotics.analytic.finite.symmetry import residue_of
from asymptotics.analytic.finite.translation import Translation, translated
from gf.algebra.numbers import Term, to_fmpq
from gf.errors import OutOfReach
from gf.expansion.formulas.terms import Branch
from gf.record import record

_GUESSING_TERMS = (64, 256)
_SECONDS = 2.0


@record
class Dominance:
    """The singular `sites` of least modulus. `turns` has their arguments over 2 pi, unless these are not rational.

    Only powers x^n with n = residue (mod stride) occur in the series.
    """

    translation: Translation
    survey: Survey
    sites: list[Site]
    turns: dict[Site, Fraction]
    stride: int
    residue: int


def dominance(description: Description, bits: int, depth: int = 2, marks: bool = False) -> Dominance | None:
    """With about so many bits, at a caller's precision well above. None if no singularity seems to be at hand.

    Raises OutOfReach with the condition that was not shown. With `marks`, the circuit keeps them as leaves.

    >>> from asymptotics.balls import working_precision
    >>> from gf.syntax.formulas.parser import parse_formula
    >>> formula = parse_formula("1/cos(x)")
    >>> with working_precision(128):
    ...     found = dominance(Description(formula, {}, Branch(formula, {}).affordable), 64)
    >>> sorted((round(float(site.point.place.ball.real), 4), str(found.turns[site])) for site in found.sites)
    [(-1.5708, '1/2'), (1.5708, '0')]
    """
    for most in _GUESSING_TERMS:
        terms = description.terms(most, _SECONDS)
        if radius := _guessed_radius(terms, description.formula.exponential):
            break
    else:
        return None
    branch = Branch.starting(description.formula, description.start)
    translation = translated(branch, description.start, radius, bits, marks)
    if (survey := Sweep(translation, radius, depth).run()) is None:
        return None
    least = min(abs(site.point.place.ball).upper() for site in survey.singular)
    sites = [site for site in survey.singular if not abs(site.point.place.ball) > least]
    indices = [n for n, term in enumerate(terms) if term]
    stride = gcd(*(n - indices[0] for n in indices))
    if stride < 2 or (residue := residue_of(branch, stride)) is None:
        stride, residue = 1, 0
    return Dominance(translation, survey, sites, _turns(sites, survey, stride), stride, residue)


def _guessed_radius(terms: Sequence[Term], is_exponential: bool) -> float | None:
    """From the largest of the scaled terms near the middle and near the end."""
    sizes = {
        n: log(abs(term.numerator)) - log(term.denominator) - is_exponential * lgamma(n + 1)
        for n, term in enumerate(terms)
        if term
    }
    last, slope = len(terms) - 1, 0.0
    windows = [[n for n in sizes if end - last // 5 <= n <= end] for end in (last // 2, last)]
    if not all(windows) or last < 8:
        return None
    for _ in range(3):
        m, n = (max(window, key=lambda k: sizes[k] - slope * k) for window in windows)
        slope = (sizes[n] - sizes[m]) / (n - m)
    return exp(-slope) if abs(slope) < 60 else None


def _turns(sites: list[Site], survey: Survey, stride: int) -> dict[Site, Fraction]:
    def site_at(ball: acb) -> Site:
        """Where the series is known to be singular."""
        found = [site for site in sites if site.point.place.ball.overlaps(ball)]
        if len(found) != 1:
            raise Undecided
        return found[0]

    first, anchors = sites[0], {site: survey.anchors.get(site, (site, Fraction(0))) for site in sites}
    turns, pending = {first: Fraction(0)}, [first]
    while pending:
        site = pending.pop()
        ball, (anchor, own) = site.point.place.ball, anchors[site]
        links = {
            site_at(ball * acb(to_fmpq(Fraction(2 * j, stride))).exp_pi_i()): Fraction(j, stride) for j in range(stride)
        }
        links |= {other: turn - own for other, (shared, turn) in anchors.items() if shared is anchor}
        for other, turn in links.items():
            if other not in turns:
                turns[other] = turns[site] + turn
                pending.append(other)
    mirrors = {site: site_at(site.point.place.ball.conjugate()) for site in turns}
    is_paired = all(not site.point.place.ball.imag.contains(0) for site in sites)
    if len({*turns, *mirrors.values()}) < len(sites) or not (len(turns) == len(sites) or is_paired):
        raise OutOfReach("several singularities seem to lie on the circle of convergence, which is not proved")
    if len(turns) < len(sites):
        return {}
    own = -turns[mirrors[first]] / 2
    real = (first.point.place.ball * acb(to_fmpq(-2 * own)).exp_pi_i()).real
    return {site: (own + turn + Fraction(int(real < 0), 2)) % 1 for site, turn in turns.items()}
