"""The results of `gfkit.audit`."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from html import escape
from typing import TYPE_CHECKING, Any, Literal, get_args

import gfkit
from gf.errors import InputError, Status
from gf.lazy import lazy
from gf.record import record
from gfkit.render.output import write_file
from gfkit.render.results import Result
from gfkit.render.typesetting import PROSE_WIDTH, display, words

if TYPE_CHECKING:
    import textwrap

    from gfkit.render.documents import article, page, sections
else:
    textwrap = lazy("textwrap")
    article = lazy("gfkit.render.documents.article")
    page = lazy("gfkit.render.documents.page")
    sections = lazy("gfkit.render.documents.sections")

LineVerdict = Literal["definition", "proved", "agrees", "refuted", "not read"]
_KEY = (
    "The other lines are held against the <b>definition</b>. A line that is <b>proved</b> equals it for every <i>n</i> "
    "of its range. One that <b>agrees</b> fits the terms and has no proof. <b>Not read</b> is no judgement."
)
_ROWS_OF_DISPLAY = 12


@record
class Line:
    """One formula of an entry, from the line of this number. `valid_from` and `first_mismatch` are indices of terms.

    The entry's a(n + shift) is what the line calls a(n). `uses` are the entries whose definitions it leans on.
    """

    line: int
    text: str
    verdict: LineVerdict
    reason: str | None = None
    valid_from: int | None = None
    first_mismatch: int | None = None
    shift: int = 0
    uses: tuple[str, ...] = ()
    is_conjecture: bool = False

    def adding(self, *reasons: str | None) -> Line:
        return replace(self, reason="; ".join(filter(None, (self.reason, *reasons))) or None)

    @property
    def finding(self) -> str:
        """All that there is to say beside the verdict."""
        start = f"for n >= {self.valid_from}" if self.verdict == "proved" and self.valid_from is not None else None
        return "; ".join(filter(None, (start, self.reason)))


class _Document(Result):
    def _rows(self) -> list[str]:
        raise NotImplementedError

    def as_html(self) -> str:
        """A fragment, for a page with the style sheet of gfkit's reports. All of the entry's text is escaped."""
        raise NotImplementedError

    def _plain(self, brief: bool) -> str:
        return "\n".join(map(_visible, self._rows()))

    def _typeset(self, brief: bool) -> str:
        wrapped = (textwrap.wrap(row, PROSE_WIDTH, subsequent_indent=" " * 4) for row in self._rows())
        rows = [r"\quad " * part.startswith(" ") + words(part.strip()) for parts in wrapped for part in parts]
        return "\n".join(display(rows[i : i + _ROWS_OF_DISPLAY]) for i in range(0, len(rows), _ROWS_OF_DISPLAY))

    def save(self, path: str | os.PathLike[str]) -> None:
        """As one .html or .tex file."""
        title = getattr(self, "id", None) or "Entries of the OEIS"
        if is_latex(path):
            write_file(path, article.whole(title, [self.as_latex()]))
        else:
            write_file(path, page.framed(title, self.as_html(), gfkit.__version__, "audit", _KEY))


def _visible(row: str) -> str:
    """Control characters are shown, not obeyed."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in row)


def is_latex(path: str | os.PathLike[str]) -> bool:
    if (extension := os.path.splitext(path)[1].lower()) not in (".html", ".htm", ".tex"):
        raise InputError(f"{path} is not the name of an audit", "End it in .html or .tex.")
    return extension == ".tex"


def _counts(lines: list[Line]) -> dict[str, int]:
    counted = Counter(line.verdict for line in lines)
    return {verdict: counted[verdict] for verdict in get_args(LineVerdict)}


def _tally(counts: dict[str, int]) -> str:
    return ", ".join(f"{number} {verdict}" for verdict, number in counts.items() if number) or "no lines"


def _status(counts: dict[str, int]) -> Status:
    ranks: dict[str, Status] = {
        "refuted": "refuted",
        "agrees": "conjectured",
        "proved": "proved",
        "definition": "given",
    }
    return next((status for verdict, status in ranks.items() if counts[verdict]), "unknown")


@dataclass(frozen=True)
class Audit(_Document):
    """The `lines` of an entry, with their verdicts. `error` says why an entry among several could not be read.

    Its status is the first that applies of `refuted`, `conjectured` (a line only agrees), `proved`, `given` (there is
    a definition alone) and `unknown`.
    """

    id: str | None
    name: str = ""
    lines: tuple[Line, ...] = ()
    error: str | None = None
    file: str | None = None

    @property
    def status(self) -> Status:  # type: ignore[override]
        return _status(self.counts)

    @property
    def counts(self) -> dict[str, int]:
        """How many lines have each verdict."""
        return _counts(list(self.lines))

    @property
    def definition(self) -> str | None:
        """The text of the line that the others are held against."""
        return next((line.text for line in self.lines if line.verdict == "definition"), None)

    @property
    def _headline(self) -> str:
        return f"not audited: {self.error}" if self.error else _tally(self.counts)

    @property
    def _title(self) -> str:
        return self.id or self.file or "The entry"

    def _rows(self) -> list[str]:
        rows = [f"{self._title}: {self._headline}"]
        for line in self.lines:
            rows += [f"{line.verdict:<10}  {line.text}", *[f"{'':<10}    {line.finding}"] * bool(line.finding)]
        return rows

    def _fields(self) -> dict[str, Any]:
        fields = {"status": self.status, "id": self.id, "name": self.name, "definition": self.definition}
        lines = [asdict(line) | {"uses": list(line.uses)} for line in self.lines]
        known = {name: value for name in ("error", "file") if (value := getattr(self, name))}
        return fields | {"counts": self.counts, "lines": lines} | known

    @staticmethod
    def from_json(fields: dict[str, Any]) -> Audit:
        lines = tuple(Line(**line | {"uses": tuple(line["uses"])}) for line in fields["lines"])
        return Audit(fields["id"], fields["name"], lines, fields.get("error"), fields.get("file"))

    def as_html(self) -> str:
        items = [
            f'<li><span class="status {line.verdict.replace(" ", "-")}">{line.verdict}</span>'
            f'<div><code>{escape(line.text)}</code><p class="how">{escape(line.finding)}</p></div></li>'
            for line in self.lines
        ]
        heading = f'<h2>{escape(self._title)}</h2>\n<p class="how">{escape(self._headline)}</p>'
        return "\n".join(['<section class="audit">', heading, '<ul class="verdicts">', *items, "</ul>", "</section>"])


@dataclass(frozen=True)
class Audits(_Document):
    """Those of several `entries`, which iteration gives too."""

    entries: tuple[Audit, ...]

    @property
    def status(self) -> Status:  # type: ignore[override]
        return _status(self.counts)

    @property
    def counts(self) -> dict[str, int]:
        """How many lines have each verdict."""
        return _counts([line for entry in self.entries for line in entry.lines])

    def __iter__(self) -> Iterator[Audit]:
        return iter(self.entries)

    def __len__(self) -> int:
        return len(self.entries)

    def _lists(self) -> dict[str, list[str]]:
        def having(test: Any) -> list[str]:
            return [entry._title for entry in self.entries if any(map(test, entry.lines))]

        return {
            "with_refuted_lines": having(lambda line: line.verdict == "refuted"),
            "with_proved_conjectures": having(lambda line: line.verdict == "proved" and line.is_conjecture),
            "not_audited": [entry._title for entry in self.entries if entry.error],
        }

    @property
    def summary(self) -> Result:
        """How many lines have each verdict, and which entries stand out."""
        headline, *rest = map(_visible, self._summary())
        return sections.Lines(headline, tuple(rest), self.status)

    def _summary(self) -> list[str]:
        lists = [f"{name.replace('_', ' ')}: {', '.join(ids)}" for name, ids in self._lists().items() if ids]
        return [f"{len(self)} {'entry' if len(self) == 1 else 'entries'}: {_tally(self.counts)}", *lists]

    def _rows(self) -> list[str]:
        return [*(row for entry in self.entries for row in (*entry._rows(), "")), *self._summary()]

    def _fields(self) -> dict[str, Any]:
        summary = {"entries": len(self), **self.counts, **self._lists()}
        return {"status": self.status, "summary": summary, "entries": [entry.as_json() for entry in self.entries]}

    def as_html(self) -> str:
        rows = "".join(f'<p class="how">{escape(row)}</p>' for row in self._summary())
        return "\n".join([f"<section><h2>Summary</h2>{rows}</section>", *(entry.as_html() for entry in self.entries)])
