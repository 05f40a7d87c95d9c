"""An asymptotic form as lines of text and of LaTeX, with closed forms for its numbers where they are simple."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_UP, Context, Decimal
from fractions import Fraction
from math import gcd
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpz_mpoly

from asymptotics.balls import working_precision
from asymptotics.form import AsymptoticForm, ExpansionTerm, Saddle, Stretch, Wave
from gf.algebra.polynomial import ring
from gf.lazy import lazy
from gf.syntax.printing.latex import expression_latex
from gf.syntax.printing.text import expression_text
from gfkit.render.formulas import collected_latex, collected_text
from gfkit.render.typesetting import prose

if TYPE_CHECKING:
    import sympy
else:
    sympy = lazy("sympy")

LONGEST_CLOSED_FORM = 60
MOST_CLASSES_ON_SCREEN = 24
LATEX_DIGITS = 50  # What fits a line of a page.


class Line(NamedTuple):
    text: str
    latex: Sequence[str]


def sentence(text: str) -> Line:
    return Line(text, prose(text))


def round_to(value: Decimal, digits: int) -> Decimal:
    return _context(digits).plus(value)


def round_with_error(value: Decimal, error: Decimal, digits: int) -> tuple[Decimal, Decimal]:
    """At most so many digits, and an error that covers the rounding. Below the last digit, a value is 0."""
    shorter, upwards = round_to(value, digits), _context(2, ROUND_UP)
    if error and error.adjusted() < -digits and value.copy_abs() <= error:
        return Decimal(0), Decimal(f"1E-{digits}")
    if len(value.as_tuple().digits) <= digits:
        return value, error
    return shorter, upwards.add(error, Decimal(f"5E{shorter.adjusted() - digits}"))


def decimal_text(value: Decimal) -> str:
    return f"{value:f}" if -6 <= value.adjusted() < len(value.as_tuple().digits) else f"{value:e}"


def error_text(error: Decimal) -> str:
    return f"{error:.1e}" if error else "0"


def in_mu(coefficients: Sequence[int], name: str = "mu") -> fmpz_mpoly:
    return ring(name).from_dict({(i,): c for i, c in enumerate(coefficients) if c})


@working_precision(64)
def closed_form(
    polynomial: Sequence[int] | None, value: Decimal, exponent: Fraction = Fraction(0)
) -> sympy.Expr | None:
    """The number root / Gamma(exponent + 1) with this value, where a power of the root is rational or quadratic."""
    if not polynomial or max(map(abs, polynomial)) > 10**30:
        return None
    power = gcd(*(i for i, c in enumerate(polynomial) if c))
    if len(polynomial[::power]) > 3:
        return None
    c, b, a = map(sympy.Integer, [*polynomial[::power], 0][:3])
    bases = [(-b + sign * sympy.sqrt(b * b - 4 * a * c)) / (2 * a) for sign in (1, -1)] if a else [-c / b]
    gamma = sympy.gamma(sympy.Rational(exponent.numerator, exponent.denominator) + 1)
    roots = [sympy.root(abs(sympy.factor_terms(base)), power) for base in bases if base.is_real]
    target = sympy.Rational(*value.as_integer_ratio())
    tolerance = abs(target) / 10 ** (len(value.as_tuple().digits) - 2)
    candidates = {sign * root / gamma for root in roots for sign in (1, -1)}
    matches = [
        candidate for candidate in candidates if abs(candidate.evalf(40) - target) <= tolerance + abs(target) / 10**35
    ]
    return matches[0] if len(matches) == 1 and len(str(matches[0])) <= LONGEST_CLOSED_FORM else None


def closed_constants(form: AsymptoticForm) -> tuple[sympy.Expr | None, ...]:
    if form.closed_constants:
        return form.closed_constants
    if not (form.constant_minpolys and isinstance(form.exponent, Fraction)):
        return (None,) * len(form.constants)
    return tuple(closed_form(p, c, form.exponent) for p, c in zip(form.constant_minpolys, form.constants))


def form_lines(form: AsymptoticForm, digits: int, brief: bool, name: str = "a") -> Iterator[Line]:
    """`name` is that of the sequence: 'a', or 'b' for the one that is left when a power of n! is divided out."""
    if form.scaled:
        yield from _factorial_lines(form, digits)
        yield from form_lines(form.scaled, digits, brief, "b")
    elif form.saddles:
        yield from _saddle_lines(form.saddles, name)
    elif form.growth:
        yield from _main_lines(form, digits, brief, name)
    if name == "a" and not (form.growth and form.growth_class == "exponential"):
        yield sentence(f"growth class: {form.growth_class or f'not known, since {form.growth_class_reason}'}")
    if len(form.expansion) > 1 or (form.expansion and form.expansion[0].waves):
        text, latex = _stretch_factor(form.stretches)
        scale = (f"(mu^n{text})", rf"(\mu^n{latex})") if text else ("mu^n", r"\mu^n")
        yield Line(f"{name}(n) / {scale[0]} =", [f"{name}(n) / {scale[1]} ="])
        for k, term in enumerate(form.expansion):
            yield from _term_lines(term, digits, k == 0, brief)
        yield Line("  + ...", [r"\quad {} + \cdots"])
    for residue, inner in form.smaller_classes[: MOST_CLASSES_ON_SCREEN if brief else None]:
        yield _smaller_line(form, residue, inner, digits, name)
    yield from map(sentence, form.notes)
    yield from (sentence(f"not proved: {part}") for part in form.unproved)


def value_line(n: int, value: Decimal, error: Decimal | None) -> Line:
    """The approximation at one index, with its error over the exact term."""
    text = decimal_text(value)
    against = (
        "" if error is None else f"with a relative error of {error_text(error)}" if error else "to all these digits"
    )
    latex = [rf"a({n}) \approx {_decimal(value, LATEX_DIGITS)[1]}", *prose(against) * bool(against)]
    return Line(f"a({n}) is about {text}" + f", {against}" * bool(against), latex)


def _factorial_lines(form: AsymptoticForm, digits: int) -> Iterator[Line]:
    power = form.factorial_power
    assert power is not None
    text, latex = _raised("n!", "n!", power, "k", "k")
    yield Line(f"a(n) = {text} * b(n)", [rf"a(n) = {latex}\, b(n)"])
    if isinstance(power, Decimal):
        yield _number("k", "k", power, form.factorial_power_error, None, digits)
    elif form.factorial_power_error is not None:
        yield sentence(f"The terms give the power of n! to within {error_text(form.factorial_power_error)}.")


def _saddle_lines(saddles: Sequence[Saddle | None], name: str) -> Iterator[Line]:
    latex = r"(n) \sim \frac{f}{r^n \sqrt{2 \pi v}}, \text{ where } r \text{ grows with } n \text{ and}"
    yield Line(f"{name}(n) ~ f / (r^n * sqrt(2*pi*v)), where r grows with n and", [name + latex])
    for symbol, field in (("n", "mean"), ("f", "series"), ("v", "variance")):
        trees = {residue: getattr(saddle, field) for residue, saddle in enumerate(saddles) if saddle}
        is_shared = len(set(trees.values())) == 1
        for residue, tree in list(trees.items())[: 1 if is_shared else None]:
            line = Line(f"{symbol} = {expression_text(tree)}", [f"{symbol} = {expression_latex(tree)}"])
            yield line if is_shared else _in_class(line, residue, len(saddles))
    if not all(saddles):
        residues = ", ".join(str(residue) for residue, saddle in enumerate(saddles) if saddle)
        yield sentence(f"That is for n = {residues} (mod {len(saddles)}). For all other large n, {name}(n) = 0.")


def _main_lines(form: AsymptoticForm, digits: int, brief: bool, name: str) -> Iterator[Line]:
    assert form.growth is not None
    if form.exponent is not None or form.stretches:
        yield _headline(form, name)
    exact = form.closed_growth
    if exact is None and form.growth_error is None:
        exact = closed_form(form.growth_minpoly, form.growth)
    yield _number("mu", r"\mu", form.growth, form.growth_error, exact, digits)
    yield from _polynomial_lines(form.growth_minpoly, "mu", exact, brief)
    for k, stretch in enumerate(form.stretches):
        index = f"_{k + 1}" if len(form.stretches) > 1 else ""
        if stretch.coefficient is not None:
            c = f"c{index}"
            yield _number(c, c, stretch.coefficient, stretch.coefficient_error, stretch.closed_form, digits)
        if isinstance(stretch.power, Decimal):
            yield _number(f"sigma{index}", rf"\sigma{index}", stretch.power, stretch.power_error, None, digits)
    if isinstance(form.exponent, Decimal):
        exact = closed_form(form.exponent_minpoly, form.exponent)
        yield _number("alpha", r"\alpha", form.exponent, form.exponent_error, exact, digits)
        yield from _polynomial_lines(form.exponent_minpoly, "alpha", exact, brief)
    if form.has_log and isinstance(form.log_power, Decimal):
        yield _number("beta", r"\beta", form.log_power, form.log_power_error, None, digits)
    errors: Sequence[Decimal | None] = form.constant_errors or [None] * len(form.constants)
    rows = list(enumerate(zip(form.constants, errors, closed_constants(form))))
    zeros = sum(not c for c in form.constants)
    shown = [row for row in rows if row[1][0] or zeros <= 2]
    for residue, (value, error, closed) in shown[: MOST_CLASSES_ON_SCREEN if brief else None]:
        line = _number("C", "C", value, error if value else None, closed, digits)
        yield line if form.period == 1 else _in_class(line, residue, form.period)
    if brief and len(shown) > MOST_CLASSES_ON_SCREEN:
        yield sentence(f"... and {len(shown) - MOST_CLASSES_ON_SCREEN} more classes")
    if zeros > 2:
        yield Line("C = 0 for all other n", [r"C = 0 \quad \text{for all other } n"])
    if isinstance(form.log_power, Decimal) and form.log_power_error is not None and not form.has_log:
        beta, error = round_with_error(form.log_power, form.log_power_error, min(digits, 10))
        found = f"The test for a factor log(n)^beta gives beta = {decimal_text(beta)} +/- {error_text(error)}."
        yield sentence(found if error < Fraction(1, 2) else "These terms neither show nor rule out a power of log n.")


def _polynomial_lines(
    coefficients: Sequence[int] | None, name: str, exact: sympy.Expr | None, brief: bool
) -> Iterator[Line]:
    if coefficients and (exact is None or not exact.is_Rational):
        polynomial = in_mu(coefficients, name)
        yield Line(f"  {collected_text(polynomial, brief)} = 0", collected_latex(polynomial, brief, after=" = 0"))


def _headline(form: AsymptoticForm, name: str) -> Line:
    factors = [_stretch_factor(form.stretches)]
    if form.exponent is None:
        text, latex = factors[0]
        return Line(f"{name}(n) is roughly mu^n{text}", [rf"{name}(n) \approx \mu^n{latex}"])
    factors.append(_factor("n", "n", form.exponent, "alpha", r"\alpha"))
    if form.has_log and form.log_power is not None:
        factors.append(_factor("log(n)", r"(\log n)", form.log_power, "beta", r"\beta"))
    text, latex = map("".join, zip(*factors))
    if not form.constants:
        return Line(f"{name}(n) = O(mu^n{text})", [rf"{name}(n) = O(\mu^n{latex})"])
    return Line(f"{name}(n) ~ C * mu^n{text}", [rf"{name}(n) \sim C\, \mu^n{latex}"])


def _stretch_factor(stretches: Sequence[Stretch]) -> tuple[str, str]:
    texts, latexes = [], []
    for k, stretch in enumerate(stretches):
        index = f"_{k + 1}" if len(stretches) > 1 else ""
        text, latex = _raised("n", "n", stretch.power, f"sigma{index}", rf"\sigma{index}")
        texts.append(f"c{index}*{text}")
        latexes.append(f"c{index} {latex}")
    return (f" * exp({' + '.join(texts)})", rf"\, \exp({' + '.join(latexes)})") if stretches else ("", "")


def _raised(text: str, latex: str, power: int | Fraction | Decimal, name: str, symbol: str) -> tuple[str, str]:
    """An exact power is written out; any other by its name."""
    if isinstance(power, Decimal):
        return f"{text}^{name}", f"{latex}^{{{symbol}}}"
    if power == 1:
        return text, latex
    return f"{text}^{power}" if power > 0 and power.denominator == 1 else f"{text}^({power})", f"{latex}^{{{power}}}"


def _factor(text: str, latex: str, power: int | Fraction | Decimal, name: str, symbol: str) -> tuple[str, str]:
    if not isinstance(power, Decimal) and power == 0:
        return "", ""
    text, latex = _raised(text, latex, power, name, symbol)
    return f" * {text}", rf"\, {latex}"


def _scale(exponent: Fraction | Decimal, log_power: int | Fraction | Decimal | None, digits: int) -> tuple[str, str]:
    """The factors n^exponent log(n)^log_power, in figures."""
    figures = _decimal(exponent, digits) if isinstance(exponent, Decimal) else ("", "")
    power = _factor("n", "n", exponent, f"({figures[0]})", figures[1])
    logarithm = _factor("log(n)", r"(\log n)", log_power or 0, "beta", r"\beta")
    return power[0] + logarithm[0], power[1] + logarithm[1]


def _number(
    name: str, symbol: str, value: Decimal, error: Decimal | None, exact: sympy.Expr | None, digits: int
) -> Line:
    texts, latexes = [name], [symbol]
    if exact is not None:
        texts.append(str(exact).replace("**", "^").replace("zeta_prime", "zeta'"))
        latexes.append(sympy.latex(exact))
    if error is not None:
        long, short = (round_with_error(value, error, most) for most in (digits, min(digits, LATEX_DIGITS)))
        texts.append(f"{decimal_text(long[0])} +/- {error_text(long[1])}")
        latexes.append(rf"{_latex(decimal_text(short[0]))} \pm {_latex(error_text(short[1]))}")
    elif exact is None or not exact.is_Integer:
        text, latex = _decimal(value, digits)
        texts.append(text)
        latexes.append(latex)
    if len(latexes) == 3 and len(latexes[2]) > LATEX_DIGITS // 2:
        return Line(" = ".join(texts), [" = ".join(latexes[:2]), rf"\quad {{}} = {latexes[2]}"])
    return Line(" = ".join(texts), [" = ".join(latexes)])


def _decimal(value: Decimal, digits: int) -> tuple[str, str]:
    return decimal_text(round_to(value, digits)), _latex(decimal_text(round_to(value, min(digits, LATEX_DIGITS))))


def _latex(number: str) -> str:
    mantissa, _, power = number.partition("e")
    return rf"{mantissa} \cdot 10^{{{int(power)}}}" if power else mantissa


def _in_class(line: Line, residue: int, period: int | None) -> Line:
    where = rf" \quad \text{{for }} n \equiv {residue} \pmod{{{period}}}"
    is_full = sum(map(str.isdigit, line.latex[-1])) > LATEX_DIGITS - 10
    latex = [*line.latex, where] if is_full else [*line.latex[:-1], line.latex[-1] + where]
    return Line(f"{line.text}  for n = {residue} (mod {period})", latex)


def _term_lines(term: ExpansionTerm, digits: int, first: bool, brief: bool) -> Iterator[Line]:
    """One line for each constant that is not 0, and one for each wave."""
    power_text, power_latex = _scale(term.exponent, term.log_power, digits)
    period = len(term.constants)
    parts = [(c, "", "", r) for r, c in enumerate(term.constants) if c]
    for wave in term.waves:
        parts.append((wave.amplitude, *_cosine(wave, digits), -1))
    for k, (value, text, latex, residue) in enumerate(parts[: MOST_CLASSES_ON_SCREEN if brief else None]):
        sign = "-" if value < 0 else " " if first and k == 0 else "+"
        size = _decimal(value.copy_abs(), digits)
        line = Line(f"  {sign} {size[0]}{text}{power_text}", [rf"\quad {{}} {sign} {size[1]}{latex}{power_latex}"])
        yield _in_class(line, residue, period) if period > 1 and residue >= 0 else line
    if brief and len(parts) > MOST_CLASSES_ON_SCREEN:
        yield sentence(f"  ... and {len(parts) - MOST_CLASSES_ON_SCREEN} more of this order")


def _cosine(wave: Wave, digits: int) -> tuple[str, str]:
    slower = [(s.coefficient or Decimal(0), f"*n^({s.power})", rf"\, n^{{{s.power}}}") for s in wave.stretches]
    parts = [(wave.angle, "*n", r"\, n"), *slower, (wave.log_angle, "*log(n)", r" \log n")]
    text = latex = ""
    for value, plain, typeset in [*(part for part in parts if part[0]), (wave.phase, "", "")]:
        sign = (" - " if value < 0 else " + ") if text else "-" * (value < 0)
        size = _decimal(value.copy_abs(), digits)
        text, latex = f"{text}{sign}{size[0]}{plain}", f"{latex}{sign}{size[1]}{typeset}"
    return f" * cos({text})", rf" \cos({latex})"


def _smaller_line(form: AsymptoticForm, residue: int, inner: AsymptoticForm, digits: int, name: str) -> Line:
    if inner.growth is None or inner.exponent is None or inner.stretches:
        return _in_class(sentence(f"{name}(n) is of smaller order"), residue, form.period)
    growth, power = _decimal(inner.growth, digits), _scale(inner.exponent, inner.log_power, digits)
    if inner.growth_minpoly and inner.growth_minpoly[1:] == (1,):
        growth = _decimal(Decimal(-inner.growth_minpoly[0]), digits)
    text, latex = f"{growth[0]}^n{power[0]}", f"({growth[1]})^n{power[1]}"
    if inner.period == form.period and inner.constants[residue]:
        constant = _decimal(inner.constants[residue], digits)
        line = Line(f"{name}(n) ~ {constant[0]} * {text}", [rf"{name}(n) \sim {constant[1]} \cdot {latex}"])
    else:
        line = Line(f"{name}(n) = O({text})", [f"{name}(n) = O({latex})"])
    return _in_class(line, residue, form.period)


def _context(digits: int, rounding: str | None = None) -> Context:
    return Context(prec=digits, rounding=rounding, Emax=MAX_EMAX, Emin=MIN_EMIN, traps=[])
