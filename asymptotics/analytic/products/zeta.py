"""The derivative of Riemann's zeta function at 0, -1, -2, ..., for closed forms. This module imports SymPy."""

from __future__ import annotations

from typing import Any

import mpmath
import sympy


class zeta_prime(sympy.Function):
    """SymPy has no name for it."""

    def _eval_evalf(self, prec: int) -> Any:
        with mpmath.workprec(prec + 10):
            return sympy.Float(mpmath.zeta(int(self.args[0]), 1, 1), precision=prec)

    def _latex(self, printer: Any) -> str:
        return rf"\zeta'({self.args[0]})"


def exp_of_derivative(i: int, c: sympy.Rational) -> sympy.Expr:
    """exp(c zeta'(-i)).

    >>> exp_of_derivative(0, -2), exp_of_derivative(1, 1), exp_of_derivative(2, 1)
    (2*pi, exp(zeta_prime(-1)), exp(-zeta(3)/(4*pi**2)))
    """
    if i == 0:
        return (2 * sympy.pi) ** (-sympy.S(c) / 2)
    if i % 2:
        return sympy.exp(c * zeta_prime(-i))
    return sympy.exp(c * (-1) ** (i // 2) * sympy.factorial(i) * sympy.zeta(i + 1) / (2 * (2 * sympy.pi) ** i))
