"""That the equations of a formula have a solution on its branch, to all orders and not only as far as it is expanded.

Over the series that start with the forced terms, a change of x^n in an unknown changes an equation by a sum of terms
c_s(n) x^(n + s). Each c_s is rational in n and in powers b^n, which come from arguments that start with b x. Adding
multiples of shifted equations to each other, as in Abramov's EG-eliminations, makes the matrix of the lowest c_s
triangular. Beyond the last zero of its diagonal, each power of x then gives the next terms of the unknowns from the
earlier ones. So if the equations hold that far, they have exactly one solution.

That solution has whole powers and rational terms if each part of the equations has. The wanted series need not be shown
to have them here: it is expanded, and a link shows it for all terms.

Where some b is negative, U(-x) counts as one more unknown, and each equation at -x as one more equation.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import ceil, inf, prod

from flint import fmpq, fmpq_poly

from gf.algebra.exponential_sums import zeros
from gf.algebra.ratio import Ratio, collect, rational_ring, univariate
from gf.errors import LimitError
from gf.expansion.formulas.arithmetic import Indices
from gf.expansion.formulas.evaluation import Evaluator, to_precision
from gf.expansion.formulas.newton import Condition
from gf.expansion.formulas.puiseux.failures import NotShown, Undetermined, no_solution
from gf.expansion.formulas.puiseux.jets import Change, Integral, Jet, Slope
from gf.expansion.formulas.puiseux.series import Exponent, Series
from gf.expansion.formulas.terms import Branch
from gf.problems.expression import Binary, Expression, Function
from gf.record import record

MOST_TERMS = 2_000  # That are expanded to pass the last zero.
_ATTEMPTS = ((8, 1), (16, 8), (64, 32), (256, 128))  # Forced terms, and the c_s that are kept.
_MOST_COMPOSED = 12  # Of the c_s under a composition.
_BRANCHED = ("sqrt", "eta", "theta_2", "arccosh", "arcsech")  # Where their value is 0.
_RING = rational_ring(["n", *(f"b{i}" for i in range(8))])  # n, and the powers b^n.
_N = _RING.gen(0)


def require_solution(branch: Branch) -> None:
    """Raises InputError unless exactly one solution starts as the branch says: NotShown, where one may."""
    definitions = branch.definitions
    equations = [condition for condition in branch.conditions if condition.values is None]
    if len(equations) != len(definitions.implicit):
        raise _not_shown(branch, "some of their unknowns have more equations than one")
    for known, depth in _ATTEMPTS if equations else ():
        try:
            _ExistenceProof(branch, max(known, *map(len, branch.start.values())), depth).run(equations)
            break
        except Undetermined:
            if (known, depth) == _ATTEMPTS[-1]:
                raise _not_shown(branch, "they do not give each term from those before it") from None
        except LimitError as limit:
            raise _not_shown(branch, limit.cause) from None
        except _Irrational:
            raise _not_shown(
                branch, "an unknown may have a late term that is irrational or a fractional power"
            ) from None
    branch.check(0)


class _Irrational(Exception):
    """It is no InputError, which an evaluator may take for a want of terms."""


class _OverRationals(Evaluator):
    """The first term of a root or another function decides whether it has whole powers and rational terms."""

    def _value(self, node: Expression, length: Exponent, indices: Indices) -> Jet:
        series = (jet := super()._value(node, length, indices)).series
        if not series.body:
            is_root = isinstance(node, Binary) and node.operator == "^" and not self._is_whole(node.right, indices)
            if is_root or isinstance(node, Function) and node.name in _BRANCHED:
                raise _Irrational
        elif series.low % 1 or series.step % 1 or series.body.has_irrationals():
            raise _Irrational
        return jet

    def _is_whole(self, node: Expression, indices: Indices) -> bool:
        return (number := self.rational(node, indices)) is not None and number.q == 1


@record
class _LinearisedRow:
    """The sum of terms[s, U](n) x^(n + s), for a change of x^n in each unknown U. The rest has s > precision - 1."""

    terms: dict[tuple[int, str], Ratio]
    precision: float

    @classmethod
    def of(cls, terms: Iterable[tuple[tuple[int, str], Ratio]], precision: float) -> _LinearisedRow:
        total: dict[tuple[int, str], Ratio] = {}
        for key, c in terms:
            if key[0] < precision:
                total[key] = total[key] + c if key in total else c
        return cls({key: c for key, c in total.items() if c.numerator != 0}, precision)

    @property
    def low(self) -> float:
        return min((s for s, _ in self.terms), default=self.precision)

    def __add__(self, other: _LinearisedRow) -> _LinearisedRow:
        return _LinearisedRow.of([*self.terms.items(), *other.terms.items()], min(self.precision, other.precision))

    def weighted(self, weight: Iterable[tuple[int, Ratio]], shift: int) -> _LinearisedRow:
        """Each term times the weight of its s, and times x^shift."""
        weights = dict(weight)
        return _LinearisedRow.of(
            (((s + shift, u), c * weights[s]) for (s, u), c in self.terms.items()), self.precision + shift
        )

    def lowered(self) -> _LinearisedRow:
        """With the lowest s at 0."""
        return self.weighted(((s, _number(1)) for s in self.lags()), -_first_lag(self))

    def mirrored(self) -> _LinearisedRow:
        """At -x. The name '-U' stands for U(-x)."""
        terms = {(s, name[1:] if name[0] == "-" else f"-{name}"): c for (s, name), c in self.terms.items()}
        return _LinearisedRow(terms, self.precision).weighted(((s, _number(1 - s % 2 * 2)) for s in self.lags()), 0)

    def lags(self) -> set[int]:
        return {s for s, _ in self.terms}


class _ExistenceProof:
    """Raises Undetermined where more forced terms, or more of the c_s, may help."""

    def __init__(self, branch: Branch, known: int, depth: int) -> None:
        self.branch, self.known, self.depth = branch, known, depth
        self.bases: list[fmpq] = []

    def run(self, equations: list[Condition]) -> None:
        definitions, known = self.branch.definitions, self.known
        is_wanted = [*map(definitions.plain, definitions.implicit)] == [definitions.formula.wanted]
        evaluator = (Evaluator if is_wanted else _OverRationals).of(
            definitions, self.branch.unknowns(known), slopes=True
        )
        lags, rows = [], []
        for equation in equations:
            slope = evaluator.evaluate(equation.expression, known + self.depth + 4).slope
            unit = min(slope.values(), key=lambda c: (not c.body, c.low), default=Series.small(0))
            unit = Series.term(unit.lead, unit.low, max(c.length for c in (unit, *slope.values())))
            row = self._image({change: c / unit for change, c in slope.items()})
            lags.append(unit.low + _first_lag(row))
            rows.append(row.lowered())
        if any(name.startswith("-") for row in rows for _, name in row.terms):
            rows += [row.mirrored() for row in rows]
        pivots, shifts = dict[str, _LinearisedRow](), 0
        for row in rows:
            while name := next((name for name in pivots if (0, name) in row.terms), None):
                ratio, other = -row.terms[0, name] / pivots[name].terms[0, name], pivots[name]
                row += other.weighted(((s, self._shifted(ratio, s)) for s in other.lags()), 0)
                shifts, row = shifts + _first_lag(row), row.lowered()
            leads = ((bool(c.variables()), len(c.numerator), name) for (s, name), c in row.terms.items() if not s)
            pivots[min(leads)[2]] = row
        length = max(self._last_zero(row.terms[0, name]) + 1 for name, row in pivots.items()) + shifts
        if length > max(MOST_TERMS, known + shifts):
            raise _not_shown(self.branch, f"they may fail at a term beyond the limit of {MOST_TERMS:,}")
        start = self.branch.unknowns(length)
        for equation, lag in zip(equations, lags):

            def residual(size: int, equation: Condition = equation) -> Series:
                centre = {name: series.assuming(length + size) for name, series in start.items()}
                return Evaluator.of(definitions, centre).evaluate(equation.expression, size).series

            if (error := to_precision(residual, ceil(length + lag)).until(length + lag)).body:
                raise no_solution(equation.location)
            if error.precision < length + lag:
                raise Undetermined()

    def _image(self, slope: Slope) -> _LinearisedRow:
        return sum((self._times(self._changed(change), c) for change, c in slope.items()), _LinearisedRow({}, inf))

    def _changed(self, change: Change) -> _LinearisedRow:
        """The tail of a sum is small for all the series at hand. So a change beyond them moves it less in step."""
        if isinstance(change.source, Integral):
            row = self._image(change.source.slope)
            row = row.weighted(((s, Ratio.of(_N**0, _N + s + 1)) for s in row.lags()), 1)
        else:
            row = (
                _LinearisedRow({(0, change.source): _number(1)}, inf)
                if change.source
                else _LinearisedRow({}, -self.known)
            )
        for _ in range(change.order):
            row = row.weighted(((s, Ratio.of(_N + s)) for s in row.lags()), -1)
        if change.point is None:
            return row
        if change.point.low < 1 or self.known + row.low < 0:
            raise Undetermined()
        if change.point.low > 1 or not (base := change.point.lead.number()) or not self._has_room(abs(base)):
            order = self.known + row.low - isinstance(change.source, Integral)
            return _LinearisedRow({}, ceil(order * change.point.low) - self.known)
        logarithm = self._coefficients(change.point.shifted(-1).scaled(1 / base).log(), 0)[:_MOST_COMPOSED]
        row, base, terms = row.mirrored() if base < 0 else row, abs(base), []
        for (s, name), c in row.terms.items():
            power = [c * self._power(base) * _number(base**s)]  # Of point/x, with the exponent n + s.
            for k in range(1, len(logarithm)):
                parts = (power[k - j] * _number(j * logarithm[j] / k) for j in range(1, k + 1))
                power.append(sum(parts, _number(0)) * Ratio.of(_N + s))
            terms += [((s + k, name), term) for k, term in enumerate(power)]
        return _LinearisedRow.of(terms, min(row.precision, row.low + len(logarithm)))

    def _times(self, row: _LinearisedRow, series: Series) -> _LinearisedRow:
        low = series.low // 1
        numbers = self._coefficients(series, low)
        pairs = ((k, _number(number)) for k, number in enumerate(numbers, low) if number)
        terms = (((s + k, name), c * factor) for k, factor in pairs for (s, name), c in row.terms.items())
        return _LinearisedRow.of(terms, low + min(row.precision, row.low + len(numbers)))

    def _coefficients(self, series: Series, low: int) -> list[fmpq]:
        """From x^low on, as long as they are rational and no fractional power comes between."""
        series = series.until(low + self.depth)
        odd = (exponent for exponent, c in series.terms() if exponent.denominator > 1 or c.number() is None)
        return [series.coefficient(k).number() for k in range(low, ceil(next(odd, series.precision)))]

    def _has_room(self, base: fmpq) -> bool:
        return base == 1 or base in self.bases or len(self.bases) < _RING.nvars() - 1

    def _power(self, base: fmpq) -> Ratio:
        if base != 1 and base not in self.bases:
            self.bases.append(base)
        return _number(1) if base == 1 else Ratio.of(_RING.gen(1 + self.bases.index(base)))

    def _shifted(self, value: Ratio, step: int) -> Ratio:
        """At n + step."""
        powers = [power * base**step for base, power in zip(self.bases, _RING.gens()[1:])]
        images = [_N + step, *powers, *_RING.gens()[1 + len(powers) :]]
        return Ratio.of(value.numerator.compose(*images), value.denominator.compose(*images)) if step else value

    def _last_zero(self, value: Ratio) -> int:
        """Or the last forced term, if there is none after that."""
        function: dict[fmpq, fmpq_poly] = {}
        for powers, part in collect(value.numerator, range(1, _RING.nvars())).items():
            base = prod((b**power for b, power in zip(self.bases, powers)), start=fmpq(1))
            function[base] = function.get(base, 0) + univariate(part, 0)
        if (found := zeros(function, self.known)) is None:
            raise _not_shown(self.branch, "there are ever more terms that they do not give from those before")
        return int(found[-1].ceil()) if found else self.known - 1


def _first_lag(row: _LinearisedRow) -> int:
    if not row.terms:
        raise Undetermined()
    return int(row.low)


def _number(value: fmpq | int) -> Ratio:
    return Ratio.of(_RING.constant(value))


def _not_shown(branch: Branch, reason: str) -> NotShown:
    remedy = "Write each unknown alone on the left, so that it depends on itself only through a factor of the variable."
    cause = f"gfkit cannot show that the equations have a solution: {reason}"
    return NotShown(cause, remedy, branch.definitions.formula.location)
