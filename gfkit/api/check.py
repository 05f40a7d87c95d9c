"""`check`: the verdict on a certificate. Neither this module nor anything that it imports searches for proofs."""

from __future__ import annotations

import json
import os
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from gf.algebra.numbers import Term
from gf.errors import Error, InputError, Location, OutOfReach, Status
from gf.expansion.terms import affordable_equation_terms
from gf.plain.comparison import difference
from gf.readers.decoding import decode
from gf.readers.files import file_bytes
from gf.syntax.printing.text import expression_text
from gfkit.api.claims import Claim, PolynomialClaim, claim_of
from gfkit.deadline import in_time, time_limit, waited
from gfkit.render.formulas import to_sympy
from gfkit.render.results import Result
from gfkit.render.series_meant import series_meant
from gfkit.render.typesetting import display, prose
from kernel.proof.certificate import Certificate
from kernel.proof.chain import Rejected, Statement
from kernel.proof.comparison import mismatch_of
from kernel.proof.problem import Problem

if TYPE_CHECKING:
    import sympy

REFUTING_TERMS, REFUTING_SECONDS = 60, 2.0


@dataclass(frozen=True)
class Check(Result):
    """A rejected certificate is `refuted` where the first terms contradict its claim, and `unknown` otherwise.

    `problem` is the text of what the certificate is about, and `caveat` names the parameters' excluded values.
    """

    status: Status
    problem: str
    reason: str | None = None
    first_mismatch: int | None = None
    _certificate: Certificate | None = None
    caveat: str | None = None

    @property
    def minpoly(self) -> sympy.Expr | None:
        claim = self._claim
        return to_sympy(claim.link.polynomial) if isinstance(claim, PolynomialClaim) else None

    @property
    def valid_from(self) -> int | None:
        """The least n from which the recurrence or the equality holds, if that is what was proved."""
        return self._claim.fields().get("valid_from") if self._claim else None

    def _plain(self, brief: bool) -> str:
        if self._claim is None:
            return f"{self.status}: {self.reason}"
        return "\n".join([*self._opening(), *self._claim.lines(brief), *filter(None, [self.caveat])])

    def _typeset(self, brief: bool) -> str:
        if self._claim is None:
            return display(prose(self._plain(brief)))
        return display([*prose("\n".join(self._opening())), *self._claim.latex(brief), *prose(self.caveat or "")])

    def _fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"status": self.status, "minpoly": None}
        if self._certificate is None or self._claim is None:
            return fields | {"reason": self.reason, "first_mismatch": self.first_mismatch}
        fields |= {"caveat": self.caveat} if self.caveat else {}
        fields |= {"caveat": "every mark is set to 1"} if self._is_summed else {}
        return fields | {**self._claim.fields(), "problem": self.problem, "series": self._certificate.problem.series}

    @property
    def _claim(self) -> Claim | None:
        return claim_of(self._certificate) if self._certificate else None

    @property
    def _is_summed(self) -> bool:
        links = self._certificate.links if self._certificate else ()
        return any(getattr(link, "sets_marks", False) for link in links)

    def _opening(self) -> list[str]:
        assert self._certificate
        statement = self._certificate.problem
        lines = ["proved: the certificate is valid, for", *(f"  {line}" for line in self.problem.splitlines())]
        series = statement.series
        if series and isinstance(statement, Problem):
            series = expression_text(statement.equations().equations[-1].right, statement.equations())
        elif series and hasattr(statement, "avoidance"):
            series += ", in the equations that the labels of this certificate give"
        lines += ["every mark is set to 1"] * self._is_summed
        return [*lines, f"series: {meant}"] if (meant := series_meant(statement, series)) else lines


def check(certificate: Mapping[str, Any] | str | bytes | os.PathLike[str], *, timeout: float | None = None) -> Check:
    """Check a certificate: `solution.certificate`, its JSON text, or the name of its file.

    >>> from gfkit import solve
    >>> certificate = solve("C = 1 + x*C^2").certificate
    >>> check(certificate).status
    'proved'
    >>> check(certificate | {"minpoly": "x*F**2 - F + 2"}).status
    'refuted'
    """
    problem = ""
    try:
        with time_limit(timeout):
            read, problem = in_time(_read, *_content(certificate))
            return in_time(_check, read, problem)
    except OutOfReach as reason:
        return Check("unknown", problem, str(reason))


def _read(content: object, name: str | None) -> tuple[Certificate, str]:
    """With its problem as it was understood: the file's own text could hide a line on a terminal."""
    certificate = Certificate.from_json(_json(content, name))
    return certificate, certificate.problem.text()


def _check(certificate: Certificate, problem: str) -> Check:
    claim = claim_of(certificate)
    since = time.perf_counter()
    try:
        mismatch = mismatch_of(shown := certificate.check())
        if found := difference(certificate.problem.plain_terms, mismatch, time.perf_counter() - since):
            raise Rejected(found)
    except Rejected as failure:
        reason = f"the certificate is rejected: {failure}"
        with suppress(Error):
            if (index := claim.first_mismatch(_first_terms(certificate.problem))) is not None:
                return Check("refuted", problem, f"{reason}; its claim fails at {claim.PLACE}{index}", index)
        return Check("unknown", problem, reason)
    return Check("proved", problem, _certificate=certificate, caveat=getattr(shown, "caveat", None))


def _first_terms(statement: Statement) -> list[Term]:
    """By way of the problem alone. There are none for a series in x and y, or where the problem cannot give them."""
    if isinstance(statement, Problem):
        equations = statement.equations()
        in_one = len(equations.equations[-1].variables) == 1
        return affordable_equation_terms(equations, REFUTING_TERMS, REFUTING_SECONDS) if in_one else []
    count = getattr(statement, "first_terms", None)
    return count(REFUTING_TERMS, REFUTING_SECONDS) if count else []


def _content(certificate: object) -> tuple[object, str | None]:
    """The certificate, or else the bytes of the file that it names, with that name."""
    if (
        isinstance(certificate, os.PathLike)
        or isinstance(certificate, str)
        and not certificate.lstrip().startswith("{")
    ):
        name = os.path.expanduser(certificate)
        return waited(partial(file_bytes, name)), name
    return dict(certificate) if isinstance(certificate, Mapping) else certificate, None


def _json(certificate: object, name: str | None) -> Any:
    if not isinstance(certificate, str | bytes):
        return certificate
    try:
        return json.loads(certificate if isinstance(certificate, str) else decode(certificate, name))
    except (ValueError, RecursionError) as error:
        place = Location(error.lineno, error.colno, name) if isinstance(error, json.JSONDecodeError) else None
        cause = "this is not a gfkit certificate, or it is damaged: it cannot be read as JSON"
        raise InputError(cause, "Make one with gfkit solve --certificate FILE.", place) from None
