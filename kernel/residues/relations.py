"""The relations among the terms of a family, over one base.

There the differences and derivatives of monomials are polynomials. Those up to some degree make a matrix, which is
reduced at one t modulo a prime, beside the monomials that may be masters. Once the terms and the masters at t + 1
depend on masters alone, that one system is solved exactly.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from itertools import combinations, combinations_with_replacement
from math import comb, gcd, prod
from typing import NamedTuple

from flint import fmpq_mpoly, fmpz_mat

from gf.algebra.ratio import Ratio, variables_of
from gf.errors import OutOfReach
from kernel.derivation.forms import coefficient
from kernel.proof.residues.series import Series
from kernel.proof.residues.system import Direction, Identity, Reduction
from kernel.proof.residues.terms import (
    FUNCTIONS,
    GENS,
    ONE,
    UNIT,
    Factor,
    Shape,
    T,
    Term,
    composed,
    difference,
    place,
    rebased,
    translation,
)
from kernel.residues.linear import POINT, Columns

MOST_DIRECTIONS = 10
MOST_PRODUCTS = 60  # Of functions.


class _Operator(NamedTuple):
    """A difference takes m to `above` m(k + steps) + `below` m(k).

    A derivative takes `below` m to `above` m + `below` m'.
    """

    direction: Direction
    above: fmpq_mpoly
    below: fmpq_mpoly
    degree: int


class Relations:
    """`degree` is that of the next try. After one that succeeds, `masters` has each monomial with its two columns."""

    def __init__(self, sums: Sequence[Sequence[Term]], series: Series, narrow: Shape, wide: Shape) -> None:
        self.sums, self.series, self.narrow, self.wide = sums, series, narrow, wide
        self.places = [*wide.variables, *map(place, wide.indices)]
        self._bases = [factor.base.polynomial for factor in wide.factors if factor.kind == "power"]
        self._step = max(self._gap(narrow), self._gap(later(narrow, 1)))
        asked = (self._gap(shape) + self._degree(value.numerator) for terms in sums for value, shape in terms)
        self.degree, self.tries = max(self._step, *asked), 0
        self.masters: list[tuple[fmpq_mpoly, int, int]] = []
        self._candidates: list[tuple[fmpq_mpoly, int, int]] = []
        self._relations: list[tuple[_Operator, fmpq_mpoly, int]] = []
        self._reached, self._used = -1, set[int]()

    @property
    def size(self) -> int:
        """The number of monomials in the next try."""
        return comb(self.degree + len(self.places), self.degree) * (len(self._products) if self.tries else 1)

    def closes(self) -> bool:
        """One try."""
        now, following = self._master_factors
        for degree in range(self._reached + 1, self.degree + 1):
            for operator in self._operators:
                monomials = self._monomials(degree - operator.degree)
                self._relations += [(operator, m, self._column(self._image(operator, m))) for m in monomials]
            monomials = self._monomials(degree - self._step)
            self._candidates += [(m, self._column(m * now), self._column(m * following)) for m in monomials]
        self._reached, self.tries = self.degree, self.tries + 1
        self.degree += 1 + self.degree // 12 if len(self.places) > 1 else self.tries
        successors = {first: second for _, first, second in self._candidates}
        goals, used = list(self._asked), set[int]()
        spanning = [*(column for _, _, column in self._relations), *successors]
        needs = self._columns.dependences(spanning, [*goals, *successors.values()])
        for goal in goals:
            if (needed := needs(goal)) is None:
                return False
            goals += [successors[column] for column in needed if column in successors and column not in used]
            used.update(needed)
        self.masters, self._used = [candidate for candidate in self._candidates if candidate[1] in used], used
        self.degree = self._reached
        return True

    def solved(self) -> Reduction:
        relations = [relation for relation in self._relations if relation[2] in self._used]
        basis = [*(column for _, _, column in relations), *(column for _, column, _ in self.masters)]
        solutions = self._columns.solved(basis, [*self._asked, *(column for _, _, column in self.masters)])
        divisors, identities = [*(target.denominator for target in self._targets), *[UNIT] * len(self.masters)], []
        for (scale, *weights), divisor in zip(solutions, divisors, strict=True):
            primitives: dict[Direction, fmpq_mpoly] = {}
            for ((direction, _, below, _), monomial, _), weight in zip(relations, weights):
                if weight:
                    part = weight * monomial * (below if isinstance(direction, int) else 1)
                    primitives[direction] = primitives.get(direction, 0) + part
            identities.append(Identity(scale * divisor, tuple(weights[len(relations) :]), primitives))
        return Reduction(
            self.narrow.offsets, self.wide.offsets, tuple(m for m, _, _ in self.masters), tuple(identities)
        )

    def _degree(self, value: fmpq_mpoly) -> int:
        """In the indices and the variables."""
        others = {i: POINT + i for i in variables_of(value) if i not in self.places}
        return max(int(value.subs(others).total_degree()), 0) if self.places else 0

    def _gap(self, shape: Shape) -> int:
        """The degree of a shape over the wide base."""
        gaps = ((factor, abs(factor.form[0] - offset)) for factor, offset in zip(shape.factors, self.wide.offsets))
        return sum(
            gap * (self._degree(f.base.polynomial) if f.kind == "power" else is_gamma(f)) for f, gap in gaps if gap
        )

    def _over_wide(self, term: Term) -> Ratio:
        return term.coefficient * Ratio.of(rebased(term.shape, self.wide.offsets)[0])

    def _column(self, value: fmpq_mpoly) -> int:
        return self._columns.add(self.series.reduced(value))

    @cached_property
    def _targets(self) -> list[Ratio]:
        return [reduce(Ratio.__add__, map(self._over_wide, terms)) for terms in self.sums]

    @cached_property
    def _asked(self) -> list[int]:
        return [self._column(target.numerator) for target in self._targets]

    @cached_property
    def _master_factors(self) -> list[fmpq_mpoly]:
        """At t and at t + 1."""
        return [self._over_wide(Term(ONE, later(self.narrow, steps))).numerator for steps in (0, 1)]

    @cached_property
    def _columns(self) -> Columns:
        return Columns(sorted(variables_of(*self._products)), self.places)

    @cached_property
    def _operators(self) -> list[_Operator]:
        found = []
        for number, x in enumerate(self.wide.variables):
            slopes = (self.series.derivative(Ratio.of(GENS[i]), x).denominator for i in self._functions)
            poles = (*slopes, *(base for base in self._bases if self.series.depends(base, x)))
            below = reduce(lambda a, b: a * (b / a.gcd(b)), poles, UNIT)
            while not (above := self.series.differentiated(self.wide, x, Ratio.of(below))).denominator.is_one():
                below *= above.denominator
            found.append(
                _Operator(number, above.numerator, below, max(self._degree(below) - 1, self._degree(above.numerator)))
            )
        for steps in _directions(self.wide):
            first, second = (self._over_wide(term).numerator for term in difference(self.wide, steps, ONE))
            found.append(_Operator(steps, first, second, max(self._degree(first + second), self._degree(first) - 1)))
        return sorted(found, key=lambda operator: operator.degree)[:MOST_DIRECTIONS]

    def _image(self, operator: _Operator, monomial: fmpq_mpoly) -> fmpq_mpoly:
        if isinstance(operator.direction, int):
            slope = self.series.derivative(Ratio.of(monomial), self.wide.variables[operator.direction])
            return monomial * operator.above + slope.numerator * (operator.below / slope.denominator)
        moved = composed(Ratio.of(monomial), translation((0, *operator.direction))).numerator
        return moved * operator.above + monomial * operator.below

    @cached_property
    def _functions(self) -> list[int]:
        """Those that occur, or that their derivatives and relations bring in."""
        found = [
            i for i in variables_of(*self._bases, *(target.numerator for target in self._targets)) if i in FUNCTIONS
        ]
        for i in found:
            slopes = (self.series.derivative(Ratio.of(GENS[i]), x).numerator for x in self.wide.variables)
            found += [j for j in variables_of(*slopes, self.series.relations.get(i, UNIT)) - {*found} if j in FUNCTIONS]
        return found

    @cached_property
    def _products(self) -> list[fmpq_mpoly]:
        """The monomials in the functions that can come up."""
        found: dict[tuple[int, ...], fmpq_mpoly] = {}
        pending = [target.numerator for target in self._targets] if self._functions else []
        while pending:
            for key in {powers[: len(FUNCTIONS)] for powers in self.series.reduced(pending.pop()).monoms()} - {*found}:
                found[key] = monomial = prod((y**power for y, power in zip(GENS, key)), start=UNIT)
                pending += [monomial * factor for factor in self._master_factors]
                pending += [self._image(operator, monomial) for operator in self._operators]
            if len(found) > MOST_PRODUCTS:
                raise OutOfReach(f"the series has more than the limit of {MOST_PRODUCTS} products of functions")
        return [found[key] for key in sorted(found)] or [UNIT]

    def _monomials(self, degree: int) -> Iterator[fmpq_mpoly]:
        for factors in combinations_with_replacement([GENS[i] for i in self.places], degree) if degree >= 0 else ():
            yield from (prod(factors, start=functions) for functions in self._products)


def later(shape: Shape, steps: int) -> Shape:
    return shape.substituted(translation([steps]))


def is_gamma(factor: Factor) -> bool:
    """Whether a change of its offset gives a polynomial in the indices."""
    return factor.kind not in ("step", "geometric", "power") and len(factor.form) > T + 1


def _directions(shape: Shape) -> list[tuple[int, ...]]:
    """The axes, and the lines in which the hyperplanes of the factors meet."""
    size = len(shape.indices)
    normals = {tuple(coefficient(f.form, i) for i in shape.indices) for f in shape.factors if f.kind != "geometric"}
    found = dict.fromkeys(tuple(int(i == j) for j in range(size)) for i in range(size))
    for rows in combinations(sorted(normals), size - 1) if size > 1 else ():
        minors = [(-1) ** j * int(fmpz_mat([[*row[:j], *row[j + 1 :]] for row in rows]).det()) for j in range(size)]
        if divisor := gcd(*minors):
            found[max(tuple(sign * c // divisor for c in minors) for sign in (1, -1))] = None
    return list(found)
