"""Integer polynomials in x and F: the ring, a normal form, and text in Python syntax."""

from __future__ import annotations

import copyreg
from collections.abc import Sequence
from typing import Any

from flint import fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly


def ring(*names: str) -> fmpz_mpoly_ctx:
    return fmpz_mpoly_ctx.get(names, "lex")


XF = ring("x", "F")


def primitive(polynomial: fmpz_mpoly) -> fmpz_mpoly:
    """Without integer content, and with a positive first term when the last variable leads."""
    if polynomial.is_zero():
        return polynomial
    part = polynomial.primitive()[1]
    return -part if max(part.terms(), key=lambda term: term[0][::-1])[1] < 0 else part


def coefficients_in_f(polynomial: fmpz_mpoly) -> list[fmpz_poly]:
    """The coefficients of F^0, F^1, ... in a polynomial of `XF`."""
    x_degree, f_degree = polynomial.degrees()
    rows = [[0] * (x_degree + 1) for _ in range(f_degree + 1)]
    for (i, j), coefficient in polynomial.terms():
        rows[j][i] = coefficient
    return [fmpz_poly(row) for row in rows]


def from_coefficients(coefficients: Sequence[fmpz_poly]) -> fmpz_mpoly:
    """The polynomial of `XF` with these coefficients of F^0, F^1, ..."""
    return XF.from_dict({(i, j): c for j, row in enumerate(coefficients) for i, c in enumerate(row.coeffs()) if c})


def polynomial_text(polynomial: fmpz_mpoly, names: Sequence[str] = ()) -> str:
    """Python syntax, by falling powers of the last variable. `names` stand in for those of the ring.

    >>> x, F = XF.gens()
    >>> polynomial_text(x * F**2 - F + 1)
    'x*F**2 - F + 1'
    """
    names = names or polynomial.context().names()
    pieces = []
    for powers, coefficient in sorted(polynomial.terms(), key=lambda term: term[0][::-1], reverse=True):
        factors = [name if power == 1 else f"{name}**{power}" for name, power in zip(names, powers) if power]
        if abs(coefficient) != 1 or not factors:
            factors.insert(0, str(abs(coefficient)))
        pieces.append(("- " if coefficient < 0 else "+ ") + "*".join(factors))
    text = " ".join(pieces)
    return "0" if not text else text[2:] if text[0] == "+" else "-" + text[2:]


def _rebuild(names: tuple[str, ...], terms: dict[tuple[int, ...], int]) -> fmpz_mpoly:
    return ring(*names).from_dict(terms)


def _flatten(polynomial: fmpz_mpoly) -> tuple[Any, ...]:
    terms = {tuple(map(int, powers)): int(c) for powers, c in polynomial.terms()}
    return _rebuild, (tuple(polynomial.context().names()), terms)


# Results cross process boundaries when work runs under a time limit.
copyreg.pickle(fmpz_mpoly, _flatten)
