"""`report`: all that gfkit can say of a source."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import gfkit
from gf.algebra.numbers import term_text
from gf.errors import InputError, OutOfReach, Status
from gf.lazy import lazy
from gf.progress import reading_remarks, remark
from gf.readers.decoding import decode
from gfkit.api.reports.parts import parts
from gfkit.deadline import seconds_left, time_limit
from gfkit.render.documents.sections import Lines, Section
from gfkit.render.output import check_writable, write_file
from gfkit.render.results import NoAnswer, Result, Subject
from gfkit.sources.base import Source
from gfkit.sources.dispatch import Folder, SourceLike, Unread, as_source, looked_up, read_problem, varied

if TYPE_CHECKING:
    from gfkit.api.reports import oeis_lines
    from gfkit.render.documents import article, notebook, page
else:
    oeis_lines = lazy("gfkit.api.reports.oeis_lines")
    article = lazy("gfkit.render.documents.article")
    notebook = lazy("gfkit.render.documents.notebook")
    page = lazy("gfkit.render.documents.page")

FORMATS = (".html", ".htm", ".tex", ".ipynb")
_BEST_FIRST: tuple[Status, ...] = ("proved", "conjectured", "estimated")
_LONGEST_TITLE = 90
_MOST_LINES = 40  # Of the source, as it was read.


@dataclass(frozen=True)
class Report(Result):
    """The results of several commands: `report["solve"]` is that of `solve`, and iteration gives their names.

    Each has its own status. That of the report is the best of them, those of terms and tables aside.
    """

    _sections: tuple[Section, ...]
    _arguments: dict[str, Any] = field(default_factory=dict, compare=False)
    _about: Subject | None = None

    @property
    def status(self) -> Status:  # type: ignore[override]
        found = {section.result.status for section in self._sections if section.name not in ("count", "distribution")}
        return next((status for status in _BEST_FIRST if status in found), "unknown")

    @property
    def reason(self) -> str | None:
        """Why nothing is known beyond the terms, if so."""
        reasons = (getattr(section.result, "reason", None) for section in self._sections)
        return next(filter(None, reasons), None) if self.status == "unknown" else None

    def __iter__(self) -> Iterator[str]:
        return (section.name for section in self._sections)

    def __getitem__(self, name: str) -> Any:
        return {section.name: section.result for section in self._sections}[name]

    def save(self, path: str | os.PathLike[str]) -> None:
        """As one .html, .tex or .ipynb file."""
        match document_format(path):
            case ".tex":
                write_file(path, article.article(self._title(), self._sections))
            case ".ipynb":
                write_file(path, notebook.notebook(self._arguments, self._sections))
            case _:
                write_file(path, page.page(self._title(), self._sections, gfkit.__version__))

    def _title(self) -> str:
        text = "; ".join(filter(None, map(str.strip, str(self._arguments.get("source") or "").splitlines())))
        return (text if len(text) <= _LONGEST_TITLE else text[: _LONGEST_TITLE - 1] + "…") or "A sequence"

    def _plain(self, brief: bool) -> str:
        return "\n\n".join(section.as_text(brief) for section in self._sections)

    def _typeset(self, brief: bool) -> str:
        return article.fragment(self._sections, brief)

    def _fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"status": self.status} | ({"reason": self.reason} if self.reason else {})
        for section in self._sections:
            fields[section.name] = section.result.about(self._about).as_json()
        return fields | {"notes": [note for section in self._sections for note in section.notes]}


def report(
    source: SourceLike,
    *,
    statistic: str | None = None,
    words: int | None = None,
    terms: SourceLike = None,
    offset: int | None = None,
    output: str | os.PathLike[str] | None = None,
    timeout: float | None = None,
    oeis: Folder = None,
    online: bool = False,
) -> Report:
    """How the source was read, its terms, generating function, recurrence, formula, asymptotics and distribution.

    `output` names an .html, .tex or .ipynb file to write. A part that runs out of time is `unknown`, and the others go
    on. Each has a minute, or else they share the `timeout`.

    >>> found = report("Av(132)")
    >>> list(found)
    ['source', 'count', 'solve', 'recurrence', 'asymptotics', 'oeis']
    >>> found["recurrence"].formula
    binomial(2*n, n)/(n + 1)
    """
    if output is not None:
        check_output(output, source if isinstance(source, str | os.PathLike) else None)
    with time_limit(timeout):
        *_, whole = growing_reports(varied(looked_up(source, oeis, online), words), terms, offset, statistic)
    if output is not None:
        whole.save(output)
    return whole


def growing_reports(
    source: SourceLike, terms: SourceLike = None, offset: int | None = None, statistic: str | None = None
) -> Iterator[Report]:
    """The report after each of its sections."""
    notes: list[str] = []
    try:
        with reading_remarks(notes.append):
            source = read_problem(source)
            read = as_source(varied(source, statistic=statistic), offset, terms)
        seconds = seconds_left()
    except OutOfReach as reason:
        yield Report((Section("source", "Read as", NoAnswer(str(reason))),))
        return
    for note in notes:
        remark(note)
    written = _written(read)
    if not isinstance(source, Unread) or not isinstance(terms, str | list | None):
        arguments: dict[str, Any] = {"source": written, "offset": read.given.offset if read.given else None}
    else:
        typed = source.content if isinstance(source.content, str) else decode(source.content)
        arguments = {"source": typed, "terms": terms, "offset": offset}
    arguments = {name: value for name, value in (arguments | {"statistic": statistic}).items() if value is not None}
    sections = [Section("source", "Read as", _reading(read, written), tuple(notes))]
    yield Report(tuple(sections), arguments, read.subject)
    for section in parts(read, seconds):
        sections.append(section)
        yield Report(tuple(sections), arguments, read.subject)
    if lines := oeis_lines.oeis_lines({section.name: section.result for section in sections}):
        styled = Lines("the same, as formula lines", tuple(lines))
        yield Report((*sections, Section("oeis", "In the style of the OEIS", styled)), arguments, read.subject)


def check_output(path: object, source: str | os.PathLike[str] | None) -> None:
    """Refuse, before any long work, a file that could not be written."""
    if not isinstance(path, str | os.PathLike):
        raise InputError("the output must be the name of a file", "Pass a name such as 'report.html'.")
    document_format(path)
    check_writable(path, None if source is None else os.fspath(source))


def document_format(path: str | os.PathLike[str]) -> str:
    if (extension := os.path.splitext(path)[1].lower()) not in FORMATS:
        raise InputError(f"{path} is not the name of a report", "End it in .html, .tex or .ipynb.")
    return extension


def _written(source: Source) -> str:
    """In gfkit's own spelling, which reads back. Empty where there is none."""
    if source.given:
        return ", ".join(map(term_text, source.given.values))
    if source.subject:
        return dict(source.subject.fields).get("class", "")
    statement = getattr(source, "statement", lambda: None)()
    return statement.text().strip() if statement else ""


def _reading(source: Source, written: str) -> Lines:
    if source.subject:
        return Lines(source.subject.line.partition(": ")[2], ())
    lines = [] if source.given else written.splitlines()
    return Lines(source.noun, (*lines[:_MOST_LINES], *["..."] * (len(lines) > _MOST_LINES)))
