"""From an equation with two catalytic variables to a P-recursive sequence, by an orbit sum and creative telescoping.

The series is [1/y] of a function r + s/w. An operator in x that turns both r and s/w into derivatives in y annihilates
it, since a derivative has no term 1/y. The method is that of Bostan, Chyzak, van Hoeij, Kauers and Pech,
"Hypergeometric expressions for generating functions of walks with small steps in the quarter plane".
"""

from __future__ import annotations

from collections.abc import Mapping
from math import lcm
from typing import Any

from gf import progress
from gf.algebra.operators import DifferentialEquation, normalised
from gf.algebra.polynomial import XF
from gf.algebra.precursive import PRecursive, within_reach
from gf.algebra.ratio import Ratio, multivariate
from gf.expansion.system import System, needed_for_last
from gf.expansion.terms import count_equations
from gf.problems.terms import Terms
from gf.record import record
from kernel.proof.chain import Rejected, expect, require
from kernel.proof.fields import damaged, field, read_rows, rows_json
from kernel.proof.operator_fields import operator_json, read_operator
from kernel.proof.orbits.equation import ONE, RING, ZERO, Form, KernelEquation, X, Y, Z
from kernel.proof.orbits.extraction import Derivations, Integrand, from_half_orbit, from_whole_orbit
from kernel.proof.problem import Problem

COMPARED_TERMS = 12


@record
class Orbit:
    """A combination of the equation for A/`divisor`. With a `root`, it is taken on the kernel's curve."""

    divisor: Ratio
    weights: Form
    root: Ratio | None = None

    def integrand(self, equation: KernelEquation) -> Integrand:
        try:
            require(self.divisor.denominator.is_one() and bool(self.weights), "the orbit is malformed")
            divided = equation.divided(self.divisor)
            if self.root is None:
                return from_whole_orbit(divided, self.weights)
            return from_half_orbit(divided, self.weights, self.root)
        except ZeroDivisionError:
            raise Rejected("the orbit passes through a pole") from None


@record
class OrbitSum:
    """`equation` turns the two parts of the integrand into the derivatives of `primitives`, the second over w."""

    orbit: Orbit
    equation: DifferentialEquation
    primitives: tuple[Ratio, Ratio]

    def follow(self, subject: object) -> PRecursive:
        equations = needed_for_last(expect(subject, Problem).equations())
        integrand = self.orbit.integrand(KernelEquation.of(System(equations)))
        parts = ((integrand.rational, ONE), (integrand.radical, integrand.discriminant))
        for (factor, radicand), primitive in zip(parts, self.primitives, strict=True):
            derivations, total = Derivations(radicand), ZERO
            for k, coefficient in enumerate(self.equation.coefficients):
                progress.report("checking the telescoping identity", k, self.equation.order)
                factor = derivations.theta(factor) if k else factor
                total += Ratio.of(multivariate(coefficient, RING, X)) * factor
            require(total == derivations.in_y(primitive), "the telescoping identity does not hold")
        # It holds at every index, with zeros before a(0).
        recurrence = DifferentialEquation(normalised(self.equation.coefficients)).recurrence()
        first = Terms(
            tuple(count_equations(equations, within_reach(max([COMPARED_TERMS, *recurrence.singular_indices()]))))
        )
        indices = range(-recurrence.order, len(first.values) - recurrence.order)
        require(not any(recurrence.residuals(first, indices)), "the first terms do not fit the equation")
        return PRecursive.of(recurrence, lambda n: recurrence.extend(first, n))

    def as_json(self) -> dict[str, Any]:
        orbit = self.orbit
        return {
            "kind": "orbit",
            "divisor": _ratio_json(orbit.divisor, Y, Z),
            "places": [[_ratio_json(value, Y, Z) for value in (*place, weight)] for place, weight in orbit.weights],
            "root": None if orbit.root is None else _ratio_json(orbit.root, Y, Z),
            "theta": operator_json(self.equation.coefficients),
            "primitives": [_ratio_json(primitive, X, Y) for primitive in self.primitives],
        }


def read(data: Mapping[str, Any]) -> OrbitSum:
    weights = [((a, b), weight) for a, b, weight in (_read_ratios(row, 3, Y, Z) for row in field(data, "places", list))]
    [divisor] = _read_ratios([data.get("divisor")], 1, Y, Z)
    [root] = [None] if data.get("root") is None else _read_ratios([data["root"]], 1, Y, Z)
    first, second = _read_ratios(data.get("primitives"), 2, X, Y)
    return OrbitSum(Orbit(divisor, weights, root), DifferentialEquation(read_operator(data, "theta")), (first, second))


def _ratio_json(value: Ratio, inner: int, outer: int) -> dict[str, list[str]]:
    """A quotient of integer polynomials in two variables: a string for each power of the outer one."""
    parts = {"numerator": value.numerator, "denominator": value.denominator}
    scale = lcm(*(int(c.q) for part in parts.values() for c in part.coeffs()))
    return {
        key: rows_json(XF.from_dict({(powers[inner], powers[outer]): (c * scale).p for powers, c in part.terms()}))
        for key, part in parts.items()
    }


def _read_ratios(values: object, count: int, inner: int, outer: int) -> list[Ratio]:
    if not isinstance(values, list) or len(values) != count or not all(isinstance(value, Mapping) for value in values):
        raise damaged("an orbit sum has a part of the wrong form")
    found = []
    for value in values:
        top, bottom = (
            RING.from_dict(
                {(*[0] * inner, i, j, *[0] * (Z - outer)): c for (i, j), c in read_rows(value.get(key)).terms()}
            )
            for key in ("numerator", "denominator")
        )
        if bottom.is_zero():
            raise damaged("a denominator is 0")
        found.append(Ratio.of(top, bottom))
    return found
