"""`audit`: the verdict on each line of an entry of the OEIS, or of many."""

from __future__ import annotations

import hashlib
import json
import math
import os
import re
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import gfkit
from gf.errors import Error, InputError
from gf.lazy import lazy
from gf.problems.entry import Entry
from gf.progress import listening, report
from gf.readers.decoding import decode
from gf.readers.entries import entries_in, read_entry
from gf.readers.files import file_bytes
from gf.record import record
from gf.residues.machine import usable_cores
from gfkit import extras
from gfkit.api.audits.judging import audit_of
from gfkit.api.audits.result import Audit, Audits, is_latex
from gfkit.deadline import _as_seconds, time_limit, waited
from gfkit.render.output import check_writable, write_file
from gfkit.sources.arguments import as_integer, kind_of
from gfkit.sources.entries.findings import cause_of
from gfkit.sources.entries.library import Library

if TYPE_CHECKING:
    from gf.residues import cluster
else:
    cluster = lazy("gf.residues.cluster")

LINE_SECONDS = 20.0
_ENTRY_FILE = re.compile(r"(?i).*\.(?:seq|txt)|a[0-9]{6,7}")
_OTHER_FILE = re.compile(r"(?i)\..*|b[0-9]{6,7}\.txt|(?:readme|licen[cs]e|time)\.txt")
_PATH = str | os.PathLike


@record
class _Item:
    """An entry that is yet to be read: a text, or else the `file` or the A-number `name`."""

    name: str | None
    text: str | None = None
    is_number: bool = False

    def entries(self, library: Library, seconds: float) -> list[Entry]:
        """A pipe may keep them waiting, for so many seconds."""
        if self.is_number:
            return [library.entry(str(self.name))]
        with time_limit(seconds):
            text = (
                self.text if self.text is not None else decode(waited(partial(file_bytes, str(self.name))), self.name)
            )
        return [read_entry(part, self.name) for part in entries_in(text)]


def audit(
    entry: str | os.PathLike[str] | Sequence[str | os.PathLike[str]],
    *,
    oeis: str | os.PathLike[str] | None = None,
    online: bool = False,
    output: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    timeout: float | None = LINE_SECONDS,
) -> Audit | Audits:
    r"""The verdict on each line of an entry: its text, its file, or its A-number, which is looked up in `oeis`.

    A list of these, or a folder, gives `Audits`. They run on `jobs` cores, or on the Dask cluster at `scheduler`, and
    those that the folder `checkpoint` holds are not done again. `timeout` is the limit for each step on a line.
    `output` names an .html or .tex file to write.

    >>> audit("%S A000079 1,2,4,8,16,32,64,128,256,512\n%N A000079 a(n) = 2^n.\n%F A000079 G.f.: 1/(1-2*x).")
    A000079: 1 definition, 1 proved
    definition  a(n) = 2^n.
    proved      G.f.: 1/(1-2*x).
                  for n >= 0
    """
    if output is not None:
        check_output(output, entry)
    is_single, audits = audits_of(entry, Library.of(oeis, online), jobs, checkpoint, scheduler, timeout)
    found = gathered(is_single, list(audits))
    if output is not None:
        found.save(output)
    return found


def check_output(path: str | os.PathLike[str], given: Any) -> None:
    is_latex(path)
    for source in given if isinstance(given, list | tuple) else [given]:
        check_writable(path, os.fspath(source) if isinstance(source, _PATH) else None)


def gathered(is_single: bool, audits: list[tuple[int, Audit]]) -> Audit | Audits:
    return audits[0][1] if is_single else Audits(tuple(found for _, found in sorted(audits, key=lambda pair: pair[0])))


def audits_of(
    given: Any, library: Library, jobs: int | None, checkpoint: Any, scheduler: str | None, timeout: float | None
) -> tuple[bool, Iterator[tuple[int, Audit]]]:
    """Whether one entry was given, and each audit as it ends, with the place of its entry."""
    library.check()
    seconds = _as_seconds(timeout) or math.inf
    is_list = isinstance(given, list | tuple)
    items = [item for value in (given if is_list else [given]) for item in _items(value)]
    if not items:
        raise InputError("there are no entries", "Give files that end in .seq or .txt, or a folder with such files.")
    is_folder = isinstance(given, _PATH) and os.path.isdir(os.path.expanduser(given))
    if is_folder and library.folder is None:
        library = replace(library, folder=os.path.abspath(os.path.expanduser(given)))
    own = None if is_list or is_folder else items[0].entries(library, seconds)
    is_single = own is not None and len(own) == 1
    jobs = usable_cores() if jobs is None else as_integer(jobs, "the number of jobs", least=1)
    if library.site and scheduler is not None:
        raise InputError("--online makes one request at a time, so it cannot go with --scheduler", "Use --oeis.")
    jobs = 1 if is_single or library.site else jobs
    return is_single, _run(items, own, library, seconds, jobs, _Store.at(checkpoint), scheduler)


def _items(value: object) -> Iterator[_Item]:
    if isinstance(value, bytes):
        yield _Item("standard input", decode(value, "standard input"))
    elif not isinstance(value, _PATH):
        raise InputError(f"an entry cannot be {kind_of(value)}", "Give its text, its file, its A-number or a folder.")
    elif os.path.isdir(path := os.path.expanduser(value)):
        for home, folders, names in os.walk(path):
            folders[:] = sorted(name for name in folders if not name.startswith(".") and name != "files")
            names = [name for name in sorted(names) if _ENTRY_FILE.fullmatch(name) and not _OTHER_FILE.fullmatch(name)]
            yield from (_Item(os.path.join(home, name)) for name in names)
    elif isinstance(value, str) and not os.path.exists(path) and re.fullmatch(r"\s*A[0-9]{6,7}\s*", value):
        yield _Item(value.strip(), is_number=True)
    else:
        yield _Item(None, value) if isinstance(value, str) and re.search(r"\n|^\s*%", value) else _Item(path)


@record
class _Store:
    """A file for each finished audit, named by all that it depends on but the other entries."""

    folder: str | None

    @staticmethod
    def at(folder: Any) -> _Store:
        if folder is None:
            return _Store(None)
        try:
            os.makedirs(folder := os.path.expanduser(folder), exist_ok=True)
        except (OSError, TypeError, ValueError) as error:
            raise InputError(
                f"cannot keep results in {folder}: {error}", "Name a folder that can be written."
            ) from None
        return _Store(folder)

    def path(self, *job: object) -> str | None:
        digest = hashlib.sha256(repr((gfkit.__version__, *job)).encode(errors="replace")).hexdigest()
        return self.folder and os.path.join(self.folder, f"{getattr(job[0], 'id', None) or 'entry'}-{digest[:16]}.json")


def _kept(path: str | None) -> Audit | None:
    with suppress(Error, ValueError, KeyError, TypeError):
        return Audit.from_json(json.loads(file_bytes(path))) if path else None
    return None


def _run(
    items: list[_Item],
    own: list[Entry] | None,
    library: Library,
    seconds: float,
    jobs: int,
    store: _Store,
    scheduler: str | None,
) -> Iterator[tuple[int, Audit]]:
    """`own` are the entries of the only item, where they have been read."""
    pending: dict[Future[Audit], tuple[int, _Item, str | None]] = {}

    def finished(found: Audit, place: int, item: _Item, path: str | None) -> tuple[int, Audit]:
        if path and not found.error:
            write_file(path, json.dumps(found.as_json()))
        return place, replace(found, file=None if item.is_number else item.name)

    def drained(most: int) -> Iterator[tuple[int, Audit]]:
        while len(pending) > most:
            for future in wait(pending, return_when=FIRST_COMPLETED).done:
                yield finished(future.result(), *pending.pop(future))

    with ExitStack() as stack:
        executor: Executor | None = None
        if scheduler is not None:
            extras.require("cluster")
            executor, jobs = stack.enter_context(cluster.cluster_executor(scheduler)), 500
        elif jobs > 1:  # Each thread only waits for its child process.
            stack.callback((executor := ThreadPoolExecutor(jobs)).shutdown, cancel_futures=True)
        for place, item in enumerate(items):
            if items[1:]:
                report("auditing entries", max(place - len(pending), 0), len(items))
            try:
                entries = own or item.entries(library, seconds)
            except Error as error:
                entries = []
                yield finished(Audit(item.name if item.is_number else None, error=cause_of(error)), place, item, None)
            for entry in entries:
                path, work = (
                    store.path(entry, library, seconds),
                    partial(_audited, entry, library, seconds, bool(items[1:])),
                )
                if (found := _kept(path)) or executor is None:
                    yield finished(found or work(), place, item, None if found else path)
                else:
                    pending[executor.submit(work)] = (place, item, path)
                    yield from drained(jobs)
        yield from drained(0)


def _audited(entry: Entry, library: Library, seconds: float, is_quiet: bool) -> Audit:
    try:
        with listening(lambda *_: None) if is_quiet else ExitStack():
            return audit_of(entry, library, seconds)
    except Exception as fault:  # One bad entry stops nothing.
        return Audit(entry.id, entry.name[1], error=f"a fault in gfkit, which should be reported: {fault!r}")
