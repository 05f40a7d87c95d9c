"""A polynomial for F from linear conditions at the small roots of kernels: the product over all conjugate choices.

The rows at the small roots, with the row `wanted` - F `one`, make a singular square matrix. Divide its determinant by
the Vandermonde determinants of the roots, and multiply over every choice of as many roots of each kernel. With a power
of the kernels' leading coefficients, that is a polynomial Q(x, F) over the integers, of a known greatest degree, and
Q(x, F(x)) = 0. Its values on a circle are computed in balls, and a discrete Fourier transform gives its coefficients:
each is the one integer in its ball. docs/referees/paths.md has the argument.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from math import comb, prod

from flint import acb, acb_mat, acb_poly, arb, fmpq, fmpz_mpoly, fmpz_poly

from gf import progress
from gf.algebra.polynomial import XF, coefficients_in_f
from gf.algebra.precision import working_precision
from gf.errors import Fault, OutOfReach
from kernel.proof.conjugates.conditions import Conditions, Kernel, Row
from kernel.proof.reduction import X, Y

MOST_COEFFICIENTS = 400_000
MOST_BITS = 50_000
_RADIUS = fmpq(1048573, 1048576)  # Near 1, where no digits are lost, but off it, where roots tend to meet.
_SPARE_BITS = 40

_Choice = tuple[list[list[acb]], acb]  # The rows at some roots, and what divides their determinant.


class Degenerate(OutOfReach):
    """The product says nothing, though another method may."""


def choices(kernel: Kernel) -> int:
    return 2**kernel.small if kernel.is_symmetric else comb(kernel.degree, kernel.small)


def norm(conditions: Conditions) -> fmpz_mpoly:
    """Raises OutOfReach where it is too large, and Degenerate where it would be 0, or the matrix is not square."""
    kernels = conditions.kernels
    if sum(k.small * len(k.near) + (k.degree - k.small) * len(k.far) for k in kernels) + 1 != len(conditions.one):
        raise Degenerate("the kernels give too few conditions, or too many")
    degree = prod(map(choices, kernels))
    powers = [degree * _degree_in_a_root(kernel) // kernel.degree for kernel in kernels]
    rows = [(1, conditions.one + conditions.wanted)]
    rows += [(k.small, row) for k in kernels for row in k.near] + [
        (k.degree - k.small, r) for k in kernels for r in k.far
    ]
    bound = degree * sum(times * _degree(row, X) for times, row in rows)
    bound += sum(power * _degree((kernel.polynomial,), X) for power, kernel in zip(powers, kernels))
    if (degree + 1) * (bound + 1) > MOST_COEFFICIENTS:
        cause = f"its polynomial may have the degree {degree:,} in F and {bound:,} in x"
        raise OutOfReach(
            f"the series is algebraic, but {cause}, beyond the limit of {MOST_COEFFICIENTS:,} coefficients"
        )
    length = min(odd << (bound // odd).bit_length() for odd in (1, 3, 5))  # Above the bound, and quick to transform.
    values, bits = _on_circle(_Product(conditions, powers), length)
    terms = {}
    with working_precision(bits + _SPARE_BITS):
        scales = [arb(_RADIUS) ** -i for i in range(length)]
        for j in range(0, degree + 1, 2):  # Two rows of real coefficients at once.
            pairs = [(value[j], value[j + 1]) for value in values]
            pairs += [(a.conjugate(), b.conjugate()) for a, b in reversed(pairs[1 : length + 1 - len(pairs)])]
            for i, both in enumerate(acb.dft([a + b * acb(0, 1) for a, b in pairs], inverse=True)):
                terms[i, j], terms[i, j + 1] = ((part * scales[i]).unique_fmpz() for part in (both.real, both.imag))
    if any(coefficient is None for coefficient in terms.values()):
        raise Degenerate("a coefficient of the product over the conjugates is not seen to be one integer")
    if any(coefficient for (i, j), coefficient in terms.items() if i > bound or j > degree):
        raise Fault("the product over the conjugates has a higher degree than its bound")
    if not any(terms.values()):
        raise Degenerate("the product over the conjugates is 0")
    return XF.from_dict(terms)


def _degree(row: Row, variable: int) -> int:
    return max(0, *(int(entry.degrees()[variable]) for entry in row))


def _degree_in_a_root(kernel: Kernel) -> int:
    """A bound on that of one factor of the product, added up over the roots."""
    sides = ((kernel.small, kernel.near), (kernel.degree - kernel.small, kernel.far))
    return sum(size * max(_degree(row, Y) - size + 1, 0) for size, rows in sides for row in rows)


def _on_circle(value_at: _Product, length: int) -> tuple[list[acb_poly], int]:
    """Q(x, F) at x = radius * exp(-2 pi i k/length) on half of the circle, and the precision that it took."""
    values, bits = [], 128
    for k in range(length // 2 + 1):
        progress.report("multiplying the conjugates", k, length // 2 + 1)
        while (value := value_at(fmpq(-2 * k, length), bits)) is None or (missing := _missing_bits(value)) > 0:
            bits += bits if value is None else missing + 32
            if bits > MOST_BITS:
                raise Degenerate("the roots of a kernel are not told apart")
        values.append(value)
    return values, bits


def _missing_bits(value: acb_poly) -> int:
    radii = (coefficient.rad().man_exp() for coefficient in value.coeffs())
    return _SPARE_BITS + max((int(m.bit_length() + e) for m, e in radii if m), default=-_SPARE_BITS)


class _Product:
    def __init__(self, conditions: Conditions, powers: Sequence[int]) -> None:
        def dense(rows: Sequence[Row]) -> list[list[list[fmpz_poly]]]:
            return [[coefficients_in_f(entry) if entry else [] for entry in row] for row in rows]

        self._last = dense([conditions.wanted, conditions.one])
        self._kernels = [
            (k.small, k.is_symmetric, power, coefficients_in_f(k.polynomial), dense(k.near), dense(k.far))
            for k, power in zip(conditions.kernels, powers)
        ]

    def __call__(self, angle: fmpq, bits: int) -> acb_poly | None:
        """At x = radius * exp(pi i angle). None where the balls are too wide."""
        with working_precision(bits + 64):
            x = acb(angle).exp_pi_i() * _RADIUS

            def at_x(rows: list[list[list[fmpz_poly]]]) -> list[list[acb_poly]]:
                return [[acb_poly([c(x) for c in entry]) for entry in row] for row in rows]

            total, options = acb_poly([1]), []
            for small, is_symmetric, power, kernel, near, far in self._kernels:
                [[in_y]] = at_x([[kernel]])
                try:
                    roots = in_y.roots(tol=arb(2) ** -bits, maxprec=4 * bits)
                    chosen = _halves(roots) if is_symmetric else combinations(range(len(roots)), small)
                except ValueError:
                    return None
                if len(roots) != len(kernel) - 1:
                    return None
                total *= kernel[-1](x) ** power
                options.append(list(_choices(roots, list(chosen), at_x(near), at_x(far))))
            wanted, one = ([entry[0] for entry in row] for row in at_x(self._last))
            for choice in product(*options):
                rows, divisor = [row for own, _ in choice for row in own], prod(own for _, own in choice)
                total *= acb_poly([acb_mat([*rows, wanted]).det() / divisor, -acb_mat([*rows, one]).det() / divisor])
            return total if all(coefficient.is_finite() for coefficient in total.coeffs()) else None


def _halves(roots: list[acb]) -> list[tuple[int, ...]]:
    """The ways to take one of each pair u, 1/u. Raises ValueError unless the balls show the pairs."""
    pairs = [(i, j) for i, j in combinations(range(len(roots)), 2) if (roots[i] * roots[j]).contains(1)]
    if 2 * len(pairs) != len(roots):
        raise ValueError
    return list(product(*pairs))


def _choices(
    roots: list[acb], chosen: list[tuple[int, ...]], near: list[list[acb_poly]], far: list[list[acb_poly]]
) -> Iterator[_Choice]:
    values = [[[[entry(root) for entry in row] for root in roots] for row in rows] for rows in (near, far)]
    for taken in chosen:
        sides = taken, [i for i in range(len(roots)) if i not in taken]
        rows = [row[i] for side, own in zip(sides, values) for row in own for i in side]
        gaps = (prod(roots[j] - roots[i] for i, j in combinations(side, 2)) for side in sides)
        yield rows, acb(1) * prod(gap ** len(own) for gap, own in zip(gaps, values))
