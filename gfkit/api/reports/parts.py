"""The parts of a report, found one after another by one process, so that each can use what the others found.

That process is a child, which is killed when a part takes too long. Another then goes on with the next part, and is
told what is known so far.
"""

from __future__ import annotations

import importlib
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from typing import TYPE_CHECKING, Any

from gf.algebra.numbers import Term, term_text
from gf.errors import InputError, OutOfReach, Status
from gf.lazy import lazy
from gf.plain.comparison import against
from gf.progress import reading_remarks, remark
from gfkit.deadline import in_turn, run_within
from gfkit.render.documents.sections import Section
from gfkit.render.results import NoAnswer, Result
from gfkit.render.typesetting import display, listed_terms, prose
from gfkit.sources.base import Source
from gfkit.sources.memory import Memory, remember

if TYPE_CHECKING:
    from gfkit.api import asymptotics, distribution, guess, recurrence, solve
    from gfkit.api import count as counting
else:
    counting = lazy("gfkit.api.count")
    asymptotics = lazy("gfkit.api.asymptotics")
    distribution = lazy("gfkit.api.distribution")
    guess = lazy("gfkit.api.guess")
    recurrence = lazy("gfkit.api.recurrence")
    solve = lazy("gfkit.api.solve")

PART_SECONDS = 60.0  # Where the user sets no time limit.
LAST_INDEX = 20
_COUNTING_SECONDS = 2.0
_FEW = 5


@dataclass(frozen=True)
class FirstTerms(Result):
    """a(offset), a(offset + 1), ..., as texts."""

    status: Status
    terms: tuple[str, ...]
    offset: int = 0

    def _plain(self, brief: bool) -> str:
        listed = listed_terms(self.terms, brief)
        return f"{self.status}{' by counting' * (self.status == 'proved')}, from a({self.offset})\n{listed}"

    def _typeset(self, brief: bool) -> str:
        return display(prose(self._plain(brief)))

    def _fields(self) -> dict[str, Any]:
        return {"status": self.status, "offset": self.offset, "modulus": None, "terms": list(self.terms)}


def _first_terms(source: Source, seconds: float | None) -> FirstTerms:
    if given := source.given:
        return FirstTerms(source.status, tuple(map(term_text, given.values)), given.offset)
    since = time.perf_counter()
    try:
        allowed = min(_COUNTING_SECONDS, (seconds or PART_SECONDS) / 4)
        terms = _by_proof(source, allowed) or source.affordable(LAST_INDEX, allowed)
        source.confirm(against(lambda last: terms), since, len(terms))
    except OutOfReach:  # Terms with parameters are no numbers, but a few can be counted.
        terms = counting.count(source, _FEW)
    return FirstTerms(
        source.status, tuple(term_text(t) if isinstance(t, Term) else str(t).replace("**", "^") for t in terms)
    )


def _by_proof(source: Source, seconds: float) -> list[Term]:
    """A class is counted by its simplest rule, which may take longer to find than a proof by the first."""
    if getattr(source, "avoiders", None) and not source.marks and not source.stored():  # type: ignore[attr-defined]
        with suppress(OutOfReach):
            proof = remember(source)["_proof"] = run_within(seconds, Source.proof, source)
            return proof.series.terms(LAST_INDEX) if proof.series else []
    return []


# The command that each part stands for, its title, and how it is found in the seconds that the user allows.
_PARTS: dict[str, tuple[str, Callable[[Source, float | None], Result]]] = {
    "count": ("Terms", _first_terms),
    "solve": ("Generating function", lambda source, _: solve.solve(source)),
    "recurrence": ("Recurrence", lambda source, _: recurrence.recurrence(source)),
    "asymptotics": ("Asymptotics", lambda source, seconds: asymptotics.asymptotics(source, timeout=seconds)),
    "distribution": ("Distribution", lambda source, seconds: distribution.distribution(source, timeout=seconds)),
    "guess": ("Other equations", lambda source, _: guess.guess(source)),
}
_PROOFS = {"solve": "_proof", "recurrence": "_recurrence"}  # The searches behind them.


def parts(source: Source, seconds: float | None) -> Iterator[Section]:
    """Each as soon as it is found. Of the `seconds` that are left, a part may take half, and the last one all."""
    end = None if seconds is None else time.monotonic() + seconds
    memory = remember(source)
    applies = {"distribution": source.marks, "guess": source.given}
    names = [name for name in _PARTS if applies.get(name, True)]
    said: set[str] = set()
    while names:
        allowed = (_allowed(end, len(names)) or PART_SECONDS for _ in count())
        try:
            for section, known in in_turn(allowed, _found, source, tuple(names), end):
                memory.update(known)
                names = _after(section, names)
                notes = tuple(note for note in dict.fromkeys(section.notes) if note not in said)
                said.update(notes)
                for note in notes:
                    remark(note)
                yield replace(section, notes=notes)
                if section.name == "solve" and section.result.status != "unknown":
                    importlib.import_module("sympy")  # For the constants of the asymptotics, while the child works.
            return
        except OutOfReach as reason:
            name = names.pop(0)
            if name in _PROOFS:
                memory.setdefault(_PROOFS[name], reason)
            cause = str(reason).replace("the time limit of", "this part's time limit of")
            yield Section(name, _PARTS[name][0], NoAnswer(cause))


def _after(section: Section, names: Sequence[str]) -> list[str]:
    """Other equations are guessed only where neither a polynomial nor a recurrence fits."""
    has_equation = section.name in _PROOFS and section.result.status != "unknown"
    return [name for name in names[1:] if name != "guess" or not has_equation]


def _allowed(end: float | None, parts_left: int) -> float | None:
    return None if end is None else max(end - time.monotonic(), 0.001) / min(max(parts_left, 1), 2)


def _found(source: Source, names: Sequence[str], end: float | None) -> Iterator[tuple[Section, Memory]]:
    memory = remember(source)
    while names:
        name = names[0]
        title, find = _PARTS[name]
        notes: list[str] = []
        try:
            with reading_remarks(notes.append):
                result = replace(find(source, _allowed(end, len(names))), _subject=None)
        except OutOfReach as reason:
            result = NoAnswer(str(reason))
        except InputError as error:
            if name == "count":  # The source itself is at fault.
                raise
            result = NoAnswer(error.cause)
        if getattr(result, "formula_from", None) is not None:
            title += " and formula"
        yield (section := Section(name, title, result, tuple(notes))), memory
        names = _after(section, names)
