"""`gfkit.count`: the first terms of any source."""

from __future__ import annotations

import builtins
import os
import time
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from gf.algebra.numbers import Term
from gf.counting.budget import checking
from gf.errors import InputError, LimitError
from gf.lazy import lazy
from gf.plain.budget import MOST_TERMS
from gf.plain.comparison import against
from gf.residues.engine import Options
from gfkit.deadline import in_time, seconds_left, time_limit
from gfkit.sources.arguments import as_integer
from gfkit.sources.base import Source
from gfkit.sources.dispatch import Folder, SourceLike, as_source, looked_up, varied

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from gf.residues import cluster
    from gfkit import extras
    from gfkit.api import listing
else:
    cluster = lazy("gf.residues.cluster")
    extras = lazy("gfkit.extras")
    listing = lazy("gfkit.api.listing")


LARGEST_INDEX = 10**12


def count(
    source: SourceLike,
    n: int | None = None,
    *,
    list: int | None = None,
    words: int | None = None,
    terms: SourceLike = None,
    offset: int | None = None,
    mod: int | None = None,
    jobs: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    direct: bool = False,
    timeout: float | None = None,
    oeis: Folder = None,
    online: bool = False,
) -> builtins.list[Any]:
    """a(0), ..., a(n) as integers (or Fractions, where a term is one), exact or modulo `mod`.

    `source` is any source, or the result of `solve`, `recurrence` or `guess`. Given terms are returned as far as they
    go, with zeros before their offset. Long counts run modulo many primes: on `jobs` threads (by default, every core),
    on any `concurrent.futures` executor, or on the Dask cluster at the address `scheduler`. With a `checkpoint`
    directory, a run that was killed resumes. A long count uses the generating function if that is quickly proved,
    unless `direct` is set. After `timeout` seconds, `OutOfReach` is raised.

    With `list` in place of `n`, the objects of that size as strings, where the source describes objects.
    The list has a method `plot`, which draws paths.

    >>> count("axiom (1) \\n (k) -> (i) for i in 2..k+1", 10)
    [1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796]
    >>> count("F(x) = 1 + x*F(x)^2", 10, mod=100)
    [1, 1, 2, 5, 14, 42, 32, 29, 30, 62, 96]
    >>> count("Av(132)", list=3)
    ['123', '213', '231', '312', '321']
    """
    source = varied(looked_up(source, oeis, online), words)
    if list is not None:
        others = {"n": n, "mod": mod, "jobs": jobs, "checkpoint": checkpoint, "executor": executor}
        refuse_beside_list(others | {"scheduler": scheduler, "direct": direct or None})
        size = as_integer(list, "the size to list")
        with time_limit(timeout):
            return in_time(listing.listed, as_source(source, offset, terms), size)
    if n is None:
        raise InputError("n is missing", "Give the last index, as in count(source, 10), or a size, as in list=3.")
    n = as_integer(n, "n")
    if n > LARGEST_INDEX:
        raise LimitError(f"n is beyond the limit of {LARGEST_INDEX:,}", "Ask for fewer terms.")
    if executor is not None and (scheduler is not None or not hasattr(executor, "submit")):
        cause = "both an executor and a scheduler were given" if scheduler else "the executor has no method submit"
        raise InputError(cause, "Pass either a concurrent.futures executor or the address of a Dask scheduler.")
    if checkpoint is not None and not (isinstance(checkpoint, str | os.PathLike) and os.fspath(checkpoint)):
        raise InputError("the checkpoint must be the name of a directory", "Name one; it is created if need be.")
    options = Options(
        modulus=None if mod is None else as_integer(mod, "the modulus", least=2),
        jobs=None if jobs is None else as_integer(jobs, "the number of jobs", least=1),
        executor=executor,
        checkpoint=None if checkpoint is None else os.path.expanduser(checkpoint),
    )
    with time_limit(timeout):
        problem = as_source(source, offset, terms)
        work = partial(_count, problem) if scheduler is None else partial(_count_on_cluster, scheduler, problem)
        if executor is None or seconds_left() is None:
            return in_time(work, n, options, bool(direct))
        # An executor cannot be handed to a child process, so the clock is watched here.
        with checking(seconds_left):
            return work(n, options, bool(direct))


def refuse_beside_list(others: dict[str, object]) -> None:
    """`others` are the options that are about terms, None where absent."""
    for name in (name for name, value in others.items() if value is not None):
        raise InputError(f"the option {name} does not go with a list of objects", "Leave it out.")


def _count(source: Source, n: int, options: Options, direct: bool) -> list[Term]:
    since = time.perf_counter()
    terms = source.counted(n, options, direct)
    source.confirm(against(lambda last: terms, options.modulus), since, min(n + 1, MOST_TERMS))
    return terms


def _count_on_cluster(address: str, source: Source, n: int, options: Options, direct: bool) -> list[Term]:
    extras.require("cluster")
    with cluster.cluster_executor(address) as executor:
        return _count(source, n, replace(options, executor=executor), direct)
