"""Algebraic power series whose coefficients are polynomials in marks. A coefficient is called a row.

As over Q, put F = p + x^k T in P(x, marks, F), and divide by the highest power of x. If what remains at x = 0 is
a T + b with a other than 0, then exactly one root starts with p, and only powers of a are divided by in expanding it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count, islice

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly, fmpz_mpoly_ctx

from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.numbers import from_fmpq
from gf.algebra.polynomial import XF, ring
from gf.algebra.ratio import collect, integral, rational_ring
from gf.errors import InputError, OutOfReach
from gf.record import record

LONGEST_BRANCH = 256


def mark_names(number: int) -> tuple[str, ...]:
    """As JSON and SymPy have them.

    >>> mark_names(3)
    ('y', 'y2', 'y3')
    """
    return tuple(f"y{i + 1}" if i else "y" for i in range(number))


def row_ring(marks: int) -> fmpq_mpoly_ctx:
    return rational_ring(mark_names(marks))


def polynomial_ring(marks: int) -> fmpz_mpoly_ctx:
    """That of a minimal polynomial."""
    return ring("x", *mark_names(marks), "F")


def as_row(polynomial: fmpq_mpoly, places: Sequence[int]) -> fmpq_mpoly:
    """The variables at these places become the marks. No other may occur."""
    target = row_ring(len(places))
    return polynomial.project_to_context(target, {place: j for j, place in enumerate(places)})


@record
class MarkedSeries:
    """Build one with `starting`, from a series that is known to be a root.

    >>> x, y, F = polynomial_ring(1).gens()
    >>> MarkedSeries.starting(x * y * F**2 + (x - x * y - 1) * F + 1, lambda n: row_ring(1).constant(1)).rows(3)
    [1, 1, y + 1, y^2 + 3*y + 1]
    """

    polynomial: fmpz_mpoly
    branch: tuple[fmpq_mpoly, ...]

    @classmethod
    def starting(cls, polynomial: fmpz_mpoly, row: Callable[[int], fmpq_mpoly]) -> MarkedSeries:
        """With as many first rows as single out the root."""
        branch: list[fmpq_mpoly] = []
        equation = _rational(polynomial)
        while (degree := equation.subs({0: 0}).degrees()[-1]) != 1:
            if degree < 1:
                raise InputError("no root of the polynomial starts as the series does")
            if len(branch) == LONGEST_BRANCH:
                raise OutOfReach(f"two roots of the polynomial share {LONGEST_BRANCH} terms")
            branch.append(row(len(branch)))
            equation = _next_equation(equation, branch[-1])
        return cls(polynomial, tuple(branch))

    @property
    def marks(self) -> int:
        return int(self.polynomial.context().nvars()) - 2

    @property
    def divisor(self) -> fmpq_mpoly:
        """The a above."""
        return self._tail_equation()[0, 1]

    def rows(self, n: int) -> list[fmpq_mpoly]:
        """The coefficients of x^0, ..., x^n."""
        return list(islice(self.endless(), n + 1))

    def endless(self) -> Iterator[fmpq_mpoly]:
        yield from self.branch
        equation, zero = self._tail_equation(), row_ring(self.marks).constant(0)
        divisor, tail = equation.pop((0, 1)), list[fmpq_mpoly]()
        powers = [[zero + 1], tail, *([] for _ in range(self.polynomial.degrees()[-1] - 1))]
        for n in count():  # Beside T^j for j > 0, every term that is left has a factor x.
            known = (c * powers[j][n - i] for (i, j), c in equation.items() if 0 <= n - i < len(powers[j]))
            tail.append(-sum(known, zero) / divisor)
            yield tail[n]
            for lower, power in zip(powers[1:], powers[2:]):
                power.append(sum((a * b for a, b in zip(lower, reversed(tail))), zero))

    def truncated(self, length: int) -> fmpq_mpoly:
        """Modulo x^length, in x and the marks."""
        return as_series(self.rows(length - 1), self.marks)

    def sums(self) -> AlgebraicSeries:
        """The series where every mark is 1. The series is still a root once a factor t - 1 is taken out."""
        polynomial = _rational(self.polynomial)
        for mark in range(1, self.marks + 1):
            while (there := polynomial.subs({mark: 1})).is_zero():
                polynomial /= polynomial.context().gen(mark) - 1
            polynomial = there
        plain = integral(polynomial.project_to_context(rational_ring("xF")), XF)
        return AlgebraicSeries.starting(plain, lambda n: [from_fmpq(sum(r.coeffs(), fmpq())) for r in self.rows(n)])

    def _tail_equation(self) -> dict[tuple[int, ...], fmpq_mpoly]:
        """The coefficient of each x^i T^j."""
        equation, marks = _rational(self.polynomial), range(1, self.marks + 1)
        for row in self.branch:
            equation = _next_equation(equation, row)
        return {powers: as_row(part, marks) for powers, part in collect(equation, [0, self.marks + 1]).items()}

    def __hash__(self) -> int:
        return hash(str(self.polynomial))


def as_series(rows: Iterable[fmpq_mpoly], marks: int) -> fmpq_mpoly:
    """The sum of x^n times each row."""
    terms = {(n, *powers): c for n, row in enumerate(rows) for powers, c in row.terms()}
    return rational_ring(["x", *mark_names(marks)]).from_dict(terms)


def _rational(polynomial: fmpz_mpoly) -> fmpq_mpoly:
    return rational_ring(polynomial_ring(polynomial.context().nvars() - 2).names()).from_dict(polynomial.to_dict())


def _next_equation(equation: fmpq_mpoly, row: fmpq_mpoly) -> fmpq_mpoly:
    """The equation for T, where the old unknown is row + x T."""
    x, *marks, unknown = equation.context().gens()
    equation = equation.compose(x, *marks, row.project_to_context(equation.context()) + x * unknown)
    return equation / x ** equation.term_content().degrees()[0]
