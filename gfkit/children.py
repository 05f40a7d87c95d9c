"""A child process that does one job, and can be killed.

It is a fork, or a new interpreter that never imports the caller's script, which therefore needs no main guard. It sends
its progress and then its outcome down a pipe. It also watches the clock and its parent itself, in case the parent is
killed.
"""

from __future__ import annotations

import faulthandler
import os
import pickle
import queue
import select
import signal
import subprocess
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from time import monotonic, sleep
from types import GeneratorType
from typing import IO, TYPE_CHECKING, Any

from gf.errors import Error
from gf.lazy import lazy
from gf.progress import listening, reading_remarks

if TYPE_CHECKING:
    import ctypes
else:
    ctypes = lazy("ctypes")

Message = tuple[str, Any]
Receive = Callable[[float], Message | None]  # The next message, or None if none comes in so many seconds.

HEARTBEAT = 0.25  # The last report is repeated this often, so that a display's clock keeps running.
_GRACE = 2.0  # How long after the deadline a child ends itself.
_LONGEST = 1e6  # The system's timers cannot wait much longer on every platform.
_PR_SET_PDEATHSIG = 1
_BOOTSTRAP = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from gfkit.children import _serve_standard_streams as serve; serve()"
)


@contextmanager
def forked(job: bytes, seconds: float) -> Iterator[Receive]:
    parent = os.getpid()
    reading, writing = os.pipe()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # Python counts BLAS's idle threads, which survive a fork.
        child = os.fork()
    if child == 0:
        try:
            os.close(reading)
            _serve(job, seconds, parent, open(writing, "wb"))  # noqa: SIM115
        finally:
            os._exit(1)
    try:
        os.close(writing)
        with open(reading, "rb", buffering=0) as pipe:
            waiting = select.poll()
            waiting.register(pipe, select.POLLIN)
            yield lambda wait: _read(pipe) if waiting.poll(1000 * wait) else None
    finally:
        with suppress(ProcessLookupError, ChildProcessError):
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)


@contextmanager
def spawned(job: bytes, seconds: float) -> Iterator[Receive]:
    inbox: queue.SimpleQueue[Message] = queue.SimpleQueue()
    # -P keeps the working directory's files from standing in for the standard library's.
    child = subprocess.Popen(
        [sys.executable, "-P", "-c", _BOOTSTRAP], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
    )

    def relay() -> None:
        assert child.stdin and child.stdout
        with suppress(OSError):
            data = memoryview(pickle.dumps(sys.path) + pickle.dumps((job, seconds, os.getpid())))
            while data:
                data = data[child.stdin.write(data) :]
        while (message := _read(child.stdout))[0] != "ended":
            inbox.put(message)
        inbox.put(message)

    def receive(wait: float) -> Message | None:
        try:
            return inbox.get(timeout=wait)
        except queue.Empty:
            return None

    # Windows cannot wait on a pipe with a time limit, so a thread does the reading.
    reader = threading.Thread(target=relay, daemon=True)
    with child:
        try:
            reader.start()
            yield receive
        finally:
            child.kill()
            reader.join(_GRACE)


def _read(pipe: IO[bytes]) -> Message:
    try:
        return pickle.loads(_read_exactly(pipe, int.from_bytes(_read_exactly(pipe, 8))))
    except EOFError:
        return "ended", None
    except Exception as error:  # What was sent cannot be rebuilt here.
        return ("ended", None) if pipe.closed else ("error", error)


def _read_exactly(pipe: IO[bytes], size: int) -> bytearray:
    data = bytearray()
    while len(data) < size:
        if not (piece := pipe.read(min(size - len(data), 1 << 20))):
            raise EOFError
        data += piece
    return data


def _serve_standard_streams() -> None:
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever the work prints must stay out of the messages.
    job, seconds, parent = pickle.load(sys.stdin.buffer)
    if sys.platform != "linux":
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    _serve(job, seconds, parent, pipe)


def _end_with(parent: int) -> None:
    """No read of standard input may serve for this: on Windows, NumPy cannot load while one is pending."""
    if sys.platform == "win32":
        import _winapi  # noqa: PLC0415 (Windows alone has it)

        with suppress(OSError):
            _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE)
            os._exit(1)
    else:
        while os.getppid() == parent:
            sleep(HEARTBEAT)
        os._exit(1)


def _serve(job: bytes, seconds: float, parent: int, pipe: IO[bytes]) -> None:
    """The child's whole life."""
    _arrange_own_end(seconds + _GRACE, parent)
    lock = threading.Lock()
    latest: tuple[str, float] = ("", 0.0)

    def send(kind: str, content: object) -> None:
        data = pickle.dumps((kind, content))
        with lock:
            try:
                pipe.write(len(data).to_bytes(8) + data)
                pipe.flush()
            except OSError:
                os._exit(1)

    def forward(activity: str, done: int | None, total: int | None) -> None:
        nonlocal latest
        if activity != latest[0] or done == total or monotonic() > latest[1]:
            latest = activity, monotonic() + HEARTBEAT / 5
            send("progress", (activity, done, total))

    warnings.showwarning = lambda message, *_, **__: send("warning", message)
    try:
        function, args, kwargs = pickle.loads(job)
        with listening(forward), reading_remarks(lambda text: send("remark", text)):
            if isinstance(value := function(*args, **kwargs), GeneratorType):
                for item in value:
                    send("item", item)
                value = None
            send("value", value)
    except Exception as error:
        trace = traceback.format_exc()
        if not isinstance(error, Error):
            error.add_note(f"In the child process:\n{trace}")
        try:
            send("error", error)
        except Exception:
            send("error", RuntimeError(trace))
    os._exit(0)


def _arrange_own_end(seconds: float, parent: int) -> None:
    """These means all work while FLINT holds the interpreter's lock."""
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform == "linux":
        with suppress(ImportError, OSError, AttributeError):
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
        if os.getppid() != parent:
            os._exit(1)
    if seconds > _LONGEST:
        return
    if sys.platform == "win32":
        faulthandler.dump_traceback_later(seconds, exit=True, file=os.open(os.devnull, os.O_WRONLY))
    else:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_REAL, seconds)
