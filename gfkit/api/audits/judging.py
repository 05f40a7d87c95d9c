"""The verdict on each statement of one entry.

The work is a list of steps in a child process, each with the time limit. Where one runs out, a new child is given the
results so far and goes on with the next. A statement is first held against terms, so that a proof that runs out of
time still leaves a verdict.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, repeat
from math import inf
from typing import TYPE_CHECKING, Any, TypeVar

from flint import fmpq

from gf.algebra.numbers import from_fmpq
from gf.errors import Error, InputError, OutOfReach
from gf.expansion.sequences.values import NoValue
from gf.lazy import lazy
from gf.problems.entry import Entry
from gf.problems.expression import Expression, Product, Unknown
from gf.problems.term_formula import INDEX, Case, TermFormula
from gf.problems.terms import Terms
from gf.problems.traversal import rebuilt
from gf.progress import reading_remarks, report
from gf.record import record
from gf.syntax.pasted.fractions import as_equation
from gf.syntax.pasted.readings import Reading, readings
from gf.syntax.pasted.statements import Statement, statements_of
from gf.syntax.sequences.parser import parse_term_formula
from gf.syntax.trees.cases import affine
from gf.syntax.trees.substitution import substituted
from gfkit.api.audits.result import Audit, Line
from gfkit.deadline import in_turn
from gfkit.sources.base import Source
from gfkit.sources.entries.claims import Finding, TermClaim
from gfkit.sources.entries.definitions import Catalogue, explicit_tree, may_define
from gfkit.sources.entries.findings import MOST_READINGS, cause_of, finding_of, shown
from gfkit.sources.entries.library import Library
from gfkit.sources.entries.relations import RelationClaim, holds_backwards, read_equation
from gfkit.sources.kinds.term_formulas import TermSource
from gfkit.sources.sides import Side, compare

if TYPE_CHECKING:
    from asymptotics.form import AsymptoticForm
    from gfkit.api import asymptotics
    from gfkit.api.audits import growth, numerical
else:
    asymptotics = lazy("gfkit.api.asymptotics")
    growth = lazy("gfkit.api.audits.growth")
    numerical = lazy("gfkit.api.audits.numerical")

Value = TypeVar("Value")

MORE_TERMS, GROWTH_TERMS, COUNTING_SECONDS = 30, 200, 0.5
_UNSURE = "not proved: those words may make it another claim"
_NO_DEFINITION = "no line defines the sequence"


@record
class _Failed:
    reason: str


class _From(Side):
    """A side that is compared only from an index on, and where there is no proof, by few further terms."""

    def __init__(self, source: Source, first: int) -> None:
        super().__init__(source)
        self.first = first

    @property
    def start(self) -> int:
        return max(self.first, super().start)

    def terms(self, most: int, seconds: float) -> list[Any]:
        return super().terms(most, seconds if seconds == inf else min(seconds, COUNTING_SECONDS))


def audit_of(entry: Entry, library: Library, seconds: float) -> Audit:
    past: list[Any] = []
    while not past or not isinstance(past[-1], Audit):
        try:
            for value in in_turn(repeat(seconds), _steps, entry, library, list(past)):
                past.append(value)
        except OutOfReach as reason:
            past.append(_Failed(re.sub(r" \(last step: .*", "", str(reason))))
            if isinstance(whole := next(_steps(entry, library, past, may_work=False)), Audit):
                return whole  # No further child is needed, which might not even start in time.
    return past[-1]


def _steps(entry: Entry, library: Library, past: list[Any], may_work: bool = True) -> Iterator[Any]:
    """The result of each step that is not `past`, and then the audit."""
    replayed = deque(past)

    def step(work: Callable[..., Value], *arguments: Any) -> Generator[Any, None, Value | _Failed]:
        if replayed:
            return replayed.popleft()
        if not may_work:
            yield None
        value: Value | _Failed
        try:
            with reading_remarks(lambda note: None):
                value = work(*arguments)
        except Error as failure:
            value = _Failed(cause_of(failure))
        except Exception as fault:  # One line must not cost the others their verdicts.
            value = _Failed(f"a fault in gfkit, which should be reported: {type(fault).__name__}: {fault}")
        yield value
        return value

    statements = yield from step(statements_of, entry)
    if isinstance(statements, _Failed):
        yield Audit(entry.id, entry.name[1], error=statements.reason)
        return
    judge, lines = _Judge(entry, Catalogue(library)), {}
    for place, statement in enumerate(statements):
        if may_define(statement):
            found = yield from step(finding_of, statement, entry, judge.catalogue.expanded)
            if isinstance(found, _Failed):
                lines[place] = _line(statement, "not read", found.reason)
            elif found.may_define:
                judge.definition, lines[place] = found, _fitting(statement, "definition", found)
                break
    obstacle = None  # To every proof.
    is_prepared = False
    for place, statement in enumerate(statements):
        if place in lines:
            continue
        report(f"{entry.id or 'the entry'}: its lines", place, len(statements))
        tried = yield from step(judge.by_terms, statement)
        line, evidence = (_line(statement, "not read", tried.reason), None) if isinstance(tried, _Failed) else tried
        if evidence is not None:
            if not is_prepared:
                is_prepared, obstacle = True, (yield from step(judge.prepare))
            decided = obstacle or (yield from step(judge.by_proof, statement, line, evidence))
            line = line.adding(f"not proved: {decided.reason}") if isinstance(decided, _Failed) else decided
        lines[place] = line
    yield Audit(entry.id, entry.name[1], tuple(lines[place] for place in sorted(lines)))


def _line(statement: Statement, verdict: Any, *reasons: str | None, **fields: Any) -> Line:
    reason = "; ".join(filter(None, reasons)) or None
    return Line(statement.line, statement.text, verdict, reason, is_conjecture=statement.is_conjecture, **fields)


def _faithful(statement: Statement) -> Iterator[Reading]:
    return (reading for reading in islice(readings(statement), MOST_READINGS) if not reading.is_altered)


def _fitting(statement: Statement, verdict: str, found: Finding) -> Line:
    uses = f"it uses the definition of {', '.join(found.uses)}" if found.uses else None
    return _line(statement, verdict, *found.notes, uses, valid_from=found.start, uses=found.uses, shift=found.shift)


@dataclass
class _Judge:
    entry: Entry
    catalogue: Catalogue
    definition: Finding | None = None

    @cached_property
    def side(self) -> Side | None:
        source = self.definition.source if self.definition else None
        return _From(source, max(self.entry.offset, 0)) if source else None

    def reference(self, reach: int) -> Terms:
        """The listed terms, and more by the definition where they are few."""
        entry, first = self.entry, max(self.entry.offset, 0)
        values = entry.values[first - entry.offset :]
        if self.side and len(values) < reach - first + MORE_TERMS // 2 + 5:
            with suppress(Error):
                more = tuple(self.side.terms(max(reach, first) + MORE_TERMS, COUNTING_SECONDS)[first:])
                values = more if more[: len(values)] == values else values
        return Terms(values, first)

    def prepare(self) -> None:
        """What all proofs need of the definition."""
        if self.side is None:
            raise OutOfReach("tables are compared by their terms alone" if self.definition else _NO_DEFINITION)
        with suppress(OutOfReach):
            self.side.polynomial() if self.side.has_polynomial_first else self.side.recurrence()

    def by_terms(self, statement: Statement) -> tuple[Line, Any]:
        """With what a proof would start from, if one is to be tried."""
        if statement.kind == "growth":
            return self._growth_by_terms(statement)
        if statement.kind == "limit":
            return self._limit(statement), None
        layout = self.definition.layout if self.definition else None
        found = finding_of(statement, self.entry, self.catalogue.expanded, self.reference, layout)
        if found.outcome == "unread":
            tried = self._numerically(statement, found) or self._backwards(statement, found)
            return tried or _line(statement, "not read", *found.notes), None
        if found.outcome == "differs":
            return replace(_fitting(statement, "refuted", found), valid_from=None, first_mismatch=found.start), None
        line = _fitting(statement, "agrees", found)
        return (line, found) if found.is_sure else (line.adding(_UNSURE), None)

    def by_proof(self, statement: Statement, line: Line, found: Any) -> Line:
        if statement.kind == "growth":
            return self._growth_by_proof(line, *found)
        assert self.side
        agreement = compare(self.side, _From(found.source, found.start)) if found.source else None
        is_open = not agreement or not (agreement.mismatch or agreement.certificate)
        if is_open and (algebraic := self._periodic(statement, found)):
            return self.by_proof(statement, line, algebraic)
        sides = self._both_sides(found) if is_open else None
        if sides and (agreement := compare(*sides)).mismatch:
            raise OutOfReach(f"it fails at n = {agreement.mismatch[0]}, for which it may not be meant")
        if agreement is None:
            raise OutOfReach("it does not fix the terms, and the definition is no formula to put into it")
        if agreement.mismatch:
            index, own, other = agreement.mismatch
            said = f"it fits the listed terms, but gives {shown(other)} for a({index}), which is {shown(own)}"
            doubt = None if found.is_plain else "it may be meant otherwise"
            line = replace(line, verdict="not read" if doubt else "refuted", valid_from=None)
            return replace(line, first_mismatch=None if doubt else index).adding(said, doubt)
        if not agreement.certificate:
            raise OutOfReach(agreement.reason)
        return replace(line, verdict="proved").adding(agreement.caveat)

    def _periodic(self, statement: Statement, found: Finding) -> Finding | None:
        """A continued fraction whose levels are all alike solves their equation, and its terms say which root it is."""
        if statement.kind != "series" or not (text := as_equation(found.text)):
            return None
        other = finding_of(replace(statement, body=text), self.entry, self.catalogue.expanded, self.reference)
        is_same = other.source and (other.text, other.start, other.shift) == (text, found.start, found.shift)
        return replace(other, is_plain=found.is_plain and other.is_plain) if is_same else None

    @cached_property
    def _formula(self) -> Expression | None:
        """For a(n): the definition, or one that is proved equal to it."""
        assert self.side
        with suppress(InputError, OutOfReach):
            if (tree := explicit_tree(self.side.source)) is not None:
                return tree
            text = f"a(n) = 1*({self.catalogue.explicit(self.entry, False)})"  # As a factor, an 'if' makes no cases.
            return explicit_tree(TermSource(parse_term_formula(text)))
        return None

    def _both_sides(self, found: Finding) -> tuple[Side, Side] | None:
        """Of an equation between terms, with the formula of the definition for each."""
        assert self.side and found.start is not None
        first = found.start
        if isinstance(found.claim, RelationClaim):
            equation = found.claim.equation
            if any(re.match(r"'(?:a ?\(|otherwise|0').*is passed over", note) for note in found.notes):
                raise OutOfReach("a part of it is passed over")
        elif isinstance(found.claim, TermClaim) and found.claim.problem.has_history and found.source:
            *values, case = found.claim.problem.cases
            if case.step * case.modulus > 1 or any(value.last is None for value in values):
                return None
            first = max(found.source.settled(), first) - found.shift - case.shift
            try:
                equation = read_equation(found.text, False)[0]
            except InputError:
                return None
        else:
            return None
        if equation.letters != (INDEX,) or first < 0 or self._formula is None:
            return None
        formula = substituted(self._formula, {INDEX: affine(1, found.shift)})

        def written(node: Expression) -> Expression:
            node = rebuilt(node, written)
            return substituted(formula, {INDEX: node.arguments[0]}) if isinstance(node, Unknown) else node

        trees = [written(side) for side in (equation.left, equation.right)]
        if re.search(r"\b(?:even|odd)\b", found.text):
            trees = [Product((equation.condition, tree)) for tree in trees]
        left, right = (Side(TermSource(TermFormula((Case(tree, first=first),), first))) for tree in trees)
        return left, right

    def _numerically(self, statement: Statement, found: Finding) -> Line | None:
        is_open = statement.kind == "terms" and found.claim is None and not self.entry.is_table
        for reading in _faithful(statement) if is_open else ():
            with suppress(InputError, OutOfReach):
                if (start := numerical.numerical_start(reading.text, self.entry.terms)) is not None:
                    said = "it is only tried numerically, on the first terms"
                    return _line(statement, "agrees", *reading.notes, said, valid_from=start)
        return None

    def _backwards(self, statement: Statement, found: Finding) -> Line | None:
        """A line such as a(n) = a(-6-n), where the definition has a rational series."""
        if not (self.side and found.text and re.search(r"a\([-0-9 ]*- ?n\b", found.text)):
            return None
        with suppress(Error, NoValue):
            equation, polynomial = read_equation(found.text, False)[0], self.side.polynomial().polynomial
            if polynomial.degrees()[1:] == (1,):
                below = polynomial.derivative(1)
                denominator = [from_fmpq(fmpq(below[i, 0])) for i in range(below.degrees()[0] + 1)]
                if holds_backwards(equation, self.reference(2 * len(denominator)), denominator):
                    return _line(statement, "agrees", "the terms are continued to negative n by their recurrence")
        return None

    def _limit(self, statement: Statement) -> Line:
        terms, failure = self.reference(numerical.TERMS), None
        for reading in _faithful(statement):
            try:
                fits, said = numerical.estimated_limit(reading.text, terms)
            except (InputError, OutOfReach) as error:
                failure = failure or cause_of(error)
                continue
            outcome = "a limit is only tried numerically" if fits else "that is not its value, but is no proof"
            return _line(statement, "agrees" if fits else "not read", *reading.notes, said, outcome)
        return _line(statement, "not read", failure)

    def _growth_by_terms(self, statement: Statement) -> tuple[Line, Any]:
        if self.entry.is_table:
            return _line(statement, "not read", "the growth of a table is not read"), None
        failure = None
        for place, reading in enumerate(_faithful(statement)):
            try:
                claim, notes = growth.read_growth(reading.text)
                ratios = growth.last_ratios(claim, self.reference(GROWTH_TERMS))
            except (InputError, OutOfReach) as error:
                failure = failure or cause_of(error)
                continue
            errors = [abs(ratio - 1) for _, ratio in ratios]
            is_close = len(errors) == 2 and (errors[1] < 1e-3 or errors[1] < min(0.25, 0.85 * errors[0]))
            said = [f"the ratio of a({n}) to it is {ratio:.4g}" for n, ratio in ratios[-1:]]
            line = _line(statement, "agrees" if is_close else "not read", *reading.notes, *said)
            if not reading.is_sure:
                return line.adding(_UNSURE), None
            doubt = statement.doubt or next(iter((*reading.notes, *notes)), None) or (failure if place else None)
            return line if is_close else line.adding("the terms do not decide"), (claim, reading.notes, doubt)
        return _line(statement, "not read", failure), None

    @cached_property
    def _form(self) -> AsymptoticForm:
        assert self.side
        found = asymptotics.asymptotics(self.side.source, digits=growth.DIGITS + 5, n=self.entry.offset + MORE_TERMS)
        if found.status != "proved":
            raise OutOfReach("the growth of the definition is not proved")
        return found._form

    def _growth_by_proof(self, line: Line, claim: growth.Growth, notes: tuple[str, ...], doubt: str | None) -> Line:
        limit, line = growth.limit_of(claim, self._form), replace(line, reason=None).adding(*notes)
        if limit.fault is None:
            shifted = f"the index is shifted: what it calls a(n) is a(n{limit.shift:+}) of the entry"
            return replace(line, verdict="proved", shift=limit.shift).adding(shifted if limit.shift else None)
        if limit.is_slight:
            return replace(line, verdict="agrees").adding(f"its last digits are off: {limit.fault}")
        if doubt:
            return replace(line, verdict="not read").adding(
                f"it may be meant otherwise: {doubt}", f"as read, {limit.fault}"
            )
        return replace(line, verdict="refuted").adding(limit.fault)
