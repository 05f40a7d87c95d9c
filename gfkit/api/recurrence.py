"""`recurrence`: a linear recurrence and a differential equation, proved where a proof is found."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from gf.algebra.operators import DifferentialEquation
from gf.algebra.precursive import PRecursive
from gf.errors import Fault, InputError, LimitError, OutOfReach, Status
from gf.explicit.fitting import Explicit
from gf.holonomic.least import least_equation, least_recurrence
from gf.lazy import lazy
from gf.problems.equations import Equations
from gf.problems.terms import Terms
from gf.syntax.sequences.printer import tree_latex_lines, tree_text
from gfkit.render.equation_forms import EquationForm
from gfkit.render.formulas import ratio_to_sympy
from gfkit.render.parametric import ParametricDisplay
from gfkit.render.recurrences import RecurrenceDisplay
from gfkit.render.results import Result
from gfkit.render.series_meant import series_meant
from gfkit.render.steps import Steps
from gfkit.render.term_formulas import expression_of, python_text
from gfkit.render.typesetting import display, prose
from gfkit.sources.answers import Origin
from gfkit.sources.arguments import as_integer
from gfkit.sources.base import Source
from gfkit.sources.dispatch import Folder, SourceLike, answered, looked_up, varied
from gfkit.sources.explicit import first_order_formula, parametric_formula, proved_formula
from gfkit.sources.kinds.recurrences import counted_by_recurrence
from gfkit.sources.kinds.term_formulas import TermSource
from gfkit.sources.kinds.terms import from_index_zero
from gfkit.sources.samples import sample
from kernel.proof.certificate import Certificate
from kernel.proof.chain import Rejected
from kernel.proof.links.recurrence import Recurring
from kernel.recurrences import RecurrenceProof
from kernel.solver import Paragraph

if TYPE_CHECKING:
    import sympy

    from gf.guessing import evidence, search
    from kernel.proof.links.parametric import ParametricSequence
else:
    evidence = lazy("gf.guessing.evidence")
    search = lazy("gf.guessing.search")

JSON_TERMS = 25
SAMPLES = ((80, 1.0), (250, 8.0))  # The last index of each count to guess from, and the seconds that it may take.


@dataclass(frozen=True)
class RecurrenceResult(Result):
    """A recurrence for a(n), and a differential equation for F(x), the sum of a(n) x^n.

    `method` says how they were proved, and `reason` why they were not. `spare_terms` is how many terms a conjectured
    recurrence predicts. `sequence` is the sequence for gfkit's own use.
    """

    status: Status
    method: str | None = None
    reason: str | None = None
    spare_terms: int | None = None
    caveat: str | None = None
    sequence: PRecursive | None = None
    _shown: RecurrenceDisplay | ParametricDisplay | None = field(default=None, compare=False)
    _formula: Explicit | None = field(default=None, compare=False)
    _certificate: Certificate | None = field(default=None, compare=False)
    _explanation: tuple[Paragraph, ...] = field(default=(), compare=False)
    _origin: Origin | None = field(default=None, compare=False)
    _parametric: ParametricSequence | None = field(default=None, compare=False)

    @property
    def recurrence(self) -> list[sympy.Expr] | None:
        """p0(n), p1(n), ... with p0(n) a(n) + p1(n) a(n + 1) + ... = 0 for n >= `valid_from`."""
        return self._shown.coefficients() if self._shown else None

    @property
    def valid_from(self) -> int | None:
        """The least n from which the recurrence holds."""
        return self._shown.valid_from if self._shown else None

    @property
    def differential_equation(self) -> sympy.Expr | None:
        """Linear and homogeneous in F(x) and its derivatives. It equals zero. There is none with parameters."""
        shown = self._shown
        return EquationForm.of_linear(shown.equation).expression() if isinstance(shown, RecurrenceDisplay) else None

    @property
    def formula(self) -> sympy.Expr | None:
        """a(n) for n >= `formula_from`, where one is found. It is proved if the recurrence is."""
        return expression_of(self._formula.tree) if self._formula else None

    @property
    def formula_from(self) -> int | None:
        return self._formula.valid_from if self._formula else None

    @property
    def certificate(self) -> dict[str, Any] | None:
        """The proof as a JSON object, which `gfkit.check` accepts."""
        return self._certificate.as_json() if self._certificate else None

    @property
    def steps(self) -> Steps | None:
        """The way to a proved recurrence."""
        return Steps(self._explanation, Equations(()), (), self) if self._certificate else None

    def terms(self, n: int) -> list[Any]:
        """a(0), ..., a(n). With parameters, they are SymPy's."""
        if self._parametric:
            return list(map(ratio_to_sympy, self._parametric.terms(as_integer(n, "the last index"))))
        if self.sequence is None:
            raise OutOfReach(f"there is no recurrence to apply: {self.reason}")
        return counted_by_recurrence(self.sequence, as_integer(n, "the last index"), None)

    def _plain(self, brief: bool) -> str:
        lines = [self._headline(), *(self._shown.lines(brief) if self._shown else ())]
        if self._formula:
            text = tree_text(self._formula.tree)
            legend = " # Pochhammer(f, n) is f*(f+1)*...*(f+n-1)" * ("Pochhammer" in text)
            lines.insert(2, f"formula: a(n) = {text} for n >= {self.formula_from}{legend}")
        return "\n".join(lines)

    def _typeset(self, brief: bool) -> str:
        return display(self._latex_lines(brief))

    def _latex_lines(self, brief: bool) -> list[str]:
        lines = [*prose(self._headline()), *(self._shown.latex(brief) if self._shown else ())]
        if self._formula:
            lines += tree_latex_lines(self._formula.tree, self._formula.valid_from)
        return lines

    def _fields(self) -> dict[str, Any]:
        nothing: dict[str, Any] = {"recurrence": None, "valid_from": None, "differential_equation": None, "terms": []}
        fields = {"status": self.status, **(self._shown.fields() if self._shown else nothing)}
        fields["formula"] = python_text(self._formula.tree) if self._formula else None
        optional = {name: getattr(self, name) for name in ("formula_from", "method", "reason", "spare_terms", "caveat")}
        return fields | {name: value for name, value in optional.items() if value is not None}

    def _headline(self) -> str:
        if self._certificate:
            statement = self._certificate.problem
            headline = f"proved {self.method}" + (f", for {series_meant(statement)}" if statement.series else "")
            return f"{headline}; {self.caveat}" if self.caveat else headline
        if self._shown:
            return f"conjectured, with {self.spare_terms} spare terms; not proved because {self.reason}"
        return f"unknown: {self.reason}"


def recurrence(
    source: SourceLike,
    *,
    series: str | None = None,
    words: int | None = None,
    terms: SourceLike = None,
    offset: int | None = None,
    timeout: float | None = None,
    oeis: Folder = None,
    online: bool = False,
) -> RecurrenceResult:
    """A linear recurrence of the least order that is found. Without a proof, it is guessed. `series` is as in `solve`.

    A closed form or a sum for a(n) comes with it, where one is found.

    >>> print(recurrence("axiom (1) \\n (k) -> (i) for i in 2..k+1"))
    proved from the minimal polynomial
    recurrence: (n + 2)*a(n+1) - 2*(2*n + 1)*a(n) = 0 for n >= 0
    formula: a(n) = binomial(2*n, n)/(n + 1) for n >= 0
    differential equation: x*(4*x - 1)*F''(x) + 2*(5*x - 1)*F'(x) + 2*F(x) = 0, for F(x) = sum of a(n) x^n
    terms: 1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796, 58786, ...
    """
    if series is not None and not isinstance(series, str):
        raise InputError("the series must be given as text", "Write it as in the equations, such as 'A(x,1)'.")
    work = partial(_recurrence, series=series)
    return answered(
        work,
        partial(RecurrenceResult, "unknown"),
        varied(looked_up(source, oeis, online), words),
        offset,
        terms,
        timeout,
        series,
    )


def _recurrence(source: Source, series: str | None) -> RecurrenceResult:
    if isinstance(source, TermSource) and source.problem.parameters:
        source.part(series)
        return _with_parameters(source)
    try:
        proof = source.recurrence(series)
    except OutOfReach as reason:
        return _guess(source.part(series), str(reason))
    sequence = least_recurrence(proof.sequence)
    shown = _shown(sequence, proof.equation or proof.sequence.differential_equation())
    claim = Recurring(shown.recurrence, shown.valid_from, tuple(shown.terms), shown.equation)
    try:
        claim.follow(proof.sequence)
    except Rejected as failure:
        raise Fault(f"the check found that {failure}") from None
    return RecurrenceResult(
        "proved",
        proof.method,
        caveat=proof.caveat,
        sequence=sequence,
        _shown=shown,
        _formula=proved_formula(sequence, getattr(proof.statement, "problem", None)),
        _certificate=Certificate(proof.statement, proof.links, claim),
        _explanation=(*proof.explanation, _last_step(proof.sequence.recurrence.order, sequence.recurrence.order)),
        _origin=Origin(source, series or _chosen_series(source, proof), recurrence=proof),
    )


def _with_parameters(source: TermSource) -> RecurrenceResult:
    proof = source.parametric_recurrence()
    return RecurrenceResult(
        "proved",
        proof.method,
        caveat=proof.sequence.caveat,
        _shown=ParametricDisplay.of(proof.sequence, source.problem.parameters),
        _formula=parametric_formula(proof.sequence, source.problem),
        _certificate=proof.certificate,
        _explanation=proof.explanation,
        _origin=Origin(source, None),
        _parametric=proof.sequence,
    )


def _chosen_series(source: Source, proof: RecurrenceProof) -> str | None:
    """For a series with marks, the one in x alone that was taken."""
    return proof.statement.series if source.marks else None


def _last_step(known: int, least: int) -> Paragraph:
    if least == known:
        return Paragraph(f"The terms thus obey a homogeneous recurrence of order {known}, and no lower one is found.")
    return Paragraph(
        f"The terms thus obey a homogeneous recurrence of order {known}. One of order {least} is fitted to them, and "
        "proved by dividing the first by it and trying the finitely many n that this leaves open."
    )


def _shown(sequence: PRecursive, known: DifferentialEquation | None = None) -> RecurrenceDisplay:
    terms = sequence.terms(max(JSON_TERMS, len(sequence.values)) - 1)
    return RecurrenceDisplay(
        sequence.recurrence, sequence.start, least_equation(sequence, known), terms, len(sequence.values)
    )


def _guess(source: Source, reason: str) -> RecurrenceResult:
    failure, length = "", 0
    for most, seconds in SAMPLES:
        try:
            counted = from_index_zero(source.given) if source.given else sample(source, most, seconds)
            if len(counted) <= length:
                break
            length, offset = len(counted), source.given.offset if source.given else 0
            given = Terms(tuple(counted[offset:]), offset)
            fit = search.find_equation(given, "recurrence", False, evidence.Demand())[1]
            sequence = least_recurrence(PRecursive.of(fit.recurrence(), fit.terms, offset))
        except (OutOfReach, LimitError) as error:
            failure = getattr(error, "cause", str(error))
            continue
        shown = replace(_shown(sequence), valid_from=max(sequence.start, offset))
        return RecurrenceResult(
            "conjectured", None, reason, fit.evidence.terms, None, sequence, shown, first_order_formula(sequence)
        )
    raise OutOfReach(f"{reason}; and {failure}")
