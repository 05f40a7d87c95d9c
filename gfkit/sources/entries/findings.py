"""A statement held against terms: which reading fits, from where and with what shift, or else whether it is false.

It is called false only if its plainest reading leaves no word out and needs no choice, has a value at each index,
fails again and again or after a good start, and no other reading or shift fits.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from math import isqrt

from gf.algebra.numbers import Term, term_text
from gf.errors import InputError, OutOfReach
from gf.expansion.formulas.puiseux.failures import Unsolvable
from gf.problems.entry import Entry
from gf.problems.formula import Formula
from gf.problems.terms import Terms
from gf.progress import reading_remarks
from gf.syntax.formulas.parser import formula_with_notes
from gf.syntax.pasted.readings import Reading, readings
from gf.syntax.pasted.statements import LABEL, Statement, equation_span, masked
from gf.syntax.recurrences.clauses import bare, letters
from gf.syntax.recurrences.parser import parse_recurrence
from gf.syntax.sequences.parser import parse_term_formula
from gf.syntax.trees.wanted import marks_of
from gfkit.sources.entries import relations
from gfkit.sources.entries.claims import (
    LEAST_RUN,
    Claim,
    Finding,
    RecurrenceClaim,
    SeriesClaim,
    TermClaim,
    Trial,
    listed,
)
from gfkit.sources.entries.relations import RelationClaim
from gfkit.sources.entries.tables import CellClaim, Layout, MarkedClaim, TableClaim, of_table

Expansion = Callable[[str], tuple[str, tuple[str, ...]]]  # A text with its A-numbers defined, and those numbers.
Reference = Callable[[int], Terms]  # The terms, as far beyond a given index as they are known.

MOST_READINGS = 24
_HARMLESS = re.compile(
    r"is taken as it is given|(?<!\d\)') is taken as a comment|a chain|is 0 for|begins at|marks size"
)
_LONGEST_SHOWN = 40


def finding_of(
    statement: Statement,
    entry: Entry,
    expand: Expansion,
    reference: Reference | None = None,
    layout: Layout | None = None,
) -> Finding:
    """`reference` gives more terms than the entry lists, and `layout` is that of its definition, if it is a table."""
    if statement.kind == "prose":
        return Finding("unread", ("it holds no formula for the terms",))
    first = error = None
    is_read = False  # With all its words, which may then not be left out to make it fit.
    for place, reading in enumerate(islice(readings(statement), MOST_READINGS)):
        if is_read and not reading.is_whole:
            break
        remarks: list[str] = []
        try:
            with reading_remarks(remarks.append):
                text, uses = expand(reading.text)
                found = _of_reading(text, statement, entry, reference or (lambda _: entry.terms), layout, remarks)
        except (InputError, OutOfReach) as failure:
            error = error or cause_of(failure)
            continue
        choices = tuple(dict.fromkeys(note for note in map(_without_place, remarks) if not _HARMLESS.search(note)))
        doubt = _doubt(statement, entry, reading, choices, found) if not place else (*reading.notes, *choices, "")[0]
        found = replace(found, text=text, uses=uses, is_plain=not place and not doubt)
        if found.outcome == "fits" and reading.is_altered and not entry.is_table:
            return Finding("unread", ("it fits only without words that change its meaning", *reading.notes))
        if found.outcome == "fits":
            notes = (*found.notes, *reading.notes, *choices)
            may_define = found.may_define and reading.may_define
            return replace(found, notes=notes, may_define=may_define, is_sure=reading.is_sure)
        if found.outcome == "differs" and not found.is_plain:
            how = f"it does not fit as it is read, and may be meant otherwise: {doubt or error}"
            found = Finding("unread", (how, *found.notes), claim=found.claim)
        first, is_read = first or found, is_read or reading.is_whole and found.claim is not None
    return first or Finding("unread", (str(error),))


def cause_of(failure: Exception) -> str:
    return failure.cause if isinstance(failure, InputError) else str(failure)


def _without_place(note: str) -> str:
    return re.sub(r"^line \d+, column \d+: ", "", note)


def _doubt(
    statement: Statement, entry: Entry, reading: Reading, choices: tuple[str, ...], found: Finding
) -> str | None:
    equation = reading.text[slice(*equation_span(statement.kind, reading.text))]
    if re.search(r"\bmod\b", masked(equation)) or re.search(r"\( ?mod\b", equation):
        return "it may be a congruence"
    if statement.kind == "terms" and not re.search(
        r"(?<![A-Za-z])[nijkm](?![A-Za-z])", equation.partition("=")[0] + " n" * ("a(n" in equation)
    ):
        return "its index may be a prime, or be otherwise restricted"
    if re.search(r"(?i)numerator|denominator|digits|decimal exp", entry.name[1]) or {"frac", "cons", "cofr"} & {
        *entry.keywords
    }:
        return "it may be about the numbers whose parts or digits the entry lists"
    if entry.is_table and not isinstance(found.claim, TableClaim):
        return "it may be about one row or column"
    return statement.doubt or next(iter(choices), None)


def _of_reading(
    text: str, statement: Statement, entry: Entry, reference: Reference, layout: Layout | None, notes: list[str]
) -> Finding:
    if LABEL.match(text) or statement.kind == "series" and not text.startswith("T("):
        formula, said = formula_with_notes(text)
        notes += said
        if marks := marks_of(formula):
            if len(marks) > 1 or not entry.is_table:
                raise InputError(f"the series has the further variable {marks[-1]}")
            size = entry.offset + (3 if "tabl" not in entry.keywords else 1) * isqrt(2 * len(entry.values)) // 2 + 8
            return of_table(MarkedClaim(formula, size), entry, layout)
        return _of_series(replace(formula, typed=text), entry, reference(0), notes)
    if entry.is_table and re.search(r"(?<![A-Za-z_])[TAat] ?\((?:[^(),]|\([^()]*\))*,", text):
        equation, remarks = relations.read_equation(text, True)
        notes += remarks
        return of_table(CellClaim(equation), entry, layout)
    claim = _claim(text, notes)
    found = _held(claim, terms := reference(claim.reach))
    if found.outcome != "fits" and isinstance(claim, TermClaim) and claim.problem.has_history:
        for filler in (1, 0):
            if (other := _held(replace(claim, filler=filler), terms)).outcome == "fits":
                return replace(other, notes=(*other.notes, f"a term before the listed ones is taken to be {filler}"))
    return found


def _claim(text: str, notes: list[str]) -> Claim:
    """A linear recurrence, or else a formula for a(n), or else any equation."""
    names = letters(bare(text))
    if names and names.name == "a" and names.shifted:
        with suppress(InputError):
            if (recurrence := parse_recurrence(text)).left.order:
                notes += recurrence.notes
                return RecurrenceClaim(recurrence)
    try:
        problem = parse_term_formula(text)
        if problem.parameters:
            raise InputError(f"{problem.parameters[0]} has no value")
        if not re.search(r"(?<![\w.])n?a ?[(\[]", text[slice(*equation_span("terms", text))].partition("=")[0]):
            raise InputError("it does not say what a(n) is")
        if problem.has_history and re.search(r"a\((?:-|[^()]*(?:\+ ?\d+\)|[2-9]\*?n))", text.partition("=")[2]):
            with suppress(InputError):  # It may use later terms.
                if TermClaim(problem).trial(Terms(tuple(range(1, 13))), 0).undefined.keys() > {9, 10}:
                    raise OutOfReach
        notes += problem.notes
        return TermClaim(problem)
    except (InputError, OutOfReach) as failure:
        try:
            equation, remarks = relations.read_equation(text, False)
        except InputError as other:
            raise (failure if isinstance(failure, InputError) else other) from None
    notes += remarks
    return RelationClaim(equation)


def _of_series(formula: Formula, entry: Entry, terms: Terms, notes: list[str]) -> Finding:
    """The entry's terms choose among the solutions of an equation."""
    found = error = None
    is_settled = True  # Whether each solution that starts as the entry does has been tried.
    for claim in _branches(formula, terms):
        try:
            held = _held(claim, terms)
        except InputError as failure:
            error, is_settled = error or failure, is_settled and (isinstance(failure, Unsolvable) or not claim.first)
            continue
        if held.outcome == "fits" or not found:
            found = held
        if held.outcome == "fits":
            break
    if found and (is_settled or found.outcome == "fits"):
        notes[:] = [note for note in notes if not note.startswith("taking the solution")]
    if found and found.outcome == "fits":
        return found
    if found is None:
        raise error or InputError("it has no terms")
    with suppress(InputError, OutOfReach), reading_remarks(lambda note: None):
        if _held(SeriesClaim(replace(formula, exponential=not formula.exponential)), terms).outcome == "fits":
            return Finding(
                "unread", (f"it fits only as an {'ordinary' if formula.exponential else 'exponential'} series",)
            )
    if isinstance(found.claim, SeriesClaim) and _is_thinned(found.claim.coefficients(0), entry.values):
        return Finding("unread", ("it fits only without its signs or its zeros",))
    return found


def _is_thinned(coefficients: list[Term], terms: tuple[Term, ...]) -> bool:
    """Whether the two differ only in signs, in zeros and in a few first terms."""
    rows = [[term if term > 0 else -term for term in row if term] for row in (coefficients, terms)]
    pairs = (list(zip(rows[0][i:], rows[1][j:])) for i in range(3) for j in range(3))
    return any(len(row) >= LEAST_RUN and len({*row}) > 2 and all(u == v for u, v in row) for row in pairs)


def _branches(formula: Formula, terms: Terms) -> Iterator[SeriesClaim]:
    yield SeriesClaim(formula)
    for offset in dict.fromkeys((max(terms.offset, 0), 0, 1) if formula.relations else ()):
        yield SeriesClaim(formula, Terms(tuple(listed(terms).values())[:3], offset))


def _fits(trial: Trial, least: int) -> bool:
    """Whether it fails at most in its first few places, and then holds for long."""
    if not trial.tried or trial.is_spoilt:
        return False
    run = sum(index >= trial.start for index in trial.tried)
    return run >= max(LEAST_RUN, 2 * (len(trial.tried) - run)) if trial.failures else run >= least


def _held(claim: Claim, terms: Terms) -> Finding:
    plain = claim.trial(terms, 0)
    trials = {0: plain}
    if not _fits(plain, 2):
        shifts = dict.fromkeys((1, -1, terms.offset, terms.offset - 1, -terms.offset, 2, -2, 3, -3))
        trials |= {shift: claim.trial(terms, shift) for shift in shifts if shift}
    fitting = [shift for shift, trial in trials.items() if _fits(trial, LEAST_RUN if shift else 2)]
    if not fitting:
        return _misfit(claim, plain, listed(terms))
    shift = min(fitting, key=lambda shift: len(trials[shift].failures))
    trial, notes = trials[shift], []
    if shift:
        notes.append(f"the index is shifted: what it calls a(n) is a(n{shift:+}) of the entry")
    if trial.failures:
        what = "has no value" if trial.undefined.keys() == trial.failures.keys() else "fails"
        notes.append(f"it {what} at n = {', '.join(map(str, sorted(trial.failures)[-8:]))}")
    source = claim.source(terms, shift, trial.start)
    return Finding("fits", tuple(notes), trial.start, source, source is not None, shift=shift, claim=claim)


def _misfit(claim: Claim, trial: Trial, table: dict[int, Term]) -> Finding:
    wrong = sorted(trial.failures.keys() - trial.undefined.keys())
    if late := [index for index in trial.undefined if index in trial.tried[3:]]:
        return Finding("unread", (trial.undefined[late[0]],))
    if (
        not wrong
        or len(trial.tried) < 2 * LEAST_RUN - 2
        or wrong[-1] in trial.tried[:LEAST_RUN]
        and not trial.is_spoilt
    ):
        return Finding("unread", ("there are too few terms to try it on",))
    values = [trial.failures[index] for index in wrong]
    if not isinstance(claim, RecurrenceClaim) and all(v is not None and v == -table[i] for i, v in zip(wrong, values)):
        return Finding("unread", ("it fits only without its signs",))
    said = f"it fails at n = {wrong[0]}"
    if values[0] is not None:
        said = f"it gives {shown(values[0])} for a({wrong[0]}), which is {shown(table[wrong[0]])}"
    return Finding("differs", (said,), wrong[0], claim=claim)


def shown(term: Term) -> str:
    text = term_text(term)
    return text if len(text) <= _LONGEST_SHOWN else f"{text[: _LONGEST_SHOWN // 2]}...{text[-_LONGEST_SHOWN // 2 :]}"
