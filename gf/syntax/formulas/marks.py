"""Letters that nothing defines, as t in `E.g.f.: exp(t*(exp(x) - 1))`, read as marks.

The series gets a name with the marks among its variables, and so does each unknown that depends on them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from gf.algebra.graphs import reachable
from gf.problems.expression import Expression, Name, Unknown
from gf.problems.traversal import rebuilt, unknowns_of
from gf.syntax.formulas.definitions import Claim
from gf.syntax.formulas.letters import Roles
from gf.syntax.trees.substitution import free_names

_USUAL = set("pqstuvwyz")  # Others are more often an index, a column, or a series such as c.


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
