"""The part of `verify` that says whether two sources are the same sequence."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from gf.algebra.numbers import Term, term_text
from gf.algebra.ratio import Ratio
from gf.errors import InputError, OutOfReach, Status
from gfkit.deadline import time_limit
from gfkit.render.results import Result
from gfkit.render.typesetting import display, prose
from gfkit.sources.base import Source
from gfkit.sources.dispatch import Folder, SourceLike, answered, as_source, looked_up
from gfkit.sources.sides import Agreement, Side, compare

_LONGEST_SHOWN = 60


@dataclass(frozen=True)
class EqualityVerdict(Result):
    """Two sources are compared wherever both are defined. `first_mismatch` is the first n at which they differ.

    `valid_from` is the least n from which they are proved to be equal, which a refuted verdict may have too. `method`
    says how that was proved, and `reason` why nothing was.
    """

    status: Status
    valid_from: int | None = None
    first_mismatch: int | None = None
    checked_terms: int = 0
    method: str | None = None
    reason: str | None = None
    caveat: str | None = None
    _agreement: Agreement | None = field(default=None, compare=False)

    @property
    def certificate(self) -> dict[str, Any] | None:
        """With the status `proved`, the proof as a JSON object, which `gfkit.check` accepts."""
        proof = self._agreement.certificate if self._agreement and self.status == "proved" else None
        return proof.as_json() if proof else None

    def _plain(self, brief: bool) -> str:
        return f"{self.status}: {self._finding()}" + (f"; {self.caveat}" if self.caveat else "")

    def _typeset(self, brief: bool) -> str:
        return display(prose(self._plain(brief)))

    def _fields(self) -> dict[str, Any]:
        fields = {name: getattr(self, name) for name in ("status", "valid_from", "first_mismatch", "checked_terms")}
        return fields | {name: value for name in ("method", "reason", "caveat") if (value := getattr(self, name))}

    def _finding(self) -> str:
        if (found := self._agreement) is None:
            return str(self.reason)
        if found.certificate:
            agreement = f"are equal for all n >= {found.equal_from}, {found.method}"
        else:
            agreement = f"agree from n = {found.equal_from} to {found.stop - 1}"
        if found.mismatch is None:
            return f"the two {agreement}" + f"; not proved because {self.reason}" * (found.certificate is None)
        index, one, other = found.mismatch
        finding = f"at n = {index}, the first gives {_shown(one)} and the second {_shown(other)}"
        return finding + f"; they {agreement}" * (found.equal_from is not None)


def _shown(term: Term | Ratio) -> str:
    if isinstance(term, Ratio):
        text = str(term.numerator) if term.denominator.is_one() else f"({term.numerator})/({term.denominator})"
    else:
        text = term_text(term)
    return text if len(text) <= _LONGEST_SHOWN else f"{text[: _LONGEST_SHOWN // 2]}...{text[-_LONGEST_SHOWN // 2 :]}"


def _other_source(value: SourceLike, oeis: Folder, online: bool) -> Source:
    """A lone number is the constant sequence, and no list of one term."""
    if isinstance(value, Term) and not isinstance(value, bool):
        value = term_text(value)
    if isinstance(value, str) and re.fullmatch(r"\s*-?(?:[0-9]+(/[0-9]+)?|[0-9]*n)\s*", value):
        value = f"a(n) = {value} for n >= 0"
    try:
        return as_source(looked_up(value, oeis, online))
    except InputError as error:
        if error.location is None or error.location.file is not None:
            raise
        raise type(error)(error.cause, error.remedy, replace(error.location, file="--equals")) from None


def verify_equality(
    source: SourceLike,
    other: SourceLike,
    series: str | None,
    terms: SourceLike,
    offset: int | None,
    timeout: float | None,
    oeis: Folder = None,
    online: bool = False,
) -> EqualityVerdict:
    unknown = partial(EqualityVerdict, "unknown")
    try:
        with time_limit(timeout):
            return answered(
                partial(_verdict, series=series, other=_other_source(other, oeis, online)),
                unknown,
                source,
                offset,
                terms,
                None,
                series,
            )
    except OutOfReach as reason:
        return unknown(reason=str(reason))


def _verdict(source: Source, series: str | None, other: Source) -> EqualityVerdict:
    sides = Side(source, series), Side(other)
    return verdict_of(compare(*sides), any(side.counted.marks for side in sides))


def verdict_of(found: Agreement, has_variables: bool = False) -> EqualityVerdict:
    """Raises OutOfReach where there is neither a proof nor a term to go on."""
    if found.stop == found.start and not found.certificate:
        raise OutOfReach(f"{found.reason}, and there is no term that both sources give")
    status: Status = "refuted" if found.mismatch else "proved" if found.certificate else "conjectured"
    caveats = [*filter(None, [found.caveat]), *["further variables are set to 1"] * has_variables]
    return EqualityVerdict(
        status,
        found.equal_from if found.certificate else None,
        found.mismatch[0] if found.mismatch else None,
        found.stop - found.start,
        found.method,
        found.reason if status == "conjectured" else None,
        "; ".join(caveats) or None,
        found,
    )
