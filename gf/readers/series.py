"""A text about series, to plain `Equations` where it is that, and otherwise to a `Formula`.

This is where a series is chosen and each choice is remarked on. The parsers below make no such remarks, and a
certificate's equations go straight to them.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from gf.errors import InputError, LimitError
from gf.lazy import lazy
from gf.problems.equations import Equation, Equations
from gf.problems.expression import Binary, Expression, Negative, Number, Special, Unknown, lone, variables_of
from gf.problems.traversal import names_in, walk
from gf.progress import remark
from gf.syntax.equations.parser import continues, equations_of, names_series
from gf.syntax.grammar.tokens import Token, statements
from gf.syntax.pasted.doubts import doubts
from gf.syntax.trees.wanted import check_size_comes_first, choice_note, default_series, needs_of, order_note

if TYPE_CHECKING:
    from gf.problems.formula import Formula
    from gf.syntax.formulas import parser as formula_parser
else:
    formula_parser = lazy("gf.syntax.formulas.parser")


def read_series(text: str, name: str | None = None) -> Equations | Formula:
    """`name` names the text in error messages."""
    problem: Equations | Formula
    if plain := _plain_system(text, name):
        problem, notes = _with_series_last(*plain)
    else:
        problem, notes = formula_parser.formula_with_notes(text, name)
    for note in notes[:5]:
        remark(note)
    if len(notes) > 5:
        remark(f"there are {len(notes) - 5} more such notes")
    return replace(problem, typed=text)


def _plain_system(text: str, name: str | None) -> tuple[Equations, list[list[Token]]] | None:
    """The system and its statements, if each unknown has its own equation, and only polynomials as arguments."""
    try:
        lines = statements(text, name, continues)
        system = equations_of(lines, name)
    except InputError as error:
        if isinstance(error, LimitError):
            raise
        return None
    return (system, lines) if all(is_plain(equation.right) for equation in system.equations) else None


def as_equations(formula: Formula) -> Equations | None:
    """The same problem as plain equations, where it is that."""
    equations = []
    for relation in sorted(formula.relations, key=lambda relation: relation.left == formula.wanted):
        if not (left := lone(relation.left)) or not is_plain(relation.right):
            return None
        equations.append(Equation(left.name, variables_of(left), relation.right, relation.location))
    is_system = len({equation.name for equation in equations}) == len(equations) and not formula.first_values
    has_series = any(relation.left == formula.wanted for relation in formula.relations) and not formula.exponential
    return Equations(tuple(equations)) if is_system and has_series else None


def is_plain(right: Expression) -> bool:
    """Whether it is rational in the variables and in unknowns at polynomials."""
    for node in walk(right):
        match node:
            case Binary("^", _, Number() | Negative(Number())):
                pass
            case _ if isinstance(node, Special) or (isinstance(node, Binary) and node.operator == "^"):
                return False
            case Unknown(_, _, arguments) if not names_in(arguments[0]) or not all(map(is_polynomial, arguments)):
                return False
    return True


def is_polynomial(argument: Expression) -> bool:
    for node in walk(argument):
        match node:
            case Unknown():
                return False
            case Binary("/", _, divisor) | Binary("^", divisor, Negative()) if names_in(divisor):
                return False
    return True


def _with_series_last(system: Equations, lines: list[list[Token]]) -> tuple[Equations, list[str]]:
    notes = [note for line in lines for note in doubts(line)]
    for equation in system.equations:
        check_size_comes_first(equation.right, equation.variables[0], equation.location)
    wanted, needs = system.equations[-1], needs_of(system)
    if not names_series(lines):
        name = default_series(wanted.name, needs)
        wanted = next(equation for equation in system.equations if equation.name == name)
        notes += filter(None, (choice_note(name, needs), order_note(name, wanted.variables)))
    return Equations((*(equation for equation in system.equations if equation is not wanted), wanted)), notes
