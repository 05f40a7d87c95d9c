"""`gfkit.guess`: an equation fitted to the first terms of a sequence."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from flint import fmpz_mpoly

from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.numbers import Term, term_text
from gf.algebra.operators import Recurrence
from gf.algebra.polynomial import polynomial_text
from gf.errors import InputError, LimitError, OutOfReach, Status
from gf.guessing.evidence import MOST_WEIGHED, Demand, Evidence, Strength
from gf.guessing.fit import FittedSequence
from gf.guessing.search import KINDS, Kind, find_equation
from gf.guessing.transforms import Transform, find_transformed
from gf.problems.terms import Terms
from gf.progress import report
from gf.residues.engine import Options
from gf.residues.projection import require_room_for_terms
from gfkit.render.equation_forms import EquationForm, fraction, in_variable
from gfkit.render.formulas import collected_latex, collected_text, is_large, to_sympy
from gfkit.render.results import NoAnswer, Result
from gfkit.render.typesetting import display, prose
from gfkit.sources.arguments import as_integer
from gfkit.sources.base import Source
from gfkit.sources.dispatch import Folder, SourceLike, answered, looked_up, varied
from gfkit.sources.kinds.terms import up_to
from gfkit.sources.samples import require_settled, sample

if TYPE_CHECKING:
    import sympy

LARGEST_OFFSET = 10_000
DEFAULT_TERMS = 250  # Counted for a rule, equations or a class, as far as `_COUNTING_SECONDS` allow.
_COUNTING_SECONDS = 5.0
_SURELY_SMALL = 5000  # So many terms need no estimate of their memory.

_NAMES = {
    "rational": "rational",
    "algebraic": "algebraic",
    "dfinite": "D-finite",
    "recurrence": "a linear recurrence",
    "dalgebraic": "differentially algebraic",
}


@dataclass(frozen=True)
class Guess(Result):
    """An equation that fits every given term, with the status `conjectured`; or `unknown`, with a reason.

    Equations are SymPy expressions that equal zero. F is the sum of a(n) x^n, or of a(n) x^n / n! where `egf` is set.
    Where only a transform of the terms has an equation, the status is `unknown` and `transformed` holds that guess.
    """

    status: Status
    kind: Kind | None = None
    reason: str | None = None
    egf: bool = False
    _fit: FittedSequence | None = None
    _shown: fmpz_mpoly | EquationForm | None = field(default=None, compare=False)
    _recurrence: Recurrence | None = field(default=None, compare=False)
    transformed: Guess | None = None
    _transform: Transform | None = None

    @property
    def transform(self) -> str | None:
        """What `transformed` is about: 'exponential', 'euler' or 'inverse-euler'."""
        return self._transform.name if self._transform else None

    @property
    def spare_terms(self) -> int:
        """The terms, zeros aside, that the equation predicted without having been fitted to them."""
        return self._evidence.terms

    @property
    def spare_digits(self) -> int:
        """The digits of the spare terms, less those that need no equation."""
        return int(self._evidence.digits)

    @property
    def evidence(self) -> Strength | None:
        """'weak' below 10 spare digits, 'fair' below 30, and 'strong' from there on."""
        return self._evidence.strength if self._fit else None

    @property
    def _evidence(self) -> Evidence:
        return self._fit.evidence if self._fit else Evidence()

    @property
    def offset(self) -> int:
        """The index of the first given term."""
        return self._fit.given.offset if self._fit else 0

    @property
    def given_terms(self) -> int:
        """How many terms were given. Those from the index `offset + given_terms` on are conjectural."""
        return len(self._fit.given.values) if self._fit else 0

    @property
    def equation(self) -> sympy.Expr | None:
        """In x and F; in x, F(x) and its derivatives; or in n, a(n), a(n + 1), ..., according to `kind`."""
        if self._shown is None:
            return None
        return self._shown.expression() if isinstance(self._shown, EquationForm) else to_sympy(self._shown)

    @property
    def minpoly(self) -> sympy.Expr | None:
        """The minimal polynomial of F, if one was found."""
        polynomial = self._fit.polynomial() if self._fit else None
        return None if polynomial is None else to_sympy(polynomial)

    @property
    def algebraic(self) -> AlgebraicSeries | None:
        """The power series whose coefficients are a(n), if it was found to be algebraic. None with `egf`."""
        model = self._fit.model if self._fit and not self.egf and self.offset >= 0 else None
        return model if isinstance(model, AlgebraicSeries) else None

    @property
    def differential_equation(self) -> sympy.Expr | None:
        """A linear homogeneous equation for F(x), where one follows from the guess."""
        return self.convert("dfinite").equation if self._fit and self._fit.is_linear() else None

    @property
    def recurrence(self) -> list[sympy.Expr] | None:
        """p0(n), p1(n), ... with p0(n) a(n) + p1(n) a(n + 1) + ... = 0 from the offset on, where that follows."""
        if not (self._fit and self._fit.is_linear()):
            return None
        recurrence = self._recurrence or self._fit.recurrence()
        return [to_sympy(in_variable(c, "n")) for c in recurrence.coefficients]

    def terms(self, n: int) -> list[Term]:
        """a(0), ..., a(n), with zeros before the offset. Those beyond the given terms are conjectural."""
        fit, last = self._found(), as_integer(n, "n")
        if last > _SURELY_SMALL:
            require_room_for_terms(fit.given.values, last)
        return fit.terms(last)

    def convert(self, kind: str) -> Guess:
        """The equation of another kind that follows exactly from this one. Raises `OutOfReach` where none does."""
        wanted, fit = _as_kind(kind), self._found()
        if wanted == self.kind:
            return self
        if wanted == "recurrence":
            recurrence = fit.recurrence()
            return replace(self, kind=wanted, _shown=EquationForm.of_recurrence(recurrence), _recurrence=recurrence)
        if wanted in ("dfinite", "dalgebraic"):
            linear = replace(fit, model=fit.differential_equation()) if wanted == "dfinite" else fit
            return replace(self, kind=wanted, _shown=EquationForm.of_derivatives(linear.nonlinear_equation()))
        polynomial = fit.polynomial()
        if polynomial is None or (wanted == "rational" and polynomial.degrees()[1] > 1):
            raise OutOfReach(f"the equation that was found does not show that the series is {wanted}")
        return replace(self, kind=wanted, _shown=polynomial)

    def _plain(self, brief: bool) -> str:
        if self.transformed:
            return f"unknown: {self.reason}\n{self.transformed.as_text(brief)}"
        if self._shown is None:
            return NoAnswer(str(self.reason).replace("\n", "\n  ")).as_text()
        if isinstance(self._shown, EquationForm):
            equation = self._shown.text(brief) + " = 0"
        elif self._shown.degrees()[1] == 1 and not (brief and is_large(self._shown)):
            equation = f"F = {fraction(self._shown, 'text')}"
        else:
            equation = collected_text(self._shown, brief, width=110) + " = 0"
        return f"{self._verdict()}\n{equation}\n{self._meaning(brief)}\n{self._strength()}"

    def _typeset(self, brief: bool) -> str:
        if self.transformed:
            return f"{NoAnswer(str(self.reason)).as_latex()}\n{self.transformed.as_latex(brief)}"
        if self._shown is None:
            return NoAnswer(str(self.reason)).as_latex()
        if isinstance(self._shown, EquationForm):
            lines = self._shown.latex(brief, after=" = 0")
        elif self._shown.degrees()[1] == 1 and len(collected_latex(self._shown)) <= 2:
            lines = [f"F = {fraction(self._shown, 'latex')}"]
        else:
            lines = collected_latex(self._shown, brief, after=" = 0")
        series = rf"F(x) = \sum_{{n \ge {self.offset}}} a(n)\," + (r"\frac{x^n}{n!}" if self.egf else "x^n")
        where = rf"\text{{for }} n \ge {self.offset}" if self.kind == "recurrence" else rf"\text{{where }} {series}"
        return display([*prose(self._verdict()), *lines, where, *prose(self._strength())])

    def _fields(self) -> dict[str, Any]:
        if self._shown is None:
            nothing = {"status": self.status, "kind": None, "spare_terms": 0, "equation": None, "reason": self.reason}
            return nothing | self._transform_fields()
        equation = self._shown.python() if isinstance(self._shown, EquationForm) else polynomial_text(self._shown)
        fields: dict[str, Any] = {"status": self.status, "kind": self.kind, "spare_terms": self.spare_terms}
        fields |= {"spare_digits": self.spare_digits, "evidence": self.evidence, "equation": equation}
        if self.kind in ("rational", "algebraic"):
            fields["minpoly"] = equation
        if self.kind == "recurrence" and self._recurrence:
            fields["recurrence"] = [polynomial_text(in_variable(c, "n")) for c in self._recurrence.coefficients]
        return {**fields, "egf": self.egf, "offset": self.offset, "given_terms": self.given_terms}

    def _transform_fields(self) -> dict[str, Any]:
        if not (self._transform and self.transformed):
            return {}
        terms = [term_text(term) for term in self.transformed._found().given.values]
        found = self.transformed.as_json() | {"relation": self._transform.relation, "terms": terms}
        return {"transform": self.transform, "transformed": found}

    def _found(self) -> FittedSequence:
        if self._fit is None:
            raise OutOfReach(str(self.reason))
        return self._fit

    def _verdict(self) -> str:
        name = _NAMES[str(self.kind)]
        return f"conjectured: {name}; it fits all {self.given_terms} terms, with {self.spare_terms} to spare"

    def _strength(self) -> str:
        digits = f"{self.spare_digits:,} digit{'s' * (self.spare_digits != 1)}"
        return (
            f"The evidence is {self.evidence}: it predicted {'at least ' * (self.spare_terms > MOST_WEIGHED)}{digits}."
        )

    def _meaning(self, brief: bool) -> str:
        """What the letters stand for, and the first terms: for a recurrence, all that it needs to start."""
        given, count = self._found().given, 6
        if self.kind == "recurrence" and self._recurrence:
            free = [index + 1 - given.offset for index in self._recurrence.singular_indices()]
            count = max(count, self._recurrence.order, *free)
            scope = f"for n >= {given.offset}"
        else:
            scope = f"where F is the sum of a(n) x^n{'/n!' * self.egf}"
        first = ", ".join(map(term_text, given.values[:count])) + ","
        if brief and len(first) > 200:
            first = first[:200].rpartition(" ")[0]
        return f"{scope}, and a({given.offset}), a({given.offset + 1}), ... = {first} ..."


def guess(
    source: SourceLike,
    kind: str | None = None,
    *,
    egf: bool = False,
    n: int | None = None,
    words: int | None = None,
    terms: SourceLike = None,
    offset: int | None = None,
    to: str | None = None,
    spare: int | None = None,
    timeout: float | None = None,
    oeis: Folder = None,
    online: bool = False,
) -> Guess:
    """An equation that fits the terms of a sequence and predicts some that it was not fitted to.

    `source` is a list or a file of terms, or any other source, which is counted first. `n` is the last
    index to use. `kind` is rational, algebraic, dfinite, recurrence or dalgebraic; by default, the simplest that fits.
    With `egf`, the equation is for the exponential generating function. `to` is a kind to convert the result to.
    `spare` is the number of terms that it must predict; by default 3 to 10, the fewer the more digits they have.

    >>> guess([0, 1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233, 377, 610])
    conjectured: rational; it fits all 16 terms, with 11 to spare
    F = x/(1 - x - x^2)
    where F is the sum of a(n) x^n, and a(0), a(1), ... = 0, 1, 1, 2, 3, 5, ...
    The evidence is fair: it predicted 18 digits.
    """
    wanted = None if kind in (None, "auto") else _as_kind(kind)
    last = None if n is None else as_integer(n, "n")
    target = None if to is None else _as_kind(to)
    demand = Demand(None if spare is None else as_integer(spare, "the number of spare terms", least=1))
    work = partial(_guess, kind=wanted, egf=bool(egf), n=last, target=target, demand=demand)
    return answered(
        work,
        partial(Guess, "unknown", egf=bool(egf)),
        varied(looked_up(source, oeis, online, as_terms=True), words),
        offset,
        terms,
        timeout,
    )


def _guess(source: Source, kind: Kind | None, egf: bool, n: int | None, target: Kind | None, demand: Demand) -> Guess:
    terms = _given(source.given, n) if source.given else _counted(source, n)
    if egf and terms.offset < 0:
        raise InputError("an exponential series cannot start at a negative index", "Give another offset.")
    try:
        found, fit = find_equation(terms, kind, egf, demand)
    except OutOfReach as reason:
        if kind is None and not egf and (transformed := _of_transform(terms, demand)):
            return transformed
        if kind is not None or "\n" not in str(reason):
            raise
        hint = "More terms may help" + (
            "." if egf else "; the exponential series and Euler transforms fit none either."
        )
        raise OutOfReach(f"no equation was found.\n{reason}\n{hint}") from None
    return Guess("conjectured", egf=egf, _fit=fit).convert(target or found)


def _of_transform(terms: Terms, demand: Demand) -> Guess | None:
    if not (found := find_transformed(terms, demand)):
        return None
    transform, kind, fit = found
    inner = Guess("conjectured", egf=fit.egf, _fit=fit).convert(kind)
    reason = f"no equation was found for the series itself, but one fits {transform.description}"
    return Guess("unknown", reason=reason, transformed=inner, _transform=transform)


def _given(terms: Terms, n: int | None) -> Terms:
    if abs(terms.offset) > LARGEST_OFFSET:
        raise LimitError(
            f"the offset is beyond the limit of {LARGEST_OFFSET:,}", "Number the terms from 0 (--offset 0)."
        )
    return up_to(terms, n)


def _counted(source: Source, n: int | None) -> Terms:
    if n is not None:
        return Terms(tuple(require_settled(source, source.counted(n, Options()))))
    report("counting")
    return Terms(tuple(sample(source, DEFAULT_TERMS, _COUNTING_SECONDS)))


def _as_kind(kind: object) -> Kind:
    spelt = kind.lower().replace("-", "") if isinstance(kind, str) else None
    for known in KINDS:
        if spelt == known:
            return known
    raise InputError(f"there is no kind of equation called {kind!r}", f"Choose one of {', '.join(KINDS)}.")
