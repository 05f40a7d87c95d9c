"""Progress on standard error: a bar on a terminal, and a plain line now and then anywhere else. Quick work shows none.

A call into FLINT holds the interpreter for as long as it takes, so the display is kept by a small process of its own,
which reads the latest report from shared memory. Where there is no fork, a thread keeps it. Without threads, or where
standard error is no file, as in tests, it is kept by the reports themselves.
"""

from __future__ import annotations

import mmap
import os
import select
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from time import monotonic

from gf import platform
from gf.progress import listening

BAR_DELAY = 0.7
BAR_WIDTH = 20
TICK = 0.1
LINE_INTERVAL = 3.0
PATIENT_AFTER, PATIENT_INTERVAL = 600.0, 60.0  # A run of many minutes is no longer watched.
ADVICE_AFTER = 5.0
ADVICE = "Ctrl-C stops it, and --timeout SECONDS sets a time limit."
WAITING = "waiting for input"  # As a report, it stops the clock.
ERASE = "\r\x1b[K" if os.name != "nt" else f"\r{'':79}\r"  # The old console of Windows knows no escape codes.

_REPORT_BYTES = 256


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show what `gf.progress.report` is told inside the block. Print results after it, when the bar has gone."""
    display = _Display()
    keeper = _keeper() if sys.stderr is sys.__stderr__ and platform.HAS_THREADS else None

    def update(activity: str, done: int | None, total: int | None) -> None:
        text = f"{activity}\n{'' if done is None else done}\n{'' if total is None else total}"
        display.latest[:] = text.encode(errors="replace")[:_REPORT_BYTES].ljust(_REPORT_BYTES, b"\0")
        if keeper is None:
            display.tick()

    with listening(update), (keeper or _by_reports)(display):
        yield


class _Display:
    start: float
    due: float

    def __init__(self) -> None:
        self.latest = mmap.mmap(-1, _REPORT_BYTES)
        self.is_bar = sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self.has_drawn = self.has_advised = False
        self._restart()

    def tick(self) -> None:
        activity, done, total, *_ = [*self.latest[:].rstrip(b"\0").decode(errors="ignore").split("\n"), "", ""]
        if activity == WAITING:
            self._restart()
        if (now := monotonic()) < self.due:
            return
        elapsed = now - self.start
        activity = "".join(filter(str.isprintable, activity)) or "working"
        share = f"{done}/{total}" if done and total else done
        if self.is_bar:
            self.due, self.has_drawn = now + TICK, True
            line = "  ".join(filter(None, [f"{elapsed:.0f} s", activity, _bar(done, total), share]))
            self._write(ERASE + line[: _columns() - 1])
        else:
            self.due = now + (LINE_INTERVAL if elapsed < PATIENT_AFTER else PATIENT_INTERVAL)
            self._write(f"[{elapsed:.0f} s] {activity} {share}".rstrip() + "\n")
        if elapsed >= ADVICE_AFTER and not self.has_advised:
            self.has_advised = True
            self._write(f"{ERASE if self.is_bar else ''}[{elapsed:.0f} s] {ADVICE}\n")

    def close(self) -> None:
        if self.has_drawn:
            self._write(ERASE)

    def _restart(self) -> None:
        self.start = monotonic()
        self.due = self.start + (BAR_DELAY if self.is_bar else LINE_INTERVAL)

    def _write(self, text: str) -> None:
        with suppress(OSError, ValueError):
            print(text, end="", file=sys.stderr, flush=True)


def _keeper() -> Callable[[_Display], AbstractContextManager[None]]:
    return _by_process if hasattr(os, "fork") and threading.active_count() == 1 else _by_thread


@contextmanager
def _by_reports(display: _Display) -> Iterator[None]:
    try:
        yield
    finally:
        display.close()


@contextmanager
def _by_thread(display: _Display) -> Iterator[None]:
    done = threading.Event()

    def keep() -> None:
        while not done.wait(TICK):
            display.tick()

    thread = threading.Thread(target=keep, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
        display.close()


@contextmanager
def _by_process(display: _Display) -> Iterator[None]:
    """The process ends when it is told to, or when its parent has gone."""
    (reading, writing), parent = os.pipe(), os.getpid()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # Python counts BLAS's idle threads.
            child = os.fork()
    except OSError:
        child = None
    if child == 0:
        try:
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # It outlives Ctrl-C by a moment, to erase the bar.
            os.close(writing)
            while not select.select([reading], [], [], TICK)[0] and os.getppid() == parent:
                display.tick()
            display.close()
        finally:
            os._exit(0)
    try:
        yield
    finally:
        os.write(writing, b".")
        os.close(writing)
        os.close(reading)
        if child:
            with suppress(ChildProcessError):
                os.waitpid(child, 0)


def _bar(done: str, total: str) -> str:
    if not (done.isdecimal() and total.isdecimal() and int(total)):
        return ""
    return f"[{'#' * min(BAR_WIDTH * int(done) // int(total), BAR_WIDTH):{BAR_WIDTH}}]"


def _columns() -> int:
    with suppress(OSError, ValueError):
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    return 80
