"""From the tree of a formula to its normal form on a region, where each index stands for a linear form.

Every part of the tree is translated, also beside a factor 0. So a normal form shows that the formula has a value.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce
from operator import mul

from gf.errors import OutOfReach
from gf.problems.expression import (
    Binary,
    Comparison,
    Condition,
    Conditional,
    Expression,
    Function,
    Hypergeometric,
    Iterated,
    Junction,
    Name,
    Negative,
    Number,
    Product,
    Sum,
)
from kernel.proof.sums.functions import FUNCTIONS, gamma, power, sign
from kernel.proof.sums.nesting import INNER, OUTER, Inner, integer, renamed, separated
from kernel.proof.sums.normal import Normal, by_residue, number, within_period
from kernel.proof.sums.partial import PartialSums
from kernel.proof.sums.products import multiplied
from kernel.proof.sums.regions import ZERO, Linear, NotSingle, Ray, Refine, Region, Space, Undecided
from kernel.proof.sums.sequences import Recurrent, registered
from kernel.proof.sums.summation import Summand, relation_of

Scope = Mapping[str, Linear]

_HIDDEN = "#hidden"  # The index of a sum that a function stands for.


def normal(node: Expression, scope: Scope, region: Region) -> Normal:
    """Of a tree that has been `renamed`."""
    space = region.space
    match node:
        case Number(value):
            return Normal.of(space, value)
        case Name(name):
            return Normal.of(space, scope[name] if name in scope else space.ring.gen(2 + space.parameters.index(name)))
        case Negative(operand):
            return -normal(operand, scope, region)
        case Sum(terms):
            return Normal.sum(space, [normal(term, scope, region) for term in terms])
        case Product(factors):
            return reduce(mul, [normal(factor, scope, region) for factor in factors])
        case Binary("/", left, right):
            return normal(left, scope, region) * _reciprocal(right, scope, region)
        case Binary("^", left, right):
            return power(normal(left, scope, region), normal(right, scope, region), region)
        case Function("factorial" | "Gamma" as name, (argument,)):
            return gamma(normal(argument, scope, region) + Normal.of(space, int(name == "factorial")), region)
        case Function("H", (end, order)):
            region.require(normal(end, scope, region).linear("the argument of H"), "H has a negative argument")
            normal(order, scope, region)
            body = Binary("^", Name(_HIDDEN), Negative(order))
            return _sum(Iterated("Sum", _HIDDEN, Number(1), end, body), scope, region)
        case Function(name, arguments):
            if name not in FUNCTIONS:
                raise OutOfReach(f"the formula has the function {name}, which obeys no linear recurrence that is known")
            return FUNCTIONS[name](*[normal(argument, scope, region) for argument in arguments], region)
        case Conditional(condition, then, otherwise):
            return normal(then if _holds(condition, scope, region) else otherwise, scope, region)
        case Hypergeometric():
            return _sum(_terminating(node, scope, region), scope, region)
        case Iterated("Sum"):
            return _sum(node, scope, region)
        case Iterated():
            return multiplied(node, *_limits(node, scope, region), scope, region, normal)
    raise NotSingle("the formula has a coefficient, an earlier term or a sum over divisors")


def _reciprocal(node: Expression, scope: Scope, region: Region) -> Normal:
    """Of a divisor. It is 0 where a factor is the factorial of a negative integer."""
    match node:
        case Product(factors):
            return reduce(mul, [_reciprocal(factor, scope, region) for factor in factors])
        case Binary("^", left, Number(exponent)) if exponent:
            return _reciprocal(left, scope, region) ** exponent
        case Function("factorial" | "Gamma" as name, (argument,)):
            shift = Normal.of(region.space, int(name == "factorial"))
            return gamma(normal(argument, scope, region) + shift, region, divides=True)
    return normal(node, scope, region).inverse(region)


def _holds(condition: Condition, scope: Scope, region: Region) -> bool:
    if isinstance(condition, Comparison):
        gap = normal(condition.left, scope, region) - normal(condition.right, scope, region)
        return sign(gap, region) in condition.signs
    if isinstance(condition, Junction):
        return (any if condition.operator == "or" else all)(_holds(part, scope, region) for part in condition.operands)
    return not _holds(condition.operand, scope, region)


def _terminating(node: Hypergeometric, scope: Scope, region: Region) -> Iterated:
    """The series as a sum, up to the greatest upper parameter that is an integer and not positive."""
    for part in (*node.lower, node.argument):
        normal(part, scope, region)
    best: tuple[Linear, Expression] | None = None
    for upper in node.upper:
        form, rest = normal(upper, scope, region).affine("a parameter of a hypergeometric series")
        if not rest.variables() and number(rest).q == 1 and region.is_negative((form := form + int(number(rest))) - 1):
            best = (form, upper) if not best or region.is_negative(best[0] - form) else best
    if not best:
        raise Undecided("a hypergeometric series does not end")
    above, below = ([Function("Pochhammer", (u, Name(_HIDDEN))) for u in side] for side in (node.upper, node.lower))
    top = Product((*above, Binary("^", node.argument, Name(_HIDDEN))))
    body = Binary("/", top, Product((*below, Function("factorial", (Name(_HIDDEN),)))))
    return Iterated("Sum", _HIDDEN, Number(0), Function("floor", (Negative(best[1]),)), body)


def _limits(node: Iterated, scope: Scope, region: Region) -> tuple[Linear, Linear]:
    if not node.first or not node.last:
        raise OutOfReach("a sum or product has no end")
    first, last = (
        normal(limit, scope, region).linear("a limit of a sum or product") for limit in (node.first, node.last)
    )
    return first, last


def _summand(node: Iterated, modulus: int = 1, remainder: int = 0) -> Summand:
    """Of a sum whose one free index is modulus * x + remainder."""
    return Summand(
        lambda x, k, region: normal(node.body, {OUTER: x * modulus + remainder, node.index: k}, region),
        lambda x, region: _limits(node, {OUTER: x * modulus + remainder}, region),
        node,
        Linear(modulus, 0, remainder),
    )


def _sum(node: Iterated, scope: Scope, region: Region) -> Normal:
    space = region.space
    if (key := ("parts", node)) not in space.known:
        space.known[key] = separated(node)
    parts = space.known[key]
    if not parts:
        return _of_fixed_length(node, scope, region)
    try:
        factors = [normal(part.factor, scope, region) for part in parts]
    except Undecided:
        first, last = _limits(node, scope, region)
        if region.is_negative(last - first):  # Then a factor that came out needs no value.
            return Normal.of(space, 0)
        raise
    return Normal.sum(space, [factor * _inner(part, scope, region) for factor, part in zip(factors, parts)])


def _inner(part: Inner, scope: Scope, region: Region) -> Normal:
    if not part.x:
        return _indefinite(part.sum, scope, region)
    x, known = normal(part.x, scope, region).linear("an index"), region.space.partial_sums
    if not part.end:
        return _single(part.sum, x, region)
    if part.sum not in known:
        on_line = partial(_partial_on_line, part.sum)
        known[part.sum] = PartialSums(f"partial sum {len(known) + 1}", _summand(part.sum), on_line)
    return known[part.sum].at(x, normal(part.end, scope, region).linear("a limit of a sum or product"), region)


def _partial_on_line(node: Iterated, x: Linear, y: Linear, region: Region) -> Normal:
    """Up to y, where x is a number or y is linear in x. The sums along parallel lines are taken to the first."""
    if x.is_constant:
        at_x = renamed(node, {OUTER: integer(x.c)})
        return _sum(replace(at_x, last=Name(OUTER)), {OUTER: y}, region)
    slope = Fraction(y.a, x.a) if x.a else Fraction(y.b, x.b)
    p, q = slope.numerator, slope.denominator
    offset = region.space.known.setdefault(("line", node, slope), (y.c - 1) * q - x.c * p)
    end = Function("floor", (Binary("/", Sum((Product((integer(p), Name(OUTER))), integer(offset))), Number(q)),))
    first, last = _limits(line := replace(node, last=end), {OUTER: x}, region)
    region.require(last - first + 1, "a sum is used before its start")
    return _single(line, x, region) + _summand(line).between(x, last, y, region)


def _of_fixed_length(node: Iterated, scope: Scope, region: Region) -> Normal:
    first, last = _limits(node, scope, region)
    if region.is_negative(last - first):
        return Normal.of(region.space, 0)
    if not (last - first).is_constant:
        raise NotSingle
    summand = Summand(
        lambda _, k, region: normal(node.body, {**scope, node.index: k}, region), lambda *_: (first, last), node
    )
    return summand.over(ZERO, first, last, region)


def _indefinite(node: Iterated, scope: Scope, region: Region) -> Normal:
    """For a summand without outer indices: differences of the sums from a fixed index, upwards and downwards."""
    first, last = _limits(node, scope, region)
    if (last - first).is_constant or region.is_negative(last - first):
        return _of_fixed_length(node, scope, region)
    body = renamed(node.body, {node.index: Name(OUTER)})
    rises, falls = (not x.is_constant and region.is_negative(x * side) for x, side in ((last, -1), (first, 1)))
    if rises and not falls:
        return _upwards(body, first, last, region)
    mirrored = renamed(body, {OUTER: Negative(Name(OUTER))})
    if not rises:
        return _upwards(mirrored, -last, -first, region)
    return _upwards(body, ZERO, last, region) + _upwards(mirrored, ZERO + 1, -first, region)


def _upwards(body: Expression, first: Linear, last: Linear, region: Region) -> Normal:
    """Over first <= OUTER <= last, where the last tends to infinity, and the first does so too or is a number."""
    space = region.space
    if (key := ("indefinite", body)) not in space.known:
        start = by_residue(space, lambda x, ray: normal(body, {OUTER: x}, ray)).start
        inner = renamed(body, {OUTER: Name(INNER[0])}, INNER[1:])
        space.known[key] = start, Iterated("Sum", INNER[0], Number(start), Name(OUTER), inner)
    start, total = space.known[key]
    region.require(last - start + 1, "a sum is used before its start")
    if region.is_negative(first - start):
        return _single(total, last, region) + _summand(total).over(ZERO, first, ZERO + (start - 1), region)
    return _single(total, last, region) - _single(total, first - 1, region)


def _single(node: Iterated, x: Linear, region: Region) -> Normal:
    """A sum whose only free index is `OUTER`, at x."""
    space = region.space
    if x.is_constant:
        return _value(node, 1, 0, space, x.c)
    if region.is_negative(x):
        node, x = renamed(node, {OUTER: Negative(Name(OUTER))}), -x
    modulus = 1
    while True:
        quotient, remainder = x.divided(modulus)
        if (key := (node, modulus, remainder)) not in space.known:
            space.known[key] = _recurrent(node, modulus, remainder, space)
        if isinstance(found := space.known[key], Recurrent):
            return found.at(quotient, region)
        if found is None:
            return _of_fixed_length(node, {OUTER: x}, region)
        modulus = within_period(modulus * found)


def _recurrent(node: Iterated, modulus: int, remainder: int, space: Space) -> Recurrent | int | None:
    """The sum on this residue class, or a further modulus that it needs. None if its length does not grow."""
    try:
        relation = relation_of(_summand(node, modulus, remainder), space)
    except Refine as finer:
        return finer.n
    if not relation:
        return None
    name, value = f"sum {len(space.relations)}", partial(_value, node, modulus, remainder, space)
    return registered(space, Recurrent(name, relation.coefficients, relation.edges, relation.start, value))


def _value(node: Iterated, modulus: int, remainder: int, space: Space, x: int) -> Normal:
    if (key := (node, at := modulus * x + remainder)) not in space.known:
        space.known[key] = _of_fixed_length(node, {OUTER: ZERO + at}, Ray(space))
    return space.known[key]
