"""Running a recurrence: over the integers when it is small, and modulo primes when it is large.

Removing the last entry shows that a(i + 1) <= (i + 1 + shift) a(i), which tells the engine when it has enough primes.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from functools import partial
from math import ceil, isqrt, lgamma, log, log2
from typing import TYPE_CHECKING, Any

from gf.errors import LimitError
from gf.inversion.rows import INTEGERS
from gf.lazy import lazy
from gf.record import record
from gf.residues import engine
from gf.residues.engine import LANES
from gf.residues.machine import require_memory
from gf.residues.rows import Row

if TYPE_CHECKING:
    from gf.residues import compiler, recurrences
else:
    compiler = lazy("gf.residues.compiler")
    recurrences = lazy("gf.residues.recurrences")

INTERPRETED_STEPS = 10**7  # About what the interpreter does while Numba starts.
COMPILED_STEPS = 2 * 10**9  # In a second, for one batch of primes.
MOST_STEPS = 10**15  # Of one batch of primes: days of work, which no checkpoint would divide.


@record
class CountingRecurrence:
    """`function(ring, size)` gives a(0), ..., a(size) for size >= 2, by the rules of `gf.residues.rows`."""

    function: Callable[..., Row]
    degree: int  # It takes about size^degree / `divisor` steps, each like one product in a convolution...
    divisor: float
    cells: float  # ...and stores at most about `cells` size^2 + `cubic_cells` size^3 numbers.
    cubic_cells: float = 0
    multiplies: bool = True  # Whether it multiplies numbers with each other, which needs smaller primes.
    divides: bool = False
    shift: int = 0  # Where it is not 0, the function gets it as a third argument.

    def steps(self, n: int) -> float:
        return (n + self.shift) ** self.degree / self.divisor

    def exact(self, n: int) -> list[int]:
        """a(0), ..., a(n) from the interpreter."""
        return self.function(INTEGERS, max(n, 2), *self._arguments)[: n + 1]

    def count(self, n: int, options: engine.Options) -> list[int]:
        """a(0), ..., a(n), by the faster path."""
        if self.steps(n) <= INTERPRETED_STEPS and not options.wants_primes:
            return options.reduced(self.exact(n))
        job, compiled = self.job(n), engine.can_compile(options)
        # An exact number has a seventh of the bits of the bound, on average.
        memory = job.memory * (options.executor is None) if compiled else self.most_cells(n) * (20 + job.bits // 56)
        require_memory(memory, f"counting to n = {n}")
        if self.steps(n) > MOST_STEPS:
            raise LimitError(
                f"counting to n = {n} takes {self.steps(n):.0e} steps for each prime; the limit is {MOST_STEPS:.0e}",
                "Ask for fewer terms.",
            )
        return engine.run(job, options) if compiled else options.reduced(self.exact(n))

    def affordable(self, most: int, seconds: float) -> int:
        """The largest n up to `most` that takes about `seconds` of processor time, once the code is compiled."""

        def cost(n: int) -> float:
            interpreted = self.steps(n) / INTERPRETED_STEPS
            batches = 1 + n * log2(n + 2) / 2 / (LANES * log2(self.prime_bound(n)))
            return (
                interpreted
                if interpreted <= 1 or not compiler.has_numba()
                else 2 + batches * self.steps(n) / COMPILED_STEPS
            )

        return max(bisect_right(range(most + 1), seconds, key=cost) - 1, 0)

    def job(self, n: int) -> engine.Job:
        """The modular count, with the bound (n + shift)! / shift!."""
        size, cells = n + self.shift + 4, self.most_cells(n)
        return engine.Job(
            identity=f"inversion sequences, {self.function.__name__}, shift {self.shift}",
            n=n,
            bits=ceil((lgamma(n + self.shift + 1) - lgamma(self.shift + 1)) / log(2)) + 2,
            residues=partial(_residues, self.function, self._arguments, size if self.divides else 0, cells),
            prime_bound=self.prime_bound(n),
            batch=LANES,
            memory=8 * LANES * cells,
            any_modulus=not self.divides,
            growth=size.bit_length(),
        )

    def most_cells(self, n: int) -> int:
        size = n + self.shift + 16
        return int(self.cells * size**2 + 20 * size + self.cubic_cells * size**3)

    def prime_bound(self, n: int) -> int:
        """Below it, the sums that `gf.residues.rows` allows stay under 2^52."""
        terms = 32 * ((n + self.shift + 16) // 32 + 1)
        return isqrt(2**54 // terms) if self.multiplies else 2**51 // terms

    @property
    def _arguments(self) -> tuple[int, ...]:
        return (self.shift,) if self.shift else ()


def _residues(*arguments: Any) -> Any:
    return recurrences.residues(*arguments)
