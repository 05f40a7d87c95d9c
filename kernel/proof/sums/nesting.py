"""An inner sum under two outer indices, rewritten as a factor times a sum that is known by one linear form in them.

Factors without the inner index j come out. What remains must not change along some integer direction of the three
indices, apart from powers c^e, which then gain a factor without j. Moving along it takes the outer indices to a line.
Wherever the rewritten tree has a value, the tree as it was has the same.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import Any

from gf.errors import OutOfReach
from gf.problems.expression import Binary, Expression, Iterated, Name, Negative, Number, Product, Sum
from gf.problems.traversal import children, rebuilt
from gf.record import record
from gf.syntax.trees.cases import linear_form
from gf.syntax.trees.substitution import free_names, substituted

OUTER, *INNER = (f"#{depth}" for depth in range(9))  # No user's name begins so.
_REACH = (0, 1, -1, 2, -2, 3, -3)
_MOST_TERMS = 16  # Into which a summand is multiplied out.


def renamed(node: Any, values: Mapping[str, Expression], names: Sequence[str] = INNER) -> Any:
    """With these trees for its free names, and its indices named by their depth. The trees have none of `names`."""
    if isinstance(node, Name):
        return values.get(node.name, node)
    if not isinstance(node, Iterated):
        return node and rebuilt(node, lambda part: renamed(part, values, names))  # An endless sum has None as a limit.
    if not names:
        raise OutOfReach(f"sums and products are nested beyond the limit of {len(INNER)}")
    body = renamed(node.body, {**values, node.index: Name(names[0])}, names[1:])
    return Iterated(node.kind, names[0], renamed(node.first, values, names), renamed(node.last, values, names), body)


def indices_in(node: Expression) -> list[str]:
    """The free ones, in a tree that has been `renamed`."""
    return sorted(name for name in free_names(node) if name.startswith("#"))


@record
class Inner:
    """`factor` times `sum`. The trees other than `sum` are in the outer indices.

    Without `x`, only the limits of the sum have those. Otherwise its one free index is `OUTER`, which stands for x, and
    `end`, if there is one, takes the place of its last limit.
    """

    factor: Expression
    sum: Iterated
    x: Expression | None = None
    end: Expression | None = None


def separated(node: Iterated) -> list[Inner] | None:
    """Parts that add up to the node."""
    whole, terms = [_separated(node, factors_of(node.body))], _multiplied_out(factors_of(node.body), node.index)
    ways = (parts for parts in (whole, [_separated(node, term) for term in terms]) if all(parts))
    return min(([*filter(None, parts)] for parts in ways), key=lambda parts: any(p.end for p in parts), default=None)


def _separated(node: Iterated, factors: list[Expression]) -> Inner | None:
    outside, inside = _parted(factors, node.index)
    rest, j = replace(node, body=_product(inside)), node.index
    if indices_in(rest.body) in ([], [j]):
        return Inner(_product(outside), rest)
    if len(names := indices_in(rest)) == 1:
        return Inner(_product(outside), renamed(rest, {names[0]: Name(OUTER)}), Name(names[0]))
    if len(names) > 2 or not node.first or not node.last:
        return None
    powers = [part for part in inside if isinstance(part, Binary) and _is_geometric(part)]
    body = [form for part in inside if part not in powers for form in _forms(part)]
    first, last = ([*_forms(Sum((limit, Negative(Name(j)))))] for limit in (node.first, node.last))

    def moves(forms: list[dict[str, Fraction]], steps: Iterable[tuple[int, ...]]) -> Iterator[dict[str, int]]:
        directions = ({names[0]: p, names[1]: q, j: r} for p, q in steps for r in _REACH)
        return (direction for direction in directions if not any(_along(form, direction) for form in forms))

    def moved(*legs: tuple[dict[str, int], Expression]) -> tuple[Expression, Expression, Expression]:
        """The factor and the limits, after going back so many steps in each direction."""
        gains = (_gain(part, direction, steps) for part in powers for direction, steps in legs)
        shift = Sum(tuple(Product((integer(-direction[j]), steps)) for direction, steps in legs))
        assert node.first and node.last
        return _product((*outside, *gains)), Sum((node.first, shift)), Sum((node.last, shift))

    along = [next(moves(body, [step]), None) for step in ((1, 0), (0, 1))]
    if along[0] and along[1]:
        factor, low, high = moved((along[0], Name(names[0])), (along[1], Name(names[1])))
        alone = substituted(rest.body, dict.fromkeys(names, Number(0)))
        return Inner(factor, Iterated("Sum", j, low, high, alone))
    for direction in moves(body + first + last, product(_REACH, repeat=2)):
        p, q = (direction[name] for name in names)
        if line := next(((u, v) for u, v in product(_REACH, repeat=2) if q * u - p * v == 1), None):
            # The outer indices are x (u, v) + s (p, q).
            factor = moved((direction, _combination(names, (-line[1], line[0]))))[0]
            on_line = {name: _combination([OUTER], [c]) for name, c in zip(names, line)}
            return Inner(factor, renamed(rest, on_line), _combination(names, (q, -p)))
    for is_last_free, direction in (
        (not i, d) for i, fixed in enumerate((first, last)) for d in moves(body + fixed, [(0, 1)])
    ):
        factor, low, high = moved((direction, Name(names[1])))
        if not is_last_free:
            rest = Iterated("Sum", j, Negative(node.last), None, substituted(rest.body, {j: Negative(Name(j))}))
        fixed = renamed(replace(rest, last=Number(0)), {names[0]: Name(OUTER), names[1]: Number(0)})
        return Inner(factor, fixed, Name(names[0]), high if is_last_free else Negative(low))
    return None


def factors_of(node: Expression) -> list[Expression]:
    """A product taken apart, with the factors that inner sums can give up."""
    match node:
        case Product(parts):
            return [factor for part in parts for factor in factors_of(part)]
        case Negative(operand):
            return [Negative(Number(1)), *factors_of(operand)]
        case Binary("/", left, Product(parts)):
            return [
                *factors_of(left),
                *(factor for part in parts for factor in factors_of(Binary("/", Number(1), part))),
            ]
        case Binary("^", base, Number(exponent)) if exponent and len(bases := factors_of(base)) > 1:
            return [Binary("^", part, Number(exponent)) for part in bases]
        case Binary("/", left, Binary("^", Number(base), exponent)) if base:
            return [*factors_of(left), Binary("^", Number(base), Negative(exponent))]
        case Binary("/", left, Binary("^", Product() as base, Number(exponent))) if exponent:
            return factors_of(Product((left, Binary("^", Binary("/", Number(1), base), Number(exponent)))))
        case Binary("/", left, right):
            return [*factors_of(left), Binary("/", Number(1), right)]
        case Iterated("Sum", index, _, _, body):
            outside, inside = _parted(factors_of(body), index)
            return [*outside, replace(node, body=_product(inside))]
    return [] if node == Number(1) else [node]


def _product(factors: tuple[Expression, ...]) -> Expression:
    return Product(factors) if len(factors) > 1 else factors[0] if factors else Number(1)


def _parted(factors: list[Expression], index: str) -> tuple[tuple[Expression, ...], tuple[Expression, ...]]:
    inside = tuple(factor for factor in factors if index in free_names(factor))
    return tuple(factor for factor in factors if factor not in inside), inside


def _multiplied_out(factors: list[Expression], index: str) -> list[list[Expression]]:
    terms: list[list[Expression]] = [[]]
    for factor in factors:
        is_mixed = isinstance(factor, Sum) and index in indices_in(factor) != [index]
        choices = [factors_of(term) for term in children(factor)] if is_mixed else [[factor]]
        if len(terms := [[*term, *choice] for term in terms for choice in choices]) > _MOST_TERMS:
            return [factors]
    return terms


def _is_geometric(node: Binary) -> bool:
    return node.operator == "^" and not indices_in(node.left) and linear_form(node.right) is not None


def _gain(part: Binary, direction: Mapping[str, int], steps: Expression) -> Expression:
    slope = _along(linear_form(part.right) or {}, direction)
    return Binary("^", part.left, Binary("/", Product((integer(slope.numerator), steps)), Number(slope.denominator)))


def _along(form: Mapping[str, Fraction], direction: Mapping[str, int]) -> Fraction:
    return sum((c * direction.get(name, 0) for name, c in form.items()), Fraction(0))


def _forms(node: Any) -> Iterator[dict[str, Fraction]]:
    """Its largest linear parts. It depends on the indices through these alone."""
    if (form := linear_form(node)) is not None:
        yield form
    else:
        yield from (form for part in children(node) for form in _forms(part))


def _combination(names: list[str], coefficients: Any) -> Expression:
    return Sum(tuple(Product((integer(c), Name(name))) for name, c in zip(names, coefficients)))


def integer(value: int) -> Expression:
    return Number(value) if value >= 0 else Negative(Number(-value))
