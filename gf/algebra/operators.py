"""Linear recurrences and linear differential equations with integer polynomial coefficients.

Differential equations are written in theta = x d/dx, which multiplies the coefficient of x^n by n. The term
x^i theta^k of an equation is then the term (m - i)^k a(m - i) of a recurrence: the two are one array, transposed.
"""

from __future__ import annotations

import copyreg
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import count, islice
from math import prod
from typing import Any, Protocol

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from gf.algebra.numbers import Term, from_fmpq, to_fmpq
from gf.errors import OutOfReach
from gf.progress import report
from gf.record import record

VARIABLE = fmpz_poly([0, 1])


class Indexed(Protocol):
    """a(offset), a(offset + 1), ..."""

    @property
    def values(self) -> Sequence[Term]: ...

    @property
    def offset(self) -> int: ...


@record
class Recurrence:
    """The sum of coefficients[i](n) a(n + i) is zero."""

    coefficients: tuple[fmpz_poly, ...]

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def degree(self) -> int:
        return int(max(c.degree() for c in self.coefficients))

    def singular_indices(self) -> list[int]:
        """The indices m whose term a(m) does not follow from the earlier ones."""
        return [root + self.order for root in integer_roots(self.coefficients[-1])]

    def residuals(self, terms: Indexed, indices: Sequence[int]) -> list[Any]:
        """The left side at each n, as FLINT numbers. Terms before the offset are zero."""
        first = min(indices, default=0)
        stop = max(indices, default=0) + self.order + 1
        values = [
            _number(terms.values[m - terms.offset] if m >= terms.offset else 0)
            for m in range(first, stop if indices else first)
        ]
        totals = [0] * len(indices)
        for i, c in enumerate(self.coefficients):
            if c:
                totals = [total + c(n) * values[n + i - first] for total, n in zip(totals, indices)]
        return totals

    def failures(self, terms: Indexed) -> list[int]:
        """The n from the offset on at which the terms contradict the recurrence."""
        indices = range(terms.offset, terms.offset + len(terms.values) - self.order)
        return [n for n, residual in zip(indices, self.residuals(terms, indices)) if residual]

    def extend(self, terms: Indexed, n: int) -> list[Term]:
        """a(offset), ..., a(n): the given terms, then those that follow from the recurrence."""
        known = terms.offset + len(terms.values)
        for index in self.singular_indices():
            if known <= index <= n:
                raise OutOfReach(f"the equation leaves a({index}) free; give the terms up to that one")
        result = list(terms.values[: max(n + 1 - terms.offset, 0)])
        return result + list(islice(self.following(terms), max(n + 1 - known, 0)))

    def following(self, terms: Indexed) -> Iterator[Term]:
        """The terms after the given ones, without end. The caller sees to it that none has a singular index."""
        order, leading = self.order, -self.coefficients[-1]
        window = [_number(term) for term in [*[0] * order, *terms.values][len(terms.values) :]]
        present = [(i, c) for i, c in enumerate(self.coefficients[:-1]) if c]
        for m in count(terms.offset + len(terms.values) - order):
            if m % 1024 == 1023:
                report(f"applying the recurrence, at n = {m + 1:,}")
            total = fmpz(0)
            for i, coefficient in present:
                if window[i]:
                    total += coefficient(m) * window[i]
            value = _quotient(total, leading(m))
            yield int(value) if isinstance(value, fmpz) else from_fmpq(value)
            window.append(value)
            del window[0]

    def reduced(self, terms: Indexed) -> Recurrence:
        """Without a common factor, except n - m where the rest is not known to hold at an m from the offset on."""
        content = reduce(fmpz_poly.gcd, self.coefficients)
        rest = Recurrence(normalised(self.coefficients))
        known = terms.offset + len(terms.values) - self.order
        roots = [m for m in integer_roots(content) if m >= terms.offset]
        return rest.excusing([m for m in roots if m >= known or rest.residuals(terms, [m])[0]])

    def excusing(self, indices: Sequence[int]) -> Recurrence:
        """The same recurrence with a factor that makes it say nothing at these n."""
        factor = prod(VARIABLE - m for m in indices)
        return Recurrence(tuple(c * factor for c in self.coefficients))

    def shifted(self, step: int) -> Recurrence:
        """With n + step for n in its coefficients."""
        return Recurrence(tuple(c(VARIABLE + step) for c in self.coefficients))

    def times_factorial(self) -> Recurrence:
        """The recurrence of n! a(n), for n >= 0."""
        return Recurrence(tuple(c * _rising(i + 1, self.order) for i, c in enumerate(self.coefficients)))

    def over_factorial(self) -> Recurrence:
        """The recurrence of a(n) / n!, for n >= 0."""
        return Recurrence(tuple(c * _rising(1, i) for i, c in enumerate(self.coefficients)))

    def differential_equation(self, terms: Indexed, start: int | None = None) -> DifferentialEquation:
        """An equation for the series that `terms` begin, where the recurrence holds from `start` (the offset) on."""
        columns = [c(VARIABLE - i) for i, c in enumerate(self.coefficients)][::-1]
        operator = _transposed(columns)
        # Before its start the recurrence may fail: operator(F) = x^offset g(x). One more derivative removes g.
        early = range(terms.offset - self.order, terms.offset if start is None else start)
        right_side = fmpq_poly(self.residuals(terms, early)).numer()
        if right_side:
            slope = right_side.derivative().left_shift(1) + terms.offset * right_side
            operator = [right_side * a - slope * b for a, b in zip(theta_times(operator), [*operator, 0])]
        return DifferentialEquation(normalised(operator))


@record
class DifferentialEquation:
    """The sum of coefficients[k](x) theta^k F is zero, where theta = x d/dx."""

    coefficients: tuple[fmpz_poly, ...]

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    def recurrence(self) -> Recurrence:
        """The recurrence of the coefficients of any solution. It holds at every integer n, negative ones included."""
        return Recurrence(tuple(c(VARIABLE + i) for i, c in enumerate(_transposed(self.coefficients)[::-1])))

    def in_derivatives(self) -> tuple[fmpz_poly, ...]:
        """The coefficients of F, F', F'', ..., without a common factor."""
        result = [fmpz_poly() for _ in self.coefficients]
        for k, coefficient in enumerate(self.coefficients):
            for j in range(k + 1):
                result[j] += coefficient.left_shift(j) * fmpz.stirling_s2(k, j)
        return normalised(result)

    def spread(self, start: int, step: int = 1) -> DifferentialEquation:
        """The equation of x^start F(x^step)."""
        columns = [substituted(c, start, step, self.order) for c in _transposed(self.coefficients)]
        return DifferentialEquation(normalised([c.inflate(step) for c in _transposed(columns)]))


def theta_times(operator: Sequence[Any]) -> list[Any]:
    """The product of theta and an operator in theta, over the integers or modulo a prime."""
    zero = operator[0] * 0
    return [c.derivative().left_shift(1) + lower for c, lower in zip([*operator, zero], [zero, *operator])]


def substituted(polynomial: fmpz_poly, start: int, step: int, degree: int) -> fmpz_poly:
    """step^degree * polynomial((n - start) / step)."""
    return fmpz_poly([c * step ** (degree - k) for k, c in enumerate(polynomial.coeffs())])(VARIABLE - start)


def normalised(coefficients: Sequence[fmpz_poly]) -> tuple[fmpz_poly, ...]:
    """Without a common factor or zeros at the end, and with a positive leading coefficient."""
    kept = list(coefficients)
    while not kept[-1]:
        kept.pop()
    content = reduce(fmpz_poly.gcd, kept, fmpz_poly())
    if kept[-1].leading_coefficient() < 0:
        content = -content
    return tuple(c // content for c in kept)


def integer_roots(polynomial: fmpz_poly) -> list[int]:
    return sorted(int(root) for root, _ in polynomial.roots())


def _transposed(rows: Sequence[fmpz_poly]) -> list[fmpz_poly]:
    return [fmpz_poly([row[i] for row in rows]) for i in range(max(row.length() for row in rows))]


def _rising(first: int, last: int) -> fmpz_poly:
    return prod((VARIABLE + j for j in range(first, last + 1)), start=fmpz_poly([1]))


def _number(term: Term) -> Any:
    return fmpz(term) if isinstance(term, int) else to_fmpq(term)


def _quotient(total: Any, divisor: fmpz) -> Any:
    if isinstance(total, fmpq):
        return total / divisor
    quotient, remainder = divmod(total, divisor)
    return fmpq(total, divisor) if remainder else quotient


def _polynomial(coefficients: list[int]) -> fmpz_poly:
    return fmpz_poly(coefficients)


copyreg.pickle(fmpz_poly, lambda polynomial: (_polynomial, ([int(c) for c in polynomial.coeffs()],)))
