"""The limit law of a formula with a mark t that is not algebraic. Proofs trust this module.

At t = 1, `asymptotics.analytic.finite` proves every node regular in the disc of convergence, but at some sites. That
stays true for t near 1, and `forms` follows the sites. Then row n at t is about C(t) rho(t)^-n n^(-e(t) - 1) log(n)^k.
The law is Gaussian if rho moves, or else if e does, and discrete if neither does. No weight may be negative.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from math import inf
from operator import add
from typing import NamedTuple

from asymptotics.analytic.description import Description
from asymptotics.analytic.finite.circuit import Block, Node, below, eliminated, solved
from asymptotics.analytic.finite.closed import closed_form
from asymptotics.analytic.finite.dominant import Dominance, dominance
from asymptotics.analytic.finite.expansions import UNIT, TooShallow
from asymptotics.analytic.finite.known import TooWide
from asymptotics.analytic.finite.numbers import Number, Undecided
from asymptotics.analytic.finite.points import Point, pivoted, system_of
from asymptotics.analytic.finite.sites import Site, expanded, is_singular, scale_near
from asymptotics.analytic.finite.transfer import transferred
from asymptotics.balls import NeedPrecision, to_ball, to_decimal, working_precision
from asymptotics.laws.forms import MEET, Dependence, Forms, value_at_one
from asymptotics.laws.law import DIGITS, DISCRETE, GAUSSIAN, NEGATIVE, Law, Leading
from asymptotics.local.digits import certain
from gf.errors import OutOfReach

_BITS = (160, 320)


class _Singular(NamedTuple):
    """The series is a multiple of w^exponent log(w)^logarithms there, and smaller terms. `cause` is as in `Forms`."""

    site: Site
    cause: Node | Block | None
    exponent: Node
    order: tuple[int, int]


def analytic_law(description: Description, mark: str) -> Law:
    """For a formula from `kernel.moments.formulas.law_formula`. Raises OutOfReach with the condition not shown.

    >>> from gf.expansion.formulas.terms import Branch
    >>> from gf.syntax.formulas.parser import parse_formula
    >>> formula = parse_formula("1/(1 - u*(exp(x) - 1))")
    >>> law = analytic_law(Description(formula, {}, Branch(formula, {}).affordable), "u")
    >>> law.name, law.mean.closed
    ('gaussian', 1/(2*log(2)))
    """
    for bits in _BITS:
        with working_precision(2 * bits), suppress(NeedPrecision, Undecided, TooShallow, TooWide):
            if (found := dominance(description, bits, marks=True)) is None:
                raise OutOfReach("the series seems to have no singularity")
            return _law(found, Dependence(found.translation.wanted.circuit.node("mark", (), mark)))
    raise OutOfReach("a number that must not be 0 for a limit law seems to be 0")


def _law(found: Dominance, marked: Dependence) -> Law:
    wanted, radius = found.translation.wanted, abs(found.sites[0].point.place.ball)
    _require_regular_origin(found, marked)
    for site in found.survey.removable:
        if not (abs(site.point.place.ball) > radius or Forms(site, marked, wanted).is_analytic(wanted)):
            raise OutOfReach("a pole that cancels where the mark is 1 may not cancel nearby")
    sites = [_singular(site, marked, wanted) for site in found.sites]
    leading = [singular for singular in sites if singular.order[0] == min(other.order[0] for other in sites)]
    main = next((singular for singular in leading if found.turns.get(singular.site) == 0), None)
    if main is None or len(leading) != found.stride:
        raise OutOfReach("several singularities add to the leading term, and no symmetry joins them")
    terms, _ = transferred(main.site.values[wanted], main.site.is_meromorphic, 1)
    if terms and terms[min(terms)].ball.real < 0:
        raise OutOfReach(NEGATIVE)
    if main.cause is not None:
        mean, variance = _motion(main, marked.mark)
        if not (mean.ball.real > 0 and variance.ball.real > 0):
            raise OutOfReach("the variance is not shown to grow")
        return Law(GAUSSIAN, "proved", "by the quasi-power theorem", _linear(mean), _linear(variance))
    if main.exponent not in marked:
        return Law(DISCRETE, "proved", "as the singularity does not move with the mark")
    speed = main.exponent.derivative(marked.mark)
    first, second = (-value_at_one(node) for node in (speed, speed + speed.derivative(marked.mark)))
    if not (first > 0 and second > 0):
        raise OutOfReach("the variance is not shown to grow")
    if not is_singular((main.order[0], 0)):  # Then 1/Gamma(-e(t)), a factor of the leading term, changes its sign.
        raise OutOfReach(NEGATIVE)
    return Law(GAUSSIAN, "proved", "by the quasi-power theorem", _logarithmic(first), _logarithmic(second))


def _linear(constant: Number) -> Leading:
    return Leading(certain(constant.ball.real, DIGITS), Fraction(1), closed=closed_form(constant))


def _logarithmic(constant: Fraction) -> Leading:
    minpoly = (-constant.numerator, constant.denominator)
    return Leading(to_decimal(to_ball(constant), DIGITS), Fraction(0), 1, minpoly=minpoly)


def _require_regular_origin(found: Dominance, marked: Dependence) -> None:
    """Only sums and products may join the mark to a part that is not analytic at x = 0."""
    wanted, place = found.translation.wanted, found.sites[0].point.place
    circuit, lifted = wanted.circuit, place.field.lifted
    point = Point(lifted(0), {y: lifted(start) for y, start in circuit.starts.items()})
    site = expanded(point, lifted(scale_near(float(abs(place.ball)))), circuit.steps([wanted]), 6)
    forms = Forms(site, marked, wanted)
    for node in below([wanted]):
        if node in marked and node.kind not in ("sum", "product") and not forms.is_analytic(node):
            raise OutOfReach("a part of the formula with the mark is not analytic at x = 0")


def _singular(site: Site, marked: Dependence, wanted: Node) -> _Singular:
    """The largest singular term that the form allows must be the one that is there at t = 1."""
    forms = Forms(site, marked, wanted)
    form = forms.of(wanted)
    if len(forms.causes) != 1:
        raise OutOfReach(MEET)
    possible = []
    for exponent, logarithms in form:
        least: Fraction | float = value_at_one(exponent)
        if exponent.rational is not None and exponent.rational.q == 1 and least >= 0 and not logarithms:
            least += Fraction(1, forms.ramification) if forms.ramification > 1 else inf
        possible.append(((least * UNIT, -logarithms), exponent))
    order, exponent = min(possible, key=lambda pair: pair[0])
    rivals = {other for (least, _), other in possible if least == order[0]}
    terms = site.values[wanted].terms
    seen = next((order for order, c in terms.items() if is_singular(order) and c.is_nonzero()), None)
    if seen is None or seen != order or (len(rivals) > 1 and any(other in marked for other in rivals)):
        raise OutOfReach("the singularity may be of a stronger kind when the mark leaves 1")
    return _Singular(site, forms.causes.pop(), exponent, seen)


def _motion(singular: _Singular, mark: Node) -> tuple[Number, Number]:
    """The first two derivatives of -log rho(e^s), by differentiating the equations of the site."""
    site, point, circuit = singular.site, singular.site.point, mark.circuit
    zero, fold = (singular.cause, None) if isinstance(singular.cause, Node) else (point.zero, point.fold)
    assert zero is not None
    system, values = system_of(zero, fold), _Values(site)
    system = pivoted(system, [[values[entry].ball for entry in row] for row in system.jacobian])
    speeds = {y: circuit.node("mark", (), ("speed", y.number)) for y in system.unknowns}

    def moved(node: Node) -> Node:
        return reduce(add, (node.derivative(y) * speed for y, speed in speeds.items()), node.derivative(mark))

    def solution(rights: list[Node]) -> Mapping[Node, Number]:
        rows = [[*(values[entry] for entry in row), -values[right]] for row, right in zip(system.jacobian, rights)]
        return dict(zip(system.unknowns, solved(eliminated(rows))))

    first = solution([equation.derivative(mark) for equation in system.equations])
    values.update({speeds[y]: speed for y, speed in first.items()})
    second = solution([moved(moved(equation)) for equation in system.equations])
    mean = -first[circuit.x] * point.place.inverse()
    return mean, -second[circuit.x] * point.place.inverse() + mean + mean * mean


class _Values(dict[Node, Number]):
    """Of nodes at a site, where they are finite. A derivative brings no new logarithm."""

    def __init__(self, site: Site) -> None:
        self.site, self.field = site, site.scale.field

    def __missing__(self, wanted: Node) -> Number:
        for node in below([wanted]):
            if node not in self:
                self[node] = self._value(node)
        return self[wanted]

    def _value(self, node: Node) -> Number:
        parts = [self[operand] for operand in node.operands]
        if node.kind == "sum":
            return sum((part * weight for weight, part in zip(node.data[1], parts)), self.field.lifted(node.data[0]))
        if node.kind == "product":
            return parts[0] * parts[1]
        if node.kind == "inverse":
            return parts[0].inverse()
        if node.kind == "series":
            known = self.site.values[node.operands[0]].series(*node.data).limit()
        elif node.kind == "exp" and node not in self.site.values:
            known = parts[0].exp()
        else:
            known = self.site.values[node].limit()
        if known is None:
            raise OutOfReach(MEET)
        return known
