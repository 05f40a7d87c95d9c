"""A limit law and the leading terms of moments, as plain numbers. X_n is the mark of a random object of size n."""

from __future__ import annotations

from dataclasses import field
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

from gf.record import record

if TYPE_CHECKING:
    import sympy

DIGITS = 30

GAUSSIAN, DISCRETE, SHIFTED = "gaussian", "discrete", "shifted discrete"
NEGATIVE = "some weights are negative at large sizes"


@record
class Leading:
    """constant * n^exponent * log(n)^log_power. The constant is 0 only for a moment that is 0 for all large n.

    An estimate has an `error`. The constant may be known exactly, as a root of `minpoly` or in a `closed` form.
    """

    constant: Decimal
    exponent: Fraction
    log_power: int | Fraction = 0
    status: Literal["proved", "conjectured", "estimated"] = "proved"
    error: Decimal | None = None
    minpoly: tuple[int, ...] | None = None
    closed: sympy.Expr | None = field(default=None, compare=False)

    @property
    def order(self) -> tuple[Fraction, int | Fraction]:
        return self.exponent, self.log_power


@record
class Law:
    """`basis` is the theorem, or the evidence. `mean` and `variance` are there if the theorem gives them.

    Under a discrete law it is X_n - slope * n that converges, and its mean and variance converge too.
    """

    name: str
    status: Literal["proved", "conjectured"]
    basis: str
    mean: Leading | None = None
    variance: Leading | None = None
    slope: Fraction = Fraction(0)
