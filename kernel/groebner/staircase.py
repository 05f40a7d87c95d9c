"""Monomials, and division by a list of polynomials modulo a prime.

The monomials that no leading monomial of a Groebner basis divides form its staircase. They are a basis of the
quotient ring, so there are as many of them as the ideal has solutions, counted with multiplicity.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import le

from flint import fmpz, nmod_mpoly

from gf.errors import OutOfReach

MOST_SOLUTIONS = 150

Monomial = tuple[int, ...]


def leading(polynomial: nmod_mpoly) -> Monomial:
    return tuple(map(int, polynomial.monomial(0)))


def divides(a: Monomial, b: Monomial) -> bool:
    return all(map(le, a, b))


class Divisors:
    """Polynomials to divide by, each under a number of the caller's choice."""

    def __init__(self, numbered: Iterable[tuple[int, nmod_mpoly, Monomial]]) -> None:
        self._divisors = sorted(numbered, key=lambda divisor: len(divisor[1]))
        self._choices: dict[tuple[fmpz, ...], tuple[int, nmod_mpoly] | None] = {}
        self.work = 0

    def remainder(self, polynomial: nmod_mpoly) -> tuple[nmod_mpoly, list[int]]:
        """The remainder, and the divisors that were used, in order."""
        used, index = [], 0
        while index < len(polynomial):
            # FLINT removes every multiple of the divisor's leading monomial, and leaves the terms before `index` alone.
            if choice := self._choice(polynomial.monomial(index)):
                used.append(choice[0])
                polynomial %= choice[1]
                self.work += len(polynomial)
            else:
                index += 1
        return polynomial, used

    def _choice(self, powers: tuple[fmpz, ...]) -> tuple[int, nmod_mpoly] | None:
        if powers not in self._choices:
            monomial = tuple(map(int, powers))
            fitting = ((number, divisor) for number, divisor, lead in self._divisors if divides(lead, monomial))
            self._choices[powers] = next(fitting, None)
        return self._choices[powers]


def staircase(leads: Sequence[Monomial]) -> list[Monomial] | None:
    """The monomials under the leading ones, or None where they are infinitely many."""
    width = len(leads[0])
    if not all(any(sum(lead) == lead[i] for lead in leads) for i in range(width)):
        return None
    found = [(0,) * width] if all(map(any, leads)) else []
    seen = set(found)
    for monomial in found:
        for i in range(width):
            above = (*monomial[:i], monomial[i] + 1, *monomial[i + 1 :])
            if above not in seen and not any(divides(lead, above) for lead in leads):
                seen.add(above)
                found.append(above)
        if len(found) > MOST_SOLUTIONS:
            raise OutOfReach(
                f"the polynomial system has more than {MOST_SOLUTIONS} solutions, the limit of elimination"
            )
    return found
