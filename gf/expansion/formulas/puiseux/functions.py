"""The elementary and special functions of a series, from exp, log, powers, integrals and Taylor series."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import count, islice
from math import isqrt, prod

from flint import fmpq, fmpz

from gf.errors import InputError
from gf.expansion.formulas.puiseux.constants import HALF, PI, ZERO, I, Polynomial, angles, as_fraction, number_power
from gf.expansion.formulas.puiseux.failures import Undetermined, inexact, no_series
from gf.expansion.formulas.puiseux.jets import Jet
from gf.expansion.formulas.puiseux.numbers import number_function
from gf.expansion.formulas.puiseux.series import Series
from gf.expansion.formulas.puiseux.units import from_numbers

_HALF = fmpq(1, 2)


def taylor(coefficients: Iterator[fmpq], u: Jet) -> Jet:
    """A power series at u, which must tend to 0."""
    series = u.series
    length = int(series.precision // series.low) + 2 if series.low > 0 else 1
    return Jet(Series(Polynomial.of(from_numbers(list(islice(coefficients, length)))), 0, length)).at(u)


def hypergeometric(upper: Sequence[fmpq], lower: Sequence[fmpq], u: Jet) -> Jet:
    if any(b.q == 1 and b <= 0 and not any(a.q == 1 and b <= a <= 0 for a in upper) for b in lower):
        raise InputError("a lower parameter of a hypergeometric series is 0 or a negative integer")

    def coefficients() -> Iterator[fmpq]:
        term = fmpq(1)
        for n in count():
            yield term
            if term := term * prod(a + n for a in upper):
                term /= prod((b + n for b in lower), start=fmpq(n + 1))

    return taylor(coefficients(), u)


def with_order(name: str, order: fmpq, u: Jet) -> Jet:
    """A Bessel function or a polylogarithm."""
    if order.q != 1:
        raise inexact(f"the first term of {name}({order}, ...)")
    k = int(order.p)
    if name == "polylog":
        return taylor((number_power(fmpq(n), -k) if n else fmpq(0) for n in count()), u)
    sign = -1 if name == "BesselJ" else 1
    value = hypergeometric([], [fmpq(abs(k) + 1)], (u**2).scaled(fmpq(sign, 4)))
    if not k:
        return value
    factor = (sign if k < 0 and k % 2 else 1) / number_function("factorial", [abs(order)])
    return (value * u.scaled(_HALF) ** abs(k)).scaled(factor)


def _sin_cos(u: Jet) -> tuple[Jet, Jet]:
    point = u.scaled(I).exp()
    if u.series.low > 0 and u.series.body.rational() is not None and not u.slope:  # exp(-iu) is then the conjugate.
        series = point.series
        parts = {monomial: -part if monomial else part for monomial, part in series.body.parts.items()}
        mirror = Jet(Series(Polynomial(parts), series.low, series.precision, series.step))
    else:
        mirror = u.scaled(-I).exp()
    return (mirror - point).scaled(I.scaled(_HALF)), (point + mirror).scaled(_HALF)


def _sinh_cosh(u: Jet) -> tuple[Jet, Jet]:
    point, mirror = u.exp(), (-u).exp()
    return (point - mirror).scaled(_HALF), (point + mirror).scaled(_HALF)


def _circular(pair: Callable[[Jet], tuple[Jet, Jet]], suffix: str) -> dict[str, Callable[[Jet], Jet]]:
    return {
        f"sin{suffix}": lambda u: pair(u)[0],
        f"cos{suffix}": lambda u: pair(u)[1],
        f"tan{suffix}": lambda u: Jet.__truediv__(*pair(u)),
        f"cot{suffix}": lambda u: Jet.__truediv__(*pair(u)[::-1]),
        f"sec{suffix}": lambda u: pair(u)[1] ** -1,
        f"csc{suffix}": lambda u: pair(u)[0] ** -1,
    }


def _primitive(u: Jet, derivative: Series, start: Polynomial) -> Jet:
    """f(u), from f'(u) and the value at x = 0."""
    return u.chained((u.series.derivative() * derivative).integral().plus(start), lambda: derivative)


def _constant(u: Jet) -> Polynomial:
    if u.series.low < 0:
        raise no_series("it has an inverse function of a series with a pole") if u.series.body else Undetermined()
    return u.series.coefficient(0)


def _arcsin(u: Jet) -> Jet:
    start = constant = _constant(u)
    if constant and not (start := next((angle for angle, sine, _ in angles() if sine == constant), ZERO)):
        raise inexact(f"arcsin({constant})")
    return _primitive(u, Jet(-(u.series**2)).plus(1).series ** -HALF, start)


def _arctan(u: Jet) -> Jet:
    if u.series.low < 0 and (lead := u.series.lead.number()):
        return (-_arctan(u**-1)).plus(PI.scaled(_HALF if lead > 0 else -_HALF))
    start = constant = _constant(u)
    fitting = (angle for angle, sine, cosine in angles() if sine == constant.times(cosine))
    if constant and not (start := next(fitting, ZERO)):
        raise inexact(f"arctan({constant})")
    return _primitive(u, Jet(u.series**2).plus(1).series ** -1, start)


def _arccos(u: Jet) -> Jet:
    return (-_arcsin(u)).plus(PI.scaled(_HALF))


def _arcsinh(u: Jet) -> Jet:
    if u.series.low > 0:
        return _primitive(u, Jet(u.series**2).plus(1).series ** -HALF, ZERO)
    return (u + (u**2).plus(1) ** HALF).log()


def _arccosh(u: Jet) -> Jet:
    return (u + u.plus(1) ** HALF * u.plus(-1) ** HALF).log()


def _arctanh(u: Jet) -> Jet:
    if u.series.low > 0:
        return _primitive(u, Jet(-(u.series**2)).plus(1).series ** -1, ZERO)
    return (u.plus(1).log() - (-u).plus(1).log()).scaled(_HALF)


def _lambert(u: Jet) -> Jet:
    series = u.series
    if series.low <= 0 or not series.step or u.slope:
        return taylor((fmpq(fmpz(-n) ** (n - 1), fmpz.fac_ui(n)) if n else fmpq(0) for n in count()), u)
    root = series.until(2 * series.low)
    while (known := root.precision) < series.precision:  # Newton's iteration for w = u exp(-w).
        guess = root.assuming(min(2 * known, series.precision))
        root = guess - (guess - series * (-guess).exp()) / Jet(root).plus(1).series
    return Jet(root)


def _lacunary(coefficient: Callable[[int], int], u: Jet) -> Jet:
    return taylor((fmpq(coefficient(n)) for n in count()), u)


def _root(n: int) -> int | None:
    return root if (root := isqrt(n)) ** 2 == n else None


def _theta(sign: int, u: Jet) -> Jet:
    return _lacunary(lambda n: 0 if (root := _root(n)) is None else sign**root * (2 if n else 1), u)


def _eta(u: Jet) -> Jet:
    """By Euler's pentagonal theorem."""
    signs = {1: 1, 11: 1, 5: -1, 7: -1}
    return _lacunary(lambda n: signs.get((_root(24 * n + 1) or 0) % 12, 0), u) * u ** Fraction(1, 24)


def power(base: Jet, exponent: fmpq) -> Jet:
    """The exponent is not 0."""
    return base ** (int(exponent.p) if exponent.q == 1 else as_fraction(exponent))


class Powers:
    """The whole powers of one base in the terms of a sum, each from the one before."""

    def __init__(self) -> None:
        self._latest: dict[int, tuple[object, fmpq, Jet]] = {}  # Each keeps its tree, whose id is then not reused.

    def of(self, tree: object, base: Jet, exponent: fmpq) -> Jet:
        """`base` is the value of the tree. The exponent is not 0."""
        _, reached, found = self._latest.get(id(tree), (tree, exponent, base))
        if exponent / reached > 1 and found.series.length >= base.series.length:
            found *= power(base, exponent - reached)
        else:
            found = power(base, exponent)
        self._latest[id(tree)] = tree, exponent, found
        return found


FUNCTIONS: dict[str, Callable[[Jet], Jet]] = {
    "exp": Jet.exp,
    "log": Jet.log,
    "LambertW": _lambert,
    **_circular(_sin_cos, ""),
    **_circular(_sinh_cosh, "h"),
    "arcsin": _arcsin,
    "arccos": _arccos,
    "arctan": _arctan,
    "arccsc": lambda u: _arcsin(u**-1),
    "arcsec": lambda u: _arccos(u**-1),
    "arccot": lambda u: _arctan(u**-1),
    "arcsinh": _arcsinh,
    "arccosh": _arccosh,
    "arctanh": _arctanh,
    "arccsch": lambda u: _arcsinh(u**-1),
    "arcsech": lambda u: _arccosh(u**-1),
    "arccoth": lambda u: _arctanh(u**-1),
    "eta": _eta,
    "theta_2": lambda u: _lacunary(lambda n: 0 if _root(4 * n + 1) is None else 2, u) * u ** Fraction(1, 4),
    "theta_3": lambda u: _theta(1, u),
    "theta_4": lambda u: _theta(-1, u),
}
