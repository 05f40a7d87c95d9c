"""What `gfkit.asymptotics` can analyse exactly: an algebraic series or a P-recursive sequence, proved or guessed."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.numbers import Term
from gf.algebra.precursive import PRecursive
from gf.errors import InputError, OutOfReach, Status
from gf.holonomic.algebraic import rational_series
from gf.holonomic.expand import algebraic_terms
from gf.lazy import lazy
from gf.problems.terms import Terms
from gf.record import record
from gfkit.deadline import run_within
from gfkit.render.results import Result
from gfkit.sources.base import Source

if TYPE_CHECKING:
    from gf.guessing import algebraic as algebraic_guessing
    from gf.guessing import recurrence as recurrence_guessing
    from gfkit.api import guess, recurrence, solve
    from kernel.recurrences import RecurrenceProof
else:
    algebraic_guessing = lazy("gf.guessing.algebraic")
    recurrence_guessing = lazy("gf.guessing.recurrence")
    guess = lazy("gfkit.api.guess")
    recurrence = lazy("gfkit.api.recurrence")
    solve = lazy("gfkit.api.solve")


@record
class Model:
    """A sequence in an exact form, and how far that can be trusted. `caveat` is what its proof takes as given."""

    sequence: AlgebraicSeries | PRecursive
    status: Status = "proved"
    reason: str | None = None
    caveat: str | None = None

    def terms(self, n: int) -> list[Term]:
        return self.sequence.terms(n) if isinstance(self.sequence, PRecursive) else algebraic_terms(self.sequence, n)


def proved_models(source: Source, seconds: float) -> Iterator[Model]:
    """The cheapest first. Each search gets this many seconds, and raises OutOfReach if it fails.

    A polynomial can settle what a recurrence cannot: that a singularity belongs to another branch of the series.
    """
    if source.is_holonomic():
        yield _by_recurrence(source.recurrence())
        yield run_within(seconds, _by_polynomial, source)
    else:
        yield run_within(seconds, _by_either, source)


def guessed_model(terms: Terms) -> Model:
    """A polynomial, or else a recurrence. Raises OutOfReach where neither fits."""
    start, values = max(terms.offset, 0), terms.values[max(-terms.offset, 0) :]
    try:
        polynomial = algebraic_guessing.guess_algebraic([0] * start + list(values))
    except OutOfReach as failure:
        try:
            found = recurrence_guessing.guess_recurrence(values, offset=start)
        except OutOfReach as second:
            raise OutOfReach(f"{failure}; and {second}") from None
        sequence = PRecursive.of(
            found.recurrence, lambda n: [0] * start + found.recurrence.extend(Terms(values, start), n), start
        )
        return _guess(sequence, found.spare_terms)
    return _guess(polynomial.series, polynomial.spare_terms)


def model_of(result: Result) -> Model | None:
    """Of the result of `solve`, `guess` or `recurrence`. None for a guess from which no linear recurrence follows."""
    if not isinstance(result, solve.Solution | guess.Guess | recurrence.RecurrenceResult):
        raise InputError(
            f"a {type(result).__name__} has no asymptotics", "Pass the result of solve, guess or recurrence."
        )
    if result.status == "unknown":
        raise OutOfReach(f"the result that was passed is unknown: {result.reason}")
    sequence = result.sequence if isinstance(result, recurrence.RecurrenceResult) else result.algebraic
    if sequence is None and isinstance(result, guess.Guess) and result._fit and result._fit.is_linear():
        with suppress(OutOfReach):
            sequence = PRecursive.of(result._fit.recurrence(), result._fit.terms, result.offset)
    if sequence is None and isinstance(result, solve.Solution):
        assert result._origin and result._proof
        result._origin.source.part(result._origin.series).remark_on_sums()
        sequence = result._proof.summed().series
    if sequence is None:
        return None
    if result.status != "proved":
        return _guess(sequence, result.spare_terms)
    proof = result._proof if isinstance(result, solve.Solution) else result
    return Model(_simplest(sequence), caveat=getattr(proof, "caveat", None))


def _guess(sequence: AlgebraicSeries | PRecursive, spare_terms: int | None) -> Model:
    what = "recurrence" if isinstance(sequence, PRecursive) else "polynomial"
    return Model(_simplest(sequence), "conjectured", f"the {what} is a guess, with {spare_terms} terms to spare")


def _by_polynomial(source: Source) -> Model:
    source.remark_on_sums()
    proof = source.proof_of_sums()
    assert proof.series
    return Model(proof.series, caveat=proof.caveat)


def _by_recurrence(proof: RecurrenceProof) -> Model:
    return Model(_simplest(proof.sequence), caveat=proof.caveat)


def _by_either(source: Source) -> Model:
    try:
        return _by_polynomial(source)
    except OutOfReach:
        if (proof := source.orbit_recurrence()) is None:
            raise
    return _by_recurrence(proof)


def _simplest(sequence: AlgebraicSeries | PRecursive) -> AlgebraicSeries | PRecursive:
    """Constant coefficients make a rational series, which has closed forms and may have any order."""
    if isinstance(sequence, PRecursive) and sequence.recurrence.degree == 0:
        return rational_series(sequence)
    return sequence
