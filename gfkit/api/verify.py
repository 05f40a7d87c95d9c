"""`verify`: the verdict on a conjectured polynomial, recurrence or identity."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

from flint import fmpz_mpoly

from gf.algebra.marked import polynomial_ring
from gf.algebra.polynomial import polynomial_text, primitive
from gf.errors import InputError, NotAlgebraic, OutOfReach, Status
from gf.holonomic.expand import algebraic_terms
from gf.lazy import lazy
from gf.progress import remark
from gfkit.render.formulas import (
    PolynomialLike,
    as_polynomial,
    check_polynomial,
    collected_latex,
    collected_text,
    lettered,
    to_sympy,
)
from gfkit.render.results import Result
from gfkit.render.series_meant import letters_meant
from gfkit.render.typesetting import display, prose
from gfkit.sources.base import Source
from gfkit.sources.dispatch import Folder, SourceLike, answered, looked_up, varied
from gfkit.sources.samples import growing_samples
from kernel.proof.mismatch import first_marked_mismatch, first_mismatch

if TYPE_CHECKING:
    import sympy

    from gfkit.api import conjecture as conjectures
    from gfkit.api import equality
    from gfkit.api.conjecture import RecurrenceVerdict
    from gfkit.api.equality import EqualityVerdict
    from kernel.solver import Proof
else:
    conjectures = lazy("gfkit.api.conjecture")
    equality = lazy("gfkit.api.equality")

MARKED_TERMS = 24  # With one mark.


@dataclass(frozen=True)
class Verdict(Result):
    """`first_mismatch` is the lowest power of x in P(x, F). `reason` says why there is no proof.

    `minimal` says that the polynomial is irreducible and, as far as `status` goes, has the series as a root.
    """

    status: Status
    minimal: bool = False
    checked_terms: int = 0
    first_mismatch: int | None = None
    reason: str | None = None
    _polynomial: fmpz_mpoly | None = None
    _proof: Proof | None = field(default=None, compare=False)

    @property
    def certificate(self) -> dict[str, Any] | None:
        """With the status `proved`, the proof of the minimal polynomial, which `gfkit.check` accepts."""
        return self._proof.certificate.as_json() if self._proof and self.status == "proved" else None

    @property
    def minpoly(self) -> sympy.Expr | None:
        """The true minimal polynomial, where it was proved on the way."""
        return None if self._polynomial is None else to_sympy(self._polynomial)

    def _plain(self, brief: bool) -> str:
        if self._polynomial is None or self.minimal:
            return self._headline()
        return f"{self._headline()}\nminimal polynomial: {collected_text(self._lettered, brief)}"

    def _typeset(self, brief: bool) -> str:
        lines = prose(self._headline())
        if self._polynomial is not None:
            lines += [] if self.minimal else prose("minimal polynomial:")
            lines += collected_latex(self._lettered, brief, after=" = 0")
        return display(lines)

    def _fields(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "minimal": self.minimal,
            "checked_terms": self.checked_terms,
            "first_mismatch": self.first_mismatch,
            "minpoly": None if self._polynomial is None else polynomial_text(self._polynomial),
        } | {name: text for name, text in (("reason", self.reason), ("caveat", self._caveat)) if text}

    @property
    def _lettered(self) -> fmpz_mpoly:
        assert self._proof
        return lettered(self._polynomial, letters_meant(self._proof.certificate.problem, self._polynomial))

    @property
    def _caveat(self) -> str | None:
        return self._proof.caveat if self._proof else None

    def _headline(self) -> str:
        return f"{self._finding()}; {self._caveat}" if self._caveat else self._finding()

    def _finding(self) -> str:
        if self.status == "proved":
            return (
                "proved: the series is a root of the polynomial, which is "
                + ("" if self.minimal else "not ")
                + "minimal"
            )
        if self.status == "refuted":
            return f"refuted: with the series for F, the coefficient of x^{self.first_mismatch} is not 0"
        if self.status == "conjectured":
            kind = "irreducible" if self.minimal else "reducible"
            fit = f"the polynomial is {kind} and fits all {self.checked_terms} terms tried"
            return f"conjectured: {fit}; not proved because {self.reason}"
        return f"unknown: {self.reason}"


def verify(
    source: SourceLike,
    poly: PolynomialLike | None = None,
    *,
    recurrence: str | sympy.Basic | None = None,
    equals: SourceLike = None,
    series: str | None = None,
    words: int | None = None,
    terms: SourceLike = None,
    offset: int | None = None,
    timeout: float | None = None,
    oeis: Folder = None,
    online: bool = False,
) -> Verdict | RecurrenceVerdict | EqualityVerdict:
    """Whether the generating function is a root of a polynomial in x and F, or its terms obey a recurrence, or are
    those of the source `equals` wherever both are defined.

    A recurrence without a range is proved if it holds from some n on. `series` is as in `solve`. Like `words`,
    `terms` and `offset`, it is for the first source.

    >>> verify("axiom (1) \\n (k) -> (i) for i in 2..k+1", "x F^2 - F + 1 = 0")
    proved: the series is a root of the polynomial, which is minimal
    >>> verify([1, 1, 2, 6, 22], "x*F^2 - F + 1").first_mismatch
    3
    >>> verify("axiom (1) \\n (k) -> (i) for i in 2..k+1", recurrence="(n+1)*a(n) = (4*n-2)*a(n-1)").valid_from
    1
    >>> verify("Av(132)", equals="a(n) = binomial(2*n,n)/(n+1)")
    proved: the two are equal for all n >= 0, by their recurrences
    class: Av(132), the permutations that avoid 132
    """
    conjectures_given = {"a polynomial": poly, "a recurrence": recurrence, "another source": equals}
    if len(given := [name for name, value in conjectures_given.items() if value is not None]) != 1:
        cause = f"both {given[0]} and {given[1]} are given" if given else "no conjecture is given"
        raise InputError(
            cause, "Give one of a polynomial (--poly), a recurrence (--recurrence) or a source (--equals)."
        )
    source = varied(looked_up(source, oeis, online), words)
    if equals is not None:
        return equality.verify_equality(source, equals, series, terms, offset, timeout, oeis, online)
    if poly is None:
        work = partial(conjectures.verify_recurrence, series=series, typed=conjectures.conjecture_text(recurrence))
        return answered(work, partial(conjectures.RecurrenceVerdict, "unknown"), source, offset, terms, timeout, series)
    check_polynomial(poly)
    by_polynomial = partial(_polynomial_verdict, series=series, poly=poly)
    return answered(by_polynomial, partial(Verdict, "unknown"), source, offset, terms, timeout, series)


def _polynomial_verdict(source: Source, series: str | None, poly: PolynomialLike) -> Verdict:
    counted = source.part(series)
    conjecture = _with_marks(poly, counted.letters) if counted.marks else as_polynomial(poly)
    if conjecture.degrees()[-1] < 1:
        raise InputError("the polynomial does not contain F", "Write it in x and F, such as x*F^2 - F + 1.")
    if counted.is_exponential():
        remark("F is the sum of a(n) x^n; for a polynomial of the formula itself, give it as an ordinary series")
    return (_verify_marked if counted.marks else _verify)(source, series, counted, primitive(conjecture))


def _verify(source: Source, series: str | None, counted: Source, conjecture: fmpz_mpoly) -> Verdict:
    samples = growing_samples(counted)
    terms = next(samples)
    skipped = source.given.offset if source.given else 0
    if (index := first_mismatch(conjecture, terms)) is not None:
        return Verdict("refuted", False, len(terms) - skipped, index)
    try:
        proof = source.proof(series)
    except OutOfReach as reason:
        terms = max([terms, *samples], key=len)
        index = first_mismatch(conjecture, terms)
        if index is None and isinstance(reason, NotAlgebraic):
            raise OutOfReach(
                f"the polynomial fits all {len(terms)} terms tried and must fail later: {reason}"
            ) from None
        return _from_terms(conjecture, len(terms) - skipped, index, str(reason))
    proved = proof.series
    assert proved
    return _from_proof(
        conjecture, proof, len(terms), lambda n: first_mismatch(conjecture, algebraic_terms(proved, n - 1))
    )


def _verify_marked(source: Source, series: str | None, counted: Source, conjecture: fmpz_mpoly) -> Verdict:
    tried = MARKED_TERMS // len(counted.marks)
    if (index := first_marked_mismatch(conjecture, counted._rows(tried - 1))) is not None:
        return Verdict("refuted", False, tried, index)
    try:
        proof = source.proof(series)
    except OutOfReach as reason:
        return _from_terms(conjecture, tried, None, str(reason))
    proved = proof.marked
    assert proved
    return _from_proof(conjecture, proof, tried, lambda n: first_marked_mismatch(conjecture, proved.rows(n - 1)))


def _with_marks(poly: PolynomialLike, letters: tuple[str, ...]) -> fmpz_mpoly:
    """In the user's letters, or in x, y, y2, ... With one mark, a polynomial in x and y alone is in the latter."""
    ring = polynomial_ring(len(letters) - 1)
    used = set(re.findall(r"[^\W\d]\w*", str(poly))) - {"Eq", "Poly", "domain", "ZZ", "QQ"}
    is_plain = used <= {*ring.names()} and (len(letters) == 2 or not used <= {*letters, "F"})
    if is_plain or "F" in letters or not all(map(str.isascii, letters)):
        for letter, name in zip(letters, ring.names()):  # FLINT has only ASCII names.
            poly = poly.replace(letter, f" {name} ") if isinstance(poly, str) and not letter.isascii() else poly
        return as_polynomial(poly, ring.names())
    try:
        return ring.from_dict(as_polynomial(poly, (*letters, "F")).to_dict())
    except InputError as failure:
        with suppress(InputError):
            return as_polynomial(poly, ring.names())
        raise failure


def _from_terms(conjecture: fmpz_mpoly, checked: int, index: int | None, reason: str) -> Verdict:
    if index is not None:
        return Verdict("refuted", False, checked, index)
    if not checked:
        return Verdict("unknown", reason=f"{reason}, and no term could be counted")
    return Verdict("conjectured", [exponent for _, exponent in conjecture.factor()[1]] == [1], checked, None, reason)


def _from_proof(conjecture: fmpz_mpoly, proof: Proof, checked: int, mismatch: Callable[[int], int | None]) -> Verdict:
    minimal = primitive(proof.polynomial)
    if conjecture.gcd(minimal).degrees()[-1] > 0:
        return Verdict("proved", conjecture == minimal, checked, _polynomial=minimal, _proof=proof)
    # The series is no root, so some number of terms shows it.
    while (index := mismatch(checked := 2 * checked + 1)) is None:
        pass
    return Verdict("refuted", False, checked, index, _polynomial=minimal, _proof=proof)
