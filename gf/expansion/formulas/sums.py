"""Sums and products over an index. An infinite one ends where `orders` shows that all later terms are small."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count
from typing import Protocol

from gf import progress
from gf.errors import InputError
from gf.expansion.formulas.arithmetic import MOST_STEPS, Indices, run, too_long, with_index
from gf.expansion.formulas.late_terms import presume_terms
from gf.expansion.formulas.orders import tail_order
from gf.expansion.formulas.puiseux.constants import ONE
from gf.expansion.formulas.puiseux.failures import Undetermined
from gf.expansion.formulas.puiseux.jets import Change, Jet
from gf.expansion.formulas.puiseux.series import Exponent, Series
from gf.expansion.formulas.ranges import Unbounded, Undefined
from gf.expansion.formulas.shapes import SeriesEvaluator
from gf.problems.expression import Expression, Iterated, OverDivisors

_TOLERATED_LOSS = 4
_LATEST_START = 128  # Terms after which the orders must be seen to grow.

_Bound = Callable[[int], int]


class ProductEvaluator(SeriesEvaluator, Protocol):
    def steps(self, node: Iterated | OverDivisors, indices: Indices) -> Iterator[Indices]: ...

    def ends(self, node: Iterated, indices: Indices) -> tuple[int, int]: ...

    def end(self, node: Expression, indices: Indices, side: int) -> int: ...

    def multiplied(self, start: Jet, node: Expression, length: Exponent, indices: Indices, sign: int = 1) -> Jet: ...


class Sums:
    """A finite sum or product goes on from its last value, where only its upper end has moved."""

    def __init__(self, evaluator: ProductEvaluator) -> None:
        self.evaluator = evaluator
        self._partial: dict[tuple[int, int], tuple[object, int, Exponent, Jet]] = {}

    def value(self, node: Iterated | OverDivisors, length: Exponent, indices: Indices, sign: int = 1) -> Jet:
        """With the sign -1, the inverse of a product."""
        total = Jet(Series.small(length) if node.kind == "Sum" else Series.term(ONE, 0, length))
        if isinstance(node, OverDivisors):
            for inner in self.evaluator.steps(node, indices):
                total = self._extended(total, node, length, inner, sign)
            return total
        if node.first is not None and node.last is not None:
            return self._finite(node, total, length, indices, sign)
        if node.first is not None:
            return self._infinite(node, total, self.evaluator.end(node.first, indices, -1), 1, length, indices, sign)
        if node.last is not None:
            return self._infinite(node, total, self.evaluator.end(node.last, indices, 1), -1, length, indices, sign)
        total = self._infinite(node, total, 0, 1, length, indices, sign)
        return self._infinite(node, total, -1, -1, length, indices, sign)

    def _finite(self, node: Iterated, total: Jet, length: Exponent, indices: Indices, sign: int) -> Jet:
        first, last = self.evaluator.ends(node, indices)
        free = self.evaluator.definitions.free(node.body) - {node.index}
        key = first, [value for name, value in indices.items() if name in free]
        kept = self._partial.get((id(node), sign))
        if kept and kept[0] == key and first <= kept[1] <= last and kept[2] >= length:
            first, total = kept[1] + 1, kept[3].map(lambda series: series.shortened(length))
        for inner in run(indices, node.index, first, last):
            total = self._extended(total, node, length, inner, sign)
        self._partial[id(node), sign] = key, last, length, total
        return total

    def _infinite(
        self, node: Iterated, total: Jet, start: int, direction: int, length: Exponent, indices: Indices, sign: int
    ) -> Jet:
        def bound_from(done: int) -> _Bound | Unbounded:
            return tail_order(self.evaluator, node, start + direction * done, direction, length, indices, presuming)

        def term(n: int) -> Jet:
            return self.evaluator.value(node.body, 1, with_index(indices, node.index, n))

        presuming = node in self.evaluator.definitions.doubts
        anchor, order = earliest(bound_from)
        if isinstance(order, Undefined) and not presuming:
            presuming = True
            anchor, order = earliest(bound_from)
            if not isinstance(order, Unbounded):
                presume_terms(self.evaluator, node, start, direction, indices, term)
        if isinstance(order, Unbounded):
            raise _unbounded(node)
        for done in count():
            n = start + direction * done
            if done > anchor and done & (done - 1) == 0 and not isinstance(better := bound_from(done), Unbounded):
                anchor, order = done, better
            least = order(done - anchor) if done >= anchor else 0
            if done >= anchor and least >= length:
                break
            if done >= MOST_STEPS:
                raise too_long()
            if not indices:
                progress.report(f"expanding a {node.kind.lower()}", int(max(least, 0)), int(length))
            total = self._precisely(total, node, length, max(least, 0), with_index(indices, node.index, n), sign)
        small = Series.small(length)
        tail = Jet(small, {Change(None): small} if self.evaluator.has_slopes else {})
        return total + (tail if node.kind == "Sum" else total * tail)

    def _precisely(self, total: Jet, node: Iterated, length: Exponent, order: int, indices: Indices, sign: int) -> Jet:
        """A term of high order needs shorter operands, or longer ones if that order comes from cancellation."""
        size = length - order if node.kind == "Sum" else length
        wanted = min(length - _TOLERATED_LOSS, total.series.precision)
        try:
            result = self._extended(total, node, size, indices, sign)
        except Undetermined:
            return self._extended(total, node, 2 * length + order, indices, sign)
        if not order or result.series.precision >= wanted:
            return result
        return self._extended(total, node, size + order + length - result.series.precision, indices, sign)

    def _extended(
        self, total: Jet, node: Iterated | OverDivisors, length: Exponent, indices: Indices, sign: int
    ) -> Jet:
        if node.kind == "Sum":
            return total + self.evaluator.value(node.body, length, indices)
        return self.evaluator.multiplied(total, node.body, length, indices, sign)


def earliest(bound_from: Callable[[int], _Bound | Unbounded]) -> tuple[int, _Bound | Unbounded]:
    """The number of terms after which there is a bound, with the bound or else the last failure."""
    anchor = 0
    while isinstance(order := bound_from(anchor), Unbounded) and anchor < _LATEST_START:
        anchor = 2 * anchor or 1
    return anchor, order


def _unbounded(node: Iterated) -> InputError:
    limit = "terms tend to 0" if node.kind == "Sum" else "factors tend to 1"
    return InputError(
        f"gfkit cannot show that the {limit} as power series, in the {node.kind.lower()} over {node.index}",
        "Each coefficient must come from finitely many of them. A sum that converges only as numbers is not expanded.",
    )
