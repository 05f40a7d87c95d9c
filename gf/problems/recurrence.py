"""A linear recurrence as it was typed and as it is multiplied out, with its range and its first values."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from flint import fmpq

from gf.algebra.hypergeometric import HypergeometricTerm
from gf.algebra.numbers import Term, from_fmpq, to_fmpq
from gf.algebra.operators import Recurrence
from gf.problems.expression import Expression
from gf.record import record


@dataclass(frozen=True)
class Periodic(HypergeometricTerm):
    """A polynomial times c^n, times cycle[n mod its length]. The floor of a polynomial is a sum of such terms."""

    cycle: tuple[Term, ...] = (1,)

    def value(self, n: int) -> fmpq:
        return super().value(n) * to_fmpq(self.cycle[n % len(self.cycle)])


@record
class RecurrenceProblem:
    """The equation between `sides`, which are trees in a(n + k) and n, as they were parsed.

    Multiplied out, the sum of left.coefficients[i](n) a(n + lowest + i) is the sum of the terms in `right`. That is the
    same equation wherever the text has a value. It has none at the n in `poles`, nor where a(n + k) is 0 for a k in
    `divisors`. The equation is claimed for n >= start, or wherever it makes sense if no range was typed, but not for
    the n in `skipped`. `values` holds pairs (index, term), by rising index. They may be too few, since more can come
    from elsewhere, and they have not been checked.
    """

    sides: tuple[Expression, Expression] = field(compare=False)
    left: Recurrence
    lowest: int = 0
    right: tuple[HypergeometricTerm, ...] = ()
    start: int | None = None
    skipped: frozenset[int] = frozenset()
    values: tuple[tuple[int, Term], ...] = ()
    poles: frozenset[int] = frozenset()
    divisors: tuple[int, ...] = ()
    typed: str | None = field(default=None, compare=False)  # The text that it was read from.
    notes: tuple[str, ...] = field(default=(), compare=False)  # On the choices made in reading it.

    @property
    def highest(self) -> int:
        """The equation at n gives a(n + highest)."""
        return self.lowest + self.left.order

    def zero_divisor(self, n: int, window: Sequence[Term]) -> int | None:
        """The index of a term that is 0 and that the equation at n divides by, among those from a(n + lowest) on."""
        return next((n + k for k, term in enumerate(window, self.lowest) if k in self.divisors and not term), None)

    def excess(self, n: int, window: Sequence[Term]) -> fmpq | None:
        """The right side less the left, for the terms from a(n + lowest) on. None where the equation says nothing.

        Terms beyond the window count as 0, though not as divisors.
        """
        if n in self.skipped or n in self.poles or self.divisors and self.zero_divisor(n, window) is not None:
            return None
        parts: list[fmpq] = [term.value(n) for term in self.right]
        if any(part is None for part in parts):
            return None
        known = (c(n) * to_fmpq(term) for c, term in zip(self.left.coefficients, window) if c and term)
        return sum(parts, fmpq()) - sum(known, fmpq())

    def next_term(self, n: int, window: Sequence[Term]) -> Term | None:
        """a(n + highest), from the terms before it, even if that is a divisor and 0. None where it is not given."""
        excess, leading = self.excess(n, window), self.left.coefficients[-1](n)
        return None if excess is None or not leading else from_fmpq(excess / leading)
