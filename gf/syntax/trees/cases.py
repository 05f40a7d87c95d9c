"""A formula for a(n) as its proofs take it: one tree for each remainder of the index, with the definitions put in."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from math import lcm, prod

from gf.problems.expression import Binary, Expression, Name, Negative, Number, Product, Sum, Unknown
from gf.problems.term_formula import INDEX, SEQUENCE, TermFormula
from gf.problems.traversal import children, rebuilt
from gf.record import record
from gf.syntax.trees.substitution import check_size, substituted


@record
class Tail:
    """a(M n + r) = bodies[r], a tree in n, wherever M n + r >= start. M is the number of bodies."""

    bodies: tuple[Expression, ...]
    start: int


def tail_of(problem: TermFormula) -> Tail:
    """The formula for all large indices. The terms before its start have to be evaluated.

    >>> from gf.problems.term_formula import Case
    >>> tail_of(TermFormula((Case(Number(7), first=0, last=0), Case(Name("n")))))
    Tail(bodies=(Name(name='n'),), start=1)
    """
    period = lcm(*(case.step * case.modulus for case in problem.cases if case.last is None))
    bodies = []
    for residue in range(period):
        rounds = -(-problem.settled // period)
        found = problem.case_of(period * rounds + residue)
        assert found is not None
        case, n = found
        slope = period // case.step
        bodies.append(substituted(inlined(case.body, problem), {INDEX: affine(slope, n - slope * rounds)}))
    return Tail(tuple(bodies), problem.settled)


def affine(slope: int, constant: int, name: str = INDEX) -> Expression:
    """slope n + constant, for a positive slope."""
    return linear_tree({name: slope, "": constant})


def inlined(node: Expression, problem: TermFormula) -> Expression:
    """With the body of each definition in place of its calls."""
    known: dict[str, tuple[tuple[str, ...], Expression]] = {}

    def expanded(part: Expression) -> Expression:
        part = rebuilt(part, expanded)
        if not isinstance(part, Unknown) or part.name == SEQUENCE:
            return part
        variables, body = known[part.name]
        check_size(body := substituted(body, dict(zip(variables, part.arguments))), None)
        return body

    for definition in problem.definitions:
        known[definition.name] = (definition.variables, expanded(definition.body))
    return expanded(node)


def linear_form(node: Expression) -> dict[str, Fraction] | None:
    """The coefficient of each name and, under '', the constant, if the tree is linear by its form. Zeros are left out.

    >>> linear_form(affine(2, -1))
    {'n': Fraction(2, 1), '': Fraction(-1, 1)}
    """
    if isinstance(node, Number | Name):
        return _scaled({"": Fraction(node.value)} if isinstance(node, Number) else {node.name: Fraction(1)}, 1)
    if not isinstance(node, Negative | Sum | Product) and not (isinstance(node, Binary) and node.operator == "/"):
        return None
    forms = [form for part in children(node) if (form := linear_form(part)) is not None]
    if len(forms) < len(children(node)):
        return None
    if isinstance(node, Negative | Sum):
        total = {name: Fraction(sum(form.get(name, 0) for form in forms)) for form in forms for name in form}
        return _scaled(total, 1 if isinstance(node, Sum) else -1)
    if isinstance(node, Binary):
        return _scaled(forms[0], 1 / forms[1][""]) if set(forms[1]) == {""} else None
    *constants, last = sorted(forms, key=any)
    return None if any(map(any, constants)) else _scaled(last, prod(form.get("", 0) for form in constants))


def linear_tree(form: Mapping[str, Fraction | int]) -> Expression:
    """The inverse of `linear_form`. A positive term comes first if there is one, and then the constant last."""
    given = sorted(form.items(), key=lambda pair: (not pair[0], pair[1] < 0, pair[0] != INDEX, pair[0]))
    first = next((name for name, value in given if value > 0), None)
    terms: list[Expression] = []
    for name, value in sorted(given, key=lambda pair: pair[0] != first):
        size = Number(abs(value.numerator))
        term = size if not name else Name(name) if size.value == 1 else Product((size, Name(name)))
        whole = term if value.denominator == 1 else Binary("/", term, Number(value.denominator))
        terms += [whole if value > 0 else Negative(whole)] * bool(value)
    return Sum(tuple(terms)) if terms[1:] else terms[0] if terms else Number(0)


def _scaled(form: dict[str, Fraction], factor: Fraction | int) -> dict[str, Fraction]:
    return {name: value * factor for name, value in form.items() if value * factor}
