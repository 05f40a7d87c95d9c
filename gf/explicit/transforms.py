"""Single sums of the form a(n) = w(n) Sum K(n, k) c^(n - k) b(k), for the kernels K that are common.

Each kernel is triangular, so that b follows from the terms. It is computed modulo a prime, and kept if it is
hypergeometric, perhaps on every second or third k alone. The binomial transform takes its c from the singularities.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from math import comb, factorial, gcd, prod
from operator import mul

from flint import fmpq, fmpq_poly, nmod_mat

from gf.algebra.numbers import Term, from_fmpq, to_fmpq
from gf.algebra.precursive import PRecursive
from gf.explicit import solutions, trees
from gf.explicit.first_order import product_form
from gf.explicit.fitting import PRIME, combination, residue
from gf.explicit.trees import Factors, Linear
from gf.problems.expression import Expression
from gf.problems.term_formula import INDEX

MOST_ORDER = 5
_LENGTH, _DEGREE = 42, 4  # Of the terms, and of the ratio of b.

# A kernel is a product of binomial(p n + q k + r, s n + t k + u), each with its exponent.
Kernel = tuple[tuple[tuple[int, int, int], tuple[int, int, int], int], ...]
_PLAIN, _RISING = ((1, 0, 0), (0, 1, 0)), ((1, 1, 0), (0, 1, 0))
_BINOMIAL: Kernel = ((*_PLAIN, 1),)
_OTHERS: list[Kernel] = [
    (((1, 1, 0), (0, 2, 0), 1),),
    (((1, 1, 1), (0, 2, 1), 1),),
    *(((*_PLAIN, exponent),) for exponent in (2, 3, 4, 5)),
    *(((*_PLAIN, 2), (*_RISING, exponent)) for exponent in (1, 2)),
    (((0, 1, 0), (1, -1, 0), 1),),
    *(((*_PLAIN, exponent), ((2, -2, 0), (1, -1, 0), 1)) for exponent in (1, 2)),
]


def by_transforms(sequence: PRecursive) -> Iterator[Expression]:
    if sequence.recurrence.order > MOST_ORDER:
        return
    edges = list(solutions.edges(sequence.recurrence.coefficients))
    terms, bases = sequence.terms(_LENGTH + 1), _bases([fmpq_poly(edge) for _, edge in edges])
    for weight in (0, 1)[: 1 + (edges[-1][0] > 0)]:
        scaled = [Fraction(term, factorial(n) ** weight) for n, term in enumerate(terms)] if weight else terms
        residues = list(map(residue, scaled))
        tries = [*product([_BINOMIAL], bases), *product(_OTHERS[: 2 if weight else None], (1, -1))]
        for shift, (kernel, base) in product((0, 1, -1), tries):
            if _is_promising(kernel, base, [0, *residues][shift + 1 :][:_LENGTH]):
                for inside, ranges in _summand(kernel, base, [0, *scaled][shift + 1 :][:_LENGTH], shift):
                    yield (inside * Factors(1, ((trees.factorial(Linear(INDEX)), weight),))).summed(ranges)


def _bases(polynomials: Sequence[fmpq_poly]) -> list[Term]:
    """The rational characteristic roots, and the means of two."""
    factors = [factor for polynomial in polynomials for factor, _ in polynomial.factor()[1]]
    roots = [from_fmpq(-factor[0] / factor[1]) for factor in factors if factor.degree() == 1]
    means = [from_fmpq(-f[f.degree() - 1] / f[f.degree()] / f.degree()) for f in factors if f.degree() > 1]
    means += [Fraction(one + other, 2) for one, other in combinations(roots, 2)]
    return [base for base in dict.fromkeys([1, -1, *means, *roots, 2, -2]) if base]


def _entry(kernel: Kernel, n: int, k: int) -> int:
    return prod(comb(p * n + q * k + r, s * n + t * k + u) ** e for (p, q, r), (s, t, u), e in kernel)


@cache
def _rows(kernel: Kernel) -> nmod_mat:
    """The inverse transform, for c = 1."""
    return nmod_mat(
        [[_entry(kernel, n, k) if k <= n else 0 for k in range(_LENGTH)] for n in range(_LENGTH)], PRIME
    ).inv()


def _support(values: Sequence[object]) -> range:
    """The indices of the values other than 0, if they are evenly spaced and enough to judge by."""
    places = [k for k, value in enumerate(values) if value != 0]
    step = gcd(*(k - places[0] for k in places))
    found = range(places[0], len(values), step) if step else range(0)
    return found if len(found) == len(places) >= 12 else range(0)


def _is_promising(kernel: Kernel, base: Term, residues: list[int]) -> bool:
    inverse = pow(residue(base), -1, PRIME)
    column = nmod_mat(_LENGTH, 1, [value * pow(inverse, n, PRIME) for n, value in enumerate(residues)], PRIME)
    values = list(map(int, (_rows(kernel) * column).entries()))
    if not (support := _support(values)):
        return False
    kept, width = values[support.start :: support.step], 2 * _DEGREE + 2
    rows = [[value * j**i for value in kept[j : j + 2] for i in range(_DEGREE + 1)] for j in range(width + 1)]
    return bool(nmod_mat(rows, PRIME).rank() < width)


def _summand(
    kernel: Kernel, base: Term, terms: Sequence[Term], shift: int
) -> Iterator[tuple[Factors, list[tuple[str, Expression, Expression]]]]:
    """The terms are a(shift), a(shift + 1), ..."""
    values: list[fmpq] = []
    for m, term in enumerate(terms):
        row = [_entry(kernel, m, i) * to_fmpq(base) ** (m - i) for i in range(m + 1)]
        values.append((to_fmpq(term) - sum(map(mul, row, values))) / row[-1])
    if not (support := _support(values)):
        return
    step, (first, offset) = support.step, divmod(support.start, support.step)
    kept = list(enumerate(values[support.start :: step], first))
    for above, below in sorted(product(range(_DEGREE + 1), repeat=2), key=sum):
        columns = [[value * j**i for j, value in kept] for i in range(above + 1)]
        columns += [[-value * (j - 1) ** i for j, value in kept[1:]] for i in range(below)]
        if found := combination(columns, [value * (j - 1) ** below for j, value in kept[1:]]):
            break
    else:
        return
    top, bottom = fmpq_poly(found[: above + 1]), fmpq_poly([*found[above + 1 :], 1])
    lower, upper = -top.numer() * bottom.denom(), bottom.numer() * top.denom()
    if (anchor := max(first, solutions.beyond_roots(lower, upper))) >= first + len(kept):
        return
    n, k = Linear(INDEX) - shift, Linear("k") * step + offset
    binomials = [(trees.binomial(n * p + k * q + r, n * s + k * t + u), e) for (p, q, r), (s, t, u), e in kernel]
    rest = product_form(lower, upper, anchor, from_fmpq(kept[anchor - first][1])).factors().at(Linear("k"))
    last = ((n - offset) * Fraction(1, step)).rounded()
    yield Factors(1, tuple(binomials), ((base, n - k),)) * rest, [("k", trees.number(first), last)]
