"""Exact counts from independent computations modulo word-sized primes.

If 0 <= a(i) < 2^bits is proved, the residues of a(i) modulo primes whose product reaches 2^bits determine it. The
primes do not depend on each other, so one mechanism gives threads, clusters and checkpoints. One prime more than the
bound needs is always used: a wrong residue then throws the result above the bound, except once in about `prime` times.

Far fewer primes may do where no term is more than 2^growth times the largest before it. Suppose that every rebuilt term
is below the product of the primes divided by 2^growth. If the terms before a(i) are right, then a(i) is below the
product, and so it is right too. Hence the number of primes may be a guess, and the result is still proved.
"""

from __future__ import annotations

import os
from array import array
from collections.abc import Callable, Collection, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, takewhile
from math import prod
from typing import TYPE_CHECKING, Any

from flint import fmpz

from gf import platform
from gf.algebra.primes import primes_below
from gf.errors import Error, InputError, LimitError
from gf.lazy import lazy
from gf.progress import remark, report
from gf.record import record
from gf.residues.machine import available_memory, require_memory, usable_cores
from gf.residues.projection import likely_bits
from gf.residues.remainders import chinese_remainders

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from gf.residues import checkpoint as checkpoints
    from gf.residues import compiler, threads
    from gf.residues.checkpoint import Checkpoint
    from gf.residues.threads import Report
else:
    checkpoints = lazy("gf.residues.checkpoint")
    compiler = lazy("gf.residues.compiler")
    threads = lazy("gf.residues.threads")

LANES = 8
"""The primes that compiled code works on at once."""

PRIME_BOUND = 2**50
"""No modulus of compiled code is larger."""

Batch = tuple[int, ...]
Residues = dict[int, Sequence[int]]

_WORTH_A_TRIAL = 48  # From this n on, the size of a(n) is judged from a count to n/3.
_SMALLEST_PRIME = 2**16  # A checkpoint may hold smaller ones, from runs modulo one number.


@record
class Job:
    """How to compute a(0), ..., a(n) modulo primes. It is pickled for processes and clusters.

    `residues(n, primes)` gives one row of n + 1 residues for each prime, as lists or a NumPy array. It is a top-level
    function, or a `functools.partial` of one, and releases the GIL.
    """

    identity: str  # Names the sequence, whatever n is. Checkpoints of another identity are refused.
    n: int
    bits: int  # Proved: 0 <= a(i) < 2^bits for every i <= n.
    residues: Callable[[int, Batch], Any]
    prime_bound: int = 2**31  # The primes are the largest below this.
    batch: int = 1  # A call gets from 1 to this many primes.
    memory: int = 0  # The bytes that one call needs.
    any_modulus: bool = False  # Whether `residues` is right for every modulus from 2 up to below `prime_bound`.
    growth: int = 0  # If not 0, proved: a(i) <= 2^growth max(1, a(0), ..., a(i - 1)). `residues` serves any smaller n.


@dataclass(frozen=True)
class Options:
    """How the user wants a count to be run. Without `jobs`, every core is used."""

    modulus: int | None = None
    jobs: int | None = None
    executor: Executor | None = None
    checkpoint: str | os.PathLike[str] | None = None
    identities: tuple[str, ...] = ()  # A name for checkpoints in place of the job's, then how its earlier names begin.

    def __post_init__(self) -> None:
        if self.modulus is not None and (not isinstance(self.modulus, int) or self.modulus < 2):
            raise InputError("the modulus must be an integer, 2 or more", "Leave it out to get the exact terms.")
        if self.jobs is not None and (not isinstance(self.jobs, int) or self.jobs < 1):
            raise InputError("the number of jobs must be an integer, 1 or more", "Leave it out to use every core.")

    @property
    def wants_primes(self) -> bool:
        """Whether the user asked for something that only a `Job` gives, so that a small request should be one too."""
        return self.executor is not None or self.checkpoint is not None

    def reduced(self, terms: Sequence[int]) -> list[int]:
        """Exact terms as the user asked for them."""
        return list(terms) if self.modulus is None else [term % self.modulus for term in terms]


def can_compile(options: Options) -> bool:
    """Whether compiled jobs can run. If not, the user is told, where there is a remedy."""
    if platform.MAY_HAVE_NUMBA and not compiler.has_numba():
        unused = ", with no checkpoint or cluster" * options.wants_primes
        remedy = "pip install numba, or an earlier version of it"
        remark(f"Numba is not available, so counting is slower{unused}; the terms are the same ({remedy})")
    return compiler.has_numba()


def run(job: Job, options: Options | None = None) -> list[int]:
    """a(0), ..., a(n): exact, or modulo `options.modulus`."""
    options, store = options or Options(), None
    _require_memory(job, 1, options)
    if options.checkpoint is not None:
        store = checkpoints.Checkpoint(options.checkpoint, options.identities or (job.identity,), job.n)
    known = store.load() if store else {}
    if options.modulus is not None and takes_modulus(job, options.modulus):
        _compute(job, [options.modulus], known, store, options)
        return list(known[options.modulus])
    known = {prime: row for prime, row in known.items() if prime > _SMALLEST_PRIME and fmpz(prime).is_prime()}
    terms, reach = _rebuilt(job, primes_for(job, 0, known), known) if job.growth and len(known) > 1 else ([], 0)
    while len(terms) <= job.n:
        bits = job.bits
        if job.growth:
            if job.n >= _WORTH_A_TRIAL and len(terms) <= job.n // 3:
                terms = run(replace(job, n=job.n // 3), replace(options, modulus=None, checkpoint=None))
            bits = min(bits, max(likely_bits(terms, job.n), reach + reach // 8 + job.prime_bound.bit_length()))
        _require_memory(job, bits // max(job.prime_bound.bit_length() - 2, 1) + 2, options)
        primes = primes_for(job, bits, known)
        _compute(job, primes, known, store, options)
        terms, reach = _rebuilt(job, primes, known)
    return options.reduced(terms)


def takes_modulus(job: Job, modulus: int) -> bool:
    """Whether one call gives the terms modulo `modulus`. Otherwise they come from the exact terms."""
    if modulus >= job.prime_bound:
        return False
    return job.any_modulus or (2 * modulus > job.prime_bound and bool(fmpz(modulus).is_prime()))


def primes_for(job: Job, bits: int, known: Collection[int] = ()) -> list[int]:
    """Enough primes for so many bits, and a spare one. Below the job's bound, also those that cost nothing more."""
    primes: list[int] = []
    product = 1
    for prime in chain(sorted(known, reverse=True), (p for p in primes_below(job.prime_bound) if p not in known)):
        primes.append(prime)
        fresh = len(primes) - len(known)
        if product.bit_length() > (bits if fresh >= 0 and fresh % job.batch == 0 else job.bits):
            return primes
        product *= prime
    raise LimitError(f"there are too few primes below {job.prime_bound} for n = {job.n}", "Ask for fewer terms.")


def _rebuilt(job: Job, primes: list[int], known: Residues) -> tuple[list[int], int]:
    """The first terms, as far as these primes prove them, and the most bits that such a term has."""
    product = prod(primes)
    enough = (product // primes[-1]).bit_length() > job.bits
    reach = job.bits if enough else product.bit_length() - 1 - max(job.growth, primes[-1].bit_length())
    rebuilt = chinese_remainders(primes, [known[prime] for prime in primes])
    terms = list(takewhile(lambda term: term.bit_length() <= reach, rebuilt))
    if len(terms) <= job.n and (enough or max([1, *terms]).bit_length() + job.growth <= reach):
        raise Error(
            "the residues disagree with the spare prime, so no terms are given: a worker, a checkpoint or gfkit itself "
            "is at fault. Run it again without the cluster and with an empty checkpoint directory."
        )
    return terms, reach


def _require_memory(job: Job, primes: int, options: Options) -> None:
    # A residue takes a word while it waits, and about three more on its way through the product tree.
    results = (job.n + 1) * (32 * primes + 100)
    require_memory(results + (0 if options.executor else job.memory), f"counting to n = {job.n}")


def _compute(job: Job, primes: list[int], known: Residues, store: Checkpoint | None, options: Options) -> None:
    """Add the residues that are not known yet, and store each batch as it ends."""
    missing = [prime for prime in primes if prime not in known]
    batches = [tuple(missing[start : start + job.batch]) for start in range(0, len(missing), job.batch)]
    calls = [partial(_call, job, batch) for batch in batches]
    activity = f"counting modulo {len(primes)} prime{'s' * (len(primes) > 1)}"
    done = len(primes) - len(missing)

    def beat(latest: Report | None = None) -> None:
        if latest and latest[1] is not None and len(batches) == 1:
            report(f"{activity}, {latest[0]}", *latest[1:])
        else:
            report(activity, done, len(primes))

    beat()
    cores = usable_cores()
    workers = max(min(options.jobs or cores, 4 * cores, available_memory() // max(job.memory, 1)), 1)
    ending = (
        threads.on_executor(calls, options.executor, beat)
        if options.executor
        else threads.on_threads(calls, workers, beat)
    )
    with closing(ending):
        for place, rows in ending:
            if store:
                store.save(batches[place], rows)
            known.update(zip(batches[place], rows, strict=True))
            done += len(rows)
            beat()


def _call(job: Job, batch: Batch) -> list[Sequence[int]]:
    rows = [array("Q", row.tolist() if hasattr(row, "tolist") else row) for row in job.residues(job.n, batch)]
    if len(rows) != len(batch) or any(len(row) != job.n + 1 for row in rows):
        raise Error(f"a job must give {job.n + 1} residues for each of its {len(batch)} primes")
    return list(rows)
