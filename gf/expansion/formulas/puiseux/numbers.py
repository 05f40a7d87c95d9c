"""The functions of numbers that occur in the coefficients and exponents of a sum."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, reduce
from math import prod
from typing import TYPE_CHECKING

from flint import fmpq, fmpz, fmpz_poly

from gf.errors import InputError, LimitError
from gf.expansion.formulas.puiseux.failures import inexact
from gf.lazy import lazy

if TYPE_CHECKING:
    import sympy
else:
    sympy = lazy("sympy")

LARGEST_ARGUMENT = 100_000
_LONGEST_ROW = 5000


class Infinite(ZeroDivisionError):
    """The factorial of a negative integer. Its reciprocal is 0."""


def number_function(name: str, arguments: list[fmpq]) -> fmpq:
    if name in _OF_FRACTIONS:
        return fmpq(_OF_FRACTIONS[name](*arguments))
    call = f"{name}({', '.join(map(str, arguments))})"
    if any(value.q != 1 for value in arguments):
        raise inexact(call)
    values = [_bounded(value) for value in arguments]
    function, least = _OF_INTEGERS[name]
    if least is not None and min(values) < least:
        if name == "factorial":
            raise Infinite
        raise InputError(f"{call} is not defined", "Check where the sum or product starts.")
    return fmpq(function(*values))


def least_argument(name: str) -> int | None:
    """None where the function has no such bound."""
    return _OF_INTEGERS[name][1] if name in _OF_INTEGERS else None


def _bounded(value: fmpq) -> int:
    if abs(value) > LARGEST_ARGUMENT:
        cause = f"a function of numbers has an argument beyond the limit of {LARGEST_ARGUMENT:,}"
        raise LimitError(cause, "Ask for fewer terms.")
    return int(value.p)


def _binomial(top: fmpq, bottom: fmpq) -> fmpq:
    """As in PARI and Mathematica: a falling product for k >= 0, and else binomial(n, n - k) or 0."""
    if bottom.q != 1 or bottom < 0 or top.q == 1 and 0 <= top < 2 * bottom:
        if (bottom := top - bottom).q != 1 and (top - bottom).q != 1:
            raise inexact(f"binomial({top}, {top - bottom})")
        if bottom < 0 or bottom.q != 1:
            return fmpq(0)
    k = _bounded(bottom)
    if top.q == 1 and 0 <= top < 2**31:
        return fmpq(fmpz.bin_uiui(int(top.p), k))
    if top.q == 1:
        return fmpq((top.p - k + 1).rising(k) // fmpz.fac_ui(k))
    return prod(((top - i) / (i + 1) for i in range(k)), start=fmpq(1))


def _fibonacci(n: int) -> fmpz:
    return fmpz.fib_ui(abs(n)) * (-1 if n < 0 and n % 2 == 0 else 1)


class _Triangle:
    """Stirling's numbers. One costs about k powers, and a row n products, so a row is made once the calls have paid."""

    def __init__(self, single: Callable[[int, int], fmpz], step: Callable[[fmpz_poly, int], fmpz_poly]) -> None:
        self.single, self.step = single, step
        self.latest, self.paid = (0, fmpz_poly([1])), (0, 0)  # Each by its n.

    def __call__(self, n: int, k: int) -> fmpz:
        (at, row), (asked, paid) = self.latest, self.paid
        if at != n:
            at, row = (at, row) if at < n else (0, fmpz_poly([1]))
            self.paid = n, (paid := min(k, n) + paid * (asked == n))
            if n > _LONGEST_ROW or 4 * paid <= (n - at) * n:
                return self.single(n, k)
            self.latest = n, (row := reduce(self.step, range(at, n), row))
        return row[k]


def _prime(n: int) -> int:
    return _first_primes(n.bit_length())[n - 1]


@cache
def _first_primes(bits: int) -> list[int]:
    """2^bits of them."""
    sieve = sympy.Sieve()
    sieve.extend_to_no(2**bits)
    return list(map(int, sieve[1 : 2**bits + 1]))


_OF_FRACTIONS: dict[str, Callable[..., fmpq | fmpz]] = {
    "binomial": _binomial,
    "floor": fmpq.floor,
    "ceiling": fmpq.ceil,
    "abs": abs,
    "mod": lambda a, b: a - b * (a / b).floor(),
}

# Each with the least argument for which it is defined.
_OF_INTEGERS: dict[str, tuple[Callable[..., fmpz | int], int | None]] = {
    "factorial": (fmpz.fac_ui, 0),
    "double_factorial": (lambda n: prod(range(n, 0, -2)), -1),
    "Fibonacci": (_fibonacci, None),
    "Lucas": (lambda n: _fibonacci(n - 1) + _fibonacci(n + 1), None),
    "Catalan": (lambda n: fmpz.bin_uiui(2 * n, n) // (n + 1), 0),
    "Bell": (fmpz.bell_number, 0),
    "prime": (_prime, 1),
    "moebius": (lambda n: fmpz(n).moebius_mu(), 1),
    "totient": (lambda n: fmpz(n).euler_phi(), 1),
    "sigma": (lambda n: fmpz(n).divisor_sigma(1), 1),
    "tau": (lambda n: fmpz(n).divisor_sigma(0), 1),
    "gcd": (lambda a, b: fmpz(a).gcd(b), None),
    "Stirling1": (_Triangle(fmpz.stirling_s1, lambda row, n: row.left_shift(1) - n * row), 0),
    "Stirling2": (_Triangle(fmpz.stirling_s2, lambda row, _: (row + row.derivative()).left_shift(1)), 0),
}

NAMES = frozenset(_OF_FRACTIONS) | frozenset(_OF_INTEGERS)
