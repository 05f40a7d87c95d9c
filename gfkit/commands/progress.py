"""Progress on standard error: a bar on a terminal, and a plain line now and then anywhere else.

Quick work shows nothing. No thread runs here, so that `gfkit.deadline` is still free to fork.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from time import monotonic
from typing import TYPE_CHECKING

from gf.progress import listening

if TYPE_CHECKING:
    from rich.progress import Progress

BAR_DELAY = 0.7
BAR_INTERVAL = 0.1
LINE_DELAY = 3.0
LONGEST_LINE_INTERVAL = 60.0


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show what `gf.progress.report` is told inside the block. Print results after it, when the bar has gone."""
    display = _Bar() if sys.stderr is not None and sys.stderr.isatty() else _Lines()
    try:
        with listening(display.update):
            yield
    finally:
        if isinstance(display, _Bar):
            display.close()


class _Lines:
    """Each line waits as long as the work has run so far, up to a minute."""

    def __init__(self) -> None:
        self.start = monotonic()
        self.due = self.start + LINE_DELAY

    def update(self, activity: str, done: int | None, total: int | None) -> None:
        if (now := monotonic()) < self.due:
            return
        self.due = now + min(now - self.start, LONGEST_LINE_INTERVAL)
        with suppress(OSError):
            print(f"[{now - self.start:.0f} s] {activity} {_share(done, total)}".rstrip(), file=sys.stderr, flush=True)


class _Bar:
    def __init__(self) -> None:
        self.start = monotonic()
        self.due = self.start + BAR_DELAY
        self.progress: Progress | None = None

    def update(self, activity: str, done: int | None, total: int | None) -> None:
        if (now := monotonic()) < self.due:
            return
        self.due = now + BAR_INTERVAL
        self.progress = self.progress or _start_bar()
        for task in self.progress.task_ids:
            self.progress.remove_task(task)
        note = f"{_share(done, total)}  {now - self.start:.0f} s"
        self.progress.add_task(activity, total=total, completed=done or 0, note=note)

    def close(self) -> None:
        if self.progress:
            self.progress.stop()


def _start_bar() -> Progress:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    progress = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TextColumn("{task.fields[note]}", markup=False),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
    )
    progress.start()
    progress.console.show_cursor()  # Ctrl-C ends the process on the spot, with no time to bring the cursor back.
    return progress


def _share(done: int | None, total: int | None) -> str:
    return "" if done is None else str(done) if total is None else f"{done}/{total}"
