"""From a problem to a certificate. Whatever method finds the answer, the checker decides that it is proved."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from flint import fmpz_mpoly

from gf import progress
from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.graphs import blocks
from gf.algebra.marked import MarkedSeries
from gf.algebra.numbers import term_text
from gf.counting.rules import affordable_terms
from gf.errors import Fault, InputError, OutOfReach
from gf.expansion.solution import Expansion
from gf.expansion.system import System, needed_for_last
from gf.expansion.terms import affordable_equation_terms, count_equations, equation_rows
from gf.lazy import lazy
from gf.problems.rule import Rule
from gf.record import record
from kernel.proof import bivariate
from kernel.proof.certificate import Certificate
from kernel.proof.chain import Link, Rejected, Statement, expect
from kernel.proof.links.polynomial import MinimalPolynomial, first_rows, first_terms
from kernel.proof.links.witness import Witnessed
from kernel.proof.problem import Problem
from kernel.proof.reduction import Rescaled
from kernel.proof.symbols import Section
from kernel.proof.verification import Verified
from kernel.proof.witness import Witness
from kernel.search.core import is_linear
from kernel.search.witness import candidates

if TYPE_CHECKING:
    from gf.counting import rows as marked_counting
    from kernel import groebner
    from kernel.catalytic import explanation as catalytic_explanation
    from kernel.catalytic import reduction as catalytic
    from kernel.groebner import Elimination
    from kernel.proof import marks
    from kernel.proof.links import marks as marked_links
    from kernel.proof.links import sums
    from kernel.proof.links.marks import Marked
    from kernel.proof.marks import Places
    from kernel.search import marks as marked_search
else:
    marked_counting = lazy("gf.counting.rows")
    marks = lazy("kernel.proof.marks")
    marked_links = lazy("kernel.proof.links.marks")
    sums = lazy("kernel.proof.links.sums")
    marked_search = lazy("kernel.search.marks")
    catalytic = lazy("kernel.catalytic.reduction")
    catalytic_explanation = lazy("kernel.catalytic.explanation")
    groebner = lazy("kernel.groebner")

METHODS = ("auto", "kernel", "groebner")
STATED_TERMS = STATED_ROWS = 12
COMPARED_TERMS = 30
COMPARISON_SECONDS = 1.5  # too little for the count to load its compiled kernels
MOST_CANDIDATES = 6
MOST_POINTS = 3  # Numbers for the marks at which a search starts.
DIAGNOSED_TERMS = 1000


@record
class Paragraph:
    """A sentence that explains a proof, and the lines shown below it as text and, where they differ, as LaTeX."""

    text: str
    lines: tuple[str, ...] = ()
    latex: tuple[str, ...] | None = None


SUMS = Paragraph("Set every mark to 1.")


@record
class Proof:
    """`series` is None for a series with marks, which is then `marked`.

    `core` is the problem with one catalytic variable to which the proof comes down, if there is one, with its witness.
    `explanation` tells the links before it. `caveat` names what the proof takes as given.
    """

    certificate: Certificate
    method: str
    series: AlgebraicSeries | None
    core: tuple[Problem, Witness | Marked] | None = None
    elimination: Elimination | None = None
    explanation: tuple[Paragraph, ...] = ()
    caveat: str | None = None
    marked: MarkedSeries | None = None

    @property
    def polynomial(self) -> fmpz_mpoly:
        return expect(self.certificate.claim, MinimalPolynomial).polynomial

    @property
    def shown(self) -> AlgebraicSeries | MarkedSeries:
        found = self.series or self.marked
        assert found
        return found

    def summed(self) -> Proof:
        """From a series with marks to the sums of its rows."""
        assert self.marked
        series, old = self.marked.sums(), self.certificate
        terms = series.terms(max(STATED_TERMS, len(series.branch)) - 1)
        claim = MinimalPolynomial(series.polynomial, tuple(map(term_text, terms)))
        certificate = Certificate(old.problem, (*old.links, old.claim, sums.Sums()), claim)
        return Proof(certificate, self.method, series, explanation=(SUMS,), caveat=self.caveat)

    def after(self, statement: Statement, links: Sequence[Link], explanation: Sequence[Paragraph] = ()) -> Proof:
        """The proof of a statement that these links, which the caller has followed, bring down to this one's."""
        certificate = Certificate(statement, (*links, *self.certificate.links), self.certificate.claim)
        return replace(self, certificate=certificate, explanation=(*explanation, *self.explanation))


def prove(problem: Problem, method: str = "auto") -> Proof:
    """Raises OutOfReach with the reason where no proof is found, and InputError where the problem is ill-posed."""
    progress.report("setting up the equations")
    equations = needed_for_last(problem.equations())
    if all(len(equation.variables) <= 2 for equation in equations.equations):
        try:
            return _prove_with_one(problem, method)
        except Rescaled:  # As F(q*x,q) is. A section such as F(x,1) may have an equation of its own.
            with suppress(OutOfReach):
                return _prove_with_several(problem, method, 0)
            raise
    if len(equations.equations[-1].variables) == 1:
        return _prove_with_several(problem, method, 1)
    places = marked_search.places_of_marks(equations)
    last = equations.equations[-1]
    try:
        if any(len(e.variables) - sum(map(bool, places[e.name])) > 2 for e in equations.equations):
            return _prove_with_several(problem, method, 1 + len(places[last.name]))
        return _prove_with_marks(problem, method, places)
    except OutOfReach:
        if len(last.variables) == 2 and places[last.name]:  # The mark may serve as the one catalytic variable.
            with suppress(OutOfReach):
                return _prove_with_several(problem, method, 1)
        raise


def _prove_with_one(problem: Problem, method: str) -> Proof:
    expansion = problem.expansion()
    system, elimination = expansion.system, None
    used = _method_for(system, method)
    if method == "groebner" and not system.is_bivariate:
        used, elimination = "groebner", groebner.eliminate(expansion)
    for witness, fitted in islice(candidates(expansion), MOST_CANDIDATES):
        series = elimination.series if elimination else fitted
        try:
            verified = Verified(expansion, witness)
            if series is None:
                marked = bivariate.series_of(verified)
                return _marked_proof(problem, Witnessed.of(problem, witness), used, marked, witness)
            claim = MinimalPolynomial(series.polynomial, first_terms(verified, max(STATED_TERMS, len(series.branch))))
            claim.follow(verified)
        except Rejected:
            continue
        _compare_with_counting(problem, series)
        certificate = Certificate(problem, (Witnessed.of(problem, witness),), claim)
        return Proof(certificate, used, series, (problem, witness), elimination)
    # The usual cause is a system that stops having a solution after many terms, which then says so itself.
    affordable_equation_terms(problem.equations(), DIAGNOSED_TERMS, COMPARISON_SECONDS)
    raise OutOfReach("no exact solution was found that fits the equations")


def _prove_with_marks(problem: Problem, method: str, places: Places) -> Proof:
    """Where at most one catalytic variable is left beside the marks."""
    try:
        expansion = Expansion(marks.with_parameters(needed_for_last(problem.equations()), places))
    except Rejected as obstacle:
        raise OutOfReach(f"the equations have several catalytic variables, and {obstacle}") from None
    used = _method_for(expansion.system, method)
    if marks.doubtful_divisors(expansion) and not marked_links.is_vouched_for(problem):
        with suppress(Rejected):
            existence, satisfied = catalytic.existing(problem)
            return _prove_with_marks(satisfied, method, places).after(problem, [existence])
    failure = OutOfReach("no exact solution was found that fits the equations")
    size = len(expansion.system.marks)
    points = (tuple(2 + (start + 19 * j * (j + start)) % 61 for j in range(size)) for start in range(35, 61))
    for numbers in islice((point for point in points if marks.is_ordinary(expansion, point)), MOST_POINTS):
        try:
            for witness in islice(marked_search.marked_candidates(expansion, numbers), MOST_CANDIDATES):
                link = marked_links.Marked(places, numbers, witness)
                with suppress(Rejected):
                    series = link.series(marks.MarkedSolution(expansion, numbers, witness), problem)
                    return _marked_proof(problem, link, used, series, link)
        except marked_search.SpecialPoint as reason:
            failure = reason
    raise failure


def _marked_proof(problem: Problem, link: Link, method: str, series: MarkedSeries, core: Witness | Marked) -> Proof:
    _compare_with_counting(problem, series)
    claim = MinimalPolynomial(series.polynomial, first_rows(series, max(STATED_ROWS, len(series.branch))))
    return Proof(Certificate(problem, (link,), claim), method, None, (problem, core), marked=series)


def _method_for(system: System, method: str) -> str:
    if _kernel_method_applies(system):
        return "kernel"
    if method == "kernel":
        raise OutOfReach("the kernel method needs linear equations; the methods auto and groebner take others")
    return "guess-and-prove"


def _prove_with_several(problem: Problem, method: str, goal: int) -> Proof:
    """By way of equations with `goal` variables beside x, of which one is catalytic and the others are marks."""
    try:
        chain = catalytic.reduce(problem, goal)
        last = chain[-1][1]
        if goal > 1 and len(chain) == 1:
            raise OutOfReach("the equations have several catalytic variables beside their marks")
        proof = prove((type(last) if goal > 1 else Problem)(last.source), method)
    except (OutOfReach, InputError) as failure:
        if not isinstance(problem.source, Rule) or problem.series:  # An ill-posed problem says so itself.
            affordable_equation_terms(needed_for_last(problem.equations()), STATED_TERMS, COMPARISON_SECONDS)
        if isinstance(failure, InputError):
            raise OutOfReach(f"the equations come down to one catalytic variable, but then {failure.cause}") from None
        raise
    _compare_with_counting(problem, proof.shown, seconds=COMPARISON_SECONDS / 3)
    return proof.after(
        problem,
        [link for link, _ in chain],
        [Paragraph(*paragraph) for paragraph in catalytic_explanation.explanation(chain)],
    )


def _compare_with_counting(
    problem: Problem, series: AlgebraicSeries | MarkedSeries, seconds: float = COMPARISON_SECONDS
) -> None:
    if not _agrees_with_counting(problem, series, seconds):
        raise Fault("the solution differs from the direct count")


def _agrees_with_counting(problem: Problem, series: AlgebraicSeries | MarkedSeries, seconds: float) -> bool:
    """The answer against the expansion of the equations, and these against the rule itself."""
    if isinstance(series, MarkedSeries):
        rows = series.rows(STATED_ROWS - 1)
        if isinstance(problem.source, Rule) and problem.source.marks and problem.series is None:
            return rows == marked_counting.count_rows(problem.source, STATED_ROWS - 1)
        if rows != list(islice(equation_rows(needed_for_last(problem.equations())), STATED_ROWS)):
            return False
    if isinstance(problem.source, Rule):
        counted = affordable_terms(problem.source, COMPARED_TERMS, seconds)
        if isinstance(series, AlgebraicSeries) and problem.series is None:
            return series.terms(len(counted) - 1) == counted
        if count_equations(problem.source_equations, len(counted) - 1) != counted:
            return False
    terms = affordable_equation_terms(problem.equations(), COMPARED_TERMS, seconds)
    return isinstance(series, MarkedSeries) or series.terms(len(terms) - 1) == terms


def _kernel_method_applies(system: System) -> bool:
    """Whether the unknowns that feed themselves through their sections do so linearly."""
    for block in blocks({name: [atom.name for atom in system.atoms_of(name)] for name in system.equations}):
        atoms = [atom for name in block for atom in system.atoms_of(name) if atom.name in block]
        if any(map(Section.of, atoms)) and not is_linear(system, block, atoms):
            return False
    return True
