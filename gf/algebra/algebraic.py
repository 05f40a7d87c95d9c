"""Algebraic power series over Q: an irreducible polynomial, and enough terms to single out one root.

Put F = p(x) + x^k T in P(x, F), where p holds k terms, and divide by the highest power of x. If what remains has
degree 1 in T at x = 0, Hensel's lemma gives exactly one power series root that starts with p, and Newton's iteration
expands it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from flint import fmpq_poly, fmpz_mpoly, fmpz_poly, nmod_poly

from gf.algebra import series as power_series
from gf.algebra.numbers import Term, from_fmpq, term_text, to_fmpq
from gf.algebra.polynomial import coefficients_in_f, polynomial_text, primitive
from gf.algebra.series import Series
from gf.errors import InputError
from gf.record import record

MOST_BRANCH_TERMS = 2047


class AmbiguousBranch(InputError):
    """Several roots of a polynomial start with the terms given."""


@record
class AlgebraicSeries:
    """Build one with `from_terms`, which makes sure that it exists and is unique.

    >>> from gf.algebra.polynomial import XF
    >>> x, F = XF.gens()
    >>> AlgebraicSeries.from_terms(x * F**2 - F + 1, [1]).terms(5)
    [1, 1, 2, 5, 14, 42]
    """

    polynomial: fmpz_mpoly
    branch: tuple[Term, ...]

    @classmethod
    def from_terms(cls, polynomial: fmpz_mpoly, terms: Sequence[Term]) -> AlgebraicSeries:
        """The one power series root of a polynomial in x and F that starts with these terms."""
        if polynomial.is_zero() or polynomial.degrees()[1] < 1:
            raise InputError("the polynomial does not contain F", "Write it in x and F, such as x*F^2 - F + 1.")
        factors = [primitive(factor) for factor, _ in polynomial.factor()[1] if factor.degrees()[1]]
        roots = (cls(factor, branch) for factor in factors for branch in _branches(factor, terms))
        found = list(islice((root for root in roots if root.terms(len(terms) - 1) == list(terms)), 2))
        if not found:
            raise InputError(
                "no power series root of the polynomial starts with these terms",
                "Check the polynomial, the terms and their offset.",
            )
        if len(found) > 1:
            raise _ambiguity(found[0], found[1])
        return found[0]

    @classmethod
    def starting(cls, polynomial: fmpz_mpoly, terms: Callable[[int], Sequence[Term]]) -> AlgebraicSeries:
        """The same, from as many of the `terms(n)`, up to the index n, as it takes."""
        n = 3
        while n < MOST_BRANCH_TERMS:
            with suppress(AmbiguousBranch):
                return cls.from_terms(polynomial, terms(n))
            n = 2 * n + 1
        return cls.from_terms(polynomial, terms(n))

    @property
    def degree(self) -> int:
        return int(self.polynomial.degrees()[1])

    def terms(self, n: int) -> list[Term]:
        """The coefficients of x^0, ..., x^n."""
        return power_series.to_terms(self.series(n + 1), n + 1)

    def series(self, length: int) -> fmpq_poly:
        """The first `length` terms."""
        return self._expand(power_series.from_terms(self.branch), self._tail_equation(), length)

    def modular(self, length: int, prime: int) -> nmod_poly:
        """The first `length` terms modulo a prime. Raises ZeroDivisionError where the prime divides a denominator."""
        start, *equation = (
            power_series.modulo(part, prime) for part in [power_series.from_terms(self.branch), *self._tail_equation()]
        )
        return self._expand(start, equation, length)

    def _tail_equation(self) -> list[fmpq_poly]:
        equation = _without_common_x([fmpq_poly(c) for c in coefficients_in_f(self.polynomial)])
        for term in self.branch:
            equation = _next_equation(equation, term)
        return [c / equation[1][0] for c in equation]

    def _expand(self, start: Series, equation: list[Series], length: int) -> Series:
        tail = _newton(equation, max(length - len(self.branch), 1))
        return (start + tail.left_shift(len(self.branch))).truncate(length)

    def __hash__(self) -> int:
        return hash((str(self.polynomial), self.branch))

    def __str__(self) -> str:
        return f"{polynomial_text(self.polynomial)} = 0, F = {', '.join(map(term_text, self.terms(7)))}, ..."


def _newton(equation: list[Series], length: int) -> Series:
    """The root of an equation that is T + constant at x = 0."""
    if length == 1:
        return -equation[0].truncate(1)
    known = (length + 1) // 2
    root, rest = _newton(equation, known), length - known
    error = power_series.substitute(equation, root, length).right_shift(known)
    slope = power_series.substitute([c * j for j, c in enumerate(equation)][1:], root, rest)
    return root - error.mul_low(power_series.inverse(slope, rest), rest).left_shift(known)


def _without_common_x(equation: list[fmpq_poly]) -> list[fmpq_poly]:
    common = min(v for c in equation if (v := power_series.valuation(c)) is not None)
    return [c.right_shift(common) for c in equation]


def _next_equation(equation: list[fmpq_poly], term: Term) -> list[fmpq_poly]:
    """The equation for T, where the old unknown is term + x T."""
    shifted, value = list(equation), to_fmpq(term)
    for start in range(len(shifted) - 1 if value else 0):
        for j in range(len(shifted) - 2, start - 1, -1):
            shifted[j] = shifted[j] + shifted[j + 1] * value
    return _without_common_x([c.left_shift(j) for j, c in enumerate(shifted)])


def _branches(factor: fmpz_mpoly, terms: Sequence[Term]) -> Iterator[tuple[Term, ...]]:
    """The shortest prefix that singles out each rational power series root, as far as it agrees with `terms`."""
    pending: list[tuple[tuple[Term, ...], list[fmpq_poly]]]
    pending = [((), _without_common_x([fmpq_poly(c) for c in coefficients_in_f(factor)]))]
    while pending:
        prefix, equation = pending.pop()
        at_zero: fmpz_poly = fmpq_poly([c[0] for c in equation]).numer()
        if at_zero.degree() == 1:
            yield prefix
            continue
        for root, _ in fmpq_poly(at_zero).roots():
            term = from_fmpq(root)
            if len(prefix) >= len(terms) or term == terms[len(prefix)]:
                pending.append(((*prefix, term), _next_equation(equation, term)))


def _ambiguity(first: AlgebraicSeries, second: AlgebraicSeries) -> AmbiguousBranch:
    length = 8
    while (index := power_series.valuation(first.series(length) - second.series(length))) is None:
        length *= 2
    values = sorted(root.terms(index)[index] for root in (first, second))
    return AmbiguousBranch(
        f"the branch is ambiguous until x^{index}, whose coefficient may be {' or '.join(map(term_text, values))}",
        f"Give at least {index + 1} terms.",
    )
