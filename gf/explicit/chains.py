"""Sums from a first-order factor of the recurrence: with a hypergeometric solution h, the differences of a(n)/h(n) obey
a recurrence of a lower order. A formula for them gives a(n) as h(n) times a sum, as d'Alembert did.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate

from flint import fmpz_poly

from gf.algebra.numbers import Term, from_fmpq, to_fmpq
from gf.algebra.operators import Recurrence, normalised
from gf.algebra.precursive import PRecursive
from gf.errors import OutOfReach
from gf.expansion.sequences.terms import WithoutValue, value_of
from gf.explicit import solutions, trees
from gf.explicit.closed import single_term
from gf.explicit.first_order import ProductForm, product_form
from gf.explicit.fitting import Explicit, regular_from
from gf.explicit.trees import Factors, Linear
from gf.problems.expression import Expression, Iterated, Negative
from gf.problems.term_formula import INDEX
from gf.problems.traversal import names_in, walk

_MOST_SOLUTIONS = 4

Finder = Callable[[PRecursive], Explicit | None]


def by_first_order_factors(sequence: PRecursive, find: Finder) -> Iterator[Expression]:
    """`find` gives a formula for the differences."""
    operator = sequence.recurrence.coefficients
    ratios = [family.ratio(polynomial) for family in solutions.families(operator) for polynomial in family.polynomials]
    for above, below in ratios[:_MOST_SOLUTIONS]:
        anchor = max(regular_from(sequence), solutions.beyond_roots(above, below))
        form = replace(product_form(-above, below, anchor, 1), constant=1)
        with suppress(OutOfReach):
            differences = _differences(sequence, solutions.twisted(operator, above, below), form, anchor)
            if found := find(differences):
                yield from _summed(sequence, form, anchor, found.tree, single_term(differences))


def _differences(sequence: PRecursive, operator: solutions.Operator, form: ProductForm, anchor: int) -> PRecursive:
    """u(n) - u(n - 1) for n > anchor, where u = a/h obeys the operator, as 1 does."""

    def terms(last: int) -> list[Term]:
        quotients = [to_fmpq(term) / form.value(n) for n, term in enumerate(sequence.terms(last)[anchor:], anchor)]
        return [*[0] * (anchor + 1), *(from_fmpq(b - a) for a, b in zip(quotients, quotients[1:]))]

    tails = list(accumulate(reversed(operator[1:]), fmpz_poly.__add__))[::-1]
    recurrence = Recurrence(normalised(tails)).shifted(-1)
    return PRecursive.of(recurrence, terms, max(anchor + 1, solutions.beyond_roots(recurrence.coefficients[0])))


def _summed(
    sequence: PRecursive, form: ProductForm, anchor: int, summand: Expression, single: ProductForm | None
) -> Iterator[Expression]:
    """h(n) (c + the sum from some k on), for each k down to the first at which the summand has a value."""
    used = {*names_in(summand), *(part.index for part in walk(summand) if isinstance(part, Iterated))}
    index = next(letter for letter in "kjmlpq" if letter not in used)
    constant = to_fmpq(sequence.terms(anchor)[anchor]) / form.value(anchor)
    with suppress(WithoutValue):
        for first in range(anchor + 1, max(anchor - 8, -1), -1):
            if first <= anchor:
                constant -= to_fmpq(value_of(summand, {INDEX: first}))
            for shift in (0, 1)[: first + 1]:
                inside = _inside(summand, single).at(Linear(index) + shift)
                ranges = [(index, trees.number(first - shift), (Linear(INDEX) - shift).tree())]
                yield _joined(form.factors(), from_fmpq(constant), inside, ranges)


def _inside(summand: Expression, single: ProductForm | None) -> Factors:
    if single:
        return single.factors()
    return Factors(-1, ((summand.operand, 1),)) if isinstance(summand, Negative) else Factors(1, ((summand, 1),))


def _joined(
    outside: Factors, constant: Term, inside: Factors, ranges: list[tuple[str, Expression, Expression]]
) -> Expression:
    apart = trees.total([(outside * Factors(constant)).tree(), (outside * inside).summed(ranges)])
    together = outside.tree(trees.total([trees.number(constant), inside.summed(ranges)]))
    return min(apart, together, key=trees.length) if constant else apart
