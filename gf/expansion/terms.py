"""The terms of the series that the last equation of a system defines."""

from __future__ import annotations

import time
from collections.abc import Iterator
from itertools import count, islice

from flint import fmpq_mpoly

from gf import progress
from gf.algebra.marked import as_row
from gf.algebra.numbers import Term, from_fmpq
from gf.expansion.solution import Expansion
from gf.expansion.system import Atom, System
from gf.problems.equations import Equations


def count_equations(equations: Equations, n: int) -> list[Term]:
    """The coefficients of x^0, ..., x^n. Catalytic variables that the last equation keeps are set to 1."""
    terms: list[Term] = []
    for term in islice(_terms(equations), n + 1):
        terms.append(term)
        progress.report("expanding the equations", len(terms), n + 1)
    return terms


def affordable_equation_terms(equations: Equations, most: int, seconds: float) -> list[Term]:
    """The terms up to the index `most`, or as many as take about `seconds` of processor time."""
    start = latest = time.thread_time()
    terms: list[Term] = []
    for term in islice(_terms(equations), most + 1):
        terms.append(term)
        now = time.thread_time()
        if now - start + 4 * (now - latest) > seconds:
            break
        latest = now
    return terms


def equation_rows(equations: Equations) -> Iterator[fmpq_mpoly]:
    """The coefficients, as polynomials in the variables that the last equation has after the size."""
    expansion = Expansion(system := System(equations))
    wanted = system.plain(system.wanted)
    return (as_row(expansion.coefficient(wanted, n), range(1, len(wanted.arguments))) for n in count())


def _terms(equations: Equations) -> Iterator[Term]:
    system = System(equations)
    expansion = Expansion(system)
    plain = system.plain(system.wanted)
    ones = (system.base.constant(1) for _ in plain.arguments[1:])
    wanted = Atom(plain.name, plain.derivatives, (plain.arguments[0], *ones))
    for n in count():
        yield from_fmpq(expansion.coefficient(wanted, n).leading_coefficient())
