"""The finitely many conditions under which values for the sections extend to a solution of the whole system.

A series g in Q[y][[x]] is a power of x times a unit times its small factor, a monic polynomial in y. Each condition
says that a polynomial in x, y, the core and the sections vanishes modulo a product of small factors:

- an unknown N/D has no pole, and has the sections that are claimed for it;
- the residues of the core satisfy the hypothesis of Tougeron's lemma, so they lift to a root of the core's equations.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import factorial
from typing import Generic, Protocol, TypeVar

from flint import fmpq_mpoly, fmpq_poly

from gf.algebra.linear import solve_linear
from gf.algebra.numbers import from_fmpq
from gf.algebra.ratio import collect, univariate, variables_of
from gf.errors import OutOfReach
from gf.expansion.solution import Expansion
from gf.record import record
from kernel.proof.reduction import Reduction, X, Y
from kernel.proof.symbols import Section
from kernel.proof.truncation import Truncation, order_at, two_factors

VISIBLE_TERMS = 16

T = TypeVar("T")
Modulus = Counter[str]  # a product of small factors: the exponent of each, by the label of its polynomial


@record
class Congruence:
    polynomial: fmpq_mpoly
    modulus: Modulus


class Congruences:
    """`factors` are the irreducible polynomials whose small factors serve; the core is given modulo `core_modulus`."""

    def __init__(self, reduction: Reduction, expansion: Expansion) -> None:
        self.reduction = reduction
        self._first, self._numbers = Truncation(reduction, expansion, VISIBLE_TERMS), expansion.numbers
        self.factors: dict[str, fmpq_mpoly] = {}
        self.conditions: list[Congruence] = []
        self.nonzero_at: set[tuple[str, Fraction]] = set()
        for name in reduction.values:
            self._add_unknown(name)
        self.determinant = reduction.ring.constant(1)
        self.core_modulus: Modulus = Counter()
        if reduction.relations:
            self._add_core()
        self.conditions += [Congruence(self.factors[label], Counter([label])) for label in self.moving_factors()]
        used = variables_of(self.determinant, *(condition.polynomial for condition in self.conditions))
        self.sections = {s: i for s, i in reduction.sections.items() if s.euler == 0 or i in used}

    def moving_factors(self) -> list[str]:
        """The factors that are not polynomials in y alone, and so not their own small factors."""
        return [label for label, factor in self.factors.items() if variables_of(factor) != {Y}]

    def parts(self) -> list[Modulus]:
        """The core's modulus in factors: all that moves with x, then the power of each polynomial in y alone."""
        moving = Counter({label: self.core_modulus[label] for label in self.moving_factors()})
        fixed = self.core_modulus - moving
        return [+moving, *(Counter({label: fixed[label]}) for label in sorted(fixed))]

    def _add_unknown(self, name: str) -> None:
        reduction, value = self.reduction, self.reduction.values[name]
        poles = self._factor(value.denominator)
        jets: dict[Section, tuple[fmpq_mpoly, fmpq_mpoly]] = {}
        for section, i in reduction.sections.items():
            if section.name == name and section.euler == 0:
                step = reduction.ring.gen(Y) - section.place(reduction.system).project_to_context(reduction.ring)
                jet, power = jets.get(lowest := replace(section, order=0), (step * 0, step**0))
                jets[lowest] = jet + reduction.ring.gen(i) * power / factorial(section.order), power * step
        conditions = []
        for section, (jet, power) in jets.items():
            point = Fraction(from_fmpq(section.place(reduction.system).subs(self._numbers).leading_coefficient()))
            difference, vanishing = value.numerator - value.denominator * jet, self._factor(power)
            [label] = vanishing
            others = {(other, point) for other in poles if other != label}
            # The sections may be right for any values at all. Asking again would only enlarge the core's modulus.
            if (difference % (power * self.factors[label] ** poles[label])).is_zero() and all(
                order_at(self._first.of(self.factors[other]), point) < VISIBLE_TERMS for other, _ in others
            ):
                self.nonzero_at |= others
            else:
                conditions.append(Congruence(difference, poles + vanishing))
        self.conditions += conditions or [Congruence(value.numerator, poles)]

    def _add_core(self) -> None:
        reduction = self.reduction
        relations = list(reduction.relations.values())
        try:
            self.determinant, [adjusted] = solve_linear(reduction.jacobian(), [relations])
        except ZeroDivisionError:
            raise OutOfReach("the non-linear equations depend on one another") from None
        singular = self._factor(self.determinant)
        self.core_modulus = Counter(singular)
        for condition in self.conditions:
            if variables_of(condition.polynomial).intersection(reduction.relations):
                self.core_modulus |= condition.modulus
        # A factor that holds the core is itself tested modulo its small factor.
        self.core_modulus |= Counter(
            label for label, factor in self.factors.items() if variables_of(factor).intersection(reduction.relations)
        )
        if len(relations) > 1:
            self.conditions += [Congruence(relation, self.core_modulus) for relation in relations]
        self.conditions += [Congruence(polynomial, self.core_modulus + singular) for polynomial in adjusted]

    def _factor(self, polynomial: fmpq_mpoly) -> Modulus:
        """The irreducible factors, other than those in x alone."""
        modulus: Modulus = Counter()
        for factor, exponent in polynomial.factor()[1]:
            if variables_of(factor) != {X}:
                monic = factor / factor.leading_coefficient()
                label = self._label(monic)
                while self.factors.get(label, monic) != monic:  # An unknown may have the name x or y.
                    label += "'"
                self.factors[label], modulus[label] = monic, int(exponent)
        return modulus

    def _label(self, polynomial: fmpq_mpoly) -> str:
        names = self.reduction.labels
        return " + ".join(
            "*".join([str(c), *(f"[{name}]^{power}" for name, power in zip(names, powers, strict=True) if power)])
            for powers, c in polynomial.terms()
        )


class Scalars(Protocol[T]):
    """A ring that contains Q[x]: algebraic functions for the checker, series modulo a prime for the search."""

    def constant(self, polynomial: fmpq_poly) -> T: ...

    def dot(self, pairs: Sequence[tuple[T, T]]) -> T:
        """The sum of the products."""


@record
class Assignment(Generic[T]):
    """Values for the sections, marks and core by position, and the small factors without their leading 1, by label."""

    sections: Mapping[int, T]
    small_factors: Mapping[str, Sequence[T]]
    residues: Mapping[int, Sequence[T]]


class Remainders(Generic[T]):
    """Computes the remainders of the conditions. A polynomial in y is the list of its coefficients."""

    def __init__(self, congruences: Congruences, scalars: Scalars[T]) -> None:
        self._congruences, self._scalars = congruences, scalars
        self._one, self._minus_one = (scalars.constant(fmpq_poly([c])) for c in (1, -1))
        self._core = list(congruences.reduction.relations)
        self._sections = [*congruences.sections.values(), *congruences.reduction.marks]
        self._plans = [self._plan(condition.polynomial) for condition in congruences.conditions]
        self._fixed = {
            label: [scalars.constant(fmpq_poly([c])) for c in univariate(factor, Y).coeffs()[:-1]]
            for label, factor in congruences.factors.items()
            if variables_of(factor) == {Y}
        }

    def remainder(self, index: int, point: Assignment[T], part: Modulus | None = None) -> list[T]:
        """All of these coefficients vanish where the condition holds, or holds for the factors that `part` has."""
        modulus = self._congruences.conditions[index].modulus
        rule = self._rule([label for label in modulus.elements() if part is None or label in part], point)
        if not rule:
            return []
        residues = [self._reduce(list(point.residues[i]), rule) for i in self._core]
        monomials = {(0,) * len(self._sections): self._one}

        def monomial(powers: tuple[int, ...]) -> T:
            if powers not in monomials:
                if sum(powers) == 1:
                    return point.sections[self._sections[powers.index(1)]]
                left, right = two_factors(powers)
                monomials[powers] = self._scalars.dot([(monomial(left), monomial(right))])
            return monomials[powers]

        def horner(plan: list, depth: int) -> list[T]:
            if depth == len(residues):
                return [self._scalars.dot([(c, monomial(powers)) for powers, c in terms]) for terms in plan]
            total: list[T] = []
            for inner in reversed(plan):
                total = self._reduce(self._multiply(total, residues[depth], horner(inner, depth + 1)), rule)
            return total

        return self._reduce(horner(self._plans[index], 0), rule)

    def reduced(self, polynomial: Sequence[T], modulus: Modulus, point: Assignment[T]) -> list[T]:
        return self._reduce(list(polynomial), self._rule(list(modulus.elements()), point))

    def _rule(self, labels: Sequence[str], point: Assignment[T]) -> list[T]:
        """What y^d equals modulo a product of small factors of degree d."""
        modulus = [self._one]
        for label in labels:
            modulus = self._multiply(modulus, [*self._fixed.get(label, point.small_factors.get(label, ())), self._one])
        return [self._scalars.dot([(c, self._minus_one)]) for c in modulus[:-1]]

    def _plan(self, polynomial: fmpq_mpoly, depth: int = 0) -> list:
        """Nested lists of coefficients: by each variable of the core, by y, and then by monomial in the sections."""
        if depth > len(self._core):
            terms = collect(polynomial, self._sections).items()
            return [(powers, self._scalars.constant(univariate(c, X))) for powers, c in terms]
        variable = [*self._core, Y][depth]
        parts = collect(polynomial, [variable])
        return [
            self._plan(parts.get((k,), polynomial * 0), depth + 1) for k in range(polynomial.degrees()[variable] + 1)
        ]

    def _multiply(self, a: Sequence[T], b: Sequence[T], plus: Sequence[T] = ()) -> list[T]:
        return [
            self._scalars.dot(
                [(a[i], b[k - i]) for i in range(max(0, k - len(b) + 1), min(k + 1, len(a)))]
                + [(c, self._one) for c in plus[k : k + 1]]
            )
            for k in range(max(len(a) + len(b) - 1 if a and b else 0, len(plus)))
        ]

    def _reduce(self, a: list[T], rule: Sequence[T]) -> list[T]:
        """The remainder, where y^len(rule) equals `rule`. The quotient takes the place of the top coefficients."""
        degree = len(rule)
        if len(a) > degree:
            for k in reversed(range(len(a) - 1)):
                above = range(max(k + 1, degree), min(k + degree + 1, len(a)))
                a[k] = self._scalars.dot([(a[k], self._one), *((a[i], rule[k + degree - i]) for i in above)])
        return a[:degree]
