"""The coefficient that [x^n] asks for.

A series in one variable over the numbers is expanded as any formula is. Others are expanded by total degree.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction

from flint import fmpq

from gf.algebra.ratio import Ratio, collect
from gf.errors import LimitError
from gf.expansion.formulas.arithmetic import Indices
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.evaluation import Evaluator, to_precision
from gf.expansion.formulas.puiseux.failures import Undetermined
from gf.expansion.formulas.puiseux.jets import Jet
from gf.expansion.formulas.puiseux.numbers import Infinite
from gf.expansion.sequences.functions import Pole
from gf.expansion.sequences.graded import Graded
from gf.expansion.sequences.values import RATIONAL, Irrational, NoValue, Parametric, Value
from gf.problems.expression import Expression, Extraction, Number
from gf.problems.formula import Formula

HIGHEST_POWER = 1_000_000

Numbers = Callable[[Expression, Indices], Value]


class _Expansion(Evaluator):
    """With the numbers in a series as a formula for a(n) has them."""

    def __init__(self, definitions: Definitions, numbers: Numbers) -> None:
        super().__init__(definitions, {})
        self.numbers = numbers

    def given(self, parameters: Mapping[str, Jet]) -> Evaluator:
        inner = _Expansion(self.definitions, self.numbers)
        inner.parameters = parameters
        return inner

    def rational(self, node: Expression, indices: Indices) -> fmpq | None:
        if not self.definitions.free(node) <= indices.keys():
            return None
        try:
            value = self.numbers(node, indices)
        except Pole:
            raise Infinite from None
        return fmpq(value) if isinstance(value, RATIONAL) else None


def in_one_variable(node: Extraction, numbers: Numbers) -> Callable[[int, Indices], Value]:
    """The coefficient, from the exponent and the indices. The body may not call a definition."""
    definitions = Definitions(Formula(Number(0), variable=node.variables[0]))

    def coefficient(exponent: int, indices: Indices) -> Value:
        _require_low(exponent)
        expansion = _Expansion(definitions, numbers)
        try:
            series = to_precision(lambda length: expansion.value(node.body, length, indices).series, exponent + 1)
        except ZeroDivisionError:
            raise NoValue("divides by 0") from None
        if series.precision <= exponent:
            raise Undetermined("too many terms of the series cancel")
        if any(isinstance(step, Fraction) for step in (series.low, series.step)):
            raise NoValue("takes a coefficient of a series with fractional powers")
        return Irrational.of(series.coefficient(exponent))

    return coefficient


def by_degree(series: Value, places: list[int], exponents: list[int]) -> Value:
    """`places` are those of the variables in the ring of the series' parts."""
    _require_low(sum(map(abs, exponents)))
    series = Graded.of(series)
    for degree in range(series.low, sum(exponents) + 1):
        if isinstance(part := series[degree], Parametric) and len(collect(part.ratio.denominator, places)) > 1:
            raise NoValue("takes a coefficient of what is no power series, since a divisor has no constant term")
    part = series[sum(exponents)]
    if not isinstance(part, Parametric):
        return 0 if any(exponents) else part
    ((shifts, bottom),) = collect(part.ratio.denominator, places).items()
    top = collect(part.ratio.numerator, places).get(tuple(e + shift for e, shift in zip(exponents, shifts)))
    return 0 if top is None else Parametric.of(Ratio.of(top, bottom))


def _require_low(exponent: int) -> None:
    if exponent > HIGHEST_POWER:
        raise LimitError(f"a coefficient lies beyond the limit of {HIGHEST_POWER:,}", "Ask for fewer terms.")
