"""Time limits. A call into FLINT cannot be interrupted, so the work runs in a child process that can be killed.

A `time_limit` covers a whole command. Each stage in it that may take long goes through `in_time`, or through `waited`
if it waits for input that only this process can read. The child is a fork where that is safe: on Linux, with no other
threads. Work without a limit loads none of that.

Where there are no children, as in a browser, the work runs here on a copy of its arguments, and stops at its first
progress report after the limit.
"""

from __future__ import annotations

import math
import numbers
import sys
import threading
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar, copy_context
from functools import partial
from time import monotonic
from typing import TYPE_CHECKING, Any, NamedTuple, ParamSpec, TypeVar

from gf import platform
from gf.errors import InputError, OutOfReach
from gf.lazy import lazy
from gf.progress import listening, remark, report

if TYPE_CHECKING:
    import pickle

    from gfkit import children
else:
    children = lazy("gfkit.children")
    pickle = lazy("pickle")

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


class _Limit(NamedTuple):
    end: float
    seconds: float

    def ran_out(self, doing: tuple[Any, ...] = ()) -> OutOfReach:
        return OutOfReach(f"the time limit of {round(self.seconds, 3):g} s ran out{_during(doing)}")


_limit: ContextVar[_Limit | None] = ContextVar("limit", default=None)


@contextmanager
def time_limit(timeout: object) -> Iterator[None]:
    """The stages inside share these seconds, or what is left of an outer limit. None adds no limit."""
    seconds, outer = _as_seconds(timeout), _limit.get()
    own = None if seconds is None else _Limit(monotonic() + seconds, seconds)
    token = _limit.set(min(filter(None, (outer, own)), default=None))
    try:
        yield
    finally:
        _limit.reset(token)


def seconds_left() -> float | None:
    """None where there is no limit. Raises OutOfReach where there are none left."""
    if (limit := _limit.get()) is None:
        return None
    if (left := limit.end - monotonic()) <= 0:
        raise limit.ran_out()
    return left


def in_time(function: Callable[Arguments, Value], *args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
    """`function(*args, **kwargs)`, or `OutOfReach` at the time limit. Without one, it simply runs here.

    The function must be a module's own, and its arguments and value must pickle. Its progress, remarks, warnings and
    errors reach the caller as if it had run here.

    >>> with time_limit(60):
    ...     in_time(pow, 2, 10)
    1024
    """
    if (limit := _limit.get()) is None:
        return function(*args, **kwargs)
    if not platform.HAS_CHILDREN:
        seconds_left()
        [value] = _here([limit], lambda call: iter([call()]), (partial(function, *args, **kwargs),))
        return value
    with _child(seconds_left() or 0, function, args, kwargs) as receive:
        return _received(receive, limit)[1]


def in_turn(allowed: Iterable[float], generator: Callable[..., Iterator[Value]], *args: Any) -> Iterator[Value]:
    """What `generator(*args)` yields in one child process. Each value gets the next of the `allowed` seconds.

    Raises `OutOfReach` where one does not come in time, and the child is then gone.
    """
    limits = (_Limit(monotonic() + seconds, seconds) for seconds in allowed)
    if not platform.HAS_CHILDREN:
        yield from _here(limits, generator, args)
        return
    with _child(math.inf, generator, args, {}) as receive:
        for limit in limits:
            kind, value = _received(receive, limit)
            if kind == "value":
                return
            yield value


class _Late(BaseException):
    """Like the end of a child, this is nothing that the work may catch, or remember as its own failure."""


def _here(limits: Iterable[_Limit], generator: Callable[..., Iterator[Value]], args: Any) -> Iterator[Value]:
    """`in_turn` without a child. As a child does, the work has its own context and its own copy of the arguments."""
    late, doing, outside, inside = _Late(), list[Any](), copy_context(), copy_context()

    def listener(*news: Any) -> None:
        if monotonic() > limit.end:
            raise late
        doing[:] = news
        outside.run(report, *news)

    def watched() -> Generator[Value, None, None]:
        _limit.set(None)
        with listening(listener):
            yield from generator(*pickle.loads(pickle.dumps(args)))

    values = watched()
    try:
        for limit in limits:  # noqa: B007 (the listener reads it)
            outside = copy_context()
            yield inside.run(next, values)
    except StopIteration:
        return
    except _Late as stop:
        if stop is not late:  # That of an outer limit.
            raise
        raise limit.ran_out(tuple(doing)) from None
    finally:
        inside.run(values.close)


def _child(seconds: float, function: Any, args: Any, kwargs: Any) -> AbstractContextManager[children.Receive]:
    job = pickle.dumps((_in_child, (function, *args), kwargs))
    return (children.forked if _fork_is_safe() else children.spawned)(job, seconds)


def _received(receive: children.Receive, limit: _Limit) -> children.Message:
    """The child's value, or the next item that it yields."""
    doing: tuple[Any, ...] = ()
    while (left := limit.end - monotonic()) > 0:
        message: children.Message = receive(min(left, children.HEARTBEAT)) or ("progress", doing)
        kind, content = message
        if kind in ("value", "item"):
            return message
        if kind == "error":
            raise content
        if kind == "warning":
            warnings.warn(content, stacklevel=3)
        elif kind == "remark":
            remark(content)
        elif kind == "progress" and (doing := content):
            report(*doing)
        elif kind == "ended" and monotonic() < limit.end:
            raise OutOfReach(f"the computation died{_during(doing)}, most likely for lack of memory")
    raise limit.ran_out(doing)


def run_within(
    seconds: float | None, function: Callable[Arguments, Value], *args: Arguments.args, **kwargs: Arguments.kwargs
) -> Value:
    """One stage with a limit of its own. With None, it simply runs here."""
    with time_limit(seconds):
        return function(*args, **kwargs) if seconds is None else in_time(function, *args, **kwargs)


def waited(read: Callable[[], bytes]) -> bytes:
    """What a file or a pipe gives in time. A thread reads it, and is left behind if the limit comes first."""
    if (limit := _limit.get()) is None or not platform.HAS_THREADS:
        return read()
    outcome: list[bytes | Exception] = []

    def keep() -> None:
        try:
            outcome.append(read())
        except Exception as error:
            outcome.append(error)

    reader = threading.Thread(target=keep, daemon=True)
    reader.start()
    reader.join(min(max(limit.end - monotonic(), 0), threading.TIMEOUT_MAX))
    if not outcome:
        raise limit.ran_out(("waiting for input",))
    if isinstance(outcome[0], Exception):
        raise outcome[0]
    return outcome[0]


def _as_seconds(timeout: object) -> float | None:
    if timeout is None or timeout == math.inf:
        return None
    if isinstance(timeout, bool) or not isinstance(timeout, numbers.Real) or not float(timeout) > 0:
        raise InputError(f"the time limit cannot be {timeout!r}", "Give a positive number of seconds.")
    return float(timeout)


def _during(doing: tuple[Any, ...]) -> str:
    return f" (last step: {doing[0]})" if doing else ""


def _in_child(function: Callable[..., Value], /, *args: Any, **kwargs: Any) -> Value:
    _limit.set(None)  # A fork inherits it, but it is the parent that keeps it.
    return function(*args, **kwargs)


def _fork_is_safe() -> bool:
    flint = sys.modules.get("flint")
    return sys.platform == "linux" and threading.active_count() == 1 and (flint is None or flint.ctx.threads == 1)
