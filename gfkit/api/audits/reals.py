"""The real numbers in a line, such as 3*log(2) - Pi/2 or 0.5086..., as balls. A last digit may be off by one."""

from __future__ import annotations

import re
from decimal import Decimal
from math import prod

from flint import arb

from asymptotics.balls import to_ball
from gf.errors import InputError, OutOfReach
from gf.problems.expression import Binary, Expression, Function, Name, Negative, Number, Product, Sum, Unknown
from gf.problems.traversal import rebuilt
from gf.record import record
from gf.syntax.grammar.groups import kinds, split
from gf.syntax.sequences.builder import TermBuilder
from gf.syntax.sequences.clauses import sentences
from gf.syntax.trees.substitution import check_size, free_names, substituted

BITS = 400
_DECIMAL = re.compile(r"(?<![\w.])([0-9]+\.[0-9]+)(?:\.{2,}|…)?")
_EXPLAINED = re.compile(r"(?<=[0-9.)]) (?:is|are) (?:the|an?) .*?(?=(?:,| and| where) [A-Za-z]\w* ?=|$)| \(A[0-9]{6}\)")
_GOLDEN = re.compile(r",? (?:where|with|and) phi (?:= ?\S+ )?is the golden ratio")
_CONSTANTS = {
    **dict.fromkeys(("Pi", "pi", "π"), arb.pi),
    **dict.fromkeys(("e", "E"), lambda: arb(1).exp()),
    "phi": lambda: (1 + arb(5).sqrt()) / 2,
    "gamma": arb.const_euler,
}
_METHODS = {
    "Gamma": "gamma",
    "LambertW": "lambertw",
    "zeta": "zeta",
    "Zeta": "zeta",
    "psi": "digamma",
    "Psi": "digamma",
}
_METHODS |= {name: name for name in ("sqrt", "exp", "log", "floor")}
for _name in ("sin", "cos", "tan", "sinh", "cosh", "tanh"):
    _METHODS |= {_name: _name, f"arc{_name}": f"a{_name}"}
_METHODS |= {name: name for name in ("cot", "sec", "csc", "coth", "sech", "csch")}


@record
class Real:
    """The names in its tree are n, constants such as Pi, and those of its `decimals`."""

    tree: Expression
    decimals: dict[str, str]

    def value(self, node: Expression, n: int | None = None, x: arb | None = None) -> arb:
        """Raises OutOfReach for a function that is not known here."""
        match node:
            case Number(number):
                return arb(number)
            case Name("n") if n is not None:
                return arb(n)
            case Name("x") if x is not None:
                return x
            case Name(name) if name in self.decimals:
                digits = Decimal(self.decimals[name])
                return to_ball(digits) + arb(0, 1) * arb(10) ** int(digits.as_tuple().exponent)
            case Name(name) | Function(name, ()) if name in _CONSTANTS:
                return _CONSTANTS[name]()
            case Negative(operand):
                return -self.value(operand, n, x)
            case Sum(parts) | Product(parts):
                return (sum if isinstance(node, Sum) else prod)(self.value(part, n, x) for part in parts)
            case Binary("/" | "^" as operator, left, right):
                one, other = self.value(left, n, x), self.value(right, n, x)
                return one / other if operator == "/" else one**other
            case Function(name, (argument,)) | Unknown(name, _, (argument,)) if name in _METHODS:
                return getattr(self.value(argument, n, x), _METHODS[name])()
            case Function("arccot" | "arccoth" | "arccsch" as name, (argument,)):
                return getattr(
                    1 / self.value(argument, n, x), name.replace("arccot", "atan").replace("arccsc", "asin")
                )()
            case Function("factorial", (argument,)):
                return (self.value(argument, n, x) + 1).gamma()
        raise OutOfReach("it has a function that is not evaluated here")


def read_real(text: str, variables: str = "n") -> tuple[Real, list[str]]:
    """An expression and the definitions of its letters, with the reader's notes. Of a chain, the first link counts.

    >>> real = read_real("c*n, where c = 2*d = 3.0..., d = 1.5")[0]
    >>> float(real.value(real.tree, 10))
    30.0
    """
    decimals: dict[str, str] = {}

    def named(found: re.Match[str]) -> str:
        decimals[name := f"decimal{len(decimals)}"] = found[1]
        return f"({name})"

    text = _DECIMAL.sub(named, re.sub(r"= ?A[0-9]{6} ?(?==)", "", _EXPLAINED.sub("", _GOLDEN.sub("", text))))
    notes: list[str] = []
    clauses = [clause.items for sentence in sentences(text, None, notes) for clause in sentence]
    if not clauses:
        raise InputError("a formula is missing")
    builder = TermBuilder(("zeta", "Zeta", "psi", "Psi"), variables, notes)
    tree, values = builder.value(clauses[0]), {}
    for items in clauses[1:]:
        if kinds(items[:2]) != ["NAME", "_EQUALS"] or items[0].value == "n" or not items[2:]:
            raise InputError("only the values of constants may follow such a formula")
        values[items[0].value] = builder.value(split(items[2:], lambda item: item.type == "_EQUALS")[0])
    for _ in values:
        check_size(tree := substituted(tree, values), None)
    if unknown := sorted(free_names(tree) - {*variables, *decimals, *_CONSTANTS}):
        raise InputError(f"{unknown[0][:20]} has no value")
    return Real(_plain(tree), decimals), notes


def _plain(node: Expression) -> Expression:
    """With factorials for binomial coefficients."""
    match node := rebuilt(node, _plain):
        case Function("binomial", (top, bottom)):
            above, *below = (Function("factorial", (part,)) for part in (top, bottom, Sum((top, Negative(bottom)))))
            return Binary("/", above, Product(tuple(below)))
    return node
