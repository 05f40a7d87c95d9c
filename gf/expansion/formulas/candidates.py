"""The power series solutions of equations whose first terms no linear step forces.

The next coefficients of the unknowns become symbols. With denominators cleared, the first terms of the equations are
polynomials in them, and elimination leaves one in a single symbol. Each rational root is followed, by Newton's steps
where they now apply. Where a symbol stands inside a function such as log, a few small values are tried instead.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from itertools import islice

from flint import fmpq, fmpq_mpoly, fmpz_mpoly_vec

from gf.algebra.polynomial import ring
from gf.algebra.ratio import integral, rational_ring, univariate, variables_of
from gf.errors import InputError
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.evaluation import Evaluator
from gf.expansion.formulas.newton import Condition, Prefixes, as_series, extended
from gf.expansion.formulas.puiseux.constants import ONE, Monomial, Polynomial
from gf.expansion.formulas.puiseux.failures import Unsolvable
from gf.expansion.formulas.puiseux.series import Series
from gf.problems.expression import Binary, Expression, Function, Name, Negative, Product, Sum, Unknown
from gf.problems.traversal import walk
from gf.record import record

TRIED_TERMS = 16  # A candidate must solve the equations so far.
MOST_SHOWN = 6
_MOST_NODES = 400
_WIDTHS = (1, 2, 4)  # Symbols for each unknown.
_GROEBNER_LIMITS = (60, 400, 2000)
_TRIALS = (fmpq(1), fmpq(0), fmpq(-1), fmpq(2), fmpq(1, 2), fmpq(3), fmpq(4), fmpq(-2))


@record
class Candidate:
    """Unless it `is_determined`, the next term seems to be free. `is_tried` says that others may have been missed."""

    prefixes: Prefixes
    is_determined: bool = False
    is_tried: bool = False


def candidates(
    definitions: Definitions, conditions: Sequence[Condition], start: Prefixes, length: int
) -> list[Candidate]:
    """Those that start with these prefixes, or the first few of them."""
    found: list[Candidate] = []
    pending = [Candidate(start)]
    sides = [side for relation in definitions.relations for side in (relation.left, relation.right)]
    has_functions = any(isinstance(node, Function) for side in sides for node in walk(side))
    for node in islice(pending, _MOST_NODES):
        try:
            prefixes = extended(definitions, conditions, node.prefixes, length)
            search = _SymbolicStart(definitions, conditions, prefixes)
            if _is_determined(definitions, conditions, prefixes, length):
                found.append(Candidate(prefixes, True, node.is_tried))
            elif (branches := search.branches()) is not None:
                pending += (Candidate(longer, False, node.is_tried) for longer in branches)
            elif search.is_complete and not (has_functions and _trials(prefixes)):
                found.append(Candidate(prefixes))
            else:
                pending += (Candidate(longer, False, True) for longer in _trials(prefixes))
        except Unsolvable:
            continue
        if len(found) >= MOST_SHOWN:
            return found
    found += [Candidate(node.prefixes) for node in pending[_MOST_NODES:][:1]]
    if not found and any(node.is_tried for node in pending):
        raise _nothing_fits(definitions, conditions)
    return found


def _nothing_fits(definitions: Definitions, conditions: Sequence[Condition]) -> InputError:
    """Where the equations fail in the same way for unknowns that start with 0 and with 1, that is the cause."""
    failures = []
    for start in ((fmpq(0), fmpq(1), fmpq(2)), (fmpq(1), fmpq(2))):
        evaluator = Evaluator.of(definitions, as_series(dict.fromkeys(definitions.implicit, start), TRIED_TERMS))
        try:
            for condition in conditions:
                evaluator.evaluate(condition.expression, TRIED_TERMS)
        except InputError as failure:
            failures.append(failure)
    if len(failures) == 2 and failures[0].cause == failures[1].cause:
        return failures[0]
    remedy = "Check the equations and any first terms. Only small first terms were tried: give others with --terms."
    return Unsolvable("no solution in power series with rational terms was found", remedy, definitions.formula.location)


def _is_determined(definitions: Definitions, conditions: Sequence[Condition], prefixes: Prefixes, length: int) -> bool:
    """Whether so many terms are known, and linear steps go on from them."""
    known = min(map(len, prefixes.values()))
    return known >= length and min(map(len, extended(definitions, conditions, prefixes, known + 1).values())) > known


def _trials(prefixes: Prefixes) -> list[Prefixes]:
    name = min(prefixes, key=lambda name: len(prefixes[name]))
    prefix = prefixes[name]
    is_early = len(prefix) < (2 if any(prefix) else 4)
    return [{**prefixes, name: (*prefix, value)} for value in _TRIALS] if is_early else []


class _SymbolicStart:
    """`is_complete` says that every equation could be expanded with symbols."""

    def __init__(self, definitions: Definitions, conditions: Sequence[Condition], prefixes: Prefixes) -> None:
        self.definitions, self.conditions, self.prefixes = definitions, conditions, prefixes
        self.is_complete = True

    def branches(self) -> list[Prefixes] | None:
        """One more term of some unknown, in every way that may fit. None if the equations allow any."""
        names = sorted(self.prefixes, key=lambda name: len(self.prefixes[name]))
        lagging = [name for name in names if len(self.prefixes[name]) < len(self.prefixes[names[0]]) + TRIED_TERMS]
        for width in _WIDTHS:
            symbols = [f"?{i} {name}" for i in range(width) for name in names]
            polynomials = self._polynomials(width, symbols)
            if any(polynomial.is_constant() for polynomial in polynomials):
                return []
            for eliminate in (False, True):
                for position, name in enumerate(lagging):
                    if (roots := _roots(polynomials, position, eliminate)) is not None:
                        return [{**self.prefixes, name: (*self.prefixes[name], root)} for root in roots]
            if not self.is_complete:
                break
        return None

    def _polynomials(self, width: int, symbols: list[str]) -> list[fmpq_mpoly]:
        unknowns = as_series(self.prefixes, width)
        for name, prefix in self.prefixes.items():
            for i in range(width):
                symbol = Polynomial.generator(f"?{i} {name}")
                unknowns[name] += Series(symbol, len(prefix) + i, unknowns[name].precision)
        longest = max(map(len, self.prefixes.values())) + width
        evaluator, context = (
            Evaluator.of(self.definitions, unknowns),
            rational_ring(f"t{i}" for i in range(len(symbols))),
        )
        polynomials: list[fmpq_mpoly] = []
        for condition in self.conditions:
            try:
                top, bottom = _Fractions(evaluator, longest + 8).of(condition.expression)
                residual = top if condition.values is None else condition.residual(top / bottom)
            except (InputError, ZeroDivisionError):
                self.is_complete &= condition.values is not None
                continue
            for _, coefficient in islice(residual.terms(), 2 * width + 2):
                groups: dict[Monomial, dict[tuple[int, ...], fmpq]] = {}
                for monomial, part in coefficient.parts.items():
                    powers = dict(monomial)
                    exponents = tuple(int(powers.pop(symbol, 0)) for symbol in symbols)
                    groups.setdefault(tuple(powers.items()), {})[exponents] = part[0]
                polynomials += map(context.from_dict, groups.values())
        return polynomials


class _Fractions:
    """An expression as a numerator and a denominator, so that no symbol is inverted."""

    def __init__(self, evaluator: Evaluator, length: int) -> None:
        self.evaluator, self.length = evaluator, length
        self._one = Series.term(ONE, 0, length)
        self._defined: dict[str, tuple[Series, Series]] = {}

    def of(self, node: Expression) -> tuple[Series, Series]:
        definitions = self.evaluator.definitions
        with suppress(InputError):
            return self.evaluator.evaluate(node, self.length).series, self._one
        match node:
            case Negative(operand):
                top, bottom = self.of(operand)
                return -top, bottom
            case Sum(terms):
                return reduce(lambda a, b: (a[0] * b[1] + a[1] * b[0], a[1] * b[1]), map(self.of, terms))
            case Product(factors):
                return reduce(lambda a, b: (a[0] * b[0], a[1] * b[1]), map(self.of, factors))
            case Binary("/", left, right):
                (a, b), (c, d) = self.of(left), self.of(right)
                return a * d, b * c
            case Binary("^", base, exponent) if (power := self.evaluator.rational(exponent, {})) and power.q == 1:
                top, bottom = self.of(base)[:: 1 if power > 0 else -1]
                return top ** abs(int(power.p)), bottom ** abs(int(power.p))
            case Unknown(name, (0,), (Name(_),)) if name in definitions.explicit:
                if name not in self._defined:
                    self._defined[name] = self.of(definitions.explicit[name].right)
                return self._defined[name]
        return self.evaluator.evaluate(node, self.length).series, self._one


def _roots(polynomials: list[fmpq_mpoly], position: int, eliminate: bool) -> list[fmpq] | None:
    """The rational values that one symbol may have, if they are finitely many."""
    if eliminate and polynomials:
        names = list(polynomials[0].context().names())
        names.append(names.pop(position))
        context, whole = rational_ring(names), ring(*names)
        vector = fmpz_mpoly_vec([integral(p.project_to_context(context), whole) for p in polynomials], whole)
        basis, _ = vector.buchberger_naive(limits=_GROEBNER_LIMITS)
        polynomials, position = [context.from_dict(p.to_dict()) for p in basis], len(names) - 1
    own = [univariate(p, position) for p in polynomials if p != 0 and variables_of(p) <= {position}]
    if not own:
        return None
    return sorted((root for root, _ in reduce(lambda a, b: a.gcd(b), own).roots()), key=lambda r: (abs(r), -r))
