"""Closed forms, such as 1/(2 log 2), by solving the proved relations for one generator after another.

A relation serves once it has a single generator left, to the first or second degree or as a pure power. Balls choose
among the logarithms, and among the roots if they hold just one.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import sympy
from flint import acb, arb, ctx, fmpq_mpoly

from asymptotics.analytic.finite.ideal import TooLarge, generators_of
from asymptotics.analytic.finite.numbers import Field, Number, Quotient

MOST_OPERATIONS = 30  # Of a form that is shown.
_MOST_WORK = 400  # Operations of a form that is tidied.
_MOST_TERMS = 40
_MOST_DEGREE = 100
_MOST_RADICAND = 20  # Operations of a complex one.


def closed_form(number: Number) -> sympy.Expr | None:
    """Of a real number, if a short one is found.

    >>> field = Field()
    >>> s = field.named(acb(2).log())
    >>> field.assume(s.exp() - 2)
    >>> closed_form((s * s.exp()).inverse())
    1/(2*log(2))
    """
    try:
        number.field.settle()
        quotient = number.field.quotient(number)
        form = _Solver(number.field).value(quotient)
    except (TooLarge, RecursionError):
        return None
    if form is None or sympy.count_ops(form) > _MOST_WORK:
        return None
    if form.has(sympy.I) and (_is_steep(form) or _has_hard_root(form)):
        return None  # Its real part would take minutes.
    form = _tidied(sympy.re(sympy.expand_complex(form)) if form.has(sympy.I) else form)
    is_plain = not form.has(sympy.I, sympy.re, sympy.im, sympy.arg) and sympy.count_ops(form) <= MOST_OPERATIONS
    return form if is_plain and _is_near(form, number.ball) else None


def _tidied(form: sympy.Expr) -> sympy.Expr:
    if form.is_Atom or _is_steep(form):
        return form
    factored = sympy.factor(form)
    return min((form, factored, sympy.factor_terms(sympy.radsimp(factored).expand())), key=sympy.count_ops)


def _is_steep(form: sympy.Expr) -> bool:
    """Whether it would be expanded as a polynomial of high degree. For SymPy, exp(p/q) is exp(1/q)^p."""
    exponents = (power.exp for power in form.atoms(sympy.exp, sympy.Pow))
    return any(abs(number.p) > _MOST_DEGREE for exponent in exponents for number in exponent.atoms(sympy.Rational))


def _has_hard_root(form: sympy.Expr) -> bool:
    """Of a complex number that is long, or holds such a number as exp(i)."""
    bases = [power.base for power in form.atoms(sympy.Pow) if not power.exp.is_Integer and power.has(sympy.I)]
    angles = (power.exp for base in bases for power in base.atoms(sympy.exp) if power.has(sympy.I))
    return any(sympy.count_ops(base) > _MOST_RADICAND for base in bases) or not all(a.has(sympy.pi) for a in angles)


def _is_near(form: sympy.Expr, ball: acb) -> bool:
    """To all the digits of the ball."""
    digits = ctx.dps
    parts = form.evalf(digits + 5).as_real_imag()
    if not all(part.is_Number and part.is_finite for part in parts):
        return False
    distance = abs(acb(*(arb(str(part)) for part in parts)) - ball.mid())
    return bool(distance <= abs(ball) / 10 ** (digits - 2) + 4 * ball.rad())


class _Solver:
    def __init__(self, field: Field) -> None:
        self.field, self.symbol = field, sympy.Dummy()
        self.known: dict[int, sympy.Expr] = {}
        for number in field.functions:
            match number.label:
                case "i" | "pi":
                    self._set(number, sympy.I if number.label == "i" else sympy.pi)
                case ("1/gamma", argument, 0):
                    self._set(number, 1 / sympy.gamma(sympy.Rational(str(argument))))

    def value(self, quotient: Quotient) -> sympy.Expr | None:
        while self._open(*quotient):
            if not any(self._solved(k, equation) for k, equation in self._equations()):
                return None
        return self._written(quotient.top) / self._written(quotient.bottom)

    def _set(self, number: Number, form: sympy.Expr) -> None:
        self.known[generators_of(self.field.quotient(number).top)[0]] = form

    def _open(self, *polynomials: fmpq_mpoly) -> list[int]:
        return list({k for polynomial in polynomials for k in generators_of(polynomial)} - self.known.keys())

    def _equations(self) -> Iterator[tuple[int, sympy.Expr]]:
        """Those in one generator, the linear ones first."""
        facts = [(left[0], fact) for fact in self.field.ideal.facts if len(left := self._open(fact)) == 1]
        facts = [(k, fact) for k, fact in facts if len(fact) <= _MOST_TERMS]
        yield from ((k, self._written(fact)) for k, fact in facts if fact.degrees()[k] == 1)
        for pair in list(self.field.exponentials):
            with suppress(TooLarge):
                for side, other in (pair, pair[::-1]):
                    given, sought = map(self.field.quotient, (self.field.lifted(side.rational() or side), other))
                    if not self._open(*given) and len(left := self._open(*sought)) == 1:
                        form = self._written(given.top) / self._written(given.bottom)
                        form = (
                            sympy.exp(form.expand()) if side is pair.exponent else _logarithm(form, pair.exponent.ball)
                        )
                        yield left[0], self._written(sought.top) - form * self._written(sought.bottom)
        yield from ((k, self._written(fact)) for k, fact in facts if fact.degrees()[k] > 1)

    def _solved(self, k: int, equation: sympy.Expr) -> bool:
        parts = sympy.collect(sympy.expand_mul(equation), self.symbol, evaluate=False)
        terms = {int(sympy.degree(power, self.symbol)): c for power, c in parts.items()}
        degree, ball = max(terms, default=0), self.field.ideal.balls[k]
        a, b, c = terms.get(degree, sympy.S.One), terms.get(1, 0), terms.get(0, sympy.S.Zero)
        if degree == 2 and b:
            roots = [(-b + sign * sympy.sqrt(_tidied(b**2 - 4 * a * c))) / (2 * a) for sign in (1, -1)]
        elif 0 < degree <= 6 and terms.keys() <= {0, degree}:
            root = sympy.root(_tidied(-c / a), degree)
            roots = [root * sympy.exp(2 * sympy.I * sympy.pi * j / degree) for j in range(degree)]
        else:
            return False
        fitting = [root for root in set(roots) if sympy.count_ops(root) <= _MOST_WORK and _is_near(root, ball)]
        if len(fitting) == 1:
            self.known[k] = fitting[0]
        return k in self.known

    def _written(self, polynomial: fmpq_mpoly) -> sympy.Expr:
        used = {k: self.known.get(k, self.symbol) for k in generators_of(polynomial)}
        terms = (
            sympy.Mul(sympy.Rational(int(c.p), int(c.q)), *(form ** int(powers[k]) for k, form in used.items()))
            for powers, c in polynomial.terms()
        )
        return sympy.Add(*terms)


def _logarithm(form: sympy.Expr, ball: acb) -> sympy.Expr:
    principal = sympy.log(_tidied(form))
    turns = (float(ball.imag) - complex(principal.evalf()).imag) / float(2 * arb.pi())
    return principal + 2 * sympy.pi * sympy.I * round(turns)
