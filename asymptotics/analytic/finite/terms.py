"""Exact terms for known series, a hundred or more, which the general solver of equations finds too slowly.

Where the Jacobian J in the unknowns is regular at x = 0, and A(x^2), A(x^3), ... are the only other uses of them, n
terms give 2n by Newton's step. J is taken from differences. A polynomial that solves such equations up to x^N, and
starts as the solution does, has its first N terms.
"""

from __future__ import annotations

from contextlib import suppress

from flint import fmpq, fmpq_mat, fmpq_poly

from gf.errors import InputError, OutOfReach
from gf.expansion.formulas.evaluation import Evaluator, to_precision
from gf.expansion.formulas.newton import as_series
from gf.expansion.formulas.puiseux.series import Series
from gf.expansion.formulas.terms import Branch
from gf.problems.expression import Expression

Matrix = list[list[fmpq_poly]]
_FIRST_TERMS = 8
_SPARE_TERMS = 8  # For what the evaluation of a tree loses.


def exact_terms(branch: Branch, tree: Expression, count: int) -> list[fmpq]:
    """The first coefficients of a part of the branch's formula.

    >>> from gf.syntax.formulas.parser import parse_formula
    >>> formula = parse_formula("A(x) = x*exp(Sum_{k>=1} A(x^k)/k)")
    >>> exact_terms(Branch(formula, {"A": (fmpq(0),)}), formula.wanted, 21)[20]
    12826228
    """
    if branch.prefixes and count > _FIRST_TERMS:
        with suppress(InputError, OutOfReach, ZeroDivisionError):
            _extend(branch, count + _SPARE_TERMS)
    return _coefficients(branch.series(tree, count), count)


def _extend(branch: Branch, count: int) -> None:
    branch.unknowns(_FIRST_TERMS)
    names, known = list(branch.prefixes), min(map(len, branch.prefixes.values()))
    if known >= count:
        return
    values = [fmpq_poly(list(branch.prefixes[name][:known])) for name in names]

    def residuals(values: list[fmpq_poly], precision: int) -> list[fmpq_poly]:
        def expand(tree: Expression, length: int) -> Series:
            series = as_series({name: tuple(value.coeffs()) for name, value in zip(names, values)}, length)
            return Evaluator.of(branch.definitions, series).evaluate(tree, length).series

        trees = (condition.expression for condition in branch.conditions[: len(names)])
        sides = (to_precision(lambda length: expand(tree, length), precision) for tree in trees)  # noqa: B023
        return [fmpq_poly(_coefficients(side, precision)) for side in sides]

    while known < count:
        goal, columns = min(2 * known, count), []
        base = residuals(values, goal)
        for j in range(len(names)):
            moved = [value + fmpq_poly([int(i == j)]).left_shift(known) for i, value in enumerate(values)]
            columns.append([after - before for after, before in zip(residuals(moved, goal), base)])
        if any(entry.truncate(known) for column in (base, *columns) for entry in column):
            return
        jacobian = [[entry.right_shift(known) for entry in row] for row in zip(*columns)]
        steps = _product(_inverse(jacobian, goal - known), [[entry.right_shift(known)] for entry in base], goal - known)
        values, known = [value - step.left_shift(known) for value, [step] in zip(values, steps)], goal
    if not any(residuals(values, count)):
        branch.prefixes = {name: tuple(value[n] for n in range(count)) for name, value in zip(names, values)}


def _inverse(matrix: Matrix, length: int) -> Matrix:
    first = fmpq_mat([[entry[0] for entry in row] for row in matrix]).inv()
    inverse, known = [[fmpq_poly([entry]) for entry in row] for row in first.tolist()], 1
    while known < length:
        known = min(2 * known, length)
        excess = _product(inverse, _product(matrix, inverse, known), known)
        inverse = [[2 * a - b for a, b in zip(*rows)] for rows in zip(inverse, excess)]
    return inverse


def _product(left: Matrix, right: Matrix, length: int) -> Matrix:
    columns = list(zip(*right))
    return [[sum((a.mul_low(b, length) for a, b in zip(row, c)), fmpq_poly()) for c in columns] for row in left]


def _coefficients(series: Series, count: int) -> list[fmpq]:
    terms = [fmpq(0)] * count
    for exponent, coefficient in series.until(count).terms():
        if exponent < 0 or exponent.denominator > 1 or coefficient.number() is None:
            raise OutOfReach("a part of the formula is not a power series with rational coefficients")
        terms[int(exponent)] = coefficient.number()
    if series.precision < count:
        raise OutOfReach("too many terms of the formula cancel")
    return terms
