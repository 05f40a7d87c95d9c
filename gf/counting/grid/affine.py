"""The moves of a rule as affine maps on polyhedra.

`min`, `max`, `abs`, `or`, `not` and `!=` are split into disjoint cases. In each case the guard is a list of affine
forms that must be 0 or more, and the child's parameters, its multiplicity and the ends of its range are affine forms.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import product
from math import gcd

from gf.counting.moves import OPPOSITE, Move, Unsuitable
from gf.problems.expression import Call, Comparison, Condition, Expression, Junction, Name, Negative, Not, Product, Sum
from gf.problems.traversal import names_in
from gf.record import record
from gf.syntax.trees.arithmetic import constant_value

_MOST_CASES = 64

Form = tuple[int, ...]  # The constant, then the coefficient of each variable.
Region = tuple[Form, ...]
Case = tuple[Region, Form]


@record
class Piece:
    """Where the `guards` hold, `weight` copies of the child `first`, or of each from there to `last` in a direction."""

    guards: Region
    weight: Form
    first: tuple[Form, ...]
    last: tuple[Form, ...] = ()
    direction: tuple[int, ...] = ()


def combined(form: Form, other: Form, factor: int = 1) -> Form:
    return tuple(a + factor * b for a, b in zip(form, other, strict=True))


def _excess(form: Form, other: Form, least: int = 0) -> Form:
    """The guard form - other >= least."""
    constant, *rest = combined(form, other, -1)
    return (constant - least, *rest)


def _times(form: Form, other: Form) -> Form:
    if any(form[1:]):
        form, other = other, form
    if any(form[1:]):
        raise Unsuitable
    return tuple(form[0] * coefficient for coefficient in other)


def _largest(forms: Sequence[Form], sign: int = 1) -> list[Case]:
    """Where each is the first of the largest forms, or with the sign -1, of the smallest."""
    keys = [tuple(sign * c for c in form) for form in forms]
    return [
        (tuple(_excess(keys[i], other, j < i) for j, other in enumerate(keys) if j != i), form)
        for i, form in enumerate(forms)
    ]


def _together(choices: Sequence[Sequence[Case]]) -> Iterator[tuple[Region, list[Form]]]:
    """Each way to take one case from every list."""
    for number, cases in enumerate(product(*choices)):
        if number == _MOST_CASES:
            raise Unsuitable
        yield sum((region for region, _ in cases), ()), [form for _, form in cases]


class _CaseSplitter:
    def __init__(self, move: Move) -> None:
        self.variables, self.location, self.zero = move.variables, move.location, (0,) * (1 + len(move.variables))

    def cases(self, expression: Expression) -> list[Case]:
        if not names_in(expression):
            return [((), (constant_value(expression, self.location), *self.zero[1:]))]
        match expression:
            case Name(name):
                return [((), (0, *(int(variable == name) for variable in self.variables)))]
            case Negative(operand):
                return [(region, _excess(self.zero, form)) for region, form in self.cases(operand)]
            case Sum(operands) | Product(operands):
                join = combined if isinstance(expression, Sum) else _times
                return [(region, reduce(join, forms)) for region, forms in self._all(operands)]
            case Call("abs", (operand,)):
                return self.cases(Call("max", (operand, Negative(operand))))
            case Call("min" | "max" as name, operands) if len(operands) <= _MOST_CASES:
                sign = 1 if name == "max" else -1
                return [(r + more, form) for r, forms in self._all(operands) for more, form in _largest(forms, sign)]
        raise Unsuitable

    def _all(self, expressions: Sequence[Expression]) -> Iterator[tuple[Region, list[Form]]]:
        return _together([self.cases(expression) for expression in expressions])

    def regions(self, condition: Condition, holds: bool = True) -> list[Case]:
        """The disjoint regions where a condition holds, or fails, as cases with the value 0."""
        match condition:
            case Not(operand):
                return self.regions(operand, not holds)
            case Junction(word, operands):
                usual = word == "and"  # Unless an operand decides it, the junction has this value.
                passed = [self.regions(operand, usual) for operand in operands]
                ways = [passed]
                if holds != usual:
                    ways = [[*passed[:i], self.regions(operand, holds)] for i, operand in enumerate(operands)]
                return [(region, self.zero) for way in ways for region, _ in _together(way)]
            case Comparison(sign, left, right):
                found: list[Case] = []
                for region, (a, b) in self._all((left, right)):
                    below, above = (_excess(b, a, 1),), (_excess(a, b, 1),)
                    at_most, at_least = (_excess(b, a),), (_excess(a, b),)
                    signs: dict[str, list[Region]] = {"<": [below], "<=": [at_most], "==": [at_most + at_least]}
                    signs |= {">": [above], ">=": [at_least], "!=": [below, above]}
                    found += [(region + more, self.zero) for more in signs[sign if holds else OPPOSITE[sign]]]
                return found


def pieces(move: Move) -> Iterator[Piece]:
    """The move in the parameters of its source alone. Raises Unsuitable where it is not affine."""
    if len(move.loops) > 1:
        raise Unsuitable
    reader, ends = _CaseSplitter(move), [end for loop in move.loops for end in (loop.low, loop.high)]
    values = [reader.cases(value) for value in (move.child.multiplicity, *move.child.arguments, *ends)]
    for region, forms in _together(values + [reader.regions(guard) for group in move.guards for guard in group]):
        weight, *arguments = forms[: 1 + len(move.child.arguments)]
        if not move.loops:
            yield Piece(region, weight, tuple(arguments))
            continue
        low, high = forms[len(values) - 2 : len(values)]
        variable = (*reader.zero[1:], 1)
        yield from _ranges((*region, _excess(variable, low), _excess(high, variable)), weight, arguments)


def _ranges(region: Region, weight: Form, arguments: list[Form]) -> Iterator[Piece]:
    """Take out the last variable, with a piece for each pair of guards that may be the ones to bound it."""
    direction = tuple(form[-1] for form in arguments)
    region = tuple(tuple(c // (gcd(*form[1:]) or 1) for c in form) for form in region)
    if weight[-1] or gcd(*direction) > 1 or any(abs(form[-1]) > 1 for form in region):
        raise Unsuitable
    free = tuple(form[:-1] for form in region if not form[-1])
    lows = [tuple(-c for c in form[:-1]) for form in region if form[-1] == 1]
    highs = [form[:-1] for form in region if form[-1] == -1]
    for more, (low, high) in _together([_largest(lows), _largest(highs, -1)]):
        guards = (*free, *more, _excess(high, low))
        first, last = (tuple(combined(form[:-1], end, form[-1]) for form in arguments) for end in (low, high))
        if any(direction):
            yield Piece(guards, weight[:-1], first, last, direction)
        else:
            yield Piece(guards, _times(weight[:-1], _excess(high, low, -1)), first)
