"""Rules and equations in LaTeX, set as a paper would set them, with long lines broken between terms.

While a line is built, a line end in it marks a place where it may break. Brackets have a fixed size, so that a break
may fall inside them.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

from gf.algebra.numbers import term_text
from gf.problems.equations import Equations
from gf.problems.expression import (
    Binary,
    Calculus,
    Call,
    Comparison,
    Condition,
    Conditional,
    ContinuedFraction,
    Expression,
    Extraction,
    Function,
    Hypergeometric,
    Iterated,
    Junction,
    Name,
    Negative,
    Not,
    Number,
    OverDivisors,
    Product,
    Special,
    Sum,
    Unknown,
)
from gf.problems.rule import Child, Counted, Head, Production, Rule, weight_of
from gf.syntax.printing.display import display, is_text_letter
from gf.syntax.printing.text import (
    ATOM,
    NEGATIVE,
    POWER,
    PRODUCT,
    SUM,
    Signatures,
    binding,
    derivative_letters,
    is_bare,
    signatures_of,
)

_WIDTH = 60  # Printed characters that fit a line of an article.
_UNBROKEN = 24  # A bracket up to this wide stays on one line.
_RELATIONS = {"<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne", "<": "<", ">": ">"}
_LARGE_SIGNS = {"Sum": r"\sum", "Product": r"\prod"}
GREEK = re.compile(
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|upsilon|phi|chi|psi|"
    "omega|Gamma|Delta|Theta|Lambda|Xi|Pi|Sigma|Upsilon|Phi|Psi|Omega"
)


def rule_latex(rule: Rule) -> str:
    """A rule as a display."""
    return display(rule_lines(rule))


def equations_latex(equations: Equations) -> str:
    """A system as a display."""
    return display(equations_lines(equations))


def expression_latex(expression: Expression, equations: Equations | None = None) -> str:
    r"""An expression, for use inside mathematics. `equations` supplies the letters of derivatives.

    >>> print(expression_latex(Binary("/", Unknown("B1", (0, 0), (Name("x"), Number(1))), Number(2))))
    \frac{B_{1}(x,1)}{2}
    """
    return Setter(signatures_of(equations)).unbroken(expression)


def rule_lines(rule: Rule) -> list[str]:
    """The lines of `rule_latex`, for a larger display."""
    axioms = [
        _head(Head(axiom.name, axiom.values)) + (rf"\text{{ at level }}{axiom.level}" if axiom.level else "")
        for axiom in rule.axioms
    ]
    lines = [r"\text{mark }" + ", ".join(map(name_latex, rule.marks))] * bool(rule.marks)
    lines.append(rf"\text{{axiom{'s' * (len(axioms) > 1)} }}" + ",\\ \n".join(axioms))
    lines += [_production(line, rule.marks) for line in rule.productions]
    if rule.counted:
        joint = ",\\ \n" if all(counted.guard is None for counted in rule.counted) else ";\\ \n"
        lines.append(r"\text{count }" + joint.join(map(_counted, rule.counted)))
    return [part for line in lines for part in filled(line)]


def equations_lines(equations: Equations) -> list[str]:
    """The lines of `equations_latex`, for a larger display."""
    setter = Setter(signatures_of(equations))
    lines = []
    for equation in equations.equations:
        left = f"{name_latex(equation.name)}({','.join(map(name_latex, equation.variables))})"
        lines += filled(f"{left} = {setter.latex(equation.right)}")
    return lines


def formula_lines(left: Expression, right: Expression, equations: Equations) -> list[str]:
    """The lines of left = right, in the unknowns of a system."""
    setter = Setter(signatures_of(equations))
    return filled(f"{setter.latex(left)} = {setter.latex(right)}")


def name_latex(name: str, subscripts: Sequence[str] = ()) -> str:
    r"""A name, with its final digits or what follows an underscore as a subscript.

    >>> print(name_latex("b1"), name_latex("A_even", ["y"]), name_latex("lambda"))
    b_{1} A_{\mathit{even},y} \lambda
    """
    match = re.fullmatch(r"([^_0-9]+)(?:_(.+)|([0-9]+))", name)
    stem, index = (match[1], [_word(match[2] or match[3])]) if match else (name, [])
    lowered = ",".join([*index, *subscripts])
    return f"{_word(stem)}_{{{lowered}}}" if lowered else _word(stem)


def _word(word: str) -> str:
    if len(word) == 1 and (greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(word, ""))):
        spelt = greek[2].replace("LAMDA", "LAMBDA")
        spelt = spelt.lower() if greek[1] == "SMALL" else spelt.capitalize()
        word = spelt if GREEK.fullmatch(spelt) else word
    if GREEK.fullmatch(word):
        return f"\\{word}"
    if re.fullmatch("[A-Za-z]?|[0-9]+", word):
        return word
    return rf"\mathit{{{''.join(map(_letter, word))}}}"


def _letter(letter: str) -> str:
    """One that LaTeX does not have appears as its code."""
    if is_text_letter(letter):
        return rf"\textit{{{letter}}}"
    return letter if letter.isascii() and letter.isalnum() else r"\_" if letter == "_" else f"U{ord(letter):04X}"


def _width(latex: str) -> int:
    """About how many characters wide it prints."""
    bare = re.sub(r"\\(?:textit|text|mathit|frac|binom|[Bb]ig[lr])|[{}^_\n]", "", latex)
    bare = re.sub(r"\\[A-Za-z]+", "..", bare)
    return len(bare.replace(" ", "")) + sum(map(bare.count, "+-="))


def filled(line: str) -> list[str]:
    first, *pieces = line.split("\n")
    lines, used = [first], _width(first)
    for piece in pieces:
        if used + _width(piece) > _WIDTH:
            lines.append(r"\qquad {}")
            used = 4
        lines[-1] += piece
        used += _width(piece)
    return lines


def _bracketed(latex: str) -> str:
    if _width(latex) <= _UNBROKEN:
        latex = latex.replace("\n", "")
    if r"\frac" in latex:
        return rf"\Bigl({latex}\Bigr)"
    return rf"\bigl({latex}\bigr)" if "(" in latex else f"({latex})"


class Setter:
    """A formula gives its `size`, and has primes for derivatives."""

    def __init__(self, signatures: Signatures, size: str | None = None) -> None:
        self.signatures = signatures
        self.size = size

    def unbroken(self, expression: Expression, place: int = SUM) -> str:
        return self.latex(expression, place).replace("\n", "")

    def latex(self, expression: Expression, place: int = SUM) -> str:
        if _binding(expression) < place:
            return _bracketed(self.latex(expression))
        match expression:
            case Number(value):
                return term_text(value)
            case Name(name):
                return name_latex(name.rstrip("'")) + "'" * name.endswith("'")
            case Negative(operand):
                return "-" + self.latex(operand, PRODUCT)
            case Sum(terms):
                return self.latex(terms[0], NEGATIVE) + "".join(map(self._signed, terms[1:]))
            case Product(factors):
                return self._product(factors)
            case Binary("^", base, exponent):
                return f"{self.latex(base, ATOM)}^{{{self.unbroken(exponent)}}}"
            case Binary("/", numerator, denominator):
                return self._fraction(numerator, denominator)
            case Binary("//", left, right):
                return rf"\lfloor {self.unbroken(left, PRODUCT)}/{self.unbroken(right, POWER)} \rfloor"
            case Binary(_, left, right):
                return rf"{self.latex(left, POWER)} \bmod {self.latex(right, POWER)}"
            case Call("binomial", (n, k)):
                return rf"\binom{{{self.unbroken(n)}}}{{{self.unbroken(k)}}}"
            case Call("abs", (operand,)):
                return rf"\lvert {self.unbroken(operand)} \rvert"
            case Call(function, arguments):
                return rf"\{function}({', '.join(map(self.unbroken, arguments))})"
            case Unknown(name, (order,), (argument,)) if self.size:
                return name_latex(name) + "'" * order + f"({self.unbroken(argument)})"
            case Unknown(name, _, arguments):
                letters = " ".join(map(name_latex, derivative_letters(expression, self.signatures)))
                return f"{name_latex(name, [letters] if letters else [])}({','.join(map(self.unbroken, arguments))})"
            case _:
                return self._special(expression)

    def _special(self, expression: Special) -> str:
        match expression:
            case Function("Pi", _):
                return r"\pi"
            case Function("sqrt", (operand,)) if _width(self.latex(operand)) < _WIDTH - 10:
                return rf"\sqrt{{{self.unbroken(operand)}}}"
            case Function("binomial", arguments):
                return self.latex(Call("binomial", arguments))
            case Function("factorial" | "double_factorial" as name, (operand,)):
                return self.latex(operand, ATOM) + ("!" if name == "factorial" else "!!")
            case Function(name, arguments):
                word = name.replace("_", r"\_")
                return rf"\operatorname{{{word}}}{_bracketed(', '.join(map(self.latex, arguments)))}"
            case Hypergeometric(upper, lower, argument):
                parts = (", ".join(map(self.unbroken, part)) for part in (upper, lower, (argument,)))
                return f"{{}}_{{{len(upper)}}}F_{{{len(lower)}}}{_bracketed('; '.join(parts))}"
            case Iterated(kind, index, first, last, body):
                low, high = self.unbroken(first) if first else r"-\infty", self.unbroken(last) if last else r"\infty"
                return f"{_LARGE_SIGNS[kind]}_{{{name_latex(index)}={low}}}^{{{high}}} {self.latex(body, PRODUCT)}"
            case OverDivisors(kind, index, number, body):
                divides = rf"{name_latex(index)} \mid {self.unbroken(number)}"
                return f"{_LARGE_SIGNS[kind]}_{{{divides}}} {self.latex(body, PRODUCT)}"
            case ContinuedFraction(index, start, body):
                since = f"{name_latex(index)}={self.unbroken(start)}"
                return rf"\operatorname{{ContinuedFraction}}_{{{since}}}{_bracketed(self.latex(body))}"
            case Calculus(kind, operand):
                size, inner = name_latex(self.size or "x"), _bracketed(self.latex(operand))
                return rf"\frac{{d}}{{d{size}}}{inner}" if kind == "Derivative" else rf"\int {inner}\,d{size}"
            case Extraction(variables, exponents, body):
                powers = (self.unbroken(Binary("^", Name(name), power)) for name, power in zip(variables, exponents))
                return rf"[{' '.join(powers)}]\, {self.latex(body, PRODUCT)}"
            case Conditional(condition, then, otherwise):
                test = _condition(condition).replace("\n", "")
                if (then, otherwise) == (Number(1), Number(0)):
                    return f"[{test}]"
                one, other = self.unbroken(then), self.unbroken(otherwise)
                return rf"\begin{{cases}} {one} & {test} \\ {other} & \text{{otherwise}} \end{{cases}}"

    def _signed(self, term: Expression) -> str:
        if isinstance(term, Negative):
            return f"\n - {self.latex(term.operand, PRODUCT)}"
        return f"\n + {self.latex(term, PRODUCT)}"

    def _product(self, factors: Sequence[Expression]) -> str:
        first, *rest = (self.latex(factor, PRODUCT) for factor in factors)
        if max(map(_width, "".join([first, *rest]).split("\n"))) > _WIDTH - 10:
            return "\n \\cdot ".join([first, *rest])
        # Side by side, 2 and 3 would read as 23, and 2 and 1/3 as a mixed number.
        return first + "".join(rf" \cdot {f}" if re.match(r"\d|\\frac\{\d+\}", f) else f" {f}" for f in rest)

    def _fraction(self, numerator: Expression, denominator: Expression) -> str:
        above, below = self.latex(numerator), self.latex(denominator)
        if _width(below) > _WIDTH - 10:
            return f"{_grouped(above, numerator)}\n \\big/ {_bracketed(below)}"
        below = below.replace("\n", "")
        if _width(above) > _WIDTH - 15:
            if isinstance(numerator, Product):
                leading = self._product(numerator.factors[:-1]).replace("\n", "")
                if _width(leading) <= _WIDTH // 2:
                    return rf"\frac{{{leading}}}{{{below}}} {self.latex(numerator.factors[-1], PRODUCT)}"
            return rf"\frac{{1}}{{{below}}} {_grouped(above, numerator)}"
        return rf"\frac{{{above.replace(chr(10), '')}}}{{{below}}}"


def _grouped(latex: str, expression: Expression) -> str:
    return _bracketed(latex) if _binding(expression) < PRODUCT else latex


def _binding(expression: Expression) -> int:
    """In print, floor brackets close a quotient, and `mod` is too loose to stand beside anything."""
    if isinstance(expression, Binary) and expression.operator in ("//", "%"):
        return ATOM if expression.operator == "//" else SUM
    return NEGATIVE if isinstance(expression, Iterated | OverDivisors | Calculus) else binding(expression)


_INTEGERS = Setter({})


def _head(head: Head) -> str:
    parameters = (name_latex(p) if isinstance(p, str) else term_text(p) for p in head.parameters)
    return f"{name_latex(head.name)}({', '.join(parameters)})"


def _child(child: Child, marks: Sequence[str]) -> str:
    label = f"{name_latex(child.name)}({', '.join(map(_INTEGERS.unbroken, child.arguments))})"
    weight = weight_of(child, marks)
    return label if weight == Number(1) else f"{label}^{{{_INTEGERS.unbroken(weight)}}}"


def _condition(condition: Condition, nested: bool = False) -> str:
    match condition:
        case Comparison(sign, left, right):
            return f"{_INTEGERS.unbroken(left)} {_RELATIONS[sign]} {_INTEGERS.unbroken(right)}"
        case Junction(word, operands):
            joined = f"\n\\text{{ {word} }}".join(_condition(operand, True) for operand in operands)
            return _bracketed(joined) if nested else joined
        case Not(operand):
            return rf"\text{{not }}{_bracketed(_condition(operand))}"


def _production(production: Production, marks: Sequence[str]) -> str:
    arrow = r"\longrightarrow" if production.jump == 1 else rf"\overset{{{production.jump}}}{{\longrightarrow}}"
    line = f"{_head(production.head)} {arrow} " + "\\,\n".join(_child(child, marks) for child in production.children)
    for index, loop in enumerate(production.loops):
        low, high = _INTEGERS.unbroken(loop.low), _INTEGERS.unbroken(loop.high)
        line += (",\\ \n" if index else "\\quad \n\\text{for }") + rf"{low} \le {name_latex(loop.variable)} \le {high}"
    return line if production.guard is None else f"{line}\\quad \n\\text{{if }}{_condition(production.guard)}"


def _counted(counted: Counted) -> str:
    head = name_latex(counted.head.name) if is_bare(counted) else _head(counted.head)
    return head if counted.guard is None else rf"{head}\text{{ if }}{_condition(counted.guard)}"
