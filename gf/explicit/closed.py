"""Closed forms: sums of powers, surds and hypergeometric terms, for all n or for each remainder of n."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, islice, product
from math import lgamma, log

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from gf.algebra.hypergeometric import ONE
from gf.algebra.numbers import Term, from_fmpq, to_fmpq
from gf.algebra.operators import VARIABLE, Recurrence, normalised
from gf.algebra.precursive import PRecursive
from gf.errors import OutOfReach
from gf.explicit import exponential, solutions, trees
from gf.explicit.first_order import ProductForm, product_form
from gf.explicit.fitting import SPARE, characteristic, combination, regular_from
from gf.explicit.trees import Factors, Linear, total
from gf.holonomic.least import least_recurrence
from gf.problems.expression import Binary, Comparison, Conditional, Expression, Function, Number
from gf.problems.term_formula import INDEX

MOST_ORDER, MOST_CONSTANT_ORDER, MOST_PERIOD = 16, 240, 12
MOST_COEFFICIENTS = 100  # Of a recurrence that is split by remainders, or divided by a factor.
_MOST_MERGES = 4000

# The terms may be one of these times a sequence with constant coefficients. Each is given by its ratio.
_MULTIPLIERS = [
    *((VARIABLE + shift, ONE) for shift in (1, 0, 2)),
    (ONE, VARIABLE + 1),
    *((VARIABLE + shift, VARIABLE + shift + 1) for shift in (0, 1)),
    *((4 * VARIABLE + 2, VARIABLE + shift) for shift in (1, 2)),
]


def closed_forms(sequence: PRecursive, with_sections: bool = True) -> Iterator[Expression]:
    """Candidates, of which the first is nearly always right. The recurrence should be of the least order."""
    first, recurrence = regular_from(sequence), sequence.recurrence
    if not any(sequence.terms(first + recurrence.order + SPARE)[first + SPARE :]):
        yield Number(0)
        return
    if (form := single_term(sequence)) and (form.factorials or form.risings or form.products):
        yield trees.without_sign(form.factors().tree())
        return
    if (found := constant_parts(sequence)) is not None:
        if all(exponential.is_closed(factor) for factor, _ in found):
            yield trees.without_sign(exponential.closed_terms(found))
        steps = [step for step in range(2, 7) if any(_is_in_powers(factor, step) for factor, _ in found)]
        for step in steps[:2] * with_sections:
            yield from _by_remainders(sequence, step)
        return
    if recurrence.order > MOST_ORDER:
        return
    factors = [fmpq_poly(f) for _, edge in solutions.edges(recurrence.coefficients) for f, _ in edge.factor()[1]]
    if all(map(exponential.is_closed, factors)):
        yield from _hypergeometric(sequence)
        yield from _multiples(sequence) if any(factor.degree() > 1 for factor in factors) else ()
    for step in _periods(factors) if with_sections and is_small(sequence) else ():
        yield from _by_remainders(sequence, step)


def is_small(sequence: PRecursive) -> bool:
    """Whether the recurrences that are derived from its own stay cheap."""
    order, degree = sequence.recurrence.order, sequence.recurrence.degree
    return order <= MOST_ORDER and order * (degree + 1) <= MOST_COEFFICIENTS


def single_term(sequence: PRecursive) -> ProductForm | None:
    """None unless the order is 1, and the terms do not end."""
    if sequence.recurrence.order != 1 or not sequence.values[-1]:
        return None
    lower, upper = sequence.recurrence.coefficients
    return product_form(lower, upper, len(sequence.values) - 1, sequence.values[-1])


def constant_parts(sequence: PRecursive) -> list[exponential.Part] | None:
    """Those of `exponential.parts`, if the series is rational."""
    recurrence, first = sequence.recurrence, regular_from(sequence)
    slopes = list(solutions.edges(recurrence.coefficients))
    if [slope for slope, _ in slopes] != [0]:
        return None
    order = min(recurrence.order * (recurrence.degree + 1), MOST_CONSTANT_ORDER)
    terms = sequence.terms(first + 2 * order + 3 * SPARE)[first + SPARE :]
    polynomial = characteristic(terms)
    return None if polynomial is None else exponential.parts(polynomial, terms, first + SPARE)


def _is_in_powers(factor: fmpq_poly, step: int) -> bool:
    return not exponential.period_of(factor) and factor.numer().deflation()[1] == step


def _hypergeometric(sequence: PRecursive) -> Iterator[Expression]:
    """A combination of the hypergeometric solutions, and of the powers of irrational characteristic roots."""
    operator = sequence.recurrence.coefficients
    families = solutions.families(operator)
    level = (edge for slope, edge in solutions.edges(operator) if slope == 0)
    factors = [(fmpq_poly(f), 3) for edge in level for f, _ in edge.factor()[1] if f.degree() > 1]
    if not families:
        return
    first = max(regular_from(sequence), solutions.beyond_roots(*(p for f in families for p in (f.above, f.below))))
    size = len(operator) + 3 * sum(factor.degree() for factor, _ in factors) + SPARE
    columns = [
        [polynomial(n) * value for n, value in enumerate(family.values(first, size), first)]
        for family in families
        for polynomial in family.polynomials
    ]
    columns += [column for factor, exponent in factors for column in exponential.basis(factor, exponent, first, size)]
    if (found := combination(columns, list(map(to_fmpq, sequence.terms(first + size - 1)[first:])))) is None:
        return
    coefficients, terms, powers = iter(found), [], []
    for family in families:
        if polynomial := sum((fmpq_poly(p) * next(coefficients) for p in family.polynomials), fmpq_poly()):
            above, below = family.ratio(polynomial.numer())
            anchor = max(first, solutions.beyond_roots(above, below, polynomial.numer()))
            value = polynomial(anchor) * family.values(first, anchor - first + 1)[-1]
            terms.append(product_form(-above, below, anchor, from_fmpq(value)))
    for factor, exponent in factors:
        if any(part := list(islice(coefficients, exponent * factor.degree()))):
            powers.append((factor, exponential.polynomials_of(part, factor)))
    terms.sort(key=lambda term: -abs(term.value(first + 40)))
    parts = [*(term.factors().tree() for term in terms), *([exponential.closed_terms(powers)] if powers else [])]
    yield trees.without_sign(total(parts))


def _multiples(sequence: PRecursive) -> Iterator[Expression]:
    first = regular_from(sequence) + 1
    terms = sequence.terms(first + 40)[first:]
    for above, below in _MULTIPLIERS:
        form = replace(product_form(-above, below, first, 1), constant=1)
        quotients = [from_fmpq(to_fmpq(term) / form.value(n)) for n, term in enumerate(terms, first)]
        if polynomial := characteristic(quotients):
            found = exponential.parts(polynomial, quotients, first)
            if all(exponential.is_closed(factor) for factor, _ in found):
                yield (form.factors() * Factors(1, ((exponential.closed_terms(found), 1),))).tree()


def _periods(factors: list[fmpq_poly]) -> Iterator[int]:
    """The least power that makes each characteristic root rational, and its double if two then differ in sign."""
    for step in range(1, MOST_PERIOD + 1):
        powers = [exponential.X**step % factor for factor in factors]
        if all(power.degree() < 1 for power in powers):
            yield from [step] * (step > 1)
            yield from [2 * step] * (2 * step <= MOST_PERIOD and any(-power in powers for power in powers))
            return


def section(sequence: PRecursive, operator: list[fmpz_poly], step: int, residue: int) -> PRecursive:
    """a(step n + residue), from the operator of `solutions.in_steps`."""
    recurrence = Recurrence(normalised([c(step * VARIABLE + residue) for c in operator]))
    start = max(regular_from(sequence), solutions.beyond_roots(sequence.recurrence.coefficients[0])) // step + 1
    start = max(start, solutions.beyond_roots(*filter(None, recurrence.coefficients[:: recurrence.order or 1])))
    return least_recurrence(
        PRecursive.of(recurrence, lambda n: sequence.terms(step * n + residue)[residue::step], start)
    )


def _by_remainders(sequence: PRecursive, step: int) -> Iterator[Expression]:
    """Where remainders are needed, each section has a lower order, since it does without the others' terms."""
    most = sequence.recurrence.order
    with suppress(OutOfReach):
        operator, sections, found = solutions.in_steps(sequence.recurrence, step), [], []
        for residue in range(step):
            sections.append(section(sequence, operator, step, residue))
            if sections[-1].recurrence.order >= most or (tree := next(closed_forms(sections[-1], False), None)) is None:
                return
            found.append(tree)
        yield from islice(_merged(sequence, [single_term(part) for part in sections]), 1)
        yield by_cases(found)


def by_cases(sections: list[Expression]) -> Expression:
    """From the formulas for a(step n), a(step n + 1), ... Those that are 0 come last, as one."""
    step = len(sections)
    cases = [(r, trees.with_index(tree, (Linear(INDEX) - r) * Fraction(1, step))) for r, tree in enumerate(sections)]
    cases = [case for case in cases if case[1] != Number(0)]
    tree = cases.pop()[1] if len(cases) == step else Number(0)
    for residue, branch in reversed(cases):
        tree = Conditional(Comparison("==", Function("mod", (trees.N, Number(step))), Number(residue)), branch, tree)
    return tree


def _merged(sequence: PRecursive, forms: list[ProductForm | None]) -> Iterator[Expression]:
    """One product for all n, of factorials and a power at floors, where each section is such a product."""
    form, step, first = forms[0], len(forms), regular_from(sequence) + 3 * len(forms)
    if (
        form is None
        or not all(other and other.base == form.base > 0 for other in forms)
        or form.risings
        or form.products
    ):
        return
    terms = sequence.terms(first + 3 * step)[first:]
    sizes = [log(abs(term.numerator)) - log(term.denominator) for term in terms if term]
    slopes = Counter((p, 1 if e > 0 else -1) for (p, _), e in form.factorials for _ in range(abs(e)))
    offsets = sorted(range(-step, 2 * step + 1), key=abs)
    groups = [
        combinations_with_replacement([(p, q, e) for q in offsets if p % step or q % step == 0], times)
        for (p, e), times in slopes.items()
    ]
    for chosen, shift in product(islice(product(*groups), _MOST_MERGES), range(step if form.base != 1 else 1)):
        parts = [part for group in chosen for part in group]
        gaps = (
            size - (n + shift) // step * log(form.base) - sum(e * lgamma((p * n + q) // step + 1) for p, q, e in parts)
            for n, size in enumerate(sizes, first)
        )
        if (
            len(sizes) == len(terms)
            and (gap := next(gaps)) is not None
            and all(abs(other - gap) < 1e-7 for other in gaps)
        ):
            value = to_fmpq(form.base) ** ((first + shift) // step)
            for p, q, e in parts:
                value *= fmpq(fmpz.fac_ui((p * first + q) // step)) ** e
            yield _floors(from_fmpq(to_fmpq(terms[0]) / value), form.base, shift, parts, step)


def _floors(constant: Term, base: Term, shift: int, parts: list[tuple[int, int, int]], step: int) -> Expression:
    def floor(p: int, q: int) -> Expression:
        return Linear({INDEX: Fraction(p, step), "": Fraction(q, step)}).rounded()

    sides = ((base.numerator, 1), (base.denominator, -1))
    found: list[tuple[Expression, int]] = [(Binary("^", Number(b), floor(1, shift)), e) for b, e in sides if b > 1]
    tops, bottoms = ([(p, q) for p, q, e in sorted(parts) if e == sign] for sign in (1, -1))
    for top in reversed(tops):
        for pair in combinations(bottoms, 2):
            if all((top[0] * n + top[1]) // step == sum((p * n + q) // step for p, q in pair) for n in range(2 * step)):
                found.append((Function("binomial", (floor(*top), floor(*pair[0]))), 1))
                bottoms.remove(pair[0])
                bottoms.remove(pair[1])
                break
        else:
            found.append((Function("factorial", (floor(*top),)), 1))
    return Factors(constant, (*found, *((Function("factorial", (floor(*part),)), -1) for part in bottoms))).tree()
