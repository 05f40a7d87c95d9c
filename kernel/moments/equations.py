"""Equations for (t d/dt)^k F at t = 1, by differentiating those of F and setting the marks to 1.

Each derivative of an unknown that this brings up becomes an unknown, whose equation is the derivative of the old one.
So F(x, t) = 1 + x F(x, t) F(x t, t), whose solution is not algebraic, gives algebraic equations for each moment.
The true derivatives satisfy the new system. If that is well-founded, they are its one solution.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from contextlib import suppress
from dataclasses import replace

from gf.errors import InputError, OutOfReach
from gf.expansion.solution import Expansion
from gf.expansion.system import System, needed_for_last, unknowns_in
from gf.problems.equations import Equation, Equations
from gf.problems.expression import Binary, Expression, Name, Negative, Number, Product, Sum, Unknown
from gf.problems.traversal import names_in, rebuilt
from gf.syntax.trees.substitution import substituted

MOST_ORDER = 4  # Of a derivative. Equations that hold derivatives themselves may ask for ever higher ones.
_ZERO, _ONE = Number(0), Number(1)

Place = tuple[str, int]  # An unknown, and one of its variables.


def moment_equations(equations: Equations, place: int, power: int) -> Equations:
    """For the mark at this place among those of the last equation. Raises OutOfReach unless they are well-founded.

    >>> from gf.expansion.terms import count_equations
    >>> from gf.readers.series import read_series
    >>> count_equations(moment_equations(read_series("F(x,q) = 1 + x*F(x,q)*F(q*x,q)"), 0, 1), 5)
    [0, 0, 1, 7, 37, 176]
    """
    equations = needed_for_last(equations)
    last = equations.equations[-1]
    x, t = Name("x"), Name("t")
    top: Expression = Unknown(
        last.name, (0,) * len(last.variables), (x, *(t if j == place else _ONE for j in range(len(last.variables) - 1)))
    )
    for _ in range(power):
        top = _product([t, _derivative(top, "t")])
    for ones in (_always_one(equations), frozenset[Place]()):  # The second is for equations that divide by t - 1.
        with suppress(InputError):
            found = _differentiated(equations, ones, substituted(top, {"t": _ONE}))
            Expansion(System(found))
            return found
    raise OutOfReach("the derivatives of the equations in the mark are not a well-founded system")


def _differentiated(equations: Equations, ones: Set[Place], top: Expression) -> Equations:
    """`ones` are the variables that are set to 1, and dropped."""
    old, names = {equation.name: equation for equation in equations.equations}, dict[tuple[str, tuple[int, ...]], str]()

    def renamed(node: Expression) -> Expression:
        if not isinstance(node, Unknown):
            return rebuilt(node, renamed)
        kept = [j for j in range(len(node.arguments)) if (node.name, j) not in ones]
        # A derivative at a fixed point is left for the solver.
        left = [d * (j in kept and not names_in(node.arguments[j])) for j, d in enumerate(node.derivatives)]
        orders = tuple(d - rest for d, rest in zip(node.derivatives, left))
        name = names.setdefault((node.name, orders), f"U{len(names) + 1}")
        return Unknown(name, tuple(left[j] for j in kept), tuple(node.arguments[j] for j in kept))

    found = [Equation("M", ("x",), renamed(top))]
    while len(found) <= len(names):
        (name, orders), new = list(names.items())[len(found) - 1]
        if sum(orders) > MOST_ORDER:
            raise OutOfReach("each derivative of the equations needs a higher one")
        right, variables = old[name].right, old[name].variables
        for variable in (variable for variable, order in zip(variables, orders) for _ in range(order)):
            right = _derivative(right, variable)
        dropped = {variable: _ONE for j, variable in enumerate(variables) if (name, j) in ones}
        own = tuple(variable for variable in variables if variable not in dropped)
        found.append(Equation(new, own, renamed(substituted(right, dropped))))
    return Equations(tuple(reversed(found)))


def _always_one(equations: Equations) -> set[Place]:
    """Variables that the marks reach, and that are 1 in every call when all of them are 1."""
    last = equations.equations[-1]
    found = {(last.name, j) for j in range(1, len(last.variables))}

    def calls() -> Iterator[tuple[Place, Expression, set[str]]]:
        for equation in equations.equations:
            marks = {variable for j, variable in enumerate(equation.variables) if (equation.name, j) in found}
            for call in unknowns_in(equation.right):
                yield from (((call.name, j), argument, marks) for j, argument in enumerate(call.arguments) if j)

    while more := {at for at, argument, marks in calls() if names_in(argument) and _is_one(argument, marks)} - found:
        found |= more
    while fewer := {at for at, argument, marks in calls() if not _is_one(argument, marks)} & found:
        found -= fewer
    return found


def _is_one(node: Expression, marks: set[str]) -> bool:
    match node:
        case Name(name):
            return name in marks
        case Product(factors):
            return all(_is_one(factor, marks) for factor in factors)
        case Binary("^", base, _):
            return _is_one(base, marks)
    return node == _ONE


def _derivative(node: Expression, variable: str) -> Expression:
    """Exponents are constants, as in all equations."""
    if variable not in names_in(node):
        return _ZERO
    match node:
        case Name():
            return _ONE
        case Negative(operand):
            return Negative(_derivative(operand, variable))
        case Sum(terms):
            return _sum(_derivative(term, variable) for term in terms)
        case Product(factors):
            slopes = enumerate(_derivative(factor, variable) for factor in factors)
            return _sum(_product([*factors[:i], slope, *factors[i + 1 :]]) for i, slope in slopes)
        case Binary("/", top, bottom):
            change = _product([Negative(node), _derivative(bottom, variable)])
            return Binary("/", _sum([_derivative(top, variable), change]), bottom)
        case Binary("^", base, Number(power)):
            lower = _ONE if power < 2 else Binary("^", base, Number(power - 1))
            return _product([Number(power), lower, _derivative(base, variable)])
        case Binary("^", base, exponent):
            return _product([exponent, Binary("^", base, Sum((exponent, Negative(_ONE)))), _derivative(base, variable)])
        case Unknown(_, orders, arguments):
            higher = (tuple(d + (i == j) for i, d in enumerate(orders)) for j in range(len(orders)))
            pairs = zip(arguments, higher)
            return _sum(_product([_derivative(a, variable), replace(node, derivatives=d)]) for a, d in pairs)
    raise OutOfReach("the equations have a part that is not differentiated")


def _sum(terms: Iterable[Expression]) -> Expression:
    kept = tuple(term for term in terms if term != _ZERO)
    return Sum(kept) if kept[1:] else kept[0] if kept else _ZERO


def _product(factors: Iterable[Expression]) -> Expression:
    kept = tuple(factor for factor in factors if factor != _ONE)
    return _ZERO if _ZERO in kept else Product(kept) if kept[1:] else kept[0] if kept else _ONE
