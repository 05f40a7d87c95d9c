"""The result of `gfkit.distribution`."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from flint import fmpq_mpoly

from asymptotics.laws.law import DISCRETE, SHIFTED, Law, Leading
from asymptotics.laws.table import Limit, Table
from gf.algebra.numbers import Term, from_fmpq, term_text
from gf.algebra.ratio import univariate
from gf.errors import InputError, OutOfReach, Status
from gf.lazy import lazy
from gf.record import record
from gfkit.api.distribution_moments import Exactly
from gfkit.api.reals import convertible
from gfkit.render import laws as written
from gfkit.render.asymptotic_text import Line, decimal_text, error_text, round_to, sentence
from gfkit.render.output import figure_bytes, write_figure
from gfkit.render.results import Result
from gfkit.render.typesetting import display

if TYPE_CHECKING:
    import sympy
    from matplotlib.figure import Figure

    from gfkit.render import histograms, plots
else:
    histograms = lazy("gfkit.render.histograms")
    plots = lazy("gfkit.render.plots")

_MOMENTS = ("mean", "variance")


@record
class Growth:
    """constant * n^exponent * log(n)^log_power. `status` is 'proved', 'conjectured', or 'estimated' with an `error`."""

    constant: Decimal
    exponent: Fraction
    log_power: int | Fraction
    status: str
    error: Decimal | None
    closed_form: sympy.Expr | None

    @classmethod
    def of(cls, leading: Leading | None) -> Growth | None:
        if leading is None:
            return None
        constant, exponent = map(convertible, (round_to(leading.constant, written.DIGITS), leading.exponent))
        return cls(constant, exponent, leading.log_power, leading.status, leading.error, written.closed(leading))

    def as_json(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"constant": decimal_text(self.constant), "exponent": str(self.exponent)}
        if self.log_power:
            fields["log_power"] = int(self.log_power) if self.log_power.denominator == 1 else str(self.log_power)
        fields |= {"status": self.status, "closed_form": None if self.closed_form is None else str(self.closed_form)}
        return fields | ({"error": error_text(self.error)} if self.error else {})


@record
class Statistic:
    """One mark, of a random object of size n. `reason` says why no law is proved, `caveat` what is taken as given."""

    mark: str
    _table: Table | None = field(default=None, compare=False, repr=False)
    _mean: Leading | None = None
    _variance: Leading | None = None
    _mean_formula: Exactly | None = None
    _variance_formula: Exactly | None = None
    _law: Law | None = None
    reason: str | None = None
    caveat: str | None = None
    _last: int = 0  # The last size that was asked for.

    @property
    def means(self) -> dict[int, Fraction]:
        """At each size that has objects."""
        return {n: mean for n, mean in self._table.means.items() if n <= self._last} if self._table else {}

    @property
    def variances(self) -> dict[int, Fraction]:
        return {n: value for n, value in self._table.variances.items() if n <= self._last} if self._table else {}

    @property
    def mean(self) -> Growth | None:
        return Growth.of(self._mean)

    @property
    def variance(self) -> Growth | None:
        return Growth.of(self._variance)

    @property
    def mean_formula(self) -> sympy.Expr | None:
        """Proved, in the symbol n, for the sizes from `formulas_from` on that have objects. a(n) is their number."""
        return self._mean_formula.expression if self._mean_formula else None

    @property
    def variance_formula(self) -> sympy.Expr | None:
        return self._variance_formula.expression if self._variance_formula else None

    @property
    def formulas_from(self) -> int | None:
        return max((formula.start for formula in (self._mean_formula, self._variance_formula) if formula), default=None)

    @property
    def law(self) -> str | None:
        return self._law.name if self._law else None

    @property
    def law_status(self) -> str | None:
        return self._law.status if self._law else None

    @cached_property
    def _probabilities(self) -> dict[Fraction, Limit]:
        if not (self._table and self._law and self._law.name in (DISCRETE, SHIFTED)):
            return {}
        found = {value: p for value, p in self._table.probabilities(self._law.slope).items() if p.error < 0.01}
        return found if sum(float(p.value) for p in found.values()) > 0.25 else {}  # Else the table is too short.

    def _lines(self, brief: bool) -> Iterator[Line]:
        yield from written.moment_table(self.means, self.variances, brief)
        for name, formula in zip(_MOMENTS, (self._mean_formula, self._variance_formula)):
            if formula:
                yield written.formula_line(name, formula.expression, formula.start)
        for name, leading in zip(_MOMENTS, (self._mean, self._variance)):
            if leading and leading.constant:
                yield written.growth_line(name, leading)
        yield from written.law_lines(self._law, self.mark, self._probabilities, self.reason)
        if self.caveat:
            yield sentence(f"{self.caveat[0].upper()}{self.caveat[1:]}.")

    def as_json(self) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for name, growth, values in zip(_MOMENTS, (self.mean, self.variance), (self.means, self.variances)):
            formula = getattr(self, f"{name}_formula")
            fields[name] = growth and growth.as_json()
            fields[f"{name}s"] = [term_text(values[n]) if n in values else None for n in range(self._last + 1)]
            fields[f"{name}_formula"] = None if formula is None else str(formula)
        fields |= {"law": self.law, "law_status": self.law_status}
        if self._probabilities:
            fields["estimated_probabilities"] = {str(k): written.probability(p) for k, p in self._probabilities.items()}
        optional = {"formulas_from": self.formulas_from, "reason": self.reason, "caveat": self.caveat}
        optional["slope"] = str(self._law.slope) if self._law and self._law.slope else None
        return fields | {name: value for name, value in optional.items() if value is not None}


def _of_the_mark(name: str) -> Any:
    return property(lambda self: getattr(self._only, name), doc=getattr(Statistic, name).__doc__)


@dataclass(frozen=True)
class Distribution(Result):
    """`status` is that of the table. `statistics` has the moments and the law of each of the `marks`.

    With one mark, they are attributes of the result too. With several, those attributes are None or empty.
    """

    status: Status
    marks: tuple[str, ...] = ()
    statistics: tuple[Statistic, ...] = ()
    reason: str | None = None
    _rows: tuple[fmpq_mpoly, ...] = field(default=(), hash=False)

    means, variances = _of_the_mark("means"), _of_the_mark("variances")
    mean, variance = _of_the_mark("mean"), _of_the_mark("variance")
    mean_formula, variance_formula = _of_the_mark("mean_formula"), _of_the_mark("variance_formula")
    formulas_from, law, law_status = _of_the_mark("formulas_from"), _of_the_mark("law"), _of_the_mark("law_status")

    @property
    def _only(self) -> Statistic:
        return self.statistics[0] if len(self.statistics) == 1 else Statistic("")

    @property
    def rows(self) -> list[Any]:
        """rows[n][k] counts the objects of size n whose mark is k. With several marks, a row maps tuples to counts."""
        return list(map(self._row, self._rows))

    def _row(self, row: fmpq_mpoly) -> list[Term] | dict[tuple[int, ...], Term]:
        if len(self.marks) == 1:
            return list(map(from_fmpq, univariate(row, 0).coeffs()))
        return {tuple(map(int, powers)): from_fmpq(c) for powers, c in sorted(row.terms())}

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """The histogram at a large size against the law, as a Matplotlib figure; also saved, if a file is named."""
        if path is not None:
            plots.check_target(path)
        drawn = [
            histograms.Panel(s.mark, s._table, s._law, s._probabilities)
            for s in self.statistics
            if s._table and s._table.means
        ]
        if not drawn:
            raise OutOfReach(f"there is nothing to plot: {self.reason or self.statistics[0].reason}")
        figure = histograms.draw(drawn)
        if path is not None:
            write_figure(path, figure)
        return figure

    def _repr_png_(self) -> bytes | None:
        with suppress(InputError, OutOfReach):  # Without Matplotlib, Jupyter shows the rest.
            return figure_bytes(self.plot(), "png", 90)
        return None

    def _ipython_display_(self) -> None:
        """Jupyter would choose between the formulas and the picture. It gets one after the other."""
        show = sys.modules["IPython"].display.display
        show({"text/plain": repr(self), "text/latex": self._repr_latex_()}, raw=True)
        if "ipykernel" in sys.modules and (picture := self._repr_png_()):
            show(sys.modules["IPython"].display.Image(picture))

    def _lines(self, brief: bool) -> Iterator[Line]:
        if not self.statistics:
            yield sentence(f"unknown: {self.reason}")
            return
        yield from written.table_lines(self.rows, self.marks, brief)
        for statistic in self.statistics:
            yield from [sentence(f"the mark {statistic.mark}:")] * (len(self.marks) > 1)
            yield from statistic._lines(brief)

    def _plain(self, brief: bool) -> str:
        return "\n".join(line.text for line in self._lines(brief))

    def _typeset(self, brief: bool) -> str:
        return display([latex for line in self._lines(brief) for latex in line.latex])

    def _fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = {
            "status": self.status,
            "marks": list(self.marks),
            "rows": list(map(_row_json, self.rows)),
        }
        if len(self.marks) == 1:
            return fields | self._only.as_json()
        fields |= dict.fromkeys((*_MOMENTS, "law", "law_status"))
        if not self.statistics:
            return fields | {"reason": self.reason}
        return fields | {"statistics": {statistic.mark: statistic.as_json() for statistic in self.statistics}}


def _row_json(row: list[Term] | dict[tuple[int, ...], Term]) -> list[str] | dict[str, str]:
    if isinstance(row, list):
        return list(map(term_text, row))
    return {",".join(map(str, powers)): term_text(count) for powers, count in row.items()}
