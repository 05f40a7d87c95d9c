"""The one solution of a well-founded system, coefficient by coefficient.

Write each unknown as p + x^k T, where p holds the k coefficients that the equations have forced so far. If every
denominator then starts with a term d x^e that is free of atoms, the system reads d T = H(x, atoms), where H is a
Laurent polynomial in x. An atom's lag is the lowest power of x beside it in H. When the lags around every cycle of
unknowns add up to a positive number, each coefficient is a function of earlier ones, so there is at most one solution.
That is shown for the equations in lowest terms. Each divisor that this cancels must then have a term other than 0.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from copy import copy

from flint import fmpq_mpoly, fmpq_poly

from gf.algebra.ratio import variables_of
from gf.errors import InputError
from gf.expansion.system import Atom, System
from gf.record import record

MOST_FORCED_TERMS = 16
DIVISOR_TERMS = (256, 64, 16)  # Where a divisor must show a term: with no, one, or more catalytic variables.


class IllFounded(InputError):
    """The equations do not give each coefficient from earlier ones. They may have several solutions."""


class Stream:
    """The coefficients of a series, each computed once, in order."""

    def __init__(self, rule: Callable[[int], fmpq_mpoly]) -> None:
        self._rule = rule
        self._known: list[fmpq_mpoly] = []

    def __getitem__(self, n: int) -> fmpq_mpoly:
        while len(self._known) <= n:
            self._known.append(self._rule(len(self._known)))
        return self._known[n]


Terms = dict[tuple[int, tuple[Atom, ...]], fmpq_mpoly]
"""The sum of coefficient x^lag (product of tails of atoms), keyed by (lag, atoms)."""


@record
class CoefficientEquation:
    """`divisor` T = `terms`."""

    divisor: fmpq_mpoly
    terms: Terms


class Expansion:
    """Raises InputError unless the system is well-founded, and divides by no series that is 0.

    `forced[name]` holds the k first coefficients. A later one may turn out not to exist: that takes a proof.
    """

    def __init__(self, system: System) -> None:
        self.system = system
        self.forced: dict[str, list[fmpq_mpoly]] = {name: [] for name in system.equations}
        self._zero = system.base.constant(0)
        self.numbers: Mapping[int, int] = {}  # Those that the marks have become, by their places.
        self._forget()
        self._recurrences, self._order = self._establish()
        for name, divisors in system.cancelled.items():
            for divisor in divisors:
                self._require_nonzero(divisor, name)

    def at(self, numbers: Sequence[int]) -> Expansion:
        """With a number for each mark of the system. None of the `divisors` may be 0 there."""
        other, values = copy(self), dict(zip(self.system.marks.values(), numbers, strict=True))
        other.numbers = values
        other.forced = {name: [c.subs(values) for c in start] for name, start in self.forced.items()}
        other._recurrences = {
            name: CoefficientEquation(r.divisor.subs(values), {key: c.subs(values) for key, c in r.terms.items()})
            for name, r in self._recurrences.items()
        }
        other._forget()
        return other

    @property
    def divisors(self) -> dict[str, fmpq_mpoly]:
        """The d of each unknown."""
        return {name: recurrence.divisor for name, recurrence in self._recurrences.items()}

    def coefficient(self, atom: Atom, n: int) -> fmpq_mpoly:
        """The coefficient of x^n in an atom, a polynomial in the catalytic variables."""
        while self._length <= n:
            for name in self._order:
                self._unknowns[name][self._length]
            self._length += 1
        return self._atom(atom)[n]

    def truncated(self, atom: Atom, length: int) -> fmpq_mpoly:
        """An atom modulo x^length."""
        x = self.system.base.gen(0)
        return sum((self.coefficient(atom, n) * x**n for n in range(length)), self._zero)

    def wanted(self, length: int) -> fmpq_mpoly:
        """The series of the last equation, modulo x^length."""
        return self.truncated(self.system.plain(self.system.wanted), length)

    def _forget(self) -> None:
        self._unknowns = {name: Stream(self._unknown_rule(name)) for name in self.forced}
        self._atoms: dict[Atom, Stream] = {}
        self._products: dict[tuple[Atom, ...], Stream] = {}
        self._length = 0

    def _establish(self) -> tuple[dict[str, CoefficientEquation], list[str]]:
        while True:
            attempts = {name: self._recurrence(name) for name in self.forced}
            recurrences = {name: attempt for name, attempt in attempts.items() if attempt}
            if len(recurrences) == len(attempts) and (order := _order_of_evaluation(recurrences)):
                return recurrences, order
            free = [name for name, r in recurrences.items() if not any(lag <= 0 and atoms for lag, atoms in r.terms)]
            ready = [name for name in free if len(self.forced[name]) < MOST_FORCED_TERMS]
            if not ready:
                raise self._diagnosis({name: attempt for name, attempt in attempts.items() if name not in free})
            for name in ready:
                self.forced[name].append(self._step(name, recurrences[name], 0))

    def _recurrence(self, name: str) -> CoefficientEquation | None:
        """None while the first term of the denominator is not known."""
        right = self.system.rights[name]
        top, bottom = self._in_tails(right.numerator, right.denominator)
        below = self._split(bottom)
        lowest = min((lag for lag, _ in below), default=0)
        if not below or any(lag == lowest and atoms for lag, atoms in below):
            return None
        divisor, own = below.pop((lowest, ())), self.system.plain(name)
        shift = lowest + len(self.forced[name])
        terms: Terms = defaultdict(lambda: self._zero)
        for (lag, atoms), coefficient in self._split(top - self._start(own) * bottom).items():
            terms[lag - shift, atoms] += coefficient
        for (lag, atoms), coefficient in below.items():
            terms[lag - lowest, (*atoms, own)] -= coefficient
        return CoefficientEquation(divisor, dict(terms))

    def _require_nonzero(self, divisor: fmpq_mpoly, name: str) -> None:
        system, terms = self.system, self._split(*self._in_tails(divisor))
        catalytic = max(len(equation.variables) for equation in system.equations.values()) - 1 + len(system.marks)
        lowest, count = min(lag for lag, _ in terms), DIVISOR_TERMS[min(catalytic, 2)]
        for n in range(count):
            self.coefficient(system.plain(name), n)  # In order, so that no long chain of calls arises.
            if not self._sum(terms, lowest + n).is_zero():
                return
        equation = system.equations[name]
        raise InputError(
            f"the equation for {name} divides by a series that is 0, at least up to "
            f"{equation.variables[0]}^{lowest + count - 1}",
            "A quotient 0/0 has no value. If the divisor is not 0, cancel it by hand.",
            equation.location,
        )

    def _in_tails(self, *polynomials: fmpq_mpoly) -> list[fmpq_mpoly]:
        """With the variable of each atom standing for its tail."""
        system = self.system
        x, values = system.ring.gen(0), list(system.ring.gens())
        for i in variables_of(*polynomials).difference(range(system.width)):
            atom = system.atoms[i - system.width]
            values[i] = self._start(atom) + x ** len(self.forced[atom.name]) * values[i]
        return [polynomial.compose(*values) for polynomial in polynomials]

    def _start(self, atom: Atom) -> fmpq_mpoly:
        x = self.system.base.gen(0)
        known = (self._atom(atom)[n] * x**n for n in range(len(self.forced[atom.name])))
        return sum(known, self._zero).project_to_context(self.system.ring)

    def _split(self, polynomial: fmpq_mpoly) -> Terms:
        width = self.system.width
        groups: dict[tuple[int, tuple[Atom, ...]], dict] = defaultdict(dict)
        for powers, coefficient in polynomial.terms():
            atoms = tuple(atom for atom, power in zip(self.system.atoms, powers[width:]) if power for _ in range(power))
            groups[int(powers[0]), atoms][0, *powers[1:width]] = coefficient
        return {key: self.system.base.from_dict(group) for key, group in groups.items()}

    def _unknown_rule(self, name: str) -> Callable[[int], fmpq_mpoly]:
        forced = self.forced[name]
        return lambda n: forced[n] if n < len(forced) else self._step(name, self._recurrences[name], n - len(forced))

    def _step(self, name: str, recurrence: CoefficientEquation, n: int) -> fmpq_mpoly:
        """The coefficient of x^n in the tail of an unknown."""
        equation, start = self.system.equations[name], len(self.forced[name])
        size = equation.variables[0]
        for power in range(min((lag for lag, _ in recurrence.terms), default=0), 0) if n == 0 else ():
            if not self._sum(recurrence.terms, power).is_zero():
                cause = f"the system has no solution in power series: {name} has a negative power of {size}"
                clash = f"the system has no solution: the equation for {name} fails at {size}^{start + power}"
                raise InputError(cause if start + power < 0 else clash, None, equation.location)
        quotient, remainder = divmod(self._sum(recurrence.terms, n), recurrence.divisor)
        if not remainder.is_zero():
            raise InputError(
                f"the system has no solution: the coefficient of {size}^{start + n} in {name} is not a polynomial",
                "Each division by a catalytic polynomial must come out exact. Check the subtracted terms.",
                equation.location,
            )
        return quotient

    def _sum(self, terms: Terms, n: int) -> fmpq_mpoly:
        """The coefficient of x^n."""
        total = self._zero
        for (lag, atoms), coefficient in terms.items():
            if atoms and lag <= n:
                total += coefficient * self._product(atoms)[n - lag]
            elif lag == n:
                total += coefficient
        return total

    def _product(self, atoms: tuple[Atom, ...]) -> Stream:
        """A product of tails of atoms."""
        if atoms not in self._products:
            if len(atoms) == 1:
                whole, start = self._atom(atoms[0]), len(self.forced[atoms[0].name])
                self._products[atoms] = Stream(lambda n: whole[n + start])
            else:
                a, b = self._product(atoms[: len(atoms) // 2]), self._product(atoms[len(atoms) // 2 :])
                self._products[atoms] = Stream(lambda n: sum((a[i] * b[n - i] for i in range(n + 1)), self._zero))
        return self._products[atoms]

    def _atom(self, atom: Atom) -> Stream:
        if atom not in self._atoms:
            self._atoms[atom] = Stream(self._atom_rule(atom))
        return self._atoms[atom]

    def _atom_rule(self, atom: Atom) -> Callable[[int], fmpq_mpoly]:
        base, unknown = self.system.base, self._unknowns[atom.name]
        x, variables = base.gen(0), base.gens()
        size, *others = (argument.subs(self.numbers) for argument in atom.arguments)
        scale, points = size / x, dict(enumerate(others, 1))
        moved = {i: point for i, point in points.items() if point != variables[i]}
        later: dict[int, dict] = defaultdict(dict)

        def image(n: int) -> fmpq_mpoly:
            """What the coefficient of x^n in the unknown adds to the atom, over x^n."""
            value = unknown[n] * n ** atom.derivatives[0] if atom.derivatives[0] else unknown[n]
            for i, order in enumerate(atom.derivatives[1:], 1):
                for _ in range(order):
                    value = value.derivative(i)
            if not all(point.is_constant() for point in moved.values()):
                value = value.compose(*(moved.get(i, variable) for i, variable in enumerate(variables)))
            elif moved:
                value = value.subs({i: point.leading_coefficient() for i, point in moved.items()})
            return value if scale.is_one() else value * scale**n

        def spread(n: int) -> fmpq_mpoly:
            for powers, coefficient in image(n).terms():
                terms, key = later[n + int(powers[0])], (0, *powers[1:])
                terms[key] = terms.get(key, 0) + coefficient
            return base.from_dict(later.pop(n, {}))

        return spread if 0 in variables_of(scale, *points.values()) else image

    def _diagnosis(self, stuck: dict[str, CoefficientEquation | None]) -> InputError:
        """Why the system is not well-founded, from the equations that force no further coefficient."""
        waits = {
            name: _waits_for(r) if r else {a.name for a in self.system.atoms_of(name)} for name, r in stuck.items()
        }
        name, seen = next(iter(stuck), self.system.wanted), set()
        while name not in seen and waits.get(name):
            seen.add(name)
            name = min(waits[name].intersection(stuck), default=name)
        equation, recurrence, n = self.system.equations[name], stuck.get(name), len(self.forced[name])
        size = equation.variables[0]
        term = f"{name}(0)" if n == 0 and len(equation.variables) == 1 else f"the coefficient of {size}^{n} in {name}"
        cause = f"{term} is not determined by earlier coefficients"
        if recurrence and (values := _own_values(recurrence, self.system.plain(name))):
            cause = f"{term} {values}"
        remedy = (
            f"Each unknown must depend on itself only through a factor of {size}. "
            f"To choose the solution that starts with c, substitute c + {size}*G for {name}."
        )
        return IllFounded(f"the system is not a well-founded fixed-point system: {cause}", remedy, equation.location)


def _waits_for(recurrence: CoefficientEquation) -> set[str]:
    return {atom.name for lag, atoms in recurrence.terms if lag <= 0 for atom in atoms}


def _own_values(recurrence: CoefficientEquation, own: Atom) -> str | None:
    """The values that the next coefficient may take, where they are the roots of one polynomial over Q."""
    equation = -fmpq_poly([0, recurrence.divisor.leading_coefficient()])
    for (lag, atoms), coefficient in recurrence.terms.items():
        if lag < 0 or lag == 0 and (set(atoms) - {own} or variables_of(coefficient, recurrence.divisor)):
            return None
        if lag == 0:
            equation += fmpq_poly([coefficient.leading_coefficient()]).left_shift(len(atoms))
    if equation.is_zero():
        return "may be anything, so there are several solutions or none"
    roots = sorted(root for root, _ in equation.roots())
    if not roots:
        return "has no rational value that fits, so there is no solution"
    return f"may be {' or '.join(map(str, roots))}, so there may be several solutions" if len(roots) > 1 else None


def _order_of_evaluation(recurrences: dict[str, CoefficientEquation]) -> list[str] | None:
    """The unknowns, each after those that it needs at once. None if a cycle's lags do not add up to a positive number.

    This is the test of Bellman and Ford for negative cycles, with every lag lowered by a small fraction.
    """
    count = len(recurrences)
    edges = {(name, atom.name, lag) for name, r in recurrences.items() for lag, atoms in r.terms for atom in atoms}
    depth = dict.fromkeys(recurrences, 0)
    for _ in range(count + 1):
        before = dict(depth)
        for name, needed, lag in edges:
            depth[name] = max(depth[name], depth[needed] + 1 - lag * (count + 1))
        if depth == before:
            return sorted(recurrences, key=depth.__getitem__)
    return None
