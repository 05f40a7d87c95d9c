"""Tutte's invariants: an equation in one variable for a section, where the kernel K ties y and z together.

Let K vanish at x = 0 on the lines y = a and z = b. If A(y) - B(z) is a multiple of K, and neither side has a pole on
its line, then A does not depend on y. With A a polynomial in the section, that is an equation for it.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mpoly

from gf.expansion.system import Atom
from gf.record import record
from kernel.proof.chain import require
from kernel.proof.several.forms import VARIABLES, Form, Quotient, X
from kernel.proof.several.roots import Kernel
from kernel.proof.several.satisfied import Satisfied

Y, Z = 1, 2


@record
class Side:
    """top/bottom, in x and one catalytic variable, which is said to have no pole at `point`."""

    top: Form
    bottom: fmpq_mpoly
    point: fmpq_mpoly

    def value(self, variable: int) -> Quotient:
        """At the point. Raises Rejected unless the top vanishes there, identically, as often as the bottom."""
        top, bottom, there = self.top, Form.of(self.bottom), {variable: self.point}
        alone = top.variables() | bottom.variables() <= {0, variable} and self.point.is_constant()
        require(alone and bottom, "an invariant is not a function of one catalytic variable")
        while not bottom.substituted(there):
            require(not top.substituted(there), "an invariant may have a pole")
            top, bottom = top.derivative(variable), bottom.derivative(variable)
        return Quotient(top.substituted(there), bottom.substituted(there))


@record
class InvariantStep:
    """An equation for `section`, from the sides A(y) and B(z).

    The first of the `members` is N/D, and K divides D, and so N. It then divides `scale` times the numerator of A - B,
    if that differs from `multiplier` times N by a multiple of K.
    """

    members: tuple[Atom, ...]
    kernel: fmpq_mpoly
    sides: tuple[Side, Side]
    scale: fmpq_mpoly
    multiplier: Form
    section: Atom

    def equation(self, system: Satisfied, kernels: Sequence[Kernel], solved: Sequence[Quotient]) -> Quotient:
        """From A(y) = A(a). `solved` is the solution for the members."""
        (left, right), member, kernel = self.sides, solved[0], self.kernel
        constant, _ = left.value(Y), right.value(Z)
        for form in (left.top, right.top, self.multiplier, member.top, member.bottom, Form.of(kernel * self.scale)):
            system.require_series(form)
            require(form.variables() <= {0, Y, Z}, "invariants are for two catalytic variables")
        start = kernel.subs({0: 0})
        for variable, side in (Y, left), (Z, right):
            line = VARIABLES[variable] - side.point
            fits = start != 0 and start % line == 0 and kernel % line != 0
            require(fits, "the kernel does not start with the two lines of its invariants")
        require(
            self._is_harmless(self.scale * left.bottom * right.bottom), "an invariant has a denominator near a pole"
        )
        difference = left.top * Form.of(right.bottom) - right.top * Form.of(left.bottom)
        rest = Form.of(self.scale) * difference - self.multiplier * member.top
        divides = member.bottom.content() % kernel == 0 and rest.content() % kernel == 0
        require(divides, "the kernel does not divide the difference of the invariants")
        return (left.top * constant.bottom - Form.of(left.bottom) * constant.top).solved_for(self.section)

    def _is_harmless(self, denominator: fmpq_mpoly) -> bool:
        """Whether it is a product of x, y - a, z - b and factors that are not 0 at (0, a, b)."""
        corner = {0: X * 0, Y: self.sides[0].point, Z: self.sides[1].point}
        lines = [VARIABLES[variable] - point for variable, point in corner.items()]
        return denominator != 0 and all(
            Form.of(factor).substituted(corner) or any(line % factor == 0 for line in lines)
            for factor, _ in denominator.factor()[1]
        )
