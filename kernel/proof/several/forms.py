"""Polynomials in atoms, such as S_z(x,y,1), whose coefficients are polynomials in x and the catalytic variables.

Differentiation and substitution act on such a form as they do on the series that it stands for, whatever the unknowns
are. Here an atom's first derivative is d/dx, and not x d/dx, so that the chain rule needs no division.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from operator import mul

from flint import fmpq_mpoly

from gf.algebra.ratio import Ratio, collect, rational_ring, variables_of
from gf.expansion.system import Atom
from gf.record import record

WIDTH = 9
"""RING has x and eight catalytic variables, named as in a `System`, and then a spare copy of each."""
RING = rational_ring(["x", "y", *(f"y{i}" for i in range(2, WIDTH)), *(f"spare{i}" for i in range(WIDTH))])
VARIABLES = RING.gens()
X = VARIABLES[0]

Monomial = frozenset[tuple[Atom, int]]
_ONE: Monomial = frozenset()


class Form:
    """`terms` has the coefficient of each product of powers of atoms. None is 0."""

    def __init__(self, terms: Iterable[tuple[Monomial, fmpq_mpoly]] = ()) -> None:
        total: dict[Monomial, fmpq_mpoly] = {}
        for monomial, coefficient in terms:
            total[monomial] = total[monomial] + coefficient if monomial in total else coefficient
        self.terms = {monomial: c for monomial, c in total.items() if not c.is_zero()}

    @classmethod
    def of(cls, value: Atom | fmpq_mpoly | int) -> Form:
        if isinstance(value, Atom):
            return cls([(frozenset([(value, 1)]), RING.constant(1))])
        return cls([(_ONE, RING.constant(0) + value)])

    @classmethod
    def sum(cls, forms: Iterable[Form]) -> Form:
        return cls(term for form in forms for term in form.terms.items())

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: Form) -> Form:
        return Form.sum([self, other])

    def __sub__(self, other: Form) -> Form:
        return self + Form((monomial, -c) for monomial, c in other.terms.items())

    def __mul__(self, other: Form) -> Form:
        return Form((_product(m, n), a * b) for m, a in self.terms.items() for n, b in other.terms.items())

    def __pow__(self, exponent: int) -> Form:
        return reduce(mul, [self] * exponent) if exponent else Form.of(1)

    def atoms(self) -> list[Atom]:
        """In an order that does not depend on hashing."""
        return sorted({atom for monomial in self.terms for atom, _ in monomial}, key=repr)

    def polynomial(self) -> fmpq_mpoly | None:
        """The form itself, if it has no atom."""
        return None if any(self.terms) else self.terms.get(_ONE, RING.constant(0))

    def variables(self) -> set[int]:
        return variables_of(*self.terms.values(), *(a for atom in self.atoms() for a in atom.arguments))

    def content(self) -> fmpq_mpoly:
        return reduce(lambda a, b: a.gcd(b), self.terms.values(), RING.constant(0))

    def over(self, divisor: fmpq_mpoly) -> Form:
        """The divisor divides every coefficient."""
        return Form((monomial, c / divisor) for monomial, c in self.terms.items())

    def derivative(self, variable: int, order: int = 1) -> Form:
        form = self
        for _ in range(order):
            terms = []
            for monomial, coefficient in form.terms.items():
                terms.append((monomial, coefficient.derivative(variable)))
                for atom, power in monomial:
                    for place, argument in enumerate(atom.arguments):
                        if not (slope := argument.derivative(variable)).is_zero():
                            swap = [(atom, -1), (_differentiated(atom, place), 1)]
                            terms.append((_product(monomial, swap), coefficient * slope * power))
            form = Form(terms)
        return form

    def substituted(self, images: Mapping[int, fmpq_mpoly]) -> Form:
        """With all these variables replaced at once."""
        values = [images.get(i, variable) for i, variable in enumerate(VARIABLES)]

        def image(polynomial: fmpq_mpoly) -> fmpq_mpoly:
            degrees = polynomial.degrees()
            return polynomial.compose(*values) if any(degrees[i] > 0 for i in images) else polynomial

        def moved(atom: Atom) -> Atom:
            return Atom(atom.name, atom.derivatives, tuple(map(image, atom.arguments)))

        return Form((_product(_ONE, [(moved(a), k) for a, k in m]), image(c)) for m, c in self.terms.items())

    def evaluated(self, derivatives: Sequence[int], arguments: Sequence[fmpq_mpoly]) -> Form:
        """Differentiated in its first variables, which then take these values."""
        form = self
        for variable, order in enumerate(derivatives):
            form = form.derivative(variable, order)
        return form.substituted(dict(enumerate(arguments)))

    def replaced(self, image: Callable[[Atom], Form]) -> Form:
        """With a form in the place of each atom."""
        return Form.sum(
            reduce(mul, (image(atom) ** power for atom, power in monomial), Form.of(coefficient))
            for monomial, coefficient in self.terms.items()
        )

    def solved_for(self, atom: Atom) -> Quotient:
        """What the atom is if this form vanishes. Its higher powers stay in the top."""
        bottom = Form((monomial - {(atom, 1)}, c) for monomial, c in self.terms.items() if (atom, 1) in monomial)
        return Quotient(bottom * Form.of(atom) - self, bottom)

    def coefficients(self, variable: int) -> dict[int, Form]:
        """By the power of a variable that stands beside the atoms. Their arguments are not looked at."""
        parts: dict[int, list[tuple[Monomial, fmpq_mpoly]]] = {}
        for monomial, coefficient in self.terms.items():
            for (power,), part in collect(coefficient, [variable]).items():
                parts.setdefault(power, []).append((monomial, part))
        return {power: Form(terms) for power, terms in parts.items()}


@record
class Quotient:
    """To say that a series S is this quotient is to say that bottom * S = top. The bottom may vanish as a series."""

    top: Form
    bottom: Form

    def atoms(self) -> list[Atom]:
        return list(dict.fromkeys([*self.top.atoms(), *self.bottom.atoms()]))

    def cancelled(self) -> Quotient:
        """Without the common factors that have no atom."""
        common = self.bottom.content().gcd(self.top.content())
        return Quotient(self.top.over(common), self.bottom.over(common))


class Symbols:
    """A ring with a variable for each of some atoms, in which forms can be divided and factored."""

    def __init__(self, atoms: Iterable[Atom], names: Sequence[str] = RING.names()) -> None:
        self.atoms = list(dict.fromkeys(atoms))
        self.ring = rational_ring([*names, *(f"atom{i}" for i in range(len(self.atoms)))])
        self.positions = {atom: i for i, atom in enumerate(self.atoms, len(names))}

    def polynomial(self, form: Form) -> fmpq_mpoly:
        total = self.ring.constant(0)
        for monomial, coefficient in form.terms.items():
            powers = (self.ring.gen(self.positions[atom]) ** power for atom, power in monomial)
            total += reduce(mul, powers, coefficient.project_to_context(self.ring))
        return total

    def form(self, polynomial: fmpq_mpoly) -> Form:
        return Form(
            (frozenset((atom, k) for atom, k in zip(self.atoms, powers, strict=True) if k), c.project_to_context(RING))
            for powers, c in collect(polynomial, list(self.positions.values())).items()
        )

    def quotient(self, ratio: Ratio) -> Quotient:
        return Quotient(self.form(ratio.numerator), self.form(ratio.denominator))


def plain(name: str, size: int) -> Atom:
    """An unknown at its own variables."""
    return Atom(name, (0,) * size, VARIABLES[:size])


def _differentiated(atom: Atom, place: int) -> Atom:
    return Atom(atom.name, tuple(k + (i == place) for i, k in enumerate(atom.derivatives)), atom.arguments)


def _product(monomial: Monomial, factors: Iterable[tuple[Atom, int]]) -> Monomial:
    powers = dict(monomial)
    for atom, power in factors:
        powers[atom] = powers.get(atom, 0) + power
    return frozenset(pair for pair in powers.items() if pair[1])
