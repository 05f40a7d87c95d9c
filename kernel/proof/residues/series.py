"""The parts of a coefficient that have no index, as quotients of polynomials in the variables and in functions of them.

Of a function, only true facts are recorded: its derivatives, and a relation if it is algebraic. In one variable these
come from the ring of `gf.holonomic`. In several, they are those of exp and of fractional powers of rational functions.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property, reduce
from operator import mul
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_mpoly

from gf.algebra.numbers import to_fmpq
from gf.algebra.ratio import Ratio, variables_of
from gf.errors import InputError, OutOfReach
from gf.expansion.sequences.terms import value_of
from gf.lazy import lazy
from gf.problems.expression import Binary, Expression, Extraction, Function, Name, Negative, Number, Product, Sum
from gf.problems.formula import Formula
from gf.problems.traversal import walk
from gf.syntax.trees.substitution import free_names, substituted
from kernel.proof.residues.terms import FUNCTIONS, GENS, ONE, RING, ZERO, Shape, constant, polynomial

if TYPE_CHECKING:
    from gf.holonomic import closure
else:
    closure = lazy("gf.holonomic.closure")

MOST_POWER = 200


def number(node: Expression) -> fmpq:
    """Of a tree without names. Raises OutOfReach unless it has a rational value."""
    try:
        return to_fmpq(value_of(node, {}))
    except InputError as failure:
        raise OutOfReach(failure.cause) from None


def require_series(node: Expression, variables: Mapping[str, int]) -> None:
    """Expanding it shows that every part of it exists."""
    number(Extraction(tuple(variables), (Number(0),) * len(variables), node))


class Series:
    """`relations` has the polynomial that vanishes at each algebraic function, by its place in the ring."""

    def __init__(self) -> None:
        self.relations: dict[int, fmpq_mpoly] = {}
        self._slopes: dict[int, dict[int, Ratio]] = {}  # Of each function, by variable.
        self._places: dict[object, int] = {}

    def value(self, node: Expression, variables: Mapping[str, int]) -> Ratio:
        """Of a tree whose only names are these. Raises OutOfReach unless it is a series."""
        require_series(node, variables)
        try:
            return self._raised(node, fmpq(1), variables, functions=len(variables) > 1)
        except _NotRational:
            if len(variables) > 1:
                raise OutOfReach(
                    "a series in several variables has a function of a function that is not rational"
                ) from None
        for part in walk(node):  # The first term of a root, however late, shows that its powers are whole.
            match part:
                case Function() | Binary("^") if free_names(part) == variables.keys():
                    require_series(Binary("/", Number(1), part), variables)
        ((name, variable),) = variables.items()
        return self._imported(self._reader.value(substituted(node, {name: Name("x")}), self._reader.ring.x), variable)

    def derivative(self, value: Ratio, variable: int) -> Ratio:
        slopes = ((i, self._slopes[i].get(variable, ZERO)) for i in value.variables() & self._slopes.keys())
        return sum((value.derivative(i) * slope for i, slope in slopes), value.derivative(variable))

    def differentiated(self, shape: Shape, variable: int, primitive: Ratio) -> Ratio:
        """The derivative of this multiple of a shape, over the shape. It has no residue."""
        total = self.derivative(primitive, variable)
        for factor in shape.factors:
            if factor.kind == "power":
                base = Ratio.of(factor.base.polynomial)
                total += primitive / base * self.derivative(base, variable) * Ratio.of(polynomial(factor.form))
        return total

    def reduced(self, value: fmpq_mpoly) -> fmpq_mpoly:
        for _, relation in sorted(self.relations.items()):
            value %= relation
        return value

    def depends(self, value: fmpq_mpoly, variable: int) -> bool:
        return any(i == variable or variable in self._slopes.get(i, ()) for i in variables_of(value))

    def _raised(self, node: Expression, power: fmpq, variables: Mapping[str, int], functions: bool) -> Ratio:
        """A power of the tree. Only with `functions` may it be other than rational, and no function divides."""

        def rational(part: Expression) -> Ratio:
            return self._raised(part, fmpq(1), variables, False)

        if abs(power) > MOST_POWER:
            raise OutOfReach(f"a series has an exponent above the limit of {MOST_POWER}")
        if power.q != 1:
            if not functions:
                raise _NotRational
            return self._function((node, power, *variables.items()), rational(node), power, variables)
        match node:
            case _ if not free_names(node):
                value = constant(number(node))
            case Name(name):
                value = Ratio.of(GENS[variables[name]])
            case Negative(operand):
                return constant(1 - 2 * (power.p % 2)) * self._raised(operand, power, variables, functions)
            case Sum(parts):
                value = sum((self._raised(part, fmpq(1), variables, functions and power > 0) for part in parts), ZERO)
            case Product(parts):
                return reduce(mul, (self._raised(part, power, variables, functions) for part in parts))
            case Binary("/", top, bottom):
                return self._raised(top, power, variables, functions) * self._raised(
                    bottom, -power, variables, functions
                )
            case Binary("^", base, exponent) if not free_names(exponent):
                return self._raised(base, power * number(exponent), variables, functions)
            case Function("sqrt", (argument,)):
                return self._raised(argument, power / 2, variables, functions)
            case Function("exp", (argument,)) if functions:
                return self._function(
                    (node, power, *variables.items()), rational(argument) * constant(power), None, variables
                )
            case _:
                raise _NotRational
        return value ** int(power.p)

    def _function(self, key: object, argument: Ratio, power: fmpq | None, variables: Mapping[str, int]) -> Ratio:
        """This power of a rational function that is 1 at the origin, up to a constant, or else its exponential."""
        parts = (argument.denominator,) if power is None else (argument.numerator, argument.denominator)
        if not all(map(has_constant_term, parts)):
            raise OutOfReach("a series in several variables has a root or an exponential of what is no power series")
        if key not in self._places:
            scale = Ratio.of(GENS[own := self._new(key)]) * (ONE if power is None else constant(power) / argument)
            self._slopes[own] = {i: scale * argument.derivative(i) for i in argument.variables()}
        return Ratio.of(GENS[self._places[key]])

    def _new(self, key: object) -> int:
        if len(self._places) == len(FUNCTIONS):
            raise OutOfReach(f"the series in the formula have more than the limit of {len(FUNCTIONS)} functions")
        return self._places.setdefault(key, FUNCTIONS[-1 - len(self._places)])

    @cached_property
    def _reader(self) -> closure.ClosureEvaluator:
        return closure.ClosureEvaluator(Formula(Number(0)))

    def _imported(self, value: Ratio, variable: int) -> Ratio:
        """From the ring of functions of x."""
        ring, context = self._reader.ring, value.numerator.context()
        images = [RING.constant(0)] * (context.nvars() - 1) + [GENS[variable]]
        for i in sorted(value.variables() - ring.x.variables(), reverse=True):
            if (key := (i, variable)) not in self._places:
                relation = ring.relation(i)
                for earlier in sorted(variables_of(relation) - {i}, reverse=True) if relation else ():
                    self._imported(Ratio.of(context.gen(earlier)), variable)
                own = self._new(key)
                if relation:
                    self.relations[own] = self._imported(Ratio.of(relation), variable).numerator
                self._slopes[own] = {variable: self._imported(ring.derivative(Ratio.of(context.gen(i))), variable)}
            images[i] = GENS[self._places[key]]
        return Ratio.of(*(part.compose(*images, ctx=RING) for part in (value.numerator, value.denominator)))


class _NotRational(Exception):
    pass


def has_constant_term(value: fmpq_mpoly) -> bool:
    return bool(value[(0,) * len(GENS)])
