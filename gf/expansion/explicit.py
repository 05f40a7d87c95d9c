"""High derivatives of unknowns that are plain rational functions, worked out beforehand.

A guard such as k == 1000 asks for the thousandth derivative of an unknown at y = 0, and a proof would carry each lower
one as a series to be found. But where linear equations without sections give the unknown as N(x,y)/D(x,y), its Taylor
coefficients follow from N = D A. Putting them in may cancel a 0/0, so it serves only to show that a solution exists:
that there is no other, and that no divisor is 0, is shown for the system as it was.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from math import factorial

from flint import fmpq_mpoly, fmpq_poly

from gf.algebra.graphs import blocks
from gf.algebra.linear import solve_linear
from gf.algebra.ratio import Ratio, collect, evaluate, univariate
from gf.errors import InputError
from gf.expansion.solution import Expansion
from gf.expansion.system import Atom, System, needed_for_last
from gf.problems.equations import Equation, Equations
from gf.problems.expression import Binary, Expression, Name, Negative, Number, Product, Sum, Unknown
from gf.problems.traversal import rebuilt

HIGH_ORDER = 24
MOST_UNKNOWNS = 40


def simplified(system: System) -> System:
    """The system itself, unless it has such a derivative. Then all sections of such unknowns are put in.

    A solution of the result is the one solution of the system. Raises InputError where that is not so.
    """
    if system.width > 2 or all(atom.derivatives[-1] < HIGH_ORDER for atom in system.atoms):
        return system
    values = explicit_values(system)
    series = {atom: _section(values[atom.name], atom) for atom in system.atoms if atom.name in values}
    if not any(atom.derivatives[-1] >= HIGH_ORDER and found for atom, found in series.items()):
        return system
    Expansion(system)
    require_series(system, values)  # These unknowns may drop out, and no other.

    def put_in(node: Expression, equation: Equation) -> Expression:
        if not isinstance(node, Unknown):
            return rebuilt(node, lambda child: put_in(child, equation))
        if node.derivatives[:-1] == (0,) and (found := series.get(system.atom(node, 0, equation))):
            return Binary("/", *(_expression(part, equation.variables[0]) for part in found))
        return node

    equations = tuple(replace(e, right=put_in(e.right, e)) for e in system.equations.values())
    return System(needed_for_last(Equations(equations), system.equations.keys() - values), is_simplified=True)


def require_series(system: System, values: Mapping[str, Ratio]) -> None:
    """Raises InputError where one of the `explicit_values` shows that there is no solution, however late."""
    for name, value in values.items():
        if not is_series(value):
            cause = f"the system has no solution: {name} is not a power series with polynomial coefficients"
            raise InputError(cause, "Each division must come out exact.", system.equations[name].location)


def is_series(value: Ratio) -> bool:
    """Whether a rational function is a power series in x whose coefficients are polynomials."""
    start = value.denominator.subs({0: 0})
    return bool(start.is_constant() and not start.is_zero())


def solved(
    system: System, names: list[str], variables: Sequence[Ratio], known: Mapping[str, Ratio]
) -> dict[str, Ratio]:
    """Unknowns whose equations are linear in them, at these values of the base variables and the other unknowns.

    All atoms of these equations must be plain. Raises ZeroDivisionError where the equations do not determine them.
    """
    zero = variables[0] - variables[0]
    point = [*variables, *(known.get(atom.name, zero) for atom in system.atoms)]
    positions = {atom.name: i for i, atom in enumerate(system.atoms, system.width) if atom == system.plain(atom.name)}
    rows = []
    for name in names:
        top, bottom = system.rights[name].numerator, evaluate(system.rights[name].denominator, point)
        slopes = [evaluate(top.derivative(positions[other]), point) if other in positions else zero for other in names]
        row = [*((bottom if other == name else zero) - s for other, s in zip(names, slopes)), evaluate(top, point)]
        scale = reduce(lambda a, b: a * b / a.gcd(b), (entry.denominator for entry in row))
        rows.append([entry.numerator * (scale / entry.denominator) for entry in row])
    determinant, [numerators] = solve_linear([row[:-1] for row in rows], [[row[-1] for row in rows]])
    return {name: Ratio.of(numerator, determinant) for name, numerator in zip(names, numerators, strict=True)}


def explicit_values(system: System) -> dict[str, Ratio]:
    """The largest set of unknowns whose equations are linear, and use only members of it, at their own variables."""
    names = [name for name in system.equations if _is_plain_and_linear(system, name)]
    while len(kept := [name for name in names if all(a.name in names for a in system.atoms_of(name))]) < len(names):
        names = kept
    if len(names) <= MOST_UNKNOWNS:
        with suppress(ZeroDivisionError):
            variables = [Ratio.of(variable) for variable in system.base.gens()]
            values: dict[str, Ratio] = {}
            for block in blocks({name: [atom.name for atom in system.atoms_of(name)] for name in names}):
                values |= solved(system, block, variables, values)
            return {name: values[name] for name in names}
    return {}


def _is_plain_and_linear(system: System, name: str) -> bool:
    right = system.rights[name]
    return all(atom == system.plain(atom.name) for atom in system.atoms_of(name)) and all(
        sum(powers[system.width :]) <= most
        for polynomial, most in ((right.numerator, 1), (right.denominator, 0))
        for powers in polynomial.monoms()
    )


def _section(value: Ratio, atom: Atom) -> tuple[fmpq_poly, fmpq_poly] | None:
    """The numerator and denominator of a derivative in y at (x, c). None for other atoms, and where D(x,c) = 0."""
    x, y = value.numerator.context().gens()
    if len(atom.arguments) != 2 or atom.derivatives[0] or atom.arguments[0] != x or not atom.arguments[1].is_constant():
        return None
    top, bottom = (
        _by_powers_of_y(part.compose(x, y + atom.arguments[1])) for part in (value.numerator, value.denominator)
    )
    if 0 not in bottom:
        return None
    # The coefficient of (y - c)^n is scaled[n]/D(x,c)^(n+1).
    order, power = atom.derivatives[1], fmpq_poly([1])
    scaled: list[fmpq_poly] = []
    steps = {i: coefficient * bottom[0] ** (i - 1) for i, coefficient in bottom.items() if 0 < i <= order}
    for n in range(order + 1):
        scaled.append(power * top.get(n, 0) - sum(step * scaled[n - i] for i, step in steps.items() if i <= n))
        power *= bottom[0]
    common = scaled[-1].gcd(power)
    return scaled[-1] // common * factorial(order), power // common


def _by_powers_of_y(polynomial: fmpq_mpoly) -> dict[int, fmpq_poly]:
    return {power: univariate(part, 0) for (power,), part in collect(polynomial, [1]).items()}


def _expression(polynomial: fmpq_poly, size: str) -> Expression:
    terms: list[Expression] = [Number(0)]
    for power, c in enumerate(polynomial.numer().coeffs()):
        if c:
            term = Product((Number(abs(int(c))), Binary("^", Name(size), Number(power))))
            terms.append(term if c > 0 else Negative(term))
    return Binary("/", Sum(tuple(terms)), Number(int(polynomial.denom())))
