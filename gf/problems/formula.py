"""A series as people write it: a formula, with the relations that define the unknowns in it.

The trees are those of `gf.problems.expression`. Here a power may have any exponent, the arguments of an unknown may be
any expressions, and functions, sums, products, derivatives and integrals occur.
"""

from __future__ import annotations

from dataclasses import field

from gf.errors import Location
from gf.problems.expression import Expression
from gf.record import record

SERIES_FUNCTIONS = (
    *("sqrt", "exp", "log", "LambertW", "Series_Reversion"),
    *("sin", "cos", "tan", "cot", "sec", "csc", "arcsin", "arccos", "arctan", "arccot", "arcsec", "arccsc"),
    *("sinh", "cosh", "tanh", "coth", "sech", "csch", "arcsinh", "arccosh", "arctanh", "arccoth", "arcsech", "arccsch"),
    *("eta", "theta_2", "theta_3", "theta_4"),
)
"""Of one series. eta(q) is q^(1/24) (1 - q)(1 - q^2)..., and theta_3(q) is the sum of q^(n^2) over all integers."""

NUMBER_FUNCTIONS = (
    *("factorial", "double_factorial", "floor", "ceiling", "abs"),
    *("Fibonacci", "Lucas", "Catalan", "Bell", "prime", "moebius", "totient", "sigma", "tau"),
)
"""Of one number, such as an index. tau counts divisors, and sigma adds them."""

ARITIES: dict[str, int] = {
    "Pi": 0,
    **dict.fromkeys((*SERIES_FUNCTIONS, *NUMBER_FUNCTIONS), 1),
    **dict.fromkeys(("binomial", "Stirling1", "Stirling2", "mod", "gcd", "BesselI", "BesselJ", "polylog"), 2),
}
"""Every function, with the number of its arguments. The order of a Bessel function or polylogarithm comes first."""


@record
class Relation:
    """left = right, for all values of the variables. An explicit definition has its unknown alone on the left."""

    left: Expression
    right: Expression
    location: Location | None = field(default=None, compare=False)


@record
class FirstValue:
    """The derivative of this order of an unknown has this value at 0: F(0) = 1, or F'(0) = 2."""

    name: str
    order: int
    value: Expression
    location: Location | None = field(default=None, compare=False)


@record
class Formula:
    """The series `wanted`, where the unknowns in it satisfy the relations. A bare formula has no relations.

    All parts share their variables: the only `Name`s are `variable`, which marks size, the `catalytic` ones, and the
    index of an enclosing `Iterated`. Every `Unknown` has its arguments, the size first, so that C in C = 1 + x*C^2 is
    Unknown("C", (0,), (Name("x"),)). Catalytic variables that `wanted` keeps are set to 1 in counting.
    The definition of a function is a relation, whose further variables count as catalytic. A letter that is free in
    its body is one of them, and then an argument of each call. `gf.syntax.trees.calls.bodies` says what a call means.
    With `exponential`, the terms are n! times the coefficients. `checks` are further equalities that the text claims:
    they define nothing, and are compared on their first terms.
    """

    wanted: Expression
    relations: tuple[Relation, ...] = ()
    variable: str = "x"
    catalytic: tuple[str, ...] = ()
    first_values: tuple[FirstValue, ...] = ()
    exponential: bool = False
    location: Location | None = field(default=None, compare=False)
    checks: tuple[Relation, ...] = field(default=(), compare=False)
    typed: str | None = field(default=None, compare=False)  # The text that it was read from.
    notes: tuple[str, ...] = field(default=(), compare=False)  # Shown as comments.
