"""A conjectured minimal polynomial for a number known to many digits, by lattice reduction (LLL).

There are about (2H + 1)^(d + 1) integer polynomials of degree d and height H, so one of them matches that many digits
of any number. A polynomial is offered only where it matches at least SPARE_DIGITS more.
"""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from math import log10

from flint import fmpq, fmpz_mat, fmpz_poly

from asymptotics.balls import working_precision
from gf.algebra.numbers import to_fmpq
from gf.record import record

SPARE_DIGITS = 6
MOST_DEGREE = 24


@record
class Identification:
    """The coefficients, lowest first, and how many digits the polynomial matches beyond those that chose it."""

    polynomial: tuple[int, ...]
    spare_digits: int


@working_precision(64)
def identify(value: Decimal, error: Decimal, period: int = 1) -> Identification | None:
    """The polynomial of least degree, in the number or in its period-th power, that has a root within the error.

    >>> identify(Decimal("1.6180339887499"), Decimal("1e-13"))
    Identification(polynomial=(-1, -1, 1), spare_digits=11)
    >>> identify(Decimal("3.1415926535898"), Decimal("1e-13")) is None
    True
    """
    if not 0 < error < value:
        return None
    digits = int((value / error).log10())
    number, margin = to_fmpq(Fraction(value)), to_fmpq(Fraction(error))
    for degree in range(1, min(MOST_DEGREE, 2 * (digits - SPARE_DIGITS)) + 1):
        for power in sorted({1, period}):
            relation = _relation(number**power, degree, digits)
            spare = digits - (degree + 1) * log10(2 * int(max(map(abs, relation.coeffs()))) + 1)
            if spare >= SPARE_DIGITS:
                for factor, _ in relation.inflate(power).factor()[1]:
                    if factor(number - margin) * factor(number + margin) <= 0:
                        return Identification(tuple(map(int, factor.coeffs())), int(spare))
    return None


def _relation(number: fmpq, degree: int, digits: int) -> fmpz_poly:
    scale = fmpq(10**digits) / max(number, fmpq(1)) ** degree
    rows = [[int(i == j) for j in range(degree + 1)] + [(scale * number**i).round()] for i in range(degree + 1)]
    return fmpz_poly(fmpz_mat(rows).lll().tolist()[0][:-1])
