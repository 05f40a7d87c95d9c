"""A recurrence over the whole history as an equation for the ordinary or the exponential series A.

Each term must be a convolution: in some coordinates it is summed over all m_i >= 0 with n = c + sum w_i m_i, and is a
polynomial times a weight or an earlier term in each m_i. Its series is then a sum of products of series in x^(w_i).
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from math import factorial, prod

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz_mat

from gf.algebra.numbers import Term as Number
from gf.algebra.numbers import to_fmpq
from gf.algebra.operators import integer_roots
from gf.algebra.ratio import Ratio, multivariate, rational_ring
from gf.errors import OutOfReach
from gf.expansion.formulas.terms import Branch
from gf.expansion.sequences.terms import terms
from gf.problems.expression import Expression
from gf.problems.term_formula import SEQUENCE, TermFormula
from gf.syntax.formulas.parser import parse_formula
from kernel.derivation import forms, polyhedra
from kernel.derivation.forms import Form, coefficient, variable
from kernel.proof.chain import require
from kernel.proof.residues.faces import merged
from kernel.proof.residues.factors import term
from kernel.proof.residues.scopes import Scope
from kernel.proof.residues.system import common_multiple, in_n
from kernel.proof.residues.terms import ONE, Factor, T, Term, constant, place
from kernel.proof.residues.translation import Translation
from kernel.proof.residues.weights import Weight, weight_of

MOST_SERIES, MOST_FIRST_TERMS = 40, 300
_COMPARED = 6  # Terms beyond those that the argument needs.
_RING = rational_ring([*(f"u{i}" for i in range(MOST_SERIES)), "x"])
_X = Ratio.of(_RING.gen(MOST_SERIES))
_OTHER = "the sum over earlier terms is no convolution"


class _Named(Translation):
    def named(self, name: str, index: Expression, scope: Scope) -> list[Term]:
        return [term(Factor("sequence", scope.whole(scope.value(index)), name))]


class Convolution:
    """The series A starts with `first` and satisfies `left` = `right`, given `definitions`. No other series does.

    These are texts. With `exponential`, the coefficients of A are a(n)/n!.
    """

    def __init__(self, problem: TermFormula, exponential: bool) -> None:
        self.problem, self.exponential = problem, exponential
        self._atoms: list[str] = []
        self._names: dict[str, str] = {}
        self._known: list[fmpq] = []
        translation = _Named(problem)
        faces, own = translation.faces, term(Factor("sequence", variable(T), SEQUENCE))
        sides = [
            [face for part in side for face in faces.of(self._scaled(part))] for side in ([own], translation.whole())
        ]
        scale = common_multiple(in_n([value.denominator], shape)[0] for value, shape in sides[1])
        left, right = (sum((self._series(part, fmpq_poly(scale)) for part in side), _number(0)) for side in sides)
        start = max([faces.start, *(root + 1 for root in integer_roots(scale))])
        self.first = self.coefficients(start + _COMPARED)
        right += self._correction(left - right, start)
        self.left, self.right, self.definitions = self._text(left), self._text(right), self._definitions()

    def coefficients(self, count: int) -> list[fmpq]:
        """The first of A, by the recurrence."""
        return self._coefficients(None, count)

    def _scaled(self, part: Term) -> Term:
        """For b(n) = a(n)/n!."""
        if not self.exponential:
            return part
        own = (factor.form for factor in part.shape.factors if factor.base == SEQUENCE)
        n = Factor("reciprocal", variable(T, part.shape.period, part.shape.residue))
        return Term(part.coefficient, part.shape.times(n, *(Factor("factorial", form) for form in own)))

    def _series(self, part: Term, scale: fmpq_poly) -> Ratio:
        """Of scale(n) times the term, but for its first coefficients."""
        if part.shape.variables:
            raise OutOfReach("a recurrence over the whole history has a coefficient in it")
        n, coordinates = variable(T, part.shape.period, part.shape.residue), (T, *part.shape.indices)
        cleared = multivariate(scale(fmpq_poly(list(n))), ONE.numerator.context(), place(T))
        images = _corner(part)
        value, shape = merged(part.scaled(Ratio.of(cleared)).substituted(images))
        n, own = forms.substituted(n, images), {index: list[Factor]() for index in coordinates}
        for factor in (factor for factor in shape.factors if factor.kind != "step"):
            if len(present := forms.support(factor.form)) > 1:
                raise OutOfReach(_OTHER)
            if present:
                own[present[0]].append(factor._replace(form=(factor.form[0], factor.form[-1])))
            else:
                value *= constant(
                    self._coefficients(weight_of([factor._replace(form=(0, 1))]).series, factor.form[0] + 1)[-1]
                )
        weights = {}
        for index, factors in own.items():
            weight = weight_of([factor for factor in factors if factor.kind != "geometric"])
            ratio = prod((to_fmpq(factor.base) for factor in factors if factor.kind == "geometric"), start=weight.ratio)
            weights[index] = weight._replace(ratio=ratio)
        if not value.denominator.is_one() or any(coefficient(n, index) <= 0 for index in coordinates):
            raise OutOfReach(_OTHER)
        moment = cache(lambda index, power: self._moment(weights[index], power, n[index]))
        products = (
            prod((moment(index, int(powers[place(index)])) for index in coordinates), start=_number(c))
            for powers, c in value.numerator.terms()
        )
        return sum(products, _number(0)) * _X ** n[0]

    def _moment(self, weight: Weight, power: int, spacing: int) -> Ratio:
        """The sum over m >= 0 of m^power times the weight times x^(spacing m)."""
        series, shift, multiplier, ratio, step = weight
        if step > 1 and (ratio != 1 or spacing % step):
            raise OutOfReach(_OTHER)
        by_place = (multiplier * fmpq_poly([0] * power + [1]))(fmpq_poly([-shift, 1], step))
        head, total = self._coefficients(series, shift), _number(0)
        for sign in (1, -1)[:step]:  # Half of the series at u and at -u has every other coefficient.
            point, rest = _number(sign * ratio) * _X ** (spacing // step), by_place
            whole = sum((_number(-c * by_place(j)) * point**j for j, c in enumerate(head)), _number(0))
            for order in range(by_place.degree() + 1):  # In falling factorials, by Newton's formula.
                whole += _number(rest(0) / factorial(order)) * point**order * self._derivative(series, order, point)
                rest = rest(fmpq_poly([1, 1])) - rest
            total += whole / point**shift / _number(step)
        return total

    def _derivative(self, series: str | None, order: int, point: Ratio) -> Ratio:
        if series == "1/(1 - x)":
            return _number(factorial(order)) / (_number(1) - point) ** (order + 1)
        name = "A" if series is None else self._names.setdefault(series, f"W{len(self._names) + 1}")
        if (atom := name + "'" * order + f"({self._text(point)})") not in self._atoms:
            if len(self._atoms) == MOST_SERIES:
                raise OutOfReach(f"the equation of the series has more than the limit of {MOST_SERIES} series in it")
            self._atoms.append(atom)
        return Ratio.of(_RING.gen(self._atoms.index(atom)))

    def _coefficients(self, series: str | None, count: int) -> list[fmpq]:
        if count > MOST_FIRST_TERMS:
            raise OutOfReach(f"the recurrence has more than the limit of {MOST_FIRST_TERMS} first values")
        require(count >= 0, "a sum has a term with a negative index")
        if series is not None:
            return list(map(to_fmpq, _expanded(series, count)))
        if len(self._known) < count:
            found = enumerate(map(to_fmpq, terms(self.problem, count - 1)))
            self._known = [c / factorial(n) if self.exponential else c for n, c in found]
        return self._known[:count]

    def _correction(self, gap: Ratio, start: int) -> Ratio:
        """The series of `gap`, which has no term from x^start on."""
        low = int(gap.denominator.monoms()[-1][-1])
        orders = max((atom.count("'") for atom in self._atoms), default=0)
        known = self.coefficients(start + low + orders + _COMPARED)
        given = f"A(x) = {self._text(sum((_number(c) * _X**n for n, c in enumerate(known)), _number(0)))}"
        found = _expanded(
            f"{self._text(gap * _X**low)}, where {', '.join([given, *self._definitions()])}", start + low + _COMPARED
        )
        require(not any(found[start + low :]), "the first terms do not fit the equation of the series")
        return sum((_number(to_fmpq(c)) * _X**n for n, c in enumerate(found, -low)), _number(0))

    def _definitions(self) -> list[str]:
        return [f"{name}(x) = {series}" for series, name in self._names.items()]

    def _text(self, value: Ratio) -> str:
        lowest = value.denominator.coeffs()[-1]
        top, bottom = (self._polynomial_text(part / lowest) for part in (value.numerator, value.denominator))
        return top if bottom == "1" else f"({top})/({bottom})"

    def _polynomial_text(self, value: fmpq_mpoly) -> str:
        def monomials() -> Iterator[str]:
            for powers, c in reversed(list(value.terms())):
                named = zip(("x", *self._atoms), (powers[-1], *powers))
                parts = [name if power == 1 else f"{name}^{power}" for name, power in named if power]
                yield ("-" if c < 0 else "") + "*".join([str(abs(c))] * (abs(c) != 1 or not parts) + parts)

        return " + ".join(monomials()).replace("+ -", "- ") or "0"


def _number(value: int | fmpq) -> Ratio:
    return Ratio.of(_RING.constant(value))


def _expanded(text: str, count: int) -> list[Number]:
    return Branch(parse_formula(f"G.f.: {text}"), {}).coefficients(count - 1) if count else []


def _corner(part: Term) -> dict[int, Form]:
    """The indices, t among them, in terms of coordinates in which the support is where none is negative."""
    shape = part.shape
    sequences = (factor.form for factor in shape.factors if factor.kind == "sequence")
    region = polyhedra.region_of((*shape.support, *sequences, *([] if shape.indices else [variable(T)])))
    facets, coordinates = polyhedra.irredundant(region), (T, *shape.indices)
    matrix = fmpz_mat([[coefficient(facet, index) for index in coordinates] for facet in facets])
    if len(facets) != len(coordinates) or abs(matrix.det()) != 1:
        raise OutOfReach(_OTHER)
    rows = ([int(c) for c in row] for row in matrix.inv().tolist())
    return {
        index: forms.trimmed((-sum(c * facet[0] for c, facet in zip(row, facets)), *row))
        for index, row in zip(coordinates, rows)
    }
