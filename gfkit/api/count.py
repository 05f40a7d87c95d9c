"""`gfkit.count`: the first terms of a rule, a system of equations, a class, or a series that was solved or guessed."""

from __future__ import annotations

import os
import time
import warnings
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

from flint import fmpz

from gf.counting.budget import checking
from gf.counting.engine import Options
from gf.counting.growth import require_room_for_terms
from gf.equations import Equations
from gf.errors import InputError, LimitError, OutOfReach
from gf.rule import Rule
from gf.terms import Term, Terms, term_text
from gfkit.sources import Source, SourceLike, as_integer, as_source

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from gf.algebraic import AlgebraicSeries

LARGEST_INDEX = 10**12

_WORTH_SOLVING = 1.2  # Seconds. A count that is expected to take less is simply done.
_LONGEST_SOLVING = 60.0
_TRIAL_SECONDS = 0.2
_SAMPLE = 200  # The terms from which the size of the answer is judged.


@runtime_checkable
class Expandable(Protocol):
    """A solution or a guess."""

    def terms(self, n: int) -> list[Any]: ...


def count(
    source: SourceLike | Expandable,
    n: int,
    *,
    mod: int | None = None,
    jobs: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    direct: bool = False,
    timeout: float | None = None,
) -> list[Any]:
    """a(0), ..., a(n) as integers (or Fractions, for some equations), exact or modulo `mod`.

    `source` is a rule, equations, a class, a solution or a guess. Given terms are returned as far as they go, with
    zeros before their offset. Long counts run modulo many primes: on `jobs` threads (by default, every core), on any
    `concurrent.futures` executor, or on the Dask cluster at the address `scheduler`. With a `checkpoint` directory, a
    run that was killed resumes. A long count uses the generating function if that is quickly proved, unless `direct`
    is set. After `timeout` seconds, `OutOfReach` is raised.

    >>> count("axiom (1) \\n (k) -> (i) for i in 2..k+1", 10)
    [1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796]
    >>> count("F(x) = 1 + x*F(x)^2", 10, mod=100)
    [1, 1, 2, 5, 14, 42, 32, 29, 30, 62, 96]
    """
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
    problem = source if isinstance(source, Expandable) else as_source(source)
    work = partial(_count_on_cluster, scheduler) if scheduler is not None else _count
    if timeout is None:
        return work(problem, n, options, bool(direct))
    from gfkit.deadline import as_seconds, run_within

    if executor is None:
        return run_within(timeout, work, problem, n, options, bool(direct))
    # An executor cannot be handed to a child process, so the clock is watched here.
    with checking(partial(_watch, as_seconds(timeout), time.monotonic())):
        return work(problem, n, options, bool(direct))


def reduced(terms: list[Any], modulus: int | None, offset: int = 0) -> list[Any]:
    """Integers and fractions modulo a number."""
    if modulus is None:
        return terms
    residues = []
    for index, term in enumerate(terms, offset):
        try:
            residues.append(term.numerator * pow(term.denominator, -1, modulus) % modulus)
        except (ValueError, AttributeError, TypeError):
            raise InputError(
                f"a({index}) is not an integer, and has no value modulo {term_text(modulus)}",
                "Choose a modulus that has no factor in common with the denominators, or none.",
            ) from None
    return residues


def _watch(seconds: float | None, start: float) -> None:
    if seconds is not None and time.monotonic() > start + seconds:
        raise OutOfReach(f"the time limit of {seconds:g} s ran out")


def _count_on_cluster(address: str, source: Source | Expandable, n: int, options: Options, direct: bool) -> list[Term]:
    from gf.counting.cluster import cluster_executor
    from gfkit.extras import require

    require("cluster")
    with cluster_executor(address) as executor:
        return _count(source, n, replace(options, executor=executor), direct)


def _count(source: Source | Expandable, n: int, options: Options, direct: bool) -> list[Any]:
    if isinstance(source, Rule):
        from gf.counting.rules import count_rule

        return count_rule(source, n, options, None if direct else partial(_by_solving, source, n, options.modulus))
    if not isinstance(source, Equations | Terms | Expandable):
        from gf.inversion.classes import count_class, series_for_counting

        if not direct and (stored := series_for_counting(source, options)):
            return _expanded(stored, n, options.modulus)
        return count_class(source, n, options, direct=True)
    if options.wants_primes:
        warnings.warn(
            "only rules and classes are counted modulo primes: no checkpoint or cluster is used", stacklevel=3
        )
    if isinstance(source, Equations):
        return _count_equations(source, n, options.modulus, direct)
    if isinstance(source, Terms):
        return reduced(_given(source, n), options.modulus)
    if series := getattr(source, "algebraic", None):
        return _expanded(series, n, options.modulus)
    if n > _SAMPLE:
        require_room_for_terms([term for term in source.terms(_SAMPLE) if isinstance(term, Term)], n)
    return reduced(source.terms(n), options.modulus)


def _given(terms: Terms, n: int) -> list[Term]:
    last = terms.offset + len(terms.values) - 1
    if n > last:
        warnings.warn(f"the terms end at a({last}); a guess can extend them, as a conjecture", stacklevel=4)
    require_room_for_terms([0], min(n, last))
    return [0] * min(terms.offset, n + 1) + list(terms.values[max(-terms.offset, 0) : max(n + 1 - terms.offset, 0)])


def _count_equations(equations: Equations, n: int, modulus: int | None, direct: bool) -> list[Term]:
    from gf.expansion.terms import affordable_equation_terms, count_equations

    first = affordable_equation_terms(equations, n, _TRIAL_SECONDS)
    if len(first) > n:
        return reduced(first, modulus)
    require_room_for_terms(first, n, modulus)
    expected = _TRIAL_SECONDS * (n / max(len(first), 1)) ** 3
    found = None if direct else _by_solving(equations, n, modulus, expected)
    if found is not None and found[: len(first)] == reduced(first, modulus):
        return found
    require_room_for_terms(first, n)
    return reduced(count_equations(equations, n), modulus)


def _by_solving(source: Rule | Equations, n: int, modulus: int | None, expected: float) -> list[Any] | None:
    """The terms of the generating function, if it is proved in a part of the `expected` seconds of counting."""
    if expected < _WORTH_SOLVING:
        return None
    from gfkit.api.solve import solve

    try:
        solution = solve(source, timeout=min(expected / 3, _LONGEST_SOLVING), fallback=False)
        if solution.status == "proved" and solution.algebraic:
            return _expanded(solution.algebraic, n, modulus)
    except InputError:
        pass  # The fault may lie beyond level n. If it does not, counting finds it too.
    return None


def _expanded(series: AlgebraicSeries, n: int, modulus: int | None) -> list[Term]:
    from gf.holonomic.expand import algebraic_terms

    if n > _SAMPLE:
        if modulus is not None and modulus < 2**64 and fmpz(modulus).is_prime():
            require_room_for_terms([], n, modulus)
            try:
                residues: list[Term] = [int(c) for c in series.modular(n + 1, modulus).coeffs()]
                return residues + [0] * (n + 1 - len(residues))
            except ZeroDivisionError:
                pass
        require_room_for_terms(series.terms(_SAMPLE), n)
    return reduced(algebraic_terms(series, n), modulus)
