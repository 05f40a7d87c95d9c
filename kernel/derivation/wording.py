"""What an unknown counts, in words. Nothing here bears on the equations themselves."""

from __future__ import annotations

from collections.abc import Sequence

from gf.algebra.numbers import term_text
from kernel.derivation.forms import Form, direction, support, times
from kernel.derivation.polyhedra import equalities, region_of, without, zero
from kernel.derivation.system import Coordinate, NodeType


def form_text(form: Form, names: Sequence[str]) -> str:
    """
    >>> form_text((-1, -1, 2), ["h", "k"])
    '2*k - h - 1'
    """
    terms = [
        (
            form[index],
            names[index - 1] if abs(form[index]) == 1 else f"{term_text(abs(form[index]))}*{names[index - 1]}",
        )
        for index in support(form)
    ]
    if form[0] or not terms:
        terms.append((form[0], term_text(abs(form[0]))))
    terms.sort(key=lambda term: term[0] < 0)
    text = " ".join(f"{'-' if sign < 0 else '+'} {term}" for sign, term in terms)
    return text[2:] if text[0] == "+" else f"-{text[2:]}"


def inequality_text(form: Form, sign: str, names: Sequence[str]) -> str:
    """form >= 0 or form = 0, with the constant on the right."""
    if all(entry <= 0 for entry in form[1:]):
        form, sign = times(form, -1), sign.replace(">", "<")
    return f"{form_text(direction(form), names)} {sign} {term_text(-form[0])}"


def _conditions(node_type: NodeType) -> list[str]:
    region, names = region_of(node_type.conditions), node_type.parameters
    planes = sorted(equalities(region), key=len)
    sides = without(region, *(side for plane in planes for side in zero(plane)))
    finest = {direction(form): (-form[0] % modulus, modulus) for form, modulus in node_type.congruences}
    return [
        *(inequality_text(form, "=", names) for form in planes),
        *(inequality_text(form, ">=", names) for form in sides),
        *(f"{form_text(form, names)} = {residue} mod {modulus}" for form, (residue, modulus) in finest.items()),
    ]


def coordinate_text(coordinate: Coordinate, names: Sequence[str]) -> str:
    """Bracketed unless it is a name, so that it can be a base or an exponent."""
    text = form_text(coordinate.numerator, names)
    if coordinate.denominator > 1:
        text = f"{text if text in names else f'({text})'}/{coordinate.denominator}"
    return text if text in names else f"({text})"


def description(node_type: NodeType, start: str, marks: Sequence[tuple[str, Coordinate]]) -> str:
    """The sum that a type's series is, from `start` on. `marks` has each catalytic variable with its coordinate."""
    powers = [f"{letter}^{coordinate_text(coordinate, node_type.parameters)}" for letter, coordinate in marks]
    summand = " * ".join([*node_type.factors, start, *powers])
    conditions = f" with {' and '.join(texts)}" if (texts := _conditions(node_type)) else ""
    nodes = f"{node_type.label}({', '.join(node_type.parameters)})"
    return f"the sum of {summand} over the nodes {nodes}{conditions}"
