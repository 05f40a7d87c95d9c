"""The claims that a certificate may end in: how `check` shows each, and how terms contradict it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from gf.algebra.numbers import Term, term_text
from gf.algebra.polynomial import polynomial_text
from gf.algebra.ratio import Ratio
from gf.holonomic.typed import compare
from gf.lazy import lazy
from gf.problems.terms import Terms
from gf.record import record
from gf.syntax.recurrences.printer import equation_text
from gfkit.render.formulas import collected_latex, collected_text, lettered
from gfkit.render.parametric import ParametricDisplay
from gfkit.render.recurrences import RecurrenceDisplay, assumed_values, conjecture_latex
from gfkit.render.series_meant import letters_meant
from gfkit.render.typesetting import prose
from kernel.proof.certificate import Certificate
from kernel.proof.fields import damaged
from kernel.proof.links.conjecture import Conjectured
from kernel.proof.links.equality.equal import Equal
from kernel.proof.links.polynomial import MinimalPolynomial
from kernel.proof.links.recurrence import Recurring
from kernel.proof.mismatch import first_mismatch
from kernel.proof.statements.pair import Pair

if TYPE_CHECKING:
    from kernel.proof.links import parametric
else:
    parametric = lazy("kernel.proof.links.parametric")


@record
class PolynomialClaim:
    link: MinimalPolynomial
    letters: tuple[str, ...]
    PLACE = "x^"

    def lines(self, brief: bool) -> list[str]:
        return [
            *self._terms(),
            f"minimal polynomial: {collected_text(lettered(self.link.polynomial, self.letters), brief)}",
        ]

    def latex(self, brief: bool) -> list[str]:
        terms = [line for text in self._terms() for line in prose(text)]
        return [*terms, *collected_latex(lettered(self.link.polynomial, self.letters), brief, after=" = 0")]

    def fields(self) -> dict[str, Any]:
        return {"minpoly": polynomial_text(self.link.polynomial)}

    def first_mismatch(self, terms: list[Term]) -> int | None:
        if not terms or not self._is_in_x():
            return None
        wrong = [n for n, (term, text) in enumerate(zip(terms, self.link.terms)) if term_text(term) != text]
        index = first_mismatch(self.link.polynomial, terms)
        return min(wrong if index is None else [*wrong, index], default=None)

    def _is_in_x(self) -> bool:
        return bool(self.link.polynomial.context().nvars() == 2)

    def _terms(self) -> list[str]:
        return [f"terms: {', '.join(self.link.terms)}, ..."] * self._is_in_x()


class RecurrenceClaim(RecurrenceDisplay):
    PLACE = "n = "

    def first_mismatch(self, terms: list[Term]) -> int | None:
        known, of_equation = Terms(tuple(terms)), self.equation.recurrence()
        wrong = [n for n, (term, stated) in enumerate(zip(terms, self.terms)) if term != stated]
        wrong += [n for n in self.recurrence.failures(known) if n >= self.valid_from]
        # The equation's recurrence at n - order is its coefficient of x^n.
        residuals = of_equation.residuals(known, range(-of_equation.order, len(terms) - of_equation.order))
        return min(wrong + [n for n, residual in enumerate(residuals) if residual], default=None)


class ParametricClaim(ParametricDisplay):
    PLACE = "n = "

    def first_mismatch(self, terms: list[Any]) -> int | None:
        if not terms or not isinstance(terms[0], Ratio) or terms[0].numerator.context().names() != self.names:
            return None
        return next((n for n in parametric.failures(self.polynomials, terms) if n >= self.valid_from), None)


@record
class ConjectureClaim:
    link: Conjectured
    PLACE = "n = "

    def lines(self, brief: bool) -> list[str]:
        claim = f"recurrence: {equation_text(self.link.conjecture)} for n >= {self.link.valid_from}"
        return [claim, *assumed_values(self.link.conjecture)]

    def latex(self, brief: bool) -> list[str]:
        assumed = [line for text in assumed_values(self.link.conjecture) for line in prose(text)]
        return [
            *conjecture_latex(self.link.conjecture, brief),
            rf"\text{{for }} n \ge {self.link.valid_from}",
            *assumed,
        ]

    def fields(self) -> dict[str, Any]:
        return {"conjecture": equation_text(self.link.conjecture), "valid_from": self.link.valid_from}

    def first_mismatch(self, terms: list[Term]) -> int | None:
        conjecture = self.link.conjecture
        found = compare(conjecture, Terms(tuple(terms)))
        claimed = [n for n in found.failures if n >= self.link.valid_from or conjecture.start is not None]
        return min([*claimed, *found.wrong_values], default=None)


@record
class EqualityClaim:
    valid_from: int
    PLACE = "n = "

    def lines(self, brief: bool) -> list[str]:
        return [f"the two are equal for all n >= {self.valid_from}"]

    def latex(self, brief: bool) -> list[str]:
        return prose(self.lines(brief)[0])

    def fields(self) -> dict[str, Any]:
        return {"equal": True, "valid_from": self.valid_from}

    def first_mismatch(self, terms: list[Term]) -> int | None:
        """The terms of a pair are 1 where its sides differ."""
        return terms.index(1) if 1 in terms else None


Claim = PolynomialClaim | RecurrenceClaim | ParametricClaim | ConjectureClaim | EqualityClaim


def claim_of(certificate: Certificate) -> Claim:
    """Raises InputError for a link that is only a step on the way."""
    match link := certificate.claim:
        case MinimalPolynomial():
            return PolynomialClaim(link, letters_meant(certificate.problem, link.polynomial))
        case Recurring(recurrence, valid_from, terms, equation):
            needed = max([valid_from + recurrence.order, *(index + 1 for index in recurrence.singular_indices())])
            return RecurrenceClaim(recurrence, valid_from, equation, terms, needed)
        case Conjectured():
            return ConjectureClaim(link)
        case Equal() if isinstance(certificate.problem, Pair):
            return EqualityClaim(certificate.problem.start)
        case parametric.Parametric(operators, names, valid_from):
            return ParametricClaim(operators.recurrence, names, valid_from)
    raise damaged("'claim' is neither a polynomial nor a recurrence, nor an equality of two sequences")
