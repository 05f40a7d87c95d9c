"""The classical polynomials and a few named sequences, each as the formula that it stands for.

The arguments are in the order of Maple, Mathematica and SymPy. A factor m!/m! refuses a degree below 0, where the sum
would be empty but the function need not be 0.
"""

from __future__ import annotations

LETTERS = {1: "m", 2: "mx", 3: "mux", 4: "muvx"}
"""Those of a formula, by the number of its arguments."""

FORMULAS = {
    ("LegendreP", 2): "hypergeom([-m, m+1], [1], (1-x)/2)",
    ("ChebyshevT", 2): "hypergeom([-m, m], [1/2], (1-x)/2)",
    ("ChebyshevU", 2): "if(m == -1, 0, (m+1)*hypergeom([-m, m+2], [3/2], (1-x)/2))",
    ("LaguerreL", 2): "hypergeom([-m], [1], x)",
    ("LaguerreL", 3): "m!/m!*sum(j0 = 0, m, binomial(m+u, m-j0)*(-x)^j0/j0!)",
    ("HermiteH", 2): "m!/m!*sum(j0 = 0, m/2, (-1)^j0*binomial(m, m-2*j0)*(2*j0)!/j0!*(2*x)^(m-2*j0))",
    ("GegenbauerC", 3): "m!/m!*sum(j0 = 0, m/2, (-1)^j0*Pochhammer(u, m-j0)*(2*x)^(m-2*j0)/(j0!*(m-2*j0)!))",
    ("JacobiP", 4): "m!/m!*sum(j0 = 0, m, binomial(m+u, m-j0)*binomial(m+u+v+j0, j0)*((x-1)/2)^j0)",
    ("Motzkin", 1): "hypergeom([-m/2, (1-m)/2], [2], 4)",
    ("Pell", 1): "((1+sqrt(2))^m - (1-sqrt(2))^m)/(2*sqrt(2))",
    ("Jacobsthal", 1): "(2^m - (-1)^m)/3",
}

SYNONYMS = {f"<{name}>": name.lower() for name, _ in FORMULAS} | {
    "<LegendreP>": "legendrep legendre pollegendre",
    "<LaguerreL>": "laguerrel laguerre assoclaguerre",
    "<HermiteH>": "hermiteh polhermite",
    "<GegenbauerC>": "gegenbauerc gegenbauer",
}
