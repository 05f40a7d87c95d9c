"""The part of `distribution` that proves the growth of a mean and a variance, and formulas for them."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

import sympy

from asymptotics.analytic.description import Description
from asymptotics.analytic.methods import proved_form
from asymptotics.balls import to_ball, to_decimal, working_precision
from asymptotics.form import AsymptoticForm
from asymptotics.laws.combinations import combination
from asymptotics.laws.law import DIGITS, Leading
from asymptotics.laws.moments import FORM_DIGITS, leading_terms
from asymptotics.laws.series import moment_series
from asymptotics.laws.table import Table
from asymptotics.singularities import analysis as by_singularities
from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.marked import MarkedSeries
from gf.algebra.precursive import PRecursive
from gf.errors import OutOfReach
from gf.holonomic.algebraic import as_sequence
from gf.holonomic.conversion import differential_equation
from gf.holonomic.least import least_recurrence
from gf.lazy import lazy
from gf.problems.expression import Conditional, Function, Iterated
from gf.problems.traversal import walk
from gf.record import record
from gfkit.api.asymptotic_models import proved_models
from gfkit.deadline import run_within
from gfkit.render.asymptotic_text import closed_constants
from gfkit.render.term_formulas import expression_of
from gfkit.sources.base import Source
from gfkit.sources.power_sums import power_sums

if TYPE_CHECKING:
    from asymptotics.recurrences import analysis as by_recurrence
    from gf.explicit import search
    from gf.explicit.fitting import Explicit
    from gfkit.sources import explicit
else:
    by_recurrence = lazy("asymptotics.recurrences.analysis")
    search = lazy("gf.explicit.search")
    explicit = lazy("gfkit.sources.explicit")

Sums = AlgebraicSeries | PRecursive | Source
"""One sequence of power sums. It stays a source where it has neither a polynomial nor a recurrence."""

EXPANSION_TERMS = 6
LONGEST_FORMULA = 200  # Characters.
MOST_SHIFTS = 3
SUM_SECONDS = 2.5
_AWKWARD = ("sqrt", "I", "cos", "sin", "Fibonacci", "Lucas")
_COMPARED_ROWS, _COMPARED_VALUES = 24, 8


@record
class Exactly:
    """A moment is this expression, at every size n from `start` on that has objects. a(n) is their number."""

    expression: sympy.Expr
    start: int


def sums_of(source: Source, series: MarkedSeries | None, place: int, table: Table, seconds: float) -> list[Sums]:
    """For the powers 0, 1 and 2, each compared with the table. `series` is that of the one mark."""
    found: list[Sums] = []
    with suppress(OutOfReach):
        found = [moment_series(series, power) for power in range(3)] if series else []
    found = found or [_exact(power_sums(source, place, power), seconds) for power in range(3)]
    rows, factorial = table.power_sums[:_COMPARED_ROWS], 1
    columns = [s.affordable(len(rows) - 1, 2.0) if isinstance(s, Source) else s.terms(len(rows) - 1) for s in found]
    for n, (row, *terms) in enumerate(zip(rows, *columns)):
        factorial *= n if n and source.is_exponential() else 1
        if row[:3] != [term * factorial for term in terms]:
            raise OutOfReach(f"the series of the moments differ from row {n}")
    return found


def _exact(source: Source, seconds: float) -> Sums:
    try:
        return next(proved_models(source, seconds)).sequence
    except OutOfReach:
        if not source.as_formula():
            raise
    return source


def growth_of(sums: Sequence[Sums]) -> tuple[Leading | None, Leading | None]:
    """Of the mean and the variance."""
    forms = [_form(sequence) for sequence in sums]
    mean, variance = leading_terms(forms)
    first = next((n for n, constant in enumerate(forms[0].constants) if constant), 0)
    a, b, c = (closed[first % len(closed)] if (closed := closed_constants(form)) else None for form in forms)
    if a is None or b is None:
        return mean, variance
    return _closed(mean, [b / a]), _closed(variance, [] if c is None else [c / a, c / a - (b / a) ** 2])


def _form(sequence: Sums) -> AsymptoticForm:
    if isinstance(sequence, AlgebraicSeries):
        return by_singularities.analyse(sequence, FORM_DIGITS, EXPANSION_TERMS)
    if isinstance(sequence, PRecursive):
        return by_recurrence.analyse(sequence, FORM_DIGITS, EXPANSION_TERMS)
    found = sequence.as_formula()
    if form := found and proved_form(Description(*found, sequence.affordable), FORM_DIGITS, EXPANSION_TERMS):
        return form
    raise OutOfReach("no theorem gives the growth of the series of the moments")


@working_precision(200)
def _closed(leading: Leading | None, candidates: list[sympy.Expr]) -> Leading | None:
    """A proved constant is one of the candidates, and its digits say which."""
    if leading is None or leading.status != "proved":
        return leading
    target = sympy.Rational(*leading.constant.as_integer_ratio())
    matches = [c for c in candidates if abs(c.evalf(DIGITS + 5) / target - 1) < 10.0 ** (3 - DIGITS)]
    return replace(leading, closed=sympy.radsimp(matches[0]).expand()) if len(matches) == 1 else leading


def formulas_of(sums: Sequence[Sums], table: Table, is_exponential: bool) -> tuple[Exactly | None, Exactly | None]:
    """For the mean and the variance."""
    total = _sequence(sums[0])
    if not (mean := _quotient(_sequence(sums[1]), total, is_exponential)):
        return None, None
    variance = None
    with suppress(OutOfReach):
        if square := _quotient(_sequence(sums[2]), total, is_exponential):
            variance = Exactly(square.expression - mean.expression**2, max(square.start, mean.start))
    return _tidied(mean, table.means, table), variance and _tidied(variance, table.variances, table)


def _sequence(sums: Sums) -> PRecursive:
    if isinstance(sums, Source):
        raise OutOfReach("the series of the moments have no recurrence")
    return least_recurrence(sums if isinstance(sums, PRecursive) else as_sequence(sums, differential_equation(sums)))


def _quotient(sums: PRecursive, total: PRecursive, is_exponential: bool) -> Exactly | None:
    """A rational function of n; else a quotient of closed forms; else in the numbers a(n), a(n - 1), ... of objects."""
    if not (found := combination(sums, total, 1)) and (explicit_quotient := _of_formulas(sums, total)):
        return explicit_quotient
    if not (found := found or combination(sums, total, min(total.recurrence.order, MOST_SHIFTS))):
        return None
    n, a = sympy.Symbol("n"), sympy.Function("a")
    bottom, *tops = (sympy.Poly([*map(int, p.coeffs()[::-1])] or [0], n).as_expr() for p in (found.bottom, *found.tops))
    parts = (top * a(n - i) * sympy.ff(n, i * is_exponential) for i, top in enumerate(tops))
    return Exactly(sympy.Add(*(part / a(n) / bottom for part in parts)), found.start)


def _of_formulas(sums: PRecursive, total: PRecursive) -> Exactly | None:
    """Over a hypergeometric term, there may be one sum."""
    allowed = int(total.recurrence.order == 1)
    if not (_is_plain(search.closed_form(total), 0) and (allowed or _is_plain(search.closed_form(sums), 0))):
        return None
    with suppress(OutOfReach):
        top, bottom = run_within(SUM_SECONDS, explicit.proved_formula, sums), explicit.proved_formula(total)
        if top and bottom and _is_plain(top, allowed):
            return Exactly(expression_of(top.tree) / expression_of(bottom.tree), max(top.valid_from, bottom.valid_from))
    return None


def _is_plain(found: Explicit | None, most_sums: int) -> bool:
    """Whether it is without cases and irrational numbers."""
    nodes = list(walk(found.tree)) if found else []
    if any(isinstance(node, Conditional) or (isinstance(node, Function) and node.name in _AWKWARD) for node in nodes):
        return False
    return bool(nodes) and sum(isinstance(node, Iterated) for node in nodes) <= most_sums


def _tidied(formula: Exactly, values: dict[int, Fraction], table: Table) -> Exactly | None:
    """Factored, held against the table, and from the first size on at which it fits. None if it is long."""
    n, a, expression = sympy.Symbol("n"), sympy.Function("a"), formula.expression
    if len(str(expression)) > 8 * LONGEST_FORMULA:
        return None
    if expression.is_rational_function(n):
        expression = sympy.factor(expression)
    elif not expression.has(sympy.Sum, sympy.Product):
        special = sorted(expression.atoms(sympy.binomial, sympy.harmonic, a), key=str)
        parts = sympy.collect(expression.expand(power_exp=False), special, sympy.factor)
        expression = min(parts, expression, key=sympy.count_ops)

    def count(size: sympy.Integer) -> sympy.Expr:
        return sympy.Rational(table.power_sums[size][0]) if size >= 0 else sympy.nan

    def fits(size: int) -> bool:
        return bool(expression.subs(n, size).doit().replace(a, count) == sympy.Rational(values[size]))

    later = [size for size in values if size >= formula.start][:_COMPARED_VALUES]
    if len(str(expression)) > LONGEST_FORMULA or not later or not all(map(fits, later)):
        return None
    wrong = (size + 1 for size in sorted(values, reverse=True) if size < formula.start and not fits(size))
    return Exactly(expression, next(wrong, min(values)))


@working_precision(4 * DIGITS + 20)
def growth_of_formula(formula: Exactly | None) -> Leading | None:
    """If it is a rational function of n."""
    n = sympy.Symbol("n")
    if formula is None or not formula.expression.is_rational_function(n):
        return None
    top, bottom = (sympy.Poly(side, n) for side in sympy.fraction(sympy.together(formula.expression)))
    if not (closed := top.LC() / bottom.LC()).is_Rational:
        return None
    exponent = Fraction(top.degree() - bottom.degree() if closed else 0)
    return Leading(to_decimal(to_ball(Fraction(closed.p, closed.q)), DIGITS), exponent, closed=closed)
