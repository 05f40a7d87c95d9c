"""Rules, equations and expressions as text that parses back to the same object."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from gf import limits
from gf.algebra.numbers import term_text
from gf.problems.equations import Equation, Equations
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
from gf.problems.rule import Axiom, Child, Counted, Head, Production, Rule, any_label, weight_of
from gf.syntax.trees.wanted import default_series, needs_of, number_zero

SUM, NEGATIVE, PRODUCT, POWER, ATOM = range(5)
_WIDTH = 100
_USUAL_VARIABLES = "xyzuvw"

Signatures = Mapping[str, Sequence[str]]


def binding(expression: Expression) -> int:
    """How tightly an expression holds together. It needs brackets in a place that asks for more."""
    match expression:
        case Sum():
            return SUM
        case Negative() | Extraction():
            return NEGATIVE
        case Binary("^") | Function("factorial" | "double_factorial"):
            return POWER
        case Product() | Binary():
            return PRODUCT
    return ATOM


def signatures_of(equations: Equations | None) -> Signatures:
    """The variables of each unknown."""
    return {equation.name: equation.variables for equation in equations.equations} if equations else {}


def derivative_letters(unknown: Unknown, signatures: Signatures) -> list[str]:
    """y, y for A_yy. An unknown that `signatures` lacks is taken to be in x, y, z, ..."""
    variables = signatures.get(unknown.name, _USUAL_VARIABLES)
    return [variable for variable, order in zip(variables, unknown.derivatives) for _ in range(order)]


def expression_text(expression: Expression, equations: Equations | None = None) -> str:
    """An expression of a rule or of an equation. `equations` supplies the letters of derivatives.

    >>> expression_text(Product((Name("x"), Sum((Number(1), Negative(Unknown("A", (0, 1), (Name("x"), Number(1)))))))))
    'x*(1 - A_y(x,1))'
    """
    return Writer(signatures_of(equations), " ").text(expression)


def condition_text(condition: Condition, writer: Writer | None = None) -> str:
    writer = writer or _COMPACT
    match condition:
        case Comparison(sign, left, right):
            return f"{writer.text(left)} {sign} {writer.text(right)}"
        case Junction(word, operands):
            return f" {word} ".join(_operand_text(operand, writer) for operand in operands)
        case Not(operand):
            return f"not {_operand_text(operand, writer)}"


def _operand_text(condition: Condition, writer: Writer) -> str:
    text = condition_text(condition, writer)
    return f"({text})" if isinstance(condition, Junction) else text


class Writer:
    """`gap` stands on both sides of + and -. A formula gives its `size`, and has primes for derivatives."""

    def __init__(self, signatures: Signatures, gap: str, size: str | None = None) -> None:
        self.signatures = signatures
        self.gap = gap
        self.size = size

    def text(self, expression: Expression, place: int = SUM) -> str:
        if binding(expression) < place:
            return f"({self.text(expression)})"
        match expression:
            case Number(value):
                return term_text(value)
            case Name(name):
                return name
            case Negative(operand):
                return "-" + self.text(operand, ATOM if _rounds(operand) else PRODUCT)
            case Sum(terms):
                return self.gap.join(self.signed_terms(terms))
            case Product(factors):
                first = self.text(factors[0], PRODUCT if isinstance(factors[0], Binary) else POWER)
                return "*".join([first, *(self.text(factor, POWER) for factor in factors[1:])])
            case Binary("^", base, Number(1) as one) if binding(base) < ATOM or isinstance(base, Unknown | Special):
                return f"{self.text(base, ATOM)}^({self.text(one)})"  # (1 - x)^1/2 is refused, as it looks like a root.
            case Binary("^", base, exponent):
                return f"{self.text(base, ATOM)}^{self.text(exponent, ATOM)}"
            case Binary(sign, left, right):
                return f"{self.text(left, PRODUCT)}{sign if sign == '/' else f' {sign} '}{self.text(right, POWER)}"
            case Call(function, arguments):
                return f"{function}({', '.join(map(self.text, arguments))})"
            case Unknown(_, _, arguments):
                return f"{self._unknown_name(expression)}({','.join(map(self.text, arguments))})"
            case _:
                return self._special(expression)

    def _special(self, expression: Special) -> str:
        match expression:
            case Function("Pi", _):
                return "Pi"
            case Function("factorial" | "double_factorial" as name, (operand,)):
                return self.text(operand, ATOM) + ("!" if name == "factorial" else "!!")
            case Function(name, arguments):
                return f"{name}({', '.join(map(self.text, arguments))})"
            case Hypergeometric(upper, lower, argument):
                above, below = (", ".join(map(self.text, parameters)) for parameters in (upper, lower))
                return f"hypergeom([{above}], [{below}], {self.text(argument)})"
            case Iterated(kind, index, first, last, body):
                ends = self.text(first) if first else "-oo", self.text(last) if last else "oo"
                return f"{kind}({self.text(body)}, {index} = {'..'.join(ends)})"
            case OverDivisors(kind, index, number, body):
                return f"{kind}({self.text(body)}, {index}|{self.text(number)})"
            case ContinuedFraction(index, start, body):
                return f"ContinuedFraction({self.text(body)}, {index} = {self.text(start)}..oo)"
            case Calculus(kind, operand):
                return f"{'diff' if kind == 'Derivative' else kind}({self.text(operand)}, {self.size or 'x'})"
            case Extraction(variables, exponents, body):
                powers = (f"{variable}^{self.text(exponent, ATOM)}" for variable, exponent in zip(variables, exponents))
                return f"[{'*'.join(powers)}] {self.text(body, PRODUCT)}"
            case Conditional(condition, then, otherwise):
                return f"if({condition_text(condition, self)}, {self.text(then)}, {self.text(otherwise)})"

    def signed_terms(self, terms: Sequence[Expression]) -> list[str]:
        return [self.text(terms[0], NEGATIVE)] + [
            f"-{self.gap}{self.text(term.operand, PRODUCT)}"
            if isinstance(term, Negative)
            else f"+{self.gap}{self.text(term, PRODUCT)}"
            for term in terms[1:]
        ]

    def _unknown_name(self, unknown: Unknown) -> str:
        letters = derivative_letters(unknown, self.signatures)
        if not letters:
            return unknown.name
        if self.size and len(unknown.arguments) == 1:
            return unknown.name + "'" * len(letters)
        name = f"{unknown.name}_{''.join(letters)}"
        variables = self.signatures.get(unknown.name, ())
        if len(name) > limits.NAME_CHARACTERS:
            orders = ",".join(f"{letter}^{letters.count(letter)}" for letter in dict.fromkeys(letters))
            return f"{unknown.name}_{{{orders}}}"
        nested = any(one != other and other.startswith(one) for one in variables for other in variables)
        return f"{unknown.name}_{{{','.join(letters)}}}" if nested or name in self.signatures else name


_COMPACT = Writer({}, "")


def _rounds(expression: Expression) -> bool:
    """Whether a minus sign in front would be caught by a // or a %."""
    if isinstance(expression, Product):
        return _rounds(expression.factors[0])
    return isinstance(expression, Binary) and expression.operator in ("//", "%")


def is_bare(counted: Counted) -> bool:
    """Whether a count line is just a name."""
    head = counted.head
    return bool(head.name) and counted.guard is None and head == any_label(head.name, len(head.parameters))


def head_text(head: Head) -> str:
    """A head, or a label if its parameters are all numbers."""
    return f"{head.name}({', '.join(p if isinstance(p, str) else term_text(p) for p in head.parameters)})"


def _axiom_text(axiom: Axiom) -> str:
    return f"axiom {head_text(Head(axiom.name, axiom.values))}" + (f" at {axiom.level}" if axiom.level else "")


def _child_text(child: Child, marks: Sequence[str]) -> str:
    label = f"{child.name}({', '.join(map(_COMPACT.text, child.arguments))})"
    weight = weight_of(child, marks)
    return label if weight == Number(1) else f"{label}^{_COMPACT.text(weight, ATOM)}"


def _guard_text(guard: Condition | None) -> str:
    return "" if guard is None else f" if {condition_text(guard)}"


def production_text(production: Production, marks: Sequence[str] = ()) -> str:
    pieces = [head_text(production.head), "->" if production.jump == 1 else f"-{production.jump}->"]
    pieces += (_child_text(child, marks) for child in production.children)
    for loop in production.loops:
        pieces.append(f"for {loop.variable} in {_COMPACT.text(loop.low)}..{_COMPACT.text(loop.high)}")
    return " ".join(pieces) + _guard_text(production.guard)


def rule_text(rule: Rule) -> str:
    """A rule as the text of a .rule file, without a final line end."""
    lines = [f"mark {', '.join(rule.marks)}"] * bool(rule.marks)
    lines += [*map(_axiom_text, rule.axioms), *(production_text(line, rule.marks) for line in rule.productions)]
    if rule.counted and all(map(is_bare, rule.counted)):
        lines.append("count " + ", ".join(counted.head.name for counted in rule.counted))
    else:
        for counted in rule.counted:
            head = counted.head.name if is_bare(counted) else head_text(counted.head)
            lines.append(f"count {head}{_guard_text(counted.guard)}")
    return "\n".join(lines)


def _equation_lines(equation: Equation, writer: Writer) -> list[str]:
    """A long sum goes on in lines that start with their sign."""
    right = equation.right
    first, *terms = writer.signed_terms(right.terms) if isinstance(right, Sum) else [writer.text(right)]
    lines = [f"{equation.name}({','.join(equation.variables)}) = {first}"]
    for term in terms:
        if len(lines[-1]) + len(term) < _WIDTH:
            lines[-1] += f" {term}"
        else:
            lines.append(f"    {term}")
    return lines


def equations_text(equations: Equations) -> str:
    """A system as the text of an .eq file, without a final line end. Its notes come first, as comments.

    Where the reader would take F_0 for the series wanted, and it is not, a last line names the series.
    """
    signatures = signatures_of(equations)
    lines = [f"# {line}".rstrip() for note in equations.notes for line in note.splitlines()]
    lines += [line for equation in equations.equations for line in _equation_lines(equation, Writer(signatures, " "))]
    last = equations.equations[-1]
    if number_zero(signatures) and default_series(last.name, needs_of(equations)) != last.name:
        lines.append(f"{last.name}({','.join(last.variables)})")
    return "\n".join(lines)
