"""From a combination of the equation's images to the wanted series as a residue. See docs/referees/orbit-sums.md.

Expand each coefficient of a series in x at y = infinity, and let [1/y] take the coefficient of 1/y. For a polynomial
p, [1/y] p/(y - a) is p(a), and [1/y] is 0 on whatever has degree below -1. So where a combination leaves the unknown
once at polynomial arguments, and otherwise only at arguments that stay bounded, [1/y] picks out its value. This is the
extraction of a positive part, as in Bousquet-Mélou and Mishna, "Walks with small steps in the quarter plane".
"""

from __future__ import annotations

from flint import fmpq_mpoly

from gf.algebra.ratio import Ratio, collect
from gf.record import record
from kernel.proof.chain import require
from kernel.proof.orbits.equation import ONE, RING, ZERO, Form, KernelEquation, Point, X, Y, Z, at, moved, x, y, z

_NOT_SEPARATED = "the other terms of the orbit sum are not seen to lack a positive part"


@record
class Integrand:
    """The series is [1/y] of `rational` + `radical`/w, for a square root w of `discriminant`. All are in x and y."""

    rational: Ratio
    radical: Ratio
    discriminant: Ratio


def from_whole_orbit(equation: KernelEquation, weights: Form) -> Integrand:
    """The first place is (y, z) or (z, y). The sections cancel, and the kernel divides what is left."""
    base, lead = weights[0]
    require(base in ((y, z), (z, y)), "the orbit does not start at the unknown itself")
    left, right = equation.combination(weights)
    kernel = ONE - x * at(equation.steps, base)
    a, b = moved(base, equation.target)
    own = [weight for point, weight in left if point == base]
    require(own == [lead * kernel], "the kernel does not divide the orbit sum")
    factor = ONE / (own[0] * (y - a) * (z - b))
    for point, weight in left:
        require(point == base or _has_no_residue(point, weight * factor), _NOT_SEPARATED)
    # Expanded in x, a simple pole at the root that is infinite at x = 0 has only powers z^0, z^1, ...
    curve, fraction = _Curve(kernel), right * factor
    require(kernel.numerator.subs({X: 0}).degrees()[Z] == 1, "the kernel does not have one finite root")
    rest = fraction * Ratio.of(kernel.numerator)
    mixed = [p for p, _ in rest.denominator.factor()[1] if p.degrees()[X] > 0 and p.degrees()[Z] > 0]
    require(not mixed, "the orbit sum has a pole that moves with x, beside those of the kernel")
    u, v = curve.value(rest)
    return _wanted(equation, _at_infinity(fraction) - v, -u, curve.discriminant)


def from_half_orbit(equation: KernelEquation, weights: Form, root: Ratio) -> Integrand:
    """All places lie on the kernel's curve, where z is the series Z in Q(y)[[x]] that starts with `root`."""
    steps = at(equation.steps, weights[0][0])
    curve, start = _Curve(ONE - x * steps), (y, root)
    is_simple_pole = at(ONE / steps, start) == ZERO and at((ONE / steps).derivative(Z), start) != ZERO
    require(root.variables() <= {Y} and is_simple_pole, "the kernel has no such root")
    for place, _ in weights:
        moved(place, start)  # Each place has a value at x = 0, so the unknown has one at the place.
    left, right = equation.combination(weights, ONE / steps)
    require(
        all(Z not in c.variables() for point, _ in left for c in point), "a section at a root of the kernel is left"
    )
    free = [(point, weight) for point, weight in left if max(_degree(c, Y) for c in point) > 0]
    require(len(free) == 1 and all(c.denominator.is_one() for c in free[0][0]), _NOT_SEPARATED)
    [(section, lead)] = free
    a = next((value for value in equation.target if moved(section, (value, z)) == equation.target), None)
    require(a is not None, "the section that is found does not give the series")
    factor = ONE / (lead * (y - (a or ZERO)))
    for point, weight in left:
        u, v = curve.value(weight * factor)
        require(point == section or (v == ZERO and _degree_of_coefficients(u, X) < -1), _NOT_SEPARATED)
    u, v = curve.value(right * factor)
    return _wanted(equation, u, v * curve.discriminant, curve.discriminant)


class _Curve:
    """The field of the kernel's roots: z = (w - k1)/(2 k2), where w is the kernel's derivative in z there."""

    def __init__(self, kernel: Ratio) -> None:
        require(kernel.numerator.degrees()[Z] == 2, "the kernel is not quadratic")
        k0, k1, k2 = _by_powers_of_z(kernel.numerator)
        self.discriminant = k1 * k1 - (k0 + k0) * (k2 + k2)
        self._root = -k1 / (k2 + k2), ONE / (k2 + k2)

    def value(self, function: Ratio) -> tuple[Ratio, Ratio]:
        """u and v, such that the function is u + v w at a root."""
        (a, b), (c, d) = self._polynomial(function.numerator), self._polynomial(function.denominator)
        norm = c * c - d * d * self.discriminant
        return (a * c - b * d * self.discriminant) / norm, (b * c - a * d) / norm

    def _polynomial(self, polynomial: fmpq_mpoly) -> tuple[Ratio, Ratio]:
        (p, q), u, v = self._root, ZERO, ZERO
        for coefficient in reversed(_by_powers_of_z(polynomial)):
            u, v = u * p + v * q * self.discriminant + coefficient, u * q + v * p
        return u, v


def _wanted(equation: KernelEquation, rational: Ratio, radical: Ratio, discriminant: Ratio) -> Integrand:
    return Integrand(equation.offset / y + equation.scale * rational, equation.scale * radical, discriminant)


def _has_no_residue(point: Point, weight: Ratio) -> bool:
    """Whether [1/y][1/z] is 0 on the weight times any polynomial in the point, by its degree in z or else in y."""
    if X in weight.variables():
        return False
    if _degree(weight, Z) < -1 and all(_degree(c, Z) <= 0 for c in point):
        return True
    return _degree_of_coefficients(weight, Z) < -1 and all(_degree_of_coefficients(c, Z) <= 0 for c in point)


def _degree(value: Ratio, variable: int) -> float:
    if value == ZERO:
        return float("-inf")
    return int(value.numerator.degrees()[variable] - value.denominator.degrees()[variable])


def _degree_of_coefficients(value: Ratio, variable: int) -> float:
    """A bound on the degree in y of each coefficient, where the value is expanded at x = 0 or at z = infinity."""
    parts = collect(value.denominator, [variable])
    leading = parts[min(parts) if variable == X else max(parts)]
    return _degree(value, Y) if leading.degrees()[Y] == value.denominator.degrees()[Y] else float("inf")


def _at_infinity(value: Ratio) -> Ratio:
    """[1/z] of a rational function of z."""
    top, bottom = _by_powers_of_z(value.numerator), _by_powers_of_z(value.denominator)
    while len(top) >= len(bottom):
        quotient, shift = top[-1] / bottom[-1], len(top) - len(bottom)
        top = top[:shift] + [a - quotient * b for a, b in zip(top[shift:-1], bottom)]
    return top[-1] / bottom[-1] if top and len(top) == len(bottom) - 1 else ZERO


def _by_powers_of_z(polynomial: fmpq_mpoly) -> list[Ratio]:
    parts = collect(polynomial, [Z])
    return [Ratio.of(parts.get((k,), RING.constant(0))) for k in range(polynomial.degrees()[Z] + 1)]


@record
class Derivations:
    """x d/dx and d/dy on the multiples of 1/sqrt(radicand), as they act on the factor."""

    radicand: Ratio

    def theta(self, factor: Ratio) -> Ratio:
        return x * self._derivative(factor, X)

    def in_y(self, factor: Ratio) -> Ratio:
        return self._derivative(factor, Y)

    def _derivative(self, factor: Ratio, variable: int) -> Ratio:
        return factor.derivative(variable) - factor * (
            self.radicand.derivative(variable) / (self.radicand + self.radicand)
        )
