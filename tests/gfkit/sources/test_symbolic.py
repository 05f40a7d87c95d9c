"""SymPy's objects state the same problems as text does."""

import pytest
import sympy
from sympy import Eq, Integral, Poly, Rational, Sum, exp, factorial, oo, sqrt

import gfkit
from gf.progress import reading_remarks

x, t, k, n, C = sympy.symbols("x t k n C")
F, G, a = sympy.symbols("F G a", cls=sympy.Function)
CATALAN = [1, 1, 2, 5, 14, 42]


@pytest.mark.parametrize(
    ("source", "terms"),
    [
        ((1 - sqrt(1 - 4 * x)) / (2 * x), CATALAN),
        (Eq(C, 1 + x * C**2), CATALAN),
        (Eq(F(t), 1 + t * F(t) ** 2), CATALAN),
        (x * C**2 - C + 1, CATALAN),
        (Poly(x * C**2 - C + 1), CATALAN),
        ([Eq(G(x), x * F(x) ** 2), Eq(-F(x), -1 - G(x))], CATALAN),
        ((Eq((1 - 4 * x) * F(x) ** 2, 1), Eq(F(0), 1)), [1, 2, 6, 20, 70, 252]),
        ([Eq(F(x).diff(x, 2), 2 * F(x) ** 3), Eq(F(0), 1), Eq(F(x).diff(x).subs(x, 0), 1)], [1] * 6),
        ([Eq(a(n + 1), 2 * a(n)), Eq(a(0), 1)], [1, 2, 4, 8, 16, 32]),
        (Sum(factorial(k) * x**k, (k, 0, oo)), [1, 1, 2, 6, 24, 120]),
        (120 * Integral(exp(t), (t, 0, x)), [0, 120, 60, 20, 5, 1]),
        (sympy.hyper([Rational(1, 2), 1], [2], 4 * x), CATALAN),
        (1 / (1 - 2 * sympy.Symbol("__import__('os')")), [1, 2, 4, 8, 16, 32]),
        (Eq(sympy.Function("sin")(x), 1 + x * sympy.Function("sin")(x) ** 2), CATALAN),
    ],
    ids=str,
)
def test_counts(source, terms):
    with reading_remarks(lambda remark: None):
        assert list(gfkit.count(source, 5)) == terms


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (x**0.5, "decimal"),
        (sympy.I * x, "ImaginaryUnit"),
        (sympy.zeta(x), "zeta"),
        (x > 1, "no formula or equation"),
        ([Eq(C, 1 + x * C**2), False], "not with =="),
        (1 / (1 - x - x * k), "'k' has no value"),
    ],
    ids=str,
)
def test_what_is_no_formula(source, words):
    with pytest.raises(gfkit.InputError, match=words) as caught:
        gfkit.count(source, 5)
    assert caught.value.location is None
