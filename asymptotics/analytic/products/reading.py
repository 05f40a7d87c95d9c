"""A formula as a sum of rational functions times products of (1 - x^k)^(-e(k)), with e a quasi-polynomial.

Such a product is written in three ways: over an index, with factors that are cyclotomic polynomials in a power of x; as
Polya's exp(sum of B(x^k)/k), where B is the series of the e(k); and by the functions eta and theta.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import reduce
from itertools import chain
from math import gcd, lcm
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz

from asymptotics.analytic.explicit import OtherKind, number
from asymptotics.analytic.products.exponents import Exponents
from asymptotics.analytic.products.index import HIGHEST_DEGREE, LONGEST_PERIOD, RING, IndexClass, J, X, binomial, power
from gf.algebra.ratio import Ratio
from gf.errors import OutOfReach
from gf.problems.expression import Binary, Expression, Function, Iterated, Negative, Product, Sum
from gf.problems.traversal import names_in
from gf.syntax.trees.substitution import substituted

MOST_SUMMANDS = 64
_MOST_PEELED = 3  # First factors that may break the pattern, as 1 + x^0 does.
_ONE, _EMPTY = Ratio.of(RING.constant(1)), (Exponents(), fmpq(0))
_ETA_QUOTIENTS = {  # The power of eta(q^m) for each m.
    "eta": {1: 1},
    "theta_2": {2: -1, 4: 2},  # And a factor 2.
    "theta_3": {1: -2, 2: 5, 4: -2},
    "theta_4": {1: 2, 2: -1},
}

Summands = dict[tuple[Exponents, fmpq], Ratio]
"""The rational function in front of each product and power x^s, with 0 <= s < 1."""


class _Run(NamedTuple):
    """The product of (1 - x^(step j + start))^(-exponent(j)) over j >= 0. Step and start are positive."""

    step: int
    start: int
    exponent: fmpq_poly


def summands_of(node: Expression, variable: str) -> dict[Exponents, Ratio]:
    """Raises OtherKind where the formula is no such sum.

    >>> from gf.syntax.formulas.parser import parse_formula
    >>> [e.rows for e in summands_of(parse_formula("Product_{k>=1} (1 + x^k)").wanted, "x")]
    [((), (1,))]
    """
    try:
        summands = _read(node, IndexClass(variable))
    except ZeroDivisionError:
        raise OtherKind from None
    if any(shift for _, shift in summands):
        raise OtherKind
    return {exponents: ratio for (exponents, _), ratio in summands.items()}


def _read(node: Expression, plain: IndexClass) -> Summands:
    match node:
        case Negative(operand):
            return {key: -ratio for key, ratio in _read(operand, plain).items()}
        case Sum(terms):
            return _collected(item for term in terms for item in _read(term, plain).items())
        case Product(factors):
            return reduce(_times, (_read(factor, plain) for factor in factors))
        case Binary("/", top, bottom):
            return _times(_read(top, plain), _raised(_read(bottom, plain), fmpq(-1)))
        case Binary("^", base, exponent):
            return _raised(_read(base, plain), plain.constant(exponent))
        case Function("sqrt", (operand,)):
            return _raised(_read(operand, plain), fmpq(1, 2))
        case Function("exp", (operand,)):
            return _product(_logarithm(operand, plain))
        case Function(name, (operand,)) if name in _ETA_QUOTIENTS:
            return _eta_quotient(name, plain.ratio(operand))
        case Iterated("Product", index, first, None, body) if first and (low := plain.constant(first)).q == 1:
            for start in range(int(low), int(low) + _MOST_PEELED + 1):
                with suppress(OtherKind):
                    classes = IndexClass(plain.variable, index, 1, start).each(lambda part: _factors(body, part))
                    whole = _product(chain.from_iterable(classes))
                    peeled = (substituted(body, {index: number(k)}) for k in range(int(low), start))
                    return reduce(_times, (_read(factor, plain) for factor in peeled), whole)
    return _collected([(_EMPTY, plain.ratio(node))])


def _collected(items: Iterable[tuple[tuple[Exponents, fmpq], Ratio]]) -> Summands:
    sums: Summands = {}
    for (exponents, shift), ratio in items:
        key, ratio = (exponents, shift - shift.floor()), ratio * power(Ratio.of(X), fmpq(shift.floor()))
        sums[key] = sums[key] + ratio if key in sums else ratio
        if len(sums) > MOST_SUMMANDS:
            raise OtherKind
    return {key: ratio for key, ratio in sums.items() if not ratio.numerator.is_zero()}


def _times(left: Summands, right: Summands) -> Summands:
    return _collected(((e + f, s + t), a * b) for (e, s), a in left.items() for (f, t), b in right.items())


def _raised(base: Summands, by: fmpq) -> Summands:
    if len(base) != 1:
        if by.q != 1 or not 0 <= by <= MOST_SUMMANDS:
            raise OtherKind
        return reduce(_times, [base] * int(by), {_EMPTY: _ONE})
    (((exponents, shift), ratio),) = base.items()
    degree = ratio.numerator.degrees()[0] - ratio.denominator.degrees()[0]
    if ratio == power(Ratio.of(X), fmpq(degree)):  # Only then is a root taken.
        return _collected([((exponents.times(by), (shift + degree) * by), _ONE)])
    return _collected([((exponents.times(by), shift * by), power(ratio, by))])


def _product(runs: Iterable[_Run]) -> Summands:
    """Each run is continued down to k = 1, and the rational function undoes that."""
    exponents, extra = Exponents(), defaultdict[int, fmpq](fmpq)
    for step, start, exponent in runs:
        if step > LONGEST_PERIOD or start > HIGHEST_DEGREE:
            raise OtherKind
        in_k = exponent(fmpq_poly([-start, 1]) / step)
        exponents += Exponents.of([in_k * ((k - start) % step == 0) for k in range(step)])
        for k in range(start - step, 0, -step):
            extra[k] += in_k(k)
    if sum(k * abs(e) for k, e in extra.items()) > HIGHEST_DEGREE:
        raise OutOfReach(f"the factors that the product leaves out have a degree above the limit of {HIGHEST_DEGREE:,}")
    ratios = (power(Ratio.of(1 - X**k), e) for k, e in extra.items())
    return {(exponents, fmpq(0)): reduce(Ratio.__mul__, ratios, _ONE)}


def _factors(node: Expression, part: IndexClass) -> list[_Run]:
    """Of the product of the node over a class. Each base starts with 1, so its powers are the principal ones."""
    with suppress(OtherKind):
        match node:
            case Product(factors):
                return [run for factor in factors for run in _factors(factor, part)]
            case Binary("/", top, bottom):
                return _factors(top, part) + _scaled(_factors(bottom, part), -1)
            case Binary("^", base, exponent):
                return _scaled(_factors(base, part), part.polynomial(exponent))
            case Function("sqrt", (operand,)):
                return _scaled(_factors(operand, part), fmpq(1, 2))
    ratio = part.ratio(node)
    if ratio.numerator[0, 0, 0] != ratio.denominator[0, 0, 0] or not ratio.numerator[0, 0, 0]:
        raise OtherKind
    return [*_cyclotomic(ratio.numerator, -1), *_cyclotomic(ratio.denominator, 1)]


def _cyclotomic(polynomial: fmpq_mpoly, sign: int) -> Iterator[_Run]:
    for factor, multiplicity in polynomial.factor()[1]:
        start, step, _ = map(int, factor.degrees())
        if not (start and step):
            raise OtherKind
        common = gcd(start, step)
        start, step = start // common, step // common
        order = _order(_in_monomial(factor, start, step))
        for d in range(1, order + 1):
            if order % d == 0 and (weight := fmpz(order // d).moebius_mu()):
                yield _Run(d * step, d * start, fmpq_poly([sign * multiplicity * weight]))


def _logarithm(node: Expression, plain: IndexClass) -> list[_Run]:
    """Of exp(node), where the node combines sums of B(x^k)/k, with B depending on the parity of k at most."""
    match node:
        case Negative(operand):
            return _scaled(_logarithm(operand, plain), -1)
        case Sum(terms):
            return [run for term in terms for run in _logarithm(term, plain)]
        case Product((factor, rest)) if not names_in(factor):
            return _scaled(_logarithm(rest, plain), plain.constant(factor))
        case Iterated("Sum", index, first, None, body) if first and plain.constant(first) == 1:
            odd, even = (_polya_series(body, IndexClass(plain.variable, index, 2, start)) for start in (1, 2))
            doubled = [_Run(2 * step, 2 * start, exponent / 2) for step, start, exponent in even + _scaled(odd, -1)]
            return odd + doubled
    raise OtherKind


def _polya_series(body: Expression, part: IndexClass) -> list[_Run]:
    """The terms of B, where the body is B(x^k)/k on this class and the poles of B are roots of unity."""
    ratio, *others = part.each(lambda inner: inner.ratio(body))
    ratio *= Ratio.of(part.step * J + part.start)
    top, bottom = (_in_monomial(side, part.start, part.step) for side in (ratio.numerator, ratio.denominator))
    poles = [(_order(factor), multiplicity) for factor, multiplicity in bottom.factor()[1]]
    period, height = lcm(*(order for order, _ in poles)), max((m for _, m in poles), default=1)
    if others or top[0] or period > LONGEST_PERIOD:
        raise OtherKind
    top = top * (1 - fmpq_poly([0, 1]) ** period) ** height // bottom
    shape = binomial(fmpq_poly([height - 1, 1]), height - 1)
    return [_Run(period, start, c * shape) for start, c in enumerate(top.coeffs()) if c]


def _eta_quotient(name: str, argument: Ratio) -> Summands:
    degree = int(argument.numerator.degrees()[0])
    if name in ("theta_3", "theta_4") and argument == Ratio.of(-(X ** max(degree, 0))):
        name, argument = "theta_4" if name == "theta_3" else "theta_3", -argument
    if degree < 1 or argument != Ratio.of(X**degree):
        raise OtherKind
    powers = {m * degree: e for m, e in _ETA_QUOTIENTS[name].items()}
    front = (Exponents(), fmpq(sum(m * e for m, e in powers.items()), 24))
    runs = (_Run(m, m, fmpq_poly([-e])) for m, e in powers.items())
    return _times(_product(runs), {front: _ONE + _ONE if name == "theta_2" else _ONE})


def _scaled(runs: list[_Run], factor: int | fmpq | fmpq_poly) -> list[_Run]:
    return [_Run(step, start, exponent * factor) for step, start, exponent in runs]


def _in_monomial(polynomial: fmpq_mpoly, start: int, step: int) -> fmpq_poly:
    """As a polynomial in x^start u^step."""
    coefficients = fmpq_poly()
    for (a, b, c), coefficient in polynomial.terms():
        if c or b % step or a != b // step * start:
            raise OtherKind
        coefficients[int(b // step)] = coefficient
    return coefficients


def _order(factor: fmpq_poly) -> int:
    """Of the roots of an irreducible polynomial, which must be roots of unity."""
    monic = factor / factor[factor.degree()]
    if monic.denom() != 1 or not (order := monic.numer().is_cyclotomic()):
        raise OtherKind
    return int(order)
