"""Terms: sums over all integer points, of residues in some variables, of a polynomial times factors at linear forms.

Each factor has a value at every integer m, so a sum has no limits and a shift of its indices changes nothing:

    factorial   m!, and 0 for m < 0                 step        1 for m >= 0, else 0
    reciprocal  1/m!, and 0 for m < 0               zero        1 for m = 0, else 0
    rising      Gamma(b + m)/Gamma(b), 0 < b < 1    over        its reciprocal
    geometric   b^m, for a rational b other than 0  power       b^m, for a series b other than 0
    sequence    the term m of the sequence named b

From m - 1 to m a factor gains a linear factor or its base, at every m. But a factorial and a step also gain zero(m).
These are all the edges that there are.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly

from gf.algebra.numbers import to_fmpq
from gf.algebra.ratio import Ratio, rational_ring
from gf.errors import OutOfReach
from kernel.derivation import forms
from kernel.derivation.forms import Form, Substitution
from kernel.derivation.polyhedra import Region, zero
from kernel.proof.chain import require

T = 1  # The index that n is a multiple of. Those after it are summed over.
MOST_INDICES, MOST_VARIABLES, MOST_FUNCTIONS = 11, 4, 16
MOST_OFFSET = 200  # Between the arguments of factors that are brought together.

# A later function leads the relation that defines it.
RING = rational_ring(
    [
        *(f"y{i}" for i in range(MOST_FUNCTIONS, 0, -1)),
        *(f"x{i}" for i in range(1, MOST_VARIABLES + 1)),
        *(f"k{i}" for i in range(MOST_INDICES, 0, -1)),
        "t",
    ]
)
GENS, UNIT = RING.gens(), RING.constant(1)
FUNCTIONS, VARIABLES = range(MOST_FUNCTIONS), range(MOST_FUNCTIONS, MOST_FUNCTIONS + MOST_VARIABLES)  # Places in it.
ZERO, ONE = Ratio.of(UNIT * 0), Ratio.of(UNIT)

SUPPORTED = ("factorial", "reciprocal", "step")  # These are 0 at a negative argument.
DIVIDING = ("reciprocal", "over")


@dataclass(frozen=True, order=True)
class Base:
    """A polynomial in the variables and the functions of them."""

    text: str
    polynomial: fmpq_mpoly = field(compare=False)


class Factor(NamedTuple):
    kind: str
    form: Form
    base: Any = 0

    def moved(self, amount: int) -> Factor:
        return Factor(self.kind, forms.shifted(self.form, amount), self.base)

    @property
    def nature(self) -> tuple[str, Any, Form]:
        """All but its offset."""
        return self.kind, self.base, self.form[1:]


class Shape(NamedTuple):
    """A term is a function of n: 0 unless n = period t + residue. `variables` are places in the ring."""

    factors: tuple[Factor, ...] = ()
    indices: tuple[int, ...] = ()
    variables: tuple[int, ...] = ()
    period: int = 1
    residue: int = 0

    @property
    def offsets(self) -> tuple[int, ...]:
        return tuple(factor.form[0] for factor in self.factors)

    @property
    def family(self) -> Shape:
        """What it shares with those that differ by offsets alone."""
        return self.at([0] * len(self.factors))._replace(residue=0)

    @property
    def support(self) -> Region:
        """Outside it the term is 0."""
        sides = (form for factor in self.factors if factor.kind == "zero" for form in zero(factor.form))
        return (*(factor.form for factor in self.factors if factor.kind in SUPPORTED), *sides)

    def at(self, offsets: Sequence[int]) -> Shape:
        require(len(offsets) == len(self.factors), "the offsets do not fit the factors")
        return self._replace(factors=tuple(f.moved(c - f.form[0]) for f, c in zip(self.factors, offsets)))

    def times(self, *factors: Factor) -> Shape:
        return self._replace(factors=(*self.factors, *factors))

    def substituted(self, images: Substitution) -> Shape:
        return self._replace(factors=tuple(Factor(k, forms.substituted(f, images), b) for k, f, b in self.factors))


class Term(NamedTuple):
    """The denominator of the coefficient has t alone."""

    coefficient: Ratio
    shape: Shape = Shape()

    def scaled(self, factor: Ratio) -> Term:
        return Term(self.coefficient * factor, self.shape)

    def substituted(self, images: Substitution) -> Term:
        return Term(composed(self.coefficient, images), self.shape.substituted(images))


def place(index: int) -> int:
    """In the ring."""
    return len(GENS) - index


def polynomial(form: Form) -> fmpq_mpoly:
    return sum((c * GENS[-index] for index, c in enumerate(form) if index and c), UNIT * form[0])


def constant(value: int | Fraction | fmpq) -> Ratio:
    return Ratio.of(UNIT * (value if isinstance(value, fmpq) else to_fmpq(value)))


def composed(value: Ratio, images: Substitution) -> Ratio:
    """With forms in place of indices."""
    gens = list(GENS)
    for index, image in images.items():
        gens[-index] = polynomial(image)
    return Ratio.of(*(p if p.is_constant() else p.compose(*gens) for p in (value.numerator, value.denominator)))


def translation(steps: Iterable[int]) -> dict[int, Form]:
    """The substitution that adds these to t and the indices after it."""
    return {index: forms.variable(index, 1, step) for index, step in enumerate(steps, T) if step}


def gain(factor: Factor, steps: int) -> fmpq_mpoly:
    """What a factor gains on its way up from this many steps below it, or loses if it is one that divides."""
    if steps > MOST_OFFSET:
        raise OutOfReach(f"the arguments in the formula lie further apart than the limit of {MOST_OFFSET}")
    if factor.kind == "power":
        return factor.base.polynomial**steps
    top = polynomial(factor.form) + (to_fmpq(factor.base) - 1 if factor.base else 0)
    return prod((top - i for i in range(steps)), start=UNIT)


def rebased(shape: Shape, offsets: Sequence[int]) -> tuple[fmpq_mpoly, list[tuple[fmpq_mpoly, Shape]]]:
    """The shape is this multiple of the one with these offsets, plus these multiples of shapes on hyperplanes.

    Raises Rejected where that needs a division.
    """
    factors, multiplier, edges = list(shape.factors), UNIT, []
    goals = shape.at(offsets).factors
    for i in sorted(range(len(factors)), key=lambda i: factors[i].kind == "reciprocal"):  # Keep the edges narrow.
        own, goal = factors[i], goals[i]
        if not (steps := own.form[0] - goal.form[0]):
            continue
        if own.kind == "geometric":
            multiplier *= to_fmpq(own.base) ** steps
        elif own.kind != "step":
            require((steps < 0) == (own.kind in DIVIDING), "a term is no multiple of its base")
        if own.kind in ("factorial", "step"):
            for j in range(abs(steps)):
                weight = gain(own, j) if own.kind == "factorial" else UNIT * (1 if steps > 0 else -1)
                factors[i] = Factor("zero", (own if steps > 0 else goal).moved(-j).form)
                edges.append((multiplier * weight, shape._replace(factors=tuple(factors))))
        if own.kind not in ("geometric", "step"):
            multiplier *= gain(own if steps > 0 else goal, abs(steps))
        factors[i] = goal
    return multiplier, edges


def difference(base: Shape, steps: Sequence[int], primitive: Ratio) -> tuple[Term, Term]:
    """G(k + steps) and -G(k), whose sums cancel. G is `primitive` times a shape that makes both multiples of `base`."""
    images = translation((0, *steps))
    slopes = (new - old for new, old in zip(base.substituted(images).offsets, base.offsets))
    moved = (f.moved(-s) if (s > 0) == (f.kind in DIVIDING) else f for f, s in zip(base.factors, slopes))
    term = Term(primitive, base._replace(factors=tuple(moved)))
    return term.substituted(images), Term(-primitive, term.shape)
