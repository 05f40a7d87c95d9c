"""Marks as the OEIS writes them.

A letter that nothing defines is one, as t in `E.g.f.: exp(t*(exp(x) - 1))`. The series then gets a name with the marks
among its variables, and so does each unknown that depends on them. In `G.f.: G(t,z) = ...` the size comes last.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from gf.algebra.graphs import reachable
from gf.problems.expression import Expression, Name, Unknown
from gf.problems.traversal import rebuilt, unknowns_of
from gf.syntax.formulas.clauses import Clause
from gf.syntax.formulas.definitions import Claim
from gf.syntax.formulas.letters import Roles, signature_of
from gf.syntax.grammar.groups import bracket_at, levels, power_end, value_at
from gf.syntax.trees.substitution import free_names

_USUAL = set("pqstuvwyz")  # Others are more often an index, a column, or a series such as c.


def put_size_first(clauses: list[Clause]) -> list[str]:
    """Where a line opens with G(t,z) or A(y,x), turns each series that is written so. Returns the note on that."""
    pairs = [clause.sides for clause in clauses[:2] if clause.sides[1:]]
    short = [sides[1] for sides in pairs if len(sides[0]) == 1 and value_at(sides[1], 0) == sides[0][0].value]
    opening = signature_of(short[0] if short else clauses[0].sides[0])  # G = G(t,z) may follow 'G - 1, where'.
    if not opening or len(opening[1]) < 2 or [v for v in opening[1] if v in ("x", "z")] != [size := opening[1][-1]]:
        return []
    calls = [
        (item, group)
        for clause in clauses
        for side in clause.sides
        for level in levels(side)
        for index, item in enumerate(level)
        if item.type == "NAME" and (group := bracket_at(level, power_end(level, index + 1))) and group.value != "{"
    ]
    signatures = filter(None, (signature_of([item, group]) for item, group in calls))
    defined = {own[0] for clause in clauses if (own := signature_of(clause.sides[0]))}
    turned = {name for name, own in signatures if own[-1] == size and (name in defined or name[0].isupper())}
    for item, group in calls:
        commas = [place for place, part in enumerate(group.items) if part.type == "_COMMA"]
        if commas and not turned.isdisjoint([item.value, item.value.split("_")[0]]):
            last = commas[-1]
            group.items[:] = [*group.items[last + 1 :], group.items[last], *group.items[:last]]
    name, (*marks, _) = opening
    return [f"{name}({','.join(marks)},{size}) is read as {name}({size},{','.join(marks)}), where {size} marks size"]


def free_letters(roles: Roles) -> list[str]:
    """Those that may be marks."""
    taken = {roles.size, *roles.defined, *roles.signatures, *roles.indices, *roles.catalytic}
    return sorted(roles.bare & _USUAL - taken)


def with_marks(claims: Sequence[Claim], marks: Sequence[str], roles: Roles) -> list[Claim] | None:
    """None where an unknown that needs the marks is written with other variables."""
    defined = {left.name for claim in claims if (left := claim.defined)}
    users: dict[str, list[str]] = {}
    for claim in claims:
        names = unknowns_of(*claim.sides)
        subjects = [left.name] if (left := claim.defined) else [name for name in names if name not in defined]
        for used in (*names, *(name for side in claim.sides for name in free_names(side) if name in marks)):
            users.setdefault(used, []).extend(subjects if len(claim.sides) > 1 else ())
    marked, letters = reachable(marks, users).difference(marks), tuple(map(Name, marks))
    if not marked.isdisjoint(roles.signatures):
        return None

    def changed(node: Expression) -> Expression:
        node = rebuilt(node, changed)
        if isinstance(node, Unknown) and node.name in marked:
            return Unknown(node.name, (*node.derivatives, *[0] * len(marks)), (*node.arguments, *letters))
        return node

    first, *others = (replace(claim, sides=list(map(changed, claim.sides))) for claim in claims)
    if len(first.sides) == 1:
        taken = unknowns_of(*(side for claim in claims for side in claim.sides))
        name = next(name for i in count() if (name := f"F{i or ''}") not in taken)
        first.sides.insert(0, Unknown(name, (0,) * (1 + len(marks)), (Name(roles.size), *letters)))
    return [first, *others]
