"""The finite system of recurrences that the terms of a formula obey, and the recurrence of their sum.

Terms that differ by offsets alone make a family. A witness names a few of its terms, the masters. It writes each term
that has come up, and each master at t + 1, as a combination of the masters plus differences in the indices and
derivatives in the variables, which add up to 0. Over a common base that is an identity of polynomials. What is left
lies on hyperplanes, in families with fewer indices, and these come next.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache, reduce
from typing import NamedTuple, Protocol

from flint import fmpq_mpoly, fmpq_poly, fmpz, fmpz_poly

from gf.algebra.operators import VARIABLE, Recurrence, integer_roots
from gf.algebra.ratio import Ratio, univariate, variables_of
from gf.errors import OutOfReach
from gf.progress import report
from gf.record import record
from kernel.proof.chain import require
from kernel.proof.residues.faces import Faces, has_finite_support
from kernel.proof.residues.series import Series
from kernel.proof.residues.terms import FUNCTIONS, ZERO, Shape, T, Term, difference, place, rebased, translation

MOST_FAMILIES = 400

Direction = tuple[int, ...] | int  # Steps in the indices, or the number of a variable.
_UNIT, _NEXT = VARIABLE**0, VARIABLE + 1


@record
class Identity:
    """`scale` times a sum of terms is the masters times `weights`, plus differences and derivatives of `primitives`.

    The scale and the weights have t alone.
    """

    scale: fmpq_mpoly
    weights: tuple[fmpq_mpoly, ...]
    primitives: Mapping[Direction, fmpq_mpoly]


@record
class Reduction:
    """The masters are multiples of the shape with the offsets `narrow`, and all is compared over those `wide`.

    There is an identity for each sum of terms that was asked about, and then one for each master at t + 1.
    """

    narrow: tuple[int, ...]
    wide: tuple[int, ...]
    masters: tuple[fmpq_mpoly, ...]
    identities: tuple[Identity, ...]


class Symbol(NamedTuple):
    """The function of n that is a master at n + shift, for a shift below its period."""

    family: int
    master: int
    shift: int


class Vector(NamedTuple):
    """A combination of symbols, whose coefficients are functions of n."""

    numerators: Mapping[Symbol, fmpz_poly]
    denominator: fmpz_poly = _UNIT

    def times(self, factor: fmpz_poly) -> Vector:
        return Vector({symbol: c * factor for symbol, c in self.numerators.items()}, self.denominator)


class Witness(Protocol):
    """A search, or a certificate. Nothing that it gives is trusted."""

    def reduction(self, sums: Sequence[Sequence[Term]], series: Series) -> Reduction: ...

    def recurrence(self, system: System) -> Recurrence:
        """One that the sum of the terms obeys."""


class System:
    """For n >= `faces.start`, the sum of the terms is `first`, and no denominator is 0."""

    def __init__(self, terms: Iterable[Term], faces: Faces, series: Series, witness: Witness) -> None:
        self.faces, self.series = faces, series
        self.families: list[tuple[Shape, int]] = []  # Each with the number of its masters.
        self._parts: dict[Symbol | None, list[Vector]] = defaultdict(list)  # Of a(n), and of a symbol at n + 1.
        self._waiting: dict[Shape, dict[tuple[Symbol | None, int], dict[Shape, Ratio]]] = {}
        self._add(None, terms)
        while self._waiting:
            if len(self.families) + len(self._waiting) > MOST_FAMILIES:
                raise OutOfReach(f"the sums have more than the limit of {MOST_FAMILIES} kinds of edge")
            report("reducing the sums and their edges", len(self.families), len(self.families) + len(self._waiting))
            self._reduce(max(self._waiting, key=lambda family: len(family.indices)), witness)
        self.first = total(self._parts.pop(None, []))
        self.rules = {owner: total(parts) for owner, parts in self._parts.items() if owner}  # Each symbol at n + 1.

    def following(self, vector: Vector) -> Vector:
        """At n + 1."""
        found = _added(self.rules[symbol].times(c(_NEXT)) for symbol, c in vector.numerators.items())
        return Vector(found.numerators, found.denominator * vector.denominator(_NEXT))

    def applied(self, recurrence: Recurrence, vector: Vector) -> Vector:
        """The left side of the recurrence at it, by Horner's rule."""
        found = Vector({})
        for i in range(recurrence.order, -1, -1):
            report("applying the recurrence to the sums", recurrence.order - i, recurrence.order)
            found = total([self.following(found), vector.times(recurrence.coefficients[i](VARIABLE - i))])
        return found

    def _add(self, owner: Symbol | None, terms: Iterable[Term]) -> None:
        for value, shape in (face for term in terms for face in self.faces.of(term)):
            group = self._waiting.setdefault(shape.family, {}).setdefault((owner, shape.residue), {})
            group[shape] = group[shape] + value if shape in group else value

    def _reduce(self, family: Shape, witness: Witness) -> None:
        groups = {
            key: terms
            for key, group in self._waiting.pop(family).items()
            if (terms := [Term(value, shape) for shape, value in group.items() if value.numerator])
        }
        if not groups:
            return
        require(has_finite_support(family), "a sum may have no end")
        reduction = witness.reduction(list(groups.values()), self.series)
        number, narrow, wide = len(self.families), family.at(reduction.narrow), family.at(reduction.wide)
        self.families.append((family, len(reduction.masters)))
        masters = [Term(Ratio.of(master), narrow) for master in reduction.masters]
        for i, master in enumerate(masters):
            *others, last = (Symbol(number, i, shift) for shift in range(family.period))
            self._parts |= {symbol: [Vector({Symbol(number, i, symbol.shift + 1): _UNIT})] for symbol in others}
            groups[last, 0] = [master.substituted(translation([1]))]
        require(len(groups) == len(reduction.identities), "the identities do not fit the terms")
        for ((owner, residue), terms), identity in zip(groups.items(), reduction.identities):
            edges = self._edges(terms, identity, masters, wide)
            self._add(owner, (Term(value, shape._replace(residue=residue)) for value, shape in edges))
            scale, *weights = in_n((identity.scale, *identity.weights), family._replace(residue=residue))
            # A term without support may have a pole, which an identity could cancel against a sum that has one.
            for divisor in (scale, *in_n((term.coefficient.denominator for term in terms), terms[0].shape)):
                self.faces.start = max([self.faces.start, *(root + 1 for root in integer_roots(divisor))])
            self._parts[owner].append(Vector({Symbol(number, i, -residue): c for i, c in enumerate(weights)}, scale))

    def _edges(self, terms: Sequence[Term], identity: Identity, masters: Sequence[Term], wide: Shape) -> list[Term]:
        """The sum of the terms, less that of the masters in the identity. Raises Rejected unless it lies on edges."""
        require(identity.scale and len(identity.weights) == len(masters), "an identity does not fit its masters")
        require(variables_of(identity.scale, *identity.weights) <= {place(T)}, "a weight depends on more than n")
        known = {*FUNCTIONS, *wide.variables, *map(place, (T, *wide.indices))}
        given = (*(master.coefficient.numerator for master in masters), *identity.primitives.values())
        require(variables_of(identity.scale, *given) <= known, "a reduction has an index or a variable of no sum")
        scale = Ratio.of(identity.scale)
        parts = [term.scaled(scale) for term in terms]
        parts += [master.scaled(-Ratio.of(c)) for master, c in zip(masters, identity.weights) if c]
        for direction, primitive in identity.primitives.items():
            if isinstance(direction, int):
                require(0 <= direction < len(wide.variables), "a derivative is in no variable")
                parts.append(
                    Term(self.series.differentiated(wide, wide.variables[direction], -Ratio.of(primitive)), wide)
                )
            else:
                require(len(direction) == len(wide.indices), "a difference does not fit the indices")
                parts += difference(wide, direction, -Ratio.of(primitive))
        rest, edges = ZERO, []
        for value, shape in parts:
            multiplier, hyperplanes = _rebased(shape._replace(residue=0), wide.offsets)
            rest += value * Ratio.of(multiplier)
            edges += [
                Term(value * Ratio.of(c, identity.scale), edge) for c, edge in hyperplanes if self.faces.of_shape(edge)
            ]
        require(not self.series.reduced(rest.numerator), "a reduction of the terms does not hold")
        return edges


_rebased = lru_cache(maxsize=1024)(rebased)


def in_n(polynomials: Iterable[fmpq_mpoly], shape: Shape) -> list[fmpz_poly]:
    """Polynomials in t as those in n, all times one number."""
    return integral([univariate(c, place(T))(fmpq_poly([-shape.residue, 1], shape.period)) for c in polynomials])


def integral(polynomials: Sequence[fmpq_poly]) -> list[fmpz_poly]:
    scale = reduce(fmpz.lcm, (c.denom() for c in polynomials), fmpz(1))
    return [(c * scale).numer() for c in polynomials]


def total(vectors: Iterable[Vector]) -> Vector:
    """In lowest terms."""
    numerators, common = _added(vectors)
    shared = reduce(fmpz_poly.gcd, numerators.values(), common)
    return Vector({symbol: c // shared for symbol, c in numerators.items() if c}, common // shared)


def _added(vectors: Iterable[Vector]) -> Vector:
    parts = list(vectors)
    common = common_multiple(part.denominator for part in parts)
    numerators: dict[Symbol, fmpz_poly] = {}
    for part in parts:
        for symbol, c in part.times(common // part.denominator).numerators.items():
            numerators[symbol] = numerators.get(symbol, 0) + c
    return Vector(numerators, common)


def common_multiple(polynomials: Iterable[fmpz_poly]) -> fmpz_poly:
    return reduce(lambda a, b: a * (b // a.gcd(b)), polynomials, _UNIT)


def composition(outer: Recurrence, inner: Recurrence) -> Recurrence:
    """What a sequence obeys if the left side of `inner` at it obeys `outer`."""
    coefficients = [fmpz_poly()] * (outer.order + inner.order + 1)
    for i, c in enumerate(outer.coefficients):
        for j, other in enumerate(inner.shifted(i).coefficients if c else ()):
            coefficients[i + j] = coefficients[i + j] + c * other
    return Recurrence(tuple(coefficients))
