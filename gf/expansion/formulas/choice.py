"""Which solution of its equations a formula means.

If Newton's steps force every term, there is only one. Otherwise first terms decide. Failing these, equations with each
unknown alone on the left mean the limit of iteration from 0. Anything else is refused, with the candidates.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from os.path import commonprefix

from flint import fmpq

from gf.algebra.numbers import Term, term_text, to_fmpq
from gf.errors import InputError, LimitError
from gf.expansion.formulas.candidates import TRIED_TERMS, Candidate, candidates
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.evaluation import Evaluator, to_precision
from gf.expansion.formulas.newton import Condition, Prefixes, as_series, conditions_of, extended
from gf.expansion.formulas.puiseux.constants import Polynomial
from gf.expansion.formulas.puiseux.failures import Unsolvable, no_solution
from gf.expansion.formulas.puiseux.numbers import number_function
from gf.expansion.formulas.puiseux.series import Series
from gf.expansion.formulas.terms import Branch
from gf.problems.formula import Formula
from gf.problems.terms import Terms
from gf.record import record

SHOWN_TERMS = 6
_ITERATED_TERMS = 8
_ZERO_TERMS = 200  # A limit that vanishes so far counts as 0.
_MOST_BITS = 10_000
_STARTS = {"0": (), "1": (fmpq(1),), "x": (fmpq(0), fmpq(1))}


@record
class Choice:
    """`remark` is for the user, where there may be other solutions."""

    prefixes: Prefixes
    remark: str | None = None


def choose(formula: Formula, first: Terms | None, known: Prefixes) -> Choice:
    """`first` are terms of the wanted series, and `known` those of unknowns.

    Raises Unsolvable where no solution fits, and InputError where several do.
    """
    definitions = Definitions(formula, known, presuming=True)
    if not definitions.implicit:
        return Choice({})
    choice = _chosen(definitions, first, {name: known.get(name, ()) for name in definitions.implicit})
    own, length = conditions_of(definitions), min(map(len, choice.prefixes.values()))
    for k in range(length):  # The fewest terms that force the rest.
        if k < 8 or k % 8 == 0:
            shorter = {name: prefix[:k] for name, prefix in choice.prefixes.items()}
            if min(map(len, extended(definitions, own, shorter, length).values())) >= length:
                return replace(choice, prefixes=shorter)
    return choice


def _chosen(definitions: Definitions, first: Terms | None, known: Prefixes) -> Choice:
    formula = definitions.formula
    conditions = [*conditions_of(definitions), *_given(formula, first)]
    forced = extended(definitions, conditions, known, _wanted_length(conditions))
    if min(map(len, forced.values())) >= _wanted_length(conditions):
        return Choice(forced)
    limit = _iteration(definitions, conditions) if definitions.is_fixed_point() and not any(known.values()) else None
    if limit and len(conditions) == len(definitions.equations):
        return limit
    found = candidates(definitions, conditions, forced, _wanted_length(conditions))
    if len(found) == 1 and found[0].is_determined:
        start = first_terms_text(Branch(formula, found[0].prefixes, presuming=True).terms(SHOWN_TERMS - 1))
        return Choice(found[0].prefixes, f"taking the solution that starts {start}" if found[0].is_tried else None)
    if limit:
        return limit
    if not found:
        raise no_solution(formula.location)
    if len(found) == 1:
        cause = f"the equations do not single out a solution: {_described(definitions, found[0], 0)}"
        remedy = "Give first terms: a line such as F(0) = 1, or --terms. Cancel any repeated factor of an equation."
        raise InputError(cause, remedy, formula.location)
    shared = min(len(commonprefix([c.prefixes[name] for c in found])) for name in definitions.implicit)
    raise several_solutions(formula, [_described(definitions, candidate, shared + SHOWN_TERMS) for candidate in found])


def first_terms_text(terms: Sequence[Term]) -> str:
    return ", ".join([*map(term_text, terms), "..."])


def iteration_remark(terms: Sequence[Term], start: str = "0") -> str:
    since = "" if start == "0" else ", since it cannot be started from 0"
    return (
        f"taking the solution {first_terms_text(terms)}, the limit of iteration from {start}{since}; "
        "first terms (--terms) choose any other"
    )


def several_solutions(formula: Formula, descriptions: Sequence[str]) -> InputError:
    cause = "the equations have several power series solutions" + "".join(f"\n    {d}" for d in descriptions)
    remedy = "Choose one by its first terms: add a line such as F(0) = 1, or give --terms."
    return InputError(cause, remedy, formula.location)


def _wanted_length(conditions: Sequence[Condition]) -> int:
    """Every first term is to be used."""
    return max([TRIED_TERMS, *(c.first + len(c.values) for c in conditions if c.values)])


def _given(formula: Formula, first: Terms | None) -> list[Condition]:
    if first is None:
        return []
    numbered = [(n, to_fmpq(term)) for n, term in enumerate(first.values, first.offset) if n >= 0]
    if formula.exponential:
        numbered = [(n, term / number_function("factorial", [fmpq(n)])) for n, term in numbered]
    return [Condition(formula.wanted, max(first.offset, 0), tuple(Polynomial.of(term) for _, term in numbered))]


def _described(definitions: Definitions, candidate: Candidate, n: int) -> str:
    if candidate.is_determined:
        with suppress(InputError):
            return first_terms_text(Branch(definitions.formula, candidate.prefixes, presuming=True).terms(n))
    shown = (
        f"{name} = {' + '.join([*_monomials(prefix, definitions.variable), '...'])}".replace("+ -", "- ")
        for name, prefix in candidate.prefixes.items()
    )
    if candidate.is_determined:
        return "; ".join(shown)
    name, prefix = min(candidate.prefixes.items(), key=lambda pair: len(pair[1]))
    if not prefix:
        return f"{name}(0) is not determined"
    return f"{'; '.join(shown)}, where the coefficient of {definitions.variable}^{len(prefix)} in {name} is left open"


def _monomials(prefix: Sequence[fmpq], variable: str) -> list[str]:
    return [f"{c}*{variable}^{n}" if n else str(c) for n, c in enumerate(prefix) if c][:SHOWN_TERMS]


def _iteration(definitions: Definitions, conditions: Sequence[Condition]) -> Choice | None:
    """The limit of iteration from 0, if it fits the conditions. An unknown is 0 only if it has to be."""
    for name, start in _STARTS.items():
        try:
            limit = _limit(definitions, dict.fromkeys(definitions.implicit, start))
        except LimitError:
            raise
        except InputError:
            continue
        if limit is None:
            return None
        try:
            length = _wanted_length(conditions) if all(map(any, limit.values())) else _ZERO_TERMS
            prefixes = extended(definitions, conditions, limit, length)
        except Unsolvable:
            return None
        without_zeros = {name: prefix if any(prefix) else () for name, prefix in prefixes.items()}
        forced = extended(definitions, conditions, without_zeros, TRIED_TERMS)
        if min(map(len, prefixes.values())) < length or min(map(len, forced.values())) < TRIED_TERMS:
            return None
        terms = Branch(definitions.formula, prefixes, presuming=True).terms(SHOWN_TERMS - 1)
        return Choice(prefixes, iteration_remark(terms, name.replace("x", definitions.variable)))
    return None


def _limit(definitions: Definitions, prefixes: Prefixes) -> Prefixes | None:
    """The first terms, once they stand still."""
    rights = {definitions.subject(relation): relation.right for relation in definitions.equations}
    for _ in range((_ITERATED_TERMS + 4) * (len(prefixes) + 1)):
        before, prefixes = prefixes, dict(prefixes)
        for name in prefixes:

            def expand(length: int, name: str = name, prefixes: Prefixes = prefixes) -> Series:
                return Evaluator.of(definitions, as_series(prefixes, length)).evaluate(rights[name], length).series

            series = to_precision(expand, _ITERATED_TERMS)
            numbers = [series.coefficient(n).number() for n in range(_ITERATED_TERMS)]
            if series.low < 0 or any(c is None or c.height_bits() > _MOST_BITS for c in numbers):
                return None
            prefixes[name] = tuple(numbers)
        if prefixes == before:
            return prefixes
    return None
