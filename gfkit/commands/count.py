"""`gfkit count`."""

from __future__ import annotations

import json as json_format
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import click

import gfkit
from gf.errors import InputError, OutOfReach, Status
from gf.lazy import lazy
from gf.progress import remark, report
from gf.record import record
from gfkit.commands.classes import count_relatives
from gfkit.commands.common import Given, command, emit, flag, tell, with_forms, with_source, with_timeout
from gfkit.commands.progress import showing_progress
from gfkit.deadline import in_time, seconds_left
from gfkit.render import typesetting
from gfkit.render.output import check_writable, picture_format, write_plot
from gfkit.render.results import Subject
from gfkit.render.typesetting import display, prose

if TYPE_CHECKING:
    import sympy

    from gf.algebra import numbers
    from gf.algebra.numbers import Term
    from gfkit.api import count as api
    from gfkit.sources import arguments
    from gfkit.sources.base import Source
    from gfkit.sources.kinds import counts
else:
    sympy = lazy("sympy")
    numbers = lazy("gf.algebra.numbers")
    api = lazy("gfkit.api.count")
    arguments = lazy("gfkit.sources.arguments")
    counts = lazy("gfkit.sources.kinds.counts")

DEFAULT_INDEX = 20
_LINES_AT_ONCE = 500
_SHORT_BITS = 1000  # Of an integer that Python prints faster than it is handed to FLINT.
_DIGITS_PER_LINE = 55  # In LaTeX, where a longer number goes on in the next line.


@record
class _TermTable:
    """a(offset), a(offset + 1), ... Those from the index `conjectured_from` on rest on a guess."""

    terms: Sequence[Term]
    offset: int = 0
    conjectured_from: int | None = None
    spare_terms: int = 0


@command()
@with_source
@click.option(
    "-n", type=int, metavar="N", help=f"The last index. By default {DEFAULT_INDEX}, or all of a file of terms."
)
@click.option("--list", "size", type=int, metavar="N", help="Print the objects of size N instead, one a line.")
@click.option("--plot", metavar="FILE", help="With --list: also draw the paths in a .png, .svg or .pdf file.")
@click.option("--mod", type=int, metavar="P", help="Give the terms modulo P, 2 or more.")
@click.option("--jobs", "-j", type=int, metavar="J", help="Use J threads. By default, every core.")
@click.option("--checkpoint", metavar="DIR", help="Keep finished work here, and resume from it.")
@click.option("--scheduler", metavar="ADDRESS", help="Spread the primes over this Dask cluster.")
@flag("--direct", "Count from the rule or the equations alone; never solve them.")
@flag("--guess", "Extend the terms by a guessed equation, as a conjecture.")
@click.option("--shift", type=int, metavar="S", help="With --avoid: let entry i be anything below i + S.")
@flag("--surjective", "With --words: every letter must occur.")
@with_forms
@with_timeout
def count(
    source: Given,
    n: int | None,
    size: int | None,
    plot: str | None,
    direct: bool,
    guess: bool,
    shift: int | None,
    surjective: bool,
    json: bool,
    latex: bool,
    **options: Any,
) -> None:
    """Print the terms a(0), ..., a(N) as a b-file."""
    if json and latex:
        raise InputError("both --json and --latex were given", "Give one of them.")
    if plot is not None:
        if size is None:
            raise InputError("--plot draws the objects of one size", "Give that size, as in --list 4.")
        picture_format(plot)
        check_writable(plot, source.name)
    modulus = None if options["mod"] is None else arguments.as_integer(options["mod"], "the modulus", least=2)
    relatives = {"shift": shift, "surjective": surjective or None}
    subject = None
    pieces: Iterable[str]
    try:
        with showing_progress():
            problem = source.read()
            subject = problem.subject if shift is None and not surjective else None
            if size is not None:
                api.refuse_beside_list(relatives | {"guess": guess or None})
                objects = gfkit.count(problem, n, list=size, direct=direct, **options)
                if plot is not None:
                    write_plot(plot, objects)
                pieces = _listed(objects, size, subject, json, latex)
            else:
                table = _table(problem, n, direct, guess, shift, surjective, options | {"mod": modulus})
                report("writing the terms")
                if json:
                    pieces = [in_time(_as_json, table, modulus, problem.status, subject)]
                elif latex:
                    pieces = [in_time(_as_latex, table, modulus)]
                else:  # Under a time limit, nothing is printed until all is ready.
                    pieces = _b_file(table) if seconds_left() is None else in_time(_whole_b_file, table)
    except OutOfReach as reason:
        if not json:
            raise
        emit(_dumped({"status": "unknown", "reason": str(reason)}, subject))
        sys.exit(1)
    if subject and not json:
        remark(subject.line)
    for piece in pieces:
        emit(piece)


def _table(
    problem: Source,
    n: int | None,
    direct: bool,
    guess: bool,
    shift: int | None,
    surjective: bool,
    options: dict[str, Any],
) -> _TermTable:
    given, modulus = problem.given, options["mod"]
    if n is None:
        n = given.offset + len(given.values) - 1 + DEFAULT_INDEX * guess if given else DEFAULT_INDEX
    if shift is not None or surjective:
        others = {name: value for name, value in options.items() if name != "mod"} | {"guess": guess or None}
        return _TermTable(counts.reduced(count_relatives(problem, n, shift, surjective, others), modulus))
    if given and not (guess and n >= given.offset + len(given.values)):
        if n < given.offset:
            raise InputError(f"n is {n}, but the terms start at the index {given.offset}", "Give a larger n.")
        if n > (last := given.offset + len(given.values) - 1):
            tell(f"warning: the terms end at a({last}); --guess may extend them, as a conjecture")
        values = list(given.values[: n + 1 - given.offset])
        return _TermTable(counts.reduced(values, modulus, given.offset), given.offset)
    return _guessed(problem, n, options) if guess else _TermTable(gfkit.count(problem, n, direct=direct, **options))


def _listed(objects: list[str], size: int, subject: Subject | None, json: bool, latex: bool) -> list[str]:
    if json:
        return [_dumped({"status": "proved", "size": size, "objects": objects}, subject)]
    if not objects:
        remark(f"there is no object of size {size}")
        return []
    lines = [text or "(empty)" for text in objects]
    return [display(list(map(typesetting.words, lines))) if latex else "\n".join(lines)]


def _guessed(problem: Any, n: int, options: dict[str, Any]) -> _TermTable:
    found = gfkit.guess(problem)
    if found.status == "unknown":
        raise OutOfReach(str(found.reason))
    negative = list(problem.given.values[: -found.offset]) if found.offset < 0 else []
    terms = counts.reduced(negative, options["mod"], found.offset)
    terms += gfkit.count(found, n, **options)[max(found.offset, 0) :]
    first_new = found.offset + found.given_terms
    return _TermTable(terms, found.offset, first_new if first_new <= n else None, found.spare_terms)


def _caveat(table: _TermTable) -> str:
    return f"conjectured from a({table.conjectured_from}) on, by an equation with {table.spare_terms} spare terms"


def term_text(term: Any) -> str:
    """A term with parameters is SymPy's."""
    if type(term) is int and term.bit_length() < _SHORT_BITS:
        return str(term)
    return numbers.term_text(term) if isinstance(term, numbers.Term) else str(term)


def _b_file(table: _TermTable) -> Iterator[str]:
    if table.conjectured_from is not None:
        yield f"# {_caveat(table)}"
    for start in range(0, len(table.terms), _LINES_AT_ONCE):
        texts = map(term_text, table.terms[start : start + _LINES_AT_ONCE])
        yield "\n".join([f"{index} {text}" for index, text in enumerate(texts, table.offset + start)])


def _whole_b_file(table: _TermTable) -> list[str]:
    return list(_b_file(table))


def _dumped(fields: dict[str, Any], subject: Subject | None) -> str:
    return json_format.dumps(fields | dict(subject.fields if subject else ()), indent=2)


def _as_json(table: _TermTable, modulus: int | None, status: Status, subject: Subject | None) -> str:
    fields: dict[str, Any] = {"status": status, "offset": table.offset}
    fields["modulus"] = None if modulus is None else numbers.term_text(modulus)
    if table.conjectured_from is not None:
        fields |= {"status": "conjectured", "conjectured_from": table.conjectured_from}
        fields["spare_terms"] = table.spare_terms
    return _dumped(fields | {"terms": list(map(term_text, table.terms))}, subject)


def _as_latex(table: _TermTable, modulus: int | None) -> str:
    lines = [line for index, term in enumerate(table.terms, table.offset) for line in latex_lines(index, term, modulus)]
    return display(lines + ([] if table.conjectured_from is None else prose(_caveat(table))))


def latex_lines(index: int, term: Any, modulus: int | None) -> list[str]:
    if not isinstance(term, numbers.Term):
        return [f"a({index}) = {sympy.latex(term)}"]
    sign, after = ("=", "") if modulus is None else (r"\equiv", rf" \pmod{{{numbers.term_text(modulus)}}}")
    text = numbers.term_text(term)
    first, *rest = (text[i : i + _DIGITS_PER_LINE] for i in range(0, len(text), _DIGITS_PER_LINE))
    lines = [f"a({index}) {sign} {first}", *(rf"\qquad {digits}" for digits in rest)]
    return [*lines[:-1], lines[-1] + after]
