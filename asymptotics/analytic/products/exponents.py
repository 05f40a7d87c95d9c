"""The exponents e(k) of a product of (1 - x^k)^(-e(k)) over all k >= 1, where e is a quasi-polynomial."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd, lcm

from flint import fmpq, fmpq_poly

from asymptotics.analytic.products.index import LONGEST_PERIOD
from asymptotics.form import one_period
from gf.errors import OutOfReach
from gf.record import record


@record
class Exponents:
    """e(k) has the coefficients `rows[k mod period]`, lowest first. The period is the least.

    >>> odd = Exponents.of([fmpq_poly([k % 2]) for k in range(6)])
    >>> odd.period, odd.degree, odd.mirrored().rows
    (2, 0, ((), (-1,), (1,), (-1,)))
    """

    rows: tuple[tuple[fmpq, ...], ...] = ((),)

    @classmethod
    def of(cls, polynomials: Sequence[fmpq_poly]) -> Exponents:
        return cls(one_period([tuple(p.coeffs()) for p in polynomials]))

    @property
    def period(self) -> int:
        return len(self.rows)

    @property
    def degree(self) -> int:
        """-1 for the empty product."""
        return max(map(len, self.rows)) - 1

    @property
    def stride(self) -> int:
        """The largest g such that the product is a series in x^g, and 0 for the empty one."""
        return gcd(*(n for k, row in enumerate(self.rows) if row for n in (k, self.period)))

    def at(self, k: int) -> fmpq_poly:
        """The polynomial for the class of k."""
        return fmpq_poly(list(self.rows[k % self.period]))

    def __add__(self, other: Exponents) -> Exponents:
        if (period := lcm(self.period, other.period)) > LONGEST_PERIOD:
            raise OutOfReach(f"the exponents of the product have a period above the limit of {LONGEST_PERIOD}")
        return Exponents.of([self.at(k) + other.at(k) for k in range(period)])

    def times(self, factor: fmpq) -> Exponents:
        return Exponents.of([self.at(k) * factor for k in range(self.period)])

    def deflated(self, g: int) -> Exponents:
        """With x for x^g."""
        return Exponents.of([self.at(g * k)(fmpq_poly([0, g])) for k in range(self.period)])

    def mirrored(self) -> Exponents:
        """At -x, since 1 + x^k is (1 - x^(2k))/(1 - x^k)."""
        half, period = fmpq_poly([0, fmpq(1, 2)]), lcm(4, 2 * self.period)
        return Exponents.of([(-1) ** k * self.at(k) + (k % 4 == 2) * self.at(k // 2)(half) for k in range(period)])
