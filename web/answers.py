"""What the page's worker asks of gfkit. The answer to a text is a stream of messages, each a JSON object with a `kind`.

progress    `activity`, and `done` of `total` where they are known
part        `html` to add to the page, in which all of the user's text is escaped
whole       the `text` and `latex` of all the parts so far
too large   a part lacked time or memory
error       `cause`, `remedy`, and the `line` and `column` in the text
"""

from __future__ import annotations

import json
import re
import time
import traceback
from collections.abc import Callable, Iterator
from typing import Any, cast

import gfkit
from gf.errors import Error, InputError
from gf.progress import listening, reading_remarks
from gfkit.api.report import growing_reports
from gfkit.render.documents.page import section_html
from gfkit.render.documents.sections import Section
from gfkit.render.results import Result
from gfkit.sources.dispatch import Unread, is_entry

_TICK = 0.1  # Seconds between two messages of progress.
_NO_LOOK_UP = "This page asks no other site. Copy the entry from the OEIS, and paste it here."
_LACKS_ROOM = re.compile(r"time limit of|of memory|not solved within")


def command_for(text: str) -> str:
    """Which command of gfkit takes this text."""
    if re.match(r'\s*\{\s*"', text) and "gfkit-certificate" in text:
        return "check"
    return "audit" if is_entry(text) else "report"


def answer(text: str, post: Callable[[str], object]) -> None:
    """Raises only MemoryError, after which the worker is replaced."""
    due = 0.0

    def send(kind: str, **fields: Any) -> None:
        post(json.dumps({"kind": kind, **fields}))

    def progress(activity: str, done: int | None, total: int | None) -> None:
        nonlocal due
        if (now := time.monotonic()) >= due:
            due = now + _TICK
            send("progress", activity=activity, done=done, total=total)

    try:
        with listening(progress), reading_remarks(lambda _: None):  # The parts hold their own notes.
            for html, said, whole in _parts(text):
                send("part", html=html)
                send("whole", text=whole.as_text(), latex=whole.as_latex())
                if _LACKS_ROOM.search(said):
                    send("too large")
    except InputError as error:
        place = {"line": error.location.line, "column": error.location.column} if error.location else {}
        remedy = _NO_LOOK_UP if "--online" in (error.remedy or "") else error.remedy
        send("error", cause=error.cause, remedy=remedy, **place)
        if _LACKS_ROOM.search(error.cause):
            send("too large")
    except Error as error:
        send("error", cause=str(error))
    except MemoryError:
        raise
    except Exception as fault:
        traceback.print_exc()
        cause = f"this is a fault in gfkit ({type(fault).__name__}: {fault})"
        send("error", cause=cause, remedy="Please report it, with the text.")


def _parts(text: str) -> Iterator[tuple[str, str, Result]]:
    """The HTML of each part, what gfkit says in it, and the whole so far. The text never names a file."""
    match command_for(text):
        case "check":
            verdict = gfkit.check(text.encode())
            yield section_html(Section("check", "Certificate", verdict)), verdict.as_text(), verdict
        case "audit":
            audit = gfkit.audit(cast(Any, text.encode()))  # Bytes are always the entry itself.
            yield audit.as_html(), audit.as_text(), audit
        case _:
            for report in growing_reports(Unread(text)):
                section = report._sections[-1]
                yield section_html(section), section.result.as_text() * (section.result.status != "given"), report
