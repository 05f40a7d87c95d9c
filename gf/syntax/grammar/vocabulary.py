"""The words of formulas, in the spellings of the OEIS, Maple, Mathematica, PARI and SymPy."""

from __future__ import annotations

import re

from gf.problems.formula import ARITIES

_CIRCULAR = [name + h for name in ("sin", "cos", "tan", "cot", "sec", "csc") for h in ("", "h")]
_SYNONYMS = {
    "log": "ln",
    "csc": "cosec",
    "csch": "cosech",
    "cot": "cotan",
    "coth": "cotanh",
    "LambertW": "productlog",
    "Series_Reversion": "serreverse reversion revert inverseseries",
    "ceiling": "ceil",
    "binomial": "binom",
    "double_factorial": "factorial2",
    "Fibonacci": "fib",
    "Lucas": "lucasl",
    "Catalan": "catalannumber",
    "Bell": "bellb",
    "moebius": "mobius moebiusmu mu",
    "totient": "eulerphi phi",
    "tau": "numdiv sigma0",
    "sigma": "sigma1",
    "Stirling2": "stirlings2",
    "Stirling1": "stirlings1",
    "Pi": "π",
    "cbrt": "cuberoot",
    "Hypergeometric": "hypergeom hyper hypergeometricpfq",
    "Derivative": "diff deriv",
} | {f"arc{name}": f"a{name} ar{name} arg{name}" for name in _CIRCULAR}
_FUNCTIONS = {name.lower().replace("_", ""): name for name in (*ARITIES, *_SYNONYMS)} | {
    synonym: name for name, synonyms in _SYNONYMS.items() for synonym in synonyms.split()
}
_OPERATORS = (
    dict.fromkeys(("sum", "add"), "Sum")
    | dict.fromkeys(("product", "prod", "mul"), "Product")
    | dict.fromkeys(("integral", "integrate", "int", "intformal"), "Integral")
    | {"continuedfraction": "ContinuedFraction"}
)

CIRCULAR = frozenset(_CIRCULAR)
ELEMENTARY = CIRCULAR | {"sqrt", "exp", "log", "LambertW", "Series_Reversion", *(f"arc{name}" for name in _CIRCULAR)}
"""No unknown can take these names. The other functions give way to an unknown that has an equation of its own."""

INFINITY = ("oo", "inf", "infinity", "infty")
INDEX_LETTERS = "nkmij"
ENTRY = re.compile(r"A[0-9]{6}")
HYPERGEOMETRIC = re.compile(r"(?i:hyper(?:geom(?:etric)?)?)_?([0-9])F([0-9])")


def function_named(word: str) -> str | None:
    """The one name of a function: 'arcsinh' for asinh, ArcSinh and arsinh."""
    return "Hypergeometric" if HYPERGEOMETRIC.fullmatch(word) else _FUNCTIONS.get(word.lower().replace("_", ""))


def operator_named(word: str) -> str | None:
    """Sum, Product, Integral or ContinuedFraction, for a word that may carry a subscript."""
    return _OPERATORS.get(word.partition("_")[0].lower())
