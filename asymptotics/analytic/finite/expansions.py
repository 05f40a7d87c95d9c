"""Singular expansions with a bound on their remainder, valid wherever 0 < |t| <= radius and |arg t| <= pi.

An expansion is a sum of terms c t^a L^b, where L = log(1/t), plus a function of modulus at most B |t|^a |L|^b. The
pair (a, -b) is the order of a term: the larger it is, the smaller the term as t tends to 0. As a is rational, it is
kept as a multiple of 1/UNIT. A function is applied by Taylor's formula, with its remainder.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import factorial

from flint import acb, arb, fmpq

from asymptotics.analytic.finite.discs import logarithm_near
from asymptotics.analytic.finite.known import Known, TooWide, disc
from asymptotics.analytic.finite.numbers import Field, Number
from gf.errors import OutOfReach

Order = tuple[int, int]
UNIT = 2**6 * 3**3 * 5**2 * 7 * 11 * 13 * 17 * 19 * 23
CONSTANT: Order = (0, 0)
LOGARITHM: Order = (0, -1)
LINEAR: Order = (UNIT, 0)
EXACT: Order = (10**9 * UNIT, 0)  # The order of a remainder that is 0.


class TooShallow(Exception):
    """The terms that were kept have cancelled."""


class Neighbourhood:
    """Where the bounds hold. Expansions keep the terms within `depth` powers of t from their first."""

    def __init__(self, field: Field, radius: arb, depth: int) -> None:
        self.field, self.radius, self.depth = field, radius, depth
        self._ratios: dict[Order, arb] = {CONSTANT: arb(1)}

    def ratio(self, small: Order, large: Order) -> arb:
        """The supremum of one monomial over another. With l = log(1/|t|), |L| lies between l and l + pi."""
        if (key := (small[0] - large[0], small[1] - large[1])) not in self._ratios:
            if key < CONSTANT:
                raise TooShallow
            a, b, least = arb(key[0]) / UNIT, -key[1], -self.radius.log()
            if b <= 0:
                self._ratios[key] = ((-a * least).exp() * least**b).upper()
            else:
                worst = least.max(b / a - arb.pi())
                self._ratios[key] = ((-a * worst).exp() * (worst + arb.pi()) ** b).upper()
        return self._ratios[key]

    def term(self, coefficient: Number | fmpq | int, order: Order = CONSTANT) -> Expansion:
        return Expansion(self, {order: self.field.lifted(coefficient)})

    def small(self, order: Order, bound: arb) -> Expansion:
        return Expansion(self, {}, [(order, bound)])


class Expansion:
    """`terms` are in order, and all are larger than the remainder, of this `order` and `bound`.

    >>> near = Neighbourhood(Field(), arb(0.25), 2)
    >>> quotient = (near.term(1, LINEAR).exp() - near.term(1)).inverse()
    >>> [(a // UNIT, c.label) for (a, _), c in quotient.terms.items()], quotient.order == CONSTANT
    ([(-1, 1)], True)
    """

    __slots__ = ("bound", "near", "order", "terms")

    def __init__(self, near: Neighbourhood, terms: dict[Order, Number], errors: Iterable[tuple[Order, arb]] = ()):
        errors = [error for error in errors if not error[1].is_zero()]
        orders = sorted(order for order, coefficient in terms.items() if coefficient)
        end = min((order for order, _ in errors), default=EXACT)
        for k, order in enumerate(orders):
            if order >= end or order[0] >= orders[0][0] + near.depth * UNIT or k >= 4 * near.depth + 4:
                errors += [(later, abs(terms[later].ball)) for later in orders[k:]]
                end, orders = min(end, order), orders[:k]
                break
        self.near, self.terms, self.order = near, {order: terms[order] for order in orders}, end
        self.bound = sum((bound * near.ratio(order, end) for order, bound in errors), arb(0)).upper()

    def __bool__(self) -> bool:
        return bool(self.terms) or self.order != EXACT

    @property
    def first(self) -> Order:
        return next(iter(self.terms), self.order)

    def size(self, order: Order) -> arb:
        """A bound on its modulus over the monomial of this order."""
        total = self.bound * self.near.ratio(self.order, order) if self.order != EXACT else arb(0)
        return sum((abs(c.ball) * self.near.ratio(own, order) for own, c in self.terms.items()), total).upper()

    def at(self, t: acb) -> acb:
        logarithm = -t.log()

        def monomial(order: Order) -> acb:
            return (-logarithm * order[0] / UNIT).exp() * logarithm ** -order[1]

        error = disc(self.bound * abs(monomial(self.order))) if self.order != EXACT else acb(0)
        return sum((c.ball * monomial(order) for order, c in self.terms.items()), error)

    def without(self, is_zero: Callable[[Order], bool]) -> Expansion:
        """Less some terms, which the caller knows to be 0 or wants to set apart."""
        kept = {order: c for order, c in self.terms.items() if not is_zero(order)}
        return Expansion(self.near, kept, [(self.order, self.bound)])

    def __add__(self, other: Expansion) -> Expansion:
        terms = dict(self.terms)
        for order, c in other.terms.items():
            terms[order] = terms[order] + c if order in terms else c
        return Expansion(self.near, terms, [(self.order, self.bound), (other.order, other.bound)])

    def __sub__(self, other: Expansion) -> Expansion:
        return self + other * self.near.term(-1)

    def __mul__(self, other: Expansion) -> Expansion:
        if not (self and other):
            return self and other
        terms: dict[Order, Number] = {}
        for mine, a in self.terms.items():
            for theirs, b in other.terms.items():
                order = _plus(mine, theirs)
                terms[order] = terms[order] + a * b if order in terms else a * b
        pairs = (pair for pair in ((self, other), (other, self)) if pair[0].order != EXACT)
        return Expansion(self.near, terms, [(_plus(a.order, b.first), a.bound * b.size(b.first)) for a, b in pairs])

    def leading(self) -> Expansion:
        """The same, with a first term that is not 0."""
        for order, c in self.terms.items():
            if c.is_nonzero():
                return self.without(order.__gt__)
        raise TooShallow

    def limit(self) -> Number | None:
        """Its value at t = 0, or None where it is unbounded."""
        if any(c.is_nonzero() for order, c in self.terms.items() if order < CONSTANT):
            return None
        if self.order <= CONSTANT:
            raise TooShallow
        return self.terms.get(CONSTANT, self.near.field.lifted(0))

    def inverse(self) -> Expansion:
        order, c, rest = self._factored()
        one = self.near.field.lifted(1)
        unit = rest._taylor(lambda j: one * (-1) ** j, lambda j, size: _beyond(size) ** (j + 1))
        return unit * self.near.term(c.inverse(), (-order[0], -order[1]))

    def log(self, hint: acb | None = None, at: acb | None = None) -> Expansion:
        """The one that is about `hint` where t = at. Without a hint, that of the first coefficient is principal."""
        order, c, rest = self._factored()
        if order[1]:
            raise OutOfReach("the series has the logarithm of a logarithm, or a root of one, at a singularity")
        a, lifted = fmpq(order[0], UNIT), self.near.field.lifted
        if hint is None:
            ball = c.ball.log()
        else:
            ball = logarithm_near(c.ball, hint - a * at.log() if at is not None and a else hint)
        if not ball.rad() < 1:
            raise OutOfReach("the branch of a logarithm or root at x = 0 is not clear")
        unit = rest._taylor(lambda j: lifted(j and fmpq(-((-1) ** j), j)), lambda j, size: _beyond(size) ** j / j)
        return unit + Expansion(self.near, {LOGARITHM: lifted(-a), CONSTANT: c.log(ball)})

    def exp(self) -> Expansion:
        if (c := self.without(LOGARITHM.__eq__).limit()) is None:
            raise OutOfReach("the series has an essential singularity")
        power = self.terms[LOGARITHM].rational() if LOGARITHM in self.terms else fmpq(0)
        if power is None or UNIT % power.q:
            raise OutOfReach("the exponent at a singularity is not shown to be a small fraction")
        lifted = self.near.field.lifted
        rest = self.without(CONSTANT.__ge__)
        unit = rest._taylor(lambda j: lifted(fmpq(1, factorial(j))), lambda j, size: size.exp() / factorial(j))
        return unit * self.near.term(c.exp(), (int(-power * UNIT), 0))

    def series(self, known: Known, derivatives: int) -> Expansion:
        """A derivative of a known series, at this expansion."""
        if (c := self.limit()) is None:
            raise TooWide
        field = self.near.field

        def coefficient(j: int) -> Number:
            k = j + derivatives
            value = field.named(known.taylor(k, c.ball), (known, k), c) if c else field.lifted(known.terms[k])
            return value * (factorial(k) // factorial(j))

        def largest(j: int, size: arb) -> arb:
            return known.largest(j + derivatives, abs(c.ball) + size) * (factorial(j + derivatives) // factorial(j))

        return self.without(CONSTANT.__ge__)._taylor(coefficient, largest)

    def _factored(self) -> tuple[Order, Number, Expansion]:
        """As c t^a L^b (1 + h), where h tends to 0."""
        whole = self.leading()
        order, c = next(iter(whole.terms.items()))
        return order, c, whole.without(order.__eq__) * self.near.term(c.inverse(), (-order[0], -order[1]))

    def _taylor(self, coefficient: Callable[[int], Number], largest: Callable[[int, arb], arb]) -> Expansion:
        """f(self), where self tends to 0. `largest(j, r)` bounds |f^(j)/j!| on the disc of radius r."""
        near, first = self.near, self.first
        if not self:
            return near.term(coefficient(0))
        count = min(-(-near.depth * UNIT // first[0]), 4 * near.depth) if first[0] else near.depth + 1
        total = near.small(CONSTANT, largest(count, self.size(CONSTANT)))
        for j in reversed(range(count)):
            total = total * self + near.term(coefficient(j))
        return total


def _plus(a: Order, b: Order) -> Order:
    return a[0] + b[0], a[1] + b[1]


def _beyond(size: arb) -> arb:
    """A bound on |1/(1 + h)|, where |h| <= size."""
    if not size < 0.75:
        raise TooWide
    return 1 / (1 - size)
