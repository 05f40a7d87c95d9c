"""What one reading of a statement claims of the terms, and the source that it then defines.

With the shift s, the entry's a(n) is the statement's a(n - s). A claim that fails only at its first indices still
defines the sequence, once the listed terms stand in for those.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, partial
from math import factorial
from time import thread_time
from typing import Any, Literal

from gf.algebra.numbers import Term, to_fmpq
from gf.errors import InputError, LimitError
from gf.expansion.sequences.terms import Evaluation, WithoutValue
from gf.expansion.sequences.terms import terms as formula_terms
from gf.expansion.sequences.values import NoValue, Value
from gf.holonomic.typed import compare, unrolled
from gf.problems.expression import (
    Binary,
    Calculus,
    Expression,
    Name,
    Negative,
    Number,
    Product,
    Sum,
    Unknown,
    number_tree,
)
from gf.problems.formula import Formula
from gf.problems.recurrence import RecurrenceProblem
from gf.problems.term_formula import Case, TermFormula
from gf.problems.terms import Terms
from gf.problems.traversal import rebuilt
from gf.record import record
from gfkit.sources.base import Source
from gfkit.sources.kinds.formulas import FormulaSource
from gfkit.sources.kinds.recurrences import RecurrenceSource
from gfkit.sources.kinds.term_formulas import TermSource

TRIAL_SECONDS = 1.0
LEAST_RUN = 5  # Of successes after the last failure, or under a shift.


@dataclass
class Trial:
    """The indices of the entry at which a claim was tried, and at which it failed, with the value that it gave there.

    `undefined` are the failures at which it had no value. `is_spoilt` says that a false first value is used later.
    """

    tried: list[int] = field(default_factory=list)
    failures: dict[int, Term | None] = field(default_factory=dict)
    undefined: dict[int, str] = field(default_factory=dict)
    is_spoilt: bool = False

    def record(self, index: int, value: Term, listed: Term) -> None:
        self.tried.append(index)
        if value != listed:
            self.failures[index] = value

    def without_value(self, index: int, cause: str) -> None:
        self.tried.append(index)
        self.failures[index], self.undefined[index] = None, cause

    @property
    def start(self) -> int:
        """The index after the last failure."""
        return max(self.failures) + 1 if self.failures else min(self.tried)


@record
class Finding:
    """`start` is the index from which it fits, or the first at which it differs. `notes` say how it was read.

    `source` is the sequence of the entry as the statement defines it, and `uses` are the other entries that it names.
    """

    outcome: Literal["fits", "differs", "unread"]
    notes: tuple[str, ...] = ()
    start: int | None = None
    source: Source | None = None
    may_define: bool = False
    is_plain: bool = False  # Whether it can have no other meaning.
    uses: tuple[str, ...] = ()
    shift: int = 0
    text: str = ""
    claim: object = None
    layout: Any = None  # Of a table.
    is_sure: bool = True  # Whether the words that were passed over are known to be harmless.


class Claim(ABC):
    @property
    def reach(self) -> int:
        """The index from which it says all that it has to say."""
        return 0

    @abstractmethod
    def trial(self, terms: Terms, shift: int) -> Trial:
        """Raises InputError where it gives no terms."""

    def source(self, terms: Terms, shift: int, start: int) -> Source | None:
        """The sequence that has these terms before `start`, and obeys the claim from there on, if that fixes one."""
        return None


def listed(terms: Terms) -> dict[int, Term]:
    """Those from a(0) on."""
    return {index: term for index, term in enumerate(terms.values, terms.offset) if index >= 0}


def _leads_to(terms: Callable[[int], list[Term]], table: dict[int, Term]) -> bool:
    """Whether first values that lie before the table give its first terms."""
    first = sorted(table)[:3]
    with suppress(InputError):
        return first[0] >= 0 and terms(first[-1])[first[0] : first[-1] + 1] == [table[index] for index in first]
    return False


class Known(Evaluation):
    """A formula at single indices, with the terms that it uses taken from a table."""

    class Unlisted(Exception):
        pass

    def __init__(self, problem: TermFormula, table: dict[int, Term]) -> None:
        super().__init__(problem)
        self.table = table

    def _earlier(self, index: int) -> Value:
        if index >= self._index:
            raise NoValue(f"uses a({index}), which is no earlier term")
        if index in self.table:
            return term if isinstance(term := self.table[index], int) else to_fmpq(term)
        if index < min(self.table) and (found := self.problem.case_of(index)) and found[0].last is not None:
            return self._value(index)
        raise self.Unlisted


@record
class TermClaim(Claim):
    """A formula for a(n), which may use earlier terms. Without a range it is meant from the offset on.

    `filler` stands for each term from its a(0) on that lies before the listed ones.
    """

    problem: TermFormula
    filler: int | None = None

    @property
    def reach(self) -> int:
        return self.problem.settled

    def trial(self, terms: Terms, shift: int) -> Trial:
        table = {index - shift: term for index, term in listed(terms).items()}
        problem = replace(self.problem, start=min(table, default=0))
        found, evaluation, end = (
            Trial(),
            Known(problem, self._filled(terms, shift) | table),
            thread_time() + TRIAL_SECONDS,
        )
        stated = [index for index in table if (case := problem.case_of(index)) and case[0].last is not None]
        for index, term in table.items():
            if shift and len(found.failures) > 12 or thread_time() > end:
                break
            try:
                if (case := problem.case_of(index)) and (case[1] >= 0 or case[0].first is not None):
                    found.record(index + shift, evaluation.term(index), term)
            except Known.Unlisted:
                continue
            except LimitError:
                break
            except WithoutValue as failure:
                found.without_value(index + shift, failure.cause)
        if problem.has_history and stated:
            found.is_spoilt = stated[-1] + shift in found.failures
        elif problem.has_history and shift and any(case.last is not None for case in problem.cases):
            found.is_spoilt = not _leads_to(partial(formula_terms, self.problem), table)
        return found

    def source(self, terms: Terms, shift: int, start: int) -> Source | None:
        first = max(terms.offset, 0)
        tried = set(self.trial(terms, shift).tried) if self.problem.has_history else {start}
        start = next(index for index in range(start, max(tried) + 1) if index in tried)
        known = {index + shift: term for index, term in self._filled(terms, shift).items()} | listed(terms)
        values = [Case(number_tree(term), first=i, last=i) for i, term in known.items() if i < start]
        if not values and not shift and self.problem.start == first:
            return TermSource(self.problem)
        moved = [replace(case, shift=case.shift + shift, body=_moved(case.body, shift)) for case in self.problem.cases]
        kept = [c for c in moved if c.last is None or not 0 <= c.step * c.last + c.shift < start]
        definitions = tuple(replace(d, body=_moved(d.body, shift)) for d in self.problem.definitions)
        return TermSource(TermFormula((*values, *kept), first, definitions))

    def _filled(self, terms: Terms, shift: int) -> dict[int, Term]:
        return {} if self.filler is None else dict.fromkeys(range(min(max(terms.offset, 0) - shift, 4)), self.filler)


def _moved(tree: Expression, shift: int) -> Expression:
    """With a(m + shift) for each a(m)."""
    tree = rebuilt(tree, lambda part: _moved(part, shift))
    if shift and isinstance(tree, Unknown) and tree.name == "a":
        return replace(tree, arguments=(Sum((tree.arguments[0], number_tree(shift))),))
    return tree


@record
class RecurrenceClaim(Claim):
    """A linear recurrence. It is tried at the index of its latest term."""

    problem: RecurrenceProblem

    @property
    def reach(self) -> int:
        return max(self.problem.start or 0, 0) + self.problem.left.order + max(self.problem.lowest, 0)

    def trial(self, terms: Terms, shift: int) -> Trial:
        problem, table = self.problem, listed(terms)
        first = max(terms.offset, 0) - shift
        natural = first - problem.lowest
        stated = {index + shift: value for index, value in problem.values if index + shift in table}
        claimed = range(
            natural if problem.start is None else max(natural, problem.start), first + len(table) - problem.highest
        )
        agreement = compare(replace(problem, start=claimed.start, values=()), Terms(tuple(table.values()), first))
        found, gap = Trial(), problem.highest + shift
        for index, value in stated.items():
            found.record(index, value, table[index])
        found.is_spoilt = any(index > max(stated) - problem.left.order for index in found.failures)
        if found.is_spoilt or shift and problem.values and not stated:
            later = {i - shift: term for i, term in table.items() if i > max(stated, default=-1)}
            after = max(index for index, _ in problem.values) + 1 - problem.highest
            own = problem if problem.start is not None else replace(problem, start=after)
            found.is_spoilt = not (later and _leads_to(partial(unrolled, own), later))
        found.tried = sorted({*found.tried, *(n + gap for n in claimed)})
        for n in agreement.failures:
            if problem.start is None and n + gap in stated:
                continue  # A value that it states is not also computed.
            window = [table[index + shift] for index in range(n + problem.lowest, n + problem.highest)]
            found.failures[n + gap] = problem.next_term(n, window)
            if n in agreement.undefined:
                found.undefined[n + gap] = f"at n = {n}, it divides by 0"
        found.tried = found.tried if claimed else []
        return found

    def first_claimed(self, terms: Terms, shift: int, start: int) -> int:
        """The least n of its text, from which it speaks of listed terms alone and of none that fails."""
        problem, natural = self.problem, max(terms.offset, 0) - shift - self.problem.lowest
        return max(start - shift - problem.highest, natural, natural if problem.start is None else problem.start)

    def source(self, terms: Terms, shift: int, start: int) -> Source | None:
        old, first = self.problem, self.first_claimed(terms, shift, start)
        sides = (_moved(old.sides[0], shift), _moved(old.sides[1], shift))
        problem = replace(old, sides=sides, lowest=old.lowest + shift, start=first, typed=None, notes=())
        problem = replace(problem, divisors=tuple(k + shift for k in old.divisors))
        values = tuple(listed(terms).items())
        for given in (tuple(pair for pair in values if pair[0] < first + problem.highest), values):
            with suppress(InputError):  # It may leave a later term free.
                source = RecurrenceSource(replace(problem, values=given))
                source.settled()
                return source
        return None


@dataclass(frozen=True)
class SeriesClaim(Claim):
    """`first` are terms that choose the solution of an equation."""

    formula: Formula
    first: Terms | None = None
    _kept: list[Term] = field(default_factory=list, compare=False)

    @cached_property
    def own(self) -> FormulaSource:
        return FormulaSource(self.formula, self.first)

    def coefficients(self, last: int) -> list[Term]:
        if not self._kept:
            self._kept.extend(self.own.affordable(last + 4, TRIAL_SECONDS))
        return self._kept

    def trial(self, terms: Terms, shift: int) -> Trial:
        table, found = listed(terms), Trial()
        coefficients = self.coefficients(max(table, default=0))
        for index, term in table.items():
            if index - shift < len(coefficients) and (index >= shift or not term):
                found.record(index, coefficients[index - shift] if index >= shift else 0, term)
        return found

    def source(self, terms: Terms, shift: int, start: int) -> Source | None:
        formula, table = self.formula, listed(terms)
        table = dict.fromkeys(range(min(table)), 0) | table
        gaps = {i: t - (self._kept[i - shift] if i >= shift else 0) for i, t in table.items() if i < start}
        if not shift and not any(gaps.values()):
            return self.own
        x, wanted, is_exponential = Name(formula.variable), formula.wanted, formula.exponential

        def plus(series: Expression, coefficients: dict[int, Term]) -> Expression:
            scaled = {i: Fraction(c, factorial(i) if is_exponential else 1) for i, c in coefficients.items() if c}
            parts = [(c < 0, Product((number_tree(abs(c)), Binary("^", x, Number(i))))) for i, c in scaled.items()]
            return (
                Sum((series, *(Negative(part) if is_negative else part for is_negative, part in parts)))
                if parts
                else series
            )

        if is_exponential:
            for _ in range(abs(shift)):
                wanted = Calculus("Integral" if shift > 0 else "Derivative", wanted)
        elif shift:
            power = Binary("^", x, Number(abs(shift)))
            early = {i: -self._kept[i] for i in range(-shift)}
            wanted = Product((power, wanted)) if shift > 0 else Binary("/", plus(wanted, early), power)
        return FormulaSource(replace(formula, wanted=plus(wanted, gaps), typed=None), None, self.own._choice[0])
