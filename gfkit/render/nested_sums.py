"""SymPy's `doit` takes an inner sum first, while its limits are still symbols, and may get a wrong closed form."""

from __future__ import annotations

from typing import Any

import sympy


class Sum(sympy.Sum):
    """Between integers, it is added up from the outermost index inwards. An empty sum is 0.

    >>> j, k = sympy.symbols("j k")
    >>> Sum(sympy.binomial(j, 5 - j - k), (j, 0, 5 - k), (k, 0, 5)).doit()
    20
    """

    def doit(self, **hints: Any) -> sympy.Expr:
        *inner, (index, first, last) = self.limits
        if not (first.is_Integer and last.is_Integer):
            return self
        body = self.func(self.function, *inner) if inner else self.function
        return sympy.Add(*(body.subs(index, value).doit(**hints) for value in range(first, last + 1)))
