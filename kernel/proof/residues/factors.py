"""Binomial coefficients, powers and reciprocals as terms, and residues that have a closed form."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import gcd

from flint import fmpq, fmpq_mpoly

from gf.algebra.numbers import from_fmpq
from gf.algebra.ratio import Ratio, collect, variables_of
from gf.errors import OutOfReach
from kernel.derivation import forms
from kernel.derivation.forms import Form, minus, negation, shifted
from kernel.proof.chain import require
from kernel.proof.residues.faces import merged
from kernel.proof.residues.scopes import Scope, cleared
from kernel.proof.residues.series import Series
from kernel.proof.residues.terms import FUNCTIONS, GENS, ONE, VARIABLES, Base, Factor, Shape, T, Term, constant, place

MOST_TERMS = 2000

_INVERSES = {"factorial": "reciprocal", "reciprocal": "factorial", "rising": "over", "over": "rising"}
_MAY_VANISH = "the formula may divide by 0"


def term(*factors: Factor) -> Term:
    return Term(ONE, Shape(factors))


def product(left: Iterable[Term], right: list[Term]) -> list[Term]:
    """Of two sums of terms that have no index or variable of their own in common."""
    total: dict[Shape, Ratio] = {}
    for one, other in ((one, other) for one in left for other in right):
        a, b, value = one.shape, other.shape, one.coefficient * other.coefficient
        factors, indices = tuple(sorted(a.factors + b.factors)), tuple(sorted(a.indices + b.indices))
        shape = Shape(factors, indices, tuple(sorted(a.variables + b.variables)))
        total[shape] = total[shape] + value if shape in total else value
        if len(total) > MOST_TERMS:
            raise OutOfReach(f"multiplied out, the formula has more than the limit of {MOST_TERMS:,} terms")
    return [Term(value, shape) for shape, value in total.items() if value.numerator]


def binomial_parts(top: Form, bottom: Form) -> tuple[Term, Term]:
    """Their sum is the binomial coefficient. The first is 0 where the top is negative, and the second elsewhere."""
    rest, below = minus(top, bottom), Factor("reciprocal", bottom)
    negative = (Factor("factorial", negation(rest)), Factor("reciprocal", negation(top)))
    sign = Factor("geometric", bottom, Fraction(-1))
    return term(Factor("factorial", top), below, Factor("reciprocal", rest)), term(*negative, below, sign)


def binomial(top: fmpq_mpoly, bottom: Form, scope: Scope) -> Term:
    whole, rest = scope.parts(top)
    if not rest:
        return binomial_parts(whole, bottom)[scope.is_negative(top)]
    above, part = shifted(whole, 1), from_fmpq(rest)
    return term(Factor("rising", above, part), Factor("over", minus(above, bottom), part), Factor("reciprocal", bottom))


def raised(base: Ratio, exponent: Form) -> Term:
    """For a base other than 0 that has no index."""
    factors = []
    for part, sign in ((base.numerator, 1), (base.denominator, -1)):
        content, irreducibles = part.factor()
        factors.append(Factor("geometric", forms.times(exponent, sign), Fraction(from_fmpq(content))))
        factors += [Factor("power", forms.times(exponent, sign * e), Base(str(p), p)) for p, e in irreducibles]
    return term(*factors)


def inverse(terms: list[Term], scope: Scope) -> list[Term]:
    """Raises OutOfReach unless the sum is one term that is seen to be nowhere 0."""
    if len(terms) != 1 or terms[0].shape.indices or terms[0].shape.variables:
        raise OutOfReach("the formula divides by a sum" if terms else _MAY_VANISH)
    (value, shape), factors = terms[0], []
    for kind, form, base in shape.factors:
        if kind == "sequence":
            raise OutOfReach("the formula divides by a term of a sequence")
        if kind in ("factorial", "reciprocal"):
            scope.require(form, _MAY_VANISH)
        require(kind not in ("step", "zero"), _MAY_VANISH)
        factors.append(
            Factor(_INVERSES[kind], form, base) if kind in _INVERSES else Factor(kind, forms.times(form, -1), base)
        )
    content, irreducibles = value.numerator.factor()
    result = [Term(Ratio.of(value.denominator / content), Shape(tuple(factors)))]
    for divisor in (p for p, multiplicity in irreducibles for _ in range(multiplicity)):
        result = product(result, [_inverse_of_irreducible(divisor, scope)])
    return result


def _inverse_of_irreducible(divisor: fmpq_mpoly, scope: Scope) -> Term:
    is_in_t = variables_of(divisor) == {place(T)}
    if divisor.total_degree() > 1 and is_in_t:  # It has no rational root.
        return Term(ONE / Ratio.of(divisor))
    if divisor.total_degree() > 1 or min(variables_of(divisor)) <= VARIABLES[-1]:
        raise OutOfReach("the formula divides by a polynomial that is not linear in the indices")
    form, scale = cleared(divisor)
    step = gcd(*form[1:])
    whole, rest = tuple(c // step for c in form), Fraction(form[0] % step, step)
    value = constant(fmpq(scale, step))
    if rest:
        return term(Factor("rising", whole, rest), Factor("over", shifted(whole, 1), rest)).scaled(value)
    if not scope.excludes(Factor("zero", whole)):
        raise OutOfReach(_MAY_VANISH)
    if scope.is_negative(divisor):
        whole, value = forms.times(whole, -1), -value
    return term(Factor("factorial", shifted(whole, -1)), Factor("reciprocal", whole)).scaled(value)


def with_fewer_variables(residue: Term, series: Series) -> list[Term]:
    """Where all but a power of x is (A + B x)^e, the residue in x is a binomial coefficient times powers of A and B."""
    value, shape = residue = merged(residue)
    for x in shape.variables if len(shape.variables) > 1 else ():
        moving = [f for f in shape.factors if f.kind == "power" and series.depends(f.base.polynomial, x)]
        others = [factor for factor in moving if factor.base.polynomial != GENS[x]]
        parts = (value.numerator, *(factor.base.polynomial for factor in others))
        if len(others) != 1 or parts[1].degrees()[x] != 1:
            continue
        if any(series.depends(GENS[i], x) for i in variables_of(*parts) if i in FUNCTIONS):
            continue
        kept = tuple(factor for factor in shape.factors if factor not in moving)
        rest = Shape(kept, shape.indices, tuple(other for other in shape.variables if other != x))
        wanted = negation(next((factor.form for factor in moving if factor not in others), (0,)))
        (_, a), (_, b) = sorted(collect(parts[1], [x]).items())
        found = []
        for (degree,), c in sorted(collect(value.numerator, [x]).items()):
            e, m = others[0].form, shifted(wanted, -degree)
            powers = product([raised(Ratio.of(a), minus(e, m))], [raised(Ratio.of(b), m)])
            found += product(product(binomial_parts(e, m), powers), [Term(Ratio.of(c, value.denominator), rest)])
        return [fewer for part in found for fewer in with_fewer_variables(part, series)]
    return [residue]
