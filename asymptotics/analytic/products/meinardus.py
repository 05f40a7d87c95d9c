"""Meinardus' theorem, for a rational function times the product of (1 - x^k)^(-e(k)), with e a quasi-polynomial.

Let e have the degree d - 1, and let D(s) be the sum of e(k)/k^s, a combination of Hurwitz zeta functions. By Mellin's
transform the logarithm of the product at exp(-t) is h_d/t^d + ... + h_1/t - D(0) log t + D'(0) + o(1), where h_j is
Gamma(j) zeta(j + 1) times the residue of D at j. The saddle point t is a series in n^(-1/(d+1)), by Lagrange's formula.
docs/referees/saddle-points.md has the argument.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import ceil, gcd
from typing import Any

from flint import arb, fmpq, fmpq_poly

from asymptotics.analytic.description import Description
from asymptotics.analytic.explicit import OtherKind, written_out
from asymptotics.analytic.products.arc import MajorArc, zero_at
from asymptotics.analytic.products.dominance import dominant
from asymptotics.analytic.products.exponents import Exponents
from asymptotics.analytic.products.index import RING, U, X
from asymptotics.analytic.products.numbers import Balls, Closed, dirichlet_value, pole_terms, short
from asymptotics.analytic.products.reading import summands_of
from asymptotics.balls import NeedPrecision, working_precision
from asymptotics.form import AsymptoticForm, Stretch, one_period
from asymptotics.local.digits import certain
from gf.algebra.ratio import Ratio, univariate
from gf.errors import OutOfReach


def analyse(description: Description, digits: int, order: int) -> AsymptoticForm | None:
    """None unless the series is a sum of such products.

    >>> from gf.syntax.formulas.parser import parse_formula
    >>> form = analyse(Description(parse_formula("Product_{k>=1} 1/(1 - x^k)"), {}, lambda *_: []), 20, 1)
    >>> form.closed_constants[0], form.stretches[0].closed_form, form.exponent
    (sqrt(3)/12, sqrt(6)*pi/3, Fraction(-1, 1))
    """
    try:
        summands = summands_of(written_out(description), description.formula.variable)
    except OtherKind:
        return None
    if not (stride := gcd(*(e.stride for e in summands))):
        return None
    for ratio in summands.values():
        _require_no_pole(univariate(ratio.denominator, 0))
    sections = {e.deflated(stride): _sections(ratio, stride) for e, ratio in summands.items()}
    exponents, sign = dominant(sections)
    fronts = sections.pop(exponents)
    zeros = [zero_at(top, bottom, sign) if top else None for top, bottom in fronts]
    if sign < 0:
        exponents, zeros = exponents.mirrored(), zeros + [zero and (zero[0], -zero[1]) for zero in zeros]
    rests = [any(parts[n % stride][0] for parts in sections.values()) for n in range(len(zeros))]
    zeros, rests = map(list, zip(*one_period(list(zip(zeros, rests)))))
    orders = sorted({zero[0] for zero in zeros if zero})
    forms = {
        v: _form(exponents, stride, v, [zero[1] if zero and zero[0] == v else fmpq(0) for zero in zeros], digits)
        for v in orders
    }
    smaller = [
        (n, forms[zero[0]] if zero else AsymptoticForm(None))
        for n, zero in enumerate(zeros)
        if (zero[0] > orders[0] if zero else rests[n])
    ]
    closer = MajorArc(exponents, sign, tuple(tuple(tuple(side.coeffs()) for side in front) for front in fronts))
    return replace(forms[orders[0]], smaller_classes=tuple(smaller), theorem="by Meinardus' theorem", closer=closer)


@working_precision(128)
def _require_no_pole(denominator: fmpq_poly) -> None:
    for factor, _ in denominator.factor()[1]:
        if factor[0] and not (factor.numer().is_cyclotomic() or all(abs(z) > 1 for z, _ in factor.complex_roots())):
            raise OutOfReach("Meinardus' theorem needs a factor in front of the product with no pole in |x| < 1")


def _sections(ratio: Ratio, g: int) -> list[tuple[fmpq_poly, fmpq_poly]]:
    """The numerator and denominator of each R_i, where the function is the sum of x^i R_i(x^g) over 0 <= i < g."""
    norm = ratio.denominator.resultant(X**g - U, "x")
    top = univariate(ratio.numerator * (norm.compose(X, X**g, RING.gen(2)) / ratio.denominator), 0).coeffs()
    return [(fmpq_poly(top[i::g]), univariate(norm, 1)) for i in range(g)]


def _form(e: Exponents, stride: int, order: int, weights: Sequence[fmpq], digits: int) -> AsymptoticForm:
    """For a factor that is about weights[n mod their number] t^order."""
    d = e.degree + 1
    power = order - dirichlet_value(e, 0) + fmpq(d + 2, 2)  # Of t in the coefficient.
    closed_constant, closed = _numbers(Closed(), e, stride, power)
    for attempt in range(4):
        with working_precision((ceil(3.33 * digits) + 64) << attempt), suppress(NeedPrecision):
            constant, coefficients = _numbers(Balls(), e, stride, power)
            return AsymptoticForm(
                "subexponential",
                certain(arb(1), digits),
                -Fraction(int(power.p), int(power.q) * (d + 1)),
                len(weights),
                tuple(certain(constant * weight, digits) if weight else Decimal(0) for weight in weights),
                (-1, 1),
                stretches=tuple(
                    Stretch(Fraction(d - i, d + 1), certain(c, digits), closed_form=short(closed[i]))
                    for i, c in enumerate(coefficients)
                    if not c.is_zero()
                ),
                closed_constants=tuple(short(closed_constant * Closed.rational(weight)) for weight in weights),
            )
    raise OutOfReach("a constant of Meinardus' theorem cannot be told from 0")


def _numbers(field: Balls | Closed, e: Exponents, stride: int, power: fmpq) -> tuple[Any, list[Any]]:
    """The constant, and the coefficients of n^(d/(d+1)), ..., n^(1/(d+1)) in the exponential.

    With m = n/stride, the saddle point is t = tau P(t)^(1/(d+1)), where tau = (d h_d/m)^(1/(d+1)) and P(0) = 1.
    """
    d, h = e.degree + 1, pole_terms(field, e)
    p = [(d - i) * h[d - i] / (d * h[d]) for i in range(d)] + [field.rational(fmpq(0))]
    scale = d * h[d] * stride
    coefficients = [
        _power_series(p, i, d + 1)[i - 1]
        * (d + 1)
        / (i * (d + 1 - i) * stride)
        * scale ** field.rational(fmpq(i, d + 1))
        for i in range(1, d + 1)
    ]
    inverse = _power_series(p, -1, 1)
    slopes = {j: sum(i * p[i] * inverse[j - i] for i in range(1, j + 1)) for j in h}  # Those of t (log P)'.
    constant = field.exp(-sum((j + 1) * h[j] * slopes[j] for j in h) / (d + 1)) * field.exp_of_slope(e)
    width = (2 * field.pi * d * (d + 1) * h[d]) ** field.rational(fmpq(1, 2))
    return constant * scale ** field.rational(power / (d + 1)) / width, coefficients


def _power_series(p: Sequence[Any], top: int, bottom: int) -> list[Any]:
    """As many coefficients of P^(top/bottom)."""
    c = [p[0]]
    for k in range(1, len(p)):
        c.append(sum((top * j - bottom * (k - j)) * p[j] * c[k - j] for j in range(1, k + 1)) / (bottom * k))
    return c
