"""What the sources share in counting: residues, and long counts by way of a proved generating function."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from flint import fmpz

from gf.algebra.numbers import Term, term_text
from gf.errors import InputError, OutOfReach
from gf.lazy import lazy
from gf.platform import WORD_BITS
from gf.progress import remark
from gf.residues.projection import require_room_for_terms
from gfkit.deadline import run_within
from gfkit.sources.base import Source

if TYPE_CHECKING:
    from gf.algebra.algebraic import AlgebraicSeries
    from gf.holonomic import expand
    from gf.residues.engine import Options
else:
    expand = lazy("gf.holonomic.expand")

SAMPLE = 200  # The terms from which the size of the answer is judged.
_WORTH_SOLVING = 1.2  # Seconds. A count that is expected to take less is simply done.
_LEAST_SOLVING = 1.2  # Seconds. A short count also has its compiled code to load.
_LONGEST_SOLVING = 60.0


def reduced(terms: list[Any], modulus: int | None, offset: int = 0) -> list[Any]:
    """Integers and fractions modulo a number."""
    if modulus is None:
        return terms
    residues = []
    for index, term in enumerate(terms, offset):
        try:
            residues.append(term.numerator * pow(term.denominator, -1, modulus) % modulus)
        except (ValueError, AttributeError, TypeError):
            raise no_residue(index, modulus) from None
    return residues


class NoResidue(InputError):
    """A term has no value modulo a number."""


def no_residue(index: int, modulus: int) -> NoResidue:
    return NoResidue(
        f"a({index}) is not an integer, and has no value modulo {term_text(modulus)}",
        "Choose a modulus that has no factor in common with the denominators, or none.",
    )


def remark_on_ones(variables: Sequence[str]) -> None:
    if variables:
        remark(f"counting sets {' = '.join(variables)} = 1")


def warn_of_no_primes(options: Options) -> None:
    if options.wants_primes:
        message = "only rules and classes are counted modulo primes: no checkpoint or cluster is used"
        warnings.warn(message, stacklevel=4)


def by_solving(source: Source, n: int, modulus: int | None, expected: float) -> list[Any] | None:
    """The terms of the generating function, if it is proved in a part of the `expected` seconds of counting."""
    if expected < _WORTH_SOLVING:
        return None
    try:
        series = run_within(min(max(expected / 3, _LEAST_SOLVING), _LONGEST_SOLVING), proved_series, source)
        return expanded(series, n, modulus)
    except (InputError, OutOfReach):
        return None  # A fault may lie beyond level n. If it does not, counting finds it too.


def proved_series(source: Source) -> AlgebraicSeries:
    series = source.proof_of_sums().series
    assert series
    return series


def expanded(series: AlgebraicSeries, n: int, modulus: int | None) -> list[Term]:
    if n > SAMPLE:
        if modulus is not None and modulus < 2**WORD_BITS and fmpz(modulus).is_prime():
            require_room_for_terms([], n, modulus)
            try:
                residues: list[Term] = [int(c) for c in series.modular(n + 1, modulus).coeffs()]
                return residues + [0] * (n + 1 - len(residues))
            except ZeroDivisionError:
                pass
        require_room_for_terms(series.terms(SAMPLE), n)
    return reduced(expand.algebraic_terms(series, n), modulus)
