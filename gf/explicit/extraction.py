"""A coefficient of a product of powers of polynomials and of exponentials, as a binomial sum.

(A + B)^e is the sum of binomial(e, k) A^(e - k) B^k, and exp(R) that of R^k/k!. Factors are expanded in this way, each
with an index of its own, until only a monomial is left. Its exponents are then fixed, which takes one index for each
variable. All indices are at least 0, and the limits of those that remain follow by Fourier and Motzkin's elimination.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, islice, permutations

from flint import fmpq_mpoly

from gf.algebra.numbers import Term, from_fmpq
from gf.explicit import trees
from gf.explicit.trees import Factors, Linear
from gf.problems.expression import Expression
from gf.problems.term_formula import INDEX
from gf.record import record

MOST_TERMS = 6  # Of a polynomial that is expanded.
_MOST_EXPANSIONS = 12
_HALVES: dict[Term, int] = {Fraction(1, 2): -1, Fraction(-1, 2): 0, Fraction(-3, 2): 1}

Power = tuple[fmpq_mpoly, Linear, bool]


@record
class Expansion:
    """A term of a sum over all `indices` from 0 on. It is 0 unless each of the `conditions` is at least 0.

    `pending` are powers of polynomials, each with whether its exponent is sure to be at least 0. The
    monomial has the exponents `degrees`, once those of the wanted coefficient are taken off.
    """

    degrees: tuple[Linear, ...]
    pending: tuple[Power, ...] = ()
    indices: tuple[str, ...] = ()
    conditions: tuple[Linear, ...] = ()
    powers: tuple[tuple[Term, Linear], ...] = ()
    binomials: tuple[tuple[Linear, Linear], ...] = ()
    factorials: tuple[Linear, ...] = ()  # These divide.
    divisors: tuple[Linear, ...] = ()

    def times(self, polynomial: fmpq_mpoly, exponent: Linear, is_natural: bool = False) -> Expansion:
        """Where the exponent is no integer, the polynomial must start with 1."""
        scale, factors = polynomial.factor()
        degrees, pending = list(self.degrees), list(self.pending)
        for factor, times in factors:
            raised = exponent * int(times)
            if len(factor) == 1:
                degrees = [degree + raised * int(d) for degree, d in zip(degrees, factor.degrees())]
                continue
            lowest = factor.coeffs()[-1]
            factor, scale = factor / lowest, scale * lowest**times
            place = next((i for i, other in enumerate(pending) if other[0] == factor), None)
            _, before, was_natural = (None, Linear(), True) if place is None else pending.pop(place)
            pending += [(factor, before + raised, is_natural and was_natural)] * bool(before + raised)
        powers = (*self.powers, (from_fmpq(scale), exponent))
        return replace(self, degrees=tuple(degrees), pending=tuple(_merged(pending)), powers=powers)

    def with_index(self) -> tuple[Expansion, Linear]:
        index = Linear(name := f"<{len(self.indices)}>")
        return replace(self, indices=(*self.indices, name), conditions=(*self.conditions, index)), index

    def times_exp(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Expansion:
        found, k = self.with_index()
        return replace(found, factorials=(*found.factorials, k)).times(top, k, True).times(bottom, k * -1)

    def put(self, name: str, value: Linear) -> Expansion:
        def each(forms: Sequence[Linear]) -> tuple[Linear, ...]:
            return tuple(form.put(name, value) for form in forms)

        powers = tuple((base, exponent.put(name, value)) for base, exponent in self.powers)
        binomials = tuple((top.put(name, value), bottom.put(name, value)) for top, bottom in self.binomials)
        indices = tuple(index for index in self.indices if index != name or name in value)
        forms = map(each, (self.factorials, self.divisors))
        return Expansion(each(self.degrees), (), indices, each(self.conditions), powers, binomials, *forms)

    @property
    def least_depth(self) -> int:
        """Of the sum that it will give."""
        return len(self.indices) + len(self.pending) - len(self.degrees)


def _merged(pending: list[Power]) -> list[Power]:
    """Two powers with one exponent become one where that has fewer terms, as for (1 - x) (1 + x)."""
    for one, other in combinations(pending, 2):
        if one[1] == other[1] and len(both := one[0] * other[0]) < len(one[0]) + len(other[0]) - 1:
            rest = [power for power in pending if power is not one and power is not other]
            return _merged([*rest, (both, one[1], one[2] and other[2])])
    return pending


def sums(start: Expansion, depth: int, outside: Factors) -> Iterator[Expression]:
    """Candidates for the coefficient times `outside`, with at most this many nested sums."""
    for expansion in islice(_expansions(start, depth), _MOST_EXPANSIONS):
        for solved in _solved(expansion, 0):
            for order in permutations(solved.indices) if len(solved.indices) <= depth else ():
                named = solved
                for index, letter in zip(order, "kji"):
                    named = named.put(index, Linear(letter))
                yield from _written(named, "kji"[: len(order)], outside)


def _expansions(expansion: Expansion, depth: int) -> Iterator[Expansion]:
    if expansion.least_depth > depth:
        return
    if not expansion.pending:
        yield expansion
        return
    (polynomial, exponent, is_natural), *others = sorted(expansion.pending, key=lambda power: -len(power[0]))
    is_unit = not any(polynomial.monoms()[-1])
    if len(polynomial) > MOST_TERMS or not (is_unit or is_natural):
        return
    found, k = replace(expansion, pending=tuple(others)).with_index()
    conditions = (*found.conditions, *[exponent - k] * is_natural)
    found = replace(found, binomials=(*found.binomials, (exponent, k)), conditions=conditions)
    for part in _parts(polynomial):
        yield from _expansions(found.times(part, exponent - k, is_natural).times(polynomial - part, k, True), depth)


def _parts(polynomial: fmpq_mpoly) -> Iterator[fmpq_mpoly]:
    """The choices of A: some of its terms, with the lowest among them, or a power that it starts like."""
    ring = polynomial.context()
    *higher, lowest = (ring.from_dict({powers: c}) for powers, c in polynomial.terms())
    if len(higher) == 2 and lowest.is_one() and higher[0].monoms() == (higher[1] ** 2).monoms():
        yield (1 + higher[1] / 2) ** 2
    if lowest.is_one() and len(higher) > 2 and sum(map(bool, polynomial.degrees())) == 1:
        letter = ring.gen(next(i for i, degree in enumerate(polynomial.degrees()) if degree))
        powers = ((1 + c * letter) ** d for c in (1, -1, 2, -2) for d in range(2, polynomial.total_degree() + 1))
        yield from (power for power in powers if len(polynomial - power) == 1)
    for size in range(len(higher)):
        for chosen in combinations(higher, size):
            yield sum(chosen, lowest)


def _solved(expansion: Expansion, place: int) -> Iterator[Expansion]:
    """With the degrees from this place on made 0, in each way that keeps the indices integers."""
    if place == len(expansion.degrees):
        yield expansion
        return
    degree = expansion.degrees[place]
    present = sorted((index for index in expansion.indices if index in degree), key=lambda index: degree[index] ** 2)
    units = [index for index in present if abs(degree[index]) == 1]
    for index in units:
        yield from _solved(expansion.put(index, degree.solved_for(index)), place + 1)
    if present[1:] and not units:  # A step of Euclid's algorithm.
        step = Linear({other: degree[other] // degree[present[0]] for other in present[1:]})
        yield from _solved(expansion.put(present[0], Linear(present[0]) - step), place)


def _written(expansion: Expansion, letters: str, outside: Factors) -> Iterator[Expression]:
    """With 0 as a lower limit and mirrored binomial coefficients, and then with more care."""
    for is_loose, is_mirrored in ((True, True), (False, True), (False, False)):
        if (ranges := _ranges(expansion.conditions, letters, is_loose)) is None:
            return
        found = Factors(1, (), expansion.powers)
        for top, bottom in expansion.binomials:
            found *= _binomial(top, bottom, is_mirrored)
        divisors = [*map(trees.factorial, expansion.factorials), *(form.tree() for form in expansion.divisors)]
        yield (outside * found * Factors(1, tuple((divisor, -1) for divisor in divisors))).summed(ranges)


def _binomial(top: Linear, bottom: Linear, is_mirrored: bool) -> Factors:
    if not any(top) and top[""] in _HALVES:
        rest = (((bottom * 2 + (side := _HALVES[top[""]])).tree(), side),)
        central = trees.binomial(bottom * 2, bottom)
        return Factors(side or 1, ((central, 1), *rest), ((Fraction(-1, 4), bottom),))
    sign = Factors()
    if top[INDEX] < 0 or INDEX not in top and all(value < 0 for value in top.values()):
        top, sign = bottom - top - 1, Factors(1, (), ((-1, bottom),))
    if top - bottom in (Linear(), Linear(1)):
        return sign * Factors(1, ((top.tree(), int(top != bottom)),))
    is_whole = all(value.denominator == 1 for value in top.values())
    choices = [bottom, *[top - bottom] * (is_mirrored and is_whole)]
    return sign * Factors(1, ((trees.binomial(top, min(choices, key=lambda form: trees.length(form.tree()))), 1),))


def _ranges(
    conditions: Sequence[Linear], letters: str, is_loose: bool
) -> list[tuple[str, Expression, Expression]] | None:
    """Of several limits on one side, the tightest at a typical point is taken. The terms beyond the others are 0."""
    point = {"": 1, INDEX: 1000, "k": 200, "j": 50}

    def size(form: Linear) -> Term:
        return sum((value * point[name] for name, value in form.items()), Fraction())

    ranges = []
    for letter in reversed(letters):
        ends = [(form[letter] > 0, form.solved_for(letter)) for form in conditions if letter in form]
        lows, highs = ([end for is_low, end in ends if is_low == side] for side in (True, False))
        if not lows or not highs:
            return None
        low = Linear() if is_loose and Linear() in lows else max(lows, key=size)
        ranges.append((letter, low.rounded("ceiling"), min(highs, key=size).rounded()))
        conditions = [
            *(form for form in conditions if letter not in form),
            *(high - low for high in highs for low in lows),
        ]
    return ranges[::-1]
