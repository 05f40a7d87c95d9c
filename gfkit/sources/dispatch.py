"""From whatever a user passes to a `Source`."""

from __future__ import annotations

import importlib
import os
import re
import sys
from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from gf import limits
from gf.errors import InputError, LimitError, OutOfReach
from gf.lazy import lazy
from gf.problems.terms import Terms
from gf.progress import report
from gf.record import record
from gfkit.deadline import in_time, time_limit, waited
from gfkit.sources.answers import Expandable, source_of
from gfkit.sources.arguments import as_integer, as_terms, kind_of
from gfkit.sources.base import Source

if TYPE_CHECKING:
    from gf.readers import decoding, entries, files
    from gf.readers import terms as term_lists
    from gfkit.render.results import Result
    from gfkit.sources import public, symbolic
    from gfkit.sources.entries import definitions, library
else:
    term_lists = lazy("gf.readers.terms")
    public = lazy("gfkit.sources.public")
    symbolic = lazy("gfkit.sources.symbolic")
    files = lazy("gf.readers.files")
    decoding = lazy("gf.readers.decoding")
    entries = lazy("gf.readers.entries")
    definitions = lazy("gfkit.sources.entries.definitions")
    library = lazy("gfkit.sources.entries.library")

Answer = TypeVar("Answer", bound="Result")
Folder = str | os.PathLike[str] | None
SourceLike = Any  # A problem, a result, the name of a file, a text, SymPy's objects, or exact numbers.

# Each type of problem, with the source that serves it. A new kind of source is one module of kinds/ and a line here.
_SOURCES = {
    "gf.problems.rule.Rule": "rules.RuleSource",
    "gf.problems.equations.Equations": "typed_systems.TypedSystemSource",
    "gf.problems.terms.Terms": "terms.TermsSource",
    "gf.problems.avoidance.Avoidance": "classes.ClassSource",
    "gf.problems.paths.Paths": "paths.PathsSource",
    "gf.problems.paths.Quadrant": "paths.QuadrantSource",
    "gf.problems.grammar.Grammar": "grammars.GrammarSource",
    "gf.problems.formula.Formula": "formulas.FormulaSource",
    "gf.problems.recurrence.RecurrenceProblem": "recurrences.RecurrenceSource",
    "gf.problems.term_formula.TermFormula": "term_formulas.TermSource",
}

# Several lines, an arrow, an equation, an axiom, a list of numbers or a formula: no one names a file like that.
_WRITTEN_OUT = (
    r"[\n→⇝↝=^*√²³$]|[-~]>|^\s*(?:axiom\s|%[A-Z]\s)|^(?=.*[,;\s])[-−+\d\s,;/.…\[\]{}()]+$|g\.f\.|expansion of\b"
    r"|\(.*\)|\[.*\]|\\(?:d?frac|sqrt|sum|prod)\b|^[-−+/\d\s.xzt]*[xzt][-−+/\d\s.xzt]*$|^[a-z]{3,7} [xzt]$"
)
_FILE_NAME = r"[^\n]*\.(?:rule|eq|txt|csv|tsv|seq|tex|json|dat)|(?:~|\.{0,2}|[a-z]:)/[^\n]*|(?:[a-z]:|\.{1,2})\\[^\n]*"
# In any other text of a few words, a slash beside a word or an extension marks a path.
_PATH = r"[^,;]*(?:[a-z_]{2}[/\\]|/[a-z_]{2})[^,;]*|[^,;]*\w\.[a-z]\w{0,7}"
_SHORT = 5000
_LONGEST_ENTRY = 2_000_000


@record
class Unread:
    """A text, or a file's bytes, which may take long to read. `oeis` and `online` say where A-numbers are looked up."""

    content: str | bytes
    name: str | None = None
    oeis: Folder = None
    online: bool = False
    as_terms: bool = False

    def read(self, offset: int | None = None, defines: bool = False) -> object:
        """An entry of the OEIS gives its terms or, with `defines`, its definition."""
        report("reading")
        if isinstance(self.content, bytes) and len(self.content) > _LONGEST_ENTRY:
            return files.read_bytes(self.content, self.name, offset)
        text = self.content if isinstance(self.content, str) else decoding.decode(self.content, self.name)
        if len(text) < 20 and re.fullmatch(r"\s*A[0-9]{6,7}\s*", text):
            entry = self._library().entry(text.strip())
        elif ("%" in text or "OFFSET" in text) and len(text) <= _LONGEST_ENTRY and is_entry(text):
            entry = entries.read_entry(text, self.name)
        else:
            try:
                return files.read_text(text, self.name, offset)
            except InputError as failure:
                if len(text) > _SHORT or not re.search("A[0-9]{6}", text):
                    raise
                return definitions.problem_with_entries(text, self.name, self._library(), failure)
        if defines and not self.as_terms:
            return definitions.source_of_entry(entry, self._library())
        return _numbered(entry.terms, offset)

    def _library(self) -> library.Library:
        return library.Library.of(self.oeis, self.online)


def is_entry(text: str) -> bool:
    """Whether it has more of one than the terms."""
    marks = set(re.findall(r"(?m)^[ \t]*(%[SNF](?=\s)|(?:OFFSET|FORMULA|KEYWORD|AUTHOR)\b)", text))
    return len(marks) > 1 and not marks.isdisjoint(("%S", "OFFSET"))


@record
class _WithEntries:
    value: SourceLike
    options: dict[str, Any]

    def read(self) -> object:
        return replace(problem, **self.options) if isinstance(problem := read_problem(self.value), Unread) else problem


def looked_up(value: SourceLike, oeis: Folder = None, online: bool = False, as_terms: bool = False) -> SourceLike:
    """For `as_source`: with its A-numbers looked up in the folder `oeis` or, with `online`, fetched.

    With `as_terms`, an entry stands for the terms that it lists.
    """
    options = {name: given for name, given in (("oeis", oeis), ("online", online), ("as_terms", as_terms)) if given}
    is_text = isinstance(value, str | os.PathLike | Unread | _WithEntries)
    return _WithEntries(value, options) if options and is_text else value


@record
class _Varied:
    value: SourceLike
    words: int | None
    statistic: str | None

    def read(self) -> Source:
        if self.value is None or not hasattr(source := as_source(self.value), "varied"):
            option = "--statistic" if self.words is None else "--words"
            remedy = "Give one, as in Av(132) or --avoid 120." + " Other sources carry their own marks." * (
                self.words is None
            )
            raise InputError(f"{option} applies only to a class of objects that avoid patterns", remedy)
        return source.varied(self.words, self.statistic)


def varied(value: SourceLike, words: int | None = None, statistic: str | None = None) -> SourceLike:
    """For `as_source`: a class as one of words over so many letters, or with a statistic as its mark.

    >>> print(as_source(varied("I(120)", words=3)).subject.line)
    class: Words_3(120), the words over 3 letters that avoid 120
    """
    letters = None if words is None else as_integer(words, "the number of letters")
    return value if letters is None and statistic is None else _Varied(value, letters, statistic)


def load(path: str | os.PathLike[str], offset: int | None = None) -> Any:
    """Read a rule, equations, a formula, a recurrence, a class or terms. `offset` is the index of the first term.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "catalan.eq")
    ...     _ = path.write_text("C = 1 + x*C^2")
    ...     print(load(path))
    C(x) = 1 + x*C(x)^2
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the name of a file, not {kind_of(path)}", "Pass a string or a Path.")
    return public.shown(_from_file(path).read(None if offset is None else _as_offset(offset)))


def as_source(value: SourceLike, offset: int | None = None, terms: SourceLike = None) -> Source:
    """`terms` are the first terms of the source, or all of it where `value` is None. `offset` is the first one's index.

    >>> as_source([1, 2, 5], offset=1).given
    Terms(values=(1, 2, 5), offset=1)
    """
    first = None if terms is None else _first_terms(terms)
    problem = None if value is None and first else read_problem(value)
    if not isinstance(problem, Unread | Terms) and (problem is not None or first is None):
        problem = _source(problem)
    is_quick = not isinstance(problem, Unread) and first is None
    return _completed(problem, offset, first) if is_quick else in_time(_completed, problem, offset, first)


def answered(
    work: Callable[[Source], Answer],
    unknown: Callable[..., Answer],
    value: SourceLike,
    offset: int | None,
    terms: SourceLike,
    timeout: float | None,
    series: str | None = None,
) -> Answer:
    """What `work` makes of a source, or else `unknown(reason=...)`. One time limit covers the reading and the work."""
    subject = None
    try:
        with time_limit(timeout):
            source = as_source(value, offset, terms)
            subject = source.subject_of(series)
            return in_time(work, source).about(subject)
    except OutOfReach as reason:
        return unknown(reason=str(reason)).about(subject)


def _completed(problem: object, offset: int | None, first: Terms | Unread | None) -> Source:
    if isinstance(problem, Unread):
        problem = problem.read(defines=offset is None or first is not None)
    if first is not None:
        first = _numbered(_as_first_terms(first.read()) if isinstance(first, Unread) else first, offset)
        return _source(first) if problem is None else _source(problem).starting(first)
    if offset is None:
        return _source(problem)
    if not isinstance(problem, Terms):
        raise InputError("an offset applies only to a list of terms", "Leave it out, or give first terms (--terms).")
    return _source(_numbered(problem, offset))


def _source(problem: object) -> Source:
    if isinstance(problem, Source):
        return problem
    for kind in type(problem).__mro__:
        if home := _SOURCES.get(f"{kind.__module__}.{kind.__name__}"):
            module, name = home.split(".")
            return getattr(importlib.import_module(f"gfkit.sources.kinds.{module}"), name)(problem)
    if isinstance(problem, Expandable):
        return source_of(problem)
    raise InputError(
        f"expected a rule, equations, a formula, a class or terms, not {kind_of(problem)}",
        "Pass a file's name, a text, a Rule, Equations, gfkit.avoiding(...), SymPy's objects or a list of integers.",
    )


def read_problem(value: Any) -> object:
    if isinstance(value, _Varied | _WithEntries):
        return value.read()
    if isinstance(value, os.PathLike):
        return _from_file(value)
    if isinstance(value, str):
        return _from_string(value)
    is_list = isinstance(value, Iterable) and getattr(value, "ndim", 1) == 1
    items = list(value) if isinstance(value, list | tuple) else [value]
    if any(map(_is_symbolic, items)):
        return symbolic.read_sympy(items)
    return as_terms(value) if is_list and not isinstance(value, bytes | bytearray | Mapping | Set) else value


def _is_symbolic(value: object) -> bool:
    """Whether it is an equation of SymPy's, or an expression with a letter. If so, SymPy is loaded already."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic) and bool(value.is_Relational or value.free_symbols)


def _from_file(path: str | os.PathLike[str]) -> Unread:
    name = os.path.expanduser(path)
    return Unread(waited(partial(files.file_bytes, name)), name)


def _from_string(text: str) -> Unread:
    """A file of that name comes first."""
    if not text.strip():
        raise InputError("the source is empty", "Give a file's name, or the text of a rule, a formula or terms.")
    if os.path.exists(os.path.expanduser(text)) or re.fullmatch(_FILE_NAME, text, re.I):
        return _from_file(text)
    is_short = len(text) < _SHORT and len(text.split()) <= 3
    is_path = is_short and not re.search(_WRITTEN_OUT, text, re.I) and re.fullmatch(_PATH, text, re.I)
    return _from_file(text) if is_path else Unread(text)


def _first_terms(value: SourceLike) -> Terms | Unread:
    if isinstance(value, str):
        read = partial(term_lists.parse_terms, value, "--terms", None)
        return read() if len(value) < _SHORT else in_time(read)
    if isinstance(value, Mapping) and "sympy" in sys.modules:
        return symbolic.first_values(value) or _as_first_terms(value)
    problem = read_problem(value)
    return problem if isinstance(problem, Unread) else _as_first_terms(problem)


def _as_first_terms(problem: object) -> Terms:
    if not isinstance(problem, Terms):
        raise InputError(f"the first terms cannot be {kind_of(problem)}", "Pass a list of integers, such as [1, 1, 2].")
    return problem


def _numbered(terms: Terms, offset: int | None) -> Terms:
    return terms if offset is None else replace(terms, offset=_as_offset(offset))


def _as_offset(offset: object) -> int:
    if abs(first := as_integer(offset, "the offset", least=None)) > limits.TERMS:
        raise LimitError(f"the offset is beyond the limit of {limits.TERMS:,}", "Number the terms from 0.")
    return first
