"""The recurrence and the differential equation of least order for a P-recursive sequence.

An operator of lower order is fitted to the terms modulo primes, and kept only once division has proved it. So the
result is always true of the sequence. That its order is the least is not proved: the search bounds the degree.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from flint import fmpz_poly, nmod_poly

from gf.algebra import series as power_series
from gf.algebra.lifting import lifts
from gf.algebra.numbers import Term
from gf.algebra.operators import VARIABLE, DifferentialEquation, Recurrence, normalised
from gf.algebra.precursive import PRecursive
from gf.errors import OutOfReach
from gf.holonomic.division import failures, holds_from, satisfies
from gf.holonomic.ore import Annihilator, differential_annihilator, shift_annihilator
from gf.progress import report

MOST_ORDER, MOST_TERMS = 64, 2500  # Of the multiples that are looked for, and of the terms that they are fitted to.
_MARGIN = 24
_LARGE, _MODEST = 40, (16, 600)
"""Past this order, an equation comes from a recurrence of high degree. Its least factor is mostly as large, and takes
minutes to fit and to prove. So only one that is far smaller is sought, within these bounds."""

Finder = Callable[[nmod_poly, int, int, int], Annihilator | None]


def least_recurrence(sequence: PRecursive) -> PRecursive:
    """The same sequence, by a recurrence without a common factor, from the least n at which that holds.

    >>> squares = PRecursive(Recurrence(tuple(fmpz_poly([c]) for c in (-1, 3, -3, 1))), (1, 4, 9))
    >>> least_recurrence(squares).recurrence.coefficients
    ((-1)*x^2 + (-4)*x + (-4), x^2 + 2*x + 1)
    """
    if _is_eventually_zero(sequence):
        return _with(sequence, [fmpz_poly([1])]) or sequence
    while lower := next(_lower_recurrences(sequence), None):
        sequence = lower
    return _with(sequence, sequence.recurrence.coefficients) or sequence


def least_equation(sequence: PRecursive, known: DifferentialEquation | None = None) -> DifferentialEquation:
    """A homogeneous equation for the series. `known` is one that has been proved already."""
    if not any(sequence.values):
        return DifferentialEquation((fmpz_poly([1]),))
    equation = sequence.differential_equation()
    if known and known.order <= equation.order:
        equation = known
    while lower := next(_lower_equations(sequence, equation), None):
        equation = lower
    return equation


def _is_eventually_zero(sequence: PRecursive) -> bool:
    known, order = len(sequence.values), sequence.recurrence.order
    return not any(sequence.terms(known + 2 * order + _MARGIN)[known + order + _MARGIN :])


def _with(sequence: PRecursive, coefficients: Sequence[fmpz_poly]) -> PRecursive | None:
    """The sequence by this recurrence, if it can be proved to hold from some n on."""
    recurrence = Recurrence(normalised(coefficients))
    try:
        start = holds_from(sequence, recurrence)
        return None if start is None else PRecursive.of(recurrence, sequence.terms, start)
    except OutOfReach:
        return None


def _lower_recurrences(sequence: PRecursive) -> Iterator[PRecursive]:
    start, order = sequence.start, sequence.recurrence.order
    for row, length in _fitted(shift_annihilator, sequence.terms, start, order, sequence.recurrence.degree):
        coefficients = tuple(c(VARIABLE - start) for c in row)
        late = range(start + length, start + length + 2)
        if not failures(sequence, Recurrence(coefficients), late) and (lower := _with(sequence, coefficients)):
            yield lower


def _lower_equations(sequence: PRecursive, equation: DifferentialEquation) -> Iterator[DifferentialEquation]:
    start = next(n for n, term in enumerate(sequence.values) if term)
    degree = max(c.degree() for c in equation.coefficients)
    bounds = _MODEST if equation.order > _LARGE else (MOST_ORDER, MOST_TERMS)
    for row, length in _fitted(differential_annihilator, sequence.terms, start, equation.order, degree, bounds):
        lower = DifferentialEquation(normalised(row)).spread(start)
        late = range(start + length, start + length + 2)
        if not failures(sequence, lower.recurrence(), late) and satisfies(sequence, lower):
            yield lower


def _fitted(
    find: Finder,
    terms: Callable[[int], list[Term]],
    start: int,
    order: int,
    degree: int,
    bounds: tuple[int, int] = (MOST_ORDER, MOST_TERMS),
) -> Iterator[tuple[list[fmpz_poly], int]]:
    """Operators below this order that fit the terms from `start` on, each with the number of terms that it fits.

    Just below the order of a known operator, a right factor has multiples of at most about twice its degree.
    """
    if order < 2:
        return
    width = min(order, bounds[0] + 1)
    length = min(width * (2 * degree + 8) + 2 * _MARGIN, bounds[1])
    series = power_series.from_terms(terms(start + length - 1)[start:])

    def image(prime: int) -> list[nmod_poly] | None:
        report(f"looking for an operator of an order below {order}")
        found = find(power_series.modulo(series, prime), length, length - _MARGIN, width - 1)
        return found.operator if found else None

    for row in lifts(image):
        yield row, length
