"""The points at which a part of a formula is evaluated, and the parts that are polynomials there.

Where a part needs the sign or a remainder of a linear form, and these points have several, it raises `Cases`. The
innermost sum around it then splits its range, and starts again on each piece.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from math import lcm, prod
from operator import mul

from flint import fmpq, fmpq_mpoly

from gf.algebra.ratio import variables_of
from gf.errors import OutOfReach
from gf.problems.expression import (
    Binary,
    Comparison,
    Condition,
    Conditional,
    Expression,
    Function,
    Junction,
    Name,
    Negative,
    Product,
    Sum,
)
from gf.syntax.trees.substitution import free_names
from kernel.derivation import forms
from kernel.derivation.forms import Form
from kernel.proof.residues.faces import MOST_PERIOD, Faces
from kernel.proof.residues.series import MOST_POWER, number
from kernel.proof.residues.terms import GENS, MOST_INDICES, UNIT, Factor, Shape, T, polynomial

_ROUNDINGS = {"floor": (1, fmpq(0)), "ceiling": (-1, fmpq(0)), "round": (1, fmpq(1, 2))}


class Cases(Exception):
    """Of the sign of a form if the modulus is 0, and otherwise of its remainder."""

    def __init__(self, form: Form, modulus: int = 0) -> None:
        self.form, self.modulus = form, modulus


class NotPolynomial(OutOfReach):
    def __str__(self) -> str:
        return "a limit, an exponent or an argument in the formula is not linear in the indices"


@dataclass(frozen=True)
class Scope:
    """The points are the support of `domain`. Indices up to `used` are taken, and so are `taken` variables.

    `divided` has the quotient and the remainder of a form by a modulus.
    """

    faces: Faces
    domain: Shape
    names: Mapping[str, Form]
    variables: Mapping[str, int] = field(default_factory=dict)
    divided: Mapping[tuple[Form, int], tuple[Form, int]] = field(default_factory=dict)
    used: int = T
    taken: int = 0

    def within(self, *guards: Factor) -> Scope:
        return replace(self, domain=self.domain.times(*guards))

    def with_index(self) -> tuple[Scope, Form]:
        if self.used > MOST_INDICES:
            raise OutOfReach(f"the formula has more than the limit of {MOST_INDICES} sums and floors in one product")
        domain = self.domain._replace(indices=(*self.domain.indices, self.used + 1))
        return replace(self, domain=domain, used=self.used + 1), forms.variable(self.used + 1)

    def split(self, cases: Cases) -> Iterator[Scope]:
        """Each point lies in one of these, for one value of its new index."""
        form, modulus = cases.form, cases.modulus
        if not modulus:
            yield from (self.within(Factor("step", side)) for side in (form, forms.negation(form)))
            return
        scope, quotient = self.with_index()
        for remainder in range(modulus):
            piece = scope.within(Factor("zero", forms.shifted(forms.plus(form, quotient, -modulus), -remainder)))
            yield replace(piece, divided={**self.divided, (form, modulus): (quotient, remainder)})

    def excludes(self, *guards: Factor) -> bool:
        return self.faces.is_void(self.domain.times(*guards))

    def require(self, form: Form, failure: str) -> None:
        """That it is not negative."""
        if not self.excludes(Factor("step", forms.negation(form))):
            raise OutOfReach(failure)

    def is_negative(self, value: fmpq_mpoly) -> bool:
        if value.total_degree() > 1:
            content, factors = value.factor()
            if any(factor.total_degree() > 1 for factor, _ in factors):
                raise NotPolynomial
            return content * prod(self.sign(factor) ** power for factor, power in factors) < 0
        if len(form := cleared(value)[0]) == 1:
            return form[0] < 0
        if self.excludes(Factor("step", forms.negation(form))):
            return False
        if self.excludes(Factor("step", form)):
            return True
        raise Cases(form)

    def sign(self, value: fmpq_mpoly) -> int:
        return -1 if self.is_negative(value) else int(self.is_negative(-value))

    def parts(self, value: fmpq_mpoly) -> tuple[Form, fmpq]:
        """The floor of a linear polynomial, and the rest."""
        form, modulus = cleared(value)
        whole, rest = tuple(c // modulus for c in form), forms.trimmed(c % modulus for c in form)
        quotient, remainder = forms.trimmed([0]), 0
        if len(rest) > 1:
            if modulus > MOST_PERIOD:
                raise OutOfReach(f"the formula depends on an index modulo a number above the limit of {MOST_PERIOD}")
            if (key := (forms.direction(rest), modulus)) not in self.divided:
                raise Cases(*key)
            quotient, remainder = self.divided[key]
        carry, remainder = divmod(remainder + rest[0], modulus)
        return forms.shifted(forms.plus(whole, quotient), carry), fmpq(remainder, modulus)

    def whole(self, value: fmpq_mpoly) -> Form:
        form, rest = self.parts(value)
        if rest:
            raise OutOfReach("the formula may have a fraction where it needs an integer")
        return form

    def value(self, node: Expression) -> fmpq_mpoly:
        """Raises NotPolynomial unless the form of the tree makes it a polynomial in the indices."""
        match node:
            case _ if not free_names(node):
                return UNIT * number(node)
            case Name(name) if name in self.names:
                return polynomial(self.names[name])
            case Negative(operand):
                return -self.value(operand)
            case Sum(parts):
                return sum(map(self.value, parts), UNIT * 0)
            case Product(parts):
                return reduce(mul, map(self.value, parts))
            case Binary("/", top, bottom) if (divisor := self.value(bottom)).is_constant() and divisor:
                return self.value(top) / divisor
            case Binary("^", base, exponent) if not free_names(exponent):
                if (power := number(exponent)).q == 1 and 0 <= power <= MOST_POWER:
                    return self.value(base) ** int(power.p)
            case Function(name, (argument,)) if name in _ROUNDINGS:
                sign, shift = _ROUNDINGS[name]
                return sign * polynomial(self.parts(sign * self.value(argument) + shift)[0])
            case Function("mod", (left, right)) if (modulus := self.value(right)).is_constant() and modulus:
                return modulus * self.parts(self.value(left) / modulus)[1]
            case Function("abs" | "sign" as name, (argument,)):
                value = self.value(argument)
                return UNIT * self.sign(value) if name == "sign" else -value if self.is_negative(value) else value
            case Function("min" | "max" as name, (left, right)):
                one, other = self.value(left), self.value(right)
                return one if self.is_negative(one - other) == (name == "min") else other
            case Conditional(condition, then, otherwise):
                return self.value(then if self.holds(condition) else otherwise)
        raise NotPolynomial

    def holds(self, condition: Condition) -> bool:
        if isinstance(condition, Comparison):
            gap, signs = self.value(condition.left) - self.value(condition.right), condition.signs
            if (0 in signs) == (1 in signs):
                return self.is_negative(gap) == (-1 in signs)
            return self.is_negative(-gap) == (1 in signs) if (0 in signs) == (-1 in signs) else self.sign(gap) in signs
        if isinstance(condition, Junction):
            return (any if condition.operator == "or" else all)(map(self.holds, condition.operands))
        return not self.holds(condition.operand)

    def at_most(self, index: fmpq_mpoly, limit: Expression, side: int) -> list[Factor]:
        """Steps for side * index <= side * limit. A floor or a minimum in the limit mostly needs no cases."""
        match limit:
            case Function("min" | "max" as name, arguments) if (name == "min") == (side > 0):
                return [step for argument in arguments for step in self.at_most(index, argument, side)]
            case Function("floor" | "ceiling" as name, (argument,)):
                form, modulus = cleared(side * (self.value(argument) - index))
                return [Factor("step", form if (name == "floor") == (side > 0) else forms.shifted(form, modulus - 1))]
            case Negative(operand):
                return self.at_most(-index, operand, -side)
            case Sum(parts):
                *others, last = sorted(parts, key=lambda part: "Function" in repr(part))
                if cleared(rest := self.value(Sum(tuple(others))))[1] == 1:
                    return self.at_most(index - rest, last, side)
        return [Factor("step", cleared(side * (polynomial(self.whole(self.value(limit))) - index))[0])]


def cleared(value: fmpq_mpoly) -> tuple[Form, int]:
    """A linear polynomial in the indices, as a form over a positive integer."""
    if value.total_degree() > 1:
        raise NotPolynomial
    entries = {0: value[(0,) * len(GENS)]}
    entries |= {len(GENS) - i: value.derivative(i).leading_coefficient() for i in variables_of(value)}
    modulus = lcm(*(int(c.q) for c in entries.values()))
    return tuple(int(entries.get(index, 0) * modulus) for index in range(max(entries) + 1)), modulus
