"""Exact arithmetic: numbers, series, polynomials, algebraic series, linear operators and primes."""

from gf import platform

if platform.IS_WEBASSEMBLY:
    from gf.algebra.webassembly import mend_flint

    mend_flint()
