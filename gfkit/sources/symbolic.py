"""SymPy's expressions and equations as sources.

Their trees are walked and written in gfkit's own language, which then decides what each letter is. SymPy's parsers,
which run text as code, are never used.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.piecewise import ExprCondPair

from gf import limits
from gf.algebra.numbers import term_text
from gf.errors import InputError, LimitError
from gf.problems.terms import Terms
from gf.progress import remark
from gf.readers.files import read_series_or_recurrence
from gf.readers.recurrences import recurrence_with_notes
from gf.readers.term_formulas import read_or_else
from gf.syntax.grammar.tokens import quoted
from gf.syntax.grammar.vocabulary import function_named
from gfkit.deadline import in_time
from gfkit.sources.arguments import as_terms

_PLAIN_NAME = re.compile(r"(?![deDE]$)[A-Za-z](?:_?[0-9]{1,5})?")
_CONSTANTS = {sympy.E: "exp(1)", sympy.pi: "Pi", sympy.oo: "oo", -sympy.oo: "-oo", sympy.I: "I", sympy.true: "True"}
# These stand only in a formula for a(n), which reads them by SymPy's names.
_OF_TERMS = (sympy.harmonic, sympy.rf, sympy.ff, sympy.gamma, sympy.sign, sympy.Min, sympy.Max, sympy.Piecewise)
_OPERATORS = {sympy.Sum: "Sum", sympy.Product: "Product", sympy.Integral: "Integral"}


def read_sympy(objects: Sequence[Any]) -> object:
    """The problem that these expressions and equations state. A polynomial in an unknown is taken to be 0."""
    try:
        if _is_recurrence(objects):
            return in_time(_read_recurrence, recurrence_text(objects))
        return in_time(read_series_or_recurrence, "\n".join(map(_SympyWriter().statement, objects)))
    except InputError as error:
        if "'I'" in error.cause and any(item.has(sympy.I) for item in objects if isinstance(item, sympy.Basic)):
            raise InputError("SymPy's ImaginaryUnit cannot be part of a series", "Its terms are rational.") from None
        raise type(error)(error.cause, error.remedy) from None  # Its place would be in a text that nobody has seen.


def _read_recurrence(text: str) -> object:
    return read_or_else(text, None, partial(recurrence_with_notes, text))


def recurrence_text(objects: Sequence[Any]) -> str:
    """Of a recurrence and its first values. As for `sympy.rsolve`, an expression is taken to be 0."""
    writer = _SympyWriter()
    calls = _calls(objects)
    functions, indices = {call.func for call in calls}, {s for call in calls for s in call.free_symbols}
    if len(functions) == len(indices) == 1:
        writer.names = {functions.pop(): "a", indices.pop(): "n"}
    sides = (item.args if isinstance(item, sympy.Eq) else (item, sympy.S.Zero) for item in objects)
    return "\n".join(" = ".join(" + ".join(map(writer.text, sympy.Add.make_args(s))) for s in pair) for pair in sides)


def first_values(values: Mapping[Any, Any]) -> Terms | None:
    """Those of {a(0): 0, a(1): 1}, as `sympy.rsolve` takes them. None for any other mapping."""
    if not values or not all(isinstance(k, AppliedUndef) and len(k.args) == 1 and k.args[0].is_Integer for k in values):
        return None
    indices = sorted(int(key.args[0]) for key in values)
    if indices != list(range(indices[0], indices[0] + len(indices))):
        raise InputError("the indices of the first values do not follow one another", "Pass them as equations.")
    return replace(as_terms([values[key] for key in sorted(values, key=lambda k: k.args[0])]), offset=indices[0])


def _calls(objects: Sequence[Any]) -> set[Any]:
    return {call for item in objects for call in item.atoms(AppliedUndef)}


def _is_recurrence(objects: Sequence[Any]) -> bool:
    """Whether each unknown has one argument, and one of these is shifted. No power series is composed with x + 1."""
    if not all(isinstance(item, sympy.Eq | sympy.Expr) for item in objects):
        return False
    calls = _calls(objects)
    return all(len(call.args) == 1 for call in calls) and any(_shift(call.args[0]) for call in calls)


def _shift(argument: Any) -> int:
    """The k of n + k, and 0 for anything else."""
    number, rest = argument.as_coeff_Add()
    return int(number) if number.is_Integer and rest.is_Symbol else 0


class _SympyWriter:
    def __init__(self) -> None:
        self.names: dict[Any, str] = {}
        self.nodes = 0

    def statement(self, item: Any) -> str:
        item = item.as_expr() if isinstance(item, sympy.Poly) else item
        if isinstance(item, sympy.Eq):
            return f"{self.text(item.lhs)} = {self.text(item.rhs)}"
        if not isinstance(item, sympy.Expr):
            remedy = "Pass expressions, or equations made with sympy.Eq and not with ==."
            raise InputError(f"a value of type {type(item).__name__} is no formula or equation", remedy)
        text = self.text(item)
        unknowns = [*item.atoms(AppliedUndef), *(s for s in item.free_symbols if str(s)[:1].isupper())]
        if unknowns and len({*item.free_symbols, *unknowns}) > 1 and item.is_Add:
            remark("the expression has an unknown series in it, and is taken to be 0")
            return f"{text} = 0"
        return text

    def text(self, node: Any, depth: int = 0) -> str:
        """Every compound is in brackets, so that no precedence is needed."""
        self.nodes += 1
        if depth > limits.NESTING or self.nodes > limits.DEFINED_SYMBOLS:
            cause = f"the expression exceeds the limit of {limits.NESTING} levels or {limits.DEFINED_SYMBOLS:,} nodes"
            raise LimitError(cause, "Name some of its parts, and pass a list of equations.")

        def inner(parts: Sequence[Any], joint: str = ", ") -> str:
            return joint.join(self.text(part, depth + 1) for part in parts)

        if isinstance(node, ExprCondPair):
            return f"({inner(node.args)})"
        if node.is_Symbol:
            return self._name(node, node.name)
        if node.is_Integer and node >= 0:
            return term_text(int(node))
        if node.is_Atom and node in _CONSTANTS:
            return _CONSTANTS[node]
        if node.is_Add:
            return f"({inner(node.args, ' + ')})"
        if node.is_Rational or node.is_Mul or _is_reciprocal(node):
            sign, above, below = _quotient(node)
            return f"({sign}{inner(above, '*') or 1}" + (f"/({inner(below, '*')}))" if below else ")")
        if node.is_Pow:
            return f"({inner(node.args, '^')})"
        if isinstance(node, AppliedUndef) and len(node.args) == 1 and (shift := _shift(node.args[0])):
            return f"{self._name(node.func, node.name)}({inner([node.args[0] - shift])}{shift:+})"
        if isinstance(node, AppliedUndef):
            return f"{self._name(node.func, node.name)}({inner(node.args)})"
        if isinstance(node, sympy.Derivative):
            return f"diff({inner([node.expr, *node.variables])})"
        if isinstance(node, sympy.Subs) and (primed := _primed(node)):
            return self._name(primed[0].func, primed[0].name) + "'" * primed[1] + f"({inner(node.point)})"
        if isinstance(node, sympy.hyper):
            return f"hypergeom([{inner(node.ap)}], [{inner(node.bq)}], {inner([node.argument])})"
        if type(node) in _OPERATORS:
            text = inner([node.function])
            for limit in node.limits:
                text = f"{_OPERATORS[type(node)]}({text}, {inner(limit)})"
            return text
        if isinstance(node, sympy.Function) and (function := function_named(type(node).__name__)):
            return f"{function}({inner(node.args)})"
        if isinstance(node, _OF_TERMS):
            return f"{type(node).__name__}({inner(node.args)})"
        if node.is_Relational or isinstance(node, sympy.And | sympy.Or):
            sign = getattr(node, "rel_op", type(node).__name__.lower())
            return f"({inner(node.args, f' {sign} ')})"
        if node.is_Float:
            raise InputError(
                f"the formula holds the decimal {node}", "Use exact numbers, such as sympy.Rational(1, 2)."
            )
        remedy = "Use rational numbers, + - * / **, and functions such as sqrt, exp and log."
        raise InputError(f"{quoted(type(node).__name__)} cannot be part of a formula", remedy)

    def _name(self, thing: Any, name: str) -> str:
        """Its own name, unless the language would take that for something else."""
        if thing not in self.names:
            taken = set(self.names.values())
            if not _PLAIN_NAME.fullmatch(name) or name in taken:
                spare = next(spare for spare in _spare_names(name[:1].isupper()) if spare not in taken)
                remark(f"{quoted(name)} is called {spare} here")
                name = spare
            self.names[thing] = name
        return self.names[thing]


def _spare_names(is_capital: bool) -> Iterator[str]:
    return (f"{'U' if is_capital else 'w'}{number}" for number in count(1))


def _is_reciprocal(node: Any) -> bool:
    return bool(node.is_Pow and node.exp.is_Integer and node.exp < 0)


def _quotient(node: Any) -> tuple[str, list[Any], list[Any]]:
    """The sign of a product, and its factors above and below the line."""
    number, factors = node.as_coeff_mul()
    above = [sympy.Integer(abs(number.p)), *(factor for factor in factors if not _is_reciprocal(factor))]
    below = [sympy.Integer(number.q), *(factor.base**-factor.exp for factor in factors if _is_reciprocal(factor))]
    above, below = ([factor for factor in side if factor != 1] for side in (above, below))
    return "-" * int(number.p < 0), above, below


def _primed(node: Any) -> tuple[Any, int] | None:
    """The function and the order in a derivative that is evaluated at a point, such as F'(0)."""
    derivative = node.expr
    if isinstance(derivative, sympy.Derivative) and isinstance(derivative.expr, AppliedUndef):
        is_plain = len(node.variables) == 1 and derivative.expr.args == node.variables
        return (derivative.expr, len(derivative.variables)) if is_plain else None
    return None
