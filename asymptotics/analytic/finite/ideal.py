"""Polynomial relations between some complex numbers, and a test that proves further ones (after Richardson).

The numbers are the generators. Each is known as a ball, which can show that a polynomial is not 0 at them. A generator
has at most one relation in which it is the last, and whose leading coefficient in it is not 0. A polynomial P is 0
- if its pseudo-remainder by that relation is 0, or
- if P has a lower degree than the relation, which then is Q P + R up to a factor, and R is 0 but Q is not.
The test may fail to see that a number is 0. It never says so wrongly.
"""

from __future__ import annotations

from flint import acb, fmpq_mpoly, fmpq_mpoly_ctx

from gf.errors import Fault

MOST_GENERATORS = 96
MOST_TERMS = 600
MOST_STEPS = 3000


class TooLarge(Exception):
    """The polynomials have passed a limit."""


class Ideal:
    """`facts` are all the polynomials that were taken or found to be 0 on the way to the relations.

    >>> ideal = Ideal()
    >>> a, b = ideal.generator(acb(2).sqrt()), ideal.generator(acb(8).sqrt())
    >>> ideal.add(a**2 - 2); ideal.add(b**2 - 8)
    >>> ideal.holds(b - 2 * a), ideal.holds(b + 2 * a)
    (True, False)
    """

    def __init__(self) -> None:
        self.ring = fmpq_mpoly_ctx.get(("g", MOST_GENERATORS), "lex")
        self.balls: list[acb] = []
        self.facts: list[fmpq_mpoly] = []
        self.relations: dict[int, fmpq_mpoly] = {}
        self._steps = 0

    def generator(self, ball: acb) -> fmpq_mpoly:
        if len(self.balls) == MOST_GENERATORS:
            raise TooLarge
        self.balls.append(ball)
        return self.ring.gen(len(self.balls) - 1)

    def ball(self, polynomial: fmpq_mpoly) -> acb:
        total, used = acb(0), generators_of(polynomial)
        for exponents, coefficient in limited(polynomial).terms():
            term = acb(coefficient)
            for k in used:
                term *= self.balls[k] ** int(exponents[k])
            total += term
        return total

    def add(self, polynomial: fmpq_mpoly) -> None:
        """Take it as given that the polynomial is 0."""
        self._steps, pending = 0, [polynomial]
        while pending:
            fact = self._factor(pending.pop())
            if fact.is_zero():
                continue
            self.facts.append(fact)
            k = generators_of(fact)[-1]
            lead, rest = self._split(fact, k)
            if self.ball(lead).contains(0):
                pending += [rest] if self._holds(lead) else []
            elif k not in self.relations:
                self.relations[k] = fact
            else:
                self.relations[k], larger = sorted((self.relations[k], fact), key=lambda p: (p.degrees()[k], len(p)))
                pending.append(self._divided(larger, self.relations[k], k)[1])

    def holds(self, polynomial: fmpq_mpoly) -> bool:
        """Whether it is proved to be 0. Raises TooLarge."""
        self._steps = 0
        return self._holds(polynomial)

    def _holds(self, polynomial: fmpq_mpoly) -> bool:
        if polynomial.is_zero() or not self.ball(polynomial).contains(0):
            return bool(polynomial.is_zero())
        k = generators_of(polynomial)[-1]
        relation = self.relations.get(k)
        if relation is not None and polynomial.degrees()[k] >= relation.degrees()[k]:
            return self._holds(self._divided(polynomial, relation, k)[1])
        lead, rest = self._split(polynomial, k)
        if self._holds(lead):
            return self._holds(rest)
        if relation is None:
            return False
        quotient, remainder = self._divided(relation, polynomial, k)
        return not self.ball(quotient).contains(0) and self._holds(remainder)

    def _factor(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """Of a polynomial that is 0: without the factors that are not."""
        if polynomial.is_zero():
            return polynomial
        product = self.ring.constant(1)
        for factor, _ in limited(polynomial).factor()[1]:
            product *= factor if self.ball(factor).contains(0) else 1
        if product.is_constant():
            raise Fault("a number that was proved to be 0 is not")
        return product

    def _split(self, polynomial: fmpq_mpoly, k: int) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """The leading coefficient in the k-th generator, and the terms of lower degree."""
        return divmod(polynomial, self.ring.gen(k) ** polynomial.degrees()[k])

    def _divided(self, top: fmpq_mpoly, bottom: fmpq_mpoly, k: int) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """Q and R, where Q * bottom + R is top times a power of the leading coefficient of bottom."""
        quotient, degree, lead = self.ring.constant(0), bottom.degrees()[k], self._split(bottom, k)[0]
        while top.degrees()[k] >= degree:
            self._steps += 1
            if self._steps > MOST_STEPS:
                raise TooLarge
            step = self._split(top, k)[0] * self.ring.gen(k) ** (top.degrees()[k] - degree)
            quotient, top = limited(quotient * lead + step), limited(top * lead - step * bottom)
        return quotient, top


def generators_of(polynomial: fmpq_mpoly) -> list[int]:
    return [k for k, degree in enumerate(polynomial.degrees()) if degree > 0]


def limited(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    if len(polynomial) > MOST_TERMS:
        raise TooLarge
    return polynomial
