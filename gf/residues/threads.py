"""Long work on other threads, so that the caller's thread stays free to report progress and to hear Ctrl-C.

When the caller gives up, each worker stops at its next progress report. The processor time that workers spend is
added to the caller's own `processor_time`, so a budget holds wherever the work runs.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, ThreadPoolExecutor, wait
from contextlib import closing
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeVar

from gf import platform
from gf.errors import Error
from gf.progress import listening, report

T = TypeVar("T")
Report = tuple[str, int | None, int | None]

_HEARTBEAT = 0.1  # Seconds.
_borrowed = threading.local()
_alarms: ContextVar[list[Callable[[], None]]] = ContextVar("alarms")


def processor_time() -> float:
    """The seconds that this thread has worked, and others for it."""
    return time.thread_time() + getattr(_borrowed, "seconds", 0.0)


def on_stop(alarm: Callable[[], None]) -> None:
    """For compiled work, which makes no reports: `alarm` is called when the caller gives up."""
    _alarms.get([]).append(alarm)
    report("counting modulo a prime")  # The caller may have given up already.


def in_background(activity: str, function: Callable[[], T]) -> T:
    """The result of a function. Its latest report is repeated while it is silent."""
    with closing(on_threads([function], 1, lambda latest: report(*latest or (activity, None, None)))) as results:
        return next(results)[1]


def on_threads(
    calls: Sequence[Callable[[], T]], threads: int, beat: Callable[[Report | None], None]
) -> Generator[tuple[int, T], None, None]:
    """The place and result of each call, as it ends. Meanwhile `beat` often gets the latest report of a worker."""
    if not platform.HAS_THREADS:  # Then the calls' own reports reach the caller's listener.
        yield from ((place, call()) for place, call in enumerate(calls))
        return
    stopped, start = threading.Event(), getattr(_borrowed, "seconds", 0.0)
    alarms: list[Callable[[], None]] = []
    spent = [0.0] * len(calls)
    latest: Report | None = None

    def task(place: int) -> T:
        begun = processor_time()

        def listener(activity: str, done: int | None, total: int | None) -> None:
            nonlocal latest
            latest, spent[place] = (activity, done, total), processor_time() - begun
            if stopped.is_set():
                raise CancelledError

        _alarms.set(alarms)
        try:
            with listening(listener):
                return calls[place]()
        finally:
            spent[place] = processor_time() - begun

    def charge_and_beat() -> None:
        _borrowed.seconds = start + sum(spent)
        beat(latest)

    pool = ThreadPoolExecutor(threads)
    try:
        yield from on_executor([partial(task, place) for place in range(len(calls))], pool, charge_and_beat)
        pool.shutdown()
    finally:
        stopped.set()
        for alarm in alarms:
            alarm()
        pool.shutdown(wait=False, cancel_futures=True)
        _borrowed.seconds = start + sum(spent)


def on_executor(
    calls: Sequence[Callable[[], T]], executor: Executor, beat: Callable[[], None]
) -> Generator[tuple[int, T], None, None]:
    """The same on any executor. There, a call that has started runs to its end."""
    futures: dict[Any, int] = {}
    try:
        for place, call in enumerate(calls):
            futures[executor.submit(call)] = place
        while futures:
            ended = wait(futures, _HEARTBEAT, FIRST_COMPLETED).done or [f for f in futures if f.cancelled()]
            for future in ended:
                yield futures.pop(future), future.result()
            if not ended:
                beat()
    except (BrokenExecutor, CancelledError) as failure:
        raise Error(
            f"the executor stopped before every prime was done ({type(failure).__name__}). "
            "With a checkpoint directory, a new run keeps the primes that were finished."
        ) from failure
    finally:
        for future in futures:
            future.cancel()
