"""The linear conditions that the kernel method puts on the sections of a linear system.

Each unknown is a quotient N/D, where N is linear in the sections, and it has no pole. A factor of D in y alone gives
conditions over Q(x), which are solved: the vector of 1 and the sections is then B w, with a matrix B of polynomials
and a vector w of Laurent series. Any other factor is a kernel, and gives rows R(x, y) with R(x, u) w = 0 at each of its
small roots u. Every row here is such a condition, so it does not matter to a proof which of them are kept.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import count
from math import gcd, lcm

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz_mpoly, nmod_mat, nmod_poly

from gf.algebra.polynomial import primitive, ring
from gf.algebra.ratio import collect, multivariate, rational_ring, univariate, variables_of
from gf.expansion.solution import Expansion
from gf.record import record
from kernel.proof.congruences import Congruences
from kernel.proof.reduction import Reduction, X, Y
from kernel.proof.symbols import Section

XY, _RATIONAL = ring("x", "y"), rational_ring("xy")
_PRIME = 2**31 - 1  # Ranks are judged modulo it.

Row = tuple[fmpz_mpoly, ...]
_Vector = dict[int, fmpq_poly]  # Its entries other than 0.


@dataclass
class Kernel:
    """An irreducible polynomial. The rows `near` vanish at its `small` roots, and the rows `far` at the others."""

    polynomial: fmpz_mpoly
    near: list[Row]
    far: list[Row] = field(default_factory=list)

    @property
    def degree(self) -> int:
        return int(self.polynomial.degrees()[Y])

    @property
    def small(self) -> int:
        return int(self.polynomial.subs({"x": 0}).degrees()[Y])

    @property
    def is_symmetric(self) -> bool:
        """Whether its roots are pairs u and 1/u, of which one is small."""
        return 2 * self.small == self.degree and _is_reverse(self.polynomial, self.polynomial)


@record
class Conditions:
    """With the vector w, `one` gives a series c other than 0, and `wanted` gives c F."""

    kernels: list[Kernel]
    one: Row
    wanted: Row


def conditions_of(expansion: Expansion) -> Conditions:
    """Raises OutOfReach unless the system is linear in its unknowns. Its sections must enter linearly too."""
    reduction = Reduction(expansion.system, (), {})
    congruences, places = Congruences(reduction, expansion), list(reduction.sections.values())
    basis: list[_Vector] = [{j: fmpq_poly([1])} for j in range(len(places) + 1)]
    numerators: dict[str, list[fmpq_mpoly]] = {}
    for condition in congruences.conditions:
        for label, power in condition.modulus.items():
            factor, polynomial = congruences.factors[label], condition.polynomial
            if variables_of(factor) == {Y}:
                for part in collect(polynomial % factor**power, [Y]).values():
                    _restrict(basis, {j: univariate(c, X) for j, c in _linear_form(part, places).items()})
                continue
            for _ in range(power):
                numerators.setdefault(label, []).append(polynomial)
                polynomial = polynomial.derivative(Y)
    columns = [{j: multivariate(c / _content(column), _RATIONAL, X) for j, c in column.items()} for column in basis]

    def row(polynomial: fmpq_mpoly) -> list[fmpq_mpoly]:
        form, zero = _linear_form(polynomial, places), _RATIONAL.constant(0)
        return [sum((form[j] * c for j, c in column.items() if j in form), zero) for column in columns]

    kernels: list[Kernel] = []
    for label, own in numerators.items():
        [polynomial] = _integral([congruences.factors[label].project_to_context(_RATIONAL)])
        _add(kernels, _kernel(polynomial, [_integral(row(numerator)) for numerator in own]))
    wanted = reduction.ring.gen(reduction.sections[Section(expansion.system.wanted)])
    both = _integral([*row(wanted**0), *row(wanted)])
    return Conditions(kernels, both[: len(basis)], both[len(basis) :])


def _linear_form(polynomial: fmpq_mpoly, places: Sequence[int]) -> dict[int, fmpq_mpoly]:
    """The coefficient of 1 at 0, and then that of each section."""
    parts: dict[int, dict] = {}
    for powers, coefficient in polynomial.terms():
        column = next((j for j, place in enumerate(places, 1) if powers[place]), 0)
        if sum(powers[2:]) != bool(column):
            raise ValueError("the sections do not enter linearly")
        parts.setdefault(column, {})[powers[:2]] = coefficient
    return {column: _RATIONAL.from_dict(part) for column, part in parts.items()}


def _restrict(basis: list[_Vector], form: Mapping[int, fmpq_poly]) -> None:
    """To the vectors at which a form vanishes. Euclid's algorithm keeps the span, and leaves one to remove."""
    values = [sum((c * vector[j] for j, c in form.items() if j in vector), fmpq_poly()) for vector in basis]
    while len(active := [i for i, value in enumerate(values) if value != 0]) > 1:
        pivot = min(active, key=lambda i: (values[i].degree(), _leading(basis[i])))
        for i in (i for i in active if i != pivot):
            quotient, values[i] = divmod(values[i], values[pivot])
            basis[i] = _less(basis[i], quotient, basis[pivot])
    if active:
        del basis[active[0]]
        _lower_degrees(basis)


def _lower_degrees(basis: list[_Vector]) -> None:
    """To weak Popov form, after Mulders and Storjohann."""
    owners: dict[int, int] = {}
    for i in range(len(basis)):
        while (other := owners.setdefault(place := _leading(basis[i])[1], i)) != i:
            if basis[other][place].degree() > basis[i][place].degree():
                basis[i], basis[other] = basis[other], basis[i]
            basis[i] = _less(basis[i], basis[i][place] // basis[other][place], basis[other])


def _content(vector: _Vector) -> fmpq:
    entries = vector.values()
    return fmpq(gcd(*(int(entry.numer().content()) for entry in entries)), lcm(*(int(e.denom()) for e in entries)))


def _leading(vector: _Vector) -> tuple[int, int]:
    return max((entry.degree(), place) for place, entry in vector.items())


def _less(vector: _Vector, times: fmpq_poly, other: _Vector) -> _Vector:
    entries = vector | {place: vector.get(place, 0) - times * entry for place, entry in other.items()}
    return {place: entry for place, entry in entries.items() if entry != 0}


def _integral(row: Sequence[fmpq_mpoly]) -> Row:
    scale = lcm(*(int(c.q) for entry in row for c in entry.coeffs()))
    return tuple(XY.from_dict({powers: (c * scale).p for powers, c in entry.terms()}) for entry in row)


def _kernel(polynomial: fmpz_mpoly, rows: list[Row]) -> Kernel:
    """In y^p where that is possible: a row vanishes at all p-th roots of u only if each of its p parts does at u."""
    period = gcd(*(int(powers[Y]) for powers in polynomial.monoms()))

    def part(entry: fmpz_mpoly, rest: int) -> fmpz_mpoly:
        return XY.from_dict({(i, j // period): c for (i, j), c in entry.terms() if j % period == rest})

    polynomial, parts = part(polynomial, 0), []
    for row in (tuple(part(entry, rest) for entry in row) for row in rows for rest in range(period)):
        # A common factor that the irreducible kernel does not divide vanishes at none of its roots.
        common = reduce(fmpz_mpoly.gcd, row)
        if common != 0 and common.gcd(polynomial).is_constant():
            parts.append(tuple(entry / common for entry in row))
    return Kernel(polynomial, _independent(polynomial, parts))


def _independent(kernel: fmpz_mpoly, rows: list[Row]) -> list[Row]:
    """Short ones that seem to span the rest at a root of the kernel."""
    x, y = next(_points(kernel))
    kept: list[Row] = []
    values: list[list[int]] = []
    for row in sorted(rows, key=lambda row: sum(map(max, zip(*(entry.degrees() for entry in row))))):
        if nmod_mat(more := [*values, [int(entry(x, y) % _PRIME) for entry in row]], _PRIME).rank() > len(values):
            kept, values = [*kept, row], more
    return kept


def _points(kernel: fmpz_mpoly) -> Iterator[tuple[int, int]]:
    for x in count(1_234_567):
        terms = kernel.subs({"x": x}).to_dict()
        in_y = nmod_poly([terms.get((0, j), 0) for j in range(kernel.degrees()[Y] + 1)], _PRIME)
        yield from ((x, int(root)) for root, _ in in_y.roots())
        if x > 1_240_000:
            yield x, x


def _add(kernels: list[Kernel], new: Kernel) -> None:
    """The small roots of a kernel in 1/y are the inverses of its large ones, if none tends to a number other than 0."""
    if not (new.small and new.near):
        return
    for old in kernels:
        if old.small + new.small == old.degree and _is_reverse(old.polynomial, new.polynomial):
            old.far += map(_reversed, new.near)
            return
    kernels.append(new)


def _is_reverse(first: fmpz_mpoly, second: fmpz_mpoly) -> bool:
    return bool(primitive(first) == primitive(_reversed((second,))[0]))


def _reversed(row: Row) -> Row:
    degree = max(entry.degrees()[Y] for entry in row)
    return tuple(XY.from_dict({(i, degree - j): c for (i, j), c in entry.terms()}) for entry in row)
