"""Jobs for child processes."""

import os
import signal
import warnings

from flint import fmpz

from gf.errors import InputError, Location
from gf.progress import report


def never_ends():
    """One call into FLINT, which holds the interpreter's lock throughout."""
    report(str(os.getpid()))
    (fmpz(2) ** 1277 - 1).factor()


def talks(value, *, times):
    report("multiplying", 1, 2)
    warnings.warn("mind the gap", stacklevel=1)
    os.write(1, b"noise on standard output\n")
    return value * times


def refuses():
    raise InputError("a cause", "A remedy.", Location(3, 4, "a.rule"))


def dies():
    os.kill(os.getpid(), signal.SIGTERM)


def cannot_pickle():
    return lambda: None


def counts_and_hangs():
    yield 1
    yield 2
    never_ends()
