"""Whether the form of a formula shows that only the powers x^n with n = r (mod d) occur in its series.

Each part then has such a residue. An implicit unknown is given that of its first terms. If its equations are
homogeneous, turning x by a d-th root of unity takes the solution to one with the same first terms, which is itself.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import factorial

from gf.errors import InputError
from gf.expansion.formulas.arithmetic import Arithmetic, Indices, with_index
from gf.expansion.formulas.terms import Branch
from gf.problems.expression import (
    Binary,
    Calculus,
    Expression,
    Function,
    Iterated,
    Name,
    Negative,
    Number,
    Product,
    Sum,
    Unknown,
)
from gf.problems.traversal import children

_ODD = ("sin", "tan", "cot", "csc", "arcsin", "arctan", "sinh", "tanh", "coth", "csch", "arcsinh", "arctanh")
_EVEN = ("cos", "sec", "cosh", "sech")
_FIRST_TERMS = 32
_MOST_DEGREE = 3  # Of an exponent, in the index of a sum.


class _Mixed(Exception):
    """No residue was found."""


def residue_of(branch: Branch, modulus: int) -> int | None:
    """That of the wanted series, or None.

    >>> from gf.syntax.formulas.parser import parse_formula
    >>> [residue_of(Branch(parse_formula(text), {}), 2) for text in ("x*tan(x)", "sin(x)/x^2", "sec(x) + tan(x)")]
    [0, 1, None]
    """
    try:
        residues = _Residues(branch, modulus)
        for relation in branch.definitions.equations:
            residues.common((relation.left, relation.right), {})
        return residues.of(branch.definitions.formula.wanted, {})
    except (_Mixed, InputError, ZeroDivisionError):
        return None


class _Residues:
    def __init__(self, branch: Branch, modulus: int) -> None:
        self.branch, self.modulus, self.definitions = branch, modulus, branch.definitions
        self.arithmetic = Arithmetic(self.definitions)
        self.unknowns: dict[str, int] = {}
        for name in self.definitions.implicit:
            series = branch.series(self.definitions.plain(name), _FIRST_TERMS + len(branch.start[name]))
            self.unknowns[name] = _only(int(exponent) % modulus for exponent, _ in series.terms())

    def common(self, nodes: Iterable[Expression], indices: Indices) -> int:
        return _only(self.of(node, indices) for node in nodes if node != Number(0))

    def of(self, node: Expression, indices: Indices) -> int:
        return self._of(node, indices) % self.modulus if self._has_x(node) else 0

    def _of(self, node: Expression, indices: Indices) -> int:
        match node:
            case Name():
                return 1
            case Negative() | Sum():
                return self.common(children(node), indices)
            case Product(factors):
                return sum(self.of(factor, indices) for factor in factors)
            case Binary("/", top, bottom):
                return self.of(top, indices) - self.of(bottom, indices)
            case Binary("^", base, exponent):
                power = self.arithmetic.rational(exponent, indices)
                if power is not None and power.q == 1 and self._degree(exponent) <= _MOST_DEGREE:
                    return self.of(base, indices) * int(power)
                if not (self.of(exponent, indices) or self.of(base, indices)) and self._is_unit(base, indices):
                    return 0
            case Function("sqrt", (base,)) if not self.of(base, indices) and self._is_unit(base, indices):
                return 0
            case Function("Series_Reversion", (operand,)) if self.of(operand, indices) == 1:
                return 1
            case Function(name, (operand,)) if name in (*_ODD, *_EVEN, "exp", "log", "LambertW"):
                inner = self.of(operand, indices)
                if name.startswith("arc") and (indices or self.branch.series(operand, 1).low <= 0):
                    raise _Mixed  # It may start at a branch point.
                if not inner or name in (*_ODD, *_EVEN) and 2 * inner == self.modulus:
                    return inner if name in _ODD else 0
            case Calculus(kind, operand):
                return self.of(operand, indices) + (1 if kind == "Integral" else -1)
            case Iterated(kind, index, first, None, body) if first is not None and not indices:
                start = self.arithmetic.end(first, indices, -1)  # The exponents repeat, modulo d, after so many terms.
                period = range(start, start + self.modulus * factorial(_MOST_DEGREE))
                residue = _only(self.of(body, with_index(indices, index, k)) for k in period)
                if kind == "Sum" or not residue:
                    return residue
            case Unknown(name, (order,), (argument,)):
                # Where its argument does not tend to 0, a root in a definition may reach its branch point.
                is_composed = name in self.definitions.implicit or self._is_power(argument, indices)
                if not is_composed and (filled := self.definitions.calls.put_in(node)):
                    return self.of(filled, indices)
                if name not in self.unknowns:
                    self.unknowns[name] = self.of(self.definitions.explicit[name].right, {})
                return (self.unknowns[name] - order) * self.of(argument, indices)
        raise _Mixed

    def _has_x(self, node: Expression) -> bool:
        return self.definitions.variable in self.definitions.free(node)

    def _is_power(self, node: Expression, indices: Indices) -> bool:
        """Whether it is x, or x^k for a positive number or index k."""
        if isinstance(node, Binary) and node.operator == "^" and isinstance(node.right, Name | Number):
            return (self.arithmetic.rational(node.right, indices) or 0) > 0 and self._is_power(node.left, indices)
        return node == Name(self.definitions.variable)

    def _is_unit(self, node: Expression, indices: Indices) -> bool:
        """Whether it is finite and not 0 at x = 0."""
        return not indices and self.branch.series(node, 1).low == 0

    def _degree(self, node: Expression) -> int:
        """As a polynomial in the indices. It is large for anything else."""
        if not self.definitions.free(node):
            return 0
        match node:
            case Name():
                return 1
            case Negative() | Sum() | Product():
                return (sum if isinstance(node, Product) else max)(map(self._degree, children(node)))
            case Binary("/", top, Number()):
                return self._degree(top)
            case Binary("^", base, Number(power)):
                return self._degree(base) * power
        return _MOST_DEGREE + 1


def _only(residues: Iterable[int]) -> int:
    if len(found := set(residues)) != 1:
        raise _Mixed
    return found.pop()
