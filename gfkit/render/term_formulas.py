"""A formula for a(n) in Python's notation, and as an expression of SymPy's."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from gf.lazy import lazy
from gf.problems.expression import (
    Binary,
    Comparison,
    Conditional,
    Expression,
    Function,
    Iterated,
    Name,
    Negative,
    Number,
    Product,
    Sum,
)
from gf.problems.traversal import children, walk
from gf.syntax.printing.text import ATOM, SUM, Writer, binding

if TYPE_CHECKING:
    import sympy

    from gfkit.render import nested_sums
else:
    nested_sums = lazy("gfkit.render.nested_sums")
    sympy = lazy("sympy")

# SymPy's name for each function, which gfkit reads too.
_FUNCTIONS = {
    **{name: name for name in ("binomial", "factorial", "floor", "ceiling", "sqrt", "cos", "sin")},
    **{"double_factorial": "factorial2", "Pochhammer": "rf", "mod": "Mod", "H": "harmonic"},
    **{name: name.lower() for name in ("Catalan", "Fibonacci", "Lucas")},
}
_CONSTANTS = {"I": "I", "Pi": "pi"}
_PLAIN = Number | Name | Negative | Sum | Product | Binary | Iterated | Conditional


def is_writable(tree: Expression) -> bool:
    """Whether the two functions below take it."""
    return all(
        isinstance(part, _PLAIN)
        or (isinstance(part, Function) and part.name in (*_FUNCTIONS, *_CONSTANTS))
        or (isinstance(part, Comparison) and part.operator == "==")
        for part in walk(tree)
    )


class _PythonWriter(Writer):
    def text(self, expression: Expression, place: int = SUM) -> str:
        match expression:
            case Function(name, arguments):
                return f"{_FUNCTIONS[name]}({', '.join(map(self.text, arguments))})" if arguments else _CONSTANTS[name]
            case Binary("^", base, exponent) if binding(expression) >= place:
                return f"{self.text(base, ATOM)}**{self.text(exponent, ATOM)}"
            case Iterated(kind, index, first, last, body) if first and last:
                return f"{kind}({self.text(body)}, ({index}, {self.text(first)}, {self.text(last)}))"
            case Conditional():
                pieces = (
                    f"({self.text(value)}, {f'Eq({self.text(test.left)}, {self.text(test.right)})' if test else True})"
                    for value, test in _pieces(expression)
                )
                return f"Piecewise({', '.join(pieces)})"
        return super().text(expression, place)


def _pieces(tree: Expression) -> list[tuple[Expression, Any]]:
    return [(tree.then, tree.condition), *_pieces(tree.otherwise)] if isinstance(tree, Conditional) else [(tree, None)]


def python_text(tree: Expression) -> str:
    """It reads back as a formula for a(n), and SymPy reads it too.

    >>> python_text(Iterated("Sum", "k", Number(0), Name("n"), Function("factorial", (Name("k"),))))
    'Sum(factorial(k), (k, 0, n))'
    """
    return _PythonWriter({}, " ").text(tree)


def expression_of(tree: Expression) -> sympy.Expr:
    """In plain symbols, with nothing simplified beyond what SymPy does by itself."""
    if isinstance(tree, Conditional):
        tests = (
            (expression_of(value), sympy.Eq(expression_of(test.left), expression_of(test.right)) if test else True)
            for value, test in _pieces(tree)
        )
        return sympy.Piecewise(*tests)
    parts = [expression_of(part) for part in children(tree)]
    match tree:
        case Number(value):
            return sympy.Integer(value)
        case Name(name):
            return sympy.Symbol(name)
        case Negative():
            return -parts[0]
        case Sum() | Product():
            return (sympy.Add if isinstance(tree, Sum) else sympy.Mul)(*parts)
        case Binary(sign, _, _):
            return parts[0] / parts[1] if sign == "/" else parts[0] ** parts[1]
        case Iterated(kind, index, _, _, _):
            home = nested_sums if kind == "Sum" and parts[2].has(sympy.Sum) else sympy
            return getattr(home, kind)(parts[2], (sympy.Symbol(index), *parts[:2]))
    assert isinstance(tree, Function)
    return getattr(sympy, _FUNCTIONS[tree.name])(*parts) if parts else getattr(sympy, _CONSTANTS[tree.name])
