"""Text to a `Formula`: a bare formula, or equations in any form, perhaps in LaTeX or in the words of the OEIS.

Each layer hands tokens to the next, and all keep their places in the text as typed:
oeis or programs, tex, clauses, letters, operators, notation, the grammar, formula_builder, definitions, assembly.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from gf.errors import InputError, Location
from gf.problems.expression import Binary, Expression, Function, Iterated, Name, Unknown, lone, variables_of
from gf.problems.formula import Formula
from gf.problems.traversal import unknowns_of, walk
from gf.syntax.formulas.assembly import Assembly
from gf.syntax.formulas.builder import FORM, FormulaBuilder
from gf.syntax.formulas.clauses import Clause, clauses_of
from gf.syntax.formulas.definitions import Claim, without_abbreviations
from gf.syntax.formulas.letters import Roles, parameters_of, roles_of, split_runs
from gf.syntax.formulas.marks import free_letters, put_size_first, with_marks
from gf.syntax.formulas.operators import with_operators
from gf.syntax.formulas.relations import functions_in
from gf.syntax.formulas.suppressed import restore_size
from gf.syntax.grammar.groups import Item, kinds, lead, levels
from gf.syntax.grammar.tokens import check_text, quoted
from gf.syntax.grammar.vocabulary import ELEMENTARY
from gf.syntax.pasted.lines import plain_token_lines
from gf.syntax.pasted.oeis import read_wording
from gf.syntax.pasted.wording import Wording
from gf.syntax.trees.substitution import free_names, substituted
from gf.syntax.trees.wanted import check_size_comes_first, marks_of, order_note

_TRANSCENDENTAL = ELEMENTARY - {"sqrt", "Series_Reversion"} | {"BesselI", "BesselJ"}


def parse_formula(text: str, file: str | None = None) -> Formula:
    """The formula that a text describes. `file` names the text in error messages."""
    return formula_with_notes(text, file)[0]


def formula_with_notes(text: str, file: str | None = None) -> tuple[Formula, list[str]]:
    """The formula, and a line for each choice that was made in reading it."""
    check_text(text, file)
    wording = read_wording(text, file)
    notes = wording.notes
    clauses = clauses_of(plain_token_lines(wording.text, file), notes)
    if not clauses:
        raise InputError("there is no formula", FORM, Location(1, 1, file))
    glossary = clauses_of(plain_token_lines("where " + ", ".join(wording.glossary), None), [])
    clauses[0].is_aside = False
    for clause in clauses[1:]:
        is_attached = wording.is_line and clause.start.line == clauses[0].start.line
        clause.is_aside = clause.is_aside or (is_attached and not clause.is_satisfied)
    for clause in clauses:
        _drop_expansions(clause, notes)
    _prepared([*clauses, *glossary])
    notes += restore_size(clauses)
    if wording.is_line and not wording.variable:
        notes += put_size_first(clauses)
    roles = roles_of([*clauses, *glossary], wording.variable)
    try:
        return _assembled(clauses, glossary, roles, wording, list(notes), ())
    except InputError as failure:
        if not (marks := free_letters(roles)) or "has no value" not in failure.cause:
            raise
        notes.append(
            f"{roles.size} marks size, and {', '.join(marks)} {'is a mark' if len(marks) == 1 else 'are marks'}"
        )
        try:
            return _assembled(
                clauses, glossary, replace(roles, catalytic=[*roles.catalytic, *marks]), wording, notes, marks
            )
        except InputError:
            raise failure from None


def _assembled(
    clauses: list[Clause],
    glossary: list[Clause],
    roles: Roles,
    wording: Wording,
    notes: list[str],
    marks: Sequence[str],
) -> tuple[Formula, list[str]]:
    places: dict[str, Location] = {}
    claims = [_claim(clause, roles, places) for clause in clauses]
    entries = [replace(_claim(clause, roles, {}), location=None) for clause in glossary]
    assembly = Assembly(
        roles.size,
        notes,
        first_is_wanted=wording.is_line or any(clause.is_aside or clause.is_satisfied for clause in clauses),
        is_satisfied=not wording.is_line or any(clause.is_satisfied for clause in clauses[:2]),
        exponential=wording.exponential,
        places=places,
        indices=roles.indices,
    )
    claims, definitions = without_abbreviations(claims, entries, roles.size, roles.indices)
    if marks:
        assembly.first_is_wanted |= len(claims[0].sides) == 1
        if (marked := with_marks([*claims, *definitions], marks, roles)) is None:
            raise InputError("an unknown lacks a mark")
        claims, definitions = marked[: len(claims)], marked[len(claims) :]
    formula = assembly.formula(claims, definitions)
    _check_line(formula, wording, [claim.sides[1] for claim in definitions])
    if not formula.relations and not free_names(formula.wanted):  # A constant does not show its variable in print.
        formula = replace(formula, variable="x")
    return formula, list(dict.fromkeys(notes))


def with_wanted(formula: Formula, text: str) -> Formula:
    """The same relations, with the series that a text such as 'B(x)' or 'F(z,0)' names. It may use x and y too."""
    clauses = clauses_of(plain_token_lines(text, None), [])
    if len(clauses) != 1 or len(clauses[0].sides) != 1:
        raise InputError("the series must be one expression", "Name one, as in 'A(x,1)'.")
    signatures = signatures_in(formula)
    own = (formula.variable, *formula.catalytic)
    spare = {letter: variable for letter, variable in zip("xy", own) if letter not in (*own, *signatures)}
    _prepared(clauses, [*own, *signatures])
    roles = roles_of(clauses, formula.variable)
    roles = Roles(formula.variable, [*own[1:], *spare], roles.indices, set(signatures), signatures, roles.bare)
    wanted = _claim(clauses[0], roles, {}).sides[0]
    wanted = substituted(wanted, {letter: Name(variable) for letter, variable in spare.items()})
    location = clauses[0].start.location
    for name in sorted({*unknowns_of(wanted), *free_names(wanted)} - {*signatures, *own}):
        remedy = f"Use {', '.join([*signatures, *own][:12])}."
        raise InputError(f"{quoted(name)} is neither an unknown nor a variable of the equations", remedy, location)
    check_size_comes_first(wanted, formula.variable, location, functions_in(formula.relations))
    return replace(formula, wanted=wanted)


def signatures_in(formula: Formula) -> dict[str, tuple[str, ...]]:
    """The variables of each unknown: those on the left of its definition, or else the first that it stands at."""
    sides = [formula.wanted, *(side for relation in formula.relations for side in (relation.left, relation.right))]
    nodes = [node for side in sides for node in walk(side) if isinstance(node, Unknown)]
    plain = [lone(relation.left) for relation in formula.relations]
    plain += [lone(Unknown(node.name, (0,) * len(node.arguments), node.arguments)) for node in nodes]
    usual = (formula.variable, *formula.catalytic, *"uvw")
    return {node.name: usual[: len(node.arguments)] for node in nodes} | {
        node.name: variables_of(node) for node in reversed(plain) if node
    }


def _prepared(clauses: list[Clause], known: list[str] | None = None) -> list[Clause]:
    split_runs(clauses, known or ())
    for clause in clauses:
        clause.sides = [with_operators(side) for side in clause.sides]
    return clauses


def _claim(clause: Clause, roles: Roles, places: dict[str, Location]) -> Claim:
    builder = FormulaBuilder(roles, parameters_of(clause), places)
    sides = list(dict.fromkeys(map(builder.side, clause.sides)))  # G = G(z) only says what G stands for.
    return Claim(sides, clause.start.location, clause.is_aside)


def _drop_expansions(clause: Clause, notes: list[str]) -> None:
    """A last side such as `= 1 + x + 2*x^2 + ...` only shows the first terms of what the chain has said."""
    last = clause.sides[-1]
    is_said = len(clause.sides) > 2 or (len(clause.sides) == 2 and len(clause.sides[0]) > 2)
    if is_said and _is_expansion(last):
        notes.append(f"{lead(last[0]).location}: these first terms are not checked")
        clause.sides.pop()


def _is_expansion(side: list[Item]) -> bool:
    ends_open = kinds(side[-2:]) == ["SIGN", "_DOTS"]
    names = {item.value for level in levels(side) for item in level if item.type == "NAME"}
    return ends_open and len(names) == 1 and "OPEN" not in kinds(side)


def _check_line(formula: Formula, wording: Wording, bodies: list[Expression]) -> None:
    """`bodies` are those of the definitions after 'where'."""
    if wording.is_line and order_note("", (formula.variable, *marks_of(formula))):
        cause = "this series has several variables, and it is unclear which marks size"
        raise InputError(cause, "Write the size first, and call it x, as in F(x,t).", formula.location)
    for letter in sorted(wording.barred - {formula.variable, *formula.catalytic}):
        cause = f"a bar is read as a reciprocal over a variable, and {letter} is none"
        raise InputError(cause, "Use a name without a bar.", formula.location)
    if wording.is_unspecified and not formula.exponential:
        nodes = [node for part in (formula.wanted, *bodies) for node in walk(part)]
        is_transcendental = any(_is_transcendental(node, formula.variable) for node in nodes)
        if is_transcendental and not any(isinstance(node, Iterated) for node in nodes):
            cause = "'Expansion of' does not say whether the terms are the coefficients, or n! times them"
            remedy = "Write 'Expansion of e.g.f.' for n! times them, as the OEIS mostly means, or else 'G.f.:'."
            raise InputError(cause, remedy, formula.location)


def _is_transcendental(node: object, size: str) -> bool:
    is_exponential = isinstance(node, Binary) and node.operator == "^" and size in free_names(node.right)
    return is_exponential or (isinstance(node, Function) and node.name in _TRANSCENDENTAL)
