"""What a source with marks has to say on its moments: its polynomial, its formula, and the series of its power sums.

The k-th power sum s_k(n) adds up the k-th power of one mark over the objects of size n. For an exponential series,
all that is returned here is about the coefficients: the factor n! changes no distribution.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import factorial

from asymptotics.analytic.description import Description
from gf.algebra.marked import MarkedSeries
from gf.algebra.numbers import Term
from gf.errors import OutOfReach
from gf.problems.equations import Equations
from gf.syntax.trees.wanted import marks_of
from gfkit.sources.base import Source
from gfkit.sources.kinds.formulas import FormulaSource
from gfkit.sources.kinds.systems import SystemSource
from kernel.moments.equations import moment_equations
from kernel.moments.formulas import law_formula, moment_formula
from kernel.proof.chain import Statement
from kernel.proof.problem import Problem
from kernel.proof.statements.formula import TypedFormula


def marked_formula(source: Source) -> TypedFormula | None:
    """Where the source is a formula, or is translated into one."""
    if (statement := _statement(source)) and isinstance(subject := statement.subject(), TypedFormula):
        return TypedFormula(replace(subject.formula, exponential=False), subject.branch)
    return None


def described(source: Source, place: int, sums: Sequence[Term]) -> tuple[Description, str] | None:
    """The formula from which a law may be proved, and its own letter for the mark. `sums` are those of the rows."""
    if not (typed := marked_formula(source)):
        return None
    terms = [Fraction(s, factorial(n) if source.is_exponential() else 1) for n, s in enumerate(sums)]
    formula, start = law_formula(typed.formula, typed.branch, place)
    return Description(formula, start, lambda most, _: [*terms[: most + 1]]), marks_of(typed.formula)[place]


def marked_series(source: Source) -> tuple[MarkedSeries, str | None]:
    """Proved, and with what the proof takes as given. Raises OutOfReach without a proof."""
    proof = _ordinary(source).proof()
    assert proof.marked
    return proof.marked, proof.caveat


def may_be_negative(source: Source) -> bool:
    """Whether the source is algebra, and no description of objects."""
    statement = _statement(source)
    is_system = isinstance(statement, Problem) and isinstance(statement.source, Equations)
    return is_system or isinstance(statement, TypedFormula)


def power_sums(source: Source, place: int, power: int) -> Source:
    """By differentiating its equations or its formula. Raises OutOfReach where neither can be.

    >>> from gfkit.sources.dispatch import as_source
    >>> power_sums(as_source("G.f.: 1/(1 - x - x*y)"), 0, 1).affordable(4, 1.0)
    [0, 1, 4, 12, 32]
    """
    try:
        return SystemSource(moment_equations(_ordinary(source).equations(), place, power))
    except OutOfReach:
        if not (typed := marked_formula(source)):
            raise
    formula, start = moment_formula(typed.formula, typed.branch, place, power)
    return FormulaSource(formula, None, start)


def _ordinary(source: Source) -> Source:
    if not source.is_exponential():
        return source
    if not (typed := marked_formula(source)):
        raise OutOfReach("the exponential series has no formula")
    return FormulaSource(typed.formula, None, typed.branch)


def _statement(source: Source) -> Statement | None:
    with suppress(OutOfReach):
        return getattr(source, "statement", lambda: None)()
    return None
