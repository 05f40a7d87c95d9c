"""A formula for a(n) as text that reads back as the same sequence, and in LaTeX."""

from __future__ import annotations

from collections.abc import Iterator
from math import lcm

from gf.problems.expression import Binary, Expression, Function, Iterated, Name, Negative, Number, Product, Sum, Unknown
from gf.problems.term_formula import INDEX, SEQUENCE, Case, TermFormula
from gf.syntax.printing.latex import Setter, filled
from gf.syntax.printing.text import ATOM, NEGATIVE, POWER, PRODUCT, SUM, Writer, binding
from gf.syntax.trees.cases import affine
from gf.syntax.trees.substitution import free_names, substituted

_ROUNDINGS = {"floor": "floor", "ceiling": "ceil"}


class TermWriter(Writer):
    """With sums as the OEIS writes them. One that anything follows is in brackets."""

    def __init__(self) -> None:
        super().__init__({}, " ")
        self._last: set[int] = set()

    def whole(self, tree: Expression) -> str:
        part: Expression | None = tree
        while part is not None:
            self._last.add(id(part))
            part = _last_part(part)
        return self.text(tree)

    def text(self, expression: Expression, place: int = SUM) -> str:
        match expression:
            case Function("I", _):
                return "I"
            case Function("H", (last, Number(1))):
                return f"H({self.text(last)})"
            case Product((Binary("/") as first, *others)) if place <= PRODUCT:
                return "*".join([f"({self.text(first)})", *(self.text(factor, POWER) for factor in others)])
            case Iterated(kind, index, first, last, body) if first and last:
                inside = self.text(body, PRODUCT if kind == "Sum" or binding(body) == ATOM else ATOM)
                ends = "..".join(self.text(end).replace(" + ", "+").replace(" - ", "-") for end in (first, last))
                text = f"{kind}_{{{index}={ends}}} {inside}"
                return text if id(expression) in self._last and place < ATOM else f"({text})"
        return super().text(expression, place)


def _last_part(node: Expression) -> Expression | None:
    match node:
        case Sum(parts) | Product(parts):
            return parts[-1]
        case Negative(part) | Iterated(_, _, _, _, part):
            return part
    return None


class TermSetter(Setter):
    def __init__(self) -> None:
        super().__init__({})

    def latex(self, expression: Expression, place: int = SUM) -> str:
        match expression:
            case Function("I", _):
                return "i"
            case Function("H", (last, order)):
                text = f"H_{{{self.unbroken(last)}}}" + f"^{{({self.unbroken(order)})}}" * (order != Number(1))
                return f"({text})" if place == ATOM else text
            case Function("Pochhammer", (first, length)):
                text = f"({self.unbroken(first)})_{{{self.unbroken(length)}}}"
                return f"({text})" if place == ATOM else text
            case Function(name, (operand,)) if name in _ROUNDINGS:
                return rf"\left\l{_ROUNDINGS[name]} {self.unbroken(operand)} \right\r{_ROUNDINGS[name]}"
            case Product((*others, Iterated() as last)) if others and place <= PRODUCT and binding(expression) >= place:
                if place <= NEGATIVE:
                    return f"{self.latex(Product(tuple(others)), PRODUCT)}\n {self.latex(last)}"
        return super().latex(expression, place)


def tree_text(tree: Expression) -> str:
    """The right side of a formula.

    >>> tree_text(Iterated("Sum", "k", Number(0), Name("n"), Function("factorial", (Name("k"),))))
    'Sum_{k=0..n} k!'
    """
    return TermWriter().whole(tree)


def tree_latex_lines(tree: Expression, first: int) -> list[str]:
    """Of a(n) = tree for n >= first."""
    return filled(f"a(n) = {TermSetter().latex(tree)}\n \\quad\\text{{for }} n \\ge {first}")


def term_formula_text(problem: TermFormula) -> str:
    """A line for each case and each definition."""
    lines = [f"{tree_text(left)} = {tree_text(right)}{condition}" for left, right, condition in _statements(problem)]
    return "\n".join(lines)


def term_formula_latex_lines(problem: TermFormula) -> list[str]:
    setter, lines = TermSetter(), []
    for left, right, condition in _statements(problem):
        words = condition.replace(">=", r"}\ge\text{").replace("<=", r"}\le\text{")
        lines += filled(f"{setter.latex(left)} = {setter.latex(right)}" + f"\n\\quad\\text{{{words}}}" * bool(words))
    return lines


def _statements(problem: TermFormula) -> Iterator[tuple[Expression, Expression, str]]:
    for position, case in enumerate(problem.cases):
        if (
            case.first is not None
            and case.first == case.last
            and case.argument(case.step * case.first + case.shift) is not None
        ):
            body = substituted(case.body, {INDEX: _number(case.first)}) if INDEX in free_names(case.body) else case.body
            yield _term(_number(case.step * case.first + case.shift)), body, ""
        else:
            yield (
                _term(affine(case.step, case.shift)),
                case.body,
                _condition(case) + " otherwise" * _gives_way(problem, position),
            )
    for definition in problem.definitions:
        variables = tuple(map(Name, definition.variables))
        yield Unknown(definition.name, (0,) * len(variables), variables), definition.body, ""


def _gives_way(problem: TermFormula, position: int) -> bool:
    """Whether a case before it, with an end if it has one, shares an index with it."""
    case = problem.cases[position]
    rivals = [other for other in problem.cases[:position] if (other.last is None) == (case.last is None)]
    period = lcm(*(other.step * other.modulus for other in problem.cases))
    indices = (i for i in range(problem.settled + period if rivals else 0) if case.argument(i) is not None)
    return any(other.argument(index) is not None for index in indices for other in rivals)


def _condition(case: Case) -> str:
    parts = [f"n >= {case.first}"] * (case.first is not None) + [f"n <= {case.last}"] * (case.last is not None)
    if len(case.residues) < case.modulus:
        parts.append(" or ".join(f"n mod {case.modulus} = {residue}" for residue in case.residues))
    return f" for {', '.join(parts)}" if parts else ""


def _term(index: Expression) -> Unknown:
    return Unknown(SEQUENCE, (0,), (index,))


def _number(value: int) -> Expression:
    return Number(value) if value >= 0 else Negative(Number(-value))
