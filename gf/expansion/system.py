"""Equations as algebra: each right side is one rational function of x, the catalytic variables and some atoms.

An atom is an unknown series, differentiated and then evaluated, such as A_y(x,1). Derivatives in x are written with
Euler's operator x d/dx, which keeps each coefficient at its own power of x.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import field
from functools import reduce
from math import comb
from operator import add, mul

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from gf.algebra.graphs import reachable
from gf.algebra.ratio import Ratio, rational_ring
from gf.errors import InputError, LimitError
from gf.problems.equations import Equation, Equations
from gf.problems.expression import Binary, Expression, Name, Negative, Number, Product, Sum, Unknown
from gf.problems.traversal import walk
from gf.record import record

MOST_DEGREE = 10_000
MOST_MONOMIALS = 1_000_000
MOST_BITS = 1_000_000
MARK = "t"  # How the name of a mark starts in a ring.


@record
class Atom:
    """`derivatives[0]` counts uses of x d/dx. The arguments are polynomials in x and the catalytic variables."""

    name: str
    derivatives: tuple[int, ...]
    arguments: tuple[fmpq_mpoly, ...] = field(hash=False)


class System:
    """`base` is the ring of x and the catalytic variables; `ring` adds one variable for each of `atoms`.

    `rights` are in lowest terms. Each is the right side as it is written, provided that neither its denominator nor
    any of its `cancelled` divisors is the series 0. `marks` are further names that every equation may use, and on
    which every unknown depends without saying so. They are the last variables of `base`, and `self.marks` their places.
    """

    def __init__(self, equations: Equations, is_simplified: bool = False, marks: Sequence[str] = ()) -> None:
        self.is_simplified = is_simplified  # by `gf.expansion.explicit`
        self.equations = {equation.name: equation for equation in equations.equations}
        self.wanted = equations.equations[-1].name
        own = max(2, *(len(equation.variables) for equation in equations.equations))
        self.width = own + len(marks)
        self.marks = {name: place for place, name in enumerate(marks, own)}
        names = [*(f"y{i}" for i in range(2, own)), *(f"{MARK}{j}" for j in range(len(marks)))]
        self.base = rational_ring(["x", "y", *names])
        found = (
            self.atom(unknown, order, equation)
            for equation in equations.equations
            for unknown in unknowns_in(equation.right)
            for order in _falling_factorial(unknown.derivatives[0])
        )
        self.atoms = list(dict.fromkeys(found))
        self.ring = rational_ring([*self.base.names(), *(f"atom{i}" for i in range(len(self.atoms)))])
        self._symbols = dict(zip(self.atoms, self.ring.gens()[self.width :]))
        self.rights: dict[str, Ratio] = {}
        self.cancelled: dict[str, list[fmpq_mpoly]] = {}
        for name, equation in self.equations.items():
            right, divisors = self._read(equation.right, equation, self.ring)
            self.rights[name] = right
            self.cancelled[name] = [
                d for d in divisors if any(d.degrees()[self.width :]) and right.denominator % d != 0
            ]

    @property
    def is_bivariate(self) -> bool:
        """Whether the series that is wanted keeps a catalytic variable."""
        return len(self.equations[self.wanted].variables) > 1

    def atoms_of(self, name: str) -> list[Atom]:
        """The atoms on the right side of an unknown's equation."""
        return [self.atoms[i - self.width] for i in sorted(self.rights[name].variables()) if i >= self.width]

    def plain(self, name: str) -> Atom:
        """An unknown at its own variables."""
        size = len(self.equations[name].variables)
        return Atom(name, (0,) * size, self.base.gens()[:size])

    def atom(self, unknown: Unknown, euler_order: int, equation: Equation) -> Atom:
        arguments = []
        for argument in unknown.arguments:
            if (
                any(unknowns_in(argument))
                or not (value := self._read(argument, equation, self.base)[0]).denominator.is_one()
            ):
                cause = f"an argument of {unknown.name} is not a polynomial in {', '.join(equation.variables)}"
                raise InputError(cause, "Arguments may be polynomials, such as 1/2, x*y or 1 + y.", equation.location)
            arguments.append(value.numerator)
        if arguments[0].is_zero() or not arguments[0].subs({"x": 0}).is_zero():
            size = equation.variables[0]
            cause = f"the first argument of {unknown.name} is not a multiple of {size}, or is 0"
            raise InputError(cause, f"A series in {size} cannot be evaluated there.", equation.location)
        return Atom(unknown.name, (euler_order, *unknown.derivatives[1:]), tuple(arguments))

    def _read(self, expression: Expression, equation: Equation, ring: fmpq_mpoly_ctx) -> tuple[Ratio, list[fmpq_mpoly]]:
        """The value, and the numerator of each divisor on the way to it."""
        divisors: list[fmpq_mpoly] = []

        def read(node: Expression) -> Ratio:
            match node:
                case Number(value):
                    return Ratio.of(ring.constant(value))
                case Name(name):
                    return Ratio.of(ring.gen(self.marks.get(name) or equation.variables.index(name)))
                case Negative(operand):
                    return -read(operand)
                case Sum(terms):
                    return reduce(add, map(read, terms))
                case Product(factors):
                    return reduce(lambda a, b: _bounded(a, equation) * b, map(read, factors))
                case Binary("/", left, right):
                    top, bottom = read(left), read(right)
                    divisors.append(bottom.numerator)
                    return top / bottom
                case Binary("^", left, right):
                    base, exponent = read(left), read(right)
                    if exponent.numerator.leading_coefficient() < 0:
                        divisors.append(base.numerator)
                    return _power(base, exponent, equation)
                case Unknown():
                    return self._unknown(node, equation)
            raise InputError("an equation may use only + - * / ^ and unknown series", None, equation.location)

        try:
            return _bounded(read(expression), equation), divisors
        except ZeroDivisionError:
            raise InputError(f"the equation for {equation.name} divides by zero", None, equation.location) from None

    def _unknown(self, unknown: Unknown, equation: Equation) -> Ratio:
        order = unknown.derivatives[0]
        atoms = {self.atom(unknown, k, equation): c for k, c in _falling_factorial(order).items()}
        size = next(iter(atoms)).arguments[0].project_to_context(self.ring)
        return Ratio.of(reduce(add, (self._symbols[atom] * c for atom, c in atoms.items())), size**order)


def unknowns_in(expression: Expression) -> Iterator[Unknown]:
    """Those that + - * / ^ join. Any other operation is refused when the equation is read."""
    return (node for node in walk(expression, into=Negative | Sum | Product | Binary) if isinstance(node, Unknown))


def needed_for_last(equations: Equations, kept: Iterable[str] = ()) -> Equations:
    """Without the equations on which neither the last nor a `kept` one depends, as they are written."""
    needs = {equation.name: [u.name for u in unknowns_in(equation.right)] for equation in equations.equations}
    needed = reachable([equations.equations[-1].name, *kept], needs)
    return Equations(tuple(equation for equation in equations.equations if equation.name in needed), equations.notes)


def _falling_factorial(order: int) -> dict[int, int]:
    """x^order (d/dx)^order as a polynomial in x d/dx."""
    t = rational_ring("t").gen(0)
    product = reduce(mul, (t - i for i in range(order)), t**0)
    return {int(power): int(coefficient.p) for (power,), coefficient in product.terms()}


def _power(base: Ratio, exponent: Ratio, equation: Equation) -> Ratio:
    value = exponent.numerator.leading_coefficient()
    if exponent.variables() or value.q != 1:
        remedy = "For a square root, give an equation for it, such as S(x) = 1 - 4*x/(1 + S(x))."
        raise InputError("an exponent is not an integer", remedy, equation.location)
    power = abs(int(value.p))
    for part in (base.numerator, base.denominator):
        bits = max((fmpz(c.p * c.q).bit_length() for c in part.coeffs()), default=0)
        if power * part.total_degree() > MOST_DEGREE or power * bits > MOST_BITS:
            raise _too_large(equation)
        box = reduce(mul, (power * max(degree, 0) + 1 for degree in part.degrees()))
        if min(box, comb(power + len(part), max(len(part) - 1, 0))) > MOST_MONOMIALS:
            raise _too_large(equation)
    return base ** int(value.p)


def _bounded(value: Ratio, equation: Equation) -> Ratio:
    if any(
        len(part) > MOST_MONOMIALS or part.total_degree() > MOST_DEGREE for part in (value.numerator, value.denominator)
    ):
        raise _too_large(equation)
    return value


def _too_large(equation: Equation) -> LimitError:
    limits = f"degree {MOST_DEGREE:,}, {MOST_MONOMIALS:,} monomials or numbers of {MOST_BITS:,} bits"
    return LimitError(
        f"multiplied out, the equation for {equation.name} passes the limit of {limits}",
        "Give large parts equations of their own.",
        equation.location,
    )
