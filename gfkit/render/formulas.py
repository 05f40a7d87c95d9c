"""Polynomials in and out: between FLINT and SymPy term by term, and as text or LaTeX collected by powers of F.

Nothing here parses text with SymPy, whose parsers evaluate it, and SymPy is imported only to take or give its objects.
"F" means the last variable of a polynomial's ring.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from flint import fmpz, fmpz_mpoly

from gf import limits
from gf.algebra.polynomial import primitive, ring
from gf.algebra.ratio import Ratio, with_integers
from gf.errors import InputError, LimitError
from gf.lazy import lazy
from gf.problems.expression import Binary, Expression, Name, Negative, Number, Product, Sum
from gf.syntax.printing.latex import name_latex

if TYPE_CHECKING:
    import sympy
    from sympy.core import function as sympy_functions

    from gf.syntax.polynomials import parser
else:
    parser = lazy("gf.syntax.polynomials.parser")
    sympy = lazy("sympy")
    sympy_functions = lazy("sympy.core.function")

PolynomialLike: TypeAlias = "str | fmpz_mpoly | sympy.Expr | sympy.Eq | sympy.Poly"

LONGEST_ON_SCREEN = 1500  # Characters of a polynomial beyond which `brief` summarises it.
LATEX_WIDTH = 62  # Printed characters that fit a line of an article.
_HIGHEST_FACTORED = 12  # The degree of a coefficient that LaTeX may show as a product.


def to_sympy(polynomial: fmpz_mpoly) -> sympy.Expr:
    """An expanded expression in plain symbols named as the ring's variables.

    >>> x, F = ring("x", "F").gens()
    >>> to_sympy(x * F**2 - F + 1)
    F**2*x - F + 1
    """
    symbols = [sympy.Symbol(name) for name in polynomial.context().names()]
    return sympy.Add(
        *(
            sympy.Mul(sympy.Integer(int(c)), *(symbol ** int(power) for symbol, power in zip(symbols, powers) if power))
            for powers, c in polynomial.terms()
        )
    )


def ratio_to_sympy(ratio: Ratio) -> sympy.Expr:
    """A quotient of expanded polynomials with integer coefficients."""
    above, below = with_integers(ratio)
    return to_sympy(above) / to_sympy(below)


def lettered(polynomial: fmpz_mpoly, letters: Sequence[str]) -> fmpz_mpoly:
    """To be shown with these names for its first variables. FLINT takes only ASCII, so `names_of` reads them back."""
    names = (*(letter.encode("unicode_escape").decode() for letter in letters), *names_of(polynomial)[len(letters) :])
    return ring(*names).from_dict(polynomial.to_dict()) if letters else polynomial


def names_of(polynomial: fmpz_mpoly) -> list[str]:
    return [name.encode().decode("unicode_escape") for name in polynomial.context().names()]


def as_polynomial(value: PolynomialLike, variables: Sequence[str] = ("x", "F")) -> fmpz_mpoly:
    """The primitive polynomial that a user means by text, or by a SymPy expression, equation or `Poly`."""
    if isinstance(value, str):
        return parser.parse_polynomial(value, tuple(variables))
    if isinstance(value, fmpz_mpoly) and not value.is_zero() and tuple(value.context().names()) == tuple(variables):
        return primitive(ring(*variables).from_dict(value.to_dict()))
    return from_sympy(to_sympy(value) if isinstance(value, fmpz_mpoly) else value, variables)


def check_polynomial(value: object) -> None:
    """Refuse, before it is handed to another process, a value of a type that `as_polynomial` does not read."""
    sympy = sys.modules.get("sympy")
    if not (isinstance(value, str | fmpz_mpoly) or sympy and isinstance(value, sympy.Basic)):
        raise _no_polynomial(value)


def _no_polynomial(value: object) -> InputError:
    return InputError(
        f"expected a polynomial, not a value of type {type(value).__name__}",
        'Pass text such as "x*F^2 - F + 1", or a SymPy expression. For an equation use sympy.Eq, not ==.',
    )


def from_sympy(value: object, variables: Sequence[str] = ("x", "F")) -> fmpz_mpoly:
    """The primitive numerator, in lowest terms, of a rational expression or of the difference of an equation's sides.

    `F(x)` stands for F. Other letters are accepted where only one reading is possible, as in `A(t)`, or x beside y.
    """
    if isinstance(value, sympy.Poly):
        value = value.as_expr()
    if not isinstance(value, sympy.Expr | sympy.Eq):
        raise _no_polynomial(value)
    # SymPy would cancel a divisor that stands on both sides, so they are subtracted here.
    names, sides = (
        _variable_names(value, variables),
        value.args if isinstance(value, sympy.Eq) else (value, sympy.S.Zero),
    )
    left, right = (_expression(side, names) for side in sides)
    return parser.polynomial_of(Sum((left, Negative(right))), variables)


def _variable_names(expression: sympy.Basic, variables: Sequence[str]) -> dict[Any, str]:
    names = {symbol: str(symbol) for symbol in expression.free_symbols}
    calls = expression.atoms(sympy_functions.AppliedUndef)
    if len(calls) > 1 or any(not argument.is_Symbol for call in calls for argument in call.args):
        raise InputError(
            f"the polynomial holds {', '.join(sorted(map(str, calls)))}", "It may hold one series, such as F(x)."
        )
    for call in calls:
        if len(call.args) == len(variables) - 1 and names.keys() <= set(call.args):
            return {**dict(zip(call.args, variables)), call: variables[-1]}
        names[call] = call.name
    strange = sorted(set(names.values()) - set(variables))
    unused = [name for name in variables if name not in names.values()]
    if len(strange) == len(unused) == 1:
        return {atom: unused[0] if name in strange else name for atom, name in names.items()}
    if strange:
        raise InputError(f"the polynomial holds {', '.join(strange)}", f"Write it in {' and '.join(variables)}.")
    return names


def _expression(node: Any, names: dict[Any, str], depth: int = 0) -> Expression:
    if depth > limits.NESTING:
        raise LimitError(f"the expression is nested beyond the limit of {limits.NESTING}", "Expand it first.")
    if node in names:
        return Name(names[node])
    if node.is_Rational:
        size = Number(abs(int(node.p))) if node.q == 1 else Binary("/", Number(abs(int(node.p))), Number(int(node.q)))
        return Negative(size) if node.p < 0 else size
    if node.is_Float:
        raise InputError(f"the polynomial holds the decimal {node}", "Use exact numbers, such as sympy.Rational(1, 2).")
    if not (node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer)):
        raise InputError(f"{node} cannot be part of a polynomial", "Use +, -, *, / and whole powers only.")
    if node.is_Pow and abs(node.exp) > limits.EXPONENT:
        raise LimitError(f"an exponent is beyond the limit of {limits.EXPONENT:,}", "Use smaller exponents.")
    parts = tuple(_expression(part, names, depth + 1) for part in node.args)
    return Sum(parts) if node.is_Add else Product(parts) if node.is_Mul else Binary("^", parts[0], parts[1])


def collected_text(polynomial: fmpz_mpoly, brief: bool = False, width: int | None = None) -> str:
    """Text that gfkit reads back, by falling powers of F. Lines after the first start with an operator.

    With `brief`, a large polynomial gives way to its `summary`. With `width`, lines are broken between terms.

    >>> x, F = ring("x", "F").gens()
    >>> collected_text(x**4 * F**2 - 2 * x**3 * (x - 1) * F + x - 1)
    'x^4*F^2 - 2*x^3*(x - 1)*F + x - 1'
    """
    if brief and is_large(polynomial):
        return f"<{summary(polynomial)}>"
    return "\n  ".join(_lines(_groups(polynomial, latex=False), width))


def collected_latex(polynomial: fmpz_mpoly, brief: bool = False, after: str = "") -> list[str]:
    r"""Lines for `gfkit.render.typesetting.display`, the last of which ends with `after`.

    >>> x, F = ring("x", "F").gens()
    >>> collected_latex((x - 1) * F**2 + 1, after=" = 0")
    ['(x - 1) F^{2} + 1 = 0']
    """
    if brief and is_large(polynomial):
        return [rf"\langle\text{{{summary(polynomial)}}}\rangle{after}"]
    first, *rest = _lines(_groups(polynomial, latex=True), LATEX_WIDTH)
    lines = [first, *(rf"\quad {{}} {line}" for line in rest)]
    return [*lines[:-1], lines[-1] + after]


def is_large(polynomial: fmpz_mpoly) -> bool:
    """Whether it would fill a screen."""
    return sum(6 + 0.302 * c.bit_length() for c in polynomial.coeffs()) > LONGEST_ON_SCREEN


def summary(polynomial: fmpz_mpoly) -> str:
    """Its size, in words.

    >>> x, F = ring("x", "F").gens()
    >>> summary(x * F**2 - 12 * F + 1)
    'degree 2 in F, 1 in x; 3 terms of up to 2 digits'
    """
    degrees = [f"{degree} in {name}" for name, degree in zip(names_of(polynomial), polynomial.degrees())]
    digits = len(str(max(map(abs, polynomial.coeffs()), default=0)))
    return f"degree {', '.join(reversed(degrees))}; {len(polynomial)} terms of up to {digits} digits"


class _SignedTerm(NamedTuple):
    """A signed term, with any bracket that opens before it or closes after it. Lines break between pieces."""

    negative: bool
    body: str


def _groups(polynomial: fmpz_mpoly, latex: bool) -> list[list[_SignedTerm]]:
    """For each power of F, its coefficient with the common monomial taken out."""
    names = names_of(polynomial)
    rows: dict[int, list[tuple[tuple[int, ...], fmpz]]] = {}
    for powers, c in sorted(polynomial.terms(), key=lambda term: term[0][::-1], reverse=True):
        rows.setdefault(powers[-1], []).append((powers, c))
    times = " " if latex else "*"

    def monomial(c: fmpz, powers: Sequence[int]) -> str:
        factors = [_variable(name, power, latex) for name, power in zip(names, powers) if power]
        return times.join([str(abs(c)), *factors] if abs(c) != 1 or not factors else factors)

    groups = []
    for power, row in rows.items():
        if power == 0 or len(row) == 1:
            groups.append([_SignedTerm(c < 0, monomial(c, powers)) for powers, c in row])
            continue
        content = fmpz(0)
        for _, c in row:
            content = content.gcd(c)
        content = -content if row[0][1] < 0 else content
        least = [min(column) for column in zip(*(powers for powers, _ in row))]
        pieces = [
            _SignedTerm(c * content < 0, monomial(c // content, [p - q for p, q in zip(powers, least)]))
            for powers, c in row
        ]
        common = monomial(content, least[:-1])
        if latex and (product := _factored(row, content, least, names)):
            body = " ".join([common] * (common != "1") + [product, _variable(names[-1], power, latex)])
            if _size(body) < min(LATEX_WIDTH, _size(common) + sum(_size(piece.body) for piece in pieces)):
                groups.append([_SignedTerm(content < 0, body)])
                continue
        pieces[0] = _SignedTerm(content < 0, ("" if common == "1" else common + times) + "(" + pieces[0].body)
        pieces[-1] = _SignedTerm(pieces[-1].negative, f"{pieces[-1].body}){times}{_variable(names[-1], power, latex)}")
        groups.append(pieces)
    return groups or [[_SignedTerm(False, "0")]]


def _factored(
    row: Sequence[tuple[tuple[int, ...], fmpz]], content: fmpz, least: Sequence[int], names: Sequence[str]
) -> str | None:
    """In LaTeX, what is left of a small coefficient in one variable, if that has several factors."""
    if len(names) != 2 or row[0][0][0] - least[0] > _HIGHEST_FACTORED:
        return None
    rest = ring(names[0]).from_dict({(powers[0] - least[0],): c // content for powers, c in row})
    factors = sorted(rest.factor()[1], key=lambda pair: (pair[0].degrees(), pair[0].coeffs()[0], -pair[0].coeffs()[-1]))
    if sum(exponent for _, exponent in factors) == 1:
        return None
    return " ".join(
        f"({_lines(_groups(factor, latex=True), None)[0]})" + f"^{{{exponent}}}" * (exponent > 1)
        for factor, exponent in factors
    )


def _variable(name: str, power: int, latex: bool) -> str:
    if not latex:
        return name if power == 1 else f"{name}^{power}"
    return name_latex(name) if power == 1 else f"{name_latex(name)}^{{{power}}}"


def _lines(groups: list[list[_SignedTerm]], width: int | None) -> list[str]:
    """Fill lines, and start a new one for a power of F that does not fit on the current one."""
    lines: list[list[str]] = [[]]
    used = 0
    for group in groups:
        for index, (negative, body) in enumerate(group):
            needed = sum(_size(piece.body) for piece in (group if index == 0 else [group[index]]))
            if width is not None and used and used + needed > width:
                lines.append([])
                used = 0
            first = len(lines) == 1 and not used
            lines[-1].append("-" * negative + body if first else f"{'-' if negative else '+'} {body}")
            used += _size(body)
    return [" ".join(line) for line in lines]


def _size(body: str) -> int:
    """Printed characters, with the sign before. LaTeX's spaces, braces and carets take no room."""
    return 3 + len(body) - body.count(" ") - 3 * body.count("^{") + 2 * sum(map(body.count, "+-"))
