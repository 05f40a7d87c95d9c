"""The precision of ball arithmetic. FLINT keeps one for the whole process, so it is only ever set here."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, DivisionByZero, InvalidOperation, localcontext

from flint import ctx


class _PrecisionLock:
    """The right to set FLINT's precision, and the precision that its holder found."""

    lock = threading.RLock()
    found: int | None = None

    @classmethod
    def after_fork(cls) -> None:
        """A child inherits the lock, but not the other thread that may hold it."""
        if cls.lock.acquire(blocking=False):
            cls.lock.release()
            return
        if cls.found is not None:
            ctx.prec = cls.found
        cls.lock, cls.found = threading.RLock(), None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_PrecisionLock.after_fork)


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Compute with this many bits, and with Python's usual decimals, whatever the caller has set.

    Threads take turns, and blocks may nest. All arithmetic on balls, and all of SymPy's numerical work (which sets
    mpmath's precision on the way), belongs in such a block. It also serves as a decorator, though not of a generator.
    """
    decimals = Context(28, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, 1, 0, [], [DivisionByZero, InvalidOperation])
    with _PrecisionLock.lock, localcontext(decimals):
        before, outer = ctx.prec, _PrecisionLock.found
        try:
            _PrecisionLock.found = before if outer is None else outer
            ctx.prec = bits
            yield
        finally:
            ctx.prec = before
            _PrecisionLock.found = outer
