"""`gfkit.term`: a formula is evaluated, a proved recurrence is followed in long strides, and the rest is counted."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any

from gf.errors import InputError, LimitError, OutOfReach
from gf.lazy import lazy
from gf.progress import remark
from gfkit.api.count import LARGEST_INDEX, count
from gfkit.deadline import in_time, time_limit
from gfkit.sources.arguments import as_integer
from gfkit.sources.base import Source
from gfkit.sources.dispatch import Folder, SourceLike, as_source, looked_up, varied
from gfkit.sources.kinds.counts import NoResidue, no_residue, reduced
from gfkit.sources.memory import remember

if TYPE_CHECKING:
    from gf.algebra.precursive import PRecursive
    from gf.holonomic.far import rational
    from gf.holonomic.far import terms as far
else:
    rational = lazy("gf.holonomic.far.rational")
    far = lazy("gf.holonomic.far.terms")

MOST_INDEX_DIGITS = 1000
_FEW_STEPS = 1000  # Of a formula, which is then evaluated before any proof is sought.
_NEAR = 1000  # Up to here `count` knows best whether a proof pays.


def term(
    source: SourceLike,
    n: int,
    *,
    mod: int | None = None,
    words: int | None = None,
    terms: SourceLike = None,
    offset: int | None = None,
    timeout: float | None = None,
    oeis: Folder = None,
    online: bool = False,
) -> Any:
    """The one term a(n), as an integer (or a Fraction, where it is one), exact or modulo `mod`.

    With a proved recurrence or a formula, the terms before it are not computed. A term that will not fit in memory
    raises `LimitError` at once, with its size. After `timeout` seconds, `OutOfReach` is raised.

    >>> term("G.f.: x/(1 - x - x^2)", 10**18, mod=10**9 + 7)
    209783453
    >>> term("C = 1 + x*C^2", 10**5).bit_length()
    199975
    """
    n = as_integer(n, "n", least=None)
    modulus = None if mod is None else as_integer(mod, "the modulus", least=2)
    if abs(n) >= 10**MOST_INDEX_DIGITS:
        raise LimitError(f"n has more than the limit of {MOST_INDEX_DIGITS:,} digits", "Ask for an earlier term.")
    with time_limit(timeout):
        return in_time(_term, as_source(varied(looked_up(source, oeis, online), words), offset, terms), n, modulus)


def _term(source: Source, n: int, modulus: int | None) -> Any:
    if given := source.given:
        if n < given.offset:
            raise InputError(f"n is {n}, but the terms start at the index {given.offset}", "Give a larger n.")
        if n > (last := given.offset + len(given.values) - 1):
            raise OutOfReach(f"the terms end at a({last}); a guess can extend them, as a conjecture")
        return reduced([given.values[n - given.offset]], modulus, n)[0]
    as_integer(n, "n")
    steps, failure = source.lone_steps(n), None
    if steps is not None and steps <= _FEW_STEPS:
        try:
            return source.lone_term(n, modulus)
        except LimitError as limit:
            failure = limit
    if steps is None and n <= _NEAR:
        return _counted(source, n, modulus)
    try:
        return far.far_term(_proved(source), n, modulus)
    except far.NotInvertible:
        raise no_residue(n, modulus or 0) from None
    except OutOfReach as reason:
        if failure:
            raise failure from None
        if steps is not None:
            return source.lone_term(n, modulus)
        if n > LARGEST_INDEX:
            raise OutOfReach(f"a term so far out needs a recurrence, and none is proved: {reason}") from None
    remark("no recurrence is proved, so the terms before this one are counted too")
    return _counted(source, n, modulus)


def _proved(source: Source) -> PRecursive | rational.RationalSeries:
    remember(source)
    if not source.is_holonomic() and not source.orbit_recurrence():
        with suppress(OutOfReach):
            proof = source.proof_of_sums()
            if proof.series and (series := rational.of_algebraic(proof.series)):
                source.remark_on_sums()
                return _with_caveat(series, proof.caveat)
    found = source.recurrence()
    return _with_caveat(found.sequence, found.caveat)


def _with_caveat(proved: Any, caveat: str | None) -> Any:
    if caveat:
        remark(caveat)
    return proved


def _counted(source: Source, n: int, modulus: int | None) -> Any:
    """An earlier term may lack a residue where this one has it."""
    if modulus is not None:
        with suppress(NoResidue):
            return count(source, n, mod=modulus)[n]
    return reduced(count(source, n)[n:], modulus, n)[0]
