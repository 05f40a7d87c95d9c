"""From the tree of a formula for a(n) to a sum of terms that equals it for all large n.

Every part of the tree is translated, also beside a factor 0, and each is seen to have a value at all the points where
the formula asks for one. So the translation also shows that the formula has a value.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from flint import fmpq_mpoly

from gf.algebra.ratio import Ratio, collect
from gf.errors import OutOfReach
from gf.problems.expression import (
    Binary,
    Conditional,
    Expression,
    Extraction,
    Function,
    Hypergeometric,
    Iterated,
    Name,
    Negative,
    Number,
    Product,
    Sum,
    Unknown,
)
from gf.problems.term_formula import INDEX, SEQUENCE, TermFormula
from gf.problems.traversal import unknowns_of
from gf.syntax.trees.cases import inlined, linear_tree, tail_of
from gf.syntax.trees.substitution import free_names, substituted
from kernel.derivation import forms
from kernel.derivation.forms import Form, negation, shifted
from kernel.proof.residues.faces import Faces, merged
from kernel.proof.residues.factors import binomial, inverse, product, raised, term, with_fewer_variables
from kernel.proof.residues.scopes import Cases, NotPolynomial, Scope
from kernel.proof.residues.series import MOST_POWER, Series, has_constant_term, number, require_series
from kernel.proof.residues.terms import (
    FUNCTIONS,
    GENS,
    ONE,
    VARIABLES,
    Factor,
    Shape,
    T,
    Term,
    constant,
    place,
    polynomial,
)

_INNER = Name("#")  # No user's name is so.
_ONE, _TWO = Number(1), Number(2)
_MOST_GIVEN = 20  # Terms before the start, or factors of a product, that are taken one by one.
_NOT_HOLONOMIC = "which as a rule gives no linear recurrence"


def series_of(name: str, x: Expression = _INNER) -> Expression:
    """Of Fibonacci's or Lucas's numbers."""
    top = x if name == "Fibonacci" else Sum((_TWO, Negative(x)))
    return Binary("/", top, Sum((_ONE, Negative(x), Negative(Binary("^", x, _TWO)))))


class Translation:
    """The terms that it gives add up to a(n) for n >= `faces.start`."""

    def __init__(self, problem: TermFormula) -> None:
        self.problem, self.tail = problem, tail_of(problem)
        self.faces, self.series = Faces(self.tail.start), Series()

    def whole(self) -> Iterator[Term]:
        for residue, body in enumerate(self.tail.bodies):
            root = Shape(period=len(self.tail.bodies), residue=residue)
            scope = Scope(self.faces, root, {INDEX: forms.variable(T)})
            parts = body.terms if isinstance(body, Sum) else (body,)  # The cases of one need not split the others.
            for value, shape in (found for part in parts for found in self._by_cases(part, scope)):
                yield Term(value, shape._replace(period=root.period, residue=residue))

    def terms(self, node: Expression, scope: Scope) -> list[Term]:
        names = free_names(node)
        if not unknowns_of(node):
            if names and names <= scope.variables.keys():
                return self._series(node, scope)
            try:
                return [Term(Ratio.of(value))] if (value := scope.value(node)) else []
            except NotPolynomial:
                pass
        match node:
            case Negative(operand):
                return [part.scaled(-ONE) for part in self.terms(operand, scope)]
            case Sum(parts):
                return product([found for part in parts for found in self.terms(part, scope)], [term()])
            case Product(parts):
                return self._product([(part, False) for part in parts], scope)
            case Binary("/", top, bottom):
                return self._product([(top, False), *((part, True) for part in _divisors(bottom))], scope)
            case Binary("^", base, exponent):
                return self._power(base, scope.value(exponent), scope)
            case Conditional(condition, then, otherwise):
                return self.terms(then if scope.holds(condition) else otherwise, scope)
            case Function(name, arguments) if names.isdisjoint(scope.variables):
                return self._function(name, arguments, scope)
            case Iterated("Sum", _, first, last, _) if first and last:
                return self._sum(node, first, last, scope)
            case Iterated("Product", index, Number(low), Number(high), body) if high - low < _MOST_GIVEN:
                factors = (substituted(body, {index: Number(k)}) for k in range(low, high + 1))
                return self._product([(factor, False) for factor in factors], scope)
            case Iterated("Product") if not names.isdisjoint(scope.variables):
                raise OutOfReach(f"a product of series has more and more factors, {_NOT_HOLONOMIC}")
            case Iterated("Product", _, first, last, _) if first and last:
                return self._finite_product(
                    node, scope.whole(scope.value(first)), scope.whole(scope.value(last)), scope
                )
            case Hypergeometric() if names.isdisjoint(scope.variables):
                return self.terms(_terminating(node, scope), scope)
            case Extraction() if names.isdisjoint(scope.variables):
                return self._extraction(node, scope)
            case Unknown(_, _, (argument,)):
                return self.earlier(scope.whole(scope.value(argument)), scope)
        if names & scope.variables.keys():
            raise OutOfReach(f"an index stands inside a function of a series, as in exp(n*x), {_NOT_HOLONOMIC}")
        raise OutOfReach(f"the formula has a sum over divisors, {_NOT_HOLONOMIC}")

    def earlier(self, index: Form, scope: Scope) -> list[Term]:
        """a(index). Before its start, the sequence has only the values that the formula gives it there."""
        problem, n = self.problem, forms.variable(T, scope.domain.period, scope.domain.residue)
        scope.require(shifted(forms.minus(n, index), -1), "the formula may use a term that is no earlier one")
        if not scope.is_negative(polynomial(index) - problem.start):
            return [term(Factor("sequence", index, SEQUENCE))]
        ends = (
            case.step * end + case.shift for case in problem.cases for end in (case.first, case.last) if end is not None
        )
        at, lowest = problem.start - 1, min([problem.start, *ends]) - 1
        while at > max(lowest, problem.start - _MOST_GIVEN) and scope.is_negative(polynomial(index) - at):
            at -= 1
        if not (found := problem.case_of(at)):
            raise OutOfReach("the formula may use a term that is not given")
        body, is_for_all = inlined(found[0].body, problem), scope.is_negative(polynomial(index) - at)
        endless = [case for case in problem.cases if case.first is None and case.last is not None]
        if is_for_all and (at > lowest or free_names(body) or any(case.step * case.modulus > 1 for case in endless)):
            raise OutOfReach("the formula uses too many terms before its start")
        return (
            [Term(constant(value))]
            if (value := number(substituted(body, {INDEX: linear_tree({"": found[1]})})))
            else []
        )

    def named(self, name: str, index: Expression, scope: Scope) -> list[Term]:
        """One of Fibonacci's or Lucas's numbers, at an index that is not negative."""
        return self.terms(Extraction((_INNER.name,), (index,), series_of(name)), scope)

    def _by_cases(self, node: Expression, scope: Scope) -> list[Term]:
        if scope.excludes():
            return []
        try:
            return self.terms(node, scope)
        except Cases as cases:
            pieces = list(scope.split(cases))
        return [found for piece in pieces for found in self._inside(node, piece, scope)]

    def _inside(self, node: Expression, inner: Scope, outer: Scope) -> list[Term]:
        """The sum over the points of `inner` that lie above a point of `outer`."""
        mine, theirs = inner.domain, outer.domain
        added = Shape(mine.factors[len(theirs.factors) :], mine.indices[len(theirs.indices) :])
        return product(self._by_cases(node, inner), [Term(ONE, added)])

    def _sum(self, node: Iterated, first: Expression, last: Expression, scope: Scope) -> list[Term]:
        inner, index = scope.with_index()
        steps = (*scope.at_most(polynomial(index), first, -1), *scope.at_most(polynomial(index), last, 1))
        if node.index in scope.variables:
            raise OutOfReach("an index has the name of a variable")
        return self._inside(node.body, replace(inner.within(*steps), names={**scope.names, node.index: index}), scope)

    def _product(self, factors: list[tuple[Expression, bool]], scope: Scope) -> list[Term]:
        """Each factor divides, or not."""
        total = [term()]
        for node, divides in factors:
            found = self._reciprocal(node, scope) if divides else self.terms(node, scope)
            total = product(total, found)
            used = max([scope.used, *(index for part in found for index in part.shape.indices)])
            taken = max([scope.taken, *(VARIABLES.index(x) + 1 for part in found for x in part.shape.variables)])
            scope = replace(scope, used=used, taken=taken)
        return total

    def _reciprocal(self, node: Expression, scope: Scope) -> list[Term]:
        """Of a factor of a divisor. That of the factorial of a negative integer is 0."""
        if isinstance(node, Function) and node.name in ("factorial", "Gamma"):
            argument = scope.whole(scope.value(node.arguments[0]))
            return [term(Factor("reciprocal", shifted(argument, -(node.name == "Gamma"))))]
        if (names := free_names(node)) and names <= scope.variables.keys():
            return self._series(Binary("/", _ONE, node), scope)
        return inverse(self.terms(node, scope), scope)

    def _series(self, node: Expression, scope: Scope) -> list[Term]:
        value = self.series.value(node, scope.variables)
        return product([Term(Ratio.of(value.numerator))], [raised(Ratio.of(value.denominator), (-1,))])

    def _power(self, base: Expression, exponent: fmpq_mpoly, scope: Scope) -> list[Term]:
        whole, rest = scope.parts(exponent)
        if not free_names(base) <= scope.variables.keys() or unknowns_of(base):
            if rest or len(whole) > 1 or abs(whole[0]) > MOST_POWER:
                raise OutOfReach(f"the formula has a power such as k^n or n^(1/2), {_NOT_HOLONOMIC}")
            once = self.terms(base, scope)
            if whole[0] >= 0:
                return self._product([(base, False)] * whole[0], scope)
            total, once = [term()], inverse(once, scope)
            for _ in range(-whole[0]):
                total = product(total, once)
            return total
        value = self.series.value(base, scope.variables) if free_names(base) else constant(number(base))
        if not value.numerator:
            if scope.is_negative(exponent):
                raise OutOfReach("the formula may divide by 0")
            return [] if scope.sign(exponent) else [term()]
        if any(i in FUNCTIONS and i not in self.series.relations for i in value.variables()):
            raise OutOfReach(f"a series that is not algebraic has an index in its exponent, {_NOT_HOLONOMIC}")
        if not value.variables().isdisjoint(FUNCTIONS):  # The ring may fail to see that it is 0.
            require_series(Binary("/", _ONE, base), scope.variables)
        root = Binary("^", base, Binary("/", Number(int(rest.p)), Number(int(rest.q))))
        return product([raised(value, whole)], self.terms(root, scope) if rest else [term()])

    def _function(self, name: str, arguments: tuple[Expression, ...], scope: Scope) -> list[Term]:
        def natural(node: Expression, least: int = 0) -> Form:
            form = shifted(scope.whole(scope.value(node)), -least)
            scope.require(form, f"the formula may have {name} of a number for which that has no value")
            return form

        match name, arguments:
            case "binomial", (top, bottom):
                return [binomial(scope.value(top), scope.whole(scope.value(bottom)), scope)]
            case "factorial" | "Gamma", (argument,):
                return [term(Factor("factorial", natural(argument, int(name == "Gamma"))))]
            case "Pochhammer", (first, length):
                return _rising(scope.value(first), natural(length), scope)
            case "Catalan", (argument,):
                m = natural(argument)
                below = (Factor("reciprocal", m), Factor("reciprocal", shifted(m, 1)))
                return [term(Factor("factorial", forms.times(m, 2)), *below)]
            case "double_factorial", (argument,):
                half, rest = scope.parts(polynomial(natural(argument, -1)) / 2)
                rising = Factor("factorial", half) if rest else Factor("rising", half, Fraction(1, 2))
                return [term(rising, Factor("geometric", half, Fraction(2)))]
            case "H", (last, order) if not free_names(order) and number(order).q == 1:
                natural(last)
                return self.terms(Iterated("Sum", _INNER.name, _ONE, last, Binary("^", _INNER, Negative(order))), scope)
            case "Fibonacci" | "Lucas", (index,):
                if not scope.is_negative(polynomial(scope.whole(scope.value(index)))):
                    return self.named(name, index, scope)
                sign = Binary("^", Negative(_ONE), Sum((index, Number(int(name == "Fibonacci")))))
                return product(self.terms(sign, scope), self.named(name, Negative(index), scope))
        raise OutOfReach(f"the formula has the function {name} in a way that is not covered")

    def _finite_product(self, node: Iterated, first: Form, last: Form, scope: Scope) -> list[Term]:
        """Of a polynomial whose factors are linear, each with its index or without any."""
        length = shifted(forms.minus(last, first), 1)
        if scope.is_negative(polynomial(length) - 1):
            return [term()]
        inner, index = scope.with_index()
        try:
            body = replace(inner, names={**scope.names, node.index: index}).value(node.body)
        except Cases:
            raise NotPolynomial from None
        if not body:
            return []
        (content, irreducibles), j = body.factor(), place(inner.used)
        total = [raised(constant(content), length)]
        for factor in (p for p, multiplicity in irreducibles for _ in range(multiplicity)):
            if factor.total_degree() > 1 or not (slope := factor.derivative(j)):
                raise OutOfReach("the formula has a product whose factors are not linear in its index")
            start = collect(factor, [j]).get((0,), factor * 0) / slope + polynomial(first)
            total = product(product(total, [raised(Ratio.of(slope), length)]), _rising(start, length, scope))
        return total

    def _extraction(self, node: Extraction, scope: Scope) -> list[Term]:
        places = VARIABLES[scope.taken : (taken := scope.taken + len(node.variables))]
        if taken > len(VARIABLES):
            raise OutOfReach(f"the formula has more than the limit of {len(VARIABLES)} variables in one product")
        names = {name: form for name, form in scope.names.items() if name not in node.variables}
        found = self.terms(
            node.body, replace(scope, names=names, variables=dict(zip(node.variables, places)), taken=taken)
        )
        for x, exponent in zip(places, node.exponents, strict=True):
            power = raised(Ratio.of(GENS[x]), negation(scope.whole(scope.value(exponent))))
            found = product(found, [Term(ONE, power.shape._replace(variables=(x,)))])
        for _, shape in map(merged, found if len(places) > 1 else ()):
            points = scope.domain.times(*shape.factors)._replace(indices=(*scope.domain.indices, *shape.indices))
            for kind, form, base in shape.factors:
                is_own = kind == "power" and any(self.series.depends(base.polynomial, x) for x in places)
                if is_own and len(base.polynomial) > 1 and not has_constant_term(base.polynomial):
                    replace(scope, domain=points).require(form, "a divisor in several variables has no constant term")
        return [fewer for part in found for fewer in with_fewer_variables(part, self.series)]


def _divisors(node: Expression) -> list[Expression]:
    """The factors of a divisor."""
    match node:
        case Product(parts):
            return [factor for part in parts for factor in _divisors(part)]
        case Negative(operand) if operand != _ONE:
            return [Negative(_ONE), *_divisors(operand)]
        case Binary("^", base, Number(power)) if 0 < power <= MOST_POWER:
            return _divisors(base) * power
    return [node]


def _rising(first: fmpq_mpoly, length: Form, scope: Scope) -> list[Term]:
    """first (first + 1) ..., for a length that is not negative."""
    return product([binomial(first + polynomial(length) - 1, length, scope)], [term(Factor("factorial", length))])


def _terminating(node: Hypergeometric, scope: Scope) -> Iterated:
    """As a sum, up to the first upper parameter that ends it."""
    for part in (*node.upper, *node.lower, node.argument):
        scope.value(part)
    ends = [a for a in node.upper if not scope.parts(scope.value(a))[1] and scope.is_negative(scope.value(a) - 1)]
    if not ends:
        raise OutOfReach("a hypergeometric series may not end")
    last: Expression = Negative(ends[0])
    for a in ends[1:]:
        last = Function("min", (last, Negative(a)))
    above, below = ([Function("Pochhammer", (a, _INNER)) for a in side] for side in (node.upper, node.lower))
    top = Product((*above, Binary("^", node.argument, _INNER)))
    return Iterated(
        "Sum", _INNER.name, Number(0), last, Binary("/", top, Product((*below, Function("factorial", (_INNER,)))))
    )
