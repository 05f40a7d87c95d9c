"""The result of `gfkit.asymptotics`."""

from __future__ import annotations

import os
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from asymptotics.form import AsymptoticForm, ExpansionTerm, GrowthClass, Saddle, Stretch, Wave
from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.polynomial import polynomial_text
from gf.algebra.precursive import PRecursive
from gf.errors import OutOfReach, Status
from gf.lazy import lazy
from gf.problems.terms import Terms
from gf.syntax.printing.text import expression_text
from gfkit.api.asymptotic_value import Value
from gfkit.api.reals import convertible
from gfkit.render import asymptotic_text as written
from gfkit.render.asymptotic_text import Line, decimal_text, error_text, round_to, round_with_error, sentence
from gfkit.render.formulas import to_sympy
from gfkit.render.output import write_figure
from gfkit.render.results import Result
from gfkit.render.typesetting import display

if TYPE_CHECKING:
    import sympy
    from matplotlib.figure import Figure

    from gf.inversion.growth import GrowthCriterion
    from gfkit.render import plots
else:
    plots = lazy("gfkit.render.plots")

ASSUMED = "the leading term rests on a constant that cannot be told from 0"
_NOTHING = AsymptoticForm("finite")


@dataclass(frozen=True)
class Asymptotics(Result):
    """a(n) ~ constants[n mod period] * growth^n * n^exponent. Whatever does not apply is None or empty.

    `method` is 'singularities', 'recurrence', 'analytic', 'terms', 'criterion' or None. `reason` says why no proof.
    Numbers are Decimals, except that a power known to be rational is an exact Fraction or int. mpmath takes all.
    """

    status: Status
    method: str | None = None
    reason: str | None = None
    _form: AsymptoticForm = _NOTHING
    _digits: int = 20
    _basis: str = ""
    _criterion: GrowthCriterion | None = None
    _spare_digits: int | None = None
    _caveat: str | None = None
    _has_proved_rate: bool = False
    _fact: str | None = None  # What is proved of the growth, beside a form that is not.
    _value: Value | None = None
    _data: AlgebraicSeries | PRecursive | Terms | None = field(default=None, compare=False)

    @property
    def growth_class(self) -> GrowthClass | None:
        return None if self.status == "unknown" else self._form.growth_class

    @property
    def growth_class_reason(self) -> str | None:
        """Why the class is None, where the rest is not unknown."""
        return self._form.growth_class_reason

    @property
    def factorial_power(self) -> Fraction | Decimal | None:
        """The k such that a(n) / n!^k has the form `scaled`."""
        return self._exact_or_rounded(self._form.factorial_power, self._form.factorial_power_error)[0]

    @property
    def factorial_power_error(self) -> Decimal | None:
        return self._exact_or_rounded(self._form.factorial_power, self._form.factorial_power_error)[1]

    @property
    def scaled(self) -> Asymptotics | None:
        """The result for a(n) / n!^factorial_power."""
        form = self._form.scaled
        return (
            replace(self, _form=form, _criterion=None, _data=None, _fact=None, _value=None, _subject=None)
            if form
            else None
        )

    @property
    def growth(self) -> Decimal | None:
        return self._rounded(self._form.growth, self._form.growth_error)[0]

    @property
    def growth_status(self) -> Status | None:
        """How far `growth` can be trusted. It may be proved where the rest is estimated."""
        if self._form.growth is None:
            return None
        return "proved" if self._has_proved_rate else self.status

    @property
    def growth_error(self) -> Decimal | None:
        """Of an estimate. Where its rate is proved, this is one unit of the last digit."""
        if self._has_proved_rate and self.growth:
            return convertible(Decimal(f"1E{self.growth.adjusted() + 1 - self._digits}"))
        return self._rounded(self._form.growth, self._form.growth_error)[1]

    @property
    def growth_minpoly(self) -> sympy.Expr | None:
        """In the symbol mu. Beside the `growth_status` 'estimated', it is a conjecture."""
        return to_sympy(written.in_mu(self._form.growth_minpoly)) if self._form.growth_minpoly else None

    @property
    def exponent(self) -> Fraction | Decimal | None:
        return self._exact_or_rounded(self._form.exponent, self._form.exponent_error)[0]

    @property
    def exponent_error(self) -> Decimal | None:
        return self._exact_or_rounded(self._form.exponent, self._form.exponent_error)[1]

    @property
    def exponent_minpoly(self) -> sympy.Expr | None:
        """In the symbol alpha, where the exponent is known to be irrational."""
        polynomial = self._form.exponent_minpoly
        return to_sympy(written.in_mu(polynomial, "alpha")) if polynomial else None

    @property
    def exponent_imaginary(self) -> Decimal | None:
        """The t of a pair of exponents alpha +/- it, which make the terms oscillate like cos(t log n)."""
        return self._rounded(self._form.exponent_imaginary, None)[0]

    @property
    def period(self) -> int | None:
        """None where the terms oscillate without one."""
        return self._form.period

    @property
    def constants(self) -> tuple[Decimal, ...]:
        return tuple(value for value, _ in self._constants() if value is not None)

    @property
    def constant_errors(self) -> tuple[Decimal, ...]:
        return tuple(error for _, error in self._constants() if error is not None)

    @property
    def closed_forms(self) -> tuple[sympy.Expr | None, ...]:
        """Each constant exactly, or None where it is not simple."""
        return written.closed_constants(self._form)

    @property
    def log_power(self) -> int | Fraction | Decimal | None:
        """The beta of a factor log(n)^beta, where there is one."""
        form = self._form
        return self._exact_or_rounded(form.log_power, form.log_power_error)[0] if form.has_log else None

    @property
    def stretches(self) -> tuple[Stretch, ...]:
        """The factors exp(`coefficient` * n^`power`), with `coefficient_error` and `power_error` for an estimate."""
        return tuple(map(self._rounded_stretch, self._form.stretches))

    @property
    def unproved(self) -> tuple[str, ...]:
        """The parts of the result that its status does not cover, in words."""
        return self._form.unproved + (self._form.scaled.unproved if self._form.scaled else ())

    @property
    def expansion(self) -> tuple[ExpansionTerm, ...]:
        """The first terms of the expansion, each with `exponent`, periodic `constants` and oscillating `waves`."""

        def short(*values: Decimal) -> tuple[Decimal, ...]:
            return tuple(convertible(round_to(value, self._digits)) for value in values)

        def short_wave(wave: Wave) -> Wave:
            amplitude, angle, phase, log_angle = short(wave.amplitude, wave.angle, wave.phase, wave.log_angle)
            return Wave(amplitude, angle, phase, log_angle, tuple(map(self._rounded_stretch, wave.stretches)))

        return tuple(
            ExpansionTerm(
                self._exact_or_rounded(term.exponent, None)[0],
                short(*term.constants),
                tuple(map(short_wave, term.waves)),
                term.log_power,
            )
            for term in self._form.expansion
        )

    @property
    def value(self) -> Decimal | None:
        """Of the approximation at the index `at`."""
        return convertible(self._value.value) if self._value else None

    @property
    def relative_error(self) -> Decimal | None:
        """`value` over the exact term, less 1, where that term is cheap and not 0."""
        return convertible(self._value.error) if self._value else None

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self._form.notes, *filter(None, [self._fact]), *(self._value.notes if self._value else ()))

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Ratios, convergence and singularities, as a Matplotlib figure; also saved, if a file is named."""
        if path is not None:
            plots.check_target(path)
        if self._data is None:
            raise OutOfReach(f"there is nothing to plot: {self.reason}")
        figure = plots.draw(self._form if self.status != "unknown" else None, self._data, self.status)
        if path is not None:
            write_figure(path, figure)
        return figure

    def _plain(self, brief: bool) -> str:
        return "\n".join(line.text for line in self._lines(brief))

    def _typeset(self, brief: bool) -> str:
        return display(row for line in self._lines(brief) for row in line.latex)

    def _fields(self) -> dict[str, Any]:
        form = self._form
        fields: dict[str, Any] = {
            "status": self.status,
            "method": self.method,
            "growth_class": self.growth_class,
            "growth": _text(self.growth),
            "growth_status": self.growth_status,
            "exponent": _text(self.exponent),
            "period": self.period,
            "constants": [decimal_text(constant) for constant in self.constants],
            "growth_minpoly": polynomial_text(written.in_mu(form.growth_minpoly)) if form.growth_minpoly else None,
        }
        if self.method in ("singularities", "recurrence", "analytic"):
            fields |= {
                "log_power": _power_json(form.log_power or 0) if form.exponent is not None else None,
                "unproved": [*self.unproved],
                "closed_forms": [None if closed is None else str(closed) for closed in self.closed_forms],
                "expansion": [_term_json(term) for term in self.expansion],
            }
        if self.method == "terms":
            beta, beta_error = self._exact_or_rounded(form.log_power, form.log_power_error)
            fields |= {
                "growth_error": _error(self.growth_error),
                "exponent_error": _error(self.exponent_error),
                "constant_errors": [error_text(error) for error in self.constant_errors],
                "has_log": form.has_log,
                "log_power": _text(beta),
                "log_power_error": _error(beta_error),
                "stretch": _text(form.stretch),
            }
        if self._value:
            fields |= {"at": self._value.n, "value": _text(self.value), "relative_error": _error(self.relative_error)}
        power, scaled, polynomial = self.factorial_power, self.scaled, form.exponent_minpoly
        optional = {
            "growth_closed_form": None if form.closed_growth is None else str(form.closed_growth),
            "saddles": [saddle and _saddle_json(saddle) for saddle in form.saddles] or None,
            "growth_class_reason": self.growth_class_reason,
            "factorial_power": _power_json(power),
            "factorial_power_error": _error(self.factorial_power_error),
            "scaled": scaled and scaled.as_json(),
            "stretches": [_stretch_json(stretch) for stretch in self.stretches] or None,
            "exponent_minpoly": polynomial_text(written.in_mu(polynomial, "alpha")) if polynomial else None,
            "exponent_imaginary": _text(self.exponent_imaginary),
            "spare_digits": self._spare_digits,
            "criterion": self._criterion and self._criterion.verdict,
            "reason": self.reason,
            "caveat": self._caveat,
        }
        return fields | {key: value for key, value in optional.items() if value is not None} | {"notes": [*self.notes]}

    def _rounded(self, value: Decimal | None, error: Decimal | None) -> tuple[Decimal | None, Decimal | None]:
        if value is None:
            return None, None
        if error is None:
            return convertible(round_to(value, self._digits)), None
        value, error = round_with_error(value, error, self._digits)
        return convertible(value), convertible(error)

    def _exact_or_rounded(self, value: Any, error: Decimal | None) -> tuple[Any, Decimal | None]:
        if isinstance(value, int | Fraction):
            return convertible(value), convertible(error)
        return self._rounded(value, error)

    def _rounded_stretch(self, stretch: Stretch) -> Stretch:
        power, power_error = self._exact_or_rounded(stretch.power, stretch.power_error)
        coefficient, error = self._rounded(stretch.coefficient, stretch.coefficient_error)
        return Stretch(power, coefficient, error, power_error, stretch.closed_form)

    def _constants(self) -> list[tuple[Decimal | None, Decimal | None]]:
        errors = self._form.constant_errors or (None,) * len(self._form.constants)
        return [self._rounded(value, error) for value, error in zip(self._form.constants, errors)]

    def _lines(self, brief: bool) -> list[Line]:
        if self.status == "unknown":
            lines = [sentence(f"unknown: {self.reason}")]
        else:
            headline = f"{self.status} {self._basis}" + (f"; {self._caveat}" if self._caveat else "")
            lines = [sentence(headline), *written.form_lines(self._form, self._digits, brief)]
            if (checked := (self._form.scaled or self._form).checked_index) is not None:
                lines.append(sentence(f"Compared with the exact terms near n = {checked}."))
            if self.reason and self.reason != ASSUMED:  # That one the form has spelt out.
                lines.append(sentence(f"not proved: {self.reason}"))
        if self._fact:
            lines.append(sentence(self._fact))
        elif self._criterion:
            lines.append(sentence(f"By the patterns alone, the growth is {self._criterion}."))
        if self._value and self._value.value is not None:
            lines.append(written.value_line(self._value.n, self._value.value, self._value.error))
        return [*lines, *map(sentence, self._value.notes if self._value else ())]


def _text(value: int | Decimal | Fraction | None) -> str | None:
    return None if value is None else decimal_text(value) if isinstance(value, Decimal) else str(value)


def _power_json(power: int | Fraction | Decimal | None) -> int | str | None:
    return int(power) if isinstance(power, int | Fraction) and power.denominator == 1 else _text(power)


def _error(value: Decimal | None) -> str | None:
    return None if value is None else error_text(value)


def _saddle_json(saddle: Saddle) -> dict[str, str]:
    return {name: expression_text(getattr(saddle, name)) for name in ("series", "mean", "variance")}


def _stretch_json(stretch: Stretch) -> dict[str, Any]:
    return {
        "power": _text(stretch.power),
        "power_error": _error(stretch.power_error),
        "coefficient": _text(stretch.coefficient),
        "coefficient_error": _error(stretch.coefficient_error),
    } | ({} if stretch.closed_form is None else {"closed_form": str(stretch.closed_form)})


def _term_json(term: ExpansionTerm) -> dict[str, Any]:
    return {
        "exponent": _text(term.exponent),
        "log_power": _power_json(term.log_power),
        "constants": [decimal_text(constant) for constant in term.constants],
        "waves": [_wave_json(wave) for wave in term.waves],
    }


def _wave_json(wave: Wave) -> dict[str, Any]:
    fields: dict[str, Any] = {name: decimal_text(getattr(wave, name)) for name in ("amplitude", "angle", "phase")}
    if wave.log_angle:
        fields["log_angle"] = decimal_text(wave.log_angle)
    return fields | ({"stretches": [_stretch_json(stretch) for stretch in wave.stretches]} if wave.stretches else {})
