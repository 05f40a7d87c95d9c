"""Two sources held against each other: by their terms, and then by a proof that they are equal.

A `Side` keeps its terms and its proofs, so that one source can be compared with many at the cost of one.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeVar

from gf.errors import Fault, InputError, OnlyDFinite, OutOfReach
from gf.lazy import lazy
from gf.problems.recurrence import RecurrenceProblem
from gf.problems.term_formula import TermFormula
from gf.record import record
from gfkit.sources.base import Source
from kernel.proof.certificate import Certificate
from kernel.proof.chain import Link, Rejected, Statement
from kernel.proof.links.equality import both_sides
from kernel.proof.links.equality.equal import Differ, Equal, EqualFrom, differences, followed
from kernel.proof.statements.pair import Pair, are_equal, start_of
from kernel.recurrences.chains import NotMine, RecurrenceProof, from_algebraic

if TYPE_CHECKING:
    from gf.syntax.sequences import parser
    from kernel.proof.links.equality import same_problem
    from kernel.proof.statements import avoidance
    from kernel.proof.statements import term_formula as formulas
    from kernel.recurrences import term_formulas
    from kernel.solver import Proof
else:
    avoidance = lazy("kernel.proof.statements.avoidance")
    formulas = lazy("kernel.proof.statements.term_formula")
    parser = lazy("gf.syntax.sequences.parser")
    same_problem = lazy("kernel.proof.links.equality.same_problem")
    term_formulas = lazy("kernel.recurrences.term_formulas")

Found = TypeVar("Found")

# The last index that is tried before a proof is looked for, and in place of one, each with the seconds for a side.
FIRST_TRIAL, LAST_TRIAL = (20, 0.2), (200, 3.0)
_GIVEN_SECONDS = 20.0
_LEAST_RUN = 4  # Of equal terms after a difference, for the sources to be taken to agree from there on.


class Side:
    """A source, or another series of its equations."""

    def __init__(self, source: Source, series: str | None = None) -> None:
        self.source, self.series, self.counted = source, series, source.part(series)
        if self.counted.status not in ("proved", "given"):
            raise OutOfReach("the terms of a source are not known for sure; give the problem or the terms themselves")
        self._terms: list[Any] = []
        self._seconds = 0.0  # Those that did not suffice for more terms.
        self._kept: dict[str, Any] = {}

    @cached_property
    def statement(self) -> Statement | None:
        if avoiders := getattr(self.source, "avoiders", None):
            return avoidance.ClassProblem(avoiders, self.series)
        return getattr(self.source, "statement", lambda _: None)(self.series)

    @property
    def start(self) -> int:
        return max(self.counted.given.offset, 0) if self.counted.given else start_of(self.statement)

    @property
    def parameters(self) -> tuple[str, ...]:
        return getattr(getattr(self.statement, "problem", None), "parameters", ())

    def terms(self, most: int, seconds: float) -> list[Any]:
        """Up to the index `most`, or as many as take about these seconds."""
        if len(self._terms) <= most and seconds > self._seconds:
            count = self.statement.first_terms if self.parameters else self.counted.affordable  # type: ignore[union-attr]
            self._terms = max(self._terms, count(most, seconds), key=len)
            self._seconds = seconds if len(self._terms) <= most else 0.0
        return self._terms[: most + 1]

    @cached_property
    def has_polynomial_first(self) -> bool:
        """Whether its minimal polynomial, if it has one, costs no more than its recurrence."""
        if self.counted.marks or isinstance(getattr(self.statement, "problem", None), TermFormula):
            return False
        return not self.source.is_holonomic() and not self.source.orbit_recurrence(self.series)

    def polynomial(self) -> Proof:
        return self._once("polynomial", lambda: self.source.proof(self.series))

    def recurrence(self) -> RecurrenceProof:
        def search() -> RecurrenceProof:
            with suppress(OnlyDFinite):
                if "polynomial" in self._kept:
                    return from_algebraic(self.polynomial())
            return self.source.recurrence(self.series)

        return self._once("recurrence", search)

    def _once(self, name: str, search: Callable[[], Found]) -> Found:
        if name not in self._kept:
            try:
                self._kept[name] = search()
            except OutOfReach as reason:
                self._kept[name] = reason
        if isinstance(self._kept[name], OutOfReach):
            raise self._kept[name]
        return self._kept[name]


@record
class Agreement:
    """How two sources compare from `start` on, where both are defined. The terms were compared up to `stop` - 1.

    `mismatch` is the first index at which they differ, with their terms there. They are equal from `equal_from` on:
    for ever if there is a `certificate`, and otherwise as far as they were compared. `reason` says why there is none.
    """

    start: int
    stop: int
    mismatch: tuple[int, Any, Any] | None = None
    equal_from: int | None = None
    certificate: Certificate | None = None
    method: str | None = None
    reason: str | None = None
    caveat: str | None = None


def compare(left: Side, right: Side) -> Agreement:
    """A proof is looked for unless the first terms differ right up to the last that is tried."""
    ends = [given.offset + len(given.values) - 1 for side in (left, right) if (given := side.counted.given)]
    if ends:
        return replace(_by_terms(left, right, min(ends), _GIVEN_SECONDS), reason="only terms are given")
    settled = max(left.start, right.start, *(side.counted.settled() for side in (left, right) if not side.parameters))
    seen = _by_terms(left, right, min(settled, 10 * LAST_TRIAL[0]) + FIRST_TRIAL[0], FIRST_TRIAL[1])
    if seen.mismatch and seen.equal_from is None:
        return seen
    try:
        return _by_proof(left, right, seen)
    except Differ as found:
        return _by_terms(left, right, found.index, float("inf"))
    except OutOfReach as reason:
        return replace(_by_terms(left, right, settled + LAST_TRIAL[0], LAST_TRIAL[1]), reason=str(reason))


def _by_terms(left: Side, right: Side, most: int, seconds: float) -> Agreement:
    ours = left.terms(most, seconds)
    theirs = right.terms(len(ours) - 1, seconds) if ours else []
    start, stop = max(left.start, right.start), len(theirs)
    wrong = [index for index in range(start, stop) if not are_equal(ours[index], theirs[index])]
    if not wrong:
        return Agreement(start, max(start, stop), None, start)
    longest = max((later - earlier for earlier, later in zip([start - 1, *wrong], wrong)), default=0)
    recovers = stop - wrong[-1] > max(_LEAST_RUN, 2 * longest)
    return Agreement(start, stop, (wrong[0], ours[wrong[0]], theirs[wrong[0]]), wrong[-1] + 1 if recovers else None)


def _by_proof(left: Side, right: Side, seen: Agreement) -> Agreement:
    """Raises OutOfReach with the reason of the most general method."""
    if left.statement and right.statement:
        pair = Pair(left.statement, right.statement, seen.start)
        if not seen.mismatch and same_problem.are_the_same(*(subjects := (pair.left.subject(), pair.right.subject()))):
            way = same_problem.SameProblem()
            return _proved(seen, pair, way, way.follow(subjects), "since the problems are the same")
        if left.parameters or right.parameters:
            return _by_identity(seen, Pair(_as_formula(pair.left), _as_formula(pair.right), pair.start))
    try:
        return _by_both_sides(left, right, seen)
    except OutOfReach as reason:
        with suppress(NotMine):
            if left.statement and right.statement:
                return _by_identity(seen, pair)
        raise reason


def _as_formula(statement: Statement) -> Statement:
    """A text such as a(n) = 2^n is read as a recurrence, and is a formula too. Only square brackets may differ."""
    problem = getattr(statement, "problem", None)
    if isinstance(problem, RecurrenceProblem) and problem.typed and not problem.values and "[" not in problem.typed:
        with suppress(InputError):
            if (found := formulas.TermStatement(parser.parse_term_formula(problem.typed))).start == start_of(statement):
                return found
    return statement


def _by_identity(seen: Agreement, pair: Pair) -> Agreement:
    if not all(isinstance(side.subject(), TermFormula) for side in (pair.left, pair.right)):
        raise NotMine("a formula with parameters is compared only with a formula for a(n)")
    way = term_formulas.first_success(term_formulas.IDENTITY_PROVERS, pair.left, pair.right)
    try:
        return _proved(seen, pair, way, followed(way, pair.left, pair.right), "by a recurrence for their difference")
    except Rejected as failure:
        raise Fault(f"the check found that {failure}") from None


def _by_both_sides(left: Side, right: Side, seen: Agreement) -> Agreement:
    if not seen.mismatch and left.has_polynomial_first and right.has_polynomial_first:
        with suppress(OnlyDFinite):
            proofs = [side.polynomial() for side in (left, right)]
            if found := both_sides.joined(*(proof.series for proof in proofs)):
                pair = Pair(proofs[0].certificate.problem, proofs[1].certificate.problem, seen.start)
                way = both_sides.BothSides(*((*p.certificate.links, p.certificate.claim) for p in proofs))
                return _proved(seen, pair, way, found, "by their minimal polynomials", proofs)
    one, other = left.recurrence(), right.recurrence()
    if found := both_sides.joined(one.sequence, other.sequence):
        pair, way = Pair(one.statement, other.statement, seen.start), both_sides.BothSides(one.links, other.links)
        return _proved(seen, pair, way, found, "by their recurrences", [one, other])
    terms = islice(enumerate(zip(one.sequence.endless(), other.sequence.endless())), seen.start, None)
    mismatch = next((index, mine, theirs) for index, (mine, theirs) in terms if mine != theirs)
    return replace(
        seen, stop=max(seen.stop, mismatch[0] + 1), mismatch=mismatch, equal_from=None, caveat=_caveat([one, other])
    )


def _proved(seen: Agreement, pair: Pair, way: Link, found: EqualFrom, method: str, proofs: Any = ()) -> Agreement:
    wrong = differences(pair, found)
    if [index for index, _, _ in wrong[:1] if index < seen.stop] != list((seen.mismatch or ())[:1]):
        raise Fault("a proof that two sources are equal contradicts their terms")
    if wrong:
        seen = replace(seen, stop=max(seen.stop, wrong[0][0] + 1), mismatch=wrong[0])
    start = wrong[-1][0] + 1 if wrong else seen.start
    certificate = Certificate(replace(pair, start=start), (), Equal(way))
    return replace(seen, equal_from=start, certificate=certificate, method=method, caveat=_caveat([found, *proofs]))


def _caveat(parts: Any) -> str | None:
    return "; ".join(dict.fromkeys(part.caveat for part in parts if part.caveat)) or None
