"""A circuit on a small disc x = centre + radius*u, |u| <= 1. Each node is c + d*u, up to an error e.

Success proves that every node is analytic on the disc: no divisor and no argument of a logarithm vanishes, and each
block has just one solution near the one given. `hints` say which logarithms and solutions are meant: they hold their
values at the point u = `place`. For a block F(x, y) = 0, the map y -> y - C F(x, y) is shown to contract a polydisc
that holds the hints, for each x (Krawczyk's test).
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import factorial

from flint import acb, acb_mat, arb, ctx

from asymptotics.analytic.finite.circuit import Block, Node
from asymptotics.analytic.finite.known import TooWide, disc

Hints = Mapping[Node, acb]
ZERO, NOTHING = acb(0), arb(0)
_NEWTON_STEPS = 40


class Affine:
    """A function of u that differs from c + d*u by at most e."""

    __slots__ = ("c", "d", "e")

    def __init__(self, c: acb, d: acb = ZERO, e: arb = NOTHING) -> None:
        self.c, self.d, self.e = c, d, e

    def at(self, place: acb) -> acb:
        return self.c + self.d * place + disc(self.e)

    def size(self) -> arb:
        return (abs(self.c) + abs(self.d) + self.e).upper()


def logarithm_near(z: acb, hint: acb) -> acb:
    """The logarithm of z whose imaginary part is nearest to that of the hint."""
    value = (-z).log() + acb(0, arb.pi()) if z.real < 0 else z.log()
    if not (value.is_finite() and hint.is_finite()):
        raise TooWide
    turns = round(float(hint.imag - value.imag) / 6.283185307179586)
    return value + acb(0, 2 * turns * arb.pi()) if turns else value


class Enclosure:
    """The values of nodes on one disc. Raises TooWide, with the node or block that it could not show to be analytic.

    >>> from asymptotics.analytic.finite.circuit import Circuit
    >>> circuit = Circuit()
    >>> y = circuit.unknown(0)
    >>> circuit.equations[y] = y - circuit.x * y.exp()
    >>> near = Enclosure({circuit.x: Affine(acb(0.125), acb(0.125))}, {y: acb(0)}, acb(-1)).run(circuit.steps([y]))
    >>> near.values[y].at(acb(1)).contains(-acb(-0.25).lambertw())
    True
    """

    def __init__(self, values: dict[Node, Affine], hints: Hints, place: acb = ZERO) -> None:
        self.values, self.hints, self.place = values, hints, place

    def run(self, steps: Iterable[Node | Block]) -> Enclosure:
        for step in steps:
            try:
                if isinstance(step, Block):
                    self.solve(step)
                else:
                    self.values[step] = self._value(step)
            except TooWide as failure:
                raise type(failure)(step) from None
        return self

    def solve(self, block: Block, tolerance: float = 1e-4) -> None:
        """The solution that the hints hold, if they hold one."""
        values, size = self.values, range(len(block.unknowns))
        centres, inverse = self.newton(block, tolerance)
        slopes = inverse * acb_mat([[values[equation].d] for equation in block.equations])
        lines = [Affine(centres[i], -slopes[i, 0].mid()) for i in size]
        self._put(block, lines)
        residuals = [row[0] for row in self._sizes(inverse, [[equation] for equation in block.equations], 0)]
        gaps = [abs(self.hints[y] - line.at(self.place)).upper() for y, line in zip(block.unknowns, lines)]
        floor = arb(2) ** -ctx.prec + max(residuals) / 16
        radii = [max(gap, (4 * residual + floor).upper()) for gap, residual in zip(gaps, residuals)]
        for _ in range(3):
            self._put(block, [Affine(line.c, line.d, radius) for line, radius in zip(lines, radii)])
            factors = self._sizes(inverse, block.jacobian, 1)

            def image(radii: list[arb], factors: list[list[arb]] = factors) -> list[arb]:
                return [sum((z * r for z, r in zip(factors[i], radii)), residuals[i]).upper() for i in size]

            if all(new < 0.75 * old for new, old in zip(image(radii), radii)):  # With room for the next disc.
                self._put(block, [Affine(line.c, line.d, r) for line, r in zip(lines, image(image(image(radii))))])
                return
            if not all(factors[i][i] < 0.7 for i in size):
                break
            radii = [max(old, (2 * new).upper()) for new, old in zip(image(image(radii)), radii)]
        raise TooWide

    def newton(self, block: Block, tolerance: float | arb) -> tuple[list[acb], acb_mat]:
        """Roughly, the solution at the centre and the inverse of the Jacobian. Nothing rests on these."""
        values, centres = self.values, [self.hints[y].mid() for y in block.unknowns]
        for _ in range(_NEWTON_STEPS):
            self._put(block, map(Affine, centres))
            try:
                inverse = acb_mat([[values[entry].c.mid() for entry in row] for row in block.jacobian]).inv().mid()
            except ZeroDivisionError:
                break
            step = (inverse * acb_mat([[values[equation].c.mid()] for equation in block.equations])).entries()
            centres = [(c - change).mid() for c, change in zip(centres, step)]
            if not all(abs(c) < 1e30 for c in centres):
                break
            if all(abs(change) < tolerance * (abs(c) + 1e-3) for c, change in zip(centres, step)):
                return centres, inverse
        raise TooWide

    def _put(self, block: Block, unknowns: Iterable[Affine]) -> None:
        self.values.update(zip(block.unknowns, unknowns))
        for node in block.inner:
            self.values[node] = self._value(node)

    def _sizes(self, left: acb_mat, right: list[list[Node]], diagonal: int) -> list[list[arb]]:
        """Bounds on the entries of left*right, less a multiple of the identity."""
        rows = [[self.values[node] for node in row] for row in right]
        c, d = (left * acb_mat([[getattr(value, part) for value in row] for row in rows]) for part in "cd")
        e = acb_mat([[abs(z) for z in row] for row in left.tolist()]) * acb_mat([[v.e for v in row] for row in rows])
        return [
            [(abs(c[i, j] - diagonal * (i == j)) + abs(d[i, j]) + e[i, j].real).upper() for j in range(len(rows[0]))]
            for i in range(len(rows))
        ]

    def _value(self, node: Node) -> Affine:
        kind, values = node.kind, self.values
        if kind == "sum":
            c, d, e = acb(node.data[0]), ZERO, NOTHING
            for weight, operand in zip(node.data[1], node.operands):
                a = values[operand]
                c, d, e = c + a.c * weight, d + a.d * weight, e + a.e * abs(weight)
            return Affine(c, d, e)
        if not node.operands:
            return Affine(acb.pi() if kind == "pi" else acb(0, 1) if kind == "i" else acb(1))
        a = values[node.operands[0]]
        width = abs(a.d) + a.e
        if kind == "product":
            b = values[node.operands[1]]
            error = abs(a.c) * b.e + abs(b.c) * a.e + width * (abs(b.d) + b.e)
            return Affine(a.c * b.c, a.c * b.d + a.d * b.c, error)
        if kind == "exp":
            value = slope = a.c.exp()
            bend = abs(value) * (width.expm1() - width)
        elif kind == "series":
            known, j = node.data
            value, slope = (known.taylor(j + k, a.c) * factorial(j + k) for k in (0, 1))
            bend = known.largest(j + 2, abs(a.c) + width) * factorial(j + 2) * width * width / 2
        else:
            inverse = 1 / a.c
            if not (share := width * abs(inverse)) < 0.9:
                raise TooWide
            bend = share * share / (1 - share)
            if kind == "inverse":
                value, slope, bend = inverse, -inverse * inverse, bend * abs(inverse)
            else:
                value, slope, bend = logarithm_near(a.c, self.hints[node]), inverse, bend / 2
        result = Affine(value, slope * a.d, (abs(slope) * a.e + bend).upper())
        if kind == "log" and not abs((result.at(self.place) - self.hints[node]).imag) < 3:
            raise TooWide  # Two logarithms that pass this test differ by less than 2 pi.
        return result
