"""`solve`: the minimal polynomial of a generating function, proved where a proof is found."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from math import lcm
from typing import TYPE_CHECKING, Any

from flint import fmpz_mpoly

from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.numbers import Term, term_text
from gf.algebra.polynomial import polynomial_text, ring
from gf.algebra.ratio import integral
from gf.errors import InputError, LimitError, NotAlgebraic, OutOfReach, Status
from gf.lazy import lazy
from gf.progress import remark
from gf.syntax.printing.latex import name_latex
from gfkit.render.formulas import collected_latex, collected_text, lettered, to_sympy
from gfkit.render.radicals import closed_form_latex, closed_form_sympy, closed_form_text, series_text
from gfkit.render.results import Result
from gfkit.render.series_meant import letters_meant, series_meant
from gfkit.render.typesetting import display, prose
from gfkit.sources.answers import Origin
from gfkit.sources.arguments import as_integer
from gfkit.sources.base import Source
from gfkit.sources.dispatch import Folder, SourceLike, answered, looked_up, varied
from gfkit.sources.samples import growing_samples, require_settled
from kernel.closed_form import ClosedForm, closed_form, closed_form_of
from kernel.solver import METHODS, Proof

if TYPE_CHECKING:
    import sympy

    from gf.guessing import algebraic as guessing
    from gf.holonomic import expand
    from gf.holonomic import marked as holonomic
    from gfkit.render import steps as step_display
    from gfkit.render.steps import Steps
else:
    guessing = lazy("gf.guessing.algebraic")
    expand = lazy("gf.holonomic.expand")
    holonomic = lazy("gf.holonomic.marked")
    step_display = lazy("gfkit.render.steps")

SHOWN_TERMS = 12
JSON_TERMS = 25
AMPLE_TERMS = 10  # With fewer to spare, a guess is tried on more terms if they can be had.
LONGEST_READABLE = 600  # Characters of a closed form beyond which a screen does not show it.

_HOW = {
    "kernel": "by the kernel method",
    "groebner": "by Gröbner elimination",
    "guess-and-prove": "by guess-and-prove",
    "orbit-sum": "by an orbit sum",
    "transfer-matrix": "by a transfer matrix",
}


@dataclass(frozen=True)
class Solution(Result):
    """The generating function F, as a root of its minimal polynomial.

    `method` is 'kernel', 'groebner', 'guess-and-prove', 'elimination', 'orbit-sum', 'transfer-matrix', 'guess' or None.
    `reason` says why there is no proof, and `spare_terms` how many terms a conjectured polynomial predicts. `algebraic`
    is the series for gfkit's own use.
    """

    status: Status
    method: str | None = None
    reason: str | None = None
    spare_terms: int | None = None
    algebraic: AlgebraicSeries | None = None
    _proof: Proof | None = None
    _counted: tuple[Term, ...] = field(default=(), compare=False)
    _origin: Origin | None = field(default=None, compare=False)

    @property
    def minpoly(self) -> sympy.Expr | None:
        """Irreducible and primitive, in the symbols x and F. Marks are y, y2, y3, ..."""
        return None if self._polynomial is None else to_sympy(self._polynomial)

    @property
    def closed_form(self) -> sympy.Expr | None:
        """For a rational or quadratic series. A square root stands for the series whose lowest term is positive."""
        return None if self._form is None else closed_form_sympy(self._form)

    @property
    def certificate(self) -> dict[str, Any] | None:
        """The proof as a JSON object, which `gfkit.check` accepts."""
        return None if self._proof is None else self._proof.certificate.as_json()

    @property
    def steps(self) -> Steps | None:
        """The derivation of a proved solution, as a paper would give it."""
        return None if self._proof is None else step_display.Steps.of(self._proof, self)

    def terms(self, n: int) -> list[Any]:
        """The coefficients of x^0, ..., x^n: numbers, or SymPy polynomials for a series with marks."""
        n = as_integer(n, "the last index")
        if self.algebraic and n < JSON_TERMS:
            return self.algebraic.terms(n)
        if self.algebraic:
            return expand.algebraic_terms(self.algebraic, n)
        if self._proof:
            return [to_sympy(top) / bottom for top, bottom in self._rows(n)]
        if n >= len(self._counted):
            raise OutOfReach(f"there is no solution to expand: {self.reason}")
        return list(self._counted[: n + 1])

    def _plain(self, brief: bool) -> str:
        lines = [self._headline()]
        if form := self._shown_form(brief):
            lines.append(f"F({','.join(self._letters or 'x')}) = {closed_form_text(form)}")
        if self._polynomial is not None:
            lines.append(f"minimal polynomial: {collected_text(lettered(self._polynomial, self._letters), brief)}")
        if terms := self._term_texts(SHOWN_TERMS, self._letters[1:]):
            lines.append(f"terms: {', '.join(terms).replace('**', '^')}, ...")
        return "\n".join(lines)

    def _typeset(self, brief: bool) -> str:
        return display(self._latex_lines(brief))

    def _latex_lines(self, brief: bool) -> list[str]:
        lines = prose(self._headline())
        if form := self._shown_form(brief):
            lines += closed_form_latex(form, f"F({','.join(map(name_latex, self._letters or 'x'))})")
        if self._polynomial is not None:
            lines += collected_latex(lettered(self._polynomial, self._letters), brief, after=" = 0")
        if self.algebraic:
            lines.append(f"F = {series_text(self.algebraic.series, 'latex')}")
        return lines

    def _fields(self) -> dict[str, Any]:
        fields = {
            "status": self.status,
            "minpoly": None if self._polynomial is None else polynomial_text(self._polynomial),
            "closed_form": None if self._form is None else closed_form_text(self._form, "python"),
            "terms": self._term_texts(JSON_TERMS),
            "method": self.method,
        }
        optional = {
            "reason": self.reason,
            "spare_terms": self.spare_terms,
            "caveat": self._proof and self._proof.caveat,
        }
        return fields | {key: value for key, value in optional.items() if value is not None}

    @property
    def _polynomial(self) -> fmpz_mpoly | None:
        if self._proof:
            return self._proof.polynomial
        return self.algebraic.polynomial if self.algebraic else None

    @property
    def _letters(self) -> tuple[str, ...]:
        """The user's, for a series with marks."""
        return letters_meant(self._proof.certificate.problem, self._proof.polynomial) if self._proof else ()

    @cached_property
    def _form(self) -> ClosedForm | None:
        if self.algebraic:
            return closed_form_of(self.algebraic)
        marked = self._proof and self._proof.marked
        return closed_form(marked.polynomial, marked.truncated) if marked else None

    def _shown_form(self, brief: bool) -> ClosedForm | None:
        if self._form is None or (brief and len(closed_form_text(self._form)) > LONGEST_READABLE):
            return None
        return ClosedForm(*(lettered(part, self._letters) for part in vars(self._form).values()))

    def _headline(self) -> str:
        if self._proof:
            meant = series_meant(self._proof.certificate.problem)
            headline = f"proved {_HOW.get(self._proof.method, f'by {self._proof.method}')}"
            headline += f", for {meant}" if meant else ""
            return f"{headline}; {self._proof.caveat}" if self._proof.caveat else headline
        if self.algebraic:
            return f"conjectured, with {self.spare_terms} spare terms; not proved because {self.reason}"
        return f"unknown: {self.reason}"

    def _rows(self, n: int) -> list[tuple[fmpz_mpoly, int]]:
        """The coefficients of a series with marks, each as a polynomial over a number."""
        assert self._proof and self._proof.marked
        rows = holonomic.marked_rows(self._proof.marked, n)
        return [(integral(row, ring(*row.context().names())), lcm(*(int(c.q) for c in row.coeffs()))) for row in rows]

    def _term_texts(self, count: int, marks: Sequence[str] = ()) -> list[str]:
        if self.algebraic or not self._proof:
            return [term_text(term) for term in (self.terms(count - 1) if self.algebraic else self._counted[:count])]
        terms = [(polynomial_text(top, marks), bottom) for top, bottom in self._rows(count // 2 - 1)]
        return [top if bottom == 1 else f"({top})/{bottom}" for top, bottom in terms]


def solve(
    source: SourceLike,
    method: str = "auto",
    *,
    series: str | None = None,
    words: int | None = None,
    statistic: str | None = None,
    terms: SourceLike = None,
    offset: int | None = None,
    timeout: float | None = None,
    oeis: Folder = None,
    online: bool = False,
    fallback: bool = True,
) -> Solution:
    """The generating function of a class, a rule, equations, a formula or a recurrence. From terms, it is guessed.

    `method` is 'auto', 'kernel' or 'groebner'. `series` asks for another series of the same equations, such as
    'B(x,1)' or 'A(x,y)'. Where 'auto' finds no proof, it counts and guesses, unless `fallback` is false. For a
    class, `words` counts words over so many letters instead, and `statistic`, such as 'descents', becomes the mark t.

    >>> print(solve("axiom (1) \\n (k) -> (i) for i in 2..k+1"))
    proved by the kernel method
    F(x) = (1 - sqrt(1 - 4*x))/(2*x)
    minimal polynomial: x*F^2 - F + 1
    terms: 1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796, 58786, ...
    """
    if method not in METHODS:
        raise InputError(f"there is no method {method!r}", f"Choose one of {', '.join(METHODS)}.")
    if series is not None and not isinstance(series, str):
        raise InputError("the series must be given as text", "Write it as in the equations, such as 'A(x,1)'.")
    work = partial(_solve, method=method, series=series, fallback=fallback)
    return answered(
        work,
        partial(Solution, "unknown"),
        varied(looked_up(source, oeis, online), words, statistic),
        offset,
        terms,
        timeout,
        series,
    )


def _solve(source: Source, method: str, series: str | None, fallback: bool) -> Solution:
    try:
        proof = source.proof(series, method)
    except OutOfReach as reason:
        if method != "auto" or not fallback:
            raise
        # The proof for a holonomic source has tried a guess already, and may have disproved it.
        if isinstance(reason, NotAlgebraic) or source.is_holonomic():
            seconds = 0.3 if isinstance(reason, NotAlgebraic) else 1
            return Solution("unknown", reason=str(reason), _counted=tuple(source.affordable(JSON_TERMS, seconds)))
        return _guess(source.part(series), str(reason))
    for mark, degree in zip(source.part(series).marks if proof.marked else (), proof.polynomial.degrees()[1:]):
        if not degree:
            remark(f"the mark {mark} occurs nowhere in the series")
    return Solution("proved", proof.method, algebraic=proof.series, _proof=proof, _origin=Origin(source, series, proof))


def _guess(source: Source, reason: str) -> Solution:
    if source.marks:
        raise OutOfReach(reason)
    solution = Solution("unknown", reason=reason)
    try:
        for terms in growing_samples(source):
            try:
                found = guessing.guess_algebraic(require_settled(source, terms))
            except OutOfReach as failure:
                solution = Solution("unknown", reason=f"{reason}; and {failure}", _counted=tuple(terms))
            else:
                solution = Solution("conjectured", "guess", reason, found.spare_terms, found.series)
                if found.spare_terms >= AMPLE_TERMS:
                    break
    except (OutOfReach, LimitError) as failure:
        return replace(solution, reason=f"{solution.reason}; and {getattr(failure, 'cause', failure)}")
    return solution
