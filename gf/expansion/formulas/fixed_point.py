"""Rational relations G = 0 as a fixed-point system with the same solutions.

For an invertible matrix M of rational functions, G = 0 says the same as U = U - M G. To keep only the solutions that
start with the k terms p, write U = p + x^k V, where V is one more unknown with the equation V = (U - M G - p)/x^k.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count
from math import inf

from flint import fmpq, fmpz_mpoly

from gf.errors import InputError
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.solution import Expansion
from gf.expansion.system import System, needed_for_last
from gf.problems.equations import Equation, Equations
from gf.problems.expression import Binary, Expression, Name, Negative, Number, Product, Sum, Unknown
from gf.problems.formula import Formula, Relation
from gf.record import record
from gf.syntax.formulas.parser import signatures_in
from gf.syntax.trees.substitution import free_names, substituted

Start = Mapping[str, tuple[tuple[fmpq, ...], ...]]
"""The first terms of some unknowns. Each term lists its coefficients in the first catalytic variable."""


@record
class Multiplier:
    """A row of M: a numerator for each relation that it uses, by position, over one denominator.

    The variables of these polynomials stand for the size and then the catalytic variables.
    """

    numerators: Mapping[int, fmpz_mpoly]
    denominator: fmpz_mpoly


def fixed_point_system(formula: Formula, start: Start, multipliers: Mapping[str, Multiplier]) -> Equations:
    """The last equation has the wanted series. The caller answers for M being invertible."""
    definitions, signatures = Definitions(formula), signatures_in(formula)
    letters = [Name(name) for name in (formula.variable, *formula.catalytic)]
    taken, equations = {*signatures, *(letter.name for letter in letters)}, {}

    def fresh(stem: str) -> str:
        taken.add(name := next(name for i in count() if (name := f"{stem}{i or ''}") not in taken))
        return name

    def add(name: str, variables: Sequence[str], right: Expression) -> None:
        if strange := free_names(right).difference(variables):
            raise InputError(f"{name} does not have the variable {min(strange)}, but its equation does")
        equations[name] = Equation(name, tuple(variables), right, formula.location)

    for name, row in multipliers.items():
        variables = signatures[name]
        right = _updated(_plain(name, variables), row, definitions.relations, letters)
        if terms := start.get(name):
            own = [Name(variable) for variable in variables]
            head = _polynomial([((n, i), c) for n, term in enumerate(terms) for i, c in enumerate(term) if c], own)
            tail, scale = fresh(name.replace("_", "")), _polynomial([((len(terms),), fmpq(1))], own)
            add(tail, variables, Binary("/", Sum((right, Negative(head))) if any(map(any, terms)) else right, scale))
            right = Product((scale, _plain(tail, variables)))
            right = Sum((head, right)) if any(map(any, terms)) else right
        add(name, variables, right)
    wanted = formula.wanted
    if isinstance(wanted, Unknown) and wanted == _plain(wanted.name, signatures[wanted.name]):
        equations[wanted.name] = equations.pop(wanted.name)
    else:
        add(fresh("F"), [formula.variable, *(v for v in formula.catalytic if v in free_names(wanted))], wanted)
    return Equations(tuple(equations.values()))


def has_first_values(formula: Formula, system: Equations) -> bool:
    """Whether the solution of the system has the formula's first values."""
    signatures = {equation.name: equation.variables for equation in system.equations}
    for first in formula.first_values:
        variables = signatures[first.name]
        value = replace(_plain(first.name, variables), derivatives=(first.order, *[0] * (len(variables) - 1)))
        gap = Equation("?", variables, Sum((value, Negative(first.value))))
        if not Expansion(System(needed_for_last(Equations((*system.equations, gap))))).wanted(1).is_zero():
            return False
    return True


def formula_of(system: Equations) -> Formula:
    """The same equations, with one set of variables and in the order of the text, which a certificate then holds."""
    shared = max((equation.variables for equation in system.equations), key=len)
    relations = {}
    for equation in system.equations:
        right = substituted(equation.right, {own: Name(name) for own, name in zip(equation.variables, shared)})
        relations[equation.name] = Relation(
            _plain(equation.name, shared[: len(equation.variables)]), right, equation.location
        )
    last = system.equations[-1]
    wanted = relations[last.name].left
    typed = sorted(relations.values(), key=lambda r: (r.location.line, r.location.column) if r.location else (inf, 0))
    return Formula(wanted, tuple(typed), shared[0], shared[1:], location=last.location, typed=system.typed)


def _plain(name: str, variables: Sequence[str]) -> Unknown:
    return Unknown(name, (0,) * len(variables), tuple(map(Name, variables)))


def _updated(unknown: Unknown, row: Multiplier, relations: Sequence[Relation], letters: Sequence[Name]) -> Expression:
    """U - M G, in one row."""
    terms: list[Expression] = []
    for position, numerator in row.numerators.items():
        relation = relations[position]
        if len(row.numerators) == 1 and numerator == row.denominator and relation.left == unknown:
            return relation.right
        gap = relation.left if relation.right == Number(0) else Sum((relation.left, Negative(relation.right)))
        terms.append(gap if numerator == 1 else Product((_polynomial(list(numerator.terms()), letters), gap)))
    step = terms[0] if len(terms) == 1 else Sum(tuple(terms))
    if row.denominator != 1:
        step = Binary("/", step, _polynomial(list(row.denominator.terms()), letters))
    return Sum((unknown, Negative(step)))


def _polynomial(terms: Sequence[tuple[Sequence[int], fmpq]], letters: Sequence[Name]) -> Expression:
    parts: list[Expression] = []
    for powers, coefficient in terms:
        size = abs(fmpq(coefficient))
        factors: list[Expression] = [
            v if e == 1 else Binary("^", v, Number(int(e))) for v, e in zip(letters, powers) if e
        ]
        if any(powers[len(letters) :]):
            raise InputError("a polynomial has more variables than its unknown")
        factors = [Number(int(size.p)), *factors] if size.p != 1 or not factors else factors
        part = factors[0] if len(factors) == 1 else Product(tuple(factors))
        part = part if size.q == 1 else Binary("/", part, Number(int(size.q)))
        parts.append(Negative(part) if coefficient < 0 else part)
    return Number(0) if not parts else parts[0] if len(parts) == 1 else Sum(tuple(parts))
