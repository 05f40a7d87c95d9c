"""The named polynomials and sequences, against SymPy's and against their recurrences."""

import pytest
import sympy

import gfkit
from gf.errors import InputError

z, u = sympy.symbols("z u")
CALLS = {
    "LegendreP(n, z)": lambda m: sympy.legendre(m, z),
    "LegendreP(n - 3, 3)": lambda m: sympy.legendre(m - 3, 3),
    "ChebyshevT(n - 2, z)": lambda m: sympy.chebyshevt(m - 2, z),
    "ChebyshevU(n - 3, z)": lambda m: sympy.chebyshevu(m - 3, z),
    "LaguerreL(n, z)": lambda m: sympy.laguerre(m, z),
    "LaguerreL[n, u, z]": lambda m: sympy.assoc_laguerre(m, u, z),
    "HermiteH(n, z)": lambda m: sympy.hermite(m, z),
    "GegenbauerC(n, u, z)": lambda m: sympy.gegenbauer(m, u, z),
    "JacobiP(n, u, 2, z)": lambda m: sympy.jacobi(m, u, 2, z),
}


@pytest.mark.parametrize("text", CALLS)
def test_polynomials(text):
    found = gfkit.count(f"a(n) = {text}", 4)
    assert [sympy.cancel(term - CALLS[text](m)) for m, term in enumerate(found)] == [0] * 5


@pytest.mark.parametrize(
    ("name", "series"),
    [("Motzkin", "M = 1 + x*M + x^2*M^2"), ("Pell", "x/(1-2*x-x^2)"), ("Jacobsthal", "x/(1-x-2*x^2)")],
)
def test_sequences(name, series):
    assert gfkit.verify(f"a(n) = {name}(n)", equals=series).status == "proved"


@pytest.mark.parametrize(
    "text", ["HermiteH(n - 1, 2)", "HermiteH(n/2, 2)", "LaguerreL(n - 1, 0, 2)", "Motzkin(n - 1)", "LegendreP(n, 1, 3)"]
)
def test_a_degree_that_is_not_covered_is_refused(text):
    with pytest.raises(InputError):
        gfkit.count(f"a(n) = {text}", 4)


def test_a_definition_comes_first():
    assert gfkit.count("a(n) = Pell(n) + 2F1(n), where Pell(k) = k^2, F1(k) = k", 3) == [0, 3, 8, 15]
