"""Which series of a system is wanted: the last equation's, or F_0 where a program has numbered the unknowns."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

from gf.algebra.graphs import reachable
from gf.errors import InputError, Location
from gf.problems.equations import Equations
from gf.problems.expression import Expression, Unknown, lone, variables_of
from gf.problems.traversal import names_in, unknowns_of, walk
from gf.syntax.trees.substitution import free_names

if TYPE_CHECKING:
    from gf.problems.formula import Formula

Needs = Mapping[str, Collection[str]]
"""The unknowns that each unknown's equation has in it."""


def needs_of(equations: Equations) -> Needs:
    return {equation.name: unknowns_of(equation.right) for equation in equations.equations}


def marks_of(formula: Formula) -> tuple[str, ...]:
    """The variables that the wanted series has beside the size, in its own order."""
    own = variables_of(call) if (call := lone(formula.wanted)) else ()
    names = own if own[:1] == (formula.variable,) else sorted(free_names(formula.wanted))
    return tuple(name for name in names if name in formula.catalytic)


def number_zero(names: Collection[str]) -> str | None:
    """F_0, if there are several names and all are like F_0, F_1, ..."""
    stems = {name.rstrip("0123456789") if name[-1].isdigit() else None for name in names}
    zero = f"{next(iter(stems))}0" if len(stems) == 1 and len(names) > 1 else None
    return zero if zero in names else None


def default_series(last: str, needs: Needs) -> str:
    """`last` is the unknown of the last equation."""
    zero = number_zero(needs)
    return zero if zero and zero not in reachable([last], needs) else last


def choice_note(wanted: str, needs: Needs) -> str | None:
    """What to say where another series could have been meant."""
    used = reachable([wanted], needs)
    unused = [name for name in needs if name not in used]
    if not unused and not number_zero(needs):
        return None
    left = f", which does not use {', '.join(unused[:3])}{', ...' * (len(unused) > 3)}" if unused else ""
    return f"the series is {wanted}{left}; --series names another"


def check_size_comes_first(
    expression: Expression, size: str, location: Location | None, functions: Collection[str] = ()
) -> None:
    """Refuse G(1,z) in a series in z, unless G is one of these functions."""
    for node in walk(expression):
        if isinstance(node, Unknown) and len(node.arguments) > 1 and node.name not in functions:
            first, *others = (size in names_in(argument) for argument in node.arguments)
            if not first and any(others):
                cause = f"the size {size} is not the first argument of {node.name}, and the size comes first"
                remedy = (
                    f"Put the variable that marks size first wherever {node.name} stands, as in {node.name}({size},u)."
                )
                raise InputError(cause, remedy, location)


def order_note(name: str, variables: tuple[str, ...]) -> str | None:
    """What to say where a later variable is the more usual one for size, as in G(t,z) or F(u,x)."""
    first = variables[0]
    if set(variables[1:]) & set({"x": "", "z": "", "t": "z"}.get(first, "xzt")):
        return f"{first} marks size in {name}({','.join(variables)}), as the size comes first"
    return None
