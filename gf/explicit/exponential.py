"""Sequences with constant coefficients, by partial fractions: powers, conjugate surds and quasi-polynomials."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, lcm

from flint import fmpq, fmpq_poly, fmpz

from gf.algebra.numbers import Term, from_fmpq, to_fmpq
from gf.explicit import trees
from gf.explicit.fitting import combination
from gf.explicit.trees import Factors, Linear, N, factored, length, total
from gf.problems.expression import Binary, Expression, Function, Negative, Number
from gf.problems.term_formula import INDEX

X = fmpq_poly([0, 1])
_LONGEST_PERIOD = 2000

Part = tuple[fmpq_poly, list[fmpq_poly]]
Periodic = dict[int, list[fmpq]]  # A sum of periodic functions: for each period, the values at n = 0, 1, ...


def parts(polynomial: fmpq_poly, terms: Sequence[Term], first: int) -> list[Part]:
    """Each irreducible factor f, with polynomials p: its part of a(n) is the sum of p[i](n) [x^i] (x^n mod f).

    The terms, from a(first) on, obey the recurrence with this characteristic polynomial.
    """
    values, found = list(map(to_fmpq, terms[: polynomial.degree()])), []
    weights = [-c for c in polynomial.coeffs()[:-1]]
    for start in range(polynomial.degree()):
        values.append(sum((c * value for c, value in zip(weights, values[start:]) if c), fmpq()))
    for factor, exponent in polynomial.factor()[1]:
        size, others = factor.degree() * exponent, polynomial // factor**exponent
        idempotent = (others * others.xgcd(factor**exponent)[1]).coeffs()
        part = [sum((c * value for c, value in zip(idempotent, values[start:])), fmpq()) for start in range(size)]
        columns = basis(factor, exponent, first, size)
        coefficients = combination(columns, part)
        assert coefficients is not None
        found.append((factor, polynomials_of(coefficients, factor)))
    return found


def basis(factor: fmpq_poly, exponent: int, first: int, size: int) -> list[list[fmpq]]:
    """The values of n^j [x^i] (x^n mod factor), for j below the exponent."""
    powers = [_power(factor, first)]
    while len(powers) < size:
        powers.append(powers[-1] * X % factor)
    return [[n**j * p[i] for n, p in enumerate(powers, first)] for j in range(exponent) for i in range(factor.degree())]


def polynomials_of(coefficients: Sequence[fmpq], factor: fmpq_poly) -> list[fmpq_poly]:
    return [fmpq_poly(list(coefficients[i :: factor.degree()])) for i in range(factor.degree())]


def _power(factor: fmpq_poly, exponent: int) -> fmpq_poly:
    """x^exponent mod factor."""
    if exponent < 0:
        return _power(factor, -exponent).xgcd(factor)[1]
    half = _power(factor, exponent // 2) if exponent else fmpq_poly([1])
    return half * half * X ** (exponent % 2) % factor


def period_of(factor: fmpq_poly) -> int:
    """Of its roots, or 0 if they are no roots of unity."""
    return int(factor.numer().is_cyclotomic())


def is_closed(factor: fmpq_poly) -> bool:
    return factor.degree() <= 2 or bool(period_of(factor))


def closed_terms(found: Sequence[Part]) -> Expression:
    """The sum of parts that `is_closed` accepts, by falling roots, over a common denominator."""
    found = sorted(found, key=lambda part: _rank(part[0]))
    choices = []
    if all(factor.degree() <= 2 for factor, _ in found):
        scale = lcm(*(int(p.denom()) for _, polynomials in found for p in polynomials)) if found[1:] else 1
        scale = 1 if any(factor.degree() == 2 and not period_of(factor) for factor, _ in found) else scale
        choices.append(_over(total(_part(factor, [p * scale for p in row]) for factor, row in found), scale))
    periods = [period_of(factor) for factor, _ in found]
    if max(periods) > 1 + (0 in periods):
        rest = [_part(*part) for part in found if not period_of(part[0])]
        choices += [total([*rest, tree]) for tree in _quasi_polynomials([part for part in found if period_of(part[0])])]
    return min(choices, key=length)


def _rank(factor: fmpq_poly) -> tuple[int, fmpq]:
    """Surds come first, and roots of unity last."""
    return (1, factor[0] / factor[1]) if factor.degree() == 1 else (2 * bool(period_of(factor)), factor[0])


def values_of(found: Sequence[Part], size: int) -> list[fmpq]:
    """Of the sum of these parts, from n = 0 on."""
    values = [fmpq()] * size
    for factor, polynomials in found:
        for n, row in enumerate(zip(*basis(factor, 1, 0, size))):
            values[n] += sum(p(n) * value for p, value in zip(polynomials, row))
    return values


def _over(tree: Expression, denominator: int) -> Expression:
    return tree if denominator == 1 else Binary("/", tree, Number(denominator))


def _part(factor: fmpq_poly, polynomials: list[fmpq_poly]) -> Expression:
    if factor.degree() == 2:
        return min((_surds(factor, polynomials, shift) for shift in (0, 1, -1, 2, -2, 3)), key=length)
    if (root := from_fmpq(-factor[0] / factor[1])) == 1:
        return _polynomial(polynomials[0])
    return (factored(polynomials[0]) * Factors(1, (), ((root, Linear(INDEX)),))).tree()


def _polynomial(polynomial: fmpq_poly) -> Expression:
    whole = _over(trees.expanded(polynomial.numer()), int(polynomial.denom()))
    is_irreducible = polynomial.degree() < 1 or [e for _, e in polynomial.factor()[1]] == [1]
    if is_irreducible and (polynomial.denom() == 1 or polynomial.leading_coefficient() > 0):
        return whole
    return factored(polynomial).tree() if is_irreducible else min(factored(polynomial).tree(), whole, key=length)


def _surds(factor: fmpq_poly, polynomials: list[fmpq_poly], shift: int) -> Expression:
    """As s (u^m + v^m) + t (u^m - v^m)/sqrt(D), for the roots u and v and m = n + shift."""
    middle = -factor[1] / factor[2] / 2
    square = middle**2 - factor[0] / factor[2]
    radicand = int(_without_squares(square.p * square.q))
    radius = (square / radicand).sqrt()  # The roots are middle + radius sqrt(D), and its conjugate.
    # The part at m is c0 [x^0] x^m + c1 [x^1] x^m, and u^m is [x^0] x^m + u [x^1] x^m.
    back = [_power(factor, i - shift) for i in (0, 1)]
    c0, c1 = (polynomials[0] * row[0] + polynomials[1] * row[1] for row in back)
    s, t = c0 / 2, (c1 - c0 * middle) / (2 * radius)
    if period := period_of(factor):
        angle = Factors(Fraction(2, period), (((Linear(INDEX) + shift).tree(), 1), (Function("Pi", ()), 1))).tree()
        divisor = ((Function("sqrt", (Number(3),)), -1),) * (radicand == -3)
        waves = ((s, ((Function("cos", (angle,)), 1),)), (t, ((Function("sin", (angle,)), 1), *divisor)))
        return total((factored(2 * size) * Factors(1, wave)).tree() for size, wave in waves)
    root = [Function("I", ())] * (radicand < 0) + [Function("sqrt", (Number(abs(radicand)),))] * (abs(radicand) > 1)
    surd = tuple((part, 1) for part in root)

    def conjugate(rational: fmpq_poly, irrational: fmpq_poly) -> tuple[Expression, int]:
        scale = lcm(int(rational.denom()), int(irrational.denom()))
        second = (factored(irrational * scale) * Factors(1, surd)).tree()
        return total([trees.expanded(rational * scale), second]), scale

    powers = []
    for sign in (1, -1):
        top, scale = conjugate(fmpq_poly([middle]), fmpq_poly([sign * radius]))
        powers.append(Binary("^", _over(top, scale), (Linear(INDEX) + shift).tree()))
    if not s or not t:
        both = total([powers[0], powers[1] if s else Negative(powers[1])])
        divisor = tuple((part, -1) for part in root if not s)
        return (factored(s or t) * Factors(1, ((both, 1), *divisor))).tree()
    scale = conjugate(s, t / radicand)[1]
    terms = [
        Factors(1, ((conjugate(s, t * sign / radicand)[0], 1), (power, 1))).tree()
        for sign, power in zip((1, -1), powers)
    ]
    return _over(total(terms), scale)


def _without_squares(number: fmpz) -> fmpz:
    found = fmpz(1 if number > 0 else -1)
    for prime, exponent in number.factor_smooth(30):
        found *= prime ** (exponent % 2)
    return found


def _quasi_polynomials(found: Sequence[Part]) -> Iterator[Expression]:
    """With remainders, with floors, or as the floor of a whole."""
    polynomial = sum((polynomials[0] for factor, polynomials in found if period_of(factor) == 1), fmpq_poly())
    columns: list[Periodic] = [{} for _ in range(max(p.length() for _, polynomials in found for p in polynomials))]
    for factor, polynomials in sorted(found, key=lambda pair: -period_of(pair[0])):
        for j, column in enumerate(columns if period_of(factor) > 1 else ()):
            if any(p[j] for p in polynomials):
                period = next((d for d in column if d % period_of(factor) == 0), period_of(factor))
                more = values_of([(factor, [fmpq_poly([p[j]]) for p in polynomials])], period)
                column[period] = [a + b for a, b in zip(more, column.get(period, [0] * period))]
    higher: list[Expression] = []
    for j, column in reversed(list(enumerate(columns))[1:]):
        parts, constant = _remainders(column, False)
        polynomial += constant * X**j
        higher += [Factors(c, ((N, j), (part, 1))).tree() for c, part in parts]
    for with_floors in (False, True):
        parts, rest = _remainders(columns[0], with_floors)
        yield total([*higher, *(Factors(c, ((part, 1),)).tree() for c, part in parts), _polynomial(polynomial + rest)])
    is_whole = all(
        value.q == 1 for value in values_of(found, len(columns) * sum(factor.degree() for factor, _ in found))
    )
    if is_whole and columns[0] and (period := lcm(*columns[0])) <= _LONGEST_PERIOD:
        values = [from_fmpq(polynomial[0] + sum(v[n % d] for d, v in columns[0].items())) for n in range(period)]
        scale = lcm(int((polynomial - polynomial[0]).denom()), *(value.denominator for value in values if higher))
        for top in range(ceil(max(values) * scale), ceil((min(values) + 1) * scale))[:40]:
            inside = total([_polynomial(polynomial - polynomial[0] + fmpq(top, scale)), *higher])
            yield Function("floor", (inside,))


def _remainders(column: Periodic, with_floors: bool) -> tuple[list[tuple[Term, Expression]], fmpq_poly]:
    """Multiples of mod(n + s, d) or of floor((n + s)/d), and the polynomial that they leave."""
    parts: list[tuple[Term, Expression]] = []
    rest = fmpq_poly()
    for period, values in sorted(column.items()):
        if period == 2 and not with_floors:
            parts.append((from_fmpq(values[0]), Binary("^", trees.number(-1), N)))
            continue
        steps = [values[-s] - values[-s - 1] for s in range(period)]  # mod(n + s, d) drops at n = -s.
        usual = to_fmpq(Counter(map(from_fmpq, steps)).most_common(1)[0][0])
        weights = [(usual - step) / period for step in steps]
        rest += values[0] - sum(weight * s for s, weight in enumerate(weights))
        for s, weight in enumerate(weights):
            shifted = Linear(INDEX) + s
            if weight and with_floors:
                parts.append((from_fmpq(-weight * period), (shifted * Fraction(1, period)).rounded()))
                rest += weight * (X + s)
            elif weight:
                parts.append((from_fmpq(weight), Function("mod", (shifted.tree(), Number(period)))))
    return parts, rest
