"""The rows of a formula with marks: its coefficients as polynomials, by series over the rational functions.

A coefficient is computed when it is first asked for, so U = f(U) defines U wherever each coefficient of f(U) needs only
earlier ones of U. What has no mark is expanded over the numbers, and then composed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import count
from math import factorial, perm

from flint import fmpq, fmpq_mpoly

from gf.algebra.marked import as_row, row_ring
from gf.algebra.ratio import Ratio, evaluate, rational_ring
from gf.errors import InputError, LimitError
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.fixed_point import Start
from gf.expansion.formulas.puiseux.series import Series
from gf.expansion.formulas.terms import Branch
from gf.expansion.marked import endless
from gf.expansion.marked.endless import indices_of
from gf.expansion.marked.operations import composed, deferred, derivative, integral, raised, reciprocal, reversion
from gf.expansion.sequences.evaluation import Compiled, Compiler, Scope
from gf.expansion.sequences.graded import OF_GRADED, Graded
from gf.expansion.sequences.values import RATIONAL, Irrational, NoValue, Parametric, Value, quotient
from gf.problems.expression import (
    Binary,
    Calculus,
    ContinuedFraction,
    Expression,
    Function,
    Hypergeometric,
    Iterated,
    Name,
    Number,
    Product,
    Sum,
    Unknown,
    number_tree,
)
from gf.problems.formula import SERIES_FUNCTIONS, Formula, Relation
from gf.problems.traversal import unknowns_of, walk
from gf.syntax.formulas.parser import signatures_in
from gf.syntax.trees.calls.writing import with_plain_calls
from gf.syntax.trees.substitution import free_names, substituted
from gf.syntax.trees.wanted import marks_of

_OF_SERIES = {*SERIES_FUNCTIONS, "BesselI", "BesselJ", "polylog"}
_FIXED_POINT = "Write each equation as U = ..., or as U' = ... with U(0), and with a factor of the size before each U."


def formula_rows(formula: Formula, start: Start) -> Iterator[fmpq_mpoly]:
    """Without any factor n!. `start` has first terms of the unknowns of one variable.

    >>> from itertools import islice
    >>> from gf.syntax.formulas.parser import parse_formula
    >>> list(islice(formula_rows(parse_formula("(1 - x)^(-u)"), {}), 3))
    [1, y, 1/2*y^2 + 1/2*y]
    """
    places = [formula.catalytic.index(mark) for mark in marks_of(formula)]
    try:
        formula = with_plain_calls(
            formula, [name for name in Definitions(formula).explicit if _is_moved(name, formula)]
        )
        series = _Rows(formula, start).series(formula.wanted)
        for n in count(min(series.low, 0)):
            value = series[n]
            if n < 0 and value != 0:
                raise NoValue(f"has a pole at {formula.variable} = 0")
            if isinstance(value, Parametric) and value.ratio.denominator.is_one():
                yield as_row(value.ratio.numerator, places)
            elif not isinstance(value, RATIONAL):
                raise NoValue(f"has a coefficient of {formula.variable}^{n} that is no polynomial in its marks")
            elif n >= 0:
                yield row_ring(len(places)).constant(value)
    except NoValue as failure:
        raise InputError(f"the formula {failure}", failure.remedy, formula.location) from None
    except RecursionError:
        raise LimitError("the formula is nested too deeply to be expanded with its marks", "Simplify it.") from None


class _Rows(Compiler):
    """The parameters are the variables beside the size. Each unknown is expanded in its own variables."""

    def __init__(self, formula: Formula, start: Start) -> None:
        super().__init__(formula.catalytic, (), int)
        self.definitions, self.signatures = Definitions(formula, start), signatures_in(formula)
        self._plain = [name for name in self.definitions.implicit if self.definitions.arities[name] == 1]
        own = (r for r in formula.relations if all(len(self.signatures[u]) == 1 for u in unknowns_of(r.left, r.right)))
        values = tuple(first for first in formula.first_values if first.name in self._plain)
        wanted = Sum((Number(0), *map(self.definitions.plain, self._plain)))
        self._branch = Branch.starting(replace(formula, wanted=wanted, relations=(*own,), first_values=values), start)
        self.size, self._unknown = formula.variable, cache(self._defined)
        self._is_implicit = self._plain != self.definitions.implicit
        self.names = tuple(f"t{j}" for j in range(len(formula.catalytic)))

    def series(self, node: Expression) -> Graded:
        return Graded.of(self.compiled(node, frozenset([self.size]))({self.size: Graded.of(1, 1)}))

    def compiled(self, node: Expression, bound: frozenset[str]) -> Compiled:
        return self._compiled(node, bound)

    def _letter(self, name: str) -> Parametric:
        return Parametric(Ratio.of(rational_ring(self.names).gen(self.parameters.index(name))))

    def _compiled(self, node: Expression, bound: frozenset[str]) -> Compiled:
        x = Name(self.size)
        if not _has_size(node, x):
            return super()._compiled(node, bound)
        match node:
            case Binary("/", left, right) if _has_size(right, x):
                top, inverse = self.compiled(left, bound), self._applied(reciprocal, right, bound)
                return lambda scope: inverse(scope) * top(scope)
            case Binary("^", base, exponent) if _has_size(exponent, x):
                return self._compiled(Function("exp", (Product((exponent, Function("log", (base,)))),)), bound)
            case Binary("^", base, exponent):
                return self._raised(base, self.compiled(exponent, bound), bound)
            case Function("sqrt", (base,)):
                return self._raised(base, lambda scope: fmpq(1, 2), bound)
            case Function("Series_Reversion", (operand,)):
                return self._applied(reversion, operand, bound)
            case Function(name, (operand,)) if name in OF_GRADED:
                return self._applied(OF_GRADED[name], operand, bound)
            case Function(name, (*orders, operand)) if name in _OF_SERIES:
                return self._fixed(Function(name, (*orders, x)), operand, bound)
            case Hypergeometric(_, _, operand):
                return self._fixed(replace(node, argument=x), operand, bound)
            case Calculus(kind, operand):
                inner = self.compiled(operand, bound)
                return lambda scope: (derivative if kind == "Derivative" else integral)(Graded.of(inner(scope)))
            case Unknown(_, _, arguments):
                parts = [self.compiled(argument, bound) for argument in arguments]
                return lambda scope: self._called(node, [part(scope) for part in parts])
            case Iterated(_, index, first, last, body) if first is None or last is None:
                term = self.compiled(body, bound | {index})
                later = deferred if self._is_pending(body) else lambda make: make()
                return lambda scope: later(lambda: endless.iterated(self._bounds(node), term, scope))
            case ContinuedFraction(index, _, body):
                level = self.compiled(body, bound | {index, f"{index}'"})
                return lambda scope: endless.continued(self._bounds(node), level, scope)
        return super()._compiled(node, bound)

    def _applied(self, function: Callable[[Graded], Graded], operand: Expression, bound: frozenset[str]) -> Compiled:
        """A function looks at the first terms of its operand. So it waits, where these are not defined yet."""
        inner, waits = self.compiled(operand, bound), self._is_pending(operand)

        def run(scope: Scope) -> Graded:
            value = partial(function, Graded.of(inner(scope)))
            return deferred(value) if waits else value()

        return run

    def _raised(self, base: Expression, exponent: Compiled, bound: frozenset[str]) -> Compiled:
        inner, waits = self.compiled(base, bound), self._is_pending(base)
        return lambda scope: raised(Graded.of(inner(scope)), exponent(scope), waits)

    def _fixed(self, outer: Expression, operand: Expression, bound: frozenset[str]) -> Compiled:
        """A function of the size alone, composed with the operand."""
        if not free_names(outer) <= bound:
            raise NoValue("has a mark as the order or as a parameter of a function")

        def run(scope: Scope) -> Graded:
            indices = {name: number_tree(i) for name, i in indices_of(scope)}
            return self._applied(partial(composed, self._numbers(substituted(outer, indices))), operand, bound)(scope)

        return run

    def _is_pending(self, node: Expression) -> bool:
        """Whether it may hold an unknown that is being solved for, or the next level of a continued fraction."""
        return any(
            (isinstance(part, Unknown) and self._is_implicit) or (isinstance(part, Name) and part.name.endswith("'"))
            for part in walk(node)
        )

    def _numbers(self, node: Expression) -> Graded:
        """A series without marks."""

        @cache
        def expanded(bits: int) -> Series:
            series = self._branch.series(node, 1 << bits)
            if not isinstance(series.low, int) or not isinstance(series.step, int):
                raise NoValue("has fractional powers beside a mark")
            return series

        return Graded(lambda n: Irrational.of(expanded(max(n, 15).bit_length()).coefficient(n)), int(expanded(4).low))

    def _bounds(self, node: Iterated | ContinuedFraction) -> endless.Bounds:
        return endless.Bounds(self.definitions, self._branch, node, lambda name: int(self._unknown(name)[0] == 0))

    def _defined(self, name: str) -> Graded:
        definitions = self.definitions
        if name in self._plain:
            return self._numbers(definitions.plain(name))
        if name in definitions.explicit and not self._is_pending(definitions.explicit[name].right):
            return self.series(definitions.explicit[name].right)
        for relation in definitions.relations:
            left, own = relation.left, tuple(map(Name, self.signatures[name]))
            if (
                isinstance(left, Unknown)
                and (left.name, left.arguments) == (name, own)
                and not any(left.derivatives[1:])
            ):
                return self._solution(relation, left)
        raise NoValue(
            f"does not give {name} by a fixed-point equation, which marks beside functions need", _FIXED_POINT
        )

    def _solution(self, relation: Relation, left: Unknown) -> Graded:
        order, right, busy = left.derivatives[0], cache(partial(self.series, relation.right)), list[int]()
        given = {first.order: first.value for first in self.definitions.formula.first_values if first.name == left.name}

        def part(n: int) -> Value:
            if busy or n < order and n not in given:
                raise NoValue(f"does not give each coefficient of {left.name} from earlier ones", _FIXED_POINT)
            busy.append(n)
            first = quotient(self.series(given[n])[0], factorial(n)) if n in given else None
            value = first if n < order else quotient(right()[n - order], perm(n, order))
            if n >= order and (any(right()[i] != 0 for i in range(right().low, 0)) or first not in (None, value)):
                raise NoValue(f"has no power series for {left.name}")
            busy.clear()
            return value

        return Graded(part)

    def _called(self, call: Unknown, arguments: list[Value]) -> Graded:
        series, (point, *values) = self._unknown(call.name), arguments
        places = [self.parameters.index(name) for name in self.signatures[call.name][1:]] if values else []
        ring = rational_ring(self.names)
        images = list(map(Ratio.of, ring.gens()))
        if any(not isinstance(value, (*RATIONAL, Parametric)) for value in values):
            raise NoValue(f"has the size in a later argument of {call.name}, and is not rational")
        for place, value in zip(places, values):
            images[place] = value.ratio if isinstance(value, Parametric) else Ratio.of(ring.constant(value))

        def changed(value: Value) -> Value:
            if not isinstance(value, Parametric):
                return 0 if any(call.derivatives[1:]) else value
            ratio = value.ratio
            for place in (place for place, order in zip(places, call.derivatives[1:]) for _ in range(order)):
                ratio = ratio.derivative(place)
            return quotient(*(Parametric.of(evaluate(side, images)) for side in (ratio.numerator, ratio.denominator)))

        if any(call.derivatives[1:]) or call.arguments[1:] != tuple(Name(self.parameters[place]) for place in places):
            series = Graded(lambda n, whole=series: changed(whole[n]), series.low, series.high)  # type: ignore[misc]
        for _ in range(call.derivatives[0]):
            series = derivative(series)
        return series if call.arguments[0] == Name(self.size) else composed(series, Graded.of(point))


def _is_moved(name: str, formula: Formula) -> bool:
    """Whether some call has another first argument than the size, or the size in a later one."""
    sides = [formula.wanted, *(side for relation in formula.relations for side in (relation.left, relation.right))]
    calls = (node.arguments for side in sides for node in walk(side) if isinstance(node, Unknown) and node.name == name)
    size = Name(formula.variable)
    return any(first != size or any(_has_size(other, size) for other in others) for first, *others in calls)


def _has_size(node: Expression, size: Name) -> bool:
    return any(
        part == size or isinstance(part, Unknown | Calculus) or (isinstance(part, Name) and part.name.endswith("'"))
        for part in walk(node)
    )
