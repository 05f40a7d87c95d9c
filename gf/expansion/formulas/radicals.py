"""Radicals beside a catalytic variable, as further unknowns with rational relations.

If r starts with c^q, for a positive rational c, then r^(1/q) is c + x S for the one series S with (c + x S)^q = r.
The reversion of a rational function f is x S, for the one series S with f(x S) = x.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import count

from flint import fmpq

from gf.errors import InputError
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.evaluation import Evaluator
from gf.problems.expression import Binary, Expression, Function, Name, Negative, Number, Product, Sum, Unknown
from gf.problems.formula import Formula, Relation
from gf.problems.traversal import rebuilt, unknowns_of, walk
from gf.syntax.formulas.parser import signatures_in
from gf.syntax.trees.substitution import free_names, substituted


def without_radicals(formula: Formula) -> Formula:
    """Radicals of unknowns, and those that do not start so, are left as they are."""
    if not formula.catalytic:
        return formula
    evaluator, x = Evaluator(Definitions(formula), {}), Name(formula.variable)
    taken = {*signatures_in(formula), formula.variable, *formula.catalytic}
    names = (name for i in count() if (name := f"S{i or ''}") not in taken)
    roots: dict[tuple[Expression, int], Expression] = {}
    added: list[Relation] = []

    def number(node: Expression) -> fmpq | None:
        with suppress(ZeroDivisionError):
            return evaluator.rational(node, {})
        return None

    def start(base: Expression, degree: int) -> fmpq | None:
        with suppress(InputError):
            if not unknowns_of(base) and (series := evaluator.evaluate(base, 8).series).low == 0:
                return (series ** Fraction(1, degree)).lead.number()
        return None

    def tail(base: Expression) -> Expression:
        others = () if free_names(base).isdisjoint(formula.catalytic) else formula.catalytic
        return Product((x, Unknown(next(names), (0,) * (1 + len(others)), (x, *map(Name, others)))))

    def reverted(function: Expression) -> Expression:
        if (function, -1) not in roots:
            roots[function, -1] = tail(function)
            added.append(Relation(substituted(function, {x.name: roots[function, -1]}), x, formula.location))
        return roots[function, -1]

    def root(base: Expression, degree: int) -> Expression | None:
        if (base, degree) not in roots and (c := start(base, degree)):
            roots[base, degree] = Sum((Binary("/", Number(int(c.p)), Number(int(c.q))), tail(base)))
            added.append(Relation(Binary("^", roots[base, degree], Number(degree)), changed(base), formula.location))
        return roots.get((base, degree))

    def is_rational(node: object) -> bool:
        if isinstance(node, Binary) and node.operator == "^":
            return (power := number(node.right)) is not None and power.q == 1
        return isinstance(node, Number | Name | Negative | Sum | Product | Binary)

    def changed(node: Expression) -> Expression:
        match node:
            case Function("sqrt", (base,)):
                return root(base, 2) or node
            case Function("Series_Reversion", (function,)) if all(map(is_rational, walk(function))):
                return reverted(function)
            case Binary("^", base, exponent) if (power := number(exponent)) and power.q > 1:
                size = Number(abs(int(power.p)))
                value = root(base, int(power.q))
                return Binary("^", value, size if power > 0 else Negative(size)) if value else node
            case Sum() | Product() | Negative() | Binary():
                return rebuilt(node, changed)
        return node

    relations = [replace(r, left=changed(r.left), right=changed(r.right)) for r in formula.relations]
    return replace(formula, wanted=changed(formula.wanted), relations=(*relations, *added))
