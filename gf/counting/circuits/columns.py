"""The arithmetic of rules on many labels at once.

Each value carries a bound on its size. It is an array of machine words while that bound allows, and an array of Python
integers beyond, so nothing overflows. Powers and binomial coefficients are worked out once for each distinct pair.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, reduce
from math import prod

import numpy as np

from gf.counting.moves import Unsuitable
from gf.problems.expression import (
    Binary,
    Call,
    Comparison,
    Condition,
    Expression,
    Junction,
    Name,
    Negative,
    Not,
    Number,
    Product,
    Sum,
)
from gf.problems.traversal import children
from gf.record import record
from gf.syntax.trees.arithmetic import COMPARISONS, compile_expression

WORD = 2**61
_PAIR = (Name("left"), Name("right"))
_OPERATIONS = {
    "^": compile_expression(Binary("^", *_PAIR), ("left", "right")),
    "binomial": compile_expression(Call("binomial", _PAIR), ("left", "right")),
}
_REMEMBERING = {name: lru_cache(2**15)(function) for name, function in _OPERATIONS.items()}
_WIDEST = 2**100_000  # The exact count has the last word on anything larger.


@record
class Columns:
    """Rows of values of variables, none above `bound` in size, with the parent that each row belongs to."""

    parents: np.ndarray
    values: dict[str, np.ndarray]
    bound: int

    def __len__(self) -> int:
        return len(self.parents)

    def take(self, rows: np.ndarray) -> Columns:
        """Some rows, by mask or by index."""
        return Columns(self.parents[rows], {name: column[rows] for name, column in self.values.items()}, self.bound)

    def with_column(self, name: str, column: np.ndarray) -> Columns:
        return Columns(self.parents, {**self.values, name: column}, max(self.bound, magnitude(column)))

    def where(self, conditions: Sequence[Condition]) -> Columns:
        """The rows where all conditions hold."""
        columns = self
        for condition in conditions:
            columns = columns.take(columns.holds(condition))
        return columns

    def holds(self, condition: Condition) -> np.ndarray:
        match condition:
            case Comparison(sign, left, right):
                return np.asarray(COMPARISONS[sign](self.exact(left), self.exact(right)), bool)  # type: ignore[arg-type]
            case Not(operand):
                return ~self.holds(operand)
            case Junction(word, operands):
                result = self.holds(operands[0])
                for operand in operands[1:]:
                    undecided = np.flatnonzero(result == (word == "and"))
                    result[undecided] = self.take(undecided).holds(operand)
                return result

    def exact(self, expression: Expression) -> np.ndarray:
        return self._evaluate(expression)[0]

    def words(self, expression: Expression) -> np.ndarray:
        """Values that have to fit in machine words."""
        values = self.exact(expression)
        if values.dtype == object and magnitude(values) >= WORD:
            raise Unsuitable
        return values.astype(np.int64, copy=False)

    def tabulated(self, expression: Expression) -> tuple[np.ndarray, np.ndarray | None]:
        """The values, and None; or, where that is cheaper, a table of values and each row's place in it."""
        match expression:
            case Binary("^" as operation, left, right) | Call("binomial" as operation, (left, right)):
                first, second = self.words(left), self.words(right)
                if not len(self):
                    return first, None
                low, least = int(first.min()), int(second.min())
                width = int(second.max()) - least + 1
                if (int(first.max()) - low + 1) * width >= WORD:
                    raise Unsuitable
                pairs, places = distinct((first - low) * width + (second - least))
                function = (_REMEMBERING if max(magnitude(first), magnitude(second)) < 500 else _OPERATIONS)[operation]
                table = [function((pair // width + low, pair % width + least)) for pair in pairs.tolist()]
                return np.array(table, object if max(map(abs, table)) >= WORD else np.int64), places
        return self.exact(expression), None

    def _evaluate(self, expression: Expression) -> tuple[np.ndarray, int]:
        match expression:
            case Number(value):
                return np.full(len(self), value, np.int64 if abs(value) < WORD else object), abs(value)
            case Name(name):
                return self.values[name], self.bound
            case Binary("^") | Call("binomial"):
                table, places = self.tabulated(expression)
                return table if places is None else table[places], magnitude(table)
        evaluated = [self._evaluate(part) for part in children(expression)]
        operands, bounds = [values for values, _ in evaluated], [max(size, 1) for _, size in evaluated]
        bound = prod(bounds) if isinstance(expression, Product) else sum(bounds)
        if bound > _WIDEST:
            raise Unsuitable
        if bound >= WORD:
            operands = [operand.astype(object) for operand in operands]
        match expression:
            case Negative():
                return -operands[0], bound
            case Sum():
                return reduce(np.add, operands), bound
            case Product():
                return reduce(np.multiply, operands), bound
            case Binary("//" | "%" as operator) if operands[1].all():
                return (np.floor_divide if operator == "//" else np.remainder)(*operands), bound
            case Call("abs"):
                return np.abs(operands[0]), bound
            case Call("min" | "max" as name):
                return reduce(np.minimum if name == "min" else np.maximum, operands), bound
        raise Unsuitable


def magnitude(values: np.ndarray) -> int:
    return int(np.maximum.reduce(np.abs(values))) if len(values) else 0


def distinct(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct values in order, and the place of each value among them."""
    if len(values) < 2:
        return values, np.arange(len(values))
    low = int(values.min())
    if (span := int(values.max()) - low + 1) <= 4 * len(values):
        present = np.zeros(span, bool)
        present[offsets := values - low] = True
        return np.flatnonzero(present) + low, (np.cumsum(present) - 1)[offsets]
    ordered = np.sort(values)
    ordered = ordered[np.concatenate(([True], ordered[1:] != ordered[:-1]))]
    return ordered, np.searchsorted(ordered, values)


def spread(starts: np.ndarray, lengths: np.ndarray, step: int) -> tuple[np.ndarray, np.ndarray]:
    """Arithmetic progressions end to end: for each entry, its progression and its value."""
    rows = np.repeat(np.arange(len(lengths)), lengths)
    return rows, starts[rows] + (np.arange(len(rows)) - (np.cumsum(lengths) - lengths)[rows]) * step


def packed(parameters: Sequence[np.ndarray], size: int) -> np.ndarray:
    """One word for each of `size` labels. It is linear in the parameters, and keeps their lexicographic order."""
    keys = np.zeros(size, np.int64)
    for column in parameters:
        bits = 60 // len(parameters)
        if magnitude(column) >= 1 << (bits - 1):
            raise Unsuitable
        keys = (keys << bits) + column
    return keys


def unpacked(keys: np.ndarray, arity: int) -> list[np.ndarray]:
    """The inverse of `packed`."""
    parameters = []
    for _ in range(arity):
        bits = 60 // arity
        half = 1 << (bits - 1)
        parameters.append(((keys + half) & (2 * half - 1)) - half)
        keys = (keys - parameters[-1]) >> bits
    return parameters[::-1]
